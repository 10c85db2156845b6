//! `export`, `plan` and `apply`.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;

use grantree_app::api::MatchFile;
use grantree_app::server::read_access_file;
use grantree_app::{AppError, queries};
use grantree_core::access_file::{self, AccessFile};
use grantree_core::words::count_of;

use super::change::{Changing, Outcome, Request, Workbench};
use crate::arguments::Source;
use crate::failure::Failure;
use crate::{open, output, terminal};

#[derive(clap::Args)]
pub struct Export {
    #[command(flatten)]
    source: Source,
    /// The file to write; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Bring this file up to date instead, keeping its comments, its order and its rules
    #[arg(long, value_name = "FILE", conflicts_with = "output")]
    update: Option<PathBuf>,
}

pub async fn export(Export { source, output, update }: Export) -> Result<(), Failure> {
    let has_rules = |file: AccessFile| !file.rules.is_empty() || !file.accepted.is_empty();
    if output.is_file() && read_access_file(&output).is_ok_and(has_rules) {
        let message =
            format!("`{}` has rules or accepted findings, which an export would write over", output.display());
        return Err(Failure::input(message, "Use --update in the place of -o to keep them, or remove the file first."));
    }
    let evaluator = open::server(&open::home(), source).await?.current();
    let Some(path) = update else {
        let export = access_file::export(&evaluator);
        export.left_out.iter().skip(1).for_each(|line| terminal::warn(&format!("not in the file: {line}")));
        return output::save(&output, &export.to_yaml());
    };
    let update = queries::update_file(&evaluator, &path, |_| Ok(true))?;
    update.lines.iter().for_each(|line| terminal::complain(line));
    terminal::complain(&match update.total {
        0 => "The file is up to date about all that it manages.".to_owned(),
        total => format!("Added or removed {}.", count_of(total, "line")),
    });
    Ok(())
}

#[derive(clap::Args)]
pub struct File {
    /// An access file; - is standard input
    file: PathBuf,
    /// Pass over the objects and roles that the file names and the server lacks
    #[arg(long)]
    skip_missing: bool,
    /// Go ahead although the file takes away most of what it manages
    #[arg(long)]
    allow_mass_removal: bool,
    /// Take the file's database OLD for the server's NEW, as from staging to production; may be repeated
    #[arg(long, value_name = "OLD=NEW")]
    map_database: Vec<String>,
}

#[derive(clap::Args)]
pub struct Plan {
    #[command(flatten)]
    file: File,
    /// On a snapshot, plan as this role, which is to apply it [default: the one that took the snapshot]
    #[arg(long = "as", value_name = "ROLE")]
    role: Option<String>,
}

#[derive(clap::Args)]
pub struct Apply {
    #[command(flatten)]
    file: File,
    /// Refuse unless the plan is still the one that `grantree plan` gave this id
    #[arg(long, value_name = "ID")]
    plan: Option<String>,
}

/// False if there is something to change.
pub async fn plan(command: Changing<Plan>) -> Result<bool, Failure> {
    let (mut invocation, Plan { file, role }) = command.split();
    if std::mem::take(&mut invocation.options.apply) {
        return Err(Failure::input("`plan` changes nothing", "Use `grantree apply`."));
    }
    let (mut is_so, ahead) = (true, file.read_ahead());
    let work = invocation.run(async |bench| {
        role.map(|role| bench.server.plan_as(&role)).transpose()?;
        let is_anothers = bench.server.snapshot().is_some();
        let if_refused = is_anothers
            .then_some("A snapshot is planned as the role that took it; --as ROLE names the one that is to apply it.");
        let request = file.request(ahead, bench)?;
        bench.change(Request { if_refused, ..request }).await?;
        is_so = !matches!(bench.record.outcome, Some(Outcome::Preview));
        Ok(())
    });
    work.await.map(|()| is_so)
}

pub async fn apply(command: Changing<Apply>) -> Result<(), Failure> {
    let (mut invocation, Apply { file, plan }) = command.split();
    invocation.options.apply = true;
    let ahead = file.read_ahead();
    let work = invocation.run(async |bench| {
        bench.expected_plan = plan;
        let request = file.request(ahead, bench)?;
        bench.change(request).await
    });
    work.await
}

impl File {
    /// Parses it while the server is read. Standard input is left until then, since a password may be asked for there.
    fn read_ahead(&self) -> Option<JoinHandle<Result<AccessFile, AppError>>> {
        let path = self.file.clone();
        path.is_file().then(|| std::thread::Builder::new().spawn(move || read_access_file(&path)).ok()).flatten()
    }

    fn request(
        self,
        ahead: Option<JoinHandle<Result<AccessFile, AppError>>>,
        bench: &mut Workbench,
    ) -> Result<Request, Failure> {
        let read = ahead.and_then(|thread| thread.join().ok());
        let mut file = read.unwrap_or_else(|| read_access_file(&self.file))?;
        for pair in &self.map_database {
            if !pair.split_once('=').is_some_and(|(old, new)| file.rename_database(old, new)) {
                return Err(Failure::input(
                    format!("`{pair}` maps no database of the file"),
                    "Write it as OLD=NEW, where the file says OLD.",
                ));
            }
        }
        if !file.manages_something() {
            terminal::warn("the file manages no role and no table; `grantree check --rules` tests its rules");
        }
        bench.enforce(file.rules.clone());
        bench.is_of_a_file = true;
        Ok(Request::of([queries::matching(
            &self.file,
            Arc::new(file),
            MatchFile { skip_missing: self.skip_missing, allow_mass_removal: self.allow_mass_removal },
        )]))
    }
}
