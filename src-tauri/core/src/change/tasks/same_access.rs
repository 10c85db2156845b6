//! Giving a role the access of another.

use super::EditBuilder;
use crate::access::Link;
use crate::catalog::{Attribute, Membership, MembershipOptions, Privileges, RoleId, Target};
use crate::change::{Edit, granted_directly};
use crate::dependents::{Dependents, direct_grants};
use crate::people::gives_access;
use crate::words::some_of;

impl EditBuilder<'_> {
    pub(super) fn same_access(&mut self, role: RoleId, like: RoleId, exactly: bool) {
        let (catalog, name) = (self.catalog, self.name(role));
        if !exactly {
            return self.copy_access(&name, Some(role), like, false);
        }
        // Revokes come first, since one on a table also wipes the grants on its columns.
        self.remove_beyond(role, Some(like));
        let inherits = |role| catalog.role(role).attributes.inherit;
        if !self.evaluator.rules().membership_options && inherits(role) != inherits(like) {
            self.set(&name, Attribute::Inherit, inherits(like));
        }
        self.copy_access(&name, Some(role), like, true);

        let dependents = Dependents::of(catalog, role);
        let policies = dependents.policies.iter().filter_map(|&table| catalog.object(table).row_security());
        let mut policies = policies.flat_map(|security| &security.policies);
        let is_named_alone =
            policies.any(|policy| policy.roles.contains(&role.into()) && !policy.roles.contains(&like.into()));
        let left = [(dependents.owns_something(), "what it owns"), (is_named_alone, "the policies that name it")];
        self.note_list(format!("not taken from `{name}`"), Vec::new(), left);
    }

    /// `role` is `None` for one that is yet to be made. Neither ADMIN nor a grant option is copied.
    pub(super) fn copy_access(&mut self, name: &str, role: Option<RoleId>, like: RoleId, exactly: bool) {
        let (evaluator, catalog) = (self.evaluator, self.catalog);
        let copied =
            evaluator.hierarchy().parents(like).filter(|&(parent, link)| gives_access(link) && Some(parent) != role);
        let mut differing = Vec::new();
        for (parent, _) in copied {
            let edits = self.matching_membership(name, role, like, parent, exactly);
            if exactly || !self.link(role, parent).is_some_and(gives_access) {
                self.edits.extend(edits);
            } else if !edits.is_empty() {
                differing.push(self.name(parent));
            }
        }
        if !differing.is_empty() {
            self.notes.push(format!("`{name}` keeps its own options and expiry in {}", some_of(differing)));
        }

        let direct = |role: RoleId, target: Target| granted_directly(catalog, role.into(), target);
        let own = |target: Target| role.map(|role| direct(role, target)).unwrap_or_default();
        let grants = direct_grants(evaluator, like);
        let lacking = grants.iter().map(|granted| {
            let whole = Target::from(granted.on.object);
            let wiped = if exactly { own(whole).privileges - direct(like, whole).privileges } else { Privileges::NONE };
            (granted.on, granted.privileges - (own(granted.on).privileges - wiped))
        });
        for (privileges, objects) in self.by_privileges(lacking) {
            let (role, privileges) = (Some(name.to_owned()), privileges.into());
            self.edits.push(Edit::Grant { role, objects, privileges, grantable: false });
        }

        let (source, dependents) = (catalog.role(like), Dependents::of(catalog, like));
        let lacks = |&one: &Attribute| {
            source.attributes.has(one) && !role.is_some_and(|role| catalog.role(role).attributes.has(one))
        };
        let lacks_admin =
            |(parent, link): (RoleId, Link)| link.admin && !self.link(role, parent).is_some_and(|own| own.admin);
        let left = [
            (evaluator.hierarchy().parents(like).any(lacks_admin), "ADMIN on roles"),
            (grants.iter().any(|granted| !own(granted.on).grantable.covers(granted.grantable)), "grant options"),
            (dependents.owns_something(), "what it owns"),
            (!dependents.policies.is_empty(), "the policies that name it"),
            (!dependents.defaults.is_empty(), "default privileges"),
        ];
        let attributes = Attribute::SPECIAL.into_iter().filter(lacks).map(Attribute::keyword).collect();
        self.note_list(format!("not copied from `{}`", source.name), attributes, left);
    }

    /// What puts `role` in `parent` with the INHERIT, SET and expiry that `like` has there.
    fn matching_membership(
        &self,
        name: &str,
        role: Option<RoleId>,
        like: RoleId,
        parent: RoleId,
        exactly: bool,
    ) -> Vec<Edit> {
        let (catalog, link) = (self.catalog, self.link(Some(like), parent).unwrap_or_default());
        let rows_of = |member: Option<RoleId>| -> Vec<Membership> {
            catalog.memberships.iter().filter(|row| Some(row.member) == member && row.role == parent).copied().collect()
        };
        let (own_rows, had) = (rows_of(role), self.link(role, parent).filter(|&had| gives_access(had)));
        let (end, own_end) = (catalog.end_of(&rows_of(Some(like)), parent), catalog.end_of(&own_rows, parent));
        let is_timed = own_rows.iter().any(|row| catalog.expiry(row.key()).is_some());
        let usual = (role.is_none_or(|role| catalog.role(role).attributes.inherit), true);
        let sets_options = self.evaluator.rules().membership_options
            && had.map_or(usual, |had| (had.inherit, had.set)) != (link.inherit, link.set);

        let (member, role, mut edits) = (name.to_owned(), self.name(parent), Vec::new());
        if end.is_none() && (is_timed || had.is_none() && !sets_options) {
            edits.push(Edit::assign(name, &role));
        }
        if sets_options {
            let options = MembershipOptions { admin: None, inherit: Some(link.inherit), set: Some(link.set) };
            edits.push(Edit::Assign { member: member.clone(), role: role.clone(), options, cascade: false });
        }
        if let Some(end) = end.filter(|end| own_end.is_none_or(|own| own.until != end.until)) {
            let (until, reason) = (end.until.to_string(), end.reason.clone());
            edits.push(Edit::AssignUntil { member, role, until, reason, limit_standing: exactly || sets_options });
        }
        edits
    }

    fn note_list<const N: usize>(
        &mut self,
        opening: String,
        mut items: Vec<&'static str>,
        more: [(bool, &'static str); N],
    ) {
        items.extend(more.into_iter().filter_map(|(applies, item)| applies.then_some(item)));
        self.notes.extend((!items.is_empty()).then(|| format!("{opening}: {}", items.join(", "))));
    }
}
