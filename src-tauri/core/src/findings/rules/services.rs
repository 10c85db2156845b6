//! What is open on a managed service, by way of the roles that it brings.

use std::collections::{BTreeSet, HashMap};

use crate::access::{Identity, found_by, passes_all, written_by};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Policy, Privilege, Privileges, RoleId};
use crate::findings::survey::Survey;
use crate::findings::{Finding, Risk, Rule};
use crate::sentence;
use crate::sentence::Sentence;

pub(super) static INTERNET: Rule = Rule {
    id: "internet-access",
    title: "Open to anyone on the internet",
    severity: Risk::High,
    why: "The web API runs a request that has not signed in as this role, and the key that it takes is public.",
    advice: "Turn row-level security on with a policy that names who is meant, give a view security_invoker, or revoke \
             the grant. Where it is meant to be public, accept the finding.",
};

pub(super) static SIGNED_UP: Rule = Rule {
    id: "signed-up-access",
    title: "Open to anyone who signs up",
    severity: Risk::Medium,
    why: "The web API runs every signed-in user's request as this one role. Where sign-ups are open, that is anyone.",
    advice: "Give it a policy that compares each row with the user, give a view security_invoker, or revoke the grant.",
};

pub(super) static USER_METADATA: Rule = Rule {
    id: "user-metadata-policy",
    title: "Policies that trust what users write about themselves",
    severity: Risk::High,
    why: "Each user can set their own user_metadata through the web API, and so pass a policy that goes by it.",
    advice: "Keep what decides access in app_metadata, or in a table that users cannot write.",
};

pub(super) static REPLICATION: Rule = Rule {
    id: "replication-login",
    title: "Logins that can stream every change",
    severity: Risk::Medium,
    why: "Replication shows every row that is written, whatever the login may SELECT.",
    advice: "Keep the role for the logins that replicate.",
};

pub(super) fn replicating(survey: &Survey<'_>) -> Vec<Finding> {
    let (evaluator, catalog) = (survey.evaluator, survey.catalog);
    let role = catalog.service().and_then(|it| evaluator.role_named(it.spec.replication_role?));
    let Some(role) = role else { return Vec::new() };
    // Whoever has the top role has an escalation path, which says more.
    let [members, administrators] =
        [Some(role), catalog.top_role()].map(|top| evaluator.hierarchy().below(top, |link| link.inherit || link.set));
    let logins = members.roles().iter().filter(|&&login| survey.is_user(login) && !administrators.contains(login));
    let finding = |&login: &RoleId| {
        survey.finding(&REPLICATION, sentence!(survey, login, " can log in, and is in ", role)).about(login).fix(None)
    };
    logins.map(finding).collect()
}

pub(super) fn trusting_user_metadata(survey: &Survey<'_>) -> Vec<Finding> {
    if survey.catalog.service().is_none_or(|service| service.spec.signed_up_role.is_none()) {
        return Vec::new();
    }
    let trusts = |policy: &&Policy| {
        let mut texts = policy.using_text().into_iter().chain(policy.check_text());
        texts.any(|text| text.contains("user_metadata") || text.contains("raw_user_meta_data"))
    };
    let finding = |table: ObjectId, policy: &Policy| {
        let message = sentence!(survey, format!("Policy {} on ", policy.name), table, " goes by user_metadata");
        survey.finding(&USER_METADATA, message).on(table).gist(&policy.name).fix(None)
    };
    survey.tables().flat_map(|(id, it)| it.policies.iter().filter(trusts).map(move |one| finding(id, one))).collect()
}

pub(super) fn open_to_the_internet(survey: &Survey<'_>) -> Vec<Finding> {
    let role = survey.catalog.service().and_then(|it| survey.evaluator.role_named(it.spec.internet_role?));
    let worded = |role| {
        open_to(survey, role)
            .into_iter()
            .map(move |open| open.finding(survey, &INTERNET, "Anyone on the internet", role))
    };
    role.into_iter().flat_map(worded).collect()
}

/// Only what takes signing up.
pub(super) fn open_to_the_signed_up(survey: &Survey<'_>) -> Vec<Finding> {
    let named = |name: Option<&str>| survey.evaluator.role_named(name?);
    let Some(spec) = survey.catalog.service().map(|service| service.spec) else { return Vec::new() };
    let Some(role) = named(spec.signed_up_role) else { return Vec::new() };
    let anyway = named(spec.internet_role).into_iter().flat_map(|role| open_to(survey, role));
    let anyway: HashMap<ObjectId, Privileges> = anyway.map(|open| (open.object, open.privileges)).collect();
    let is_more = |open: &Open| !anyway.get(&open.object).is_some_and(|had| had.covers(open.privileges));
    let more = open_to(survey, role).into_iter().filter(is_more);
    more.map(|open| open.finding(survey, &SIGNED_UP, "Anyone who signs up", role)).collect()
}

/// Every row of a relation, or a SECURITY DEFINER function, that one of the web API's roles can use.
pub struct Open {
    pub object: ObjectId,
    pub privileges: Privileges,
    why: Sentence,
}

impl Open {
    fn finding(self, survey: &Survey<'_>, rule: &'static Rule, who: &str, role: RoleId) -> Finding {
        let Self { object, privileges, why } = self;
        let message =
            sentence!(survey, format!("{who} can use {privileges} on "), survey.described(object), ", as ", role);
        survey.finding(rule, message).about(role).on(object).evidence([why]).gist(privileges).fix(None)
    }
}

pub(in crate::findings) fn open_to(survey: &Survey<'_>, role: RoleId) -> Vec<Open> {
    let (evaluator, catalog, identity) = (survey.evaluator, survey.catalog, survey.identity(role.into()));
    let is_the_customers = |id: ObjectId| {
        let schema =
            catalog.schema_of(id).filter(|&schema| evaluator.held(identity, schema).contains(Privilege::USAGE));
        schema.is_some_and(|schema| {
            // In the vendor's schemas, only a policy is the customer's doing.
            let has_policy = catalog.object(id).row_security().is_some_and(|it| !it.policies.is_empty());
            has_policy || [id, schema].iter().any(|&it| !is_the_vendors(survey, catalog.object(it).owner))
        })
    };
    let held = |id| evaluator.held_within(identity, id).fold(Privileges::NONE, |all, (_, held)| all | held);
    let finding = |object, privileges, why| Open { object, privileges, why };
    let mut findings = Vec::new();
    for (id, _) in survey.objects().filter(|&(id, it)| it.kind.family() == ObjectKind::Table && is_the_customers(id)) {
        let usable = held(id) & Policy::EVERY_COMMAND & evaluator.rules().meaningful(catalog.object(id).kind);
        let open = |command| Some((command, why_open(survey, identity, identity, id, command, &mut BTreeSet::new())?));
        let open: Vec<(Privilege, Sentence)> = usable
            .iter()
            .filter(|&command| !evaluator.verdict(identity, command, id).is_blocked())
            .filter_map(open)
            .collect();
        let privileges = open.iter().map(|it| it.0).collect();
        findings.extend(open.into_iter().next().map(|(_, why)| finding(id, privileges, why)));
    }
    let is_trigger = |id| catalog.definitions().and_then(|all| all.routines.get(&id)).is_some_and(|it| it.is_trigger);
    for (id, _) in survey.definers().filter(|&(id, _)| is_the_customers(id) && !is_trigger(id)) {
        let why = sentence!(survey, "It is SECURITY DEFINER, and so runs as ", catalog.object(id).owner);
        findings.extend(held(id).contains(Privilege::EXECUTE).then(|| finding(id, Privilege::EXECUTE.into(), why)));
    }
    findings
}

fn is_the_vendors(survey: &Survey<'_>, role: RoleId) -> bool {
    survey.is_system(role.into()) && Some(role) != survey.evaluator.database_owner_role()
}

/// Why no policy holds back any row of `id`, or of some table beneath it, from `reader`.
fn why_open(
    survey: &Survey<'_>,
    caller: &Identity,
    reader: &Identity,
    id: ObjectId,
    command: Privilege,
    seen: &mut BTreeSet<(ObjectId, Grantee)>,
) -> Option<Sentence> {
    const MOST_FOLLOWED: usize = 500;
    let (evaluator, object) = (survey.evaluator, survey.catalog.object(id));
    if seen.len() >= MOST_FOLLOWED || !seen.insert((id, reader.who())) {
        return None;
    }
    if let Some(view) = object.relation()?.view.as_ref().filter(|_| object.kind == ObjectKind::View) {
        let reader = if view.security_invoker { caller } else { survey.identity(object.owner.into()) };
        let mut reads = view.all_uses().flat_map(|uses| &uses.reads);
        return reads.find_map(|read| why_open(survey, caller, reader, read.relation, command, seen));
    }
    if !object.row_security().is_some_and(|security| security.enabled) {
        return Some(sentence!(survey, id, " has no row-level security"));
    }
    if evaluator.exemption(reader, id).is_some() {
        return Some(sentence!(survey, id, " is used as ", reader.who(), ", whom its policies do not bind"));
    }
    let clause = found_by(command).or(written_by(command))?;
    passes_all(&evaluator.policies_for(reader, id, command), clause)
        .then(|| sentence!(survey, "A policy on ", id, " lets every row through"))
}

/// Tells the findings about how a managed service has set itself up, which its customer cannot or should not change.
pub(in crate::findings) fn came_with_it<'a>(survey: &'a Survey<'_>) -> impl Fn(&Finding) -> bool + 'a {
    let (evaluator, administrator) = (survey.evaluator, survey.catalog.service_administrator());
    move |finding| {
        let role = || evaluator.role_named(finding.role.as_deref()?);
        let owner = || Some(survey.catalog.object(evaluator.find_quickly(finding.object.as_ref()?)?.object).owner);
        let is_on_the_vendors = || owner().is_some_and(|owner| is_the_vendors(survey, owner));
        survey.catalog.service().is_some()
            && match finding.rule.id {
                "bypassrls-login" => administrator.is_some() && role() == administrator,
                "truncate-bypass" | "no-policy" | "owner-bypass" => is_on_the_vendors(),
                "unusable-grant" | "redundant-grant" => {
                    role().is_some_and(|role| survey.catalog.role(role).system || Some(role) == administrator)
                }
                _ => false,
            }
    }
}
