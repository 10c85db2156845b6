//! Roles, with their attributes and settings.

use unicode_normalization::UnicodeNormalization;

use super::draft::{Declared, Draft, Resource, Section};
use super::hcl::Value;
use super::memberships::Special;
use super::omission::{Omission, Reason};
use crate::catalog::{Engine, Password, Role, RoleId, Setting};
use crate::quote::elements;

const TIMEOUTS: [&str; 2] = ["statement_timeout", "idle_in_transaction_session_timeout"];

impl Draft<'_> {
    pub fn add_roles(&mut self, special: &Special) {
        let catalog = self.catalog;
        for id in catalog.role_ids() {
            let role = catalog.role(id);
            if role.dropped || !self.covers_role(id) || role.system && self.covers_everyone() {
                continue;
            }
            if self.is_built_in(id) {
                let state = (role.attributes, role.connection_limit, &role.settings, &role.comment);
                self.omissions.insert(Omission::new(Reason::BuiltInRole, self.quoted_role(id)).in_state(&state));
                continue;
            }
            let mut resource = Resource::new(Section::Roles, self.provider.role, &[&role.name]);
            resource.declares = Some(Declared { role: id, oid: role.oid, name: role.name.clone() });
            resource.set("name", Value::text(&role.name));
            match catalog.server.engine {
                Engine::PostgreSql => self.describe_for_postgresql(id, &mut resource, special),
                Engine::Materialize => self.describe_for_materialize(id, &mut resource),
            }
            if role.password.map_or(role.attributes.login && role.oid != 0, |password| password != Password::None) {
                self.list(Reason::Password, self.quoted_role(id));
            }
            self.add(resource, || format!("the role `{}`", role.name));
        }
    }

    /// Writes those that differ from a new role's, as the provider's defaults do not.
    fn set_attributes(&self, role: &Role, resource: &mut Resource) {
        let usual = Role::named("").attributes;
        for &(attribute, argument) in self.provider.attributes {
            if role.attributes.has(attribute) != usual.has(attribute) {
                resource.set(argument, Value::Flag(role.attributes.has(attribute)));
            }
        }
    }

    fn list_setting(&mut self, role: &Role, setting: &Setting) {
        let reason = if setting.may_be_secret() { Reason::Secret } else { Reason::Setting };
        let place = setting.database.as_ref().map(|database| format!(" in `{database}`")).unwrap_or_default();
        let item = format!("`{}` of `{}`{place}", setting.name, role.name);
        self.omissions.insert(Omission::new(reason, item).in_state(&setting.value));
    }

    fn describe_for_postgresql(&mut self, id: RoleId, resource: &mut Resource, special: &Special) {
        let role = self.catalog.role(id);
        self.set_attributes(role, resource);
        if let Some(limit) = role.connection_limit {
            resource.set("connection_limit", Value::Number(limit.into()));
        }
        if let Some(until) = role.password_valid_until.as_deref().filter(|&until| until != "infinity") {
            // The provider compares it with the server's own text.
            resource.set("valid_until", Value::Text(until.replace('T', " ").replace('Z', "+00")));
            resource
                .remarks
                .push("Unless the server's time zone is UTC, write valid_until as it prints it.".to_owned());
        }
        if let Some(comment) = &role.comment {
            self.omissions.insert(Omission::new(Reason::Comment, self.quoted_role(id)).in_state(comment));
        }
        self.warn_of_backslashes(id, resource, special);

        let mut at_risk = special.with_options.contains(&id).then_some("the options of its memberships");
        for setting in &role.settings {
            match postgresql_argument(setting) {
                Some((argument, value)) => {
                    if let (Value::Number(milliseconds), Err(_)) = (&value, setting.value.parse::<u64>()) {
                        let item = format!("`{argument}` of `{}`: set it to {milliseconds}", role.name);
                        self.list(Reason::TimeoutUnit, item);
                        resource
                            .remarks
                            .push(format!("Set {argument} to {milliseconds} on the server before importing."));
                    }
                    resource.set(argument, value);
                }
                None => {
                    self.list_setting(role, setting);
                    if setting.database.is_none() && is_managed(&setting.name) {
                        at_risk = at_risk.or(Some("a setting that the provider cannot write"));
                    }
                }
            }
        }
        resource.ignored = Some(if at_risk.is_some() { "all" } else { "[roles]" });
        if let Some(what) = at_risk {
            resource.remarks.push(format!("Terraform is kept from updating this role, which would reset {what}."));
        } else if special.with_admin.contains(&id) {
            resource.remarks.push("An update of this role drops its ADMIN options until the next apply.".to_owned());
        }
    }

    /// The provider parses a role's memberships and settings as `bytea`. The resource is written all the same, since
    /// a change that took it out of a configuration would have Terraform drop the role.
    fn warn_of_backslashes(&mut self, id: RoleId, resource: &mut Resource, special: &Special) {
        let role = self.catalog.role(id);
        let memberships = (special.with_backslash.get(&id).into_iter().flatten())
            .map(|&held| format!("`{}` in {}", role.name, self.quoted_role(held)));
        let settings = (role.settings.iter())
            .filter(|setting| setting.database.is_none() && setting.value.contains('\\'))
            .map(|setting| format!("`{}` of `{}`", setting.name, role.name));
        let items: Vec<String> = memberships.chain(settings).collect();
        if !items.is_empty() {
            resource.remarks.push("A backslash, listed below, keeps the provider from reading this role.".to_owned());
        }
        items.into_iter().for_each(|item| self.list(Reason::Backslash, item));
    }

    fn describe_for_materialize(&mut self, id: RoleId, resource: &mut Resource) {
        let role = self.catalog.role(id);
        if let Some(comment) = &role.comment {
            resource.set("comment", Value::Text(comment.nfc().collect()));
        }
        // Someone who signs in without LOGIN does so through an identity provider, which also names the superusers.
        if role.outside_account || self.catalog.is_user(id) && !role.attributes.login {
            resource.ignored = Some("[login, superuser]");
            if role.attributes.superuser {
                self.list(Reason::OutsideSuperuser, self.quoted_role(id));
            }
        } else {
            self.set_attributes(role, resource);
        }
        for setting in &role.settings {
            // The provider puts all three between quotes without escaping them, and a list in one string.
            let is_mangled = format!("{}{}", role.name, setting.name).contains('"')
                || setting.value.contains('\'')
                || setting.name == "search_path" && setting.value.contains([',', '"']);
            if is_mangled || setting.may_be_secret() {
                self.list_setting(role, setting);
                continue;
            }
            let names = [role.name.as_str(), &setting.name];
            let mut parameter = Resource::new(Section::Roles, "materialize_role_parameter", &names);
            parameter.set("role_name", Value::Role(role.name.clone()));
            parameter.set("variable_name", Value::text(&setting.name));
            parameter.set("variable_value", Value::text(&setting.value));
            self.add(parameter, || format!("`{}` of `{}`", setting.name, role.name));
        }
    }
}

fn is_managed(setting: &str) -> bool {
    TIMEOUTS.contains(&setting) || matches!(setting, "search_path" | "role")
}

fn postgresql_argument(setting: &Setting) -> Option<(&'static str, Value)> {
    if setting.database.is_some() || setting.may_be_secret() {
        return None;
    }
    let (argument, value) = match setting.name.as_str() {
        // A plain name, since two roles may assume each other and references may not go in a circle.
        "role" => ("assume_role", Value::text(&setting.value)),
        "search_path" => {
            let is_read_back = |schema: &String| !schema.is_empty() && !schema.contains(", ") && !schema.contains('"');
            let schemas = elements(&setting.name, &setting.value)?;
            ("search_path", schemas.iter().all(is_read_back).then_some(Value::List(schemas))?)
        }
        // To the provider zero is no setting, where to the server it lifts a wider limit.
        name => (
            TIMEOUTS.into_iter().find(|&timeout| timeout == name)?,
            Value::Number(milliseconds(&setting.value).filter(|&time| time > 0)?),
        ),
    };
    value.survives().then_some((argument, value))
}

fn milliseconds(text: &str) -> Option<u64> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let number = number.trim();
    let factor = match unit.trim() {
        "us" => 0.001,
        "" | "ms" => 1.0,
        "s" => 1e3,
        "min" => 6e4,
        "h" => 3.6e6,
        "d" => 8.64e7,
        _ => return None,
    };
    // The server reads a whole number with a leading zero as octal.
    let is_octal = number.starts_with('0') && !number.contains('.');
    number.parse::<f64>().ok().filter(|_| !is_octal).map(|number| (number * factor).round_ties_even() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn timeouts_become_milliseconds() {
        let read = ["250", "8s", "1.5 min", "2h", "0.5s", "010", "0x10", "soon"].map(milliseconds);
        assert_eq!(read, [Some(250), Some(8000), Some(90_000), Some(7_200_000), Some(500), None, None, None]);
    }
}
