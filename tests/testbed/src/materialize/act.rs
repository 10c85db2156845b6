//! One statement being run by one user: finding what it names, and checking that the user may.

use serde_json::Value;

use super::fault::{Fault, Outcome};
use super::kinds::{self, Kind};
use super::region::{PUBLIC, Region, SYSTEM};
use super::tokens::Tokens;

/// A session's user and settings.
#[derive(Clone)]
pub(super) struct Actor {
    pub id: String,
    pub name: String,
    /// Settled at log-in.
    pub superuser: bool,
    pub database: String,
    pub cluster: String,
    /// Its isolation level is `strict serializable`.
    pub reads_strictly: bool,
}

pub(super) struct Act<'a> {
    pub region: &'a mut Region,
    pub actor: &'a Actor,
}

impl Act<'_> {
    /// Runs a statement that changes the catalog. After an error the region is to be thrown away.
    pub fn change(&mut self, kind: &str, sql: &str) -> Outcome {
        let tokens = &mut Tokens::of(sql);
        let grant = tokens.has("grant");
        let verb = tokens.name()?;
        match kind {
            "create_role" => self.create_role(tokens),
            "alter_role" => self.alter_role(tokens),
            "grant_role" | "revoke_role" => self.change_members(tokens, verb == "grant"),
            "grant_privileges" | "revoke_privileges" => self.change_privileges(tokens, verb == "grant"),
            "alter_default_privileges" => self.change_defaults(tokens, grant),
            "alter_owner" => self.alter_owner(tokens),
            "reassign_owned" => self.reassign_owned(tokens),
            "drop_owned" => self.drop_owned(tokens),
            "drop_objects" if tokens.eat("role") || tokens.eat("user") => self.drop_roles(tokens),
            "drop_objects" => self.drop_objects(tokens),
            "comment" if tokens.eat("on role") => self.comment_on_role(tokens),
            "comment" => self.comment_on_object(tokens),
            "alter_system_set" if tokens.eat("system set enable_rbac_checks") && self.actor.name == "mz_system" => {
                self.region.rbac_checks = tokens.has("true") || tokens.has("on");
                Ok(())
            }
            _ if verb == "create" => self.create_object(tokens),
            _ => Err(Fault::unmodelled(sql)),
        }
    }

    pub fn record(&mut self, event: &str, kind: Kind, details: Value) {
        self.region.record(event, kind, details, Some(&self.actor.name));
    }

    pub fn roles(&self, tokens: &mut Tokens) -> Outcome<Vec<String>> {
        tokens.list(|tokens| {
            tokens.eat("group");
            self.region.role_id(&tokens.name()?)
        })
    }

    /// What would hold an object of this kind and name.
    pub fn parent(&self, kind: Kind, path: &[String]) -> Outcome<Option<usize>> {
        let (implied, parent) = match kind {
            "schema" => (self.actor.database.clone(), "database"),
            _ if kinds::is_item(kind) => ("public".to_owned(), "schema"),
            _ => return Ok(None),
        };
        match path {
            [] | [_] => self.find(parent, &[implied]).map(Some),
            [above @ .., _] => self.find(parent, above).map(Some),
        }
    }

    pub fn find(&self, kind: Kind, path: &[String]) -> Outcome<usize> {
        let name = path.last().map_or("", String::as_str);
        let built_in = match (kind, path) {
            ("schema", [_]) => self.region.child(None, kind, name),
            (_, [_]) if kinds::is_item(kind) => self
                .region
                .child(None, "schema", "mz_catalog")
                .and_then(|catalog| self.region.child(Some(catalog), kind, name)),
            _ => None,
        };
        let noun = if kinds::is_item(kind) { "catalog item".to_owned() } else { kind.replace('-', " ") };
        let found = if built_in.is_some() { built_in } else { self.region.child(self.parent(kind, path)?, kind, name) };
        found.ok_or_else(|| Fault::plain(format!("unknown {noun} '{}'", path.join("."))))
    }

    /// As `find`, for an object that must be of a kind that `fits`.
    pub fn find_as(&self, kind: Kind, path: &[String], fits: impl Fn(Kind) -> bool) -> Outcome<usize> {
        let key = self.find(kind, path)?;
        let actual = self.region.objects[key].kind;
        if fits(actual) {
            return Ok(key);
        }
        Err(Fault::plain(format!("\"{}\" is a {actual} not a {kind}", self.region.full_name(key))))
    }

    /// The items that the rest of the statement refers to. Names that are no item's, such as aliases, are passed over.
    pub fn references(&self, tokens: &Tokens) -> Vec<usize> {
        let (mut tokens, mut found) = (tokens.clone(), Vec::new());
        while !tokens.is_done() {
            if ["from source", "from", "join", "connection", "secret", ": :"].iter().any(|lead| tokens.eat(lead)) {
                let paths = tokens.clone().list(Tokens::path).unwrap_or_default();
                found.extend(paths.iter().filter_map(|path| self.find("table", path).ok()));
            } else {
                tokens.take();
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    pub fn is_unchecked(&self) -> bool {
        self.actor.superuser || !self.region.rbac_checks
    }

    pub fn is_member(&self, role: &str) -> bool {
        self.is_unchecked() || self.region.closure(&self.actor.id).contains(role)
    }

    pub fn need_member(&self, role: &str) -> Outcome {
        if self.is_member(role) {
            return Ok(());
        }
        Err(Fault::denied(format!("must be a member of \"{}\"", self.region.role_name(role))))
    }

    pub fn need_owner(&self, key: usize) -> Outcome {
        if self.is_member(&self.region.objects[key].owner) {
            return Ok(());
        }
        let keyword = kinds::keyword(self.region.objects[key].kind);
        Err(Fault::denied(format!("must be owner of {keyword} {}", self.region.full_name(key))))
    }

    pub fn need_superuser(&self, action: &str) -> Outcome {
        if self.is_unchecked() {
            return Ok(());
        }
        Err(Fault::denied(format!("permission denied to {action}"))
            .with_detail(format!("You must be a superuser to {action}")))
    }

    pub fn need_createrole(&self) -> Outcome {
        self.need(SYSTEM, "R")
    }

    pub fn need(&self, key: usize, letters: &str) -> Outcome {
        self.need_of(&self.actor.id, key, letters)
    }

    /// Only the session's own user is let off as a superuser, never `role`.
    pub fn need_of(&self, role: &str, key: usize, letters: &str) -> Outcome {
        let acl = &self.region.objects[key].acl.0;
        let held: String = self.region.closure(role).iter().filter_map(|holder| acl.get(holder).cloned()).collect();
        let lacking = kinds::without(letters, &held);
        if self.is_unchecked() || lacking.is_empty() {
            return Ok(());
        }
        let (object, role) = (self.region.described(key), self.region.role_name(role));
        Err(Fault::denied(format!("permission denied for {object}"))
            .with_detail(format!("The '{role}' role needs {} privileges on {object}", kinds::words(&lacking))))
    }

    pub fn need_in_parent(&self, key: usize, letters: &str) -> Outcome {
        self.region.objects[key].parent.map_or(Ok(()), |parent| self.need(parent, letters))
    }

    /// Refuses a built-in role or PUBLIC, unless its id starts with one of `allowed`.
    pub fn refuse_reserved(&self, role: &str, allowed: &[&str]) -> Outcome {
        if role.starts_with('u') || allowed.iter().any(|class| role.starts_with(class)) {
            return Ok(());
        }
        Err(Fault::plain(format!("role name \"{}\" is reserved", self.region.role_name(role))))
    }

    pub fn refuse_as_grantee(&self, role: &str) -> Outcome {
        self.refuse_reserved(role, &[PUBLIC])
    }

    pub fn refuse_built_in(&self, key: usize) -> Outcome {
        let object = &self.region.objects[key];
        if key == SYSTEM || object.id.starts_with('u') {
            return Ok(());
        }
        let noun = if kinds::is_item(object.kind) { "item" } else { object.kind };
        Err(Fault::plain(format!("system {noun} '{}' cannot be modified", self.region.full_name(key))))
    }
}
