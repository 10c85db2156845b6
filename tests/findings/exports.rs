//! The files of a review. Names stay text in all of them.

use std::fs;
use std::sync::Arc;

use grantree_app::api::{ExportGraph, ExportReport, ExportSnapshot, ExportTable, GraphRequest, SnapshotRef};
use grantree_testbed::{DEFAULT_MAJOR, Server};
use serde_json::{Value, json};

use crate::support::Opened;

const MARKUP: &str = "<script>alert(1)</script>";

const ROLES_AND_FUNCTIONS: &str = r#"
    CREATE ROLE "<script>alert(1)</script>" SUPERUSER; CREATE ROLE "=1+1" LOGIN IN ROLE "<script>alert(1)</script>";
    CREATE ROLE team; CREATE ROLE U&"ann\202E" LOGIN IN ROLE team; COMMENT ON ROLE "=1+1" IS '@SUM(A1) <img src=x>';
    CREATE SCHEMA s; GRANT USAGE ON SCHEMA s TO team;
    DO $$ BEGIN FOR i IN 1..1200 LOOP EXECUTE format('CREATE ROLE r%s', i); END LOOP; END $$;
    DO $$ BEGIN FOR i IN 1..9 LOOP EXECUTE format('CREATE TABLE s.t%s (id int, pay int)', i); END LOOP; END $$;
    GRANT SELECT, INSERT, DELETE ON ALL TABLES IN SCHEMA s TO team; REVOKE SELECT, INSERT ON s.t9 FROM team;
    GRANT SELECT (id), DELETE ON s.t9 TO U&"ann\202E"; GRANT SELECT (id), UPDATE ON s.t1 TO U&"ann\202E";
    CREATE POLICY "-p" ON s.t1 USING (id > 0); ALTER DEFAULT PRIVILEGES IN SCHEMA s GRANT SELECT ON TABLES TO team;"#;

#[tokio::test]
async fn tables_the_graph_and_the_report_are_whole_and_inert() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    server.run("postgres", ROLES_AND_FUNCTIONS).await.unwrap();
    let opened = Opened::on(&server.url("postgres", "postgres")).await;
    let live = tables(&opened).await;

    let request = ExportGraph {
        graph: GraphRequest { around: Some(MARKUP.into()), ..Default::default() },
        path: opened.path("g.svg"),
    };
    opened.app.ask(|session| session.export_graph(request)).await.unwrap();
    let svg = fs::read_to_string(opened.path("g.svg")).unwrap();
    assert!(roxmltree::Document::parse(&svg).unwrap().descendants().any(|node| node.text() == Some(MARKUP)));

    let path = opened.path("then.grantree");
    opened.app.export_snapshot(ExportSnapshot { path: path.clone(), include_host: false }).await.unwrap();
    server.run("postgres", "GRANT team TO r1").await.unwrap();
    report(&opened, SnapshotRef::File { path: path.clone() }).await;

    // The file gives the findings that the server gave, down to their ids.
    let offline = Arc::new(opened.app.connections().open_snapshot(SnapshotRef::File { path }).await.unwrap());
    let from_file = offline.check(opened.app.connections()).await.unwrap();
    let from_file: Vec<String> =
        from_file.entries().iter().map(|entry| entry.fields().join("|").replace("|'", "|")).collect();
    let live: Vec<String> = live.iter().map(|row| row.replace("|'", "|")).collect();
    assert!(from_file.len() > 1200 && from_file == live);
}

/// Returns the findings.
async fn tables(opened: &Opened) -> Vec<String> {
    let export = async |command: &str, mut request: Value| {
        request["range"] = json!({ "offset": 100, "limit": 1 });
        let table = serde_json::from_value(json!({ "command": command, "request": request })).unwrap();
        let count = opened.app.export_table(ExportTable { table, path: opened.path("t.csv") }).await.unwrap();
        // The reader refuses rows of unequal length.
        let rows: Vec<csv::StringRecord> =
            csv::Reader::from_path(opened.path("t.csv")).unwrap().records().map(Result::unwrap).collect();
        assert_eq!(rows.len(), count);
        assert!(rows.iter().flatten().all(|field| !field.starts_with(['=', '+', '-', '@'])), "{command}");
        rows.iter().map(|row| row.iter().collect::<Vec<_>>().join("|")).collect::<Vec<_>>()
    };
    let (labels, table) =
        (["user", "group", "role"], json!({ "database": "postgres", "kind": "table", "name": "s.t9" }));
    let roles =
        export("list_roles", json!({ "search": "", "labels": labels, "sort": "name", "descending": false })).await;
    assert_eq!((roles.len(), roles[1].as_str()), (1205, "'=1+1|user|0|1|0|0|false||'@SUM(A1) <img src=x>|"));

    let matrix = json!({ "type": "role", "role": "team", "kind": "table", "database": "postgres", "search": "t9", "onlyHeld": false });
    let lists = [
        (
            "list_relatives",
            json!({ "role": MARKUP, "direction": "down", "search": "" }),
            "'=1+1|user||true|true|false|postgres|",
        ),
        (
            "list_privileges",
            json!({ "role": "team", "search": "t9", "includePublic": false }),
            "postgres|table|s.t9|DELETE|direct|",
        ),
        (
            "list_holders",
            json!({ "object": table, "search": "ann", "labels": labels }),
            "ann\u{202e}|user|SELECT|direct|false|false|id|",
        ),
        ("list_defaults", json!({ "role": "team" }), "postgres|postgres|schema|s|table|team|SELECT|false|"),
        ("list_tree", json!({ "search": "", "expanded": [], "system": false }), "postgres|database|postgres|"),
        ("list_matrix", json!({ "scope": matrix }), "postgres|table|s.t9||||direct|"),
        (
            "list_secured_tables",
            json!({ "search": "", "show": "all" }),
            "postgres|s.t1|false|false|'-p|ALL|true|public|id > 0|",
        ),
        (
            "list_findings",
            json!({ "filter": { "search": "", "accepted": false }, "expanded": [] }),
            "escalation|high|'=1+1|||'=1+1 can",
        ),
    ];
    let mut rows = Vec::new();
    for (command, request, first) in lists {
        rows = export(command, request).await;
        assert!(rows[0].starts_with(first), "{command}: {}", rows[0]);
    }
    rows
}

async fn report(opened: &Opened, since: SnapshotRef) {
    opened.app.export_report(ExportReport { since: Some(since), path: opened.path("r.html") }).await.unwrap();
    let html = fs::read_to_string(opened.path("r.html")).unwrap();
    for foreign in ["<script", "<img", "<link", "url(", "http://", "https://", "\u{202e}", grantree_testbed::PASSWORD] {
        assert!(!html.contains(foreign), "{foreign}");
    }
    let cells = html.replace("</td>", "|").replace("</dt>", ": ");
    let text: String = cells.split('<').filter_map(|part| part.split_once('>')).map(|(_, text)| text).collect();
    let expected = [
        "High: 1",
        "Changes since then.grantree",
        "r1 joined team",
        "Gains: r1 (26)",
        "=1+1 may SET ROLE to &lt;script&gt;alert(1)&lt;/script&gt;",
        "ann\\u{202e}Member of: team",
        "postgres › s|SELECT, INSERT|8 tables and views, all but t9|team|",
        "postgres › s|UPDATE|table t1|direct|",
        "postgres › s|DELETE|all 9 tables and views|direct, team|",
        "postgres › s|SELECT|column t9.id|direct|",
        "Holds everything, as a superuser.",
    ];
    for line in expected {
        assert!(text.contains(line), "no `{line}` in {}", &text[text.rfind("Everyone").unwrap()..]);
    }
}

#[tokio::test]
async fn a_cancelled_save_leaves_the_earlier_file_and_does_not_stop_the_next() {
    let home = tempfile::tempdir().unwrap();
    let app = grantree_app::App::with_home(grantree_app::Home::in_home(home.path().join("home")), None);
    app.open_snapshot(SnapshotRef::BuiltIn { name: "demo".into() }).await.unwrap();
    let path = home.path().join("report.html");
    std::fs::write(&path, "earlier").unwrap();
    let save = || app.export_report(ExportReport { path: path.display().to_string(), since: None });

    let (saved, _) = tokio::join!(biased; save(), app.cancel_saving());
    assert_eq!(saved.unwrap_err().code, grantree_app::ErrorCode::Cancelled);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "earlier");
    save().await.unwrap();
    assert!(std::fs::read_to_string(&path).unwrap().contains("priya.nair"));
}
