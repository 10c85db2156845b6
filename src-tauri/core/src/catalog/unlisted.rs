use super::{ObjectId, RoleId};

/// Things that are not among a catalog's objects and yet keep a role from being dropped: collations, large objects
/// and the like, and everything in a database that was not read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unlisted {
    pub role: RoleId,
    pub database: ObjectId,
    /// `large object`
    pub noun: String,
    pub count: usize,
    pub tie: Tie,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tie {
    /// The role owns them, and can hand them on.
    Owned,
    /// The same, but only a superuser may own them.
    OwnedAsSuperuser,
    /// They name the role in some other way.
    Named,
}
