//! The three rights, timed access and activity.

use grantree_app::App;
use grantree_app::api::{AdminScope, Admission, Edit, EndSession, ListActivity, OpenSession, Range, Recipe, RoleRef};
use grantree_app::connections::Connections;
use grantree_testbed::materialize::ROOT;

use crate::desk::Desk;
use crate::edits::create;
use crate::region::{Region, assert_same, refusal};

fn until(member: &str, until: &str) -> Edit {
    let (member, role, until) = (member.into(), "team".into(), until.into());
    Edit::AssignUntil { member, role, until, reason: "on call".into(), limit_standing: false }
}

async fn cook(desk: &Desk<'_>, recipe: Recipe) {
    desk.apply(&desk.review(desk.session.draft_edits(recipe).unwrap().edits).await).await;
}

/// The stand-in lets anyone sign in, so LOGIN is judged by the catalog.
#[tokio::test]
async fn each_right_holds_what_it_says_and_nothing_of_the_other_two() {
    let region = Region::stand_in().await;
    region.run("dev", "CREATE TABLE t (n int); CREATE ROLE cy").await;
    let desk = Desk::open(&region, ROOT).await;
    let switch = async |on: bool| {
        cook(&desk, Recipe::Admin { user: "ann".into(), scope: on.then(AdminScope::default) }).await;
        cook(&desk, Recipe::Viewer { user: "bo".into(), on }).await;
        cook(&desk, Recipe::Connector { user: "cy".into(), databases: on.then(Vec::new) }).await;
        for (position, user) in ["ann", "bo", "cy"].into_iter().enumerate() {
            let mut client = region.connect(user).await;
            let found = [
                refusal(&mut client, "GRANT org TO team").await.is_empty(),
                refusal(&mut client, "SELECT sql FROM mz_internal.mz_recent_activity_log").await.is_empty(),
                region.rows(&format!("SELECT rolcanlogin FROM mz_roles WHERE name = '{user}'")).await == ["t"],
            ];
            assert_eq!(found, [0, 1, 2].map(|right| on && right == position), "{user}");
            assert!(refusal(&mut client, "SELECT * FROM t").await.starts_with("42501"));
            let shown = desk.session.user_detail(RoleRef { role: user.into() }).unwrap().rights;
            assert_eq!([shown.admin.on, shown.viewer.on, shown.connector.on], found, "{user}");
        }
    };
    switch(true).await;
    switch(false).await;
}

#[tokio::test]
async fn a_timed_membership_is_extended_undone_and_expired_once() {
    let region = Region::fresh().await;
    region.run(ROOT, "GRANT team TO org; GRANT org TO ann").await;
    let (desk, before) = (Desk::open(&region, "dev").await, region.state().await);
    let timed = || desk.session.all_timed().into_iter().map(|row| row.member + &row.until[..4]).collect::<Vec<_>>();
    assert!(
        desk.review([until("org", "2100-01-01T00:00:00Z")]).await.problems[0]
            .message
            .contains("permanently, and would lose")
    );
    let installing = Edit::InstallTeamSchema { database: "materialize".into() };
    assert!(desk.review([installing]).await.problems[0].message.contains("team schema"));

    let edits = [until("ann", "2020-01-01T00:00:00Z"), create("cy"), until("cy", "2021-01-01T00:00:00Z")];
    let first = desk.apply(&desk.review(edits).await).await;
    let extension = desk.apply(&desk.review([until("cy", "2100-01-01T00:00:00Z")]).await).await;
    assert_eq!(timed(), ["ann2020", "cy2100"]);
    desk.undo(extension).await;
    assert_eq!(timed(), ["ann2020", "cy2021"]);
    let undoing = desk.undo(first).await;
    assert_same(&before, &region.state().await, "after the undo");
    desk.undo(undoing).await;

    let rival = Desk::open(&region, "dev").await;
    rival.session.load_timers(&desk.connections).await.unwrap();
    let (ours, theirs) = tokio::join!(
        desk.session.expire(&desk.connections, None, None),
        rival.session.expire(&desk.connections, None, None)
    );
    let lapses = [ours.unwrap(), theirs.unwrap()].concat().into_iter();
    let mut lapses: Vec<_> = lapses.map(|lapse| (lapse.member, lapse.problem, lapse.still_has)).collect();
    lapses.sort();
    assert_eq!(lapses, [("ann".into(), None, Some("through `org`".into())), ("cy".into(), None, None)]);
    region.run(ROOT, "DROP ROLE cy").await;
    assert_same(&before, &region.state().await, "after the expiry");
}

#[tokio::test]
async fn an_expiry_that_fails_halfway_reports_each_member() {
    let region = Region::stand_in().await;
    let desk = Desk::open(&region, ROOT).await;
    desk.apply(&desk.review(["ann", "bo", "org"].map(|member| until(member, "2020-01-01T00:00:00Z"))).await).await;
    region.switches().fail_statements(r#""bo""#);
    let lapses = desk.session.expire(&desk.connections, None, None).await.unwrap();
    let mut outcomes: Vec<_> = lapses.iter().map(|lapse| (&*lapse.member, lapse.problem.is_none())).collect();
    outcomes.sort_unstable();
    assert_eq!(outcomes, [("ann", true), ("bo", false), ("org", true)]);
    assert_eq!(region.state().await.iter().filter(|line| line.contains(" in team ")).count(), 1);
}

#[tokio::test]
async fn sessions_are_listed_and_the_activity_log_takes_a_viewer() {
    let region = Region::stand_in().await;
    region.run(ROOT, "GRANT mz_monitor TO bo").await;
    region.run("dev", "CREATE SECRET token AS 'hush'").await;
    let mut client = region.connect("ann").await;
    refusal(&mut client, "CREATE ROLE x").await;
    let of = |user: &str| ListActivity { user: Some(user.into()), search: String::new(), range: Range::FIRST };
    for (user, admission) in [("bo", Admission::ReadOnly), ("dev", Admission::Everything)] {
        let home = tempfile::tempdir().unwrap();
        let app = App::with_connections(Connections::in_home(home.path()), Some(region.url(user)));
        let info = app.open_session(OpenSession { connection_id: None, password: None }, drop).await.unwrap();
        assert_eq!(info.admission, admission);
        let [session] = &app.list_sessions(of("ann")).await.unwrap().rows[..] else { panic!("ann has one session") };
        assert!(session.started.as_ref().unwrap().parse::<jiff::Timestamp>().is_ok(), "{session:?}");
        let past = app.list_past_queries(of("ann")).await.unwrap();
        if user == "dev" {
            assert!(past.unavailable.unwrap().contains("permission denied"));
            let ending = EndSession {
                user: "ann".into(),
                pid: session.pid,
                started: session.started.clone(),
                confirmation: None,
            };
            let refused = app.end_session(ending).await.unwrap_err();
            assert!(refused.message.contains("way to end"), "{refused:?}");
        } else {
            let row = &past.page.rows[0];
            assert_eq!([row.query.as_deref(), row.status.as_deref()], [Some("CREATE ROLE x"), Some("error")]);
            assert!(row.milliseconds.is_some());
            let secret = app.list_past_queries(of("dev")).await.unwrap().page.rows.remove(0).query;
            assert_eq!(secret.as_deref(), Some("CREATE SECRET <hidden>"));
        }
    }
}
