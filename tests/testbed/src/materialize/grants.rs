//! Statements about privileges and default privileges.

use serde_json::json;

use super::act::Act;
use super::fault::{Fault, Outcome};
use super::kinds;
use super::region::{PUBLIC, Rule, SYSTEM};
use super::tokens::Tokens;

impl Act<'_> {
    pub fn change_privileges(&mut self, tokens: &mut Tokens, grant: bool) -> Outcome {
        let wanted = kinds::read_letters(tokens)?;
        tokens.eat("on");
        let targets = self.read_targets(tokens)?;
        tokens.take();
        let grantees = self.roles(tokens)?;
        for key in targets {
            let letters =
                kinds::fitting(wanted.as_deref(), self.region.objects[key].kind, &self.region.described(key))?;
            if key == SYSTEM {
                self.need_superuser("GRANT/REVOKE SYSTEM PRIVILEGES")?;
            } else {
                self.need_owner(key)?;
                self.need_in_parent(key, "U")?;
            }
            self.refuse_built_in(key)?;
            for grantee in &grantees {
                self.refuse_as_grantee(grantee)?;
                self.change_acl(key, grantee, &letters, grant);
            }
        }
        Ok(())
    }

    pub fn change_acl(&mut self, key: usize, grantee: &str, letters: &str, grant: bool) {
        let id = self.region.tagged_id(key);
        let object = &mut self.region.objects[key];
        if object.acl.change(grantee.to_owned(), letters, grant) {
            let details =
                json!({ "object_id": id, "grantee_id": grantee, "grantor_id": object.owner, "privileges": letters });
            let kind = object.kind;
            self.record(if grant { "grant" } else { "revoke" }, kind, details);
        }
    }

    pub fn change_defaults(&mut self, tokens: &mut Tokens, grant: bool) -> Outcome {
        tokens.eat("default privileges for");
        let creators = if tokens.eat("all roles") {
            vec![PUBLIC.to_owned()]
        } else {
            tokens.take();
            self.roles(tokens)?
        };
        let places = self.read_places(tokens)?;
        tokens.take();
        let wanted = kinds::read_letters(tokens)?;
        tokens.eat("on");
        let kind = kinds::read_plural(tokens)?;
        tokens.take();
        let grantees = self.roles(tokens)?;
        let plural = kinds::keyword(kind) + "S";
        let letters = kinds::fitting(wanted.as_deref(), kind, &plural)?;

        for place in places {
            let (database, schema) = match place.map(|key| &self.region.objects[key]) {
                Some(object) if object.kind == "schema" => (object.parent, place),
                _ => (place, None),
            };
            if (place.is_some() && matches!(kind, "database" | "cluster")) || (schema.is_some() && kind == "schema") {
                return Err(Fault::plain(format!("cannot specify {plural} and IN DATABASE or IN SCHEMA")));
            }
            if let Some(schema) = schema {
                self.need_in_parent(schema, "U")?;
                self.refuse_built_in(schema)?;
            }
            for (creator, grantee) in creators.iter().flat_map(|one| grantees.iter().map(move |other| (one, other))) {
                if creator == PUBLIC {
                    self.need_superuser("ALTER DEFAULT PRIVILEGES FOR ALL ROLES")?;
                }
                self.need_member(creator)?;
                self.refuse_as_grantee(creator)?;
                self.refuse_as_grantee(grantee)?;
                let rule = Rule { creator: creator.clone(), database, schema, kind, grantee: grantee.clone() };
                self.region.defaults.change(rule, &letters, grant);
                let id = |key: Option<usize>| key.map(|key| &self.region.objects[key].id);
                let details = json!({
                    "role_id": creator, "database_id": id(database), "schema_id": id(schema), "grantee_id": grantee,
                    "privileges": letters,
                });
                self.record(if grant { "grant" } else { "revoke" }, kind, details);
            }
        }
        Ok(())
    }

    fn read_targets(&self, tokens: &mut Tokens) -> Outcome<Vec<usize>> {
        if tokens.eat("all") {
            let (kind, places) = (kinds::read_plural(tokens)?, self.read_places(tokens)?);
            return Ok(self.region.keys(|object| {
                let around = [None, object.parent, object.parent.and_then(|key| self.region.objects[key].parent)];
                kinds::family(object.kind) == kind
                    && object.id.starts_with('u')
                    && places.iter().any(|place| around.contains(place))
            }));
        }
        match kinds::read_kind(tokens).unwrap_or("table") {
            "system" => Ok(vec![SYSTEM]),
            kind => tokens.list(|tokens| self.find_as(kind, &tokens.path()?, |actual| kinds::family(actual) == kind)),
        }
    }

    /// `None` is everywhere.
    fn read_places(&self, tokens: &mut Tokens) -> Outcome<Vec<Option<usize>>> {
        match ["database", "schema"].into_iter().find(|kind| tokens.eat(&format!("in {kind}"))) {
            Some(kind) => tokens.list(|tokens| self.find(kind, &tokens.path()?).map(Some)),
            None => Ok(vec![None]),
        }
    }
}
