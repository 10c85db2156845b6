//! Creating, altering and dropping roles, and who may.

use super::Compiler;
use crate::catalog::{Attribute, Detail, ObjectKind, ObjectName, ParameterScope, Privilege, Role, RoleId, Setting};
use crate::change::Problem;
use crate::change::desired::Topic;
use crate::rules::RESTRICTED_TO_USER_OBJECTS;
use crate::sql::{RoleOptions, Statement};

pub(super) const SUPERUSER: &str = "being a superuser";

impl Compiler<'_> {
    pub(super) fn make_roles(&mut self) {
        let roles: Vec<RoleId> =
            self.requested.roles.iter().copied().filter(|&role| !self.goal.catalog.role(role).dropped).collect();
        for &role in &roles {
            let from = self.simulation.name(role);
            if from != self.goal.name(role) {
                self.write(Topic::Name(role), self.may_manage(role, "rename"), Statement::RenameRole { role, from });
            }
        }
        let actor = self.simulation.actor;
        roles.into_iter().filter(|&role| role != actor).for_each(|role| self.alter_role(role));
    }

    pub(super) fn alter_role(&mut self, role: RoleId) {
        let (now, goal) = (self.simulation.catalog.role(role).clone(), self.goal.catalog.role(role).clone());
        let options = self.options(role, &now, &goal);
        for &(attribute, _) in &options.attributes {
            let stock = self.may_set_attribute(role, attribute);
            let permitted = if attribute == Attribute::Superuser { stock } else { self.or_left_to_service(stock) };
            self.noted(self.desired.blame(&[Topic::Attribute(role, attribute), Topic::Name(role)]), permitted);
        }
        if now.dropped {
            let permitted = self.require(
                self.simulation.creates_roles(self.simulation.actor),
                "create roles".to_owned(),
                "CREATEROLE",
            );
            self.write(Topic::Name(role), permitted, Statement::CreateRole(role, options.clone()));
            self.accept_creator(role);
        }
        if now.comment != goal.comment {
            self.write(
                Topic::Role(role),
                self.may_manage(role, "describe"),
                Statement::CommentOnRole(role, goal.comment.clone()),
            );
        }
        for old in now.settings.iter().filter(|old| !goal.settings.iter().any(|new| new.is_for_the_same(old))) {
            self.write(Topic::Role(role), self.may_configure(role, old), Statement::ResetSetting(role, old.clone()));
        }
        for new in goal.settings.iter().filter(|new| !now.settings.contains(new)) {
            self.write(Topic::Role(role), self.may_configure(role, new), Statement::SetSetting(role, new.clone()));
        }
        if !now.dropped && options != RoleOptions::default() {
            self.write(Topic::Role(role), self.may_alter(role, &options), Statement::AlterRole(role, options));
        }
    }

    fn options(&mut self, role: RoleId, now: &Role, goal: &Role) -> RoleOptions {
        let changed = Attribute::ALL.into_iter().filter(|&one| now.attributes.has(one) != goal.attributes.has(one));
        // No statement unsets an expiry.
        let until = goal
            .password_valid_until
            .clone()
            .or_else(|| now.password_valid_until.as_ref().map(|_| "infinity".to_owned()));
        self.goal.role_mut(role).password_valid_until.clone_from(&until);
        RoleOptions {
            attributes: changed.map(|attribute| (attribute, goal.attributes.has(attribute))).collect(),
            connection_limit: (now.connection_limit != goal.connection_limit).then_some(goal.connection_limit),
            valid_until: until.filter(|until| Some(until) != now.password_valid_until.as_ref()),
            password: self.passwords.remove(&role),
        }
    }

    /// The ADMIN that the server gives a role's creator is not the creator's to refuse.
    fn accept_creator(&mut self, role: RoleId) {
        if let Some(&row) = self.simulation.creator_rows(role).first() {
            self.goal.add_to_membership(row);
        }
    }

    pub(super) fn drop_roles(&mut self) {
        let goes = |&role: &RoleId| self.goal.catalog.role(role).dropped && !self.simulation.catalog.role(role).dropped;
        for role in self.requested.roles.iter().copied().filter(goes).collect::<Vec<_>>() {
            self.write(Topic::Name(role), self.may_manage(role, "drop"), Statement::DropRole(role));
            // It may have been disabled on the way, and is still to be counted as the user that it was.
            self.simulation.role_mut(role).attributes.login = self.goal.catalog.role(role).attributes.login;
        }
    }

    pub(super) fn write(&mut self, topic: Topic, permitted: Result<(), Problem>, statement: Statement) {
        let result = self.ask_service(&statement, permitted).and(self.send(statement));
        self.noted(self.desired.blame(&[topic]), result);
    }

    /// A superuser meets every requirement.
    pub(super) fn require(&self, is_met: bool, action: String, takes: &str) -> Result<(), Problem> {
        if is_met || self.simulation.is_superuser(self.simulation.actor) {
            Ok(())
        } else {
            Err(self.denial(action, takes, Vec::new()).into())
        }
    }

    fn may_manage(&self, role: RoleId, verb: &str) -> Result<(), Problem> {
        let (simulation, action) = (&self.simulation, format!("{verb} `{}`", self.simulation.name(role)));
        if simulation.is_superuser(role) && simulation.base.system().is_none() {
            return self.require(false, action, SUPERUSER);
        }
        let needs_admin = simulation.rules().membership_options;
        let may = |who: RoleId| simulation.creates_roles(who) && (!needs_admin || simulation.administers(who, role));
        if simulation.is_superuser(simulation.actor) || may(simulation.actor) {
            return Ok(());
        }
        let takes = if needs_admin { "CREATEROLE and ADMIN on it" } else { "CREATEROLE" };
        Err(self.denial(action, takes, simulation.catalog.role_ids().filter(|&who| may(who)).collect()).into())
    }

    pub(super) fn may_alter(&self, role: RoleId, options: &RoleOptions) -> Result<(), Problem> {
        let simulation = &self.simulation;
        if !simulation.rules().membership_options && simulation.has(role, Attribute::Replication) {
            return self.require(false, format!("alter the replication role `{}`", simulation.name(role)), SUPERUSER);
        }
        let is_only_password = *options == RoleOptions { password: options.password.clone(), ..RoleOptions::default() };
        if role == simulation.actor && is_only_password { Ok(()) } else { self.may_manage(role, "alter") }
    }

    fn may_set_attribute(&self, role: RoleId, attribute: Attribute) -> Result<(), Problem> {
        let (simulation, keyword) = (&self.simulation, attribute.keyword());
        let action = format!("change {keyword} for `{}`", simulation.name(role));
        match (attribute, simulation.rules().membership_options) {
            (Attribute::CreateDatabase | Attribute::Replication | Attribute::BypassRowSecurity, true) => {
                self.require(simulation.has(simulation.actor, attribute), action, &format!("having {keyword} itself"))
            }
            (Attribute::Superuser | Attribute::Replication | Attribute::BypassRowSecurity, _) => {
                self.require(false, action, SUPERUSER)
            }
            _ => Ok(()),
        }
    }

    /// What a catalog does not tell about a parameter is left for the server to judge.
    fn may_configure(&self, role: RoleId, setting: &Setting) -> Result<(), Problem> {
        let (simulation, name) = (&self.simulation, &setting.name);
        if role != simulation.actor {
            self.may_manage(role, "change the settings of")?;
        }
        if name == RESTRICTED_TO_USER_OBJECTS && simulation.base.system().is_some() {
            return self.require(false, format!("change `{name}`"), SUPERUSER);
        }
        let parameter =
            simulation.base.find(&ObjectName { database: None, kind: ObjectKind::Parameter, name: name.clone() });
        let is_met = match parameter.map(|target| (target.object, &simulation.catalog.object(target.object).detail)) {
            Ok((_, Detail::Parameter(ParameterScope::NoOne))) => {
                return Err(Problem::Impossible(format!("`{name}` cannot be set for a role")));
            }
            Ok((id, Detail::Parameter(ParameterScope::Privileged))) => {
                simulation.holds(&self.effective(simulation.actor), Privilege::SET, id)
            }
            Ok(_) => true,
            Err(_) => !name.contains('.') || simulation.rules().privileges(ObjectKind::Parameter).is_empty(),
        };
        self.require(is_met, format!("set `{name}`"), "SET on that parameter")
    }
}
