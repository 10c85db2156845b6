//! Small PostgreSQL catalogs for this crate's tests. Names are given in lists separated by spaces, `public` is PUBLIC,
//! and an object is `kind name`, as in `table s.t`.

use std::sync::Arc;

use crate::access::Evaluator;
use crate::catalog::{
    AclEntry, Attribute, Attributes, Catalog, Column, Database, Detail, Engine, Expiry, Grantee, Membership,
    MembershipOptions, Object, ObjectId, ObjectKind, ObjectName, Password, Privilege, Privileges, Relation, Role,
    RoleId, Routine, Server, Target,
};
use crate::change::{Edit, Plan, PolicyDefinition};
use crate::rules::Rules;

const FIRST_USER_OID: u32 = 16_384;

/// With the first major version that has each.
const PREDEFINED_ROLES: [(&str, u16); 12] = [
    ("pg_database_owner", 14),
    ("pg_execute_server_program", 14),
    ("pg_monitor", 14),
    ("pg_read_all_data", 14),
    ("pg_read_all_settings", 14),
    ("pg_read_all_stats", 14),
    ("pg_read_server_files", 14),
    ("pg_signal_backend", 14),
    ("pg_write_all_data", 14),
    ("pg_write_server_files", 14),
    ("pg_checkpoint", 15),
    ("pg_maintain", 17),
];

#[derive(Clone)]
pub(crate) struct TestCatalog(pub Catalog);

impl TestCatalog {
    /// The superuser `postgres`, signed in to the database `db`, with the predefined roles and `pg_catalog`.
    pub fn postgres(major: u16) -> Self {
        let server = Server {
            engine: Engine::PostgreSql,
            major,
            minor: 0,
            identifier: Some("1".to_owned()),
            signed_in_as: "postgres".to_owned(),
            home_database: "db".to_owned(),
            standby: false,
            keywords: ["select", "table", "user"].map(str::to_owned).into(),
            creator_inherits: false,
            creator_may_set: false,
            sees_passwords: true,
            lock_capacity: 6400,
            checks_privileges: true,
            default_cluster: None,
        };
        let attributes = Attributes { login: true, superuser: true, inherit: true, ..Attributes::default() };
        let bootstrap = Role { oid: 10, attributes, bootstrap: true, ..Role::named("postgres") };
        let predefined = (11..).zip(PREDEFINED_ROLES).filter(|&(_, (_, since))| since <= major);
        let predefined = predefined.map(|(oid, (name, _))| Role { oid, system: true, ..Role::named(name) });
        let mut made = Self(Catalog {
            server,
            roles: [bootstrap].into_iter().chain(predefined).collect(),
            memberships: Vec::new(),
            objects: Vec::new().into(),
            defaults: Vec::new(),
            unlisted: Vec::new(),
            timers: Vec::new(),
            team: None,
        });
        let database = Detail::Database(Arc::new(Database { accepts_connections: true, unread: None }));
        made.add(ObjectKind::Database, None, "db", "postgres", database);
        let mut made =
            made.schema("pg_catalog", "postgres").granted("postgres", "public", "USAGE", "schema pg_catalog");
        made.0.objects[1].system = true;
        made.member("pg_monitor", "pg_read_all_settings pg_read_all_stats")
    }

    /// The users `ann` and `bo`, the role `team`, and `own`, which owns the table `s.t (id, pay)`. All may use `s`.
    pub fn small(major: u16) -> Self {
        let made = Self::postgres(major).users("ann bo").roles("own team").schema("s", "own");
        made.granted("own", "public", "USAGE", "schema s").table("s.t", "own", "id pay")
    }

    pub fn roles(mut self, names: &str) -> Self {
        for name in names.split_whitespace() {
            let oid = FIRST_USER_OID + self.0.roles.len() as u32;
            self.0.roles.push(Role { oid, password: Some(Password::None), ..Role::named(name) });
        }
        self
    }

    /// Logins with a password.
    pub fn users(self, names: &str) -> Self {
        let mut made = self.roles(names);
        for name in names.split_whitespace() {
            let id = made.role(name);
            let role = &mut made.0.roles[id.index()];
            (role.attributes.login, role.password) = (true, Some(Password::Scram));
        }
        made
    }

    pub fn attribute(self, role: &str, attribute: Attribute) -> Self {
        self.after([Edit::SetAttribute { role: role.to_owned(), attribute, on: true }])
    }

    pub fn signed_in_as(mut self, user: &str) -> Self {
        user.clone_into(&mut self.0.server.signed_in_as);
        self
    }

    pub fn schema(mut self, name: &str, owner: &str) -> Self {
        self.add(ObjectKind::Schema, Some(ObjectId::at(0)), name, owner, Detail::None);
        self
    }

    pub fn table(self, name: &str, owner: &str, columns: &str) -> Self {
        let columns = columns.split_whitespace().map(|name| Column { name: name.into(), acl: Default::default() });
        let relation = Relation { columns: columns.collect(), ..Relation::default() };
        self.in_schema(ObjectKind::Table, name, owner, Detail::Relation(Arc::new(relation)))
    }

    /// It takes no arguments. In `pg_catalog` it is a built-in one that PUBLIC may not call.
    pub fn function(self, name: &str, owner: &str, security_definer: bool) -> Self {
        let routine = Routine {
            arguments: String::new(),
            security_definer,
            search_path: None,
            binds_late: true,
            server_only: false,
        };
        self.in_schema(ObjectKind::Function, name, owner, Detail::Routine(Arc::new(routine)))
    }

    /// Plain memberships, granted by `postgres`.
    pub fn member(self, member: &str, roles: &str) -> Self {
        roles.split_whitespace().fold(self, |made, role| made.membership("postgres", member, role, "inherit set"))
    }

    /// One row, with those of `admin`, `inherit` and `set` that `options` names.
    pub fn membership(mut self, grantor: &str, member: &str, role: &str, options: &str) -> Self {
        let [admin, inherit, set] = ["admin", "inherit", "set"].map(|option| options.contains(option));
        let [grantor, member, role] = [grantor, member, role].map(|name| self.role(name));
        self.0.memberships.push(Membership { role, member, grantor: Some(grantor), admin, inherit, set });
        self
    }

    /// Gives the latest membership an end, in RFC 3339.
    pub fn until(mut self, until: &str) -> Self {
        let &Membership { role, member, grantor, .. } = self.0.memberships.last().unwrap();
        let (until, reason, set_by) = (until.parse().unwrap(), "on call".to_owned(), "postgres".to_owned());
        self.0.timers.push(Expiry { role, member, grantor, until, reason, set_by, record: None });
        self
    }

    /// One entry of an ACL. A privilege that ends in `*` has the grant option.
    pub fn granted(mut self, grantor: &str, grantee: &str, privileges: &str, on: &str) -> Self {
        let parse = |name: &str| Privilege::from_name(name.trim_end_matches('*')).unwrap();
        let entry = AclEntry {
            grantee: if grantee == "public" { Grantee::Public } else { self.role(grantee).into() },
            grantor: self.role(grantor),
            privileges: privileges.split_whitespace().map(parse).collect(),
            grantable: privileges.split_whitespace().filter(|name| name.ends_with('*')).map(parse).collect(),
        };
        let target = self.target(on);
        let object = &mut self.0.objects[target.object.index()];
        let acl = match target.column {
            Some(position) => &mut object.relation_mut().unwrap().columns[usize::from(position)].acl,
            None => &mut object.acl,
        };
        *acl = acl.iter().copied().chain([entry]).collect();
        self
    }

    /// As the edits would leave it. They must have no problem.
    pub fn after(&self, edits: impl IntoIterator<Item = Edit>) -> Self {
        let plan = self.plan(edits);
        assert_eq!(problems(&plan), [""; 0]);
        let mut catalog = plan.predicted.catalog().clone();
        for (oid, role) in (FIRST_USER_OID..).zip(catalog.roles.iter_mut()).filter(|(_, role)| role.oid == 0) {
            role.oid = oid;
        }
        Self(catalog)
    }

    pub fn evaluator(&self) -> Arc<Evaluator> {
        Arc::new(Evaluator::new(self.0.clone()).unwrap())
    }

    pub fn plan(&self, edits: impl IntoIterator<Item = Edit>) -> Plan {
        Plan::new(&self.evaluator(), &Vec::from_iter(edits)).unwrap()
    }

    pub fn role(&self, name: &str) -> RoleId {
        self.0.role_ids().find(|&role| self.0.role(role).name == name).unwrap_or_else(|| panic!("no role {name}"))
    }

    pub fn target(&self, name: &str) -> Target {
        self.evaluator().find(&object(name)).unwrap()
    }

    /// What `role` holds there, as in `SELECT, INSERT`.
    pub fn held(&self, role: &str, on: &str) -> String {
        let evaluator = self.evaluator();
        evaluator.held(&evaluator.identity(self.role(role).into()), self.target(on)).to_string()
    }

    /// Its rows, sorted, each as `team by postgres: admin inherit set until 2100`.
    pub fn memberships(&self, member: &str) -> Vec<String> {
        let (catalog, member) = (&self.0, self.role(member));
        let rows = catalog.memberships.iter().filter(|row| row.member == member).map(|row| {
            let options = [(row.admin, " admin"), (row.inherit, " inherit"), (row.set, " set")];
            let options: String = options.into_iter().filter_map(|(on, name)| on.then_some(name)).collect();
            let end = catalog.expiry(row.key()).map(|expiry| expiry.until.strftime(" until %Y").to_string());
            let grantor = row.grantor.map_or("nobody", |grantor| &catalog.role(grantor).name);
            format!("{} by {grantor}:{options}{}", catalog.role(row.role).name, end.unwrap_or_default())
        });
        let mut rows: Vec<String> = rows.collect();
        rows.sort();
        rows
    }

    fn in_schema(mut self, kind: ObjectKind, name: &str, owner: &str, detail: Detail) -> Self {
        let (schema, name) = name.split_once('.').unwrap();
        self.add(kind, Some(self.target(&format!("schema {schema}")).object), name, owner, detail);
        self
    }

    fn add(&mut self, kind: ObjectKind, parent: Option<ObjectId>, name: &str, owner: &str, detail: Detail) {
        let (rules, owner) = (Rules::of(&self.0.server), self.role(owner));
        let system = parent.is_some_and(|parent| self.0.object(parent).system);
        let entry = |grantee, privileges| AclEntry { grantee, grantor: owner, privileges, grantable: Privileges::NONE };
        let public = if system { Privileges::NONE } else { rules.public_default(kind) };
        let entries = [entry(Grantee::Public, public), entry(owner.into(), rules.all_on(kind))];
        let oid = 2 * FIRST_USER_OID + self.0.objects.len() as u32;
        let acl = entries.into_iter().filter(|entry| !entry.privileges.is_empty()).collect();
        let (name, withheld) = (name.into(), Privileges::NONE);
        self.0.objects.push(Object { kind, oid, parent, name, owner, acl, system, withheld, follows: None, detail });
    }
}

pub(crate) fn object(text: &str) -> ObjectName {
    let (kind, name) = text.split_once(' ').unwrap();
    let kind = ObjectKind::WITH_GRANTS.into_iter().find(|known| known.slug() == kind).unwrap();
    ObjectName { database: Some("db".to_owned()), kind, name: name.to_owned() }
}

fn grantee(role: &str) -> Option<String> {
    (role != "public").then(|| role.to_owned())
}

pub(crate) fn names(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

pub(crate) fn grant(role: &str, privileges: &str, on: &str) -> Edit {
    Edit::Grant { role: grantee(role), objects: vec![object(on)], privileges: names(privileges), grantable: false }
}

pub(crate) fn revoke(role: &str, privileges: &str, on: &str) -> Edit {
    let (role, objects, privileges) = (grantee(role), vec![object(on)], names(privileges));
    Edit::Revoke { role, objects, privileges, option_only: false, cascade: false }
}

/// With options such as `admin -inherit`.
pub(crate) fn assign_with(member: &str, role: &str, options: &str) -> Edit {
    let option = |name| options.split_whitespace().find(|one| one.ends_with(name)).map(|one| !one.starts_with('-'));
    let options = MembershipOptions { admin: option("admin"), inherit: option("inherit"), set: option("set") };
    Edit::Assign { member: member.to_owned(), role: role.to_owned(), options, cascade: false }
}

/// A permissive policy for every command.
pub(crate) fn policy(table: &str, name: &str, roles: &str, using: &str) -> Edit {
    let policy = PolicyDefinition {
        name: name.to_owned(),
        command: "ALL".to_owned(),
        permissive: true,
        roles: roles.split_whitespace().map(grantee).collect(),
        using: Some(using.to_owned()),
        with_check: None,
    };
    Edit::PutPolicy { table: object(table), replaces: None, policy }
}

pub(crate) fn statements(plan: &Plan) -> Vec<&str> {
    plan.transactions.iter().flat_map(|one| &one.statements).map(|statement| statement.shown()).collect()
}

pub(crate) fn problems(plan: &Plan) -> Vec<String> {
    plan.problems.iter().map(|(_, problem)| problem.to_string()).collect()
}
