//! Attributes that pass checks.

use crate::catalog::{Attribute, RoleId};
use crate::findings::survey::Survey;
use crate::findings::{Finding, Risk, Rule};
use crate::sentence;

pub(super) static SUPERUSER: Rule = Rule {
    id: "extra-superuser",
    title: "Extra superusers",
    severity: Risk::Medium,
    why: "A superuser passes every check, and can run programs on the server. Each one more is another way to lose \
          everything.",
    advice: "Give it the privileges and predefined roles that it needs, and take SUPERUSER away.",
};

pub(super) static BYPASS: Rule = Rule {
    id: "bypassrls-login",
    title: "Logins that bypass row-level security",
    severity: Risk::Medium,
    why: "No policy binds a role with BYPASSRLS: it sees and changes every row of each table that it may use.",
    advice: "Keep BYPASSRLS for backups, and give others a policy that says what they may see.",
};

pub(super) fn superusers(survey: &Survey<'_>) -> Vec<Finding> {
    let catalog = survey.catalog;
    // A vendor's name counts only on a server that the vendor set up.
    let is_self_managed =
        catalog.service().is_none() && catalog.roles.iter().any(|role| role.bootstrap && !role.system);
    let extra = catalog.role_ids().filter(|&id| {
        let role = catalog.role(id);
        role.attributes.superuser && !role.bootstrap && !role.dropped && (!role.system || is_self_managed)
    });
    let finding = |id: RoleId| {
        let role = catalog.role(id);
        let members: Vec<RoleId> = survey.evaluator.hierarchy().members(id).map(|(member, _)| member).collect();
        let is_this_connection = role.name == catalog.server.signed_in_as;
        let way_in = if catalog.is_user(id) { " can log in" } else { " cannot log in itself" };
        let draft = survey
            .finding(&SUPERUSER, sentence!(survey, id, " is a superuser, beside the one that came with the server"))
            .about(id)
            .evidence([sentence!(survey, id, way_in)])
            .evidence((!members.is_empty()).then(|| sentence!(survey, "Its members: ", &members[..])))
            .evidence(is_this_connection.then(|| sentence!(survey, "It is the role that read this catalog")))
            .gist(role.attributes.login);
        match is_this_connection || role.outside_account || role.system {
            true => draft.fix(None),
            false => draft.fix_unless(survey.take_exemption(id, Attribute::Superuser)),
        }
    };
    extra.map(finding).collect()
}

pub(super) fn bypassers(survey: &Survey<'_>) -> Vec<Finding> {
    let catalog = survey.catalog;
    let exempt = catalog.role_ids().filter(|&id| {
        let attributes = catalog.role(id).attributes;
        attributes.bypass_row_security && !attributes.superuser
    });
    let reached = survey.evaluator.hierarchy().below(exempt, |link| link.set);
    let finding = |&login: &RoleId| {
        let draft = match reached.chain_to(login)[..] {
            [source, _, ..] => survey
                .finding(&BYPASS, sentence!(survey, login, " can SET ROLE to ", source, ", which has BYPASSRLS"))
                .cause(sentence!(survey, "Logins that bypass row-level security as ", source))
                .gist(&catalog.role(source).name),
            _ => survey.finding(&BYPASS, sentence!(survey, login, " can log in, and has BYPASSRLS")),
        };
        match reached.previous(login) {
            Some(_) => draft.about(login).fix(None),
            None => draft.about(login).fix_unless(survey.take_exemption(login, Attribute::BypassRowSecurity)),
        }
    };
    let administrator = catalog.service_administrator();
    reached.roles().iter().filter(|&&role| survey.is_user(role) && Some(role) != administrator).map(finding).collect()
}
