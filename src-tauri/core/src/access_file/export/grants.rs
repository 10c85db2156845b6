//! One role's grants as presets, patterns and, for what is left, names.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::{Exporter, sorted};
use crate::access_file::lines::{Entry, FUTURE_KINDS, Spot, implied, is_in_scope, may_match, of_preset};
use crate::access_file::patterns::is_for_patterns;
use crate::access_file::{ByDatabase, Future, Line, Name, Verb};
use crate::catalog::{Acl, Grantee, ObjectId, ObjectKind, Privileges, RoleId, Target};
use crate::defaults::{RuleKey, rule_keys};
use crate::rules::Level;

/// What has to be said about one role. A grantor of `None` is the owner.
pub(super) type Held = BTreeMap<(Spot, Option<RoleId>, Verb), Privileges>;

fn take(held: &mut Held, spot: Spot, grantor: Option<RoleId>, verb: Verb, privileges: Privileges) {
    held.entry((spot, grantor, verb)).and_modify(|left| *left = *left - privileges);
}

impl Exporter<'_> {
    pub(super) fn all_held(&self) -> HashMap<Grantee, Held> {
        let (catalog, rules) = (self.catalog, self.evaluator.rules());
        let mut all: HashMap<Grantee, Held> = HashMap::default();
        let mut add = |spot: Spot, acl: &Acl, owner: RoleId, counts: &dyn Fn(Grantee) -> bool| {
            let implied = implied(catalog, rules, spot);
            let mut note = |who, grantor, verb, privileges: Privileges| {
                if !privileges.is_empty() && counts(who) {
                    *all.entry(who).or_default().entry((spot, grantor, verb)).or_default() |= privileges;
                }
            };
            for entry in acl.iter() {
                let grantor = Some(entry.grantor).filter(|&role| role != owner);
                let unsaid = implied.iter().find(|(who, _)| *who == entry.grantee && grantor.is_none()).map(|it| it.1);
                note(
                    entry.grantee,
                    grantor,
                    Verb::Can,
                    entry.privileges - entry.grantable - unsaid.unwrap_or_default(),
                );
                note(entry.grantee, grantor, Verb::CanGrant, entry.grantable);
            }
            for (who, privileges) in implied {
                let own = acl.iter().filter(|entry| (entry.grantee, entry.grantor) == (who, owner));
                note(who, None, Verb::Cannot, own.fold(privileges, |lacking, entry| lacking - entry.privileges));
            }
        };
        for (id, object) in catalog.object_ids().zip(&catalog.objects).filter(|&(id, _)| self.covers(id)) {
            for target in
                [id.into()].into_iter().chain(object.granted_columns().map(|position| Target::column(id, position)))
            {
                add(Spot::On(target), catalog.acl_of(target), object.owner, &|who| is_in_scope(catalog, id, who));
            }
        }
        for (key, rule) in rule_keys(catalog).zip(&catalog.defaults).filter(|(key, _)| self.covers(key.within)) {
            add(Spot::Future(key), &rule.acl, key.creator, &|_| true);
        }
        all
    }

    fn is_true(&self, who: Grantee, entry: &Entry) -> bool {
        let (acl, owner) = match entry.spot {
            Spot::On(target) => (self.catalog.acl_of(target).clone(), self.catalog.object(target.object).owner),
            Spot::Future(key) => (key.acl(self.catalog, self.evaluator.rules()), key.creator),
        };
        let granted = acl.iter().find(|it| (it.grantee, it.grantor) == (who, entry.grantor.unwrap_or(owner)));
        let (privileges, grantable) = granted.map(|it| (it.privileges, it.grantable)).unwrap_or_default();
        match entry.verb {
            Verb::Can => privileges.covers(entry.privileges),
            Verb::CanGrant => grantable.covers(entry.privileges),
            Verb::Cannot => (privileges & entry.privileges).is_empty(),
        }
    }

    pub(super) fn grants(&self, who: Grantee, old: &ByDatabase<Line>) -> ByDatabase<Line> {
        let (catalog, mut held) = (self.catalog, self.held.get(&who).cloned().unwrap_or_default());
        let kept = self.still_true(
            old,
            |resolver, database, line| resolver.entries(who, database, line),
            |entries| {
                let is_true = entries.iter().all(|entry| self.is_true(who, entry));
                entries
                    .iter()
                    .filter(|_| is_true)
                    .for_each(|it| take(&mut held, it.spot, it.grantor, it.verb, it.privileges));
                is_true
            },
        );
        let mut lines: BTreeMap<Option<ObjectId>, Vec<Line>> = BTreeMap::new();
        let schemas =
            held.keys().filter_map(|key| if let Spot::On(target) = key.0 { Some(target.object) } else { None });
        let schemas = schemas.filter(|&id| catalog.object(id).kind == ObjectKind::Schema);
        for (_, schema) in schemas.map(|id| (&catalog.object(id).name, id)).collect::<BTreeSet<_>>() {
            let preset = [Level::Full, Level::ReadWrite, Level::Read]
                .into_iter()
                .find_map(|level| self.preset(who, level, schema, &mut held));
            lines.entry(catalog.database_of(schema)).or_default().extend(preset);
        }

        let (mut on_objects, mut on_future) = (BTreeMap::<_, Vec<Target>>::new(), BTreeMap::<_, Vec<String>>::new());
        for ((spot, grantor, verb), privileges) in held.into_iter().filter(|(_, privileges)| !privileges.is_empty()) {
            match spot {
                Spot::On(target) => {
                    let (kind, grantor) = (catalog.kind_of(target).family(), grantor.map(|role| self.name(role).text));
                    on_objects
                        .entry((catalog.database_of(target.object), kind, verb, privileges, grantor))
                        .or_default()
                        .push(target);
                }
                Spot::Future(RuleKey { within, creator, kind }) => {
                    let schema = catalog.schema_of(within).map(|schema| catalog.sql_name(schema));
                    on_future
                        .entry((catalog.database_of(within), schema, kind, verb, privileges))
                        .or_default()
                        .push(self.name(creator).text);
                }
            }
        }
        for ((database, kind, verb, privileges, grantor), targets) in on_objects {
            let objects = self.objects(kind, &targets, &|id| verb == Verb::Cannot || may_match(catalog, who, id));
            let line = Line::Grant {
                verb,
                privileges: self.privileges(kind, privileges),
                objects,
                granted_by: grantor.map(Name::from),
            };
            lines.entry(database).or_default().push(line);
        }
        for ((database, schema, kind, verb, privileges), creators) in on_future {
            let (privileges, schema, creators) =
                (self.privileges(kind, privileges), schema.map(Name::from), sorted(creators));
            lines.entry(database).or_default().push(Line::Default { verb, privileges, kind, schema, creators });
        }
        self.joined(kept, lines)
    }

    fn privileges(&self, kind: ObjectKind, privileges: Privileges) -> Vec<Name> {
        match privileges.len() > 4 && privileges == self.evaluator.rules().privileges(kind) {
            true => vec!["ALL".into()],
            false => privileges.iter().map(|privilege| privilege.name().into()).collect(),
        }
    }

    /// Takes from `held` what the preset says, if that is most of the schema.
    fn preset(&self, who: Grantee, level: Level, schema: ObjectId, held: &mut Held) -> Option<Line> {
        let (catalog, rules) = (self.catalog, self.evaluator.rules());
        let gives = |spot| of_preset(level, spot, catalog, rules);
        let has = |spot: &Spot| {
            gives(*spot).is_empty() || held.get(&(*spot, None, Verb::Can)).is_some_and(|it| it.covers(gives(*spot)))
        };
        let own = Some(Spot::On(schema.into())).filter(|own| has(own) && !catalog.object(schema).system)?;
        let inside = self
            .evaluator
            .children(Some(schema))
            .iter()
            .copied()
            .filter(|&id| is_for_patterns(catalog, id) && may_match(catalog, who, id));
        let (covered, others): (Vec<ObjectId>, Vec<ObjectId>) =
            inside.filter(|&id| !gives(Spot::On(id.into())).is_empty()).partition(|&id| has(&Spot::On(id.into())));
        if 2 * others.len() >= covered.len() || !covered.iter().any(|&id| catalog.object(id).relation().is_some()) {
            return None;
        }
        let future_of = |creator| FUTURE_KINDS.map(|kind| Spot::Future(RuleKey { within: schema, creator, kind }));
        let creators = held.keys().rev().map_while(|key| if let Spot::Future(key) = key.0 { Some(key) } else { None });
        let creators: BTreeSet<RoleId> =
            creators.map(|key| key.creator).filter(|&creator| future_of(creator).iter().all(has)).collect();
        let spots = covered
            .into_iter()
            .map(|id| Spot::On(id.into()))
            .chain([own])
            .chain(creators.iter().flat_map(|&it| future_of(it)));
        spots.for_each(|spot| take(held, spot, None, Verb::Can, gives(spot)));
        let future = Future::Of(sorted(creators.into_iter().map(|creator| self.name(creator).text)));
        let except = sorted(others.into_iter().map(|id| catalog.sql_name(id)));
        Some(Line::Preset { level, schema: catalog.sql_name(schema).into(), except, future })
    }
}
