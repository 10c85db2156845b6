//! What a command asks for, before it is reviewed.

use std::path::PathBuf;

use grantree_app::api::{Drafted, Edit, Recipe};
use grantree_core::access_file::AccessRule;
use grantree_core::change::review::WarningId;

#[derive(Default)]
pub struct Request {
    /// Its edits come before the others.
    pub task: Option<Recipe>,
    /// In the place of a task, where working it out takes more than the catalog.
    pub drafted: Drafted,
    pub edits: Vec<Edit>,
    /// The warnings whose fixes are made part of the change.
    pub fixing: Vec<WarningId>,
    pub granted_to_others: GrantedToOthers,
    /// A preset goes on without what the signed-in role may not grant.
    pub skips_refused: bool,
    /// Each login that it creates gets a password, which is printed once.
    pub generates_passwords: bool,
    /// Rules that the change is checked against too, and the access file that gets them once it is made.
    pub new_rules: Vec<AccessRule>,
    pub rules_file: Option<PathBuf>,
    /// Added to the help if the change is refused.
    pub if_refused: Option<&'static str>,
}

// For a command that may take away a grant option or ADMIN.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct GrantedToOthers {
    /// Also remove the grants and memberships that the role made with what it loses
    #[arg(long)]
    cascade: bool,
    /// Keep those instead, by granting them again as the owner or the signed-in role
    #[arg(long, conflicts_with = "cascade")]
    keep_grants: bool,
}

impl GrantedToOthers {
    pub fn applied_to(self, edits: Vec<Edit>) -> Vec<Edit> {
        let settled = edits.into_iter().flat_map(|edit| {
            let regrant = edit.regrant().filter(|_| self.keep_grants);
            let cascading = self.cascade.then(|| edit.clone().with_cascade()).flatten();
            regrant.into_iter().chain([cascading.unwrap_or(edit)])
        });
        settled.collect()
    }
}

impl Request {
    pub fn of(edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { edits: edits.into_iter().collect(), ..Self::default() }
    }

    pub fn task(recipe: Recipe) -> Self {
        Self { task: Some(recipe), ..Self::default() }
    }

    pub fn and(mut self, edits: impl IntoIterator<Item = Edit>) -> Self {
        self.edits.extend(edits);
        self
    }

    pub fn fixing(mut self, id: WarningId, is_asked_for: bool) -> Self {
        self.fixing.extend(is_asked_for.then_some(id));
        self
    }

    pub fn with(self, granted_to_others: GrantedToOthers) -> Self {
        Self { granted_to_others, ..self }
    }
}
