//! Terraform for the whole server, one role or one change.

use grantree_core::change::Plan;
use grantree_core::change::draft::View;
use grantree_core::terraform::{self, Export};

use super::lookup;
use crate::api::{AppError, ErrorCode, NotExpressed, Terraform, TerraformOf};

/// In bytes. More than this is for a file rather than a window.
const LONGEST_TEXT: usize = 2_000_000;
const MOST_ITEMS: usize = 5;

/// `reviewed` is the plan of the latest review, if there is one.
pub fn export_terraform(view: &View, reviewed: Option<&Plan>, of: &TerraformOf) -> Result<Export, AppError> {
    let (server, wanted) = (view.before.catalog(), view.after.catalog());
    Ok(match of {
        TerraformOf::Server => terraform::export(server, wanted, None),
        TerraformOf::Role { role } => {
            terraform::export(server, wanted, Some(lookup::grantee(&view.after, role.as_deref())?))
        }
        TerraformOf::Edits { edits } => terraform::change(server, sound(&Plan::new(&view.after, edits)?)?),
        TerraformOf::Review => {
            let plan = reviewed.ok_or_else(|| AppError::new(ErrorCode::NotFound, "no review is open"))?;
            terraform::change(plan.before.catalog(), sound(plan)?)
        }
    })
}

/// As much of it as a window can show.
pub(crate) fn shown_terraform(export: Export) -> Terraform {
    let Export { provider, mut text, resources, removed, omitted } = export;
    let whole = text.len() <= LONGEST_TEXT;
    if !whole {
        text.truncate(text[..text.floor_char_boundary(LONGEST_TEXT)].rfind("\n\n").unwrap_or_default());
    }
    let omitted = omitted.into_iter().map(|group| NotExpressed {
        reason: group.reason.to_owned(),
        count: group.items.len(),
        items: group.items.into_iter().take(MOST_ITEMS).collect(),
    });
    let (provider, version) = (provider.source.to_owned(), provider.version.to_owned());
    Terraform { provider, version, text, whole, resources, removed, omitted: omitted.collect() }
}

/// A plan with a problem predicts only some of its edits, and its Terraform would be silent on the others.
fn sound(plan: &Plan) -> Result<&Plan, AppError> {
    plan.problems.first().map_or(Ok(plan), |(_, problem)| Err(problem.clone().into()))
}
