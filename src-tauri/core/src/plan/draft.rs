//! Plays edits onto a copy of the catalog, as the server would, noting the statements and the problems.

use std::collections::HashMap;
use std::sync::Arc;

use super::authority::{Actor, may_create_roles};
use super::{Edit, PlannedGrant, Problem};
use crate::access::{Evaluator, Tour};
use crate::catalog::{
    AclEntry, Catalog, Detail, Grantee, Membership, ObjectName, Privilege, Privileges, Role, RoleId, Target,
};
use crate::sql::Statement;

pub(super) struct Draft<'a> {
    current: &'a Evaluator,
    actor: Result<Actor<'a>, Problem>,
    /// Looked up first, so that edits stay with a new role while its name clashes with an old one.
    created: HashMap<String, RoleId>,
    edit: usize,
    outcome: Outcome,
}

pub(super) struct Outcome {
    pub catalog: Catalog,
    pub statements: Vec<Statement>,
    pub problems: Vec<(usize, Problem)>,
    pub grants: Vec<PlannedGrant>,
}

impl<'a> Draft<'a> {
    pub fn new(current: &'a Evaluator) -> Self {
        let catalog = current.catalog().clone();
        let outcome = Outcome { catalog, statements: Vec::new(), problems: Vec::new(), grants: Vec::new() };
        Self { current, actor: Actor::signed_in(current), created: HashMap::new(), edit: 0, outcome }
    }

    pub fn add(&mut self, position: usize, edit: &Edit) {
        self.edit = position;
        let played = match edit {
            Edit::CreateRole { name, description, login } => {
                self.create_role(name, description, *login);
                Ok(())
            }
            Edit::Assign { member, role } => self.assign(member, role),
            Edit::Grant { role, object, privileges } => self.grant(role, object, privileges),
        };
        self.noted(played);
    }

    pub fn finish(self) -> Outcome {
        self.outcome
    }

    /// Records a problem and lets the edit go on.
    fn noted<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.outcome.problems.push((self.edit, problem))).ok()
    }

    fn actor(&self) -> Result<&Actor<'a>, Problem> {
        self.actor.as_ref().map_err(Problem::clone)
    }

    fn role(&self, name: &str) -> Result<RoleId, Problem> {
        let found = self.created.get(name).copied().or_else(|| self.current.role_named(name));
        found.ok_or_else(|| Problem::UnknownRole(name.to_owned()))
    }

    fn changeable_role(&self, name: &str) -> Result<RoleId, Problem> {
        let role = self.role(name)?;
        if self.outcome.catalog.role(role).system { Err(Problem::SystemRole(name.to_owned())) } else { Ok(role) }
    }

    fn check_name(&self, name: &str) -> Result<(), Problem> {
        let rules = self.current.rules();
        if name.trim().is_empty() {
            Err(Problem::EmptyName)
        } else if name.len() > rules.longest_name {
            Err(Problem::LongName { bytes: name.len(), longest: rules.longest_name })
        } else if rules.reserved_names.contains(&name) {
            Err(Problem::ReservedName(name.to_owned()))
        } else if let Some(prefix) = rules.reserved_prefixes.iter().find(|prefix| name.starts_with(**prefix)) {
            Err(Problem::ReservedPrefix(prefix))
        } else if self.role(name).is_ok() {
            Err(Problem::DuplicateName(name.to_owned()))
        } else {
            Ok(())
        }
    }

    fn create_role(&mut self, name: &str, description: &str, login: bool) {
        self.noted(self.check_name(name));
        self.noted(may_create_roles(self.current));
        if name.contains('\0') || description.contains('\0') {
            self.outcome.problems.push((self.edit, Problem::NulCharacter));
        }
        let Outcome { catalog, statements, .. } = &mut self.outcome;
        let id = RoleId::at(catalog.roles.len());
        let mut role = Role::named(name);
        role.attributes.login = login;
        role.comment = Some(description.trim().to_owned()).filter(|description| !description.is_empty());
        statements.push(Statement::CreateRole(id));
        statements.extend(role.comment.is_some().then_some(Statement::CommentOnRole(id)));
        catalog.roles.push(role);
        self.created.insert(name.to_owned(), id);

        // Whoever is not a superuser is given ADMIN on the role that it creates, and perhaps gives itself more.
        let Ok(actor) = &self.actor else { return };
        if self.current.rules().membership_options && !actor.is_superuser() {
            let grantor = Some(actor.superuser_grantor());
            let admin = Membership { role: id, member: actor.role, grantor, admin: true, inherit: false, set: false };
            catalog.memberships.push(admin);
            let (inherit, set) = (catalog.server.creator_inherits, catalog.server.creator_may_set);
            if inherit || set {
                catalog.memberships.push(Membership { grantor: Some(actor.role), admin: false, inherit, set, ..admin });
            }
        }
    }

    fn assign(&mut self, member_name: &str, role_name: &str) -> Result<(), Problem> {
        let (member, role) = (self.changeable_role(member_name)?, self.role(role_name)?);
        if Some(role) == self.current.database_owner_role() {
            return Err(Problem::NoMembersAllowed(role_name.to_owned()));
        }
        let catalog = &self.outcome.catalog;
        let above = Tour::new([role], |below| {
            catalog.memberships.iter().filter(move |row| row.member == below).map(|row| row.role)
        });
        if above.contains(member) {
            let ring = std::iter::once(member).chain(above.chain_to(member));
            return Err(Problem::Cycle(ring.map(|role| catalog.role(role).name.clone()).collect()));
        }
        if catalog.memberships.iter().any(|row| (row.member, row.role) == (member, role)) {
            return Ok(());
        }
        let actor = self.actor()?;
        let signed_in = actor.role;
        let is_superuser = actor.is_superuser();
        let grantor = match self.created.contains_key(role_name) {
            true if is_superuser => Ok(actor.superuser_grantor()),
            true => Ok(signed_in),
            false => actor.membership_grantor(role),
        };
        let grantor = self.noted(grantor);
        let inherit = self.outcome.catalog.role(member).attributes.inherit;
        self.outcome.catalog.memberships.push(Membership { role, member, grantor, admin: false, inherit, set: true });
        // Naming the grantor keeps the server from choosing another of the roles that could have granted it.
        let granted_by = grantor.filter(|&grantor| grantor != signed_in && !is_superuser);
        self.outcome.statements.push(Statement::GrantRole { role, member, granted_by });
        Ok(())
    }

    fn grant(&mut self, role_name: &str, object: &ObjectName, names: &[String]) -> Result<(), Problem> {
        let role = self.changeable_role(role_name)?;
        let target = self.current.find(object)?;
        let privileges = self.grantable_privileges(target, names)?;
        let found = self.current.catalog().object(target.object);
        let grantors = self.actor().and_then(|actor| actor.grantors(privileges, target));
        for (grantor, privileges) in self.noted(grantors).unwrap_or_else(|| vec![(found.owner, privileges)]) {
            let entry = AclEntry { grantee: Grantee::Role(role), grantor, privileges, grantable: Privileges::NONE };
            let acl = self.outcome.catalog.acl_of(target).with(entry);
            if acl == *self.outcome.catalog.acl_of(target) {
                continue;
            }
            let object = &mut self.outcome.catalog.objects[target.object.index()];
            match (target.column, &mut object.detail) {
                (Some(position), Detail::Relation(relation)) => {
                    Arc::make_mut(relation).columns[usize::from(position)].acl = acl;
                }
                _ => object.acl = acl,
            }
            self.outcome.statements.push(Statement::Grant { privileges, target, role });
        }
        self.outcome.grants.push(PlannedGrant { edit: self.edit, role, target, privileges });
        Ok(())
    }

    fn grantable_privileges(&self, target: Target, names: &[String]) -> Result<Privileges, Problem> {
        let catalog = self.current.catalog();
        if catalog.object(target.object).detail == Detail::Untrusted {
            return Err(Problem::UntrustedLanguage(catalog.sql_name(target)));
        }
        if names.is_empty() {
            return Err(Problem::NoPrivileges);
        }
        let kind = catalog.kind_of(target);
        let valid = self.current.rules().meaningful(kind);
        let privilege = |name: &String| {
            let known = Privilege::from_name(name).filter(|&privilege| valid.contains(privilege));
            known.ok_or_else(|| Problem::InvalidPrivilege { privilege: name.clone(), kind, valid })
        };
        names.iter().map(privilege).collect()
    }
}
