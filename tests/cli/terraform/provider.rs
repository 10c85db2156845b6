//! Exports applied by the real PostgreSQL provider.

use std::collections::BTreeSet;

use grantree_testbed::{Server, Terraform, estate};

use super::Configuration;
use crate::program::Shop;

/// The two things that the export asks for first, and MAINTAIN, which this release of the provider lacks.
const PREPARATION: &str = r#"
    ALTER ROLE tuned SET statement_timeout = 8000;
    REVOKE GRANT OPTION FOR SELECT ON app.v FROM lender CASCADE;
    REVOKE MAINTAIN ON app."${t}" FROM "${file(""x"")}", "$${a} %%{b} %{if}\$", "PUBLIC";
"#;

const APPLY: &[&str] = &["apply", "-auto-approve", "-parallelism=1"];

async fn access(server: &Server, databases: &[&str]) -> BTreeSet<String> {
    let mut all = BTreeSet::new();
    for database in databases {
        let mut connection = server.connect(database).await.unwrap();
        let lines: Vec<String> =
            sqlx::query_scalar(include_str!("access.sql")).fetch_all(&mut connection).await.unwrap();
        all.extend(lines.iter().map(|line| format!("{database}: {line}")));
    }
    all
}

#[track_caller]
fn assert_same(before: &BTreeSet<String>, after: &BTreeSet<String>, applied: &str) {
    let (lost, gained): (Vec<_>, Vec<_>) = (before.difference(after).collect(), after.difference(before).collect());
    assert!(lost.is_empty() && gained.is_empty(), "lost {lost:#?}, gained {gained:#?}\n{applied}");
}

fn terraform(export: &str, server: &Server) -> Terraform {
    Terraform::with(export).unwrap().managing(server).unwrap()
}

#[tokio::test]
async fn applying_an_export_to_its_own_server_changes_no_access() {
    let shop = Shop::start().await;
    shop.server.run_script(include_str!("traps.sql")).await.unwrap();
    shop.server.run("shop", PREPARATION).await.unwrap();
    let before = access(&shop.server, &["shop"]).await;

    let terraform = terraform(&shop.run("terraform", &[]).out, &shop.server);
    let applied = terraform.run(APPLY).unwrap();
    assert!(applied.contains("postgresql_grant.reader-table-shop-hr-people: Creation complete"), "{applied}");
    assert_same(&before, &access(&shop.server, &["shop"]).await, &applied);
    let plan = terraform.run(&["plan"]).unwrap();
    assert!(plan.contains("No changes."), "{plan}");
}

#[tokio::test]
async fn on_a_random_estate_no_access_changes_and_only_marked_resources_fail() {
    let shop = Shop::start().await;
    for seed in estate::seeds(0..1).unwrap() {
        // The last version without MAINTAIN.
        let server = Server::start(16).await.unwrap();
        estate::build(&server, seed).await.unwrap();
        let rename = r"DO $$ DECLARE old text; BEGIN
            FOR old IN SELECT rolname FROM pg_roles WHERE strpos(rolname, '\') > 0 LOOP
                EXECUTE format('ALTER ROLE %I RENAME TO %I', old, translate(old, '\', '/'));
            END LOOP; END $$";
        server.run("main", rename).await.unwrap();
        let before = access(&server, &estate::DATABASES).await;

        let export = shop.run_on(&server.url("postgres", "main"), "terraform", &[]).out;
        let applied = terraform(&export, &server).run(APPLY).unwrap_or_else(|error| error.to_string());
        assert!(applied.matches("Creation complete").count() > 100, "seed {seed}: {applied}");
        assert_same(&before, &access(&server, &estate::DATABASES).await, &applied);
        for failure in applied.split("Error: ").skip(1) {
            let declaration = failure.lines().find_map(|line| Some(&line[line.find(": resource \"")? + 2..]));
            let written = export.split("\n\n").find(|block| declaration.is_some_and(|start| block.contains(start)));
            assert!(
                written.is_some_and(|block| block.contains("# This has been granted to others")),
                "seed {seed}: {failure}"
            );
        }
    }
}

#[tokio::test]
async fn roles_that_a_backslash_keeps_the_provider_from_reading_are_listed() {
    let shop = Shop::start().await;
    let backslashes = r#"CREATE ROLE "corp\sales" ROLE bo; ALTER ROLE ann SET application_name = 'c:\app';
        ALTER ROLE team IN DATABASE shop SET application_name = 'c:\app'"#;
    shop.server.run("shop", backslashes).await.unwrap();
    let all = Configuration::read(&shop.run("terraform", &[]).out);
    all.lists("Backslashes", r"`bo` in `corp\sales`");
    all.lists("Backslashes", "`application_name` of `ann`");
    assert_eq!(all.text.matches("keeps the provider from reading this role").count(), 2, "{}", all.text);
    let complaints = terraform(&all.text, &shop.server).run(&["plan"]).unwrap_err().to_string();
    assert_eq!(complaints.matches("could not parse bytea array").count(), 2, "{complaints}");
}
