use std::sync::Arc;

use grantree_app::App;
use grantree_app::api::{ApplyReview, Edit, OpenSession, Outcome, Review, StageEdits, Subject};
use grantree_app::connections::Connections;
use grantree_core::access::Evaluator;
use grantree_core::change::Plan;
use grantree_core::findings::{self, Findings};
use grantree_remote::connect::Connector;
use grantree_testbed::Server;
use sqlx::{AssertSqlSafe, Executor, PgConnection};
use tempfile::TempDir;

pub async fn read(server: &Server, user: &str) -> Arc<Evaluator> {
    let connector = Connector::parse(&server.url(user, "postgres")).unwrap();
    Arc::new(Evaluator::new(grantree_remote::read(&connector, &|_| {}).await.unwrap()).unwrap())
}

pub fn check(evaluator: &Evaluator) -> Findings {
    findings::check(evaluator, "2030-01-01T00:00:00Z".parse().unwrap())
}

/// The findings that `edits` would leave.
pub fn check_after(evaluator: &Arc<Evaluator>, edits: &[Edit]) -> Findings {
    let plan = Plan::new(evaluator, edits).unwrap();
    assert_eq!(plan.problems, [], "{edits:?}");
    check(&plan.predicted)
}

pub fn logins_with_paths(findings: &Findings) -> Vec<&str> {
    findings.all.iter().filter(|one| one.road.is_some()).map(|one| one.role.as_deref().unwrap()).collect()
}

pub async fn run(connection: &mut PgConnection, sql: &str) -> Result<(), sqlx::Error> {
    connection.execute(AssertSqlSafe(sql)).await.map(drop)
}

/// What stands behind the window, open on a server, with a store of its own.
pub struct Opened {
    pub app: App,
    pub home: TempDir,
}

impl Opened {
    pub async fn on(source: &str) -> Self {
        let home = tempfile::tempdir().unwrap();
        let app = App::with_connections(Connections::in_home(home.path()), Some(source.to_owned()));
        app.open_session(OpenSession { connection_id: None, password: None }, drop).await.unwrap();
        Self { app, home }
    }

    pub async fn stage(&self, edits: Vec<Edit>) {
        self.app.ask(|session| session.stage_edits(StageEdits { edits, replacing: None })).await.unwrap();
    }

    pub async fn apply(&self, edits: Vec<Edit>) -> Review {
        self.stage(edits).await;
        let review = self.app.open_review(Subject::Pending).await.unwrap();
        let request = ApplyReview { digest: review.digest.clone(), reason: None, confirmation: None };
        let applied = self.app.apply_review(request).await.unwrap();
        assert_eq!(applied.outcome, Outcome::Applied, "{:?}", applied.error);
        review
    }

    pub fn path(&self, name: &str) -> String {
        self.home.path().join(name).display().to_string()
    }
}
