use std::collections::BTreeSet;

use grantree_core::access::{Evaluator, Scope};
use grantree_core::catalog::{Label, ObjectId, RoleId};

use super::search::Search;
use super::{defaults, relatives};
use crate::api::{Direction, ListRoles, Page, RoleDetail, RoleRef, RoleRow, RoleSort};
use crate::{AppError, Session, lookup};

impl Session {
    pub fn list_roles(&self, request: ListRoles) -> Result<Page<RoleRow>, AppError> {
        let evaluator = self.evaluator();
        let catalog = evaluator.catalog();
        let search = Search::new(&request.search);
        let mut roles: Vec<RoleId> = (catalog.role_ids())
            .filter(|&role| request.labels.contains(&evaluator.label(role)))
            .filter(|&id| {
                search.matches(|| {
                    let (role, label) = (catalog.role(id), evaluator.label(id).as_str());
                    let superuser = if role.attributes.superuser { "superuser" } else { "" };
                    format!("{} {label} {} {} {superuser}", role.name, role.description(), scope(&evaluator, id))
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
            RoleSort::Scope => roles.sort_by_cached_key(|&role| (breadth(&evaluator, role), scope(&evaluator, role))),
            RoleSort::Privileges => roles.sort_by_key(|&role| evaluator.summary(role).privileges),
            RoleSort::Members => roles.sort_by_cached_key(|&role| evaluator.hierarchy().members(role).count()),
            RoleSort::Users => roles.sort_by_key(|&role| evaluator.users_in_effect(role)),
        }
        if request.descending {
            roles.reverse();
        }
        Ok(request.range.page(&roles, |&role| row(&evaluator, role)))
    }

    /// Every role by name, for output that is not paged.
    pub fn all_roles(&self, system: bool) -> Vec<RoleRow> {
        let evaluator = self.evaluator();
        let roles = evaluator.catalog().role_ids().filter(|&role| system || evaluator.label(role) != Label::System);
        roles.map(|role| row(&evaluator, role)).collect()
    }

    pub fn role_detail(&self, request: RoleRef) -> Result<RoleDetail, AppError> {
        let evaluator = self.evaluator();
        let id = lookup::role(&evaluator, &request.role)?;
        let role = evaluator.catalog().role(id);
        Ok(RoleDetail {
            summary: row(&evaluator, id),
            attributes: role.attributes,
            connection_limit: role.connection_limit,
            password_valid_until: role.password_valid_until.clone(),
            settings: role.settings.clone(),
            ancestors: relatives::count(&evaluator, id, Direction::Up),
            descendants: relatives::count(&evaluator, id, Direction::Down),
            defaults: defaults::count(&evaluator, id),
        })
    }
}

fn row(evaluator: &Evaluator, id: RoleId) -> RoleRow {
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
