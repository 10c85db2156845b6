//! The settings of a session that decide whether its statements pass.

use std::sync::Arc;

use super::Evaluator;
use crate::catalog::{Engine, Grantee, ObjectId, RoleId, Setting};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct SessionState {
    pub login: Grantee,
    /// `current_user`
    pub user: Grantee,
    pub database: Option<ObjectId>,
    pub search_path: Arc<str>,
    pub read_only: Option<ReadOnly>,
    pub row_security: bool,
    /// `session_replication_role` is `replica`.
    pub as_replica: bool,
    /// The schema of its temporary tables, once it has one.
    pub temporary: Option<ObjectId>,
    /// These are the settings that it really has, rather than any that it might choose.
    pub is_exact: bool,
}

/// Why a session cannot write.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ReadOnly {
    /// By `default_transaction_read_only`.
    Default,
    Transaction,
    Standby,
}

impl Evaluator {
    /// A session of `who` that has undone whatever its settings would stop it from doing.
    pub(crate) fn any_session(&self, who: Grantee, database: Option<ObjectId>) -> SessionState {
        let built_in = if self.catalog.server.engine == Engine::Materialize { "public" } else { "\"$user\", public" };
        SessionState {
            login: who,
            user: who,
            database,
            search_path: self.setting(who, database, "search_path").unwrap_or(built_in).into(),
            read_only: None,
            row_security: true,
            as_replica: false,
            temporary: None,
            is_exact: false,
        }
    }

    /// The session that `who` gets on signing in. One that cannot log in is taken as switched to, which applies none of
    /// its settings.
    pub fn new_session(&self, who: Grantee, database: Option<ObjectId>) -> SessionState {
        let setting = |name| self.setting(who, database, name);
        // The server ignores a `role` that the login may not switch to.
        let starts_as = setting("role").and_then(|name| self.role_named(name));
        SessionState {
            user: starts_as.filter(|&role| self.may_switch(who, role, database)).map_or(who, Grantee::Role),
            read_only: setting("default_transaction_read_only")
                .is_some_and(Setting::is_on)
                .then_some(ReadOnly::Default),
            row_security: setting("row_security").is_none_or(Setting::is_on),
            as_replica: setting("session_replication_role").is_some_and(|value| value.eq_ignore_ascii_case("replica")),
            is_exact: true,
            ..self.any_session(who, database)
        }
    }

    /// The value that a session of `who` starts with, unless that is the built-in one.
    pub(crate) fn setting(&self, who: Grantee, database: Option<ObjectId>, name: &str) -> Option<&str> {
        let here = database.map(|database| &*self.catalog.object(database).name);
        let login = who.role().filter(|&role| role.index() < self.catalog.roles.len() && self.catalog.is_user(role));
        let own = login.map_or(&[][..], |role| &self.catalog.role(role).settings);
        let for_all = self.catalog.definitions().map_or(&[][..], |definitions| &definitions.settings);
        let places = [(own, here), (own, None), (for_all, here), (for_all, None)];
        let found = places.into_iter().find_map(|(settings, database)| {
            settings.iter().rfind(|one| one.name.eq_ignore_ascii_case(name) && one.database.as_deref() == database)
        });
        found.map(|setting| setting.value.as_str())
    }

    /// Whether `who` passes a check for membership of `role`. Up to 14 that takes no INHERIT.
    pub(crate) fn counts_as_member(&self, who: Grantee, role: RoleId) -> bool {
        let identity = self.identity(who);
        identity.superuser().is_some()
            || identity.includes(role)
            || self.catalog.server.major < 15 && self.may_switch(who, role, None)
    }

    /// Whether the server lets `who` SET ROLE to `role`.
    pub(crate) fn may_switch(&self, who: Grantee, role: RoleId, database: Option<ObjectId>) -> bool {
        let (Some(who), Some(database)) = (who.role(), database.or(self.home)) else { return false };
        self.catalog.role(who).attributes.superuser || self.settable_roles(who, database).contains(role)
    }
}
