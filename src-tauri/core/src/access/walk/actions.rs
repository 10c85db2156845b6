//! The statements that a body and pasted text have in common: queries, TRUNCATE, LOCK and REFRESH.

use super::{Columns, Context, Manner, Touch, Walk};
use crate::access::names::{Names, RELATIONS};
use crate::access::resolve::{Use, Used, resolve};
use crate::access::{Doubt, Obstacle, Purpose, ReadOnly, ShortName, Unfound};
use crate::catalog::outline::{Action, Chance, Name, Table};
use crate::catalog::{
    Detail, Grantee, LargeObjects, ObjectId, ObjectKind, ParameterScope, Privilege, Privileges, Setting,
};
use crate::rules::{anyone_may_set, may_be_hidden};

const ACCESS_SHARE: u8 = 1;
const ROW_EXCLUSIVE: u8 = 3;

impl<'a> Walk<'a> {
    pub(crate) fn act_on(&mut self, context: &Context, names: &Names<'_>, action: &Action, transitions: &[String]) {
        match action {
            Action::Query(query) => self.take(context, resolve(names, query, transitions).uses),
            Action::Truncate { tables, cascade, restart_identity } => {
                self.truncate(context, names, tables, *cascade, *restart_identity);
            }
            Action::Lock { tables, mode } => {
                for table in tables {
                    if let Some(relation) = self.find(context, names, &table.name, &RELATIONS, "table") {
                        self.lock(&context.at(table.name.at), relation, *mode);
                    }
                }
            }
            Action::Refresh { view, concurrently, with_data } => {
                if let Some(id) = self.find(context, names, view, &RELATIONS, "materialized view") {
                    self.refresh(&context.at(view.at), id, *concurrently, *with_data);
                }
            }
            Action::Set(name) => self.parameter(context, name, true),
            Action::Unreadable(why) => self.doubt(context, Doubt::Unreadable(Self::routine_of(context), *why)),
            Action::Raise | Action::ReturnNull => {}
        }
    }

    pub(crate) fn find(
        &mut self,
        context: &Context,
        names: &Names<'_>,
        name: &Name,
        families: &[ObjectKind],
        noun: &'static str,
    ) -> Option<ObjectId> {
        let context = context.at(name.at);
        let found = names.find(name, families, noun).map_err(|unfound| self.unfound(&context, unfound)).ok()?;
        found.through.into_iter().for_each(|schema| self.enter_schema(&context, schema));
        Some(found.object)
    }

    /// An application may set its own `search_path`, or make temporary tables, before it calls a function.
    pub(crate) fn unfound(&mut self, context: &Context, unfound: Unfound) {
        let chance = if context.session.is_exact { Chance::Sure } else { Chance::MayBeDropped };
        self.refuse(&context.with(context.purpose, chance), Obstacle::NotFound(unfound));
    }

    pub(crate) fn take(&mut self, outer: &Context, uses: Vec<Use>) {
        let mut relations = uses
            .iter()
            .filter_map(|one| if let Used::Rows { relation, .. } = one.what { Some(relation) } else { None });
        let is_join = relations.next().is_some_and(|first| relations.any(|other| other != first));
        for Use { what, at, chance, is_nested } in uses {
            let mut context = outer.with(outer.purpose, chance).at(at);
            let is_view = matches!(what, Used::Rows { relation, privilege: Privilege::SELECT, .. } if self.view(relation).is_some());
            context.is_subquery = is_nested || is_view && is_join;
            match what {
                Used::Schema(schema) => self.enter_schema(&context, schema),
                Used::Rows { relation, privilege, columns, manner } => {
                    self.follow(Touch { columns, manner, ..Touch::new(&context, privilege, relation) });
                }
                Used::Unread(relation) => self.expand_only(&context, relation),
                Used::Routine(routine) => self.execute(&context, routine),
                Used::OneOf(routines) => self.execute_one_of(&context, &routines),
                Used::Domain(domain) => {
                    let checks = self.evaluator.catalog().definitions().and_then(|all| all.domains.get(&domain));
                    checks.into_iter().flatten().for_each(|&routine| self.execute(&context, routine));
                }
                Used::Obstacle(Obstacle::NotFound(unfound)) => self.unfound(&context, unfound),
                Used::Obstacle(obstacle) => self.refuse(&context, obstacle),
                _ if !context.runs && !matches!(what, Used::Doubt(Doubt::Unreadable(..) | Doubt::OldSnapshot)) => {}
                Used::Sequence(sequence, privilege, or) => {
                    self.follow(Touch {
                        manner: Manner { or, ..Manner::default() },
                        ..Touch::new(&context, privilege, sequence)
                    });
                }
                Used::LargeObject(oid, privilege) => {
                    // To open one for writing is to open it for reading too.
                    let also = (privilege == Some(Privilege::UPDATE)).then_some(Some(Privilege::SELECT));
                    [privilege]
                        .into_iter()
                        .chain(also)
                        .for_each(|privilege| self.large_object(&context, oid, privilege));
                }
                Used::Parameter { name, sets } => self.parameter(&context, &name, sets),
                Used::WritesLargeObject => self.writes_large_object(&context),
                Used::Doubt(Doubt::OwnChecks(_)) if self.is_superuser(&context) => {}
                Used::Doubt(Doubt::Unreadable(_, why)) => {
                    self.doubt(&context, Doubt::Unreadable(Self::routine_of(&context), why))
                }
                Used::Doubt(doubt) => self.doubt(&context, doubt),
            }
        }
    }

    fn truncate(&mut self, context: &Context, names: &Names<'_>, tables: &[Table], cascade: bool, restarts: bool) {
        let mut named = Vec::new();
        for Table { name, only } in tables {
            let Some(table) = self.find(context, names, name, &RELATIONS, "table") else { continue };
            let manner = Manner { only: *only, ..Manner::default() };
            self.follow(Touch { manner, ..Touch::new(&context.at(name.at), Privilege::TRUNCATE, table) });
            named.push(table);
        }
        let (evaluator, context) = (self.evaluator, context.at(tables.first().and_then(|table| table.name.at)));
        // Unlike a write to its rows, this is refused on a temporary table too.
        self.writes(&context);
        let emptied = self.truncate_referencing(&context, &named, Some(cascade));
        let owned = emptied.into_iter().filter(|_| restarts).flat_map(|table| evaluator.followers(table));
        for &sequence in owned.filter(|&&id| evaluator.catalog().object(id).kind == ObjectKind::Sequence) {
            self.require_ownership(&context, sequence);
        }
    }

    /// Locking a view locks all that it reads, with its owner's rights.
    pub(crate) fn lock(&mut self, context: &Context, relation: ObjectId, mode: u8) {
        let (catalog, major) = (self.evaluator.catalog(), self.evaluator.catalog().server.major);
        let strong = Privileges::of(&[Privilege::UPDATE, Privilege::DELETE, Privilege::TRUNCATE, Privilege::MAINTAIN]);
        let (privilege, or) = match mode {
            ACCESS_SHARE if major >= 16 => (Privilege::SELECT, strong | Privilege::INSERT.into()),
            ACCESS_SHARE => (Privilege::SELECT, Privileges::NONE),
            _ if mode == ROW_EXCLUSIVE || mode < ROW_EXCLUSIVE && major >= 16 => (Privilege::INSERT, strong),
            _ => (Privilege::UPDATE, strong),
        };
        let can_lock =
            |id| matches!(catalog.object(id).kind, ObjectKind::Table | ObjectKind::PartitionedTable | ObjectKind::View);
        if !can_lock(relation) {
            return self.refuse(context, Obstacle::WrongKind(relation));
        }
        let (mut pending, mut seen) = (vec![(context.user(), relation, context.clone())], foldhash::HashSet::default());
        while let Some((who, id, context)) = pending.pop() {
            self.require(&Touch {
                who,
                manner: Manner { or, ..Manner::default() },
                ..Touch::new(&context, privilege, id)
            });
            let Some(view) = self.view(id).filter(|_| seen.insert(id)) else { continue };
            let (reader, context) = (self.reader_of(&context, id, view), context.with(Purpose::View(id), Chance::Sure));
            let reads = view.all_uses().flat_map(|uses| &uses.reads).filter(|read| can_lock(read.relation));
            pending.extend(reads.map(|read| (reader, read.relation, context.clone())));
        }
    }

    /// What VACUUM, REINDEX and REFRESH take.
    pub(crate) fn maintain(&mut self, context: &Context, relation: ObjectId) {
        if self.evaluator.rules().privileges(ObjectKind::Table).contains(Privilege::MAINTAIN) {
            self.require(&Touch::new(context, Privilege::MAINTAIN, relation));
        } else {
            self.require_ownership(context, relation);
        }
    }

    fn refresh(&mut self, context: &Context, id: ObjectId, concurrently: bool, with_data: bool) {
        let (catalog, object) = (self.evaluator.catalog(), self.evaluator.catalog().object(id));
        let view =
            object.relation().and_then(|it| it.view.as_ref()).filter(|_| object.kind == ObjectKind::MaterializedView);
        let Some(view) = view else { return self.refuse(context, Obstacle::WrongKind(id)) };
        self.writes(context);
        self.maintain(context, id);
        let mut as_owner = context.run_as(object.owner).with(Purpose::Refresh(id), Chance::Sure);
        if catalog.server.major >= 17 {
            std::rc::Rc::make_mut(&mut as_owner.session).search_path = "pg_catalog, pg_temp".into();
        }
        if with_data {
            let touch = Touch { columns: Columns::All, ..Touch::new(&as_owner, Privilege::SELECT, id) };
            self.read_view(&touch, view, object.owner.into());
        }
        // It compares the old rows with the new in a temporary table, by SQL.
        if let Some((schema, database)) = object.parent.zip(catalog.database_of(id)).filter(|_| concurrently) {
            self.enter_schema(&as_owner, schema);
            self.require(&Touch::new(&as_owner, Privilege::TEMPORARY, database));
        }
    }

    /// Before 16 a read-only transaction lets it through.
    fn writes_large_object(&mut self, context: &Context) {
        if self.evaluator.catalog().server.major >= 16 || context.session.read_only == Some(ReadOnly::Standby) {
            self.writes(context);
        }
    }

    pub(crate) fn large_object(&mut self, context: &Context, oid: Option<u32>, privilege: Option<Privilege>) {
        let (evaluator, who, database) = (self.evaluator, context.user(), context.session.database);
        if privilege != Some(Privilege::SELECT) {
            self.writes_large_object(context);
        }
        let identity = self.identity(who);
        let is_unchecked =
            evaluator.setting(context.session.login, database, "lo_compat_privileges").is_some_and(Setting::is_on);
        let passes_any = is_unchecked || identity.superuser().is_some();
        let here = database.and_then(|id| Some((id, evaluator.catalog().definitions()?.databases.get(&id)?)));
        let Some((database, definition)) = here else { return self.doubt(context, Doubt::OldSnapshot) };
        let acts_as = |grantee: Grantee| passes_any || evaluator.acts_as(&identity, grantee, database);
        let is_allowed = |alike: &LargeObjects| match privilege {
            Some(privilege) => {
                passes_any || alike.acl.iter().any(|it| it.privileges.contains(privilege) && acts_as(it.grantee))
            }
            None => acts_as(alike.owner.into()),
        };
        let all = &definition.large_objects;
        let refusal =
            |oid| privilege.map_or(Obstacle::NotLargeObjectOwner(who, oid), |it| Obstacle::LargeObject(who, it, oid));
        match oid.map(|oid| (oid, all.iter().find(|alike| alike.oids.binary_search(&oid).is_ok()))) {
            Some((_, Some(alike))) if is_allowed(alike) => {}
            Some((oid, Some(_))) => self.refuse(context, refusal(oid)),
            Some((oid, None)) => self.doubt(context, Doubt::LargeObject(Some(oid))),
            None => {
                let reads_all = if context.purpose == Purpose::Dump { Chance::Sure } else { Chance::MayBeDropped };
                for &oid in all.iter().filter(|alike| !is_allowed(alike)).filter_map(|alike| alike.oids.first()) {
                    self.refuse(&context.with(context.purpose, reads_all), refusal(oid));
                }
                if definition.has_more_large_objects && !passes_any {
                    self.doubt(context, Doubt::LargeObject(None));
                }
            }
        }
    }

    /// SET, or SHOW.
    pub(crate) fn parameter(&mut self, context: &Context, name: &str, sets: bool) {
        let (evaluator, is_superuser) = (self.evaluator, self.is_superuser(context));
        let unknown = Doubt::Parameter(ShortName::new(name));
        if !sets {
            let sees_all = evaluator
                .role_named("pg_read_all_settings")
                .is_some_and(|role| self.identity(context.user()).includes(role));
            return if may_be_hidden(name) && !sees_all && !is_superuser {
                self.doubt(context, unknown)
            };
        }
        match evaluator
            .named(None, ObjectKind::Parameter, name)
            .next()
            .map(|id| (id, &evaluator.catalog().object(id).detail))
        {
            Some((id, Detail::Parameter(ParameterScope::NoOne))) => self.refuse(context, Obstacle::FixedParameter(id)),
            Some((id, Detail::Parameter(ParameterScope::Privileged))) => {
                self.require(&Touch::new(context, Privilege::SET, id))
            }
            None if !(is_superuser || name.contains('.') || anyone_may_set(name)) => self.doubt(context, unknown),
            _ => {}
        }
    }
}
