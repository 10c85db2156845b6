//! Writes a catalog one record to a line, holding few of them in memory at a time.

mod definitions;
mod objects;
mod shared;

use std::io::{self, Write};
use std::panic::resume_unwind;
use std::sync::LazyLock;
use std::sync::mpsc::{self, SyncSender};

use grantree_core::catalog::{
    Attribute, Catalog, Expiry, Grantee, Membership, ObjectId, Privileges, Role, RoleId, Server, Service, Setting,
    Unlisted,
};
use serde::Serialize;

use self::shared::Shared;
use super::records::{self, PUBLIC, SIGNATURE, words};
use super::text::Text;
use super::{FORMAT, Provenance};

const BYTES_PER_WRITE: usize = 1 << 17;
const MOST_CHUNKS_AHEAD: usize = 64;

/// The same catalog always gives the same bytes.
pub fn write(catalog: &Catalog, provenance: &Provenance, out: &mut dyn Write) -> io::Result<()> {
    let (names, shared) = (Names(catalog, None), LazyLock::new(|| Shared::of(catalog)));
    // The objects are most of the file, so another thread puts them into words meanwhile.
    let (sender, chunks) = mpsc::sync_channel(MOST_CHUNKS_AHEAD);
    std::thread::scope(|scope| {
        let objects = scope.spawn(|| list(&mut Chunks(sender), "objects", objects::records(names, &shared)));
        server_and_roles(catalog, provenance, out)?;
        list(out, "acls", shared.acls())?;
        list(out, "column_lists", shared.column_lists())?;
        let mut rest = Vec::new();
        after_objects(catalog, &shared, &mut rest)?;
        chunks.into_iter().try_for_each(|chunk| out.write_all(&chunk))?;
        objects.join().unwrap_or_else(|why| resume_unwind(why))?;
        out.write_all(&rest)
    })
}

struct Chunks(SyncSender<Vec<u8>>);

impl Write for Chunks {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.to_vec()).map(|()| bytes.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn server_and_roles(catalog: &Catalog, provenance: &Provenance, out: &mut dyn Write) -> io::Result<()> {
    let Catalog { server, roles, memberships, objects: _, defaults: _, unlisted: _, timers: _, team: _ } = catalog;
    let names = Names(catalog, None);
    let version = if catalog.definitions().is_some() { FORMAT } else { 1 };
    write!(out, "{{\"format\":\"{SIGNATURE}\",\"version\":{version}")?;
    member(out, "taken", &taken(provenance))?;
    member(out, "server", &server_record(server, catalog.service()))?;
    list(out, "roles", roles.iter().map(role))?;
    list(out, "memberships", by_names(roles, memberships).into_iter().map(|row| names.membership(row)))
}

fn after_objects<'a>(catalog: &'a Catalog, shared: &'a Shared<'a>, out: &mut dyn Write) -> io::Result<()> {
    let (names, Catalog { defaults, unlisted, .. }) = (Names(catalog, None), catalog);
    let rules = defaults.iter().map(|rule| records::DefaultPrivileges {
        database: catalog.database_of(rule.within).map(|database| names.object(database)),
        schema: catalog.schema_of(rule.within).map(|schema| names.object(schema)),
        creator: names.role(rule.creator),
        kind: rule.kind.slug().to_owned(),
        acl: shared.acl_id(&rule.acl).to_owned(),
    });
    let mut rules: Vec<_> = rules.collect();
    rules.sort_by_cached_key(|rule| (rule.database.clone(), rule.schema.clone(), rule.creator.clone()));
    list(out, "default_privileges", rules)?;
    list(out, "unlisted", unlisted.iter().map(|row| names.unlisted(row)))?;
    if let Some(all) = catalog.definitions() {
        definitions::parse_bodies(all);
        list(out, "settings", definitions::settings(&all.settings))?;
        list(out, "definitions", definitions::records(catalog, all, shared))?;
    }
    out.write_all(b"}\n")
}

/// Each name is ranked once, which spares comparing long names that start alike.
fn by_names<'a>(roles: &[Role], memberships: &'a [Membership]) -> Vec<&'a Membership> {
    let mut order: Vec<usize> = (0..roles.len()).collect();
    order.sort_by_key(|&role| &roles[role].name);
    let mut ranks = vec![0; roles.len()];
    order.into_iter().enumerate().for_each(|(rank, role)| ranks[role] = rank);
    let rank = |role: RoleId| ranks[role.index()];
    let mut rows: Vec<&Membership> = memberships.iter().collect();
    rows.sort_by_cached_key(|row| (rank(row.member), rank(row.role), row.grantor.map(rank)));
    rows
}

fn member(out: &mut dyn Write, name: &str, value: &impl Serialize) -> io::Result<()> {
    write!(out, ",\n\"{name}\":")?;
    out.write_all(&serde_json::to_vec(value)?)
}

fn list(out: &mut dyn Write, name: &str, records: impl IntoIterator<Item = impl Serialize>) -> io::Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    let (mut lines, mut separator) = (Vec::new(), "\n");
    for record in records {
        lines.extend(std::mem::replace(&mut separator, ",\n").as_bytes());
        serde_json::to_writer(&mut lines, &record)?;
        if lines.len() >= BYTES_PER_WRITE {
            out.write_all(&lines)?;
            lines.clear();
        }
    }
    lines.extend(b"\n]");
    out.write_all(&lines)
}

fn taken(provenance: &Provenance) -> records::Taken {
    let Provenance { taken_at, taken_by: by, program, connection, address } = provenance.clone();
    records::Taken { at: taken_at.map(|time| format!("{time:.0}")), by, program, connection, address }
}

fn server_record(server: &Server, service: Option<&Service>) -> records::Server {
    let Server {
        engine,
        major,
        minor,
        identifier,
        signed_in_as,
        home_database,
        standby,
        keywords,
        creator_inherits,
        creator_may_set,
        sees_passwords,
        lock_capacity,
        checks_privileges,
        default_cluster,
    } = server.clone();
    records::Server {
        engine: words::engine(engine).to_owned(),
        major,
        minor,
        signed_in_as,
        home_database,
        identifier,
        standby,
        sees_passwords,
        creator_inherits,
        creator_may_set,
        lock_capacity: lock_capacity.try_into().unwrap_or(u32::MAX),
        service: service.map(|it| it.spec.id.to_owned()),
        top_role: service.map(|it| it.top_role.clone()),
        service_lists: service.into_iter().flat_map(|it| it.lists.clone()).collect(),
        skips_checks: !checks_privileges,
        default_cluster,
        keywords: keywords.into_iter().collect(),
    }
}

fn role(role: &Role) -> records::Role {
    let Role {
        oid,
        name,
        attributes,
        connection_limit,
        password_valid_until: valid_until,
        password,
        settings,
        comment,
        system,
        bootstrap,
        superuser_unknown,
        outside_account,
        entra,
        dropped: _,
    } = role.clone();
    let setting = |setting: Setting| {
        let is_kept = setting.is_fit_to_share();
        records::Setting { name: setting.name, database: setting.database, value: is_kept.then_some(setting.value) }
    };
    let attributes = Attribute::ALL.into_iter().filter(|&attribute| attributes.has(attribute));
    records::Role {
        name,
        attributes: attributes.map(|attribute| attribute.keyword().to_owned()).collect(),
        oid,
        system,
        bootstrap,
        superuser_unknown,
        outside_account,
        entra,
        connection_limit,
        valid_until,
        password_storage: password.map(|password| words::password(password).to_owned()),
        comment,
        settings: settings.into_iter().map(setting).collect(),
    }
}

fn privileges(privileges: Privileges) -> Vec<String> {
    privileges.into()
}

/// Turns the catalog's ids into names, as seen from within a database or from outside any.
#[derive(Clone, Copy)]
struct Names<'a>(&'a Catalog, Option<ObjectId>);

impl<'a> Names<'a> {
    fn role_text(self, id: RoleId) -> Text<'a> {
        Text::from(self.0.role(id).name.as_str())
    }

    fn object_text(self, id: ObjectId) -> Text<'a> {
        Text::from(&*self.0.object(id).name)
    }

    fn role(self, id: RoleId) -> String {
        self.0.role(id).name.clone()
    }

    fn grantee(self, grantee: Grantee) -> String {
        grantee.role().map_or_else(|| PUBLIC.to_owned(), |role| self.role(role))
    }

    fn object(self, id: ObjectId) -> String {
        self.0.object(id).name.to_string()
    }

    fn membership(self, row: &Membership) -> records::Membership<'a> {
        let &Membership { role, member, grantor, admin, inherit, set } = row;
        let options = [(inherit, words::INHERIT), (set, words::SET), (admin, words::ADMIN)];
        records::Membership {
            member: self.role_text(member),
            role: self.role_text(role),
            options: options.into_iter().filter(|&(is_on, _)| is_on).map(|(_, word)| word.into()).collect(),
            grantor: grantor.map(|grantor| self.role_text(grantor)),
            timer: self.0.expiry(row.key()).cloned().map(|Expiry { until, reason, set_by, .. }| {
                Box::new(records::Timer { until: until.to_string(), reason, set_by })
            }),
        }
    }

    fn unlisted(self, row: &Unlisted) -> records::Unlisted {
        let Unlisted { role, database, noun, count, tie } = row.clone();
        records::Unlisted {
            role: self.role(role),
            database: self.object(database),
            tie: words::tie(tie).to_owned(),
            noun,
            count: count.try_into().unwrap_or(u32::MAX),
        }
    }
}
