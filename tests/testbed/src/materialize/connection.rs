//! One client's connection, from log-in to goodbye.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use tokio::net::TcpStream;
use tokio::task::spawn_blocking;

use super::act::Actor;
use super::activity::Presence;
use super::fault::{Fault, Outcome};
use super::mirror::LIST;
use super::region::is_reserved;
use super::session::{STRICT, Session};
use super::wire::Wire;
use super::{Received, Shared, parser};
use crate::PASSWORD;

struct Connection {
    wire: Wire,
    session: Session,
    application: String,
}

pub(super) async fn serve(stream: TcpStream, shared: Arc<Shared>) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let mut wire = Wire::new(stream);
    let parameters = wire.greet().await?;
    // 3 asks for the password in clear text.
    wire.send(b'R', &3_u32.to_be_bytes());
    let (_, password) = wire.receive().await?;
    let actor = match log_in(&shared, &parameters, &password[0]) {
        Ok(actor) => actor,
        Err(fault) => {
            wire.send_fault("FATAL", &fault);
            return wire.flush().await;
        }
    };
    wire.send(b'R', &[0; 4]);
    let is_superuser = if actor.superuser { "on" } else { "off" };
    for (name, value) in [
        ("server_version", "9.5.0"),
        ("mz_version", "v26.41.0 (stand-in)"),
        ("client_encoding", "UTF8"),
        ("standard_conforming_strings", "on"),
        ("is_superuser", is_superuser),
    ] {
        wire.send(b'S', format!("{name}\0{value}\0").as_bytes());
    }
    wire.send(b'K', &[0; 8]);
    wire.send(b'Z', b"I");
    let application = parameters.get("application_name").cloned().unwrap_or_default();
    let _presence = Presence::of(&shared, &actor);
    Connection { wire, session: Session::new(shared, actor), application }.converse().await
}

/// Unless log-ins are checked, anyone with the password gets in, and gets a role with LOGIN at the first log-in.
fn log_in(shared: &Shared, parameters: &BTreeMap<String, String>, password: &str) -> Outcome<Actor> {
    let name = parameters.get("user").cloned().unwrap_or_default();
    if is_reserved(&name) && name != "mz_system" {
        return Err(Fault::denied(format!("unauthorized login to user '{name}'")));
    }
    let mut state = shared.state();
    let known = state.region.roles.iter().find(|role| role.name == name).cloned();
    let role = known.clone().unwrap_or_default();
    if password != role.password.as_deref().unwrap_or(PASSWORD) || state.checks_logins && role.login != Some(true) {
        return Err(Fault::new("28P01", "invalid password"));
    }
    if state.is_full {
        return Err(Fault::new("53000", "creating connection would violate max_connections limit"));
    }
    let id = known.map(|role| role.id).unwrap_or_else(|| {
        let region = Arc::make_mut(&mut state.region);
        let id = region.add_role(&name, None);
        region.roles.iter_mut().filter(|role| role.id == id).for_each(|role| role.login = Some(true));
        id
    });
    let reads_strictly = role.parameters.get("transaction_isolation").is_none_or(|level| level == STRICT);
    let option = parameters.get("options").and_then(|options| options.split_once("cluster=")?.1.split(' ').next());
    let cluster = option.or(role.parameters.get("cluster").map(String::as_str)).unwrap_or("quickstart").to_owned();
    let database = parameters.get("database").map_or("materialize", String::as_str).to_owned();
    let superuser = role.superuser == Some(true) || state.organization_admins.contains(&name);
    Ok(Actor { id, name, superuser, database, cluster, reads_strictly })
}

impl Connection {
    async fn converse(mut self) -> io::Result<()> {
        loop {
            let (tag, strings) = self.wire.receive().await?;
            let outcome = match (tag, strings.as_slice()) {
                (b'Q', [sql, ..]) => self.query(sql).await,
                (b'P', [_, sql, ..]) => Err(self.refuse_to_prepare(sql).await),
                (b'X', _) => return Ok(()),
                _ => Ok(()),
            };
            if tag == b'Q'
                && self.session.shared.state().hanging_up.take_if(|text| strings[0].contains(&**text)).is_some()
            {
                return Ok(());
            }
            if let Err(fault) = outcome {
                self.session.fail();
                self.wire.send_fault("ERROR", &fault);
            }
            if matches!(tag, b'Q' | b'S') {
                self.wire.send(b'Z', &[self.session.status()]);
            }
        }
    }

    async fn query(&mut self, sql: &str) -> Outcome {
        let statements = self.parse(sql).await?;
        if statements.is_empty() {
            self.wire.send(b'I', &[]);
        }
        for (kind, sql) in &statements {
            let table = self.session.run(kind, sql, statements.len() > 1).await;
            self.session.shared.state().activity.record(&self.session.actor, sql, table.is_ok());
            let table = table?;
            let tag =
                table.as_ref().map_or(kind.replace('_', " ").to_uppercase(), |it| format!("SELECT {}", it.rows.len()));
            if let Some(table) = table {
                self.wire.send_table(&table);
            }
            self.wire.send(b'C', format!("{tag}\0").as_bytes());
        }
        Ok(())
    }

    async fn parse(&self, sql: &str) -> Outcome<Vec<(String, String)>> {
        let text = sql.to_owned();
        let parsed = spawn_blocking(move || parser::parse(&text)).await.map_err(anyhow::Error::from)?;
        let received = |kind, sql: &str| Received { application: self.application.clone(), kind, sql: sql.to_owned() };
        let log = &mut self.session.shared.state().log;
        match &parsed {
            Ok(statements) => log.extend(statements.iter().map(|(kind, sql)| received(Some(kind.clone()), sql))),
            Err(_) => log.push(received(None, sql)),
        }
        parsed
    }

    /// sqlx wants a prepared statement's results in binary, which a list does not have. The stand-in has it for none.
    async fn refuse_to_prepare(&mut self, sql: &str) -> Fault {
        let table = match self.parse(sql).await.as_deref() {
            Ok([(kind, sql)]) if kind == "select" => self.session.run(kind, sql, false).await.ok().flatten(),
            _ => None,
        };
        if table.is_some_and(|table| table.columns.iter().any(|(_, oid)| *oid == LIST)) {
            return Fault::new("42883", "no binary output function available for type list");
        }
        Fault::unmodelled("prepared statements")
    }
}
