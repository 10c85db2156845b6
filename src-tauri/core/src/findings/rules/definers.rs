//! Routines that run with their owner's rights.

use super::public::{closed_schema, needed_by_all};
use crate::catalog::{Grantee, ObjectId, Privilege};
use crate::findings::survey::Survey;
use crate::findings::{Finding, Risk, Rule};
use crate::{quote, sentence};

pub(super) static PUBLIC: Rule = Rule {
    id: "public-definer",
    title: "SECURITY DEFINER functions open to everyone",
    severity: Risk::Medium,
    why: "A SECURITY DEFINER function runs with its owner's rights, and a new function is open to PUBLIC \
          unless someone revokes that.",
    advice: "Grant EXECUTE to the roles that need it, and revoke it from PUBLIC.",
};

pub(super) static PATH: Rule = Rule {
    id: "definer-search-path",
    title: "SECURITY DEFINER functions with no fixed search_path",
    severity: Risk::Medium,
    why: "The caller chooses where such a routine looks for names. With a schema of its own, or just a temporary \
          table, a caller can have its own code run with the owner's rights.",
    advice: "Run ALTER ROUTINE … SET search_path = pg_catalog, pg_temp, with any schema that the body needs and that \
             its callers cannot write to between the two.",
};

pub(super) static TEMPORARY: Rule = Rule {
    id: "definer-temp-path",
    title: "SECURITY DEFINER functions whose search_path does not end in pg_temp",
    severity: Risk::Medium,
    why: "Unless pg_temp is listed last, tables and types are looked for among the caller's temporary ones before the \
          later schemas, so a caller can put its own in the place of any whose name has no schema.",
    advice: "Run ALTER ROUTINE … SET search_path with the same schemas, and pg_temp after them.",
};

pub(super) fn open_to_public(survey: &Survey<'_>) -> Vec<Finding> {
    let finding = |id: ObjectId| {
        let owner = survey.catalog.object(id).owner;
        let is_superuser = survey.catalog.role(owner).attributes.superuser;
        let fix = survey.close_to_public(id, Privilege::EXECUTE.into());
        survey
            .finding(&PUBLIC, sentence!(survey, "PUBLIC may execute ", id, ", which runs as ", owner))
            .about(Grantee::Public)
            .on(id)
            .evidence(is_superuser.then(|| sentence!(survey, owner, " is a superuser")))
            .evidence(closed_schema(survey, id))
            .evidence(fix.is_none().then(|| needed_by_all(survey, id)))
            .cause(sentence!(survey, "Functions that everyone may run as ", owner))
            .gist(&survey.catalog.role(owner).name)
            .fix(fix)
    };
    let routines = survey.definers().map(|(id, _)| id);
    routines.filter(|&id| survey.granted(Grantee::Public, id).contains(Privilege::EXECUTE)).map(finding).collect()
}

pub(super) fn without_path(survey: &Survey<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (id, routine) in survey.definers().filter(|(_, routine)| routine.search_path.is_none()) {
        let (owner, callers) = (survey.catalog.object(id).owner, survey.grantees(id));
        if callers.is_empty() {
            continue;
        }
        let bound = "Its body is compiled or already bound, so only what it runs in turn can be misled";
        let finding = survey
            .finding(&PATH, sentence!(survey, id, " runs as ", owner, ", with its caller's search_path"))
            .about(owner)
            .on(id)
            .low_if(!routine.binds_late)
            .evidence([sentence!(survey, "EXECUTE is granted to ", &callers[..])])
            .evidence((!routine.binds_late).then(|| sentence!(survey, bound)))
            .cause(sentence!(survey, "Functions that run as ", owner, " with their caller's search_path"));
        findings.push(finding.fix(None));
    }
    findings
}

pub(super) fn searching_temporary_first(survey: &Survey<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (id, routine) in survey.definers().filter(|(_, routine)| routine.binds_late) {
        let Some(path) = routine.search_path.as_deref() else { continue };
        let (schemas, callers) = (quote::elements("search_path", path).unwrap_or_default(), survey.grantees(id));
        let is_last = schemas.iter().position(|schema| schema == "pg_temp") == Some(schemas.len().saturating_sub(1));
        if callers.is_empty() || is_last {
            continue;
        }
        let owner = survey.catalog.object(id).owner;
        let finding = survey
            .finding(
                &TEMPORARY,
                sentence!(survey, id, " runs as ", owner, ", and its search_path does not end in pg_temp"),
            )
            .about(owner)
            .on(id)
            // Such a body has to give each table's schema, which leaves only the names of types.
            .low_if(schemas.iter().all(|schema| schema.is_empty() || schema == "pg_catalog"))
            .evidence([
                sentence!(survey, format!("Its search_path is {path}")),
                sentence!(survey, "EXECUTE is granted to ", &callers[..]),
            ])
            .cause(sentence!(survey, "Functions of ", owner, " whose search_path does not end in pg_temp"));
        findings.push(finding.fix(None));
    }
    findings
}
