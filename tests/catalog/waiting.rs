//! No read is silent or endless, and none runs on after it was given up.

use std::sync::{Arc, Mutex};

use grantree_core::catalog::{Catalog, ObjectKind};
use grantree_remote::connect::{Connector, Patience};
use grantree_remote::{ReadError, Reader};
use grantree_testbed::materialize::StandIn;
use grantree_testbed::relay::{Moment, Relay};
use grantree_testbed::{DEFAULT_MAJOR, Pooler, Server};
use sqlx::{Executor, PgConnection};

use crate::support::*;

fn giving_up_after(seconds: u32, url: &str) -> Connector {
    let connector = Connector::parse(url).unwrap();
    connector.patience().set_seconds(seconds);
    connector
}

async fn read(connector: &Connector) -> Result<Catalog, ReadError> {
    grantree_remote::read(connector, &|_| {}).await
}

#[track_caller]
fn assert_gave_up<T>(outcome: Result<T, ReadError>, task: &str) {
    let error = outcome.err().unwrap();
    assert!(matches!(&error, ReadError::Stalled(stall) if stall.awaited.contains(task)), "{task}: {error}");
}

async fn locking_a_catalog(server: &Server, database: &str) -> PgConnection {
    let mut holder = server.connect(database).await.unwrap();
    holder.execute("BEGIN; LOCK pg_default_acl").await.unwrap();
    holder
}

async fn until_nothing_waits(holder: &mut PgConnection) {
    let waits = "SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted)";
    while sqlx::query_scalar(waits).fetch_one(&mut *holder).await.unwrap() {}
}

#[tokio::test]
async fn a_locked_catalog_is_spoken_of_then_given_up_and_the_query_is_cancelled() {
    let server = server_with(DEFAULT_MAJOR, "CREATE DATABASE far;").await;
    let mut holder = locking_a_catalog(&server, "far").await;
    let (heard, patience) = (Arc::new(Mutex::new(Vec::new())), Patience::default());
    assert_eq!(patience.seconds(), 60);
    let (hearing, limit) = (Arc::clone(&heard), patience.clone());
    let patience = patience.telling(move |message| {
        hearing.lock().unwrap().push(message);
        // A new limit holds for a wait that has begun.
        limit.set_seconds(3);
    });
    assert_gave_up(read(&connector(&server, "postgres", "far").with_patience(patience)).await, "database `far`");
    let awaited = format!("the server at `127.0.0.1:{}` to list what database `far` holds", server.port());
    let told = format!("Waiting for {awaited}; giving up after 60 s without progress.");
    assert_eq!(*heard.lock().unwrap(), [Some(told), None]);
    until_nothing_waits(&mut holder).await;

    // Another database than the connection's own is left unread. A pooler passes the cancel request on.
    let pooler = Pooler::before(&server, 2).await.unwrap();
    let catalog = read(&giving_up_after(2, &pooler.url("postgres"))).await.unwrap();
    let is_far = |&id: &_| catalog.object(id).kind == ObjectKind::Database && &*catalog.object(id).name == "far";
    let reason = catalog.unread_reason(catalog.object_ids().find(is_far).unwrap()).unwrap();
    assert!(reason.starts_with("gave up waiting") && reason.ends_with("after 2 s without progress"), "{reason}");
    until_nothing_waits(&mut holder).await;
}

#[tokio::test]
async fn a_server_that_falls_silent_is_given_up_and_then_used_again() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    let relay = Relay::to(&server).await.unwrap();
    let connector = Connector::parse(&relay.instead_of(&server.url("postgres", "postgres"))).unwrap();
    let (mut reader, _) = Reader::open(connector.clone(), &|_| {}).await.unwrap();
    let silent_at =
        |words: &'static str| relay.trap(Moment::BeforeTheClientHears, move |_, message| message.contains(words));
    connector.patience().set_seconds(1);

    let _silence = silent_at("pg_current_snapshot");
    assert_gave_up(reader.poll().await, "say whether anything has changed");
    let _silence = silent_at("pg_stat_activity");
    assert_gave_up(reader.sessions(&connector).await, "list its sessions");
    let _silence = silent_at("version()");
    assert_gave_up(read(&connector).await, "give its version");

    connector.patience().set_seconds(Patience::DEFAULT_SECONDS);
    server.run("postgres", "CREATE ROLE ann").await.unwrap();
    assert!(reader.poll().await.unwrap().unwrap().roles.iter().any(|role| role.name == "ann"));
}

#[tokio::test]
async fn materialize_is_given_up_in_the_same_way() {
    let stand_in = StandIn::start().await.unwrap();
    let relay = Relay::to_port(stand_in.port()).await.unwrap();
    let connector = Connector::parse(&relay.instead_of(&stand_in.url("ann"))).unwrap();
    let (mut reader, _) = Reader::open(connector.clone(), &|_| {}).await.unwrap();
    let silent_at =
        |words: &'static str| relay.trap(Moment::BeforeTheServerHears, move |_, message| message.contains(words));
    connector.patience().set_seconds(1);

    let _silence = silent_at("FETCH");
    assert_gave_up(reader.poll().await, "say whether anything has changed");
    let _silence = silent_at("mz_audit_events");
    assert_gave_up(grantree_remote::materialize::events(&connector).await, "list its audit events");
    let _silence = silent_at("mz_sessions");
    assert_gave_up(reader.sessions(&connector).await, "list its sessions");
    let _silence = silent_at("mz_role_members");
    assert_gave_up(read(&connector).await, "list its catalog");
}
