//! What all databases share: roles, memberships, and the databases, tablespaces and parameters themselves.

use foldhash::HashMap;
use grantree_core::catalog::{
    Attributes, Definitions, Detail, ObjectKind, ParameterScope, Password, Role, Server, Service, Setting,
};

use super::ReadError;
use super::acl::AclParser;
use super::stored::{FIRST_USER_OID, Oid, StoredObject};
use super::wire::{self, Row};
use crate::connect::Link;

const BOOTSTRAP_SUPERUSER: Oid = 10;

#[derive(Debug, Default)]
pub(super) struct Cluster {
    /// By name.
    pub roles: Vec<Role>,
    /// In order.
    pub role_oids: Vec<Oid>,
    pub memberships: Vec<StoredMembership>,
    /// By name.
    pub databases: Vec<StoredDatabase>,
    /// Tablespaces, then parameters, by name.
    pub objects: Vec<StoredObject>,
    /// Those that apply to every role, the weakest first.
    pub settings: Vec<Setting>,
    pub service: Option<Service>,
    pub fingerprint: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StoredMembership {
    pub role: Oid,
    pub member: Oid,
    pub grantor: Oid,
    pub admin: bool,
    pub inherit: bool,
    pub set: bool,
}

#[derive(Debug)]
pub(super) struct StoredDatabase {
    pub object: StoredObject,
    pub accepts_connections: bool,
    pub may_connect: bool,
}

pub(super) fn fingerprint_sql(server: &Server) -> String {
    let also = |table: &str| format!("SELECT concat(count(*), ':', sum(hashtext(xmin::text))) FROM {table};");
    let tables = [(server.major >= 15, "pg_parameter_acl"), (server.sees_passwords, "pg_authid")];
    let tables = tables.into_iter().filter(|&(is_there, _)| is_there).map(|(_, table)| also(table));
    tables.fold(include_str!("sql/cluster_fingerprint.sql").to_owned(), |sql, more| sql + &more)
}

pub(super) async fn read(connection: &mut Link, server: &Server, watched: bool) -> Result<Cluster, ReadError> {
    let (mut sql, mut fingerprint) = (wire::begin_reading(), String::new());
    if watched {
        fingerprint = wire::joined(connection, std::mem::take(&mut sql) + &fingerprint_sql(server)).await?;
    }
    sql += &queries(server, true);
    sql += if server.sees_passwords { include_str!("sql/passwords.sql") } else { "" };
    sql += &include_str!("sql/common_settings.sql").replace("NAMES", &Definitions::SETTINGS.join(","));
    Ok(Cluster { fingerprint, ..fetch(connection, sql).await? })
}

pub(crate) async fn service(connection: &mut Link) -> Result<Option<Service>, ReadError> {
    let (mut markers, mut first_superuser) = (Vec::new(), String::new());
    let sql = format!(
        "{}SELECT 'role', rolname FROM pg_catalog.pg_roles WHERE oid = {BOOTSTRAP_SUPERUSER}",
        include_str!("sql/markers.sql")
    );
    wire::each_row(connection, sql, |tag, row| {
        match tag {
            "marker" => markers.push(marker(row)?),
            _ => row.text()?.clone_into(&mut first_superuser),
        }
        Ok(())
    })
    .await?;
    Ok(Service::recognise(&markers, &first_superuser))
}

fn marker(row: &mut Row<'_>) -> Result<(String, String), ReadError> {
    Ok((row.text()?.to_owned(), row.optional()?.unwrap_or_default().to_owned()))
}

pub(super) fn queries(server: &Server, with_memberships: bool) -> String {
    let memberships =
        if server.major >= 16 { include_str!("sql/cluster_16.sql") } else { include_str!("sql/cluster_14.sql") };
    let parameters = if server.major >= 15 { include_str!("sql/parameters.sql") } else { "" };
    [
        include_str!("sql/cluster.sql"),
        include_str!("sql/markers.sql"),
        if with_memberships { memberships } else { "" },
        parameters,
    ]
    .concat()
}

pub(super) async fn fetch(connection: &mut Link, sql: String) -> Result<Cluster, ReadError> {
    let mut cluster = Cluster::default();
    let mut passwords: HashMap<Oid, Password> = HashMap::default();
    let (mut acls, mut markers) = (AclParser::default(), Vec::new());
    let mut settings: HashMap<Oid, Vec<Setting>> = HashMap::default();
    wire::each_row(connection, sql, |tag, row| {
        match tag {
            "role" => {
                let role = role(row)?;
                acls.learn_role(&role.name, role.oid);
                cluster.roles.push(role);
            }
            "setting" => settings.entry(row.number()?).or_default().push(setting(row)?),
            "marker" => markers.push(marker(row)?),
            "common setting" => cluster.settings.push(setting(row)?),
            "server setting" => drop(cluster.settings.splice(..0, server_setting(row)?)),
            "password" => passwords.extend([(row.number()?, password(row)?)]),
            "membership" => cluster.memberships.push(membership(row)?),
            "database" => {
                let mut object = object(ObjectKind::Database, row, &mut acls)?;
                object.system = ["template0", "template1"].contains(&&*object.name);
                cluster.databases.push(StoredDatabase {
                    object,
                    accepts_connections: row.flag()?,
                    may_connect: row.flag()?,
                });
            }
            "tablespace" => cluster.objects.push(object(ObjectKind::Tablespace, row, &mut acls)?),
            _ => {
                let object = object(ObjectKind::Parameter, row, &mut acls)?;
                cluster.objects.push(StoredObject { detail: Detail::Parameter(scope(row.optional()?)), ..object });
            }
        }
        Ok(())
    })
    .await?;

    let first_superuser = cluster.roles.iter().find(|role| role.bootstrap).map_or("", |role| &role.name);
    cluster.service = Service::recognise(&markers, first_superuser);
    if let Some(service) = &cluster.service {
        cluster.roles.iter_mut().for_each(|role| role.system |= service.has_role(&role.name, role.attributes.login));
        cluster.databases.iter_mut().for_each(|it| it.object.system |= service.has_database(&it.object.name));
    }
    for role in &mut cluster.roles {
        role.settings = settings.remove(&role.oid).unwrap_or_default();
        role.password = passwords.remove(&role.oid);
    }
    cluster.roles.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    cluster.role_oids = cluster.roles.iter().map(|role| role.oid).collect();
    cluster.role_oids.sort_unstable();
    cluster.memberships.sort_unstable();
    cluster.databases.sort_unstable_by(|a, b| a.object.name.cmp(&b.object.name));
    cluster.objects.sort_unstable_by(|a, b| (a.kind, &a.name).cmp(&(b.kind, &b.name)));
    Ok(cluster)
}

/// Where the signed-in role, its database or its connection sets it too, the server's own value cannot be seen.
fn server_setting(row: &mut Row<'_>) -> Result<Option<Setting>, ReadError> {
    let (name, source, value, built_in) = (row.text()?, row.text()?, row.optional()?, row.optional()?);
    let is_the_servers = ["configuration file", "command line", "environment variable"].contains(&source);
    let value = value.filter(|_| is_the_servers && value != built_in);
    Ok(value.map(|value| Setting { database: None, name: name.to_owned(), value: value.to_owned() }))
}

fn role(row: &mut Row<'_>) -> Result<Role, ReadError> {
    let (oid, name) = (row.number()?, row.text()?);
    Ok(Role {
        oid,
        name: name.to_owned(),
        attributes: Attributes {
            login: row.flag()?,
            superuser: row.flag()?,
            inherit: row.flag()?,
            create_role: row.flag()?,
            create_database: row.flag()?,
            replication: row.flag()?,
            bypass_row_security: row.flag()?,
        },
        connection_limit: row.number::<i64>()?.try_into().ok(),
        password_valid_until: row.optional()?.map(str::to_owned),
        comment: row.optional()?.map(str::to_owned),
        entra: row.flag()?,
        superuser_unknown: false,
        outside_account: false,
        password: None,
        settings: Vec::new(),
        // No user can make a role with such a name.
        system: name.starts_with("pg_"),
        bootstrap: oid == BOOTSTRAP_SUPERUSER,
        dropped: false,
    })
}

fn password(row: &mut Row<'_>) -> Result<Password, ReadError> {
    Ok(match row.optional()? {
        None => Password::None,
        Some("t") => Password::Md5,
        Some(_) => Password::Scram,
    })
}

fn setting(row: &mut Row<'_>) -> Result<Setting, ReadError> {
    let (database, assignment) = (row.optional()?.map(str::to_owned), row.text()?);
    let (name, value) = assignment.split_once('=').unwrap_or((assignment, ""));
    Ok(Setting { database, name: name.to_owned(), value: value.to_owned() })
}

fn membership(row: &mut Row<'_>) -> Result<StoredMembership, ReadError> {
    Ok(StoredMembership {
        role: row.number()?,
        member: row.number()?,
        grantor: row.number()?,
        admin: row.flag()?,
        inherit: row.flag()?,
        set: row.flag()?,
    })
}

fn object(kind: ObjectKind, row: &mut Row<'_>, acls: &mut AclParser) -> Result<StoredObject, ReadError> {
    let oid = row.number()?;
    Ok(StoredObject {
        kind,
        oid,
        schema: 0,
        name: row.text()?.into(),
        owner: row.number()?,
        acl: acls.parse(row.text()?)?,
        system: oid < FIRST_USER_OID,
        linked: None,
        detail: Detail::None,
    })
}

/// A parameter that this session cannot see in `pg_settings` is taken to need the privilege.
fn scope(context: Option<&str>) -> ParameterScope {
    match context {
        Some("user" | "backend") => ParameterScope::Anyone,
        Some("internal" | "postmaster" | "sighup") => ParameterScope::NoOne,
        _ => ParameterScope::Privileged,
    }
}
