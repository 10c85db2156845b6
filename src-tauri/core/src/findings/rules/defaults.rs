//! Roles whose new objects will not get what the rest of their schema gets.

use std::collections::{BTreeMap, HashMap};

use super::usual;
use crate::catalog::{DefaultPrivileges, Grantee, ObjectId, ObjectKind, Privilege, Privileges, RoleId};
use crate::change::{Edit, GrantState};
use crate::defaults::creators;
use crate::findings::survey::Survey;
use crate::findings::{Finding, Fix, Risk, Rule};
use crate::sentence;
use crate::words::plural;

pub(super) static RULE: Rule = Rule {
    id: "no-default-privileges",
    title: "Creators with no default privileges",
    severity: Risk::Low,
    why: "Default privileges belong to the role that creates an object, not to the schema. What this role makes will \
          be closed to those who use the rest.",
    advice: "Give it the same default privileges, or have it SET ROLE to one that has them before it creates.",
};

type Expected = BTreeMap<(ObjectKind, RoleId), Privileges>;

pub(super) fn find(survey: &Survey<'_>) -> Vec<Finding> {
    let (catalog, tables) = (survey.catalog, usual::schemas(survey));
    let mut by_place: HashMap<ObjectId, Vec<&DefaultPrivileges>> = HashMap::new();
    catalog.defaults.iter().for_each(|rule| by_place.entry(rule.within).or_default().push(rule));

    let (everywhere, anyone) = (survey.evaluator.system(), survey.evaluator.all_roles());
    let mut findings = Vec::new();
    for (schema, object) in survey.objects().filter(|(_, object)| object.kind == ObjectKind::Schema) {
        let mut creators = creators(survey.evaluator, catalog, schema);
        let places: Vec<ObjectId> = [Some(schema), object.parent, everywhere].into_iter().flatten().collect();
        let rules = places.iter().filter_map(|place| by_place.get(place));
        let rules: Vec<&DefaultPrivileges> = (rules.flatten().copied())
            .filter(|rule| rule.within == schema || rule.kind.lives_in_schema() && creators.contains(&rule.creator))
            .collect();
        let for_anyone = places.iter().filter_map(|place| by_place.get(place)).flatten();
        let covered: Vec<ObjectKind> =
            for_anyone.filter(|rule| Some(rule.creator) == anyone).map(|rule| rule.kind).collect();
        let mut expected = given_by(&rules);
        if !expected.keys().any(|&(kind, _)| kind == ObjectKind::Table) {
            let usual = tables.get(&schema).into_iter().flat_map(usual::Schema::usual);
            expected.extend(usual.map(|(role, privileges)| ((ObjectKind::Table, role), privileges)));
        }
        expected.retain(|(kind, _), _| !covered.contains(kind));
        creators.retain(|&creator| !expected.is_empty() && creates_in(survey, creator, schema));
        for creator in creators {
            let mut missed = expected.clone();
            let has_rule = |kind| rules.iter().any(|rule| (rule.creator, rule.kind) == (creator, kind));
            missed.retain(|&(kind, role), _| role != creator && !has_rule(kind) && !survey.is_system(role.into()));
            findings.extend((!missed.is_empty()).then(|| finding(survey, creator, schema, &missed)));
        }
    }
    findings
}

fn given_by(rules: &[&DefaultPrivileges]) -> Expected {
    let mut given = Expected::new();
    for rule in rules {
        for entry in rule.acl.iter() {
            if let Some(role) = entry.grantee.role().filter(|&role| role != rule.creator) {
                *given.entry((rule.kind, role)).or_default() |= entry.privileges;
            }
        }
    }
    given
}

/// A superuser can create anywhere, and counts only where it has.
fn creates_in(survey: &Survey<'_>, role: RoleId, schema: ObjectId) -> bool {
    let identity = survey.identity(Grantee::Role(role));
    let mut objects = survey.evaluator.children(Some(schema)).iter().map(|&id| survey.catalog.object(id));
    survey.evaluator.held(identity, schema).contains(Privilege::CREATE)
        && (identity.superuser().is_none() || objects.any(|object| object.owner == role && object.relation().is_some()))
}

fn finding(survey: &Survey<'_>, creator: RoleId, schema: ObjectId, missed: &Expected) -> Finding {
    let name = |role| survey.catalog.role(role).name.clone();
    let evidence = missed.iter().map(|(&(kind, role), privileges)| {
        sentence!(survey, format!("Its new {} will not give {privileges} to ", plural(&kind.noun())), role)
    });
    let edits = missed.iter().map(|(&(kind, role), &privileges)| Edit::SetDefault {
        creator: name(creator),
        within: survey.catalog.name_of(schema),
        kind,
        role: Some(name(role)),
        privileges: privileges.into(),
        to: GrantState::Granted,
    });
    let closed = survey.evaluator.children(Some(schema)).iter().copied().filter(|&id| survey.looks_closed(id));
    let fix = match &closed.filter(|&id| survey.grantees(id).is_empty()).collect::<Vec<_>>()[..] {
        [] => Ok(Fix::new("Add the default privileges", edits)),
        closed => Err(sentence!(
            survey,
            "No fix is offered, since it would open the next table like ",
            closed,
            ", which looks closed on purpose"
        )),
    };
    survey
        .finding(
            &RULE,
            sentence!(survey, creator, " can create in schema ", schema, ", and lacks default privileges there"),
        )
        .about(creator)
        .on(schema)
        .evidence(evidence)
        .cause(sentence!(survey, "Schemas in which ", creator, " lacks default privileges"))
        .fix_unless(fix)
}
