//! Row-level security: every table's policies, and what they come to for one role.

use grantree_core::access::{Clause, Evaluator, Exemption, Identity, Reasons, found_by, written_by};
use grantree_core::catalog::{
    Catalog, Grantee, ObjectId, Policy, PolicyExpression, Privilege, Privileges, RowSecurity,
};
use grantree_core::change::draft::View;
use grantree_core::sentence::Sentence;

use super::lookup;
use super::marks::merged;
use crate::api::{
    AppError, CommandEffect, ErrorCode, ListSecuredTables, PolicyEffect, PolicyFilter, PolicyInfo, PolicyQuestion,
    RowSecurityInfo, Search, SecuredTable, SecuredTables,
};

const UNREADABLE: &str = "(not shown while a table is locked)";

pub fn list_secured_tables(view: &View, request: ListSecuredTables) -> Result<SecuredTables, AppError> {
    let (catalog, search) = (view.after.catalog(), Search::new(&request.search));
    let sides =
        |id| [catalog, view.before.catalog()].into_iter().filter_map(move |catalog| catalog.object(id).row_security());
    let text = |id| {
        let policies = sides(id).flat_map(|security| &security.policies).map(|policy| {
            let roles: Vec<&str> = policy.roles.iter().map(|&role| catalog.grantee_name(role)).collect();
            let (using, check) = (policy.using_text().unwrap_or_default(), policy.check_text().unwrap_or_default());
            format!(" {} {} {} {using} {check}", policy.name, policy.command(), roles.join(" "))
        });
        policies.fold(catalog.sql_name(id), |text, more| text + &more)
    };
    let has_policies = |id| sides(id).any(|security| !security.policies.is_empty());
    let is_table = |&id: &ObjectId| catalog.object(id).row_security().is_some() && !catalog.object(id).system;
    let mut tables: Vec<ObjectId> =
        catalog.object_ids().filter(is_table).filter(|&id| search.matches(|| text(id))).collect();
    let with_policies = tables.iter().filter(|&&id| has_policies(id)).count();
    let without_policies = tables.len() - with_policies;

    tables.retain(|&id| {
        request.show == PolicyFilter::All || has_policies(id) == (request.show == PolicyFilter::WithPolicies)
    });
    let is_plain = |id| sides(id).all(|security| *security == RowSecurity::default());
    tables.sort_by_cached_key(|&id| (is_plain(id), catalog.database_of(id) != view.after.home()));
    let page = request.range.page(&tables, |&id| SecuredTable {
        table: catalog.name_of(id),
        security: row_security_info(view, id).unwrap_or_default(),
        remark: catalog.object(id).row_security().and_then(remark).map(str::to_owned),
    });
    Ok(SecuredTables { page, with_policies, without_policies })
}

pub fn policy_effect(evaluator: &Evaluator, question: PolicyQuestion) -> Result<PolicyEffect, AppError> {
    let (role, table) = (lookup::role(evaluator, &question.role)?, evaluator.find(&question.table)?.object);
    let (catalog, identity) = (evaluator.catalog(), evaluator.identity(Grantee::Role(role)));
    catalog.object(table).row_security().ok_or_else(|| {
        AppError::new(ErrorCode::InvalidInput, format!("`{}` cannot have row-level security", question.table.name))
    })?;
    let bypass = evaluator.exemption(&identity, table).map(|exemption| match exemption {
        Exemption::Disabled => "row-level security is off",
        Exemption::Superuser => "it is a superuser",
        Exemption::Bypass => "it has BYPASSRLS",
        Exemption::Owner => "it has the owner's rights, and row-level security is not forced",
    });
    let held = evaluator.held_within(&identity, table).fold(Privileges::NONE, |all, (_, held)| all | held);
    let applying =
        |command| Vec::from_iter(evaluator.policies_for(&identity, table, command).into_iter().map(|one| one.1));
    let readable = found_by(Privilege::SELECT).map(|clause| combined(&applying(Privilege::SELECT), clause));
    let commands = Policy::EVERY_COMMAND.iter().map(|command| {
        let (applying, found, written) = (applying(command), found_by(command), written_by(command));
        // One that lacks the clause lets no row through, and holds none back.
        let counts = |policy: &&&Policy| found.or(written).is_some_and(|clause| clause(policy).is_some());
        let names = |permissive| {
            applying.iter().filter(counts).filter(|it| it.permissive == permissive).map(|it| it.name.clone()).collect()
        };
        let [using, with_check] = [found, written].map(|clause| clause.map(|clause| combined(&applying, clause)));
        let adds = |readable: &String| {
            readable != "true" && [&using, &with_check].into_iter().flatten().any(|own| own != readable)
        };
        CommandEffect {
            command: command.to_string(),
            held: held.contains(command),
            refusal: refusal(evaluator, &identity, command, table),
            permissive: names(true),
            restrictive: names(false),
            if_it_reads: readable.clone().filter(adds),
            using,
            with_check,
        }
    });
    Ok(PolicyEffect { bypass: bypass.map(str::to_owned), commands: commands.collect() })
}

/// On some column at least: a grant on one is enough for a statement that names no other.
fn refusal(evaluator: &Evaluator, identity: &Identity, command: Privilege, table: ObjectId) -> Option<Sentence> {
    let mut held = evaluator.held_within(identity, table).filter(|(_, held)| held.contains(command));
    let verdict = evaluator.verdict(identity, command, held.next().map_or(table.into(), |(target, _)| target));
    let reasons = Reasons { catalog: evaluator.catalog(), who: identity.who(), privilege: Some(command) };
    let missing = verdict.missing().find(|need| need.certain).map(|need| reasons.missing(need));
    missing.or_else(|| verdict.obstacles.first().map(|&obstacle| reasons.obstacle(obstacle)))
}

fn remark(security: &RowSecurity) -> Option<&'static str> {
    match (security.enabled, security.policies.is_empty()) {
        (false, false) => Some("policies are idle"),
        (true, true) => Some("no policy, so no rows"),
        (true, false) if !security.policies.iter().any(|policy| policy.permissive) => {
            Some("only restrictive policies, so no rows")
        }
        _ => None,
    }
}

/// Any of the permissive expressions, and all of the restrictive ones.
fn combined(policies: &[&Policy], expression: Clause) -> String {
    let texts = |permissive| -> Vec<String> {
        let chosen =
            policies.iter().filter(|policy| policy.permissive == permissive).filter_map(|policy| expression(policy));
        chosen.map(text).collect()
    };
    let joined = |parts: Vec<String>, word| match &parts[..] {
        [only] => only.clone(),
        _ => parts.iter().map(|part| format!("({part})")).collect::<Vec<_>>().join(word),
    };
    let any = texts(true);
    if any.is_empty() {
        "false".to_owned()
    } else {
        joined([vec![joined(any, " OR ")], texts(false)].concat(), " AND ")
    }
}

fn text(expression: &PolicyExpression) -> String {
    expression.text.as_deref().unwrap_or(UNREADABLE).trim().to_owned()
}

/// `None` for kinds that cannot have row-level security.
pub(super) fn row_security_info(view: &View, table: ObjectId) -> Option<RowSecurityInfo> {
    let catalog = view.after.catalog();
    let (was, is) = (view.before.catalog().object(table).row_security()?, catalog.object(table).row_security()?);
    let infos = |security: &RowSecurity| security.policies.iter().map(|policy| policy_info(catalog, policy)).collect();
    let policies = merged(infos(was), infos(is), |a: &PolicyInfo, b| a.name == b.name).into_iter();
    Some(RowSecurityInfo {
        enabled: is.enabled,
        forced: is.forced,
        pending: (was.enabled, was.forced) != (is.enabled, is.forced),
        policies: policies.map(|(policy, pending)| PolicyInfo { pending, ..policy }).collect(),
    })
}

fn policy_info(catalog: &Catalog, policy: &Policy) -> PolicyInfo {
    let mut roles: Vec<Option<String>> = policy.roles.iter().map(|&role| catalog.grantee_key(role)).collect();
    roles.sort();
    PolicyInfo {
        name: policy.name.clone(),
        command: policy.command(),
        permissive: policy.permissive,
        roles,
        using: policy.using.as_ref().map(text),
        with_check: policy.with_check.as_ref().map(text),
        unreadable: policy.is_unreadable(),
        pending: None,
    }
}
