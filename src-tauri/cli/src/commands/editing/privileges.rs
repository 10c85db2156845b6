//! Grants, owners and default privileges.

use clap::Args;
use grantree_app::api::{Edit, GrantState, ObjectKind, ObjectName};
use grantree_core::change::review::WarningId;

use super::{Asked, Request, Workbench};
use crate::arguments::{self, Table, grantee, privileges};
use crate::commands::change::GrantedToOthers;
use crate::failure::Failure;

#[derive(Args)]
struct Holding {
    /// Named exactly and without quotes; `public` is everyone
    role: String,
    /// SELECT, USAGE and so on; several with commas between them, or ALL
    privilege: String,
}

#[derive(Args)]
struct Object {
    /// database, schema, table, column, sequence, function and so on
    kind: String,
    /// As in SQL: app.orders, app."Mixed Case", app.f(text,integer[])
    name: String,
    /// The database that the object is in [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
}

impl Object {
    fn name(self) -> Result<ObjectName, Failure> {
        Ok(ObjectName { database: self.database, kind: arguments::kind(&self.kind)?, name: self.name })
    }
}

#[derive(Args)]
pub struct Grant {
    #[command(flatten)]
    holding: Holding,
    #[command(flatten)]
    object: Object,
    /// Let the role grant it to others
    #[arg(long)]
    with_grant_option: bool,
}

impl Grant {
    pub fn request(self, _: &Workbench) -> Asked {
        let (role, privileges) = (grantee(self.holding.role), privileges(&self.holding.privilege));
        let (objects, grantable) = (vec![self.object.name()?], self.with_grant_option);
        Ok(Request::of([Edit::Grant { role, objects, privileges, grantable }]))
    }
}

#[derive(Args)]
pub struct Revoke {
    #[command(flatten)]
    holding: Holding,
    #[command(flatten)]
    object: Object,
    #[command(flatten)]
    others: GrantedToOthers,
    /// Take only the right to grant it to others
    #[arg(long)]
    grant_option_only: bool,
    /// For a column: replace a grant on its whole table with grants on the other columns
    #[arg(long, conflicts_with = "grant_option_only")]
    keep_other_columns: bool,
}

impl Revoke {
    pub fn request(self, _: &Workbench) -> Asked {
        let object = self.object.name()?;
        if self.keep_other_columns && object.kind != ObjectKind::Column {
            return Err(Failure::input("--keep-other-columns is for a column", "Write `column schema.table.column`."));
        }
        let (role, privileges) = (grantee(self.holding.role), privileges(&self.holding.privilege));
        let option_only = self.grant_option_only;
        let revoke = Edit::Revoke { role, objects: vec![object], privileges, option_only, cascade: false };
        Ok(Request::of([revoke]).with(self.others).fixing(WarningId::StillHeld, self.keep_other_columns))
    }
}

#[derive(Args)]
pub struct SetColumns {
    #[command(flatten)]
    holding: Holding,
    #[command(flatten)]
    table: Table,
    /// Named exactly and without quotes
    #[arg(required = true, value_name = "COLUMN")]
    columns: Vec<String>,
    /// Leave it on all the other columns instead
    #[arg(long)]
    except: bool,
    #[command(flatten)]
    others: GrantedToOthers,
}

impl SetColumns {
    pub fn request(self, _: &Workbench) -> Asked {
        let (role, table) = (grantee(self.holding.role), ObjectName::from(self.table));
        let edits = privileges(&self.holding.privilege).into_iter().map(|privilege| Edit::SetColumns {
            role: role.clone(),
            table: table.clone(),
            privilege,
            columns: self.columns.clone(),
            except: self.except,
            cascade: false,
        });
        Ok(Request::of(edits).with(self.others))
    }
}

#[derive(Args)]
pub struct SetOwner {
    #[command(flatten)]
    object: Object,
    /// Named exactly and without quotes
    new_owner: String,
}

impl SetOwner {
    pub fn request(self, _: &Workbench) -> Asked {
        Ok(Request::of([Edit::SetOwner { object: self.object.name()?, owner: self.new_owner }]))
    }
}

#[derive(Args)]
pub struct Defaults {
    #[command(flatten)]
    holding: Holding,
    /// tables, sequences, functions, types, schemas and so on
    kind: String,
    /// The role that will create them; may be repeated. On Materialize, `public` is FOR ALL ROLES
    #[arg(long, value_name = "CREATOR", required = true, allow_hyphen_values = true)]
    for_role: Vec<String>,
    /// Only in this schema, named as in SQL
    #[arg(long, value_name = "SCHEMA")]
    in_schema: Option<String>,
    /// The database that they will be in [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
    /// In every database, on Materialize
    #[arg(long, conflicts_with_all = ["in_schema", "database"])]
    all_databases: bool,
}

impl Defaults {
    pub fn request(self, bench: &Workbench) -> Asked {
        self.set_to(GrantState::None, bench)
    }

    fn set_to(self, to: GrantState, bench: &Workbench) -> Asked {
        let (evaluator, kind) = (bench.server.current(), default_kind(&self.kind)?);
        let catalog = evaluator.catalog();
        let within = match self.in_schema {
            Some(name) => ObjectName { database: self.database, kind: ObjectKind::Schema, name },
            None if self.all_databases => catalog.name_of(evaluator.system().ok_or_else(|| {
                Failure::input("PostgreSQL keeps default privileges for each database", "Name one with --database.")
            })?),
            None => {
                let database =
                    evaluator.database_named(self.database.as_ref().unwrap_or(&catalog.server.home_database));
                catalog.name_of(database.map_err(|error| Failure::App(error.into()))?)
            }
        };
        let edit = |creator: String| Edit::SetDefault {
            creator: evaluator.rules().all_roles.filter(|_| creator == "public").map_or(creator, str::to_owned),
            within: within.clone(),
            kind,
            role: grantee(self.holding.role.clone()),
            privileges: privileges(&self.holding.privilege),
            to,
        };
        Ok(Request::of(self.for_role.into_iter().map(edit)))
    }
}

/// In the plural, as SQL has it, or in the singular.
fn default_kind(text: &str) -> Result<ObjectKind, Failure> {
    let text = text.trim().to_lowercase().replace([' ', '_'], "-");
    let singular = text.strip_suffix("ies").map(|stem| format!("{stem}y"));
    match singular.as_deref().or(text.strip_suffix('s')).unwrap_or(&text) {
        "large-object" => Ok(ObjectKind::LargeObject),
        singular => arguments::kind(singular).or_else(|_| arguments::kind(&text)),
    }
}

#[derive(Args)]
pub struct GrantDefault {
    #[command(flatten)]
    defaults: Defaults,
    /// Let the role grant them to others
    #[arg(long)]
    with_grant_option: bool,
}

impl GrantDefault {
    pub fn request(self, bench: &Workbench) -> Asked {
        self.defaults.set_to(if self.with_grant_option { GrantState::Grantable } else { GrantState::Granted }, bench)
    }
}
