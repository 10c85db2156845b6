//! Clean-ups: one owner for a schema, and a role in the place of repeated grants.

use std::collections::{BTreeMap, BTreeSet};

use super::{EditBuilder, TaskError};
use crate::catalog::{MembershipOptions, ObjectId, ObjectKind, ObjectName, Privilege, Privileges, RoleId, Target};
use crate::change::Edit;
use crate::dependents::direct_grants;
use crate::words::{count_of, some_of};

type Grants = BTreeSet<(Target, Privilege)>;

impl EditBuilder<'_> {
    pub(super) fn can_be_owned(&self, id: ObjectId) -> bool {
        crate::access_file::can_be_owned(self.catalog, id)
    }

    pub(super) fn hand_over(&mut self, schema: ObjectId, owner: &str) {
        for id in [schema].into_iter().chain(self.evaluator.children(Some(schema)).iter().copied()) {
            if self.can_be_owned(id) && self.name(self.catalog.object(id).owner) != owner {
                self.edits.push(Edit::SetOwner { object: self.catalog.name_of(id), owner: owner.to_owned() });
            }
        }
    }

    pub(super) fn one_owner(&mut self, schema: &ObjectName, owner: RoleId) -> Result<(), TaskError> {
        let schema = self.evaluator.find(&ObjectName { kind: ObjectKind::Schema, ..schema.clone() })?.object;
        self.hand_over(schema, &self.name(owner));
        Ok(())
    }

    /// A grant with its option stays, since the role would then be the grantor of what is passed on.
    fn plain_grants(&self, role: RoleId) -> Grants {
        let grants = direct_grants(self.evaluator, role).into_iter();
        grants.flat_map(|it| (it.privileges - it.grantable).iter().map(move |privilege| (it.on, privilege))).collect()
    }

    /// With no `members`, the users with just the same direct grants of whom that spares the most.
    pub(super) fn grants_to_role(&mut self, name: &str, mut members: Vec<RoleId>) -> Result<(), TaskError> {
        let (catalog, has_options) = (self.catalog, self.evaluator.rules().membership_options);
        let can_inherit = |&role: &RoleId| has_options || catalog.role(role).attributes.inherit;
        if members.is_empty() {
            let mut alike: BTreeMap<Grants, Vec<RoleId>> = BTreeMap::new();
            for user in catalog
                .role_ids()
                .filter(|&role| catalog.is_user(role) && !catalog.role(role).system)
                .filter(can_inherit)
            {
                alike.entry(self.plain_grants(user)).or_default().push(user);
            }
            let most = alike.into_iter().max_by_key(|(grants, users)| grants.len() * (users.len() - 1));
            members =
                most.filter(|(grants, users)| !grants.is_empty() && users.len() > 1).map(|it| it.1).unwrap_or_default();
        }
        if let Some(&role) = members.iter().find(|role| !can_inherit(role)) {
            return Err(TaskError::Invalid(format!(
                "`{}` has NOINHERIT, so a role would give it nothing",
                self.name(role)
            )));
        }
        let common = members
            .iter()
            .map(|&role| self.plain_grants(role))
            .reduce(|all, own| &all & &own)
            .filter(|all| !all.is_empty());
        let common =
            common.ok_or_else(|| TaskError::Invalid("no direct grants are repeated among these roles".to_owned()))?;
        let mut by_target: BTreeMap<Target, Privileges> = BTreeMap::new();
        common.iter().for_each(|&(target, privilege)| *by_target.entry(target).or_default() |= privilege.into());
        let mut blocks: BTreeMap<Privileges, Vec<ObjectName>> = BTreeMap::new();
        by_target
            .into_iter()
            .for_each(|(target, privileges)| blocks.entry(privileges).or_default().push(catalog.name_of(target)));

        self.edits.push(Edit::CreateRole { name: name.to_owned(), description: "[role]".to_owned(), login: false });
        for (&privileges, objects) in &blocks {
            self.edits.push(Edit::Grant {
                role: Some(name.to_owned()),
                objects: objects.clone(),
                privileges: privileges.into(),
                grantable: false,
            });
        }
        let members: Vec<String> = members.into_iter().map(|role| self.name(role)).collect();
        for member in &members {
            let options = MembershipOptions { inherit: has_options.then_some(true), ..MembershipOptions::default() };
            self.edits.push(Edit::Assign { member: member.clone(), role: name.to_owned(), options, cascade: false });
            for (&privileges, objects) in &blocks {
                self.edits.push(Edit::Revoke {
                    role: Some(member.clone()),
                    objects: objects.clone(),
                    privileges: privileges.into(),
                    option_only: false,
                    cascade: false,
                });
            }
        }
        self.notes.push(format!(
            "`{name}` takes over {} from each of {}",
            count_of(common.len(), "direct grant"),
            some_of(members)
        ));
        Ok(())
    }
}
