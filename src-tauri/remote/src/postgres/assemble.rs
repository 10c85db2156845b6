//! Joins the rows of the cluster and of each database into one catalog, turning OIDs into positions.

use std::sync::Arc;

use foldhash::HashMap;
use grantree_core::catalog::{
    Acl, AclEntry, Catalog, Column, Database, DefaultPrivileges, Definitions, Detail, Grantee, Membership, Object,
    ObjectId, ObjectKind, Policy, PolicyExpression, Privilege, Privileges, Read, Relation, RoleId, RowSecurity, Server,
    SharedList, Uses, View, ViewOutput, WriteUse,
};

use super::cluster::{Cluster, StoredDatabase};
use super::contents::Contents;
use super::node_tree::StoredUses;
use super::relations::{StoredExpression, StoredRelation, StoredView};
use super::stored::{Oid, PUBLIC, StoredAcl, StoredObject};

/// Tables below this OID are the catalogs proper, which only a superuser may write to.
const FIRST_UNPINNED_OID: Oid = 12_000;

/// `contents_of` gives a database's rows, or why there are none.
pub(super) fn assemble<'a>(
    server: &Server,
    cluster: &'a Cluster,
    contents_of: impl Fn(&'a StoredDatabase) -> Result<&'a Contents, String>,
) -> Catalog {
    let roles: HashMap<Oid, RoleId> =
        cluster.roles.iter().enumerate().map(|(position, role)| (role.oid, RoleId::at(position))).collect();
    let memberships = cluster.memberships.iter().filter_map(|row| {
        let (role, member, grantor) = (*roles.get(&row.role)?, *roles.get(&row.member)?, roles.get(&row.grantor));
        Some(Membership {
            role,
            member,
            grantor: grantor.copied(),
            admin: row.admin,
            inherit: row.inherit,
            set: row.set,
        })
    });
    let catalog = Catalog {
        server: server.clone(),
        roles: cluster.roles.clone().into(),
        memberships: memberships.collect(),
        objects: SharedList::default(),
        defaults: Vec::new(),
        unlisted: Vec::new(),
        timers: Vec::new(),
        team: None,
    };
    let mut assembly = Assembly {
        catalog,
        roles,
        acls: HashMap::default(),
        plain_tables: HashMap::default(),
        no_grants: Acl::default(),
        definitions: Some(Definitions { settings: cluster.settings.clone(), ..Definitions::default() }),
    };
    for database in &cluster.databases {
        assembly.add_database(database, contents_of(database));
    }
    for stored in &cluster.objects {
        let object = assembly.object(stored, None);
        assembly.catalog.objects.extend(object);
    }
    if let Some(definitions) = assembly.definitions {
        *assembly.catalog.definitions_mut() = definitions;
    }
    assembly.catalog.set_service(cluster.service.clone());
    assembly.catalog
}

/// An object whose owner is not among `cluster`'s roles, as when the two were read either side of a `CREATE ROLE`.
pub(super) fn orphan<'a>(cluster: &Cluster, contents: &'a Contents) -> Option<&'a StoredObject> {
    let mut firsts = contents.objects.chunk_by(|a, b| a.owner == b.owner).filter_map(<[_]>::first);
    firsts.find(|object| cluster.role_oids.binary_search(&object.owner).is_err())
}

struct Assembly {
    catalog: Catalog,
    roles: HashMap<Oid, RoleId>,
    /// By the address of the stored list and the owner, so that what was shared stays shared.
    acls: HashMap<(usize, RoleId), Acl>,
    /// By the address of the stored columns, and the parent.
    plain_tables: HashMap<(usize, Option<ObjectId>), Arc<Relation>>,
    no_grants: Acl,
    /// `None` once a database has turned out to hide its own, so that none is taken to have no triggers.
    definitions: Option<Definitions>,
}

/// Where the objects of one database will stand in the catalog.
pub(super) struct Places<'a> {
    pub contents: &'a Contents,
    ids: HashMap<(ObjectKind, Oid), ObjectId>,
}

impl Assembly {
    fn add_database(&mut self, stored: &StoredDatabase, contents: Result<&Contents, String>) {
        let Some(mut object) = self.object(&stored.object, None) else { return };
        let unread = contents.as_ref().err().cloned();
        object.detail =
            Detail::Database(Arc::new(Database { accepts_connections: stored.accepts_connections, unread }));
        let database = ObjectId::at(self.catalog.objects.len());
        self.catalog.objects.push(object);
        let Ok(contents) = contents else { return };

        let ids = contents.objects.iter().zip(database.index() + 1..);
        let ids = ids.map(|(object, position)| ((object.kind.family(), object.oid), ObjectId::at(position)));
        let places = Places { contents, ids: ids.collect() };
        let within = |schema| places.id(ObjectKind::Schema, schema).unwrap_or(database);
        for row in &contents.objects {
            // The reader has set aside any database with an orphan, so every row takes the place that it was given.
            let Some(mut object) = self.object(row, Some(within(row.schema))) else { continue };
            object.system |= stored.object.system;
            match row.linked.and_then(|(family, oid)| places.id(family, oid)) {
                Some(wrapper) if row.kind == ObjectKind::ForeignServer => {
                    object.detail = Detail::ForeignServer { wrapper }
                }
                leader => object.follows = leader,
            }
            if let Some(relation) = contents.relations.get(&row.oid).filter(|_| row.kind.family() == ObjectKind::Table)
            {
                object.detail = Detail::Relation(self.shared_relation(relation, object.owner, &places));
            }
            self.catalog.objects.push(object);
        }
        match (&mut self.definitions, &contents.definitions) {
            (Some(all), Some(stored)) => places.define(all, database, stored, &self.roles),
            _ => self.definitions = None,
        }
        for rule in &contents.defaults {
            let Some(&creator) = self.roles.get(&rule.creator) else { continue };
            let acl = self.acl(&rule.acl, creator);
            self.catalog.defaults.push(DefaultPrivileges {
                creator,
                within: within(rule.schema),
                kind: rule.kind,
                acl,
            });
        }
    }

    fn object(&mut self, stored: &StoredObject, parent: Option<ObjectId>) -> Option<Object> {
        let owner = *self.roles.get(&stored.owner)?;
        let writes = Privileges::of(&[Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE, Privilege::TRUNCATE]);
        let is_catalog = stored.kind == ObjectKind::Table && stored.oid < FIRST_UNPINNED_OID;
        Some(Object {
            kind: stored.kind,
            oid: stored.oid,
            parent,
            name: stored.name.clone(),
            owner,
            acl: self.acl(&stored.acl, owner),
            system: stored.system,
            withheld: if is_catalog { writes } else { Privileges::NONE },
            follows: None,
            detail: stored.detail.clone(),
        })
    }

    fn acl(&mut self, stored: &StoredAcl, owner: RoleId) -> Acl {
        self.acls
            .entry((stored.as_ptr() as usize, owner))
            .or_insert_with(|| placed_acl(&self.roles, stored, owner))
            .clone()
    }

    fn shared_relation(&mut self, stored: &StoredRelation, owner: RoleId, places: &Places<'_>) -> Arc<Relation> {
        let parent = || stored.parent.and_then(|parent| places.id(ObjectKind::Table, parent));
        let key = stored.is_plain().then(|| (stored.columns.as_ptr() as usize, parent()));
        if let Some(shared) = key.and_then(|key| self.plain_tables.get(&key)) {
            return Arc::clone(shared);
        }
        let relation = Arc::new(self.relation(stored, owner, places));
        self.plain_tables.extend(key.map(|key| (key, Arc::clone(&relation))));
        relation
    }

    fn relation(&mut self, stored: &StoredRelation, owner: RoleId, places: &Places<'_>) -> Relation {
        let columns = stored.columns.iter().map(|(number, name)| {
            let acl = match stored.column_acls.iter().find(|(granted, _)| granted == number) {
                Some((_, acl)) => self.acl(acl, owner),
                None => self.no_grants.clone(),
            };
            Column { name: name.clone(), acl }
        });
        let columns = columns.collect();
        let expression =
            |stored: &StoredExpression| PolicyExpression { text: stored.text.clone(), uses: places.uses(&stored.uses) };
        let policies = stored.policies.iter().map(|policy| Policy {
            name: policy.name.clone(),
            commands: policy.commands,
            permissive: policy.permissive,
            roles: policy.roles.iter().filter_map(|&role| grantee(&self.roles, role)).collect(),
            using: policy.using.as_ref().map(expression),
            with_check: policy.with_check.as_ref().map(expression),
        });
        let write_uses = stored.write_uses.iter();
        Relation {
            columns,
            parent_table: stored.parent.and_then(|parent| places.id(ObjectKind::Table, parent)),
            view: stored.view.as_deref().map(|view| places.view(view, stored.columns.len())),
            row_security: RowSecurity {
                enabled: stored.row_security,
                forced: stored.forced,
                policies: policies.collect(),
            },
            write_uses: write_uses
                .map(|(number, uses)| WriteUse { default_of: position(stored, *number), uses: places.uses(uses) })
                .collect(),
        }
    }
}

/// A grant to a role that is gone gives nothing. One from a role that is gone still counts, and is put down to the
/// owner.
pub(super) fn placed_acl(roles: &HashMap<Oid, RoleId>, stored: &StoredAcl, owner: RoleId) -> Acl {
    let entries = stored.iter().filter_map(|entry| {
        let grantee = grantee(roles, entry.grantee)?;
        let grantor = roles.get(&entry.grantor).copied().unwrap_or(owner);
        Some(AclEntry { grantee, grantor, privileges: entry.privileges, grantable: entry.grantable })
    });
    entries.collect()
}

pub(super) fn grantee(roles: &HashMap<Oid, RoleId>, oid: Oid) -> Option<Grantee> {
    if oid == PUBLIC { Some(Grantee::Public) } else { roles.get(&oid).copied().map(Grantee::Role) }
}

pub(super) fn position(relation: &StoredRelation, number: i32) -> Option<u16> {
    relation.columns.binary_search_by_key(&number, |&(number, _)| number).ok().map(|position| position as u16)
}

impl Places<'_> {
    pub fn id(&self, family: ObjectKind, oid: Oid) -> Option<ObjectId> {
        self.ids.get(&(family, oid)).copied()
    }

    fn view(&self, stored: &StoredView, columns: usize) -> View {
        let base = stored.query.uses.reads.first().and_then(|read| self.contents.relations.get(&read.relation));
        let mut uses = self.uses(&stored.query.uses);
        let mut outputs: Vec<ViewOutput> = (stored.query.outputs.iter())
            .map(|(number, uses)| ViewOutput {
                base_column: base.and_then(|base| position(base, *number)),
                uses: self.uses(uses),
            })
            .collect();
        // Outputs beyond the columns are what the view sorts or groups by.
        for hidden in outputs.drain(columns.min(outputs.len())..) {
            uses.reads.extend(hidden.uses.reads);
            uses.routines.extend(hidden.uses.routines);
        }
        let &StoredView { security_invoker, check_option, updatable, intercepted, .. } = stored;
        View { uses, outputs, check_option, security_invoker, updatable, intercepted }
    }

    fn uses(&self, stored: &StoredUses) -> Uses {
        let reads = stored.reads.iter().filter_map(|read| {
            let id = self.id(ObjectKind::Table, read.relation).or(self.id(ObjectKind::Sequence, read.relation))?;
            let relation = self.contents.relations.get(&read.relation)?;
            // A whole-row or system column has no position, and takes every column.
            let columns: Option<Vec<u16>> = read.columns.iter().map(|&number| position(relation, number)).collect();
            let columns = columns.unwrap_or_else(|| (0..relation.columns.len() as u16).collect());
            Some(Read { relation: id, columns, locks_rows: read.locks_rows })
        });
        let all = |family, oids: &[Oid]| oids.iter().filter_map(|&oid| self.id(family, oid)).collect();
        Uses {
            reads: reads.collect(),
            routines: all(ObjectKind::Function, &stored.routines),
            sequences: all(ObjectKind::Sequence, &stored.sequences),
        }
    }
}
