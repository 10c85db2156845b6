//! A role's name, attributes, password and settings.

use grantree_app::api::{Attribute, Edit, StagePassword, Subject};
use grantree_remote::connect::Connector;
use grantree_testbed::{DEFAULT_MAJOR, Server};

use crate::desk::*;
use crate::edits::*;

#[tokio::test]
async fn bad_names_are_caught_and_odd_ones_stay_text() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", r#"CREATE TABLE s."it's" ();"#).await;
    for (name, problem) in [
        ("", "a role needs a name"),
        ("team", "there is already a role named `team`"),
        ("public", "the name `public` is reserved by the server"),
        ("none", "the name `none` is reserved by the server"),
        ("pg_mine", "names that start with `pg_` are reserved by the server"),
        (&"é".repeat(32), "the name takes 64 bytes, and the server would cut it to 63"),
        ("a\0b", "the server cannot store a NUL character"),
    ] {
        assert_eq!(problems(&desk.review([create(name)]).await), [problem]);
        assert_eq!(problems(&desk.review([rename("ann", name)]).await), [problem]);
    }
    assert_eq!(
        problems(&desk.review([rename("pg_monitor", "mine")]).await),
        ["`pg_monitor` is a system role, which Grantree does not change"]
    );

    let long = "x".repeat(63);
    let names = [
        "ops-ro",
        "Ann",
        "a b\"c",
        "kim@corp.example",
        "PUBLIC",
        "current_user",
        "PG_x",
        "select",
        "We\"ird; --\n'\\",
        &long,
    ];
    let edits = names.iter().flat_map(|&name| {
        let made = Edit::CreateRole { name: name.into(), description: "O'Neil \\ <b>\n\u{202e}.".into(), login: false };
        [made, grant(name, "SELECT", r#"table s."it's""#), Edit::assign(name, "team")]
    });
    desk.there_and_back(edits, async |_| {
        let holders = r#"SELECT count(*) FROM pg_roles WHERE has_table_privilege(oid, 's."it''s"', 'SELECT') AND oid > 16383
                         AND shobj_description(oid, 'pg_authid') = E'O''Neil \\ <b>\n\u202e.'"#;
        assert_eq!(desk.text(holders).await, names.len().to_string());
        assert!(!desk.lets("ann", r#"TABLE s."it's""#).await);
    })
    .await;
}

#[tokio::test]
async fn only_what_was_touched_is_sent() {
    let script = "ALTER ROLE ann VALID UNTIL '2031-05-06 07:08:09+02'; ALTER ROLE bo VALID UNTIL 'infinity';
                  COMMENT ON ROLE team IS 'Old [group]'; ALTER ROLE ann SET search_path = \"$user\", \"A,b\";";
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", script).await;
    let expiry = |role: &str, until: &str| Edit::SetPasswordExpiry { role: role.into(), until: until.into() };
    let setting = |name: &str, value: Option<&str>| Edit::SetSetting {
        role: "ann".into(),
        database: None,
        name: name.into(),
        value: value.map(str::to_owned),
    };
    let unchanged = [
        expiry("ann", "2031-05-06T01:08:09-04:00"),
        expiry("bo", "infinity"),
        expiry("adm", "infinity"),
        attribute("ann", Attribute::Login, true),
    ];
    assert_eq!(statements(&desk.review(unchanged).await), [""; 0]);

    let edits = [
        expiry("ann", "infinity"),
        expiry("bo", "2040-01-02T03:04:05.5+01:00"),
        Edit::SetConnectionLimit { role: "ann".into(), limit: Some(5) },
        setting("search_path", None),
        setting("TIMEZONE", Some("Europe/Oslo")),
        Edit::DescribeRole { role: "team".into(), description: "New".into() },
        rename("team", "crew"),
    ];
    desk.there_and_back(edits, async |review| {
        let expected = [
            "ALTER ROLE team RENAME TO crew;",
            "ALTER ROLE ann RESET search_path;",
            "ALTER ROLE ann SET \"TimeZone\" = 'Europe/Oslo';",
            "ALTER ROLE ann CONNECTION LIMIT 5 VALID UNTIL 'infinity';",
            "ALTER ROLE bo VALID UNTIL '2040-01-02T02:04:05.5Z';",
            "COMMENT ON ROLE crew IS 'New [group]';",
        ];
        assert_eq!(statements(review), expected);
    })
    .await;
    let review = desk.review([expiry("adm", "2040-01-02T03:04:05Z")]).await;
    assert_eq!(review.undo_limits, ["the password expiry of `adm` would be `infinity`, not unset"]);
    assert_eq!(problems(&desk.review([expiry("adm", "2040-01-02")]).await).len(), 1);
}

#[tokio::test]
async fn a_password_leaves_as_a_verifier_and_no_secret_is_kept() {
    const TYPED: &str = "tr0ub4dor 'é\\";
    let server = Server::builder(DEFAULT_MAJOR).conf("log_statement = all").start().await.unwrap();
    prepare(&server, "").await;
    let desk = Desk::on(server, "postgres", "postgres").await;
    let secret = Edit::SetSetting {
        role: "ann".into(),
        database: None,
        name: "app.jwt_secret".into(),
        value: Some("hunter2".into()),
    };
    desk.session.stage_verbatim(vec![secret]);
    let pending =
        desk.session.stage_password(StagePassword { role: "ann".into(), password: Some(TYPED.into()) }).unwrap();
    let review = desk.open_review(Subject::Pending).await;
    assert_eq!(
        statements(&review),
        ["ALTER ROLE ann SET app.jwt_secret = <hidden>;", "ALTER ROLE ann PASSWORD <SCRAM verifier>;"]
    );
    assert_eq!(review.undo_limits[0], "the password of `ann` would not be restored");
    desk.apply(&review).await;

    let typed = TYPED.replace('\\', "\\\\").replace('\'', "\\'");
    let connector = Connector::parse(&format!(
        "host=127.0.0.1 port={} user=ann dbname=postgres password='{typed}'",
        desk.server.port()
    ));
    connector.unwrap().connect("postgres").await.unwrap();
    assert!(desk.server.log().contains("SCRAM-SHA-256$") && !desk.server.log().contains("tr0ub4dor"));
    let store = std::fs::read(desk.connections.store().await.unwrap().path()).unwrap();
    let kept = format!("{pending:?} {review:?} {:?} {}", desk.trail().await, String::from_utf8_lossy(&store));
    assert!(["tr0ub4dor", "SCRAM-SHA-256$", "hunter2"].iter().all(|secret| !kept.contains(secret)));
}

#[tokio::test]
async fn renaming_warns_of_an_md5_password() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", "SET password_encryption = md5; ALTER ROLE ann PASSWORD;").await;
    let review = desk.review([rename("ann", "anna"), rename("bo", "bob")]).await;
    assert_eq!(warnings(&review), ["renaming `ann` clears its password, which is stored as MD5"]);
    assert_eq!(review.undo_limits, ["the password of `ann` would not be restored"]);
    desk.apply(&review).await;
    assert_eq!(
        desk.text("SELECT array_agg(rolname) FROM pg_authid WHERE rolcanlogin AND rolpassword IS NULL").await,
        "{anna}"
    );
}
