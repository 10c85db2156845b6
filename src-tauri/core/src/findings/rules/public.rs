//! What every role may do, present and future.

use crate::catalog::{Grantee, ObjectId, ObjectKind, Policy, Privilege, Privileges, Target};
use crate::findings::survey::Survey;
use crate::findings::{Finding, Risk, Rule};
use crate::sentence;
use crate::sentence::Sentence;

pub(super) static WRITE: Rule = Rule {
    id: "public-write",
    title: "Tables that everyone can write",
    severity: Risk::Medium,
    why: "Every login can change or destroy this data, including those that are created later.",
    advice: "Grant it to the roles that need it, and revoke it from PUBLIC.",
};

pub(super) static READ: Rule = Rule {
    id: "public-read",
    title: "Tables that everyone can read",
    severity: Risk::Medium,
    why: "Every login can read this data, including those that are created later, and none can be left out.",
    advice: "Grant it to the roles that need it, and revoke it from PUBLIC.",
};

pub(super) static CREATE: Rule = Rule {
    id: "public-create",
    title: "Places where everyone can create",
    severity: Risk::Medium,
    why: "Any login can plant a function or table here that another role's queries then take for the one that they \
          meant, and so run code as that role.",
    advice: "Grant CREATE to the roles that need it, and revoke it from PUBLIC.",
};

pub(super) static SECRET: Rule = Rule {
    id: "public-secret",
    title: "Secrets and connections that everyone can use",
    severity: Risk::Medium,
    why: "Any login that may create a source, sink or connection can act on the other system with these credentials.",
    advice: "Grant USAGE to the roles that need it, and revoke it from PUBLIC.",
};

pub(super) fn writable(survey: &Survey<'_>) -> Vec<Finding> {
    use Privilege as P;
    on_tables(survey, &WRITE, "write", Privileges::of(&[P::INSERT, P::UPDATE, P::DELETE, P::TRUNCATE, P::TRIGGER]))
}

pub(super) fn readable(survey: &Survey<'_>) -> Vec<Finding> {
    on_tables(survey, &READ, "read", Privilege::SELECT.into())
}

fn on_tables(survey: &Survey<'_>, rule: &'static Rule, verb: &str, wanted: Privileges) -> Vec<Finding> {
    let catalog = survey.catalog;
    let open = |target: Target| survey.granted(Grantee::Public, target) & wanted;
    let mut findings = Vec::new();
    for (first, batch) in survey.batches().filter(|&(id, _)| catalog.object(id).kind.family() == ObjectKind::Table) {
        let privileges = survey.targets(first).fold(Privileges::NONE, |all, target| all | open(target));
        if privileges.is_empty() {
            continue;
        }
        let on_columns = privileges - open(first.into());
        let columns: Vec<Target> = survey.targets(first).filter(|&one| !(open(one) & on_columns).is_empty()).collect();
        let narrowed = (!columns.is_empty()).then(|| sentence!(survey, format!("{on_columns} only on "), &columns[..]));
        let gist = columns.iter().fold(privileges.to_string(), |gist, &one| gist + "\0" + &catalog.short_name(one));
        let gate = closed_schema(survey, first);
        findings.extend(batch.iter().map(|&id| {
            // No policy has a say in TRUNCATE or TRIGGER.
            let is_filtered = catalog.object(id).row_security().is_some_and(|security| security.enabled)
                && Policy::EVERY_COMMAND.covers(privileges);
            let fix = survey.close_to_public(id, privileges);
            survey
                .finding(rule, sentence!(survey, format!("PUBLIC holds {privileges} on "), survey.described(id)))
                .about(Grantee::Public)
                .on(id)
                .low_if(is_filtered || gate.is_some())
                .evidence(narrowed.clone().into_iter().chain(gate.clone()))
                .evidence(
                    is_filtered.then(|| sentence!(survey, "Row-level security is on, so its policies choose the rows")),
                )
                .evidence(fix.is_none().then(|| needed_by_all(survey, id)))
                .cause(sentence!(survey, format!("Tables that everyone can {verb} in "), survey.place_of(id)))
                .gist(&gist)
                .fix(fix)
        }));
    }
    findings
}

pub(super) fn creatable(survey: &Survey<'_>) -> Vec<Finding> {
    use Privilege as P;
    let creating = Privileges::of(&[P::CREATE, P::CREATEROLE, P::CREATEDB, P::CREATECLUSTER, P::CREATENETWORKPOLICY]);
    let is_place = |kind| matches!(kind, ObjectKind::Database | ObjectKind::Schema | ObjectKind::Cluster);
    let places = survey.objects().filter(|(_, object)| is_place(object.kind)).map(|(id, _)| id);
    places.chain(survey.evaluator.system()).filter_map(|id| on_one(survey, &CREATE, id, creating)).collect()
}

pub(super) fn secrets(survey: &Survey<'_>) -> Vec<Finding> {
    let held =
        survey.objects().filter(|(_, object)| matches!(object.kind, ObjectKind::Secret | ObjectKind::Connection));
    held.filter_map(|(id, _)| on_one(survey, &SECRET, id, Privilege::USAGE.into())).collect()
}

fn on_one(survey: &Survey<'_>, rule: &'static Rule, id: ObjectId, wanted: Privileges) -> Option<Finding> {
    let privileges = Some(survey.granted(Grantee::Public, id) & wanted).filter(|held| !held.is_empty())?;
    let message = sentence!(survey, format!("PUBLIC holds {privileges} on "), survey.placed(id));
    let draft = survey.finding(rule, message).about(Grantee::Public).on(id).gist(privileges);
    Some(draft.fix(survey.close_to_public(id, privileges)))
}

/// Says so where PUBLIC's privilege on `object` is of use only to those who were let into its schema.
pub(super) fn closed_schema(survey: &Survey<'_>, object: ObjectId) -> Option<Sentence> {
    let schema = survey.catalog.schema_of(object)?;
    let is_closed = !survey.granted(Grantee::Public, schema).contains(Privilege::USAGE);
    is_closed.then(|| sentence!(survey, "It is available only to the roles with USAGE on schema ", schema))
}

pub(super) fn needed_by_all(survey: &Survey<'_>, object: ObjectId) -> Sentence {
    sentence!(
        survey,
        "No fix is offered, since PUBLIC or a system role relies on it by way of ",
        survey.dependents(object)
    )
}
