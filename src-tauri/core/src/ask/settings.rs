//! SET, and the transaction that it may be limited to.

use super::runner::Runner;
use crate::access::{Obstacle, ReadOnly, SessionState};
use crate::catalog::{Grantee, Setting};

#[derive(Clone)]
pub(super) struct Settings {
    /// What RESET returns to.
    initial: SessionState,
    /// What will hold once the transaction ends. Here `read_only` is only the default for new transactions.
    lasting: SessionState,
    pub now: SessionState,
    /// Whether the open transaction may write, if one is open.
    transaction: Option<Option<ReadOnly>>,
    is_standby: bool,
}

impl Settings {
    pub fn new(session: SessionState, is_standby: bool) -> Self {
        Self { initial: session.clone(), lasting: session.clone(), now: session, transaction: None, is_standby }
    }

    pub fn session(&self) -> SessionState {
        let read_only = self.is_standby.then_some(ReadOnly::Standby).or(self.transaction.unwrap_or(self.now.read_only));
        SessionState { read_only, ..self.now.clone() }
    }

    pub fn begin(&mut self, read_only: Option<bool>) {
        let usual = self.transaction.unwrap_or(self.now.read_only);
        self.transaction = Some(read_only.map_or(usual, |on| on.then_some(ReadOnly::Transaction)));
    }

    pub fn end(&mut self) {
        (self.now, self.transaction) = (self.lasting.clone(), None);
    }

    /// It leaves the role alone, as the server does.
    pub fn reset_all(&mut self) {
        let initial = self.initial.clone();
        self.change(false, |it| {
            *it = SessionState { user: it.user, temporary: it.temporary, is_exact: it.is_exact, ..initial.clone() };
        });
    }

    /// From here on, a name that is not found may have been made.
    pub fn forget_names(&mut self) {
        self.change(false, |session| session.is_exact = false);
    }

    /// Outside a transaction SET LOCAL would do nothing, but text that has one is meant to be run inside.
    pub fn change(&mut self, local: bool, change: impl Fn(&mut SessionState)) {
        change(&mut self.now);
        if !local {
            change(&mut self.lasting);
        }
    }
}

impl Runner<'_> {
    pub(super) fn set(&mut self, name: &str, value: Option<&str>, local: bool) {
        let (initial, is_on) = (self.settings.initial.clone(), value.map(Setting::is_on));
        match name {
            "role" | "session_authorization" => return self.switch(name == "role", value, local),
            "transaction_read_only" => self.settings.begin(is_on),
            "search_path" => {
                self.settings
                    .change(local, |it| it.search_path = value.map_or(initial.search_path.clone(), Into::into));
            }
            "default_transaction_read_only" => self.settings.change(local, |session| {
                session.read_only = is_on.map_or(initial.read_only, |on| on.then_some(ReadOnly::Transaction));
            }),
            "row_security" => self.settings.change(local, |it| it.row_security = is_on.unwrap_or(initial.row_security)),
            "session_replication_role" => self.settings.change(local, |session| {
                session.as_replica = value.map_or(initial.as_replica, |value| value.eq_ignore_ascii_case("replica"));
            }),
            _ => {}
        }
        self.check(|walk, context, _| walk.parameter(context, name, true));
    }

    fn switch(&mut self, is_role: bool, value: Option<&str>, local: bool) {
        let SessionState { login, database, .. } = self.settings.now;
        let first = self.settings.initial.login;
        let chosen = match value {
            None if is_role => Some(if login == first { self.settings.initial.user } else { login }),
            None => Some(first),
            Some("none") if is_role => Some(login),
            Some(name) => self.role(name).map(Grantee::Role),
        };
        let Some(chosen) = chosen else { return };
        match chosen.role().filter(|_| value.is_some()) {
            Some(role) if is_role && !self.working.may_switch(login, role, database) => {
                self.refuse(Obstacle::CannotSetRole(login, role));
            }
            Some(_) if !is_role && chosen != first && self.working.identity(first).superuser().is_none() => {
                self.refuse(Obstacle::LacksAttribute(first, crate::catalog::Attribute::Superuser));
            }
            _ => {}
        }
        self.settings.change(local, |it| (it.user, it.login) = (chosen, if is_role { login } else { chosen }));
    }
}
