//! Read, read-write or full access to whole schemas.

use std::collections::HashSet;

use super::DesiredState;
use crate::catalog::{Grantee, ObjectId, ObjectKind, ObjectName, Privilege, RoleId};
use crate::change::{Problem, Rights};
use crate::defaults::{RuleKey, creators, inheriting_creators, rule_keys};
use crate::rules::Level;
use crate::rules::preset_privileges;

impl DesiredState<'_> {
    pub(super) fn preset(
        &mut self,
        role: &str,
        level: Level,
        schemas: &[ObjectName],
        future: bool,
    ) -> Result<(), Problem> {
        let (role, base) = (self.changeable(role)?, self.simulation.base);
        let (catalog, grantee) = (base.catalog(), Grantee::Role(role));
        let schemas: Vec<ObjectId> = schemas.iter().map(|name| self.object(name)).collect::<Result<_, _>>()?;
        if schemas.is_empty() || schemas.iter().any(|&id| catalog.object(id).kind != ObjectKind::Schema) {
            return Err(Problem::Impossible("a preset is for one or more schemas".to_owned()));
        }
        for schema in schemas {
            if let Some(database) = catalog.database_of(schema) {
                self.allow_connecting(role, database);
            }
            for &id in [schema].iter().chain(base.children(Some(schema))) {
                let kind = catalog.object(id).kind;
                let privileges = preset_privileges(level, kind, base.rules()) & base.rules().meaningful(kind);
                if !privileges.is_empty() {
                    self.give(grantee, id.into(), Rights::new(privileges, false));
                }
            }
            let simulation = &self.simulation;
            let (mut creators, actor) =
                (creators(base, &simulation.catalog, schema), simulation.effective(simulation.actor, None));
            // They may never create anything, which is not worth failing for. The review names those left out.
            let members = inheriting_creators(base, &simulation.catalog, schema).into_iter();
            creators.extend(
                members.filter(|&member| simulation.is_superuser(simulation.actor) || actor.has_rights_of(member)),
            );
            for creator in creators.into_iter().filter(|&creator| future && creator != role) {
                for kind in [ObjectKind::Table, ObjectKind::Sequence, ObjectKind::Function] {
                    let rights = Rights::new(
                        preset_privileges(level, kind, base.rules()) & base.rules().privileges(kind),
                        false,
                    );
                    self.change_default(RuleKey { within: schema, creator, kind }, grantee, |old| old.with(rights));
                }
            }
        }
        Ok(())
    }

    pub(super) fn leave_out(&mut self, role: &str, objects: &[ObjectName], creators: &[String]) -> Result<(), Problem> {
        let (grantee, base) = (Grantee::Role(self.changeable(role)?), self.simulation.base);
        let objects: HashSet<ObjectId> = objects.iter().map(|name| self.object(name)).collect::<Result<_, _>>()?;
        for &object in &objects {
            let mut grants = self.simulation.grants(object).mapped(|key| (key.grantee != grantee).then_some(key));
            let before = self.simulation.grants_before(object);
            before.iter().filter(|(key, _)| key.grantee == grantee).for_each(|(key, rights)| grants.set(key, rights));
            self.store(object, grantee, &grants);
        }
        self.asked.grants.retain(|asked| asked.grantee != grantee || !objects.contains(&asked.target.object));
        let creators: Vec<RoleId> = creators.iter().map(|name| self.role(name)).collect::<Result<_, _>>()?;
        for key in rule_keys(&self.simulation.catalog).filter(|key| creators.contains(&key.creator)).collect::<Vec<_>>()
        {
            let (privileges, grantable) = key.acl(base.catalog(), base.rules()).granted_to(grantee);
            self.change_default(key, grantee, |_| Rights { privileges, grantable });
        }
        Ok(())
    }

    /// CONNECT on the database, or USAGE on the role's cluster. One of its own outlasts PUBLIC's, but is not worth
    /// failing for where PUBLIC's will do.
    fn allow_connecting(&mut self, role: RoleId, database: ObjectId) {
        let simulation = &self.simulation;
        let cluster = simulation.base.active_cluster(Grantee::Role(role)).map(|cluster| (Privilege::USAGE, cluster));
        let Some((gate, object)) = simulation.rules().database_gate.map(|gate| (gate, database)).or(cluster) else {
            return;
        };
        let effective = |role| simulation.effective(role, simulation.database_for(object));
        let may_grant = !simulation.grants(object).pick(&effective(simulation.actor), None, gate.into()).1.is_empty();
        if may_grant || !simulation.holds(&effective(role), gate, object) {
            self.give(Grantee::Role(role), object.into(), Rights::new(gate.into(), false));
        }
    }
}
