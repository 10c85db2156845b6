//! A program written for 0.1.0. It passes there too, so change nothing in it.

use std::sync::Arc;

use grantree_app::api::*;
use grantree_app::connections::{Connections, Source};
use grantree_app::{About, AccessFilter, App, Compared, ErrorCode, Session};
use grantree_core::access::Ground;
use grantree_core::catalog::{Grantee, Privilege, Timer};
use grantree_core::plan::{Passage, Plan};
use grantree_core::{impact, sql};
use grantree_testbed::{DEFAULT_MAJOR, Server};

#[tokio::test]
async fn it_asks_a_snapshot_and_plans_on_it() {
    let home = tempfile::tempdir().unwrap();
    let connections = Connections::in_home(home.path());
    let demo = connections.snapshot_named(&Source::Text("demo".into())).await.unwrap();
    let session = Arc::new(connections.open_snapshot(demo).await.unwrap());
    let orders = ObjectName { database: Some("orders".into()), kind: ObjectKind::Table, name: "sales.orders".into() };

    let (search, range) = ("sales.orders".to_owned(), Range::FIRST);
    let request =
        ListPrivileges { role: "priya.nair".into(), search, kind: None, database: None, include_public: false, range };
    let rows = session.list_privileges(request).unwrap().page.rows;
    assert_eq!(rows[0].access.privileges[0].standing, Standing::Inherited);
    let (filter, mut held) = (AccessFilter { role: Some(Some("priya.nair".into())), ..AccessFilter::default() }, false);
    session.each_access(&filter, |row| Ok::<_, AppError>(held |= *row.object == orders)).unwrap();
    assert!(held);
    let checked = session.check(&connections).await.unwrap();
    let roads: Vec<&Road> = checked.entries().iter().filter_map(|entry| entry.finding.road.as_ref()).collect();
    assert!(roads.iter().any(|road| matches!(road.steps[..], [RoadStep { .. }, ..])));

    let before = session.current();
    let edits = vec![Edit::grant(Some("marketing_read".into()), orders.clone(), Privilege::SELECT)];
    let plan = Plan::new(&before, &edits).unwrap();
    let (role, table) = (before.role_named("marketing_read").unwrap(), before.find(&orders).unwrap());
    let grounds: Vec<Ground> = plan.predicted.grounds(&plan.predicted.identity(Grantee::Role(role)), table).collect();
    assert_eq!(grounds.iter().map(|ground| ground.holder).collect::<Vec<_>>(), [Grantee::Role(role)]);
    assert_eq!(impact::Impact::new(&before, &plan.predicted).notable(role).len(), 1);
    let passage: Passage = plan.passage();
    assert_eq!((passage.changes.len(), plan.touches_timers()), (1, false));
    assert!(sql::is_unprintable('\u{202e}'));

    session.stage_edits(StageEdits { edits, replacing: None }).unwrap();
    let review = session.open_review(&connections, Subject::Pending).await.unwrap();
    assert!(review.warnings.iter().any(|Remark { message, .. }| message.contains("USAGE")));
    assert_eq!(Compared::new(before, session.evaluator(), false).changes().len(), 1);
}

#[tokio::test]
async fn it_changes_a_server_and_undoes_that() {
    let (server, home) = (Server::start(DEFAULT_MAJOR).await.unwrap(), tempfile::tempdir().unwrap());
    server.run("postgres", "CREATE ROLE ann LOGIN; CREATE ROLE team").await.unwrap();
    let connections = Connections::in_home(home.path());
    let endpoint = connections.endpoint(&Source::Text(server.url("postgres", "postgres")), None).await.unwrap();
    let session = Arc::new(Session::follow(endpoint, drop).await.unwrap());
    let apply = async |subject| {
        let digest = session.open_review(&connections, subject).await.unwrap().digest;
        let request = ApplyReview { digest, reason: None, confirmation: None };
        assert_eq!(session.apply_review(&connections, request).await.unwrap().outcome, Outcome::Applied);
    };
    let (member, role, until) = ("ann".into(), "team".into(), "2100-01-01T00:00:00Z".into());
    let edit = Edit::AssignUntil { member, role, until, reason: "on call".into(), limit_standing: false };
    apply(Subject::Alone { edits: vec![edit] }).await;
    let reasons = || {
        session
            .current()
            .catalog()
            .running_timers()
            .into_iter()
            .map(|one: &Timer| one.reason.clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(reasons(), ["on call"]);
    apply(session.trail(&connections).await.unwrap().latest_to_undo().unwrap()).await;
    assert_eq!(reasons(), [""; 0]);
}

/// As a shell of one's own would serve the table of commands.
macro_rules! serve {
    (
        shell { $($native:ident($($native_request:ty)?) -> $native_response:ty;)* }
        connections { $($stored:ident($($stored_request:ty)?) -> $stored_response:ty;)* }
        app { $($own:ident($($own_request:ty)?) -> $own_response:ty;)* }
        personal { $($about:ident($($about_request:ty)?) -> $about_response:ty;)* }
        session { $($asked:ident($($asked_request:ty)?) -> $asked_response:ty;)* }
    ) => {
        #[allow(dead_code, reason = "most only have to compile")]
        mod served {
            use std::convert::identity;

            use super::*;

            $(pub async fn $stored(app: &App, $(request: $stored_request)?) -> Result<$stored_response, AppError> {
                app.connections().$stored($(identity::<$stored_request>(request))?).await
            })*
            $(pub async fn $own(app: &App, $(request: $own_request)?) -> Result<$own_response, AppError> {
                app.$own($(identity::<$own_request>(request))?).await
            })*
            $(pub async fn $about(app: &App, $(request: $about_request)?) -> Result<$about_response, AppError> {
                let whom = None$(.or(Some(<$about_request as About>::whom(&request))))?;
                app.ask_about(whom, move |session| session.$about($(identity::<$about_request>(request))?)).await
            })*
            $(pub async fn $asked(app: &App, $(request: $asked_request)?) -> Result<$asked_response, AppError> {
                app.ask(move |session| session.$asked($(identity::<$asked_request>(request))?)).await
            })*
        }
    };
}

grantree_app::commands!(serve);

#[tokio::test]
async fn it_serves_the_windows_commands() {
    let home = tempfile::tempdir().unwrap();
    let app = App::with_connections(Connections::in_home(home.path()), Some("demo".into()));
    assert_eq!(served::session_info(&app).await.unwrap_err().code, ErrorCode::Cancelled);
    app.open_session(OpenSession { connection_id: None, password: None }, drop).await.unwrap();
    let edits = vec![Edit::assign("priya.nair", "marketing_read")];
    served::stage_edits(&app, StageEdits { edits, replacing: None }).await.unwrap();
    assert_eq!(served::pending_edits(&app).await.unwrap().edits.len(), 1);
    assert!(served::open_review(&app, Subject::Pending).await.unwrap().script.contains("GRANT marketing_read"));
}
