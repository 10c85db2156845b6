//! What a plan would do, laid out for a decision.

use std::sync::Arc;

use grantree_core::access_file::AccessRule;
use grantree_core::change::impact::Totals;
use grantree_core::change::review::{self, Assessment, Recorded};
use grantree_core::change::{Change, Plan};
use grantree_core::evidence::{Replayed, replay, takes_away};
use jiff::Timestamp;
use secrecy::SecretString;
use sha2::{Digest, Sha256};

use super::Editor;
use crate::api::{
    AppError, Edit, ErrorCode, ImpactRow, ListPrivileges, Page, Preview, PreviewEdits, PreviewPrivileges, PrivilegeRow,
    Review, SaveScript, Subject, TransactionSql,
};
use crate::home::logs::Logs;
use crate::home::{Home, blocking, files, locked};
use crate::queries::privilege_list;
use crate::server::Sequel;

const OUT_OF_REACH: &str = "the server is out of reach, so it is not known whether this breaks a statement";

#[derive(Clone)]
pub(crate) struct Reviewed {
    pub(crate) subject: Subject,
    pub(crate) plan: Arc<Plan>,
    pub(crate) totals: Arc<Totals>,
    pub(crate) review: Review,
    /// The password that it gives the signed-in role.
    pub(crate) own_password: Option<SecretString>,
    /// Those of the pending edits that it is made of.
    pub(crate) ids: Vec<u32>,
    /// Its edits, if one of them has a length of time.
    with_lengths: Option<Vec<Edit>>,
}

impl Reviewed {
    /// The same change to the same catalog, with each length of time counted from `now`.
    pub(crate) fn starting_at(self: Arc<Self>, now: Timestamp) -> Result<Arc<Self>, AppError> {
        let Some(mut edits) = self.with_lengths.clone() else { return Ok(self) };
        edits.iter_mut().for_each(|edit| _ = edit.start_at(now));
        let plan = Arc::new(Plan::new(&self.plan.before, &edits)?);
        Ok(Arc::new(Self { plan, ..Arc::unwrap_or_clone(self) }))
    }
}

impl Editor {
    pub async fn open_review(self: &Arc<Self>, home: &Home, subject: Subject) -> Result<Review, AppError> {
        self.server.keep_timers_in(home).await?;
        // While the server is out of reach, the last catalog will do for a look. Applying reads it again.
        let refreshed = self.server.refresh_closely().await;
        if let Err(error) = &refreshed {
            tracing::debug!(%error, "a review is of the last catalog that was read");
        }
        locked(&self.draft).start_at(self.server.now());
        let reviewed = self.review(home, subject).await?;
        let mut review = locked(&self.latest_review).insert(Arc::clone(&reviewed)).review.clone();
        // Counts grow all the time, so what comes of the evidence is no part of the digest.
        if review.problems.is_empty() && takes_away(&reviewed.plan, &reviewed.totals) {
            let Replayed { warnings, notes } = match refreshed {
                Ok(()) => {
                    let evidence = self.server.gather_evidence(home, Logs::default(), |_, _| true).await?;
                    blocking(move || Ok(replay(&reviewed.plan, &reviewed.totals, &evidence))).await?
                }
                Err(_) => Replayed { warnings: Vec::new(), notes: vec![OUT_OF_REACH.to_owned()] },
            };
            review.warnings.extend(warnings);
            review.warnings.sort_by_key(|warning| warning.severity);
            review.evidence = notes;
        }
        let offered = review.warnings.iter().flat_map(|warning| &warning.fix).flat_map(|fix| &fix.edits);
        let users =
            offered.filter_map(|edit| if let Edit::EndSessions { role } = edit { Some(role.clone()) } else { None });
        review.sessions = self.server.sessions_of(&users.collect()).await;
        Ok(review)
    }

    pub(crate) fn reviewed(&self) -> Result<Arc<Reviewed>, AppError> {
        locked(&self.latest_review).clone().ok_or_else(|| AppError::new(ErrorCode::NotFound, "no review is open"))
    }

    #[tracing::instrument(name = "plan", skip_all, fields(transactions, problems))]
    pub(crate) async fn review(self: &Arc<Self>, home: &Home, subject: Subject) -> Result<Arc<Reviewed>, AppError> {
        let sequel = match subject {
            Subject::Pending | Subject::Alone { .. } => None,
            Subject::Undo { entry } | Subject::UndoRest { entry } => {
                Some(self.server.trail(home).await?.undoing(entry).await?)
            }
            Subject::Resume { entry } | Subject::ResumeRest { entry } => {
                Some(self.server.trail(home).await?.resuming(entry).await?)
            }
        };
        let editor = Arc::clone(self);
        let reviewed = blocking(move || editor.lay_out(subject, sequel)).await?;
        let Review { transactions, problems, .. } = &reviewed.review;
        tracing::Span::current().record("transactions", transactions.len()).record("problems", problems.len());
        Ok(Arc::new(reviewed))
    }

    fn lay_out(&self, subject: Subject, sequel: Option<Sequel>) -> Result<Reviewed, AppError> {
        let mut recorded = Recorded { is_undo: subject.undoes().is_some(), ..Recorded::default() };
        let mut dropped = 0;
        let (title, edits, ids, planned) = match (sequel, &subject) {
            (Some(Sequel { title, changeset, limits, caution }), _) => {
                (recorded.limits, recorded.caution) = (limits, caution);
                let mut rest = changeset.clone();
                let gone = rest.leave_out_dropped(&self.server.current());
                if subject == subject.clone().without_dropped() {
                    recorded
                        .limits
                        .extend(gone.iter().map(|place| format!("{place} has been dropped, and is left out")));
                    (title, vec![Edit::Follow(rest)], Vec::new(), None)
                } else {
                    dropped = gone.len();
                    (title, vec![Edit::Follow(changeset)], Vec::new(), None)
                }
            }
            (None, Subject::Alone { edits }) => (review::title(edits), edits.clone(), Vec::new(), None),
            (None, _) => {
                let (draft, view) = self.planned_draft();
                let planned = view.plan.clone().map(|plan| (plan, view.totals()));
                (review::title(&draft.edits), draft.edits, draft.ids, planned)
            }
        };
        let (plan, totals) = match planned {
            Some(planned) => planned,
            None => {
                let plan = Plan::new(&self.server.current(), &edits)?;
                let totals = Totals::of(&plan);
                (Arc::new(plan), Arc::new(totals))
            }
        };
        let mut assessment = Assessment::new(&plan, &edits, &totals, recorded, self.server.now());
        self.with_rules(|rules| assessment.check_rules(&plan, rules));
        let Assessment { problems, warnings, undo_limits, digest } = assessment;
        let review = Review {
            title,
            dropped,
            transactions: transactions(&plan),
            script: plan.script(),
            problems: problems.into_iter().map(|problem| problem.about(&ids)).collect(),
            warnings: warnings.into_iter().map(|warning| warning.about(&ids)).collect(),
            undo_limits,
            gaining: totals.gaining,
            losing: totals.losing,
            confirmation: self.server.safeguards().confirmation.map(str::to_owned),
            digest,
            sessions: Vec::new(),
            evidence: Vec::new(),
        };
        let own_password = self.own_password_in(&edits);
        let with_lengths = edits.iter().any(|edit| matches!(edit, Edit::AssignFor { .. })).then_some(edits);
        Ok(Reviewed { subject, plan, totals, review, own_password, ids, with_lengths })
    }

    fn with_rules<T: Default>(&self, check: impl FnOnce(Result<&[AccessRule], String>) -> T) -> T {
        let file = self.server.access_file();
        file.map(|file| check(file.as_ref().map(|file| &file.rules[..]).map_err(|error| error.message.clone())))
            .unwrap_or_default()
    }

    /// Stands for what the latest review would change, who would gain and lose, and the powers and rows at stake. It
    /// is the same on any computer, and for a server as for its snapshot.
    pub fn plan_id(&self) -> Result<String, AppError> {
        let (reviewed, mut sum) = (self.reviewed()?, 0_u128);
        let mut add = |text: String| {
            let hash =
                Sha256::digest(text).iter().take(16).fold(0_u128, |number, &byte| number << 8 | u128::from(byte));
            sum = sum.wrapping_add(hash);
        };
        for Change { slot, from, to } in reviewed.plan.changeset().changes {
            add(format!("{slot}\0{:?}", [from, to].map(|value| serde_json::to_string(&value).unwrap_or_default())));
        }
        reviewed
            .review
            .warnings
            .iter()
            .flat_map(|warning| warning.roles.iter().map(|role| format!("{}\0{role}", warning.id)))
            .for_each(&mut add);
        self.each_impact::<AppError>(|ImpactRow { gained, role, object, privilege }| {
            add(format!(
                "{gained}\0{role}\0{privilege}\0{}\0{}",
                object.database.as_deref().unwrap_or_default(),
                object.name
            ));
            Ok(())
        })?;
        Ok(format!("{:016x}", sum >> 64))
    }

    pub fn save_script(&self, request: SaveScript) -> Result<(), AppError> {
        files::write(request.path.as_ref(), self.reviewed()?.review.script.as_bytes())
    }

    #[tracing::instrument(name = "plan", level = "debug", skip_all, fields(edits = request.edits.len()))]
    pub fn preview_edits(&self, request: PreviewEdits) -> Result<Preview, AppError> {
        let plan = Plan::new(&self.evaluator(), &request.edits)?;
        let totals = Totals::of(&plan);
        Ok(Preview {
            transactions: transactions(&plan),
            problems: review::problems(&plan, &request.edits).collect(),
            warnings: [
                self.with_rules(|rules| review::rule_warnings(&plan, rules)),
                review::warnings(&plan, &request.edits, &totals, self.server.now()),
            ]
            .concat(),
            gaining: totals.gaining,
            losing: totals.losing,
        })
    }

    pub fn preview_privileges(&self, request: PreviewPrivileges) -> Result<Page<PrivilegeRow>, AppError> {
        let plan = Plan::new(&self.evaluator(), &request.edits)?;
        let PreviewPrivileges { role, range, .. } = request;
        let list =
            ListPrivileges { role, search: String::new(), kind: None, database: None, include_public: false, range };
        Ok(privilege_list(&plan.predicted, None, &list)?.page)
    }
}

fn transactions(plan: &Plan) -> Vec<TransactionSql> {
    let shown = plan.transactions.iter().map(|one| TransactionSql {
        database: one.database.clone(),
        statements: one.statements.iter().map(|statement| statement.shown().to_owned()).collect(),
    });
    shown.collect()
}
