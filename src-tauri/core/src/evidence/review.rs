//! What there is to decide in an access review: each way in which a login has access.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::{Seen, Usage};
use crate::access::{Basis, Evaluator, Identity};
use crate::catalog::{Attribute, Grantee, ObjectId, Privileges, RoleId, Target};
use crate::change::Edit;
use crate::dependents::direct_grants;
use crate::words::{count_of, some_of};

pub struct ReviewItem {
    /// `public` for PUBLIC.
    pub role: String,
    /// What it is about, by names: the same from one review to the next.
    pub key: String,
    /// ``member of `analyst` ``
    pub access: String,
    /// What that comes to.
    pub gives: String,
    /// Differs whenever what it gives does.
    pub state: u64,
    pub seen: Option<Seen>,
    /// Whether its use would have been seen.
    pub would_show: bool,
    /// Empty for ownership, which needs a new owner.
    pub removal: Vec<Edit>,
}

/// FNV-1a. It is stored, so it must not change with the version of Rust.
fn hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)) | 1
}

struct Lister<'a> {
    usage: &'a Usage,
    evaluator: &'a Evaluator,
    schema: Option<ObjectId>,
    /// What each role gives in scope, in words and as a hash.
    given: HashMap<RoleId, Option<(String, u64)>>,
    /// Of the names in each batch of objects, by its first.
    batches: HashMap<ObjectId, u64>,
    items: Vec<ReviewItem>,
}

/// For everyone's access, or with `schema` for the access to what is in it. In the order of the logins' names.
pub fn review_items(usage: &Usage, schema: Option<ObjectId>) -> Vec<ReviewItem> {
    let (evaluator, catalog) = (&*usage.evaluator, usage.evaluator.catalog());
    let mut lister =
        Lister { usage, evaluator, schema, given: HashMap::default(), batches: HashMap::default(), items: Vec::new() };
    let mut logins: Vec<RoleId> =
        catalog.role_ids().filter(|&role| catalog.is_user(role) && !catalog.role(role).system).collect();
    logins.sort_by_cached_key(|&role| catalog.role(role).name.to_lowercase());
    let mut owned: HashMap<RoleId, Vec<ObjectId>> = HashMap::default();
    let in_scope: Vec<ObjectId> =
        catalog.object_ids().filter(|&id| !catalog.object(id).system && lister.is_in_scope(id)).collect();
    for id in in_scope {
        let object = catalog.object(id);
        owned.entry(object.owner).or_default().extend(object.follows.is_none().then_some(id));
        if schema.is_some() && !catalog.mirrors(id) {
            for target in object.granted_columns().map(|position| Target::column(id, position)).chain([id.into()]) {
                lister.grant(Grantee::Public, target, catalog.acl_of(target).granted_to(Grantee::Public).0);
            }
        }
    }
    let last_seen = usage.evidence.last_seen();
    for login in logins {
        lister.login(login, last_seen.get(catalog.role(login).name.as_str()).copied());
        lister.memberships(login);
        for granted in direct_grants(evaluator, login) {
            if lister.is_in_scope(granted.on.object) {
                lister.grant(login.into(), granted.on, granted.privileges);
            }
        }
        if let Some(objects) = owned.get(&login).filter(|objects| !objects.is_empty()) {
            let names: Vec<String> = objects.iter().map(|&id| catalog.sql_name(id)).collect();
            let state = names.iter().map(|name| hash(name)).fold(0, u64::wrapping_add);
            let item = lister.item(login.into(), "owns", format!("owns {}", count_of(names.len(), "object")));
            lister.items.push(ReviewItem { gives: some_of(names), state, ..item });
        }
    }
    lister.items
}

impl Lister<'_> {
    fn is_in_scope(&self, id: ObjectId) -> bool {
        self.schema.is_none_or(|schema| id == schema || self.evaluator.catalog().object(id).parent == Some(schema))
    }

    fn item(&self, who: Grantee, key: &str, access: String) -> ReviewItem {
        let role = self.evaluator.catalog().grantee_key(who).unwrap_or_else(|| "public".to_owned());
        let (key, gives) = (format!("{role}\0{key}"), String::new());
        ReviewItem { role, key, access, gives, state: 0, seen: None, would_show: false, removal: Vec::new() }
    }

    fn login(&mut self, login: RoleId, seen: Option<Seen>) {
        let role = self.evaluator.catalog().role(login);
        let attributes = [Attribute::Login].into_iter().chain(Attribute::SPECIAL).filter(|&it| role.attributes.has(it));
        for attribute in attributes.filter(|&it| self.schema.is_none() || it == Attribute::Superuser) {
            let (word, is_login) = (attribute.keyword(), attribute == Attribute::Login);
            let item =
                self.item(login.into(), word, if is_login { "can log in".to_owned() } else { format!("has {word}") });
            let removal = vec![Edit::SetAttribute { role: role.name.clone(), attribute, on: false }];
            let would_show = is_login && self.usage.evidence.covers() > super::Covers::Nothing;
            self.items.push(ReviewItem { seen: seen.filter(|_| is_login), would_show, removal, ..item });
        }
    }

    fn memberships(&mut self, login: RoleId) {
        let (evaluator, catalog) = (self.evaluator, self.evaluator.catalog());
        for (parent, link) in evaluator.hierarchy().parents(login) {
            if !self.given.contains_key(&parent) {
                let given = self.given_by(&evaluator.reach_identity(parent));
                self.given.insert(parent, given);
            }
            let given = self.given.get(&parent).cloned().flatten();
            let Some((gives, state)) = given.or_else(|| self.schema.is_none().then(Default::default)) else { continue };
            let (name, options) = (&catalog.role(parent).name, if link.admin { ", with ADMIN" } else { "" });
            let item = self.item(login.into(), &format!("in\0{name}"), format!("member of `{name}`{options}"));
            let above = evaluator.hierarchy().above([parent], |_| true);
            let names =
                above.roles().iter().map(|&role| hash(&catalog.role(role).name)).filter(|_| self.schema.is_none());
            self.items.push(ReviewItem {
                state: names
                    .fold(state ^ hash(&format!("{} {} {}", link.inherit, link.set, link.admin)), u64::wrapping_add),
                seen: self.usage.through(login, parent, |target| self.is_in_scope(target.object)),
                would_show: self.usage.would_show(login.into(), None) && !gives.is_empty(),
                removal: vec![Edit::unassign(&item.role, name)],
                gives,
                ..item
            });
        }
    }

    /// `None` if it is nothing.
    fn given_by(&mut self, identity: &Identity) -> Option<(String, u64)> {
        let (evaluator, catalog) = (self.evaluator, self.evaluator.catalog());
        if identity.superuser().is_some() {
            return Some(("everything, as a superuser".to_owned(), 1));
        }
        let (mut kinds, mut state) = (BTreeMap::<_, (Privileges, usize)>::new(), 0_u64);
        for batch in evaluator.candidate_batches(identity) {
            let objects: Vec<ObjectId> =
                batch.iter().copied().filter(|&id| self.is_in_scope(id) && !evaluator.is_built_in(id)).collect();
            let Some(&first) = objects.first() else { continue };
            let sources: Vec<_> =
                evaluator.sources_within(identity, first).filter(|it| it.basis != Basis::Public).collect();
            if sources.is_empty() {
                continue;
            }
            let named = |&id: &ObjectId| hash(&format!("{:?} {}", catalog.name_of(id).database, catalog.sql_name(id)));
            let names =
                *self.batches.entry(first).or_insert_with(|| objects.iter().map(named).fold(0, u64::wrapping_add));
            let mut held = BTreeMap::<Option<u16>, Privileges>::new();
            sources.iter().for_each(|source| *held.entry(source.on.column).or_default() |= source.privileges);
            let (privileges, count) = kinds.entry(catalog.object(first).kind.family()).or_default();
            for (column, held) in held {
                state = state.wrapping_add(names.wrapping_mul(hash(&format!("{column:?} {held}"))));
                *privileges |= held;
            }
            *count += objects.len();
        }
        let worded = kinds
            .iter()
            .map(|(kind, (privileges, count))| format!("{privileges} on {}", count_of(*count, &kind.noun())));
        (!kinds.is_empty()).then(|| (worded.rev().collect::<Vec<_>>().join("; "), state))
    }

    fn grant(&mut self, who: Grantee, target: Target, privileges: Privileges) {
        let catalog = self.evaluator.catalog();
        if privileges.is_empty() {
            return;
        }
        let (object, access) = (
            catalog.name_of(target),
            format!("{privileges} on {} `{}`", catalog.kind_of(target).noun(), catalog.sql_name(target)),
        );
        let database = object.database.clone().unwrap_or_default();
        let item = self.item(who, &format!("on\0{database}\0{}\0{}", object.kind.slug(), object.name), access);
        let (role, objects) = (catalog.grantee_key(who), vec![object]);
        self.items.push(ReviewItem {
            gives: if database.is_empty() {
                "a direct grant".to_owned()
            } else {
                format!("a direct grant in `{database}`")
            },
            state: hash(&privileges.to_string()),
            seen: privileges.iter().filter_map(|one| self.usage.of(who, target, one)).max_by_key(|seen| seen.last),
            would_show: self.usage.would_show(who, Some(target)),
            removal: vec![Edit::Revoke {
                role,
                objects,
                privileges: privileges.into(),
                option_only: false,
                cascade: false,
            }],
            ..item
        });
    }
}
