//! Policies for shared tables, from templates.

use jiff::civil::Time;

use super::{EditBuilder, TaskError, Template};
use crate::catalog::ObjectName;
use crate::change::{Edit, PolicyDefinition};
use crate::people::tenant_suffix;
use crate::rules::Level;
use crate::sql::RowRule;
use crate::words::some_of;

impl EditBuilder<'_> {
    pub(super) fn policy(
        &mut self,
        table: ObjectName,
        template: Template,
        roles: &[Option<String>],
        is_time_zone: &dyn Fn(&str) -> bool,
    ) -> Result<(), TaskError> {
        let object = self.catalog.object(self.evaluator.find(&table)?.object);
        let security = object
            .row_security()
            .ok_or_else(|| TaskError::Invalid(format!("`{}` cannot have row-level security", table.name)))?;
        if let Template::Tenant { column } | Template::Own { column } | Template::Department { column } = &template
            && !object.columns().iter().any(|known| *known.name == **column)
        {
            return Err(TaskError::Invalid(format!("`{}` has no column `{column}`", table.name)));
        }
        let policy = |name: &str, command: &str, rule: RowRule<'_>| PolicyDefinition {
            name: name.to_owned(),
            command: command.to_owned(),
            permissive: true,
            roles: roles.to_vec(),
            using: Some(rule.expression(&self.catalog.server)),
            with_check: None,
        };
        let policies = match &template {
            Template::Own { column } => vec![policy("own_rows", "ALL", RowRule::Own { column })],
            Template::Department { column } => vec![policy("department_rows", "ALL", RowRule::Department { column })],
            // Apart, so that one tenant's reader who is another's writer cannot write the first one's rows.
            Template::Tenant { column } => vec![
                policy("tenant_reads", "SELECT", RowRule::Tenant { column, suffixes: &[tenant_suffix(Level::Read)] }),
                policy(
                    "tenant_writes",
                    "ALL",
                    RowRule::Tenant { column, suffixes: &[Level::ReadWrite, Level::Full].map(tenant_suffix) },
                ),
            ],
            Template::Hours { zone, from, to } => {
                let hours = PolicyDefinition {
                    permissive: false,
                    ..policy("working_hours", "ALL", hours(zone, from, to, is_time_zone)?)
                };
                // A restriction alone would shut everyone out of a table that was open.
                let (name, using) = ("every_row".to_owned(), Some("true".to_owned()));
                let open = PolicyDefinition { name, permissive: true, roles: vec![None], using, ..hours.clone() };
                let is_open = !security.enabled && !security.policies.iter().any(|policy| policy.permissive);
                [hours].into_iter().chain(is_open.then_some(open)).collect()
            }
        };
        let is_ours = |name: &String| policies.iter().any(|policy| policy.name == *name);
        let others = security.policies.iter().filter(|other| other.permissive && !is_ours(&other.name));
        let others: Vec<&String> = others.map(|other| &other.name).collect();
        if !others.is_empty() && !matches!(template, Template::Hours { .. }) {
            self.notes.push(format!(
                "rows that {} let through stay visible too, since permissive policies add up",
                some_of(others)
            ));
        }
        if !security.forced {
            self.notes.push(format!(
                "its owner, `{}`, is not bound by policies unless row-level security is forced",
                self.name(object.owner)
            ));
        }
        for policy in policies {
            let replaces = security.policies.iter().find(|old| old.name == policy.name).map(|old| old.name.clone());
            self.edits.push(Edit::PutPolicy { table: table.clone(), replaces, policy });
        }
        self.edits.extend((!security.enabled).then_some(Edit::SetRowSecurity {
            table,
            enabled: true,
            forced: security.forced,
        }));
        Ok(())
    }
}

/// The server would take an unknown zone, and then fail every query on the table.
fn hours<'a>(
    zone: &'a str,
    from: &str,
    to: &str,
    is_time_zone: &dyn Fn(&str) -> bool,
) -> Result<RowRule<'a>, TaskError> {
    if !(zone == "UTC" || zone.contains('/') && is_time_zone(zone)) {
        return Err(TaskError::Invalid(format!("`{zone}` is not a time zone such as Europe/Berlin or UTC")));
    }
    let time = |text: &str| {
        text.trim()
            .parse::<Time>()
            .map_err(|_| TaskError::Invalid(format!("`{text}` is not a time of day such as 09:00")))
    };
    match (time(from)?, time(to)?) {
        (from, to) if from == to => Err(TaskError::Invalid("working hours cannot end as they begin".to_owned())),
        (from, to) => Ok(RowRule::Hours { zone, from, to }),
    }
}
