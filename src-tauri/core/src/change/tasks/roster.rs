//! Users and their groups from a list.

use std::collections::{BTreeSet, HashSet};

use super::{EditBuilder, Listed, TaskError};
use crate::catalog::{Label, RoleId};
use crate::change::Edit;
use crate::words::{did_you_mean, up_to};

/// So that a long list can still be read.
const MOST_NAMED: usize = 50;

impl EditBuilder<'_> {
    pub(super) fn roster(&mut self, people: &[Listed], exactly: bool, disable_leavers: bool) -> Result<(), TaskError> {
        let (evaluator, catalog) = (self.evaluator, self.catalog);
        let groups: Vec<Vec<RoleId>> = people.iter().map(|person| self.groups_of(person)).collect::<Result<_, _>>()?;
        let all: BTreeSet<RoleId> = groups.iter().flatten().copied().collect();
        let (mut disabled, mut further) = (Vec::new(), Vec::new());
        for (person, groups) in people.iter().zip(&groups).filter(|(person, _)| !person.has_ended) {
            let user = evaluator.role_named(&person.name);
            match user {
                None => self.new_user(&person.name, person.description.clone()),
                Some(user) if catalog.is_user(user) => self.update(user, person),
                Some(user) if evaluator.label(user) == Label::User => disabled.push(&person.name),
                Some(_) => {
                    return Err(TaskError::Invalid(format!(
                        "line {}: `{}` is a role that is not a user",
                        person.line, person.name
                    )));
                }
            }
            let has = user.into_iter().flat_map(|user| evaluator.hierarchy().parents(user));
            let has: Vec<RoleId> = has.filter(|(_, link)| link.inherit || link.set).map(|(role, _)| role).collect();
            self.join(person, groups, &has);
            for &group in has.iter().filter(|group| all.contains(group) && !groups.contains(group)) {
                self.edits.extend(exactly.then(|| Edit::unassign(&person.name, &catalog.role(group).name)));
                further.extend((!exactly).then(|| format!("{} in {}", person.name, catalog.role(group).name)));
            }
        }

        let listed: HashSet<&str> =
            people.iter().filter(|person| !person.has_ended).map(|person| person.name.as_str()).collect();
        let members = all
            .iter()
            .flat_map(|&group| evaluator.hierarchy().members(group))
            .filter(|(_, link)| link.inherit || link.set);
        let ended =
            people.iter().filter(|person| person.has_ended).filter_map(|person| evaluator.role_named(&person.name));
        let may_leave = |&role: &RoleId| {
            let found = catalog.role(role);
            catalog.is_user(role)
                && !found.system
                && !listed.contains(found.name.as_str())
                && found.name != catalog.server.signed_in_as
        };
        let leavers: BTreeSet<RoleId> = members.map(|(member, _)| member).chain(ended).filter(may_leave).collect();
        leavers.iter().filter(|_| disable_leavers).try_for_each(|&user| self.disable(user))?;
        let leavers = leavers.into_iter().map(|user| catalog.role(user).name.clone()).collect();
        let fate = if disable_leavers { "are disabled" } else { "keep their access" };
        let notes = [
            (format!("leavers, who are in the list's groups but not in the list or past their date, {fate}"), leavers),
            ("these memberships stay, although the list does not have them".to_owned(), further),
            ("these users are in the list, and stay disabled".to_owned(), disabled.into_iter().cloned().collect()),
        ];
        self.notes.extend(
            notes
                .into_iter()
                .filter(|it| !it.1.is_empty())
                .map(|(what, names)| format!("{what}: {}", up_to(MOST_NAMED, names))),
        );
        Ok(())
    }

    /// A cell holds one name, or several with commas, semicolons, bars or spaces between them.
    fn groups_of(&self, person: &Listed) -> Result<Vec<RoleId>, TaskError> {
        let find = |name: &str| self.evaluator.role_named(name.trim());
        let parts = person.groups.iter().flat_map(|cell| match find(cell) {
            Some(_) => vec![cell.as_str()],
            None => cell.split([',', ';', '|', '\n']).collect(),
        });
        let mut groups = Vec::new();
        for name in parts.map(str::trim).filter(|name| !name.is_empty()) {
            let found = find(name).map(|group| vec![group]).or_else(|| name.split_whitespace().map(find).collect());
            groups.extend(found.ok_or_else(|| {
                let nearest = did_you_mean(name, self.catalog.roles.iter().map(|role| &role.name)).unwrap_or_default();
                TaskError::Invalid(format!("line {}: there is no group `{name}`{nearest}", person.line))
            })?);
        }
        Ok(groups)
    }

    fn update(&mut self, user: RoleId, person: &Listed) {
        if !person.description.is_empty() && self.catalog.role(user).description() != person.description {
            self.edits.push(Edit::DescribeRole { role: person.name.clone(), description: person.description.clone() });
        }
    }

    /// With a date, the password and the memberships end then. Without one, any end that they have stays.
    fn join(&mut self, person: &Listed, groups: &[RoleId], has: &[RoleId]) {
        let (catalog, member) = (self.catalog, || person.name.clone());
        let Some(until) = &person.until else {
            return self.edits.extend(
                groups
                    .iter()
                    .filter(|group| !has.contains(group))
                    .map(|&group| Edit::assign(member(), &catalog.role(group).name)),
            );
        };
        let user = self.evaluator.role_named(&person.name);
        if self.evaluator.rules().offers.password_expiry {
            self.edits.push(Edit::SetPasswordExpiry { role: member(), until: until.clone() });
        }
        for &group in groups {
            if !catalog
                .timers
                .iter()
                .any(|it| (Some(it.member), it.role) == (user, group) && it.until.to_string() == *until)
            {
                let (role, reason) = (self.name(group), "from the list of users".to_owned());
                self.edits.push(Edit::AssignUntil {
                    member: member(),
                    role,
                    until: until.clone(),
                    reason,
                    limit_standing: true,
                });
            }
        }
    }
}
