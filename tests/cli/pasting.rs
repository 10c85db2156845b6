//! Other programs' ways of saying how to connect, as SOURCE and as saved connections.

use grantree_testbed::PASSWORD;

use crate::program::{Ran, Shop};

#[tokio::test]
async fn whatever_is_at_hand_serves_as_source() {
    let shop = Shop::start().await;
    let (port, url) = (shop.server.port(), shop.url());
    for (source, ignored) in [
        (
            format!("jdbc:postgresql://127.0.0.1:{port}/shop?user=postgres&password={PASSWORD}&currentSchema=app"),
            "`currentSchema`",
        ),
        (format!("DATABASE_URL=\"{url}?schema=public&connection_limit=5\" # ours"), "`schema` and `connection_limit`"),
        (url.replace("postgres://", "postgresql+asyncpg://"), ""),
        (format!("PGPASSWORD={PASSWORD} /usr/bin/psql -h 127.0.0.1 -p{port} -X -U postgres shop"), "`-X`"),
        (
            format!("Server=127.0.0.1:{port};Database=shop;User Id=postgres;Password={PASSWORD};Pooling=true"),
            "`Pooling`",
        ),
        (
            format!(
                "DB_HOST=127.0.0.1\nDB_PORT={port}\nDB_NAME=shop\nDB_USER=postgres\nDB_PASSWORD={PASSWORD}\nSECRET=x"
            ),
            "",
        ),
    ] {
        let ran = shop.run_on(&source, "can", &["ann", "SELECT", "table", "app.v"]).expect(0, &[ignored]);
        assert_eq!(ran.err.contains("ignored"), !ignored.is_empty(), "{source}");
    }
    shop.run_on(&format!("jdbc:{url}?ssl=true"), "roles", &[]).expect(2, &[]);
    shop.run_on(&format!("Host=db;Pwd={PASSWORD};Nonsense=1"), "roles", &["--nonsense", &format!("Pwd={PASSWORD}")])
        .expect(2, &[]);
}

#[tokio::test]
async fn pgadmins_servers_are_imported_once_and_a_clouds_token_command_is_ready() {
    let shop = Shop::start().await;
    let run = |arguments: &[&str]| {
        Ran::of(shop.command(&[&["connection"], arguments].concat()).env("PGPASSFILE", shop.home.path().join("pgpass")))
    };
    let server = |name: &str, more: serde_json::Value| {
        let mut server = serde_json::json!({ "Name": name, "Group": "Servers", "Host": "127.0.0.1", "Port": shop.server.port(),
            "MaintenanceDB": "shop", "Username": "postgres", "UseSSHTunnel": 0, "TunnelPort": "22" });
        server.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        server
    };
    let servers = serde_json::json!({ "Servers": {
        "1": server("Shop", serde_json::json!({ "Password": PASSWORD, "ConnectionParameters": { "sslmode": "prefer", "connect_timeout": 10,
            "sslcert": "<STORAGE_DIR>/.postgresql/postgresql.crt" } })),
        "2": server("Far", serde_json::json!({ "UseSSHTunnel": 1, "TunnelHost": "b.test", "TunnelUsername": "ann", "SSLMode": "verify-full" })),
        "3": server("Corporate", serde_json::json!({ "KerberosAuthentication": true })),
    } });
    shop.write("servers.json", format!("\u{feff}{servers:#}").replace('\n', "\r\n"));
    let first =
        run(&["import", "servers.json"]).expect(2, &["`Corporate` was not saved", "Kerberos", "without its password"]);
    assert_eq!(first.out, "Shop\nFar\n");
    assert_eq!(run(&["import", "servers.json"]).expect(2, &["`Far` is saved already"]).out, "");
    run(&["edit", "Shop", "--password-command", &format!("echo {PASSWORD}")]).expect(0, &[]);
    run(&["test", "Shop"]).expect(0, &["as postgres in shop"]);
    shop.write("servers.json", "{ \"Servers\": {");
    run(&["import", "servers.json"]).expect(2, &["is not JSON, at line 1"]);

    run(&["add", "rds", "postgres://ann@orders.abc.eu-west-1.rds.amazonaws.com/shop", "--token", "aws"]).expect(0, &[]);
    let saved = grantree_app::Home::at(shop.home.path().join("store")).list_connections().await.unwrap().connections;
    let [far, rds, _] = &saved[..] else { unreachable!("{saved:?}") };
    assert_eq!(far.form.server.other, "ssh=ann@b.test");
    assert_eq!(rds.form.server.ssl_mode, grantree_app::api::SslMode::Require);
    assert_eq!(
        rds.form.password_command,
        "aws rds generate-db-auth-token --hostname orders.abc.eu-west-1.rds.amazonaws.com --port 5432 --username ann --region eu-west-1"
    );
    run(&["add", "odd", "host=db user='a$(b)'", "--token", "aws"]).expect(2, &["a shell would act on"]);
}
