//! Terraform that takes in the pending edits or the latest review.

use grantree_core::terraform::Export;

use super::Editor;
use crate::api::{AppError, SaveTerraform, Terraform, TerraformOf};
use crate::home::files;
use crate::queries;

impl Editor {
    pub fn export_terraform(&self, of: &TerraformOf) -> Result<Export, AppError> {
        let reviewed = self.reviewed().ok();
        queries::export_terraform(&self.view(), reviewed.as_ref().map(|reviewed| &*reviewed.plan), of)
    }

    pub fn terraform(&self, of: TerraformOf) -> Result<Terraform, AppError> {
        self.export_terraform(&of).map(queries::shown_terraform)
    }

    pub fn save_terraform(&self, request: SaveTerraform) -> Result<(), AppError> {
        files::write(request.path.as_ref(), self.export_terraform(&request.of)?.text.as_bytes())
    }
}
