//! Which two catalogs a comparison is of, and in which order.

use std::fs::{self, File};
use std::path::Path;

use grantree_app::api::{Changes, ExportReport, ExportTable, ListChanges, PowerKind, Range, Sides, SnapshotRef, Table};
use grantree_app::{App, Home};

use crate::support::{FORMAT_1, edited};

const IN_TEAM: &str = r#"{"member":"ann","role":"team","#;

fn file(path: &Path, text: &str) -> SnapshotRef {
    fs::write(path, text).unwrap();
    SnapshotRef::File { path: path.display().to_string() }
}

async fn changes_from(app: &App, old: &SnapshotRef) -> Changes {
    let sides = Sides { old: Some(old.clone()), new: None };
    app.list_changes(ListChanges { sides, search: String::new(), topic: None, range: Range::FIRST }).await.unwrap()
}

/// Without its tags.
async fn report_since(app: &App, since: &SnapshotRef, folder: &Path) -> String {
    let path = folder.join("r.html").display().to_string();
    app.export_report(ExportReport { since: Some(since.clone()), path: path.clone() }).await.unwrap();
    let html = fs::read_to_string(path).unwrap();
    html.split('<').filter_map(|part| part.split_once('>')).map(|(_, text)| text).collect()
}

#[tokio::test]
async fn a_file_that_was_replaced_is_read_again() {
    let home = tempfile::tempdir().unwrap();
    let (app, path, next) = (App::with_home(Home::at(home.path()), None), home.path().join("b"), home.path().join("c"));
    app.open_snapshot(file(&home.path().join("a"), FORMAT_1)).await.unwrap();
    let other = file(&path, FORMAT_1);
    assert_eq!(changes_from(&app, &other).await.changes, 0);

    // As `cp -p` or rsync would leave it: as long as the last, and with its time.
    file(&next, &edited("Café", "Cafè"));
    File::options()
        .write(true)
        .open(&next)
        .unwrap()
        .set_modified(path.metadata().unwrap().modified().unwrap())
        .unwrap();
    fs::rename(&next, &path).unwrap();
    assert_eq!(changes_from(&app, &other).await.changes, 1);

    fs::remove_file(&path).unwrap();
    let sides = Sides { old: Some(other), new: None };
    let gone = app.list_changes(ListChanges { sides, search: String::new(), topic: None, range: Range::FIRST }).await;
    assert!(gone.unwrap_err().message.starts_with("there is no file"));
}

#[tokio::test]
async fn a_report_gives_changes_in_the_order_of_time() {
    let home = tempfile::tempdir().unwrap();
    let app = App::with_home(Home::at(home.path()), None);
    let before = edited(IN_TEAM, r#"{"member":"größe","role":"team","#).replace("2026-12-21T16", "2026-12-20T16");
    let (earlier, later) = (file(&home.path().join("earlier"), &before), file(&home.path().join("later"), FORMAT_1));
    for (open, since, heading) in
        [(&later, &earlier, "Changes since earlier"), (&earlier, &later, "Later changes, up to later")]
    {
        app.open_snapshot(open.clone()).await.unwrap();
        let text = report_since(&app, since, home.path()).await;
        for line in [heading, "ann joined team", "größe left team"] {
            assert!(text.contains(line), "no `{line}` in {text}");
        }
        assert_eq!(changes_from(&app, since).await.backwards, open == &earlier);
    }
}

#[tokio::test]
async fn a_new_power_is_in_the_comparison_its_file_and_the_report() {
    let home = tempfile::tempdir().unwrap();
    let (app, path) = (App::with_home(Home::at(home.path()), None), home.path().join("out").display().to_string());
    let joined = r#"{"member":"ann","role":"pg_execute_server_program","options":["SET"],"grantor":"postgres"},"#;
    app.open_snapshot(file(&home.path().join("new"), &edited(IN_TEAM, &format!("{joined}{IN_TEAM}")))).await.unwrap();
    let old = file(&home.path().join("old"), FORMAT_1);
    let Changes { gaining, powers, .. } = changes_from(&app, &old).await;
    assert_eq!((gaining.privileges, powers[0].kind, &*powers[0].roles[0]), (0, PowerKind::Escalation, "ann"));
    let step = powers[0].path.as_ref().unwrap().steps[0].text.to_string();
    assert!(step.contains("pg_execute_server_program"), "{step}");

    let sides = Sides { old: Some(old.clone()), new: None };
    let table = Table::ListChanges(ListChanges { sides, search: String::new(), topic: None, range: Range::FIRST });
    app.export_table(ExportTable { table, path: path.clone() }).await.unwrap();
    assert!(fs::read_to_string(&path).unwrap().lines().any(|line| line.starts_with("power,") && line.contains(&step)));
    let report = report_since(&app, &old, home.path()).await;
    let changes = &report[report.find("Changes since").unwrap()..];
    assert!(changes.contains(&powers[0].message.to_string()) && changes.contains(&step), "{changes}");
}
