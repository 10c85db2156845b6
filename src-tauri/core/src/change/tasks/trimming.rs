//! Leaving a role with what it needs.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Drafted, EditBuilder, TaskError};
use crate::access::{Basis, Evaluator, Identity, Link};
use crate::catalog::{Grantee, MembershipOptions, ObjectKind, Privilege, Privileges, RoleId, Target};
use crate::change::Edit;
use crate::dependents::{default_grants, direct_grants};
use crate::words::some_of;

/// What a role and its members must keep.
pub struct Needed {
    pub privileges: BTreeSet<(Target, Privilege)>,
    /// To switch to, or as an owner.
    pub roles: BTreeSet<RoleId>,
    /// Whatever is held on an object of one of these kinds.
    pub kinds: Vec<ObjectKind>,
}

/// With `into`, a new role of that name takes the place of its grants, and of the memberships that only give grants.
pub fn trim(
    evaluator: &Arc<Evaluator>,
    role: RoleId,
    needed: &Needed,
    into: Option<&str>,
) -> Result<Drafted, TaskError> {
    let (catalog, identity) = (evaluator.catalog(), evaluator.identity(role.into()));
    let mut builder = EditBuilder { evaluator, catalog, edits: Vec::new(), notes: Vec::new() };
    let (name, has_options) = (builder.name(role), evaluator.rules().membership_options);
    if identity.superuser().is_some() {
        return Err(TaskError::Invalid(format!("`{name}` is a superuser, so no revoke would limit it")));
    }
    if into.is_some() && !has_options && !catalog.role(role).attributes.inherit {
        return Err(TaskError::Invalid(format!("`{name}` has NOINHERIT, so a role would give it nothing")));
    }
    let mut wanted: BTreeMap<Target, Privileges> = BTreeMap::new();
    needed.privileges.iter().for_each(|&(target, privilege)| *wanted.entry(target).or_default() |= privilege.into());
    if !needed.kinds.is_empty() {
        let objects = evaluator.candidates(&identity).into_iter();
        for id in objects.filter(|&id| needed.kinds.contains(&catalog.object(id).kind)) {
            *wanted.entry(id.into()).or_default() |= evaluator.held(&identity, id) - Privilege::CREATE.into();
        }
    }

    // What the grants and memberships that go would take with them, and a new role then has to give.
    let mut moved: BTreeMap<Target, Privileges> = BTreeMap::new();
    let (mut partly_used, mut kept) = (Vec::new(), BTreeMap::<&str, Vec<String>>::new());
    for (parent, link) in evaluator.hierarchy().parents(role) {
        if let Some(why) = builder.why_it_stays(parent, link, needed) {
            kept.entry(why).or_default().push(builder.name(parent));
            continue;
        }
        let given =
            if link.inherit { builder.given_by(&evaluator.identity(parent.into()), &wanted) } else { Vec::new() };
        if given.is_empty() || into.is_some() {
            builder.leave(role, parent, link, Link::default());
            given.into_iter().for_each(|(target, privileges)| *moved.entry(target).or_default() |= privileges);
        } else {
            partly_used.push(builder.name(parent));
        }
    }
    let is_wanted = |target: Target| wanted.get(&target).copied().unwrap_or_default();
    builder.revoke_beyond(role, |target| {
        if into.is_some() { Default::default() } else { (is_wanted(target), is_wanted(target)) }
    });
    builder.keep_what_was_granted(role);
    if let Some(new) = into {
        for granted in direct_grants(evaluator, role) {
            *moved.entry(granted.on).or_default() |= granted.privileges & is_wanted(granted.on);
        }
        let on_table = |target: Target| moved.get(&target.object.into()).copied().filter(|_| target.column.is_some());
        let grants =
            moved.iter().map(|(&target, &privileges)| (target, privileges - on_table(target).unwrap_or_default()));
        let grants = builder.by_privileges(grants).into_iter().map(|(privileges, objects)| Edit::Grant {
            role: Some(new.to_owned()),
            objects,
            privileges: privileges.into(),
            grantable: false,
        });
        let options = MembershipOptions { inherit: has_options.then_some(true), ..MembershipOptions::default() };
        let created =
            Edit::CreateRole { name: new.to_owned(), description: format!("What {name} uses [role]"), login: false };
        let joined = Edit::Assign { member: name.clone(), role: new.to_owned(), options, cascade: false };
        let grants: Vec<Edit> = grants.collect();
        match grants.is_empty() {
            true => builder.notes.push(format!("`{new}` would have nothing to give, and is not created")),
            false => builder.edits = [vec![created], grants, vec![joined], builder.edits].concat(),
        }
    }

    let notes = &mut builder.notes;
    notes.extend(kept.into_iter().map(|(why, roles)| format!("`{name}` stays in {}, since {why}", some_of(roles))));
    notes.extend((!partly_used.is_empty()).then(|| {
        format!(
            "`{name}` uses some of {}, and so keeps all of it; trim that too, or put a smaller role in its place",
            some_of(partly_used)
        )
    }));
    let has_defaults = !default_grants(catalog, role).is_empty();
    notes.extend(has_defaults.then(|| format!("default privileges will go on giving `{name}` what is created later")));
    let owns = catalog.objects.iter().any(|object| object.owner == role);
    notes.extend(owns.then(|| format!("`{name}` keeps every privilege on what it owns")));
    Ok(Drafted { edits: builder.edits, notes: builder.notes })
}

impl EditBuilder<'_> {
    /// For a membership whose use does not show in the privileges that statements need.
    fn why_it_stays(&self, parent: RoleId, link: Link, needed: &Needed) -> Option<&'static str> {
        let (evaluator, catalog) = (self.evaluator, self.catalog);
        let reach = evaluator.reach_identity(parent);
        let is_blanket = |role: RoleId| evaluator.rules().blankets.iter().any(|it| it.role == catalog.role(role).name);
        let is_named = |who: &Grantee| who.role().is_some_and(|role| reach.includes(role));
        let tables = needed.privileges.iter().filter_map(|(target, _)| catalog.object(target.object).row_security());
        let mut policies = tables.filter(|security| security.enabled).flat_map(|security| &security.policies);
        let holds = |id| evaluator.sources_within(&reach, id).any(|source| source.holder != Grantee::Public);
        Some(match () {
            () if link.admin => "it has ADMIN there",
            () if needed.roles.iter().any(|&role| reach.includes(role)) => "that is switched to, or used as an owner",
            () if policies.any(|policy| policy.roles.iter().any(is_named)) => "a policy gives it rows that way",
            () if reach.roles().iter().any(|&role| catalog.role(role).system && !is_blanket(role)) => {
                "statements do not show what a predefined role is used for"
            }
            () if !evaluator.candidate_batches(&reach).any(|batch| holds(batch[0])) => {
                "that gives no privilege, and may be there for pg_hba.conf"
            }
            () => return None,
        })
    }

    /// Those of `wanted` that `identity` holds other than through PUBLIC, each on what it is granted on.
    fn given_by(&self, identity: &Identity, wanted: &BTreeMap<Target, Privileges>) -> Vec<(Target, Privileges)> {
        let given = wanted.iter().flat_map(|(&target, &privileges)| {
            let sources = self.evaluator.sources(identity, target).filter(|source| source.basis != Basis::Public);
            sources.map(move |source| (source.on, source.privileges & privileges))
        });
        given.filter(|(_, privileges)| !privileges.is_empty()).collect()
    }
}
