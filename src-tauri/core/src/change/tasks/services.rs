//! The roles of a new service, and a login that can only read.

use std::collections::{BTreeMap, BTreeSet};

use super::{EditBuilder, ReadOnlyLogin, TaskError};
use crate::access_file::{AccessRule, At, Name, Objects, RuleAccess, RuleKind};
use crate::catalog::{Grantee, ObjectId, ObjectKind, ObjectName, Privilege, Privileges, Target};
use crate::change::{Edit, GrantState};
use crate::rules::{Level, Risk, preset_privileges};
use crate::words::some_of;

impl EditBuilder<'_> {
    fn grant_on(&mut self, role: &str, targets: impl IntoIterator<Item = Target>, privileges: Privileges) {
        let objects: Vec<ObjectName> = targets.into_iter().map(|target| self.catalog.name_of(target)).collect();
        let edit = Edit::Grant {
            role: Some(role.to_owned()),
            objects: objects.clone(),
            privileges: privileges.into(),
            grantable: false,
        };
        self.edits.extend((!objects.is_empty() && !privileges.is_empty()).then_some(edit));
    }

    fn set_default(
        &mut self,
        creator: &str,
        within: ObjectId,
        kind: ObjectKind,
        role: Option<&str>,
        privileges: Privileges,
    ) {
        let (rules, to) = (self.evaluator.rules(), if role.is_some() { GrantState::Granted } else { GrantState::None });
        if rules.default_kinds_in(self.catalog.object(within).kind).contains(&kind) && !privileges.is_empty() {
            let (creator, within, role) = (creator.to_owned(), self.catalog.name_of(within), role.map(str::to_owned));
            self.edits.push(Edit::SetDefault { creator, within, kind, role, privileges: privileges.into(), to });
        }
    }

    fn setting(&mut self, role: &str, database: Option<&str>, name: &str, value: &str) {
        let (role, database) = (role.to_owned(), database.map(str::to_owned));
        self.edits.push(Edit::SetSetting { role, database, name: name.to_owned(), value: Some(value.to_owned()) });
    }

    pub(super) fn inside(&self, schema: ObjectId, family: ObjectKind) -> Vec<Target> {
        let children = self.evaluator.children(Some(schema)).iter().copied();
        children.filter(|&id| self.catalog.object(id).kind.family() == family).map(Target::from).collect()
    }

    /// With no `schemas`, the service has the whole database.
    pub(super) fn new_service(&mut self, name: &str, database: &str, schemas: &[String]) -> Result<(), TaskError> {
        let (evaluator, catalog, rules) = (self.evaluator, self.catalog, self.evaluator.rules());
        let id = evaluator.readable_database(database)?;
        let schema = |name: &String| {
            evaluator.find(&ObjectName {
                database: Some(database.to_owned()),
                kind: ObjectKind::Schema,
                name: name.clone(),
            })
        };
        let named: Vec<ObjectId> =
            schemas.iter().map(|name| schema(name).map(|it| it.object)).collect::<Result<_, _>>()?;
        let is_own =
            |&schema: &ObjectId| catalog.object(schema).kind == ObjectKind::Schema && self.can_be_owned(schema);
        let schemas = if named.is_empty() {
            evaluator.children(Some(id)).iter().copied().filter(is_own).collect()
        } else {
            named.clone()
        };

        let [owner, migrator, app, read] = ["owner", "migrator", "app", "read"].map(|part| format!("{name}_{part}"));
        for (role, login, description) in [
            (&owner, false, format!("Owns the objects of {name}")),
            (&migrator, true, format!("Runs the migrations of {name}")),
            (&app, true, format!("Reads and writes the data of {name}")),
            (&read, false, format!("Reads the data of {name}")),
        ] {
            self.edits.push(Edit::CreateRole { name: role.clone(), description, login });
        }
        self.edits.push(Edit::assign(&migrator, &owner));
        if evaluator.signed_in().is_some_and(|me| !catalog.role(me).attributes.superuser) {
            self.edits.push(Edit::assign(&catalog.server.signed_in_as, &owner));
            self.notes
                .push(format!("`{}` joins `{owner}`, which handing it the objects takes", catalog.server.signed_in_as));
        }
        // What the migrations create is then the owner's, and gets its default privileges.
        if rules.offers.set_role {
            self.setting(&migrator, Some(database), "role", &owner);
        }
        for role in [&migrator, &app, &read] {
            self.grant_on(role, [id.into()], rules.database_gate.into_iter().collect());
        }
        self.grant_on(&owner, named.is_empty().then_some(id.into()), Privilege::CREATE.into());
        schemas.iter().for_each(|&schema| self.hand_over(schema, &owner));

        let creator = if rules.offers.set_role { &owner } else { &migrator };
        for kind in [ObjectKind::Schema, ObjectKind::Table, ObjectKind::Sequence, ObjectKind::Function] {
            let targets: Vec<Target> = schemas
                .iter()
                .flat_map(|&it| if kind == ObjectKind::Schema { vec![it.into()] } else { self.inside(it, kind) })
                .collect();
            let runs = if kind == ObjectKind::Function { rules.privileges(kind) } else { Privileges::NONE };
            for (role, level, more) in [(&app, Level::ReadWrite, runs), (&read, Level::Read, Privileges::NONE)] {
                let privileges = (preset_privileges(level, kind, rules) | more) & rules.privileges(kind);
                for alike in targets.chunk_by(|a, b| catalog.kind_of(*a) == catalog.kind_of(*b)) {
                    self.grant_on(
                        role,
                        alike.iter().copied(),
                        privileges & rules.meaningful(catalog.kind_of(alike[0])),
                    );
                }
                for &within in if named.is_empty() { std::slice::from_ref(&id) } else { &named[..] } {
                    self.set_default(creator, within, kind, Some(role), privileges);
                }
            }
            self.close_to_public(targets);
        }
        self.set_default(creator, id, ObjectKind::Function, None, rules.public_default(ObjectKind::Function));
        let others = catalog.defaults.iter().filter(|rule| rule.within == id || schemas.contains(&rule.within));
        let others: BTreeSet<&str> = others.map(|rule| catalog.role(rule.creator).name.as_str()).collect();
        self.notes.extend(
            (!others.is_empty()).then(|| {
                format!("the default privileges of {} will not cover what `{migrator}` makes", some_of(others))
            }),
        );
        self.close_to_public(named.is_empty().then_some(id.into()));
        self.notes.push(format!("`{migrator}` and `{app}` have no password yet"));
        Ok(())
    }

    fn close_to_public(&mut self, targets: impl IntoIterator<Item = Target>) {
        let is_open = |target: &Target| {
            self.catalog.object(target.object).entries().any(|entry| entry.grantee == Grantee::Public)
        };
        let objects: Vec<ObjectName> =
            targets.into_iter().filter(is_open).map(|target| self.catalog.name_of(target)).collect();
        if !objects.is_empty() {
            self.edits.push(Edit::Revoke {
                role: None,
                objects,
                privileges: vec!["ALL".to_owned()],
                option_only: false,
                cascade: false,
            });
        }
    }

    pub(super) fn read_only_login(&mut self, login: &ReadOnlyLogin) -> Result<(), TaskError> {
        let (evaluator, catalog, name, offers) =
            (self.evaluator, self.catalog, &login.name, &self.evaluator.rules().offers);
        let find =
            |names: &[ObjectName]| names.iter().map(|name| evaluator.find(name)).collect::<Result<Vec<Target>, _>>();
        let (schemas, hidden) = (find(&login.schemas)?, find(&login.except)?);
        if schemas.is_empty() || schemas.iter().any(|&it| catalog.kind_of(it) != ObjectKind::Schema) {
            return Err(TaskError::Invalid("a read-only login is for one or more schemas".to_owned()));
        }
        self.new_user(name, login.description.clone());
        for setting in ["statement_timeout", "idle_in_transaction_session_timeout"]
            .into_iter()
            .filter(|_| !login.timeout.trim().is_empty())
        {
            let length = crate::times::length(&login.timeout).map_err(|error| TaskError::Invalid(error.to_string()))?;
            self.setting(name, None, setting, &format!("{}s", length.as_secs()));
        }
        if offers.transactions {
            self.setting(name, None, "default_transaction_read_only", "on");
        }
        self.edits.extend(
            login
                .connection_limit
                .filter(|_| offers.connection_limit)
                .map(|limit| Edit::SetConnectionLimit { role: name.clone(), limit: Some(limit) }),
        );
        self.edits.extend(login.until.clone().map(|until| Edit::SetPasswordExpiry { role: name.clone(), until }));
        let databases: BTreeSet<Target> =
            schemas.iter().filter_map(|it| catalog.database_of(it.object)).map(Target::from).collect();
        self.grant_on(name, databases, evaluator.rules().database_gate.into_iter().collect());
        self.grant_on(name, evaluator.active_cluster(Grantee::Public).map(Target::from), Privilege::USAGE.into());
        self.grant_on(name, schemas.iter().copied(), Privilege::USAGE.into());

        // The views, parents and partitions that show the same data are held back with it.
        let mut withheld: BTreeMap<ObjectId, BTreeSet<Option<u16>>> = BTreeMap::new();
        for exposure in hidden.iter().flat_map(|&target| evaluator.exposures(Privilege::SELECT, target)) {
            withheld.entry(exposure.target.object).or_default().insert(exposure.target.column);
        }
        // Such a view would only work with what is held back.
        let needs_withheld = |it: &Target| {
            let view =
                catalog.object(it.object).relation().and_then(|it| it.view.as_ref()).filter(|it| it.security_invoker);
            view.iter().flat_map(|view| view.all_uses()).flat_map(|uses| &uses.reads).any(|read| {
                let parts = || read.columns.iter().map(|&column| Some(column)).chain([None]);
                withheld.get(&read.relation).is_some_and(|held_back| parts().any(|part| held_back.contains(&part)))
            })
        };
        let (in_part, whole): (Vec<Target>, Vec<Target>) = schemas
            .iter()
            .flat_map(|it| self.inside(it.object, ObjectKind::Table))
            .filter(|it| !needs_withheld(it))
            .partition(|it| withheld.contains_key(&it.object));
        let columns = in_part.iter().flat_map(|it| {
            (0..catalog.object(it.object).columns().len()).map(|position| Target::column(it.object, position))
        });
        let shown: Vec<Target> = columns
            .filter(|it| offers.columns && [None, it.column].iter().all(|part| !withheld[&it.object].contains(part)))
            .collect();
        self.grant_on(name, whole, Privilege::SELECT.into());
        self.grant_on(name, shown, Privilege::SELECT.into());
        let others: Vec<String> = in_part
            .iter()
            .filter(|it| hidden.iter().all(|named| named.object != it.object))
            .map(|&it| catalog.sql_name(it))
            .collect();
        self.notes.extend((!others.is_empty()).then(|| format!("the same data is held back in {}", some_of(others))));
        self.notes.push("tables that are made later are not covered".to_owned());
        Ok(())
    }
}

impl ReadOnlyLogin {
    /// Those that keep it as it is made.
    pub fn rules(&self) -> Vec<AccessRule> {
        let databases: BTreeSet<&Option<String>> = self.schemas.iter().map(|schema| &schema.database).collect();
        let rule = |what: &str, database: &Option<String>, privileges: &[&str], kind, names: Vec<Name>| {
            let place =
                database.as_ref().filter(|_| databases.len() > 1).map(|name| format!(" in {name}")).unwrap_or_default();
            let objects = Objects { kind, names, except: Vec::new(), at: At::default() };
            let access = RuleAccess {
                privileges: privileges.iter().map(|&it| it.into()).collect(),
                objects,
                database: database.as_ref().map(Name::from),
            };
            let (name, roles) = (format!("{} never {what}{place}", self.name).into(), vec![self.name.as_str().into()]);
            AccessRule { name, severity: Risk::High, kind: RuleKind::Never, roles, access: Some(access) }
        };
        let mut rules = Vec::new();
        for &database in &databases {
            rules.push(rule(
                "writes",
                database,
                &["INSERT", "UPDATE", "DELETE"],
                ObjectKind::Table,
                vec!["*.*".into()],
            ));
            for (kind, what) in
                [(ObjectKind::Column, "reads the hidden columns"), (ObjectKind::Table, "reads the hidden tables")]
            {
                let names: Vec<Name> = self
                    .except
                    .iter()
                    .filter(|it| it.database == *database && it.kind.family() == kind)
                    .map(|it| it.name.as_str().into())
                    .collect();
                rules.extend((!names.is_empty()).then(|| rule(what, database, &["SELECT"], kind, names)));
            }
        }
        rules
    }
}
