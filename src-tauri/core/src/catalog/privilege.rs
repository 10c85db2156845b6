use std::borrow::Cow;
use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use serde::{Deserialize, Serialize};

/// A privilege, known by its letter in an ACL, so that one from a newer server is kept rather than dropped.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Privilege(u8);

/// Every letter, the named ones first and in the order that people list them.
const LETTERS: &[u8; 52] = b"cUrawdDxtmXCTsAbefghijklnopquvyzBEFGHIJKLMNOPQRSVWYZ";

const NAMES: [&str; 15] = [
    "CONNECT",
    "USAGE",
    "SELECT",
    "INSERT",
    "UPDATE",
    "DELETE",
    "TRUNCATE",
    "REFERENCES",
    "TRIGGER",
    "MAINTAIN",
    "EXECUTE",
    "CREATE",
    "TEMPORARY",
    "SET",
    "ALTER SYSTEM",
];

/// Materialize's system privileges come after all of those, since their letters are unknown ones on PostgreSQL.
const SYSTEM: [(u8, &str); 4] =
    [(b'R', "CREATEROLE"), (b'B', "CREATEDB"), (b'N', "CREATECLUSTER"), (b'P', "CREATENETWORKPOLICY")];

impl Privilege {
    pub const CONNECT: Self = Self(0);
    pub const USAGE: Self = Self(1);
    pub const SELECT: Self = Self(2);
    pub const INSERT: Self = Self(3);
    pub const UPDATE: Self = Self(4);
    pub const DELETE: Self = Self(5);
    pub const TRUNCATE: Self = Self(6);
    pub const REFERENCES: Self = Self(7);
    pub const TRIGGER: Self = Self(8);
    pub const MAINTAIN: Self = Self(9);
    pub const EXECUTE: Self = Self(10);
    pub const CREATE: Self = Self(11);
    pub const TEMPORARY: Self = Self(12);
    pub const SET: Self = Self(13);
    pub const ALTER_SYSTEM: Self = Self(14);
    pub const CREATEROLE: Self = Self(52);
    pub const CREATEDB: Self = Self(53);
    pub const CREATECLUSTER: Self = Self(54);
    pub const CREATENETWORKPOLICY: Self = Self(55);

    pub fn from_materialize_letter(letter: u8) -> Option<Self> {
        let system = SYSTEM.iter().position(|&(known, _)| known == letter);
        system.map(|position| Self((LETTERS.len() + position) as u8)).or_else(|| Self::from_letter(letter))
    }

    pub fn from_letter(letter: u8) -> Option<Self> {
        LETTERS.iter().position(|&known| known == letter).map(|position| Self(position as u8))
    }

    /// Reads a name in any case, with `-` or `_` for a space.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.trim().replace(['-', '_'], " ");
        if name.eq_ignore_ascii_case("TEMP") {
            return Some(Self::TEMPORARY);
        }
        let mut all = (0..(LETTERS.len() + SYSTEM.len()) as u8).map(Self);
        all.find(|privilege| {
            if privilege.is_named() { privilege.name().eq_ignore_ascii_case(&name) } else { privilege.name() == name }
        })
    }

    /// False for a letter that this version of Grantree has no name for.
    pub fn is_named(self) -> bool {
        !(NAMES.len()..LETTERS.len()).contains(&usize::from(self.0))
    }

    pub fn name(self) -> Cow<'static, str> {
        let position = usize::from(self.0);
        match NAMES.get(position) {
            Some(name) => Cow::Borrowed(name),
            None if position >= LETTERS.len() => Cow::Borrowed(SYSTEM[position - LETTERS.len()].1),
            None => Cow::Owned(format!("UNKNOWN({})", char::from(LETTERS[position]))),
        }
    }
}

impl fmt::Display for Privilege {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name())
    }
}

impl fmt::Debug for Privilege {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// A set of privileges.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "Vec<String>", try_from = "Vec<String>")]
pub struct Privileges(u64);

impl Privileges {
    pub const NONE: Self = Self(0);

    pub const fn of(privileges: &[Privilege]) -> Self {
        match privileges {
            [] => Self::NONE,
            [first, rest @ ..] => Self(1 << first.0 | Self::of(rest).0),
        }
    }

    pub fn contains(self, privilege: Privilege) -> bool {
        self.0 & (1 << privilege.0) != 0
    }

    pub fn covers(self, other: Self) -> bool {
        (other - self).is_empty()
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn iter(self) -> impl Iterator<Item = Privilege> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let lowest = (rest != 0).then(|| Privilege(rest.trailing_zeros() as u8))?;
            rest &= rest - 1;
            Some(lowest)
        })
    }
}

impl From<Privilege> for Privileges {
    fn from(privilege: Privilege) -> Self {
        Self(1 << privilege.0)
    }
}

impl FromIterator<Privilege> for Privileges {
    fn from_iter<I: IntoIterator<Item = Privilege>>(privileges: I) -> Self {
        privileges.into_iter().fold(Self::NONE, |all, one| all | one.into())
    }
}

impl From<Privileges> for Vec<String> {
    fn from(privileges: Privileges) -> Self {
        privileges.iter().map(|privilege| privilege.to_string()).collect()
    }
}

impl TryFrom<Vec<String>> for Privileges {
    type Error = String;

    fn try_from(names: Vec<String>) -> Result<Self, String> {
        names
            .iter()
            .map(|name| Privilege::from_name(name).ok_or_else(|| format!("`{name}` is not a privilege")))
            .collect()
    }
}

impl BitOr for Privileges {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Privileges {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Privileges {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Privileges {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// `SELECT, INSERT`
impl fmt::Display for Privileges {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.iter().map(Privilege::name).collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Debug for Privileges {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_letter_is_a_privilege_that_survives_its_name() {
        for letter in (b'a'..=b'z').chain(b'A'..=b'Z') {
            let privilege = Privilege::from_letter(letter).unwrap();
            assert_eq!(Privilege::from_name(&privilege.name()), Some(privilege));
        }
        assert_eq!(Privilege::from_letter(b'm'), Some(Privilege::MAINTAIN));
        assert_eq!(Privilege::from_letter(b'z').unwrap().name(), "UNKNOWN(z)");
        assert_eq!(Privilege::from_letter(b'*'), None);
    }

    #[test]
    fn names_are_read_as_people_type_them() {
        assert_eq!(Privilege::from_name("select"), Some(Privilege::SELECT));
        assert_eq!(Privilege::from_name("temp"), Some(Privilege::TEMPORARY));
        assert_eq!(Privilege::from_name("alter-system"), Some(Privilege::ALTER_SYSTEM));
        assert_eq!(Privilege::from_name("read"), None);
    }
}
