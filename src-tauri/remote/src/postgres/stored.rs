//! Catalog rows as they were read, referring to each other by OID. A database that has not changed keeps its rows
//! from one catalog to the next.

use std::sync::Arc;

use grantree_core::catalog::{Detail, ObjectKind, Privileges};

pub(super) type Oid = u32;

/// The OID of PUBLIC, where a role's is expected.
pub(super) const PUBLIC: Oid = 0;

/// Below this are the objects that came with the server.
pub(super) const FIRST_USER_OID: Oid = 16384;

pub(super) type StoredAcl = Arc<[StoredEntry]>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct StoredEntry {
    pub grantee: Oid,
    pub grantor: Oid,
    pub privileges: Privileges,
    pub grantable: Privileges,
}

#[derive(Debug, Clone)]
pub(super) struct StoredObject {
    pub kind: ObjectKind,
    pub oid: Oid,
    /// Zero for what is in no schema.
    pub schema: Oid,
    pub name: Arc<str>,
    pub owner: Oid,
    pub acl: StoredAcl,
    pub system: bool,
    /// What it changes owner with, or for a foreign server its wrapper.
    pub linked: Option<(ObjectKind, Oid)>,
    /// Left empty for databases and relations, whose details refer to other rows.
    pub detail: Detail,
}
