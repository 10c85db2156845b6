//! From the names in a request to ids, with errors that say what exists instead.

use grantree_core::access::{Evaluator, LookupError};
use grantree_core::catalog::{Grantee, ObjectKind, ObjectName, Privilege, RoleId};

use crate::api::{AppError, ErrorCode};

pub(crate) fn role(evaluator: &Evaluator, name: &str) -> Result<RoleId, AppError> {
    evaluator.role_named(name).ok_or_else(|| unknown_role(evaluator, name))
}

pub(crate) fn unknown_role(evaluator: &Evaluator, name: &str) -> AppError {
    let error = AppError::new(ErrorCode::NotFound, format!("there is no role `{name}`"));
    let bare = name.trim().trim_matches('"').to_lowercase();
    match grantree_core::words::nearest(
        &bare,
        evaluator.catalog().roles.iter().filter(|role| !role.dropped).map(|role| &role.name),
    ) {
        Some(name) if name.to_lowercase() == bare => {
            error.with_help(format!("Names are exact and take no quotes. Did you mean `{name}`?"))
        }
        Some(name) => error.with_help(format!("Did you mean `{name}`?")),
        None => error,
    }
}

/// `None` is PUBLIC.
pub(crate) fn grantee(evaluator: &Evaluator, name: Option<&str>) -> Result<Grantee, AppError> {
    name.map_or(Ok(Grantee::Public), |name| role(evaluator, name).map(Grantee::Role))
}

pub(crate) fn privilege(evaluator: &Evaluator, name: &str, kind: ObjectKind) -> Result<Privilege, AppError> {
    let valid = evaluator.rules().privileges(kind);
    Privilege::from_name(name).filter(|&privilege| valid.contains(privilege) || !privilege.is_named()).ok_or_else(
        || {
            AppError::new(ErrorCode::InvalidInput, format!("`{name}` is not a privilege on a {}", kind.noun()))
                .with_help(format!("On this server it has {valid}."))
        },
    )
}

impl From<LookupError> for AppError {
    fn from(error: LookupError) -> Self {
        let message = error.to_string();
        let listed = |names: &[ObjectName]| {
            let described = names.iter().map(|object| match &object.database {
                Some(database) => format!("{} `{}` in `{database}`", object.kind.noun(), object.name),
                None => format!("{} `{}`", object.kind.noun(), object.name),
            });
            described.collect::<Vec<_>>().join(", ")
        };
        match error {
            LookupError::NotFound { similar, .. } if !similar.is_empty() => {
                Self::new(ErrorCode::NotFound, message).with_help(format!("There is {}.", listed(&similar)))
            }
            LookupError::NotFound { .. } | LookupError::NoDatabase(_) => Self::new(ErrorCode::NotFound, message),
            LookupError::Unread { .. } => Self::new(ErrorCode::Server, message),
            LookupError::Malformed(_) => Self::new(ErrorCode::InvalidInput, message)
                .with_help(r#"Write it as in SQL: app.orders, app."Mixed Case", app.f(text,integer[])."#),
            LookupError::Ambiguous { candidates, .. } => Self::new(ErrorCode::InvalidInput, message)
                .with_help(format!("Add the argument types: {}.", listed(&candidates))),
        }
    }
}
