//! The organisation's accounts, beside the roles that they sign in as.

use std::collections::HashSet;

use grantree_core::access::Evaluator;
use grantree_remote::cloud::{self, Account};

use crate::api::{AccountStatus, AppError, GroupBadge, ListPeople, Page, PersonRow, RoleRef, Search};
use crate::server::{OpenServer, Outsiders};

/// Empty until Materialize Cloud has answered.
pub fn list_people(
    server: &OpenServer,
    evaluator: &Evaluator,
    request: ListPeople,
) -> Result<Page<PersonRow>, AppError> {
    let search = Search::new(&request.search);
    let mut rows = people(server, evaluator, |_| true);
    rows.retain(|row| search.matches(|| visible_text(row)));
    rows.sort_by_cached_key(|row| row.role.to_lowercase());
    Ok(request.range.page(&rows, PersonRow::clone))
}

pub fn cloud_account(
    server: &OpenServer,
    evaluator: &Evaluator,
    request: RoleRef,
) -> Result<Option<PersonRow>, AppError> {
    Ok(people(server, evaluator, |role| role == request.role).pop())
}

fn people(server: &OpenServer, evaluator: &Evaluator, is_wanted: impl Fn(&str) -> bool) -> Vec<PersonRow> {
    let Some(organisation) = server.cloud.organisation() else { return Vec::new() };
    let outsiders = Outsiders::of(&organisation);
    let roles = || evaluator.catalog().roles.iter().filter(|role| !role.dropped && is_wanted(&role.name));
    let names: HashSet<&str> = roles().map(|role| role.name.as_str()).collect();
    let accounts = organisation.accounts.iter().filter(|(role, _)| is_wanted(role));
    let inside = accounts.map(|(role, account)| row(role, account, names.contains(role.as_str())));
    let outside = roles().filter(|role| outsiders.include(role)).map(|role| PersonRow {
        role: role.name.clone(),
        has_role: true,
        name: None,
        standing: AccountStatus::Outside,
        admin: Some(false),
        provider: None,
        groups: Vec::new(),
    });
    inside.chain(outside).collect()
}

fn row(role: &str, account: &Account, has_role: bool) -> PersonRow {
    let groups = account.groups.iter().cloned();
    PersonRow {
        role: role.to_owned(),
        has_role,
        name: account.name.clone(),
        standing: match account.standing {
            cloud::AccountStatus::Member => AccountStatus::Member,
            cloud::AccountStatus::Invited => AccountStatus::Invited,
            cloud::AccountStatus::Service => AccountStatus::Service,
        },
        admin: account.admin,
        provider: account.provider.as_deref().filter(|name| !name.is_empty()).map(provider_title),
        groups: groups.map(|cloud::Group { name, synced, admin }| GroupBadge { name, synced, admin }).collect(),
    }
}

fn provider_title(provider: &str) -> String {
    let title = match provider {
        "local" => "Password",
        "google" => "Google",
        "github" => "GitHub",
        "microsoft" => "Microsoft",
        "saml" => "SAML",
        "oidc" => "OIDC",
        "scim2" => "SCIM",
        other => other,
    };
    title.to_owned()
}

fn visible_text(row: &PersonRow) -> String {
    let standing = match row.standing {
        AccountStatus::Member => "",
        AccountStatus::Invited => "invited",
        AccountStatus::Service => "service account",
        AccountStatus::Outside => "not in the organisation",
    };
    let access = match (row.admin, row.standing) {
        (Some(true), _) => "admin",
        (Some(false), AccountStatus::Outside) => "",
        (Some(false), _) => "member",
        (None, _) => "unknown",
    };
    let role = if row.has_role { "" } else { "no role yet" };
    let [name, provider] = [&row.name, &row.provider].map(|text| text.as_deref().unwrap_or_default());
    let groups = row.groups.iter().map(|group| group.name.as_str());
    [&row.role, name, standing, access, role, provider].into_iter().chain(groups).collect::<Vec<_>>().join("\n")
}
