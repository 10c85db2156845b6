//! The file of `--result`.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use grantree_app::api::{self, Review, Warning};
use grantree_app::home::files;
use grantree_app::{AppError, ErrorCode};
use serde_json::{Value, json};

use crate::arguments::Source;
use crate::failure::Failure;
use crate::terminal;

/// How every result file starts.
const OPENING: &str = "{\"outcome\":";

#[derive(Clone, Copy)]
pub enum Outcome {
    Preview,
    Unchanged,
    Refused,
    Error,
    /// Statements were sent, or may have been.
    Sent(api::Outcome),
}

impl Outcome {
    fn as_str(self) -> &'static str {
        match self {
            Self::Preview => "preview",
            Self::Unchanged => "unchanged",
            Self::Refused => "refused",
            Self::Error => "error",
            Self::Sent(outcome) => outcome.as_str(),
        }
    }
}

/// What has come of a command so far.
#[derive(Default)]
pub struct Record {
    pub outcome: Option<Outcome>,
    /// Its entry in the audit trail.
    pub entry: Option<i64>,
    /// What `apply --plan` takes.
    pub(super) plan_id: Option<String>,
    pub(super) notes: Vec<String>,
    pub(super) review: Option<Review>,
    /// A JSON array, kept as text since it may have millions of rows. With no plan, there is none.
    pub(super) impact: Option<Vec<u8>>,
}

pub enum ResultFile {
    Plain(PathBuf),
    /// A pipe or a device, which gets one object and so nothing at the start.
    Stream(File),
}

impl ResultFile {
    /// Replaces any earlier result at once, so that a run that is killed leaves `unknown`.
    pub fn start(path: &Path, source: &Source) -> Result<Self, Failure> {
        let is_source =
            path.canonicalize().is_ok_and(|path| Path::new(&source.source).canonicalize().ok() == Some(path));
        if is_source || path.as_os_str() == "-" {
            let what = if is_source { "SOURCE" } else { "standard output" };
            return Err(Failure::input(
                format!("the result cannot be written to {what}"),
                "Give --result a file of its own.",
            ));
        }
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return File::options().write(true).open(path).map(Self::Stream).map_err(|cause| {
                let message = format!("`{}` could not be written: {}", path.display(), cause.kind());
                AppError::new(ErrorCode::InvalidInput, message).into()
            });
        }
        let unended = Record { outcome: Some(Outcome::Sent(api::Outcome::Unknown)), ..Record::default() };
        let error = AppError::new(ErrorCode::Cancelled, "the command is still running, or was killed")
            .with_help("`grantree log` says whether anything was applied.");
        files::write(path, &unended.into_json(Some(error)))?;
        Ok(Self::Plain(path.to_owned()))
    }

    pub fn finish(self, record: Record, failure: Option<&Failure>) -> Result<(), Failure> {
        let json = record.into_json(failure.map(Failure::as_app_error));
        let written = match self {
            Self::Plain(path) => files::write(&path, &json),
            Self::Stream(mut file) => file.write_all(&json).map_err(|cause| {
                AppError::new(ErrorCode::InvalidInput, format!("the result could not be written: {}", cause.kind()))
            }),
        };
        Ok(written.map_err(|error| error.with_help("`grantree log` says whether anything was applied."))?)
    }
}

/// For arguments that could not be parsed. What follows `--result` may then be meant as something else, so only an
/// earlier result is replaced.
pub fn record_usage_error(arguments: &[OsString], message: &str) -> Result<(), Failure> {
    let flags = arguments.iter().enumerate().take_while(|(_, argument)| *argument != "--");
    let paths = flags.filter_map(|(position, argument)| match argument.to_str()? {
        "--result" => {
            arguments.get(position + 1).filter(|next| !next.to_string_lossy().starts_with('-')).map(Path::new)
        }
        other => other.strip_prefix("--result=").map(Path::new),
    });
    let may_replace = |path: &&Path| {
        let Ok(found) = path.metadata() else { return true };
        let mut start = Vec::new();
        let read = |file: File| file.take(OPENING.len() as u64).read_to_end(&mut start);
        found.is_file() && File::open(path).and_then(read).is_ok() && OPENING.as_bytes().starts_with(&start)
    };
    let error = AppError::new(ErrorCode::InvalidInput, message.strip_prefix("error: ").unwrap_or(message));
    let json = Record::default().into_json(Some(error));
    Ok(paths.filter(may_replace).try_for_each(|path| files::write(path, &json))?)
}

impl Record {
    /// Says that there is nothing to do, which is not the same as knowing nothing.
    pub fn clear(&mut self) {
        *self = Self { impact: Some(b"[]\n".to_vec()), ..Self::default() };
    }

    fn into_json(self, error: Option<AppError>) -> Vec<u8> {
        let outcome = match (self.outcome, error.as_ref().map(|error| error.code)) {
            (Some(sent @ Outcome::Sent(_)), _) => sent,
            (_, Some(ErrorCode::Refused | ErrorCode::ReviewOutdated)) => Outcome::Refused,
            (_, Some(ErrorCode::Cancelled)) => Outcome::Sent(api::Outcome::Cancelled),
            (_, Some(_)) => Outcome::Error,
            (outcome, None) => outcome.unwrap_or(Outcome::Unchanged),
        };
        let review = self.review.as_ref();
        let listed =
            |list: fn(&Review) -> &Vec<Warning>| -> Value { review.into_iter().flat_map(list).map(warning).collect() };
        let error = error.map(|AppError { code, message, help, detail }| {
            let [message, help, detail] =
                [Some(message), help, detail].map(|text| text.as_deref().map(terminal::without_secrets));
            json!({ "code": code, "message": message, "help": help, "detail": detail })
        });
        let fields = [
            ("error", json!(error)),
            ("entry", json!(self.entry)),
            ("plan", json!(self.plan_id)),
            ("title", json!(review.map(|review| &review.title))),
            ("sql", json!(self.impact.as_ref().map(|_| review.map_or("", |review| &review.script)))),
            ("problems", listed(|review| &review.problems)),
            ("warnings", listed(|review| &review.warnings)),
            ("notes", json!(self.notes)),
            ("evidence", review.into_iter().flat_map(|review| review.evidence.clone()).collect()),
            ("undo_limits", review.into_iter().flat_map(|review| review.undo_limits.clone()).collect()),
        ];
        let fields: String = fields.iter().map(|(key, value)| format!("\"{key}\":{value},\n")).collect();
        let head = format!("{OPENING}\"{}\",\n{fields}\"impact\":", outcome.as_str());
        [head.as_bytes(), self.impact.as_deref().unwrap_or(b"null\n"), b"}\n"].concat()
    }
}

fn warning(warning: &Warning) -> Value {
    let Warning { id, severity, message, roles, path, .. } = warning;
    let path: Vec<String> = path.iter().flat_map(|path| path.lines()).map(ToString::to_string).collect();
    json!({ "id": id, "severity": severity, "message": message, "roles": roles, "path": path })
}
