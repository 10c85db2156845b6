use std::sync::Arc;

use super::{Acl, AclEntry, ObjectKind, Privilege, Privileges, RoleId, RowSecurity};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(u32);

impl ObjectId {
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a privilege is held on: an object, or one of its columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Target {
    pub object: ObjectId,
    /// A position in [`Object::columns`].
    pub column: Option<u16>,
}

impl Target {
    pub fn column(object: ObjectId, position: usize) -> Self {
        Self { object, column: Some(position as u16) }
    }
}

impl From<ObjectId> for Target {
    fn from(object: ObjectId) -> Self {
        Self { object, column: None }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Object {
    pub kind: ObjectKind,
    /// The server's own id for it. Zero where it has none.
    pub oid: u32,
    pub parent: Option<ObjectId>,
    /// As stored, without quotes.
    pub name: Arc<str>,
    pub owner: RoleId,
    pub acl: Acl,
    /// Came with the server.
    pub system: bool,
    /// Privileges that only a superuser can have here, whatever the ACL says: writing to a system catalog.
    pub withheld: Privileges,
    /// What it changes owner with: the table of a serial column's sequence or of a row type, or a multirange's range.
    pub follows: Option<ObjectId>,
    pub detail: Detail,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Detail {
    None,
    Database(Arc<Database>),
    Relation(Arc<Relation>),
    Routine(Arc<Routine>),
    /// A built-in type that the server prints by another name: `integer` for `int4`.
    Spelled(Arc<str>),
    /// A language in which only superusers may write routines.
    Untrusted,
    Parameter(ParameterScope),
    ForeignServer {
        wrapper: ObjectId,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Database {
    pub accepts_connections: bool,
    /// Why its contents are not known. Such a database is never to be shown as empty.
    pub unread: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Routine {
    /// The argument types as the server prints them: `text,integer[]`.
    pub arguments: String,
    pub security_definer: bool,
    /// The `search_path` that it sets for itself, as stored: `app, "My Schema", pg_temp`. Without one it runs with
    /// its caller's.
    pub search_path: Option<String>,
    /// Its body is text, in which names are looked up when it runs. C code and `BEGIN ATOMIC` bodies are not.
    pub binds_late: bool,
    /// Only the server can call it, whoever holds EXECUTE: it is an event trigger's, or takes an `internal` argument.
    pub server_only: bool,
}

/// Who may `SET` a parameter in a session.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ParameterScope {
    Anyone,
    Privileged,
    /// It is fixed before a session starts.
    NoOne,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Relation {
    pub columns: Vec<Column>,
    /// The table that this one is a partition or a child of.
    pub parent_table: Option<ObjectId>,
    pub view: Option<View>,
    pub row_security: RowSecurity,
    pub write_uses: Vec<WriteUse>,
}

impl Relation {
    /// All that its query, policies, defaults and constraints use.
    pub fn all_uses(&self) -> impl Iterator<Item = &Uses> {
        let policies = self.row_security.policies.iter().flat_map(|policy| policy.expressions());
        let of_view = self.view.iter().flat_map(View::all_uses);
        of_view.chain(policies.map(|expression| &expression.uses)).chain(self.write_uses.iter().map(|one| &one.uses))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Column {
    pub name: Arc<str>,
    pub acl: Acl,
}

/// The query of a view or materialized view.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct View {
    /// What runs whichever columns are asked for: FROM, WHERE and the like.
    pub uses: Uses,
    /// One for each of its columns.
    pub outputs: Vec<ViewOutput>,
    /// WITH CHECK OPTION: its WHERE clause runs on inserted rows too.
    pub check_option: bool,
    /// What it reads is checked against the caller's rights rather than its owner's.
    pub security_invoker: bool,
    /// Writes that the server passes on to the first relation in `uses`. `None` if a lock hid the answer.
    pub updatable: Option<Privileges>,
    /// Writes that a trigger or a rule takes over.
    pub intercepted: Privileges,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ViewOutput {
    /// In an updatable view, the column of the base relation that this one stands for.
    pub base_column: Option<u16>,
    pub uses: Uses,
}

impl View {
    pub fn all_uses(&self) -> impl Iterator<Item = &Uses> {
        std::iter::once(&self.uses).chain(self.outputs.iter().map(|output| &output.uses))
    }

    pub fn write(&self, privilege: Privilege) -> ViewWrite {
        if self.intercepted.contains(privilege) {
            return ViewWrite::Intercepted;
        }
        match (self.updatable, self.uses.reads.first()) {
            (Some(updatable), _) if !updatable.contains(privilege) => ViewWrite::Refused,
            (Some(_), Some(base)) => ViewWrite::PassedTo(base.relation),
            _ => ViewWrite::Unknown,
        }
    }
}

/// What becomes of a write to a view.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ViewWrite {
    PassedTo(ObjectId),
    Intercepted,
    Refused,
    Unknown,
}

/// What the server checks privileges on when it runs a stored query or expression.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Uses {
    pub reads: Vec<Read>,
    pub routines: Vec<ObjectId>,
    pub sequences: Vec<ObjectId>,
}

impl Uses {
    pub fn objects(&self) -> impl Iterator<Item = ObjectId> {
        self.reads.iter().map(|read| &read.relation).chain(&self.routines).chain(&self.sequences).copied()
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Read {
    pub relation: ObjectId,
    /// Positions in [`Object::columns`]. With none, as in `count(*)`, any one column will do.
    pub columns: Vec<u16>,
    /// `FOR UPDATE` and its kin, which need UPDATE on some column as well.
    pub locks_rows: bool,
}

/// A column default, generated column or check constraint that runs with the writer's rights.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WriteUse {
    /// The column that this is the default of. Giving that column a value skips it.
    pub default_of: Option<u16>,
    pub uses: Uses,
}

impl Object {
    pub fn relation(&self) -> Option<&Relation> {
        match &self.detail {
            Detail::Relation(relation) => Some(relation),
            _ => None,
        }
    }

    pub fn relation_mut(&mut self) -> Option<&mut Relation> {
        match &mut self.detail {
            Detail::Relation(relation) => Some(Arc::make_mut(relation)),
            _ => None,
        }
    }

    /// A quick yes where one is a copy of the other, and its columns and policies have not been touched since.
    pub fn shares_relation_with(&self, other: &Self) -> bool {
        self.relation().map(std::ptr::from_ref) == other.relation().map(std::ptr::from_ref)
    }

    /// A quick yes where one is a copy of the other, and has the same owner and grants still.
    pub(crate) fn is_plainly_granted_as(&self, other: &Self) -> bool {
        self.owner == other.owner && self.acl == other.acl && self.shares_relation_with(other)
    }

    /// `None` for kinds that cannot have row-level security.
    pub fn row_security(&self) -> Option<&RowSecurity> {
        let is_table = matches!(self.kind, ObjectKind::Table | ObjectKind::PartitionedTable);
        self.relation().filter(|_| is_table).map(|relation| &relation.row_security)
    }

    /// The entries of its own ACL, then those of its columns.
    pub fn entries(&self) -> impl Iterator<Item = &AclEntry> {
        self.acl.iter().chain(self.columns().iter().flat_map(|column| column.acl.iter()))
    }

    pub fn columns(&self) -> &[Column] {
        self.relation().map_or(&[], |relation| &relation.columns)
    }

    /// The positions of the columns that have grants of their own.
    pub fn granted_columns(&self) -> impl Iterator<Item = usize> {
        self.columns().iter().enumerate().filter(|(_, column)| !column.acl.is_empty()).map(|(position, _)| position)
    }
}
