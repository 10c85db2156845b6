//! The catalog that an access file asks for.

mod grants;
mod roles;

use std::collections::{BTreeMap, BTreeSet};

use super::DesiredState;
use crate::access_file::{
    At, FileError, Name, PUBLIC, PolicyEntry, Resolver, RoleEntry, TableEntry, could_be_read, roles_matching,
};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Policy, RoleId, RowSecurity};
use crate::change::{Edit, Match, PolicyDefinition, Problem};
use crate::parse::is_same_expression;
use crate::words::{count_of, counted, some_of};

/// Taking away fewer than this needs no leave, however little the file manages.
const FEW_REMOVALS: usize = 3;

struct Matching<'m, 'a> {
    state: &'m mut DesiredState<'a>,
    request: &'m Match,
    /// With what the file says of each. One that only a pattern matches is to have nothing.
    managed: BTreeMap<Grantee, &'m RoleEntry>,
    errors: Vec<FileError>,
    /// Of the grants and memberships that the managed roles have: all, and those that lose something.
    held: usize,
    removed: usize,
}

impl DesiredState<'_> {
    pub(super) fn match_file(&mut self, request: &Match) {
        let nothing = RoleEntry::default();
        let mut matching =
            Matching { state: self, request, managed: BTreeMap::new(), errors: Vec::new(), held: 0, removed: 0 };
        matching.check_databases();
        matching.find_roles(&nothing);
        matching.match_owners();
        matching.drop_roles();
        matching.match_roles();
        matching.match_memberships();
        matching.match_grants();
        matching.match_row_security();
        matching.finish();
    }
}

impl<'m> Matching<'m, '_> {
    fn resolving<T>(&mut self, work: impl FnOnce(&mut Resolver<'_>) -> T) -> T {
        let (state, errors) = (&*self.state, std::mem::take(&mut self.errors));
        let role_named = |name: &str| state.role(name).ok();
        let mut resolver = Resolver {
            evaluator: state.simulation.base,
            catalog: &state.simulation.catalog,
            role_named: &role_named,
            errors,
        };
        let result = work(&mut resolver);
        self.errors = resolver.errors;
        result
    }

    fn placed<T>(&mut self, at: At, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.errors.push(at.error(problem.to_string()))).ok()
    }

    fn edit(&mut self, at: At, edit: &Edit) {
        let result = self.state.take(edit);
        self.placed(at, result);
    }

    fn covers(&self, id: ObjectId) -> bool {
        let catalog = self.state.simulation.base.catalog();
        let is_managed = |database| {
            catalog.unread_reason(database).is_none()
                && self.request.file.manages_database(&catalog.object(database).name)
        };
        catalog.database_of(id).is_none_or(is_managed)
    }

    /// The outer `None` is an error.
    fn database(&mut self, name: Option<&Name>) -> Option<Option<ObjectId>> {
        let found = self.resolving(|resolver| resolver.database(name))?;
        let outside = name.filter(|name| !self.request.file.manages_database(&name.text));
        self.errors.extend(outside.map(|name| name.at.error(format!("`manage` leaves out database `{}`", name.text))));
        outside.is_none().then_some(found)
    }

    /// A plan must not come out empty because it could not look.
    fn check_databases(&mut self) {
        let (base, file) = (self.state.simulation.base, &self.request.file);
        for name in file.managed_databases.iter().filter(|name| !name.text.contains(['*', '?'])) {
            self.resolving(|resolver| resolver.database(Some(name)));
        }
        let has_roles = !(file.roles.is_empty() && file.managed_roles.is_empty());
        for &id in base.databases().iter().filter(|&&id| has_roles && could_be_read(base.catalog(), id)) {
            let name = &base.catalog().object(id).name;
            let is_named = file.managed_databases.iter().any(|it| *it.text == **name);
            if let Some(reason) = base.catalog().unread_reason(id).filter(|_| file.manages_database(name) && !is_named)
            {
                let message = format!(
                    "database `{name}` was not read ({reason}); to leave it alone, list the others under `manage: databases`"
                );
                self.errors.push(At::default().missing(message));
            }
        }
    }

    fn find_roles(&mut self, nothing: &'m RoleEntry) {
        let (base, file) = (self.state.simulation.base, &*self.request.file);
        let matched = file.managed_roles.iter().flat_map(|pattern| roles_matching(base, &pattern.text));
        let matched = matched
            .filter(|&role| !base.catalog().role(role).bootstrap && !self.state.simulation.catalog.role(role).dropped);
        self.managed.extend(matched.map(|role| (role.into(), nothing)));
        self.managed
            .extend(file.managed_roles.iter().filter(|name| name.text == PUBLIC).map(|_| (Grantee::Public, nothing)));
        for entry in &file.roles {
            let (name, known) = (&entry.name, self.state.problems.len());
            let who = match self.state.role(&name.text) {
                _ if name.text == PUBLIC => Some(Grantee::Public),
                Ok(role) => Some(role.into()),
                Err(_) if entry.absent => None,
                Err(_) => self.state.create_role(&name.text, "", false).ok().map(Grantee::Role),
            };
            self.errors
                .extend(self.state.problems.drain(known..).map(|(_, problem)| name.at.error(problem.to_string())));
            self.managed.extend(who.map(|who| (who, entry)));
        }
    }

    fn managed_roles(&self) -> Vec<(RoleId, &'m RoleEntry)> {
        self.managed.iter().filter_map(|(who, &entry)| Some((who.role()?, entry))).collect()
    }

    fn match_owners(&mut self) {
        let mut owners: BTreeMap<ObjectId, RoleId> = BTreeMap::new();
        for (role, entry) in self.managed_roles() {
            for (database, lines) in &entry.owns {
                let Some(database) = self.database(database.as_ref()) else { continue };
                let owned = self
                    .resolving(|resolver| Vec::from_iter(lines.iter().flat_map(|line| resolver.owned(database, line))));
                for (id, other) in
                    owned.into_iter().filter_map(|id| Some((id, owners.insert(id, role)?))).filter(|it| it.1 != role)
                {
                    let (object, other) = (self.state.simulation.described(id), self.state.simulation.name(other));
                    self.errors.push(
                        entry.name.at.error(format!("both `{other}` and `{}` are to own {object}", entry.name.text)),
                    );
                }
            }
        }
        for (id, owner) in owners {
            if self.state.simulation.catalog.object(id).owner != owner {
                self.state.change_owner(id, owner);
            }
        }
    }

    fn drop_roles(&mut self) {
        for (role, entry) in self.managed_roles().into_iter().filter(|(_, entry)| entry.absent) {
            self.managed.remove(&role.into());
            let heir = entry.reassign_to.as_ref().map(|name| name.text.clone());
            self.edit(entry.name.at, &Edit::DropRole { role: entry.name.text.clone(), heir, force: true });
        }
    }

    fn match_row_security(&mut self) {
        let mut listed = foldhash::HashSet::default();
        for (database, tables) in &self.request.file.row_security {
            let Some(database) = self.database(Some(database)) else { continue };
            for entry in tables {
                for table in self.resolving(|resolver| resolver.object(database, ObjectKind::Table, &entry.name)) {
                    listed.insert(table);
                    self.match_table(table, entry);
                }
            }
        }
        let catalog = &self.state.simulation.catalog;
        let names_a_managed_role =
            |it: &RowSecurity| it.policies.iter().flat_map(|it| &it.roles).any(|who| self.managed.contains_key(who));
        let is_of_note =
            |it: &RowSecurity| names_a_managed_role(it) || !listed.is_empty() && *it != RowSecurity::default();
        let others = catalog.object_ids().filter(|&id| catalog.object(id).row_security().is_some_and(is_of_note));
        let others: Vec<String> =
            others.filter(|&id| !listed.contains(&id) && self.covers(id)).map(|id| catalog.sql_name(id)).collect();
        self.state.asked.unmanaged.extend(
            (!others.is_empty()).then(|| format!("the file leaves out the row-level security of {}", some_of(others))),
        );
    }

    fn match_table(&mut self, id: ObjectId, entry: &TableEntry) {
        let catalog = &self.state.simulation.catalog;
        let (table, now) = (catalog.name_of(id), catalog.object(id).row_security().cloned().unwrap_or_default());
        if (now.enabled, now.forced) != (entry.enabled, entry.forced) {
            self.edit(
                entry.name.at,
                &Edit::SetRowSecurity { table: table.clone(), enabled: entry.enabled, forced: entry.forced },
            );
        }
        for surplus in now.policies.iter().filter(|old| entry.policies.iter().all(|it| it.name.text != old.name)) {
            self.edit(entry.name.at, &Edit::DropPolicy { table: table.clone(), name: surplus.name.clone() });
        }
        for wanted in &entry.policies {
            let old = now.policies.iter().find(|old| old.name == wanted.name.text);
            if let Some(policy) = self.policy_to_put(wanted, old) {
                self.edit(
                    wanted.name.at,
                    &Edit::PutPolicy { table: table.clone(), replaces: old.map(|it| it.name.clone()), policy },
                );
            }
        }
    }

    /// `None` if `old` is it already.
    fn policy_to_put(&mut self, wanted: &PolicyEntry, old: Option<&Policy>) -> Option<PolicyDefinition> {
        let is_there = |name: &&Name| name.text == PUBLIC || self.resolving(|resolver| resolver.role(name)).is_some();
        let mut roles: Vec<Option<String>> =
            wanted.to.iter().filter(is_there).map(|name| (name.text != PUBLIC).then(|| name.text.clone())).collect();
        roles.sort();
        roles.dedup();
        roles.truncate(if roles.contains(&None) { 1 } else { roles.len() });
        let old = old.map(|old| PolicyDefinition::of(old, |who| self.state.simulation.catalog.grantee_key(who)));
        let as_stored = |written: &Option<String>, stored: Option<&String>| {
            let written = written.as_ref()?;
            Some(stored.filter(|stored| is_same_expression(written, stored)).unwrap_or(written).clone())
        };
        let policy = PolicyDefinition {
            name: wanted.name.text.clone(),
            command: wanted.command.clone(),
            permissive: !wanted.restrictive,
            roles,
            using: as_stored(&wanted.using, old.as_ref().and_then(|old| old.using.as_ref())),
            with_check: as_stored(&wanted.with_check, old.as_ref().and_then(|old| old.with_check.as_ref())),
        };
        (old.as_ref() != Some(&policy)).then_some(policy)
    }

    fn finish(mut self) {
        let state = &mut *self.state;
        self.errors.sort_by_key(|error| (error.at.line, error.at.column));
        self.errors.dedup();
        let (skipped, errors): (Vec<FileError>, Vec<FileError>) =
            self.errors.into_iter().partition(|it| it.is_missing && self.request.skips_missing);
        state.asked.skipped.extend(skipped.iter().map(|error| format!("skipped: {error}")));
        let mut problems: Vec<Problem> = errors
            .into_iter()
            .map(|error| Problem::File { missing: error.is_missing, message: error.to_string() })
            .collect();
        // With a line that was not understood, what it grants would count as taken away.
        if problems.is_empty()
            && !self.request.allows_mass_removal
            && self.removed >= FEW_REMOVALS
            && 2 * self.removed > self.held
        {
            problems.push(Problem::MassRemoval { removed: self.removed, held: self.held });
        }
        if problems.is_empty() {
            let stranded = state.stranded().into_iter();
            problems.extend(stranded.map(|what| {
                Problem::Impossible(format!(
                    "{what}, and the file takes away what let it; remove that grant too, or give it another grantor"
                ))
            }));
        }
        state.problems.extend(problems.into_iter().map(|problem| (state.edit, problem)));

        let catalog = &state.simulation.catalog;
        let is_managed = |role: RoleId| self.managed.contains_key(&role.into());
        let rows = catalog
            .memberships
            .iter()
            .filter(|row| row.gives_access() && is_managed(row.role) && !is_managed(row.member));
        let outsiders: BTreeSet<&str> = rows
            .filter(|row| !catalog.role(row.role).system)
            .map(|row| catalog.role(row.member).name.as_str())
            .collect();
        if !outsiders.is_empty() {
            let who = counted(
                outsiders.len(),
                "role that the file does not manage is",
                "roles that the file does not manage are",
            );
            state.asked.unmanaged.push(format!("{who} in roles that it does: {}", some_of(outsiders)));
        }
        // Where the file lists every role that there was, a new one is worth knowing of.
        let others: Vec<&str> = catalog
            .role_ids()
            .filter(|&id| !is_managed(id) && !catalog.role(id).system && !catalog.role(id).dropped)
            .map(|id| catalog.role(id).name.as_str())
            .collect();
        if !others.is_empty() && others.len() < self.managed.len() {
            state.asked.unmanaged.push(format!(
                "the file leaves out {}: {}",
                count_of(others.len(), "role"),
                some_of(others)
            ));
        }
    }
}
