//! One immutable value holding all that decides access on a server.
//!
//! Ids are positions in the catalog that issued them. Whatever must outlive a catalog, such as a selection on
//! screen or a pending edit, refers to things by name.

mod acl;
mod definitions;
mod expiry;
mod kind;
mod kind_spec;
mod names;
mod native_id;
mod object;
pub mod outline;
mod policy;
mod privilege;
mod role;
mod server;
mod service;
mod shared;
mod unlisted;

pub use acl::{Acl, AclEntry, DefaultPrivileges, Grantee};
pub use definitions::{
    Body, DatabaseDefinition, Definitions, ForeignKey, Index, KeyAction, LargeObjects, RoutineDefinition,
    ServerDefinition, TableDefinition, Timing, Trigger,
};
pub use expiry::{Expiry, GrantKey, Team};
pub use kind::ObjectKind;
pub use kind_spec::KindSpec;
pub(crate) use kind_spec::Ownership;
pub use names::ObjectName;
pub use native_id::{native_id, packed_id};
pub use object::{
    Column, Database, Detail, Object, ObjectId, ParameterScope, Read, Relation, Routine, Target, Uses, View,
    ViewOutput, ViewWrite, WriteUse,
};
pub use policy::{Policy, PolicyExpression, RowSecurity};
pub use privilege::{Privilege, Privileges};
pub use role::{Attribute, Attributes, Label, Membership, MembershipOptions, Password, Role, RoleId, Setting};
pub use server::{Engine, Server};
pub use service::{Service, ServiceSpec};
pub use shared::SharedList;
pub use unlisted::{Tie, Unlisted};

pub use crate::compat::catalog::*;

#[derive(Debug, Clone, PartialEq)]
pub struct Catalog {
    pub server: Server,
    pub roles: SharedList<Role>,
    /// One row per grantor, as the server keeps them.
    pub memberships: Vec<Membership>,
    /// In the order to list them, each followed by what it holds.
    pub objects: SharedList<Object>,
    pub defaults: Vec<DefaultPrivileges>,
    pub unlisted: Vec<Unlisted>,
    pub timers: Vec<Expiry>,
    pub team: Option<Team>,
}

impl Catalog {
    pub fn role(&self, id: RoleId) -> &Role {
        &self.roles[id.index()]
    }

    /// `None` on Materialize, which has none of them, and in a snapshot of format 1, which did not keep them.
    pub fn definitions(&self) -> Option<&Definitions> {
        self.objects.definitions.as_deref()
    }

    pub fn definitions_mut(&mut self) -> &mut Definitions {
        std::sync::Arc::make_mut(self.objects.definitions.get_or_insert_default())
    }

    pub fn table_definition(&self, table: ObjectId) -> Option<&TableDefinition> {
        self.definitions()?.tables.get(&table)
    }

    /// Whether triggers, keys and function bodies may exist that it knows nothing of.
    pub fn lacks_definitions(&self) -> bool {
        self.server.engine == Engine::PostgreSql && self.definitions().is_none()
    }

    /// Whether someone signs in as it. On Materialize an e-mail address does, with external authentication.
    pub fn is_user(&self, id: RoleId) -> bool {
        let role = self.role(id);
        let is_external = || role.name.contains('@') || role.name == self.server.signed_in_as;
        role.attributes.login || role.outside_account || self.server.engine == Engine::Materialize && is_external()
    }

    /// Whether what it gains and loses is reported. A vendor's login is, since only its name says that it is one.
    pub fn is_listed(&self, id: RoleId) -> bool {
        let role = self.role(id);
        !role.system || self.server.engine == Engine::PostgreSql && role.attributes.login && !role.attributes.superuser
    }

    /// Whether the server lets it be given members. Of Materialize's own roles only the predefined ones can.
    pub fn takes_members(&self, id: RoleId) -> bool {
        let role = self.role(id);
        self.server.engine == Engine::PostgreSql || !role.system || native_id(role.oid).starts_with('g')
    }

    pub fn object(&self, id: ObjectId) -> &Object {
        &self.objects[id.index()]
    }

    pub fn role_ids(&self) -> impl Iterator<Item = RoleId> + use<> {
        (0..self.roles.len()).map(RoleId::at)
    }

    pub fn object_ids(&self) -> impl Iterator<Item = ObjectId> + use<> {
        (0..self.objects.len()).map(ObjectId::at)
    }

    /// The database that holds `id`, or is `id`. `None` for what belongs to the whole server.
    pub fn database_of(&self, id: ObjectId) -> Option<ObjectId> {
        self.enclosing(id, ObjectKind::Database)
    }

    /// The schema that holds `id`, or is `id`.
    pub fn schema_of(&self, id: ObjectId) -> Option<ObjectId> {
        self.enclosing(id, ObjectKind::Schema)
    }

    fn enclosing(&self, id: ObjectId, kind: ObjectKind) -> Option<ObjectId> {
        std::iter::successors(Some(id), |&id| self.object(id).parent).find(|&id| self.object(id).kind == kind)
    }

    /// Why the contents of a database are not known, if they are not.
    pub fn unread_reason(&self, database: ObjectId) -> Option<&str> {
        match &self.object(database).detail {
            Detail::Database(database) => database.unread.as_deref(),
            _ => None,
        }
    }

    pub fn column(&self, target: Target) -> Option<&Column> {
        self.object(target.object).columns().get(usize::from(target.column?))
    }

    pub fn kind_of(&self, target: Target) -> ObjectKind {
        if target.column.is_some() { ObjectKind::Column } else { self.object(target.object).kind }
    }

    /// The grants on `target` itself. Those on a column's table are not among them.
    pub fn acl_of(&self, target: Target) -> &Acl {
        self.column(target).map_or(&self.object(target.object).acl, |column| &column.acl)
    }

    /// A multirange has no grants of its own, and shows those of its range.
    pub fn mirrors(&self, id: ObjectId) -> bool {
        self.object(id).follows.is_some_and(|leader| self.object(leader).kind == ObjectKind::Type)
    }

    /// Why the server refuses every GRANT and REVOKE on `id`, if it does.
    pub fn why_no_grants(&self, id: ObjectId) -> Option<&'static str> {
        let object = self.object(id);
        match object.kind {
            kind if !kind.spec().has_grants() => Some("takes no grants that Grantree knows of"),
            _ if object.system && self.server.engine == Engine::Materialize => Some("is the system's own"),
            _ if object.detail == Detail::Untrusted => Some("is untrusted, and only for superusers"),
            _ => self.mirrors(id).then_some("has the grants of its range type"),
        }
    }

    /// Whether to offer `id` as something to grant on. Of what comes with the server, only a few kinds are worth it.
    pub fn is_offered(&self, id: ObjectId) -> bool {
        let object = self.object(id);
        let is_useful = match object.kind {
            ObjectKind::Language => !self.database_of(id).is_some_and(|database| self.object(database).system),
            ObjectKind::Tablespace | ObjectKind::Parameter => true,
            _ => false,
        };
        (!object.system || is_useful) && self.why_no_grants(id).is_none()
    }

    /// The rule for what `creator` makes of `kind` in a database or schema, if there is one.
    pub fn default_rule(&self, creator: RoleId, within: ObjectId, kind: ObjectKind) -> Option<&DefaultPrivileges> {
        self.defaults.iter().find(|rule| (rule.creator, rule.within, rule.kind) == (creator, within, kind))
    }

    /// A grantee as edits and requests name it: `None` is PUBLIC.
    pub fn grantee_key(&self, grantee: Grantee) -> Option<String> {
        (grantee != Grantee::Public).then(|| self.grantee_name(grantee).to_owned())
    }

    /// A grantee as people read it. A role can be named `PUBLIC` too, so this is never a key.
    pub fn grantee_name(&self, grantee: Grantee) -> &str {
        match grantee {
            Grantee::Public => "PUBLIC",
            Grantee::Role(role) => &self.role(role).name,
        }
    }
}
