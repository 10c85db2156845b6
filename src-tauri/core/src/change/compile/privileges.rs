//! Bringing many objects' grants to those asked for, in as few statements as will do.

use std::collections::BTreeMap;

use super::acting::ActingRole;
use super::route::{Move, Route, Stuck};
use super::{Compiler, Step};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Privileges};
use crate::change::Problem;
use crate::change::desired::Topic;
use crate::change::grants::{Grants, Key};
use crate::sql::{Action, Statement};

/// Keeps a statement readable, and progress and cancelling prompt.
const MOST_OBJECTS_PER_STATEMENT: usize = 100;

/// A statement but for its object.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Form {
    acting: ActingRole,
    kind: ObjectKind,
    action: Action,
    grantee: Grantee,
    /// With the object, since columns belong to one.
    columns: Option<(ObjectId, Vec<u16>)>,
}

impl Compiler<'_> {
    /// Makes what additions it can, ahead of the statements that may need them.
    pub(super) fn add_privileges(&mut self, objects: &[ObjectId]) {
        let mut routes = Vec::new();
        for &object in objects {
            let (goal, edit) = (self.goal.grants(object), self.desired.blame(&[Topic::Object(object)]));
            if goal.owner == self.simulation.catalog.object(object).owner {
                routes.push((object, Route::new(self, object, &goal, self.is_free(edit)).start().moves));
            }
        }
        self.run(self.steps(routes));
    }

    pub(super) fn change_privileges(&mut self, objects: &[ObjectId]) {
        let mut routes = Vec::new();
        for &object in objects {
            // A change of owner that failed has been reported already.
            let is_ready = self.goal.catalog.object(object).owner == self.simulation.catalog.object(object).owner;
            if is_ready
                && !self.simulation.catalog.mirrors(object)
                && self.simulation.grants(object) != self.goal.grants(object)
            {
                routes.extend(self.route_or_substitute(object).map(|moves| (object, moves)));
            }
        }
        self.run(self.steps(routes));
    }

    pub(super) fn go_to(
        &mut self,
        object: ObjectId,
        grants: &Grants,
        edit: usize,
        may_join: bool,
    ) -> Result<(), Problem> {
        let moves = Route::new(self, object, grants, may_join).finish().map_err(|stuck| stuck.problem)?.moves;
        self.run(self.steps(vec![(object, moves)]).into_iter().map(|step| Step { edit, ..step }).collect());
        Ok(())
    }

    /// Where an edit leaves it open, a grant that its grantor cannot make is made in another name.
    fn route_or_substitute(&mut self, object: ObjectId) -> Option<Vec<Move>> {
        let is_free = self.is_free(self.desired.blame(&[Topic::Object(object)]));
        let (mut goal, mut tried) = (self.goal.grants(object), Vec::new());
        loop {
            let Stuck { key, is_addition, mut problem } = match Route::new(self, object, &goal, is_free).finish() {
                Ok(Route { moves, temporary, .. }) => {
                    for key in temporary {
                        let (grantor, object) = (self.goal.name(key.grantor), self.simulation.described(object));
                        self.note_temporary_grant(format!("`{grantor}` gets a temporary grant option on {object}"));
                    }
                    self.goal.set_grants(object, &goal);
                    return Some(moves);
                }
                Err(stuck) => stuck,
            };
            tried.push(key);
            if !(is_free && is_addition && self.substitute(object, &mut goal, key, &tried)) {
                problem
                    .denial_mut()
                    .into_iter()
                    .for_each(|it| it.objects.push(self.simulation.catalog.name_of(object)));
                self.problems
                    .push((self.desired.blame(&[Topic::Grantee(object, key.grantee), Topic::Object(object)]), problem));
                return None;
            }
        }
    }

    /// Moves what `key` lacks to the signed-in role's own grantor, or the owner. False if both have been tried.
    fn substitute(&self, object: ObjectId, goal: &mut Grants, key: Key, tried: &[Key]) -> bool {
        let (now, wanted) = (self.simulation.grants(object), goal.get(key));
        let (privileges, options) = wanted.beyond(now.get(key));
        let moved: Privileges =
            if (privileges | options).is_empty() { wanted.privileges } else { privileges | options };
        let (own, given) = goal.pick(&self.effective(self.simulation.actor), key.column, moved);
        let grantors = (given == moved).then_some(own).into_iter().chain([goal.owner]);
        let Some(other) = grantors.map(|grantor| Key { grantor, ..key }).find(|other| !tried.contains(other)) else {
            return false;
        };
        goal.set(key, wanted.only(wanted.privileges - moved));
        goal.add(other, wanted.only(moved));
        true
    }

    /// Objects are independent of each other, so the first moves of all can share statements, then the second.
    fn steps(&self, routes: Vec<(ObjectId, Vec<Move>)>) -> Vec<Step> {
        let mut waves: Vec<BTreeMap<Form, Vec<ObjectId>>> = Vec::new();
        for (object, moves) in routes {
            let forms = self.forms(object, moves);
            waves.resize_with(waves.len().max(forms.len()), BTreeMap::new);
            waves.iter_mut().zip(forms).for_each(|(wave, form)| wave.entry(form).or_default().push(object));
        }
        let mut steps = Vec::new();
        for (Form { acting, action, grantee, columns, .. }, objects) in waves.into_iter().flatten() {
            for objects in objects.chunks(MOST_OBJECTS_PER_STATEMENT) {
                let mut needs: Vec<_> = objects.iter().flat_map(|&object| self.naming(&acting, object)).collect();
                needs.dedup();
                let columns = columns.iter().flat_map(|(_, columns)| columns).copied().collect();
                steps.push(Step {
                    edit: self.desired.blame(&[Topic::Grantee(objects[0], grantee), Topic::Object(objects[0])]),
                    acting: acting.clone(),
                    needs,
                    statement: Statement::Privileges {
                        action,
                        objects: objects.to_vec(),
                        columns,
                        grantees: vec![grantee],
                    },
                });
            }
        }
        steps
    }

    fn forms(&self, object: ObjectId, moves: Vec<Move>) -> Vec<Form> {
        let kind = self.kind(object).spec().granted_as;
        let mut forms: Vec<Form> = Vec::new();
        for Move { acting, action, key } in moves {
            let alike = forms
                .last_mut()
                .filter(|last| (&last.acting, last.action, last.grantee) == (&acting, action, key.grantee));
            match (alike.and_then(|last| last.columns.as_mut()), key.column) {
                (Some((_, columns)), Some(column)) => columns.push(column),
                (_, column) => {
                    let columns = column.map(|column| (object, vec![column]));
                    forms.push(Form { acting, kind, action, grantee: key.grantee, columns });
                }
            }
        }
        forms
    }
}
