//! What one role holds on one side alone, each privilege put down to a change.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use foldhash::HashMap;

use super::batches::Batches;
use super::changes::Causes;
use super::pairing::{NEW, OLD, Pairing, SIDES, Who};
use super::{Affected, Change, RoleKey};
use crate::access::{Basis, Identity, PrivilegeSource, ReachedRoles};
use crate::catalog::{Grantee, Privilege, Privileges, RoleId, Target};
use crate::threads::in_parts;

#[derive(Clone, Copy)]
pub(super) struct Effects<'a> {
    pub pairing: &'a Pairing,
    pub batches: &'a Batches,
    pub causes: &'a Causes,
}

/// Held on every object of a batch, on `side` alone.
pub(super) struct Effect {
    pub batch: usize,
    pub column: Option<u16>,
    pub side: usize,
    pub privileges: Privileges,
    pub change: usize,
    pub restated: bool,
}

/// One role on both sides.
struct Subject<'a> {
    context: Effects<'a>,
    role: RoleKey,
    identities: [Option<Identity>; 2],
    reached_roles: [OnceCell<ReachedRoles>; 2],
    /// By side and holder.
    links: RefCell<HashMap<(usize, RoleId), Option<usize>>>,
}

/// With fewer batches than this, finding out which answers can be shared costs more than it saves.
const FEW: usize = 32;
const LEAST_PER_THREAD: usize = 500;

/// Each grantee that a role has on one side alone or whose grants differ, with on which sides it has it, and on each
/// side a number for the change that it comes by. The numbers are positions among that role's own causes.
type Way = Vec<(Who, [Option<Option<usize>>; 2])>;

#[derive(Clone, Copy, PartialEq)]
enum Cause {
    /// By its position among the role's own.
    Own(usize),
    Change(usize),
}

/// How many privileges are gained and lost by each cause.
type Counts = Vec<(Cause, usize, usize)>;

/// By those of a role's other roles that have grants on the batch.
type KnownCounts = HashMap<Vec<Who>, Counts>;

/// For each way, the batches that it may affect, in order.
#[derive(Default)]
struct Answers(HashMap<Way, Vec<(usize, KnownCounts)>>);

fn add(counts: &mut Counts, (cause, gained, lost): (Cause, usize, usize)) {
    match counts.iter_mut().rev().take(4).find(|known| known.0 == cause) {
        Some(known) => (known.1, known.2) = (known.1 + gained, known.2 + lost),
        None => counts.push((cause, gained, lost)),
    }
}

impl<'a> Effects<'a> {
    fn subject(self, role: RoleKey) -> Subject<'a> {
        let identity =
            |side: usize| Some(self.pairing.evaluators[side].identity(Grantee::Role(self.pairing.role(role)[side]?)));
        Subject {
            context: self,
            role,
            identities: SIDES.map(identity),
            reached_roles: Default::default(),
            links: RefCell::default(),
        }
    }

    pub fn of(self, role: RoleKey) -> Vec<Effect> {
        let (subject, mut effects) = (self.subject(role), Vec::new());
        subject.candidates().into_iter().for_each(|batch| subject.compare(batch, &mut effects));
        effects
    }

    /// Adds each role to the changes that affect it, and gives the totals of those for which anything differs.
    pub fn tally(self, roles: &[RoleKey], changes: &mut [Change]) -> Vec<Affected> {
        let through = move |part: &[RoleKey]| {
            let mut answers = Answers::default();
            Vec::from_iter(part.iter().map(|&role| self.by_change(role, &mut answers)))
        };
        let counts = in_parts(roles, LEAST_PER_THREAD, through);
        let mut totals = Vec::new();
        for (&role, counts) in roles.iter().zip(counts).filter(|(_, counts)| !counts.is_empty()) {
            let mut total = Affected { role, gained: 0, lost: 0 };
            for (change, gained, lost) in counts {
                let affected = &mut changes[change].affected;
                let own = affected.pop_if(|last| last.role == role).unwrap_or(Affected { role, gained: 0, lost: 0 });
                affected.push(Affected { role, gained: own.gained + gained, lost: own.lost + lost });
                total = Affected { role, gained: total.gained + gained, lost: total.lost + lost };
            }
            totals.push(total);
        }
        totals
    }

    /// What each change gives the role and takes from it. Two roles that are reached in the same way differ on a batch
    /// only if different ones of their other roles have grants there.
    fn by_change(self, role: RoleKey, answers: &mut Answers) -> Vec<(usize, usize, usize)> {
        let (subject, mut counts, mut causes) = (self.subject(role), Counts::new(), Vec::new());
        match subject.way(&mut causes) {
            None => subject.candidates().into_iter().for_each(|batch| subject.count(batch, &causes, &mut counts)),
            Some((way, others)) => {
                let is_known = answers.0.contains_key(&way);
                let batches = answers.0.entry(way).or_insert_with(|| {
                    subject.candidates().into_iter().map(|batch| (batch, HashMap::default())).collect()
                });
                let is_shared = batches.len() >= FEW;
                let mut own = Vec::new();
                for &who in others.iter().filter(|_| is_shared) {
                    own.extend(self.batches.granted.get(&who).into_iter().flatten().map(|&batch| (batch, who)));
                }
                own.sort_unstable();
                let (mut own, mut grantees) = (own.into_iter().peekable(), Vec::new());
                for (batch, known) in batches {
                    grantees.clear();
                    while let Some((on, who)) = own.next_if(|(on, _)| on <= batch) {
                        grantees.extend((on == *batch).then_some(who));
                    }
                    // Most ways are one role's alone, so nothing is kept until a second comes.
                    if !is_shared || !is_known {
                        subject.count(*batch, &causes, &mut counts);
                    } else if let Some(found) = known.get(&grantees) {
                        found.iter().for_each(|&more| add(&mut counts, more));
                    } else {
                        let mut found = Counts::new();
                        subject.count(*batch, &causes, &mut found);
                        found.iter().for_each(|&more| add(&mut counts, more));
                        known.insert(grantees.clone(), found);
                    }
                }
            }
        }
        let change = |cause| match cause {
            Cause::Own(position) => causes[position],
            Cause::Change(change) => change,
        };
        counts.into_iter().map(|(cause, gained, lost)| (change(cause), gained, lost)).collect()
    }
}

impl Subject<'_> {
    /// With its other roles. `None` for a role that is on one side alone, or holds what no grant names it for.
    fn way(&self, causes: &mut Vec<usize>) -> Option<(Way, Vec<Who>)> {
        let Effects { pairing, batches, .. } = self.context;
        let mut roles: Vec<(Who, usize, RoleId)> = Vec::new();
        for side in SIDES {
            let identity = self.identities[side].as_ref().filter(|identity| identity.superuser().is_none())?;
            if identity.roles().iter().any(|role| batches.holds_unnamed[side][role.index()]) {
                return None;
            }
            roles.extend(identity.roles().iter().map(|&role| (Some(pairing.role_key(side, role)), side, role)));
        }
        roles.sort_unstable();
        let (mut way, mut others) = (Way::new(), Vec::new());
        for same in roles.chunk_by(|one, next| one.0 == next.0) {
            if same.len() == SIDES.len() && !batches.regranted.contains_key(&same[0].0) {
                others.push(same[0].0);
                continue;
            }
            let mut sides = [None; 2];
            for &(_, side, role) in same {
                let position = |cause: usize| {
                    causes.extend((!causes.contains(&cause)).then_some(cause));
                    causes.iter().position(|&known| known == cause)
                };
                sides[side] = Some(self.link_only_here(side, role).and_then(position));
            }
            way.push((same[0].0, sides));
        }
        Some((way, others))
    }

    fn count(&self, batch: usize, causes: &[usize], counts: &mut Counts) {
        let mut effects = Vec::new();
        self.compare(batch, &mut effects);
        for Effect { side, privileges, change, restated, .. } in effects {
            let count = if restated { 0 } else { self.context.batches.list[batch].objects.len() * privileges.len() };
            let cause = causes.iter().position(|&own| own == change).map_or(Cause::Change(change), Cause::Own);
            add(counts, if side == NEW { (cause, count, 0) } else { (cause, 0, count) });
        }
    }

    /// The batches outside which it holds the same on both sides.
    fn candidates(&self) -> Vec<usize> {
        let Effects { pairing, batches, .. } = self.context;
        let roles = |side: usize| self.identities[side].iter().flat_map(Identity::roles);
        let [was, is] = SIDES.map(|side| {
            let everyone = self.identities[side].as_ref().map(|_| None);
            roles(side).map(|&role| Some(pairing.role_key(side, role))).chain(everyone).collect::<BTreeSet<_>>()
        });
        let is_superuser = self.identities.each_ref().map(|one| one.as_ref().and_then(Identity::superuser).is_some());
        let holds_unnamed = |side: usize| roles(side).any(|role| batches.holds_unnamed[side][role.index()]);
        if is_superuser.contains(&true) || SIDES.into_iter().any(holds_unnamed) {
            let is_same = was == is && is_superuser[OLD] == is_superuser[NEW] && !batches.rules_differ;
            return if is_same { batches.changed.clone() } else { (0..batches.list.len()).collect() };
        }
        let kept = was.intersection(&is).filter_map(|who| batches.regranted.get(who));
        let moved = was.symmetric_difference(&is).filter_map(|who| batches.granted.get(who));
        let mut candidates: Vec<usize> = kept.chain(moved).flatten().copied().collect();
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    /// What it holds on the whole object, and then on columns alone.
    fn held(&self, batch: usize, side: usize) -> (Privileges, Vec<(Target, Privileges)>) {
        let Effects { pairing, batches, .. } = self.context;
        let (evaluator, first) = (&pairing.evaluators[side], batches.list[batch].first);
        let Some(identity) = &self.identities[side] else { return Default::default() };
        let Some(id) = pairing.object(first)[side] else {
            let (catalog, id) = pairing.latest_object(first);
            let (kind, rules) = (catalog.object(id).kind, evaluator.rules());
            let held = if identity.superuser().is_some() { rules.all_on(kind) } else { rules.public_default(kind) };
            return (if pairing.is_implied(first) { held } else { Privileges::NONE }, Vec::new());
        };
        let mut held = evaluator.held_within(identity, id).peekable();
        let whole = held.next_if(|(target, _)| target.column.is_none()).map(|(_, whole)| whole);
        (whole.unwrap_or_default(), held.collect())
    }

    fn compare(&self, batch: usize, effects: &mut Vec<Effect>) {
        let Effects { pairing, batches, .. } = self.context;
        let (held, ids) = (SIDES.map(|side| self.held(batch, side)), pairing.object(batches.list[batch].first));
        let column_name = |side: usize, target: Target| pairing.catalog(side).column(target).map(|column| &column.name);
        for (side, other) in [(NEW, OLD), (OLD, NEW)] {
            let Some(id) = ids[side] else {
                let (privileges, change) = (held[side].0 - held[other].0, self.existence(batch));
                let effect = |change| Effect { batch, column: None, side, privileges, change, restated: false };
                effects.extend(change.filter(|_| !privileges.is_empty()).map(effect));
                continue;
            };
            let ((whole, columns), (other_whole, other_columns)) = (&held[side], &held[other]);
            let only_on_columns = columns.iter().map(|&(target, privileges)| {
                let same = other_columns.iter().find(|(on, _)| column_name(other, *on) == column_name(side, target));
                (target, privileges - same.map(|&(_, held)| held).unwrap_or_default())
            });
            for (target, privileges) in std::iter::once((id.into(), *whole - *other_whole)).chain(only_on_columns) {
                for privilege in privileges.iter().filter(|&privilege| self.counts(batch, side, target, privilege)) {
                    let table = ids[other].filter(|_| other_whole.contains(privilege));
                    let change = match table {
                        Some(table) => self.cause(batch, other, table.into(), privilege),
                        None => self.cause(batch, side, target, privilege),
                    };
                    let (column, restated) = (target.column, table.is_some());
                    let is_alike = |last: &mut Effect| {
                        (last.batch, last.column, last.side, last.change, last.restated)
                            == (batch, column, side, change, restated)
                    };
                    let earlier = effects.pop_if(is_alike).map(|last| last.privileges).unwrap_or_default();
                    let privileges = earlier | privilege.into();
                    effects.push(Effect { batch, column, side, privileges, change, restated });
                }
            }
        }
    }

    fn counts(&self, batch: usize, side: usize, target: Target, privilege: Privilege) -> bool {
        let Effects { pairing, batches, .. } = self.context;
        let Some(identity) = self.identities[side].as_ref().filter(|_| batches.list[batch].built_in) else {
            return true;
        };
        let mut sources = pairing.evaluators[side].sources(identity, target);
        sources.any(|source| match source.holder {
            _ if !source.privileges.contains(privilege) => false,
            Grantee::Public => self.why_only_here(batch, side, &source, privilege).is_some(),
            Grantee::Role(role) => source.basis == Basis::Grant && pairing.catalog(side).is_listed(role),
        })
    }

    fn existence(&self, batch: usize) -> Option<usize> {
        self.context.causes.existence.get(&batch).copied()
    }

    /// Why `privilege` is held on `side` and not on the other. Of several reasons it gives the first.
    fn cause(&self, batch: usize, side: usize, target: Target, privilege: Privilege) -> usize {
        let Effects { pairing, causes, .. } = self.context;
        let own = causes.roles.get(&self.role).copied();
        let of_sources = || {
            let sources = pairing.evaluators[side].sources(self.identities[side].as_ref()?, target);
            let mut giving = sources.filter(|source| source.privileges.contains(privilege));
            giving.find_map(|source| self.why_only_here(batch, side, &source, privilege))
        };
        (own.filter(|_| self.identities[NEW].is_none()))
            .or(self.existence(batch))
            .or_else(of_sources)
            .or(own.filter(|_| self.identities[OLD].is_none()))
            .or(causes.owners.get(&batch).copied())
            .unwrap_or(causes.unexplained)
    }

    fn why_only_here(
        &self,
        batch: usize,
        side: usize,
        source: &PrivilegeSource,
        privilege: Privilege,
    ) -> Option<usize> {
        let Effects { pairing, batches, causes } = self.context;
        let evaluator = &pairing.evaluators[side];
        if source.basis == Basis::Superuser {
            let is_one_there_too = self.identities[1 - side].as_ref().and_then(Identity::superuser).is_some();
            return causes.roles.get(&self.role).copied().filter(|_| !is_one_there_too);
        }
        let column = evaluator.catalog().column(source.on).map(|column| column.name.clone());
        let regrant = causes.grants.get(&(batch, pairing.who(side, source.holder), column, side));
        if let Some(&(_, change)) = regrant.filter(|(privileges, _)| privileges.contains(privilege)) {
            return Some(change);
        }
        let holder = source.holder.role()?;
        if Some(holder) != evaluator.database_owner_role() {
            return self.link_only_here(side, holder);
        }
        let database = evaluator.catalog().database_of(source.on.object).or(evaluator.home())?;
        let owner = evaluator.catalog().object(database).owner;
        let new_owner = batches.of(pairing.object_key(side, database)).and_then(|batch| causes.owners.get(&batch));
        (new_owner.copied())
            .or_else(|| self.link_only_here(side, owner))
            .or(causes.roles.get(&pairing.role_key(side, owner)).copied())
    }

    /// The nearest membership on the way to `holder` that passes nothing on on the other side.
    fn link_only_here(&self, side: usize, holder: RoleId) -> Option<usize> {
        *self.links.borrow_mut().entry((side, holder)).or_insert_with(|| self.find_link(side, holder))
    }

    fn find_link(&self, side: usize, holder: RoleId) -> Option<usize> {
        let Effects { pairing, causes, .. } = self.context;
        let there = pairing.role(pairing.role_key(side, holder))[1 - side];
        if self.identities[1 - side].as_ref().zip(there).is_some_and(|(identity, role)| identity.includes(role)) {
            return None;
        }
        let hierarchy = pairing.evaluators[side].hierarchy();
        let reached = self.reached_roles[side]
            .get_or_init(|| hierarchy.above(pairing.role(self.role)[side], |link| link.inherit));
        let chain: Vec<RoleKey> =
            reached.chain_to(holder).into_iter().map(|role| pairing.role_key(side, role)).collect();
        chain.iter().zip(&chain[1..]).find_map(|(&member, &role)| causes.links.get(&(member, role)).copied())
    }
}
