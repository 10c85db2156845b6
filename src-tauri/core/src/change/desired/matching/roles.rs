//! The managed roles' attributes, settings and memberships.

use super::Matching;
use crate::access_file::{MemberOf, RoleEntry, is_for_the_file};
use crate::catalog::{Attribute, Membership, RoleId, Setting};
use crate::change::Edit;
use crate::change::desired::Topic;
use crate::sql::stored_value;

impl Matching<'_, '_> {
    pub(super) fn match_roles(&mut self) {
        for (id, entry) in self.managed_roles() {
            if !self.state.simulation.catalog.role(id).system {
                self.match_role(id, entry);
                self.match_settings(id, entry);
                continue;
            }
            let RoleEntry { name, member_of, owns, grants, .. } = entry.clone();
            if *entry != (RoleEntry { name, member_of, owns, grants, ..RoleEntry::default() }) {
                self.errors.push(entry.name.at.error(format!(
                    "`{}` is a system role, whose attributes Grantree does not change",
                    entry.name.text
                )));
            }
        }
    }

    fn match_role(&mut self, id: RoleId, entry: &RoleEntry) {
        let (now, at) = (self.state.simulation.catalog.role(id).clone(), entry.name.at);
        let (role, offered) = (|| now.name.clone(), &self.state.simulation.rules().offers.attributes);
        for attribute in Attribute::ALL.into_iter().filter(|it| offered.contains(it) || entry.attributes.contains(it)) {
            let (has, on) = (now.stored_attributes().has(attribute), entry.has(attribute));
            self.held += usize::from(has && attribute != Attribute::Inherit);
            if has != on {
                self.removed += usize::from(has && attribute != Attribute::Inherit);
                self.edit(at, &Edit::SetAttribute { role: role(), attribute, on });
            }
        }
        if now.connection_limit != entry.connection_limit {
            self.edit(at, &Edit::SetConnectionLimit { role: role(), limit: entry.connection_limit });
        }
        let until = entry.valid_until.as_ref().map_or("infinity", |until| &until.text);
        if now.password_valid_until.as_deref().unwrap_or("infinity") != until {
            self.edit(at, &Edit::SetPasswordExpiry { role: role(), until: until.to_owned() });
        }
        if now.comment.as_deref().unwrap_or_default() != entry.description.as_deref().unwrap_or_default() {
            self.state.simulation.role_mut(id).comment.clone_from(&entry.description);
            self.state.touch(Topic::Role(id));
        }
    }

    fn match_settings(&mut self, id: RoleId, entry: &RoleEntry) {
        let (role, mut surplus) =
            (self.state.simulation.name(id), self.state.simulation.catalog.role(id).settings.clone());
        let base = self.state.simulation.base;
        for (database, settings) in &entry.settings {
            if self.database(database.as_ref()).is_none() {
                continue;
            }
            let database = database.as_ref().map(|name| name.text.clone());
            for (name, value) in settings {
                let now =
                    surplus.iter().position(|it| it.database == database && it.name.eq_ignore_ascii_case(&name.text));
                match now.map(|position| surplus.remove(position)) {
                    Some(now) if now.value == Setting::LEFT_OUT => {
                        self.state
                            .asked
                            .skipped
                            .push(format!("the snapshot does not hold the value of `{}` for `{role}`", name.text));
                    }
                    Some(now)
                        if now.value == *value
                            || now.value == stored_value(&now.name, value, &base.catalog().server.keywords) => {}
                    _ => self.edit(
                        name.at,
                        &Edit::SetSetting {
                            role: role.clone(),
                            database: database.clone(),
                            name: name.text.clone(),
                            value: Some(value.clone()),
                        },
                    ),
                }
            }
        }
        // An export leaves out what may be a secret, so its absence from the file says nothing.
        surplus.retain(|it| {
            it.is_fit_to_share()
                && it.database.as_deref().is_none_or(|name| base.database_named(name).is_ok_and(|id| self.covers(id)))
        });
        for Setting { database, name, .. } in surplus {
            self.edit(entry.name.at, &Edit::SetSetting { role: role.clone(), database, name, value: None });
        }
    }

    /// Memberships end before others begin, so that no loop forms on the way.
    pub(super) fn match_memberships(&mut self) {
        let mut additions = Vec::new();
        for (member, entry) in self.managed_roles() {
            let simulation = &self.state.simulation;
            let (mut surplus, kept): (Vec<Membership>, Vec<Membership>) = simulation
                .rows_of(member)
                .iter()
                .partition(|row| is_for_the_file(&simulation.catalog, row) && !self.is_a_creators(row));
            self.held += surplus.len();
            let (named, unnamed): (Vec<&MemberOf>, Vec<&MemberOf>) =
                entry.member_of.iter().partition(|line| line.granted_by.is_some());
            for line in named.into_iter().chain(unnamed) {
                let Some(row) = self.row_for(member, line, &surplus) else { continue };
                if line.granted_by.is_none()
                    && kept.iter().any(|it| self.is_a_creators(it) && *it == Membership { grantor: it.grantor, ..row })
                {
                    continue;
                }
                let is_timed = |kept: &Membership| {
                    kept.role == row.role && self.state.simulation.catalog.expiry(kept.key()).is_some()
                };
                let now =
                    surplus.iter().position(|now| now.key() == row.key()).map(|position| surplus.remove(position));
                if now != Some(row) && (now.is_some() || !kept.iter().any(|kept| *kept == row || is_timed(kept))) {
                    additions.push((row, line.role.at));
                }
            }
            for row in surplus {
                self.removed += usize::from(
                    additions.iter().rev().take_while(|it| it.0.member == member).all(|it| it.0.role != row.role),
                );
                self.state.simulation.remove_membership(row);
                self.state.touch(Topic::Member { role: row.role, member });
            }
        }
        for (row, at) in additions {
            let checked = self.state.check_membership(row.member, row.role);
            if self.placed(at, checked).is_some() {
                self.state.simulation.put_membership(row);
                self.state.touch(Topic::Member { role: row.role, member: row.member });
            }
        }
    }

    /// What the server gives the signed-in role on creating a role, which it could not take away again.
    fn is_a_creators(&self, row: &Membership) -> bool {
        let simulation = &self.state.simulation;
        let is_new = row.role.index() >= simulation.base.catalog().roles.len();
        row.member == simulation.actor
            && simulation.creator_rows(row.role).iter().take(if is_new { 2 } else { 1 }).any(|own| own == row)
    }

    fn row_for(&mut self, member: RoleId, line: &MemberOf, now: &[Membership]) -> Option<Membership> {
        let role = self.resolving(|resolver| resolver.role(&line.role))?;
        let rules = self.state.simulation.rules();
        let named = match line.granted_by.as_ref().filter(|_| rules.membership_options) {
            Some(name) => Some(self.resolving(|resolver| resolver.role(name))?),
            None => None,
        };
        let simulation = &self.state.simulation;
        let inherits = simulation.has(member, Attribute::Inherit);
        if !rules.membership_options && (line.inherit == Some(!inherits) || line.no_set)
            || line.admin && !rules.offers.admin_option
        {
            self.errors.push(line.role.at.error("on this server a membership has no such option"));
            return None;
        }
        // Only a superuser can grant in the name that an unnamed grantor stands for. For anyone else, any will do.
        let is_exact = rules.membership_options && simulation.is_superuser(simulation.actor);
        let existing = now
            .iter()
            .filter(|row| row.role == role && !is_exact)
            .min_by_key(|row| row.grantor != Some(simulation.bootstrap()));
        let grantor = named
            .map(Some)
            .or(existing.map(|row| row.grantor))
            .unwrap_or_else(|| Some(self.state.membership_grantor(role)));
        let (inherit, set) = (line.inherit.unwrap_or(inherits), !line.no_set && rules.offers.set_role);
        Some(Membership { role, member, grantor, admin: line.admin, inherit, set })
    }
}
