//! What one database holds, read in one snapshot by a fixed number of queries.

use std::sync::Arc;

use foldhash::HashMap;
use grantree_core::catalog::{Detail, ObjectKind, Routine};

use super::acl::AclParser;
use super::built_ins::{self, BuiltIns, SharedBuiltIns};
use super::definitions::{self, DefinitionParser, StoredDefinitions};
use super::relations::{self, ColumnParser, StoredColumns, StoredRelation};
use super::stored::{FIRST_USER_OID, Oid, StoredAcl, StoredObject};
use super::survey::Survey;
use super::wire::{self, Row};
use super::{ReadError, node_tree};
use crate::connect::Link;

const FINGERPRINT_SQL: &str = include_str!("sql/contents_fingerprint.sql");

/// The only queries that lock users' relations. They give up quickly rather than wait behind a migration.
const LOCKING_QUERIES: [&str; 2] = [
    concat!(include_str!("sql/policy_texts.sql"), "\n", include_str!("sql/standard_bodies.sql")),
    include_str!("sql/updatable_views.sql"),
];
const INSUFFICIENT_PRIVILEGE: &str = "42501";

#[derive(Debug, Default)]
pub(super) struct Contents {
    /// In the order to list them: each schema followed by what it holds, then what is in no schema.
    pub objects: Vec<StoredObject>,
    pub relations: HashMap<Oid, StoredRelation>,
    pub defaults: Vec<StoredDefault>,
    /// `None` where the catalogs that hold them may not be read.
    pub definitions: Option<StoredDefinitions>,
    pub fingerprint: String,
    /// One of the locking queries failed, so some policy texts or facts about views are missing.
    pub incomplete: bool,
}

#[derive(Debug)]
pub(super) struct StoredDefault {
    pub creator: Oid,
    /// Zero for the whole database.
    pub schema: Oid,
    pub kind: ObjectKind,
    pub acl: StoredAcl,
}

#[derive(Default)]
struct Parser {
    contents: Contents,
    acls: AclParser,
    columns: ColumnParser,
    definitions: DefinitionParser,
    parses_ahead: bool,
    has_domain_defaults: bool,
}

/// `None` if nothing has changed since `earlier`, which was read while `watched`.
pub(super) async fn read(
    connection: &mut Link,
    major: u16,
    watched: bool,
    earlier: Option<&Contents>,
    shared: &SharedBuiltIns,
) -> Result<Option<Contents>, ReadError> {
    // A hardened server may hide some of the catalogs that definitions come from. The rest is still worth having.
    if earlier.is_none_or(|earlier| earlier.definitions.is_some()) {
        match read_with(connection, Some(major), watched, earlier, shared).await {
            Err(error) if is_denied(&error) => {
                wire::execute(connection, "ROLLBACK".to_owned()).await?;
            }
            other => return other,
        }
    }
    read_with(connection, None, watched, earlier, shared).await
}

pub(super) fn is_denied(error: &ReadError) -> bool {
    matches!(error, ReadError::Query(sqlx::Error::Database(error)) if error.code().as_deref() == Some(INSUFFICIENT_PRIVILEGE))
}

/// With a `major` version, it reads the definitions too.
async fn read_with(
    connection: &mut Link,
    major: Option<u16>,
    watched: bool,
    earlier: Option<&Contents>,
    shared: &SharedBuiltIns,
) -> Result<Option<Contents>, ReadError> {
    let mut parser = Parser::default();
    let mut sql = wire::begin_reading();
    if watched || earlier.is_some() {
        sql += FINGERPRINT_SQL;
        sql += &major.map(definitions::fingerprint_sql).unwrap_or_default();
        parser.contents.fingerprint = wire::joined(connection, std::mem::take(&mut sql)).await?;
    }
    if earlier.is_some_and(|earlier| earlier.fingerprint == parser.contents.fingerprint) {
        wire::execute(connection, "ROLLBACK".to_owned()).await?;
        return Ok(None);
    }
    // The columns are the largest part, and most changes leave them alone.
    let same_columns = earlier.filter(|earlier| earlier.columns_fingerprint() == parser.contents.columns_fingerprint());
    // Bodies come first, so that the first reading can parse them while the server works on the rest.
    parser.parses_ahead = earlier.is_none();
    let queries = [
        if major.is_some() { include_str!("sql/bodies.sql") } else { "" },
        include_str!("sql/objects.sql"),
        &include_str!("sql/routines.sql").replace("{WHICH}", ">="),
        if same_columns.is_some() { "" } else { include_str!("sql/columns.sql") },
        &relations::sql(),
        &major.map(definitions::sql).unwrap_or_default(),
    ]
    .join("\n");
    let survey = Survey::take(connection, &sql, &[&queries, LOCKING_QUERIES[0], LOCKING_QUERIES[1]]).await?;
    parser.read(connection, survey.needed(&queries)).await?;
    let columns = std::mem::take(&mut parser.columns);
    let columns = tokio::task::spawn_blocking(|| columns.finish());
    if parser.has_domain_defaults {
        parser.read(connection, include_str!("sql/domain_defaults.sql").to_owned()).await?;
        parser.contents.relations.values_mut().for_each(|it| it.write_uses.sort_by_key(|&(column, _)| column));
    }
    let built_ins = shared.with_fingerprint(&survey.built_ins);
    let built_ins = built_ins.get_or_try_init(|| read_built_ins(connection, &mut parser.acls)).await?;
    parser.contents.add(built_ins);

    let locking = LOCKING_QUERIES.map(|query| survey.needed(query));
    for (position, query) in locking.iter().filter(|query| !query.is_empty()).enumerate() {
        let start =
            if position == 0 { "SET LOCAL lock_timeout = '500ms'; SAVEPOINT unlocked" } else { "ROLLBACK TO unlocked" };
        match parser.read(connection, format!("{start}; {query}")).await {
            Err(ReadError::Query(sqlx::Error::Database(error))) => {
                tracing::debug!(%error, "part of a database was left unread");
                parser.contents.incomplete = true;
            }
            other => other?,
        }
    }
    wire::execute(connection, "ROLLBACK".to_owned()).await?;
    let Parser { mut contents, definitions, .. } = parser;
    contents.definitions = major.map(|_| definitions.finish());
    contents.arrange();
    match same_columns {
        Some(earlier) => contents.take_columns_of(earlier),
        None => contents.set_columns(columns.await.map_err(|error| ReadError::Malformed(error.to_string()))?),
    }
    Ok(Some(contents))
}

async fn read_built_ins(connection: &mut Link, acls: &mut AclParser) -> Result<BuiltIns, ReadError> {
    let mut built_ins = BuiltIns::default();
    wire::each_row(connection, built_ins::sql(), |tag, row| {
        let oid = row.number()?;
        match tag {
            "routine" => built_ins.routines.push(object(ObjectKind::Function, oid, row, acls)?),
            _ => built_ins.views.push((oid, node_tree::query(&node_tree::tokens_of(row.text()?)?))),
        }
        Ok(())
    })
    .await?;
    built_ins.routines.sort_by(|a, b| (a.schema, &a.name).cmp(&(b.schema, &b.name)));
    Ok(built_ins)
}

impl Parser {
    async fn read(&mut self, connection: &mut Link, sql: String) -> Result<(), ReadError> {
        wire::each_row(connection, sql, |tag, row| self.take(tag, row)).await
    }

    fn take(&mut self, tag: &str, row: &mut Row<'_>) -> Result<(), ReadError> {
        if tag != "body" && std::mem::take(&mut self.parses_ahead) {
            self.definitions.parse_ahead();
        }
        let oid = match tag {
            "relations" => return self.take_relations(row),
            "column" => return self.columns.take(row, &mut self.acls, &mut self.contents.relations),
            _ => row.number()?,
        };
        let kind = match tag {
            "schema" => ObjectKind::Schema,
            "routine" => ObjectKind::Function,
            "type" => ObjectKind::Type,
            "language" => ObjectKind::Language,
            "wrapper" => ObjectKind::ForeignDataWrapper,
            "server" => ObjectKind::ForeignServer,
            "role" => return row.text().map(|name| self.acls.learn_role(name, oid)),
            "default" => return self.take_default(oid, row),
            _ if self.definitions.take(tag, oid, row, &mut self.acls)? => return Ok(()),
            _ => {
                let relation = self.contents.relations.get_mut(&oid);
                return relation.map_or(Ok(()), |relation| relation.take(tag, row));
            }
        };
        self.contents.objects.push(object(kind, oid, row, &mut self.acls)?);
        self.has_domain_defaults |= kind == ObjectKind::Type && row.flag()?;
        Ok(())
    }

    fn take_relations(&mut self, row: &mut Row<'_>) -> Result<(), ReadError> {
        let (schema, owner, acl) = (row.number()?, row.number()?, self.acls.parse(row.text()?)?);
        let kind = match row.text()? {
            "p" => ObjectKind::PartitionedTable,
            "v" => ObjectKind::View,
            "m" => ObjectKind::MaterializedView,
            "f" => ObjectKind::ForeignTable,
            "S" => ObjectKind::Sequence,
            _ => ObjectKind::Table,
        };
        let (row_security, forced, linked) = (row.flag()?, row.flag()?, link(ObjectKind::Table, row)?);
        let is_sequence = kind == ObjectKind::Sequence;
        for (oid, name) in wire::oids(row.text()?).zip(wire::array(row.text()?)?) {
            let (oid, name, acl) = (oid?, name.into(), Arc::clone(&acl));
            let (system, detail) = (oid < FIRST_USER_OID, Detail::None);
            self.contents.objects.push(StoredObject { kind, oid, schema, name, owner, acl, system, linked, detail });
            let relation = StoredRelation { is_sequence, row_security, forced, ..StoredRelation::default() };
            self.contents.relations.insert(oid, relation);
        }
        Ok(())
    }

    fn take_default(&mut self, creator: Oid, row: &mut Row<'_>) -> Result<(), ReadError> {
        let schema = row.number()?;
        let kind = default_kind(row.text()?)?;
        self.contents.defaults.push(StoredDefault { creator, schema, kind, acl: self.acls.parse(row.text()?)? });
        Ok(())
    }
}

fn object(kind: ObjectKind, oid: Oid, row: &mut Row<'_>, acls: &mut AclParser) -> Result<StoredObject, ReadError> {
    let (schema, name, owner) = (row.number()?, row.text()?.into(), row.number()?);
    let acl = match kind {
        ObjectKind::Function => {
            row.optional()?.map(|text| acls.parse(text)).unwrap_or_else(|| Ok(acls.of_new_routine(owner)))?
        }
        _ => acls.parse(row.text()?)?,
    };
    let (system, linked, detail) = (oid < FIRST_USER_OID, None, Detail::None);
    let mut object = StoredObject { kind, oid, schema, name, owner, acl, system, linked, detail };
    refine(&mut object, row).map(|()| object)
}

/// Reads the columns that only this family of objects has.
fn refine(object: &mut StoredObject, row: &mut Row<'_>) -> Result<(), ReadError> {
    match object.kind {
        ObjectKind::Schema => object.system = object.name.starts_with("pg_") || &*object.name == "information_schema",
        ObjectKind::Function => {
            object.kind = match row.text()? {
                "p" => ObjectKind::Procedure,
                "a" => ObjectKind::Aggregate,
                _ => ObjectKind::Function,
            };
            let routine = Routine {
                arguments: row.text()?.to_owned(),
                security_definer: row.flag()?,
                search_path: row.optional()?.map(str::to_owned),
                binds_late: row.flag()?,
                server_only: row.flag()?,
            };
            object.detail = Detail::Routine(Arc::new(routine));
        }
        ObjectKind::Type => {
            if row.text()? == "d" {
                object.kind = ObjectKind::Domain;
            }
            object.detail = row.optional()?.map_or(Detail::None, |spelling| Detail::Spelled(spelling.into()));
            object.linked = link(ObjectKind::Table, row)?.or(link(ObjectKind::Type, row)?);
        }
        ObjectKind::ForeignServer => object.linked = link(ObjectKind::ForeignDataWrapper, row)?,
        ObjectKind::Language if !row.flag()? => object.detail = Detail::Untrusted,
        _ => {}
    }
    Ok(())
}

fn link(family: ObjectKind, row: &mut Row<'_>) -> Result<Option<(ObjectKind, Oid)>, ReadError> {
    Ok(row.optional()?.map(wire::number).transpose()?.filter(|&oid| oid != 0).map(|oid| (family, oid)))
}

pub(super) fn default_kind(letter: &str) -> Result<ObjectKind, ReadError> {
    Ok(match letter {
        "r" => ObjectKind::Table,
        "S" => ObjectKind::Sequence,
        "f" => ObjectKind::Function,
        "T" => ObjectKind::Type,
        "n" => ObjectKind::Schema,
        "L" => ObjectKind::LargeObject,
        other => return Err(ReadError::Malformed(format!("default privileges on objects of kind `{other}`"))),
    })
}

impl Contents {
    fn add(&mut self, built_ins: &BuiltIns) {
        self.objects.extend_from_slice(&built_ins.routines);
        for (oid, query) in &built_ins.views {
            if let Some(view) = self.relations.get_mut(oid).and_then(|relation| relation.view.as_mut()) {
                view.query.clone_from(query);
            }
        }
    }

    fn columns_fingerprint(&self) -> Option<&str> {
        self.fingerprint.split(' ').next()
    }

    fn set_columns(&mut self, columns: Vec<(Oid, StoredColumns)>) {
        for (oid, list) in columns {
            if let Some(relation) = self.relations.get_mut(&oid).filter(|one| !one.is_sequence) {
                relation.columns = list;
            }
        }
    }

    fn take_columns_of(&mut self, earlier: &Self) {
        for (oid, relation) in &mut self.relations {
            if let Some(earlier) = earlier.relations.get(oid) {
                (relation.columns, relation.column_acls) = (earlier.columns.clone(), earlier.column_acls.clone());
            }
        }
    }

    /// Sorts the objects, drops those in temporary schemas, and marks those in system schemas.
    fn arrange(&mut self) {
        let schemas = self.objects.iter().filter(|object| object.kind == ObjectKind::Schema);
        let mut schemas: Vec<(Arc<str>, Oid, bool)> =
            schemas.map(|schema| (schema.name.clone(), schema.oid, schema.system)).collect();
        schemas.sort_unstable();
        let places: HashMap<Oid, (usize, bool)> =
            schemas.into_iter().enumerate().map(|(place, (_, oid, system))| (oid, (place, system))).collect();

        self.objects.retain_mut(|object| match places.get(&object.schema) {
            Some(&(_, system)) => {
                object.system = system;
                true
            }
            None => object.schema == 0,
        });
        let mut order = Vec::from_iter(self.objects.iter().enumerate().map(|(position, object)| {
            let schema = if object.kind == ObjectKind::Schema { object.oid } else { object.schema };
            let place = places.get(&schema).map_or(usize::MAX, |&(place, _)| place);
            let arguments = match &object.detail {
                Detail::Routine(routine) => routine.arguments.as_str(),
                _ => "",
            };
            (place, object.kind.family(), &*object.name, arguments, position)
        }));
        // This sort is quick on the runs that are in order already, as the built-in routines are.
        order.sort();
        let order = Vec::from_iter(order.into_iter().map(|(.., position)| position));
        let mut unsorted = Vec::from_iter(std::mem::take(&mut self.objects).into_iter().map(Some));
        self.objects = order.into_iter().filter_map(|position| unsorted[position].take()).collect();
        self.defaults.sort_by_key(|rule| (places.get(&rule.schema).copied(), rule.creator, rule.kind));
    }
}
