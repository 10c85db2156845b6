//! CREATE.

use std::sync::Arc;

use super::runner::Runner;
use crate::access::names::{RELATIONS, TYPES};
use crate::access::walk::Touch;
use crate::access::{Doubt, Obstacle, ShortName, Unfound};
use crate::catalog::{
    Acl, AclEntry, Attribute, Detail, Grantee, Object, ObjectId, ObjectKind, Privilege, Privileges, RoleId, Routine,
};
use crate::defaults::RuleKey;
use crate::parse::{Creation, Part};
use crate::rules::is_trusted_extension;

impl Runner<'_> {
    pub(super) fn create(&mut self, creation: &Creation) {
        let Creation { kind, name, parts, .. } = creation;
        let Some(place) = self.creation_place(creation) else { return };
        let existing = self.check(|walk, _, names| {
            let arguments = parts
                .iter()
                .find_map(|part| if let Part::Routine { arguments, .. } = part { Some(arguments) } else { None });
            let families: &[ObjectKind] = match kind.family() {
                ObjectKind::Type => &TYPES,
                ObjectKind::Table | ObjectKind::Sequence => &RELATIONS,
                family => &[family],
            };
            let mut named = families.iter().flat_map(|&family| walk.evaluator.named(Some(place), family, name.last()));
            named.find(|&id| arguments.is_none_or(|arguments| *arguments == names.argument_types(id)))
        });
        let id = match existing {
            Some(_) if creation.if_not_exists || creation.may_exist => return,
            Some(id) if creation.or_replace => {
                self.check(|walk, context, _| walk.require_ownership(&context.at(name.at), id));
                self.working.revise(|catalog| forget_options(&mut catalog.objects[id.index()]));
                id
            }
            Some(id) => {
                return self.check(|walk, context, _| walk.refuse(&context.at(name.at), Obstacle::Exists(id.into())));
            }
            None => {
                let Some(owner) = self.user() else { return self.unsupported() };
                self.add(*kind, place, name.last(), owner)
            }
        };
        parts.iter().for_each(|part| self.apply(id, part, true));
    }

    /// The schema or database to create it in.
    fn creation_place(&mut self, creation: &Creation) -> Option<ObjectId> {
        let (name, database) = (&creation.name, self.settings.now.database?);
        let is_temporary = creation.temporary || name.qualifier() == Some("pg_temp");
        let place = self.check(|walk, context, names| {
            let context = context.at(name.at);
            if creation.kind == ObjectKind::Schema || is_temporary {
                let privilege = if is_temporary { Privilege::TEMPORARY } else { Privilege::CREATE };
                walk.require(&Touch::new(&context, privilege, database));
                return Some(database);
            }
            let schema = match names.qualifier(name) {
                Ok(Some(schema)) => Ok((schema, true)),
                Ok(None) => {
                    names.creation_schema().ok_or(Unfound::new("schema on the search_path to hold", name.last()))
                }
                Err(unfound) => Err(unfound),
            };
            let (schema, is_open) = schema.map_err(|unfound| walk.unfound(&context, unfound)).ok()?;
            if !is_open {
                walk.enter_schema(&context, schema);
            }
            walk.require(&Touch::new(&context, Privilege::CREATE, schema));
            Some(schema)
        })?;
        if !is_temporary {
            return Some(place);
        }
        let temporary = self.settings.now.temporary.or_else(|| {
            let (grantor, privileges) = (self.user()?, Privileges::of(&[Privilege::USAGE, Privilege::CREATE]));
            let acl = [AclEntry { grantee: Grantee::Public, grantor, privileges, grantable: Privileges::NONE }];
            Some(self.working.add(new_object(
                ObjectKind::Schema,
                database,
                "pg_temp",
                grantor,
                acl.into_iter().collect(),
            )))
        });
        self.settings.change(false, |session| session.temporary = temporary);
        temporary
    }

    /// With the grants that `owner`'s default privileges give it.
    pub(super) fn add(&mut self, kind: ObjectKind, place: ObjectId, name: &str, owner: RoleId) -> ObjectId {
        let own = RuleKey { creator: owner, within: place, kind: kind.family() };
        let rules = own.also_applying(&self.working).into_iter().chain([own]);
        let acls: Vec<Acl> = rules.map(|rule| rule.acl(self.working.catalog(), self.working.rules())).collect();
        let acl = acls.iter().flat_map(|acl| acl.iter().copied()).collect();
        self.working.add(new_object(kind, place, name, owner, acl))
    }

    pub(super) fn create_extension(&mut self, name: &str, if_not_exists: bool) {
        let installed =
            self.check(|_, _, names| names.database().is_some_and(|it| it.extensions.iter().any(|one| one == name)));
        let (user, Some(database)) = (self.settings.now.user, self.settings.now.database) else { return };
        match is_trusted_extension(name) {
            _ if installed && if_not_exists => return,
            _ if installed => return self.refuse(Obstacle::ExtensionExists(ShortName::new(name))),
            _ if self.is_superuser() => {}
            Some(true) => {
                self.check(|walk, context, _| walk.require(&Touch::new(context, Privilege::CREATE, database)))
            }
            // A managed service lets its administrator install more than a stock server would.
            Some(false) if self.working.catalog().service().is_none() => {
                self.refuse(Obstacle::LacksAttribute(user, Attribute::Superuser))
            }
            _ => self.doubt(Doubt::Extension(ShortName::new(name))),
        }
        self.settings.forget_names();
    }
}

fn new_object(kind: ObjectKind, place: ObjectId, name: &str, owner: RoleId, acl: Acl) -> Object {
    let mut object = Object {
        kind,
        oid: 0,
        parent: Some(place),
        name: name.into(),
        owner,
        acl,
        system: false,
        withheld: Privileges::NONE,
        follows: None,
        detail: if kind.family() == ObjectKind::Table { Detail::Relation(Arc::default()) } else { Detail::None },
    };
    forget_options(&mut object);
    object
}

/// CREATE OR REPLACE keeps the owner and the grants, and nothing else.
fn forget_options(object: &mut Object) {
    if object.kind.family() == ObjectKind::Function {
        let routine = Routine {
            arguments: String::new(),
            security_definer: false,
            search_path: None,
            binds_late: true,
            server_only: false,
        };
        object.detail = Detail::Routine(Arc::new(routine));
    }
}
