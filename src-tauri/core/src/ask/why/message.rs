//! Finding the server's message, and the statement if it is there, in an error as some program printed it.

use crate::catalog::{Attribute, ObjectKind};
use crate::parse::{LONGEST_TEXT, ParseError, Script};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Complaint {
    Denied(ObjectKind),
    DeniedLargeObject,
    NotOwner(ObjectKind),
    NotIndexOwner,
    NoTemporary,
    NoCreationSchema,
    CannotSet,
    CannotSetRole,
    CannotGrantRole,
    Lacks(Attribute),
    FailsPolicy,
    HiddenRows,
    RecursivePolicy,
    NoReplicaIdentity,
    NoUserMapping,
    ReadOnly,
    NoRelation,
    WrongPassword,
    CannotLogIn,
    NoRole,
    NoDatabase,
    ClosedDatabase,
    TooManyConnections,
    HostRules,
}

use Complaint as C;

/// What comes before the name, in lower case. The first that is found decides.
const BEFORE_NAME: [(&str, Complaint); 33] = [
    ("permission denied for large object ", C::DeniedLargeObject),
    ("must be owner of large object ", C::DeniedLargeObject),
    ("must be owner of index ", C::NotIndexOwner),
    ("permission denied to create temporary tables in database ", C::NoTemporary),
    ("permission denied to set parameter ", C::CannotSet),
    ("permission denied to set role ", C::CannotSetRole),
    ("must be able to set role ", C::CannotSetRole),
    ("must be member of role ", C::CannotSetRole),
    ("permission denied to grant role ", C::CannotGrantRole),
    ("permission denied to revoke role ", C::CannotGrantRole),
    ("must have admin option on role ", C::CannotGrantRole),
    ("permission denied to create role", C::Lacks(Attribute::CreateRole)),
    ("permission denied to create database", C::Lacks(Attribute::CreateDatabase)),
    ("permission denied to start wal sender", C::Lacks(Attribute::Replication)),
    ("permission denied to use replication slots", C::Lacks(Attribute::Replication)),
    ("must be superuser or replication role", C::Lacks(Attribute::Replication)),
    ("must be superuser", C::Lacks(Attribute::Superuser)),
    ("permission denied to create extension", C::Lacks(Attribute::Superuser)),
    ("would be affected by row-level security policy for table ", C::HiddenRows),
    ("violates row-level security policy ", C::FailsPolicy),
    ("infinite recursion detected in policy for relation ", C::RecursivePolicy),
    ("cannot update table ", C::NoReplicaIdentity),
    ("cannot delete from table ", C::NoReplicaIdentity),
    ("user mapping not found for ", C::NoUserMapping),
    ("in a read-only transaction", C::ReadOnly),
    ("no schema has been selected to create in", C::NoCreationSchema),
    ("password authentication failed for user ", C::WrongPassword),
    ("authentication failed against", C::WrongPassword),
    ("authentication failed for user ", C::HostRules),
    ("no pg_hba.conf entry for ", C::HostRules),
    ("pg_hba.conf rejects ", C::HostRules),
    ("too many connections for ", C::TooManyConnections),
    ("too many clients", C::TooManyConnections),
];

/// What comes before and after a name in quotes.
const AROUND_NAME: [(&str, &str, Complaint); 5] = [
    ("role \"", "\" is not permitted to log in", C::CannotLogIn),
    ("role \"", "\" does not exist", C::NoRole),
    ("database \"", "\" does not exist", C::NoDatabase),
    ("database \"", "\" is not currently accepting connections", C::ClosedDatabase),
    ("relation \"", "\" does not exist", C::NoRelation),
];

/// The longest first, so that `foreign table` is not taken for something else.
const NOUNS: [(&str, ObjectKind); 22] = [
    ("foreign-data wrapper", ObjectKind::ForeignDataWrapper),
    ("materialized view", ObjectKind::MaterializedView),
    ("foreign server", ObjectKind::ForeignServer),
    ("foreign table", ObjectKind::ForeignTable),
    ("tablespace", ObjectKind::Tablespace),
    ("connection", ObjectKind::Connection),
    ("procedure", ObjectKind::Procedure),
    ("aggregate", ObjectKind::Aggregate),
    ("function", ObjectKind::Function),
    ("relation", ObjectKind::Table),
    ("sequence", ObjectKind::Sequence),
    ("database", ObjectKind::Database),
    ("language", ObjectKind::Language),
    ("routine", ObjectKind::Function),
    ("cluster", ObjectKind::Cluster),
    ("schema", ObjectKind::Schema),
    ("domain", ObjectKind::Domain),
    ("source", ObjectKind::Source),
    ("secret", ObjectKind::Secret),
    ("table", ObjectKind::Table),
    ("view", ObjectKind::View),
    ("type", ObjectKind::Type),
];

/// What logs, drivers and ORMs put before the statement that failed.
const BEFORE_STATEMENT: [&str; 11] = [
    "statement: ",
    "\"statement\":\"",
    "[sql: ",
    "sql [",
    ", sql: ",
    "(sql: ",
    "failed query: ",
    "query was: ",
    "query: '",
    "sql: '",
    "query: ",
];

/// An error, reduced to what it says. It has no `Debug`, since what was pasted may hold a secret.
pub struct PastedError {
    pub(super) complaint: Complaint,
    /// From where the name starts to the end of the line. The server prints most names without quotes.
    pub(super) rest: String,
    pub(super) statement: Option<Script>,
    /// The privilege, where the text names it, as Materialize's does.
    pub(super) privilege: Option<crate::catalog::Privilege>,
}

impl PastedError {
    /// `None` if it holds no message that is about access.
    pub fn find(text: &str) -> Result<Option<Self>, ParseError> {
        if text.len() > LONGEST_TEXT {
            return Err(ParseError::TooLong);
        }
        // As JSON, CSV, HTML and Rust's own printing would have written a quote or a new line.
        let text = text.replace("\\\"", "\"").replace("&quot;", "\"").replace("\\n", "\n");
        let text = if text.contains(" \"\"") { text.replace("\"\"", "\"") } else { text };
        let lower = text.to_ascii_lowercase();
        let Some((complaint, at)) = complaint(&lower) else { return Ok(None) };
        let rest = text[at..].lines().next().unwrap_or_default().to_owned();
        let named = lower.split_once("role needs ").and_then(|(_, after)| after.split([' ', ',']).next());
        let privilege = named.and_then(|name| crate::catalog::Privilege::from_name(&name.to_uppercase()));
        Ok(Some(Self { complaint, rest, statement: statement(&text, &lower), privilege }))
    }

    pub fn is_about_signing_in(&self) -> bool {
        matches!(self.complaint, C::WrongPassword | C::NoRole | C::CannotLogIn)
    }

    /// The text between the first two quotes.
    pub(super) fn quoted(&self) -> Option<&str> {
        self.rest.split('"').nth(1)
    }

    /// Whether `name` is what the message names, whatever the program printed after it.
    pub(super) fn names(&self, name: &str) -> bool {
        let rest = match self.complaint {
            C::FailsPolicy => self.rest.split_once("for table ").map_or("", |(_, after)| after),
            _ => &self.rest,
        };
        if let Some(quoted) = rest.strip_prefix('"').and_then(|rest| rest.split('"').next()) {
            return quoted == name;
        }
        rest.strip_prefix(name)
            .is_some_and(|after| !after.starts_with(|next: char| next.is_alphanumeric() || "_$".contains(next)))
    }
}

fn complaint(lower: &str) -> Option<(Complaint, usize)> {
    let after = |words: &str| lower.find(words).map(|at| at + words.len());
    if let Some(found) = BEFORE_NAME.iter().take(3).find_map(|&(words, complaint)| Some((complaint, after(words)?))) {
        return Some(found);
    }
    for (words, complaint) in [("permission denied for ", C::Denied as fn(_) -> _), ("must be owner of ", C::NotOwner)]
    {
        let Some(at) = after(words) else { continue };
        if let Some((noun, kind)) =
            NOUNS.iter().find(|(noun, _)| lower[at..].strip_prefix(noun).is_some_and(|it| it.starts_with(' ')))
        {
            return Some((complaint(*kind), at + noun.len() + 1));
        }
    }
    BEFORE_NAME.iter().find_map(|&(words, complaint)| Some((complaint, after(words)?))).or_else(|| {
        AROUND_NAME.iter().find_map(|&(before, behind, complaint)| {
            let mut starts = lower.match_indices(before).map(|(at, _)| at + before.len());
            let closes = |&at: &usize| lower[at..].find('"').is_some_and(|end| lower[at + end..].starts_with(behind));
            starts.find(closes).map(|at| (complaint, at - 1))
        })
    })
}

/// Programs close a statement in many ways, so the longest stretch that parses is taken for it.
fn statement(text: &str, lower: &str) -> Option<Script> {
    const MOST_TRIES: usize = 24;
    BEFORE_STATEMENT.iter().find_map(|words| {
        let rest = &text[lower.find(words)? + words.len()..];
        // A log indents the further lines of a statement, and starts its next entry at the margin.
        let is_log = *words == BEFORE_STATEMENT[0];
        let entry =
            rest.match_indices('\n').map(|(at, _)| at).find(|&at| is_log && !rest[at + 1..].starts_with([' ', '\t']));
        let rest = &rest[..entry.unwrap_or(rest.len())];
        let mut ends: Vec<usize> = rest.match_indices(['\n', ']', ')', '\'', '"']).map(|(at, _)| at).collect();
        ends.retain(|&at| {
            rest[at..].starts_with('\n') || rest[at + 1..].chars().next().is_none_or(|next| "\r\n,;]} ".contains(next))
        });
        let longest_first = [rest.len()].into_iter().chain(ends.into_iter().rev());
        let line_ends = rest.match_indices(['\n', ']']).map(|(at, _)| at).take(MOST_TRIES);
        longest_first.take(MOST_TRIES).chain(line_ends).find_map(|end| Script::parse(&rest[..end]).ok())
    })
}
