//! Grants that are held but cannot be used, gathered by what is missing.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::access::{Need, Note, Purpose};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Policy, Privilege, Privileges, RoleId, Target};
use crate::findings::survey::Survey;
use crate::findings::{Finding, Fix, Risk, Rule};
use crate::sentence;

pub(super) static RULE: Rule = Rule {
    id: "unusable-grant",
    title: "Grants that cannot be used",
    severity: Risk::Low,
    why: "Either someone is being refused what they were meant to have, or a forgotten grant will come alive when the \
          missing privilege is given for some other reason.",
    advice: "Grant what is missing if the access is meant, and revoke the grant if it is not.",
};

/// Who lacks which privilege, on what.
type Gap = (Grantee, Privilege, Target);

#[derive(Default)]
struct Blocked {
    privileges: Privileges,
    targets: Vec<Target>,
    /// A user that has the grant through the grantee, and has nothing else to fill the gap.
    user: Option<RoleId>,
    /// The gap is that of the owner of a view, a function or a key's table, and not the grantee's own.
    is_owners: bool,
    is_a_views: bool,
    lacking_columns: Vec<u16>,
}

/// One privilege that was granted.
#[derive(Clone, Copy)]
struct Grant {
    grantee: Grantee,
    privilege: Privilege,
    target: Target,
}

struct Gaps<'a> {
    survey: &'a Survey<'a>,
    found: BTreeMap<Gap, Blocked>,
    /// Whether a role has the gap too, and so passes it on to its members.
    lacks: HashMap<Gap, bool>,
    /// The gaps that every user beneath has filled.
    filled: HashSet<Gap>,
}

pub(super) fn find(survey: &Survey<'_>) -> Vec<Finding> {
    let mut gaps = Gaps { survey, found: BTreeMap::new(), lacks: HashMap::new(), filled: HashSet::new() };
    for (first, batch) in survey.batches() {
        // Plain tables all need the same: their database and their schema.
        let (deep, plain): (Vec<ObjectId>, Vec<ObjectId>) = batch.iter().partition(|&&id| uses_more(survey, id));
        for grantee in survey.grantees(first) {
            for granted_on in survey.targets(first) {
                for privilege in survey.granted(grantee, granted_on).iter() {
                    let goes_deep = Policy::EVERY_COMMAND.contains(privilege) || privilege == Privilege::EXECUTE;
                    let apart = deep.chunks(if goes_deep { 1 } else { deep.len().max(1) });
                    for alike in apart.chain([&plain[..]]).filter(|alike| !alike.is_empty()) {
                        gaps.weigh(
                            Grant { grantee, privilege, target: Target { object: alike[0], ..granted_on } },
                            alike,
                        );
                    }
                }
            }
        }
    }
    gaps.found.into_iter().map(|(gap, blocked)| finding(survey, gap, blocked)).collect()
}

fn uses_more(survey: &Survey<'_>, id: ObjectId) -> bool {
    survey.catalog.object(id).relation().is_some_and(|relation| relation.all_uses().next().is_some())
        || survey.catalog.table_definition(id).is_some_and(|table| !table.triggers.is_empty())
        || survey.catalog.definitions().is_some_and(|all| all.routines.contains_key(&id))
}

impl Gaps<'_> {
    /// `grant` is on the first of `alike`, and stands for the same on the others.
    fn weigh(&mut self, grant: Grant, alike: &[ObjectId]) {
        let survey = self.survey;
        let verdict = survey.evaluator.verdict(survey.identity(grant.grantee), grant.privilege, grant.target);
        for need in verdict.missing().filter(|need| need.certain && need.purpose != Purpose::Asked) {
            if need.purpose == Purpose::ActiveCluster
                && verdict.notes.iter().any(|note| matches!(note, Note::OtherCluster(_)))
            {
                continue;
            }
            let (gap, is_owners) = ((need.who, need.privilege, need.target), need.who != grant.grantee);
            let mut objects = alike.to_vec();
            if need.purpose == Purpose::EnterSchema {
                objects.retain(|&object| !serves_unnamed(survey, grant.grantee, object));
            }
            if objects.is_empty() || self.filled.contains(&gap) {
                continue;
            }
            if !self.found.contains_key(&gap) {
                let user = if is_owners { Some(None) } else { self.sufferer(grant, need) };
                let Some(user) = user else {
                    self.filled.insert(gap);
                    continue;
                };
                let lacking_columns = need.lacking_columns.clone();
                let is_a_views =
                    !matches!(need.purpose, Purpose::Body(_) | Purpose::Trigger(..) | Purpose::ForeignKey(_));
                self.found.insert(gap, Blocked { user, is_owners, is_a_views, lacking_columns, ..Blocked::default() });
            }
            self.found.entry(gap).and_modify(|blocked| {
                blocked.privileges |= grant.privilege.into();
                blocked.targets.extend(objects.into_iter().map(Target::from));
            });
        }
    }

    /// `None` if the gap stops no one. A role that bundles privileges may well leave CONNECT or USAGE to another.
    fn sufferer(&mut self, grant: Grant, need: &Need) -> Option<Option<RoleId>> {
        let (survey, grantee) = (self.survey, grant.grantee.role()?);
        if survey.is_user(grantee) {
            return Some(None);
        }
        let (mut open, mut seen) = (vec![grantee], HashSet::new());
        while let Some(role) = open.pop() {
            for (member, link) in survey.evaluator.hierarchy().members(role) {
                if !link.inherit || !seen.insert(member) {
                    continue;
                }
                let who = Grantee::Role(member);
                let lacks = *self.lacks.entry((who, need.privilege, need.target)).or_insert_with(|| {
                    let verdict = survey.evaluator.verdict(survey.identity(who), grant.privilege, grant.target);
                    verdict.missing().any(|its| (its.privilege, its.target) == (need.privilege, need.target))
                });
                if lacks && survey.is_user(member) {
                    return Some(Some(member));
                }
                open.extend(lacks.then_some(member));
            }
        }
        (seen.is_empty() && !matches!(need.purpose, Purpose::EnterDatabase | Purpose::ActiveCluster)).then_some(None)
    }
}

/// A view, policy or default uses an object without naming it, and so needs no USAGE on its schema.
fn serves_unnamed(survey: &Survey<'_>, grantee: Grantee, object: ObjectId) -> bool {
    let is_relation = survey.catalog.object(object).kind.family() == ObjectKind::Table;
    survey.dependents(object).iter().any(|&user| {
        let owner = survey.identity(survey.catalog.object(user).owner.into());
        !is_relation || !survey.reads_as_owner(user) || survey.evaluator.acts_as(owner, grantee, object)
    })
}

fn finding(survey: &Survey<'_>, (who, privilege, target): Gap, mut blocked: Blocked) -> Finding {
    blocked.targets.sort_unstable();
    blocked.targets.dedup();
    let on = &blocked.targets[..];
    // Several privileges on several objects need not be each on each.
    let what =
        if on.len() > 1 && blocked.privileges.len() > 1 { "grants".to_owned() } else { blocked.privileges.to_string() };
    let gap = sentence!(survey, format!("{privilege} on "), survey.described(target));
    let message = if blocked.is_owners {
        let whose = if blocked.is_a_views { ": a view's owner, " } else { ": the owner that it runs as, " };
        sentence!(survey, format!("No one can use the {what} on "), on, whose, who, ", lacks ", gap)
    } else {
        sentence!(survey, who, format!(" cannot use its {what} on "), on, ": it lacks ", gap)
    };
    let columns = blocked.lacking_columns.iter().map(|&column| Target { column: Some(column), ..target });
    let missing: Vec<Target> = if blocked.lacking_columns.is_empty() { vec![target] } else { columns.collect() };
    let edits = missing.iter().map(|&target| survey.grant(who, target, privilege.into()));
    let label = format!("Grant {privilege} to {}", survey.catalog.grantee_name(who));
    let would_open = on.iter().all(|on| survey.looks_closed(on.object)) || survey.looks_closed(target.object);
    let user = blocked
        .user
        .map(|user| sentence!(survey, user, " inherits the grant, and nothing else gives it what is lacking"));
    survey
        .finding(&RULE, message)
        .about(who)
        .on(target)
        .evidence(user)
        .cause(sentence!(survey, format!("Grants of no use without {privilege} on "), survey.placed(target)))
        .gist(privilege)
        .fix((!survey.is_system(who) && !would_open).then(|| Fix::new(label, edits)))
}
