//! The catalog that a list of edits asks for, whether or not the signed-in role could bring it about.

mod clone;
mod defaults;
mod drop;
mod follow;
mod matching;
mod memberships;
mod offered;
mod parameters;
mod policies;
mod preset;
mod privileges;
mod regrant;
mod roles;
mod timed;

use std::collections::{BTreeMap, HashMap};

pub(super) use parameters::with_parameters_of;

use super::simulation::Simulation;
use super::{Asked, Edit, Footprint, Problem};
use crate::access::Evaluator;
use crate::catalog::{Attribute, Grantee, ObjectId, ObjectName, RoleId};
use crate::defaults::RuleKey;
use crate::sql::Verifier;

pub(super) struct DesiredState<'a> {
    pub simulation: Simulation<'a>,
    pub edits: &'a [Edit],
    pub problems: Vec<(usize, Problem)>,
    pub asked: Asked,
    pub passwords: BTreeMap<RoleId, Option<Verifier>>,
    /// Who gets what each dropped role owns.
    pub new_owners: BTreeMap<RoleId, RoleId>,
    /// The positions of the edits that changed nothing.
    pub idle: Vec<usize>,
    /// Everything touched, with the position of the last edit to touch it.
    topics: BTreeMap<Topic, usize>,
    /// The names that edits have given, and with `None` those that they have freed.
    names: HashMap<String, Option<RoleId>>,
    edit: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    Role(RoleId),
    /// Its creation, renaming or dropping.
    Name(RoleId),
    Attribute(RoleId, Attribute),
    /// With `None`, those of dropped roles.
    Sessions(Option<RoleId>),
    Members(RoleId),
    Member {
        role: RoleId,
        member: RoleId,
    },
    Object(ObjectId),
    Owner(ObjectId),
    Grantee(ObjectId, Grantee),
    Defaults(RuleKey),
    Security(ObjectId),
    Team,
}

impl<'a> DesiredState<'a> {
    pub fn new(base: &'a Evaluator, actor: RoleId, edits: &'a [Edit]) -> Self {
        let mut desired = Self {
            simulation: Simulation::with_service(base, actor),
            edits,
            problems: Vec::new(),
            asked: Asked::default(),
            passwords: BTreeMap::new(),
            new_owners: BTreeMap::new(),
            idle: Vec::new(),
            topics: BTreeMap::new(),
            names: HashMap::new(),
            edit: 0,
        };
        for (position, edit) in edits.iter().enumerate() {
            desired.edit = position;
            let result = desired.take(edit);
            desired.noted(result);
            let leaves_no_trace = matches!(
                edit,
                Edit::SetPassword { .. }
                    | Edit::RemovePassword { .. }
                    | Edit::EndSessions { .. }
                    | Edit::EndSession { .. }
            );
            let has_problem = desired.problems.last().is_some_and(|&(last, _)| last == position);
            if !desired.simulation.take_changed() && !leaves_no_trace && !has_problem {
                desired.idle.push(position);
            }
        }
        desired
    }

    fn take(&mut self, edit: &Edit) -> Result<(), Problem> {
        self.check_offered(edit)?;
        match edit {
            Edit::CreateRole { name, description, login } => self.create_role(name, description, *login).map(|_| ()),
            Edit::CloneRole { source, name } => self.clone_role(source, name),
            Edit::RenameRole { role, name } => self.rename(self.changeable(role)?, name),
            Edit::DescribeRole { role, description } => self.describe(self.changeable(role)?, description),
            Edit::SetAttribute { role, attribute, on } => self.set_attribute(role, *attribute, *on),
            Edit::SetConnectionLimit { role, limit } => self.set_connection_limit(role, *limit),
            Edit::SetPasswordExpiry { role, until } => self.set_expiry(role, until),
            Edit::SetSetting { role, database, name, value } => {
                self.set_setting(self.changeable(role)?, database.as_deref(), name, value.as_deref())
            }
            Edit::SetPassword { role, verifier } => self.set_password(role, verifier.as_ref()),
            Edit::RemovePassword { role } => self.set_password(role, None),
            Edit::DropRole { role, heir: new_owner, force } => self.drop_role(role, new_owner.as_deref(), *force),
            Edit::EndSessions { role } => self.end_sessions(role),
            Edit::Assign { member, role, options, cascade } => {
                self.assign(self.receiver(member)?, self.role(role)?, *options, *cascade)
            }
            Edit::EndSession { role, pid, started } => self.end_session(role, *pid, started.as_deref()),
            Edit::AssignUntil { member, role, until, reason, limit_standing } => {
                self.assign_until(self.changeable(member)?, self.role(role)?, until, reason, *limit_standing)
            }
            Edit::AssignFor { member, role, from, seconds, reason, limit_standing } => {
                let until = timed::after(from, *seconds)?;
                self.assign_until(self.changeable(member)?, self.role(role)?, &until, reason, *limit_standing)
            }
            Edit::EndTimed { member, role, grantor, due } => {
                let grantor = grantor.as_deref().map(|grantor| self.role(grantor)).transpose()?;
                self.end_timed((self.role(role)?, self.role(member)?, grantor), due.as_deref())
            }
            Edit::InstallTeamSchema { database } => self.install_team_schema(database),
            Edit::RemoveTeamSchema => self.remove_team_schema(),
            Edit::Unassign { member, role, cascade } => {
                self.unassign(self.receiver(member)?, self.role(role)?, *cascade)
            }
            Edit::Grant { role, objects, privileges, grantable } => {
                self.grant(self.grantee(role.as_deref())?, objects, privileges, *grantable)
            }
            Edit::Revoke { role, objects, privileges, option_only, cascade } => {
                self.revoke(self.grantee(role.as_deref())?, objects, privileges, *option_only, *cascade)
            }
            Edit::SetColumns { role, table, privilege, columns, except, cascade } => {
                self.set_columns(self.grantee(role.as_deref())?, table, privilege, columns, *except, *cascade)
            }
            Edit::Regrant { grantor, roles, objects } => self.regrant(self.changeable(grantor)?, roles, objects),
            Edit::SetOwner { object, owner } => self.set_owner(object, owner),
            Edit::SetDefault { creator, within, kind, role, privileges, to } => {
                let everyone = self.role(creator).ok().filter(|&role| Some(role) == self.simulation.base.all_roles());
                let creator = everyone.map_or_else(|| self.changeable(creator), Ok)?;
                let key = RuleKey { within: self.object(within)?, creator, kind: *kind };
                self.set_default(key, self.grantee(role.as_deref())?, privileges, *to)
            }
            Edit::Preset { role, level, schemas, future } => self.preset(role, *level, schemas, *future),
            Edit::LeaveOut { role, objects, creators } => self.leave_out(role, objects, creators),
            Edit::SetRowSecurity { table, enabled, forced } => self.set_row_security(table, *enabled, *forced),
            Edit::PutPolicy { table, replaces, policy } => self.put_policy(table, replaces.as_deref(), policy),
            Edit::AlterPolicy { table, name, changes } => self.alter_policy(table, name, changes),
            Edit::DropPolicy { table, name } => self.drop_policy(table, name),
            Edit::Follow(changeset) => self.follow(changeset),
            Edit::Match(request) => {
                self.match_file(request);
                Ok(())
            }
        }
    }

    /// Records a problem and lets the edit go on.
    fn noted<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.problems.push((self.edit, problem))).ok()
    }

    fn touch(&mut self, topic: Topic) {
        let wider = match topic {
            Topic::Name(role) | Topic::Attribute(role, _) => Topic::Role(role),
            Topic::Member { role, .. } => Topic::Members(role),
            Topic::Owner(object) | Topic::Grantee(object, _) => Topic::Object(object),
            other => other,
        };
        self.topics.extend([(topic, self.edit), (wider, self.edit)]);
    }

    fn role(&self, name: &str) -> Result<RoleId, Problem> {
        let found = self.names.get(name).copied().unwrap_or_else(|| self.simulation.base.role_named(name));
        found
            .filter(|&role| !self.simulation.catalog.role(role).dropped)
            .ok_or_else(|| Problem::UnknownRole(name.to_owned()))
    }

    fn changeable(&self, name: &str) -> Result<RoleId, Problem> {
        let role = self.role(name)?;
        if self.simulation.catalog.role(role).system { Err(Problem::SystemRole(name.to_owned())) } else { Ok(role) }
    }

    /// A vendor's role can be given privileges and roles, which is how some of a service's features are set up.
    fn receiver(&self, name: &str) -> Result<RoleId, Problem> {
        match self.simulation.catalog.service() {
            Some(service) if service.has_role(name, false) => self.role(name),
            _ => self.changeable(name),
        }
    }

    fn grantee(&self, name: Option<&str>) -> Result<Grantee, Problem> {
        name.map_or(Ok(Grantee::Public), |name| self.receiver(name).map(Grantee::Role))
    }

    fn object(&self, name: &ObjectName) -> Result<ObjectId, Problem> {
        let target = self.simulation.base.find(name)?;
        match target.column {
            None => Ok(target.object),
            Some(_) => {
                Err(Problem::Impossible(format!("`{}` is a column, and this applies to whole objects", name.name)))
            }
        }
    }

    /// The position of the edit that answers for the first of `topics` to have been touched.
    pub fn blame(&self, topics: &[Topic]) -> usize {
        topics.iter().find_map(|topic| self.topics.get(topic).copied()).unwrap_or(self.edit)
    }

    pub fn footprint(&self) -> Footprint {
        let mut footprint = Footprint::default();
        for topic in self.topics.keys() {
            match *topic {
                Topic::Role(role) => footprint.roles.insert(role),
                Topic::Members(role) => footprint.members_of.insert(role),
                Topic::Object(object) => footprint.objects.insert(object),
                Topic::Defaults(key) => footprint.defaults.insert(key),
                Topic::Security(table) => footprint.secured.insert(table),
                _ => continue,
            };
        }
        footprint
    }

    pub fn new_owners_by_name(&self) -> BTreeMap<String, String> {
        self.new_owners
            .iter()
            .map(|(&role, &new_owner)| (self.simulation.name(role), self.simulation.name(new_owner)))
            .collect()
    }
}

fn storable(text: &str) -> Result<&str, Problem> {
    if text.contains('\0') { Err(Problem::NulCharacter) } else { Ok(text) }
}
