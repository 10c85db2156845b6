use super::{Drafted, Recipe, TaskError, Template};
use crate::catalog::{Attribute, ObjectKind};
use crate::change::{Edit, GrantState};
use crate::people::TenantSet;
use crate::rules::Level;
use crate::testing::*;

const LATER: &str = "2100-01-01T00:00:00Z";

fn draft(start: &TestCatalog, recipe: Recipe) -> Result<Drafted, TaskError> {
    recipe.edits(&start.evaluator(), &|zone| zone == "Europe/Berlin")
}

/// What the task leaves, and its notes. Its edits go through a draft, as the window's do.
fn done(start: &TestCatalog, recipe: Recipe) -> (TestCatalog, Vec<String>) {
    let (Drafted { edits, notes }, mut pending) =
        (draft(start, recipe).unwrap(), crate::change::draft::Draft::default());
    pending.stage(&start.evaluator(), edits, None).unwrap();
    (start.after(pending.edits), notes)
}

fn ann_like_bo(exactly: bool) -> Recipe {
    Recipe::SameAccess { role: "ann".into(), like: "bo".into(), exactly }
}

fn by_default(role: &str, privilege: &str, within: &str, to: GrantState) -> Edit {
    let (creator, role, privileges) = ("own".into(), Some(role.into()), names(privilege));
    Edit::SetDefault { creator, within: object(within), kind: ObjectKind::Table, role, privileges, to }
}

#[test]
fn exactly_the_same_access_keeps_a_column_under_a_revoked_table() {
    let start = TestCatalog::small(17).granted("own", "ann", "SELECT", "table s.t").granted(
        "own",
        "bo",
        "SELECT",
        "column s.t.id",
    );
    for start in [start.clone(), start.granted("own", "ann", "SELECT", "column s.t.id")] {
        let (after, _) = done(&start, ann_like_bo(true));
        assert_eq!(["column s.t.id", "column s.t.pay"].map(|on| after.held("ann", on)), ["SELECT", ""]);
    }
}

#[test]
fn exactly_the_same_access_matches_every_option_and_end() {
    let ends = [None, Some("2050-01-01T00:00:00Z"), Some(LATER)];
    let rows = ["inherit set", "inherit", "set", "admin inherit set", "admin"].into_iter();
    let rows: Vec<_> = rows.flat_map(|options| ends.map(|end| Some((options, end)))).chain([None]).collect();
    let with = |made: TestCatalog, user, row: Option<(&str, Option<&str>)>| {
        let Some((options, end)) = row else { return made };
        end.into_iter().fold(made.membership("postgres", user, "team", options), TestCatalog::until)
    };
    for &hers in &rows {
        for &his in rows.iter().filter(|row| row.is_none_or(|(options, _)| !options.contains("admin"))) {
            let (after, notes) = done(&with(with(TestCatalog::small(17), "ann", hers), "bo", his), ann_like_bo(true));
            assert_eq!((after.memberships("ann"), notes), (after.memberships("bo"), vec![]), "{hers:?} like {his:?}");
            assert_eq!(draft(&after, ann_like_bo(true)).unwrap().edits, []);
        }
    }
}

#[test]
fn exactly_the_same_access_removes_the_rest_or_says_what_stays() {
    let start = TestCatalog::small(17).attribute("ann", Attribute::CreateDatabase).table("s.hers", "ann", "id");
    let start =
        start.granted("own", "ann", "SELECT*", "table s.t").granted("own", "bo", "SELECT", "table s.t").after([
            by_default("ann", "SELECT INSERT", "schema s", GrantState::Grantable),
            by_default("bo", "SELECT", "database db", GrantState::Granted),
            policy("table s.t", "hers", "ann", "true"),
        ]);
    let Drafted { edits, notes } = draft(&start, ann_like_bo(true)).unwrap();
    assert_eq!(
        statements(&start.plan(edits)),
        [
            "ALTER ROLE ann NOCREATEDB;",
            "REVOKE GRANT OPTION FOR SELECT ON TABLE s.t FROM ann;",
            "ALTER DEFAULT PRIVILEGES FOR ROLE own IN SCHEMA s REVOKE INSERT ON TABLES FROM ann;",
            "ALTER DEFAULT PRIVILEGES FOR ROLE own IN SCHEMA s REVOKE GRANT OPTION FOR SELECT ON TABLES FROM ann;",
        ]
    );
    assert_eq!(
        notes,
        ["not copied from `bo`: default privileges", "not taken from `ann`: what it owns, the policies that name it"]
    );
}

#[test]
fn the_admin_of_a_roles_creator_is_named_where_it_cannot_be_removed() {
    let start = TestCatalog::small(17).users("adm").attribute("adm", Attribute::CreateRole);
    let start = start.membership("postgres", "ann", "team", "admin").signed_in_as("adm");
    let Drafted { edits, notes } = draft(&start, ann_like_bo(true)).unwrap();
    assert_eq!(
        (edits, notes),
        (vec![], vec!["`ann` keeps ADMIN on `team`, which only a superuser can revoke".to_owned()])
    );
}

#[test]
fn adding_the_same_access_takes_nothing_away() {
    let start = TestCatalog::small(17).membership("postgres", "ann", "own", "admin").membership(
        "postgres",
        "bo",
        "own",
        "admin set",
    );
    let (after, notes) = done(&start.member("ann", "team").member("bo", "team").until(LATER), ann_like_bo(false));
    assert_eq!(after.memberships("ann"), ["own by postgres: admin set", "team by postgres: inherit set"]);
    assert_eq!(notes, ["`ann` keeps its own options and expiry in `team`"]);
}

#[test]
fn colleagues_keep_what_someone_who_leaves_or_moves_granted_them() {
    for major in [15, 17] {
        let start = TestCatalog::small(major).users("cy").membership("postgres", "ann", "team", "admin inherit set");
        let start = start.membership("ann", "cy", "team", "inherit set").until(LATER);
        let start = start.granted("own", "ann", "SELECT*", "table s.t").granted("ann", "cy", "SELECT", "table s.t");
        let leaving = Recipe::Offboard { user: "ann".into(), end_sessions: false, heir: None, drop: false };
        for recipe in [leaving, ann_like_bo(true)] {
            let (after, notes) = done(&start, recipe);
            let grantor = if major < 16 { "ann" } else { "postgres" };
            assert_eq!(after.memberships("cy"), [format!("team by {grantor}: inherit set until 2100")]);
            assert_eq!([after.held("ann", "table s.t"), after.held("cy", "table s.t")], ["", "SELECT"]);
            assert_eq!(after.memberships("ann"), [""; 0]);
            assert!(notes[0].starts_with("what `ann` granted to `cy` is granted again"), "{notes:?}");
        }
    }
}

#[test]
fn offboarding_disables_and_ends_sessions_before_it_reassigns() {
    let start = TestCatalog::small(17).table("s.hers", "ann", "id");
    let leaving = Recipe::Offboard { user: "ann".into(), end_sessions: true, heir: Some("own".into()), drop: false };
    assert_eq!(
        statements(&start.plan(draft(&start, leaving).unwrap().edits)),
        [
            "ALTER ROLE ann NOLOGIN PASSWORD NULL;",
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE usename = 'ann' AND pid <> pg_backend_pid();",
            "COMMENT ON ROLE ann IS '[user]';",
            "ALTER TABLE s.hers OWNER TO own;",
        ]
    );
}

fn tenants(pattern: &str) -> TenantSet {
    TenantSet {
        pattern: pattern.into(),
        database: Some("db".into()),
        levels: vec![Level::Read, Level::ReadWrite],
        future: true,
    }
}

fn with_tenants() -> TestCatalog {
    let add = |made: TestCatalog, name: &&str| made.schema(name, "own").table(&format!("{name}.t"), "own", "id");
    done(&["t_a", "t_c"].iter().fold(TestCatalog::small(17), add), Recipe::Stamp { set: tenants("t_*"), only: None }).0
}

fn drift(catalog: &TestCatalog, role: &str, level: Level) -> Vec<String> {
    let evaluator = catalog.evaluator();
    let tenant = tenants("t_c").tenants(&evaluator).unwrap().remove(0);
    let drift = tenant.drift(&evaluator, catalog.role(role), level, true);
    let examples = drift.examples(&catalog.0, 9);
    assert_eq!(examples.is_empty(), drift.extra_count() + drift.missing_count() == 0);
    examples
}

#[test]
fn each_sort_of_drift_is_found_and_repaired() {
    let start = with_tenants();
    let after = |edit| start.after([edit]);
    let bypass = start.clone().attribute("team", Attribute::BypassRowSecurity);
    for (drifted, expected) in [
        (after(assign_with("t_c_read", "t_a_write", "-inherit")), "is in t_a_write"),
        (after(assign_with("t_c_read", "t_c_write", "admin -inherit -set")), "is in t_c_write"),
        (after(Edit::assign("t_c_read", "pg_signal_backend")), "is in pg_signal_backend"),
        (bypass.member("t_c_read", "team"), "is in team"),
        (start.clone().attribute("t_c_read", Attribute::BypassRowSecurity), "has BYPASSRLS"),
        (after(grant("t_c_read", "SELECT", "column t_a.t.id")), "also holds SELECT on column t_a.t.id"),
        (after(grant("t_c_read", "INSERT", "table t_c.t")), "also holds INSERT on table t_c.t"),
        (start.clone().granted("own", "t_c_read", "SELECT*", "table t_c.t"), "may grant SELECT on table t_c.t"),
        (
            after(by_default("t_c_read", "SELECT", "schema t_a", GrantState::Granted)),
            "will get SELECT on new tables of own in schema t_a",
        ),
        (
            after(by_default("t_c_read", "SELECT", "database db", GrantState::Granted)),
            "will get SELECT on new tables of own in database db",
        ),
        (
            after(by_default("t_c_read", "SELECT", "schema t_c", GrantState::Grantable)),
            "will get SELECT on new tables of own in schema t_c",
        ),
        (after(revoke("t_c_read", "SELECT", "table t_c.t")), "lacks SELECT on table t_c.t"),
    ] {
        assert_eq!(drift(&drifted, "t_c_read", Level::Read), [expected]);
        let (repaired, _) = done(&drifted, Recipe::RepairTenants { set: tenants("t_*"), only: None });
        assert_eq!(drift(&repaired, "t_c_read", Level::Read), [""; 0], "{expected}");
        assert_eq!(repaired.held("t_c_read", "table t_c.t"), "SELECT");
    }
}

#[test]
fn a_membership_within_the_preset_is_no_drift() {
    let nested = with_tenants().member("t_c_write", "t_c_read team");
    assert_eq!(drift(&nested, "t_c_write", Level::ReadWrite), [""; 0]);
    assert_eq!(draft(&nested, Recipe::RepairTenants { set: tenants("t_*"), only: None }).unwrap().edits, []);
}

#[test]
fn a_tenant_whose_roles_cannot_be_named_stops_no_other() {
    let long = format!("t_{}", "x".repeat(56));
    let start = TestCatalog::small(17).schema("t_a", "own").schema(&long, "own");
    let (after, notes) = done(&start, Recipe::Stamp { set: tenants("t_*"), only: None });
    assert_eq!(notes, [format!("`{long}_write` is left out: a role's name can take at most 63 bytes")]);
    assert_eq!(after.held("t_a_write", "schema t_a"), "USAGE");
}

#[test]
fn a_task_that_cannot_be_drafted_says_why() {
    let hours = |zone: &str| Recipe::Policy {
        table: object("table s.t"),
        template: Template::Hours { zone: zone.into(), from: "09:00".into(), to: "17:00".into() },
        roles: vec![None],
    };
    let start = TestCatalog::small(17);
    assert_eq!(draft(&start, hours("Europe/Berlin")).unwrap().edits.len(), 3);
    for (recipe, message) in [
        (hours("Mars/Base"), "`Mars/Base` is not a time zone such as Europe/Berlin or UTC"),
        (Recipe::Viewer { user: "nobody".into(), on: true }, "there is no role `nobody`"),
        (Recipe::Stamp { set: tenants("t_*"), only: None }, "no schema matches `t_*`"),
        (Recipe::Stamp { set: tenants("["), only: None }, "`[` is not a pattern: invalid range pattern"),
    ] {
        assert_eq!(draft(&start, recipe).unwrap_err().to_string(), message);
    }
}

#[test]
fn an_administrator_grants_again_in_its_own_name() {
    let start = TestCatalog::small(17).users("adm").attribute("adm", Attribute::CreateRole);
    let start = start.membership("postgres", "adm", "team", "admin").membership("postgres", "adm", "ann", "admin");
    let start =
        start.membership("adm", "ann", "team", "admin inherit set").membership("ann", "bo", "team", "inherit set");
    let start = start.granted("own", "adm", "SELECT*", "table s.t").granted("adm", "ann", "SELECT*", "table s.t");
    let start = start.granted("ann", "bo", "SELECT", "table s.t").signed_in_as("adm");
    let (after, _) =
        done(&start, Recipe::Offboard { user: "ann".into(), end_sessions: false, heir: None, drop: false });
    assert_eq!(
        (after.memberships("ann"), after.memberships("bo")),
        (vec![], vec!["team by adm: inherit set".to_owned()])
    );
    assert_eq!([after.held("ann", "table s.t"), after.held("bo", "table s.t")], ["", "SELECT"]);
}
