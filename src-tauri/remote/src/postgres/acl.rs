//! ACLs in their text form: `{=r/owner,"\"a b\"=arw*/owner"}`.

use foldhash::HashMap;
use grantree_core::catalog::{Privilege, Privileges};

use super::stored::{Oid, PUBLIC, StoredAcl, StoredEntry};
use super::{ReadError, wire};

/// Parses each distinct ACL once. Most objects have the same ACL as many others.
#[derive(Default)]
pub(super) struct AclParser {
    /// ACLs name their roles. Reading the names in the same transaction gives them in the same encoding too.
    roles: HashMap<String, Oid>,
    parsed: HashMap<String, StoredAcl>,
    of_routines: HashMap<Oid, StoredAcl>,
}

impl AclParser {
    pub fn learn_role(&mut self, name: &str, oid: Oid) {
        self.roles.insert(name.to_owned(), oid);
    }

    pub fn parse(&mut self, text: &str) -> Result<StoredAcl, ReadError> {
        if let Some(acl) = self.parsed.get(text) {
            return Ok(acl.clone());
        }
        let acl = wire::array(text)?.iter().map(|item| self.entry(item)).collect::<Result<StoredAcl, _>>()?;
        self.parsed.insert(text.to_owned(), acl.clone());
        Ok(acl)
    }

    /// What `acldefault` gives for a routine: EXECUTE for PUBLIC and for its owner.
    pub fn of_new_routine(&mut self, owner: Oid) -> StoredAcl {
        let (privileges, grantable) = (Privilege::EXECUTE.into(), Privileges::NONE);
        let entry = |grantee| StoredEntry { grantee, grantor: owner, privileges, grantable };
        self.of_routines.entry(owner).or_insert_with(|| [PUBLIC, owner].map(entry).into()).clone()
    }

    fn entry(&self, item: &str) -> Result<StoredEntry, ReadError> {
        let malformed = || ReadError::Malformed(format!("the grant `{item}`"));
        let (grantee, rest) = take_name(item);
        let (letters, grantor) = rest.strip_prefix('=').and_then(|rest| rest.split_once('/')).ok_or_else(malformed)?;
        let (mut privileges, mut grantable, mut last) = (Privileges::NONE, Privileges::NONE, Privileges::NONE);
        for letter in letters.bytes() {
            if letter == b'*' {
                grantable |= last;
            } else {
                last = Privilege::from_letter(letter).ok_or_else(malformed)?.into();
                privileges |= last;
            }
        }
        Ok(StoredEntry {
            grantee: self.role(&grantee)?,
            grantor: self.role(&take_name(grantor).0)?,
            privileges,
            grantable,
        })
    }

    fn role(&self, name: &str) -> Result<Oid, ReadError> {
        if name.is_empty() {
            return Ok(PUBLIC);
        }
        // A role that no longer exists is printed as its OID.
        let known = self.roles.get(name).copied().or_else(|| name.parse().ok());
        known.ok_or_else(|| ReadError::UnknownRole(name.to_owned()))
    }
}

/// The name at the start of `text`, which ends at an `=` outside quotes, and the rest.
fn take_name(text: &str) -> (String, &str) {
    let (mut name, mut quoted) = (String::new(), false);
    let mut characters = text.char_indices().peekable();
    while let Some((at, character)) = characters.next() {
        match character {
            '"' if quoted && characters.next_if(|&(_, next)| next == '"').is_some() => name.push('"'),
            '"' => quoted = !quoted,
            '=' if !quoted => return (name, &text[at..]),
            _ => name.push(character),
        }
    }
    (name, "")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parser() -> AclParser {
        let mut parser = AclParser::default();
        for (oid, name) in (1..).zip(["own", "x=y/z", "quo\"te", "42"]) {
            parser.learn_role(name, oid);
        }
        parser
    }

    #[test]
    fn names_may_hold_the_separators() {
        let acl = parser().parse(r#"{=r/own,"\"x=y/z\"=a*w/\"quo\"\"te\"",42=z/99}"#).unwrap();
        let shown: Vec<_> =
            acl.iter().map(|e| format!("{} {} {:?} {:?}", e.grantee, e.grantor, e.privileges, e.grantable)).collect();
        assert_eq!(shown, ["0 1 {SELECT} {}", "2 3 {INSERT, UPDATE} {INSERT}", "4 99 {UNKNOWN(z)} {}"]);
    }

    #[test]
    fn what_cannot_be_understood_is_an_error() {
        assert!(matches!(parser().parse("{stranger=r/own}"), Err(ReadError::UnknownRole(name)) if name == "stranger"));
        for text in ["{own}", "{own=r}", "{own=r?/own}"] {
            assert!(matches!(parser().parse(text), Err(ReadError::Malformed(_))), "{text}");
        }
    }
}
