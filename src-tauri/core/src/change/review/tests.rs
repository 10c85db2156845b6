use std::sync::Arc;

use super::{Assessment, Recorded, Warning, WarningId};
use crate::catalog::{Attribute, Detail, ObjectKind, ParameterScope};
use crate::change::impact::{Impact, Totals};
use crate::change::{Edit, PolicyDefinition};
use crate::compare::Comparison;
use crate::sentence::Sentence;
use crate::testing::{TestCatalog, assign_with, grant, object, policy, revoke};

fn assess(catalog: &TestCatalog, edits: &[Edit], now: &str) -> Assessment {
    let plan = catalog.plan(edits.to_vec());
    Assessment::new(&plan, edits, &Totals::of(&plan), Recorded::default(), now.parse().unwrap())
}

fn warnings(catalog: &TestCatalog, edits: &[Edit]) -> Vec<Warning> {
    let assessment = assess(catalog, edits, "2030-01-01T00:00:00Z");
    assert_eq!(assessment.problems, []);
    assessment.warnings
}

/// Each as `id: message`.
fn said(catalog: &TestCatalog, edits: &[Edit]) -> Vec<String> {
    warnings(catalog, edits).iter().map(|warning| format!("{}: {}", warning.id, warning.message)).collect()
}

/// What a comparison of the two catalogs finds newly reachable.
fn compared(catalog: &TestCatalog, edits: &[Edit]) -> Vec<String> {
    let comparison = Comparison::new(catalog.evaluator(), catalog.after(edits.to_vec()).evaluator(), false);
    comparison.powers.iter().map(|power| power.message.to_string()).collect()
}

fn set(role: &str, attribute: Attribute, on: bool) -> Edit {
    Edit::SetAttribute { role: role.to_owned(), attribute, on }
}

fn secure(enabled: bool, forced: bool) -> Edit {
    Edit::SetRowSecurity { table: object("table s.t"), enabled, forced }
}

/// `near` may SET ROLE to the superuser `su`.
fn with_superuser(major: u16) -> TestCatalog {
    TestCatalog::small(major).roles("su near").attribute("su", Attribute::Superuser).member("near", "su")
}

/// `ann` and `bo` may read `s.t`.
fn with_readers() -> TestCatalog {
    TestCatalog::small(17).granted("own", "ann", "SELECT", "table s.t").granted("own", "bo", "SELECT", "table s.t")
}

#[test]
fn every_id_is_its_json_and_is_documented() {
    let manual = include_str!("../../../../../docs/changes.md");
    for &id in WarningId::ALL {
        assert_eq!(id.as_str().parse(), Ok(id));
        assert!(<WarningId as ts_rs::TS>::inline(&Default::default()).contains(&format!("\"{id}\"")), "{id}");
        assert!(manual.contains(&format!("`{id}`")), "{id}");
    }
    assert!("lockout".parse::<WarningId>().unwrap_err().contains("lock-out"));
}

#[test]
fn each_way_to_a_power_is_warned_of_with_its_path() {
    let (catalog, superuser) = (with_superuser(17), "`ann` will be able to become a superuser through `su`");
    for (edit, message, steps) in [
        (Edit::assign("ann", "near"), superuser, 2),
        (assign_with("ann", "near", "admin -inherit -set"), superuser, 2),
        (set("ann", Attribute::Superuser, true), "`ann` will be a superuser, and pass every check", 0),
        (
            assign_with("ann", "pg_execute_server_program", "-set"),
            "`ann` will be able to run programs on the server through `pg_execute_server_program`",
            1,
        ),
    ] {
        let [warning] = &warnings(&catalog, std::slice::from_ref(&edit))[..] else { panic!("{edit:?}") };
        assert_eq!(
            (warning.id, &*warning.message, &warning.roles),
            (WarningId::Escalation, message, &vec!["ann".into()])
        );
        assert_eq!(warning.path.as_ref().unwrap().steps.len(), steps);
        assert_eq!(compared(&catalog, &[edit]).len(), 1);
    }
    for harmless in [assign_with("ann", "su", "admin -inherit -set"), Edit::assign("ann", "team")] {
        assert_eq!(said(&catalog, std::slice::from_ref(&harmless)), [""; 0]);
        assert_eq!(compared(&catalog, &[harmless]), [""; 0]);
    }
}

#[test]
fn createrole_is_an_escalation_only_up_to_15() {
    let edits = [set("ann", Attribute::CreateRole, true)];
    assert_eq!(
        said(&with_superuser(15), &edits),
        ["escalation: `ann` will be able to become a superuser through CREATEROLE"]
    );
    assert_eq!(said(&with_superuser(16), &edits), ["attribute-gained: `ann` will be able to use CREATEROLE"]);
}

#[test]
fn only_a_new_or_greater_power_is_news() {
    let catalog = with_superuser(17).member("ann", "pg_write_server_files").member("bo", "near");
    let ids = |edit| warnings(&catalog, &[edit]).iter().map(|warning| warning.id).collect::<Vec<_>>();
    assert_eq!(ids(Edit::assign("ann", "pg_execute_server_program")), [WarningId::Escalation]);
    assert_eq!(ids(Edit::assign("ann", "pg_read_server_files")), [WarningId::Escalation]);
    assert_eq!(ids(set("bo", Attribute::Superuser, true)), [WarningId::Escalation]);
    assert_eq!(ids(Edit::assign("ann", "team")), []);
    assert_eq!(ids(Edit::assign("bo", "pg_execute_server_program")), []);
    assert_eq!(ids(Edit::RenameRole { role: "su".into(), name: "root".into() }), []);
}

#[test]
fn letting_a_powerful_role_log_in_is_an_escalation() {
    let edits = [set("su", Attribute::Login, true), set("near", Attribute::Login, true)];
    let expected = ["su can now pass every check, as a superuser", "near can now become a superuser through su"];
    assert_eq!(compared(&with_superuser(17), &edits), expected);
}

#[test]
fn a_grant_on_a_built_in_function_reaches_all_who_have_it() {
    let names = "u1 u2 u3 u4 u5 u6";
    let catalog = TestCatalog::small(17).users(names).function("pg_catalog.lo_export", "postgres", false);
    let catalog = names.split(' ').fold(catalog, |catalog, name| catalog.member(name, "team"));
    let [warning] = &warnings(&catalog, &[grant("team", "EXECUTE", "function pg_catalog.lo_export()")])[..] else {
        panic!()
    };
    assert_eq!(warning.roles.join(" "), format!("{names} team"));
    let lines: Vec<String> = warning.path.as_ref().unwrap().lines().map(ToString::to_string).collect();
    assert_eq!(lines, ["u1 inherits team", "team holds EXECUTE on function lo_export() in database db"]);
}

#[test]
fn a_parameter_matters_by_its_name_and_privilege() {
    let mut catalog = TestCatalog::small(17);
    for name in ["archive_command", "work_mem"] {
        let (detail, name) = (Detail::Parameter(ParameterScope::Privileged), Arc::from(name));
        let database = catalog.0.objects[0].clone();
        let acl = Default::default();
        catalog.0.objects.push(crate::catalog::Object {
            kind: ObjectKind::Parameter,
            name,
            detail,
            acl,
            system: true,
            ..database
        });
    }
    let escalates = |privilege: &str, name: &str| {
        let edit = Edit::grant(Some("ann".into()), object(&format!("parameter {name}")), privilege);
        warnings(&catalog, &[edit]).iter().any(|warning| warning.id == WarningId::Escalation)
    };
    assert!(escalates("ALTER SYSTEM", "archive_command"));
    assert!(!escalates("SET", "archive_command") && !escalates("ALTER SYSTEM", "work_mem"));
}

#[test]
fn a_path_through_a_function_is_warned_of_and_excuses_no_surer_one() {
    let catalog = with_superuser(17).function("s.f", "su", true);
    let creating = grant("ann", "CREATE", "schema s");
    assert_eq!(
        said(&catalog, std::slice::from_ref(&creating)),
        ["escalation: `ann` will be able to become a superuser through `s.f()`"]
    );
    let said = said(&catalog.after([creating]), &[Edit::assign("ann", "near")]);
    assert_eq!(said, ["escalation: `ann` will be able to become a superuser through `su`"]);
}

#[test]
fn a_vendors_name_hides_nothing() {
    let mut catalog = with_superuser(17).users("rdsadmin").member("rdsadmin", "team");
    let id = catalog.role("rdsadmin");
    catalog.0.roles[id.index()].system = true;
    let edits = [Edit::assign("team", "near")];
    assert_eq!(warnings(&catalog, &edits)[0].roles, ["rdsadmin"]);
    assert_eq!(compared(&catalog, &edits)[0], "rdsadmin can now become a superuser through su");
}

#[test]
fn a_right_that_is_no_privilege_is_pointed_out_when_it_comes_and_when_it_goes() {
    let plain = TestCatalog::small(17).roles("maker").attribute("maker", Attribute::CreateDatabase);
    for (gives, takes, is_new, what) in [
        (
            Edit::assign("ann", "pg_monitor"),
            Edit::unassign("ann", "pg_monitor"),
            true,
            "use the rights of `pg_monitor`",
        ),
        (
            set("ann", Attribute::CreateDatabase, true),
            set("ann", Attribute::CreateDatabase, false),
            true,
            "use CREATEDB",
        ),
        (assign_with("ann", "own", "-inherit"), Edit::unassign("ann", "own"), false, "SET ROLE to `own`"),
        (Edit::assign("ann", "maker"), Edit::unassign("ann", "maker"), false, "SET ROLE to `maker`"),
    ] {
        let gain = format!("role-available: `ann` will be able to {what}");
        assert_eq!(said(&plain, std::slice::from_ref(&gives)).contains(&gain), is_new, "{what}");
        let given = plain.after(vec![gives]);
        let loss = format!("right-lost: `ann` will no longer be able to {what}");
        assert!(said(&given, std::slice::from_ref(&takes)).contains(&loss), "{:?}", said(&given, &[takes]));
        let losses = Comparison::new(given.evaluator(), plain.evaluator(), false).losses;
        assert_eq!(Vec::from_iter(losses.iter().map(Sentence::as_clause)), [format!("`ann` can no longer {what}")]);
    }
}

#[test]
fn roles_that_share_an_answer_get_what_each_would_get_alone() {
    let users = "u0 u1 u2 u3 u4 u5 u6";
    let mut catalog = TestCatalog::small(17).users(users).roles("wide");
    for number in 0..80 {
        // A role of its own makes each table a batch of its own.
        let (table, role) = (format!("table s.t{number}"), format!("r{number}"));
        catalog = catalog
            .table(&format!("s.t{number}"), "own", "id pay")
            .roles(&role)
            .granted("own", &role, "SELECT", &table);
        catalog = catalog.granted("own", "wide", if number % 3 == 0 { "SELECT" } else { "INSERT" }, &table);
        catalog = if number % 5 == 0 { catalog.member(&format!("u{}", number % 7), &role) } else { catalog };
    }
    let catalog = users.split(' ').fold(catalog, |catalog, user| catalog.member(user, "team"));
    let joined = catalog.after([Edit::assign("team", "wide")]);
    for (start, edit) in [(&catalog, Edit::assign("team", "wide")), (&joined, Edit::unassign("team", "wide"))] {
        let plan = start.plan([edit]);
        let (impact, totals) = (Impact::new(&plan.before, &plan.predicted), Totals::of(&plan));
        let comparison = Comparison::new(Arc::clone(&plan.before), Arc::clone(&plan.predicted), false);
        let counts = users.split(' ').map(|user| {
            let (id, key) = (start.role(user), comparison.role_named(user).unwrap());
            let alone: usize = impact.notable(id).iter().map(|change| (change.gained | change.lost).len()).sum();
            let shared = totals.roles.iter().find(|row| row.0 == id).unwrap();
            let compared = comparison.roles.iter().find(|row| row.role == key).unwrap();
            assert_eq!([shared.1 + shared.2, compared.gained + compared.lost], [alone; 2], "{user}");
            alone
        });
        assert_eq!(Vec::from_iter(counts), [79, 79, 79, 79, 79, 79, 80]);
    }
}

#[test]
fn a_space_at_the_end_of_a_name_and_all_that_a_missing_usage_blocks_are_pointed_out() {
    let catalog = TestCatalog::small(17).schema("z", "own").table("z.a", "own", "id").table("z.b", "own", "id");
    assert_eq!(
        said(&catalog, &[Edit::RenameRole { role: "team".into(), name: "team ".into() }]),
        ["padded-name: the name `team ` begins or ends with a space, which will be part of it"]
    );
    assert_eq!(
        said(&catalog, &[grant("ann", "SELECT", "table z.a"), grant("ann", "SELECT", "table z.b")]),
        [
            "unusable: `ann` will not be able to use SELECT on `z.a`: it lacks USAGE on schema `z`, which also blocks 1 other object"
        ]
    );
}

#[test]
fn what_only_set_role_or_admin_would_give_is_pointed_out() {
    let catalog = TestCatalog::small(17).roles("audit idle").attribute("audit", Attribute::BypassRowSecurity);
    for (edit, expected) in [
        (
            assign_with("ann", "own", "-inherit"),
            "role-available: `ann` will be able to use the privileges of `own` with SET ROLE",
        ),
        (
            assign_with("ann", "own", "admin -inherit -set"),
            "role-available: `ann` will be able to use the privileges of `own` through an ADMIN option",
        ),
        (
            Edit::assign("ann", "audit"),
            "attribute-gained: `ann` will be able to use BYPASSRLS as `audit`, with SET ROLE",
        ),
        (set("ann", Attribute::Replication, true), "attribute-gained: `ann` will be able to use REPLICATION"),
    ] {
        assert_eq!(said(&catalog, std::slice::from_ref(&edit)), [expected]);
        assert_eq!(compared(&catalog, &[edit]).len(), 1);
    }
    assert_eq!(said(&catalog, &[assign_with("ann", "idle", "-inherit")]), [""; 0]);
}

#[test]
fn whoever_loses_every_row_is_named() {
    let all_of =
        |who: &str| format!("lock-out: {who} will lose every row of `s.t` under row-level security, for SELECT");
    let lock_outs = |catalog: &TestCatalog, edits: &[Edit]| {
        said(catalog, edits).into_iter().filter(|line| line.starts_with("lock-out")).collect::<Vec<_>>()
    };
    let open = with_readers();
    assert_eq!(lock_outs(&open, &[secure(true, false)]), [all_of("`ann` and `bo`")]);
    let fewer = "lock-out: `ann` may lose some rows of `s.t` under row-level security, for SELECT";
    assert_eq!(
        lock_outs(&open, &[secure(true, false), policy("table s.t", "p", "ann", "id > 0")]),
        [all_of("`bo`"), fewer.into()]
    );
    assert_eq!(lock_outs(&open, &[secure(true, false), policy("table s.t", "p", "public", "(TRUE)")]), [""; 0]);

    let secured = open.member("ann", "team").after([secure(true, false), policy("table s.t", "p", "team", "id > 0")]);
    let mut never = policy("table s.t", "q", "public", "false");
    if let Edit::PutPolicy { policy: PolicyDefinition { permissive, .. }, .. } = &mut never {
        *permissive = false;
    }
    for edit in
        [Edit::DropPolicy { table: object("table s.t"), name: "p".into() }, Edit::unassign("ann", "team"), never]
    {
        assert_eq!(lock_outs(&secured, &[edit]), [all_of("`ann`")]);
    }
    let owner =
        "lock-out: `own` will lose every row of `s.t` under row-level security, for SELECT, INSERT, UPDATE, DELETE";
    assert_eq!(lock_outs(&secured, &[secure(true, true)]), [owner]);
    let exempt = secured.clone().attribute("bo", Attribute::BypassRowSecurity);
    assert_eq!(lock_outs(&exempt, &[set("bo", Attribute::BypassRowSecurity, false)]), [all_of("`bo`")]);
    // Losing the privilege itself is for the impact to say.
    assert_eq!(lock_outs(&secured, &[revoke("ann", "SELECT", "table s.t"), Edit::unassign("ann", "team")]), [""; 0]);
}

#[test]
fn rows_that_come_into_sight_fail_a_comparison() {
    let secured = with_readers().after([secure(true, false), policy("table s.t", "p", "ann", "id > 0")]);
    let gained = |edit| compared(&secured, &[edit]);
    assert_eq!(
        gained(secure(false, false)),
        ["ann and bo can now reach every row of s.t under row-level security, for SELECT"]
    );
    assert_eq!(
        gained(policy("table s.t", "q", "bo", "id = 1")),
        ["bo may now reach more rows of s.t under row-level security, for SELECT"]
    );
    assert_eq!(gained(secure(true, true)), [""; 0]);
}

#[test]
fn a_revoke_on_a_table_is_no_gain_on_its_columns() {
    let catalog = with_readers().member("ann", "team").granted("own", "team", "SELECT", "column s.t.id");
    let totals = Totals::of(&catalog.plan([revoke("ann", "SELECT", "table s.t")]));
    assert_eq!((totals.gaining.privileges, totals.losing.privileges), (0, 1));
}

#[test]
fn a_new_role_gains_what_public_holds_and_predefined_roles_are_not_counted() {
    let catalog = TestCatalog::small(17).granted("own", "public", "SELECT", "table s.t");
    let plan = catalog.plan([Edit::CreateRole { name: "new".into(), description: String::new(), login: true }]);
    let changes = Impact::new(&plan.before, &plan.predicted).notable(plan.predicted.role_named("new").unwrap());
    let names: Vec<String> = changes.iter().map(|change| catalog.0.sql_name(change.target)).collect();
    assert_eq!(names, ["db", "s", "s.t"]);
    let losing = Totals::of(&catalog.plan([revoke("public", "SELECT", "table s.t")])).losing;
    assert_eq!((losing.users, losing.roles), (2, 1));
}

#[test]
fn changing_anothers_password_says_what_stops() {
    let removing = |role: &str| Edit::SetPassword { role: role.to_owned(), verifier: None };
    let catalog = TestCatalog::small(17);
    assert_eq!(
        said(&catalog, &[removing("ann")]),
        ["password-changed: whatever signs in as `ann` with its present password will stop"]
    );
    assert_eq!(said(&catalog, &[removing("team")]), [""; 0]);
}

#[test]
fn the_clock_adds_a_warning_but_does_not_change_the_digest() {
    let (member, role, until) = ("ann".into(), "team".into(), "2030-06-01T00:00:00Z".into());
    let edits = [Edit::AssignUntil { member, role, until, reason: String::new(), limit_standing: false }];
    let [early, late] =
        ["2030-01-01T00:00:00Z", "2031-01-01T00:00:00Z"].map(|now| assess(&TestCatalog::small(17), &edits, now));
    let has_expired = |one: &Assessment| one.warnings.iter().any(|warning| warning.id == WarningId::AlreadyExpired);
    assert_eq!((has_expired(&early), has_expired(&late), &early.digest), (false, true, &late.digest));
}

#[test]
fn a_long_list_is_cut_short_but_keeps_its_id() {
    let names: Vec<String> = (0..12).map(|number| format!("u{number}")).collect();
    let catalog = TestCatalog::small(17).users(&names.join(" "));
    let edits: Vec<Edit> = names.iter().map(|name| Edit::SetPassword { role: name.clone(), verifier: None }).collect();
    let said = said(&catalog, &edits);
    assert_eq!((said.len(), said[8].as_str()), (9, "password-changed: and 4 more like this"));
}

#[test]
fn what_was_granted_to_others_can_be_taken_or_kept() {
    let catalog = TestCatalog::small(17).membership("postgres", "ann", "team", "admin inherit set");
    let catalog = catalog.membership("ann", "bo", "team", "inherit set");
    let [problem] = &assess(&catalog, &[Edit::unassign("ann", "team")], "2030-01-01T00:00:00Z").problems[..] else {
        panic!()
    };
    let left =
        problem.fix.iter().chain(&problem.alternatives).map(|fix| catalog.after(fix.edits.clone()).memberships("bo"));
    assert_eq!(left.collect::<Vec<_>>(), [vec![], vec!["team by postgres: inherit set"]]);
}

#[test]
fn a_databases_owner_that_stops_inheriting_takes_its_members_privileges() {
    let catalog =
        TestCatalog::small(14).member("ann", "team bo").granted("own", "pg_database_owner", "SELECT", "table s.t");
    let owning = Edit::SetOwner { object: object("database db"), owner: "team".into() };
    let plan =
        catalog.after([owning, set("bo", Attribute::Inherit, false)]).plan([set("team", Attribute::Inherit, false)]);
    let losing = Totals::of(&plan).losing;
    assert_eq!((losing.users, losing.roles), (1, 1));
}
