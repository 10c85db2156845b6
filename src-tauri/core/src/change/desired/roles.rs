//! A role's name, attributes, password and settings.

use jiff::{Timestamp, Unit};

use super::parameters::is_parameter_name;
use super::{DesiredState, Topic, storable};
use crate::catalog::{Attribute, Password, Role, RoleId, Setting};
use crate::change::{AskedSession, Problem};
use crate::sql::{self, Verifier};

impl DesiredState<'_> {
    /// The role is made even if its name will not do, so that a form can preview the rest.
    pub(super) fn create_role(&mut self, name: &str, description: &str, login: bool) -> Result<RoleId, Problem> {
        let role = self.add_role(name);
        for row in self.simulation.creator_rows(role) {
            self.simulation.put_membership(row);
        }
        self.simulation.set_attribute(role, Attribute::Login, login);
        self.describe(role, description)?;
        Ok(role)
    }

    pub(super) fn add_role(&mut self, name: &str) -> RoleId {
        self.noted(self.check_role_name(name, None));
        let password = self.simulation.catalog.server.sees_passwords.then_some(Password::None);
        let role = self.simulation.add_role(Role { password, ..Role::named(name) });
        self.names.insert(name.to_owned(), Some(role));
        self.touch(Topic::Name(role));
        self.touch(Topic::Members(role));
        role
    }

    pub(super) fn check_name(&self, noun: &'static str, name: &str) -> Result<(), Problem> {
        let longest = self.simulation.rules().longest_name;
        match storable(name)? {
            _ if name.trim().is_empty() => Err(Problem::EmptyName(noun)),
            _ if name.len() > longest => Err(Problem::LongName { bytes: name.len(), longest }),
            _ => Ok(()),
        }
    }

    fn check_role_name(&self, name: &str, renamed: Option<RoleId>) -> Result<(), Problem> {
        self.check_name("role", name)?;
        let (base, rules) = (self.simulation.base, self.simulation.rules());
        let on_the_server = base.role_named(name).filter(|&role| !base.catalog().role(role).dropped);
        let folded = if rules.reserved_in_any_case { name.to_lowercase() } else { name.to_owned() };
        if rules.reserved_names.contains(&folded.as_str()) {
            Err(Problem::ReservedName(name.to_owned()))
        } else if let Some(prefix) = rules.reserved_prefixes.iter().find(|prefix| folded.starts_with(**prefix)) {
            Err(Problem::ReservedPrefix(prefix))
        } else if self.role(name).is_ok() {
            Err(Problem::DuplicateName("role", name.to_owned()))
        } else if on_the_server.is_some() && on_the_server != renamed {
            Err(Problem::NameNotFreeYet(name.to_owned()))
        } else {
            Ok(())
        }
    }

    pub(super) fn rename(&mut self, role: RoleId, name: &str) -> Result<(), Problem> {
        let old = self.simulation.name(role);
        if old == name {
            return Ok(());
        }
        self.check_role_name(name, Some(role))?;
        if role == self.simulation.actor {
            return Err(Problem::Impossible(format!("`{old}` is signed in, and cannot rename itself")));
        }
        self.names.extend([(old, None), (name.to_owned(), Some(role))]);
        self.simulation.role_mut(role).name = name.to_owned();
        self.touch(Topic::Name(role));
        Ok(())
    }

    pub(super) fn describe(&mut self, role: RoleId, description: &str) -> Result<(), Problem> {
        let old = self.simulation.catalog.role(role);
        let typed = Role { comment: Some(storable(description)?.trim().to_owned()), ..Role::named("") };
        let pin = typed.pinned_label().or(old.pinned_label());
        if (typed.description(), pin) != (old.description(), old.pinned_label()) {
            let pin = pin.map(|label| format!(" [{}]", label.as_str())).unwrap_or_default();
            let comment = format!("{}{pin}", typed.description()).trim().to_owned();
            self.simulation.role_mut(role).comment = Some(comment).filter(|comment| !comment.is_empty());
            self.touch(Topic::Role(role));
        }
        Ok(())
    }

    pub(super) fn set_attribute(&mut self, role: &str, attribute: Attribute, on: bool) -> Result<(), Problem> {
        let id = self.changeable(role)?;
        if (attribute, on) == (Attribute::Superuser, false) && self.simulation.catalog.role(id).bootstrap {
            return Err(Problem::Impossible(format!(
                "the server was created with `{role}`, which must stay a superuser"
            )));
        }
        if attribute == Attribute::Superuser && self.simulation.catalog.role(id).outside_account {
            return Err(Problem::Impossible(format!(
                "`{role}` signs in with external authentication, which alone decides whether it is a superuser"
            )));
        }
        self.simulation.set_attribute(id, attribute, on);
        self.touch(Topic::Attribute(id, attribute));
        Ok(())
    }

    pub(super) fn set_connection_limit(&mut self, role: &str, limit: Option<u32>) -> Result<(), Problem> {
        let role = self.changeable(role)?;
        if limit.is_some_and(|limit| i32::try_from(limit).is_err()) {
            return Err(Problem::Impossible(format!("a connection limit can be at most {}", i32::MAX)));
        }
        self.simulation.role_mut(role).connection_limit = limit;
        self.touch(Topic::Role(role));
        Ok(())
    }

    pub(super) fn set_expiry(&mut self, role: &str, until: &str) -> Result<(), Problem> {
        let role = self.changeable(role)?;
        let stored = stored_time(until.trim()).ok_or_else(|| {
            Problem::Impossible(format!(
                "`{until}` is not `infinity`, or a time with a zone such as 2031-05-06T07:08:09Z"
            ))
        })?;
        let expiry = &mut self.simulation.role_mut(role).password_valid_until;
        if expiry.is_some() || stored != "infinity" {
            *expiry = Some(stored);
        }
        self.touch(Topic::Role(role));
        Ok(())
    }

    pub(super) fn set_setting(
        &mut self,
        role: RoleId,
        database: Option<&str>,
        name: &str,
        value: Option<&str>,
    ) -> Result<(), Problem> {
        let name = name.trim();
        if !is_parameter_name(name) {
            return Err(Problem::Impossible(format!("`{name}` is not the name of a parameter")));
        }
        database.map(|database| self.simulation.base.database_named(database)).transpose()?;
        let is_it = |old: &Setting| old.database.as_deref() == database && old.name.eq_ignore_ascii_case(name);
        let mut settings = self.simulation.catalog.role(role).settings.clone();
        let place = settings.iter().position(is_it);
        let name = place.map_or_else(|| sql::stored_name(name), |place| settings[place].name.clone());
        let value = value.map(storable).transpose()?;
        let value = value.map(|value| sql::stored_value(&name, value, &self.simulation.catalog.server.keywords));
        let setting = value.map(|value| Setting { database: database.map(str::to_owned), name, value });
        settings.splice(place.map_or(settings.len()..settings.len(), |place| place..place + 1), setting);
        self.simulation.role_mut(role).settings = settings;
        self.touch(Topic::Role(role));
        Ok(())
    }

    pub(super) fn set_password(&mut self, role: &str, verifier: Option<&Verifier>) -> Result<(), Problem> {
        let role = self.changeable(role)?;
        self.simulation.set_password(role, verifier.is_some());
        self.passwords.insert(role, verifier.cloned());
        self.asked.passwords.push(role);
        self.touch(Topic::Role(role));
        Ok(())
    }

    pub(super) fn end_sessions(&mut self, name: &str) -> Result<(), Problem> {
        // The sessions of a dropped role go on until they are ended.
        let dropped = self.simulation.base.role_named(name).filter(|&role| self.simulation.catalog.role(role).dropped);
        let role = dropped.map_or_else(|| self.changeable(name), Ok)?;
        if !self.asked.sessions.contains(&role) {
            self.asked.sessions.push(role);
        }
        self.touch(Topic::Sessions(Some(role)));
        Ok(())
    }

    pub(super) fn end_session(&mut self, name: &str, pid: u32, started: Option<&str>) -> Result<(), Problem> {
        let started = started.map(super::timed::time).transpose()?;
        if self.role(name).is_err() {
            self.asked.orphaned_sessions.push((pid, started));
            self.touch(Topic::Sessions(None));
            return Ok(());
        }
        let role = self.changeable(name)?;
        self.asked.single_sessions.push(AskedSession { role, pid, started });
        self.touch(Topic::Sessions(Some(role)));
        Ok(())
    }
}

/// As the catalog will hold it: in UTC, to the microsecond.
fn stored_time(typed: &str) -> Option<String> {
    if ["infinity", "-infinity"].contains(&typed) {
        return Some(typed.to_owned());
    }
    let stored = typed.parse::<Timestamp>().ok()?.round(Unit::Microsecond).ok()?.to_string();
    (!stored.starts_with('-') && !stored.starts_with("0000")).then_some(stored)
}
