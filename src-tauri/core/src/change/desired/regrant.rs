//! Granting again what a role granted to others, so that they keep it once that role may no longer grant it.

use std::cmp::Ordering;

use jiff::Timestamp;

use super::{DesiredState, Topic};
use crate::catalog::{Expiry, Grantee, Membership, ObjectId, ObjectName, RoleId};
use crate::change::Problem;
use crate::change::grants::Key;

impl DesiredState<'_> {
    pub(super) fn regrant(&mut self, grantor: RoleId, roles: &[String], objects: &[ObjectName]) -> Result<(), Problem> {
        let roles: Vec<RoleId> = roles.iter().map(|name| self.role(name)).collect::<Result<_, _>>()?;
        self.regrant_memberships(grantor, |role| roles.contains(&role));
        for name in objects {
            self.regrant_privileges(grantor, self.simulation.base.find(name)?.object);
        }
        Ok(())
    }

    fn regrant_privileges(&mut self, old: RoleId, object: ObjectId) {
        let (simulation, grants) = (&self.simulation, self.simulation.grants(object));
        let effective = simulation.effective(simulation.actor, simulation.database_for(object));
        let regranted = |key: Key| {
            let privileges = grants.get(key).privileges;
            let (own, given) = grants.pick(&effective, key.column, privileges);
            let will_do = given == privileges && own != old && key.grantee != Grantee::Role(own);
            Key { grantor: if will_do { own } else { grants.owner }, ..key }
        };
        let is_moved = |key: &Key| key.grantor == old && key.grantee != Grantee::Role(old);
        self.store(object, old.into(), &grants.mapped(|key| Some(if is_moved(&key) { regranted(key) } else { key })));
    }

    /// Up to 15 a membership does not depend on its grantor, and is left as it is.
    pub(super) fn regrant_memberships(&mut self, old: RoleId, chosen: impl Fn(RoleId) -> bool) {
        if !self.simulation.rules().membership_options {
            return;
        }
        let granted = |row: &&Membership| row.grantor == Some(old) && row.member != old && chosen(row.role);
        let rows: Vec<Membership> = self.simulation.catalog.memberships.iter().filter(granted).copied().collect();
        // The signed-in role may have its ADMIN by one of these very rows.
        rows.iter().for_each(|&row| self.simulation.remove_membership(row));
        for row in rows {
            let (grantor, expiry) =
                (self.membership_grantor(row.role), self.simulation.catalog.expiry(row.key()).cloned());
            self.simulation.remove_expiries(|expiry| expiry.key() == row.key());
            self.merge_membership(
                Membership { grantor: Some(grantor), admin: row.admin && grantor != row.member, ..row },
                expiry,
            );
            self.touch(Topic::Member { role: row.role, member: row.member });
        }
    }

    /// A grantor has one row for a member, with one end. So that no option outlives its end, the later row wins.
    fn merge_membership(&mut self, row: Membership, expiry: Option<Expiry>) {
        let end = |expiry: Option<&Expiry>| expiry.map_or(Timestamp::MAX, |expiry| expiry.until);
        let other_end = self.simulation.row_for(row).map(|other| end(self.simulation.catalog.expiry(other.key())));
        match other_end.map(|other_end| end(expiry.as_ref()).cmp(&other_end)) {
            Some(Ordering::Less) => {}
            Some(Ordering::Equal) => self.simulation.add_to_membership(row),
            Some(Ordering::Greater) | None => {
                self.simulation.put_membership(row);
                self.simulation.remove_expiries(|expiry| expiry.key() == row.key());
                if let Some(expiry) = expiry {
                    self.simulation.put_expiry(Expiry { grantor: row.grantor, ..expiry });
                }
            }
        }
    }
}
