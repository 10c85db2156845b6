//! Row-level security and its policies.

use std::collections::BTreeSet;

use super::{DesiredState, Topic};
use crate::catalog::{Grantee, ObjectId, ObjectName, Policy, PolicyExpression, Privilege, RowSecurity, Uses};
use crate::change::{PolicyChanges, PolicyDefinition, Problem};
use crate::sql::Expression;

impl DesiredState<'_> {
    pub(super) fn security(&mut self, table: ObjectId) -> Result<&mut RowSecurity, Problem> {
        let (object, described) = (self.simulation.catalog.object(table), self.simulation.described(table));
        let none = || Problem::Impossible(format!("{described} cannot have row-level security"));
        if object.row_security().filter(|_| !object.system).ok_or_else(none)?.policies.iter().any(Policy::is_unreadable)
        {
            return Err(Problem::Impossible(format!(
                "the policies of {described} cannot be read while a table is locked"
            )));
        }
        self.touch(Topic::Security(table));
        self.simulation.row_security_mut(table).ok_or_else(none)
    }

    pub(super) fn set_row_security(&mut self, table: &ObjectName, enabled: bool, forced: bool) -> Result<(), Problem> {
        let security = self.security(self.object(table)?)?;
        (security.enabled, security.forced) = (enabled, forced);
        Ok(())
    }

    pub(super) fn put_policy(
        &mut self,
        table: &ObjectName,
        replaces: Option<&str>,
        definition: &PolicyDefinition,
    ) -> Result<(), Problem> {
        self.check_name("policy", &definition.name)?;
        let roles = definition
            .roles
            .iter()
            .map(|name| name.as_deref().map_or(Ok(Grantee::Public), |name| self.role(name).map(Grantee::Role)));
        let policy = policy(definition, roles.collect::<Result<_, _>>()?)?;
        let id = self.object(table)?;
        let policies = &self.security(id)?.policies;
        if replaces != Some(&policy.name) && policies.iter().any(|other| other.name == policy.name) {
            return Err(Problem::DuplicateName("policy", policy.name));
        }
        let old = replaces.map(|name| self.take_policy(id, name)).transpose()?;
        self.insert_policy(id, policy, old.as_ref())
    }

    pub(super) fn alter_policy(
        &mut self,
        table: &ObjectName,
        name: &str,
        changes: &PolicyChanges,
    ) -> Result<(), Problem> {
        let id = self.object(table)?;
        let old = self.security(id)?.policies.iter().find(|policy| policy.name == name).cloned();
        let old = old.ok_or_else(|| self.no_policy(id, name))?;
        let definition = PolicyDefinition::of(&old, |grantee| self.simulation.catalog.grantee_key(grantee));
        self.put_policy(table, Some(name), &definition.with(changes.clone()))
    }

    fn no_policy(&self, table: ObjectId, name: &str) -> Problem {
        Problem::Impossible(format!("{} has no policy `{name}`", self.simulation.described(table)))
    }

    pub(super) fn drop_policy(&mut self, table: &ObjectName, name: &str) -> Result<(), Problem> {
        self.take_policy(self.object(table)?, name).map(|_| ())
    }

    pub(super) fn take_policy(&mut self, table: ObjectId, name: &str) -> Result<Policy, Problem> {
        let missing = self.no_policy(table, name);
        let policies = &mut self.security(table)?.policies;
        policies.iter().position(|policy| policy.name == name).map(|place| policies.remove(place)).ok_or(missing)
    }

    /// What an expression uses is known only for one that the server has already parsed.
    pub(super) fn insert_policy(
        &mut self,
        table: ObjectId,
        mut policy: Policy,
        old: Option<&Policy>,
    ) -> Result<(), Problem> {
        for expression in policy.using.iter_mut().chain(&mut policy.with_check) {
            let is_same = |known: &&PolicyExpression| {
                known.text.as_deref().map(str::trim) == expression.text.as_deref().map(str::trim)
            };
            if let Some(known) = old.and_then(|old| old.expressions().find(is_same)) {
                *expression = known.clone();
            }
        }
        let policies = &mut self.security(table)?.policies;
        policies.insert(policies.partition_point(|other| other.name < policy.name), policy);
        Ok(())
    }
}

pub(super) fn policy(definition: &PolicyDefinition, roles: BTreeSet<Grantee>) -> Result<Policy, Problem> {
    let command = definition.command.trim().to_uppercase();
    let one = Privilege::from_name(&command).filter(|&one| Policy::EVERY_COMMAND.contains(one));
    if one.is_none() && command != "ALL" {
        return Err(Problem::Impossible(format!(
            "a policy is for ALL, SELECT, INSERT, UPDATE or DELETE, not `{command}`"
        )));
    }
    if roles.is_empty() {
        return Err(Problem::Impossible("a policy needs at least one role, or PUBLIC".to_owned()));
    }
    let expression = |clause, text: &Option<String>, is_allowed: bool| {
        let Some(text) = text.as_deref().filter(|text| !text.trim().is_empty()) else { return Ok(None) };
        if !is_allowed {
            return Err(Problem::Impossible(format!("a policy for {command} takes no {clause} expression")));
        }
        Expression::new(text).map_err(|why| Problem::Expression { clause, why })?;
        Ok(Some(PolicyExpression { text: Some(text.to_owned()), uses: Uses::default() }))
    };
    let writes_rows = !matches!(one, Some(Privilege::SELECT | Privilege::DELETE));
    Ok(Policy {
        name: definition.name.clone(),
        commands: one.map_or(Policy::EVERY_COMMAND, Into::into),
        permissive: definition.permissive,
        // Beside PUBLIC the server keeps no other.
        roles: if roles.contains(&Grantee::Public) { vec![Grantee::Public] } else { roles.into_iter().collect() },
        using: expression("USING", &definition.using, one != Some(Privilege::INSERT))?,
        with_check: expression("WITH CHECK", &definition.with_check, writes_rows)?,
    })
}
