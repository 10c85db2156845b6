//! Which privileges the recorded statements need.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use foldhash::HashMap;

use super::replay::{Reading, Record, Replay};
use super::{Covers, Evidence, Seen, replay};
use crate::access::Evaluator;
use crate::catalog::{Catalog, Grantee, ObjectKind, Privilege, RoleId, Target};
use crate::change::Plan;
use crate::change::impact::Totals;
use crate::change::review::WarningId;
use crate::change::tasks::{Drafted, Needed, TaskError, trim};
use crate::words::{count_of, plural, some_of};

/// A role that has one of these may be left out of what the server records.
const OWN_SETTINGS: [&str; 4] =
    ["log_statement", "log_min_duration_statement", "pg_stat_statements.track", "pgaudit.log"];

/// What a role uses counts for the roles that it inherits too, and for PUBLIC.
pub struct Usage {
    pub evaluator: Arc<Evaluator>,
    pub evidence: Arc<Evidence>,
    roles: HashMap<Grantee, Used>,
}

#[derive(Default)]
struct Used {
    privileges: HashMap<(Target, Privilege), Seen>,
    /// Those that it switches to, or whose rights as an owner it takes.
    roles: HashMap<RoleId, Seen>,
    /// How many statements may need more than is known, by the role that ran them.
    unjudged: BTreeMap<RoleId, usize>,
    /// The kinds of object that its statements name in constants that were not recorded.
    unnamed: BTreeSet<ObjectKind>,
    /// The roles whose statements cannot be read.
    hidden: Vec<RoleId>,
}

fn note<K: std::hash::Hash + Eq>(all: &mut HashMap<K, Seen>, key: K, seen: Seen) {
    all.entry(key).and_modify(|known| *known = known.and(seen)).or_insert(seen);
}

pub(super) fn unjudged_line(catalog: &Catalog, counts: impl Iterator<Item = (RoleId, usize)>) -> Option<String> {
    let (roles, counts): (Vec<&str>, Vec<usize>) =
        counts.map(|(role, count)| (&*catalog.role(role).name, count)).unzip();
    let statements = count_of(counts.iter().sum(), "statement");
    (!roles.is_empty()).then(|| {
        format!(
            "{statements} of {} could not be judged in full, as with dynamic SQL or a name that is gone",
            some_of(roles)
        )
    })
}

fn needed(catalog: &Catalog, readings: &[Reading]) -> BTreeSet<(Grantee, Target, Privilege)> {
    let mut needed = BTreeSet::new();
    for need in readings.iter().flat_map(|reading| &reading.outcome.needs) {
        let object = need.target.object;
        for &(privilege, target) in &need.met_by {
            let columns = need.columns.iter().map(|&position| Target { object, column: Some(position) });
            needed.extend(columns.chain([target]).map(|target| (need.who, target, privilege)));
        }
        // A schema on the `search_path` is entered without a check that could fail.
        let schema =
            catalog.schema_of(object).or(Some(object).filter(|&it| catalog.object(it).kind == ObjectKind::Schema));
        needed.extend(schema.filter(|_| !need.met_by.is_empty()).map(|it| (need.who, it.into(), Privilege::USAGE)));
    }
    needed
}

impl Usage {
    pub fn new(evaluator: &Arc<Evaluator>, evidence: &Arc<Evidence>) -> Self {
        let (catalog, mut own) = (evaluator.catalog(), HashMap::<Grantee, Used>::default());
        let work = |record: &Record<'_>, readings: &[Reading]| {
            let roles: BTreeSet<_> = readings.iter().flat_map(|it| it.outcome.roles.iter().copied()).collect();
            let mut unjudged: BTreeSet<RoleId> =
                readings.iter().flat_map(|it| it.outcome.unread_definers(catalog)).collect();
            unjudged.extend(readings.iter().all(|it| it.outcome.is_partly_unknown()).then_some(record.role));
            (needed(catalog, readings), roles, unjudged)
        };
        let mut replayed = Replay::all(evaluator, evidence, work);
        replayed.sort_by_key(|(record, _)| record.is_inner());
        for (record, found) in replayed {
            let (needs, roles, unjudged) =
                found.unwrap_or_else(|| (BTreeSet::new(), BTreeSet::new(), [record.role].into()));
            for (who, target, privilege) in needs {
                let privileges = &mut own.entry(who).or_default().privileges;
                let counted =
                    privileges.get(&(target, privilege)).filter(|_| record.is_inner()).map_or(0, |seen| seen.count);
                note(
                    privileges,
                    (target, privilege),
                    Seen { count: record.seen.count.saturating_sub(counted), ..record.seen },
                );
            }
            roles.into_iter().for_each(|(who, role)| note(&mut own.entry(who).or_default().roles, role, record.seen));
            own.entry(record.role.into()).or_default().unnamed.extend(record.hides());
            for role in unjudged.into_iter().filter(|&role| !catalog.role(role).attributes.superuser) {
                *own.entry(role.into()).or_default().unjudged.entry(role).or_default() += 1;
            }
        }
        let hidden = evidence.hidden.iter().filter(|name| !evidence.shows_statements_of(name));
        for role in hidden.filter_map(|name| evaluator.role_named(name)) {
            own.entry(role.into()).or_default().hidden.push(role);
        }
        let mut roles = HashMap::<Grantee, Used>::default();
        for (who, used) in own {
            let identity = evaluator.identity(who);
            let of_database = evaluator.databases().iter().any(|&it| identity.includes(catalog.object(it).owner));
            let above = identity.roles().iter().copied().chain(evaluator.database_owner_role().filter(|_| of_database));
            for holder in above.map(Grantee::Role).chain([Grantee::Public]) {
                let all = roles.entry(holder).or_default();
                used.privileges.iter().for_each(|(&key, &seen)| note(&mut all.privileges, key, seen));
                used.roles.iter().for_each(|(&role, &seen)| note(&mut all.roles, role, seen));
                all.unjudged.extend(&used.unjudged);
                all.unnamed.extend(&used.unnamed);
                all.hidden.extend(&used.hidden);
            }
        }
        Self { evaluator: Arc::clone(evaluator), evidence: Arc::clone(evidence), roles }
    }

    pub fn of(&self, who: Grantee, target: Target, privilege: Privilege) -> Option<Seen> {
        self.roles.get(&who)?.privileges.get(&(target, privilege)).copied()
    }

    /// Whether a use of `target` by `who` would have been seen.
    pub fn would_show(&self, who: Grantee, target: Option<Target>) -> bool {
        let kind = target.map(|it| self.evaluator.catalog().kind_of(it));
        self.evidence.covers() >= Covers::SomeStatements
            && self
                .roles
                .get(&who)
                .is_none_or(|used| used.hidden.is_empty() && kind.is_none_or(|kind| !used.unnamed.contains(&kind)))
    }

    /// The latest use that `member` made of anything within `scope` that `role` gives it.
    pub fn through(&self, member: RoleId, role: RoleId, scope: impl Fn(Target) -> bool) -> Option<Seen> {
        let (used, identity) = (self.roles.get(&member.into())?, self.evaluator.identity(role.into()));
        let gives = |target, privilege| {
            let mut sources = self.evaluator.sources(&identity, target);
            sources.any(|source| source.holder != Grantee::Public && source.privileges.contains(privilege))
        };
        let privileges =
            used.privileges.iter().filter(|&(&(target, privilege), _)| scope(target) && gives(target, privilege));
        let reach = self.evaluator.reach_identity(role);
        let roles = used.roles.iter().filter(|&(&other, _)| reach.includes(other));
        privileges.map(|it| *it.1).chain(roles.map(|it| *it.1)).max_by_key(|seen| seen.last)
    }

    /// What may be missing for `who` in particular, beyond [`Evidence::gaps`].
    pub fn gaps_of(&self, who: Grantee) -> Vec<String> {
        let (catalog, mut gaps) = (self.evaluator.catalog(), Vec::new());
        if let Some(used) = self.roles.get(&who) {
            gaps.extend(unjudged_line(catalog, used.unjudged.iter().map(|(&role, &count)| (role, count))));
            let kinds: Vec<String> = used.unnamed.iter().map(|kind| plural(&kind.noun())).collect();
            let unnamed = format!(
                "a statement uses a name that was not recorded, so which {} it needs is not known",
                kinds.join(" and ")
            );
            gaps.extend((!kinds.is_empty()).then_some(unnamed));
        }
        if let Some(role) = who.role().map(|role| catalog.role(role)) {
            let own = role.settings.iter().filter(|setting| OWN_SETTINGS.contains(&setting.name.as_str()));
            gaps.extend(own.map(|it| format!("`{}` has its own `{}`, which is `{}`", role.name, it.name, it.value)));
        }
        gaps
    }

    /// The edits that leave `role` with what it and its members were seen to use: by taking the rest away or, with
    /// `into`, by a new role of that name in the place of its grants and memberships.
    pub fn trim(&self, role: RoleId, into: Option<&str>) -> Result<Drafted, TaskError> {
        let (evaluator, evidence, who) = (&self.evaluator, &self.evidence, Grantee::Role(role));
        let name = &evaluator.catalog().role(role).name;
        if evidence.covers() < Covers::Statements || !self.would_show(who, None) {
            let gaps: String = evidence.gaps().first().map(|gap| format!(": {gap}")).unwrap_or_default();
            return Err(TaskError::Invalid(format!(
                "there is no full record of what `{name}` runs, so what it needs is not known{gaps}"
            )));
        }
        let (nothing, seen) = (Used::default(), evidence.last_seen());
        let used = self.roles.get(&who).unwrap_or(&nothing);
        // pg_stat_statements counts a statement for the role that was switched to, whoever switched.
        let active = seen.keys().filter_map(|name| evaluator.role_named(name)).filter(|&it| it != role);
        let mut needed = Needed {
            privileges: used.privileges.keys().copied().collect(),
            roles: used.roles.keys().copied().chain(active.filter(|&it| !evaluator.catalog().is_user(it))).collect(),
            kinds: used.unnamed.iter().copied().collect(),
        };
        let mut drafted = trim(evaluator, role, &needed, into)?;
        // A type or an operator is found through a schema with no need of its own to show for it.
        let plan = Plan::new(evaluator, &drafted.edits)?;
        if replay(&plan, &Totals::of(&plan), evidence).warnings.iter().any(|it| it.id == WarningId::BreaksStatement) {
            needed.kinds.push(ObjectKind::Schema);
            drafted = trim(evaluator, role, &needed, into)?;
        }
        let unseen = used.privileges.is_empty().then(|| format!("`{name}` was never seen to use anything"));
        let opening = unseen.into_iter().chain([format!("this goes by {}", evidence.in_words())]);
        drafted.notes.splice(0..0, opening.chain(evidence.gaps()).chain(self.gaps_of(who)));
        Ok(drafted)
    }
}
