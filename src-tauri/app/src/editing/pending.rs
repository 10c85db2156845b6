//! Staging and listing the pending edits.

use grantree_core::change::draft::{Draft, StageError, View};
use grantree_core::change::review;

use super::Editor;
use crate::api::{
    Admission, AppError, Edit, EditRef, ErrorCode, Pending, PendingEdit, Rename, SetCells, StageEdits, StagePassword,
    StagePasswords,
};
use crate::home::locked;
use crate::queries;

impl Editor {
    /// The pending edits, with their plan.
    pub(super) fn planned_draft(&self) -> (Draft, View) {
        let mut draft = locked(&self.draft);
        let view = draft.view(&self.server.current());
        (draft.clone(), view)
    }

    pub fn pending_edits(&self) -> Result<Pending, AppError> {
        let (draft, view) = self.planned_draft();
        let mut problems = view.plan.iter().flat_map(|plan| review::problems(plan, &draft.edits)).peekable();
        let mut edits = Vec::new();
        for (position, (&id, edit)) in (0..).zip(draft.ids.iter().zip(&draft.edits)) {
            let own = std::iter::from_fn(|| problems.next_if(|problem| problem.edit == Some(position)));
            let problem = own.reduce(|first, _| first).map(|problem| problem.about(&draft.ids));
            edits.push(PendingEdit { id, title: edit.title(), problem });
        }
        let (before, after) = (view.before.catalog(), view.after.catalog());
        let names = before.roles.iter().zip(&after.roles).filter(|(was, is)| was.name != is.name);
        let totals = view.totals();
        Ok(Pending {
            edits,
            gaining: totals.gaining,
            losing: totals.losing,
            roles: view.changed_roles.iter().map(|&role| after.role(role).name.clone()).collect(),
            renames: names.map(|(was, is)| Rename { from: was.name.clone(), to: is.name.clone() }).collect(),
        })
    }

    pub fn stage_edits(&self, request: StageEdits) -> Result<Pending, AppError> {
        self.server.admit(Admission::Everything)?;
        locked(&self.draft).stage(&self.server.current(), request.edits, request.replacing)?;
        self.pending_edits()
    }

    /// Makes these the pending edits as they are, so that one that changes nothing can still be remarked on.
    pub fn stage_verbatim(&self, edits: Vec<Edit>) {
        locked(&self.draft).replace_all(edits);
    }

    pub fn stage_password(&self, request: StagePassword) -> Result<Pending, AppError> {
        let edit = self.password_edit(request.role, request.password)?;
        self.stage_edits(StageEdits { edits: vec![edit], replacing: None })
    }

    pub fn stage_passwords(&self, request: StagePasswords) -> Result<Pending, AppError> {
        let edits = request.passwords.into_iter().map(|one| self.password_edit(one.role, one.password));
        self.stage_edits(StageEdits { edits: edits.collect::<Result<_, _>>()?, replacing: None })
    }

    pub fn set_cells(&self, request: SetCells) -> Result<Pending, AppError> {
        let edits = queries::cell_edits(&self.server, &self.view(), request)?;
        self.stage_edits(StageEdits { edits, replacing: None })
    }

    pub fn unstage_edit(&self, request: EditRef) -> Result<Pending, AppError> {
        self.unstage(&[request.id]);
        self.pending_edits()
    }

    pub fn discard_edits(&self) -> Result<Pending, AppError> {
        locked(&self.draft).replace_all(Vec::new());
        Ok(Pending::default())
    }

    pub(crate) fn unstage(&self, ids: &[u32]) {
        locked(&self.draft).unstage(ids);
    }
}

impl From<StageError> for AppError {
    fn from(error: StageError) -> Self {
        match error {
            StageError::NotPending => Self::new(ErrorCode::NotFound, error.to_string()),
            StageError::Problem(problem) => problem.into(),
        }
    }
}
