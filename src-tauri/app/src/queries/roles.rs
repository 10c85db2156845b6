use std::collections::BTreeSet;

use grantree_core::access::{Evaluator, Scope};
use grantree_core::catalog::{Label, ObjectId, RoleId, Setting};
use grantree_core::change::draft::View;
use grantree_core::dependents;

use super::marks::merged;
use super::{defaults, lookup, relatives};
use crate::api::{
    AppError, Dependents, Direction, ListRoles, Mark, Page, RoleDetail, RoleRef, RoleRow, RoleSort, RoleWas, Search,
    SettingRow,
};

pub fn list_roles(view: &View, request: ListRoles) -> Result<Page<RoleRow>, AppError> {
    let evaluator = &*view.after;
    let catalog = evaluator.catalog();
    let search = Search::new(&request.search);
    let mut roles: Vec<RoleId> = (catalog.role_ids())
        .filter(|&role| request.labels.contains(&shown_by(view, role).label(role)))
        .filter(|&id| {
            search.matches(|| {
                let (role, label) = (catalog.role(id), evaluator.label(id).as_str());
                let superuser = if role.attributes.superuser { "superuser" } else { "" };
                format!("{} {label} {} {} {superuser}", role.name, role.description(), scope(evaluator, id))
            })
        })
        .collect();
    roles.sort_by_cached_key(|&role| catalog.role(role).name.to_lowercase());
    // Reversed before and after, so that ties stay in order of name either way.
    let reverse_ties = request.descending && request.sort != RoleSort::Name;
    if reverse_ties {
        roles.reverse();
    }
    match request.sort {
        RoleSort::Name => {}
        RoleSort::Label => roles.sort_by_key(|&role| evaluator.label(role)),
        RoleSort::Description => roles.sort_by_cached_key(|&role| catalog.role(role).description().to_lowercase()),
        RoleSort::Scope => roles.sort_by_cached_key(|&role| (breadth(evaluator, role), scope(evaluator, role))),
        RoleSort::Privileges => roles.sort_by_key(|&role| evaluator.summary(role).privileges),
        RoleSort::Members => roles.sort_by_cached_key(|&role| evaluator.hierarchy().members(role).count()),
        RoleSort::Users => roles.sort_by_key(|&role| evaluator.users_in_effect(role)),
    }
    if request.descending {
        roles.reverse();
    }
    Ok(request.range.page(&roles, |&role| row(view, role)))
}

/// Every role by name, for output that is not paged.
pub fn all_roles(view: &View, system: bool) -> Vec<RoleRow> {
    let evaluator = &view.after;
    let roles = evaluator.catalog().role_ids().filter(|&role| system || evaluator.label(role) != Label::System);
    let roles: Vec<RoleId> = roles.collect();
    evaluator.prepare_summaries(&roles);
    roles.into_iter().map(|role| row(view, role)).collect()
}

pub fn role_detail(view: &View, request: RoleRef) -> Result<RoleDetail, AppError> {
    let id = lookup::role(&view.after, &request.role)?;
    let evaluator = shown_by(view, id);
    let (role, was) = (evaluator.catalog().role(id), view.before.catalog().roles.get(id.index()));
    let other_password = view.plan.as_ref().is_some_and(|plan| plan.asked.passwords.contains(&id));
    let settings = merged(
        was.map(|was| was.settings.clone()).unwrap_or_default(),
        role.settings.clone(),
        Setting::is_for_the_same,
    );
    Ok(RoleDetail {
        summary: row(view, id),
        attributes: role.attributes,
        connection_limit: role.connection_limit,
        password_valid_until: role.password_valid_until.clone(),
        password: role.password,
        settings: settings.into_iter().map(setting_row).collect(),
        was: was.filter(|was| *was != role || other_password).map(|was| RoleWas {
            name: was.name.clone(),
            description: was.description().to_owned(),
            attributes: was.attributes,
            connection_limit: was.connection_limit,
            password_valid_until: was.password_valid_until.clone(),
            other_password,
        }),
        ancestors: relatives::count(evaluator, id, Direction::Up),
        descendants: relatives::count(evaluator, id, Direction::Down),
        defaults: defaults::count(evaluator, id),
    })
}

pub fn role_dependents(view: &View, request: RoleRef) -> Result<Dependents, AppError> {
    let id = lookup::role(&view.after, &request.role)?;
    let catalog = shown_by(view, id).catalog();
    let found = dependents::Dependents::of(catalog, id);
    Ok(Dependents { lines: found.lines(catalog), members: !found.members.is_empty(), owns: found.owns_something() })
}

/// A role that is to be dropped is shown as it stands.
pub(crate) fn shown_by(view: &View, role: RoleId) -> &Evaluator {
    if view.after.catalog().role(role).dropped && view.existed(role) { &view.before } else { &view.after }
}

fn setting_row((setting, pending): (Setting, Option<Mark>)) -> SettingRow {
    let is_hidden = setting.may_be_secret() && setting.value != Setting::LEFT_OUT;
    let Setting { database, name, value } = setting;
    SettingRow { database, name, value: (!is_hidden).then_some(value), pending }
}

fn row(view: &View, id: RoleId) -> RoleRow {
    let evaluator = shown_by(view, id);
    let role = evaluator.catalog().role(id);
    RoleRow {
        name: role.name.clone(),
        label: evaluator.label(id),
        description: role.description().to_owned(),
        scope: scope(evaluator, id),
        privileges: evaluator.summary(id).privileges,
        members: evaluator.hierarchy().members(id).count(),
        member_of: evaluator.hierarchy().parents(id).count(),
        users: evaluator.users_in_effect(id),
        superuser: role.attributes.superuser,
        superuser_unknown: role.superuser_unknown,
        pending: view.mark_of(id),
    }
}

fn scope(evaluator: &Evaluator, role: RoleId) -> String {
    let catalog = evaluator.catalog();
    let name = |id: ObjectId| catalog.object(id).name.to_string();
    match &evaluator.summary(role).scope {
        Scope::Nothing => String::new(),
        Scope::WholeServer => "whole server".to_owned(),
        Scope::ServerObjects => "server-wide objects".to_owned(),
        Scope::Databases(databases) => match databases[..] {
            [only] => format!("database {}", name(only)),
            _ => format!("{} databases", databases.len()),
        },
        Scope::Schemas(schemas) => {
            let databases: BTreeSet<_> = schemas.iter().map(|&schema| catalog.object(schema).parent).collect();
            match (&schemas[..], databases.len()) {
                (&[only], _) => name(only),
                (&[first, second], 1) => format!("{}, {}", name(first), name(second)),
                (_, 1) => format!("{} schemas", schemas.len()),
                (_, databases) => format!("{} schemas in {databases} DBs", schemas.len()),
            }
        }
    }
}

fn breadth(evaluator: &Evaluator, role: RoleId) -> usize {
    match &evaluator.summary(role).scope {
        Scope::Nothing => 0,
        Scope::ServerObjects | Scope::Databases(_) => 1,
        Scope::Schemas(schemas) => 1 + schemas.len(),
        Scope::WholeServer => usize::MAX,
    }
}
