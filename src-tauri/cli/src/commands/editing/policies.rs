//! Row-level security and its policies.

use clap::{ArgGroup, Args};
use grantree_app::api::{Edit, ObjectName, PolicyDefinition, Recipe, Template};
use grantree_core::change::PolicyChanges;

use super::{Asked, Request, Workbench};
use crate::arguments::{Table, grantee, switch};
use crate::failure::Failure;

#[derive(Args)]
#[command(group = ArgGroup::new("state").args(["enable", "disable", "force", "no_force"]).required(true).multiple(true))]
pub struct Security {
    #[command(flatten)]
    table: Table,
    /// Let the policies decide which rows each role sees; with none, no rows
    #[arg(long)]
    enable: bool,
    /// Show every row, and keep the policies
    #[arg(long, conflicts_with = "enable")]
    disable: bool,
    /// Bind the table's owner too
    #[arg(long)]
    force: bool,
    /// Exempt the table's owner
    #[arg(long, conflicts_with = "force")]
    no_force: bool,
}

impl Security {
    pub fn request(self, bench: &Workbench) -> Asked {
        let (evaluator, table) = (bench.server.current(), ObjectName::from(self.table));
        let found = evaluator.find(&table).map_err(|error| Failure::App(error.into()))?;
        let now = evaluator.catalog().object(found.object).row_security();
        let enabled = switch(self.enable, self.disable).unwrap_or(now.is_some_and(|now| now.enabled));
        let forced = switch(self.force, self.no_force).unwrap_or(now.is_some_and(|now| now.forced));
        Ok(Request::of([Edit::SetRowSecurity { table, enabled, forced }]))
    }
}

#[derive(Args)]
struct Named {
    #[command(flatten)]
    table: Table,
    /// The policy's name, exactly and without quotes
    policy: String,
}

#[derive(Args)]
struct Roles {
    /// A role that it applies to, or `public`, as a new one does unless told; may be repeated
    #[arg(long, value_name = "ROLE", allow_hyphen_values = true)]
    to: Vec<String>,
}

impl Roles {
    fn given(self) -> Option<Vec<Option<String>>> {
        (!self.to.is_empty()).then(|| self.to.into_iter().map(grantee).collect())
    }

    fn or_public(self) -> Vec<Option<String>> {
        self.given().unwrap_or_else(|| vec![None])
    }
}

#[derive(Args)]
struct Clauses {
    /// The statements that it applies to; for a new one, all unless told
    #[arg(long = "for", value_name = "COMMAND", ignore_case = true)]
    #[arg(value_parser = ["ALL", "SELECT", "INSERT", "UPDATE", "DELETE"])]
    command: Option<String>,
    #[command(flatten)]
    roles: Roles,
    /// A row must pass this policy as well as the others
    #[arg(long)]
    restrictive: bool,
    /// A row may pass this policy or another, as with a new one unless told
    #[arg(long, conflicts_with = "restrictive")]
    permissive: bool,
    /// The condition on existing rows, in SQL, with a schema on each name that needs one
    #[arg(long, value_name = "EXPRESSION")]
    using: Option<String>,
    /// The condition on rows being written
    #[arg(long, value_name = "EXPRESSION")]
    with_check: Option<String>,
}

#[derive(Args)]
pub struct Create {
    #[command(flatten)]
    named: Named,
    #[command(flatten)]
    clauses: Clauses,
}

impl Create {
    pub fn request(self, _: &Workbench) -> Asked {
        let Clauses { command, roles, restrictive, using, with_check, .. } = self.clauses;
        let policy = PolicyDefinition {
            name: self.named.policy,
            command: command.as_deref().unwrap_or("ALL").to_uppercase(),
            permissive: !restrictive,
            roles: roles.or_public(),
            using,
            with_check,
        };
        Ok(Request::of([Edit::PutPolicy { table: self.named.table.into(), replaces: None, policy }]))
    }
}

#[derive(Args)]
pub struct Alter {
    #[command(flatten)]
    named: Named,
    #[command(flatten)]
    clauses: Clauses,
    /// Its new name
    #[arg(long, value_name = "NAME")]
    rename_to: Option<String>,
}

impl Alter {
    pub fn request(self, _: &Workbench) -> Asked {
        let Clauses { command, roles, restrictive, permissive, using, with_check } = self.clauses;
        let changes = PolicyChanges {
            name: self.rename_to,
            command: command.map(|command| command.to_uppercase()),
            permissive: switch(permissive, restrictive),
            roles: roles.given(),
            using,
            with_check,
        };
        if changes == PolicyChanges::default() {
            return Err(Failure::input(
                "nothing is given to change",
                "`grantree alter-policy --help` lists the flags.",
            ));
        }
        Ok(Request::of([Edit::AlterPolicy { table: self.named.table.into(), name: self.named.policy, changes }]))
    }
}

#[derive(Args)]
pub struct Remove {
    #[command(flatten)]
    named: Named,
}

impl Remove {
    pub fn request(self, _: &Workbench) -> Asked {
        Ok(Request::of([Edit::DropPolicy { table: self.named.table.into(), name: self.named.policy }]))
    }
}

#[derive(Args)]
#[command(group = ArgGroup::new("template").args(["tenant_column", "user_column", "department_column", "hours"]).required(true))]
pub struct FromTemplate {
    #[command(flatten)]
    table: Table,
    /// Show a row to the roles of the tenant that this column names
    #[arg(long, value_name = "COLUMN")]
    tenant_column: Option<String>,
    /// Show a row to the user that this column names
    #[arg(long, value_name = "COLUMN")]
    user_column: Option<String>,
    /// Show a row to the members of the group that this column names
    #[arg(long, value_name = "COLUMN")]
    department_column: Option<String>,
    /// Show rows only between these times, Monday to Friday
    #[arg(long, value_name = "09:00-17:00", value_parser = hours, requires = "time_zone")]
    hours: Option<(String, String)>,
    /// The zone of --hours, such as Europe/Berlin
    #[arg(long, value_name = "ZONE", conflicts_with_all = ["tenant_column", "user_column", "department_column"])]
    time_zone: Option<String>,
    #[command(flatten)]
    roles: Roles,
}

fn hours(text: &str) -> Result<(String, String), &'static str> {
    let (from, to) = text.split_once('-').ok_or("give two times of day, as in 09:00-17:00")?;
    Ok((from.to_owned(), to.to_owned()))
}

impl FromTemplate {
    pub fn request(self, _: &Workbench) -> Asked {
        let template = match (self.tenant_column, self.user_column, self.department_column) {
            (Some(column), ..) => Template::Tenant { column },
            (_, Some(column), _) => Template::Own { column },
            (.., Some(column)) => Template::Department { column },
            _ => {
                let ((from, to), zone) = self.hours.zip(self.time_zone).unwrap_or_default();
                Template::Hours { zone, from, to }
            }
        };
        Ok(Request::task(Recipe::Policy { table: self.table.into(), template, roles: self.roles.or_public() }))
    }
}
