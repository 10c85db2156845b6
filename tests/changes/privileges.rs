//! Grants and revokes that succeed and do nothing, or do more than was asked.

use grantree_app::api::{Edit, FutureQuestion, GrantState, Level, ObjectKind, PolicyQuestion};
use grantree_testbed::{DEFAULT_MAJOR, tested_majors};

use crate::desk::*;
use crate::edits::*;

const PASSED_ON: &str =
    "GRANT SELECT ON s.t TO ann WITH GRANT OPTION; SET ROLE ann; GRANT SELECT ON s.t TO bo; RESET ROLE;";

#[tokio::test]
async fn a_revoke_is_made_in_the_grantors_name_with_what_that_lacks_lent() {
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", PASSED_ON).await;
        let as_ann = ["SET LOCAL ROLE ann;", "REVOKE SELECT ON TABLE s.t FROM bo;"];
        let back = "SET LOCAL ROLE postgres;";
        for (set_up, expected) in [
            ("SELECT", as_ann.to_vec()),
            (
                "REVOKE USAGE ON SCHEMA s FROM ann",
                [&["GRANT USAGE ON SCHEMA s TO ann;"], &as_ann[..], &[back, "REVOKE USAGE ON SCHEMA s FROM ann;"]]
                    .concat(),
            ),
            (
                "GRANT USAGE ON SCHEMA s TO ann; ALTER ROLE ann SUPERUSER",
                [&["ALTER ROLE ann NOSUPERUSER;"], &as_ann[..], &[back, "ALTER ROLE ann SUPERUSER;"]].concat(),
            ),
        ] {
            desk.run(set_up).await;
            desk.there_and_back([revoke("bo", "SELECT", "table s.t")], async |review| {
                assert_eq!(statements(review), expected);
                assert!(!desk.lets("bo", "TABLE s.t").await);
            })
            .await;
        }
    }
}

#[tokio::test]
async fn what_was_passed_on_goes_only_when_asked() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", PASSED_ON).await;
    let refused = desk.review([revoke("ann", "SELECT", "table s.t")]).await;
    assert_eq!(problems(&refused), ["`ann` granted SELECT on `s.t` to `bo`, who would lose it too"]);
    desk.there_and_back(fix(&refused), async |review| {
        assert_eq!(statements(review), ["REVOKE SELECT ON TABLE s.t FROM ann CASCADE;"]);
        assert_eq!((review.losing.users, desk.lets("bo", "TABLE s.t").await), (2, false));
    })
    .await;

    // The server would let a column grant outlive the option that it was made under.
    desk.run("SET ROLE ann; REVOKE SELECT ON s.t FROM bo; GRANT SELECT (id) ON s.t TO bo").await;
    let refused = desk.review([revoke("ann", "SELECT", "table s.t")]).await;
    desk.there_and_back(fix(&refused), async |_| assert!(!desk.lets("bo", "SELECT id FROM s.t").await)).await;
    desk.run("REVOKE SELECT ON s.t FROM ann").await;
    desk.there_and_back([revoke("bo", "SELECT", "column s.t.id")], async |review| {
        assert_eq!(
            warnings(review),
            ["`ann` gets a temporary grant option on table `s.t` for the length of the transaction"]
        );
    })
    .await;
}

#[tokio::test]
async fn columns_and_their_table_are_revoked_with_open_eyes() {
    let desk =
        Desk::new(DEFAULT_MAJOR, "postgres", "GRANT SELECT (id) ON s.t TO ann; GRANT SELECT, INSERT ON s.t TO ann;")
            .await;
    let idle = desk.review([revoke("ann", "INSERT", "column s.t.pay")]).await;
    assert_eq!(statements(&idle), [""; 0]);
    assert_eq!(warnings(&idle), ["`ann` will still hold INSERT on `s.t.pay`, by its grant on the whole table"]);
    desk.there_and_back(fix(&idle), async |review| {
        assert_eq!(
            statements(review),
            ["REVOKE INSERT ON TABLE s.t FROM ann;", "GRANT INSERT (id) ON TABLE s.t TO ann;"]
        );
        assert!(desk.lets("ann", "INSERT INTO s.t (id) VALUES (1)").await);
        assert!(!desk.lets("ann", "INSERT INTO s.t (pay) VALUES (1)").await);
    })
    .await;
    desk.there_and_back([revoke("ann", "SELECT", "table s.t")], async |review| {
        assert_eq!(statements(review), ["REVOKE SELECT ON TABLE s.t FROM ann;"]);
        assert_eq!(warnings(review), ["this also removes the SELECT that `ann` was granted on `id` of `s.t`"]);
    })
    .await;
}

#[tokio::test]
async fn a_review_says_what_survives_what_is_unusable_and_what_breaks() {
    let script = "
        CREATE ROLE cy LOGIN; CREATE FUNCTION s.f() RETURNS int RETURN 1; GRANT EXECUTE ON FUNCTION s.f() TO ann;
        CREATE FUNCTION s.ok() RETURNS bool SECURITY DEFINER RETURN true; CREATE TABLE s.u (id serial);
        ALTER TABLE s.t ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON s.t USING (s.ok()); GRANT SELECT ON s.t TO ann;
        CREATE VIEW s.v AS TABLE s.u; ALTER VIEW s.v OWNER TO own; GRANT SELECT ON s.u TO own; GRANT SELECT ON s.v TO bo;";
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", script).await;
    let review = desk.review([revoke("ann", "EXECUTE", "function s.f()")]).await;
    assert_eq!(warnings(&review), ["`ann` will still hold EXECUTE on `s.f()`, through PUBLIC"]);
    let review = desk.review([revoke("public", "EXECUTE", "function s.f()")]).await;
    assert_eq!((review.losing.users, warnings(&review)), (3, vec![]), "all users but ann, who has her own grant");

    let edit = grant("cy", "INSERT", "table s.u");
    let review = desk.review([edit.clone()]).await;
    let lacks = |what| format!("`cy` will not be able to use INSERT on `s.u`: it lacks USAGE on {what}");
    assert_eq!(warnings(&review), [lacks("schema `s`"), lacks("sequence `s.u_id_seq`")]);
    let fixes = review.warnings.into_iter().flat_map(|warning| warning.fix.unwrap().edits);
    desk.there_and_back(fixes.chain([edit]), async |_| {
        assert!(desk.lets("cy", "INSERT INTO s.u DEFAULT VALUES").await)
    })
    .await;

    desk.there_and_back([revoke("public", "EXECUTE", "function s.ok()")], async |review| {
        let warning = "SELECT on table `s.t` will stop working for `ann`: it will lack EXECUTE on function `s.ok()`, which a policy uses";
        assert_eq!((warnings(review), desk.lets("ann", "TABLE s.t").await), (vec![warning], false));
    })
    .await;
    for edit in [revoke("own", "SELECT", "table s.u"), set_owner("view s.v", "team")] {
        desk.there_and_back([edit], async |review| {
            assert!(
                warnings(review)[0].starts_with("view `s.v` will stop working: its owner, `"),
                "{:?}",
                review.warnings
            );
            assert!(!desk.lets("bo", "TABLE s.v").await);
        })
        .await;
    }
}

#[tokio::test]
async fn only_the_difference_is_sent_and_like_objects_share_a_statement() {
    let desk = Desk::new(
        DEFAULT_MAJOR,
        "postgres",
        "CREATE TABLE s.u (); CREATE VIEW s.v AS SELECT; GRANT SELECT ON s.t TO ann, bo;",
    )
    .await;
    let edits = ["ann", "bo"]
        .into_iter()
        .flat_map(|role| ["table s.t", "table s.u", "view s.v"].map(|on| grant(role, "SELECT", on)));
    let review =
        desk.review(edits.chain([revoke("ann", "USAGE", "schema s"), grant("ann", "USAGE", "schema s")])).await;
    assert_eq!(review.script, "BEGIN;\nGRANT SELECT ON TABLE s.u, s.v TO ann, bo;\nCOMMIT;\n");
}

#[tokio::test]
async fn all_is_spelled_out_for_the_version_and_every_kind_takes_grants() {
    let script = r#"
        CREATE TABLE s."it's" (id serial, "Pay" int); CREATE TYPE s."Mo)od" AS ENUM (); CREATE DOMAIN s.d AS int;
        CREATE FUNCTION s.f(s."Mo)od", double precision[]) RETURNS int RETURN 1; CREATE PROCEDURE s.p() LANGUAGE sql AS '';
        CREATE AGGREGATE s.total(int) (SFUNC = int4pl, STYPE = int);
        CREATE FOREIGN DATA WRAPPER w; CREATE SERVER "Far" FOREIGN DATA WRAPPER w;"#;
    for major in tested_majors(..) {
        let desk = Desk::new(major, "postgres", script).await;
        let maintain = if major >= 17 { ", MAINTAIN" } else { "" };
        assert_eq!(
            statements(&desk.review([grant("ann", "ALL", "table s.t")]).await),
            [format!(
                "GRANT SELECT, INSERT, UPDATE, DELETE, TRUNCATE, REFERENCES, TRIGGER{maintain} ON TABLE s.t TO ann;"
            )]
        );
        let mut objects = vec![
            "database postgres",
            "schema s",
            "table s.t",
            r#"column s."it's"."Pay""#,
            r#"sequence s."it's_id_seq""#,
            r#"function s.f(s."Mo)od", double precision[])"#,
            "function pg_read_file(text)",
            "procedure s.p()",
            "aggregate s.total",
            r#"type s."Mo)od""#,
            "domain s.d",
            "language plpgsql",
            "foreign-data-wrapper w",
            r#"foreign-server "Far""#,
            "tablespace pg_default",
        ];
        objects.extend(["parameter log_statement", "parameter app.tenant"].into_iter().filter(|_| major >= 15));
        let edits = objects
            .iter()
            .map(|object| grant("ann", "ALL", object))
            .chain([Edit::CloneRole { source: "ann".into(), name: "twin".into() }]);
        desk.there_and_back(edits, async |_| {
            assert_eq!(desk.text("SELECT count(*) FROM pg_class, aclexplode(relacl) WHERE relname = 't' AND grantee = 'twin'::regrole").await, (7 + u32::from(major >= 17)).to_string());
            assert!(desk.is("has_function_privilege('twin', 'pg_read_file(text)', 'EXECUTE')").await);
        })
        .await;
    }
}

#[tokio::test]
async fn an_undo_takes_apart_the_entries_that_a_new_owner_merged() {
    let script = format!(
        "{PASSED_ON} CREATE FUNCTION s.f() RETURNS int SECURITY DEFINER RETURN 1; ALTER FUNCTION s.f() OWNER TO team;"
    );
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", &script).await;
    desk.there_and_back([set_owner("table s.t", "ann")], async |review| {
        assert_eq!(statements(review), ["ALTER TABLE s.t OWNER TO ann;"])
    })
    .await;
    let review = desk.review([set_owner("function s.f()", "own")]).await;
    assert_eq!(
        warnings(&review),
        ["function `s.f()` runs with its owner's rights, and those of `own` go beyond those of `team`"]
    );
}

#[tokio::test]
async fn default_privileges_name_their_creator_and_cannot_be_taken_away_in_one_schema() {
    let desk =
        Desk::new(DEFAULT_MAJOR, "postgres", "ALTER DEFAULT PRIVILEGES IN SCHEMA s GRANT SELECT ON TABLES TO team;")
            .await;
    let future =
        desk.session.future_grants(FutureQuestion { within: object("schema s"), kind: ObjectKind::Table }).unwrap();
    let creators: Vec<_> =
        future.creators.iter().map(|one| (one.creator.as_str(), one.owns, one.grants.len())).collect();
    assert_eq!(creators, [("own", 1, 0), ("postgres", 0, 1)], "what `own` makes here will give no one anything");

    let edit = set_default("own", "schema s", ObjectKind::Table, "team", "SELECT", GrantState::Granted);
    desk.there_and_back([edit], async |review| {
        assert_eq!(
            statements(review),
            ["ALTER DEFAULT PRIVILEGES FOR ROLE own IN SCHEMA s GRANT SELECT ON TABLES TO team;"]
        );
        assert!(desk.lets("own", "CREATE TABLE s.later (); SET ROLE team; TABLE s.later").await);
    })
    .await;

    let refused = desk
        .review([set_default("own", "schema s", ObjectKind::Function, "public", "EXECUTE", GrantState::None)])
        .await;
    assert_eq!(
        problems(&refused),
        ["this is given for all of database `postgres`, and a narrower rule can only add to that"]
    );
    let new_function = "CREATE FUNCTION s.f() RETURNS int RETURN 1; SET ROLE ann; SELECT s.f()";
    desk.there_and_back(fix(&refused), async |_| assert!(!desk.lets("own", new_function).await)).await;
}

#[tokio::test]
async fn a_preset_covers_the_way_in_what_is_there_and_what_will_be() {
    let script = "CREATE ROLE cy LOGIN; REVOKE ALL ON DATABASE postgres FROM PUBLIC; CREATE TABLE s.u (id serial); GRANT CREATE ON SCHEMA s TO bo;";
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", script).await;
    for (level, writes, truncates) in
        [(Level::Read, false, false), (Level::ReadWrite, true, false), (Level::Full, true, true)]
    {
        let edit = Edit::Preset { role: "cy".into(), level, schemas: vec![object("schema s")], future: true };
        desk.there_and_back([edit], async |review| {
            assert_eq!(warnings(review), [""; 0]);
            assert!(desk.is("has_database_privilege('cy', 'postgres', 'CONNECT')").await);
            for (creator, made) in
                [("cy", ""), ("bo", "CREATE TABLE s.new (id serial);"), ("own", "CREATE TABLE s.new (id serial);")]
            {
                let table = if made.is_empty() { "s.u" } else { "s.new" };
                let lets = async |sql: String| desk.lets(creator, &format!("{made} SET ROLE cy; {sql}")).await;
                let (insert, truncate) = (format!("INSERT INTO {table} DEFAULT VALUES"), format!("TRUNCATE {table}"));
                assert_eq!(
                    [lets(format!("TABLE {table}")).await, lets(insert).await, lets(truncate).await],
                    [true, writes, truncates]
                );
            }
        })
        .await;
    }
}

#[tokio::test]
async fn policies_are_edited_in_place_and_combine_as_the_server_does() {
    let script =
        "INSERT INTO s.t SELECT n, n FROM generate_series(1, 9) n; GRANT SELECT ON s.t TO ann, bo; GRANT team TO ann;
                  CREATE POLICY low ON s.t TO ann, bo USING (id < 3);";
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", script).await;
    let put = |replaces: Option<&str>, policy| Edit::PutPolicy {
        table: object("table s.t"),
        replaces: replaces.map(str::to_owned),
        policy,
    };
    let restrictive =
        grantree_app::api::PolicyDefinition { permissive: false, ..policy("odd", &["public"], "id % 2 = 1") };
    let edits = [
        put(Some("low"), policy("low", &["ann"], "id < 3")),
        put(None, policy("high", &["team"], "id > 6")),
        put(None, restrictive),
        Edit::SetRowSecurity { table: object("table s.t"), enabled: true, forced: false },
    ];
    desk.there_and_back(edits, async |review| {
        assert_eq!(statements(review)[0], "ALTER POLICY low ON s.t TO ann;");
        for role in ["ann", "bo"] {
            let effect =
                desk.session.policy_effect(PolicyQuestion { role: role.into(), table: object("table s.t") }).unwrap();
            let expected = desk
                .text(&format!("SELECT count(*) FROM s.t WHERE {}", effect.commands[0].using.as_ref().unwrap()))
                .await;
            let seen = format!("DO $$ BEGIN ASSERT (SELECT count(*) FROM s.t) = {expected}; END $$");
            assert!(
                effect.bypass.is_none()
                    && desk.lets(role, &seen).await
                    && expected == if role == "ann" { "3" } else { "0" }
            );
        }
        let effect =
            desk.session.policy_effect(PolicyQuestion { role: "own".into(), table: object("table s.t") }).unwrap();
        assert_eq!(effect.bypass.unwrap(), "it has the owner's rights, and row-level security is not forced");
    })
    .await;
    let review = desk.review([put(Some("low"), policy("few", &["ann", "bo"], "id < 3"))]).await;
    assert_eq!(statements(&review), ["ALTER POLICY low ON s.t RENAME TO few;"]);
    let review = desk.review([put(None, policy("p", &["ann"], "true); DROP TABLE s.t; --"))]).await;
    assert_eq!(problems(&review), ["the USING expression cannot be sent: its parentheses do not match"]);
}

#[tokio::test]
async fn a_crowded_object_is_pointed_out_long_before_its_row_is_full() {
    let script = "DO $$ BEGIN FOR i IN 1..1500 LOOP EXECUTE format('CREATE ROLE u%s; GRANT SELECT ON s.t TO u%1$s', i); END LOOP; END $$;";
    let review = Desk::new(DEFAULT_MAJOR, "postgres", script).await.review([grant("ann", "SELECT", "table s.t")]).await;
    assert_eq!(
        warnings(&review),
        [
            "`s.t` will have 1502 direct grants, and the server may refuse more from about 2,400; grant to a group instead"
        ]
    );
}
