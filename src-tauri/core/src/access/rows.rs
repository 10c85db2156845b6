//! Which rows row-level security leaves a role, and how that differs between two catalogs.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::escalation::Sides;
use super::exposure::Rows;
use super::{Evaluator, Identity};
use crate::catalog::{
    Catalog, Grantee, ObjectId, Policy, PolicyExpression, Privilege, Privileges, RoleId, RowSecurity,
};

/// Why no policy of a table binds a role.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exemption {
    Disabled,
    Superuser,
    Bypass,
    /// It has the owner's rights, and row-level security is not forced.
    Owner,
}

/// The gravest loss comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum RowShift {
    LosesAll,
    MayLoseSome,
    GainsAll,
    MayGainSome,
}

/// Each of the roles, on each of the tables, for each of the commands. Ids are those of the later catalog.
pub(crate) struct RowChange {
    pub shift: RowShift,
    pub commands: Privileges,
    /// Logins first.
    pub roles: Vec<RoleId>,
    pub tables: Vec<ObjectId>,
}

/// A row has to pass one of `any`, where there is such a list, and each of `all`.
#[derive(Default, PartialEq)]
struct Filter<'a> {
    any: Option<BTreeSet<&'a str>>,
    all: BTreeSet<&'a str>,
}

impl Evaluator {
    pub fn exemption(&self, identity: &Identity, table: ObjectId) -> Option<Exemption> {
        let security = self.catalog.object(table).relation().map(|relation| &relation.row_security);
        let Some(security) = security.filter(|security| security.enabled) else { return Some(Exemption::Disabled) };
        self.exemption_if_on(identity, table, security.forced)
    }

    pub(crate) fn exemption_if_on(&self, identity: &Identity, table: ObjectId, forced: bool) -> Option<Exemption> {
        let bypasses = |role| self.catalog.role(role).attributes.bypass_row_security;
        match () {
            () if identity.superuser().is_some() => Some(Exemption::Superuser),
            () if identity.who().role().is_some_and(bypasses) => Some(Exemption::Bypass),
            () => (!forced && self.owns(identity, table)).then_some(Exemption::Owner),
        }
    }

    /// The policies of `table` that are for `identity` and `command`, with their positions.
    pub fn policies_for(&self, identity: &Identity, table: ObjectId, command: Privilege) -> Vec<(usize, &Policy)> {
        let policies = self.catalog.object(table).relation().into_iter().flat_map(|one| &one.row_security.policies);
        let names_it = |policy: &Policy| policy.roles.iter().any(|&role| self.acts_as(identity, role, table));
        policies.enumerate().filter(|(_, policy)| policy.commands.contains(command) && names_it(policy)).collect()
    }

    /// What `command` may find, and what it may write.
    fn filters(&self, identity: &Identity, table: ObjectId, command: Privilege) -> [Filter<'_>; 2] {
        if self.exemption(identity, table).is_some() {
            return Default::default();
        }
        self.filters_if_bound(identity, table, command)
    }

    /// What the policies leave `identity` of `table`, whether or not it is exempt from them.
    pub(crate) fn rows_if_bound(&self, identity: &Identity, table: ObjectId, command: Privilege) -> Rows {
        match self.filters_if_bound(identity, table, command) {
            filters if filters.iter().any(Filter::passes_none) => Rows::None,
            filters if filters == <[Filter<'_>; 2]>::default() => Rows::All,
            _ => Rows::Some,
        }
    }

    fn filters_if_bound(&self, identity: &Identity, table: ObjectId, command: Privilege) -> [Filter<'_>; 2] {
        let policies = self.policies_for(identity, table, command);
        [found_by(command), written_by(command)]
            .map(|expression| expression.map_or_else(Filter::default, |expression| Filter::new(&policies, expression)))
    }
}

pub type Clause = fn(&Policy) -> Option<&PolicyExpression>;

/// Whether no row can pass `clause` of `policies`.
pub(super) fn passes_none(policies: &[(usize, &Policy)], clause: Clause) -> bool {
    Filter::new(policies, clause).passes_none()
}

/// The clause that chooses the rows that `command` finds, if it looks for any.
pub fn found_by(command: Privilege) -> Option<Clause> {
    (command != Privilege::INSERT).then_some(|policy| policy.using.as_ref())
}

/// The clause that the rows which `command` writes have to pass, if it writes any.
pub fn written_by(command: Privilege) -> Option<Clause> {
    let writes = [Privilege::INSERT, Privilege::UPDATE].contains(&command);
    writes.then_some(|policy| policy.with_check.as_ref().or(policy.using.as_ref()))
}

impl<'a> Filter<'a> {
    fn new(policies: &[(usize, &'a Policy)], clause: Clause) -> Self {
        let (mut any, mut all) = (BTreeSet::new(), BTreeSet::new());
        for &(_, policy) in policies {
            // A policy whose text a lock hid goes by its name.
            let text = clause(policy).map(|expression| expression.text.as_deref().unwrap_or(&policy.name));
            let text = text.map(|text| ["true", "false"].into_iter().find(|word| is_just(text, word)).unwrap_or(text));
            (if policy.permissive { &mut any } else { &mut all }).extend(text);
        }
        any.remove("false");
        all.remove("true");
        if any.is_empty() || all.contains("false") {
            return Self { any: Some(BTreeSet::new()), all: BTreeSet::new() };
        }
        Self { any: (!any.contains("true")).then_some(any), all }
    }

    fn passes_none(&self) -> bool {
        self.any.as_ref().is_some_and(BTreeSet::is_empty)
    }

    /// Whether every row that passes `other` surely passes this.
    fn covers(&self, other: &Self) -> bool {
        let lets_through = |any: &BTreeSet<&str>| other.any.as_ref().is_some_and(|others| others.is_subset(any));
        other.passes_none() || self.any.as_ref().is_none_or(lets_through) && self.all.is_subset(&other.all)
    }
}

/// Whether a permissive policy is `true`, and no restrictive one says otherwise.
pub(crate) fn passes_all(policies: &[(usize, &Policy)], clause: Clause) -> bool {
    let filter = Filter::new(policies, clause);
    filter.any.is_none() && filter.all.is_empty()
}

fn is_just(text: &str, word: &str) -> bool {
    text.trim_matches(|letter: char| letter.is_whitespace() || "()".contains(letter)).eq_ignore_ascii_case(word)
}

fn shifts(was: &[Filter<'_>; 2], is: &[Filter<'_>; 2]) -> Vec<RowShift> {
    let [had_none, has_none] = [was, is].map(|filters| filters.iter().any(Filter::passes_none));
    let covers = |one: &[Filter<'_>; 2], other: &[Filter<'_>; 2]| one.iter().zip(other).all(|(a, b)| a.covers(b));
    match (had_none, has_none) {
        (true, true) => Vec::new(),
        (false, true) => vec![RowShift::LosesAll],
        _ if was != is && *is == <[Filter<'_>; 2]>::default() => vec![RowShift::GainsAll],
        (true, false) => vec![RowShift::MayGainSome],
        (false, false) => {
            let shifts = [(RowShift::MayLoseSome, covers(is, was)), (RowShift::MayGainSome, covers(was, is))];
            shifts.into_iter().filter(|&(_, is_covered)| !is_covered).map(|(shift, _)| shift).collect()
        }
    }
}

/// For the roles that hold a command on both sides: to gain or lose the privilege itself is another matter.
/// `earlier` gives the table of the first catalog that one of the second is.
pub(crate) fn row_changes(sides: Sides<'_>, earlier: &dyn Fn(ObjectId) -> Option<ObjectId>) -> Vec<RowChange> {
    let (was, is) = (sides.before.catalog(), sides.after.catalog());
    let batches = secured_tables(sides, earlier);
    if batches.is_empty() {
        return Vec::new();
    }
    // With the same roles in the same places, a table that is as it was matters only to those whose roles changed.
    let has_same_ids = was.role_ids().all(|role| role.index() < is.roles.len() && (sides.earlier)(role) == Some(role));
    let moved = has_same_ids.then(|| sides.after.moved_since(sides.before));
    let mut asked: BTreeMap<(bool, RoleId), Vec<usize>> = BTreeMap::new();
    for (position, &(old, ref tables)) in batches.iter().enumerate() {
        let [then, now] = [was.object(old), is.object(tables[0])];
        let is_same = (then.owner, then.row_security(), sides.before.database_owner(old))
            == (now.owner, now.row_security(), sides.after.database_owner(tables[0]));
        let roles: Vec<RoleId> = match moved.as_ref().filter(|_| is_same) {
            Some(moved) if moved.len() < FEW_ROLES => moved.clone(),
            _ => match sides.after.holders(tables[0]) {
                holders if holders.public.all().is_empty() => holders.roles.into_iter().map(|one| one.0).collect(),
                _ => is.role_ids().collect(),
            },
        };
        for role in roles.into_iter().filter(|&role| is.is_listed(role)) {
            asked.entry((!is.is_user(role), role)).or_default().push(position);
        }
    }

    let mut found: BTreeMap<(RowShift, Privileges, usize), Vec<RoleId>> = BTreeMap::new();
    for ((_, role), positions) in asked {
        let Some(old_role) = (sides.earlier)(role) else { continue };
        let (then, now) = (sides.before.identity(old_role.into()), sides.after.identity(role.into()));
        for position in positions {
            let (old, table) = (batches[position].0, batches[position].1[0]);
            let held =
                |side: &Evaluator, who, table| side.held_within(who, table).fold(Privileges::NONE, |a, b| a | b.1);
            let mut commands: BTreeMap<RowShift, Privileges> = BTreeMap::new();
            for command in
                (Policy::EVERY_COMMAND & held(sides.before, &then, old) & held(sides.after, &now, table)).iter()
            {
                let (was, is) = (sides.before.filters(&then, old, command), sides.after.filters(&now, table, command));
                shifts(&was, &is).into_iter().for_each(|shift| *commands.entry(shift).or_default() |= command.into());
            }
            commands.into_iter().for_each(|(shift, set)| found.entry((shift, set, position)).or_default().push(role));
        }
    }
    let mut changes: BTreeMap<(RowShift, Privileges, Vec<RoleId>), Vec<ObjectId>> = BTreeMap::new();
    for ((shift, commands, position), roles) in found {
        changes.entry((shift, commands, roles)).or_default().extend(&batches[position].1);
    }
    changes.into_iter().map(|((shift, commands, roles), tables)| RowChange { shift, commands, roles, tables }).collect()
}

/// Asking this many roles about a table costs about as much as finding its holders.
const FEW_ROLES: usize = 50;

/// The tables that have row-level security on either side, in batches that are alike on both, each with the earlier
/// id of its first.
fn secured_tables(sides: Sides<'_>, earlier: &dyn Fn(ObjectId) -> Option<ObjectId>) -> Vec<(ObjectId, Vec<ObjectId>)> {
    let (was, is) = (sides.before.catalog(), sides.after.catalog());
    let (mut batches, mut positions) = (Vec::<(ObjectId, Vec<ObjectId>)>::new(), HashMap::new());
    for (table, now) in is.object_ids().zip(&is.objects) {
        let Some(security) = now.row_security() else { continue };
        let Some((old, then)) = earlier(table).map(|old| (old, was.object(old))) else { continue };
        let Some(old_security) = then.row_security().filter(|old| old.enabled || security.enabled) else { continue };
        let alone = [then, now].iter().any(|object| object.granted_columns().next().is_some()).then_some(table);
        let grants = [then, now].map(|object| (object.acl.identity(), object.owner, object.parent));
        let key = (grants, [old_security, security].map(likeness), alone);
        let position = *positions.entry(key).or_insert(batches.len());
        batches.resize_with(batches.len().max(position + 1), || (old, Vec::new()));
        batches[position].1.push(table);
    }
    batches
}

type PolicyLikeness<'a> = (&'a str, Privileges, bool, &'a [Grantee], [Option<Option<&'a str>>; 2]);

fn likeness(security: &RowSecurity) -> (bool, bool, Vec<PolicyLikeness<'_>>) {
    let policies = security.policies.iter().map(|policy| {
        let texts = [&policy.using, &policy.with_check].map(|clause| clause.as_ref().map(|one| one.text.as_deref()));
        (policy.name.as_str(), policy.commands, policy.permissive, policy.roles.as_slice(), texts)
    });
    (security.enabled, security.forced, policies.collect())
}

/// The checks of some policies, each a bit for its position, as the server joins them.
pub(super) fn written_condition(catalog: &Catalog, table: ObjectId, command: Privilege, bits: u128) -> Option<String> {
    let (clause, mut any, mut all) = (written_by(command)?, Vec::new(), Vec::new());
    let policies = (0..u128::BITS).zip(&catalog.object(table).row_security()?.policies);
    for (_, policy) in policies.filter(|(position, _)| bits >> position & 1 == 1) {
        if policy.permissive { &mut any } else { &mut all }.push(clause(policy)?.text.clone()?);
    }
    let joined = |tests: Vec<String>, word: &str| match &tests[..] {
        [] => None,
        [only] => Some(only.clone()),
        _ => Some(Vec::from_iter(tests.iter().map(|test| format!("({test})"))).join(word)),
    };
    joined(joined(any, " OR ").into_iter().chain(all).collect(), " AND ")
}
