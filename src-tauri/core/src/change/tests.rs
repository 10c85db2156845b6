//! The planner, on catalogs built in memory. The integration tests hold it to a real server.

use crate::catalog::{Attribute, Setting};
use crate::change::{Edit, PolicyChanges, Purpose, Slot};
use crate::testing::*;

const LATER: &str = "2100-01-01T00:00:00Z";

fn until(member: &str, role: &str, until: &str) -> Edit {
    let (member, role, until) = (member.into(), role.into(), until.into());
    Edit::AssignUntil { member, role, until, reason: String::new(), limit_standing: false }
}

/// `ann` has ADMIN on `team`.
fn with_admin(major: u16) -> TestCatalog {
    TestCatalog::small(major).membership("postgres", "ann", "team", "admin inherit set")
}

#[test]
fn edits_that_cancel_out_or_ask_for_what_is_so_cost_no_sql() {
    let plan = TestCatalog::small(17).plan([
        grant("bo", "SELECT", "table s.t"),
        revoke("bo", "SELECT", "table s.t"),
        Edit::unassign("bo", "team"),
    ]);
    assert_eq!((statements(&plan), &plan.idle), (vec![], &vec![2]));
}

#[test]
fn an_undo_restores_the_catalog_on_every_version() {
    for major in 14..=18 {
        let start = with_admin(major).membership("ann", "bo", "team", "inherit set").until(LATER);
        let start = start.granted("own", "ann", "SELECT*", "table s.t").granted("ann", "bo", "SELECT", "column s.t.id");
        let plan = start.plan([
            Edit::DropRole { role: "own".into(), heir: Some("bo".into()), force: true },
            Edit::unassign("bo", "team"),
        ]);
        let undo = plan.undo().unwrap();
        assert_eq!((problems(&plan), problems(&undo)), (vec![], vec![]), "on {major}");
        let changes = plan.changeset().changes.into_iter().chain(undo.changeset().changes);
        assert_eq!(crate::change::Changeset::through(changes).changes, [], "on {major}");
    }
}

#[test]
fn an_option_that_is_added_to_a_timed_membership_ends_with_it() {
    let start = with_admin(17).membership("ann", "bo", "team", "set").until(LATER);
    for (options, added) in [("inherit", "inherit"), ("admin", "admin")] {
        let after = start.after([assign_with("bo", "team", options)]);
        assert_eq!(
            after.memberships("bo"),
            ["team by ann: set until 2100", &format!("team by postgres: {added} until 2100")]
        );
        let sooner = after.after([until("bo", "team", "2050-01-01T00:00:00Z")]);
        assert!(sooner.memberships("bo").iter().all(|row| row.ends_with("until 2050")), "{options}");
    }
    let swapped = start.after([assign_with("bo", "team", "inherit -set")]);
    assert_eq!(swapped.memberships("bo"), ["team by ann: until 2100", "team by postgres: inherit until 2100"]);

    let creator = start.membership("postgres", "bo", "team", "admin").after([assign_with("bo", "team", "inherit")]);
    assert_eq!(creator.memberships("bo"), ["team by ann: inherit set until 2100", "team by postgres: admin"]);

    let old = with_admin(15).membership("ann", "bo", "team", "inherit set").until(LATER);
    assert_eq!(
        old.after([assign_with("bo", "team", "admin")]).memberships("bo"),
        ["team by postgres: admin inherit set until 2100"]
    );
}

#[test]
fn only_those_who_would_really_lose_a_membership_are_named() {
    let start = with_admin(17).users("cy di").member("own", "team").member("cy", "own").member("di", "team");
    let start = ["cy", "di"].iter().fold(start, |made, user| made.membership("ann", user, "team", "inherit set"));
    let leaving = || [Edit::unassign("ann", "team")];
    assert_eq!(
        problems(&start.plan(leaving())),
        ["`ann` granted `team` to others, who also have it another way, and removing those grants takes CASCADE"]
    );
    let start = start.membership("ann", "bo", "team", "inherit set").until(LATER);
    let plan = start.plan(leaving());
    assert_eq!(problems(&plan), ["`ann` granted `team` to `bo`, who would lose it too"]);

    let [(_, cascade), (_, keep)] = plan.problems[0].1.remedies(&leaving()[0]).try_into().unwrap();
    assert_eq!(start.after(cascade).memberships("bo"), [""; 0]);
    let kept = start.after(keep);
    assert_eq!(
        (kept.memberships("ann"), kept.memberships("bo")),
        (vec![], vec!["team by postgres: inherit set until 2100".to_owned()])
    );
}

#[test]
fn only_those_who_would_really_lose_a_privilege_are_named() {
    let start = TestCatalog::small(17).users("cy").member("cy", "pg_read_all_data").granted(
        "own",
        "ann",
        "SELECT*",
        "table s.t",
    );
    let start = start.granted("ann", "bo", "SELECT", "column s.t.id").granted("ann", "cy", "SELECT", "table s.t");
    let edit = revoke("ann", "SELECT", "table s.t");
    let plan = start.plan([edit.clone()]);
    assert_eq!(problems(&plan), ["`ann` granted SELECT on `s.t` to `bo`, who would lose it too"]);
    let kept = start.after(plan.problems[0].1.remedies(&edit).remove(1).1);
    assert_eq!([kept.held("ann", "column s.t.id"), kept.held("bo", "column s.t.id")], ["", "SELECT"]);
}

#[test]
fn a_membership_that_is_granted_again_never_outlives_its_end() {
    let dropping = || [Edit::DropRole { role: "ann".into(), heir: None, force: true }];
    let timed_first = with_admin(17)
        .membership("ann", "bo", "team", "inherit")
        .until(LATER)
        .membership("postgres", "bo", "team", "set");
    assert_eq!(timed_first.after(dropping()).memberships("bo"), ["team by postgres: set"]);
    let timed_last = with_admin(17)
        .membership("ann", "bo", "team", "inherit")
        .membership("postgres", "bo", "team", "set")
        .until(LATER);
    assert_eq!(timed_last.after(dropping()).memberships("bo"), ["team by postgres: inherit"]);
}

#[test]
fn sessions_are_ended_first_only_where_they_may_be_in_the_way() {
    let start = TestCatalog::small(17).table("s.hers", "ann", "id");
    let disable = Edit::SetAttribute { role: "ann".into(), attribute: Attribute::Login, on: false };
    let reassign = Edit::SetOwner { object: object("table s.hers"), owner: "own".into() };
    let drop = Edit::DropRole { role: "ann".into(), heir: Some("own".into()), force: true };
    let purposes = |edits: &[&Edit]| {
        let plan = start.plan(edits.iter().copied().cloned().chain([Edit::EndSessions { role: "ann".into() }]));
        assert_eq!(problems(&plan), [""; 0]);
        plan.transactions.iter().map(|one| one.purpose).collect::<Vec<_>>()
    };
    for edits in [&[&disable, &reassign][..], &[&drop]] {
        assert_eq!(purposes(edits), [Purpose::Disable, Purpose::EndSessions, Purpose::Change]);
    }
    for edit in [&disable, &reassign] {
        assert_eq!(purposes(&[edit]), [Purpose::Change, Purpose::EndSessions]);
    }
}

#[test]
fn the_session_of_a_dropped_role_is_ended_by_whoever_may_signal() {
    let ending = || [Edit::EndSession { role: "unknown (OID=9)".into(), pid: 7, started: None }];
    let start = TestCatalog::small(17).member("ann", "pg_signal_backend");
    let plan = start.clone().signed_in_as("ann").plan(ending());
    let sql = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usesysid IS NOT NULL AND usename IS NULL AND pid = 7;";
    assert_eq!((statements(&plan), problems(&plan)), (vec![sql], vec![]));
    assert_eq!(
        problems(&start.signed_in_as("bo").plan(ending())),
        ["`bo` may not end the session of a dropped role: that takes pg_signal_backend; `ann` and `postgres` could"]
    );
}

#[test]
fn altering_a_policy_leaves_the_other_fields_as_they_are_now() {
    let start = TestCatalog::small(17).after([policy("table s.t", "p", "ann", "id > 5")]);
    let alter = |name: &str, changes| Edit::AlterPolicy { table: object("table s.t"), name: name.into(), changes };
    for (changes, expected) in [
        (
            PolicyChanges { roles: Some(vec![Some("bo".into())]), ..Default::default() },
            &["ALTER POLICY p ON s.t TO bo;"][..],
        ),
        (PolicyChanges { name: Some("q".into()), ..Default::default() }, &["ALTER POLICY p ON s.t RENAME TO q;"]),
        (
            PolicyChanges { using: Some(String::new()), ..Default::default() },
            &["DROP POLICY p ON s.t;", "CREATE POLICY p ON s.t TO ann;"],
        ),
        (PolicyChanges::default(), &[]),
    ] {
        assert_eq!(statements(&start.plan([alter("p", changes)])), expected);
    }
    assert_eq!(problems(&start.plan([alter("gone", PolicyChanges::default())])), ["table `s.t` has no policy `gone`"]);
}

#[test]
fn a_role_that_owns_something_needs_a_new_owner() {
    let plan = TestCatalog::small(17).member("own", "team").plan([Edit::DropRole {
        role: "own".into(),
        heir: None,
        force: true,
    }]);
    assert_eq!(problems(&plan), ["`own` owns 1 schema in db, owns 1 table in db, so a new owner is needed"]);
}

#[test]
fn an_undo_does_not_drop_a_role_that_has_been_used_since() {
    let creating = || [Edit::CreateRole { name: "new".into(), description: String::new(), login: false }];
    let undo = Edit::Follow(TestCatalog::small(17).plan(creating()).changeset().reversed());
    let created = TestCatalog::small(17).after(creating());
    for (used, conflict) in [
        (created.clone().member("bo", "new"), "is now assigned to 1 user"),
        (created.table("s.u", "new", ""), "now owns 1 table in db"),
    ] {
        assert_eq!(problems(&used.plan([undo.clone()])), [format!("this has been changed since: `new` {conflict}")]);
    }
}

#[test]
fn an_undo_restores_a_setting_that_is_no_secret() {
    let set = |value: &str| Edit::SetSetting {
        role: "ann".into(),
        database: None,
        name: "app.security_level".into(),
        value: Some(value.into()),
    };
    let start = TestCatalog::small(17).after([set("1")]);
    let undo = start.plan([set("2")]).undo().unwrap();
    let expected = Setting { database: None, name: "app.security_level".into(), value: "1".into() };
    assert_eq!(undo.predicted.catalog().role(start.role("ann")).settings, [expected]);
}

#[test]
fn no_temporary_grant_is_made_for_what_a_predefined_role_gives() {
    let start = TestCatalog::small(17).schema("shut", "own").table("shut.t", "own", "id");
    let start = start.granted("own", "ann", "SELECT*", "table shut.t").granted("ann", "bo", "SELECT", "table shut.t");
    let temporary = |start: TestCatalog| start.plan([revoke("bo", "SELECT", "table shut.t")]).loans;
    assert_eq!(temporary(start.clone()), ["`ann` gets a temporary grant of USAGE on schema `shut`"]);
    assert_eq!(temporary(start.member("ann", "pg_read_all_data")), [""; 0]);
}

#[test]
fn an_undo_is_tried_on_one_of_the_objects_that_are_alike_and_in_full_where_that_fails() {
    let with_tables = |start: TestCatalog| (0..20).fold(start, |made, n| made.table(&format!("s.t{n}"), "own", "id"));
    let start = with_tables(TestCatalog::small(17)).granted("own", "ann", "SELECT", "table s.t7");
    let plan = start.plan([Edit::DropRole { role: "own".into(), heir: Some("bo".into()), force: true }]);
    let (whole, part) = (plan.changeset(), plan.changeset_without_repeats());
    let owned = part.changes.iter().filter(|change| matches!(change.slot, Slot::Owner { .. }));
    assert_eq!(
        Vec::from_iter(owned.map(|change| change.slot.place().unwrap().name.name.as_str())),
        ["s", "s.t", "s.t7"]
    );
    assert_eq!(part.roles(), whole.roles());
    assert!(plan.doubtful_undo().is_none() && problems(&plan.undo().unwrap()).is_empty());

    // The new role could not be dropped while it kept a grant that was left out.
    let create = Edit::CreateRole { name: "new".into(), description: String::new(), login: false };
    let grants = (0..20).map(|n| grant("new", "SELECT", &format!("table s.t{n}")));
    let plan = start.plan([create].into_iter().chain(grants));
    let undo = plan.doubtful_undo().unwrap().unwrap();
    assert_eq!((problems(&undo), undo.changeset()), (vec![], plan.changeset().reversed()));
}
