//! The catalog after a changeset, provided that the server is still as it was before it.

use std::collections::{BTreeSet, HashMap};

use super::policies::policy;
use super::{DesiredState, Topic};
use crate::access::LookupError;
use crate::catalog::{Attribute, Catalog, Grantee, Membership, ObjectId, Privileges, RoleId, Target};
use crate::change::grants::Key;
use crate::change::{Change, Changeset, Facts, Footprint, Place, Problem, Rights, Slot, Value};
use crate::defaults::RuleKey;
use crate::dependents::Dependents;

/// The roles of a changeset, by the names that its slots have for them.
type RolesByName = HashMap<String, RoleId>;

impl DesiredState<'_> {
    pub(super) fn follow(&mut self, changeset: &Changeset) -> Result<(), Problem> {
        let known = self.roles_of(changeset)?;
        let mut spots = Vec::new();
        for change in &changeset.changes {
            let topic = self.topic(&known, &change.slot);
            spots.extend(self.noted(topic).map(|topic| (topic, change)));
        }
        spots.iter().for_each(|&(topic, _)| self.touch(topic));
        let found = self.facts_by_name(&known, self.simulation.base.catalog(), &self.footprint());

        // Memberships end before others begin, so that no loop forms on the way.
        spots.sort_by_key(|(_, change)| change.to.is_some());
        for (topic, change) in spots {
            let is_expiry = matches!(change.slot, Slot::Timer { .. });
            let checked = if is_expiry { Ok(()) } else { unchanged(change, found.get(&change.slot)) };
            let result = checked.and_then(|()| self.make(&known, topic, change));
            self.noted(result);
        }
        let conflicts = self.stranded().into_iter().map(|conflict| (self.edit, Problem::Conflict(conflict)));
        self.problems.extend(conflicts.collect::<Vec<_>>());
        let dropped =
            changeset.changes.iter().filter(|change| matches!(change.slot, Slot::Role { .. }) && change.to.is_none());
        for change in dropped {
            let Slot::Role { role: name } = &change.slot else { continue };
            let new_owner =
                changeset.heirs.get(name).map(|new_owner| self.known_role(&known, new_owner)).transpose()?;
            self.drop_bare_role(&known, self.known_role(&known, name)?, new_owner)?;
        }
        Ok(())
    }

    /// Finds or creates the roles whose names the changeset changes.
    fn roles_of(&mut self, changeset: &Changeset) -> Result<RolesByName, Problem> {
        let mut known = RolesByName::new();
        for change in &changeset.changes {
            let Slot::Role { role: name } = &change.slot else { continue };
            let role = match (text(change.from.as_ref()), text(change.to.as_ref())) {
                (Some(now), _) => {
                    self.role(&now).map_err(|_| Problem::Conflict(format!("there is no role `{now}`")))?
                }
                (None, Some(new)) if self.role(&new).is_ok() => {
                    return Err(Problem::Conflict(format!("there is another role named `{new}`")));
                }
                (None, new) => self.add_role(&new.unwrap_or_default()),
            };
            known.insert(name.clone(), role);
        }
        Ok(known)
    }

    fn known_role(&self, known: &RolesByName, name: &str) -> Result<RoleId, Problem> {
        let found = known.get(name).copied().or_else(|| self.role(name).ok());
        found.ok_or_else(|| Problem::Conflict(format!("there is no role `{name}`")))
    }

    fn known_grantee(&self, known: &RolesByName, name: Option<&String>) -> Result<Grantee, Problem> {
        name.map_or(Ok(Grantee::Public), |name| self.known_role(known, name).map(Grantee::Role))
    }

    fn facts_by_name(&self, known: &RolesByName, state: &Catalog, footprint: &Footprint) -> Facts {
        let mut names = self.simulation.catalog.clone();
        known.iter().for_each(|(name, role)| names.roles[role.index()].name.clone_from(name));
        footprint.facts(state, &names)
    }

    fn place(&self, place: &Place) -> Result<Target, Problem> {
        match self.simulation.base.find(&place.name) {
            Ok(target) if place.oid == 0 || self.simulation.catalog.object(target.object).oid == place.oid => {
                Ok(target)
            }
            Ok(_) => Err(Problem::Conflict(format!("{place} has been replaced by another of that name"))),
            Err(unread @ LookupError::Unread { .. }) => Err(unread.into()),
            Err(_) => Err(Problem::Conflict(format!("{place} has been dropped or renamed"))),
        }
    }

    fn topic(&self, known: &RolesByName, slot: &Slot) -> Result<Topic, Problem> {
        let role = |name: &String| self.known_role(known, name);
        Ok(match slot {
            Slot::Role { role: name }
            | Slot::Attribute { role: name, .. }
            | Slot::ConnectionLimit { role: name }
            | Slot::PasswordExpiry { role: name }
            | Slot::Comment { role: name }
            | Slot::Setting { role: name, .. } => Topic::Role(role(name)?),
            Slot::Membership { role: name, member, .. } | Slot::Timer { role: name, member, .. } => {
                Topic::Member { role: role(name)?, member: role(member)? }
            }
            Slot::Owner { object } => Topic::Owner(self.place(object)?.object),
            Slot::Grant { object, grantee, .. } => {
                Topic::Grantee(self.place(object)?.object, self.known_grantee(known, grantee.as_ref())?)
            }
            Slot::Default { within, creator, kind, .. } => {
                Topic::Defaults(RuleKey { within: self.place(within)?.object, creator: role(creator)?, kind: *kind })
            }
            Slot::RowSecurity { table } | Slot::ForcedRowSecurity { table } | Slot::Policy { table, .. } => {
                Topic::Security(self.place(table)?.object)
            }
        })
    }

    fn make(&mut self, known: &RolesByName, topic: Topic, change: &Change) -> Result<(), Problem> {
        let to = change.to.as_ref();
        match (topic, &change.slot) {
            (Topic::Role(role), slot) => self.make_role(role, slot, to)?,
            (Topic::Member { role, member }, Slot::Membership { grantor, .. }) => {
                let grantor = grantor.as_ref().map(|name| self.known_role(known, name)).transpose()?;
                self.make_membership(
                    Membership { role, member, grantor, admin: false, inherit: false, set: false },
                    change,
                )?;
            }
            (Topic::Member { role, member }, Slot::Timer { grantor, .. }) => {
                let grantor = grantor.as_ref().map(|name| self.known_role(known, name)).transpose()?;
                self.follow_expiry((role, member, grantor), change)?;
            }
            (Topic::Owner(object), _) => {
                let owner = self.known_role(known, &text(to).unwrap_or_default())?;
                self.simulation.catalog.objects[object.index()].owner = owner;
            }
            (Topic::Grantee(id, grantee), Slot::Grant { object, grantor, .. }) => {
                let key =
                    Key { column: self.place(object)?.column, grantor: self.known_role(known, grantor)?, grantee };
                let mut grants = self.simulation.grants(id);
                grants.set(key, moved(grants.get(key), change));
                grants.write_to(&mut self.simulation.catalog.objects[id.index()]);
            }
            (Topic::Defaults(key), Slot::Default { grantee, .. }) => {
                self.change_default(key, self.known_grantee(known, grantee.as_ref())?, |old| moved(old, change));
            }
            (Topic::Security(table), Slot::Policy { name, .. }) => self.make_policy(known, table, name, change)?,
            (Topic::Security(table), Slot::RowSecurity { .. }) => self.security(table)?.enabled = to.is_some(),
            (Topic::Security(table), _) => self.security(table)?.forced = to.is_some(),
            _ => {}
        }
        Ok(())
    }

    fn make_role(&mut self, role: RoleId, slot: &Slot, to: Option<&Value>) -> Result<(), Problem> {
        match slot {
            Slot::Role { .. } => return text(to).map_or(Ok(()), |name| self.rename(role, &name)),
            Slot::Attribute { attribute, .. } => {
                let usual = *attribute == Attribute::Inherit;
                self.simulation.set_attribute(role, *attribute, to.map_or(usual, |flag| *flag == Value::Flag(true)));
            }
            Slot::ConnectionLimit { .. } => {
                self.simulation.role_mut(role).connection_limit =
                    if let Some(Value::Number(limit)) = to { Some(*limit) } else { None };
            }
            Slot::PasswordExpiry { .. } => self.simulation.role_mut(role).password_valid_until = text(to),
            Slot::Setting { database, name, .. } => {
                return self.set_setting(role, database.as_deref(), name, text(to).as_deref());
            }
            _ => self.simulation.role_mut(role).comment = text(to),
        }
        Ok(())
    }

    fn make_membership(&mut self, row: Membership, change: &Change) -> Result<(), Problem> {
        let Some(Value::Options { admin, inherit, set }) = change.to else {
            self.simulation.remove_membership(row);
            return Ok(());
        };
        let has_another =
            self.simulation.rows_of(row.member).iter().any(|old| old.role == row.role && old.key() != row.key());
        if has_another && !self.simulation.rules().membership_options {
            let (member, role) = (self.simulation.name(row.member), self.simulation.name(row.role));
            return Err(Problem::Conflict(format!("someone else has put `{member}` in `{role}`")));
        }
        self.check_membership(row.member, row.role)?;
        self.simulation.put_membership(Membership { admin, inherit, set, ..row });
        Ok(())
    }

    fn make_policy(
        &mut self,
        known: &RolesByName,
        table: ObjectId,
        name: &str,
        change: &Change,
    ) -> Result<(), Problem> {
        let old = change.from.as_ref().map(|_| self.take_policy(table, name)).transpose()?;
        let Some(Value::Policy(definition)) = &change.to else { return Ok(()) };
        let roles = definition.roles.iter().map(|role| self.known_grantee(known, role.as_ref()));
        let policy = policy(definition, roles.collect::<Result<BTreeSet<_>, _>>()?)?;
        self.insert_policy(table, policy, old.as_ref())
    }

    /// The grants and memberships that stay although what they rest on goes, in words.
    pub(super) fn stranded(&self) -> Vec<String> {
        let (simulation, before, footprint) = (&self.simulation, self.simulation.base.catalog(), self.footprint());
        let mut conflicts = Vec::new();
        for &object in &footprint.objects {
            let (earlier, effective_of) =
                (simulation.grants_before(object), |role| simulation.effective(role, simulation.database_for(object)));
            let stranded = simulation.grants(object).stranded_since(&earlier, &effective_of).into_iter();
            for (key, privileges) in
                stranded.filter(|(key, privileges)| earlier.get(*key).privileges.covers(*privileges))
            {
                let (grantor, grantee) = (simulation.name(key.grantor), simulation.catalog.grantee_name(key.grantee));
                conflicts.push(format!(
                    "`{grantor}` has granted {privileges} on {} to `{grantee}`",
                    simulation.described(object)
                ));
            }
        }
        let had_admin = |member, role| {
            before.memberships.iter().any(|row| (row.member, row.role, row.admin) == (member, role, true))
        };
        for row in simulation.catalog.memberships.iter().filter(|row| footprint.members_of.contains(&row.role)) {
            let Some(grantor) = row.grantor.filter(|&grantor| grantor != simulation.bootstrap()) else { continue };
            if simulation.rules().membership_options
                && !simulation.has_admin(grantor, row.role)
                && had_admin(grantor, row.role)
            {
                let [grantor, member, role] = [grantor, row.member, row.role].map(|role| simulation.name(role));
                conflicts.push(format!("`{grantor}` has put `{member}` in `{role}`"));
            }
        }
        conflicts
    }

    /// The changeset has taken away all that it knew the role to have. Anything left has come since.
    fn drop_bare_role(&mut self, known: &RolesByName, role: RoleId, new_owner: Option<RoleId>) -> Result<(), Problem> {
        self.check_droppable(role, new_owner, &Dependents::of(&self.simulation.catalog, role))?;
        if let Some(new_owner) = new_owner {
            self.reassign_unlisted(role, new_owner);
        }
        let name = self.simulation.name(role);
        let dependents = Dependents::of(&self.simulation.catalog, role);
        if let Some(line) = dependents.lines(&self.simulation.catalog).first() {
            let verb = if dependents.members.is_empty() { "now" } else { "is now" };
            return Err(Problem::Conflict(format!("`{name}` {verb} {line}")));
        }
        let own = Footprint { roles: [role].into(), members_of: [role].into(), ..Footprint::default() };
        let facts = self.facts_by_name(known, &self.simulation.catalog, &own);
        let never_expires = |slot: &Slot, value: &Value| alike_expiry(slot, Some(value), None);
        if let Some((slot, value)) =
            facts.iter().find(|(slot, value)| !matches!(slot, Slot::Role { .. }) && !never_expires(slot, value))
        {
            return Err(Problem::Conflict(format!("{slot} is {}", slot.worded(Some(value)))));
        }
        self.mark_dropped(role);
        Ok(())
    }
}

fn text(value: Option<&Value>) -> Option<String> {
    if let Some(Value::Text(text)) = value { Some(text.clone()) } else { None }
}

fn rights(value: Option<&Value>) -> Rights {
    if let Some(Value::Rights(rights)) = value { *rights } else { Rights::default() }
}

/// The privileges that a change gives, takes, or alters the grant option of.
fn concerned(change: &Change) -> Privileges {
    let (from, to) = (rights(change.from.as_ref()), rights(change.to.as_ref()));
    let ((lost, lost_options), (gained, gained_options)) = (from.beyond(to), to.beyond(from));
    lost | lost_options | gained | gained_options
}

fn moved(now: Rights, change: &Change) -> Rights {
    let concerned = concerned(change);
    now.only(now.privileges - concerned).with(rights(change.to.as_ref()).only(concerned))
}

/// An expiry cannot be unset, so an undo leaves `infinity` in its place.
fn alike_expiry(slot: &Slot, a: Option<&Value>, b: Option<&Value>) -> bool {
    let is_never = |value| text(value).is_none_or(|until| until == "infinity");
    matches!(slot, Slot::PasswordExpiry { .. }) && is_never(a) && is_never(b)
}

fn unchanged(change: &Change, found: Option<&Value>) -> Result<(), Problem> {
    let expected = change.from.as_ref();
    let is_as_left = match change.slot {
        Slot::Grant { .. } | Slot::Default { .. } => {
            rights(found).only(concerned(change)) == rights(expected).only(concerned(change))
        }
        _ => found == expected || alike_expiry(&change.slot, found, expected),
    };
    let surprise = || Change { to: found.cloned(), ..change.clone() }.as_surprise("is");
    if is_as_left { Ok(()) } else { Err(Problem::Conflict(surprise())) }
}
