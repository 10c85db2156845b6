//! What the bodies of SECURITY DEFINER functions and of triggers are known to need.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::escalation::definers;
use super::{Doubt, Evaluator, Purpose, Verdict};
use crate::catalog::outline::Unreadable;
use crate::catalog::{ObjectId, ObjectKind, Privilege, Privileges, RoleId};

/// Using `through` on `user` takes `privilege` on some object.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct BodyUse {
    /// The function, or the trigger's table.
    pub user: ObjectId,
    pub through: Privilege,
    /// Whose rights are checked. `None` is the caller's.
    pub role: Option<RoleId>,
    pub privilege: Privilege,
}

/// By the object that is used.
pub(crate) type BodyUses = HashMap<ObjectId, Vec<BodyUse>>;

impl Evaluator {
    /// A function that runs as its caller counts only where one of these calls it.
    pub(crate) fn body_uses(&self) -> &BodyUses {
        self.body_uses.get_or_init(|| {
            let (catalog, mut uses) = (self.catalog(), BodyUses::default());
            let Some(definitions) = catalog.definitions() else { return uses };
            let mut take = |user, through, verdict: Verdict| {
                let mut seen = HashSet::default();
                for need in
                    verdict.needs.iter().filter(|it| matches!(it.purpose, Purpose::Body(_) | Purpose::Trigger(..)))
                {
                    let one = BodyUse { user, through, role: need.who.role(), privilege: need.privilege };
                    if !catalog.object(need.target.object).system && seen.insert((need.target.object, one)) {
                        uses.entry(need.target.object).or_default().push(one);
                    }
                }
            };
            let mut owners = HashMap::default();
            for (id, _) in
                definers(self).filter(|(id, _)| definitions.routines.get(id).is_some_and(|it| !it.is_trigger))
            {
                let owner = catalog.object(id).owner;
                let owner = owners.entry(owner).or_insert_with(|| self.identity(owner.into()));
                take(id, Privilege::EXECUTE, self.verdict(owner, Privilege::EXECUTE, id));
            }
            for (&table, definition) in &definitions.tables {
                let events = definition.triggers.iter().fold(Privileges::NONE, |all, one| all | one.events);
                events.iter().for_each(|event| take(table, event, self.verdict_for_any_row(event, table)));
            }
            uses
        })
    }

    /// The other tables that the triggers of `table` write to, and whether one of them cannot be read in full. What
    /// they write is not known, so any of those may hold copies of its rows.
    pub fn written_by_triggers(&self, table: ObjectId) -> (BTreeSet<ObjectId>, bool) {
        let (catalog, mut written, mut is_unread) = (self.catalog(), BTreeSet::new(), false);
        let family = Vec::from_iter([table].into_iter().chain(self.ancestors(table)).chain(self.descendants(table)));
        for &id in &family {
            let triggers = catalog.table_definition(id).into_iter().flat_map(|it| &it.triggers);
            for event in triggers.fold(Privileges::NONE, |all, one| all | one.events).iter() {
                let verdict = self.verdict_for_any_row(event, id);
                let writes = verdict.needs.iter().filter(|need| {
                    matches!(need.purpose, Purpose::Body(_) | Purpose::Trigger(..))
                        && [Privilege::INSERT, Privilege::UPDATE].contains(&need.privilege)
                        && catalog.kind_of(need.target.object.into()).family() == ObjectKind::Table
                });
                written.extend(writes.map(|need| need.target.object).filter(|other| !family.contains(other)));
                is_unread |= verdict
                    .doubts
                    .iter()
                    .any(|doubt| matches!(doubt, Doubt::Unreadable(_, why) if *why != Unreadable::ChecksTheCaller));
            }
        }
        (written, is_unread)
    }

    pub(crate) fn body_uses_of(&self, object: ObjectId) -> &[BodyUse] {
        self.body_uses().get(&object).map_or(&[], Vec::as_slice)
    }
}
