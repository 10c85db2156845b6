//! The checks on SELECT, INSERT, UPDATE and DELETE. Relations hold no rows.

use super::act::Act;
use super::fault::{Fault, Outcome};
use super::tokens::Tokens;

impl Act<'_> {
    /// Says whether the query reads a user's relation, rather than the catalog alone.
    pub fn check_select(&self, sql: &str) -> Outcome<bool> {
        if sql.contains("mz_recent_activity_log") && !self.is_member(&self.region.role_id("mz_monitor")?) {
            return Err(Fault::denied("permission denied for VIEW \"mz_internal.mz_recent_activity_log\""));
        }
        let read = self.references(&Tokens::of(sql));
        self.check_reads(&self.actor.id, &read)?;
        if read.iter().all(|&key| !self.region.objects[key].id.starts_with('u')) {
            if self
                .region
                .role(&self.actor.id)
                .is_some_and(|role| role.parameters.contains_key("restrict_to_user_objects"))
            {
                return Err(Fault::denied("access to system objects is restricted"));
            }
            return Ok(false);
        }
        if self.actor.cluster == "mz_catalog_server" {
            return Err(Fault::plain("querying user relations is not allowed from the \"mz_catalog_server\" cluster"));
        }
        self.check_cluster().map(|()| true)
    }

    pub fn check_write(&self, sql: &str) -> Outcome {
        let tokens = &mut Tokens::of(sql);
        let verbs = [("insert into", "a"), ("update", "rw"), ("delete from", "rd")];
        let (_, letters) = verbs.into_iter().find(|(verb, _)| tokens.eat(verb)).ok_or(Fault::unmodelled(sql))?;
        let table = self.find_as("table", &tokens.path()?, |kind| kind == "table")?;
        self.refuse_built_in(table)?;
        if self.region.objects[table].uses.iter().any(|&used| self.region.objects[used].kind == "source") {
            return Err(Fault::plain("cannot write to a table that a source fills"));
        }
        self.need_in_parent(table, "U")?;
        self.need(table, letters)?;
        let read = self.references(tokens);
        self.check_reads(&self.actor.id, &read)?;
        let is_constant = letters == "a" && read.is_empty() && !tokens.has("returning");
        if is_constant { Ok(()) } else { self.check_cluster() }
    }

    fn check_reads(&self, role: &str, read: &[usize]) -> Outcome {
        for &key in read {
            let object = &self.region.objects[key];
            object.parent.map_or(Ok(()), |schema| self.need_of(role, schema, "U"))?;
            self.need_of(role, key, if matches!(object.kind, "type" | "secret" | "connection") { "U" } else { "r" })?;
        }
        let views = read.iter().map(|&key| &self.region.objects[key]).filter(|object| object.kind.ends_with("view"));
        views.into_iter().try_for_each(|view| self.check_reads(&view.owner, &view.uses))
    }

    fn check_cluster(&self) -> Outcome {
        self.need(self.find("cluster", std::slice::from_ref(&self.actor.cluster))?, "U")
    }
}
