//! Rewriting a file that people have written in.

use foldhash::HashSet;

use super::export::{Exporter, could_be_read};
use super::lines::Resolver;
use super::{AccessFile, AccessRule, At, FileError, PUBLIC, RoleEntry, TableEntry, roles_matching, yaml};
use crate::access::Evaluator;
use crate::catalog::{Grantee, ObjectKind, Policy};
use crate::parse::is_same_expression;

/// `text`, saying how the server now is about all that it manages.
pub fn updated(text: &str, evaluator: &Evaluator) -> Result<String, FileError> {
    rewritten(text, |file| {
        let (catalog, exporter) = (evaluator.catalog(), Exporter::new(evaluator, file));
        let mut listed: HashSet<String> = file.roles.iter().map(|entry| entry.name.text.clone()).collect();
        let mut roles: Vec<RoleEntry> = Vec::new();
        for old in &file.roles {
            let who = if old.name.text == PUBLIC {
                Some(Grantee::Public)
            } else {
                evaluator.role_named(&old.name.text).map(Grantee::Role)
            };
            roles.extend(who.map(|who| exporter.role(who, old)).or_else(|| old.absent.then(|| old.clone())));
        }
        let matched = file.managed_roles.iter().flat_map(|pattern| roles_matching(evaluator, &pattern.text));
        let unlisted =
            matched.filter(|&role| !catalog.role(role).bootstrap && listed.insert(catalog.role(role).name.clone()));
        roles.extend(unlisted.map(|role| exporter.role(role.into(), &RoleEntry::default())));
        file.roles = roles;

        let mut resolver =
            Resolver { evaluator, catalog, role_named: &|name| evaluator.role_named(name), errors: Vec::new() };
        for (database, tables) in &mut file.row_security {
            let database = resolver.database(Some(database));
            tables.retain_mut(|old| {
                let found = database.and_then(|database| resolver.object(database, ObjectKind::Table, &old.name).pop());
                let Some((id, security)) = found.and_then(|id| Some((id, catalog.object(id).row_security()?))) else {
                    return false;
                };
                if !security.policies.iter().any(Policy::is_unreadable) {
                    *old = as_written(exporter.table(id, security), old);
                }
                true
            });
        }
        file.row_security.retain(|(_, tables)| !tables.is_empty());
        // What is in a database that was not read may well be true still.
        let mut unread = evaluator
            .databases()
            .iter()
            .filter(|&&id| catalog.unread_reason(id).is_some() && could_be_read(catalog, id));
        match unread.find(|&&id| file.manages_database(&catalog.object(id).name)) {
            Some(&id) => Err(At::default().error(format!("database `{}` was not read", catalog.object(id).name))),
            None => Ok(()),
        }
    })
}

/// `new`, in the words of `old` wherever they mean the same.
fn as_written(mut new: TableEntry, old: &TableEntry) -> TableEntry {
    for policy in &mut new.policies {
        let Some(old) = old.policies.iter().find(|old| old.name == policy.name) else { continue };
        for (is, was) in [(&mut policy.using, &old.using), (&mut policy.with_check, &old.with_check)] {
            if is.as_deref().zip(was.as_deref()).is_some_and(|(is, was)| is_same_expression(is, was)) {
                is.clone_from(was);
            }
        }
        if policy.to.len() == old.to.len() && policy.to.iter().all(|role| old.to.contains(role)) {
            policy.to.clone_from(&old.to);
        }
    }
    TableEntry { name: old.name.clone(), ..new }
}

/// `text` with `rule` after its other rules. An empty `text` becomes a file with that rule alone.
pub fn with_rule(text: &str, rule: AccessRule) -> Result<String, FileError> {
    rewritten(if text.is_empty() { "grantree: 1\n" } else { text }, |file| {
        match file.rules.iter().find(|other| other.name == rule.name) {
            Some(other) if *other == rule => {}
            Some(other) => return Err(other.name.at.error(format!("another rule is named `{}`", rule.name.text))),
            None => file.rules.push(rule),
        }
        Ok(())
    })
}

fn rewritten(text: &str, change: impl FnOnce(&mut AccessFile) -> Result<(), FileError>) -> Result<String, FileError> {
    let source = yaml::parse(text)?;
    let mut file = AccessFile::from_node(&source)?;
    let old = file.to_value();
    change(&mut file)?;
    let new = file.to_value();
    let says_it =
        |text: &String| AccessFile::parse(text).is_ok_and(|read| read.to_value().in_order() == new.clone().in_order());
    yaml::merged(text, &source, &old, &new).filter(says_it).ok_or_else(|| {
        At::default().error("the change cannot be written into the file as it is laid out, as where an alias repeats the part that changes")
    })
}
