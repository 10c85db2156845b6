//! Naming many objects in few words, and saying who owns them.

use std::collections::{BTreeMap, BTreeSet};

use super::{Exporter, sorted};
use crate::access_file::lines::can_be_owned;
use crate::access_file::patterns::is_for_patterns;
use crate::access_file::{At, ByDatabase, Objects, Owned};
use crate::catalog::{ObjectId, ObjectKind, RoleId, Target};

/// Fewer are named one by one.
const FEWEST_FOR_A_PATTERN: usize = 3;

impl Exporter<'_> {
    /// `targets` are of one family, in one database. `may_match` is what a pattern would stand for.
    pub(super) fn objects(
        &self,
        kind: ObjectKind,
        targets: &[Target],
        may_match: &dyn Fn(ObjectId) -> bool,
    ) -> Objects {
        let catalog = self.catalog;
        let (mut named, mut patterns, mut except) =
            (BTreeSet::from_iter(targets.iter().copied()), Vec::new(), Vec::new());
        let mut counts: BTreeMap<ObjectId, usize> = BTreeMap::new();
        for target in targets.iter().filter(|it| kind.lives_in_schema() && it.column.is_none()) {
            catalog.object(target.object).parent.inspect(|&schema| *counts.entry(schema).or_default() += 1);
        }
        for schema in counts.into_iter().filter(|&(_, count)| count >= FEWEST_FOR_A_PATTERN).map(|(schema, _)| schema) {
            let all = self.evaluator.children(Some(schema)).iter().copied();
            let all =
                all.filter(|&id| kind.finds(catalog.object(id).kind) && is_for_patterns(catalog, id) && may_match(id));
            let (covered, others): (Vec<Target>, Vec<Target>) =
                all.map(Target::from).partition(|it| named.contains(it));
            if covered.len() >= FEWEST_FOR_A_PATTERN && 2 * others.len() < covered.len() {
                covered.iter().for_each(|target| _ = named.remove(target));
                patterns.push(format!("{}.*", catalog.sql_name(schema)));
                except.extend(others);
            }
        }
        named.retain(|_| ![ObjectKind::Database, ObjectKind::System].contains(&kind));
        let names = sorted(patterns.into_iter().chain(named.into_iter().map(|target| catalog.sql_name(target))));
        Objects {
            kind,
            names,
            except: sorted(except.into_iter().map(|target| catalog.sql_name(target))),
            at: At::default(),
        }
    }

    pub(super) fn owns(&self, role: RoleId, old: &ByDatabase<Owned>) -> ByDatabase<Owned> {
        let catalog = self.catalog;
        let mut left: BTreeSet<ObjectId> = self.owned.get(&role).into_iter().flatten().copied().collect();
        let kept = self.still_true(
            old,
            |resolver, database, line| resolver.owned(database, line),
            |objects| {
                let is_true = objects.iter().all(|&id| catalog.object(id).owner == role);
                objects.iter().filter(|_| is_true).for_each(|id| _ = left.remove(id));
                is_true
            },
        );
        let mut lines: BTreeMap<Option<ObjectId>, Vec<Owned>> = BTreeMap::new();
        let mut schemas: Vec<ObjectId> =
            left.iter().copied().filter(|&id| catalog.object(id).kind == ObjectKind::Schema).collect();
        schemas.sort_by_key(|&id| &catalog.object(id).name);
        for schema in schemas {
            let inside = self.evaluator.children(Some(schema)).iter().copied().filter(|&id| can_be_owned(catalog, id));
            let (own, others): (Vec<ObjectId>, Vec<ObjectId>) = inside.partition(|id| left.contains(id));
            if 2 * others.len() < own.len() {
                own.iter().chain([&schema]).for_each(|id| _ = left.remove(id));
                let except = sorted(others.into_iter().map(|id| catalog.sql_name(id)));
                lines
                    .entry(catalog.database_of(schema))
                    .or_default()
                    .push(Owned::Schema { schema: catalog.sql_name(schema).into(), except });
            }
        }
        let mut by_kind: BTreeMap<(Option<ObjectId>, ObjectKind), Vec<Target>> = BTreeMap::new();
        left.into_iter().for_each(|id| {
            by_kind.entry((catalog.database_of(id), catalog.object(id).kind.family())).or_default().push(id.into())
        });
        for ((database, kind), targets) in by_kind {
            lines
                .entry(database)
                .or_default()
                .push(Owned::Objects(self.objects(kind, &targets, &|id| can_be_owned(catalog, id))));
        }
        self.joined(kept, lines)
    }
}
