//! Runs statements, under Materialize's rules for transactions.

use std::sync::Arc;

use super::Shared;
use super::act::{Act, Actor};
use super::fault::{Fault, Outcome};
use super::region::Region;
use super::subscription::Subscription;
use super::tokens::{Tokens, literal};
use super::wire::{TEXT, Table};

pub(super) const STRICT: &str = "strict serializable";

enum Transaction {
    None,
    Empty,
    Reading,
    Subscribed(Subscription),
    /// A change's kind and text. It is not even looked at until the commit.
    Deferred(String, String),
    Failed,
}

pub(super) struct Session {
    pub shared: Arc<Shared>,
    pub actor: Actor,
    transaction: Transaction,
}

impl Session {
    pub fn new(shared: Arc<Shared>, actor: Actor) -> Self {
        Self { shared, actor, transaction: Transaction::None }
    }

    pub fn status(&self) -> u8 {
        match self.transaction {
            Transaction::None => b'I',
            Transaction::Failed => b'E',
            _ => b'T',
        }
    }

    pub fn fail(&mut self) {
        if !matches!(self.transaction, Transaction::None) {
            self.transaction = Transaction::Failed;
        }
    }

    /// `has_company`: other statements came in the same string.
    pub async fn run(&mut self, kind: &str, sql: &str, has_company: bool) -> Outcome<Option<Table>> {
        if self.shared.state().failing.iter().any(|text| sql.contains(text)) {
            return Err(Fault::plain("internal error: the stand-in was told to fail this statement"));
        }
        let tokens = &mut Tokens::of(sql);
        match (kind, &mut self.transaction) {
            ("commit" | "rollback", _) => {
                let ended = std::mem::replace(&mut self.transaction, Transaction::None);
                if let (Transaction::Deferred(change, sql), "commit") = (ended, kind) {
                    self.change(&change, &sql)?;
                }
            }
            (_, Transaction::Failed) => {
                let message = "current transaction is aborted, commands ignored until end of transaction block";
                return Err(Fault::new("25P02", message));
            }
            (_, Transaction::Deferred(..)) => {
                return Err(Fault::new("25000", "this transaction can only execute a single statement"));
            }
            ("start_transaction", Transaction::None) => self.transaction = Transaction::Empty,
            ("start_transaction", _) => {}
            ("fetch", Transaction::Subscribed(subscription)) => {
                return subscription.fetch(&self.shared, &self.actor, tokens).await.map(Some);
            }
            ("fetch", _) => return Err(Fault::new("34000", "cursor does not exist")),
            ("declare", Transaction::Empty) => {
                self.transaction = Transaction::Subscribed(Subscription::declare(tokens)?)
            }
            ("declare", Transaction::None) => {
                return Err(Fault::new("25P01", "DECLARE CURSOR can only be used in transaction blocks"));
            }
            ("declare", _) | (_, Transaction::Subscribed(_)) => {
                return Err(Fault::new("25000", "SUBSCRIBE in transactions must be the only read statement"));
            }
            ("set_variable", _) => self.set(tokens)?,
            ("insert" | "update" | "delete", _) => self.look(|act| act.check_write(sql))?,
            ("select", _) => return self.select(sql).await.map(Some),
            _ if tokens.eat("show") => return self.show(tokens).await.map(Some),
            (_, Transaction::Empty) if !has_company => {
                self.transaction = Transaction::Deferred(kind.into(), sql.into())
            }
            (_, Transaction::None) if !has_company => self.change(kind, sql)?,
            _ => return Err(Fault::new("25001", format!("{sql} cannot be run inside a transaction block"))),
        }
        Ok(None)
    }

    fn look<T>(&self, check: impl FnOnce(&Act) -> Outcome<T>) -> Outcome<T> {
        check(&Act { region: &mut Region::clone(&self.shared.region()), actor: &self.actor })
    }

    /// All or nothing.
    fn change(&self, kind: &str, sql: &str) -> Outcome {
        let mut state = self.shared.state();
        let mut region = Region::clone(&state.region);
        Act { region: &mut region, actor: &self.actor }.change(kind, sql)?;
        state.previous = std::mem::replace(&mut state.region, Arc::new(region));
        Ok(())
    }

    async fn select(&mut self, sql: &str) -> Outcome<Table> {
        if matches!(self.transaction, Transaction::Empty) {
            self.transaction = Transaction::Reading;
        }
        if self.look(|act| act.check_select(sql))? {
            return Ok(Table::default());
        }
        self.shared.query(&self.actor, sql).await
    }

    fn set(&mut self, tokens: &mut Tokens) -> Outcome {
        tokens.eat("set");
        let name = tokens.name()?;
        tokens.take();
        match name.as_str() {
            "cluster" => self.actor.cluster = tokens.values(),
            "database" => self.actor.database = tokens.values(),
            "transaction_isolation" => self.actor.reads_strictly = tokens.values() == STRICT,
            _ => return Err(Fault::unmodelled(format!("the parameter {name}"))),
        }
        Ok(())
    }

    async fn show(&mut self, tokens: &mut Tokens<'_>) -> Outcome<Table> {
        let listed =
            [("privileges for", "mz_show_all_privileges"), ("default privileges for", "mz_show_default_privileges")];
        if let Some((_, view)) = listed.into_iter().find(|(words, _)| tokens.eat(words)) {
            let role = tokens.name()?;
            self.shared.region().role_id(&role)?;
            let filter = format!("grantee = 'PUBLIC' OR pg_has_role({}, grantee, 'USAGE')", literal(&role));
            return self.select(&format!("SELECT * FROM mz_internal.{view} WHERE {filter}")).await;
        }
        let name = tokens.name()?;
        let value = match name.as_str() {
            "enable_rbac_checks" => if self.shared.region().rbac_checks { "on" } else { "off" }.to_owned(),
            "cluster" => self.actor.cluster.clone(),
            "database" => self.actor.database.clone(),
            _ => return Err(Fault::unmodelled(format!("SHOW {name}"))),
        };
        Ok(Table { columns: vec![(name, TEXT)], rows: vec![vec![Some(value)]] })
    }
}
