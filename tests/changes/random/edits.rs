//! Random edits, aimed mostly at what is there: a revoke of nothing proves little.

use fastrand::Rng;
use grantree_app::api::{
    Attribute, Edit, GrantState, Level, MembershipOptions, ObjectKind, PolicyChanges, PolicyDefinition,
};
use grantree_core::access::Evaluator;
use grantree_core::catalog::{AclEntry, Catalog, Object, ObjectId, Privileges, Target};

pub struct Dice<'a> {
    pub rng: &'a mut Rng,
    pub evaluator: &'a Evaluator,
}

impl<'a> Dice<'a> {
    /// `None` where the estate has nothing for the sort of edit that came up.
    pub fn edit(&mut self) -> Option<Edit> {
        match self.rng.u32(..100) {
            0..18 => self.of_role(),
            18..24 => Some(Edit::DropRole { role: self.role(), heir: Some(self.role()), force: true }),
            24..42 => self.of_membership(),
            42..54 => self.grant(),
            54..72 => self.revoke(),
            72..77 => self.of_columns(),
            77..84 => {
                Some(Edit::SetOwner { object: self.catalog().name_of(self.object(|_| true)?), owner: self.role() })
            }
            84..92 => self.of_future(),
            _ => self.of_policy(),
        }
    }

    fn catalog(&self) -> &'a Catalog {
        self.evaluator.catalog()
    }

    fn pick<T>(&mut self, choices: impl IntoIterator<Item = T>) -> Option<T> {
        self.rng.choice(choices.into_iter().collect::<Vec<_>>())
    }

    fn role(&mut self) -> String {
        let catalog = self.catalog();
        let roles = catalog.roles.iter().filter(|role| !role.system && !role.dropped && !role.bootstrap);
        self.pick(roles).unwrap().name.clone()
    }

    /// Any but the signed-in role, which the test has to keep able to log in.
    fn other_role(&mut self) -> Option<String> {
        Some(self.role()).filter(|role| *role != self.catalog().server.signed_in_as)
    }

    fn grantee(&mut self) -> Option<String> {
        (self.rng.u32(..8) > 0).then(|| self.role())
    }

    fn new_name(&mut self) -> String {
        format!("{}{}", self.pick(["new", "New \"one\" ", "größe;\n"]).unwrap(), self.rng.u32(..))
    }

    fn object(&mut self, is_wanted: impl Fn(&Object) -> bool) -> Option<ObjectId> {
        let catalog = self.catalog();
        self.pick(catalog.object_ids().filter(|&id| !catalog.object(id).system && is_wanted(catalog.object(id))))
    }

    fn some(&mut self, privileges: Privileges) -> Vec<String> {
        let first = self.pick(privileges.iter());
        privileges.iter().filter(|&one| Some(one) == first || self.rng.bool()).map(|one| one.to_string()).collect()
    }

    fn maybe(&mut self) -> Option<bool> {
        self.pick([None, None, Some(true), Some(false)]).flatten()
    }

    fn of_role(&mut self) -> Option<Edit> {
        let role = self.other_role()?;
        Some(match self.rng.u32(..9) {
            0 => Edit::CreateRole {
                name: self.new_name(),
                description: "it's \\ new [group]".into(),
                login: self.rng.bool(),
            },
            1 => Edit::CloneRole { source: role, name: self.new_name() },
            2 => Edit::RenameRole { role, name: self.new_name() },
            3 => Edit::DescribeRole { role, description: self.pick(["", "O'Neil \\ <b>\n", "plain"])?.into() },
            4 => Edit::SetConnectionLimit { role, limit: self.pick([None, Some(0), Some(7)])? },
            5 => {
                Edit::SetPasswordExpiry { role, until: self.pick(["infinity", "2031-05-06T07:08:09.25+02:00"])?.into() }
            }
            6 => {
                let (name, value) =
                    self.pick([("search_path", "\"$user\", Sales"), ("work_mem", "8MB"), ("timezone", "UTC")])?;
                let database = self.rng.bool().then(|| self.catalog().server.home_database.clone());
                Edit::SetSetting {
                    role,
                    database,
                    name: name.into(),
                    value: (self.rng.u32(..4) > 0).then(|| value.into()),
                }
            }
            _ => Edit::SetAttribute { role, attribute: self.pick(Attribute::ALL)?, on: self.rng.bool() },
        })
    }

    fn of_membership(&mut self) -> Option<Edit> {
        let (catalog, cascade) = (self.catalog(), self.rng.bool());
        let row = self.pick(catalog.memberships.iter().filter(|row| !catalog.role(row.member).system))?;
        let (mut member, mut role) = (catalog.role(row.member).name.clone(), catalog.role(row.role).name.clone());
        match self.rng.u32(..5) {
            0 | 1 => return Some(Edit::Unassign { member, role, cascade }),
            2 | 3 => (member, role) = (self.role(), self.role()),
            _ => {}
        }
        let has_options = self.evaluator.rules().membership_options;
        let (inherit, set) = if has_options { (self.maybe(), self.maybe()) } else { (None, None) };
        Some(Edit::Assign { member, role, options: MembershipOptions { admin: self.maybe(), inherit, set }, cascade })
    }

    fn grant(&mut self) -> Option<Edit> {
        let (catalog, first) = (self.catalog(), self.object(|_| true)?);
        let kind = catalog.object(first).kind;
        let mut targets: Vec<Target> = vec![first.into()];
        match self.pick(0..catalog.object(first).columns().len()).filter(|_| self.rng.u32(..3) == 0) {
            Some(position) => targets = vec![Target::column(first, position)],
            None => targets.extend(
                (0..self.rng.u32(..4)).filter_map(|_| self.object(|other| other.kind == kind)).map(Target::from),
            ),
        }
        let (role, privileges) =
            (self.grantee(), self.some(self.evaluator.rules().privileges(catalog.kind_of(targets[0]))));
        let objects = targets.into_iter().map(|target| catalog.name_of(target)).collect();
        Some(Edit::Grant { grantable: role.is_some() && self.rng.u32(..3) == 0, role, objects, privileges })
    }

    fn revoke(&mut self) -> Option<Edit> {
        let catalog = self.catalog();
        let is_tangled = self.rng.bool();
        let fits = |object: &Object, entry: &AclEntry| {
            !is_tangled || entry.grantor != object.owner || !entry.grantable.is_empty()
        };
        let id = self.object(|object| object.entries().any(|entry| fits(object, entry)))?;
        let targets =
            catalog.object(id).granted_columns().map(|position| Target::column(id, position)).chain([id.into()]);
        let entries = targets.flat_map(|target| catalog.acl_of(target).iter().map(move |entry| (target, entry)));
        let (target, entry) = self.pick(entries.filter(|(_, entry)| fits(catalog.object(id), entry)))?;
        let role = catalog.grantee_key(entry.grantee);
        let would_lock_out =
            catalog.object(id).kind == ObjectKind::Database && role.as_ref() == Some(&catalog.server.signed_in_as);
        (!would_lock_out).then(|| Edit::Revoke {
            role,
            objects: vec![catalog.name_of(target)],
            privileges: self.some(entry.privileges),
            option_only: !entry.grantable.is_empty() && self.rng.u32(..3) == 0,
            cascade: self.rng.bool(),
        })
    }

    fn of_columns(&mut self) -> Option<Edit> {
        let (catalog, id) = (self.catalog(), self.object(|object| !object.columns().is_empty())?);
        Some(Edit::SetColumns {
            role: catalog.grantee_key(self.pick(catalog.object(id).entries())?.grantee),
            table: catalog.name_of(id),
            privilege: self.pick(["SELECT", "INSERT", "UPDATE"])?.into(),
            columns: catalog
                .object(id)
                .columns()
                .iter()
                .filter(|_| self.rng.bool())
                .map(|column| column.name.to_string())
                .collect(),
            except: self.rng.bool(),
            cascade: self.rng.bool(),
        })
    }

    fn of_future(&mut self) -> Option<Edit> {
        let place = self.object(|object| matches!(object.kind, ObjectKind::Schema | ObjectKind::Database))?;
        let (within, rules) = (self.catalog().name_of(place), self.evaluator.rules());
        if within.kind == ObjectKind::Schema && self.rng.u32(..3) == 0 {
            let level = self.pick([Level::Read, Level::ReadWrite, Level::Full])?;
            return Some(Edit::Preset { role: self.role(), level, schemas: vec![within], future: self.rng.bool() });
        }
        let kind = *self.pick(&rules.default_kinds)?;
        let to = self.pick([GrantState::None, GrantState::Granted, GrantState::Granted, GrantState::Grantable])?;
        let creator = self.role();
        let role = if to == GrantState::None && self.rng.bool() { Some(creator.clone()) } else { self.grantee() };
        Some(Edit::SetDefault { creator, within, kind, role, privileges: self.some(rules.privileges(kind)), to })
    }

    fn of_policy(&mut self) -> Option<Edit> {
        let (catalog, wants_policies) = (self.catalog(), self.rng.bool());
        let id = self.object(|object| {
            object.row_security().is_some_and(|security| !wants_policies || !security.policies.is_empty())
        })?;
        let (table, old) = (catalog.name_of(id), self.pick(&catalog.object(id).row_security()?.policies));
        let mut policy = PolicyDefinition {
            name: self.new_name(),
            command: "ALL".into(),
            permissive: self.rng.bool(),
            roles: vec![self.grantee(), self.grantee()],
            using: Some("id>0 or ');' = 'a\\'".into()),
            with_check: self.rng.bool().then(|| "id IS NOT NULL".into()),
        };
        Some(match (old, self.rng.u32(..5)) {
            (_, 0) => Edit::SetRowSecurity { table, enabled: self.rng.bool(), forced: self.rng.bool() },
            (Some(old), 1) => Edit::DropPolicy { table, name: old.name.clone() },
            (Some(old), 2..4) => {
                if self.rng.bool() {
                    (policy.command, policy.permissive) = (old.command(), old.permissive);
                    (policy.using, policy.with_check) =
                        (old.using_text().map(str::to_owned), old.check_text().map(str::to_owned));
                }
                policy.name = if self.rng.bool() { old.name.clone() } else { policy.name };
                if policy.name == old.name && policy.permissive {
                    let changes = PolicyChanges { roles: Some(policy.roles), ..PolicyChanges::default() };
                    return Some(Edit::AlterPolicy { table, name: policy.name, changes });
                }
                Edit::PutPolicy { table, replaces: Some(old.name.clone()), policy }
            }
            _ => Edit::PutPolicy { table, replaces: None, policy },
        })
    }
}
