//! A saved connection's history, through the window's commands.

use grantree_app::App;
use grantree_app::api::{
    ConnectionRef, ExportSnapshot, ListAffected, ListChanges, ListDifferences, OpenSession, Range, SaveConnection,
    SetRetention, Sides, SnapshotRef,
};
use grantree_app::connections::{ConnectionForm, Connections, PasswordMode, ServerFields};
use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server};
use sqlx::{Connection, Executor, SqliteConnection};

#[tokio::test]
async fn a_change_made_elsewhere_comes_to_light_and_old_entries_go() {
    let (server, home) = (Server::start(DEFAULT_MAJOR).await.unwrap(), tempfile::tempdir().unwrap());
    let setup = "CREATE ROLE ann LOGIN; CREATE ROLE reader; CREATE TABLE t (); GRANT SELECT ON t TO reader";
    server.run("postgres", setup).await.unwrap();
    let app = App::with_connections(Connections::in_home(home.path()), None);
    let (host, port, user) = ("127.0.0.1".into(), server.port().to_string(), "postgres".into());
    let form = ConnectionForm {
        name: "shop".into(),
        server: ServerFields { host, port, user, database: "postgres".into(), ..ServerFields::default() },
        password_mode: PasswordMode::Ask,
        password_command: String::new(),
        cloud: false,
        colour: None,
        production: false,
        read_only: false,
    };
    let request = SaveConnection { id: None, form, password: Default::default(), opening: false };
    let id = app.connections().save_connection(request).await.unwrap().id;
    let summaries_after = async |sql: &str| {
        server.run("postgres", sql).await.unwrap();
        let request = OpenSession { connection_id: Some(id.clone()), password: Some(PASSWORD.into()) };
        app.open_session(request, drop).await.unwrap();
        let history = app.list_history().await.unwrap();
        assert_eq!(history.problem, None);
        history.entries.into_iter().map(|entry| entry.summary).collect::<Vec<_>>()
    };
    assert_eq!(summaries_after("").await, ["first snapshot"]);
    assert_eq!(summaries_after("ALTER TABLE t ADD x int").await, ["first snapshot"]);
    assert_eq!(summaries_after("GRANT reader TO ann").await, ["`ann` joined `reader`", "first snapshot"]);

    let first = SnapshotRef::History { id: app.list_history().await.unwrap().entries[1].id };
    let (sides, range) = (Sides { old: Some(first.clone()), new: None }, Range::FIRST);
    let list = |search: &str| ListChanges { sides: sides.clone(), search: search.into(), topic: None, range };
    assert_eq!(app.list_changes(list("nobody")).await.unwrap().page.total, 0);
    let change = Some(app.list_changes(list("joined ann")).await.unwrap().page.rows.remove(0).key);
    let request = ListAffected { sides: sides.clone(), change: change.clone(), search: String::new(), range };
    let affected = app.list_affected(request).await.unwrap().page.rows;
    assert_eq!(affected.iter().map(|row| (&*row.role, row.gained)).collect::<Vec<_>>(), [("ann", 1)]);
    let rows = app
        .list_differences(ListDifferences { sides: sides.clone(), change, role: "ann".into(), range })
        .await
        .unwrap()
        .rows;
    assert_eq!((&*rows[0].object.name, &rows[0].privileges[..]), ("public.t", &["SELECT".to_owned()][..]));

    // A file that is written again is read again.
    let path = home.path().join("now.grantree").display().to_string();
    let export = || app.export_snapshot(ExportSnapshot { path: path.clone(), include_host: false });
    let sides = Sides { old: Some(first), new: Some(SnapshotRef::File { path: path.clone() }) };
    export().await.unwrap();
    assert_eq!(app.list_changes(ListChanges { sides: sides.clone(), ..list("") }).await.unwrap().changes, 1);
    assert_eq!(summaries_after("ALTER ROLE ann CREATEDB").await.len(), 3);
    export().await.unwrap();
    assert_eq!(app.list_changes(ListChanges { sides, ..list("") }).await.unwrap().changes, 2);
    assert_eq!(app.recent_snapshots().await.unwrap().iter().map(|one| &one.path).collect::<Vec<_>>(), [&path]);

    // A snapshot that fails to open leaves the session as it was.
    assert!(app.open_snapshot(SnapshotRef::File { path: format!("{path}.gone") }).await.is_err());
    let url = format!("sqlite:{}", home.path().join("grantree.db").display());
    let mut store = SqliteConnection::connect(&url).await.unwrap();
    store.execute("UPDATE history SET taken_at = '2020-01-01T00:00:00Z' WHERE id < 3").await.unwrap();
    let kept = async |days| {
        app.set_retention(SetRetention { days }).await.unwrap();
        app.list_history().await.unwrap().entries.iter().map(|entry| entry.id).collect::<Vec<_>>()
    };
    assert_eq!(kept(u32::MAX).await, [3, 2, 1]);
    assert_eq!(kept(30).await, [3, 2], "the second is how the server stood 30 days ago");
    assert_eq!(kept(0).await, [0; 0]);
    assert_eq!(kept(30).await, [4]);

    app.close_session().await.unwrap();
    app.connections().delete_connection(ConnectionRef { id }).await.unwrap();
    assert_eq!(sqlx::query_scalar::<_, i64>("SELECT count(*) FROM history").fetch_one(&mut store).await.unwrap(), 0);
}
