//! What a fix would break of the views, functions and triggers that work today. Such a fix is not offered.

use std::collections::BTreeSet;

use super::survey::Survey;
use crate::access::Exemption;
use crate::access::exposure::Rows;
use crate::catalog::{Attribute, ObjectId, Policy, Privilege, RoleId};
use crate::sentence;
use crate::sentence::Sentence;

/// `user` uses `privilege` on `object` with the rights of `role`, whoever calls it.
#[derive(Clone, Copy)]
struct Use {
    user: ObjectId,
    role: RoleId,
    privilege: Privilege,
    object: ObjectId,
    /// A view that shows fewer rows still works. Code that finds fewer goes wrong.
    needs_all_rows: bool,
}

impl Survey<'_> {
    fn uses_of(&self, object: ObjectId) -> impl Iterator<Item = Use> {
        let views = self
            .dependents(object)
            .iter()
            .filter(move |&&id| self.reads_as_owner(id) && self.catalog.object(object).relation().is_some());
        let views = views.map(move |&user| {
            let role = self.catalog.object(user).owner;
            Use { user, role, privilege: Privilege::SELECT, object, needs_all_rows: false }
        });
        views.chain(self.evaluator.body_uses_of(object).iter().filter_map(move |one| {
            Some(Use { user: one.user, role: one.role?, privilege: one.privilege, object, needs_all_rows: true })
        }))
    }

    fn fails_under_policies(&self, one: &Use) -> bool {
        Policy::EVERY_COMMAND.contains(one.privilege)
            && match self.evaluator.rows_if_bound(self.identity(one.role.into()), one.object, one.privilege) {
                Rows::All => false,
                Rows::Some => one.needs_all_rows,
                Rows::None => true,
            }
    }

    /// With row-level security on for `table`, and perhaps `forced`.
    pub(super) fn broken_by_row_security(&self, table: ObjectId, forced: bool) -> Vec<ObjectId> {
        let is_newly_bound = |one: &Use| {
            let identity = self.identity(one.role.into());
            self.evaluator.exemption(identity, table).is_some()
                && self.evaluator.exemption_if_on(identity, table, forced).is_none()
        };
        users(self.uses_of(table).filter(|one| is_newly_bound(one) && self.fails_under_policies(one)))
    }

    /// Without SUPERUSER or BYPASSRLS on `role`.
    pub(super) fn broken_without(&self, role: RoleId, attribute: Attribute) -> Vec<ObjectId> {
        if self.run_as(role).is_empty() {
            return Vec::new();
        }
        let (evaluator, identity) = (self.evaluator, self.identity(role.into()));
        let (is_superuser, left) = (attribute == Attribute::Superuser, identity.clone().by_grants_alone());
        let is_broken = |one: &Use| {
            let is_held = evaluator.held_within(&left, one.object).any(|(_, held)| held.contains(one.privilege));
            let is_forced = self.catalog.object(one.object).row_security().is_some_and(|security| security.forced);
            let is_newly_bound = match evaluator.exemption(&left, one.object) {
                Some(Exemption::Bypass) => !is_superuser && (is_forced || !evaluator.owns(&left, one.object)),
                exemption => is_superuser && exemption.is_none(),
            };
            is_superuser && !is_held || is_newly_bound && self.fails_under_policies(one)
        };
        let relations = self.run_as(role).iter().filter_map(|&id| self.catalog.object(id).relation());
        let used = relations.flat_map(|it| it.all_uses().flat_map(|uses| uses.objects()));
        let used: BTreeSet<ObjectId> = used.chain(evaluator.body_uses().keys().copied()).collect();
        users(used.into_iter().flat_map(|object| self.uses_of(object)).filter(|one| one.role == role && is_broken(one)))
    }

    /// The evidence in the place of a fix.
    pub(super) fn would_break(&self, change: &str, broken: &[ObjectId]) -> Sentence {
        sentence!(self, format!("No fix is offered, since {change} would break "), broken)
    }

    /// Row-level security with no permissive policy is the usual way to shut a table.
    pub(super) fn looks_closed(&self, table: ObjectId) -> bool {
        let security = self.catalog.object(table).row_security();
        security.is_some_and(|it| it.enabled && !it.policies.iter().any(|policy| policy.permissive))
    }
}

fn users(uses: impl Iterator<Item = Use>) -> Vec<ObjectId> {
    Vec::from_iter(uses.map(|one| one.user).collect::<BTreeSet<_>>())
}
