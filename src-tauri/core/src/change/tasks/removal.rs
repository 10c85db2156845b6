//! Taking access away from a role, and what that leaves.

use std::collections::{BTreeMap, BTreeSet};

use super::EditBuilder;
use crate::access::Link;
use crate::catalog::{Attribute, Grantee, MembershipOptions, ObjectName, Privileges, RoleId, Target};
use crate::change::{Edit, GrantState};
use crate::defaults::RuleKey;
use crate::dependents::{Granted, default_grants, direct_grants};
use crate::people::gives_access;
use crate::words::some_of;

impl EditBuilder<'_> {
    /// Takes away the attributes, memberships, ADMIN, grants, grant options and default privileges that `like` lacks.
    /// With no `like`, that is all of them.
    pub(super) fn remove_beyond(&mut self, role: RoleId, like: Option<RoleId>) {
        let (evaluator, catalog, name) = (self.evaluator, self.catalog, self.name(role));
        for attribute in Attribute::SPECIAL {
            let has = |role| catalog.role(role).stored_attributes().has(attribute);
            if has(role) && !like.is_some_and(has) {
                self.set(&name, attribute, false);
            }
        }
        for (parent, link) in evaluator.hierarchy().parents(role) {
            self.leave(role, parent, link, self.link(like, parent).unwrap_or_default());
        }
        self.revoke_beyond(role, |target| {
            let lists = [target, target.object.into()].map(|target| catalog.acl_of(target));
            like.iter().flat_map(|&like| lists.map(|acl| acl.granted_to(like.into()))).fold(Default::default(), union)
        });
        self.revoke_defaults_beyond(role, |key| {
            let rules = key.also_applying(evaluator).into_iter().chain([key]);
            let given = rules.filter_map(|key| Some(key.acl(catalog, evaluator.rules()).granted_to(like?.into())));
            given.fold(Default::default(), union)
        });
    }

    /// Removes the membership unless `kept` gives access, and its ADMIN unless `kept` has that.
    pub(super) fn leave(&mut self, member: RoleId, role: RoleId, link: Link, kept: Link) {
        let (name, is_fixed) = (self.name(member), link.admin && self.has_fixed_admin(member, role));
        if is_fixed && !kept.admin {
            self.notes
                .push(format!("`{name}` keeps ADMIN on `{}`, which only a superuser can revoke", self.name(role)));
        }
        let off = |goes: bool| goes.then_some(false);
        let options = match (gives_access(kept), link.admin && kept.admin) {
            (true, _) => {
                MembershipOptions { admin: off(link.admin && !kept.admin && !is_fixed), inherit: None, set: None }
            }
            (false, true) => MembershipOptions { admin: None, inherit: off(link.inherit), set: off(link.set) },
            (false, false) if is_fixed && !gives_access(link) => return,
            (false, false) => return self.edits.push(Edit::unassign(name, self.name(role))),
        };
        if options != MembershipOptions::default() {
            self.edits.push(Edit::Assign { member: name, role: self.name(role), options, cascade: false });
        }
    }

    /// Whether it has the ADMIN that a role's creator gets, and the signed-in role cannot take that away.
    fn has_fixed_admin(&self, member: RoleId, role: RoleId) -> bool {
        let catalog = self.catalog;
        let is_superuser = self.evaluator.signed_in().is_some_and(|actor| catalog.role(actor).attributes.superuser);
        let mut rows = catalog.memberships.iter().filter(|row| (row.member, row.role) == (member, role));
        !is_superuser
            && rows
                .any(|row| row.admin && !row.gives_access() && row.grantor.is_some_and(|by| catalog.role(by).bootstrap))
    }

    /// `kept` gives the privileges and the grant options that are to stay.
    pub(super) fn revoke_beyond(&mut self, role: RoleId, kept: impl Fn(Target) -> (Privileges, Privileges)) {
        let grants = direct_grants(self.evaluator, role);
        for option_only in [false, true] {
            let going = grants.iter().map(|granted| {
                let (privileges, options) = beyond(granted, kept(granted.on));
                (granted.on, if option_only { options } else { privileges })
            });
            for (privileges, objects) in self.by_privileges(going) {
                let (role, privileges) = (Some(self.name(role)), privileges.into());
                self.edits.push(Edit::Revoke { role, objects, privileges, option_only, cascade: false });
            }
        }
    }

    /// Left in place, these would go on granting it whatever is created later.
    pub(super) fn revoke_defaults_beyond(&mut self, role: RoleId, kept: impl Fn(RuleKey) -> (Privileges, Privileges)) {
        for granted in default_grants(self.catalog, role) {
            let (privileges, options) = beyond(&granted, kept(granted.on));
            let changes = [(privileges, GrantState::None), (options, GrantState::Granted)];
            for (privileges, to) in changes.into_iter().filter(|(privileges, _)| !privileges.is_empty()) {
                self.edits.push(Edit::SetDefault {
                    creator: self.name(granted.on.creator),
                    within: self.catalog.name_of(granted.on.within),
                    kind: granted.on.kind,
                    role: Some(self.name(role)),
                    privileges: privileges.into(),
                    to,
                });
            }
        }
    }

    pub(super) fn by_privileges(
        &self,
        targets: impl Iterator<Item = (Target, Privileges)>,
    ) -> BTreeMap<Privileges, Vec<ObjectName>> {
        let mut grouped = BTreeMap::<Privileges, Vec<ObjectName>>::new();
        for (target, privileges) in targets.filter(|(_, privileges)| !privileges.is_empty()) {
            grouped.entry(privileges).or_default().push(self.catalog.name_of(target));
        }
        grouped
    }

    /// Where the edits take away a role's ADMIN or grant option, an edit before them lets others keep what it granted.
    pub(super) fn keep_what_was_granted(&mut self, grantor: RoleId) {
        let (evaluator, catalog, name) = (self.evaluator, self.catalog, self.name(grantor));
        let (mut roles, mut objects) = (Vec::new(), Vec::new());
        for regrant in self.edits.iter().filter_map(Edit::regrant) {
            if let Edit::Regrant { roles: more_roles, objects: more_objects, .. } = regrant {
                roles.extend(more_roles);
                objects.extend(more_objects.iter().filter_map(|name| Some(evaluator.find(name).ok()?.object)));
            }
        }
        objects.retain(|&id| catalog.object(id).owner != grantor);
        objects.sort_unstable();
        objects.dedup();
        let rows = catalog.memberships.iter().filter(|row| {
            evaluator.rules().membership_options
                && row.grantor == Some(grantor)
                && row.member != grantor
                && roles.contains(&catalog.role(row.role).name)
        });
        let entries = objects.into_iter().flat_map(|id| catalog.object(id).entries().map(move |entry| (id, entry)));
        let entries = entries.filter(|(_, entry)| entry.grantor == grantor && entry.grantee != grantor.into());
        let (roles, members): (BTreeSet<_>, Vec<_>) =
            rows.map(|row| (self.name(row.role), Grantee::Role(row.member))).unzip();
        let (objects, mut grantees): (BTreeSet<_>, BTreeSet<_>) =
            entries.map(|(id, entry)| (id, entry.grantee)).unzip();
        grantees.extend(members);
        if grantees.is_empty() {
            return;
        }
        self.notes.push(format!(
            "what `{name}` granted to {} is granted again by another role, so that they keep it; \
             without that edit, the review offers to take it from them",
            some_of(grantees.into_iter().map(|grantee| catalog.grantee_name(grantee)))
        ));
        let objects = objects.into_iter().map(|id| catalog.name_of(id)).collect();
        self.edits.insert(0, Edit::Regrant { grantor: name, roles: roles.into_iter().collect(), objects });
    }
}

fn union(a: (Privileges, Privileges), b: (Privileges, Privileges)) -> (Privileges, Privileges) {
    (a.0 | b.0, a.1 | b.1)
}

/// The privileges to revoke, and those that only lose their grant option.
fn beyond<T>(granted: &Granted<T>, (privileges, grantable): (Privileges, Privileges)) -> (Privileges, Privileges) {
    (granted.privileges - privileges, (granted.grantable & privileges) - grantable)
}
