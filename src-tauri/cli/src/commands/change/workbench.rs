//! The one way from a request to the server: review, refuse or apply.

use std::sync::Arc;

use grantree_app::api::{self, Applied, ApplyReview, Edit, PreviewEdits, Review, Subject};
use grantree_app::editing::generated_password;
use grantree_app::home::files;
use grantree_app::server::read_access_file;
use grantree_app::{AppError, Applier, Editor, ErrorCode, Home, OpenServer, queries};
use grantree_core::access_file::AccessRule;
use grantree_core::change::Problem;
use grantree_core::change::review::WarningId;
use secrecy::SecretString;

use super::result::Record;
use super::{ChangeFormat, Invocation, Options, Outcome, Request, show};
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
    /// SOURCE as it was typed.
    source: String,
    /// The change is to match an access file, and so has an id.
    pub is_of_a_file: bool,
    pub expected_plan: Option<String>,
    /// Standard output is kept for passwords.
    prints_passwords: bool,
}

impl Workbench {
    pub async fn open(home: Home, invocation: Invocation) -> Result<Self, Failure> {
        let Invocation { source, options, flags } = invocation;
        let (rules, typed) = (options.rules.as_deref().map(read_access_file).transpose()?, source.source.clone());
        let logs = options.logs.clone().checked()?;
        let server =
            if options.apply { open::followed(&home, source).await } else { open::server(&home, source).await }?;
        open::add_logs(&home, &server, logs).await?;
        let editor = Arc::new(Editor::new(Arc::clone(&server)));
        let applier = Arc::new(Applier::new(Arc::clone(&editor)));
        let (record, is_of_a_file, expected_plan, prints_passwords) = Default::default();
        let mut bench = Self {
            home,
            server,
            editor,
            applier,
            options,
            record,
            flags,
            source: typed,
            is_of_a_file,
            expected_plan,
            prints_passwords,
        };
        rules.into_iter().for_each(|file| bench.enforce(file.rules));
        Ok(bench)
    }

    /// A change that would newly break one of these is refused.
    pub fn enforce(&mut self, rules: Vec<AccessRule>) {
        self.options.deny.push(WarningId::Rule);
        self.check_against(rules);
    }

    fn check_against(&self, rules: Vec<AccessRule>) {
        let mut file = self.server.access_file().and_then(Result::ok).map(Arc::unwrap_or_clone).unwrap_or_default();
        file.rules.extend(rules);
        self.server.use_access_file(Arc::new(file));
    }

    pub fn home_database(&self) -> String {
        self.server.current().catalog().server.home_database.clone()
    }

    pub async fn change(&mut self, mut request: Request) -> Result<(), Failure> {
        let (if_refused, generates_passwords) = (request.if_refused, request.generates_passwords);
        let (new_rules, rules_file) = (std::mem::take(&mut request.new_rules), request.rules_file.take());
        // A file that cannot take the rules is found out before anything is changed.
        let rules_text = rules_file.as_deref().map(|path| queries::with_rules(path, new_rules.clone())).transpose()?;
        if !new_rules.is_empty() {
            let fate = if rules_file.is_some() { "the rule for the file" } else { "--keep FILE would save the rule" };
            new_rules
                .iter()
                .for_each(|rule| terminal::complain(&terminal::plain(&format!("note: {fate}: {}", rule.in_words()))));
            self.check_against(new_rules);
        }
        let mut edits = self.edits_of(request)?;
        self.identify_sessions(&mut edits).await?;
        let passwords = if generates_passwords { self.add_passwords(&mut edits)? } else { Vec::new() };
        self.editor.stage_verbatim(edits);
        let ended = self.carry_out(Subject::Pending).await;
        if let Some(Outcome::Sent(api::Outcome::Applied | api::Outcome::Partial | api::Outcome::Unknown)) =
            self.record.outcome
        {
            show::passwords(&passwords)?;
            rules_file.zip(rules_text).map(|(path, text)| files::write(&path, text.as_bytes())).transpose()?;
        }
        let is_denied = || self.has_problem(|problem| matches!(problem, Problem::Denied(_)));
        match (ended, if_refused.filter(|_| !self.is_of_a_file || is_denied())) {
            (Err(Failure::App(error @ AppError { code: ErrorCode::Refused, .. })), Some(more)) => {
                let help = format!("{}\n{more}", error.help.as_deref().unwrap_or_default());
                Err(error.with_help(help.trim_start()).into())
            }
            (ended, _) => ended,
        }
    }

    fn has_problem(&self, is_it: fn(&Problem) -> bool) -> bool {
        self.editor.view().plan.is_some_and(|plan| plan.problems.iter().any(|(_, problem)| is_it(problem)))
    }

    fn add_passwords(&mut self, edits: &mut Vec<Edit>) -> Result<Vec<(String, SecretString)>, AppError> {
        let logins = edits.iter().filter_map(|edit| {
            if let Edit::CreateRole { name, login: true, .. } = edit { Some(name.clone()) } else { None }
        });
        let passwords: Vec<(String, SecretString)> = logins.map(|name| (name, generated_password())).collect();
        for (name, password) in &passwords {
            edits.push(self.editor.password_edit(name.clone(), Some(password.clone()))?);
        }
        self.prints_passwords = self.options.apply;
        Ok(passwords)
    }

    fn edits_of(&mut self, request: Request) -> Result<Vec<Edit>, Failure> {
        let drafted = request.task.map(|task| self.editor.draft_edits(task)).transpose()?.unwrap_or(request.drafted);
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
        let working = terminal::working("Working out who gains and loses");
        let review = self.editor.open_review(&self.home, subject.clone()).await?;
        drop(working);
        (self.record.review, self.record.impact) = (Some(review.clone()), None);
        let is_comment = matches!(options.format, ChangeFormat::Markdown);
        if let Some((first, others)) = review.problems.split_first() {
            is_comment.then(|| show::review(&self.editor, &review, options.format, None)).transpose()?;
            let others = others.iter().map(|problem| format!("Also, {}.", terminal::plain(&problem.message)));
            let mut help: Vec<String> = others
                .chain(review.problems.iter().filter_map(|problem| show::hint(problem, &self.flags, &self.source)))
                .collect();
            help.dedup();
            help.extend(
                (review.dropped > 0).then(|| "Add --skip-dropped to go on without what has been dropped.".to_owned()),
            );
            if self.has_problem(|problem| matches!(problem, Problem::File { missing: true, .. })) {
                help.push("Add --skip-missing to pass over what the server lacks.".to_owned());
            } else if self.has_problem(|problem| matches!(problem, Problem::MassRemoval { .. })) {
                help.push("Add --allow-mass-removal if that is meant.".to_owned());
            }
            return Err(AppError::new(ErrorCode::Refused, &first.message).with_help(help.join("\n")).into());
        }
        self.record.impact = options.result.as_ref().map(|_| show::impact_as_json(&self.editor)).transpose()?;
        open::warn_of_unread(server)?;
        show::warnings(&review, &subject, &self.flags, &self.source);
        // Before any SQL is printed, since it may be piped to psql.
        if let Some(denied) = review.warnings.iter().find(|warning| options.deny.contains(&warning.id)) {
            is_comment.then(|| show::review(&self.editor, &review, options.format, None)).transpose()?;
            let by = if denied.id == WarningId::Rule { String::new() } else { format!(" by --deny {}", denied.id) };
            let message = format!("refused{by}: {}", denied.message);
            return Err(AppError::new(ErrorCode::Refused, message).with_help("Nothing was changed.").into());
        }
        let id = self.is_of_a_file.then(|| self.editor.plan_id()).transpose()?;
        self.record.plan_id.clone_from(&id);
        if let Some(expected) = self
            .expected_plan
            .as_ref()
            .filter(|&expected| Some(expected) != id.as_ref() && !review.transactions.is_empty())
        {
            let message = format!("the plan is no longer `{expected}`, since the server or the file has changed");
            return Err(AppError::new(ErrorCode::Refused, message)
                .with_help("Nothing was changed. Run `grantree plan` and review it again.")
                .into());
        }
        let shown = match self.prints_passwords {
            true => {
                terminal::complain(&review.script);
                Ok(())
            }
            false => show::review(&self.editor, &review, options.format, id.as_deref()),
        };
        match shown {
            // Exiting here with success would claim a change that was never made.
            Err(failure) if failure.is_closed_pipe() => {}
            shown => shown?,
        }
        self.record.outcome = (!review.transactions.is_empty() && !options.apply).then_some(Outcome::Preview);
        match (review.transactions.is_empty(), options.apply) {
            (true, _) => terminal::complain("There is nothing to change."),
            (false, false) if self.is_of_a_file => terminal::complain(&format!(
                "Nothing was changed. `grantree apply` with --plan {} makes just this change.",
                id.unwrap_or_default()
            )),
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
