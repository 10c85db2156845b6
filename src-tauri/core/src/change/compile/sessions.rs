//! Ending sessions. That cannot be rolled back, so it comes last, unless the sessions may stand in the way of the rest.

use super::Compiler;
use super::roles::SUPERUSER;
use crate::catalog::{Attribute, Grantee, RoleId};
use crate::change::Problem;
use crate::change::desired::Topic;
use crate::sql::{RoleOptions, Statement};

impl Compiler<'_> {
    /// The users who are leaving, and whose sessions may hold a lock on what changes or own a temporary table.
    pub(super) fn leaving_users(&self) -> Vec<RoleId> {
        let before = self.simulation.base.catalog();
        let is_leaving = |&role: &RoleId| {
            let (Some(was), is) = (before.roles.get(role.index()), self.goal.catalog.role(role)) else { return false };
            let mut touched = self.requested.objects.iter().map(|&id| before.object(id));
            let is_in_the_way = touched.any(|object| {
                object.owner == role || object.entries().any(|entry| entry.grantee == Grantee::Role(role))
            });
            (is.dropped || !is.attributes.login && is_in_the_way)
                && role != self.simulation.actor
                && was.name == is.name
                && self.may_end_sessions(Some(role)).is_ok()
                && self.may_alter(role, &self.disabling(role)).is_ok()
        };
        self.desired.asked.sessions.iter().copied().filter(is_leaving).collect()
    }

    fn disabling(&self, role: RoleId) -> RoleOptions {
        let attributes =
            Vec::from_iter(self.simulation.has(role, Attribute::Login).then_some((Attribute::Login, false)));
        let password = self.passwords.get(&role).filter(|verifier| verifier.is_none()).cloned();
        RoleOptions { attributes, password, ..RoleOptions::default() }
    }

    pub(super) fn disable(&mut self, users: &[RoleId]) {
        for &role in users {
            let options = self.disabling(role);
            if options.password.is_some() {
                self.passwords.remove(&role);
            }
            if options != RoleOptions::default() {
                self.write(Topic::Role(role), Ok(()), Statement::AlterRole(role, options));
            }
        }
    }

    pub(super) fn end_sessions_first(&mut self, users: &[RoleId]) {
        for role in users.iter().copied().map(Some) {
            self.write(Topic::Sessions(role), Ok(()), Statement::EndSessions { role, only: None, wait: true });
        }
    }

    pub(super) fn end_other_sessions(&mut self, ended: &[RoleId]) {
        let (asked, existing) = (&self.desired.asked, self.simulation.base.catalog().roles.len());
        let whole = asked.sessions.iter().filter(|role| !ended.contains(role)).map(|&role| (Some(role), None));
        let single = asked.single_sessions.iter().map(|one| (Some(one.role), Some((one.pid, one.started))));
        let all = whole.chain(single).chain(asked.orphaned_sessions.iter().map(|&one| (None, Some(one))));
        for (role, only) in all.filter(|(role, _)| role.is_none_or(|role| role.index() < existing)) {
            let statement = Statement::EndSessions { role, only, wait: false };
            self.write(Topic::Sessions(role), self.may_end_sessions(role), statement);
        }
    }

    fn may_end_sessions(&self, role: Option<RoleId>) -> Result<(), Problem> {
        let (simulation, base) = (&self.simulation, self.simulation.base);
        let signaller = base.rules().signal_role.and_then(|name| base.role_named(name));
        let (action, takes) = match role {
            Some(role) => {
                (format!("end the sessions of `{}`", simulation.name(role)), "its rights or pg_signal_backend")
            }
            None => ("end the session of a dropped role".to_owned(), "pg_signal_backend"),
        };
        let effective = simulation.effective(simulation.actor, base.home());
        if role.is_some_and(|role| simulation.is_superuser(role)) {
            self.require(false, action, SUPERUSER)
        } else if signaller.into_iter().chain(role).any(|role| effective.has_rights_of(role)) {
            Ok(())
        } else {
            Err(self.denial(action, takes, signaller.into_iter().collect()).into())
        }
    }
}
