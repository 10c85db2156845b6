//! The server's own record of changes, where it keeps one: everyone's, and not only those made from here.

use std::collections::HashMap;

use grantree_core::catalog::{Catalog, ObjectKind, Privilege, Privileges, native_id};
use grantree_core::words::capitalised;
use grantree_remote::materialize::{self, Event};

use crate::api::{AppError, ListServerEvents, Outcome, Page, Search, ServerEvent};
use crate::server::OpenServer;

impl OpenServer {
    pub async fn list_server_events(&self, request: ListServerEvents) -> Result<Page<ServerEvent>, AppError> {
        let (mut rows, search) = (self.server_events(request.role.as_deref()).await?, Search::new(&request.search));
        rows.retain(|row| {
            let [user, reason] = [&row.user, &row.reason].map(|text| text.as_deref().unwrap_or_default());
            let mark = if row.self_grant { "self-grant" } else { "" };
            search.matches(|| format!("{} {user} {reason} {} {mark}", row.summary, row.outcome))
        });
        Ok(request.range.page(&rows, ServerEvent::clone))
    }

    /// The latest 5,000, newest first. With `role`, of those that concern it.
    pub async fn server_events(&self, role: Option<&str>) -> Result<Vec<ServerEvent>, AppError> {
        let evaluator = self.current();
        if !evaluator.rules().offers.server_events {
            return self.team_trail(role).await;
        }
        let events = materialize::events(&self.endpoint()?.connector).await?;
        let names = Names::new(evaluator.catalog(), &events);
        let concerns =
            |event: &&Event| role.is_none_or(|role| names.roles_in(event, &CONCERNED).any(|name| name == role));
        let row = |event: &Event| ServerEvent {
            id: event.id.clone(),
            time: event.time.clone(),
            user: event.user.clone(),
            summary: names.summary(event),
            details: event.details.to_string(),
            reason: None,
            outcome: Outcome::Applied.as_str().to_owned(),
            self_grant: event.action == "grant"
                && names.roles_in(event, &CONCERNED[..2]).any(|name| Some(name) == event.user),
        };
        Ok(events.iter().filter(concerns).map(row).collect())
    }
}

/// The fields of an event that name a role. The first two name the one that is given something.
const CONCERNED: [&str; 5] = ["grantee_id", "member_id", "role_id", "new_owner_id", "id"];

/// By the prefix that an event gives each sort of id, and the id. Roles have none.
struct Names(HashMap<(&'static str, String), String>);

fn prefix(kind: ObjectKind) -> &'static str {
    match kind {
        ObjectKind::Database => "D",
        ObjectKind::Schema => "S",
        ObjectKind::Cluster => "C",
        ObjectKind::NetworkPolicy => "NP",
        _ => "I",
    }
}

fn field<'a>(event: &'a Event, key: &str) -> Option<&'a str> {
    event.details.get(key)?.as_str()
}

impl Names {
    fn new(catalog: &Catalog, events: &[Event]) -> Self {
        // A role that is gone is still named by the event that made or dropped it.
        let of_roles = events.iter().filter(|event| event.object_type == "role");
        let past =
            of_roles.filter_map(|event| Some((("", field(event, "id")?.to_owned()), field(event, "name")?.to_owned())));
        let roles = catalog.roles.iter().map(|role| (("", native_id(role.oid)), role.name.clone()));
        let objects = catalog
            .object_ids()
            .map(|id| ((prefix(catalog.object(id).kind), native_id(catalog.object(id).oid)), catalog.sql_name(id)));
        Self(past.chain(roles).chain(objects).chain([(("", "p".to_owned()), "PUBLIC".to_owned())]).collect())
    }

    /// An object's id may come with its prefix, and a schema's after its database's.
    fn name(&self, prefix: &'static str, id: &str) -> String {
        let bare = id.rsplit('.').next().unwrap_or(id).trim_start_matches(char::is_uppercase);
        self.0.get(&(prefix, bare.to_owned())).cloned().unwrap_or_else(|| format!("(id {id})"))
    }

    fn roles_in(&self, event: &Event, keys: &[&str]) -> impl Iterator<Item = String> {
        keys.iter().filter_map(|key| field(event, key)).map(|id| self.name("", id))
    }

    fn summary(&self, event: &Event) -> String {
        let role = |key| field(event, key).map(|id| self.name("", id));
        let noun = event.object_type.replace('-', " ");
        let object = field(event, "object_id").map(|id| {
            match ObjectKind::WITH_GRANTS.into_iter().find(|kind| kind.slug() == event.object_type) {
                Some(ObjectKind::System) => noun.clone(),
                kind => format!("{noun} {}", self.name(prefix(kind.unwrap_or(ObjectKind::Other)), id)),
            }
        });
        let letters =
            |letters: &str| letters.bytes().map(Privilege::from_materialize_letter).collect::<Option<Privileges>>();
        let privileges = field(event, "privileges")
            .map(|text| letters(text).map_or_else(|| text.to_owned(), |named| named.to_string()));
        let (verb, to) = if event.action == "revoke" { ("Revoke", "from") } else { ("Grant", "to") };
        match (privileges, object, role("role_id"), role("grantee_id").or(role("member_id")), role("new_owner_id")) {
            (Some(privileges), Some(object), _, Some(whom), _) => {
                format!("{verb} {privileges} on {object} {to} {whom}")
            }
            (Some(privileges), None, Some(creator), Some(whom), _) => {
                format!("{verb} {privileges} on each new {noun} of {creator} {to} {whom}")
            }
            (None, _, Some(role), Some(member), _) => format!("{verb} {role} {to} {member}"),
            (_, Some(object), _, _, Some(owner)) => format!("Make {owner} the owner of {object}"),
            _ => {
                let name = field(event, "name").map(str::to_owned).or(role("id")).unwrap_or_default();
                capitalised(format!("{} {noun} {name}", event.action).trim_end())
            }
        }
    }
}
