//! Who is in which role.

use std::collections::BTreeSet;

use super::{DesiredState, Topic};
use crate::catalog::{Attribute, Expiry, Membership, MembershipOptions, RoleId};
use crate::change::Problem;
use crate::change::simulation::{Simulation, revoke_row};

impl DesiredState<'_> {
    pub(super) fn assign(
        &mut self,
        member: RoleId,
        role: RoleId,
        options: MembershipOptions,
        cascade: bool,
    ) -> Result<(), Problem> {
        self.check_membership(member, role)?;
        let inherits = self.simulation.has(member, Attribute::Inherit);
        let has_options = self.simulation.rules().membership_options;
        if !has_options && (options.inherit == Some(!inherits) || options.set == Some(false)) {
            return Err(Problem::Impossible("on this server a membership has no INHERIT or SET option".to_owned()));
        }
        let expiry = self.expiry_to_keep(member, role).filter(|_| options != MembershipOptions::default());
        if options.admin == Some(false) {
            self.take_rows(member, role, |row| row.admin, false, cascade)?;
        }
        let keep = |has: bool, wanted: Option<bool>| has && wanted != Some(false);
        for row in self.rows_between(member, role) {
            let (inherit, set) = (keep(row.inherit, options.inherit), keep(row.set, options.set));
            self.simulation.put_membership(Membership { inherit, set, ..row });
        }

        let rows = self.rows_between(member, role);
        let is_new =
            rows.is_empty() || options == MembershipOptions::default() && !rows.iter().any(Membership::gives_access);
        let lacks = |wanted: Option<bool>, usual: bool, has: fn(&Membership) -> bool| {
            wanted.unwrap_or(is_new && usual) && !rows.iter().any(has)
        };
        let lacking = Membership {
            role,
            member,
            grantor: Some(self.membership_grantor(role)),
            admin: lacks(options.admin, false, |row| row.admin),
            inherit: lacks(options.inherit, inherits, |row| row.inherit),
            set: lacks(options.set, true, |row| row.set),
        };
        if rows.is_empty() || lacking.admin || lacking.gives_access() {
            self.add_options(lacking, expiry);
        }
        if options == MembershipOptions::default() || rows.is_empty() {
            self.simulation.remove_expiries(|expiry| (expiry.role, expiry.member) == (role, member));
        }
        self.touch(Topic::Member { role, member });
        Ok(())
    }

    /// When the membership ends, or if it gives no access, when its ADMIN does.
    fn expiry_to_keep(&self, member: RoleId, role: RoleId) -> Option<Expiry> {
        let rows = self.rows_between(member, role);
        if rows.iter().any(Membership::gives_access) {
            return self.end_of(member, role);
        }
        rows.iter()
            .filter_map(|row| self.simulation.catalog.expiry(row.key()))
            .max_by_key(|expiry| expiry.until)
            .cloned()
    }

    /// Options that are added to a timed membership end with it, whoever grants them.
    fn add_options(&mut self, row: Membership, expiry: Option<Expiry>) {
        let Some(expiry) = expiry.filter(|_| self.simulation.rules().membership_options) else {
            return self.simulation.add_to_membership(row);
        };
        let own_end = self.simulation.row_for(row).map(|own| self.simulation.catalog.expiry(own.key()));
        // This grantor's row has another end, as the ADMIN of a role's creator has, so the timed row takes them.
        let ends_apart = own_end.is_some_and(|own| own.is_none_or(|own| own.until != expiry.until));
        let row = if ends_apart { Membership { grantor: expiry.grantor, ..row } } else { row };
        if self.simulation.row_for(row).is_none() {
            self.put_expiry(row.key(), expiry.until, &expiry.reason);
        }
        self.simulation.add_to_membership(row);
    }

    pub(super) fn check_membership(&self, member: RoleId, role: RoleId) -> Result<(), Problem> {
        if Some(role) == self.simulation.base.database_owner_role() || !self.simulation.catalog.takes_members(role) {
            return Err(Problem::NoMembersAllowed(self.simulation.name(role)));
        }
        self.simulation.cycle(member, role).map_or(Ok(()), |cycle| Err(Problem::Cycle(cycle)))
    }

    /// Where the signed-in role may not grant `role`, the grantor that a superuser would be.
    pub(super) fn membership_grantor(&self, role: RoleId) -> RoleId {
        let simulation = &self.simulation;
        let otherwise = if simulation.rules().membership_options || !simulation.rules().offers.admin_option {
            simulation.bootstrap()
        } else {
            simulation.actor
        };
        simulation
            .membership_grantor(&simulation.effective(simulation.actor, simulation.base.home()), role)
            .unwrap_or(otherwise)
    }

    pub(super) fn unassign(&mut self, member: RoleId, role: RoleId, cascade: bool) -> Result<(), Problem> {
        // Only a superuser can take away the bare ADMIN of a role's creator, which should not keep it from leaving.
        let spares_creator = !self.simulation.is_superuser(self.simulation.actor)
            && self.rows_between(member, role).iter().any(Membership::gives_access);
        let bootstrap = Some(self.simulation.bootstrap());
        let goes = |row: &Membership| !(spares_creator && row.grantor == bootstrap && !row.gives_access());
        self.take_rows(member, role, goes, true, cascade)?;
        self.asked.unassigned.push((self.edit, member, role));
        Ok(())
    }

    pub(super) fn rows_between(&self, member: RoleId, role: RoleId) -> Vec<Membership> {
        self.simulation.rows_of(member).iter().filter(|row| row.role == role).copied().collect()
    }

    /// Takes away the chosen rows, or unless `whole` just their ADMIN.
    pub(super) fn take_rows(
        &mut self,
        member: RoleId,
        role: RoleId,
        chosen: impl Fn(&Membership) -> bool,
        whole: bool,
        cascade: bool,
    ) -> Result<(), Problem> {
        let mut rows = self.simulation.rows_in(role);
        let mut losers = Vec::new();
        for row in self.rows_between(member, role).into_iter().filter(chosen) {
            losers.extend(revoke_row(&mut rows, row, whole, self.simulation.rules()).iter().map(|gone| gone.member));
        }
        losers.retain(|&loser| loser != member);
        if !cascade && !losers.is_empty() {
            let (what, to) = (format!("`{}`", self.simulation.name(role)), self.who_would_lose(role, &rows, losers));
            return Err(Problem::PassedOn { role: self.simulation.name(member), what, to });
        }
        self.simulation.set_rows_in(role, &rows);
        losers.into_iter().chain([member]).for_each(|member| self.touch(Topic::Member { role, member }));
        Ok(())
    }

    /// Those of `members` who would have less of `role`, or have it for less time, if it were left with `rows`.
    fn who_would_lose(&self, role: RoleId, rows: &[Membership], members: Vec<RoleId>) -> Vec<String> {
        let (before, mut after) = (&self.simulation, self.simulation.clone());
        after.set_rows_in(role, rows);
        let has = |side: &Simulation<'_>, member| {
            let end = side.catalog.end_of(side.rows_of(member), role).map(|expiry| expiry.until);
            let inherits = side.effective(member, None).has_rights_of(role);
            (inherits, side.may_set(member, role, None), side.administers(member, role), end)
        };
        let members = BTreeSet::from_iter(members).into_iter();
        members.filter(|&member| has(before, member) != has(&after, member)).map(|member| before.name(member)).collect()
    }
}
