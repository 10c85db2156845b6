//! The file that says how a server is now.

mod grants;
mod objects;

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use self::grants::Held;
use super::lines::{Resolver, can_be_owned};
use super::{AccessFile, ByDatabase, MemberOf, Name, PUBLIC, PolicyEntry, RoleEntry, TableEntry};
use crate::access::Evaluator;
use crate::catalog::{Attribute, Catalog, Detail, Engine, Grantee, Membership, ObjectId, Policy, RoleId, RowSecurity};
use crate::quote::comment;
use crate::words::{count_of, some_of};

pub struct Export {
    pub file: AccessFile,
    /// What the server has and the file does not say, in lower case with names in backticks.
    pub left_out: Vec<String>,
}

impl Export {
    pub fn to_yaml(&self) -> String {
        let left_out = self.left_out.iter().map(|line| format!("#{}", &comment(&format!("  {line}"))[2..]));
        format!(
            "# Not in this file, and left as it is by `grantree apply`:\n{}\n{}",
            left_out.collect::<String>(),
            self.file.to_yaml()
        )
    }

    /// The file that takes `old` to the server that was exported: its other roles go, and so does its other row-level
    /// security. Its other databases stay as they are.
    pub fn in_place_of(self, old: &Evaluator, new: &Evaluator) -> AccessFile {
        let mut file = self.file;
        let is_in_both = |name: &String| old.readable_database(name).is_ok() && new.readable_database(name).is_ok();
        file.managed_databases =
            sorted(old.databases().iter().map(|&id| old.catalog().object(id).name.to_string()).filter(is_in_both));
        for (database, tables) in Exporter::new(old, &file).row_security() {
            let position =
                file.row_security.iter().position(|(other, _)| *other == database).unwrap_or(file.row_security.len());
            file.row_security.resize(file.row_security.len().max(position + 1), (database, Vec::new()));
            let listed = &mut file.row_security[position].1;
            let names: BTreeSet<String> = listed.iter().map(|table| table.name.text.clone()).collect();
            listed.extend(
                tables
                    .into_iter()
                    .filter(|it| !names.contains(&it.name.text))
                    .map(|it| TableEntry { name: it.name, ..TableEntry::default() }),
            );
        }
        let gone = old
            .catalog()
            .roles
            .iter()
            .filter(|role| !role.system && !role.bootstrap && new.role_named(&role.name).is_none());
        file.roles.extend(gone.map(|role| RoleEntry {
            name: role.name.as_str().into(),
            absent: true,
            ..RoleEntry::default()
        }));
        file
    }
}

pub fn export(evaluator: &Evaluator) -> Export {
    let catalog = evaluator.catalog();
    let (unread, read): (Vec<ObjectId>, Vec<ObjectId>) =
        evaluator.databases().iter().partition(|&&id| catalog.unread_reason(id).is_some());
    let mut file = AccessFile::default();
    if unread.iter().any(|&id| could_be_read(catalog, id)) {
        file.managed_databases = sorted(read.iter().map(|&id| catalog.object(id).name.to_string()));
    }
    let exporter = Exporter::new(evaluator, &file);
    let mut roles: Vec<RoleId> = catalog.role_ids().filter(|&id| !catalog.role(id).dropped).collect();
    roles.sort_by_key(|&id| &catalog.role(id).name);
    let entries = [Grantee::Public].into_iter().chain(roles.into_iter().map(Grantee::Role)).filter_map(|who| {
        let entry = exporter.role(who, &RoleEntry::default());
        let says_something = entry != RoleEntry { name: entry.name.clone(), ..RoleEntry::default() };
        (says_something || who.role().is_none_or(|role| !catalog.role(role).system)).then_some(entry)
    });
    let roles = entries.collect();
    let (row_security, left_out) = (exporter.row_security(), exporter.left_out(&unread));
    Export { file: AccessFile { roles, row_security, ..file }, left_out }
}

/// A database that accepts no connections has nothing that anyone could use.
pub(crate) fn could_be_read(catalog: &Catalog, database: ObjectId) -> bool {
    matches!(&catalog.object(database).detail, Detail::Database(it) if it.accepts_connections)
}

fn sorted(names: impl IntoIterator<Item = String>) -> Vec<Name> {
    names.into_iter().collect::<BTreeSet<_>>().into_iter().map(Name::from).collect()
}

pub(super) struct Exporter<'a> {
    evaluator: &'a Evaluator,
    catalog: &'a Catalog,
    /// Those that the file manages and that were read.
    databases: BTreeSet<ObjectId>,
    held: HashMap<Grantee, Held>,
    owned: HashMap<RoleId, Vec<ObjectId>>,
    rows: HashMap<RoleId, Vec<Membership>>,
}

impl<'a> Exporter<'a> {
    pub fn new(evaluator: &'a Evaluator, file: &AccessFile) -> Self {
        let (catalog, (held, owned, rows)) = (evaluator.catalog(), Default::default());
        let is_covered =
            |&id: &ObjectId| catalog.unread_reason(id).is_none() && file.manages_database(&catalog.object(id).name);
        let databases = evaluator.databases().iter().copied().filter(is_covered).collect();
        let mut exporter = Self { evaluator, catalog, databases, held, owned, rows };
        exporter.held = exporter.all_held();
        for id in catalog.object_ids().filter(|&id| can_be_owned(catalog, id)) {
            if exporter.covers(id) {
                exporter.owned.entry(catalog.object(id).owner).or_default().push(id);
            }
        }
        for row in catalog.memberships.iter().filter(|row| is_for_the_file(catalog, row)) {
            exporter.rows.entry(row.member).or_default().push(*row);
        }
        exporter
    }

    fn covers(&self, id: ObjectId) -> bool {
        self.catalog.database_of(id).is_none_or(|database| self.databases.contains(&database))
    }

    fn name(&self, who: impl Into<Grantee>) -> Name {
        let who = who.into();
        let is_everyone = who.role().is_some() && who.role() == self.evaluator.all_roles();
        self.catalog.grantee_key(who).filter(|_| !is_everyone).unwrap_or_else(|| PUBLIC.to_owned()).into()
    }

    /// The lines of `old` that are still true as they stand, each with what it stands for.
    fn still_true<T: Clone, R>(
        &self,
        old: &ByDatabase<T>,
        resolve: impl Fn(&mut Resolver<'_>, Option<ObjectId>, &T) -> R,
        mut take_if_true: impl FnMut(R) -> bool,
    ) -> ByDatabase<T> {
        let role_named = |name: &str| self.evaluator.role_named(name);
        let kept = old.iter().map(|(name, lines)| {
            let is_true = |line: &&T| {
                let mut resolver = Resolver {
                    evaluator: self.evaluator,
                    catalog: self.catalog,
                    role_named: &role_named,
                    errors: Vec::new(),
                };
                let resolved = resolver.database(name.as_ref()).map(|database| resolve(&mut resolver, database, line));
                resolved.filter(|_| resolver.errors.is_empty()).is_some_and(&mut take_if_true)
            };
            (name.clone(), lines.iter().filter(is_true).cloned().collect())
        });
        kept.collect()
    }

    /// `new` after `kept`, with no database that has nothing.
    fn joined<T>(&self, mut kept: ByDatabase<T>, new: BTreeMap<Option<ObjectId>, Vec<T>>) -> ByDatabase<T> {
        let named = new.into_iter().map(|(id, lines)| (id.map(|id| self.catalog.object(id).name.to_string()), lines));
        for (name, lines) in named.collect::<BTreeMap<_, _>>() {
            let name = name.map(Name::from);
            match kept.iter_mut().find(|(other, _)| *other == name) {
                Some((_, all)) => all.extend(lines),
                None => kept.push((name, lines)),
            }
        }
        kept.retain(|(_, lines)| !lines.is_empty());
        kept
    }

    /// What `old` says that is still true stays as it is written.
    pub fn role(&self, who: Grantee, old: &RoleEntry) -> RoleEntry {
        let mut entry =
            RoleEntry { name: self.name(who), grants: self.grants(who, &old.grants), ..RoleEntry::default() };
        let Grantee::Role(id) = who else { return entry };
        let role = self.catalog.role(id);
        (entry.owns, entry.member_of) = (self.owns(id, &old.owns), self.member_of(id, &old.member_of));
        if role.system {
            return entry;
        }
        let differs =
            |&attribute: &Attribute| role.stored_attributes().has(attribute) != (attribute == Attribute::Inherit);
        entry.attributes = Attribute::ALL
            .into_iter()
            .filter(differs)
            .filter(|it| self.evaluator.rules().offers.attributes.contains(it))
            .collect();
        entry.description = role.comment.clone().filter(|comment| !comment.is_empty());
        entry.connection_limit = role.connection_limit;
        entry.valid_until = role.password_valid_until.clone().filter(|until| until != "infinity").map(Name::from);
        let mut settings: BTreeMap<Option<ObjectId>, Vec<(Name, String)>> = BTreeMap::new();
        for setting in &role.settings {
            let database = setting.database.as_deref().and_then(|name| self.evaluator.database_named(name).ok());
            let listed =
                old.settings.iter().filter(|(name, _)| name.as_ref().map(|it| &it.text) == setting.database.as_ref());
            let listed = listed.flat_map(|it| &it.1).find(|(name, _)| name.text.eq_ignore_ascii_case(&setting.name));
            let written = match listed {
                Some(listed) if setting.may_be_secret() => Some(listed.clone()),
                Some((name, _)) => Some((name.clone(), setting.value.clone())),
                None => setting.is_fit_to_share().then(|| (setting.name.as_str().into(), setting.value.clone())),
            };
            settings.entry(database).or_default().extend(written.filter(|_| database.is_none_or(|id| self.covers(id))));
        }
        settings.values_mut().for_each(|all| all.sort_by(|a, b| a.0.text.cmp(&b.0.text)));
        RoleEntry { settings: self.joined(Vec::new(), settings), ..entry }
    }

    fn member_of(&self, member: RoleId, old: &[MemberOf]) -> Vec<MemberOf> {
        let (catalog, has_options) = (self.catalog, self.evaluator.rules().membership_options);
        let inherits = catalog.role(member).attributes.inherit;
        let line = |row: &Membership| MemberOf {
            role: self.name(row.role),
            admin: row.admin,
            inherit: Some(row.inherit).filter(|&it| has_options && it != inherits),
            no_set: has_options && !row.set,
            granted_by: row.grantor.filter(|&by| has_options && !catalog.role(by).bootstrap).map(|by| self.name(by)),
        };
        let mut lines: Vec<MemberOf> = self.rows.get(&member).into_iter().flatten().map(line).collect();
        lines.sort_by_key(|it| (it.role.text.clone(), it.granted_by.clone().map(|by| by.text)));
        let mut kept = Vec::new();
        for written in old {
            let usual = MemberOf { inherit: written.inherit.filter(|&it| it != inherits), ..written.clone() };
            let found = lines.iter().position(|line| *line == usual).map(|position| lines.remove(position));
            let is_timed = || {
                catalog.timers.iter().any(|it| it.member == member && catalog.role(it.role).name == written.role.text)
            };
            kept.extend((found.is_some() || is_timed()).then(|| written.clone()));
        }
        [kept, lines].concat()
    }

    pub fn table(&self, id: ObjectId, security: &RowSecurity) -> TableEntry {
        let policy = |policy: &Policy| PolicyEntry {
            name: policy.name.as_str().into(),
            command: policy.command(),
            restrictive: !policy.permissive,
            to: sorted(policy.roles.iter().map(|&who| self.name(who).text)),
            using: policy.using_text().map(str::to_owned),
            with_check: policy.check_text().map(str::to_owned),
        };
        let (name, policies) = (self.catalog.sql_name(id).into(), security.policies.iter().map(policy).collect());
        TableEntry { name, enabled: security.enabled, forced: security.forced, policies }
    }

    fn secured(&self) -> impl Iterator<Item = (ObjectId, &'a RowSecurity)> {
        let catalog = self.catalog;
        let tables = catalog.object_ids().filter_map(|id| Some((id, catalog.object(id).row_security()?)));
        tables.filter(|&(id, security)| {
            *security != RowSecurity::default() && self.covers(id) && can_be_owned(catalog, id)
        })
    }

    fn row_security(&self) -> Vec<(Name, Vec<TableEntry>)> {
        let mut tables: BTreeMap<Option<ObjectId>, Vec<TableEntry>> = BTreeMap::new();
        for (id, security) in self.secured().filter(|(_, it)| !it.policies.iter().any(Policy::is_unreadable)) {
            tables.entry(self.catalog.database_of(id)).or_default().push(self.table(id, security));
        }
        tables.values_mut().for_each(|all| all.sort_by(|a, b| a.name.text.cmp(&b.name.text)));
        self.joined(Vec::new(), tables).into_iter().filter_map(|(database, tables)| Some((database?, tables))).collect()
    }

    fn left_out(&self, unread: &[ObjectId]) -> Vec<String> {
        let catalog = self.catalog;
        let mut lines = BTreeSet::new();
        for &id in unread.iter().filter(|&&id| could_be_read(catalog, id) || !catalog.object(id).system) {
            lines.insert(format!("database `{}`, which could not be read", catalog.object(id).name));
        }
        for role in catalog.roles.iter().filter(|role| !role.system) {
            let names: BTreeSet<&str> =
                role.settings.iter().filter(|it| !it.is_fit_to_share()).map(|it| it.name.as_str()).collect();
            lines.extend(
                (!names.is_empty())
                    .then(|| format!("the settings of `{}` that may be secrets: {}", role.name, some_of(names))),
            );
        }
        for timer in catalog.running_expiries() {
            lines.insert(format!(
                "the timed membership of `{}` in `{}`",
                catalog.role(timer.member).name,
                catalog.role(timer.role).name
            ));
        }
        for (id, _) in self.secured().filter(|(_, it)| it.policies.iter().any(Policy::is_unreadable)) {
            lines.insert(format!("the policies of `{}`, which a lock hid", catalog.sql_name(id)));
        }
        for it in &catalog.unlisted {
            let (role, database) = (&catalog.role(it.role).name, &catalog.object(it.database).name);
            lines.insert(format!("what `{role}` has on {} in `{database}`", count_of(it.count, &it.noun)));
        }
        lines.extend(catalog.team.as_ref().map(|_| "the team schema".to_owned()));
        let always = match catalog.server.engine {
            Engine::PostgreSql => {
                "passwords, and what PUBLIC and the predefined roles hold in pg_catalog and information_schema"
            }
            Engine::Materialize => "passwords, and what is granted on the system's own objects",
        };
        [always.to_owned()].into_iter().chain(lines).collect()
    }
}

/// A timed membership is left to its expiry, and those among the server's own roles come with it.
pub(crate) fn is_for_the_file(catalog: &Catalog, row: &Membership) -> bool {
    catalog.expiry(row.key()).is_none() && !(catalog.role(row.role).system && catalog.role(row.member).system)
}
