//! What a statement does with an object.

use super::Context;
use crate::catalog::{Grantee, ObjectId, Privilege, Privileges};

/// One use of one object by a statement.
#[derive(Clone)]
pub(crate) struct Touch {
    pub who: Grantee,
    pub privilege: Privilege,
    pub object: ObjectId,
    pub columns: Columns,
    pub manner: Manner,
    pub context: Context,
}

impl Touch {
    pub fn new(context: &Context, privilege: Privilege, object: ObjectId) -> Self {
        let (who, context) = (context.user(), context.clone());
        Self { who, privilege, object, columns: Columns::Table, manner: Manner::default(), context }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Columns {
    /// Grants on columns do not count.
    Table,
    /// The question is about a whole table, rather than about one statement.
    All,
    /// With none, any one column will do.
    These(Vec<u16>),
}

impl Columns {
    pub const ANY: Self = Self::These(Vec::new());

    pub fn is_any(&self) -> bool {
        *self == Self::ANY
    }

    pub(super) fn include(&self, position: u16) -> bool {
        !matches!(self, Self::These(columns) if !columns.contains(&position))
    }
}

/// How a statement uses a relation's rows.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Manner {
    /// Any of these serves in place of the privilege.
    pub or: Privileges,
    /// The write also reads the table, in WHERE, RETURNING or the like.
    pub reads: bool,
    /// This is the read that goes with such a write. That write's policies cover it.
    pub of_write: Option<Privilege>,
    /// FOR UPDATE and its kin, which take UPDATE and change nothing.
    pub locks: bool,
    pub only: bool,
    pub is_copy: bool,
    /// A foreign key does this, so no policy applies.
    pub is_for_key: bool,
    pub may_find_no_rows: bool,
    /// It is one action of several, as in MERGE.
    pub may_not_happen: bool,
    /// All the writes that the statement asks of this table at once.
    pub together: Privileges,
    /// MERGE takes on the policies of every command, whichever actions it has.
    pub is_merge: bool,
    /// ON CONFLICT, so the row may not be inserted after all.
    pub may_conflict: bool,
    /// A row that fails USING is an error, rather than passed over.
    pub refuses_hidden_rows: bool,
    /// It comes from a question about a whole view.
    pub is_general: bool,
    /// The named columns that take their defaults.
    pub defaulted: Vec<u16>,
    /// Those that are inserted as NULL or set to themselves, and those that are set to NULL.
    pub idle: Vec<u16>,
    pub cleared: Vec<u16>,
}
