//! The tables that a write to one table reaches: its parents and children, and those at the other end of its keys.

use foldhash::HashMap;

use super::Evaluator;
use crate::catalog::{Catalog, ForeignKey, ObjectId, ObjectKind};

#[derive(Debug, Default)]
pub(super) struct Relatives {
    children: HashMap<ObjectId, Vec<ObjectId>>,
    /// Positions among the catalog's keys, by the table at either end.
    keys: HashMap<ObjectId, Vec<usize>>,
}

impl Relatives {
    fn new(catalog: &Catalog) -> Self {
        let mut relatives = Self::default();
        for table in catalog.object_ids() {
            parents(catalog, table).for_each(|parent| relatives.children.entry(parent).or_default().push(table));
        }
        for (position, key) in catalog.definitions().iter().flat_map(|all| &all.keys).enumerate() {
            let other = (key.referenced != key.table).then_some(key.referenced);
            [key.table].into_iter().chain(other).for_each(|end| relatives.keys.entry(end).or_default().push(position));
        }
        relatives
    }
}

fn parents(catalog: &Catalog, table: ObjectId) -> impl Iterator<Item = ObjectId> {
    let first = catalog.object(table).relation().and_then(|relation| relation.parent_table);
    let others = first.and_then(|_| catalog.table_definition(table)).into_iter().flat_map(|one| &one.other_parents);
    first.into_iter().chain(others.copied())
}

/// All that `next` leads to from `start`, nearest first.
fn closure<I: IntoIterator<Item = ObjectId>>(start: ObjectId, next: impl Fn(ObjectId) -> I) -> Vec<ObjectId> {
    let (mut found, mut seen, mut position) = (Vec::new(), foldhash::HashSet::default(), 0);
    let mut from = Some(start);
    while let Some(table) = from {
        found.extend(next(table).into_iter().filter(|&other| other != start && seen.insert(other)));
        from = found.get(position).copied();
        position += 1;
    }
    found
}

impl Evaluator {
    fn relatives(&self) -> &Relatives {
        self.objects.relatives.get_or_init(|| Relatives::new(&self.catalog))
    }

    /// Its partitions and children at every level.
    pub fn descendants(&self, table: ObjectId) -> Vec<ObjectId> {
        closure(table, |table| self.relatives().children.get(&table).into_iter().flatten().copied())
    }

    /// The tables that it is a partition or a child of, at every level.
    pub fn ancestors(&self, table: ObjectId) -> Vec<ObjectId> {
        closure(table, |table| parents(&self.catalog, table))
    }

    /// `table` and those that it is a partition of, whose row triggers and keys it shares.
    pub(crate) fn with_partitioned_parents(&self, table: ObjectId) -> Vec<ObjectId> {
        let is_partitioned = |&id: &ObjectId| self.catalog.object(id).kind == ObjectKind::PartitionedTable;
        [table].into_iter().chain(self.ancestors(table).into_iter().filter(is_partitioned)).collect()
    }

    /// The keys that were declared from or to `table`, with their positions.
    pub(crate) fn keys_of(&self, table: ObjectId) -> impl Iterator<Item = (usize, &ForeignKey)> {
        let positions = self.relatives().keys.get(&table).into_iter().flatten();
        positions.filter_map(|&position| Some((position, self.catalog.definitions()?.keys.get(position)?)))
    }

    /// The column of `to` that has the name of this one of `from`.
    pub fn same_column(&self, from: ObjectId, column: u16, to: ObjectId) -> Option<u16> {
        if from == to {
            return Some(column);
        }
        let name = &self.catalog.object(from).columns().get(usize::from(column))?.name;
        self.catalog.object(to).columns().iter().position(|other| other.name == *name).map(|position| position as u16)
    }
}
