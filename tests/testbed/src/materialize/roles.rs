//! Statements about roles and memberships.

use serde_json::json;

use super::act::Act;
use super::fault::{Fault, Outcome};
use super::kinds;
use super::region::{MZ_SYSTEM, Role, is_reserved};
use super::tokens::Tokens;

impl Act<'_> {
    pub fn create_role(&mut self, tokens: &mut Tokens) -> Outcome {
        tokens.eat("role");
        let name = tokens.name()?;
        let mut wanted = Role::default();
        self.read_attributes(tokens, &mut wanted)?;
        self.need_createrole()?;
        if is_reserved(&name) {
            return Err(Fault::plain(format!("role name \"{name}\" is reserved")));
        }
        if self.region.role_id(&name).is_ok() {
            return Err(Fault::plain(format!("role '{name}' already exists")));
        }
        let id = self.region.add_role(&name, Some(&self.actor.name));
        self.store(Role { id, name, ..wanted });
        Ok(())
    }

    pub fn alter_role(&mut self, tokens: &mut Tokens) -> Outcome {
        tokens.eat("role");
        let mut role = self.changeable_role(&tokens.name()?)?;
        let is_parameter = tokens.eat("set") || tokens.eat("reset");
        if !is_parameter || role.id != self.actor.id {
            self.need_createrole()?;
        }
        if is_parameter {
            let name = tokens.name()?;
            if name == "restrict_to_user_objects" {
                self.need_superuser("change restrict_to_user_objects")?;
            }
            if (tokens.eat("=") || tokens.eat("to")) && !tokens.eat("default") {
                role.parameters.insert(name, tokens.values());
            } else {
                role.parameters.remove(&name);
            }
        } else {
            self.read_attributes(tokens, &mut role)?;
        }
        self.record("alter", "role", json!({ "id": role.id, "name": role.name }));
        self.store(role);
        Ok(())
    }

    pub fn comment_on_role(&mut self, tokens: &mut Tokens) -> Outcome {
        let role = self.changeable_role(&tokens.name()?)?;
        self.need_createrole()?;
        tokens.eat("is");
        self.record("comment", "role", json!({ "id": role.id, "name": role.name }));
        self.store(Role { comment: tokens.text(), ..role });
        Ok(())
    }

    pub fn drop_roles(&mut self, tokens: &mut Tokens) -> Outcome {
        let may_be_missing = tokens.eat("if exists");
        for name in tokens.list(Tokens::name)? {
            if may_be_missing && self.region.role_id(&name).is_err() {
                continue;
            }
            let id = self.changeable_role(&name)?.id;
            if id == self.actor.id {
                return Err(Fault::plain("current role cannot be dropped"));
            }
            self.need_createrole()?;
            let dependents: Vec<_> = self.dependents(&id).iter().map(|line| format!("{name}: {line}")).collect();
            if !dependents.is_empty() {
                let message = format!("role \"{name}\" cannot be dropped because some objects depend on it");
                return Err(Fault::new("2BP01", message).with_detail(dependents.join("\n")));
            }
            self.region.members.retain(|(role, member), _| *role != id && *member != id);
            self.region.roles.retain(|role| role.id != id);
            self.record("drop", "role", json!({ "id": id, "name": name }));
        }
        Ok(())
    }

    pub fn change_members(&mut self, tokens: &mut Tokens, grant: bool) -> Outcome {
        let roles = self.roles(tokens)?;
        tokens.take();
        let members = self.roles(tokens)?;
        self.need_createrole()?;
        for (role, member) in roles.iter().flat_map(|role| members.iter().map(move |member| (role, member))) {
            self.refuse_reserved(member, &[])?;
            self.refuse_reserved(role, &["g"])?;
            let pair = (role.clone(), member.clone());
            if self.region.members.contains_key(&pair) == grant {
                continue;
            }
            if !grant {
                self.region.members.remove(&pair);
            } else if self.region.closure(role).contains(member) {
                let (role, member) = (self.region.role_name(role), self.region.role_name(member));
                return Err(Fault::plain(format!("role \"{role}\" is a member of role \"{member}\"")));
            } else {
                self.region.members.insert(pair, MZ_SYSTEM);
            }
            let details =
                json!({ "role_id": role, "member_id": member, "grantor_id": MZ_SYSTEM, "executed_by": self.actor.id });
            self.record(if grant { "grant" } else { "revoke" }, "role", details);
        }
        Ok(())
    }

    fn read_attributes(&self, tokens: &mut Tokens, role: &mut Role) -> Outcome {
        tokens.eat("with");
        while !tokens.is_done() && !tokens.eat(";") {
            let word = tokens.name()?;
            let value = Some(!word.starts_with("no"));
            match word.as_str() {
                "inherit" => {}
                "noinherit" => return Err(Fault::new("0A000", "non inherit roles not yet supported")),
                "superuser" | "nosuperuser" | "password" if !self.region.password_authentication => {
                    let message = "SUPERUSER and PASSWORD attributes is not supported in this environment.";
                    return Err(Fault::new("0A000", message));
                }
                "login" | "nologin" => role.login = value,
                "password" => role.password = tokens.text(),
                "nosuperuser" => role.superuser = value,
                "superuser" => {
                    self.need_superuser("give a role the SUPERUSER attribute")?;
                    role.superuser = value;
                }
                _ => return Err(Fault::new("0A000", format!("{} attribute is not supported", word.to_uppercase()))),
            }
        }
        Ok(())
    }

    fn changeable_role(&self, name: &str) -> Outcome<Role> {
        let id = self.region.role_id(name)?;
        self.refuse_reserved(&id, &[])?;
        Ok(self.region.role(&id).cloned().unwrap_or_default())
    }

    fn store(&mut self, role: Role) {
        if let Some(stored) = self.region.roles.iter_mut().find(|stored| stored.id == role.id) {
            *stored = role;
        }
    }

    fn dependents(&self, id: &str) -> Vec<String> {
        let (region, mut lines) = (&*self.region, Vec::new());
        for (key, object) in region.live().filter(|(_, object)| object.kind != "network-policy") {
            if object.owner == id {
                lines.push(format!("owner of {}", region.described(key)));
            }
            if object.acl.0.contains_key(id) {
                lines.push(format!(
                    "privileges on {} granted by {}",
                    region.described(key),
                    region.role_name(&object.owner)
                ));
            }
        }
        for rule in region.defaults.0.keys() {
            for (role, part) in [(&rule.creator, "created by"), (&rule.grantee, "granted to")] {
                if role == id {
                    lines.push(format!(
                        "default privileges on {}S {part} {}",
                        kinds::keyword(rule.kind),
                        region.role_name(id)
                    ));
                }
            }
        }
        lines
    }
}
