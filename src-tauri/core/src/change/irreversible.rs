//! What a plan does that no fact records, and so no undo restores.

use super::desired::DesiredState;
use crate::catalog::{Password, Role, RoleId};
use crate::words::count_of;

impl DesiredState<'_> {
    pub fn irreversible(&self) -> Vec<String> {
        let (before, after) = (self.simulation.base.catalog(), &self.simulation.catalog);
        let existing = self.footprint().roles.into_iter().filter(|role| role.index() < before.roles.len());
        let mut lines: Vec<String> =
            existing.flat_map(|role| self.secrets_lost(role, before.role(role), after.role(role))).collect();
        for unlisted in before.unlisted.iter().filter(|unlisted| self.new_owners.contains_key(&unlisted.role)) {
            let (things, database) = (count_of(unlisted.count, &unlisted.noun), &before.object(unlisted.database).name);
            lines
                .push(format!("`{}` would not get back its {things} in `{database}`", before.role(unlisted.role).name));
        }
        let ended = self
            .asked
            .sessions
            .iter()
            .map(|&role| format!("the sessions of `{}` would stay ended", after.role(role).name));
        let pids = self.asked.single_sessions.iter().map(|session| session.pid);
        let pids = pids.chain(self.asked.orphaned_sessions.iter().map(|&(pid, _)| pid));
        let one_ended = pids.map(|pid| format!("session {pid} would stay ended"));
        let team = match (&before.team, &after.team) {
            (was, Some(_)) if *was != after.team => Some("the team schema would stay installed"),
            (Some(_), None) => Some("the team schema and its audit trail would not come back"),
            _ => None,
        };
        lines.into_iter().chain(ended).chain(one_ended).chain(team.map(str::to_owned)).collect()
    }

    fn secrets_lost(&self, role: RoleId, was: &Role, is: &Role) -> Vec<String> {
        let (name, mut lines) = (&was.name, Vec::new());
        let may_have_one = was.password.map_or(was.attributes.login, |password| password != Password::None);
        let is_cleared = is.dropped && may_have_one || is.name != *name && was.password == Some(Password::Md5);
        if is_cleared || self.passwords.contains_key(&role) {
            lines.push(format!("the password of `{name}` would not be restored"));
        }
        let lost = was.settings.iter().filter(|setting| is.dropped || !is.settings.contains(setting));
        let gained = is.settings.iter().filter(|setting| !was.settings.contains(setting));
        for setting in lost.chain(gained).filter(|setting| setting.may_be_secret()) {
            let line = format!(
                "the setting `{}` of `{name}` may hold a secret, which is neither recorded nor restored",
                setting.name
            );
            lines.extend((!lines.contains(&line)).then_some(line));
        }
        lines
    }
}
