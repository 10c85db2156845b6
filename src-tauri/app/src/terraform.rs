//! Terraform for the whole server, one role or one change.

use grantree_core::change::{Edit, Plan};
use grantree_core::terraform::{self, Export};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{AppError, Session, files, lookup};

/// In bytes. More than this is for a file rather than a window.
const LONGEST_TEXT: usize = 2_000_000;
const MOST_ITEMS: usize = 5;

/// The server and a role are exported as the pending edits would leave them.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum TerraformOf {
    Server,
    /// `None` is PUBLIC.
    Role {
        role: Option<String>,
    },
    /// A form's edits, on top of the pending ones.
    Edits {
        edits: Vec<Edit>,
    },
    /// The latest review.
    Review,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Terraform {
    /// `cyrilgdn/postgresql`
    pub provider: String,
    pub version: String,
    pub text: String,
    /// False where `text` is only the start.
    pub whole: bool,
    pub resources: usize,
    /// How many resources a change takes out of a configuration.
    pub removed: usize,
    pub omitted: Vec<NotExpressed>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct NotExpressed {
    pub reason: String,
    pub count: usize,
    /// The first few, with names in backticks. The text lists them all.
    pub items: Vec<String>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct SaveTerraform {
    pub of: TerraformOf,
    pub path: String,
}

impl Session {
    pub fn export_terraform(&self, of: &TerraformOf) -> Result<Export, AppError> {
        let view = self.view();
        let (server, wanted) = (view.before.catalog(), view.after.catalog());
        Ok(match of {
            TerraformOf::Server => terraform::export(server, wanted, None),
            TerraformOf::Role { role } => {
                terraform::export(server, wanted, Some(lookup::grantee(&view.after, role.as_deref())?))
            }
            TerraformOf::Edits { edits } => terraform::change(server, sound(&Plan::new(&view.after, edits)?)?),
            TerraformOf::Review => {
                let plan = self.reviewed_plan()?;
                terraform::change(plan.before.catalog(), sound(&plan)?)
            }
        })
    }

    pub fn terraform(&self, of: TerraformOf) -> Result<Terraform, AppError> {
        let Export { provider, mut text, resources, removed, omitted } = self.export_terraform(&of)?;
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
        Ok(Terraform { provider, version, text, whole, resources, removed, omitted: omitted.collect() })
    }

    pub fn save_terraform(&self, request: SaveTerraform) -> Result<(), AppError> {
        files::write(request.path.as_ref(), self.export_terraform(&request.of)?.text.as_bytes())
    }
}

/// A plan with a problem predicts only some of its edits, and its Terraform would be silent on the others.
fn sound(plan: &Plan) -> Result<&Plan, AppError> {
    plan.problems.first().map_or(Ok(plan), |(_, problem)| Err(problem.clone().into()))
}
