//! Someone joins or leaves.

use super::EditBuilder;
use crate::catalog::{Attribute, Engine, Label, Password, RoleId};
use crate::change::Edit;
use crate::dependents::Dependents;
use crate::words::count_of;

impl EditBuilder<'_> {
    pub(super) fn new_user(&mut self, name: &str, description: String) {
        // There an e-mail address signs in with external authentication, and cannot be given LOGIN.
        let is_external = self.catalog.server.engine == Engine::Materialize && name.contains('@');
        self.edits.push(Edit::CreateRole { name: name.to_owned(), description, login: !is_external });
    }

    pub(super) fn disable(&mut self, user: RoleId) {
        let name = self.name(user);
        if self.catalog.role(user).attributes.login {
            self.set(&name, Attribute::Login, false);
            self.pin(user, Label::User);
        } else {
            self.note_external_authentication(user);
        }
    }

    fn note_external_authentication(&mut self, user: RoleId) {
        if self.catalog.is_user(user) && !self.catalog.role(user).attributes.login {
            self.notes.push(format!(
                "`{}` signs in with external authentication, and can be disabled only there",
                self.name(user)
            ));
        }
    }

    pub(super) fn offboard(&mut self, user: RoleId, new_owner: Option<String>, drop: bool) {
        let (name, dependents) = (self.name(user), Dependents::of(self.catalog, user));
        if drop {
            self.note_external_authentication(user);
            self.edits.push(Edit::DropRole { role: name, heir: new_owner, force: true });
            return;
        }
        self.disable(user);
        let found = self.catalog.role(user);
        // On Materialize only a login has a password.
        let may_have_one = found.attributes.login || self.catalog.server.engine == Engine::PostgreSql;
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
