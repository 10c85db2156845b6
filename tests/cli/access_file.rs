//! `export`, `plan`, `apply`, and the rules of an access file.

use grantree_testbed::PASSWORD;

use crate::program::Shop;

const FILE: &str = "access.yaml";
const READ: &str = "TABLE app.v";

async fn exported(script: &str) -> Shop {
    let shop = Shop::with(script).await;
    shop.run("export", &["-o", FILE]).expect(0, &[]);
    shop
}

fn edit(shop: &Shop, old: &str, new: &str) {
    let text = shop.read(FILE);
    assert!(text.contains(old), "{text}");
    shop.write(FILE, text.replacen(old, new, 1));
}

#[tokio::test]
async fn a_plan_on_a_snapshot_is_applied_only_while_it_is_the_same_and_can_be_undone() {
    let shop = exported("").await;
    shop.run("plan", &[FILE]).expect(0, &[]);
    assert_eq!(shop.run("export", &[]).out, shop.read(FILE));
    shop.run("snapshot", &["-o", "then.grantree"]).expect(0, &[]);
    edit(&shop, "\nroles:\n", "\nroles:\n  no: {login: true, in: [reader]}\n");
    let comment = shop.run_on("then.grantree", "plan", &[FILE, "--format", "markdown", "--result", "result.json"]);
    let id = shop.result()["plan"].as_str().unwrap().to_owned();
    comment.expect(1, &["### Access change", "+ no: SELECT on view app.v", "GRANT reader TO", &id]);

    shop.server.run("shop", "GRANT INSERT ON hr.people TO bo").await.unwrap();
    shop.run("apply", &[FILE, "--plan", &id]).expect(2, &["plan"]);
    assert!(shop.server.connect_as("no", "shop").await.is_err());
    shop.server.run("shop", "REVOKE INSERT ON hr.people FROM bo").await.unwrap();
    shop.run("apply", &[FILE, "--plan", &id]).expect(0, &[]);
    assert!(shop.lets("no", READ).await);
    shop.run("plan", &[FILE]).expect(0, &[]);
    let script =
        shop.run_on("then.grantree", "diff", &[&shop.url(), "--format", "sql"]).expect(1, &["CREATE ROLE"]).out;
    shop.run("undo", &["--apply"]).expect(0, &[]);
    shop.run("plan", &[FILE]).expect(1, &["CREATE ROLE"]);
    shop.server.run_script(&script).await.unwrap();
    shop.run("plan", &[FILE]).expect(0, &[]);
}

#[tokio::test]
async fn a_wrong_empty_or_cut_off_file_changes_nothing() {
    let shop = exported("").await;
    for (text, words) in [
        ("", "empty"),
        ("grantree: 1\nroles:\n  reader:\n    grants:\n", "cut off"),
        ("grantree: 1\nmanage: {roles: ['*']}\n", "--allow-mass-removal"),
        ("grantree: 1\nroles:\n  ann: {login: true, in: [teem]}\n", "line 3, column 27"),
        ("grantree: 1\nroles:\n  x: {grants: {shop: [{can: SELECT, kind: table, objects: [hr.peple]}]}}", "hr.people"),
    ] {
        shop.write("bad.yaml", text);
        shop.run("apply", &["bad.yaml"]).expect(2, &[words]);
    }
    shop.run("plan", &["bad.yaml", "--skip-missing"]).expect(1, &["hr.peple", "CREATE ROLE x"]);
    std::fs::File::create(shop.home.path().join("big.yaml")).unwrap().set_len(65 << 20).unwrap();
    shop.run("apply", &["big.yaml"]).expect(2, &["64 MB"]);
    shop.run("plan", &[FILE]).expect(0, &[]);

    shop.write("staging.yaml", shop.read(FILE).replace("shop:", "staging:"));
    shop.run("plan", &["staging.yaml"]).expect(2, &["staging"]);
    shop.run("plan", &["staging.yaml", "--map-database", "staging=shop"]).expect(0, &[]);
}

#[tokio::test]
async fn an_update_keeps_comments_and_rules() {
    let shop = exported("").await;
    edit(&shop, "\n  ann:", "\n  # Ask Ann first\n  ann:");
    shop.run("who", &["SELECT", "view", "app.v", "--keep", FILE]).expect(0, &[]);
    let before = shop.read(FILE);
    shop.server.run("shop", "GRANT DELETE ON hr.people TO ann").await.unwrap();
    shop.run("export", &["-o", FILE]).expect(2, &["--update"]);
    shop.run("export", &["--update", FILE]).expect(0, &["DELETE"]);
    let after = shop.read(FILE);
    assert_eq!(
        after.lines().filter(|line| !line.contains("DELETE")).collect::<Vec<_>>(),
        Vec::from_iter(before.lines())
    );
    shop.run("plan", &[FILE]).expect(0, &[]);
}

const RULES: &str = "grantree: 1
rules:
  - {name: Pay, only: [team, bo], can: SELECT, kind: column, objects: ['app.\"Mixed Case\".pay']}
  - {name: Agents, never: ['agent_*'], can: [INSERT, UPDATE], kind: table, objects: ['*.*'], severity: medium}
  - {name: Works, must: [ann], can: SELECT, kind: view, objects: [app.v]}
  - {name: Four eyes, not_both: [maker, checker]}
";

#[tokio::test]
async fn each_kind_of_rule_stops_a_change_and_is_found_once_broken() {
    let shop = Shop::with(
        r#"CREATE USER agent_1; CREATE ROLE maker; CREATE ROLE checker; CREATE USER cy IN ROLE maker;
        GRANT USAGE ON SCHEMA app, hr TO PUBLIC; CREATE VIEW app.wages AS SELECT pay FROM app."Mixed Case";"#,
    )
    .await;
    shop.write(FILE, RULES);
    let check = |more: &[&str]| {
        shop.run("check", &[&["--rules", FILE, "--rule", "broken-rule", "--rule", "unmatched-rule"], more].concat())
    };
    assert_eq!(check(&["--format", "json"]).expect(0, &[]).rows(&["message"]), [""; 0]);
    for (rule, command, arguments) in [
        ("Pay", "grant", &["cy", "SELECT", "view", "app.wages"][..]),
        ("Agents", "grant", &["public", "INSERT", "table", "hr.people"]),
        ("Works", "revoke", &["reader", "SELECT", "view", "app.v"]),
        ("Four eyes", "assign", &["cy", "checker", "--inherit=false"]),
    ] {
        shop.run(command, &[arguments, &["--rules", FILE, "--apply"]].concat()).expect(2, &[rule]);
        check(&[]).expect(0, &[]);
        shop.run(command, &[arguments, &["--apply"]].concat()).expect(0, &[]);
        check(&[]).expect((rule != "Agents").into(), &[rule]);
        check(&["--fail-on", "medium"]).expect(1, &[]);
        shop.run("undo", &["--apply"]).expect(0, &[]);
    }

    shop.run("alter-role", &["ann", "--no-login", "--rules", FILE]).expect(2, &["Works", "log in"]);
    shop.run("grant", &["cy", "SELECT", "view", "app.wages", "--apply"]).expect(0, &[]);
    assert!(shop.lets("cy", "TABLE app.wages").await);
    let id = check(&["--format", "json"]).expect(1, &["app.wages"]).rows(&["id"]).remove(0);
    for (until, status) in [("2999-01-01", 0), ("2001-01-01", 1)] {
        shop.write(FILE, format!("{RULES}accepted: [{{finding: '{id}', reason: For now, until: {until}}}]"));
        check(&[]).expect(status, &[]);
    }
    shop.write(
        FILE,
        "grantree: 1\nrules: [{name: Typo, never: [agent_l], can: INSERT, kind: table, objects: ['*.*']}]",
    );
    check(&[]).expect(2, &["line 2", "agent_1"]);
}

/// Each `sh` block is run, the small `yaml` block is added to the file, and so is each `grantree` step of the CI job.
#[cfg(unix)]
#[tokio::test]
async fn the_commands_of_the_guide_work() {
    use grantree_testbed::{DEFAULT_MAJOR, DEMO_ADMIN, DEMO_DATABASE, Server, built_program};

    use crate::program::Ran;

    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    server.load_demo().await.unwrap();
    let shop = Shop { server, home: tempfile::tempdir().unwrap() };
    let path = format!(
        "{}:{}",
        built_program("grantree").unwrap().parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let run = |script: &str| {
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-exc", script])
            .current_dir(shop.home.path())
            .env_clear()
            .env("PATH", &path)
            .env("GITHUB_SHA", "0a1b");
        shell.env("HOME", shop.home.path()).env("GRANTREE_HOME", shop.home.path().join("store"));
        let output = shell.env("PRODUCTION", shop.server.url(DEMO_ADMIN, DEMO_DATABASE)).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    for block in include_str!("../../docs/access-as-code.md").split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", script) => run(script),
            (_, job) if job.contains("jobs:") => {
                edit(&shop, "\nroles:\n", "\nroles:\n  li.wen: {login: true}\n");
                job.lines()
                    .filter_map(|line| line.split_once("run: grantree"))
                    .for_each(|(_, rest)| run(&format!("grantree{rest}")));
            }
            (_, lines) => edit(&shop, "\nroles:\n", &format!("\nroles:\n{lines}")),
        }
    }
    assert!(shop.read("comment.md").contains("li.wen"));
    Ran::of(&mut shop.command(&["roles", "production.grantree"])).expect(0, &["maya.lind", "li.wen"]);
    for example in include_str!("../../docs/access-file.md").split("```yaml\n").skip(1) {
        grantree_core::access_file::AccessFile::parse(example.split("```").next().unwrap()).unwrap();
    }
}

#[tokio::test]
async fn an_administrator_plans_an_export_to_nothing() {
    let shop = exported(&format!(
        "CREATE USER adm CREATEROLE PASSWORD '{PASSWORD}'; SET ROLE adm; CREATE ROLE made; GRANT made TO ann"
    ))
    .await;
    shop.run_on(&shop.server.url("adm", "shop"), "plan", &[FILE]).expect(0, &[]);
}

#[tokio::test]
async fn comments_stay_with_what_they_are_about() {
    let shop = Shop::with("CREATE ROLE x; GRANT SELECT ON app.v TO x; GRANT USAGE ON SCHEMA app TO x").await;
    let text = "grantree: 1
roles:
  # Ticket 12
  gone: {login: true}
  x:
    grants:
      shop:
        - {can: SELECT, kind: table, objects: [app.v, hr.people]}  # tables
        - {can: USAGE, kind: schema, objects: [app, hr]}  # schemas
";
    shop.write(FILE, text);
    shop.run("export", &["--update", FILE]).expect(0, &[]);
    let expected =
        text.replace(", hr.people]", "]").replace(", hr]", "]").replace("gone:", "# No longer on the server: gone:");
    assert_eq!(shop.read(FILE), expected);
}
