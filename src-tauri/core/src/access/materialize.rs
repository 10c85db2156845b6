//! Follows a statement through Materialize's checks: schema, object and active cluster, and then through every view
//! with its owner's grants.

use std::collections::HashSet;

use super::{Doubt, Evaluator, Identity, Need, Note, Obstacle, Purpose, Verdict};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Privilege, RoleId, Setting, Target};
use crate::rules::RESTRICTED_TO_USER_OBJECTS;

impl Evaluator {
    pub(super) fn materialize_verdict(&self, caller: &Identity, privilege: Privilege, target: Target) -> Verdict {
        let (id, object) = (target.object, self.catalog.object(target.object));
        let mut verdict = Verdict { holds: self.held(caller, id).contains(privilege), ..Verdict::default() };
        if let Some(obstacle) = self.refused_whatever_is_granted(caller, privilege, id) {
            verdict.obstacles.push(obstacle);
            return verdict;
        }
        verdict.needs.push(self.need(caller, privilege, id, Purpose::Asked));
        if let Some(schema) = object.parent.filter(|_| object.kind.lives_in_schema()) {
            verdict.needs.push(self.need(caller, Privilege::USAGE, schema, Purpose::EnterSchema));
        }
        if object.kind.family() == ObjectKind::Table {
            self.add_relation_needs(&mut verdict, caller, privilege, id);
        }

        if !verdict.holds && !object.system && self.owns(caller, id) {
            verdict.notes.push(Note::OwnerCanGrant);
        }
        let may_be_superuser = caller.who().role().is_some_and(|role| self.catalog.role(role).superuser_unknown);
        if !self.catalog.server.checks_privileges {
            verdict.needs.retain(|need| !need.met_by.is_empty());
            verdict.doubts.clear();
            verdict.notes = vec![Note::ChecksOff];
        } else if may_be_superuser && verdict.missing().next().is_some() {
            verdict.doubts.push(Doubt::MaybeSuperuser);
        }
        verdict
    }

    fn refused_whatever_is_granted(&self, caller: &Identity, privilege: Privilege, id: ObjectId) -> Option<Obstacle> {
        let object = self.catalog.object(id);
        let is_restricted = |&role: &RoleId| {
            let mut settings = self.catalog.roles.get(role.index()).into_iter().flat_map(|role| &role.settings);
            settings.any(|one| one.name == RESTRICTED_TO_USER_OBJECTS && Setting::is_on(&one.value))
        };
        if self.rules.pointless(object.kind).contains(privilege) {
            Some(Obstacle::Pointless(privilege, id))
        } else if object.withheld.contains(privilege) {
            Some(Obstacle::FilledBySource(id))
        } else if object.system && object.kind.family() == ObjectKind::Table {
            caller.who().role().filter(is_restricted).map(Obstacle::Restricted)
        } else {
            None
        }
    }

    fn add_relation_needs(&self, verdict: &mut Verdict, caller: &Identity, privilege: Privilege, id: ObjectId) {
        // What reads only the system's own relations runs on a cluster of the system's own.
        if self.catalog.object(id).system {
            return verdict
                .obstacles
                .extend((privilege != Privilege::SELECT).then_some(Obstacle::NotUpdatable(privilege, id.into())));
        }
        if [Privilege::UPDATE, Privilege::DELETE].contains(&privilege) {
            verdict.needs.push(self.need(caller, Privilege::SELECT, id, Purpose::ReadBeforeWrite));
        }
        // An INSERT of constants runs on no cluster.
        if caller.superuser().is_some() || privilege == Privilege::INSERT {
            return;
        }
        match self.active_cluster(caller.who()) {
            Some(cluster) => {
                let need = self.need(caller, Privilege::USAGE, cluster, Purpose::ActiveCluster);
                let usable = |&other: &ObjectId| {
                    !self.catalog.object(other).system && self.held(caller, other).contains(Privilege::USAGE)
                };
                verdict
                    .notes
                    .extend(self.clusters().find(usable).filter(|_| need.met_by.is_empty()).map(Note::OtherCluster));
                verdict.needs.push(need);
            }
            None => verdict.doubts.push(Doubt::UnknownCluster),
        }
        self.add_owners_needs(verdict, id);
    }

    /// Being a superuser does not help a view's owner here, and a materialized view is checked like any other.
    fn add_owners_needs(&self, verdict: &mut Verdict, id: ObjectId) {
        let (mut views, mut seen) = (vec![id], HashSet::new());
        while let Some(id) = views.pop() {
            let object = self.catalog.object(id);
            let Some(view) = object.relation().and_then(|relation| relation.view.as_ref()).filter(|_| !object.system)
            else {
                continue;
            };
            let owner = self.identity(Grantee::Role(object.owner)).by_grants_alone();
            for read in view.uses.reads.iter().map(|read| read.relation) {
                let checks = self
                    .catalog
                    .object(read)
                    .parent
                    .map(|schema| (Privilege::USAGE, schema))
                    .into_iter()
                    .chain([(Privilege::SELECT, read)]);
                for (privilege, used) in checks.filter(|&(_, used)| seen.insert((object.owner, used))) {
                    verdict.needs.push(self.need(&owner, privilege, used, Purpose::View(id)));
                    views.push(used);
                }
            }
        }
    }

    fn need(&self, identity: &Identity, privilege: Privilege, object: ObjectId, purpose: Purpose) -> Need {
        let met_by =
            self.held(identity, object).contains(privilege).then_some((privilege, object.into())).into_iter().collect();
        Need {
            who: identity.who(),
            privilege,
            target: object.into(),
            purpose,
            met_by,
            lacking_columns: Vec::new(),
            certain: true,
            columns: Vec::new(),
            least_columns: Vec::new(),
            any_column: false,
            at: None,
        }
    }

    fn clusters(&self) -> impl Iterator<Item = ObjectId> {
        self.children(None).iter().copied().filter(|&id| self.catalog.object(id).kind == ObjectKind::Cluster)
    }

    /// The cluster that a role's sessions start on, where there are clusters and that one is known.
    pub fn active_cluster(&self, who: Grantee) -> Option<ObjectId> {
        let settings = who
            .role()
            .into_iter()
            .flat_map(|role| self.catalog.roles.get(role.index()))
            .flat_map(|role| &role.settings);
        let own = settings.into_iter().find(|setting| setting.name == "cluster").map(|setting| &setting.value);
        let name = own.or(self.catalog.server.default_cluster.as_ref())?;
        self.clusters().find(|&id| *self.catalog.object(id).name == **name)
    }
}
