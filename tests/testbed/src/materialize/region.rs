//! Everything that one region's catalog holds.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{SystemTime, UNIX_EPOCH};

use serde_json::{Value, json};

use super::fault::{Fault, Outcome};
use super::kinds::{self, Kind};

pub(super) const PUBLIC: &str = "p";
pub(super) const MZ_SYSTEM: &str = "s1";
pub(super) const MZ_SUPPORT: &str = "s2";
pub(super) const MZ_JWT_SYNC: &str = "s4";
/// The object that holds system privileges.
pub(super) const SYSTEM: usize = 0;

#[derive(Clone, Default)]
pub(super) struct Role {
    pub id: String,
    pub name: String,
    pub login: Option<bool>,
    pub superuser: Option<bool>,
    pub password: Option<String>,
    pub parameters: BTreeMap<String, String>,
    pub comment: Option<String>,
}

/// Letters by holder. No holder has none.
#[derive(Clone, PartialEq)]
pub(super) struct Letters<K>(pub BTreeMap<K, String>);

impl<K: Ord> Letters<K> {
    /// Says whether anything changed.
    pub fn change(&mut self, holder: K, letters: &str, grant: bool) -> bool {
        let old = self.0.remove(&holder).unwrap_or_default();
        let new = if grant { kinds::with(&old, letters) } else { kinds::without(&old, letters) };
        let changed = new != old;
        if !new.is_empty() {
            self.0.insert(holder, new);
        }
        changed
    }
}

#[derive(Clone)]
pub(super) struct Object {
    pub kind: Kind,
    /// Unique only among items, among schemas, and so on.
    pub id: String,
    pub name: String,
    pub parent: Option<usize>,
    pub owner: String,
    /// The grantor is always the owner.
    pub acl: Letters<String>,
    pub uses: Vec<usize>,
    pub cluster: Option<usize>,
    pub comment: Option<String>,
    pub dropped: bool,
    /// It is the progress subsource of the source that uses it.
    pub is_progress: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rule {
    pub creator: String,
    pub database: Option<usize>,
    pub schema: Option<usize>,
    pub kind: Kind,
    pub grantee: String,
}

#[derive(Clone)]
pub(super) struct Region {
    pub roles: Vec<Role>,
    /// (role, member) to grantor.
    pub members: BTreeMap<(String, String), &'static str>,
    pub objects: Vec<Object>,
    pub defaults: Letters<Rule>,
    pub events: Vec<Value>,
    pub rbac_checks: bool,
    /// Off in Cloud, where roles have no SUPERUSER or PASSWORD.
    pub password_authentication: bool,
    counters: BTreeMap<(Kind, char), u32>,
}

impl Region {
    pub fn fresh() -> Self {
        let mut region = Self {
            roles: Vec::new(),
            members: BTreeMap::new(),
            objects: Vec::new(),
            defaults: Letters(BTreeMap::new()),
            events: Vec::new(),
            rbac_checks: true,
            password_authentication: true,
            counters: BTreeMap::new(),
        };
        let system_roles = ["mz_system", "mz_support", "mz_analytics", "mz_jwt_sync"].map(|name| ('s', name));
        for (class, name) in system_roles.into_iter().chain([('g', "mz_monitor"), ('g', "mz_monitor_redacted")]) {
            let mighty = matches!(name, "mz_system" | "mz_support").then_some(true);
            let id = region.next_id("role", class);
            region.roles.push(Role { id, name: name.into(), login: mighty, superuser: mighty, ..Role::default() });
        }
        for (kind, grantee) in
            [("type", PUBLIC), ("schema", MZ_SUPPORT), ("cluster", MZ_SUPPORT), ("database", MZ_SUPPORT)]
        {
            let rule = Rule { creator: PUBLIC.into(), database: None, schema: None, kind, grantee: grantee.into() };
            region.defaults.change(rule, "U", true);
        }

        let mut built_in = |class, kind, name, parent, for_public| {
            let key = region.add(class, kind, name, parent, MZ_SYSTEM);
            region.objects[key].acl.change(PUBLIC.into(), for_public, true);
            key
        };
        built_in('s', "system", "", None, "");
        built_in('s', "cluster", "mz_system", None, "");
        built_in('s', "cluster", "mz_catalog_server", None, "U");
        let catalog = Some(built_in('s', "schema", "mz_catalog", None, "U"));
        built_in('s', "view", "mz_objects", catalog, "r");
        built_in('s', "table", "mz_roles", catalog, "r");
        built_in('s', "table", "mz_role_auth", catalog, "");
        let postgres = Some(built_in('s', "schema", "pg_catalog", None, "U"));
        built_in('s', "type", "int4", postgres, "U");
        // Overloads share a name.
        built_in('s', "function", "abs", postgres, "");
        built_in('s', "function", "abs", postgres, "");
        let internal = Some(built_in('s', "schema", "mz_internal", None, "U"));
        let log = built_in('s', "view", "mz_recent_activity_log", internal, "");
        built_in('u', "cluster", "quickstart", None, "U");
        built_in('u', "network-policy", "default", None, "");
        let database = Some(built_in('u', "database", "materialize", None, "U"));
        built_in('u', "schema", "public", database, "U");
        region.objects[log].acl.change("g1".into(), "r", true);
        region
    }

    pub fn next_id(&mut self, kind: Kind, class: char) -> String {
        let counter = self.counters.entry((kind, class)).or_default();
        *counter += 1;
        format!("{class}{counter}")
    }

    /// A new object, with its owner's privileges and the default ones.
    pub fn add(&mut self, class: char, kind: Kind, name: &str, parent: Option<usize>, owner: &str) -> usize {
        let mut acl = Letters(BTreeMap::new());
        let fitting = kinds::all_letters(kind);
        acl.change(owner.to_owned(), fitting, true);
        let around = [None, parent, parent.and_then(|parent| self.objects[parent].parent)];
        for (rule, letters) in &self.defaults.0 {
            let is_here = around.contains(&rule.database) && around.contains(&rule.schema);
            if is_here && rule.kind == kinds::family(kind) && [owner, PUBLIC].contains(&&*rule.creator) {
                acl.change(rule.grantee.clone(), &letters.replace(|letter| !fitting.contains(letter), ""), true);
            }
        }
        let id = self.next_id(if kinds::is_item(kind) { "item" } else { kind }, class);
        let (name, owner, uses) = (name.to_owned(), owner.to_owned(), Vec::new());
        self.objects.push(Object {
            kind,
            id,
            name,
            parent,
            owner,
            acl,
            uses,
            cluster: None,
            comment: None,
            dropped: false,
            is_progress: false,
        });
        self.objects.len() - 1
    }

    pub fn add_role(&mut self, name: &str, by: Option<&str>) -> String {
        let id = self.next_id("role", 'u');
        self.roles.push(Role { id: id.clone(), name: name.to_owned(), ..Role::default() });
        self.record("create", "role", json!({ "id": id, "name": name }), by);
        id
    }

    pub fn record(&mut self, event: &str, kind: Kind, details: Value, user: Option<&str>) {
        let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis() as f64 / 1000.0;
        self.events.push(json!({
            "id": self.events.len() + 1, "event_type": event, "object_type": kind, "details": details,
            "user": user, "seconds": seconds,
        }));
    }

    pub fn live(&self) -> impl Iterator<Item = (usize, &Object)> {
        self.objects.iter().enumerate().filter(|(_, object)| !object.dropped)
    }

    pub fn keys(&self, wanted: impl Fn(&Object) -> bool) -> Vec<usize> {
        self.live().filter(|(_, object)| wanted(object)).map(|(key, _)| key).collect()
    }

    /// Items of every kind share one set of names.
    pub fn child(&self, parent: Option<usize>, kind: Kind, name: &str) -> Option<usize> {
        let is_alike = |other| other == kind || (kinds::is_item(other) && kinds::is_item(kind));
        self.keys(|object| object.parent == parent && object.name == name && is_alike(object.kind)).pop()
    }

    pub fn role_id(&self, name: &str) -> Outcome<String> {
        if name.eq_ignore_ascii_case("public") {
            return Ok(PUBLIC.into());
        }
        let found = self.roles.iter().find(|role| role.name == name);
        found.map(|role| role.id.clone()).ok_or_else(|| Fault::plain(format!("unknown role '{name}'")))
    }

    pub fn role(&self, id: &str) -> Option<&Role> {
        self.roles.iter().find(|role| role.id == id)
    }

    pub fn role_name(&self, id: &str) -> &str {
        self.role(id).map_or("public", |role| &role.name)
    }

    /// The role, PUBLIC, and every role that it is in.
    pub fn closure(&self, id: &str) -> BTreeSet<String> {
        let (mut found, mut queue) = (BTreeSet::from([PUBLIC.to_owned()]), vec![id]);
        while let Some(next) = queue.pop() {
            if found.insert(next.to_owned()) {
                queue.extend(self.members.keys().filter(|(_, member)| member == next).map(|(role, _)| role.as_str()));
            }
        }
        found
    }

    pub fn full_name(&self, key: usize) -> String {
        let object = &self.objects[key];
        object.parent.map(|parent| self.full_name(parent) + ".").unwrap_or_default() + &object.name
    }

    /// `TABLE "d.s.t"`
    pub fn described(&self, key: usize) -> String {
        let keyword = kinds::keyword(self.objects[key].kind);
        if key == SYSTEM { keyword } else { format!("{keyword} \"{}\"", self.full_name(key)) }
    }

    /// The id with its kind's prefix, as audit events have it.
    pub fn tagged_id(&self, key: usize) -> String {
        let Object { kind, id, parent, .. } = &self.objects[key];
        match (*kind, parent) {
            ("system", _) => "SYSTEM".to_owned(),
            ("database", _) => format!("D{id}"),
            ("cluster", _) => format!("C{id}"),
            ("network-policy", _) => format!("NP{id}"),
            ("schema", Some(database)) => format!("S{}.{id}", self.objects[*database].id),
            _ => format!("I{id}"),
        }
    }
}

pub(super) fn is_reserved(name: &str) -> bool {
    let name = name.to_lowercase();
    ["mz_", "pg_", "external_"].iter().any(|prefix| name.starts_with(prefix))
        || ["public", "current_user", "current_role", "session_user", "user", "none"].contains(&&*name)
}
