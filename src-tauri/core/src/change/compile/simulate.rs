//! What each statement does on the server.

use super::Compiler;
use crate::catalog::{Attribute, Grantee, Membership, MembershipOptions, ObjectId, Password, Role, RoleId, Setting};
use crate::change::Problem;
use crate::change::simulation::{EffectiveRoles, revoke_row};
use crate::sql::{Action, RoleOptions, Statement};

impl Compiler<'_> {
    /// Simulates a statement and writes it down, as part of the one before if they differ only in whom they are for.
    pub(super) fn send(&mut self, statement: Statement) -> Result<(), Problem> {
        let by = self.effective(self.open.assumed.acting.role.unwrap_or(self.simulation.actor));
        let result = self.simulate(&statement, &by);
        // The server picks a grantor once per statement, and a change to the sender's own rights could alter the pick.
        let merges =
            |last: &&mut Statement| by.superuser || !last.roles_served().iter().any(|role| by.roles.contains(role));
        if !self.open.statements.last_mut().filter(merges).is_some_and(|last| last.absorb(&statement)) {
            self.open.statements.push(statement);
        }
        result
    }

    fn simulate(&mut self, statement: &Statement, by: &EffectiveRoles) -> Result<(), Problem> {
        match statement {
            Statement::CreateRole(role, options) => self.create(*role, options),
            Statement::AlterRole(role, options) => self.alter(*role, options),
            Statement::RenameRole { role, .. } => {
                let name = self.goal.name(*role);
                let renamed = self.role(*role);
                // An MD5 hash is salted with the name.
                renamed.password =
                    renamed.password.map(|kind| if kind == Password::Md5 { Password::None } else { kind });
                renamed.name = name;
            }
            Statement::CommentOnRole(role, comment) => self.role(*role).comment.clone_from(comment),
            Statement::SetSetting(role, setting) => self.put_setting(*role, setting, true),
            Statement::ResetSetting(role, setting) => self.put_setting(*role, setting, false),
            Statement::DropRole(role) => {
                let rows = self.simulation.mark_dropped(*role);
                self.open.footprint.members_of.extend(rows.iter().map(|row| row.role).chain([*role]));
                self.open.footprint.roles.insert(*role);
            }
            Statement::EndSessions { .. } | Statement::SetRole(_) | Statement::Expiry { .. } | Statement::Team(_) => {}
            Statement::GrantRole { role, members, options, granted_by } => {
                let grantor = granted_by.or(self.simulation.membership_grantor(by, *role));
                members.iter().for_each(|&member| self.grant_role(*role, member, grantor, *options));
            }
            Statement::RevokeRole { role, members, admin_only, granted_by, .. } => {
                let grantor = granted_by.or(self.simulation.membership_grantor(by, *role));
                members.iter().for_each(|&member| self.revoke_role(*role, member, grantor, !admin_only));
            }
            Statement::Privileges { action, objects, columns, grantees } => {
                return objects.iter().try_for_each(|&object| self.privileges(by, *action, object, columns, grantees));
            }
            Statement::Defaults { action, rule, grantee } => {
                let (mut grants, creator) =
                    (self.simulation.default_grants(*rule), EffectiveRoles::alone(rule.creator));
                grants.apply(&creator, *action, &[], &[*grantee], &EffectiveRoles::alone);
                self.simulation.set_default_grants(*rule, &grants);
                self.open.footprint.defaults.insert(*rule);
            }
            Statement::SetOwner(object, owner) => {
                self.open.footprint.objects.extend(self.simulation.set_owner(*object, *owner))
            }
            Statement::ReassignOwned { role, new_owner } => {
                for object in self.reassigned(*role) {
                    self.open.footprint.objects.extend(self.simulation.set_owner(object, *new_owner));
                }
                let here = self.open.database;
                let unlisted = self.simulation.catalog.unlisted.iter_mut();
                unlisted
                    .filter(|one| one.role == *role && Some(one.database) == here)
                    .for_each(|one| one.role = *new_owner);
            }
            Statement::RowSecurity { table, enabled, forced } => {
                self.open.footprint.secured.insert(*table);
                if let Some(security) = self.simulation.row_security_mut(*table) {
                    security.enabled = enabled.unwrap_or(security.enabled);
                    security.forced = forced.unwrap_or(security.forced);
                }
            }
            Statement::CreatePolicy { table, name, .. } | Statement::AlterPolicy { table, name, .. } => {
                self.replace_policy(*table, name, Some(name));
            }
            Statement::RenamePolicy { table, from, to } => self.replace_policy(*table, from, Some(to)),
            Statement::DropPolicy { table, name } => self.replace_policy(*table, name, None),
        }
        Ok(())
    }

    fn role(&mut self, role: RoleId) -> &mut Role {
        self.open.footprint.roles.insert(role);
        self.simulation.role_mut(role)
    }

    fn create(&mut self, role: RoleId, options: &RoleOptions) {
        self.role(role).dropped = false;
        self.simulation.set_password(role, false);
        self.alter(role, options);
        self.open.footprint.members_of.insert(role);
        for row in self.simulation.creator_rows(role) {
            self.simulation.put_membership(row);
        }
    }

    fn alter(&mut self, role: RoleId, options: &RoleOptions) {
        options.attributes.iter().for_each(|&(attribute, on)| self.simulation.set_attribute(role, attribute, on));
        if let Some(verifier) = &options.password {
            self.simulation.set_password(role, verifier.is_some());
        }
        let altered = self.role(role);
        altered.connection_limit = options.connection_limit.unwrap_or(altered.connection_limit);
        altered.password_valid_until = options.valid_until.clone().or(altered.password_valid_until.take());
    }

    fn put_setting(&mut self, role: RoleId, setting: &Setting, is_set: bool) {
        let settings = &mut self.role(role).settings;
        let place = settings.iter().position(|old| old.is_for_the_same(setting));
        let range = place.map_or(settings.len()..settings.len(), |place| place..place + 1);
        settings.splice(range, is_set.then(|| setting.clone()));
    }

    fn grant_role(&mut self, role: RoleId, member: RoleId, grantor: Option<RoleId>, options: MembershipOptions) {
        self.open.footprint.members_of.insert(role);
        let inherit = self.simulation.has(member, Attribute::Inherit);
        let usual = Membership { role, member, grantor, admin: false, inherit, set: true };
        let old = self.simulation.row_for(usual).unwrap_or(usual);
        let admin = options.admin.unwrap_or(old.admin);
        // Where a pair has one row, it changes grantor only when it gains ADMIN.
        let grantor = if admin == old.admin { old.grantor } else { grantor };
        let (inherit, set) = (options.inherit.unwrap_or(old.inherit), options.set.unwrap_or(old.set));
        self.simulation.put_membership(Membership { role, member, grantor, admin, inherit, set });
    }

    fn revoke_role(&mut self, role: RoleId, member: RoleId, grantor: Option<RoleId>, whole: bool) {
        self.open.footprint.members_of.insert(role);
        let named = Membership { role, member, grantor, admin: false, inherit: false, set: false };
        if let Some(row) = self.simulation.row_for(named) {
            let mut rows = self.simulation.rows_in(role);
            revoke_row(&mut rows, row, whole, self.simulation.rules());
            self.simulation.set_rows_in(role, &rows);
        }
    }

    fn privileges(
        &mut self,
        by: &EffectiveRoles,
        action: Action,
        object: ObjectId,
        columns: &[u16],
        grantees: &[Grantee],
    ) -> Result<(), Problem> {
        let mut grants = self.simulation.grants(object);
        let cascaded = grants.apply(by, action, columns, grantees, &|role| self.effective(role));
        self.open.footprint.objects.extend(self.simulation.set_grants(object, &grants));
        if cascaded && !action.cascade {
            return Err(Problem::Impossible(format!(
                "other grants on {} depend on this one",
                self.simulation.described(object)
            )));
        }
        Ok(())
    }

    /// The server's wording of an expression cannot be foreseen, so the desired policy stands in for the result.
    fn replace_policy(&mut self, table: ObjectId, old: &str, new: Option<&String>) {
        self.open.footprint.secured.insert(table);
        let requested =
            self.goal.catalog.object(table).row_security().into_iter().flat_map(|security| &security.policies);
        let new = requested.into_iter().find(|policy| Some(&policy.name) == new).cloned();
        if let Some(security) = self.simulation.row_security_mut(table) {
            security.policies.retain(|policy| policy.name != old);
            security.policies.extend(new);
            security.policies.sort_by(|a, b| a.name.cmp(&b.name));
        }
    }
}
