//! The one way from a request to the server: review, refuse or apply.

use std::sync::Arc;

use grantree_app::api::{self, Applied, ApplyReview, Edit, PreviewEdits, Review, Subject};
use grantree_app::{AppError, Applier, Editor, ErrorCode, Home, OpenServer, queries};
use grantree_core::change::review::WarningId;

use super::result::Record;
use super::{Invocation, Options, Outcome, Request, show};
use crate::failure::Failure;
use crate::{interrupt, open, terminal};

/// A server, and this computer's record of it.
pub struct Workbench {
    pub home: Home,
    pub server: Arc<OpenServer>,
    pub editor: Arc<Editor>,
    pub applier: Arc<Applier>,
    pub options: Options,
    pub record: Record,
    flags: Vec<String>,
}

impl Workbench {
    pub async fn open(home: Home, invocation: Invocation) -> Result<Self, Failure> {
        let Invocation { source, options, flags } = invocation;
        let server = open::followed(&home, source).await?;
        let editor = Arc::new(Editor::new(Arc::clone(&server)));
        let applier = Arc::new(Applier::new(Arc::clone(&editor)));
        Ok(Self { home, server, editor, applier, options, record: Record::default(), flags })
    }

    pub fn home_database(&self) -> String {
        self.server.current().catalog().server.home_database.clone()
    }

    pub async fn change(&mut self, request: Request) -> Result<(), Failure> {
        let if_refused = request.if_refused;
        let mut edits = self.edits_of(request)?;
        self.identify_sessions(&mut edits).await?;
        self.editor.stage_verbatim(edits);
        match (self.carry_out(Subject::Pending).await, if_refused) {
            (Err(Failure::App(error @ AppError { code: ErrorCode::Refused, .. })), Some(more)) => {
                let help = format!("{}\n{more}", error.help.as_deref().unwrap_or_default());
                Err(error.with_help(help.trim_start()).into())
            }
            (ended, _) => ended,
        }
    }

    fn edits_of(&mut self, request: Request) -> Result<Vec<Edit>, Failure> {
        let drafted = request.task.map(|task| self.editor.draft_edits(task)).transpose()?.unwrap_or_default();
        drafted.notes.iter().for_each(|note| terminal::complain(&format!("note: {}", terminal::plain(note))));
        self.record.notes = drafted.notes;
        let mut edits = request.granted_to_others.applied_to([drafted.edits, request.edits].concat());
        for id in request.fixing {
            let warnings = self.editor.preview_edits(PreviewEdits { edits: edits.clone() })?.warnings;
            let fixes = warnings.into_iter().filter(|warning| warning.id == id).flat_map(|warning| warning.fix);
            // A revoke on a column does something only once the grant on its table has been split.
            let place = if id == WarningId::StillHeld { 0 } else { edits.len() };
            edits.splice(place..place, fixes.flat_map(|fix| fix.edits));
        }
        if request.skips_refused {
            let problems = self.editor.preview_edits(PreviewEdits { edits: edits.clone() })?.problems;
            for edit in problems.iter().filter_map(show::leaving_out) {
                terminal::warn(&edit.title());
                edits.push(edit.clone());
            }
        }
        Ok(edits)
    }

    /// A process id is used again, so the session that is reviewed is told from a later one by when it started.
    async fn identify_sessions(&self, edits: &mut [Edit]) -> Result<(), AppError> {
        for edit in edits.iter_mut().filter(|_| self.server.snapshot().is_none()) {
            let Edit::EndSession { role, pid, started } = edit else { continue };
            let found = self.server.sessions().await?.into_iter().find(|one| (one.pid, &one.user) == (*pid, role));
            let missing = AppError::new(ErrorCode::NotFound, format!("`{role}` has no session {pid}"));
            *started = found.ok_or(missing.with_help("`grantree sessions` lists them."))?.started;
        }
        Ok(())
    }

    pub async fn carry_out(&mut self, subject: Subject) -> Result<(), Failure> {
        let review = self.present(subject).await?;
        if review.transactions.is_empty() || !self.options.apply {
            return Ok(());
        }
        let applied = self.apply(review).await.inspect_err(|error| {
            // The trail is read once more after the last statement.
            let may_come_late = matches!(error.code, ErrorCode::Store | ErrorCode::Internal);
            self.record.outcome = may_come_late.then_some(Outcome::Sent(api::Outcome::Unknown));
        })?;
        (self.record.outcome, self.record.entry) = (Some(Outcome::Sent(applied.outcome)), Some(applied.entry));
        show::applied(applied)
    }

    /// Prints what would be done, and says so if nothing will be.
    pub async fn present(&mut self, subject: Subject) -> Result<Review, Failure> {
        let (server, options) = (&self.server, &self.options);
        let review = self.editor.open_review(&self.home, subject.clone()).await?;
        (self.record.review, self.record.impact) = (Some(review.clone()), None);
        if let Some((first, others)) = review.problems.split_first() {
            let others = others.iter().map(|problem| format!("Also, {}.", terminal::plain(&problem.message)));
            let mut help: Vec<String> =
                others.chain(review.problems.iter().filter_map(|problem| show::hint(problem, &self.flags))).collect();
            help.dedup();
            help.extend(
                (review.dropped > 0).then(|| "Add --skip-dropped to go on without what has been dropped.".to_owned()),
            );
            return Err(AppError::new(ErrorCode::Refused, &first.message).with_help(help.join("\n")).into());
        }
        self.record.impact = options.result.as_ref().map(|_| show::impact_as_json(&self.editor)).transpose()?;
        open::warn_of_unread(server)?;
        show::warnings(&review, &subject, &self.flags);
        // Before any SQL is printed, since it may be piped to psql.
        if let Some(denied) = review.warnings.iter().find(|warning| options.deny.contains(&warning.id)) {
            let message = format!("refused by --deny {}: {}", denied.id, denied.message);
            return Err(AppError::new(ErrorCode::Refused, message).with_help("Nothing was changed.").into());
        }
        match show::review(&self.editor, &review, options.format) {
            // Exiting here with success would claim a change that was never made.
            Err(failure) if failure.is_closed_pipe() => {}
            shown => shown?,
        }
        self.record.outcome = (!review.transactions.is_empty() && !options.apply).then_some(Outcome::Preview);
        match (review.transactions.is_empty(), options.apply) {
            (true, _) => terminal::complain("There is nothing to change."),
            (false, false) if server.snapshot().is_some() => {
                terminal::complain("Nothing was changed: this is a snapshot.")
            }
            (false, false) => terminal::complain("Nothing was changed. Add --apply to make this change."),
            (false, true) => {}
        }
        Ok(review)
    }

    async fn apply(&self, review: Review) -> Result<Applied, AppError> {
        let (server, options) = (&self.server, &self.options);
        let unconfirmed = review.confirmation.filter(|required| options.confirm.as_ref() != Some(required));
        let request = ApplyReview {
            digest: review.digest,
            reason: options.reason.clone(),
            confirmation: options.confirm.clone(),
        };
        let applying = self.applier.apply_review(&self.home, request);
        let applied = interrupt::cancellable(applying, || self.applier.cancel_apply()).await;
        applied.map_err(|error| match unconfirmed {
            _ if error.code == ErrorCode::ReviewOutdated => {
                error.with_help("Run the command again to see what it would do now.")
            }
            Some(name)
                if queries::session_info(server, &server.current()).is_ok_and(|info| info.cannot_write.is_none()) =>
            {
                error.with_help(format!("Add --confirm with its name, `{name}`."))
            }
            _ => error,
        })
    }
}
