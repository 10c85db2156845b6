//! How far a tenant's role is from its preset.

use std::collections::BTreeMap;

use super::Tenant;
use crate::access::{Evaluator, Link};
use crate::catalog::{Attribute, Catalog, Grantee, ObjectId, ObjectKind, Privilege, Privileges, RoleId, Target};
use crate::defaults::{RuleKey, creators};
use crate::dependents::{default_grants, direct_grants};
use crate::rules::{Level, preset_privileges};
use crate::words::{count_of, plural};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Drift {
    /// What the preset would grant if it were applied again.
    pub missing: Vec<(Target, Privileges)>,
    /// How many default privilege rules it would add to.
    pub missing_defaults: usize,
    /// What the role holds beyond the preset, in this tenant or outside it. PUBLIC's privileges are not counted.
    pub extra: Vec<(Target, Privileges)>,
    /// What it may grant to others.
    pub grant_options: Vec<(Target, Privileges)>,
    /// What it will get beyond the preset, or with a grant option, on what is created later.
    pub extra_defaults: Vec<(RuleKey, Privileges)>,
    pub attributes: Vec<Attribute>,
    /// The roles that it is directly in, with any options, which lead to more than the preset or which it administers.
    pub memberships: Vec<RoleId>,
}

impl Drift {
    pub fn missing_count(&self) -> usize {
        count(&self.missing) + self.missing_defaults
    }

    pub fn extra_count(&self) -> usize {
        let privileges = count(&self.extra) + count(&self.grant_options) + count(&self.extra_defaults);
        privileges + self.attributes.len() + self.memberships.len()
    }

    /// The first `few` of each sort, in words.
    pub fn examples(&self, catalog: &Catalog, few: usize) -> Vec<String> {
        let worded = |verb: &str, list: &[(Target, Privileges)]| -> Vec<String> {
            let line = |&(target, privileges): &(Target, Privileges)| {
                format!("{verb} {privileges} on {}", catalog.describe(target))
            };
            list.iter().take(few).map(line).collect()
        };
        let lacks_rules = || format!("lacks {} for what is created later", count_of(self.missing_defaults, "rule"));
        let will_get = |(key, privileges): &(RuleKey, Privileges)| {
            let (objects, creator) = (plural(&key.kind.noun()), &catalog.role(key.creator).name);
            format!("will get {privileges} on new {objects} of {creator} in {}", catalog.describe(key.within))
        };
        [
            worded("lacks", &self.missing),
            (self.missing_defaults > 0).then(lacks_rules).into_iter().collect(),
            self.attributes.iter().map(|attribute| format!("has {}", attribute.keyword())).collect(),
            self.memberships.iter().take(few).map(|&role| format!("is in {}", catalog.role(role).name)).collect(),
            worded("also holds", &self.extra),
            worded("may grant", &self.grant_options),
            self.extra_defaults.iter().take(few).map(will_get).collect(),
        ]
        .concat()
    }
}

fn count<T>(list: &[(T, Privileges)]) -> usize {
    list.iter().map(|(_, privileges)| privileges.len()).sum()
}

fn without_empty<T>(list: impl IntoIterator<Item = (T, Privileges)>) -> Vec<(T, Privileges)> {
    list.into_iter().filter(|(_, privileges)| !privileges.is_empty()).collect()
}

impl Tenant {
    pub fn drift(&self, evaluator: &Evaluator, role: RoleId, level: Level, future: bool) -> Drift {
        let (catalog, rules, grantee) = (evaluator.catalog(), evaluator.rules(), Grantee::Role(role));
        let mut drift = self.excess(evaluator, role, level);
        // INHERIT, SET or ADMIN on each link is enough to get there, so every link is followed.
        let is_drift = |&(parent, link): &(RoleId, Link)| {
            let gives_more =
                |&above: &RoleId| catalog.role(above).system || self.excess(evaluator, above, level).extra_count() > 0;
            link.admin || evaluator.hierarchy().above([parent], |_| true).roles().iter().any(gives_more)
        };
        drift.memberships = evaluator.hierarchy().parents(role).filter(is_drift).map(|(parent, _)| parent).collect();

        if let Some((gate, database)) = rules.database_gate.zip(catalog.database_of(self.place))
            && !evaluator.held(&evaluator.identity(grantee), database).contains(gate)
        {
            drift.missing.push((database.into(), gate.into()));
        }
        for &schema in &self.schemas {
            let lacking = [schema].into_iter().chain(evaluator.children(Some(schema)).iter().copied()).map(|id| {
                let (kind, (own, _)) = (catalog.object(id).kind, catalog.object(id).acl.granted_to(grantee));
                (id.into(), (preset_privileges(level, kind, rules) & rules.meaningful(kind)) - own)
            });
            drift.missing.extend(without_empty(lacking));
            for creator in creators(evaluator, catalog, schema).into_iter().filter(|&creator| future && creator != role)
            {
                let lacks = |&kind: &ObjectKind| {
                    let (own, _) = RuleKey { within: schema, creator, kind }.acl(catalog, rules).granted_to(grantee);
                    !own.covers(preset_privileges(level, kind, rules) & rules.privileges(kind))
                };
                drift.missing_defaults +=
                    [ObjectKind::Table, ObjectKind::Sequence, ObjectKind::Function].into_iter().filter(lacks).count();
            }
        }
        drift
    }

    /// What `role` has beyond the preset without SET ROLE.
    fn excess(&self, evaluator: &Evaluator, role: RoleId, level: Level) -> Drift {
        let catalog = evaluator.catalog();
        let mut extra: BTreeMap<Target, Privileges> = BTreeMap::new();
        for tract in evaluator.outline(&evaluator.identity(role.into())) {
            for target in tract.targets {
                *extra.entry(target).or_default() |=
                    tract.privileges - self.allowed_on(evaluator, level, target.object);
            }
        }
        let defaults = default_grants(catalog, role).into_iter().map(|granted| {
            (
                granted.on,
                (granted.privileges - self.allowed_by_default(evaluator, level, granted.on)) | granted.grantable,
            )
        });
        Drift {
            extra: without_empty(extra),
            grant_options: without_empty(
                direct_grants(evaluator, role).iter().map(|granted| (granted.on, granted.grantable)),
            ),
            extra_defaults: without_empty(defaults),
            attributes: Attribute::SPECIAL.into_iter().filter(|&one| catalog.role(role).attributes.has(one)).collect(),
            ..Drift::default()
        }
    }

    /// What a role of this level may hold on an object or its columns.
    pub(crate) fn allowed_on(&self, evaluator: &Evaluator, level: Level, object: ObjectId) -> Privileges {
        let (catalog, rules) = (evaluator.catalog(), evaluator.rules());
        let kind = catalog.object(object).kind;
        match catalog.schema_of(object) {
            Some(schema) if self.schemas.contains(&schema) => preset_privileges(level, kind, rules),
            _ if Some(object) == catalog.database_of(self.place) => {
                rules.database_gate.map_or(Privileges::NONE, Privileges::from)
            }
            _ if kind == ObjectKind::Cluster => Privilege::USAGE.into(),
            _ => Privileges::NONE,
        }
    }

    pub(crate) fn allowed_by_default(&self, evaluator: &Evaluator, level: Level, key: RuleKey) -> Privileges {
        let is_inside = key.within == self.place || self.schemas.contains(&key.within);
        if is_inside { preset_privileges(level, key.kind, evaluator.rules()) } else { Privileges::NONE }
    }
}
