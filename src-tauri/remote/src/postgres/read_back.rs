//! Asks the server, inside a transaction, about just what that transaction touched.
//!
//! The server takes the ACLs apart here rather than the parser that built the prediction, so one checks the other.

use std::collections::BTreeSet;

use grantree_core::catalog::{Attributes, Catalog, ObjectKind, RoleId};
use grantree_core::plan::{Fact, Footprint};
use sqlx::{AssertSqlSafe, PgConnection, Row};

pub(super) async fn facts(
    connection: &mut PgConnection,
    predicted: &Catalog,
    footprint: &Footprint,
) -> Result<BTreeSet<Fact>, sqlx::Error> {
    let mut facts = BTreeSet::new();
    if !footprint.roles.is_empty() {
        facts.extend(roles(connection, predicted, footprint).await?);
    }
    if !footprint.roles.is_empty() || !footprint.memberships.is_empty() {
        facts.extend(memberships(connection, predicted, footprint).await?);
    }
    if !footprint.grants.is_empty() {
        facts.extend(grants(connection, predicted, footprint).await?);
    }
    Ok(facts)
}

fn names(catalog: &Catalog, roles: impl IntoIterator<Item = RoleId>) -> Vec<String> {
    roles.into_iter().map(|role| catalog.role(role).name.clone()).collect()
}

async fn roles(connection: &mut PgConnection, catalog: &Catalog, footprint: &Footprint) -> sqlx::Result<Vec<Fact>> {
    let sql = "SELECT rolname::text, shobj_description(oid, 'pg_authid'), rolcanlogin, rolsuper, rolinherit,
                      rolcreaterole, rolcreatedb, rolreplication, rolbypassrls
               FROM pg_roles WHERE rolname = ANY ($1::text[])";
    let query = sqlx::query(sql).persistent(false).bind(names(catalog, footprint.roles.iter().copied()));
    let rows = query.try_map(|row: sqlx::postgres::PgRow| {
        let attributes = Attributes {
            login: row.try_get(2)?,
            superuser: row.try_get(3)?,
            inherit: row.try_get(4)?,
            create_role: row.try_get(5)?,
            create_database: row.try_get(6)?,
            replication: row.try_get(7)?,
            bypass_row_security: row.try_get(8)?,
        };
        Ok(Fact::Role { name: row.try_get(0)?, comment: row.try_get(1)?, attributes })
    });
    rows.fetch_all(connection).await
}

async fn memberships(
    connection: &mut PgConnection,
    catalog: &Catalog,
    footprint: &Footprint,
) -> sqlx::Result<Vec<Fact>> {
    let options = if catalog.server.major >= 16 { "inherit_option, set_option" } else { "m.rolinherit, true" };
    let sql = format!(
        "SELECT m.rolname::text, r.rolname::text, g.rolname::text, admin_option, {options}
         FROM pg_auth_members JOIN pg_roles m ON m.oid = member JOIN pg_roles r ON r.oid = roleid
         LEFT JOIN pg_roles g ON g.oid = grantor
         WHERE r.rolname = ANY ($1::text[])
            OR (m.rolname::text, r.rolname::text) IN (SELECT * FROM unnest($2::text[], $3::text[]))"
    );
    let rows = sqlx::query_as(AssertSqlSafe(sql))
        .persistent(false)
        .bind(names(catalog, footprint.roles.iter().copied()))
        .bind(names(catalog, footprint.memberships.iter().map(|&(member, _)| member)))
        .bind(names(catalog, footprint.memberships.iter().map(|&(_, role)| role)))
        .fetch_all(connection)
        .await?;
    let fact =
        |(member, role, grantor, admin, inherit, set)| Fact::Membership { member, role, grantor, admin, inherit, set };
    Ok(rows.into_iter().map(fact).collect())
}

async fn grants(connection: &mut PgConnection, catalog: &Catalog, footprint: &Footprint) -> sqlx::Result<Vec<Fact>> {
    let parameters = "WHEN 'parameter' THEN (SELECT paracl FROM pg_parameter_acl WHERE parname = part)";
    let sql = include_str!("sql/read_back_grants.sql")
        .replace("{PARAMETERS}", if catalog.server.major >= 15 { parameters } else { "" });
    let wanted: Vec<_> = footprint.grants.iter().copied().collect();
    let (mut families, mut oids, mut parts) = (Vec::new(), Vec::new(), Vec::new());
    for &(_, target) in &wanted {
        let object = catalog.object(target.object);
        let family = catalog.kind_of(target).family();
        families.push(if family == ObjectKind::Sequence { ObjectKind::Table } else { family }.slug());
        oids.push(i64::from(object.oid));
        parts.push(catalog.column(target).map_or(&*object.name, |column| &column.name));
    }
    let rows: Vec<(i64, String, String, bool)> = sqlx::query_as(AssertSqlSafe(sql))
        .persistent(false)
        .bind(families)
        .bind(oids)
        .bind(parts)
        .bind(names(catalog, wanted.iter().map(|&(role, _)| role)))
        .fetch_all(connection)
        .await?;
    let facts = rows.into_iter().filter_map(|(position, privilege, grantor, grantable)| {
        let &(role, target) = wanted.get(usize::try_from(position).ok()?)?;
        let (object, role) = (catalog.describe(target), catalog.role(role).name.clone());
        Some(Fact::Grant { object, role, privilege, grantor, grantable })
    });
    Ok(facts.collect())
}
