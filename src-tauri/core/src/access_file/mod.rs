//! The access file: who should have what, and what must never be so. `docs/access-file.md` describes it.

mod export;
mod lines;
mod patterns;
mod read;
mod rules;
#[cfg(test)]
mod tests;
mod update;
mod write;
mod yaml;

use std::fmt;

use jiff::Timestamp;

pub use self::export::{Export, export};
pub(crate) use self::export::{could_be_read, is_for_the_file};
pub(crate) use self::lines::{Entry, Resolver, Spot, can_be_owned, implied, is_in_scope};
pub(crate) use self::patterns::roles_matching;
pub use self::rules::{Breach, RuleCheck};
pub use self::update::{updated, with_rule};
use crate::catalog::{Attribute, ObjectKind, ObjectName};
use crate::rules::{Level, Risk};

/// In bytes.
pub const LONGEST_FILE: usize = 64 << 20;
/// No role can have this name.
pub(crate) const PUBLIC: &str = "public";

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct AccessFile {
    /// Patterns for the roles that it is the whole truth about, besides those that it lists.
    pub(crate) managed_roles: Vec<Name>,
    /// Empty for all of them.
    pub(crate) managed_databases: Vec<Name>,
    pub(crate) roles: Vec<RoleEntry>,
    pub(crate) row_security: Vec<(Name, Vec<TableEntry>)>,
    pub rules: Vec<AccessRule>,
    pub accepted: Vec<Acceptance>,
}

/// A place in the file, from 1. It makes no difference to what the file says, so all are equal.
#[derive(Debug, Clone, Copy, Default, Eq)]
pub struct At {
    pub line: u32,
    pub column: u32,
}

impl PartialEq for At {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub at: At,
}

impl<T: Into<String>> From<T> for Name {
    fn from(text: T) -> Self {
        Self { text: text.into(), at: At::default() }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct FileError {
    pub at: At,
    pub message: String,
    /// It names something that the server lacks, and so can be skipped.
    pub is_missing: bool,
}

impl At {
    pub(crate) fn error(self, message: impl Into<String>) -> FileError {
        FileError { at: self, message: message.into(), is_missing: false }
    }

    pub(crate) fn missing(self, message: impl Into<String>) -> FileError {
        FileError { is_missing: true, ..self.error(message) }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.at {
            At { line: 0, .. } => formatter.write_str(&self.message),
            At { line, column } => write!(formatter, "line {line}, column {column}: {}", self.message),
        }
    }
}

/// What is in one database, or with `None` belongs to the whole server.
pub(crate) type ByDatabase<T> = Vec<(Option<Name>, Vec<T>)>;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct RoleEntry {
    pub name: Name,
    pub absent: bool,
    pub reassign_to: Option<Name>,
    pub description: Option<String>,
    /// Those that differ from a new role's, in the order of [`Attribute::ALL`].
    pub attributes: Vec<Attribute>,
    pub connection_limit: Option<u32>,
    pub valid_until: Option<Name>,
    pub settings: ByDatabase<(Name, String)>,
    pub member_of: Vec<MemberOf>,
    pub owns: ByDatabase<Owned>,
    pub grants: ByDatabase<Line>,
}

impl RoleEntry {
    pub fn has(&self, attribute: Attribute) -> bool {
        self.attributes.contains(&attribute) != (attribute == Attribute::Inherit)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct MemberOf {
    pub role: Name,
    pub admin: bool,
    /// `None` follows the member's attribute.
    pub inherit: Option<bool>,
    pub no_set: bool,
    pub granted_by: Option<Name>,
}

/// Names and patterns. A database and the system take none.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Objects {
    pub kind: ObjectKind,
    pub names: Vec<Name>,
    pub except: Vec<Name>,
    pub at: At,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Owned {
    /// With all that is in it.
    Schema {
        schema: Name,
        except: Vec<Name>,
    },
    Objects(Objects),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Line {
    Preset { level: Level, schema: Name, except: Vec<Name>, future: Future },
    Grant { verb: Verb, privileges: Vec<Name>, objects: Objects, granted_by: Option<Name> },
    Default { verb: Verb, privileges: Vec<Name>, kind: ObjectKind, schema: Option<Name>, creators: Vec<Name> },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verb {
    Can,
    CanGrant,
    /// It lacks what it would have unasked, as an owner has every privilege.
    Cannot,
}

/// Whose new objects a preset covers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Future {
    Of(Vec<Name>),
    EveryCreator,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct TableEntry {
    pub name: Name,
    pub enabled: bool,
    pub forced: bool,
    pub policies: Vec<PolicyEntry>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct PolicyEntry {
    pub name: Name,
    pub command: String,
    pub restrictive: bool,
    pub to: Vec<Name>,
    pub using: Option<String>,
    pub with_check: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AccessRule {
    pub name: Name,
    pub severity: Risk,
    pub kind: RuleKind,
    /// Names and patterns.
    pub roles: Vec<Name>,
    /// `None` for `not_both`.
    pub access: Option<RuleAccess>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RuleKind {
    Only,
    Never,
    Must,
    NotBoth,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RuleAccess {
    pub privileges: Vec<Name>,
    pub objects: Objects,
    pub database: Option<Name>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Acceptance {
    pub finding: Name,
    pub reason: String,
    /// The first moment at which it no longer holds.
    pub until: Option<Timestamp>,
}

impl RuleKind {
    pub const ALL: [Self; 4] = [Self::Only, Self::Never, Self::Must, Self::NotBoth];

    pub fn key(self) -> &'static str {
        match self {
            Self::Only => "only",
            Self::Never => "never",
            Self::Must => "must",
            Self::NotBoth => "not_both",
        }
    }
}

impl AccessFile {
    /// Whether it says anything about roles or tables, rather than only rules.
    pub fn manages_something(&self) -> bool {
        !(self.managed_roles.is_empty() && self.roles.is_empty() && self.row_security.is_empty())
    }

    pub(crate) fn manages_database(&self, name: &str) -> bool {
        self.managed_databases.is_empty() || self.managed_databases.iter().any(|it| patterns::matches(&it.text, name))
    }

    /// Those that it grants on.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = ObjectName> {
        let lines = self.roles.iter().flat_map(|role| &role.grants).flat_map(|(_, lines)| lines);
        let objects =
            lines.filter_map(|line| if let Line::Grant { objects, .. } = line { Some(objects) } else { None });
        let names = objects.filter(|it| it.kind == ObjectKind::Parameter).flat_map(|it| &it.names);
        names.map(|name| ObjectName { database: None, kind: ObjectKind::Parameter, name: name.text.clone() })
    }

    /// Has the file speak of database `to` wherever it says `from`. False if it never does.
    pub fn rename_database(&mut self, from: &str, to: &str) -> bool {
        let of_roles = self.roles.iter_mut().flat_map(|role| {
            let (settings, owns) =
                (role.settings.iter_mut().map(|it| &mut it.0), role.owns.iter_mut().map(|it| &mut it.0));
            settings.chain(owns).chain(role.grants.iter_mut().map(|it| &mut it.0)).flatten()
        });
        let of_rules = self.rules.iter_mut().filter_map(|rule| rule.access.as_mut()?.database.as_mut());
        let others = self.managed_databases.iter_mut().chain(self.row_security.iter_mut().map(|it| &mut it.0));
        let named = of_roles.chain(of_rules).chain(others).filter(|name| name.text == from);
        named.map(|name| to.clone_into(&mut name.text)).count() > 0
    }
}
