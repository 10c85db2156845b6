//! A copy of the region in a real PostgreSQL, which evaluates queries on the catalog.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Weak};

use anyhow::Result;
use serde_json::{Value, json};
use sqlx::{AssertSqlSafe, Column, Executor, PgConnection, Row};
use tokio::sync::Mutex;

use super::act::Actor;
use super::fault::Outcome;
use super::kinds;
use super::region::{PUBLIC, Region};
use super::tokens::{Tokens, literal};
use super::wire::Table;
use crate::{DEFAULT_MAJOR, Server};

/// Stand-ins that are alive together share a server, and have a database each.
static SERVER: Mutex<Weak<Server>> = Mutex::const_new(Weak::new());
static MADE: AtomicU32 = AtomicU32::new(0);

pub(super) const LIST: u32 = 16384;
const MZ_ACLITEM: u32 = 16566;
const MZ_ACLITEM_ARRAY: u32 = 16567;

pub(super) struct Mirror {
    connection: PgConnection,
    /// PostgreSQL's numbers for Materialize's own types, with Materialize's.
    own_types: [(u32, u32); 3],
    copied: Option<Arc<Region>>,
    _server: Arc<Server>,
}

impl Mirror {
    pub async fn start() -> Result<Self> {
        let mut shared = SERVER.lock().await;
        let server = match shared.upgrade() {
            Some(server) => server,
            None => Arc::new(Server::builder(DEFAULT_MAJOR).conf("jit = off\nautovacuum = off").start().await?),
        };
        *shared = Arc::downgrade(&server);
        drop(shared);

        let number = MADE.fetch_add(1, Ordering::Relaxed);
        server.run("postgres", &format!("CREATE DATABASE mirror_{number}")).await?;
        let mut connection = server.connect(&format!("mirror_{number}")).await?;
        connection.execute(include_str!("mirror.sql")).await?;
        let environment = format!("local-az1-00000000-0000-0000-0000-{:06}{number:06}-0", server.port());
        connection.execute(AssertSqlSafe(format!("SET stand_in.environment = '{environment}'"))).await?;
        let types = "SELECT 'list'::regtype::int4, 'mz_aclitem'::regtype::int4, 'mz_aclitem[]'::regtype::int4";
        let (list, item, array): (i32, i32, i32) = sqlx::query_as(types).fetch_one(&mut connection).await?;
        let own_types = [(list, LIST), (item, MZ_ACLITEM), (array, MZ_ACLITEM_ARRAY)];
        let own_types = own_types.map(|(here, there)| (here.cast_unsigned(), there));
        Ok(Self { connection, own_types, copied: None, _server: server })
    }

    pub async fn become_old(&mut self) -> Result<()> {
        let sql = "ALTER TABLE mz_roles DROP rolcanlogin, DROP rolsuper;
            CREATE OR REPLACE FUNCTION mz_version() RETURNS text RETURN 'v0.140.0 (stand-in)'";
        Ok(self.connection.execute(sql).await.map(drop)?)
    }

    pub async fn refill(&mut self, table: (&str, Vec<Value>)) -> Outcome {
        self.connection.execute(AssertSqlSafe(refilling(table))).await?;
        Ok(())
    }

    /// An answer with no rows has no columns either.
    pub async fn query(&mut self, region: Arc<Region>, actor: &Actor, sql: &str) -> Outcome<Table> {
        if !self.copied.as_ref().is_some_and(|copied| Arc::ptr_eq(copied, &region)) {
            self.connection.execute(AssertSqlSafe(copy(&region))).await?;
            self.copied = Some(region);
        }
        let sql = Tokens::of(sql).replacing("current_user", "mz_catalog.\"current_user\"()");
        let sql = ["version", "current_database"].iter().fold(sql, |sql, function| {
            Tokens::of(&sql).replacing(&format!("pg_catalog . {function}"), &format!("mz_catalog.{function}"))
        });
        let (name, database, superuser) = (literal(&actor.name), literal(&actor.database), actor.superuser);
        let sql = format!(
            "SET stand_in.name = {name}; SET stand_in.database = {database}; SET stand_in.superuser = {superuser}; {sql}"
        );
        let rows = self.connection.fetch_all(AssertSqlSafe(sql)).await?;

        let mut table = Table::default();
        for column in rows.first().map(Row::columns).unwrap_or_default() {
            let oid = column.type_info().oid().map_or(0, |oid| oid.0);
            let own = self.own_types.iter().find(|(here, _)| *here == oid);
            table.columns.push((column.name().to_owned(), own.map_or(oid, |(_, there)| *there)));
        }
        for row in rows {
            table.rows.push((0..row.len()).map(|index| row.try_get_unchecked(index)).collect::<Result<_, _>>()?);
        }
        Ok(table)
    }
}

/// The SQL that replaces the copy.
fn copy(region: &Region) -> String {
    let id = |key: Option<usize>| key.map(|key| &region.objects[key].id);
    let (mut roles, mut parameters, mut comments) = (Vec::new(), Vec::new(), Vec::new());
    for (position, role) in region.roles.iter().enumerate() {
        roles.push(json!({
            "id": role.id, "oid": 30000 + position, "name": role.name, "inherit": true,
            "rolcanlogin": role.login.unwrap_or(false), "rolsuper": role.superuser,
        }));
        for (name, value) in &role.parameters {
            parameters.push(json!({ "role_id": role.id, "parameter_name": name, "parameter_value": value }));
        }
        comments
            .extend(role.comment.iter().map(|text| json!({ "id": role.id, "object_type": "role", "comment": text })));
    }

    let (mut objects, mut dependencies) = (Vec::new(), Vec::new());
    for (key, object) in region.live() {
        let item = |(grantee, letters): (&String, &String)| {
            format!("{}={letters}/{}", if grantee == PUBLIC { "" } else { grantee }, object.owner)
        };
        let takes_privileges = !matches!(object.kind, "sink" | "index" | "function");
        let above = || std::iter::successors(object.parent, |&key| region.objects[key].parent);
        let name_of = |kind| above().map(|key| &region.objects[key]).find(|one| one.kind == kind).map(|one| &one.name);
        objects.push(json!({
            "id": object.id, "oid": 40000 + key, "type": object.kind, "name": object.name,
            "parent_id": id(object.parent), "owner_id": object.owner, "cluster_id": id(object.cluster),
            "privileges": takes_privileges.then(|| object.acl.0.iter().map(item).collect::<Vec<_>>()),
            "database": name_of("database"), "schema": name_of("schema"), "is_item": kinds::is_item(object.kind),
            "is_progress": object.is_progress,
        }));
        for &used in &object.uses {
            dependencies.push(json!({ "object_id": object.id, "referenced_object_id": id(Some(used)) }));
        }
        if let Some(text) = &object.comment {
            comments.push(json!({ "id": object.id, "object_type": object.kind, "comment": text }));
        }
    }

    let members = region.members.iter();
    let members =
        members.map(|((role, member), grantor)| json!({ "role_id": role, "member": member, "grantor": grantor }));
    let defaults = region.defaults.0.iter().map(|(rule, letters)| {
        json!({
            "role_id": rule.creator, "database_id": id(rule.database), "schema_id": id(rule.schema),
            "object_type": rule.kind, "grantee": rule.grantee, "privileges": letters,
        })
    });
    let tables = [
        ("mz_roles", roles),
        ("mz_role_parameters", parameters),
        ("mz_role_members", members.collect()),
        ("mz_default_privileges", defaults.collect()),
        ("mz_internal.mz_comments", comments),
        ("mz_internal.mz_object_dependencies", dependencies),
        ("stand_in.objects", objects),
        ("stand_in.events", region.events.clone()),
    ];
    tables.map(refilling).concat()
}

fn refilling((table, rows): (&str, Vec<Value>)) -> String {
    let rows = literal(&Value::from(rows).to_string());
    format!("DELETE FROM {table}; INSERT INTO {table} SELECT * FROM json_populate_recordset(NULL::{table}, {rows});")
}
