//! Turns Materialize's rows into a catalog. Its ids are unique only within a kind: a role, a schema and a table can
//! all be `u1`.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use grantree_core::catalog::{
    Acl, AclEntry, Catalog, Database, DefaultPrivileges, Detail, Grantee, Membership, Object, ObjectId, ObjectKind,
    Privilege, Privileges, Read, Relation, Role, RoleId, Service, Setting, SharedList, Uses, View, packed_id,
};
use grantree_core::rules::Rules;
use grantree_core::sql::quoted_list;

use super::rows::{Identified, Row, Rows};
use crate::ReadError;

const PUBLIC: &str = "p";
const MZ_SYSTEM: &str = "s1";

struct Assembly<'a> {
    rows: &'a Rows,
    catalog: Catalog,
    roles: HashMap<&'a str, RoleId>,
    /// By tag and id.
    objects: HashMap<(&'a str, &'a str), ObjectId>,
    acls: HashMap<Vec<String>, Acl>,
}

pub(super) fn assemble(identified: &Identified, rows: &Rows) -> Result<Catalog, ReadError> {
    let catalog = Catalog {
        server: identified.server.clone(),
        roles: SharedList::default(),
        memberships: Vec::new(),
        objects: SharedList::default(),
        defaults: Vec::new(),
        unlisted: Vec::new(),
        timers: Vec::new(),
        team: None,
    };
    let mut assembly = Assembly { rows, catalog, roles: HashMap::new(), objects: HashMap::new(), acls: HashMap::new() };
    assembly.catalog.set_service(identified.is_cloud.then(Service::materialize_cloud));
    assembly.add_roles(identified.is_superuser)?;
    assembly.add_dropped_roles()?;
    assembly.add_objects()?;
    assembly.add_dependencies();
    assembly.add_defaults()?;
    Ok(assembly.catalog)
}

fn is_system(id: &str) -> bool {
    !id.starts_with('u')
}

fn oid(id: &str) -> Result<u32, ReadError> {
    packed_id(id).ok_or_else(|| ReadError::Malformed(format!("the id `{id}`")))
}

fn kind(name: &str) -> ObjectKind {
    let slug = name.to_lowercase().replace(' ', "-");
    ObjectKind::WITH_GRANTS
        .into_iter()
        .chain([ObjectKind::Sink])
        .find(|kind| kind.slug() == slug)
        .unwrap_or(ObjectKind::Other)
}

impl<'a> Assembly<'a> {
    fn tagged(&self, tag: &str) -> &'a [Row] {
        self.rows.get(tag).map_or(&[], Vec::as_slice)
    }

    fn role(&self, id: &str) -> Result<RoleId, ReadError> {
        self.roles.get(id).copied().ok_or_else(|| ReadError::UnknownRole(id.to_owned()))
    }

    fn add_roles(&mut self, is_superuser: bool) -> Result<(), ReadError> {
        if let Some(name) = Rules::of(&self.catalog.server).all_roles {
            let comment = Some("Stands for every role, as the creator in default privileges FOR ALL ROLES".to_owned());
            self.roles.insert(PUBLIC, RoleId::at(0));
            self.catalog.roles.push(Role { oid: u32::MAX, system: true, comment, ..Role::named(name) });
        }
        for row in self.tagged("role") {
            let (name, login, superuser) = (row.text(0), row.text(1) == "true", row.fields[2].as_deref());
            let is_signed_in = name == self.catalog.server.signed_in_as;
            let mut role = Role {
                oid: oid(&row.id)?,
                system: is_system(&row.id),
                bootstrap: row.id == MZ_SYSTEM,
                ..Role::named(name)
            };
            role.attributes.login = login;
            role.attributes.superuser = if is_signed_in { is_superuser } else { superuser == Some("true") };
            // Someone who signs in through an identity provider is made a superuser there, which no catalog shows.
            role.superuser_unknown = superuser.is_none()
                && !is_signed_in
                && (name.contains('@') || login && self.catalog.is_materialize_cloud());
            role.outside_account = superuser.is_none() && !role.system && role.attributes.superuser;
            self.roles.insert(&row.id, RoleId::at(self.catalog.roles.len()));
            self.catalog.roles.push(role);
        }
        for row in self.tagged("member") {
            let (role, member, grantor) = (self.role(&row.id)?, self.role(row.text(0))?, self.role(row.text(1)).ok());
            self.catalog.memberships.push(Membership {
                role,
                member,
                grantor,
                admin: false,
                inherit: true,
                set: false,
            });
        }
        for (row, role) in self.tagged("comment").iter().filter_map(|row| Some((row, self.roles.get(&*row.id)?))) {
            self.catalog.roles[role.index()].comment.clone_from(&row.fields[0]);
        }
        for (row, role) in self.tagged("parameter").iter().filter_map(|row| Some((row, self.roles.get(&*row.id)?))) {
            let value = quoted_list(row.text(0), row.text(1), &self.catalog.server.keywords);
            let setting = Setting { database: None, name: row.text(0).to_owned(), value };
            self.catalog.roles[role.index()].settings.push(setting);
        }
        // A session shows its own role's cluster, if that has one, and then says nothing about anyone else's.
        let Catalog { server, roles, .. } = &mut self.catalog;
        let own = roles.iter().filter(|role| role.name == server.signed_in_as).flat_map(|role| &role.settings);
        if own.into_iter().any(|setting| setting.name == "cluster")
            || server.default_cluster.as_ref().is_some_and(|name| name.starts_with("mz_"))
        {
            server.default_cluster = None;
        }
        Ok(())
    }

    /// DROP ROLE does not look at network policies, so one can name a role that is gone.
    fn add_dropped_roles(&mut self) -> Result<(), ReadError> {
        for row in self.tagged("network-policy") {
            let grantees = row.privileges.iter().filter_map(|item| Some(item.split_once('=')?.0));
            let grantors = row.privileges.iter().filter_map(|item| Some(item.split_once('/')?.1));
            for id in grantees.chain(grantors).chain([row.text(1)]).filter(|id| !id.is_empty()) {
                if !self.roles.contains_key(id) {
                    self.roles.insert(id, RoleId::at(self.catalog.roles.len()));
                    self.catalog.roles.push(Role {
                        oid: oid(id)?,
                        system: true,
                        ..Role::named(format!("(dropped role {id})"))
                    });
                }
            }
        }
        Ok(())
    }

    fn add_objects(&mut self) -> Result<(), ReadError> {
        let mut items: HashMap<&str, Vec<&Row>> = HashMap::new();
        // A temporary item has an id of another form, and is no one's but its session's.
        for row in self.tagged("item").iter().filter(|row| !row.id.starts_with('t')) {
            items.entry(row.text(2)).or_default().push(row);
        }
        for database_row in self.tagged("database") {
            let database = self.add("database", ObjectKind::Database, database_row, None)?;
            self.catalog.objects[database.index()].detail =
                Detail::Database(Arc::new(Database { accepts_connections: true, unread: None }));
            // The system's schemas are in every database, and are listed in the one that was connected to.
            let is_home = database_row.text(0) == self.catalog.server.home_database;
            let is_here = |row: &&Row| {
                row.fields[2].as_ref().map_or(is_home && row.id.starts_with('s'), |id| *id == database_row.id)
            };
            for schema_row in self.tagged("schema").iter().filter(is_here) {
                let schema = self.add("schema", ObjectKind::Schema, schema_row, Some(database))?;
                let mut items = items.remove(&*schema_row.id).unwrap_or_default();
                items.sort_by_cached_key(|row| kind(row.text(3)).family());
                for row in items {
                    self.add("item", kind(row.text(3)), row, Some(schema))?;
                }
            }
        }
        for tag in ["cluster", "network-policy"] {
            self.tagged(tag).iter().try_for_each(|row| self.add(tag, kind(tag), row, None).map(drop))?;
        }
        let privileges: Vec<String> = self.tagged("system").iter().flat_map(|row| row.privileges.clone()).collect();
        let (owner, acl) = (self.role(MZ_SYSTEM)?, self.acl(&privileges)?);
        self.objects.insert(("system", ""), ObjectId::at(self.catalog.objects.len()));
        self.catalog.objects.push(object(ObjectKind::System, "system", owner, acl));
        Ok(())
    }

    fn add(
        &mut self,
        tag: &'a str,
        kind: ObjectKind,
        row: &'a Row,
        parent: Option<ObjectId>,
    ) -> Result<ObjectId, ReadError> {
        let (id, plain) = (
            ObjectId::at(self.catalog.objects.len()),
            object(kind, row.text(0), self.role(row.text(1))?, self.acl(&row.privileges)?),
        );
        self.catalog.objects.push(Object { oid: oid(&row.id)?, parent, system: is_system(&row.id), ..plain });
        self.objects.insert((tag, &row.id), id);
        Ok(id)
    }

    fn acl(&mut self, items: &[String]) -> Result<Acl, ReadError> {
        if let Some(acl) = self.acls.get(items) {
            return Ok(acl.clone());
        }
        let entry = |item: &String| {
            let (grant, grantor) =
                item.split_once('/').ok_or_else(|| ReadError::Malformed(format!("the grant `{item}`")))?;
            self.entry(grant, self.role(grantor)?)
        };
        let acl: Acl = items.iter().map(entry).collect::<Result<_, _>>()?;
        Ok(self.acls.entry(items.to_vec()).or_insert(acl).clone())
    }

    /// From `grantee=letters`.
    fn entry(&self, grant: &str, grantor: RoleId) -> Result<AclEntry, ReadError> {
        let malformed = || ReadError::Malformed(format!("the grant `{grant}`"));
        let (grantee, letters) = grant.split_once('=').ok_or_else(malformed)?;
        let grantee =
            if ["", PUBLIC].contains(&grantee) { Grantee::Public } else { Grantee::Role(self.role(grantee)?) };
        let privileges =
            letters.bytes().map(Privilege::from_materialize_letter).collect::<Option<_>>().ok_or_else(malformed)?;
        Ok(AclEntry { grantee, grantor, privileges, grantable: Privileges::NONE })
    }

    fn add_dependencies(&mut self) {
        let mut reads: BTreeMap<ObjectId, Vec<Read>> = BTreeMap::new();
        let item = |id: &str| self.objects.get(&("item", id)).copied();
        let progress: Vec<ObjectId> = self.tagged("progress").iter().filter_map(|row| item(&row.id)).collect();
        for (view, relation) in self.tagged("dependency").iter().filter_map(|row| item(&row.id).zip(item(row.text(0))))
        {
            let kinds = [view, relation].map(|id| self.catalog.object(id).kind);
            match kinds {
                [ObjectKind::Table, ObjectKind::Source] => {
                    let writes = Privileges::of(&[Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE]);
                    self.catalog.objects[view.index()].withheld = writes;
                }
                // Releases differ on which of a source and its progress subsource depends on the other.
                [ObjectKind::Source, ObjectKind::Source] => {
                    let (source, follower) = if progress.contains(&view) { (relation, view) } else { (view, relation) };
                    if progress.contains(&follower) {
                        self.catalog.objects[follower.index()].follows = Some(source);
                    }
                }
                _ => {}
            }
            if matches!(kinds[0], ObjectKind::View | ObjectKind::MaterializedView)
                && kinds[1].family() == ObjectKind::Table
            {
                reads.entry(view).or_default().push(Read { relation, columns: Vec::new(), locks_rows: false });
            }
        }
        for (id, reads) in reads {
            let view =
                View { uses: Uses { reads, ..Uses::default() }, updatable: Some(Privileges::NONE), ..View::default() };
            self.catalog.objects[id.index()].detail =
                Detail::Relation(Arc::new(Relation { view: Some(view), ..Relation::default() }));
        }
    }

    fn add_defaults(&mut self) -> Result<(), ReadError> {
        let mut rules: BTreeMap<(ObjectId, RoleId, ObjectKind), Vec<AclEntry>> = BTreeMap::new();
        for row in self.tagged("default") {
            let place = match &row.fields[2..] {
                [_, Some(schema)] => ("schema", schema.as_str()),
                [Some(database), _] => ("database", database.as_str()),
                _ => ("system", ""),
            };
            if let Some(&within) = self.objects.get(&place) {
                let creator = self.role(&row.id)?;
                rules.entry((within, creator, kind(row.text(0)))).or_default().push(self.entry(row.text(1), creator)?);
            }
        }
        let rules = rules.into_iter().map(|((within, creator, kind), acl)| DefaultPrivileges {
            creator,
            within,
            kind,
            acl: acl.into_iter().collect(),
        });
        self.catalog.defaults = rules.collect();
        Ok(())
    }
}

fn object(kind: ObjectKind, name: &str, owner: RoleId, acl: Acl) -> Object {
    let (withheld, detail) = (Privileges::NONE, Detail::None);
    Object { kind, oid: 0, parent: None, name: name.into(), owner, acl, system: false, withheld, follows: None, detail }
}
