//! One clause of a CREATE or an ALTER: what it takes, and what it leaves for the statements after it.

use std::sync::Arc;

use super::runner::Runner;
use crate::access::names::{RELATIONS, TYPES};
use crate::access::resolve::{Use, Used, resolve, resolve_terms};
use crate::access::walk::{Columns, Touch};
use crate::access::{Doubt, Obstacle, Purpose, Unfound};
use crate::catalog::outline::{Chance, Name, Query, Term};
use crate::catalog::{
    Acl, Attribute, Column, Definitions, Detail, ForeignKey, Index, Object, ObjectId, ObjectKind, Policy,
    PolicyExpression, Privilege, Read, Relation, RoleId, Routine, Trigger, Uses, View, ViewOutput, WriteUse,
};
use crate::change::Grants;
use crate::parse::{NewPolicy, NewTrigger, Part};

/// What would be stored for a query or an expression.
fn stored(uses: &[Use]) -> Uses {
    let mut stored = Uses::default();
    for one in uses {
        match &one.what {
            Used::Rows { relation, columns, manner, .. } => {
                let columns = if let Columns::These(columns) = columns { columns.clone() } else { Vec::new() };
                stored.reads.push(Read { relation: *relation, columns, locks_rows: manner.locks });
            }
            Used::Routine(routine) if one.chance != Chance::MayBeDropped => stored.routines.push(*routine),
            Used::Sequence(sequence, ..) => stored.sequences.push(*sequence),
            _ => {}
        }
    }
    stored
}

/// Storing a query looks its names up, and checks nothing else.
fn is_lookup(one: &Use) -> bool {
    matches!(one.what, Used::Schema(_) | Used::Obstacle(_) | Used::Doubt(Doubt::Unreadable(..) | Doubt::OldSnapshot))
}

impl Runner<'_> {
    /// `is_new` where the statement creates the object.
    pub(super) fn apply(&mut self, id: ObjectId, part: &Part, is_new: bool) {
        match part {
            Part::Column { name, is_serial, is_identity } => self.add_column(id, name, *is_serial, *is_identity),
            Part::Type(name) => self.check(|walk, context, names| {
                let found =
                    (!name.last().starts_with('_')).then(|| walk.find(context, names, name, &TYPES, "type")).flatten();
                let listed = found.filter(|&id| walk.evaluator.catalog().object(id).kind.family() == ObjectKind::Type);
                listed.into_iter().for_each(|id| walk.require_unless_open(&context.at(name.at), Privilege::USAGE, id));
            }),
            Part::Names(terms) => drop(self.expression(id, terms, false)),
            Part::Expression { default_of, terms } => {
                let uses = self.expression(id, terms, !is_new);
                let default_of = default_of.as_deref().and_then(|name| self.position(id, name));
                self.change_relation(id, |it| {
                    it.write_uses.retain(|old| old.default_of.is_none() || old.default_of != default_of);
                    it.write_uses.push(WriteUse { default_of, uses: uses.clone() });
                });
                if self.working.catalog().object(id).kind == ObjectKind::Domain {
                    self.change_definitions(|all| drop(all.domains.insert(id, uses.routines)));
                }
            }
            Part::Index { name, primary, columns, terms } => self.add_index(id, name, *primary, columns, terms),
            Part::Key { .. } => self.add_key(id, part, is_new),
            Part::Like(name, _) | Part::Parent(name) => self.copy_columns(id, name, part),
            Part::AlsoOwns(name) => self.check(|walk, context, names| {
                let other = walk.find(context, names, name, &RELATIONS, "table");
                other.into_iter().for_each(|other| walk.require_ownership(&context.at(name.at), other));
            }),
            Part::Tablespace(name) => self.check(|walk, context, _| {
                match walk.evaluator.named(None, ObjectKind::Tablespace, name).next() {
                    None => walk.unfound(context, Unfound::new("tablespace", name)),
                    // A database's own takes nothing, and which that is, is not known.
                    Some(_) if name == "pg_default" => {}
                    Some(id) => walk.require(&Touch::new(context, Privilege::CREATE, id)),
                }
            }),
            Part::Query { query, columns, runs } => self.fill(id, query, columns, *runs),
            Part::SecurityInvoker(on) => {
                self.change_relation(id, |it| it.view.iter_mut().for_each(|view| view.security_invoker = *on))
            }
            Part::Routine { language, arguments, definition, is_bound } => {
                self.use_language(language);
                let path = is_bound.then(|| self.settings.now.search_path.to_string());
                self.change_routine(id, |it| {
                    (it.arguments, it.binds_late, it.search_path) = (arguments.join(","), !is_bound, path)
                });
                self.change_definitions(|all| drop(all.routines.insert(id, definition.clone())));
                if language == "sql" {
                    self.check(|walk, context, names| {
                        for query in definition.body.steps().iter().filter_map(|step| step.action.query()) {
                            // With `check_function_bodies` off, as in a dump, nothing is looked up.
                            let context = context
                                .with(Purpose::Statement, if *is_bound { Chance::Sure } else { Chance::MayBeDropped });
                            walk.take(
                                &context,
                                resolve(names, query, &[]).uses.into_iter().filter(is_lookup).collect(),
                            );
                        }
                    });
                }
            }
            Part::SecurityDefiner(on) => self.change_routine(id, |routine| routine.security_definer = *on),
            Part::SearchPath(path) => self.change_routine(id, |routine| routine.search_path.clone_from(path)),
            Part::DropColumn(name) => self.rename_column(id, name, ""),
            Part::RenameColumn(old, new) => self.rename_column(id, old, new),
            Part::DropConstraint(name) => {
                let keys = || self.working.keys_of(id).map(|(_, key)| key);
                let has_checks = self
                    .working
                    .catalog()
                    .object(id)
                    .relation()
                    .is_some_and(|it| it.write_uses.iter().any(|one| one.default_of.is_none()));
                if has_checks || keys().any(|key| key.name == *name) {
                    self.unfollowed.push(id);
                }
                self.change_indexes(|indexes| indexes.retain(|index| index.table != id || index.name != *name));
            }
            Part::Rename(name) => {
                let object = self.working.catalog().object(id).clone();
                if object.kind.family() != ObjectKind::Type {
                    self.create_beside(id);
                }
                self.renamed.push((id, Object { name: name.as_str().into(), ..object }));
            }
            Part::SetSchema(name) => self.set_schema(id, name),
            Part::Owner(name) => {
                self.grantee(name).and_then(|who| who.role()).into_iter().for_each(|owner| self.set_owner(id, owner))
            }
            Part::RowSecurity { enabled, forced } => self.change_relation(id, |it| {
                it.row_security.enabled = enabled.unwrap_or(it.row_security.enabled);
                it.row_security.forced = forced.unwrap_or(it.row_security.forced);
            }),
            Part::Policy(policy) => self.add_policy(id, policy),
            Part::DropPolicy { name, .. } => {
                self.change_relation(id, |it| it.row_security.policies.retain(|one| one.name != *name))
            }
            Part::Trigger(trigger) => self.add_trigger(id, trigger),
            Part::DropTrigger { name } => self.change_definitions(|all| {
                let triggers = all.tables.get_mut(&id).into_iter().flat_map(|table| &mut table.triggers);
                triggers.filter(|one| one.name == *name).for_each(|one| one.events = Default::default());
            }),
            Part::AllTriggers if self.working.keys_of(id).next().is_some() && !self.is_superuser() => {
                self.refuse(Obstacle::LacksAttribute(self.settings.now.user, Attribute::Superuser));
            }
            Part::AllTriggers => {}
            Part::Unfollowed => self.unfollowed.push(id),
            Part::Unsupported => self.unsupported(),
        }
    }

    fn change_relation(&mut self, id: ObjectId, change: impl FnOnce(&mut Relation)) {
        self.working.revise(|catalog| {
            if let Some(relation) = catalog.objects[id.index()].relation_mut() {
                change(relation);
            }
        });
    }

    fn change_routine(&mut self, id: ObjectId, change: impl FnOnce(&mut Routine)) {
        self.working.revise(|catalog| {
            if let Detail::Routine(routine) = &mut catalog.objects[id.index()].detail {
                change(Arc::make_mut(routine));
            }
        });
    }

    /// A snapshot that lacks them must go on lacking them.
    pub(super) fn change_definitions(&mut self, change: impl FnOnce(&mut Definitions)) {
        if !self.working.catalog().lacks_definitions() {
            self.working.revise(|catalog| change(catalog.definitions_mut()));
        }
    }

    pub(super) fn change_indexes(&mut self, change: impl FnOnce(&mut Vec<Index>)) {
        let database = self.settings.now.database;
        self.change_definitions(|all| {
            if let Some(indexes) = database.and_then(|id| all.databases.get_mut(&id)?.indexes.as_mut()) {
                change(indexes);
            }
        });
    }

    fn position(&self, table: ObjectId, name: &str) -> Option<u16> {
        self.working
            .catalog()
            .object(table)
            .columns()
            .iter()
            .position(|column| *column.name == *name)
            .map(|at| at as u16)
    }

    fn positions(&mut self, table: ObjectId, names: &[String]) -> Vec<u16> {
        let named = || names.iter().filter(|name| !name.is_empty());
        if let Some(name) = named().find(|name| self.position(table, name).is_none()) {
            self.check(|walk, context, _| walk.unfound(context, Unfound::new("column", name)));
        }
        named().filter_map(|name| self.position(table, name)).collect()
    }

    /// What it takes to make an index or a sequence for `object`, or to rename it.
    pub(super) fn create_beside(&mut self, object: ObjectId) {
        self.check(|walk, context, _| {
            let found = walk.evaluator.catalog().object(object);
            let Some(place) = found.parent else { return };
            if found.kind.lives_in_schema() {
                walk.enter_schema(context, place);
            }
            walk.require(&Touch::new(context, Privilege::CREATE, place));
        });
    }

    /// With `may_run`, it is evaluated on the rows that are there, if there are any.
    fn expression(&mut self, table: ObjectId, terms: &[Term], may_run: bool) -> Uses {
        self.check(|walk, context, names| {
            let (lookups, others): (Vec<Use>, Vec<Use>) =
                resolve_terms(names, terms, Some(table)).into_iter().partition(is_lookup);
            let uses = stored(&others);
            walk.take(context, lookups);
            if may_run {
                walk.take(&context.with(Purpose::Statement, Chance::MayBeDropped), others);
            }
            uses
        })
    }

    fn add_column(&mut self, table: ObjectId, name: &str, is_serial: bool, is_identity: bool) {
        if self.position(table, name).is_none() {
            self.change_relation(table, |it| it.columns.push(Column { name: name.into(), acl: Acl::default() }));
        }
        let object = self.working.catalog().object(table).clone();
        let Some(schema) = object.parent.filter(|_| is_serial || is_identity) else { return };
        self.create_beside(table);
        let sequence = self.add(ObjectKind::Sequence, schema, &format!("{}_{name}_seq", object.name), object.owner);
        self.working.revise(|catalog| catalog.objects[sequence.index()].follows = Some(table));
        let (default_of, uses) = (self.position(table, name), Uses { sequences: vec![sequence], ..Uses::default() });
        self.change_relation(table, |it| it.write_uses.extend(is_serial.then_some(WriteUse { default_of, uses })));
    }

    fn rename_column(&mut self, table: ObjectId, old: &str, new: &str) {
        let Some(position) = self.position(table, old) else { return };
        self.change_relation(table, |relation| {
            relation.columns[usize::from(position)].name = new.into();
            relation.write_uses.retain(|one| !new.is_empty() || one.default_of != Some(position));
        });
    }

    fn add_index(&mut self, table: ObjectId, name: &str, primary: bool, columns: &[String], terms: &[Term]) {
        self.create_beside(table);
        let calls = self.expression(table, terms, true).routines;
        let name = match name {
            "" if primary => format!("{}_pkey", self.working.catalog().object(table).name),
            name => name.to_owned(),
        };
        let index = Index { name, table, primary, columns: self.positions(table, columns) };
        // With no name of its own, it gets one that is not worked out here.
        if index.name.is_empty() {
            self.settings.forget_names();
        }
        self.change_indexes(|indexes| indexes.push(index));
        self.change_definitions(|all| {
            let definition = all.tables.entry(table).or_default();
            definition.calls.extend(calls.into_iter().map(|routine| (None, routine)));
            definition.unidentified = if primary { Default::default() } else { definition.unidentified };
        });
    }

    fn add_key(&mut self, table: ObjectId, key: &Part, is_new: bool) {
        let Part::Key { columns, table: name, referenced, on_update, on_delete, validates } = key else { return };
        let found = self.check(|walk, context, names| {
            walk.evaluator
                .catalog()
                .object(table)
                .parent
                .into_iter()
                .for_each(|schema| walk.enter_schema(context, schema));
            let other = walk.find(context, names, name, &RELATIONS, "table")?;
            let indexes = names.database().and_then(|database| database.indexes.as_ref());
            let primary = indexes.into_iter().flatten().find(|index| index.table == other && index.primary);
            Some((other, primary.map(|index| index.columns.clone())))
        });
        let Some((other, primary)) = found else { return };
        let named = Some(self.positions(other, referenced)).filter(|named| !named.is_empty()).or(primary);
        self.check(|walk, context, _| {
            let context = context.at(name.at);
            let columns = named.clone().map_or(Columns::All, Columns::These);
            // Where the primary key is not known, grants on some columns may be enough.
            let has_column_grants = walk.evaluator.catalog().object(other).granted_columns().next().is_some();
            let chance = if named.is_none() && has_column_grants { Chance::MayBeDropped } else { Chance::Sure };
            walk.require(&Touch {
                columns,
                ..Touch::new(&context.with(Purpose::Statement, chance), Privilege::REFERENCES, other)
            });
            // The rows that are there are checked as the user if it may read both tables, and otherwise as the owner.
            let identity = walk.identity(context.user());
            let reads_it = walk.evaluator.held(&identity, other).contains(Privilege::SELECT)
                && walk.evaluator.exemption(&identity, other).is_some();
            if *validates && !is_new && !reads_it {
                walk.look_up(
                    &context.with(Purpose::Statement, Chance::MayBeDropped),
                    other,
                    named.as_deref().unwrap_or_default(),
                );
            }
        });
        let columns = self.positions(table, columns);
        let defaults = self.working.catalog().object(table).relation().into_iter().flat_map(|it| &it.write_uses);
        let key = ForeignKey {
            name: "(new)".to_owned(),
            table,
            defaulted: defaults.filter_map(|one| one.default_of).filter(|column| columns.contains(column)).collect(),
            columns,
            referenced: other,
            referenced_columns: named.unwrap_or_default(),
            on_update: *on_update,
            on_delete: *on_delete,
        };
        self.change_definitions(|all| all.keys.push(key));
    }

    /// LIKE, INHERITS and PARTITION OF.
    fn copy_columns(&mut self, table: ObjectId, name: &Name, part: &Part) {
        let (is_parent, copies_more) = (matches!(part, Part::Parent(_)), !matches!(part, Part::Like(_, false)));
        let found = self.check(|walk, context, names| {
            let (source, context) = (walk.find(context, names, name, &RELATIONS, "table")?, context.at(name.at));
            match is_parent {
                true => walk.require_ownership(&context, source),
                false => walk.require(&Touch::new(&context, Privilege::SELECT, source)),
            }
            let schema = walk.evaluator.catalog().object(table).parent.filter(|_| copies_more && !is_parent);
            schema
                .into_iter()
                .for_each(|it| walk.enter_schema(&context.with(Purpose::Statement, Chance::MayBeDropped), it));
            Some((source, walk.evaluator.catalog().object(source).relation()?.clone()))
        });
        let Some((source, Relation { columns, write_uses, .. })) = found else { return };
        if copies_more && !write_uses.is_empty() {
            self.unfollowed.push(table);
        }
        self.change_relation(table, |relation| {
            relation.parent_table = relation.parent_table.or(is_parent.then_some(source));
            relation.columns.extend(columns.into_iter().map(|column| Column { acl: Acl::default(), ..column }));
        });
    }

    fn fill(&mut self, id: ObjectId, query: &Query, given: &[String], runs: bool) {
        let (uses, outputs) = self.check(|walk, context, names| {
            let resolved = resolve(names, query, &[]);
            let uses = stored(&resolved.uses);
            walk.take(context, resolved.uses.into_iter().filter(|one| runs || is_lookup(one)).collect());
            (uses, resolved.outputs)
        });
        self.doubt_unfollowed();
        let is_view = self.working.catalog().object(id).kind != ObjectKind::Table;
        // Which output each call belongs to is not worked out, so a later read of some columns would be misjudged.
        let has_calls = uses.routines.iter().any(|&routine| !self.working.catalog().object(routine).system);
        if outputs.is_none() || is_view && has_calls {
            self.unfollowed.push(id);
        }
        let outputs = outputs.unwrap_or_default();
        self.change_relation(id, |relation| {
            let added = given.iter().chain(outputs.iter().skip(given.len())).skip(relation.columns.len());
            let added: Vec<Column> =
                added.map(|name| Column { name: name.as_str().into(), acl: Acl::default() }).collect();
            relation.columns.extend(added);
            let outputs = vec![ViewOutput::default(); relation.columns.len()];
            relation.view = is_view.then(|| View { uses, outputs, ..View::default() });
        });
    }

    fn set_schema(&mut self, id: ObjectId, name: &str) {
        let found = self.check(|walk, context, names| {
            let found = names.schema(name);
            match found {
                Some(schema) => walk.require(&Touch::new(context, Privilege::CREATE, schema)),
                None => walk.unfound(context, Unfound::new("schema", name)),
            }
            found
        });
        for &moved in [&[id], self.working.followers(id)].concat().iter().filter(|_| found.is_some()) {
            self.renamed.push((moved, Object { parent: found, ..self.working.catalog().object(moved).clone() }));
        }
    }

    fn set_owner(&mut self, id: ObjectId, owner: RoleId) {
        if self.working.catalog().object(id).owner == owner {
            return;
        }
        self.check(|walk, context, _| {
            let (evaluator, user) = (walk.evaluator, context.user());
            let object = evaluator.catalog().object(id);
            walk.require_ownership(context, id);
            let Some(place) = object.parent.filter(|_| !walk.is_superuser(context)) else { return };
            if !evaluator.may_switch(user, owner, context.session.database) {
                walk.refuse(context, Obstacle::CannotSetRole(user, owner));
            }
            let as_new_owner = context.run_as(owner).with(Purpose::NewOwner(id), Chance::Sure);
            walk.require(&Touch::new(
                if object.kind == ObjectKind::Schema { context } else { &as_new_owner },
                Privilege::CREATE,
                place,
            ));
        });
        let moved = [&[id], self.working.followers(id)].concat();
        self.working.revise(|catalog| {
            for id in moved {
                Grants::of(catalog.object(id)).handed_to(owner).write_to(&mut catalog.objects[id.index()]);
            }
        });
    }

    fn add_policy(&mut self, table: ObjectId, new: &NewPolicy) {
        let [using, with_check] = new.clauses.each_ref().map(|clause| {
            let (terms, constant) = clause.as_ref()?;
            // Only whether it is a constant, and whether it has a subquery, is read from the text.
            let has_subquery = terms.iter().any(|term| matches!(term, Term::Query { .. }));
            let text =
                constant.map_or(if has_subquery { "(SELECT) OR" } else { " OR " }.to_owned(), |it| it.to_string());
            Some(PolicyExpression { text: Some(text), uses: self.expression(table, terms, false) })
        });
        let roles = new.roles.iter().filter_map(|role| self.grantee(role)).collect();
        let policy = Policy {
            name: new.name.clone(),
            commands: new.commands,
            permissive: new.permissive,
            roles,
            using,
            with_check,
        };
        self.change_relation(table, |relation| relation.row_security.policies.push(policy));
    }

    fn add_trigger(&mut self, table: ObjectId, new: &NewTrigger) {
        let found = self.check(|walk, context, names| {
            let context = context.at(new.routine.at);
            let found = names.routines(&new.routine, |id| names.argument_types(id).is_empty());
            let found = found.map_err(|unfound| walk.unfound(&context, unfound)).ok()?;
            found.through.into_iter().for_each(|schema| walk.enter_schema(&context, schema));
            walk.require_unless_open(&context, Privilege::EXECUTE, found.object[0]);
            Some(found.object[0])
        });
        let Some(routine) = found else { return };
        let NewTrigger { name, events, timing, each_row, transitions, .. } = new.clone();
        let condition = new.condition.as_ref().map(|terms| self.expression(table, terms, false).routines);
        let columns = self.positions(table, &new.columns);
        let trigger = Trigger {
            name,
            routine,
            events,
            timing,
            each_row,
            columns,
            condition,
            transitions,
            only_as_replica: Some(false),
        };
        self.change_relation(table, |it| {
            it.view.iter_mut().filter(|_| each_row).for_each(|view| view.intercepted |= events)
        });
        self.change_definitions(|all| {
            let triggers = &mut all.tables.entry(table).or_default().triggers;
            triggers.retain(|old| old.name != trigger.name);
            triggers.push(trigger);
        });
    }
}
