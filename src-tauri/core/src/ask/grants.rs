//! GRANT, REVOKE and CREATE ROLE in a script, by the rules that the planner simulates.

use super::alter::find;
use super::runner::Runner;
use crate::access::{Note, Obstacle, Unfound};
use crate::catalog::{
    Attribute, Grantee, Membership, ObjectId, ObjectKind, Privilege, Privileges, Role, RoleId, Target,
};
use crate::change::{EffectiveRoles, Simulation};
use crate::defaults::RuleKey;
use crate::parse::{Grant, RoleName};
use crate::sql::Action;

fn action(grant: &Grant, name: Option<&String>, valid: Privileges) -> Action {
    let named = |name: &String| Privilege::from_name(if name == "TEMP" { "TEMPORARY" } else { name });
    let privileges = name.map_or(valid, |name| named(name).into_iter().collect::<Privileges>() & valid);
    Action { revoke: grant.revoke, privileges, option: grant.option, cascade: true }
}

impl Runner<'_> {
    fn grantees(&mut self, names: &[RoleName]) -> Vec<Grantee> {
        names.iter().filter_map(|name| self.grantee(name)).collect()
    }

    /// Runs `change` as the user, and keeps the catalog that it leaves.
    fn simulate<T: Default>(&mut self, change: impl FnOnce(&mut Simulation<'_>, &EffectiveRoles) -> T) -> T {
        let Some(user) = self.user() else {
            self.unsupported();
            return T::default();
        };
        let mut simulation = Simulation::new(&self.working, user);
        let effective = simulation.effective(user, self.settings.now.database);
        let outcome = change(&mut simulation, &effective);
        let catalog = simulation.catalog;
        if catalog.roles.is_shared_with(&self.working.catalog().roles)
            && catalog.memberships == self.working.catalog().memberships
        {
            self.working.revise(|own| *own = catalog);
        } else {
            self.working.replace(catalog);
        }
        outcome
    }

    pub(super) fn grant(&mut self, grant: &Grant) {
        let grantees = self.grantees(&grant.grantees);
        let objects: Vec<ObjectId> = self.check(|walk, context, names| {
            let named: Vec<ObjectId> =
                grant.objects.iter().filter_map(|object| find(walk, context, names, object, false)).collect();
            if !grant.in_schemas {
                return named;
            }
            named.iter().for_each(|&schema| walk.enter_schema(context, schema));
            let evaluator = walk.evaluator;
            let is_covered = |kind: ObjectKind| {
                grant.kinds.contains(&kind) || grant.kinds == [ObjectKind::Table] && kind.family() == ObjectKind::Table
            };
            let inside = named.iter().flat_map(|&schema| evaluator.children(Some(schema))).copied();
            inside
                .filter(|&id| {
                    is_covered(evaluator.catalog().object(id).kind) && !evaluator.catalog().object(id).name.is_empty()
                })
                .collect()
        });
        let (user, database) = (self.settings.now.user, self.settings.now.database);
        let shortfalls: Vec<(ObjectId, bool)> = self.simulate(|simulation, by| {
            let mut shortfalls = Vec::new();
            for &id in &objects {
                let (mut grants, object) = (simulation.grants(id), simulation.base.catalog().object(id));
                for (name, columns) in &grant.privileges {
                    let position = |name: &String| object.columns().iter().position(|column| *column.name == **name);
                    let columns: Vec<u16> =
                        columns.iter().filter_map(position).map(|position| position as u16).collect();
                    let kind = if columns.is_empty() { object.kind } else { ObjectKind::Column };
                    let action = action(grant, name.as_ref(), simulation.rules().privileges(kind));
                    let column = columns.first().copied();
                    if grants.pick(by, column, action.privileges).1.is_empty() {
                        let holds_any = !simulation.held(by, object, Target { object: id, column }).is_empty();
                        shortfalls.push((id, holds_any));
                    }
                    grants.apply(by, action, &columns, &grantees, &|role| simulation.effective(role, database));
                }
                simulation.set_grants(id, &grants);
            }
            shortfalls
        });
        self.check(|walk, context, _| {
            for (id, holds_any) in shortfalls {
                match holds_any {
                    true => walk.note(Note::OnlyWarns(id)),
                    false => walk.refuse(context, Obstacle::CannotGrant(user, id)),
                }
            }
        });
    }

    pub(super) fn set_defaults(&mut self, creators: &[RoleName], schemas: &[String], grant: &Grant) {
        let (grantees, user) = (self.grantees(&grant.grantees), self.settings.now.user);
        let creators = if creators.is_empty() { vec![user] } else { self.grantees(creators) };
        let creators: Vec<RoleId> = creators.into_iter().filter_map(Grantee::role).collect();
        let places: Vec<ObjectId> = self.check(|walk, context, names| {
            let is_member = |role| {
                walk.evaluator.counts_as_member(user, role)
                    || walk.evaluator.catalog().server.major == 15 && walk.evaluator.may_switch(user, role, None)
            };
            if let Some(&role) = creators.iter().find(|&&role| !is_member(role)) {
                walk.refuse(context, Obstacle::NotInRole(user, role));
            }
            if let Some(name) = schemas.iter().find(|name| names.schema(name).is_none()) {
                walk.unfound(context, Unfound::new("schema", name));
            }
            schemas
                .iter()
                .filter_map(|name| names.schema(name))
                .chain(context.session.database.filter(|_| schemas.is_empty()))
                .collect()
        });
        self.simulate(|simulation, _| {
            for (&creator, &within) in
                creators.iter().flat_map(|creator| places.iter().map(move |place| (creator, place)))
            {
                let rule = RuleKey { creator, within, kind: grant.kinds[0].family() };
                let mut grants = simulation.default_grants(rule);
                for (name, _) in &grant.privileges {
                    let action = action(grant, name.as_ref(), simulation.rules().privileges(rule.kind));
                    grants.apply(&EffectiveRoles::alone(creator), action, &[], &grantees, &EffectiveRoles::alone);
                }
                simulation.set_default_grants(rule, &grants);
            }
        });
    }

    pub(super) fn create_role(&mut self, name: &str, attributes: &[(Attribute, bool)], in_roles: &[RoleName]) {
        let Some(user) = self.user() else { return self.unsupported() };
        let (has, since_16) = (self.working.catalog().role(user).attributes, self.working.rules().membership_options);
        let given = attributes.iter().filter(|(_, on)| *on).filter_map(|&(attribute, _)| match attribute {
            Attribute::Superuser => Some(attribute),
            Attribute::Replication | Attribute::BypassRowSecurity => {
                Some(if since_16 { attribute } else { Attribute::Superuser })
            }
            Attribute::CreateDatabase => since_16.then_some(attribute),
            _ => None,
        });
        for attribute in [Attribute::CreateRole].into_iter().chain(given).filter(|&it| !has.superuser && !has.has(it)) {
            self.refuse(Obstacle::LacksAttribute(user.into(), attribute));
        }
        if let Some(role) = self.working.role_named(name) {
            return self.refuse(Obstacle::RoleExists(role));
        }
        self.simulate(|simulation, _| {
            let mut role = Role::named(name);
            attributes.iter().for_each(|&(attribute, on)| *role.attributes.flag(attribute) = on);
            let role = simulation.add_role(role);
            simulation.creator_rows(role).into_iter().for_each(|row| simulation.put_membership(row));
        });
        let roles =
            in_roles.iter().filter_map(|role| if let RoleName::Named(name) = role { Some(name.clone()) } else { None });
        self.grant_roles(&roles.collect::<Vec<_>>(), &[RoleName::Named(name.to_owned())], false);
    }

    pub(super) fn grant_roles(&mut self, roles: &[String], members: &[RoleName], revoke: bool) {
        let members: Vec<RoleId> = self.grantees(members).into_iter().filter_map(Grantee::role).collect();
        for name in roles {
            let Some(role) = self.role(name) else { continue };
            let is_refused = self.simulate(|simulation, by| {
                let grantor = simulation.membership_grantor(by, role);
                for &member in &members {
                    let inherit = simulation.has(member, Attribute::Inherit);
                    let row = Membership { role, member, grantor, admin: false, inherit, set: true };
                    match simulation.row_for(row) {
                        Some(old) if revoke => simulation.remove_membership(old),
                        None if !revoke => simulation.put_membership(row),
                        _ => {}
                    }
                }
                grantor.is_none()
            });
            if is_refused {
                self.refuse(Obstacle::CannotGrantRole(self.settings.now.user, role));
            }
        }
    }
}
