//! What runs when a table's rows are read or written: policies, defaults, constraints and triggers.

use super::routines::Run;
use super::{Columns, Context, Touch, Walk};
use crate::access::{Doubt, Note, Obstacle, Purpose};
use crate::catalog::outline::{Action, Chance};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Privilege, Target, Timing, Trigger};

/// The handlers that are known to need a user mapping, and those known not to.
const MAPPED_HANDLER: &str = "postgres_fdw_handler";
const UNMAPPED_HANDLER: &str = "file_fdw_handler";

impl Touch {
    /// Whether it stands for any write to the table, rather than for one statement.
    pub(super) fn is_general(&self) -> bool {
        self.manner.is_general || self.columns == Columns::All
    }
}

/// A trigger, the table that it was declared on, and its position there.
type Declared<'a> = (&'a Trigger, ObjectId, usize);

impl<'a> Walk<'a> {
    pub(super) fn use_table(&mut self, touch: &Touch) {
        let (evaluator, table, context) = (self.evaluator, touch.object, &touch.context);
        let catalog = evaluator.catalog();
        let is_partitioned = catalog.object(table).kind == ObjectKind::PartitionedTable;
        let is_write = touch.privilege != Privilege::SELECT && !touch.manner.locks;
        let reaches_others = !touch.manner.only && (is_partitioned || touch.privilege != Privilege::INSERT);
        let has_servers = catalog.definitions().is_some_and(|all| !all.servers.is_empty());
        let others =
            if reaches_others && (is_write || has_servers) { evaluator.descendants(table) } else { Vec::new() };
        self.use_foreign_table(touch, table, context);
        others.iter().for_each(|&other| self.use_foreign_table(touch, other, &context.running(Chance::MayNotRun)));
        let stores = |&id: &ObjectId| catalog.object(id).kind != ObjectKind::PartitionedTable;
        let leaves: Vec<ObjectId> = [table].into_iter().chain(others.iter().copied()).filter(stores).collect();
        let has_rule = catalog.table_definition(table).is_some_and(|it| it.rules.contains(touch.privilege));
        if !is_write || !context.runs {
            let finds_rows = self.apply_policies(touch, None);
            return if is_write && !has_rule {
                self.check_replica_identity(touch, &leaves, finds_rows)
            };
        }
        if catalog.lacks_definitions() {
            self.doubt(context, Doubt::OldSnapshot);
        }
        if has_rule && !touch.manner.is_copy {
            self.doubt(context, Doubt::Intercepted(table));
            self.apply_policies(touch, Some(Chance::MayNotRun));
            return self.run_write_uses(touch, table, &context.running(Chance::MayNotRun));
        }
        for trigger in self.triggers(context, table, touch.privilege, false) {
            self.fire(touch, trigger, touch.privilege, context);
        }

        let found = if touch.manner.may_find_no_rows { Chance::MayNotRun } else { Chance::Sure };
        let written = self.survives_triggers(touch, table).map(|chance| chance.max(found));
        let finds_rows = self.apply_policies(touch, written);
        self.check_replica_identity(touch, &leaves, finds_rows);
        self.run_write_uses(
            touch,
            table,
            &context.with(context.purpose, if finds_rows { found } else { Chance::MayNotRun }),
        );
        if !finds_rows {
            return;
        }
        self.write_rows(touch, table, &context.running(found), true);
        let has_more = |&&id: &&ObjectId| {
            catalog.table_definition(id).is_some()
                || catalog.object(id).relation().is_some_and(|relation| !relation.write_uses.is_empty())
                || evaluator.keys_of(id).next().is_some()
        };
        for &other in others.iter().filter(has_more) {
            // Which partition a row is in turns on data.
            let context = context.running(if is_partitioned && leaves.len() == 1 { found } else { Chance::MayNotRun });
            self.run_write_uses(touch, other, &context);
            self.write_rows(touch, other, &context, false);
        }
    }

    fn use_foreign_table(&mut self, touch: &Touch, table: ObjectId, context: &Context) {
        let catalog = self.evaluator.catalog();
        if catalog.object(table).kind != ObjectKind::ForeignTable {
            return;
        }
        self.note(Note::ForeignTable);
        let Some(server) = catalog.table_definition(table).and_then(|definition| definition.server) else {
            return self.doubt(context, Doubt::OldSnapshot);
        };
        let Some(definition) = catalog.definitions().and_then(|all| all.servers.get(&server)) else { return };
        // A mapping is for one role, and passes to no member.
        let is_mapped = [touch.who, Grantee::Public].iter().any(|who| definition.mapped.contains(who));
        let unmapped = Obstacle::NoUserMapping(touch.who, server);
        match definition.handler.as_deref() {
            None => self.refuse(context, Obstacle::NoHandler(server)),
            Some(UNMAPPED_HANDLER) if touch.privilege != Privilege::SELECT && !touch.manner.locks => {
                self.refuse(context, Obstacle::NotUpdatable(touch.privilege, table.into()));
            }
            Some(handler) if is_mapped || handler == UNMAPPED_HANDLER => {}
            Some(MAPPED_HANDLER) => self.refuse(&context.running(Chance::Sure), unmapped),
            Some(_) => self.doubt(context, Doubt::Perhaps(unmapped)),
        }
    }

    fn check_replica_identity(&mut self, touch: &Touch, leaves: &[ObjectId], finds_rows: bool) {
        let catalog = self.evaluator.catalog();
        let lacks =
            |id: ObjectId| catalog.table_definition(id).is_some_and(|it| it.unidentified.contains(touch.privilege));
        let Some(&first) = leaves.iter().find(|&&id| lacks(id)) else { return };
        // The planner may leave out some partitions.
        let is_sure = !touch.manner.may_not_happen
            && (first == touch.object || finds_rows && touch.context.runs && leaves.iter().all(|&id| lacks(id)));
        let context =
            touch.context.with(touch.context.purpose, if is_sure { Chance::Sure } else { Chance::MayBeDropped });
        self.refuse(&context, Obstacle::NoReplicaIdentity(touch.privilege, first));
    }

    /// The row triggers and keys of `table`, which is the one named or one beneath it.
    fn write_rows(&mut self, touch: &Touch, table: ObjectId, context: &Context, with_parents: bool) {
        let mut context = context.clone();
        let mut triggers = self.triggers(&context, table, touch.privilege, true);
        triggers.retain(|&(_, declared_on, _)| with_parents || declared_on == table);
        let may_edit_row = triggers.iter().any(|(trigger, ..)| trigger.timing == Timing::Before);
        let after = if touch.manner.may_conflict { Chance::MayNotRun } else { Chance::Sure };
        for trigger in triggers {
            context = context.running(if trigger.0.timing == Timing::After { after } else { Chance::Sure });
            self.fire(touch, trigger, touch.privilege, &context);
            match self.passes_row_on(touch, trigger) {
                Some(chance) => context = context.running(chance),
                None => return,
            }
        }
        // A row that moves to another partition is deleted from one and inserted into the other.
        if touch.privilege == Privilege::UPDATE
            && self.evaluator.catalog().object(touch.object).kind == ObjectKind::PartitionedTable
        {
            for event in [Privilege::DELETE, Privilege::INSERT] {
                for trigger in self.triggers(&context, table, event, true) {
                    self.fire(touch, trigger, event, &context.running(Chance::MayNotRun));
                }
            }
        }
        let tables = if with_parents { self.evaluator.with_partitioned_parents(table) } else { vec![table] };
        for table in tables.into_iter().filter(|_| !context.session.as_replica) {
            self.check_keys(touch, table, &context.running(after), may_edit_row);
        }
    }

    /// In the order that they fire.
    fn triggers(&self, context: &Context, table: ObjectId, event: Privilege, each_row: bool) -> Vec<Declared<'a>> {
        let catalog = self.evaluator.catalog();
        let tables = if each_row { self.evaluator.with_partitioned_parents(table) } else { vec![table] };
        let declared = tables.into_iter().filter_map(|table| Some((table, catalog.table_definition(table)?)));
        let all =
            declared.flat_map(|(table, it)| it.triggers.iter().enumerate().map(move |(at, one)| (one, table, at)));
        let fires = |trigger: &Trigger| {
            trigger.events.contains(event)
                && trigger.each_row == each_row
                && trigger.only_as_replica.is_none_or(|only| only == context.session.as_replica)
        };
        let mut triggers: Vec<Declared<'a>> = all.filter(|(trigger, ..)| fires(trigger)).collect();
        triggers.sort_by_key(|(trigger, ..)| (trigger.timing, &trigger.name));
        triggers
    }

    /// `None` if the statement sets none of the columns that it is for.
    fn chance_of(&self, touch: &Touch, (trigger, table, _): Declared<'_>, event: Privilege) -> Option<Chance> {
        let is_set = |&column: &u16| {
            self.evaluator.same_column(table, column, touch.object).is_some_and(|it| touch.columns.include(it))
        };
        let is_limited = event == Privilege::UPDATE && !trigger.columns.is_empty();
        if is_limited && !trigger.columns.iter().any(is_set) {
            return None;
        }
        Some(if trigger.condition.is_some() || is_limited && touch.is_general() {
            Chance::MayNotRun
        } else {
            Chance::Sure
        })
    }

    fn fire(&mut self, touch: &Touch, declared: Declared<'_>, event: Privilege, context: &Context) {
        let Some(chance) = self.chance_of(touch, declared, event) else { return };
        let (trigger, table, position) = declared;
        let mut context = context.with(Purpose::Trigger(table, position), Chance::Sure);
        trigger.condition.iter().flatten().for_each(|&routine| self.execute(&context.running(Chance::Sure), routine));
        if let Some(session) = context.afterwards.take().filter(|_| trigger.timing == Timing::After) {
            context.session = session;
        }
        // EXECUTE is checked when a trigger is created, and never when it fires.
        self.bodies.push_back(Run { routine: trigger.routine, event, context: context.running(chance) });
    }

    /// The chance that the row is still to be written after this trigger.
    fn passes_row_on(&self, touch: &Touch, declared: Declared<'_>) -> Option<Chance> {
        let (trigger, event) = (declared.0, touch.privilege);
        let fires = self.chance_of(touch, declared, event).filter(|_| trigger.timing == Timing::Before);
        let definition = self.evaluator.catalog().definitions().and_then(|all| all.routines.get(&trigger.routine));
        let Some((fires, definition)) = fires.zip(definition) else { return Some(Chance::Sure) };
        let steps = definition.body.steps().iter();
        let mut skips =
            steps.filter(|step| step.action == Action::ReturnNull && !step.when.never.contains(event)).peekable();
        match skips.peek().is_some() {
            false => Some(Chance::Sure),
            true if fires == Chance::Sure && skips.any(|step| !step.when.perhaps.contains(event)) => None,
            true => Some(Chance::MayNotRun),
        }
    }

    fn survives_triggers(&self, touch: &Touch, table: ObjectId) -> Option<Chance> {
        let mut triggers = self.triggers(&touch.context, table, touch.privilege, true).into_iter();
        triggers.try_fold(Chance::Sure, |chance, trigger| Some(chance.max(self.passes_row_on(touch, trigger)?)))
    }

    /// The triggers of a view that takes over its writes.
    pub(super) fn fire_instead(&mut self, touch: &Touch) {
        for each_row in [false, true].into_iter().filter(|_| touch.context.runs) {
            let chance = if each_row && touch.manner.may_find_no_rows { Chance::MayNotRun } else { Chance::Sure };
            for trigger in self.triggers(&touch.context, touch.object, touch.privilege, each_row) {
                self.fire(touch, trigger, touch.privilege, &touch.context.running(chance));
            }
        }
    }

    pub(super) fn truncated(&mut self, touch: &Touch) {
        if self.evaluator.catalog().lacks_definitions() {
            self.doubt(&touch.context, Doubt::OldSnapshot);
        }
        let others = if touch.manner.only { Vec::new() } else { self.evaluator.descendants(touch.object) };
        for table in [touch.object].into_iter().chain(others) {
            self.use_foreign_table(touch, table, &touch.context);
            for trigger in self.triggers(&touch.context, table, Privilege::TRUNCATE, false) {
                self.fire(touch, trigger, Privilege::TRUNCATE, &touch.context);
            }
        }
    }

    /// The defaults, constraints and indexes of `table`. Of a table beneath the one named, no default runs.
    pub(super) fn run_write_uses(&mut self, touch: &Touch, table: ObjectId, context: &Context) {
        let (evaluator, is_insert) = (self.evaluator, touch.privilege == Privilege::INSERT);
        if !is_insert && touch.privilege != Privilege::UPDATE {
            return;
        }
        let constraint = |chance| context.with(Purpose::Constraint(table), chance);
        for write_use in evaluator.catalog().object(table).relation().iter().flat_map(|it| &it.write_uses) {
            let Some(column) = write_use.default_of else {
                self.enqueue(&write_use.uses, context.user(), &constraint(Chance::Sure));
                continue;
            };
            let is_left_out = is_insert && (touch.is_general() || !touch.columns.include(column));
            if table == touch.object && (is_left_out || touch.manner.defaulted.contains(&column)) {
                let purpose = Purpose::Default(Target { object: table, column: Some(column) });
                self.enqueue(&write_use.uses, context.user(), &context.with(purpose, Chance::Sure));
            }
        }
        for &(column, routine) in evaluator.catalog().table_definition(table).iter().flat_map(|it| &it.calls) {
            let is_set =
                |column| evaluator.same_column(table, column, touch.object).is_some_and(|it| touch.columns.include(it));
            match column {
                _ if is_insert => self.execute(&constraint(Chance::Sure), routine),
                Some(column) if !is_set(column) => {}
                Some(_) if !touch.is_general() => self.execute(&constraint(Chance::Sure), routine),
                // An UPDATE that changes no indexed column may leave the indexes alone.
                _ => self.execute(&constraint(Chance::MayBeDropped), routine),
            }
        }
    }
}
