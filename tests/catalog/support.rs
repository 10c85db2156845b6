use grantree_app::Session;
use grantree_app::api::{ObjectKind, ObjectName, Question, Range};
use grantree_app::connections::Endpoint;
use grantree_core::catalog::Catalog;
use grantree_remote::connect::Connector;
use grantree_testbed::{DEFAULT_MAJOR, DEMO_ADMIN, DEMO_DATABASE, PASSWORD, Server};

pub const ALL: Range = Range::FIRST;

pub fn connector(server: &Server, user: &str, database: &str) -> Connector {
    Connector::parse(&server.url(user, database)).unwrap()
}

pub fn endpoint(server: &Server, user: &str, database: &str) -> Endpoint {
    let connector = connector(server, user, database);
    Endpoint { connector, connection_id: None, name: "test".into(), colour: None, production: false, read_only: false }
}

pub async fn catalog(server: &Server, user: &str, database: &str) -> Catalog {
    grantree_remote::read(&connector(server, user, database), &|_| {}).await.unwrap()
}

pub async fn session(server: &Server, user: &str, database: &str) -> Session {
    Session::follow(endpoint(server, user, database), |_| {}).await.unwrap()
}

/// `PASSWORD` in the script stands for the test password.
pub async fn server_with(major: u32, script: &str) -> Server {
    let server = Server::start(major).await.unwrap();
    server.run_script(&script.replace("PASSWORD", &format!("PASSWORD '{PASSWORD}'"))).await.unwrap();
    server
}

pub async fn demo() -> (Server, Session) {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    server.load_demo().await.unwrap();
    let session = session(&server, DEMO_ADMIN, DEMO_DATABASE).await;
    (server, session)
}

pub fn object(database: &str, kind: ObjectKind, name: &str) -> ObjectName {
    ObjectName { database: Some(database.to_owned()), kind, name: name.to_owned() }
}

pub fn question(role: &str, privilege: &str, object: ObjectName) -> Question {
    Question { role: Some(role.to_owned()), privilege: privilege.to_owned(), object }
}
