//! Changing owners, one by one or by REASSIGN OWNED.

use super::acting::TemporaryGrant;
use super::{Compiler, Step};
use crate::catalog::{Attribute, Detail, Engine, ObjectId, ObjectKind, Privilege, RoleId};
use crate::change::Problem;
use crate::change::desired::Topic;
use crate::sql::Statement;

impl Compiler<'_> {
    /// With `reassigning`, it leaves what a REASSIGN OWNED is about to move.
    pub(super) fn change_owners(&mut self, objects: &[ObjectId], reassigning: bool) {
        let mut steps = Vec::new();
        for &object in objects {
            let (now, owner) = (self.simulation.catalog.object(object), self.goal.catalog.object(object).owner);
            let is_reassigned = reassigning && self.desired.new_owners.get(&now.owner) == Some(&owner);
            if now.owner != owner && now.follows.is_none() && !is_reassigned {
                let edit = self.desired.blame(&[Topic::Owner(object)]);
                steps.extend(self.noted(edit, self.owner_change(object, owner, edit)));
            }
        }
        steps.sort_by(|a: &Step, b| a.acting.cmp(&b.acting));
        self.run(steps);
    }

    fn owner_change(&self, object: ObjectId, owner: RoleId, edit: usize) -> Result<Step, Problem> {
        let (old, described) = (self.simulation.catalog.object(object).owner, self.simulation.described(object));
        let mut needs = self.owner_change_needs(object, owner)?;
        let acting = self.joining(&[old], owner, self.is_free(edit)).map_err(|role| {
            let name = self.goal.name(role);
            let takes = if role == old {
                format!("the rights of its owner, `{name}`")
            } else {
                format!(
                    "being {} `{name}`",
                    if self.simulation.rules().offers.set_role { "able to SET ROLE to" } else { "in" }
                )
            };
            self.denial_without(role, format!("hand {described} to `{}`", self.goal.name(owner)), takes)
        })?;
        needs.extend(self.naming(&acting, object));
        Ok(Step { edit, acting, needs, statement: Statement::SetOwner(object, owner) })
    }

    /// What the server asks for beyond the rights of the two owners.
    fn owner_change_needs(&self, id: ObjectId, owner: RoleId) -> Result<Vec<TemporaryGrant>, Problem> {
        let (simulation, object) = (&self.simulation, self.simulation.catalog.object(id));
        let denied = |takes| {
            Err(self.denial(format!("change the owner of {}", simulation.described(id)), takes, Vec::new()).into())
        };
        let temporary = |role, privilege, object: Option<ObjectId>| {
            Ok(object.map(|object| TemporaryGrant { role, privilege, object }).into_iter().collect())
        };
        match (object.kind, &object.detail) {
            (ObjectKind::ForeignDataWrapper, _) if !simulation.is_superuser(owner) => {
                Err(Problem::Impossible(format!("only a superuser can own {}", simulation.described(id))))
            }
            _ if simulation.is_superuser(simulation.actor) => Ok(Vec::new()),
            _ if simulation.catalog.server.engine == Engine::Materialize => {
                temporary(simulation.actor, Privilege::CREATE, object.parent)
            }
            (ObjectKind::ForeignDataWrapper, _) => denied("being a superuser"),
            (ObjectKind::Database, _) if !simulation.has(simulation.actor, Attribute::CreateDatabase) => {
                denied("CREATEDB")
            }
            (ObjectKind::Schema, _) => temporary(simulation.actor, Privilege::CREATE, object.parent),
            (_, Detail::ForeignServer { wrapper }) => temporary(owner, Privilege::USAGE, Some(*wrapper)),
            (kind, _) => temporary(owner, Privilege::CREATE, object.parent.filter(|_| kind.lives_in_schema())),
        }
    }

    /// What REASSIGN OWNED moves: all that `role` owns in this database, and what belongs to the whole server.
    pub(super) fn reassigned(&self, role: RoleId) -> Vec<ObjectId> {
        let catalog = &self.simulation.catalog;
        let is_here = |id| self.kind(id).is_shared() || self.place_of(id) == self.open.database;
        catalog.object_ids().filter(|&id| catalog.object(id).owner == role && is_here(id)).collect()
    }

    pub(super) fn reassign(&mut self) {
        for (&role, &new_owner) in &self.desired.new_owners {
            let (objects, edit) = (self.reassigned(role), self.desired.blame(&[Topic::Name(role)]));
            let mut unlisted = self.simulation.catalog.unlisted.iter();
            if objects.iter().any(|&id| !self.kind(id).is_shared() || self.simulation.rules().one_catalog)
                || unlisted.any(|one| one.role == role && Some(one.database) == self.open.database)
            {
                let step = self.noted(edit, self.reassignment(role, new_owner, &objects, edit));
                self.run(step.into_iter().collect());
            }
        }
    }

    fn reassignment(
        &self,
        role: RoleId,
        new_owner: RoleId,
        objects: &[ObjectId],
        edit: usize,
    ) -> Result<Step, Problem> {
        let acting = self.joining(&[role, new_owner], new_owner, true).map_err(|lacking| {
            let action = format!("hand what `{}` owns to `{}`", self.goal.name(role), self.goal.name(new_owner));
            self.denial_without(lacking, action, format!("the rights of `{}`", self.goal.name(lacking)))
        })?;
        let mut needs = Vec::new();
        // Here the server checks nothing for relations and types.
        let is_checked = |id: &&ObjectId| {
            !matches!(self.kind(**id).family(), ObjectKind::Table | ObjectKind::Sequence | ObjectKind::Type)
        };
        for &object in
            objects.iter().filter(is_checked).filter(|_| self.simulation.catalog.server.engine == Engine::PostgreSql)
        {
            needs.extend(self.owner_change_needs(object, new_owner)?);
        }
        Ok(Step { edit, acting, needs, statement: Statement::ReassignOwned { role, new_owner } })
    }
}
