//! What a managed service reserves, and what it may allow beyond stock PostgreSQL.

use super::Compiler;
use super::acting::ActingRole;
use crate::catalog::{ObjectId, RoleId, Service};
use crate::change::Problem;
use crate::sql::Statement;

impl Compiler<'_> {
    /// The service, unless the signed-in role is a superuser and so is bound by none of its rules.
    fn service(&self) -> Option<&Service> {
        self.simulation.catalog.service().filter(|_| !self.simulation.is_superuser(self.simulation.actor))
    }

    /// `stock` is PostgreSQL's own answer for `statement`, which is about one role.
    pub(super) fn ask_service(&mut self, statement: &Statement, stock: Result<(), Problem>) -> Result<(), Problem> {
        let Some(service) = self.service() else { return stock };
        let name = |role: &RoleId| self.simulation.name(*role);
        let reserved = match statement {
            Statement::SetSetting(role, _) | Statement::ResetSetting(role, _) => {
                Some(name(role)).filter(|name| service.reserves_settings_of(name))
            }
            Statement::AlterRole(role, options) => Some(name(role))
                .filter(|name| service.reserves(name) || *name == service.top_role && !options.attributes.is_empty()),
            Statement::CreateRole(role, _) | Statement::DropRole(role) => {
                Some(name(role)).filter(|it| service.reserves(it))
            }
            Statement::RenameRole { role, from } => {
                [from.clone(), self.goal.name(*role)].into_iter().find(|name| service.reserves(name))
            }
            _ => None,
        };
        match reserved {
            Some(name) => {
                Err(Problem::Impossible(format!("{} reserves `{name}`, and refuses this", service.spec.name)))
            }
            None => match statement.altered_role() {
                Some(role) if !self.simulation.is_superuser(role) => self.or_left_to_service(stock),
                _ => stock,
            },
        }
    }

    /// Not for making or altering a superuser, which every service refuses.
    pub(super) fn or_left_to_service(&mut self, stock: Result<(), Problem>) -> Result<(), Problem> {
        let own = self.effective(self.simulation.actor);
        match stock {
            Err(Problem::Denied(denial)) if self.simulation.service_lets(&own, |spec| spec.alters_any_role) => {
                self.leave_to_service(format!("{}, which takes {}", denial.action, denial.takes));
                Ok(())
            }
            stock => stock,
        }
    }

    pub(super) fn may_write_policies(&self, table: ObjectId) -> bool {
        let (actor, name) = (self.simulation.name(self.simulation.actor), self.simulation.catalog.sql_name(table));
        self.service().is_some_and(|service| service.lets_write_policies(&actor, &name))
    }

    /// For a statement about members, grants, owners or policies, just before it is sent.
    pub(super) fn check_with_service(&mut self, acting: &ActingRole, statement: &Statement) -> Result<(), Problem> {
        let Some(service) = self.service() else { return Ok(()) };
        let (simulation, spec) = (&self.simulation, service.spec);
        let doer = acting.role.unwrap_or(simulation.actor);
        if let Statement::GrantRole { role, members, .. } = statement {
            let name = simulation.name(*role);
            if service.reserves_members_of(&name) {
                return Err(Problem::Impossible(format!("{} lets no one be put in `{name}`", spec.name)));
            }
            if !spec.top_role_joins && members.iter().any(|&member| simulation.name(member) == service.top_role) {
                return Err(Problem::Impossible(format!(
                    "{} lets `{}` be put in no role",
                    spec.name, service.top_role
                )));
            }
        }
        let lacks_owner = |&&object: &&ObjectId| {
            let owner = simulation.catalog.object(object).owner;
            (spec.reaches_any_object || self.may_write_policies(object))
                && Some(owner) != simulation.base.database_owner_role()
                && !simulation.inherits(doer, owner)
        };
        let beyond = match statement {
            Statement::GrantRole { role, .. } | Statement::RevokeRole { role, .. } => {
                (simulation.rules().membership_options && !simulation.administers(doer, *role))
                    .then(|| format!("change the members of `{}`, on which it has no ADMIN", simulation.name(*role)))
            }
            _ => statement.objects().iter().find(lacks_owner).map(|&object| {
                let owner = simulation.name(simulation.catalog.object(object).owner);
                format!("change access to what `{owner}` owns")
            }),
        };
        beyond.into_iter().for_each(|action| self.leave_to_service(action));
        Ok(())
    }

    fn leave_to_service(&mut self, action: String) {
        let (actor, service) = (self.simulation.name(self.simulation.actor), self.service().map(|it| it.spec.name));
        let service = service.unwrap_or_default();
        self.left_to_service.insert(format!("stock PostgreSQL would not let `{actor}` {action}, so {service} decides"));
    }
}
