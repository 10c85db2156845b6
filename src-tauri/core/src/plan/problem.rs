use crate::access::LookupError;
use crate::catalog::{ObjectKind, Privileges};

/// Why an edit cannot be sent.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Problem {
    #[error("a role needs a name")]
    EmptyName,
    #[error("there is already a role named `{0}`")]
    DuplicateName(String),
    #[error("the name `{0}` is reserved by the server")]
    ReservedName(String),
    #[error("names that start with `{0}` are reserved by the server")]
    ReservedPrefix(&'static str),
    #[error("the name takes {bytes} bytes, and the server would cut it to {longest}")]
    LongName { bytes: usize, longest: usize },
    #[error("the server cannot store a NUL character in a name or a description")]
    NulCharacter,
    #[error("there is no role `{0}`")]
    UnknownRole(String),
    #[error("`{0}` is a system role, which Grantree does not change")]
    SystemRole(String),
    #[error("`{0}` stands for the owner of each database, and cannot be given members")]
    NoMembersAllowed(String),
    #[error("this would make a loop: {}", .0.join(" → "))]
    Cycle(Vec<String>),
    #[error(transparent)]
    Object(#[from] LookupError),
    #[error("choose at least one privilege")]
    NoPrivileges,
    #[error("`{privilege}` is not a privilege on a {}, which has {valid}", kind.noun())]
    InvalidPrivilege { privilege: String, kind: ObjectKind, valid: Privileges },
    #[error("language `{0}` is untrusted, so only superusers can use it and it cannot be granted")]
    UntrustedLanguage(String),
    #[error("`{actor}` may not create roles: that takes CREATEROLE")]
    MayNotCreateRoles { actor: String },
    #[error("`{role}` is a superuser, so only a superuser may give it members")]
    MayNotAssignSuperuser { role: String },
    #[error("`{actor}` may not give `{role}` members: that takes ADMIN on it")]
    MayNotAssign { actor: String, role: String },
    #[error("`{actor}` may not grant {privileges} on {object}: that takes its owner, `{owner}`, or a grant option")]
    MayNotGrant { actor: String, privileges: Privileges, object: String, owner: String },
    #[error("`{actor}` cannot name {object} in a statement without USAGE on its schema")]
    CannotName { actor: String, object: String },
}
