//! Making, moving and deleting groups.

use super::{EditBuilder, pinned};
use crate::catalog::{Label, RoleId};
use crate::change::Edit;
use crate::people::{members, parent_groups, parents};
use crate::words::some_of;

impl EditBuilder<'_> {
    pub(super) fn new_group(&mut self, name: String, description: &str, parent: Option<String>) {
        self.edits.push(Edit::CreateRole {
            name: name.clone(),
            description: pinned(description, Label::Group),
            login: false,
        });
        self.edits.extend(parent.map(|parent| Edit::assign(name, parent)));
    }

    pub(super) fn move_group(&mut self, group: RoleId, parent: Option<RoleId>) {
        let (name, was) = (self.name(group), parent_groups(self.evaluator, group).collect::<Vec<_>>());
        match parent {
            Some(parent) if !was.contains(&parent) => self.edits.push(Edit::assign(&name, self.name(parent))),
            None if parents(self.evaluator, group).count() == was.len() => self.pin(group, Label::Group),
            _ => {}
        }
        for old in was.into_iter().filter(|&old| Some(old) != parent) {
            self.edits.push(Edit::unassign(&name, self.name(old)));
        }
    }

    pub(super) fn delete_group(&mut self, group: RoleId, new_owner: Option<String>) {
        let evaluator = self.evaluator;
        let children = members(evaluator, group).filter(|&member| evaluator.label(member) == Label::Group);
        let orphans: Vec<RoleId> = children.filter(|&child| parent_groups(evaluator, child).count() == 1).collect();
        for &orphan in orphans.iter().filter(|&&orphan| parents(evaluator, orphan).count() == 1) {
            self.pin(orphan, Label::Group);
        }
        if !orphans.is_empty() {
            let names = some_of(orphans.iter().map(|&orphan| self.name(orphan)));
            self.notes
                .push(format!("{names} will stand at the top level, without what came through `{}`", self.name(group)));
        }
        self.edits.push(Edit::DropRole { role: self.name(group), heir: new_owner, force: true });
    }
}
