//! Edits that put a finding right, with whatever they may break.

use std::collections::{BTreeSet, HashMap};

use super::survey::Survey;
use crate::catalog::{Attribute, Grantee, ObjectId, ObjectKind, Privilege, Privileges, RoleId, Target, ViewWrite};
use crate::change::Edit;
use crate::sentence;
use crate::sentence::Sentence;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    /// `Revoke SELECT from PUBLIC`
    pub label: String,
    pub edits: Vec<Edit>,
    /// What to know before applying it.
    pub cautions: Vec<Sentence>,
}

impl Fix {
    pub(super) fn new(label: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { label: label.into(), edits: edits.into_iter().collect(), cautions: Vec::new() }
    }

    pub(super) fn beware(mut self, cautions: impl IntoIterator<Item = Sentence>) -> Self {
        self.cautions.extend(cautions);
        self
    }

    /// Whether it only gives access. What a revoke first grants, to keep a view working, gives no one more.
    pub fn widens(&self) -> bool {
        self.edits.iter().all(|edit| matches!(edit, Edit::Grant { .. } | Edit::SetDefault { .. }))
    }

    /// Several as one. Grants, or revokes, that differ only in their objects become one edit.
    pub fn joined<'a>(label: String, fixes: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut joined = Self::new(label, []);
        let mut blocks: HashMap<_, usize> = HashMap::new();
        for fix in fixes {
            for edit in &fix.edits {
                let (Edit::Grant { role, privileges, objects: more, .. }
                | Edit::Revoke { role, privileges, objects: more, .. }) = edit
                else {
                    push_new(&mut joined.edits, edit);
                    continue;
                };
                let block = (std::mem::discriminant(edit), role, privileges);
                let position = *blocks.entry(block).or_insert(joined.edits.len());
                match joined.edits.get_mut(position) {
                    Some(Edit::Grant { objects, .. } | Edit::Revoke { objects, .. }) => objects.extend_from_slice(more),
                    _ => joined.edits.push(edit.clone()),
                }
            }
            fix.cautions.iter().for_each(|caution| push_new(&mut joined.cautions, caution));
        }
        for edit in &mut joined.edits {
            if let Edit::Grant { objects, .. } | Edit::Revoke { objects, .. } = edit {
                objects.sort();
                objects.dedup();
            }
        }
        joined
    }
}

fn push_new<T: PartialEq + Clone>(all: &mut Vec<T>, one: &T) {
    if !all.contains(one) {
        all.push(one.clone());
    }
}

impl Survey<'_> {
    pub(super) fn grant(&self, to: Grantee, target: impl Into<Target>, privileges: Privileges) -> Edit {
        let (role, objects) = (self.catalog.grantee_key(to), vec![self.catalog.name_of(target)]);
        Edit::Grant { role, objects, privileges: privileges.into(), grantable: false }
    }

    pub(super) fn revoke(&self, from: Grantee, targets: &[Target], privileges: Privileges) -> Edit {
        let objects = targets.iter().map(|&target| self.catalog.name_of(target)).collect();
        let role = self.catalog.grantee_key(from);
        Edit::Revoke { role, objects, privileges: privileges.into(), option_only: false, cascade: false }
    }

    pub(super) fn take_attribute(&self, role: RoleId, attribute: Attribute) -> Fix {
        let name = self.catalog.role(role).name.clone();
        let fix = Fix::new(
            format!("Take {} from {name}", attribute.keyword()),
            [Edit::SetAttribute { role: name, attribute, on: false }],
        );
        let passes_checks = matches!(attribute, Attribute::Superuser | Attribute::BypassRowSecurity);
        fix.beware(self.weakens(role).filter(|_| passes_checks))
    }

    /// For SUPERUSER and BYPASSRLS, which a view or a function of `role` may rest on.
    pub(super) fn take_exemption(&self, role: RoleId, attribute: Attribute) -> Result<Fix, Sentence> {
        match &self.broken_without(role, attribute)[..] {
            [] => Ok(self.take_attribute(role, attribute)),
            broken => Err(self.would_break(&format!("taking {}", attribute.keyword()), broken)),
        }
    }

    /// The caution for a fix that leaves `role` with less.
    pub(super) fn weakens(&self, role: RoleId) -> Option<Sentence> {
        let objects = Some(self.run_as(role)).filter(|objects| !objects.is_empty())?;
        Some(sentence!(self, "What runs with the rights of ", role, " may fail, or find fewer rows: ", objects))
    }

    /// The caution for a fix that leaves fewer of `table`'s rows in sight.
    pub(super) fn hides_rows(&self, table: ObjectId) -> Option<Sentence> {
        let readers: Vec<ObjectId> = self.dependents(table).iter().copied().filter(|&id| id != table).collect();
        (!readers.is_empty()).then(|| sentence!(self, "What reads ", table, " may find fewer rows: ", &readers[..]))
    }

    /// Revokes from PUBLIC, but first grants to those who need it for a view, policy, default, function or trigger
    /// that works today. `None` where that is everyone, or a system role.
    pub(super) fn close_to_public(&self, object: ObjectId, privileges: Privileges) -> Option<Fix> {
        let mut fix = Fix::new(format!("Revoke {privileges} from PUBLIC"), []);
        let bodies = self.evaluator.body_uses_of(object).iter().map(|one| one.user);
        let dependents = Vec::from_iter(bodies.chain(self.dependents(object).iter().copied()).collect::<BTreeSet<_>>());
        for privilege in privileges.iter() {
            let mut keepers = self.needing(object, privilege);
            keepers.retain(|&keeper| {
                let has_its_own = keeper != Grantee::Public && self.granted(keeper, object).contains(privilege);
                let is_exempt =
                    self.evaluator.rules().superusers_views_pass && self.identity(keeper).superuser().is_some();
                !has_its_own && !is_exempt
            });
            if keepers.iter().any(|&keeper| keeper == Grantee::Public || self.is_system(keeper)) {
                return None;
            }
            let granted = |&target: &Target| self.granted(Grantee::Public, target).contains(privilege);
            // A keeper gets no more columns than PUBLIC had.
            let mut targets: Vec<Target> = self.targets(object).filter(granted).collect();
            targets.truncate(if granted(&object.into()) { 1 } else { targets.len() });
            for &keeper in &keepers {
                fix.edits.extend(targets.iter().map(|&target| self.grant(keeper, target, privilege.into())));
            }
            if !keepers.is_empty() {
                let keepers: Vec<Grantee> = keepers.into_iter().collect();
                let kept = format!(" would keep {privilege}, for the sake of ");
                fix.cautions.push(sentence!(self, &keepers[..], kept, &dependents[..]));
            }
        }
        fix.edits.push(self.revoke(Grantee::Public, &[object.into()], privileges));
        Some(fix)
    }

    /// Whose `privilege` on `object` the server checks when some other relation is used.
    fn needing(&self, object: ObjectId, privilege: Privilege) -> BTreeSet<Grantee> {
        let is_routine = privilege == Privilege::EXECUTE;
        let needs_it = |&id: &ObjectId| {
            let Some(relation) = self.catalog.object(id).relation() else { return false };
            let mut reads = relation.all_uses().flat_map(|uses| &uses.reads);
            let is_written_through =
                relation.view.as_ref().is_some_and(|view| view.write(privilege) == ViewWrite::PassedTo(object));
            is_routine
                || privilege == Privilege::SELECT
                || is_written_through
                || privilege == Privilege::UPDATE && reads.any(|read| read.relation == object && read.locks_rows)
        };
        let first = self.dependents(object).iter().copied().filter(needs_it);
        let mut open: Vec<(ObjectId, bool)> = first.map(|id| (id, is_routine)).collect();
        let mut seen: BTreeSet<(ObjectId, bool)> = open.iter().copied().collect();
        let mut needing = BTreeSet::new();
        for one in self.evaluator.body_uses_of(object).iter().filter(|one| one.privilege == privilege) {
            needing.extend(one.role.map(Grantee::Role));
            let sources = self.targets(one.user).flat_map(|target| self.evaluator.sources_on(target));
            for source in sources.filter(|source| one.role.is_none() && source.privileges.contains(one.through)) {
                self.add_users_of(self.evaluator.in_person(source.holder, one.user), &mut needing);
            }
        }
        while let Some((id, by_caller)) = open.pop() {
            let user = self.catalog.object(id);
            // A routine or an invoker view takes the caller's rights, however many other views lie between.
            let view = user.relation().and_then(|relation| relation.view.as_ref());
            let by_caller = by_caller || view.is_some_and(|view| view.security_invoker);
            if user.kind == ObjectKind::MaterializedView || !by_caller && view.is_some() {
                needing.insert(user.owner.into());
                continue;
            }
            for source in self.targets(id).flat_map(|target| self.evaluator.sources_on(target)) {
                self.add_users_of(self.evaluator.in_person(source.holder, id), &mut needing);
            }
            open.extend(self.dependents(id).iter().map(|&above| (above, by_caller)).filter(|&one| seen.insert(one)));
        }
        needing
    }

    /// Nothing can be granted to a role such as `pg_read_all_data`, so its members stand in for it.
    fn add_users_of(&self, holder: Grantee, users: &mut BTreeSet<Grantee>) {
        let mut open = vec![holder];
        while let Some(who) = open.pop() {
            match who.role().filter(|&role| self.is_system(who) && !self.catalog.role(role).attributes.login) {
                Some(role) => {
                    let members = self.evaluator.hierarchy().members(role).filter(|(_, link)| link.inherit);
                    open.extend(members.map(|(member, _)| Grantee::Role(member)));
                }
                None => users.extend([who]),
            }
        }
    }
}
