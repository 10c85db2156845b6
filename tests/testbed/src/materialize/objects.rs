//! Statements that make, hand over and drop objects.

use serde_json::json;

use super::act::Act;
use super::fault::{Fault, Outcome};
use super::kinds::{self, Kind};
use super::region::{PUBLIC, SYSTEM};
use super::tokens::Tokens;

fn read_kind(tokens: &mut Tokens) -> Outcome<Kind> {
    kinds::read_kind(tokens).ok_or_else(|| Fault::unmodelled("that kind of object"))
}

impl Act<'_> {
    pub fn create_object(&mut self, tokens: &mut Tokens) -> Outcome {
        let kind = read_kind(tokens)?;
        let is_webhook = tokens.has("webhook");
        let may_exist = tokens.eat("if not exists");
        let path = tokens.path()?;
        let name = path.last().map_or("", String::as_str);
        let cluster = if tokens.eat("in cluster") { tokens.name()? } else { self.actor.cluster.clone() };
        let runs = matches!(kind, "materialized-view" | "source" | "sink" | "index");
        let cluster = runs.then(|| self.find("cluster", &[cluster])).transpose()?;

        let (parent, uses, owner) = if kind == "index" && tokens.eat("on") {
            let indexed = self.find("table", &tokens.path()?)?;
            self.need_owner(indexed)?;
            (self.region.objects[indexed].parent, vec![indexed], self.region.objects[indexed].owner.clone())
        } else {
            (self.parent(kind, &path)?, self.references(tokens), self.actor.id.clone())
        };
        match (parent, kind) {
            (Some(parent), _) => self.need(parent, "C").and_then(|()| self.refuse_built_in(parent))?,
            (None, "database") => self.need(SYSTEM, "B")?,
            (None, "cluster") => self.need(SYSTEM, "N")?,
            (None, _) => self.need(SYSTEM, "P")?,
        }
        cluster.map_or(Ok(()), |cluster| self.need(cluster, "C"))?;
        if self.region.child(parent, kind, name).is_some() {
            return if may_exist { Ok(()) } else { Err(Fault::plain(format!("{kind} '{name}' already exists"))) };
        }

        let key = self.region.add('u', kind, name, parent, &owner);
        (self.region.objects[key].uses, self.region.objects[key].cluster) = (uses, cluster);
        self.record("create", kind, json!({ "id": self.region.objects[key].id, "name": name }));
        if kind == "source" && !is_webhook {
            let progress = self.region.add('u', kind, &format!("{name}_progress"), parent, &owner);
            self.region.objects[progress].is_progress = true;
            self.region.objects[key].uses.push(progress);
        }
        if kind == "database" {
            let public = self.region.add('u', "schema", "public", Some(key), &owner);
            self.region.objects[public].acl.change(PUBLIC.into(), "U", true);
        }
        Ok(())
    }

    pub fn comment_on_object(&mut self, tokens: &mut Tokens) -> Outcome {
        tokens.eat("on");
        let kind = read_kind(tokens)?;
        let key = self.owned(kind, &tokens.path()?)?;
        tokens.eat("is");
        self.region.objects[key].comment = tokens.text();
        Ok(())
    }

    pub fn alter_owner(&mut self, tokens: &mut Tokens) -> Outcome {
        let kind = read_kind(tokens)?;
        let key = self.owned(kind, &tokens.path()?)?;
        tokens.eat("owner to");
        let heir = self.region.role_id(&tokens.name()?)?;
        self.refuse_reserved(&heir, &["s"])?;
        self.need_member(&heir)?;
        self.need_in_parent(key, "C")?;
        let indexes = self.region.keys(|object| object.kind == "index" && object.uses == [key]);
        let progress = self.region.objects[key].uses.clone().into_iter().filter(|_| kind == "source");
        let progress: Vec<usize> = progress.filter(|&used| self.region.objects[used].is_progress).collect();
        for key in indexes.into_iter().chain(progress).chain([key]) {
            self.hand_over(key, &heir);
        }
        Ok(())
    }

    pub fn reassign_owned(&mut self, tokens: &mut Tokens) -> Outcome {
        let owners = self.read_owners(tokens)?;
        tokens.eat("to");
        let heir = self.region.role_id(&tokens.name()?)?;
        self.need_member(&heir)?;
        self.refuse_reserved(&heir, &[])?;
        for key in self.region.keys(|object| owners.contains(&object.owner)) {
            self.hand_over(key, &heir);
        }
        Ok(())
    }

    pub fn drop_owned(&mut self, tokens: &mut Tokens) -> Outcome {
        let owners = self.read_owners(tokens)?;
        self.remove(self.region.keys(|object| owners.contains(&object.owner)), tokens.eat("cascade"))?;
        // Grants on other people's objects are passed over in silence.
        for key in self.region.keys(|object| self.is_member(&object.owner)) {
            for owner in &owners {
                let held = self.region.objects[key].acl.0.get(owner).cloned().unwrap_or_default();
                self.change_acl(key, owner, &held, false);
            }
        }
        self.region.defaults.0.retain(|rule, _| !owners.contains(&rule.creator) && !owners.contains(&rule.grantee));
        Ok(())
    }

    pub fn drop_objects(&mut self, tokens: &mut Tokens) -> Outcome {
        let kind = read_kind(tokens)?;
        let may_be_missing = tokens.eat("if exists");
        let mut paths = tokens.list(Tokens::path)?;
        paths.retain(|path| !may_be_missing || self.find(kind, path).is_ok());
        let doomed = paths.iter().map(|path| self.owned(kind, path)).collect::<Outcome<_>>()?;
        self.remove(doomed, tokens.eat("cascade") || (kind == "database" && !tokens.eat("restrict")))
    }

    fn owned(&self, kind: Kind, path: &[String]) -> Outcome<usize> {
        let key = self.find_as(kind, path, |actual| actual == kind)?;
        self.need_owner(key)?;
        self.refuse_built_in(key).map(|()| key)
    }

    fn read_owners(&self, tokens: &mut Tokens) -> Outcome<Vec<String>> {
        tokens.eat("owned by");
        let owners = self.roles(tokens)?;
        owners.iter().try_for_each(|owner| self.need_member(owner).and_then(|()| self.refuse_reserved(owner, &[])))?;
        Ok(owners)
    }

    fn hand_over(&mut self, key: usize, heir: &str) {
        let id = self.region.tagged_id(key);
        let object = &mut self.region.objects[key];
        let old = std::mem::replace(&mut object.owner, heir.to_owned());
        let letters = object.acl.0.remove(&old).unwrap_or_default();
        object.acl.change(heir.to_owned(), &letters, true);
        let kind = object.kind;
        self.record("alter", kind, json!({ "object_id": id, "old_owner_id": old, "new_owner_id": heir }));
    }

    fn remove(&mut self, doomed: Vec<usize>, cascade: bool) -> Outcome {
        for &key in &doomed {
            let object = &mut self.region.objects[key];
            object.dropped = true;
            let (kind, details) = (object.kind, json!({ "id": object.id, "name": object.name }));
            self.record("drop", kind, details);
        }
        let is_doomed = |key: &usize| doomed.contains(key);
        self.region.defaults.0.retain(|rule, _| !rule.database.iter().chain(&rule.schema).any(is_doomed));
        let dependents =
            self.region.keys(|object| object.uses.iter().chain(&object.parent).chain(&object.cluster).any(is_doomed));
        match dependents.iter().find(|&&key| !cascade && self.region.objects[key].kind != "index") {
            Some(&key) => Err(Fault::new("2BP01", format!("still depended upon by {}", self.region.described(key)))),
            None if dependents.is_empty() => Ok(()),
            None => self.remove(dependents, cascade),
        }
    }
}
