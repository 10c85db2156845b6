//! Foreign keys. The server checks them with queries of its own, each as the owner of the table that it queries.

use std::rc::Rc;

use super::{Columns, Context, Manner, Touch, Walk};
use crate::access::{Note, Obstacle, Purpose};
use crate::catalog::outline::Chance;
use crate::catalog::{ForeignKey, KeyAction, ObjectId, ObjectKind, Privilege};

impl Walk<'_> {
    /// The keys declared from or to `table`, whose rows `touch` writes.
    pub(super) fn check_keys(&mut self, touch: &Touch, table: ObjectId, context: &Context, may_edit_row: bool) {
        let evaluator = self.evaluator;
        let named = |columns: &[u16]| -> Vec<u16> {
            columns.iter().filter_map(|&column| evaluator.same_column(table, column, touch.object)).collect()
        };
        // A BEFORE trigger can set any column.
        let otherwise = may_edit_row.then_some(Chance::MayNotRun);
        let changes = |columns: &[u16]| {
            let is_changed =
                named(columns).iter().any(|it| touch.columns.include(*it) && !touch.manner.idle.contains(it));
            if is_changed { Some(if touch.is_general() { Chance::MayNotRun } else { Chance::Sure }) } else { otherwise }
        };
        for (position, key) in evaluator.keys_of(table) {
            let context = context.with(Purpose::ForeignKey(position), Chance::Sure);
            let defaulted = named(&key.defaulted);
            let has_value =
                |column: &u16| match touch.columns.include(*column) && !touch.manner.defaulted.contains(column) {
                    true => !touch.manner.idle.contains(column),
                    false => defaulted.contains(column),
                };
            // A key with a NULL in it is not checked.
            let looks_up = match touch.privilege {
                Privilege::INSERT if named(&key.columns).iter().all(has_value) => Some(Chance::Sure),
                Privilege::INSERT => otherwise,
                Privilege::UPDATE if named(&key.columns).iter().any(|it| touch.manner.cleared.contains(it)) => {
                    otherwise
                }
                // A row that its own transaction has written is checked again, as when a trigger fires twice.
                Privilege::UPDATE => {
                    changes(&key.columns).or((!context.calling.is_empty()).then_some(Chance::MayNotRun))
                }
                _ => None,
            };
            if let Some(chance) = looks_up.filter(|_| key.table == table) {
                self.look_up(&context.running(chance), key.referenced, &key.referenced_columns);
            }
            let acts = match touch.privilege {
                Privilege::DELETE => Some((key.on_delete, Chance::Sure)),
                Privilege::UPDATE => changes(&key.referenced_columns).map(|chance| (key.on_update, chance)),
                _ => None,
            };
            if let Some((action, chance)) = acts.filter(|_| key.referenced == table) {
                self.act(&context.running(chance), key, action, touch);
            }
        }
    }

    /// Reads `columns` of `table` as its owner, and returns that context.
    fn read_as_owner(&mut self, context: &Context, table: ObjectId, columns: &[u16]) -> Context {
        let (catalog, object) = (self.evaluator.catalog(), self.evaluator.catalog().object(table));
        let mut as_owner = context.run_as(object.owner);
        if catalog.server.major < 18 {
            as_owner.afterwards = Some(Rc::clone(context.afterwards.as_ref().unwrap_or(&context.session)));
        }
        if let Some(schema) = object.parent {
            self.enter_schema(&as_owner, schema);
        }
        let (columns, manner) =
            (Columns::These(columns.to_vec()), Manner { is_for_key: true, only: true, ..Manner::default() });
        self.follow(Touch { columns, manner, ..Touch::new(&as_owner, Privilege::SELECT, table) });
        as_owner
    }

    /// SELECT … FOR KEY SHARE
    pub(crate) fn look_up(&mut self, context: &Context, table: ObjectId, columns: &[u16]) {
        let as_owner = self.read_as_owner(context, table, columns);
        let manner = Manner { is_for_key: true, only: true, locks: true, ..Manner::default() };
        self.follow(Touch { columns: Columns::ANY, manner, ..Touch::new(&as_owner, Privilege::UPDATE, table) });
    }

    fn act(&mut self, context: &Context, key: &ForeignKey, action: KeyAction, touch: &Touch) {
        let (evaluator, event) = (self.evaluator, touch.privilege);
        // The search for another row with the same key is in the partition that the row was in.
        if matches!(action, KeyAction::NoAction | KeyAction::SetDefault) {
            let is_partitioned = |&id: &ObjectId| evaluator.catalog().object(id).kind == ObjectKind::PartitionedTable;
            let mut leaves = vec![key.referenced];
            if is_partitioned(&key.referenced) {
                leaves = [touch.object].into_iter().chain(evaluator.descendants(touch.object)).collect();
                leaves.retain(|id| !is_partitioned(id));
            }
            let context = context.running(if leaves.len() == 1 { Chance::Sure } else { Chance::MayNotRun });
            for leaf in leaves {
                let columns =
                    key.referenced_columns.iter().filter_map(|&it| evaluator.same_column(key.referenced, it, leaf));
                self.look_up(&context, leaf, &Vec::from_iter(columns));
            }
        }
        if matches!(action, KeyAction::NoAction | KeyAction::SetDefault | KeyAction::Restrict) {
            self.look_up(context, key.table, &key.columns);
        }
        let only = self.evaluator.catalog().object(key.table).kind != ObjectKind::PartitionedTable;
        let manner = Manner { is_for_key: true, only, may_find_no_rows: true, ..Manner::default() };
        let (privilege, manner) = match action {
            KeyAction::NoAction | KeyAction::Restrict => return,
            KeyAction::Cascade => (event, manner),
            KeyAction::SetNull => (Privilege::UPDATE, Manner { cleared: key.columns.clone(), ..manner }),
            KeyAction::SetDefault => (Privilege::UPDATE, Manner { defaulted: key.columns.clone(), ..manner }),
        };
        let columns = if privilege == Privilege::DELETE { Columns::Table } else { Columns::These(key.columns.clone()) };
        let as_owner = self.read_as_owner(context, key.table, &key.columns);
        self.follow(Touch { columns, manner, ..Touch::new(&as_owner, privilege, key.table) });
    }

    /// TRUNCATE must take in every table that refers to one of `named`. Returns all that it then empties. With no word
    /// on `cascade`, the question is whether any TRUNCATE would pass.
    pub(super) fn truncate_referencing(
        &mut self,
        context: &Context,
        named: &[ObjectId],
        cascade: Option<bool>,
    ) -> Vec<ObjectId> {
        let evaluator = self.evaluator;
        let mut emptied: Vec<ObjectId> =
            named.iter().flat_map(|&it| [it].into_iter().chain(evaluator.descendants(it))).collect();
        let mut seen: foldhash::HashSet<ObjectId> = emptied.iter().copied().collect();
        let mut position = 0;
        while let Some(&table) = emptied.get(position) {
            position += 1;
            for referenced in evaluator.with_partitioned_parents(table) {
                for (_, key) in evaluator.keys_of(referenced).filter(|(_, key)| key.referenced == referenced) {
                    if cascade == Some(false) && !seen.contains(&key.table) {
                        self.refuse(context, Obstacle::Referenced(table, key.table));
                    } else if seen.insert(key.table) {
                        cascade.is_none().then(|| self.note(Note::NeedsCascade(named[0])));
                        let mut touch = Touch::new(
                            &context.with(Purpose::Cascade(table), Chance::Sure),
                            Privilege::TRUNCATE,
                            key.table,
                        );
                        touch.manner.only = true;
                        let is_partitioned = evaluator.catalog().object(key.table).kind == ObjectKind::PartitionedTable;
                        // Each partition has the key too, and so is checked by itself.
                        let partitions = evaluator
                            .descendants(key.table)
                            .into_iter()
                            .filter(|&it| is_partitioned && seen.insert(it));
                        for object in [key.table].into_iter().chain(partitions) {
                            emptied.push(object);
                            self.follow(Touch { object, ..touch.clone() });
                        }
                    }
                }
            }
        }
        emptied
    }
}
