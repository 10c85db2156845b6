//! Grants on objects and columns, and ownership.

use std::collections::BTreeSet;

use super::{DesiredState, Topic};
use crate::access::Identity;
use crate::catalog::{Grantee, ObjectId, ObjectKind, ObjectName, Ownership, Privilege, Privileges, RoleId, Target};
use crate::change::grants::{Grants, Key};
use crate::change::{AskedPrivileges, Problem, Rights};

impl DesiredState<'_> {
    pub(super) fn grant(
        &mut self,
        grantee: Grantee,
        objects: &[ObjectName],
        names: &[String],
        grantable: bool,
    ) -> Result<(), Problem> {
        check_option(grantee, grantable)?;
        let rules = self.simulation.rules();
        for (target, privileges) in self.resolve(objects, names, |kind| rules.meaningful(kind))? {
            self.give(grantee, target, Rights::new(privileges, grantable));
        }
        Ok(())
    }

    pub(super) fn revoke(
        &mut self,
        grantee: Grantee,
        objects: &[ObjectName],
        names: &[String],
        option_only: bool,
        cascade: bool,
    ) -> Result<(), Problem> {
        let rules = self.simulation.rules();
        for (target, privileges) in self.resolve(objects, names, |kind| rules.privileges(kind))? {
            // As on the server, a revoke on a table reaches its columns.
            let covered = |column: Option<u16>| target.column.is_none() || column == target.column;
            let left = self.without(grantee, target.object, covered, privileges, option_only);
            let result = self.finish_revoke(grantee, target, privileges, left, cascade);
            if self.noted(result).is_some() && !option_only {
                self.asked.revokes.push(AskedPrivileges { edit: self.edit, grantee, target, privileges });
            }
        }
        Ok(())
    }

    pub(super) fn set_columns(
        &mut self,
        grantee: Grantee,
        table: &ObjectName,
        privilege: &str,
        names: &[String],
        except: bool,
        cascade: bool,
    ) -> Result<(), Problem> {
        let (id, catalog) = (self.object(table)?, self.simulation.base.catalog());
        let privileges =
            parse(&[privilege.to_owned()], ObjectKind::Column, self.simulation.rules().privileges(ObjectKind::Column))?;
        let columns = catalog.object(id).columns();
        if let Some(unknown) = names.iter().find(|name| columns.iter().all(|column| *column.name != ***name)) {
            return Err(Problem::Impossible(format!("{} has no column `{unknown}`", self.simulation.described(id))));
        }
        let is_kept = |position: usize| names.iter().any(|name| **name == *columns[position].name) != except;
        let whole = self.simulation.grants(id).direct(grantee, None).only(privileges);
        let goes = |column: Option<u16>| column.is_none_or(|position| !is_kept(position.into()));
        let left = self.without(grantee, id, goes, privileges, false);
        self.finish_revoke(grantee, id.into(), privileges, left, cascade)?;
        for position in 0..columns.len() {
            let target = Target::column(id, position);
            if is_kept(position) {
                self.give(grantee, target, Rights { privileges, ..whole });
            } else if self.simulation.base.held(&self.identity_before(grantee), target).covers(privileges) {
                self.asked.revokes.push(AskedPrivileges { edit: self.edit, grantee, target, privileges });
            }
        }
        Ok(())
    }

    fn identity_before(&self, grantee: Grantee) -> Identity {
        let base = self.simulation.base;
        let existed = grantee.role().is_some_and(|role| role.index() < base.catalog().roles.len());
        base.identity(if existed { grantee } else { Grantee::Public })
    }

    pub(super) fn set_owner(&mut self, object: &ObjectName, owner: &str) -> Result<(), Problem> {
        let (id, role) = (self.object(object)?, self.role(owner)?);
        if Some(role) != self.simulation.base.database_owner_role() {
            self.changeable(owner)?;
        }
        let (found, described) = (self.simulation.catalog.object(id), self.simulation.described(id));
        if let Some(leader) = found.follows {
            return Err(Problem::Impossible(format!(
                "{described} changes owner with {}",
                self.simulation.described(leader)
            )));
        }
        if found.kind.spec().ownership == Ownership::NoStatement {
            return Err(Problem::Impossible(format!("no statement gives {described} another owner")));
        }
        if found.kind.spec().ownership == Ownership::Fixed || found.system {
            return Err(Problem::Impossible(format!("{described} came with the server, and keeps its owner")));
        }
        self.change_owner(id, role);
        Ok(())
    }

    pub(super) fn change_owner(&mut self, object: ObjectId, owner: RoleId) {
        for moved in self.simulation.set_owner(object, owner) {
            self.touch(Topic::Owner(moved));
        }
    }

    /// Each target with those of the privileges that mean something there. `all` is what ALL stands for.
    fn resolve(
        &mut self,
        objects: &[ObjectName],
        names: &[String],
        all: impl Fn(ObjectKind) -> Privileges,
    ) -> Result<Vec<(Target, Privileges)>, Problem> {
        if names.is_empty() {
            return Err(Problem::NoPrivileges);
        }
        let mut resolved = Vec::new();
        for name in objects {
            let found = self.simulation.base.find(name).map_err(Problem::from).and_then(|target| {
                self.simulation.check_takes_grants(target.object)?;
                let kind = self.simulation.catalog.kind_of(target);
                let privileges = parse(names, kind, self.simulation.rules().privileges(kind))?;
                let is_spelled_out = objects.len() == 1 && !names.iter().any(|name| is_all(name));
                Ok((target, if is_spelled_out { privileges } else { privileges & all(kind) }))
            });
            resolved.extend(self.noted(found));
        }
        Ok(resolved)
    }

    /// Adds what `grantee` does not already have directly, in the name that the signed-in role would grant it in.
    pub(super) fn give(&mut self, grantee: Grantee, target: Target, rights: Rights) {
        let simulation = &self.simulation;
        let mut grants = simulation.grants(target.object);
        let (privileges, options) = rights.beyond(grants.direct(grantee, target.column));
        let effective = simulation.effective(simulation.actor, simulation.database_for(target.object));
        for privilege in (privileges | options).iter() {
            let (grantor, given) = grants.pick(&effective, target.column, privilege.into());
            let grantor = if given.is_empty() { grants.owner } else { grantor };
            grants.add(Key { column: target.column, grantor, grantee }, rights.only(privilege.into()));
        }
        self.store(target.object, grantee, &grants);
        self.asked.grants.push(AskedPrivileges { edit: self.edit, grantee, target, privileges: rights.privileges });
    }

    pub(super) fn store(&mut self, object: ObjectId, grantee: Grantee, grants: &Grants) {
        for changed in self.simulation.set_grants(object, grants) {
            self.touch(Topic::Grantee(changed, grantee));
        }
    }

    /// The grants once `grantee`'s own are gone from the chosen lists, and with them all that rested on them.
    fn without(
        &self,
        grantee: Grantee,
        object: ObjectId,
        chosen: impl Fn(Option<u16>) -> bool,
        privileges: Privileges,
        option_only: bool,
    ) -> Grants {
        let before = self.simulation.grants(object);
        let effective_of = |role| self.simulation.effective(role, self.simulation.database_for(object));
        let mut grants = before.clone();
        for (key, _) in before.iter().filter(|(key, _)| key.grantee == grantee && chosen(key.column)) {
            grants.revoke(key, privileges, option_only, &effective_of);
        }
        // The server would leave column grants behind that no one could then revoke.
        while let Some((key, stranded)) = grants.stranded_since(&before, &effective_of).pop() {
            grants.revoke(key, stranded, false, &effective_of);
        }
        grants
    }

    fn finish_revoke(
        &mut self,
        grantee: Grantee,
        target: Target,
        privileges: Privileges,
        left: Grants,
        cascade: bool,
    ) -> Result<(), Problem> {
        let (before, catalog) = (self.simulation.grants(target.object), &self.simulation.catalog);
        let is_cut = |&(key, rights): &(Key, Rights)| key.grantee != grantee && left.get(key) != rights;
        if !cascade && before.iter().any(|entry| is_cut(&entry)) {
            let mut object = catalog.object(target.object).clone();
            left.write_to(&mut object);
            let really_loses = |&(key, rights): &(Key, Rights)| {
                let (direct, on) = (left.direct(key.grantee, key.column), Target { column: key.column, ..target });
                let effective = |role| self.simulation.effective(role, self.simulation.database_for(target.object));
                let held = |role| self.simulation.held(&effective(role), &object, on);
                !key.grantee.role().map_or(direct.privileges, held).covers(rights.privileges)
                    || !direct.grantable.covers(rights.grantable)
            };
            let losers: BTreeSet<Grantee> =
                before.iter().filter(is_cut).filter(really_loses).map(|(key, _)| key.grantee).collect();
            return Err(Problem::PassedOn {
                role: catalog.grantee_name(grantee).to_owned(),
                what: format!("{privileges} on `{}`", catalog.sql_name(target)),
                to: losers.iter().map(|&loser| catalog.grantee_name(loser).to_owned()).collect(),
            });
        }
        self.store(target.object, grantee, &left);
        Ok(())
    }
}

pub(super) fn check_option(grantee: Grantee, grantable: bool) -> Result<(), Problem> {
    if grantable && grantee == Grantee::Public {
        return Err(Problem::Impossible("a grant option can be given to a role, but not to PUBLIC".to_owned()));
    }
    Ok(())
}

fn is_all(name: &str) -> bool {
    ["all", "all privileges"].iter().any(|all| name.trim().eq_ignore_ascii_case(all))
}

pub(super) fn parse(names: &[String], kind: ObjectKind, valid: Privileges) -> Result<Privileges, Problem> {
    names.iter().try_fold(Privileges::NONE, |so_far, name| {
        let one = Privilege::from_name(name).filter(|&privilege| valid.contains(privilege)).map(Privileges::from);
        let named = one.or(is_all(name).then_some(valid));
        Ok(so_far | named.ok_or_else(|| Problem::InvalidPrivilege { privilege: name.clone(), kind, valid })?)
    })
}
