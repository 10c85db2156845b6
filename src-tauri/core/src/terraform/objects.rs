//! What decides access to objects besides grants. None of it can be written, so all of it is listed.

use std::collections::BTreeMap;

use super::draft::Draft;
use super::omission::{Omission, Reason};
use crate::catalog::{ObjectId, ObjectKind, RoleId, Tie};
use crate::words::{count_of, some_of};

impl Draft<'_> {
    pub fn list_what_objects_have(&mut self, objects: &[ObjectId]) {
        let catalog = self.catalog;
        let mut owned: BTreeMap<(RoleId, Option<ObjectId>, ObjectKind), Vec<ObjectId>> = BTreeMap::new();
        for &id in objects.iter().filter(|&&id| !catalog.object(id).system) {
            let object = catalog.object(id);
            if let Some(reason) = catalog.unread_reason(id) {
                self.list(Reason::Unread, format!("`{}`: {reason}", object.name));
            }
            let has_an_owner = !matches!(object.kind, ObjectKind::Parameter | ObjectKind::System);
            if has_an_owner && object.follows.is_none() && self.covers_role(object.owner) {
                let database = catalog.database_of(id).filter(|&database| database != id);
                owned.entry((object.owner, database, object.kind)).or_default().push(id);
            }
            self.list_row_security(id);
        }
        let within = |database: Option<ObjectId>| {
            database.map(|database| format!(" in `{}`", catalog.object(database).name)).unwrap_or_default()
        };
        for ((owner, database, kind), ids) in owned {
            let (things, names) =
                (count_of(ids.len(), &kind.noun()), some_of(ids.iter().map(|&id| catalog.sql_name(id))));
            let item = format!("{} owns {things}{}: {names}", self.quoted_role(owner), within(database));
            self.omissions.insert(Omission::new(Reason::Ownership, item).in_state(&ids));
        }
        for unlisted in &catalog.unlisted {
            if self.covers_role(unlisted.role) {
                let (reason, verb) = match unlisted.tie {
                    Tie::Owned | Tie::OwnedAsSuperuser => (Reason::Ownership, "owns"),
                    Tie::Named => (Reason::NoResource, "is named by"),
                };
                let (role, things) = (self.quoted_role(unlisted.role), count_of(unlisted.count, &unlisted.noun));
                self.list(reason, format!("{role} {verb} {things}{}", within(Some(unlisted.database))));
            }
        }
    }

    fn list_row_security(&mut self, table: ObjectId) {
        let Some(security) = self.catalog.object(table).row_security() else { return };
        for (is_set, word) in [(security.enabled, "enabled"), (security.forced, "forced")] {
            if is_set && self.covers_everyone() {
                self.list(Reason::RowSecurity, format!("{}: {word}", self.place(table.into())));
            }
        }
        for policy in &security.policies {
            if self.covers_everyone() || policy.roles.iter().any(|&role| self.covers(role)) {
                let item = format!("{}: the policy `{}`", self.place(table.into()), policy.name);
                self.omissions.insert(Omission::new(Reason::RowSecurity, item).in_state(policy));
            }
        }
    }
}
