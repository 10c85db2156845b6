//! What the rules share: the catalog, a few indexes that are built when first needed, and a way to word a finding.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap};

use jiff::Timestamp;

use super::{Finding, Fix, Risk, Rule};
use crate::access::escalation::definers;
use crate::access::{Evaluator, Identity};
use crate::catalog::{
    Catalog, Grantee, Object, ObjectId, ObjectKind, Privileges, RoleId, Routine, RowSecurity, Target,
};
use crate::sentence;
use crate::sentence::Sentence;

pub(super) struct Survey<'a> {
    pub evaluator: &'a Evaluator,
    pub catalog: &'a Catalog,
    pub now: Timestamp,
    /// PUBLIC's comes last.
    identities: Vec<OnceCell<Identity>>,
    dependents: OnceCell<HashMap<ObjectId, Vec<ObjectId>>>,
    run_as: OnceCell<HashMap<RoleId, Vec<ObjectId>>>,
}

impl<'a> Survey<'a> {
    pub fn new(evaluator: &'a Evaluator, now: Timestamp) -> Self {
        let catalog = evaluator.catalog();
        let identities = vec![OnceCell::new(); catalog.roles.len() + 1];
        Self { evaluator, catalog, now, identities, dependents: OnceCell::new(), run_as: OnceCell::new() }
    }

    /// Those that are not the server's or its vendor's.
    pub fn roles(&self) -> impl Iterator<Item = RoleId> {
        self.catalog.role_ids().filter(|&role| !self.catalog.role(role).system && !self.catalog.role(role).dropped)
    }

    /// A login that privileges limit, which leaves out superusers.
    pub fn is_user(&self, id: RoleId) -> bool {
        let role = self.catalog.role(id);
        self.catalog.is_user(id) && !role.attributes.superuser && !role.system && !role.dropped
    }

    /// No edit changes such a role, or what is granted to it.
    pub fn is_system(&self, who: Grantee) -> bool {
        who.role().is_some_and(|role| self.catalog.role(role).system)
    }

    /// Those that did not come with the server.
    pub fn objects(&self) -> impl Iterator<Item = (ObjectId, &'a Object)> + use<'a> {
        self.catalog.object_ids().zip(&self.catalog.objects).filter(|(_, object)| !object.system)
    }

    /// The same, in batches for which the first answers: they have its kind, place, owner and grants.
    pub fn batches(&self) -> impl Iterator<Item = (ObjectId, &'a [ObjectId])> {
        let batches = self.evaluator.every_batch().filter_map(|batch| Some((*batch.first()?, batch)));
        batches.filter(|&(first, _)| !self.catalog.object(first).system)
    }

    pub fn tables(&self) -> impl Iterator<Item = (ObjectId, &'a RowSecurity)> + use<'a> {
        self.objects().filter_map(|(id, object)| Some((id, object.row_security()?)))
    }

    /// The routines that run with their owner's rights, for whoever calls them.
    pub fn definers(&self) -> impl Iterator<Item = (ObjectId, &'a Routine)> + use<'a> {
        let catalog = self.catalog;
        definers(self.evaluator).filter(move |&(id, _)| !catalog.object(id).system)
    }

    pub fn identity(&self, who: Grantee) -> &Identity {
        let position = who.role().map_or(self.catalog.roles.len(), RoleId::index);
        self.identities[position].get_or_init(|| self.evaluator.identity(who))
    }

    /// The relations whose query, policies, defaults or constraints use `object`.
    pub fn dependents(&self, object: ObjectId) -> &[ObjectId] {
        let dependents = self.dependents.get_or_init(|| {
            let mut dependents: HashMap<ObjectId, Vec<ObjectId>> = HashMap::new();
            for (id, relation) in self.objects().filter_map(|(id, object)| Some((id, object.relation()?))) {
                let used: BTreeSet<ObjectId> = relation.all_uses().flat_map(|uses| uses.objects()).collect();
                used.into_iter().for_each(|used| dependents.entry(used).or_default().push(id));
            }
            dependents
        });
        dependents.get(&object).map_or(&[], Vec::as_slice)
    }

    /// Whether `id` is a view that reads with its owner's rights.
    pub fn reads_as_owner(&self, id: ObjectId) -> bool {
        let view = self.catalog.object(id).relation().and_then(|relation| relation.view.as_ref());
        view.is_some_and(|view| !view.security_invoker)
    }

    /// The views and routines that run with `role`'s rights.
    pub fn run_as(&self, role: RoleId) -> &[ObjectId] {
        let run_as = self.run_as.get_or_init(|| {
            let views = self.objects().map(|(id, _)| id).filter(|&id| self.reads_as_owner(id));
            let mut run_as: HashMap<RoleId, Vec<ObjectId>> = HashMap::new();
            for id in views.chain(self.definers().map(|(id, _)| id)) {
                run_as.entry(self.catalog.object(id).owner).or_default().push(id);
            }
            run_as
        });
        run_as.get(&role).map_or(&[], Vec::as_slice)
    }

    /// Those but its owner that were granted something on `object` or its columns.
    pub fn grantees(&self, object: ObjectId) -> Vec<Grantee> {
        let object = self.catalog.object(object);
        let all: BTreeSet<Grantee> = object.entries().map(|entry| entry.grantee).collect();
        all.into_iter().filter(|&grantee| grantee != Grantee::Role(object.owner)).collect()
    }

    /// What is granted to `grantee` itself on `target` itself, by anyone, and means something there.
    pub fn granted(&self, grantee: Grantee, target: impl Into<Target>) -> Privileges {
        let target = target.into();
        let entries = self.catalog.acl_of(target).iter().filter(|entry| entry.grantee == grantee);
        let pointless = self.evaluator.rules().pointless(self.catalog.object(target.object).kind);
        entries.fold(Privileges::NONE, |all, entry| all | entry.privileges) - pointless
    }

    /// `object` itself, then those of its columns that have grants of their own.
    pub fn targets(&self, object: ObjectId) -> impl Iterator<Item = Target> + use<'a> {
        let columns = self.catalog.object(object).granted_columns();
        std::iter::once(object.into()).chain(columns.map(move |position| Target::column(object, position)))
    }

    /// `schema sales`
    pub fn described(&self, target: impl Into<Target>) -> Sentence {
        let target = target.into();
        sentence!(self, format!("{} ", self.catalog.kind_of(target).noun()), target)
    }

    /// `schema sales of orders`, for a heading, where one name may stand for several.
    pub fn place_of(&self, object: ObjectId) -> Sentence {
        match (self.catalog.schema_of(object), self.catalog.database_of(object)) {
            (Some(schema), Some(database)) => sentence!(self, "schema ", schema, " of ", database),
            (_, Some(database)) => self.described(database),
            _ => self.described(object),
        }
    }

    /// As [`Self::described`], with a schema's database.
    pub fn placed(&self, target: impl Into<Target>) -> Sentence {
        let target = target.into();
        match self.catalog.kind_of(target) {
            ObjectKind::Schema => self.place_of(target.object),
            ObjectKind::System => sentence!(self, "the ", target),
            _ => self.described(target),
        }
    }

    pub fn finding(&self, rule: &'static Rule, message: Sentence) -> Draft<'a> {
        let finding = Finding {
            rule,
            severity: rule.severity,
            role: None,
            object: None,
            message,
            evidence: Vec::new(),
            cause: None,
            road: None,
            fix: None,
            gist: String::new(),
        };
        Draft { catalog: self.catalog, finding }
    }
}

/// A finding as it is put together.
#[must_use]
pub(super) struct Draft<'a> {
    catalog: &'a Catalog,
    finding: Finding,
}

impl Draft<'_> {
    pub fn about(mut self, who: impl Into<Grantee>) -> Self {
        self.finding.role = Some(self.catalog.grantee_key(who.into()).unwrap_or_else(|| "public".to_owned()));
        self
    }

    pub fn on(mut self, target: impl Into<Target>) -> Self {
        self.finding.object = Some(self.catalog.name_of(target));
        self
    }

    pub fn low_if(mut self, is_slight: bool) -> Self {
        if is_slight {
            self.finding.severity = Risk::Low;
        }
        self
    }

    pub fn evidence(mut self, lines: impl IntoIterator<Item = Sentence>) -> Self {
        self.finding.evidence.extend(lines);
        self
    }

    pub fn cause(mut self, cause: Sentence) -> Self {
        self.finding.cause = Some(cause);
        self
    }

    pub fn gist(mut self, gist: impl ToString) -> Self {
        self.finding.gist = gist.to_string();
        self
    }

    /// A fix that would break something gives way to a line of evidence.
    pub fn fix_unless(self, checked: Result<Fix, Sentence>) -> Finding {
        match checked {
            Ok(fix) => self.fix(fix),
            Err(why_not) => self.evidence([why_not]).fix(None),
        }
    }

    pub fn fix(self, fix: impl Into<Option<Fix>>) -> Finding {
        Finding { fix: fix.into(), ..self.finding }
    }
}
