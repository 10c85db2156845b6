//! The three switches, each as real grants that bring nothing of the other two.

use std::collections::BTreeSet;

use super::{AdminScope, EditBuilder, TaskError};
use crate::access::Link;
use crate::catalog::{Attribute, Grantee, Label, MembershipOptions, RoleId};
use crate::change::{Edit, Plan};
use crate::people::{admin_reach, gives_access};
use crate::words::{count_of, some_of};

impl EditBuilder<'_> {
    /// `user` is `None` for one that is yet to be made.
    pub(super) fn admin(
        &mut self,
        name: &str,
        user: Option<RoleId>,
        scope: Option<AdminScope>,
    ) -> Result<(), TaskError> {
        let (evaluator, rules, on) = (self.evaluator, self.evaluator.rules(), scope.is_some());
        match evaluator.system().map(|system| self.catalog.name_of(system)) {
            Some(system) if on => self.edits.push(Edit::grant(Some(name.to_owned()), system, "CREATEROLE")),
            Some(system) => self.edits.push(Edit::revoke(Some(name.to_owned()), system, "CREATEROLE")),
            None if user.is_some_and(|user| self.catalog.role(user).attributes.create_role == on) => {}
            None => self.set(name, Attribute::CreateRole, on),
        }
        let scope = scope.unwrap_or_default();
        if rules.membership_options {
            let viewer = scope.hands_out_viewer.then(|| rules.viewer_role.to_owned());
            self.administer(name, user, scope.roles.into_iter().chain(viewer).collect());
        }
        if let Some(signaller) = rules.signal_role.and_then(|name| evaluator.role_named(name)) {
            self.inherit(name, user, signaller, scope.ends_sessions);
        }
        if on {
            let plan = Plan::new(evaluator, &self.edits)?;
            self.notes.extend(
                plan.predicted.role_named(name).into_iter().flat_map(|admin| admin_reach(&plan.predicted, admin)),
            );
        }
        Ok(())
    }

    pub(super) fn link(&self, user: Option<RoleId>, role: RoleId) -> Option<Link> {
        self.evaluator.hierarchy().parents(user?).find(|&(parent, _)| parent == role).map(|(_, link)| link)
    }

    fn with_options(&mut self, member: &str, role: String, [admin, inherit, set]: [Option<bool>; 3]) {
        let options = MembershipOptions { admin, inherit, set };
        self.edits.push(Edit::Assign { member: member.to_owned(), role, options, cascade: false });
    }

    /// ADMIN on just these roles, and no access by it.
    fn administer(&mut self, name: &str, user: Option<RoleId>, mut wanted: BTreeSet<String>) {
        let evaluator = self.evaluator;
        for (role, link) in user.into_iter().flat_map(|user| evaluator.hierarchy().parents(user)) {
            match (link.admin, wanted.remove(&self.name(role))) {
                (true, false) if !gives_access(link) => self.edits.push(Edit::unassign(name, self.name(role))),
                (has, wants) if has != wants => self.with_options(name, self.name(role), [Some(wants), None, None]),
                _ => {}
            }
        }
        wanted.into_iter().for_each(|role| self.with_options(name, role, [Some(true), Some(false), Some(false)]));
    }

    /// Gives or takes the use of a predefined role, and leaves any ADMIN on it alone.
    fn inherit(&mut self, name: &str, user: Option<RoleId>, role: RoleId, on: bool) {
        let (link, has_options) = (self.link(user, role), self.evaluator.rules().membership_options);
        let inherits = user.is_none_or(|user| self.catalog.role(user).attributes.inherit);
        match link {
            _ if link.is_some_and(|link| link.inherit) == on && (on || link.is_none_or(|link| !link.set)) => {}
            None if inherits || !self.evaluator.rules().offers.set_role => {
                self.edits.push(Edit::assign(name, self.name(role)))
            }
            _ if on => self.with_options(name, self.name(role), [None, Some(true), None]),
            Some(link) if link.admin && has_options => {
                self.with_options(name, self.name(role), [None, Some(false), Some(false)])
            }
            _ => self.edits.push(Edit::unassign(name, self.name(role))),
        }
    }

    pub(super) fn viewer(&mut self, user: RoleId, on: bool) {
        self.evaluator.viewer_role().inspect(|&viewer| self.inherit(&self.name(user), Some(user), viewer, on));
    }

    pub(super) fn login(&mut self, user: RoleId, databases: Option<Vec<String>>) -> Result<(), TaskError> {
        let (evaluator, name) = (self.evaluator, self.name(user));
        let Some(databases) = databases else { return self.disable(user) };
        if !self.catalog.is_user(user) {
            self.set(&name, Attribute::Login, true);
        }
        let chosen = databases.iter().map(|name| evaluator.database_named(name)).collect::<Result<Vec<_>, _>>()?;
        for &id in evaluator.databases().iter().filter(|&&id| !self.catalog.object(id).system) {
            let (Some(gate), Some(entrance)) = (evaluator.rules().database_gate, evaluator.entrance(user, id)) else {
                continue;
            };
            let database = self.catalog.name_of(id);
            match (chosen.contains(&id), entrance.direct) {
                (true, false) => self.edits.push(Edit::grant(Some(name.clone()), database, gate)),
                (false, true) => self.edits.push(Edit::revoke(Some(name.clone()), database, gate)),
                _ => {}
            }
            if let Some(source) = entrance.inherited_from.filter(|_| !chosen.contains(&id)) {
                let (database, source) = (&self.catalog.object(id).name, self.name(source));
                self.notes.push(format!("`{name}` can connect to `{database}` anyway, through `{source}`"));
            }
        }
        Ok(())
    }

    pub(super) fn close_databases(&mut self, user: RoleId, databases: &[String]) -> Result<(), TaskError> {
        let (evaluator, catalog) = (self.evaluator, self.catalog);
        let Some(gate) = evaluator.rules().database_gate else { return Ok(()) };
        for name in databases {
            let database = evaluator.database_named(name)?;
            let would_lose =
                |&id: &RoleId| evaluator.entrance(id, database).is_some_and(|way| way.public && !way.is_own());
            let others =
                catalog.role_ids().filter(|&id| id != user && catalog.is_user(id) && !catalog.role(id).dropped);
            let (vendors, keeping): (Vec<RoleId>, Vec<RoleId>) =
                others.filter(would_lose).partition(|&id| catalog.role(id).system);
            self.edits.extend(
                keeping
                    .iter()
                    .map(|&id| Edit::grant(catalog.grantee_key(Grantee::Role(id)), catalog.name_of(database), gate)),
            );
            self.edits.push(Edit::revoke(None, catalog.name_of(database), gate));
            let logins = count_of(keeping.len(), "other login");
            self.notes.push(format!(
                "{logins} will get CONNECT on `{name}` of their own, and a new one will have to be granted it"
            ));
            if !vendors.is_empty() {
                self.notes.push(format!(
                    "the vendor's {} will not be able to connect to `{name}`",
                    some_of(vendors.iter().map(|&id| self.name(id)))
                ));
            }
        }
        Ok(())
    }

    /// It administers every role that does not lead to a superuser, to the server's files and programs or to owning something.
    pub(super) fn everyday_admin(&mut self, name: &str) -> Result<(), TaskError> {
        let (evaluator, catalog) = (self.evaluator, self.catalog);
        let owners: BTreeSet<RoleId> =
            catalog.objects.iter().filter(|object| !object.system).map(|object| object.owner).collect();
        let powerful =
            evaluator.hierarchy().below(evaluator.roles_with_escalation().into_iter().chain(owners), |_| true);
        let is_everyday = |&role: &RoleId| {
            evaluator.label(role) != Label::System && !catalog.role(role).dropped && !powerful.contains(role)
        };
        let roles = catalog.role_ids().filter(is_everyday).map(|role| self.name(role)).collect();
        self.new_user(name, "Manages roles and memberships".to_owned());
        self.admin(name, None, Some(AdminScope { roles, hands_out_viewer: true, ends_sessions: true }))?;
        if let Some((gate, home)) = evaluator.rules().database_gate.zip(evaluator.home()) {
            self.edits.push(Edit::grant(Some(name.to_owned()), catalog.name_of(home), gate));
        }
        Ok(())
    }
}
