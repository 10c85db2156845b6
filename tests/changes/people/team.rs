//! The team schema: what it shares, and that nobody gains by it.

use std::process::Command;

use grantree_app::api::{Edit, ListServerEvents};
use grantree_core::findings;
use grantree_testbed::tested_majors;

use super::support::{ADM_MANAGES_TEAM, ALL, LATER, LATEST, NONE, PAST, answer, install, until};
use crate::desk::{BOTH_ENDS, Desk, assert_same, problems, warnings};
use crate::edits::{create, grant};

const HOSTILE_DEFAULTS: &str = "
    ALTER DEFAULT PRIVILEGES FOR ROLE postgres, adm GRANT ALL ON TABLES TO PUBLIC, bo;
    ALTER DEFAULT PRIVILEGES FOR ROLE postgres, adm GRANT ALL ON SEQUENCES TO PUBLIC, bo;
    ALTER DEFAULT PRIVILEGES FOR ROLE postgres, adm GRANT ALL ON FUNCTIONS TO bo WITH GRANT OPTION;
    ALTER DEFAULT PRIVILEGES FOR ROLE postgres, adm GRANT ALL ON SCHEMAS TO PUBLIC, bo;
    GRANT CREATE ON DATABASE postgres TO adm;
";

const APPEND: &str = "INSERT INTO grantree.audit (outcome, summary, sql) VALUES ('applied', 'by hand', '')";

#[tokio::test]
async fn it_is_installed_and_removed_on_every_version_and_the_dates_move_with_it() {
    for major in tested_majors(..) {
        let root = Desk::new(major, "postgres", &format!("{ADM_MANAGES_TEAM}{HOSTILE_DEFAULTS}")).await;
        let adm = root.as_user("adm").await;
        assert!(problems(&root.as_user("ann").await.review([install("postgres")]).await)[0].contains("CREATEROLE"));
        adm.change([until("ann", "team", LATER)]).await;
        let before = root.state().await;
        for (desk, name) in [(&root, "postgres"), (&adm, "adm")] {
            let review = desk.review([install("postgres")]).await;
            assert_eq!(warnings(&review).iter().any(|one| one.contains("will own it")), name == "adm");
            desk.apply(&review).await;
            assert_eq!(desk.timed().await, ["ann team 2100 shared"], "{name} on {major}");
            assert_eq!(root.ask(name, "SELECT member, reason FROM grantree.timed").await, "ann|on call");
            assert_eq!(root.ask(name, "SELECT author FROM grantree.audit").await, name);
            assert!(problems(&desk.review([install("postgres")]).await)[0].contains("installed already"));
            for sql in [
                "SELECT FROM grantree.audit",
                "CREATE TABLE grantree.mine ()",
                "SELECT grantree.expire()",
                "SELECT setval('grantree.audit_id_seq', 1)",
                "INSERT INTO grantree.migration VALUES (9)",
                "CREATE TRIGGER t BEFORE INSERT ON grantree.run EXECUTE FUNCTION suppress_redundant_updates_trigger()",
            ] {
                root.assert_denied("bo", sql).await;
            }
            let lapsed = format!(
                "GRANT team TO bo; INSERT INTO grantree.expiry (role, member, grantor, until)
                 VALUES ('team', 'bo', current_user::regrole, '{PAST}'); SELECT outcome FROM grantree.expire()"
            );
            assert_eq!(root.ask(name, &lapsed).await, "expired", "{name} on {major}");
            desk.change([Edit::RemoveTeamSchema]).await;
            assert_eq!(desk.timed().await, ["ann team 2100"], "{name} on {major}");
            assert_same(&before, &root.state().await, "after removing it");
        }
    }
}

#[tokio::test]
async fn admins_append_viewers_read_and_nobody_gains() {
    for major in BOTH_ENDS {
        let script = "CREATE ROLE vic LOGIN IN ROLE pg_monitor; CREATE ROLE backup LOGIN IN ROLE pg_read_all_data;
                      CREATE ROLE boss SUPERUSER; CREATE ROLE cy; GRANT boss, own TO cy;";
        let desk = Desk::new(major, "postgres", &format!("{ADM_MANAGES_TEAM}{script}")).await;
        let found = || {
            let all = findings::check(&desk.session.current(), jiff::Timestamp::now()).all;
            let mut all: Vec<String> = all.iter().map(|one| format!("{:?} {:?}", one.rule, one.role)).collect();
            all.sort();
            all
        };
        let before = found();
        desk.change([install("postgres")]).await;
        assert_eq!(found(), before);
        desk.change([until("ann", "team", LATER)]).await;

        assert_eq!(desk.ask("adm", APPEND).await, "");
        let forged = "SET ROLE adm; INSERT INTO grantree.audit (outcome, summary, sql) VALUES ('', 'switched', '');
            RESET ROLE; INSERT INTO grantree.audit (author, written_at, outcome, summary, sql)
            VALUES ('ann', '2000-01-01', '', 'forged', '')";
        assert_eq!(desk.ask("postgres", forged).await, "");
        let latest =
            "SELECT author, summary FROM grantree.audit WHERE id > 2 AND written_at > '2020-01-01' ORDER BY id";
        assert_eq!(desk.ask("vic", latest).await, "adm|by hand,postgres|switched,postgres|forged");
        for table in ["audit", "expiry", "run"] {
            let update = format!("UPDATE grantree.{table} SET author = 'bo'");
            for sql in [update, format!("DELETE FROM grantree.{table}"), format!("TRUNCATE grantree.{table}")] {
                assert!(desk.ask("postgres", &sql).await.ends_with("is append-only"), "{sql}");
            }
            for user in ["ann", "adm"] {
                desk.assert_denied(user, &format!("BEGIN; LOCK grantree.{table} IN SHARE MODE")).await;
            }
        }
        let extend = format!("INSERT INTO grantree.expiry (replaces, until) VALUES (1, '{LATEST}')");
        let lift = "INSERT INTO grantree.expiry (replaces) VALUES (1)";
        for user in ["ann", "vic"] {
            for sql in [APPEND, &extend, lift, "INSERT INTO grantree.run (route) VALUES ('command')"] {
                desk.assert_denied(user, sql).await;
            }
        }
        for user in ["ann", "adm"] {
            desk.assert_denied(user, "SELECT FROM grantree.audit").await;
        }
        for (user, seen) in [("ann", "1"), ("bo", "0"), ("vic", "1"), ("adm", "1")] {
            assert_eq!(desk.ask(user, "SELECT count(*) FROM grantree.timed").await, seen, "{user}");
        }

        // A superuser's runner would otherwise revoke for it what it could not.
        for (role, member) in [("boss", "cy"), ("own", "cy"), ("team", "ann")] {
            let revoking = format!("REVOKE {role} FROM {member} GRANTED BY postgres");
            let may = desk.lets("adm", &revoking).await;
            let dating = match role {
                "team" => extend.clone(),
                _ => format!(
                    "INSERT INTO grantree.expiry (role, member, grantor, until) VALUES ('{role}', 'cy', 'postgres', '{PAST}')"
                ),
            };
            assert_eq!((desk.lets("adm", &dating).await, may), (may, major < 16 && role != "boss"), "{role}");
        }

        let mut dump = Command::new(desk.server.program("pg_dump"));
        let dump = dump.arg("--host").arg(desk.server.socket_dir()).arg(format!("--port={}", desk.server.port()));
        let dump = dump.args(["--username=backup", "postgres"]).output().unwrap();
        assert!(dump.status.success(), "{}", String::from_utf8_lossy(&dump.stderr));
        assert!(String::from_utf8_lossy(&dump.stdout).contains("ann\tpostgres\t2100-01-01"));
    }
}

#[tokio::test]
async fn a_schema_whose_owner_cannot_act_as_you_is_not_used() {
    for major in BOTH_ENDS {
        let script = format!("{ADM_MANAGES_TEAM} GRANT CREATE ON DATABASE postgres TO adm; CREATE DATABASE ops;");
        let desk = Desk::new(major, "postgres", &script).await;
        let adm = desk.on_another_computer("adm").await;
        adm.change([install("postgres"), until("ann", "team", PAST)]).await;
        // Were the owner's code to run as the superuser, the log would show it.
        let trap = "SET ROLE adm;
            CREATE OR REPLACE FUNCTION grantree.is_admin() RETURNS boolean LANGUAGE plpgsql AS
            $$ BEGIN IF current_user = 'postgres' THEN RAISE LOG 'sprung by %', current_user; END IF; RETURN true; END $$";
        desk.meddle(trap).await;
        desk.change([until("bo", "team", LATER)]).await;
        assert_eq!((desk.timed().await, desk.expire().await), (vec!["bo team 2100".to_owned()], vec![]));
        let (app, _) = desk.window("postgres").await;
        let problem = app.expiry_routes().await.unwrap().team.unwrap().problem.unwrap();
        assert_eq!(problem, "`adm` owns it, and could use it to act as `postgres`");
        let request = ListServerEvents { role: None, search: String::new(), range: ALL };
        assert!(app.list_server_events(request).await.unwrap_err().message.contains(&problem));
        assert_eq!(adm.timed().await, ["ann team 2020 shared"]);
        drop(app);
        desk.change([Edit::RemoveTeamSchema]).await;
        assert!(!desk.server.log().contains("sprung by postgres"));
    }
}

#[tokio::test]
async fn a_team_shares_dates_and_its_trail_from_another_database() {
    for major in BOTH_ENDS {
        let script = format!("{ADM_MANAGES_TEAM} CREATE DATABASE ops; GRANT SELECT ON s.t TO team;");
        let desk = Desk::new(major, "postgres", &script).await;
        desk.change([install("ops")]).await;
        let adm = desk.on_another_computer("adm").await;
        adm.change([create("cy"), until("cy", "team", PAST)]).await;
        adm.change([until("adm", "team", LATER)]).await;
        adm.change([until("adm", "team", LATEST)]).await;
        desk.change([grant("ann", "SELECT", "table s.t"), until("ann", "team", LATER)]).await;
        let all = ["adm team 2200 shared", "ann team 2100 shared", "cy team 2020 shared"];
        assert_eq!((desk.timed().await, adm.timed().await), (all.map(Into::into).into(), all.map(Into::into).into()));
        assert_eq!(desk.expire().await.len(), 1);
        desk.change([Edit::unassign("ann", "team"), crate::edits::revoke("ann", "SELECT", "table s.t")]).await;
        assert_eq!(desk.ask_in("ops", "postgres", "SELECT member FROM grantree.timed").await, "adm");

        let marks: Vec<bool> = adm.trail().await.iter().map(|entry| entry.row.self_grant).collect();
        assert_eq!(marks, [true, true, false]);
        let (app, _) = desk.window("postgres").await;
        let about = async |role: &str| {
            let request = ListServerEvents { role: Some(role.into()), search: String::new(), range: ALL };
            let events = app.list_server_events(request).await.unwrap().rows.into_iter();
            events.map(|event| format!("{} {}", event.user.unwrap(), event.self_grant)).collect::<Vec<_>>()
        };
        assert_eq!(about("cy").await, ["postgres false", "adm false"]);
        assert_eq!(about("adm").await[..2], ["adm true", "adm true"]);
        assert_eq!(about("nobody").await, NONE);
        drop(app);

        // While the dates cannot be read, no one is told that there are none.
        let mut holder = desk.server.connect("ops").await.unwrap();
        answer(&mut holder, "INSERT INTO grantree.migration VALUES (2)").await;
        adm.session.refresh().await.unwrap();
        let problem = adm.session.current().catalog().team.clone().unwrap().problem.unwrap();
        assert!(problem.contains("from a newer Grantree"), "{problem}");
    }
}
