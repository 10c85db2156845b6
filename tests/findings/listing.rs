//! What the Findings screen asks: groups, pending fixes, acceptances and what was not checked.

use grantree_app::ErrorCode;
use grantree_app::api::{AcceptFindings, FindingFilter, FindingRef, FindingRow, ListFindings, Mark, Range};
use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server};

use crate::support::{Opened, check, read, run};

const ROLES_AND_FUNCTIONS: &str = "
    CREATE ROLE su SUPERUSER; CREATE ROLE ops IN ROLE su; CREATE ROLE ann LOGIN IN ROLE ops;
    CREATE ROLE bo LOGIN IN ROLE ops; CREATE ROLE cy LOGIN IN ROLE pg_read_server_files;";

fn roads(accepted: bool) -> FindingFilter {
    FindingFilter { search: String::new(), rule: Some("escalation".to_owned()), accepted }
}

async fn rows(opened: &Opened, accepted: bool, expanded: &[&str]) -> Vec<FindingRow> {
    let expanded = expanded.iter().map(|&id| id.to_owned()).collect();
    opened
        .app
        .list_findings(ListFindings { filter: roads(accepted), expanded, range: Range::FIRST })
        .await
        .unwrap()
        .rows
}

fn shown(rows: &[FindingRow]) -> Vec<String> {
    rows.iter().map(|row| format!("{} {}", row.count, row.text)).collect()
}

#[tokio::test]
async fn findings_are_grouped_fixed_and_accepted() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    server.run("postgres", ROLES_AND_FUNCTIONS).await.unwrap();
    let opened = Opened::on(&server.url("postgres", "postgres")).await;
    let (app, high) = (&opened.app, async || opened.app.findings_summary().await.unwrap().high);

    let group = rows(&opened, false, &[]).await.remove(0).id;
    let listed = rows(&opened, false, &[&group]).await;
    let expected = [
        "2 Logins that can become a superuser through su",
        "1 ann can become a superuser through su",
        "1 bo can become a superuser through su",
        "1 cy can read the server's files through pg_read_server_files",
    ];
    assert_eq!(shown(&listed), expected);

    let cut = app.findings_summary().await.unwrap().best_cut.unwrap();
    assert_eq!(
        [cut.change.to_string(), cut.effect],
        ["Take ops out of su", "leaves 2 of the 3 logins with no escalation path"]
    );
    opened.stage(cut.remedy.unwrap().fix.edits).await;
    let marks: Vec<_> = rows(&opened, false, &[]).await.iter().map(|row| row.pending).collect();
    assert_eq!((marks, high().await), (vec![Some(Mark::Removed), None], 1));
    app.ask(|session| session.discard_edits()).await.unwrap();

    let accept = async |id: &str, reason: &str| {
        let findings = FindingRef { id: id.to_owned(), filter: roads(false) };
        app.accept_findings(AcceptFindings { findings, reason: reason.to_owned() }).await.map_err(|error| error.code)
    };
    assert_eq!(accept(&group, " ").await, Err(ErrorCode::InvalidInput));
    assert_eq!(accept("0123", "typo").await, Err(ErrorCode::NotFound));
    assert_eq!(accept(&group, "On call").await, Ok(2));
    assert_eq!((high().await, shown(&rows(&opened, true, &[]).await)), (1, vec![expected[0].to_owned()]));
    let ann = FindingRef { id: listed[1].id.clone(), filter: roads(true) };
    assert_eq!(app.finding_detail(ann.clone()).await.unwrap().accepted.unwrap().reason, "On call");
    assert_eq!((app.reopen_findings(ann).await.unwrap(), high().await), (1, 2));

    // An acceptance covers neither a newcomer to the group nor another path.
    server.run("postgres", "CREATE ROLE di LOGIN IN ROLE ops; GRANT su TO bo").await.unwrap();
    app.open_review(grantree_app::api::Subject::Pending).await.unwrap();
    assert_eq!((high().await, rows(&opened, true, &[]).await.len()), (4, 0));
}

#[tokio::test]
async fn what_a_connection_cannot_see_is_listed_and_never_guessed() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    let script = format!(
        "CREATE ROLE adm LOGIN PASSWORD '{PASSWORD}'; CREATE DATABASE private; REVOKE CONNECT ON DATABASE private FROM PUBLIC;
         SET password_encryption = md5; CREATE ROLE old LOGIN PASSWORD 'x'; CREATE ROLE reader ROLE old;
         CREATE TABLE t (); ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON t USING (true);
         \\connect private
         CREATE TABLE t (); GRANT SELECT ON t TO reader;"
    );
    server.run_script(&script).await.unwrap();
    assert_eq!(check(&*read(&server, "postgres").await).unchecked, []);

    let mut migration = server.connect("postgres").await.unwrap();
    run(&mut migration, "BEGIN; LOCK t").await.unwrap();
    let findings = check(&*read(&server, "adm").await);
    let unchecked: Vec<&str> = findings.unchecked.iter().map(|gap| gap.what.as_str()).collect();
    assert_eq!(
        unchecked,
        ["MD5 passwords", "all that is in database `private`", "what the policies of `public.t` say"]
    );
    // `reader` looks empty from here, and is not.
    assert_eq!(findings.all, []);
}
