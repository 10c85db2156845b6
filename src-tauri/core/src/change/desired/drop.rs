//! A catalog without a role. What it owned goes to a new owner, and what it granted to others stays with them.

use super::{DesiredState, Topic};
use crate::catalog::{Grantee, RoleId, Tie, Unlisted};
use crate::change::grants::{Grants, Key};
use crate::change::{Problem, Rights};
use crate::dependents::Dependents;
use crate::words::count_of;

impl DesiredState<'_> {
    pub(super) fn drop_role(&mut self, name: &str, new_owner: Option<&str>, force: bool) -> Result<(), Problem> {
        let role = self.changeable(name)?;
        let new_owner = new_owner.map(|new_owner| self.changeable(new_owner)).transpose()?;
        let dependents = Dependents::of(&self.simulation.catalog, role);
        self.check_droppable(role, new_owner, &dependents)?;
        if !force && !dependents.members.is_empty() {
            let members = dependents.members.len();
            self.problems.push((self.edit, Problem::HasMembers { role: name.to_owned(), members }));
        }
        match new_owner.filter(|_| dependents.owns_something()) {
            Some(new_owner) => {
                dependents.owned.iter().for_each(|&object| self.change_owner(object, new_owner));
                self.reassign_unlisted(role, new_owner);
            }
            None if dependents.owns_something() => {
                let owns = dependents.ownership_lines(&self.simulation.catalog);
                return Err(Problem::NeedsHeir { role: name.to_owned(), owns });
            }
            None => {}
        }
        self.strip(role, &dependents)?;
        self.mark_dropped(role);
        Ok(())
    }

    pub(super) fn check_droppable(
        &self,
        role: RoleId,
        new_owner: Option<RoleId>,
        dependents: &Dependents,
    ) -> Result<(), Problem> {
        let (catalog, name) = (&self.simulation.catalog, self.simulation.name(role));
        let blocked = dependents.unlisted.iter().find_map(|unlisted| {
            let (things, database) =
                (count_of(unlisted.count, &unlisted.noun), &catalog.object(unlisted.database).name);
            match (catalog.unread_reason(unlisted.database), unlisted.tie) {
                (Some(reason), _) => {
                    Some(format!("has dependent objects ({things}) in `{database}`, which was not read: {reason}"))
                }
                (_, Tie::Named) => {
                    Some(format!("is named in {things} in `{database}`, which Grantree does not change"))
                }
                (_, Tie::OwnedAsSuperuser)
                    if new_owner.is_some_and(|new_owner| !self.simulation.is_superuser(new_owner)) =>
                {
                    Some(format!("owns {things} in `{database}`, which only a superuser can reassign"))
                }
                _ => None,
            }
        });
        let why = match () {
            () if role == self.simulation.actor => "is signed in, and cannot drop itself".to_owned(),
            () if catalog.role(role).bootstrap => "is the role that the server was created with".to_owned(),
            () if new_owner == Some(role) => "cannot be the new owner of its own objects".to_owned(),
            () => blocked.unwrap_or_default(),
        };
        if why.is_empty() { Ok(()) } else { Err(Problem::Impossible(format!("`{name}` {why}"))) }
    }

    pub(super) fn reassign_unlisted(&mut self, role: RoleId, new_owner: RoleId) {
        self.new_owners.values_mut().filter(|earlier| **earlier == role).for_each(|earlier| *earlier = new_owner);
        self.new_owners.insert(role, new_owner);
        let owned = self.simulation.catalog.unlisted.iter_mut().filter(|unlisted| unlisted.role == role);
        owned.for_each(|Unlisted { role, .. }| *role = new_owner);
    }

    fn strip(&mut self, role: RoleId, dependents: &Dependents) -> Result<(), Problem> {
        let grantee = Grantee::Role(role);
        for &object in dependents.granted.iter().chain(&dependents.passed_on) {
            let grants = self.simulation.grants(object);
            let regranted =
                |key: Key| Key { grantor: if key.grantor == role { grants.owner } else { key.grantor }, ..key };
            self.store(object, grantee, &grants.mapped(|key| (key.grantee != grantee).then(|| regranted(key))));
        }
        for &key in &dependents.defaults {
            self.change_default(key, grantee, |_| Rights::default());
            if key.creator == role {
                let built_in = key.built_in(&self.simulation.catalog, self.simulation.rules());
                self.simulation.set_default_grants(key, &Grants::from_acl(role, &built_in));
            }
        }
        for &table in &dependents.policies {
            self.security(table)?.policies.retain_mut(|policy| {
                policy.roles.retain(|&named| named != grantee);
                !policy.roles.is_empty()
            });
        }
        // The signed-in role may have its ADMIN through the very role that goes.
        for row in self.simulation.rows_in(role) {
            self.simulation.remove_membership(row);
            self.touch(Topic::Member { role, member: row.member });
        }
        self.regrant_memberships(role, |_| true);
        Ok(())
    }

    pub(super) fn mark_dropped(&mut self, role: RoleId) {
        for row in self.simulation.mark_dropped(role) {
            self.touch(Topic::Member { role: row.role, member: row.member });
        }
        // It is dropped under the name that the server knows.
        if let Some(known) = self.simulation.base.catalog().roles.get(role.index()) {
            self.simulation.role_mut(role).name.clone_from(&known.name);
        }
        self.passwords.remove(&role);
        self.touch(Topic::Name(role));
        self.touch(Topic::Members(role));
    }
}
