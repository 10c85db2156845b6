//! The GRANTs and REVOKEs that turn one object's grants into others.
//!
//! An entry can be made or removed only in its grantor's name, while that grantor has the grant option. Removing an
//! option takes with it what was granted to others, and a revoke on a table reaches its columns. So the way is found by
//! trying it on a copy, in rounds, until the copy is as wanted.

use std::cmp::Reverse;

use super::Compiler;
use super::acting::ActingRole;
use crate::access::ReachedRoles;
use crate::catalog::{Grantee, ObjectId, Privileges, Target};
use crate::change::Problem;
use crate::change::grants::{Grants, Key};
use crate::change::simulation::EffectiveRoles;
use crate::sql::Action;

/// One to do the work, one to take back its temporary grants, and two to repair what that disturbs.
const ROUNDS: usize = 4;

pub(super) struct Move {
    pub acting: ActingRole,
    pub action: Action,
    pub key: Key,
}

pub(super) struct Stuck {
    pub key: Key,
    pub is_addition: bool,
    pub problem: Problem,
}

pub(super) struct Route<'c> {
    compiler: &'c Compiler<'c>,
    object: ObjectId,
    goal: &'c Grants,
    may_join: bool,
    grants: Grants,
    pub moves: Vec<Move>,
    /// The grantors that get a temporary grant option on the way.
    pub temporary: Vec<Key>,
}

impl<'c> Route<'c> {
    pub fn new(compiler: &'c Compiler<'c>, object: ObjectId, goal: &'c Grants, may_join: bool) -> Self {
        Self {
            compiler,
            object,
            goal,
            may_join,
            grants: compiler.simulation.grants(object),
            moves: Vec::new(),
            temporary: Vec::new(),
        }
    }

    /// Only the additions that can be made as things stand.
    pub fn start(mut self) -> Self {
        self.add_all(true);
        self
    }

    pub fn finish(mut self) -> Result<Self, Stuck> {
        let mut needy = None;
        for _ in 0..ROUNDS {
            self.add_all(true);
            self.remove_all()?;
            while let Some((key, problem)) = self.add_all(false) {
                let lacking = self.missing(key).iter().fold(Privileges::NONE, |all, action| all | action.privileges);
                let lacking = lacking - self.grants.options(key.grantor, key.column, lacking);
                if lacking.is_empty() || self.grant_temporarily(key, lacking).is_err() {
                    return Err(Stuck { key, is_addition: true, problem });
                }
                needy = Some((key, problem));
            }
            if self.grants == *self.goal {
                return Ok(self);
            }
        }
        let surplus = || self.grants.iter().find(|&(key, rights)| rights != self.goal.get(key)).map(|(key, _)| key);
        match (needy, surplus()) {
            (Some((key, problem)), _) => Err(Stuck { key, is_addition: true, problem }),
            (None, Some(key)) => {
                let problem = Problem::Impossible(format!(
                    "no statements give the grants on {} that this needs",
                    self.described(key)
                ));
                Err(Stuck { key, is_addition: false, problem })
            }
            (None, None) => Ok(self),
        }
    }

    fn missing(&self, key: Key) -> Vec<Action> {
        Action::grants(self.goal.get(key).beyond(self.grants.get(key))).collect()
    }

    fn surplus(&self, grants: &Grants, key: Key) -> Vec<Action> {
        Action::revokes(grants.get(key).beyond(self.goal.get(key))).collect()
    }

    /// Adds until nothing more can be added, and returns something that could not. With `early` it leaves the column
    /// grants that a coming revoke on the table would wipe out.
    fn add_all(&mut self, early: bool) -> Option<(Key, Problem)> {
        let mut keys: Vec<Key> =
            self.goal.iter().map(|(key, _)| key).filter(|&key| !self.missing(key).is_empty()).collect();
        keys.retain(|&key| {
            !early || key.column.is_none() || self.surplus(&self.grants, Key { column: None, ..key }).is_empty()
        });
        keys.sort_by_key(|key| (key.column.is_some(), key.grantor, key.grantee));
        loop {
            let (before, mut stuck) = (self.moves.len(), None);
            for &key in &keys {
                for action in self.missing(key) {
                    let givable = self.grants.options(key.grantor, key.column, action.privileges);
                    let result = if givable.is_empty() {
                        Err(self.without_option(key, action))
                    } else {
                        self.make(key, Action { privileges: givable, ..action })
                    };
                    stuck = stuck.or(result.err().map(|problem| (key, problem)));
                }
            }
            if self.moves.len() == before {
                return stuck;
            }
        }
    }

    fn remove_all(&mut self) -> Result<(), Stuck> {
        let mut keys: Vec<Key> = self.grants.iter().map(|(key, _)| key).collect();
        keys.retain(|&key| !self.surplus(&self.grants, key).is_empty());
        if keys.len() > 1 {
            self.leave_to_cascades(&mut keys);
        }
        // From the far end, since a grantor has to have its option to revoke.
        for key in keys.into_iter().rev() {
            for action in self.surplus(&self.grants, key) {
                let lacking = action.privileges - self.grants.options(key.grantor, key.column, action.privileges);
                let temporary = if lacking.is_empty() { Ok(()) } else { self.grant_temporarily(key, lacking) };
                temporary.and_then(|()| self.make(key, action)).map_err(|problem| Stuck {
                    key,
                    is_addition: false,
                    problem,
                })?;
            }
        }
        Ok(())
    }

    /// Orders `keys` outwards from the owner, and drops those that an earlier revoke takes along.
    fn leave_to_cascades(&self, keys: &mut Vec<Key>) {
        let passed_to = |grantor| {
            let with_option =
                self.grants.iter().filter(move |(key, rights)| key.grantor == grantor && !rights.grantable.is_empty());
            with_option.filter_map(|(key, _)| key.grantee.role())
        };
        let outwards = ReachedRoles::new([self.grants.owner], passed_to);
        let distance = |key: &Key| outwards.roles().iter().position(|&role| role == key.grantor).unwrap_or(usize::MAX);
        keys.sort_by_cached_key(|key| (key.column.is_some(), distance(key), Reverse((key.grantee, key.column))));
        let mut scratch = self.grants.clone();
        keys.retain(|&key| {
            let actions = self.surplus(&scratch, key);
            for &action in &actions {
                let effective_of = |role| self.compiler.effective(role);
                scratch.apply(
                    &EffectiveRoles::alone(key.grantor),
                    action,
                    key.column.as_slice(),
                    &[key.grantee],
                    &effective_of,
                );
            }
            !actions.is_empty()
        });
    }

    /// The next round finds the temporary grant among the surplus.
    fn grant_temporarily(&mut self, to: Key, privileges: Privileges) -> Result<(), Problem> {
        let key = Key { column: None, grantor: self.grants.owner, grantee: Grantee::Role(to.grantor) };
        self.make(key, Action::grant(privileges, true))?;
        self.temporary.push(to);
        Ok(())
    }

    fn make(&mut self, key: Key, action: Action) -> Result<(), Problem> {
        let compiler = self.compiler;
        if let Some(unknown) = action.privileges.iter().find(|privilege| !privilege.is_named()) {
            return Err(Problem::Impossible(format!(
                "this version of Grantree has no name for the privilege {unknown}"
            )));
        }
        let acting = self.acting(key, action)?;
        let effective_of = |role| compiler.effective_as(&acting, role);
        if action.option && !action.revoke && self.grants.is_circular(key, action.privileges, &effective_of) {
            let (grantor, grantee) =
                (compiler.simulation.name(key.grantor), compiler.goal.catalog.grantee_name(key.grantee));
            let place = self.described(key);
            return Err(Problem::Impossible(format!(
                "`{grantor}` has no grant option on {place} that it could pass to `{grantee}`"
            )));
        }
        let cascade = self.grants.apply(
            &compiler.effective_when(&acting),
            action,
            key.column.as_slice(),
            &[key.grantee],
            &effective_of,
        );
        self.moves.push(Move { acting, action: Action { cascade, ..action }, key });
        Ok(())
    }

    /// The acting role under which the server takes a statement to be from `key`'s grantor.
    fn acting(&self, key: Key, action: Action) -> Result<ActingRole, Problem> {
        let (compiler, simulation) = (self.compiler, &self.compiler.simulation);
        let demoted = simulation.is_superuser(key.grantor) && key.grantor != self.grants.owner;
        let may_demote = simulation.is_superuser(simulation.actor) && !simulation.catalog.role(key.grantor).bootstrap;
        let switched = std::iter::once_with(|| compiler.switching_to(key.grantor, self.may_join)).flatten();
        let switched = switched.filter(|_| may_demote || !demoted).map(|acting| ActingRole { demoted, ..acting });
        let counts = |acting: &ActingRole| {
            self.grants.pick(&compiler.effective_when(acting), key.column, action.privileges)
                == (key.grantor, action.privileges)
        };
        let acting_roles = std::iter::once(ActingRole::default()).chain(switched).filter(counts);
        compiler.best_for(self.object, acting_roles).ok_or_else(|| {
            let (doing, grantor) = (self.doing(key, action), simulation.name(key.grantor));
            if demoted {
                let why =
                    format!("`{grantor}` is a superuser now, and the server lets no superuser act in its own name");
                Problem::Impossible(format!("`{}` cannot {doing}: {why}", simulation.name(simulation.actor)))
            } else if !simulation.rules().offers.grant_option {
                let takes = if simulation.catalog.role(key.grantor).system {
                    "being a superuser".to_owned()
                } else {
                    format!("being in its owner, `{grantor}`")
                };
                compiler.denial_without(key.grantor, doing, takes)
            } else if action.revoke {
                compiler.denial_without(key.grantor, doing, format!("acting as `{grantor}`, who granted it"))
            } else if key.grantor == self.grants.owner {
                compiler.denial_without(key.grantor, doing, "ownership or a grant option")
            } else {
                compiler.denial_without(key.grantor, doing, format!("acting as `{grantor}`"))
            }
        })
    }

    fn without_option(&self, key: Key, action: Action) -> Problem {
        Problem::Impossible(format!(
            "`{}` can no longer {}",
            self.compiler.goal.name(key.grantor),
            self.doing(key, action)
        ))
    }

    fn doing(&self, key: Key, action: Action) -> String {
        let (verb, preposition) = if action.revoke { ("revoke", "from") } else { ("grant", "to") };
        let grantee = self.compiler.goal.catalog.grantee_name(key.grantee);
        format!("{verb} {} on {} {preposition} `{grantee}`", action.privileges, self.described(key))
    }

    fn described(&self, key: Key) -> String {
        self.compiler.simulation.described(Target { object: self.object, column: key.column })
    }
}
