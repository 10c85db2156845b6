//! Someone joins or leaves.

use super::{EditBuilder, TaskError};
use crate::catalog::{Attribute, Engine, Label, Password, RoleId};
use crate::change::Edit;
use crate::dependents::Dependents;
use crate::words::count_of;

pub(crate) const ONLY_THE_ORGANISATION: &str =
    "Materialize Cloud never checks LOGIN, and only removing someone from the organisation shuts them out";

impl EditBuilder<'_> {
    pub(super) fn new_user(&mut self, name: &str, description: String) {
        // There an e-mail address signs in without LOGIN, and some releases refuse to give it.
        let is_external = self.catalog.is_materialize_cloud() && name.contains('@');
        self.edits.push(Edit::CreateRole { name: name.to_owned(), description, login: !is_external });
    }

    pub(super) fn disable(&mut self, user: RoleId) -> Result<(), TaskError> {
        let name = self.name(user);
        if self.catalog.is_materialize_cloud() {
            return Err(TaskError::Invalid(format!("`{name}` cannot be disabled from here: {ONLY_THE_ORGANISATION}")));
        }
        if self.catalog.role(user).attributes.login {
            self.set(&name, Attribute::Login, false);
            self.pin(user, Label::User);
        } else if self.catalog.is_user(user) {
            return Err(TaskError::Invalid(format!(
                "`{name}` has no LOGIN to take away; if it signs in with external authentication, disable it there"
            )));
        }
        Ok(())
    }

    pub(super) fn offboard(&mut self, user: RoleId, new_owner: Option<String>, drop: bool) {
        let (name, dependents) = (self.name(user), Dependents::of(self.catalog, user));
        if drop {
            self.edits.push(Edit::DropRole { role: name, heir: new_owner, force: true });
            return;
        }
        // What it holds can still be taken away.
        if let Err(why_not) = self.disable(user) {
            self.notes.push(why_not.to_string());
        }
        let found = self.catalog.role(user);
        // On Materialize only a login of a self-managed server has a password.
        let may_have_one = self.catalog.server.engine == Engine::PostgreSql
            || found.attributes.login && !self.catalog.is_materialize_cloud();
        if may_have_one && found.password != Some(Password::None) {
            self.edits.push(Edit::RemovePassword { role: name.clone() });
        }
        self.remove_beyond(user, None);
        if !dependents.policies.is_empty() {
            self.notes.push(format!("`{name}` stays named in policies until it is dropped"));
        }
        match new_owner {
            Some(new_owner) => {
                let owned = dependents.owned.iter().filter(|&&id| self.catalog.object(id).follows.is_none());
                self.edits.extend(
                    owned.map(|&id| Edit::SetOwner { object: self.catalog.name_of(id), owner: new_owner.clone() }),
                );
                let others = dependents.unlisted.iter().map(|unlisted| count_of(unlisted.count, &unlisted.noun));
                self.notes.extend(
                    others.map(|things| format!("`{name}` keeps dependent objects until it is dropped: {things}")),
                );
            }
            None if dependents.owns_something() => self.notes.push(format!("`{name}` keeps what it owns")),
            None => {}
        }
    }
}
