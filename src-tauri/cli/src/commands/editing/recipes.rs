//! A list of users, a new service, a read-only login, and two clean-ups.

use std::path::PathBuf;

use clap::Args;
use grantree_app::api::{ObjectKind, ObjectName, ReadOnlyLogin, Recipe};

use super::{Asked, Request, Workbench};
use crate::arguments;
use crate::password::Password;
use crate::terminal;

#[derive(Args)]
pub struct Roster {
    /// With the columns name and groups, and optionally description and until; - is standard input
    #[arg(value_name = "FILE.csv")]
    file: PathBuf,
    /// Take the users out of those of the file's groups that it does not give them
    #[arg(long)]
    exactly: bool,
    /// Disable the users who are in the file's groups but not in the file, or are past their date
    #[arg(long)]
    disable_leavers: bool,
    /// Give each new user a password. With --apply they are printed once as CSV, and nothing else is
    #[arg(long)]
    generate_passwords: bool,
}

impl Roster {
    pub fn request(self, bench: &Workbench) -> Asked {
        let roster = bench.home.read_roster(&self.file)?;
        roster.notes.iter().for_each(|note| terminal::complain(&format!("note: {}", terminal::plain(note))));
        let task =
            Recipe::Roster { people: roster.people, exactly: self.exactly, disable_leavers: self.disable_leavers };
        Ok(Request { generates_passwords: self.generate_passwords, ..Request::task(task) })
    }
}

#[derive(Args)]
pub struct NewService {
    /// The start of its roles' names: NAME_owner, NAME_migrator, NAME_app and NAME_read
    name: String,
    /// Its schemas, as in SQL. With none, it gets the whole database
    #[arg(value_name = "SCHEMA")]
    schemas: Vec<String>,
    /// Its database [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
    /// Give its two logins passwords. With --apply they are printed once as CSV, and nothing else is
    #[arg(long)]
    generate_passwords: bool,
}

impl NewService {
    pub fn request(self, bench: &Workbench) -> Asked {
        let Self { name, schemas, database, generate_passwords } = self;
        let task = Recipe::NewService { name, database: database.unwrap_or_else(|| bench.home_database()), schemas };
        Ok(Request { generates_passwords: generate_passwords, ..Request::task(task) })
    }
}

#[derive(Args)]
pub struct ReadOnly {
    /// Exactly as it is to be stored, without quotes
    name: String,
    /// What it may read, as in SQL
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<String>,
    /// A column or a table that it may not read, such as hr.people.salary; may be repeated
    #[arg(long, value_name = "NAME")]
    except: Vec<String>,
    /// The database that the schemas are in [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
    /// The longest that a statement may run, or a transaction idle; '' is no limit
    #[arg(long, value_name = "30s", default_value = "30s")]
    statement_timeout: String,
    /// How many connections it may have at once
    #[arg(long, value_name = "N", default_value_t = 5)]
    connection_limit: u32,
    /// When its password stops working: a date, a time, or a length of time such as 90d
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
    /// Who it is, kept as its comment
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    description: String,
    /// Add the rules that keep it read-only to this access file, which is made if need be
    #[arg(long, value_name = "FILE")]
    keep: Option<PathBuf>,
    #[command(flatten)]
    password: Password,
}

impl ReadOnly {
    pub fn request(self, bench: &Workbench) -> Asked {
        let (database, evaluator) =
            (Some(self.database.unwrap_or_else(|| bench.home_database())), bench.server.current());
        let named = |kind, name| ObjectName { database: database.clone(), kind, name };
        let is_table = |name: &String| {
            name.matches('.').count() < 2 || evaluator.find(&named(ObjectKind::Table, name.clone())).is_ok()
        };
        let password = self.password.edit(bench, &self.name)?;
        let login = ReadOnlyLogin {
            name: self.name,
            description: self.description,
            schemas: self.schemas.into_iter().map(|name| named(ObjectKind::Schema, name)).collect(),
            except: self
                .except
                .into_iter()
                .map(|name| named(if is_table(&name) { ObjectKind::Table } else { ObjectKind::Column }, name))
                .collect(),
            timeout: self.statement_timeout,
            connection_limit: Some(self.connection_limit),
            until: self
                .until
                .map(|text| arguments::time_to_come(&bench.home, &text))
                .transpose()?
                .map(|time| time.to_string()),
        };
        Ok(Request {
            new_rules: login.rules(),
            rules_file: self.keep,
            ..Request::task(Recipe::ReadOnlyLogin(login)).and(password)
        })
    }
}

#[derive(Args)]
pub struct OneOwner {
    /// As in SQL: app, "My Schema"
    schema: String,
    /// Named exactly and without quotes
    owner: String,
    /// The database that the schema is in [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
}

impl OneOwner {
    pub fn request(self, _: &Workbench) -> Asked {
        let schema = ObjectName { database: self.database, kind: ObjectKind::Schema, name: self.schema };
        Ok(Request::task(Recipe::OneOwner { schema, owner: self.owner }))
    }
}

#[derive(Args)]
pub struct GrantsToRole {
    /// The new role, exactly as it is to be stored
    name: String,
    /// Those whose shared grants it takes over [default: the users with just the same grants that repeat the most]
    #[arg(value_name = "MEMBER")]
    members: Vec<String>,
}

impl GrantsToRole {
    pub fn request(self, _: &Workbench) -> Asked {
        Ok(Request::task(Recipe::GrantsToRole { name: self.name, members: self.members }))
    }
}
