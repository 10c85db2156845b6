//! Acting as another role, and what has to be lent for that. All of it is given back before COMMIT.

use super::{Compiler, Step};
use crate::catalog::{Attribute, Detail, Grantee, Membership, ObjectId, ObjectKind, Privilege, RoleId};
use crate::plan::grants::{Grants, Key};
use crate::plan::world::Standing;
use crate::plan::{Denial, Edit, MembershipOptions, Problem, Rights};
use crate::sql::{RoleOptions, Statement};

/// The default is the signed-in role as it is.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Hat {
    /// The role to switch to.
    pub role: Option<RoleId>,
    /// The roles to join first. They are inherited only where there is no switch.
    pub joined: Vec<RoleId>,
    /// `role` has to stop being a superuser, since a superuser always acts in the owner's name.
    pub demoted: bool,
}

#[derive(Default)]
pub(super) struct Worn {
    pub hat: Hat,
    /// Each borrowed row, and what stood in its place.
    borrowed: Vec<(Membership, Option<Membership>)>,
}

/// A privilege that a statement needs some role to hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Loan {
    pub role: RoleId,
    pub privilege: Privilege,
    pub object: ObjectId,
}

impl Compiler<'_> {
    /// What `role` would count as with `hat` on.
    pub(super) fn standing_under(&self, hat: &Hat, role: RoleId) -> Standing {
        let (world, mut standing) = (&self.world, self.standing(role));
        standing.superuser &= !(hat.demoted && hat.role == Some(role));
        let inherits = if world.rules().membership_options {
            hat.role.is_none()
        } else {
            world.has(world.actor, Attribute::Inherit)
        };
        if inherits && standing.roles.contains(&world.actor) {
            standing.roles.extend(hat.joined.iter().flat_map(|&joined| self.standing(joined).roles));
        }
        standing
    }

    pub(super) fn wearer(&self, hat: &Hat) -> Standing {
        self.standing_under(hat, hat.role.unwrap_or(self.world.actor))
    }

    /// The role that the signed-in role could put itself in, to have the rights of `role`.
    fn way_into(&self, role: RoleId) -> Option<RoleId> {
        let world = &self.world;
        let stands_for = self.open.database.filter(|_| Some(role) == world.base.database_owner_role());
        let role = stands_for.map_or(role, |database| world.catalog.object(database).owner);
        let may_grant = world.membership_grantor(&self.standing(world.actor), role).is_some();
        (may_grant && world.ring(world.actor, role).is_none()).then_some(role)
    }

    /// The hat that switches to `role`, if there is one.
    pub(super) fn switching_to(&self, role: RoleId, may_borrow: bool) -> Option<Hat> {
        if !self.world.rules().offers.set_role {
            return None;
        }
        let may_set = self.world.may_set(self.world.actor, role, self.open.database);
        let joined = if may_set { Vec::new() } else { vec![self.way_into(role).filter(|_| may_borrow)?] };
        (role != self.world.actor).then_some(Hat { role: Some(role), joined, demoted: false })
    }

    /// The hat under which the signed-in role has the rights of some roles and may switch to another. Otherwise the
    /// role that it falls short of.
    pub(super) fn joining(&self, rights_of: &[RoleId], settable: RoleId, may_borrow: bool) -> Result<Hat, RoleId> {
        let (world, mut hat) = (&self.world, Hat::default());
        let standing = self.standing(world.actor);
        let lacking = rights_of.iter().copied().filter(|&role| !standing.has_rights_of(role));
        for role in lacking.chain((!world.may_set(world.actor, settable, self.open.database)).then_some(settable)) {
            // What is lent outside a transaction would stay lent if the plan stopped.
            let way = self.way_into(role).filter(|_| may_borrow && world.rules().offers.transactions).ok_or(role)?;
            hat.joined.extend((!hat.joined.contains(&way)).then_some(way));
        }
        let wearer = self.wearer(&hat);
        rights_of.iter().find(|&&role| !wearer.has_rights_of(role)).map_or(Ok(hat), |&role| Err(role))
    }

    /// A refusal for want of the rights of `role`, offering to join it where that is allowed.
    pub(super) fn denial_without(&self, role: RoleId, action: String, takes: impl Into<String>) -> Problem {
        let world = &self.world;
        let on = world.rules().membership_options.then_some(true);
        let joining = self.way_into(role).map(|way| Edit::Assign {
            member: world.name(world.actor),
            role: world.name(way),
            options: MembershipOptions { admin: None, inherit: on, set: on },
            cascade: false,
        });
        Denial { joining, ..self.denial(action, takes, vec![role]) }.into()
    }

    /// The USAGE that it takes to name `object`: on its schema, and on those of its argument types.
    pub(super) fn naming(&self, hat: &Hat, object: ObjectId) -> Vec<Loan> {
        let catalog = &self.world.catalog;
        let found = catalog.object(object);
        let mut schemas: Vec<ObjectId> = found
            .parent
            .filter(|_| found.kind.lives_in_schema() || self.world.rules().one_catalog)
            .into_iter()
            .collect();
        if let Detail::Routine(routine) = &found.detail
            && routine.arguments.contains('.')
        {
            let arguments = format!(",{}", routine.arguments);
            let is_named = |&id: &ObjectId| {
                self.kind(id) == ObjectKind::Schema && arguments.contains(&format!(",{}.", catalog.sql_name(id)))
            };
            schemas.extend(self.world.base.children(catalog.database_of(object)).iter().copied().filter(is_named));
        }
        let role = hat.role.unwrap_or(self.world.actor);
        schemas.into_iter().map(|object| Loan { role, privilege: Privilege::USAGE, object }).collect()
    }

    /// The first of `hats` under which `object` can be named with nothing lent, or else the first.
    pub(super) fn best_for(&self, object: ObjectId, hats: impl IntoIterator<Item = Hat>) -> Option<Hat> {
        let mut first = None;
        for hat in hats {
            if self.naming(&hat, object).iter().all(|need| self.is_met(&hat, need)) {
                return Some(hat);
            }
            first.get_or_insert(hat);
        }
        first
    }

    fn is_met(&self, hat: &Hat, need: &Loan) -> bool {
        self.world.holds(&self.standing_under(hat, need.role), need.privilege, need.object)
    }

    pub(super) fn lend(&mut self, step: &Step) {
        for &loan in &step.needs {
            if self.open.lent.contains(&loan) || self.is_met(&step.hat, &loan) {
                continue;
            }
            let Loan { role, privilege, object } = loan;
            let mut grants = self.world.grants(object);
            let (picked, given) = grants.pick(&self.standing(self.world.actor), None, privilege.into());
            let grantor = if given.is_empty() { grants.owner } else { picked };
            grants
                .add(Key { column: None, grantor, grantee: Grantee::Role(role) }, Rights::new(privilege.into(), false));
            let (name, what) = (self.world.name(role), format!("{privilege} on {}", self.world.described(object)));
            self.open.lent.push(loan);
            if !self.world.rules().offers.transactions {
                self.open.lent.pop();
                self.problems.push((step.edit, self.denial("make this change".to_owned(), what, Vec::new()).into()));
            } else if self.go_to(object, &grants, step.edit, self.is_free(step.edit)).is_ok() {
                self.note_loan(format!("`{name}` is lent {what}"));
            } else {
                let action = format!("give `{name}` the {what} that this needs");
                self.problems.push((step.edit, self.denial_without(grantor, action, "ownership or a grant option")));
            }
        }
    }

    pub(super) fn give_back(&mut self) {
        for Loan { role, privilege, object } in std::mem::take(&mut self.open.lent) {
            let now = self.world.grants(object);
            let (wanted, mut left): (Grants, Grants) = (self.goal.grants(object).handed_to(now.owner), now.clone());
            for (key, rights) in now.iter().filter(|(key, _)| key.grantee == Grantee::Role(role)) {
                if !wanted.get(key).privileges.contains(privilege) {
                    left.set(key, rights.only(rights.privileges - privilege.into()));
                }
            }
            let edit = self.wish.blame(&[]);
            let result = self.go_to(object, &left, edit, true);
            self.noted(edit, result);
        }
    }

    pub(super) fn note_loan(&mut self, words: String) {
        if !self.loans.contains(&words) {
            self.loans.push(words);
        }
    }

    pub(super) fn wear(&mut self, hat: &Hat) {
        if self.open.worn.hat == *hat {
            return;
        }
        let only_switches = |hat: &Hat| hat.role.is_some() && hat.joined.is_empty() && !hat.demoted;
        if !(only_switches(hat) && only_switches(&self.open.worn.hat)) {
            self.take_off();
        }
        let actor = self.world.actor;
        for &role in &hat.joined {
            let grantor = self.world.membership_grantor(&self.standing(actor), role);
            let row = Membership { role, member: actor, grantor, admin: false, inherit: hat.role.is_none(), set: true };
            let old = self.world.row_for(row);
            self.open.worn.borrowed.push((row, old));
            self.put_row(Membership { admin: old.is_some_and(|old| old.admin), ..row });
            self.note_loan(format!("`{}` joins `{}`", self.world.name(actor), self.world.name(role)));
        }
        if let Some(role) = hat.role {
            if hat.demoted {
                self.set_superuser(role, false);
                self.note_loan(format!("`{}` stops being a superuser", self.world.name(role)));
            }
            self.send(Statement::SetRole(role)).ok();
        }
        self.open.worn.hat = hat.clone();
    }

    fn take_off(&mut self) {
        let Worn { hat, borrowed } = std::mem::take(&mut self.open.worn);
        if let Some(role) = hat.role {
            self.send(Statement::SetRole(self.world.actor)).ok();
            if hat.demoted {
                self.set_superuser(role, true);
            }
        }
        for (row, old) in borrowed.into_iter().rev() {
            match old {
                Some(old) => self.put_row(old),
                None => drop(self.send(self.revoking(&Hat::default(), row, true, false))),
            }
        }
    }

    /// Whatever goes amiss with a loan shows when the outcome is compared with the goal.
    fn put_row(&mut self, row: Membership) {
        self.send(self.granting(&Hat::default(), row)).ok();
    }

    fn set_superuser(&mut self, role: RoleId, on: bool) {
        let options = RoleOptions { attributes: vec![(Attribute::Superuser, on)], ..RoleOptions::default() };
        self.send(Statement::AlterRole(role, options)).ok();
    }
}
