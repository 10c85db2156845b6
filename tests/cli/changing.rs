use grantree_app::connections::{ConnectionForm, Connections, PasswordMode, SaveConnection, ServerFields};
use grantree_store::Outcome;
use grantree_testbed::PASSWORD;

use crate::program::Shop;

async fn is_member(shop: &Shop, name: &str) -> bool {
    let sql =
        "SELECT EXISTS (SELECT FROM pg_roles WHERE rolname = $1 AND rolcanlogin AND pg_has_role(oid, 'team', 'USAGE'))";
    sqlx::query_scalar(sql).bind(name).fetch_one(&mut shop.server.connect("shop").await.unwrap()).await.unwrap()
}

#[tokio::test]
async fn create_role_changes_nothing_until_told_to() {
    let shop = Shop::start().await;
    let run = |more: &[&str]| shop.run("create-role", &[&["Cy", "--login", "--in", "team"], more].concat());
    let script = "BEGIN;\nCREATE ROLE \"Cy\" LOGIN;\nGRANT team TO \"Cy\";\nCOMMIT;\n";
    assert_eq!(run(&["--format", "sql"]).out, script);
    let preview = run(&[]);
    assert!(preview.out.starts_with(&format!("{script}\nCy gains 4 privileges.\n")), "{}", preview.out);
    assert!(
        run(&["--format", "csv"])
            .out
            .starts_with("change,role,database,kind,object,privilege\ngained,Cy,shop,schema,app,USAGE\n")
    );
    assert_eq!(preview.status, 0);
    assert!(!is_member(&shop, "Cy").await);

    assert_eq!(run(&["--apply"]).status, 0);
    assert!(is_member(&shop, "Cy").await);
    let again = run(&["--apply"]);
    assert_eq!((again.status, again.err.as_str()), (2, "error: there is already a role named `Cy`\n"));
}

#[tokio::test]
async fn saved_connections_bring_their_safeguards() {
    let shop = Shop::start().await;
    let connections = Connections::in_home(shop.home.path().join("store"));
    for (name, production, read_only) in [("live", true, false), ("look", false, true)] {
        let (host, port) = ("127.0.0.1".to_owned(), shop.server.port().to_string());
        let server =
            ServerFields { host, port, database: "shop".into(), user: "postgres".into(), ..Default::default() };
        let (password_mode, password_command) = (PasswordMode::Command, format!("echo {PASSWORD}"));
        let form = ConnectionForm {
            name: name.into(),
            production,
            read_only,
            server,
            password_mode,
            password_command,
            colour: None,
        };
        connections
            .save_connection(SaveConnection { id: None, form, password: Default::default(), opening: false })
            .await
            .unwrap();
    }
    let run = |source, more: &[&str]| {
        shop.run_on(source, "create-role", &[&["cy", "--login", "--in", "team"], more].concat())
    };

    assert_eq!(run("look", &[]).status, 0);
    let refused = run("look", &["--apply"]);
    assert_eq!((refused.status, refused.err.as_str()), (2, "error: this connection is read-only\n"));
    for more in [&["--apply"][..], &["--apply", "--confirm", "look"]] {
        let refused = run("live", more);
        assert_eq!(refused.status, 2);
        assert!(refused.err.ends_with("Add --confirm with its name, `live`.\n"), "{}", refused.err);
    }
    assert!(!is_member(&shop, "cy").await);

    assert_eq!(run("live", &["--apply", "--confirm", "live", "--reason", "joins on Monday"]).status, 0);
    assert!(is_member(&shop, "cy").await);
    let query = sqlx::query_scalar("SELECT system_identifier::text FROM pg_control_system()");
    let identifier: String = query.fetch_one(&mut shop.server.connect("shop").await.unwrap()).await.unwrap();
    let trail = connections.store().await.unwrap().audit_trail(Some(&identifier), "").await.unwrap();
    let recorded: Vec<_> = trail.iter().map(|entry| (entry.outcome, entry.intent.reason.as_deref())).collect();
    assert_eq!(recorded, [(Some(Outcome::Applied), Some("joins on Monday"))]);
}
