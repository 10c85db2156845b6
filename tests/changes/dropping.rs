//! Dropping a role, across databases and without dropping data.

use grantree_app::api::{Edit, Outcome, RoleRef};
use grantree_testbed::DEFAULT_MAJOR;
use sqlx::Executor;

use crate::desk::*;
use crate::edits::*;

const ENTANGLED: &str = "
    SET ROLE adm; CREATE ROLE leaver; CREATE ROLE heir; CREATE ROLE maker; GRANT leaver TO ann; CREATE DATABASE other; RESET ROLE;
    GRANT USAGE ON SCHEMA s TO leaver; REVOKE USAGE ON SCHEMA s FROM adm; ALTER SCHEMA s OWNER TO maker; ALTER TABLE s.t OWNER TO maker;
    GRANT SELECT ON s.t TO leaver WITH GRANT OPTION; SET ROLE leaver; GRANT SELECT ON s.t TO bo; RESET ROLE;
    CREATE POLICY alone ON s.t TO leaver USING (id > 0); CREATE POLICY shared ON s.t TO leaver, bo USING (true);
    ALTER DEFAULT PRIVILEGES FOR ROLE leaver GRANT SELECT ON TABLES TO bo;
    ALTER DEFAULT PRIVILEGES FOR ROLE maker IN SCHEMA s GRANT SELECT ON TABLES TO leaver;
    \\connect other
    CREATE SCHEMA x AUTHORIZATION leaver; SET ROLE leaver; CREATE TABLE x.data (id serial); INSERT INTO x.data VALUES (1);
    CREATE FUNCTION x.f() RETURNS int SECURITY DEFINER RETURN 1; RESET ROLE; CREATE TABLE x.vault (); GRANT SELECT ON x.vault TO heir;
";

#[tokio::test]
async fn a_role_is_dropped_from_every_database_and_can_be_brought_back() {
    for (major, user) in BOTH_ENDS.into_iter().flat_map(|major| [(major, "postgres"), (major, "adm")]) {
        let desk = Desk::new(major, user, ENTANGLED).await;
        let dependents = desk.session.role_dependents(RoleRef { role: "leaver".into() }).unwrap();
        assert_eq!(dependents.lines[..3], ["assigned to 1 user", "owns 1 function in other", "owns 1 schema in other"]);
        let unforced = Edit::DropRole { role: "leaver".into(), heir: None, force: false };
        let review = desk.review([unforced]).await;
        assert_eq!(problems(&review)[0], "`leaver` still has 1 member");
        assert!(problems(&review)[1].ends_with("owns 1 table in other, so a new owner is needed"));

        desk.there_and_back([drop_role("leaver", Some("heir"))], async |review| {
            assert_eq!(review.transactions.iter().map(|one| &*one.database).collect::<Vec<_>>(), ["postgres", "other"]);
            assert!(!review.script.contains("DROP OWNED") && review.script.ends_with("DROP ROLE leaver;\nCOMMIT;\n"));
            let warnings = warnings(review).join("\n");
            assert!(
                warnings.starts_with("function `x.f()` runs with its owner's rights, and those of `heir` go beyond"),
                "{warnings}"
            );
            assert!(
                warnings.contains("this is not atomic")
                    && warnings.contains("policy `alone` on `s.t` is for `leaver` alone")
            );
            assert_eq!(warnings.contains("`adm` joins `leaver`"), user == "adm");
            assert!(desk.lets("bo", "TABLE s.t").await, "what it passed on stays");
            assert!(!desk.is("pg_has_role('adm', 'heir', 'USAGE') OR pg_has_role('adm', 'maker', 'USAGE')").await);
            desk.server.run("other", "SET ROLE heir; DO $$ BEGIN ASSERT (TABLE x.data) = 1; END $$").await.unwrap();
        })
        .await;
    }
}

#[tokio::test]
async fn memberships_that_it_granted_outlive_it() {
    let script = "CREATE ROLE lead; GRANT team TO lead WITH ADMIN OPTION; SET ROLE lead; GRANT team TO ann;";
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", script).await;
        desk.there_and_back([drop_role("lead", None)], async |_| {
            assert!(desk.is("pg_has_role('ann', 'team', 'USAGE')").await)
        })
        .await;
    }
}

#[tokio::test]
async fn nothing_is_touched_where_the_drop_could_not_finish() {
    let script = "CREATE DATABASE other; CREATE DATABASE shut; GRANT SELECT ON s.t TO team;
                  CREATE FOREIGN DATA WRAPPER w; CREATE SERVER far FOREIGN DATA WRAPPER w; CREATE USER MAPPING FOR team SERVER far;
                  CREATE COLLATION s.c FROM \"C\"; ALTER COLLATION s.c OWNER TO adm;
                  \n\\connect other\nGRANT USAGE ON SCHEMA public TO bo;\n\\connect shut\nCREATE SCHEMA x AUTHORIZATION ann;
                  \n\\connect postgres\nALTER DATABASE shut ALLOW_CONNECTIONS false;";
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", script).await;
    for (role, problem) in [
        ("ann", "`ann` has dependent objects (1 schema) in `shut`, which was not read: it accepts no connections"),
        ("team", "`team` is named in 1 user mapping in `postgres`, which Grantree does not change"),
        ("postgres", "`postgres` is signed in, and cannot drop itself"),
    ] {
        assert_eq!(problems(&desk.review([drop_role(role, Some("own"))]).await), [problem]);
    }
    let review = desk.review([drop_role("adm", Some("own"))]).await;
    assert_eq!(review.undo_limits[1], "`adm` would not get back its 1 collation in `postgres`");
    desk.apply(&review).await;

    let mut session = desk.server.connect_as("bo", "other").await.unwrap();
    session.execute("CREATE TEMP TABLE scratch ()").await.unwrap();
    let before = desk.state().await;
    let applied = desk.attempt(&desk.review([drop_role("bo", None)]).await).await.unwrap();
    assert_eq!(applied.outcome, Outcome::Failed);
    assert!(applied.error.unwrap().message.starts_with("`bo` still has dependent objects in `other`"));
    assert_same(&before, &desk.state().await, "after the refusal");
}
