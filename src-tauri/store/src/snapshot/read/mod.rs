//! From records to a catalog. Everything downstream indexes freely, so whatever a server guarantees is checked here.

mod definitions;
mod layout;
mod objects;
mod roles;

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use grantree_core::access::Evaluator;
use grantree_core::catalog::{
    Acl, AclEntry, Catalog, DefaultPrivileges, Engine, ObjectKind, Privilege, Privileges, Server, Service, Tie,
    Unlisted,
};
use grantree_core::rules::Rules;

use self::layout::Layout;
use self::roles::Roles;
use super::records::{self, words};
use super::{Provenance, Snapshot, SnapshotError};

type Result<T> = std::result::Result<T, SnapshotError>;

const OLDEST_POSTGRESQL: u16 = 14;

/// What records refer to by name or id.
struct Known {
    roles: Roles,
    acls: HashMap<String, Acl>,
    column_lists: HashMap<String, Vec<Arc<str>>>,
}

pub(super) fn snapshot(file: records::File<'_>) -> Result<Snapshot> {
    let top_role = file.server.top_role.clone().unwrap_or_default();
    let lists = file.server.service_lists.iter().cloned().collect();
    let service = file
        .server
        .service
        .as_ref()
        .map(|id| Service::with_id(id, top_role, lists).ok_or_else(|| unknown("service", id)));
    let (service, server) = (service.transpose()?, server(file.server)?);
    let rules = Rules::of(&server);
    let roles = Roles::new(file.roles)?;
    let memberships = roles.memberships(&file.memberships)?;
    let timers = roles.timers(&file.memberships)?;
    let known = Known { acls: acls(file.acls, &roles)?, column_lists: column_lists(file.column_lists)?, roles };
    let layout = Layout::new(&file.objects, &rules)?;
    let objects = objects::build(&layout, &known, &rules)?;
    let defaults = defaults(&file.default_privileges, &layout, &known, &rules)?;
    let unlisted = file.unlisted.into_iter().map(|row| unlisted(row, &layout, &known)).collect::<Result<_>>()?;
    let definitions = match (file.version, file.definitions, &file.settings) {
        (1, ..) => None,
        (_, Some(records), Some(settings)) => Some(definitions::build(records, settings, &layout, &known, &objects)?),
        _ => return Err(damaged("it lacks `settings` or `definitions`")),
    };
    let mut catalog = Catalog {
        server,
        roles: known.roles.into_list().into(),
        memberships,
        objects: objects.into(),
        defaults,
        unlisted,
        timers,
        team: None,
    };
    if let Some(definitions) = definitions {
        *catalog.definitions_mut() = definitions;
    }
    catalog.set_service(service);
    Ok(Snapshot { provenance: provenance(file.taken)?, evaluator: Evaluator::new(catalog).map_err(damaged)? })
}

fn damaged(cause: impl ToString) -> SnapshotError {
    SnapshotError::Damaged(cause.to_string())
}

/// A name from the file, in backticks and no longer than a message can bear.
fn quoted(name: &str) -> String {
    const LONGEST: usize = 80;
    let shown: String = name.chars().take(LONGEST).collect();
    format!("`{shown}{}`", if shown.len() < name.len() { "…" } else { "" })
}

fn missing(noun: &str, name: &str) -> SnapshotError {
    damaged(format!("it refers to {noun} {}, which it does not hold", quoted(name)))
}

fn twice(noun: &str, name: &str) -> SnapshotError {
    damaged(format!("it holds {noun} {} twice", quoted(name)))
}

fn unknown(noun: &str, word: &str) -> SnapshotError {
    SnapshotError::Unknown(format!("the {noun} {}", quoted(word)))
}

/// Says in which record a fault lies.
fn within(place: impl FnOnce() -> String) -> impl FnOnce(SnapshotError) -> SnapshotError {
    move |error| match error {
        SnapshotError::Damaged(cause) => damaged(format!("at {}, {cause}", place())),
        other => other,
    }
}

fn check_name(name: &str) -> Result<()> {
    if name.is_empty() || name.contains('\0') { Err(damaged("a name is empty, or holds a NUL")) } else { Ok(()) }
}

fn one_of<T: Copy>(all: impl IntoIterator<Item = T>, word: fn(T) -> &'static str, noun: &str, text: &str) -> Result<T> {
    all.into_iter().find(|&one| word(one) == text).ok_or_else(|| unknown(noun, text))
}

fn kind(slug: &str) -> Result<ObjectKind> {
    one_of(
        ObjectKind::WITH_GRANTS.into_iter().chain([ObjectKind::LargeObject, ObjectKind::Sink, ObjectKind::Other]),
        ObjectKind::slug,
        "kind of object",
        slug,
    )
}

fn privileges(names: &[String]) -> Result<Privileges> {
    names.iter().map(|name| Privilege::from_name(name).ok_or_else(|| unknown("privilege", name))).collect()
}

fn time(text: &str) -> Result<jiff::Timestamp> {
    text.parse().map_err(|_| damaged(format!("{} is not a time with a zone", quoted(text))))
}

fn provenance(taken: records::Taken) -> Result<Provenance> {
    let records::Taken { at, by, program, connection, address } = taken;
    Ok(Provenance { taken_at: at.as_deref().map(time).transpose()?, taken_by: by, program, connection, address })
}

fn server(record: records::Server) -> Result<Server> {
    let engine = one_of([Engine::PostgreSql, Engine::Materialize], words::engine, "engine", &record.engine)?;
    if engine == Engine::PostgreSql && record.major < OLDEST_POSTGRESQL {
        return Err(unknown("version", &format!("PostgreSQL {}", record.major)));
    }
    Ok(Server {
        engine,
        major: record.major,
        minor: record.minor,
        identifier: record.identifier,
        signed_in_as: record.signed_in_as,
        home_database: record.home_database,
        standby: record.standby,
        keywords: record.keywords.into_iter().collect(),
        creator_inherits: record.creator_inherits,
        creator_may_set: record.creator_may_set,
        sees_passwords: record.sees_passwords,
        lock_capacity: record.lock_capacity.max(1) as usize,
        checks_privileges: !record.skips_checks,
        default_cluster: record.default_cluster,
    })
}

fn acls(records: Vec<records::Acl>, roles: &Roles) -> Result<HashMap<String, Acl>> {
    let entry = |grant: &records::Grant| {
        let (privileges, grantable) = (privileges(&grant.privileges)?, privileges(&grant.grantable)?);
        if !privileges.covers(grantable) {
            return Err(damaged("a privilege is grantable without being granted"));
        }
        Ok(AclEntry { grantee: roles.grantee(&grant.to)?, grantor: roles.id(&grant.by)?, privileges, grantable })
    };
    let mut acls = HashMap::default();
    for records::Acl { id, grants } in records {
        let acl = grants.iter().map(entry).collect::<Result<_>>().map_err(within(|| format!("ACL {}", quoted(&id))))?;
        if acls.insert(id.clone(), acl).is_some() {
            return Err(twice("ACL", &id));
        }
    }
    Ok(acls)
}

fn column_lists(records: Vec<records::ColumnList>) -> Result<HashMap<String, Vec<Arc<str>>>> {
    let mut lists = HashMap::default();
    for records::ColumnList { id, names } in records {
        if names.len() > usize::from(u16::MAX) {
            return Err(SnapshotError::TooLarge(format!("more than {} columns in one table", u16::MAX)));
        }
        let mut seen = HashSet::default();
        for name in &names {
            check_name(name)?;
            if !seen.insert(name) {
                return Err(twice("column", name));
            }
        }
        if lists.insert(id.clone(), names.into_iter().map(Arc::from).collect()).is_some() {
            return Err(twice("column list", &id));
        }
    }
    Ok(lists)
}

impl Known {
    fn acl(&self, id: &str) -> Result<Acl> {
        self.acls.get(id).cloned().ok_or_else(|| missing("ACL", id))
    }
}

/// In the order that a server's are read in.
fn defaults(
    records: &[records::DefaultPrivileges],
    layout: &Layout<'_>,
    known: &Known,
    rules: &Rules,
) -> Result<Vec<DefaultPrivileges>> {
    let (mut defaults, mut seen) = (Vec::new(), HashSet::default());
    for record in records {
        let within = match (&record.database, record.schema.as_deref()) {
            (Some(database), schema) => layout.place(layout.database(database)?, schema)?,
            (None, None) => layout.find(None, ObjectKind::System, "system", "")?,
            (None, Some(_)) => return Err(damaged("a default privilege rule names a schema but no database")),
        };
        let (creator, kind) = (known.roles.id(&record.creator)?, kind(&record.kind)?);
        if !rules.default_kinds.contains(&kind) {
            return Err(damaged(format!("that server has no default privileges for a {}", kind.noun())));
        }
        if !seen.insert((creator, within, kind)) {
            return Err(twice("a default privilege rule of", &record.creator));
        }
        defaults.push(DefaultPrivileges { creator, within, kind, acl: known.acl(&record.acl)? });
    }
    defaults.sort_by_key(|rule| (rule.within, known.roles.oid(rule.creator), rule.kind));
    Ok(defaults)
}

fn unlisted(record: records::Unlisted, layout: &Layout<'_>, known: &Known) -> Result<Unlisted> {
    Ok(Unlisted {
        role: known.roles.id(&record.role)?,
        database: layout.database(&record.database)?,
        tie: one_of([Tie::Owned, Tie::OwnedAsSuperuser, Tie::Named], words::tie, "tie", &record.tie)?,
        noun: record.noun,
        count: record.count as usize,
    })
}
