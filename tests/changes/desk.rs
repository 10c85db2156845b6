//! An administrator's desk: a server, a session on it and a local store.

use std::collections::BTreeSet;
use std::sync::Arc;

use grantree_app::api::{Applied, ApplyReview, AuditDetail, AuditFilter, Edit, Outcome, Review, SessionEvent, Subject};
use grantree_app::connections::{Connections, Endpoint};
use grantree_app::{AppError, Session};
use grantree_remote::connect::Connector;
use grantree_testbed::relay::Relay;
use grantree_testbed::{PASSWORD, Server};
use sqlx::{AssertSqlSafe, Executor};
use tempfile::TempDir;

/// What most cases start from. A bare `PASSWORD` stands for the test password.
const COMMON: &str = "
    CREATE ROLE own; CREATE ROLE team; CREATE ROLE ann LOGIN PASSWORD; CREATE ROLE bo LOGIN PASSWORD;
    CREATE ROLE adm LOGIN CREATEROLE CREATEDB PASSWORD;
    CREATE SCHEMA s AUTHORIZATION own; GRANT USAGE ON SCHEMA s TO ann, bo, team, adm;
    CREATE TABLE s.t (id int, pay int); ALTER TABLE s.t OWNER TO own;
";

/// The oldest and the newest: one on each side of every difference in how memberships and grants work.
pub const BOTH_ENDS: [u32; 2] = [14, 18];

pub struct Desk {
    pub server: Arc<Server>,
    pub session: Arc<Session>,
    pub connections: Connections,
    pub home: Arc<TempDir>,
}

pub fn endpoint(url: &str) -> Endpoint {
    let connector = Connector::parse(url).unwrap();
    Endpoint { connector, connection_id: None, name: "test".into(), colour: None, production: false, read_only: false }
}

pub async fn prepare(server: &Server, script: &str) {
    let script = format!("{COMMON}{script}").replace("PASSWORD;", &format!("PASSWORD '{PASSWORD}';"));
    server.run_script(&script).await.unwrap();
}

impl Desk {
    /// A new server, with `script` run after the common part.
    pub async fn new(major: u32, user: &str, script: &str) -> Self {
        let server = Server::start(major).await.unwrap();
        prepare(&server, script).await;
        Self::on(server, user, "postgres").await
    }

    pub async fn on(server: Server, user: &str, database: &str) -> Self {
        let endpoint = endpoint(&server.url(user, database));
        Self::open(Arc::new(server), Arc::new(tempfile::tempdir().unwrap()), endpoint, |_| {}).await
    }

    /// Another session on the same server and the same store.
    pub async fn reopen(&self, endpoint: Endpoint, listener: impl Fn(SessionEvent) + Send + Sync + 'static) -> Self {
        Self::open(Arc::clone(&self.server), Arc::clone(&self.home), endpoint, listener).await
    }

    pub async fn as_user(&self, user: &str) -> Self {
        self.reopen(endpoint(&self.server.url(user, "postgres")), |_| {}).await
    }

    /// The superuser's, by way of a relay that can break the connection.
    pub async fn relayed(&self) -> (Self, Relay) {
        let relay = Relay::to(&self.server).await.unwrap();
        (self.reopen(endpoint(&relay.instead_of(&self.server.url("postgres", "postgres"))), drop).await, relay)
    }

    async fn open(
        server: Arc<Server>,
        home: Arc<TempDir>,
        endpoint: Endpoint,
        listener: impl Fn(SessionEvent) + Send + Sync + 'static,
    ) -> Self {
        let session = Arc::new(Session::follow(endpoint, listener).await.unwrap());
        Self { server, session, connections: Connections::in_home(home.path()), home }
    }

    pub async fn review(&self, edits: impl IntoIterator<Item = Edit>) -> Review {
        self.session.stage_verbatim(edits.into_iter().collect());
        self.open_review(Subject::Pending).await
    }

    pub async fn open_review(&self, subject: Subject) -> Review {
        self.session.open_review(&self.connections, subject).await.unwrap()
    }

    pub async fn attempt(&self, review: &Review) -> Result<Applied, AppError> {
        let request = ApplyReview { digest: review.digest.clone(), reason: Some("a test".into()), confirmation: None };
        self.session.apply_review(&self.connections, request).await
    }

    /// Returns the entry in the audit trail.
    pub async fn apply(&self, review: &Review) -> i64 {
        let applied = self.attempt(review).await;
        let context = format!("on {}:\n{}", self.server.major(), review.script);
        let applied = applied.unwrap_or_else(|error| panic!("{error:#?} {context}"));
        assert_eq!(applied.outcome, Outcome::Applied, "{:#?} {context}", applied.error);
        applied.entry
    }

    pub async fn change(&self, edits: impl IntoIterator<Item = Edit>) -> i64 {
        self.apply(&self.review(edits).await).await
    }

    pub async fn undo(&self, entry: i64) -> i64 {
        self.apply(&self.open_review(Subject::Undo { entry }).await).await
    }

    /// Applies the edits, lets `check` look at the server, and shows that an undo restores it exactly.
    pub async fn there_and_back(&self, edits: impl IntoIterator<Item = Edit>, check: impl AsyncFnOnce(&Review)) {
        let (before, review) = (self.state().await, self.review(edits).await);
        assert_eq!(review.undo_limits, [""; 0]);
        let entry = self.apply(&review).await;
        assert_ne!(self.state().await, before);
        check(&review).await;
        self.undo(entry).await;
        assert_same(&before, &self.state().await, "after the undo");
    }

    pub async fn trail(&self) -> Vec<AuditDetail> {
        self.session.trail(&self.connections).await.unwrap().details(&AuditFilter::default()).unwrap()
    }

    /// Runs SQL as the superuser, behind the session's back.
    pub async fn run(&self, sql: &str) {
        self.server.run("postgres", sql).await.unwrap();
    }

    pub async fn text(&self, query: &str) -> String {
        let query = sqlx::query_scalar(AssertSqlSafe(format!("SELECT concat(({query}))")));
        query.fetch_one(&mut self.server.connect("postgres").await.unwrap()).await.unwrap()
    }

    pub async fn is(&self, condition: &str) -> bool {
        self.text(condition).await == "t"
    }

    /// Whether the server lets `role` run `sql`.
    pub async fn lets(&self, role: &str, sql: &str) -> bool {
        let mut connection = self.server.connect("postgres").await.unwrap();
        match connection.execute(AssertSqlSafe(format!("BEGIN; SET LOCAL ROLE {role}; {sql}; ROLLBACK"))).await {
            Ok(_) => true,
            Err(sqlx::Error::Database(error)) if error.code().as_deref() == Some("42501") => false,
            Err(error) => panic!("{sql}: {error}"),
        }
    }

    /// The whole server by its own account, with none of Grantree's code in between.
    pub async fn state(&self) -> BTreeSet<String> {
        let parameters = "UNION ALL SELECT 'parameter ' || parname, 10, paracl, 'p' FROM pg_parameter_acl";
        let sql =
            include_str!("state.sql").replace("{PARAMETERS}", if self.server.major() >= 15 { parameters } else { "" });
        let databases =
            sqlx::query_scalar("SELECT datname::text FROM pg_database WHERE NOT datistemplate AND datallowconn");
        let databases: Vec<String> =
            databases.fetch_all(&mut self.server.connect("postgres").await.unwrap()).await.unwrap();
        let mut state = BTreeSet::new();
        for database in databases {
            let mut connection = self.server.connect(&database).await.unwrap();
            let lines: Vec<String> = sqlx::query_scalar(AssertSqlSafe(&*sql)).fetch_all(&mut connection).await.unwrap();
            state.extend(lines.into_iter().map(|line| format!("{database}: {line}")));
        }
        state
    }
}

pub fn assert_same(expected: &BTreeSet<String>, found: &BTreeSet<String>, context: &str) {
    let (missing, extra): (Vec<_>, Vec<_>) =
        (expected.difference(found).collect(), found.difference(expected).collect());
    assert!(missing.is_empty() && extra.is_empty(), "{context}\nmissing: {missing:#?}\nextra: {extra:#?}");
}

pub fn statements(review: &Review) -> Vec<&str> {
    review.transactions.iter().flat_map(|one| &one.statements).map(String::as_str).collect()
}

pub fn problems(review: &Review) -> Vec<&str> {
    review.problems.iter().map(|problem| problem.message.as_str()).collect()
}

pub fn warnings(review: &Review) -> Vec<&str> {
    review.warnings.iter().map(|warning| warning.message.as_str()).collect()
}

/// The edits behind the first button in the review.
pub fn fix(review: &Review) -> Vec<Edit> {
    review.problems.iter().chain(&review.warnings).find_map(|remark| remark.fix.clone()).unwrap().edits
}
