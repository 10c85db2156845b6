//! What keeps a role from being dropped without being among a catalog's objects.

use std::collections::HashMap;

use grantree_core::catalog::{Catalog, ObjectKind, Tie, Unlisted};

use super::stored::Oid;
use super::{ReadError, wire};
use crate::connect::Link;

#[derive(Debug)]
pub(super) struct StoredUnlisted {
    role: Oid,
    database: Oid,
    noun: &'static str,
    count: usize,
    tie: Tie,
}

/// `read` is an array of the databases whose contents are known.
pub(super) async fn read(connection: &mut Link, read: String) -> Result<Vec<StoredUnlisted>, ReadError> {
    let query = include_str!("sql/unlisted.sql").replace("({READ})", &format!("({read})"));
    let mut all = Vec::new();
    connection.asking_to("list what depends on its roles");
    wire::each_row(connection, format!("{} {query} COMMIT;", wire::begin_reading()), |_, row| {
        let (role, database) = (row.number()?, row.number()?);
        let (noun, tie) = match (row.text()?, row.text()?) {
            // REASSIGN OWNED hands these on, as if they were owned.
            ("i", _) => ("initial extension privilege", Tie::Owned),
            ("o", "pg_event_trigger") => ("event trigger", Tie::OwnedAsSuperuser),
            ("o", class) if class != "pg_user_mapping" => (noun(class), Tie::Owned),
            (_, class) => (noun(class), Tie::Named),
        };
        all.push(StoredUnlisted { role, database, noun, tie, count: row.number()? });
        Ok(())
    })
    .await?;
    Ok(all)
}

pub(super) fn placed(stored: &[StoredUnlisted], catalog: &Catalog) -> Vec<Unlisted> {
    let roles: HashMap<Oid, _> = catalog.role_ids().map(|id| (catalog.role(id).oid, id)).collect();
    let databases = catalog.object_ids().filter(|&id| catalog.object(id).kind == ObjectKind::Database);
    let databases: HashMap<Oid, _> = databases.map(|id| (catalog.object(id).oid, id)).collect();
    let place = |&StoredUnlisted { role, database, noun, count, tie }: &StoredUnlisted| {
        Some(Unlisted {
            role: *roles.get(&role)?,
            database: *databases.get(&database)?,
            noun: noun.to_owned(),
            count,
            tie,
        })
    };
    stored.iter().filter_map(place).collect()
}

fn noun(class: &str) -> &'static str {
    match class {
        "pg_class" => "relation",
        "pg_namespace" => "schema",
        "pg_proc" => "routine",
        "pg_type" => "type",
        "pg_default_acl" => "default privilege rule",
        "pg_policy" => "policy",
        "pg_largeobject" => "large object",
        "pg_user_mapping" => "user mapping",
        "pg_collation" => "collation",
        "pg_conversion" => "conversion",
        "pg_extension" => "extension",
        "pg_operator" => "operator",
        "pg_opclass" => "operator class",
        "pg_opfamily" => "operator family",
        "pg_publication" => "publication",
        "pg_subscription" => "subscription",
        "pg_statistic_ext" => "statistics object",
        "pg_ts_config" => "text search configuration",
        "pg_ts_dict" => "text search dictionary",
        "system column" => "system column",
        _ => "other object",
    }
}
