//! What read, read-write and full access are made of.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Rules;
use crate::catalog::{ObjectKind, Privilege, Privileges};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Level {
    Read,
    ReadWrite,
    Full,
}

/// What a preset gives on a schema, or on an object of `kind` in it.
pub fn preset_privileges(level: Level, kind: ObjectKind, rules: &Rules) -> Privileges {
    use {ObjectKind as Kind, Privilege as P};
    match (level, kind.family()) {
        (Level::Full, Kind::Schema | Kind::Table | Kind::Sequence | Kind::Function) => rules.privileges(kind),
        (_, Kind::Schema) => P::USAGE.into(),
        (Level::Read, Kind::Table | Kind::Sequence) => P::SELECT.into(),
        (Level::ReadWrite, Kind::Table) => Privileges::of(&[P::SELECT, P::INSERT, P::UPDATE, P::DELETE]),
        (Level::ReadWrite, Kind::Sequence) => Privileges::of(&[P::USAGE, P::SELECT]),
        _ => Privileges::NONE,
    }
}
