//! One immutable value holding all that decides access on a server.
//!
//! Ids are positions in the catalog that issued them. Whatever must outlive a catalog, such as a selection on
//! screen or a pending edit, refers to things by name.

mod acl;
mod kind;
mod names;
mod object;
mod policy;
mod privilege;
mod role;
mod server;

pub use acl::{Acl, AclEntry, DefaultPrivileges, Grantee};
pub use kind::ObjectKind;
pub use names::ObjectName;
pub use object::{
    Column, Database, Detail, Object, ObjectId, ParameterScope, Read, Relation, Routine, Target, Uses, View,
    ViewOutput, ViewWrite, WriteUse,
};
pub use policy::{Policy, PolicyExpression, RowSecurity};
pub use privilege::{Privilege, Privileges};
pub use role::{Attributes, Label, Membership, Role, RoleId, Setting};
pub use server::{Engine, Server};

#[derive(Debug, Clone, PartialEq)]
pub struct Catalog {
    pub server: Server,
    pub roles: Vec<Role>,
    /// One row per grantor, as the server keeps them.
    pub memberships: Vec<Membership>,
    /// In the order to list them, each followed by what it holds.
    pub objects: Vec<Object>,
    pub defaults: Vec<DefaultPrivileges>,
}

impl Catalog {
    pub fn role(&self, id: RoleId) -> &Role {
        &self.roles[id.index()]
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

    /// A grantee as people read it. A role can be named `PUBLIC` too, so this is never a key.
    pub fn grantee_name(&self, grantee: Grantee) -> &str {
        match grantee {
            Grantee::Public => "PUBLIC",
            Grantee::Role(role) => &self.role(role).name,
        }
    }
}
