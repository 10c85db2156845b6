//! Acting as another role, and the temporary grants that this takes. All of them are revoked before COMMIT.

use super::{Compiler, Step};
use crate::catalog::{
    Attribute, Detail, Grantee, Membership, MembershipOptions, ObjectId, ObjectKind, Privilege, RoleId,
};
use crate::change::grants::{Grants, Key};
use crate::change::simulation::EffectiveRoles;
use crate::change::{Denial, Edit, Problem, Rights};
use crate::sql::{RoleOptions, Statement};

/// The default is the signed-in role as it is.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ActingRole {
    /// The role to switch to.
    pub role: Option<RoleId>,
    /// The roles to join first. They are inherited only where there is no switch.
    pub joined: Vec<RoleId>,
    /// `role` has to stop being a superuser, since a superuser always acts in the owner's name.
    pub demoted: bool,
}

#[derive(Default)]
pub(super) struct Assumed {
    pub acting: ActingRole,
    /// Each temporary membership, and what stood in its place.
    joined_rows: Vec<(Membership, Option<Membership>)>,
}

/// A privilege that a statement needs some role to hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TemporaryGrant {
    pub role: RoleId,
    pub privilege: Privilege,
    pub object: ObjectId,
}

impl Compiler<'_> {
    /// What `role` would count as under `acting`.
    pub(super) fn effective_as(&self, acting: &ActingRole, role: RoleId) -> EffectiveRoles {
        let (simulation, mut effective) = (&self.simulation, self.effective(role));
        effective.superuser &= !(acting.demoted && acting.role == Some(role));
        let inherits = if simulation.rules().membership_options {
            acting.role.is_none()
        } else {
            simulation.has(simulation.actor, Attribute::Inherit)
        };
        if inherits && effective.roles.contains(&simulation.actor) {
            effective.roles.extend(acting.joined.iter().flat_map(|&joined| self.effective(joined).roles));
        }
        effective
    }

    pub(super) fn effective_when(&self, acting: &ActingRole) -> EffectiveRoles {
        self.effective_as(acting, acting.role.unwrap_or(self.simulation.actor))
    }

    /// The role that the signed-in role could put itself in, to have the rights of `role`.
    fn way_into(&self, role: RoleId) -> Option<RoleId> {
        let simulation = &self.simulation;
        let stands_for = self.open.database.filter(|_| Some(role) == simulation.base.database_owner_role());
        let role = stands_for.map_or(role, |database| simulation.catalog.object(database).owner);
        let may_grant = simulation.membership_grantor(&self.effective(simulation.actor), role).is_some();
        (may_grant && simulation.cycle(simulation.actor, role).is_none()).then_some(role)
    }

    /// How to switch to `role`, if that can be done.
    pub(super) fn switching_to(&self, role: RoleId, may_join: bool) -> Option<ActingRole> {
        if !self.simulation.rules().offers.set_role {
            return None;
        }
        let may_set = self.simulation.may_set(self.simulation.actor, role, self.open.database);
        let joined = if may_set { Vec::new() } else { vec![self.way_into(role).filter(|_| may_join)?] };
        (role != self.simulation.actor).then_some(ActingRole { role: Some(role), joined, demoted: false })
    }

    /// What it takes for the signed-in role to have the rights of some roles and switch to another. Otherwise the
    /// role that it falls short of.
    pub(super) fn joining(&self, rights_of: &[RoleId], settable: RoleId, may_join: bool) -> Result<ActingRole, RoleId> {
        let (simulation, mut acting) = (&self.simulation, ActingRole::default());
        let effective = self.effective(simulation.actor);
        let lacking = rights_of.iter().copied().filter(|&role| !effective.has_rights_of(role));
        for role in
            lacking.chain((!simulation.may_set(simulation.actor, settable, self.open.database)).then_some(settable))
        {
            // Outside a transaction, a temporary grant would stay if the plan stopped.
            let way = self.way_into(role).filter(|_| may_join && simulation.rules().offers.transactions).ok_or(role)?;
            acting.joined.extend((!acting.joined.contains(&way)).then_some(way));
        }
        let acting_roles = self.effective_when(&acting);
        rights_of.iter().find(|&&role| !acting_roles.has_rights_of(role)).map_or(Ok(acting), |&role| Err(role))
    }

    /// A refusal for want of the rights of `role`, offering to join it where that is allowed.
    pub(super) fn denial_without(&self, role: RoleId, action: String, takes: impl Into<String>) -> Problem {
        let simulation = &self.simulation;
        let on = simulation.rules().membership_options.then_some(true);
        let joining = self.way_into(role).map(|way| Edit::Assign {
            member: simulation.name(simulation.actor),
            role: simulation.name(way),
            options: MembershipOptions { admin: None, inherit: on, set: on },
            cascade: false,
        });
        Denial { joining, ..self.denial(action, takes, vec![role]) }.into()
    }

    /// The USAGE that it takes to name `object`: on its schema, and on those of its argument types.
    pub(super) fn naming(&self, acting: &ActingRole, object: ObjectId) -> Vec<TemporaryGrant> {
        let catalog = &self.simulation.catalog;
        let found = catalog.object(object);
        let mut schemas: Vec<ObjectId> = found
            .parent
            .filter(|_| found.kind.lives_in_schema() || self.simulation.rules().one_catalog)
            .into_iter()
            .collect();
        if let Detail::Routine(routine) = &found.detail
            && routine.arguments.contains('.')
        {
            let arguments = format!(",{}", routine.arguments);
            let is_named = |&id: &ObjectId| {
                self.kind(id) == ObjectKind::Schema && arguments.contains(&format!(",{}.", catalog.sql_name(id)))
            };
            schemas.extend(self.simulation.base.children(catalog.database_of(object)).iter().copied().filter(is_named));
        }
        let role = acting.role.unwrap_or(self.simulation.actor);
        schemas.into_iter().map(|object| TemporaryGrant { role, privilege: Privilege::USAGE, object }).collect()
    }

    /// The first of `acting_roles` under which `object` can be named with no temporary grant, or else the first.
    pub(super) fn best_for(
        &self,
        object: ObjectId,
        acting_roles: impl IntoIterator<Item = ActingRole>,
    ) -> Option<ActingRole> {
        let mut first = None;
        for acting in acting_roles {
            if self.naming(&acting, object).iter().all(|need| self.is_met(&acting, need)) {
                return Some(acting);
            }
            first.get_or_insert(acting);
        }
        first
    }

    fn is_met(&self, acting: &ActingRole, need: &TemporaryGrant) -> bool {
        self.simulation.holds(&self.effective_as(acting, need.role), need.privilege, need.object)
    }

    pub(super) fn grant_temporarily(&mut self, step: &Step) {
        for &needed in &step.needs {
            if self.open.temporary.contains(&needed) || self.is_met(&step.acting, &needed) {
                continue;
            }
            let TemporaryGrant { role, privilege, object } = needed;
            let mut grants = self.simulation.grants(object);
            let (picked, given) = grants.pick(&self.effective(self.simulation.actor), None, privilege.into());
            let grantor = if given.is_empty() { grants.owner } else { picked };
            grants
                .add(Key { column: None, grantor, grantee: Grantee::Role(role) }, Rights::new(privilege.into(), false));
            let (name, what) =
                (self.simulation.name(role), format!("{privilege} on {}", self.simulation.described(object)));
            self.open.temporary.push(needed);
            if !self.simulation.rules().offers.transactions {
                self.open.temporary.pop();
                self.problems.push((step.edit, self.denial("make this change".to_owned(), what, Vec::new()).into()));
            } else if self.go_to(object, &grants, step.edit, self.is_free(step.edit)).is_ok() {
                self.note_temporary_grant(format!("`{name}` gets a temporary grant of {what}"));
            } else {
                let action = format!("give `{name}` the {what} that this needs");
                self.problems.push((step.edit, self.denial_without(grantor, action, "ownership or a grant option")));
            }
        }
    }

    pub(super) fn revoke_temporary(&mut self) {
        for TemporaryGrant { role, privilege, object } in std::mem::take(&mut self.open.temporary) {
            let now = self.simulation.grants(object);
            let (wanted, mut left): (Grants, Grants) = (self.goal.grants(object).handed_to(now.owner), now.clone());
            for (key, rights) in now.iter().filter(|(key, _)| key.grantee == Grantee::Role(role)) {
                if !wanted.get(key).privileges.contains(privilege) {
                    left.set(key, rights.only(rights.privileges - privilege.into()));
                }
            }
            let edit = self.desired.blame(&[]);
            let result = self.go_to(object, &left, edit, true);
            self.noted(edit, result);
        }
    }

    pub(super) fn note_temporary_grant(&mut self, words: String) {
        if !self.temporary_grants.contains(&words) {
            self.temporary_grants.push(words);
        }
    }

    pub(super) fn act_as(&mut self, acting: &ActingRole) {
        if self.open.assumed.acting == *acting {
            return;
        }
        let only_switches = |acting: &ActingRole| acting.role.is_some() && acting.joined.is_empty() && !acting.demoted;
        if !(only_switches(acting) && only_switches(&self.open.assumed.acting)) {
            self.act_as_self();
        }
        let actor = self.simulation.actor;
        for &role in &acting.joined {
            let grantor = self.simulation.membership_grantor(&self.effective(actor), role);
            let row =
                Membership { role, member: actor, grantor, admin: false, inherit: acting.role.is_none(), set: true };
            let old = self.simulation.row_for(row);
            self.open.assumed.joined_rows.push((row, old));
            self.put_row(Membership { admin: old.is_some_and(|old| old.admin), ..row });
            self.note_temporary_grant(format!(
                "`{}` joins `{}`",
                self.simulation.name(actor),
                self.simulation.name(role)
            ));
        }
        if let Some(role) = acting.role {
            if acting.demoted {
                self.set_superuser(role, false);
                self.note_temporary_grant(format!("`{}` stops being a superuser", self.simulation.name(role)));
            }
            self.send(Statement::SetRole(role)).ok();
        }
        self.open.assumed.acting = acting.clone();
    }

    fn act_as_self(&mut self) {
        let Assumed { acting, joined_rows } = std::mem::take(&mut self.open.assumed);
        if let Some(role) = acting.role {
            self.send(Statement::SetRole(self.simulation.actor)).ok();
            if acting.demoted {
                self.set_superuser(role, true);
            }
        }
        for (row, old) in joined_rows.into_iter().rev() {
            match old {
                Some(old) => self.put_row(old),
                None => drop(self.send(self.revoking(&ActingRole::default(), row, true, false))),
            }
        }
    }

    /// Whatever goes amiss with a temporary grant shows when the outcome is compared with the goal.
    fn put_row(&mut self, row: Membership) {
        self.send(self.granting(&ActingRole::default(), row)).ok();
    }

    fn set_superuser(&mut self, role: RoleId, on: bool) {
        let options = RoleOptions { attributes: vec![(Attribute::Superuser, on)], ..RoleOptions::default() };
        self.send(Statement::AlterRole(role, options)).ok();
    }
}
