use std::collections::BTreeSet;
use std::sync::Arc;

use grantree_app::Session;
use grantree_app::api::{Edit, ObjectKind, ObjectName, StageEdits, Subject, TerraformOf};
use grantree_app::connections::{Connections, Source};
use grantree_testbed::{DEFAULT_MAJOR, Server, estate};
use serde_json::{Value, json};
use sqlx::Executor;

use super::{Configuration, strings};
use crate::program::Shop;

/// A role, a type of object, its schema, name and column, and a privilege with `*` for grant option.
type Grant = Vec<String>;

async fn shop_with_traps() -> Shop {
    let shop = Shop::start().await;
    shop.server.run_script(include_str!("traps.sql")).await.unwrap();
    shop
}

fn export(shop: &Shop, arguments: &[&str]) -> Configuration {
    let ran = shop.run("terraform", arguments);
    assert_eq!(ran.status, 0, "{}", ran.err);
    Configuration::read(&ran.out)
}

fn exported_grants(configuration: &Configuration, database: &str) -> BTreeSet<Grant> {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let or = |list: &Value, otherwise: &str| -> Vec<String> {
        let items = strings(list);
        if items.is_empty() { vec![otherwise.to_owned()] } else { items.into_iter().map(str::to_owned).collect() }
    };
    let (mut grants, mut claimed) = (BTreeSet::new(), BTreeSet::new());
    for (kind, prefix) in [("postgresql_grant", ""), ("postgresql_default_privileges", "default ")] {
        for one in configuration.all(kind).into_iter().filter(|one| one["database"] == database) {
            let (name, option) =
                (or(&one["objects"], &text(&one["owner"])).remove(0), one["with_grant_option"] == true);
            let place =
                vec![text(&one["role"]), format!("{prefix}{}", text(&one["object_type"])), text(&one["schema"]), name];
            let column_privilege = one["columns"].is_array().then(|| one["privileges"].to_string());
            assert!(claimed.insert((place.clone(), column_privilege)), "two resources would undo each other: {one}");
            for column in or(&one["columns"], "") {
                for privilege in or(&one["privileges"], "-") {
                    grants.insert([&place[..], &[column.clone(), privilege + if option { "*" } else { "" }]].concat());
                }
            }
        }
    }
    grants.retain(|grant| grant[2] != "pg_catalog" && grant[2] != "information_schema");
    grants
}

/// Asserts that the export grants nothing that the server does not, and returns what it leaves out.
async fn left_out(server: &Server, configuration: &Configuration, database: &str) -> Vec<Grant> {
    let mut connection = server.connect(database).await.unwrap();
    connection.execute("SET search_path = ''").await.unwrap();
    let held: Vec<Grant> = sqlx::query_scalar(include_str!("grants.sql")).fetch_all(&mut connection).await.unwrap();
    let (held, exported) = (BTreeSet::from_iter(held), exported_grants(configuration, database));
    assert_eq!(exported.difference(&held).collect::<Vec<_>>(), Vec::<&Grant>::new(), "exported, but not held");
    assert!(exported.len() > 10, "too few grants to prove anything: {exported:?}");
    held.difference(&exported).cloned().collect()
}

#[tokio::test]
async fn the_export_says_what_the_server_has_and_lists_the_rest() {
    let shop = shop_with_traps().await;
    let all = export(&shop, &[]);
    assert!(all.text.contains("source  = \"cyrilgdn/postgresql\"\n      version = \"1.27.0\"\n"));
    assert!(!all.text.contains("hunter2") && !all.text.contains("SCRAM"));

    let query =
        r"SELECT rolname::text FROM pg_roles WHERE rolname !~ '^pg_' AND rolname NOT IN ('postgres', U&'cafe\0301')";
    let names: Vec<String> =
        sqlx::query_scalar(query).fetch_all(&mut shop.server.connect("shop").await.unwrap()).await.unwrap();
    assert_eq!(all.imports.values().collect::<BTreeSet<_>>(), names.iter().collect());
    assert_eq!(all.all("postgresql_role").len(), names.len());
    assert!(all.imports.iter().all(|(address, id)| all.arguments(address)["name"] == **id));

    let missing = left_out(&shop.server, &all, "shop").await;
    let expected = [
        ["cafe\u{301}", "table", "app", "${t}", "", "SELECT"],
        ["mixed", "table", "app", "${t}", "", "INSERT*"],
        ["mixed", "table", "app", "${t}", "", "SELECT"],
        ["reader", "table", "app", "draft (old)", "", "SELECT"],
    ];
    assert_eq!(missing, expected);
    for (reason, item) in [
        ("Names", "`cafe\u{301}` has SELECT on table `app.\"${t}\"` in `shop`"),
        ("Names", "`reader` has SELECT on table `app.\"draft (old)\"` in `shop`"),
        ("Privileges held partly", "`mixed` has SELECT, INSERT with grant option on table `app.\"${t}\"` in `shop`"),
        ("Privileges that the provider", "`reader` has USAGE on type `app.mood` in `shop`"),
        ("Privileges that the provider", "`chief` has SET on parameter `log_statement`"),
        ("Memberships with", "`releaser` in `own` with ADMIN FALSE, INHERIT FALSE, SET TRUE"),
        ("Timeouts", "`statement_timeout` of `tuned`: set it to 8000"),
        ("Row-level security", "table `hr.people` in `shop`: enabled"),
        ("Row-level security", "table `hr.people` in `shop`: the policy `mine`"),
        ("Grantors", "`chief` has SELECT on view `app.v` in `shop`, from `lender`"),
        ("Ownership", "`own` owns 2 schemas in `shop`: `app` and `hr`"),
        ("Roles that come", "`postgres`"),
        ("Settings that the", "`work_mem` of `tuned`"),
        ("Settings that the", "`statement_timeout` of `tuned` in `shop`"),
        ("Settings that the", "`search_path` of `odd_path`"),
        ("Settings that may", "`app.jwt_secret` of `keyed`"),
        ("Passwords", "`keyed`"),
        ("Comments", "`two\\u000aresource`"),
    ] {
        all.lists(reason, item);
    }

    let memberships = json!([
        { "role": "ann", "grant_role": "team" },
        { "role": "bo", "grant_role": "reader" },
        { "role": "chief", "grant_role": "pg_monitor" },
        { "role": "chief", "grant_role": "team", "with_admin_option": true },
        { "role": "team", "grant_role": "reader" },
    ]);
    assert_eq!(json!(all.all("postgresql_grant_role")), memberships);
    let tuned = json!({
        "name": "tuned", "statement_timeout": 8000, "search_path": ["$user", "My Schema"], "assume_role": "reader",
    });
    assert_eq!(all.arguments("postgresql_role.tuned"), &tuned);
    assert_eq!(all.arguments("postgresql_role.bo"), &json!({ "name": "bo", "login": true, "inherit": false }));
    let limited = json!({
        "name": "${file(\"x\")}", "login": true, "connection_limit": 3, "valid_until": "2031-05-06 18:00:00+00",
    });
    assert!(all.all("postgresql_role").contains(&&limited));
    assert!(all.all("postgresql_grant").iter().any(|grant| grant["objects"] == json!(["pg_read_file(text)"])));

    // A copy without this revoke would be open to all.
    let revoked = json!({
        "role": "public", "database": "shop", "schema": "app", "object_type": "function",
        "objects": ["f(text,integer[])"], "privileges": [],
    });
    assert!(all.all("postgresql_grant").contains(&&revoked));

    // An update of either would give it more, or another search path.
    let frozen = all.resources.iter().filter(|(_, one)| one["frozen"] == true).map(|(address, _)| address);
    assert_eq!(frozen.collect::<Vec<_>>(), ["postgresql_role.odd_path", "postgresql_role.releaser"]);
    assert_eq!(all.text.matches("ignore_changes = [roles]").count(), names.len() - 2);
    let column = all.resources.values().find(|one| one["arguments"]["columns"] == json!(["pay"])).unwrap();
    let table = all.arguments(strings(&column["depends_on"])[0]);
    assert_eq!((&table["role"], &table["objects"]), (&json!("ann"), &json!(["Mixed Case"])));
    assert_eq!(column["references"], json!(["role"]));

    let reader = export(&shop, &["--role", "reader"]);
    assert_eq!(reader.imports.values().collect::<Vec<_>>(), ["reader"]);
    let mut its_grants = exported_grants(&all, "shop");
    its_grants.retain(|grant| grant[0] == "reader");
    assert_eq!(exported_grants(&reader, "shop"), its_grants);
    assert_eq!(reader.all("postgresql_grant_role").len(), 2);
    assert!(reader.resources.iter().all(|(address, one)| all.arguments(address) == &one["arguments"]));
    let unknown = shop.run("terraform", &["--role", "nobody"]);
    assert_eq!(
        (unknown.status, unknown.out.as_str(), unknown.err.as_str()),
        (2, "", "error: there is no role `nobody`\n")
    );
}

#[tokio::test]
async fn on_a_random_estate_the_exported_grants_are_the_servers() {
    let shop = Shop::start().await;
    for seed in estate::seeds(0..1).unwrap() {
        let server = Server::start(DEFAULT_MAJOR).await.unwrap();
        estate::build(&server, seed).await.unwrap();
        let all = Configuration::read(&shop.run_on(&server.url("postgres", "main"), "terraform", &[]).out);
        for database in estate::DATABASES {
            let missing = left_out(&server, &all, database).await;
            for grant in &missing {
                let is_routine = matches!(grant[1].as_str(), "function" | "procedure");
                let is_cut = grant[3].matches('(').count() > usize::from(is_routine);
                let options =
                    missing.iter().filter(|other| other[..4] == grant[..4]).map(|other| other[5].ends_with('*'));
                let is_mixed = options.collect::<BTreeSet<_>>().len() == 2;
                let is_taken_for_public = grant[0] == "PUBLIC" && grant[1].starts_with("default");
                assert!(is_cut || is_mixed || is_taken_for_public, "seed {seed}: {grant:?} was left out of {database}");
                let role = if grant[0] == "public" { "PUBLIC".into() } else { format!("`{}`", grant[0]) };
                let start = format!("# - {} ", role.replace('\n', "\\u000a"));
                let privilege = grant[5].replace('*', " with grant option").replace('-', "nothing");
                let is_listed = all.text.lines().any(|line| line.starts_with(&start) && line.contains(&privilege));
                assert!(is_listed, "seed {seed}: {grant:?} is neither written nor listed");
            }
        }
    }
}

#[tokio::test]
async fn a_change_gives_only_what_differs() {
    let shop = shop_with_traps().await;
    let connections = Connections::in_home(shop.home.path().join("store"));
    let endpoint = connections.endpoint(&Source::Text(shop.url()), None).await.unwrap();
    let session = Arc::new(Session::read(endpoint, drop).await.unwrap());
    let object = |kind, name: &str| ObjectName { database: Some("shop".into()), kind, name: name.into() };
    let create = Edit::CreateRole { name: "cy".into(), description: "New".into(), login: true };
    let edits = vec![
        create,
        Edit::assign("cy", "team"),
        Edit::grant(Some("cy".into()), object(ObjectKind::Schema, "hr"), "USAGE"),
    ];
    let form = Configuration::read(&session.terraform(TerraformOf::Edits { edits }).unwrap().text);
    let addresses = ["postgresql_grant.cy-schema-shop-hr", "postgresql_grant_role.cy-in-team", "postgresql_role.cy"];
    assert_eq!(form.resources.keys().collect::<Vec<_>>(), addresses);
    assert_eq!(form.resources[addresses[1]]["references"], json!(["role"]));
    assert!(form.imports.is_empty());
    form.lists("Comments", "`cy`");
    assert_eq!(form.text.matches("# Not expressed").count(), 1, "{}", form.text);
    let (objects, privileges) = (vec![object(ObjectKind::Function, "pg_sleep(double precision)")], vec!["ALL".into()]);
    let edits = vec![Edit::Revoke { role: None, objects, privileges, option_only: false, cascade: false }];
    let on_the_system = session.terraform(TerraformOf::Edits { edits }).unwrap().text;
    assert!(on_the_system.contains("[\"pg_sleep(double precision)\"]\n  privileges  = []\n"), "{on_the_system}");
    let impossible = session.terraform(TerraformOf::Edits { edits: vec![Edit::assign("nobody", "team")] });
    assert!(impossible.unwrap_err().message.contains("`nobody`"));

    let (objects, privileges) = (vec![object(ObjectKind::Table, "hr.people")], vec!["SELECT".to_owned()]);
    let edits = vec![
        Edit::RenameRole { role: "bo".into(), name: "bob".into() },
        Edit::Revoke { role: Some("reader".into()), objects, privileges, option_only: false, cascade: false },
        Edit::grant(None, object(ObjectKind::Function, "app.f(text,integer[])"), "EXECUTE"),
        Edit::DropPolicy { table: object(ObjectKind::Table, "hr.people"), name: "mine".into() },
    ];
    session.stage_edits(StageEdits { edits, replacing: None }).unwrap();
    session.open_review(&connections, Subject::Pending).await.unwrap();
    let answer = session.terraform(TerraformOf::Review).unwrap();
    let review = Configuration::read(&answer.text);
    assert_eq!((answer.resources, answer.removed), (3, 2), "{}", answer.text);
    assert!(
        review
            .text
            .contains("# - postgresql_grant.reader-table-shop-hr-people\n# - postgresql_grant_role.bo-in-reader\n")
    );
    assert!(review.text.contains("moved {\n  from = postgresql_role.bo\n  to   = postgresql_role.bob\n}\n"));
    assert_eq!(review.imports["postgresql_role.bob"], "bo");
    // Taking out the resource that revoked it would not give it back.
    assert_eq!(review.all("postgresql_grant")[0]["privileges"], json!(["EXECUTE"]));
    review.lists("Row-level security", "no longer: table `hr.people` in `shop`: the policy `mine`");
}

#[tokio::test]
async fn a_timed_membership_is_listed_and_not_made_permanent() {
    let shop = Shop::start().await;
    assert_eq!(shop.run("assign", &["bo", "team", "--for", "8h", "--apply"]).status, 0);
    let all = Configuration::read(&shop.run("terraform", &[]).out);
    assert!(all.resources.contains_key("postgresql_grant_role.bo-in-reader"), "{}", all.text);
    assert!(!all.resources.contains_key("postgresql_grant_role.bo-in-team"), "{}", all.text);
    let listed = all.text.split("\n\n").find(|group| group.starts_with("# Not expressed: Timed memberships"));
    assert!(listed.is_some_and(|group| group.contains("# - `bo` in `team` until ")), "{}", all.text);
}
