//! Bringing each role's members to those asked for, row by row and in each row's grantor's name.

use std::collections::BTreeMap;

use super::acting::ActingRole;
use super::{Compiler, Step};
use crate::catalog::{Attribute, Membership, MembershipOptions, RoleId};
use crate::change::Problem;
use crate::change::desired::Topic;
use crate::change::simulation::revoke_row;
use crate::sql::Statement;

impl Compiler<'_> {
    /// Until it is `late`, nothing is taken from a role that the signed-in role is in, and what is stuck can wait.
    pub(super) fn change_memberships(&mut self, late: bool) {
        let roles: Vec<RoleId> = self.requested.members_of.iter().copied().collect();
        let own = self.simulation.all_above(self.simulation.actor);
        // An addition in one role can bring the ADMIN that another needs.
        while roles.iter().filter(|&&role| self.add_members(role, false)).count() > 0 {}
        for &role in &roles {
            if late || !self.surplus(role).iter().any(|(row, _)| own.contains(row.member)) {
                self.remove_members(role, late);
            }
        }
        while roles.iter().filter(|&&role| self.add_members(role, false)).count() > 0 {}
        for &role in roles.iter().filter(|_| late) {
            self.add_members(role, true);
        }
    }

    pub(super) fn edit_for(&self, row: Membership) -> usize {
        self.desired.blame(&[Topic::Member { role: row.role, member: row.member }, Topic::Members(row.role)])
    }

    /// The desired rows that the server lacks, or has with other options than a GRANT could give.
    fn lacking(&self, role: RoleId) -> Vec<Membership> {
        let has_options = self.simulation.rules().membership_options;
        let mut rows = self.goal.rows_in(role);
        rows.retain(|row| {
            self.simulation.row_for(*row).is_none_or(|now| {
                row.admin && !now.admin || has_options && (row.inherit, row.set) != (now.inherit, now.set)
            })
        });
        rows
    }

    /// The rows to take away, each with whether all of it goes or only its ADMIN.
    fn surplus(&self, role: RoleId) -> Vec<(Membership, bool)> {
        let is_dropped = |role: RoleId| self.goal.catalog.role(role).dropped;
        let has_options = self.simulation.rules().membership_options;
        let surplus = self.simulation.rows_in(role).into_iter().filter_map(|row| {
            // DROP ROLE sees to its own memberships, but not to those that it granted.
            let blocks_a_drop =
                row.grantor.is_some_and(|by| has_options && is_dropped(by) && by != row.member && by != role);
            if (is_dropped(role) || is_dropped(row.member)) && !blocks_a_drop {
                return None;
            }
            match self.goal.row_for(row) {
                Some(requested) if requested.grantor == row.grantor || !self.can_restore_grantor(row, requested) => {
                    (row.admin && !requested.admin).then_some((row, false))
                }
                _ => Some((row, true)),
            }
        });
        surplus.collect()
    }

    /// Where a pair has one row, only a superuser can say whose name it is in.
    fn can_restore_grantor(&self, now: Membership, requested: Membership) -> bool {
        requested.grantor.is_some()
            && self.simulation.rules().offers.admin_option
            && self.simulation.is_superuser(self.simulation.actor)
            && (now.admin || !requested.admin)
    }

    /// Returns whether it added anything. With `must`, what cannot be added is done another way or reported.
    fn add_members(&mut self, role: RoleId, must: bool) -> bool {
        let mut added = false;
        for row in self.lacking(role) {
            let edit = self.edit_for(row);
            let is_weakening =
                self.simulation.row_for(row).is_some_and(|now| now.inherit && !row.inherit || now.set && !row.set);
            if is_weakening && !must && self.simulation.all_above(self.simulation.actor).contains(row.member) {
                continue;
            }
            let mut step = self.addition(row, edit);
            if step.is_err()
                && self.is_free(edit)
                && (must || !self.could_come_to_grant(row))
                && let Some(instead) = self.in_own_name(row)
            {
                step = self.addition(instead, edit);
                if step.is_ok() {
                    self.goal.remove_membership(row);
                    self.simulation
                        .row_for(row)
                        .filter(|now| now.key() == row.key())
                        .into_iter()
                        .for_each(|now| self.goal.put_membership(now));
                    self.goal.put_membership(instead);
                }
            }
            match step {
                Ok(step) => {
                    added = true;
                    self.run(vec![step]);
                }
                Err(problem) if must => self.problems.push((edit, problem)),
                Err(_) => {}
            }
        }
        if must && !self.simulation.rules().membership_options {
            self.accept_grantors(role);
        }
        added
    }

    /// Whether the row waits only for its grantor's ADMIN, or for a loop to be opened.
    fn could_come_to_grant(&self, row: Membership) -> bool {
        let awaits_admin = |by| self.goal.has_admin(by, row.role) && !self.simulation.has_admin(by, row.role);
        self.simulation.cycle(row.member, row.role).is_some()
            || self.simulation.rules().membership_options && row.grantor.is_some_and(awaits_admin)
    }

    /// The same membership as the signed-in role would grant it, joined to any that is asked for in that name.
    fn in_own_name(&self, row: Membership) -> Option<Membership> {
        let grantor = self.simulation.membership_grantor(&self.effective(self.simulation.actor), row.role)?;
        let own = Membership { grantor: Some(grantor), admin: row.admin && grantor != row.member, ..row };
        let own = if self.simulation.rules().membership_options { own } else { Membership { admin: row.admin, ..own } };
        let also = self.goal.row_for(own).filter(|also| also.key() == own.key());
        (own.grantor != row.grantor).then(|| also.map_or(own, |also| own.with(also)))
    }

    fn accept_grantors(&mut self, role: RoleId) {
        for requested in self.goal.rows_in(role) {
            let is_dropped = |now: &Membership| now.grantor.is_some_and(|by| self.goal.catalog.role(by).dropped);
            if let Some(now) =
                self.simulation.row_for(requested).filter(|now| now.grantor != requested.grantor && !is_dropped(now))
            {
                self.goal.put_membership(Membership { grantor: now.grantor, ..requested });
            }
        }
    }

    fn addition(&self, row: Membership, edit: usize) -> Result<Step, Problem> {
        let (simulation, action) =
            (&self.simulation, format!("put `{}` in `{}`", self.goal.name(row.member), self.goal.name(row.role)));
        if let Some(cycle) = simulation.cycle(row.member, row.role) {
            return Err(Problem::Cycle(cycle));
        }
        let acting = self.acting_as_grantor(row, true, action, edit)?;
        let gains_admin = row.admin && !simulation.row_for(row).is_some_and(|now| now.admin);
        if let Some(grantor) =
            row.grantor.filter(|&by| simulation.rules().membership_options && by != simulation.bootstrap())
        {
            let mut rows =
                if gains_admin { simulation.rows_in(row.role) } else { simulation.rows_of(grantor).to_vec() };
            for held in simulation.rows_of(row.member).iter().filter(|held| gains_admin && held.role == row.role) {
                revoke_row(&mut rows, *held, true, simulation.rules());
            }
            let is_backed = rows.iter().any(|held| (held.role, held.member, held.admin) == (row.role, grantor, true));
            if !is_backed || gains_admin && row.member == simulation.bootstrap() {
                let [grantor, role, member] = [grantor, row.role, row.member].map(|one| simulation.name(one));
                return Err(Problem::Impossible(format!(
                    "`{grantor}` has no ADMIN on `{role}` that it could pass to `{member}`"
                )));
            }
        }
        Ok(Step { edit, statement: self.granting(&acting, row), acting, needs: Vec::new() })
    }

    fn remove_members(&mut self, role: RoleId, must: bool) {
        // Working down from the first grantor shows which rows go by cascade and so need no statement.
        let mut surplus = self.surplus(role);
        let granted_by: BTreeMap<RoleId, Option<RoleId>> =
            surplus.iter().map(|(row, _)| (row.member, row.grantor)).collect();
        let chain = |row: &Membership| {
            std::iter::successors(row.grantor, |by| *granted_by.get(by)?).take(granted_by.len()).count()
        };
        surplus.sort_by_cached_key(|(row, _)| (chain(row), std::cmp::Reverse(row.member)));
        let mut rows = self.simulation.rows_in(role);
        surplus.retain(|&(row, whole)| {
            let is_left = rows.iter().any(|left| left.key() == row.key());
            revoke_row(&mut rows, row, whole, self.simulation.rules());
            is_left
        });

        for (row, whole) in surplus.into_iter().rev() {
            let (edit, [member, role_name]) = (self.edit_for(row), [row.member, role].map(|one| self.goal.name(one)));
            let action = if whole {
                format!("remove `{member}` from `{role_name}`")
            } else {
                format!("take ADMIN on `{role_name}` from `{member}`")
            };
            match self.acting_as_grantor(row, false, action, edit) {
                Ok(acting) => {
                    let cascade = row.admin
                        && !revoke_row(&mut self.simulation.rows_in(role), row, whole, self.simulation.rules())
                            .is_empty();
                    self.run(vec![Step {
                        edit,
                        statement: self.revoking(&acting, row, whole, cascade),
                        acting,
                        needs: Vec::new(),
                    }]);
                }
                Err(problem) if must => self.problems.push((edit, problem)),
                Err(_) => return,
            }
        }
    }

    /// The acting role under which a statement about `row` is allowed, and counts as its grantor's.
    pub(super) fn acting_as_grantor(
        &self,
        row: Membership,
        is_grant: bool,
        action: String,
        edit: usize,
    ) -> Result<ActingRole, Problem> {
        let (simulation, bare) = (&self.simulation, self.effective(self.simulation.actor));
        let has_options = simulation.rules().membership_options;
        if !simulation.rules().offers.admin_option {
            let grantor = simulation
                .membership_grantor(&bare, row.role)
                .filter(|&grantor| !is_grant || Some(grantor) == row.grantor);
            let able = || simulation.catalog.role_ids().filter(|&who| simulation.creates_roles(who)).collect();
            return grantor
                .map(|_| ActingRole::default())
                .ok_or_else(|| self.denial(action, "CREATEROLE", able()).into());
        }
        let may_change = |who: RoleId| {
            simulation.is_superuser(who)
                || !simulation.is_superuser(row.role)
                    && (simulation.administers(who, row.role)
                        || !has_options && simulation.has(who, Attribute::CreateRole))
        };
        let is_own_name = match row.grantor {
            _ if !has_options && !is_grant => true,
            Some(grantor) if has_options => bare.has_rights_of(grantor),
            Some(grantor) => bare.superuser || grantor == simulation.actor,
            None => {
                return Err(Problem::Impossible(format!("no one can {action}, since its grantor was dropped")));
            }
        };
        let is_left_to_the_service = simulation.grants_any_role(&bare)
            && row.grantor.is_some()
            && row.grantor == simulation.membership_grantor(&bare, row.role);
        if may_change(simulation.actor) && is_own_name || is_left_to_the_service {
            return Ok(ActingRole::default());
        }
        let grantor = row.grantor.unwrap_or(simulation.actor);
        if let Some(acting) = self.switching_to(grantor, self.is_free(edit)).filter(|_| may_change(grantor)) {
            return Ok(acting);
        }
        Err(if simulation.is_superuser(row.role) {
            self.denial(action, "being a superuser", Vec::new()).into()
        } else if may_change(simulation.actor)
            && !(is_grant && grantor == simulation.bootstrap() && simulation.row_for(row).is_none())
        {
            self.denial_without(
                grantor,
                action,
                format!("the rights of `{}`, who granted it", simulation.name(grantor)),
            )
        } else {
            let admins = simulation.rows_in(row.role).into_iter().filter(|other| other.admin).map(|other| other.member);
            let creators =
                simulation.catalog.role_ids().filter(|&who| !has_options && simulation.has(who, Attribute::CreateRole));
            let takes = if has_options { "ADMIN on that role" } else { "CREATEROLE, or ADMIN on that role" };
            self.denial(action, takes, admins.chain(creators).collect()).into()
        })
    }

    /// GRANTED BY, where the server would otherwise choose another.
    fn granted_by(&self, acting: &ActingRole, row: Membership) -> Option<RoleId> {
        row.grantor.filter(|&grantor| {
            Some(grantor) != self.simulation.membership_grantor(&self.effective_when(acting), row.role)
        })
    }

    /// Names only the options that would otherwise come out differently.
    pub(super) fn granting(&self, acting: &ActingRole, row: Membership) -> Statement {
        let simulation = &self.simulation;
        let usual =
            Membership { admin: false, inherit: simulation.has(row.member, Attribute::Inherit), set: true, ..row };
        let otherwise = simulation.row_for(row).unwrap_or(usual);
        let option = |wanted: bool, otherwise: bool| {
            (wanted != otherwise && simulation.rules().membership_options).then_some(wanted)
        };
        let options = MembershipOptions {
            admin: (row.admin && !otherwise.admin).then_some(true),
            inherit: option(row.inherit, otherwise.inherit),
            set: option(row.set, otherwise.set),
        };
        Statement::GrantRole {
            role: row.role,
            members: vec![row.member],
            options,
            granted_by: self.granted_by(acting, row),
        }
    }

    pub(super) fn revoking(&self, acting: &ActingRole, row: Membership, whole: bool, cascade: bool) -> Statement {
        let granted_by = self.granted_by(acting, row).filter(|_| self.simulation.rules().membership_options);
        Statement::RevokeRole { role: row.role, members: vec![row.member], admin_only: !whole, granted_by, cascade }
    }
}
