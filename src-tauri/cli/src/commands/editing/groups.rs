//! Creating, moving and dropping a group.

use clap::Args;
use grantree_app::api::Recipe;

use super::roles::NewOwner;
use super::{Asked, Request, Workbench};
use crate::commands::change::GrantedToOthers;

#[derive(Args)]
pub struct Create {
    /// Exactly as it is to be stored, without quotes
    name: String,
    /// The group to put it in
    #[arg(long = "in", value_name = "GROUP", allow_hyphen_values = true)]
    parent: Option<String>,
    /// What the group is for, kept as its comment
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    description: String,
}

impl Create {
    pub fn request(self, _: &Workbench) -> Asked {
        let Self { name, parent, description } = self;
        Ok(Request::task(Recipe::NewGroup { name, description, parent }))
    }
}

#[derive(Args)]
pub struct Move {
    /// Named exactly and without quotes
    group: String,
    /// The one group that it is to be in
    #[arg(long, value_name = "GROUP", allow_hyphen_values = true, required_unless_present = "top_level")]
    to: Option<String>,
    /// Take it out of every group
    #[arg(long, conflicts_with = "to")]
    top_level: bool,
    #[command(flatten)]
    others: GrantedToOthers,
}

impl Move {
    pub fn request(self, _: &Workbench) -> Asked {
        Ok(Request::task(Recipe::MoveGroup { group: self.group, parent: self.to }).with(self.others))
    }
}

#[derive(Args)]
pub struct Remove {
    /// Named exactly and without quotes
    group: String,
    #[command(flatten)]
    owner: NewOwner,
}

impl Remove {
    pub fn request(self, bench: &Workbench) -> Asked {
        let if_refused = self.owner.before_dropping(bench, &self.group)?;
        let task = Recipe::DeleteGroup { group: self.group, heir: self.owner.reassign_to };
        Ok(Request { if_refused, ..Request::task(task) })
    }
}
