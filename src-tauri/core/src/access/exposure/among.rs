//! The question of who can get at something, for many objects at once and only some of the logins.

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use super::{Able, Borrowing, Evaluator, Reached, Step};
use crate::catalog::{Grantee, Privilege, Privileges, RoleId, Target};
use crate::rules::Power;
use crate::sentence;
use crate::sentence::Sentence;

/// Keeps what one question works out for the next.
pub(crate) struct Reach<'a> {
    pub(super) able: Able<'a>,
}

impl<'a> Reach<'a> {
    pub fn new(evaluator: &'a Evaluator) -> Self {
        Self { able: Able::new(evaluator) }
    }

    /// Which of `logins` can get at what. Targets that are alike come together, and those that no one reaches not at all.
    pub fn among(
        &mut self,
        logins: &FixedBitSet,
        privileges: Privileges,
        targets: &[Target],
    ) -> Vec<(Privilege, Vec<Target>, FixedBitSet)> {
        let (evaluator, catalog) = (self.able.evaluator, self.able.evaluator.catalog());
        let (mut groups, mut positions) = (Vec::<Vec<Target>>::new(), HashMap::default());
        for &target in targets {
            let (id, object) = (target.object, catalog.object(target.object));
            let is_special = object.granted_columns().next().is_some()
                || privileges.iter().any(|privilege| evaluator.carriers().leads_to(id, privilege))
                || !evaluator.descendants(id).is_empty()
                || object.relation().is_some_and(|relation| relation.parent_table.is_some());
            let key = (object.acl.identity(), object.owner, object.parent, object.kind, is_special.then_some(target));
            let position = *positions.entry(key).or_insert(groups.len());
            groups.resize_with(groups.len().max(position + 1), Vec::new);
            groups[position].push(target);
        }
        let (within_reach, mut found) = (self.within_reach(logins), Vec::new());
        for (group, privilege) in
            groups.iter().flat_map(|group| privileges.iter().map(move |privilege| (group, privilege)))
        {
            // A write that no statement can make, as TRUNCATE of a view, gets at nothing.
            if evaluator.rules().pointless(catalog.kind_of(group[0])).contains(privilege) {
                continue;
            }
            let may_be_reached = within_reach.as_ref().is_none_or(|roles| {
                evaluator.exposures(privilege, group[0]).iter().any(|exposure| {
                    let holders = self.able.grantees(exposure.privilege, exposure.target);
                    holders.iter().any(|holder| holder.role().is_none_or(|role| roles.contains(role.index())))
                })
            });
            let ways = if may_be_reached { self.ways(Some(logins), privilege, group[0]) } else { Vec::new() };
            if !ways.is_empty() {
                found.push((privilege, group.clone(), ways.iter().map(|way| way.login.index()).collect()));
            }
        }
        found
    }

    /// Every role whose grants one of `logins` can come to use. `None` if one of them needs no grant.
    fn within_reach(&self, logins: &FixedBitSet) -> Option<FixedBitSet> {
        let (evaluator, catalog) = (self.able.evaluator, self.able.evaluator.catalog());
        let mut roles: Vec<RoleId> = logins.ones().map(RoleId::at).collect();
        for reached in evaluator.all_reached().iter().filter(|reached| logins.contains(reached.login.index())) {
            roles.extend(reached.escalation.is_none().then_some(&reached.roles)?.iter().map(|&(role, ..)| role));
        }
        let needs_none =
            |&role: &RoleId| catalog.role(role).attributes.superuser || catalog.role(role).attributes.replication;
        if !catalog.server.checks_privileges || roles.iter().any(needs_none) {
            return None;
        }
        Some(evaluator.hierarchy().above(roles, |link| link.inherit).roles().iter().map(|role| role.index()).collect())
    }

    /// The roles that inherit one of `roles`, and the logins that can come to one by any means.
    pub fn of_roles(&self, roles: &[RoleId]) -> FixedBitSet {
        let evaluator = self.able.evaluator;
        let inheriting = evaluator.hierarchy().below(roles.iter().copied(), |link| link.inherit);
        let others = evaluator
            .all_reached()
            .iter()
            .filter(|it| is_all_powerful(it) || it.roles.iter().any(|&(role, ..)| inheriting.contains(role)));
        inheriting.roles().iter().copied().chain(others.map(|it| it.login)).map(RoleId::index).collect()
    }
}

fn is_all_powerful(reached: &Reached) -> bool {
    reached.escalation.as_ref().is_some_and(|(power, ..)| *power != Power::ReadFiles)
}

impl Borrowing {
    pub(super) fn by(step: Step, role: RoleId) -> Self {
        match step {
            Step::SetRole => Self::SetRole(role),
            Step::Admin => Self::Admin(role),
            Step::CreateRole => Self::CreateRole(role),
            Step::Definer(routine) => Self::Definer(role, routine),
        }
    }
}

impl Evaluator {
    /// How `login` comes to the rights of `role`, if it does.
    pub(crate) fn way_to_role(&self, login: RoleId, role: RoleId) -> Option<Sentence> {
        let about = crate::access::Reasons { catalog: self.catalog(), who: Grantee::Role(login), privilege: None };
        let inherited = self.hierarchy().above([login], |link| link.inherit);
        if inherited.contains(role) {
            let chain = inherited.chain_to(role).into_iter().skip(1);
            return Some(chain.fold(sentence!(about, login), |text, next| sentence!(about, text, " → ", next)));
        }
        let reached = self.all_reached().iter().find(|reached| reached.login == login)?;
        match reached.roles.iter().find(|&&(other, ..)| self.identity(other.into()).includes(role)) {
            Some(&(other, step, _)) if other == role => Some(Borrowing::by(step, other).describe(self.catalog()).1),
            Some(&(other, step, _)) => {
                Some(sentence!(about, Borrowing::by(step, other).describe(self.catalog()).1, ", which inherits ", role))
            }
            None => reached
                .escalation
                .as_ref()
                .filter(|_| is_all_powerful(reached))
                .map(|(.., path)| sentence!(about, "Can ", path.clone(), ", and so reach ", role)),
        }
    }
}
