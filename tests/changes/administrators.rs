//! Administrators who are not superusers, as on every managed cloud.

use grantree_app::api::{Attribute, Edit, GrantState, ObjectKind};
use grantree_testbed::{DEFAULT_MAJOR, tested_majors};

use crate::desk::*;
use crate::edits::*;

#[tokio::test]
async fn each_step_that_it_may_not_take_is_named_with_who_could() {
    let script =
        "CREATE ROLE boss SUPERUSER; GRANT own TO bo; GRANT team TO ann WITH ADMIN OPTION; GRANT SELECT ON s.t TO adm;
                  GRANT INSERT ON s.t TO ann WITH GRANT OPTION; SET ROLE ann; GRANT INSERT ON s.t TO team; RESET ROLE;";
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "adm", script).await;
        let since_16 = |problem| (major >= 16).then_some(problem);
        for (edit, problem) in [
            (
                grant("bo", "SELECT", "table s.t"),
                Some(
                    "grant SELECT on table `s.t` to `bo`: that takes ownership or a grant option; `bo` and `postgres` could",
                ),
            ),
            (
                revoke("team", "INSERT", "table s.t"),
                Some(
                    "revoke INSERT on table `s.t` from `team`: that takes acting as `ann`, who granted it; `ann` and `postgres` could",
                ),
            ),
            (Edit::assign("bo", "boss"), Some("put `bo` in `boss`: that takes being a superuser; `postgres` could")),
            (
                Edit::assign("bo", "team"),
                since_16("put `bo` in `team`: that takes ADMIN on that role; `ann` and `postgres` could"),
            ),
            (
                Edit::assign("bo", "pg_monitor"),
                since_16("put `bo` in `pg_monitor`: that takes ADMIN on that role; `postgres` could"),
            ),
            (
                attribute("bo", Attribute::Login, false),
                since_16("alter `bo`: that takes CREATEROLE and ADMIN on it; `postgres` could"),
            ),
            (
                Edit::EndSessions { role: "bo".into() },
                Some("end the sessions of `bo`: that takes its rights or pg_signal_backend; `postgres` could"),
            ),
        ] {
            let review = desk.review([edit]).await;
            assert_eq!(
                problems(&review),
                Vec::from_iter(problem.map(|problem| format!("`adm` may not {problem}"))),
                "on {major}"
            );
            if problem.is_none() {
                desk.undo(desk.apply(&review).await).await;
            }
        }
        assert_eq!(
            desk.session.current().catalog().roles[0].password,
            None,
            "how passwords are stored is unknown, not fine"
        );
    }
}

#[tokio::test]
async fn it_manages_the_roles_that_it_made_and_mentions_no_other_attribute() {
    let script = "CREATE ROLE admins; GRANT admins TO adm; GRANT team TO admins WITH ADMIN OPTION;
                  GRANT SELECT ON s.t TO adm WITH GRANT OPTION; GRANT UPDATE ON s.t TO admins WITH GRANT OPTION;";
    for major in tested_majors(..) {
        let self_grant = if major >= 17 { "ALTER ROLE adm SET createrole_self_grant = 'set';" } else { "" };
        let desk = Desk::new(major, "adm", &format!("{script}{self_grant}")).await;
        // SELECT is its own to give and UPDATE is its group's, and one GRANT can have only one grantor.
        desk.there_and_back(
            [create("new"), Edit::assign("new", "team"), grant("new", "SELECT,UPDATE", "table s.t")],
            async |_| {
                assert!(desk.lets("new", "UPDATE s.t SET id = id").await);
                let limit = Edit::SetConnectionLimit { role: "new".into(), limit: Some(5) };
                desk.there_and_back([limit], async |review| {
                    assert_eq!(statements(review), ["ALTER ROLE new CONNECTION LIMIT 5;"])
                })
                .await;
            },
        )
        .await;
    }
}

#[tokio::test]
async fn a_membership_borrowed_for_default_privileges_is_shown_and_given_back() {
    let edit = || set_default("own", "database postgres", ObjectKind::Table, "team", "SELECT", GrantState::Granted);
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "adm", "").await;
        if major >= 16 {
            let problem =
                "`adm` may not change the default privileges of `own`: that takes being in that role; `postgres` could";
            assert_eq!(problems(&desk.review([edit()]).await), [problem]);
            desk.run("GRANT own TO adm WITH ADMIN TRUE, INHERIT FALSE, SET FALSE").await;
        }
        desk.there_and_back([edit()], async |review| {
            assert_eq!(warnings(review), ["`adm` joins `own` for the length of the transaction"]);
            assert_eq!(statements(review).last(), Some(&"REVOKE own FROM adm;"));
            assert!(desk.lets("own", "CREATE TABLE s.later (); SET ROLE team; TABLE s.later").await);
        })
        .await;
    }
}

#[tokio::test]
async fn a_roles_creator_is_offered_the_set_option_that_it_lacks() {
    let desk = Desk::new(DEFAULT_MAJOR, "adm", "CREATE DATABASE shop OWNER adm;").await;
    desk.change([create("app")]).await;
    let refused = desk.review([set_owner("database shop", "app")]).await;
    assert_eq!(
        problems(&refused),
        ["`adm` may not hand database `shop` to `app`: that takes being able to SET ROLE to `app`; `postgres` could"]
    );
    desk.there_and_back(fix(&refused), async |review| {
        assert_eq!(statements(review), ["GRANT app TO adm;", "ALTER DATABASE shop OWNER TO app;"])
    })
    .await;
}

#[tokio::test]
async fn locking_out_the_connected_role_is_pointed_out() {
    let desk = Desk::new(
        15,
        "adm",
        "CREATE ROLE rds_iam; GRANT rds_iam TO team; ALTER DATABASE postgres OWNER TO own; GRANT own TO adm;",
    )
    .await;
    for (edits, danger) in [
        (vec![Edit::assign("adm", "team")], "will be in `rds_iam`, which ends logging in with a password"),
        (vec![attribute("adm", Attribute::Login, false)], "will no longer be able to log in"),
        (
            vec![attribute("adm", Attribute::CreateRole, false), create("last")],
            "will no longer be able to manage roles",
        ),
        (
            vec![
                unassign("adm", "own"),
                Edit::assign("adm", "own"),
                revoke("public", "CONNECT", "database postgres"),
                unassign("adm", "own"),
            ],
            "will no longer be able to connect to `postgres`",
        ),
    ] {
        let review = desk.review(edits).await;
        assert_eq!(
            (problems(&review), warnings(&review)[0]),
            (vec![], &*format!("`adm`, the role of this connection, {danger}"))
        );
    }
}
