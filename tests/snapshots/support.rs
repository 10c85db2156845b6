use std::sync::Arc;

use grantree_app::Session;
use grantree_app::api::{SnapshotInfo, SnapshotRef};
use grantree_core::access::Evaluator;
use grantree_core::catalog::Catalog;
use grantree_remote::connect::{Connector, Environment};
use grantree_store::snapshot::{self, Provenance};
use grantree_testbed::Server;

/// Written by the first release, with the built-in objects that nothing refers to taken out. It is never to be
/// regenerated: it stands for the files that people have kept.
pub const FORMAT_1: &str = include_str!("format-1.grantree");

pub async fn catalog(server: &Server, user: &str, database: &str) -> Catalog {
    let connector = Connector::parse_in(&server.url(user, database), &Environment::default()).unwrap();
    grantree_remote::read(&connector, &|_| {}).await.unwrap()
}

pub async fn evaluator(server: &Server, database: &str) -> Arc<Evaluator> {
    Arc::new(Evaluator::new(catalog(server, "postgres", database).await).unwrap())
}

pub fn written(catalog: &Catalog) -> String {
    let mut file = Vec::new();
    snapshot::write(catalog, &Provenance::default(), &mut file).unwrap();
    String::from_utf8(file).unwrap()
}

pub fn opened(file: impl AsRef<[u8]>) -> Evaluator {
    snapshot::read(file.as_ref()).unwrap().evaluator
}

pub fn offline(evaluator: Evaluator) -> Session {
    let source = SnapshotRef::File { path: "test.grantree".into() };
    let info =
        SnapshotInfo { name: "test".into(), source, taken_at: None, taken_by: None, connection: None, address: None };
    Session::offline(info, evaluator)
}

/// The fixture with one thing replaced.
pub fn edited(from: &str, to: &str) -> String {
    assert!(FORMAT_1.contains(from), "the fixture has no `{from}`");
    FORMAT_1.replacen(from, to, 1)
}
