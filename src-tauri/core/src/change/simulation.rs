//! A catalog that is being changed, and the server's rules about who may act as whom in it.

use std::collections::BTreeMap;

use crate::access::{Evaluator, ReachedRoles};
use crate::catalog::{
    Attribute, Catalog, DefaultPrivileges, Expiry, GrantKey, Membership, Object, ObjectId, Password, Privilege,
    Privileges, Role, RoleId, RowSecurity, ServiceSpec, Target, Team,
};
use crate::defaults::RuleKey;
use crate::rules::Rules;

use super::Problem;
use super::grants::Grants;

#[derive(Clone)]
pub(crate) struct Simulation<'a> {
    /// Where it started. Objects keep their ids and names, and roles their ids.
    pub base: &'a Evaluator,
    pub catalog: Catalog,
    /// The signed-in role.
    pub actor: RoleId,
    /// `catalog.memberships`, by member.
    rows_of: Vec<Vec<Membership>>,
    journal: Journal,
    /// A managed service's top role, where what the service allows its members is counted on.
    top_role: Option<(RoleId, &'static ServiceSpec)>,
    /// The service records those members' role grants as its superuser's, and no membership says otherwise.
    grants_as_superuser: bool,
}

/// Whether anything has changed. What is handed out to be changed in place is kept as it was, to compare later.
#[derive(Clone, Default)]
struct Journal {
    changed: bool,
    roles: BTreeMap<RoleId, Role>,
    tables: BTreeMap<ObjectId, Option<RowSecurity>>,
}

/// What a session counts as in one database.
#[derive(Debug, Clone)]
pub(crate) struct EffectiveRoles {
    pub role: RoleId,
    pub superuser: bool,
    /// Those whose rights it has, in the order that the server tries them as grantor: outwards, and by OID.
    pub roles: Vec<RoleId>,
}

impl EffectiveRoles {
    /// As if it were in no other role.
    pub fn alone(role: RoleId) -> Self {
        Self { role, superuser: false, roles: vec![role] }
    }

    pub fn has_rights_of(&self, role: RoleId) -> bool {
        self.superuser || self.roles.contains(&role)
    }
}

impl<'a> Simulation<'a> {
    pub fn new(base: &'a Evaluator, actor: RoleId) -> Self {
        let catalog = base.catalog().clone();
        let mut rows_of = vec![Vec::new(); catalog.roles.len()];
        catalog.memberships.iter().for_each(|row| rows_of[row.member.index()].push(*row));
        let (journal, top_role, grants_as_superuser) = Default::default();
        Self { base, catalog, actor, rows_of, journal, top_role, grants_as_superuser }
    }

    /// For a plan, which can leave the last word to the server: it allows what a managed service may.
    pub fn with_service(base: &'a Evaluator, actor: RoleId) -> Self {
        let catalog = base.catalog();
        let top_role = catalog.top_role().zip(catalog.service().map(|service| service.spec));
        let grants_as_superuser = top_role.is_some_and(|(_, spec)| spec.grants_as_superuser)
            && catalog.memberships.iter().all(|row| row.grantor.is_some_and(|by| catalog.role(by).bootstrap));
        Self { top_role, grants_as_superuser, ..Self::new(base, actor) }
    }

    /// Whether anything has changed since this was last asked.
    pub fn take_changed(&mut self) -> bool {
        let Journal { changed, roles, tables } = std::mem::take(&mut self.journal);
        changed
            || roles.iter().any(|(&id, was)| self.catalog.role(id) != was)
            || tables.iter().any(|(&id, was)| self.catalog.object(id).row_security() != was.as_ref())
    }

    pub fn rules(&self) -> &'a Rules {
        self.base.rules()
    }

    pub fn name(&self, role: RoleId) -> String {
        self.catalog.role(role).name.clone()
    }

    /// ``table `app.orders` ``
    pub fn described(&self, target: impl Into<Target>) -> String {
        let target = target.into();
        format!("{} `{}`", self.catalog.kind_of(target).noun(), self.catalog.sql_name(target))
    }

    pub fn has(&self, role: RoleId, attribute: Attribute) -> bool {
        self.catalog.role(role).attributes.has(attribute)
    }

    pub fn is_superuser(&self, role: RoleId) -> bool {
        self.has(role, Attribute::Superuser) || role == self.actor && !self.catalog.server.checks_privileges
    }

    /// By its attribute, or where that is a system privilege by holding it.
    pub fn creates_roles(&self, role: RoleId) -> bool {
        let holds = |system| self.holds(&self.effective(role, None), Privilege::CREATEROLE, system);
        self.base.system().map_or_else(|| self.has(role, Attribute::CreateRole), holds)
    }

    /// The database in which statements about `object` run, as far as the object alone decides that.
    pub fn database_for(&self, object: ObjectId) -> Option<ObjectId> {
        self.catalog.database_of(object).filter(|_| !self.catalog.object(object).kind.is_shared()).or(self.base.home())
    }

    pub fn rows_of(&self, member: RoleId) -> &[Membership] {
        &self.rows_of[member.index()]
    }

    pub fn rows_in(&self, role: RoleId) -> Vec<Membership> {
        self.catalog.memberships.iter().filter(|row| row.role == role).copied().collect()
    }

    pub fn effective(&self, role: RoleId, database: Option<ObjectId>) -> EffectiveRoles {
        let inherits_ownership = |owner| self.rules().membership_options || self.has(owner, Attribute::Inherit);
        let owner =
            database.map(|database| self.catalog.object(database).owner).filter(|&owner| inherits_ownership(owner));
        let roles = self.above(role, owner, |row| row.inherit).roles().to_vec();
        let mut effective = EffectiveRoles { role, superuser: self.is_superuser(role), roles };
        if self.service_lets(&effective, |spec| spec.reaches_any_object) {
            let is_reached = |&other: &RoleId| {
                !self.catalog.role(other).system && !self.is_superuser(other) && !effective.roles.contains(&other)
            };
            let others: Vec<RoleId> = self.catalog.role_ids().filter(is_reached).collect();
            effective.roles.extend(others);
        }
        effective
    }

    /// Whether `role` has the rights of `other` by PostgreSQL's own rules.
    pub fn inherits(&self, role: RoleId, other: RoleId) -> bool {
        self.is_superuser(role) || self.above(role, None, |row| row.inherit).contains(other)
    }

    pub fn may_set(&self, role: RoleId, other: RoleId, database: Option<ObjectId>) -> bool {
        let owner = database.map(|database| self.catalog.object(database).owner);
        self.is_superuser(role)
            || self.above(role, owner, |row| row.set || !self.rules().offers.set_role).contains(other)
    }

    /// `role` and all that it is in, through memberships of any sort.
    pub fn all_above(&self, role: RoleId) -> ReachedRoles {
        self.above(role, None, |_| true)
    }

    /// The loop that making `member` a member of `role` would close.
    pub fn cycle(&self, member: RoleId, role: RoleId) -> Option<Vec<String>> {
        let above = self.all_above(role);
        above
            .contains(member)
            .then(|| std::iter::once(member).chain(above.chain_to(member)).map(|one| self.name(one)).collect())
    }

    /// Whether `role` has ADMIN on `other`, through memberships of any sort.
    pub fn administers(&self, role: RoleId, other: RoleId) -> bool {
        self.is_superuser(role) || self.all_above(role).roles().iter().any(|&one| self.has_admin(one, other))
    }

    pub fn has_admin(&self, member: RoleId, role: RoleId) -> bool {
        self.rows_of(member).iter().any(|row| row.role == role && row.admin)
    }

    pub fn bootstrap(&self) -> RoleId {
        self.catalog.role_ids().find(|&role| self.catalog.role(role).bootstrap).unwrap_or(self.actor)
    }

    /// Whether `effective` is in a managed service's top role, and the service `allows` something of such a role.
    pub fn service_lets(&self, effective: &EffectiveRoles, allows: fn(&ServiceSpec) -> bool) -> bool {
        self.top_role.is_some_and(|(top, spec)| allows(spec) && effective.roles.contains(&top))
    }

    pub fn grants_any_role(&self, effective: &EffectiveRoles) -> bool {
        self.rules().membership_options && self.service_lets(effective, |spec| spec.grants_any_role)
    }

    /// In whose name the server records a membership in `role` that `effective` grants. `None` if it may not.
    pub fn membership_grantor(&self, effective: &EffectiveRoles, role: RoleId) -> Option<RoleId> {
        if !self.rules().offers.admin_option {
            return (self.catalog.takes_members(role) && self.creates_roles(effective.role)).then(|| self.bootstrap());
        }
        match (self.rules().membership_options, effective.superuser) {
            (true, true) => Some(self.bootstrap()),
            (false, true) => Some(effective.role),
            _ if self.is_superuser(role) => None,
            (true, false) => {
                let by_service = self.grants_any_role(effective).then(|| self.bootstrap());
                let is_own = |one| by_service.is_none() || self.inherits(effective.role, one);
                let by_admin = || effective.roles.iter().copied().find(|&one| self.has_admin(one, role) && is_own(one));
                by_service.filter(|_| self.grants_as_superuser).or_else(by_admin).or(by_service)
            }
            (false, false) => (self.has(effective.role, Attribute::CreateRole)
                || self.administers(effective.role, role))
            .then_some(effective.role),
        }
    }

    pub fn holds(&self, effective: &EffectiveRoles, privilege: Privilege, id: ObjectId) -> bool {
        effective.superuser || self.held(effective, self.catalog.object(id), id.into()).contains(privilege)
    }

    /// By the evaluator's rule, where `object` is `target`'s object as some edits or statements have left it.
    pub fn held(&self, effective: &EffectiveRoles, object: &Object, target: Target) -> Privileges {
        if effective.superuser {
            return self.rules().all_on(self.catalog.kind_of(target));
        }
        let sources = self.base.sources_in(object, target);
        let own = sources.filter(|source| source.holder.role().is_none_or(|role| effective.roles.contains(&role)));
        own.fold(Privileges::NONE, |held, source| held | source.privileges)
    }

    fn above(
        &self,
        role: RoleId,
        database_owner: Option<RoleId>,
        follow: impl Fn(&Membership) -> bool,
    ) -> ReachedRoles {
        ReachedRoles::new([role], |member| {
            let mut parents: Vec<RoleId> =
                self.rows_of(member).iter().filter(|row| follow(row)).map(|row| row.role).collect();
            // A role that has no OID yet will get the highest.
            parents.sort_by_key(|&parent| (self.catalog.role(parent).oid.wrapping_sub(1), parent));
            parents.extend(self.base.database_owner_role().filter(|_| Some(member) == database_owner));
            parents
        })
    }

    pub fn add_role(&mut self, role: Role) -> RoleId {
        self.journal.changed = true;
        self.catalog.roles.push(role);
        self.rows_of.push(Vec::new());
        RoleId::at(self.catalog.roles.len() - 1)
    }

    pub fn role_mut(&mut self, role: RoleId) -> &mut Role {
        self.journal.roles.entry(role).or_insert_with(|| self.catalog.role(role).clone());
        &mut self.catalog.roles[role.index()]
    }

    pub fn set_attribute(&mut self, role: RoleId, attribute: Attribute, on: bool) {
        *self.role_mut(role).attributes.flag(attribute) = on;
        if attribute == Attribute::Inherit && !self.rules().membership_options {
            for row in self.rows_of(role).to_vec() {
                self.put_membership(row);
            }
        }
    }

    pub fn set_password(&mut self, role: RoleId, is_set: bool) {
        let stored = if is_set { Password::Scram } else { Password::None };
        self.role_mut(role).password = self.catalog.server.sees_passwords.then_some(stored);
    }

    /// The rows that the server adds when the actor creates `role`: ADMIN first, then what the actor gives itself.
    pub fn creator_rows(&self, role: RoleId) -> Vec<Membership> {
        if !self.rules().membership_options || self.is_superuser(self.actor) {
            return Vec::new();
        }
        let (inherit, set) = (self.catalog.server.creator_inherits, self.catalog.server.creator_may_set);
        let admin = Membership {
            role,
            member: self.actor,
            grantor: Some(self.bootstrap()),
            admin: true,
            inherit: false,
            set: false,
        };
        let own = Membership { grantor: Some(self.actor), admin: false, inherit, set, ..admin };
        [admin].into_iter().chain(own.gives_access().then_some(own)).collect()
    }

    /// The row that the server would take `row` for. Up to 15 a pair has one, whoever granted it.
    pub fn row_for(&self, row: Membership) -> Option<Membership> {
        let per_grantor = self.rules().membership_options;
        self.rows_of(row.member)
            .iter()
            .copied()
            .find(|old| old.role == row.role && (!per_grantor || old.grantor == row.grantor))
    }

    /// Adds the row, keeping whatever options the one in its place has.
    pub fn add_to_membership(&mut self, row: Membership) {
        self.put_membership(self.row_for(row).map_or(row, |old| row.with(old)));
    }

    pub fn put_membership(&mut self, mut row: Membership) {
        if !self.rules().membership_options {
            (row.inherit, row.set) = (self.has(row.member, Attribute::Inherit), self.rules().offers.set_role);
        }
        match self.row_for(row) {
            Some(old) if old == row => return,
            Some(old) => self.remove_membership(old),
            None => {}
        }
        self.journal.changed = true;
        self.catalog.memberships.push(row);
        self.rows_of[row.member.index()].push(row);
    }

    pub fn remove_membership(&mut self, row: Membership) {
        self.journal.changed = true;
        self.catalog.memberships.retain(|other| other.key() != row.key());
        self.rows_of[row.member.index()].retain(|other| other.key() != row.key());
    }

    pub fn has_row(&self, key: GrantKey) -> bool {
        self.rows_of(key.1).iter().any(|row| row.key() == key)
    }

    pub fn put_expiry(&mut self, expiry: Expiry) {
        self.remove_expiries(|old| old.key() == expiry.key());
        self.journal.changed = true;
        self.catalog.timers.push(expiry);
    }

    pub fn remove_expiries(&mut self, chosen: impl Fn(&Expiry) -> bool) {
        self.journal.changed |= self.catalog.timers.extract_if(.., |expiry| chosen(expiry)).count() > 0;
    }

    pub fn set_team(&mut self, team: Option<Team>) {
        self.journal.changed = true;
        self.catalog.team = team;
    }

    /// Leaves `role` with just these members.
    pub fn set_rows_in(&mut self, role: RoleId, rows: &[Membership]) {
        let old_rows = self.rows_in(role);
        self.journal.changed |= old_rows != rows;
        for old in old_rows {
            self.rows_of[old.member.index()].retain(|row| row.role != role);
        }
        self.catalog.memberships.retain(|row| row.role != role);
        self.catalog.memberships.extend(rows);
        rows.iter().for_each(|row| self.rows_of[row.member.index()].push(*row));
    }

    /// What DROP ROLE does by itself. Returns the rows that it removed or changed.
    pub fn mark_dropped(&mut self, role: RoleId) -> Vec<Membership> {
        let named = |row: &&Membership| row.role == role || row.member == role || row.grantor == Some(role);
        let rows: Vec<Membership> = self.catalog.memberships.iter().filter(named).copied().collect();
        for &row in &rows {
            self.remove_membership(row);
            if row.role != role && row.member != role {
                self.put_membership(Membership { grantor: None, ..row });
            }
        }
        self.catalog.unlisted.retain(|unlisted| unlisted.role != role);
        let dropped = self.role_mut(role);
        (dropped.dropped, dropped.attributes.superuser) = (true, false);
        rows
    }

    pub fn grants(&self, object: ObjectId) -> Grants {
        Grants::of(self.catalog.object(object))
    }

    pub fn grants_before(&self, object: ObjectId) -> Grants {
        Grants::of(self.base.catalog().object(object))
    }

    pub fn check_takes_grants(&self, id: ObjectId) -> Result<(), Problem> {
        let refusal = |why| Err(Problem::Impossible(format!("{} {why}", self.described(id))));
        self.catalog.why_no_grants(id).map_or(Ok(()), refusal)
    }

    /// Returns the object and its mirrors.
    pub fn set_grants(&mut self, object: ObjectId, grants: &Grants) -> Vec<ObjectId> {
        self.journal.changed |= self.grants(object) != *grants;
        let mirrors = self.base.followers(object).iter().copied().filter(|&follower| self.catalog.mirrors(follower));
        let changed: Vec<ObjectId> = mirrors.chain([object]).collect();
        changed.iter().for_each(|id| grants.write_to(&mut self.catalog.objects[id.index()]));
        changed
    }

    pub fn row_security_mut(&mut self, table: ObjectId) -> Option<&mut RowSecurity> {
        self.journal.tables.entry(table).or_insert_with(|| self.catalog.object(table).row_security().cloned());
        self.catalog.objects[table.index()].relation_mut().map(|relation| &mut relation.row_security)
    }

    /// Returns the object and its followers.
    pub fn set_owner(&mut self, object: ObjectId, owner: RoleId) -> Vec<ObjectId> {
        self.journal.changed |= self.catalog.object(object).owner != owner;
        let moved = [&[object], self.base.followers(object)].concat();
        for &id in &moved {
            self.grants(id).handed_to(owner).write_to(&mut self.catalog.objects[id.index()]);
        }
        moved
    }

    pub fn default_grants(&self, key: RuleKey) -> Grants {
        Grants::from_acl(key.creator, &key.acl(&self.catalog, self.rules()))
    }

    /// The server keeps no rule that says what would hold without it.
    pub fn set_default_grants(&mut self, key: RuleKey, grants: &Grants) {
        self.journal.changed |= self.default_grants(key) != *grants;
        let RuleKey { creator, within, kind } = key;
        let is_needed = *grants != Grants::from_acl(creator, &key.built_in(&self.catalog, self.rules()));
        let rule = is_needed.then(|| DefaultPrivileges { creator, within, kind, acl: grants.acl(None) });
        let rules = &mut self.catalog.defaults;
        let place = rules.iter().position(|rule| (rule.creator, rule.within, rule.kind) == (creator, within, kind));
        rules.splice(place.map_or(rules.len()..rules.len(), |place| place..place + 1), rule);
    }
}

/// Takes away `member`'s ADMIN, or with `whole` its row, then all that rested on that ADMIN. `rows` are those of one
/// role. Returns the rows that went with it.
pub(super) fn revoke_row(rows: &mut Vec<Membership>, row: Membership, whole: bool, rules: &Rules) -> Vec<Membership> {
    let mut cascaded = Vec::new();
    let mut losers = vec![row.member];
    rows.retain(|other| !whole || other.key() != row.key());
    rows.iter_mut().filter(|other| other.key() == row.key()).for_each(|other| other.admin = false);
    while let Some(loser) = losers.pop().filter(|_| row.admin && rules.membership_options) {
        if !rows.iter().any(|other| other.member == loser && other.admin) {
            let gone: Vec<Membership> = rows.extract_if(.., |other| other.grantor == Some(loser)).collect();
            losers.extend(gone.iter().filter(|other| other.admin).map(|other| other.member));
            cascaded.extend(gone);
        }
    }
    cascaded
}
