//! Asks the server, inside a transaction, about just what that transaction touches. The answers are written over a
//! copy of the predicted catalog, so that the same code turns both into facts.

use std::collections::BTreeSet;
use std::hash::Hash;

use foldhash::{HashMap, HashSet};
use grantree_core::catalog::{
    Acl, AclEntry, Catalog, Column, DefaultPrivileges, Grantee, Membership, ObjectId, ObjectKind, Policy,
    PolicyExpression, Privileges, RoleId, RowSecurity, Uses,
};
use grantree_core::change::{Facts, Footprint};
use grantree_core::rules::Rules;

use super::acl::AclParser;
use super::cluster::{self, Cluster};
use super::stored::{Oid, StoredAcl};
use super::wire::{self, Row};
use super::{ReadError, assemble, contents, relations};
use crate::connect::Link;

/// `None` if someone else changed a row after this transaction's snapshot and before it changed that row itself. At
/// REPEATABLE READ such a row shows twice: as it was, and as it is.
pub(super) async fn facts(
    connection: &mut Link,
    predicted: &Catalog,
    footprint: &Footprint,
) -> Result<Option<Facts>, ReadError> {
    let queries = cluster::queries(&predicted.server, !footprint.members_of.is_empty());
    let cluster = cluster::fetch(connection, queries).await?;
    let mut overlay = Overlay::new(predicted, footprint, &cluster);
    overlay.take_cluster(footprint, &cluster);
    accept_either_grantor(&mut overlay.state.memberships, predicted, footprint);
    if !overlay.local.is_empty() {
        let oids = |ids: &BTreeSet<ObjectId>| wire::oid_array(ids.iter().map(|&id| predicted.object(id).oid));
        let sql = include_str!("sql/read_back.sql").replace("{OBJECTS}", &oids(&footprint.objects));
        wire::each_row(connection, sql.replace("{SECURED}", &oids(&footprint.secured)), |tag, row| {
            overlay.take(tag, row)
        })
        .await?;
    }
    let shared = cluster.databases.iter().map(|database| &database.object).chain(&cluster.objects);
    let is_doubled = repeats(&cluster.role_oids)
        || repeats(cluster.memberships.iter().map(|row| (row.role, row.member, row.grantor)))
        || repeats(shared.map(|object| (object.kind, &object.name)))
        || repeats(&overlay.taken);
    Ok((!is_doubled).then(|| footprint.facts(&overlay.state, predicted)))
}

/// A managed service may record its administrator's role grant as that role's, or as its own superuser's.
fn accept_either_grantor(rows: &mut [Membership], predicted: &Catalog, footprint: &Footprint) {
    if predicted.service().is_none() {
        return;
    }
    let keys = |rows: &[Membership]| rows.iter().map(|row| row.key()).collect::<HashSet<_>>();
    let (found, expected) = (keys(rows), keys(&predicted.memberships));
    let is_superusers =
        |row: &Membership| row.grantor.and_then(|by| predicted.roles.get(by.index())).is_some_and(|it| it.bootstrap);
    let missing = predicted
        .memberships
        .iter()
        .filter(|row| footprint.members_of.contains(&row.role) && !found.contains(&row.key()));
    for wanted in missing {
        let is_it = |row: &&mut Membership| {
            **row == Membership { grantor: row.grantor, ..*wanted }
                && !expected.contains(&row.key())
                && (is_superusers(row) || is_superusers(wanted))
        };
        rows.iter_mut().find(is_it).into_iter().for_each(|row| *row = *wanted);
    }
}

fn repeats<T: Eq + Hash>(keys: impl IntoIterator<Item = T>) -> bool {
    let mut seen = HashSet::default();
    !keys.into_iter().all(|key| seen.insert(key))
}

struct Overlay {
    state: Catalog,
    roles: HashMap<Oid, RoleId>,
    acls: AclParser,
    /// What the footprint has in this database, by family and OID. The database itself is schema zero.
    local: HashMap<(&'static str, Oid), ObjectId>,
    /// What tells apart the rows taken for those.
    taken: Vec<(ObjectId, String)>,
}

impl Overlay {
    /// Starts with nothing in the footprint, so that what the server does not report is missed.
    fn new(predicted: &Catalog, footprint: &Footprint, cluster: &Cluster) -> Self {
        let (roles, local, taken) = Default::default();
        let mut overlay = Self { state: predicted.clone(), roles, acls: AclParser::default(), local, taken };
        let by_oid: HashMap<Oid, RoleId> = predicted.role_ids().map(|id| (predicted.role(id).oid, id)).collect();
        let planned = predicted.role_ids().filter(|&id| predicted.role(id).oid == 0 && !predicted.role(id).dropped);
        let planned: HashMap<&str, RoleId> = planned.map(|id| (predicted.role(id).name.as_str(), id)).collect();
        let state = &mut overlay.state;
        footprint.roles.iter().for_each(|role| state.roles[role.index()].dropped = true);
        for role in &cluster.roles {
            let known = by_oid.get(&role.oid).or_else(|| planned.get(role.name.as_str())).copied();
            let id = known.unwrap_or(RoleId::at(state.roles.len()));
            let place = id.index()..(id.index() + 1).min(state.roles.len());
            state.roles.splice(place, [role.clone()]);
            overlay.roles.insert(role.oid, id);
            overlay.acls.learn_role(&role.name, role.oid);
        }

        state.memberships.clear();
        state.defaults.clear();
        for &id in &footprint.objects {
            let object = &mut state.objects[id.index()];
            object.acl = Acl::default();
            if object.granted_columns().next().is_some() {
                object
                    .relation_mut()
                    .into_iter()
                    .flat_map(|table| &mut table.columns)
                    .for_each(|column| column.acl = Acl::default());
            }
        }
        for relation in footprint.secured.iter().map(|id| id.index()) {
            state.objects[relation]
                .relation_mut()
                .into_iter()
                .for_each(|table| table.row_security = RowSecurity::default());
        }
        for &id in footprint.objects.union(&footprint.secured).filter(|&&id| !predicted.object(id).kind.is_shared()) {
            overlay.local.insert((predicted.object(id).kind.family().slug(), predicted.object(id).oid), id);
        }
        for within in footprint.defaults.iter().map(|key| key.within) {
            let place = predicted.object(within);
            overlay.local.insert(("default", if place.kind == ObjectKind::Database { 0 } else { place.oid }), within);
        }
        overlay
    }

    fn take_cluster(&mut self, footprint: &Footprint, cluster: &Cluster) {
        let role = |oid| self.roles.get(&oid).copied();
        let rows = cluster.memberships.iter().filter_map(|row| {
            let (admin, inherit, set) = (row.admin, row.inherit, row.set);
            Some(Membership {
                role: role(row.role)?,
                member: role(row.member)?,
                grantor: role(row.grantor),
                admin,
                inherit,
                set,
            })
        });
        self.state.memberships = rows.collect();

        for &id in &footprint.objects {
            let object = self.state.object(id);
            let mut shared = cluster.databases.iter().map(|database| &database.object).chain(&cluster.objects);
            if !object.kind.is_shared() {
                continue;
            }
            match shared.find(|stored| (stored.kind, &stored.name) == (object.kind, &object.name)) {
                Some(stored) if stored.oid == object.oid || object.kind == ObjectKind::Parameter => {
                    self.put(id, stored.owner, &stored.acl)
                }
                // An application's own parameter is listed only while something is granted on it.
                None if object.kind == ObjectKind::Parameter => {
                    let privileges = Rules::of(&self.state.server).privileges(object.kind);
                    let own = AclEntry {
                        grantee: Grantee::Role(object.owner),
                        grantor: object.owner,
                        privileges,
                        grantable: Privileges::NONE,
                    };
                    self.state.objects[id.index()].acl = [own].into_iter().collect();
                }
                _ => {}
            }
        }
    }

    fn take(&mut self, tag: &str, row: &mut Row<'_>) -> Result<(), ReadError> {
        let family = if matches!(tag, "column" | "security" | "policy") { "table" } else { tag };
        let Some(&id) = self.local.get(&(family, row.number()?)) else { return Ok(()) };
        let owner = self.state.object(id).owner;
        let key_columns = match tag {
            "default" => 2,
            "column" | "policy" => 1,
            _ => 0,
        };
        self.taken.push((id, [tag, &row.peek(key_columns)?.join(" ")].join(" ")));
        match tag {
            "default" => {
                let (creator, kind) = (self.roles.get(&row.number()?).copied(), contents::default_kind(row.text()?)?);
                let stored = self.acls.parse(row.text()?)?;
                let rule = creator.map(|creator| DefaultPrivileges {
                    creator,
                    within: id,
                    kind,
                    acl: self.acl(&stored, creator),
                });
                self.state.defaults.extend(rule);
            }
            "column" => {
                let (name, stored) = (row.text()?, self.acls.parse(row.text()?)?);
                let column = Column { name: name.into(), acl: self.acl(&stored, owner) };
                if let Some(table) = self.state.objects[id.index()].relation_mut() {
                    match table.columns.iter_mut().find(|known| known.name == column.name) {
                        Some(known) => *known = column,
                        None => table.columns.push(column),
                    }
                }
            }
            "security" | "policy" => {
                let policy = (tag == "policy").then(|| self.policy(row)).transpose()?;
                let Some(table) = self.state.objects[id.index()].relation_mut() else { return Ok(()) };
                match policy {
                    Some(policy) => table.row_security.policies.push(policy),
                    None => (table.row_security.enabled, table.row_security.forced) = (row.flag()?, row.flag()?),
                }
            }
            _ if row.text()? == &*self.state.object(id).name => {
                let (owner, acl) = (row.number()?, self.acls.parse(row.text()?)?);
                self.put(id, owner, &acl);
            }
            _ => {}
        }
        Ok(())
    }

    fn put(&mut self, id: ObjectId, owner: Oid, acl: &StoredAcl) {
        let Some(&owner) = self.roles.get(&owner) else { return };
        let acl = self.acl(acl, owner);
        let object = &mut self.state.objects[id.index()];
        (object.owner, object.acl) = (owner, acl);
    }

    fn acl(&self, stored: &StoredAcl, owner: RoleId) -> Acl {
        assemble::placed_acl(&self.roles, stored, owner)
    }

    fn policy(&self, row: &mut Row<'_>) -> Result<Policy, ReadError> {
        let expression = |text: &str| PolicyExpression { text: Some(text.to_owned()), uses: Uses::default() };
        let grantee = |oid: &String| assemble::grantee(&self.roles, oid.parse().ok()?);
        Ok(Policy {
            name: row.text()?.to_owned(),
            commands: relations::commands(row.text()?),
            permissive: row.flag()?,
            roles: wire::array(row.text()?)?.iter().filter_map(grantee).collect(),
            using: row.optional()?.map(expression),
            with_check: row.optional()?.map(expression),
        })
    }
}
