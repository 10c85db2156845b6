//! Someone joins, changes team or leaves.

use std::collections::BTreeMap;

use super::EditBuilder;
use crate::catalog::{
    Attribute, Engine, Grantee, Label, Membership, MembershipOptions, ObjectKind, ObjectName, Privileges, RoleId,
    Target,
};
use crate::change::{Edit, GrantState, granted_directly};
use crate::dependents::Dependents;
use crate::people::parents;
use crate::words::count_of;

impl EditBuilder<'_> {
    pub(super) fn new_user(&mut self, name: &str, description: String) {
        // There an e-mail address signs in through an outside service, and cannot be given LOGIN.
        let is_outsider = self.catalog.server.engine == Engine::Materialize && name.contains('@');
        self.edits.push(Edit::CreateRole { name: name.to_owned(), description, login: !is_outsider });
    }

    pub(super) fn same_access(&mut self, role: RoleId, like: RoleId, exactly: bool) {
        let name = self.name(role);
        self.copy_access(&name, Some(role), like);
        if exactly {
            let shared: Vec<RoleId> = parents(self.evaluator, like).collect();
            for parent in parents(self.evaluator, role).filter(|parent| !shared.contains(parent)) {
                self.edits.push(Edit::unassign(&name, self.name(parent)));
            }
            self.revoke_beyond(role, Some(like));
        }
    }

    /// `role` is `None` for one that is yet to be made. Neither ADMIN nor a grant option is passed on.
    pub(super) fn copy_access(&mut self, name: &str, role: Option<RoleId>, like: RoleId) {
        let (catalog, member) = (self.catalog, name.to_owned());
        let has: Vec<RoleId> = role.into_iter().flat_map(|role| parents(self.evaluator, role).chain([role])).collect();
        let rows: Vec<Membership> = catalog.memberships.iter().filter(|row| row.member == like).copied().collect();
        for (parent, link) in self.evaluator.hierarchy().parents(like) {
            if has.contains(&parent) || !link.inherit && !link.set {
                continue;
            }
            let differs = |has: bool| (self.evaluator.rules().membership_options && !has).then_some(false);
            let options = MembershipOptions { admin: None, inherit: differs(link.inherit), set: differs(link.set) };
            let (member, role, end) = (member.clone(), self.name(parent), catalog.end_of(&rows, parent));
            if end.is_none() || options != MembershipOptions::default() {
                self.edits.push(Edit::Assign { member: member.clone(), role: role.clone(), options, cascade: false });
            }
            self.edits.extend(end.map(|timer| {
                let (until, reason) = (timer.until.to_string(), timer.reason.clone());
                Edit::AssignUntil {
                    member,
                    role,
                    until,
                    reason,
                    limit_standing: options != MembershipOptions::default(),
                }
            }));
        }
        for (privileges, objects) in self.direct_grants(like, role) {
            self.edits.push(Edit::Grant {
                role: Some(member.clone()),
                objects,
                privileges: privileges.into(),
                grantable: false,
            });
        }

        let (source, dependents) = (catalog.role(like), Dependents::of(catalog, like));
        let powers = Attribute::ALL.into_iter().filter(|one| ![Attribute::Login, Attribute::Inherit].contains(one));
        let mut left: Vec<String> =
            powers.filter(|&one| source.attributes.has(one)).map(|one| one.keyword().to_owned()).collect();
        left.extend(dependents.owns_something().then(|| "what it owns".to_owned()));
        left.extend((!dependents.policies.is_empty()).then(|| "the policies that name it".to_owned()));
        left.extend((!dependents.defaults.is_empty()).then(|| "default privileges".to_owned()));
        if !left.is_empty() {
            self.notes.push(format!("not copied from `{}`: {}", source.name, left.join(", ")));
        }
    }

    /// What `role` was granted and `other` was not, on what `role` does not own.
    fn direct_grants(&self, role: RoleId, other: Option<RoleId>) -> BTreeMap<Privileges, Vec<ObjectName>> {
        let (catalog, mut grants) = (self.catalog, BTreeMap::<Privileges, Vec<ObjectName>>::new());
        let granted = Dependents::of(catalog, role).granted.into_iter();
        for id in granted.filter(|&id| catalog.object(id).owner != role && !catalog.mirrors(id)) {
            for target in catalog.object(id).granted_columns().map(|at| Target::column(id, at)).chain([id.into()]) {
                let own = |role| granted_directly(catalog, Grantee::Role(role), target).privileges;
                let beyond = own(role) - other.map(own).unwrap_or_default();
                if !beyond.is_empty() {
                    grants.entry(beyond).or_default().push(catalog.name_of(target));
                }
            }
        }
        grants
    }

    fn revoke_beyond(&mut self, role: RoleId, other: Option<RoleId>) {
        for (privileges, objects) in self.direct_grants(role, other) {
            let (role, privileges) = (Some(self.name(role)), privileges.into());
            self.edits.push(Edit::Revoke { role, objects, privileges, option_only: false, cascade: false });
        }
    }

    pub(super) fn disable(&mut self, user: RoleId) {
        let name = self.name(user);
        if self.catalog.role(user).attributes.login {
            self.set(&name, Attribute::Login, false);
            self.pin(user, Label::User);
        } else {
            self.warn_of_outside_sign_in(user);
        }
    }

    fn warn_of_outside_sign_in(&mut self, user: RoleId) {
        if self.catalog.is_user(user) && !self.catalog.role(user).attributes.login {
            self.notes.push(format!(
                "`{}` signs in with external authentication, and can be disabled only there",
                self.name(user)
            ));
        }
    }

    pub(super) fn offboard(&mut self, user: RoleId, new_owner: Option<String>, drop: bool) {
        let (name, dependents) = (self.name(user), Dependents::of(self.catalog, user));
        if drop {
            self.warn_of_outside_sign_in(user);
            self.edits.push(Edit::DropRole { role: name, heir: new_owner, force: true });
            return;
        }
        self.disable(user);
        let stored = self.catalog.role(user).stored_attributes();
        let powers = Attribute::ALL.into_iter().filter(|one| ![Attribute::Login, Attribute::Inherit].contains(one));
        powers.filter(|&one| stored.has(one)).for_each(|one| self.set(&name, one, false));
        for (parent, _) in self.evaluator.hierarchy().parents(user) {
            self.edits.push(Edit::unassign(&name, self.name(parent)));
        }
        self.revoke_beyond(user, None);
        // Left in place, these would go on granting it whatever is created later.
        let mut rules: Vec<_> = dependents.defaults.iter().filter(|rule| rule.creator != user).collect();
        // A narrower rule cannot take away what a wider one still gives.
        rules.sort_by_key(|rule| {
            let kind = self.catalog.object(rule.within).kind;
            (kind != ObjectKind::System, kind == ObjectKind::Schema, !self.catalog.role(rule.creator).system)
        });
        for rule in rules {
            self.edits.push(Edit::SetDefault {
                creator: self.name(rule.creator),
                within: self.catalog.name_of(rule.within),
                kind: rule.kind,
                role: Some(name.clone()),
                privileges: vec!["ALL".to_owned()],
                to: GrantState::None,
            });
        }
        if !dependents.policies.is_empty() {
            self.notes.push(format!("`{name}` stays named in policies until it is dropped"));
        }
        match new_owner {
            Some(new_owner) => {
                let owned = dependents.owned.iter().filter(|&&id| self.catalog.object(id).follows.is_none());
                self.edits.extend(
                    owned.map(|&id| Edit::SetOwner { object: self.catalog.name_of(id), owner: new_owner.clone() }),
                );
                let others = dependents.unlisted.iter().map(|unlisted| count_of(unlisted.count, &unlisted.noun));
                self.notes.extend(
                    others.map(|things| format!("`{name}` keeps dependent objects until it is dropped: {things}")),
                );
            }
            None if dependents.owns_something() => self.notes.push(format!("`{name}` keeps what it owns")),
            None => {}
        }
    }
}
