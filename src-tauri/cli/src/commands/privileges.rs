//! `grant` and `revoke`.

use grantree_app::api::{Edit, ObjectKind, ObjectName};

use super::change::{self, Workbench};
use crate::arguments::{self, Source};
use crate::failure::Failure;

#[derive(clap::Args)]
struct Subject {
    /// Named exactly and without quotes; `public` is everyone
    role: String,
    /// SELECT, USAGE and so on; several with commas between them, or ALL
    privilege: String,
    /// database, schema, table, column, sequence, function and so on
    kind: String,
    /// As in SQL: app.orders, app."Mixed Case", app.f(text,integer[])
    name: String,
    /// The database that the object is in [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
}

#[derive(clap::Args)]
pub struct Grant {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    subject: Subject,
    /// Let the role pass it on
    #[arg(long)]
    with_grant_option: bool,
    #[command(flatten)]
    change: change::Options,
}

#[derive(clap::Args)]
pub struct Revoke {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    subject: Subject,
    /// Also take it from those that the role passed it on to
    #[arg(long)]
    cascade: bool,
    /// Take only the right to pass it on
    #[arg(long)]
    grant_option_only: bool,
    /// For a column: replace a grant on its whole table with grants on the other columns
    #[arg(long, conflicts_with = "grant_option_only")]
    keep_other_columns: bool,
    #[command(flatten)]
    change: change::Options,
}

/// The role, objects and privileges of an edit.
type Parts = (Option<String>, Vec<ObjectName>, Vec<String>);

impl Subject {
    fn parts(self) -> Result<Parts, Failure> {
        let object = ObjectName { database: self.database, kind: arguments::kind(&self.kind)?, name: self.name };
        Ok((
            arguments::grantee(self.role),
            vec![object],
            self.privilege.split(',').map(|one| one.trim().to_owned()).collect(),
        ))
    }
}

pub async fn grant(arguments: Grant) -> Result<(), Failure> {
    let (role, objects, privileges) = arguments.subject.parts()?;
    let edit = Edit::Grant { role, objects, privileges, grantable: arguments.with_grant_option };
    change::run(arguments.source, vec![edit], arguments.change).await
}

pub async fn revoke(arguments: Revoke) -> Result<(), Failure> {
    let (role, objects, privileges) = arguments.subject.parts()?;
    if arguments.keep_other_columns && objects.iter().any(|object| object.kind != ObjectKind::Column) {
        return Err(Failure::input("--keep-other-columns is for a column", "Write `column schema.table.column`."));
    }
    let mut edits = vec![Edit::Revoke {
        role,
        objects,
        privileges,
        option_only: arguments.grant_option_only,
        cascade: arguments.cascade,
    }];
    let bench = Workbench::open(arguments.source).await?;
    if arguments.keep_other_columns {
        edits.splice(0..0, bench.offered(&edits, |edit| matches!(edit, Edit::SetColumns { .. }))?);
    }
    bench.change(edits, arguments.change).await
}
