//! A new role with the access of another.

use super::{DesiredState, Topic};
use crate::catalog::{Attribute, Grantee, Membership, Role, Target};
use crate::change::Problem;
use crate::dependents::Dependents;

impl DesiredState<'_> {
    pub(super) fn clone_role(&mut self, source: &str, name: &str) -> Result<(), Problem> {
        let source = self.changeable(source)?;
        let role = self.create_role(name, "", false)?;
        let attributes = self.simulation.catalog.role(source).stored_attributes();
        let Role { connection_limit, settings, comment, .. } = self.simulation.catalog.role(source).clone();
        let made = self.simulation.role_mut(role);
        *made = Role { connection_limit, settings, comment, ..made.clone() };
        for attribute in Attribute::ALL {
            self.simulation.set_attribute(role, attribute, attributes.has(attribute));
        }

        // The bare ADMIN that a role has over those that it created is no part of its access.
        for row in self.simulation.rows_of(source).to_vec().into_iter().filter(Membership::gives_access) {
            let grantor = Some(self.membership_grantor(row.role));
            let copy = Membership { member: role, grantor, ..row };
            self.simulation.add_to_membership(copy);
            if let Some(expiry) = self.end_of(source, row.role) {
                self.put_expiry(copy.key(), expiry.until, &expiry.reason);
            }
            self.touch(Topic::Member { role: row.role, member: role });
        }

        let (from, to) = (Grantee::Role(source), Grantee::Role(role));
        let dependents = Dependents::of(&self.simulation.catalog, source);
        for object in dependents.granted {
            let grants = self.simulation.grants(object);
            for (key, rights) in grants.iter().filter(|(key, _)| key.grantee == from) {
                if !self.simulation.catalog.mirrors(object) {
                    self.give(to, Target { object, column: key.column }, rights);
                }
            }
        }
        for key in dependents.defaults.into_iter().filter(|key| key.creator != source) {
            let rights = self.simulation.default_grants(key).direct(from, None);
            self.change_default(key, to, |_| rights);
        }
        for table in dependents.policies {
            let naming = self.security(table)?.policies.iter_mut().filter(|policy| policy.roles.contains(&from));
            naming.filter(|policy| !policy.roles.contains(&to)).for_each(|policy| policy.roles.push(to));
        }
        Ok(())
    }
}
