//! What the connection could not see, and so what no finding can be about.

use serde::Serialize;
use ts_rs::TS;

use super::survey::Survey;
use crate::catalog::{Detail, Engine, ObjectId, Policy};
use crate::words::some_of;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Unchecked {
    /// Both are in lower case, with names in backticks.
    pub what: String,
    pub why: String,
}

pub(super) fn list(survey: &Survey<'_>) -> Vec<Unchecked> {
    let (catalog, mut unchecked) = (survey.catalog, Vec::new());
    let mut add = |what: String, why: String| unchecked.push(Unchecked { what, why });
    if catalog.server.engine == Engine::PostgreSql && !catalog.server.sees_passwords {
        let why = format!("`{}` may not see how passwords are stored", catalog.server.signed_in_as);
        add("MD5 passwords".to_owned(), why);
    }
    let unknown = survey.roles().map(|role| catalog.role(role)).filter(|role| role.superuser_unknown);
    let unknown: Vec<&str> = unknown.map(|role| role.name.as_str()).collect();
    if !unknown.is_empty() {
        let why = "external authentication decides that, at each sign-in".to_owned();
        add(format!("who is a superuser among {}", some_of(unknown)), why);
    }
    for (_, object) in survey.objects() {
        if let Detail::Database(database) = &object.detail
            && let Some(reason) = &database.unread
        {
            add(format!("all that is in database `{}`", object.name), reason.clone());
        }
    }
    let locked = survey.tables().filter(|(_, security)| security.policies.iter().any(Policy::is_unreadable));
    let locked: Vec<ObjectId> = locked.map(|(table, _)| table).collect();
    if !locked.is_empty() {
        let tables = some_of(locked.iter().map(|&table| catalog.sql_name(table)));
        add(format!("what the policies of {tables} say"), "a lock kept the server from printing them".to_owned());
    }
    unchecked
}
