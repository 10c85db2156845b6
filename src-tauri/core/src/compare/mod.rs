//! Any two catalogs side by side, matched by name: what was changed, and who gains and loses what by each change.
//!
//! What is held comes from each side's evaluator. Everything here only narrows down where to ask, and names causes.

mod batches;
mod changes;
mod effects;
mod outside;
mod pairing;
mod powers;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use self::batches::Batches;
use self::changes::Causes;
use self::effects::{Effect, Effects};
use self::pairing::{NEW, OLD, Pairing};
use crate::access::Evaluator;
use crate::access::escalation::NewPower;
use crate::catalog::{Label, ObjectName, Privileges, Target};

/// A role of either side, or of both. These are in order of name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RoleKey(usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct ObjectKey(usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Topic {
    Role,
    Membership,
    Grant,
    Owner,
    Policy,
    Default,
    Object,
    Server,
}

impl Topic {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Role => "role",
            Self::Membership => "membership",
            Self::Grant => "grant",
            Self::Owner => "owner",
            Self::Policy => "policy",
            Self::Default => "default",
            Self::Object => "object",
            Self::Server => "server",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Shift {
    Added,
    Removed,
    Altered,
}

/// One thing that was done, to one object or to many alike.
#[derive(Debug, Clone)]
pub struct Change {
    pub topic: Topic,
    pub shift: Shift,
    /// One line in lower case, with names in backticks: `` `ann` joined `analysts` ``.
    pub text: String,
    pub details: Vec<String>,
    pub database: Option<String>,
    /// By name.
    pub affected: Vec<Affected>,
    objects: Vec<ObjectKey>,
}

/// Counts of privileges on objects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Affected {
    pub role: RoleKey,
    pub gained: usize,
    pub lost: usize,
}

/// What one role holds on one object or column on one side alone.
#[derive(Debug, Clone, Copy)]
pub struct Difference {
    pub gained: bool,
    pub privileges: Privileges,
    /// Its cause, as a position in [`Comparison::changes`].
    pub change: usize,
    /// On the other side it is held on the column's whole table, so it is listed differently there but is no less
    /// held. Counts leave these out.
    pub restated: bool,
    object: ObjectKey,
    column: Option<u16>,
}

#[derive(Debug)]
pub struct Comparison {
    pub changes: Vec<Change>,
    /// What is unknown on one side or both, in words.
    pub not_compared: Vec<String>,
    /// The roles for which anything differs.
    pub roles: Vec<Affected>,
    /// What roles can newly reach that no privilege shows, the gravest first.
    pub powers: Vec<NewPower>,
    /// What roles have lost that no privilege shows: every row of a table, the means to log in, a system role or an
    /// attribute.
    pub losses: Vec<crate::sentence::Sentence>,
    pairing: Pairing,
    batches: Batches,
    causes: Causes,
}

impl Comparison {
    /// With `system`, system roles and objects count too. Without it, such an object counts only if it was granted on.
    pub fn new(old: Arc<Evaluator>, new: Arc<Evaluator>, system: bool) -> Self {
        let ((old, only_old), (new, only_new)) = (outside::comparable(&old, &new), outside::comparable(&new, &old));
        let pairing = Pairing::new([old, new], system);
        let batches = Batches::new(&pairing);
        let (mut changes, causes) = changes::between(&pairing, &batches);
        let effects = Effects { pairing: &pairing, batches: &batches, causes: &causes };
        let roles = effects.tally(&Vec::from_iter(pairing.listed_roles()), &mut changes);
        if !pairing.versions_differ() {
            changes.pop_if(|unexplained| unexplained.affected.is_empty());
        }
        let (powers, losses) = powers::gained_and_lost(&pairing);
        Self {
            not_compared: [pairing.unknowns(), only_old, only_new].concat(),
            changes,
            roles,
            powers,
            losses,
            pairing,
            batches,
            causes,
        }
    }

    pub fn role_name(&self, role: RoleKey) -> &str {
        self.pairing.role_name(role)
    }

    pub fn role_named(&self, name: &str) -> Option<RoleKey> {
        self.pairing.role_named(name)
    }

    pub fn label(&self, role: RoleKey) -> Label {
        let (evaluator, id) = self.pairing.latest_role(role);
        evaluator.label(id)
    }

    /// What `change` was done to.
    pub fn objects<'a>(&'a self, change: &'a Change) -> impl ExactSizeIterator<Item = ObjectName> + 'a {
        change.objects.iter().map(|&object| {
            let (catalog, id) = self.pairing.latest_object(object);
            catalog.name_of(id)
        })
    }

    /// Exactly the rows by which the role's access listings differ, by object.
    pub fn differences(&self, role: RoleKey) -> Vec<Difference> {
        let effects = Effects { pairing: &self.pairing, batches: &self.batches, causes: &self.causes };
        let mut differences = Vec::new();
        for effect in effects.of(role) {
            let Effect { batch, column, side, privileges, change, restated } = effect;
            let difference = |&object| Difference { gained: side == NEW, privileges, change, restated, object, column };
            differences.extend(self.batches.list[batch].objects.iter().map(difference));
        }
        differences.sort_by_key(|difference| (difference.object, difference.column));
        differences
    }

    pub fn name_of(&self, difference: &Difference) -> ObjectName {
        let side = if difference.gained { NEW } else { OLD };
        let own = self.pairing.object(difference.object)[side].map(|id| (self.pairing.catalog(side), id));
        let (catalog, object) = own.unwrap_or_else(|| self.pairing.latest_object(difference.object));
        catalog.name_of(Target { object, column: difference.column })
    }
}
