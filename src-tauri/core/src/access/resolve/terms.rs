//! The functions, operators and types in an expression.

use super::{Resolver, Used, Wanted};
use crate::access::names::{RELATIONS, TYPES};
use crate::access::{Doubt, Obstacle};
use crate::catalog::outline::{Call, Chance, Name, Subject, Term, Unreadable};
use crate::catalog::{Definitions, Engine, ObjectId, ObjectKind, Privilege, Privileges};
use crate::rules::{BuiltIn, built_in};

impl<'a: 'q, 'q> Resolver<'a, 'q> {
    pub(super) fn terms(&mut self, terms: &'q [Term]) {
        let (outer, catalog) = (self.chance, self.names.evaluator.catalog());
        // Materialize has no functions of its users', and using a type takes nothing.
        let has_routines = catalog.server.engine == Engine::PostgreSql;
        for term in terms {
            match term {
                Term::Column(name) => self.column(name, false),
                Term::Variable(name) => self.column(name, true),
                Term::Row(name) => self.whole_row(name),
                Term::Relation(name) => drop(self.find(name, &RELATIONS, "table")),
                Term::Unreadable(why) => self.add_surely(Used::Doubt(Doubt::Unreadable(None, *why)), None),
                Term::Query { query, chance, exists } => {
                    self.chance = outer.max(*chance);
                    self.query(query, if *exists { Wanted::IfNamed } else { Wanted::All });
                }
                Term::Call(_) | Term::Type(_) | Term::Operator(_) if !has_routines => {}
                Term::Call(call) => {
                    self.chance = outer.max(call.chance);
                    self.call(call);
                }
                Term::Type(name) => self.type_name(name),
                Term::Operator(symbol) => {
                    self.chance = Chance::MayBeDropped;
                    let operators = self.names.database().into_iter().flat_map(|database| &database.operators);
                    for (_, routine) in operators.filter(|(other, _)| other == symbol) {
                        self.add(Used::Routine(*routine), None);
                    }
                }
            }
            self.chance = outer;
        }
    }

    fn type_name(&mut self, name: &Name) {
        // The names of array types are not listed.
        let found = (!name.last().starts_with('_')).then(|| self.find(name, &TYPES, "type")).flatten();
        if let Some(domain) = found.filter(|&id| self.names.evaluator.catalog().object(id).kind == ObjectKind::Domain) {
            self.add(Used::Domain(domain), name.at);
        }
    }

    pub(super) fn call_on_row(&mut self, name: &Name) -> bool {
        let function = Name { parts: vec![name.last().to_owned()], at: name.at };
        let call = Call { name: function, arguments: vec![String::new()], ..Call::default() };
        // The built-in ones with the names of likely columns, such as `name`, take no row.
        let catalog = self.names.evaluator.catalog();
        let is_call = self.names.called(&call).is_ok_and(|found| {
            found.object.iter().any(|&id| {
                !catalog.object(id).system
                    || self.names.argument_types(id).iter().any(|it| it == "record" || it.starts_with("any"))
            })
        });
        if is_call {
            self.whole_row(&name.parent());
            self.call(&call);
        }
        is_call
    }

    fn call(&mut self, call: &Call) {
        let at = call.name.at;
        let found = match self.names.called(call) {
            Ok(found) => found,
            Err(_) if call.arguments.len() == 1 && self.names.find(&call.name, &TYPES, "type").is_ok() => {
                return self.type_name(&call.name);
            }
            Err(unfound) => return self.unfound(unfound, at),
        };
        found.through.into_iter().for_each(|schema| self.add_surely(Used::Schema(schema), at));
        let catalog = self.names.evaluator.catalog();
        if found.object.iter().all(|&id| catalog.object(id).system)
            && let Some(checks) = built_in(call.name.last())
        {
            self.built_in(call, checks, found.object[0]);
        }
        // An index is not among the names, so the schema is looked at by itself.
        if let Some(Subject::Relation(name)) = &call.subject
            && let Some(schema) = name.qualifier().and_then(|schema| self.names.schema(schema))
        {
            self.add(Used::Schema(schema), name.at);
        }
        if found.object.len() > 1 {
            self.add(Used::OneOf(found.object), at);
        } else {
            self.add(Used::Routine(found.object[0]), at);
        }
    }

    fn built_in(&mut self, call: &Call, checks: BuiltIn, routine: ObjectId) {
        let outer = self.chance;
        // These check as they run, and not before.
        self.chance = if outer == Chance::Sure { outer } else { Chance::MayBeDropped };
        let own_checks = Used::Doubt(Doubt::OwnChecks(routine));
        let used = match (checks, &call.subject) {
            (BuiltIn::Sequence { privilege, or, .. }, Some(subject)) => match self.sequence(subject, routine) {
                Some(sequence) => Used::Sequence(sequence, privilege, or.map_or(Privileges::NONE, Into::into)),
                None => return self.chance = outer,
            },
            (BuiltIn::LargeObject(privilege), Some(Subject::LargeObject { oid, writes })) => {
                Used::LargeObject(Some(*oid), if *writes { Some(Privilege::UPDATE) } else { privilege })
            }
            (BuiltIn::LargeObject(privilege), _) if call.name.last() != "lo_open" => Used::LargeObject(None, privilege),
            (BuiltIn::Parameter { sets: true }, Some(Subject::Parameter(name)))
                if Definitions::SETTINGS.contains(&&**name) =>
            {
                Used::Doubt(Doubt::Unreadable(None, Unreadable::ChangesSettings))
            }
            (BuiltIn::Parameter { sets }, Some(Subject::Parameter(name))) => {
                Used::Parameter { name: name.clone(), sets }
            }
            (BuiltIn::CreatesLargeObject, _) => Used::WritesLargeObject,
            (BuiltIn::RunsSql, _) => Used::Doubt(Doubt::Unreadable(None, Unreadable::DynamicSql)),
            _ => own_checks,
        };
        self.add(used, call.name.at);
        self.chance = outer;
    }

    fn sequence(&mut self, subject: &Subject, routine: ObjectId) -> Option<ObjectId> {
        let evaluator = self.names.evaluator;
        let is_sequence = |id: &ObjectId| evaluator.catalog().object(*id).kind == ObjectKind::Sequence;
        let (problem, at) = match subject {
            Subject::Sequence(name) => match self.find(name, &RELATIONS, "sequence")? {
                sequence if is_sequence(&sequence) => return Some(sequence),
                other => (Used::Obstacle(Obstacle::WrongKind(other)), name.at),
            },
            Subject::SequenceOf(name) => {
                let owned = evaluator.followers(self.find(name, &RELATIONS, "table")?);
                match owned.iter().copied().filter(is_sequence).collect::<Vec<_>>()[..] {
                    [only] => return Some(only),
                    _ => (Used::Doubt(Doubt::OwnChecks(routine)), name.at),
                }
            }
            _ => return None,
        };
        self.add(problem, at);
        None
    }
}
