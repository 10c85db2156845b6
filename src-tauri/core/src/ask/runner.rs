//! Goes through a script, judging each statement and then keeping what it would change.

use std::collections::HashMap;

use super::Judged;
use super::settings::Settings;
use super::working::Working;
use crate::access::names::{Names, RELATIONS};
use crate::access::resolve::resolve;
use crate::access::walk::{Context, Walk};
use crate::access::{Doubt, Evaluator, Note, Obstacle, Purpose, SessionState, Trouble, Unfound, Verdict};
use crate::catalog::outline::{Action, Chance, Name, Query, Unreadable};
use crate::catalog::{Catalog, Engine, Grantee, Object, ObjectId, ObjectKind, Privilege, RoleId};
use crate::parse::{Command, RoleName, Script};

pub(super) struct Runner<'a> {
    pub working: Working<'a>,
    pub settings: Settings,
    /// Of the statement at hand.
    verdict: Verdict,
    at: u32,
    pub chance: Chance,
    /// What it renames or drops, which keeps its name until the statement has been reported.
    pub renamed: Vec<(ObjectId, Object)>,
    /// What ROLLBACK would return to, the start of the transaction first.
    savepoints: Vec<(String, Catalog, Settings)>,
    prepared: HashMap<String, Query>,
    /// Objects that were changed in ways that are not followed.
    pub unfollowed: Vec<ObjectId>,
    /// Something has been done whose effects are not known at all.
    is_lost: bool,
}

impl<'a> Runner<'a> {
    pub fn new(evaluator: &'a Evaluator, session: SessionState) -> Self {
        Self {
            working: Working::new(evaluator),
            settings: Settings::new(session, evaluator.catalog().server.standby),
            verdict: Verdict::default(),
            at: 0,
            chance: Chance::Sure,
            renamed: Vec::new(),
            savepoints: Vec::new(),
            prepared: HashMap::new(),
            unfollowed: Vec::new(),
            is_lost: false,
        }
    }

    pub fn run(mut self, script: &Script, each: &mut dyn FnMut(Judged<'_>)) {
        for (position, statement) in script.statements.iter().enumerate() {
            self.at = statement.span.start as u32;
            let user = self.settings.now.user;
            if position == 0 {
                self.sign_in();
            }
            self.command(&statement.command, Chance::Sure);
            let mut verdict = std::mem::take(&mut self.verdict);
            self.working.leave_to_service(&mut verdict);
            each(Judged { evaluator: &self.working, span: statement.span.clone(), user, verdict: &verdict });
            self.rename();
        }
    }

    fn rename(&mut self) {
        for (id, object) in std::mem::take(&mut self.renamed) {
            self.working.place(id, object);
        }
    }

    fn sign_in(&mut self) {
        let SessionState { login, user, database, .. } = self.settings.now;
        self.check(|walk, context, _| {
            let unplaced = Context::new(SessionState::clone(&context.session), Purpose::Statement);
            database.into_iter().for_each(|database| walk.connect(&unplaced, database));
            if let Some(role) = login.role().filter(|&role| !walk.evaluator.catalog().is_user(role)) {
                walk.note(Note::AfterSetRole(role));
            }
            user.role().filter(|_| user != login).into_iter().for_each(|role| walk.note(Note::StartsAs(role)));
        });
    }

    /// Judges one part of the statement on the catalog as it is now.
    pub fn check<T>(&mut self, part: impl FnOnce(&mut Walk<'_>, &Context, &Names<'_>) -> T) -> T {
        let mut walk = Walk::new(&self.working, None);
        let context = Context::new(self.settings.session(), Purpose::Statement);
        let context = context.with(Purpose::Statement, self.chance).at(Some(self.at));
        let names = walk.names(&context);
        let outcome = part(&mut walk, &context, &names);
        let found = walk.finish();
        self.verdict.absorb(found);
        outcome
    }

    pub fn refuse(&mut self, obstacle: Obstacle) {
        self.check(|walk, context, _| walk.refuse(context, obstacle));
    }

    pub fn doubt(&mut self, doubt: Doubt) {
        self.check(|walk, context, _| walk.doubt(context, doubt));
    }

    pub fn user(&self) -> Option<RoleId> {
        self.settings.now.user.role()
    }

    pub fn is_superuser(&self) -> bool {
        self.user().is_some_and(|role| self.working.catalog().role(role).attributes.superuser)
    }

    /// For what only a superuser is sure to pass.
    pub fn unsupported(&mut self) {
        if !self.is_superuser() {
            self.doubt(Doubt::Unreadable(None, Unreadable::Unsupported));
        }
    }

    pub fn grantee(&mut self, name: &RoleName) -> Option<Grantee> {
        match name {
            RoleName::Current => Some(self.settings.now.user),
            RoleName::Session => Some(self.settings.now.login),
            RoleName::Public => Some(Grantee::Public),
            RoleName::Named(name) => self.role(name).map(Grantee::Role),
        }
    }

    pub fn role(&mut self, name: &str) -> Option<RoleId> {
        let found = self.working.role_named(name);
        if found.is_none() {
            self.check(|walk, context, _| walk.unfound(context, Unfound::new("role", name)));
        }
        found
    }

    fn command(&mut self, command: &Command, chance: Chance) {
        // A superuser passes whatever was changed.
        let is_lost =
            self.is_lost && !self.is_superuser() && !matches!(command, Command::Nothing | Command::End { .. });
        self.chance = if is_lost { Chance::MayBeDropped } else { chance };
        if is_lost {
            self.doubt(Doubt::ChangedEarlier(None));
        }
        if self.working.catalog().server.engine == Engine::Materialize && !is_on_materialize(command) {
            return self.doubt(Doubt::NotOnMaterialize);
        }
        match command {
            Command::Nothing => {}
            Command::Run(action) => self.act(action),
            Command::Explain(query) => self.query(query, false),
            Command::Copy { rows, table, file_role } => self.copy(rows, table.as_ref(), *file_role),
            Command::Block(steps) => {
                self.use_language("plpgsql");
                for step in steps.iter().filter(|step| !step.when.never.contains(Privilege::SELECT)) {
                    let is_sure = !step.when.perhaps.contains(Privilege::SELECT);
                    self.command(&step.action, if is_sure { chance } else { Chance::MayBeDropped });
                    self.rename();
                }
            }
            // It is prepared in order to be run, so it is judged as if it were.
            Command::Prepare(name, query) => {
                self.prepared.insert(name.clone(), Query::clone(query));
                self.query(query, true);
            }
            Command::Execute(name) => match self.prepared.get(name).cloned() {
                Some(query) => self.query(&query, true),
                None => self.doubt(Doubt::Unreadable(None, Unreadable::DynamicSql)),
            },
            Command::Set { name, value, local } => self.set(name, value.as_deref(), *local),
            Command::Show(name) => self.check(|walk, context, _| walk.parameter(context, name, false)),
            Command::ResetAll => self.settings.reset_all(),
            Command::Begin { read_only } => {
                if self.savepoints.is_empty() {
                    self.save("");
                }
                self.settings.begin(*read_only);
            }
            Command::Savepoint(name) => self.save(name),
            Command::RollbackTo(name) => self.roll_back(self.savepoints.iter().rposition(|one| one.0 == *name)),
            Command::End { commits } => {
                self.roll_back((!commits).then_some(0));
                self.savepoints.clear();
                self.settings.end();
            }
            command => self.change(command),
        }
    }

    fn change(&mut self, command: &Command) {
        if !matches!(command, Command::Maintain { .. }) {
            self.check(|walk, context, _| {
                if !matches!(command, Command::Other) {
                    walk.writes(context)
                }
            });
            self.fire_event_triggers(command);
        }
        match command {
            Command::Create(creation) => self.create(creation),
            Command::Alter { object, if_exists, parts } => self.alter(object, *if_exists, parts),
            Command::Drop { objects, if_exists } => objects.iter().for_each(|object| self.drop(object, *if_exists)),
            Command::Maintain { objects, skips } => self.maintain(objects, *skips),
            Command::CreateExtension { name, if_not_exists } => self.create_extension(name, *if_not_exists),
            Command::Grant(grant) => self.grant(grant),
            Command::DefaultPrivileges { creators, schemas, grant } => self.set_defaults(creators, schemas, grant),
            Command::CreateRole { name, attributes, in_roles } => self.create_role(name, attributes, in_roles),
            Command::GrantRole { roles, members, revoke } => self.grant_roles(roles, members, *revoke),
            _ => {
                self.unsupported();
                self.check(|walk, context, _| walk.writes(&context.with(Purpose::Statement, Chance::MayBeDropped)));
                self.lose_track();
            }
        }
    }

    fn lose_track(&mut self) {
        self.is_lost = true;
        self.settings.forget_names();
    }

    fn save(&mut self, name: &str) {
        self.savepoints.push((name.to_owned(), self.working.catalog().clone(), self.settings.clone()));
    }

    fn roll_back(&mut self, to: Option<usize>) {
        let Some((_, catalog, settings)) = to.and_then(|to| self.savepoints.get(to)).cloned() else { return };
        self.savepoints.truncate(to.map_or(0, |to| to + 1));
        self.settings = settings;
        // Ids in the verdict must stay good, and this statement has none.
        if self.verdict.needs.iter().all(|need| need.target.object.index() < catalog.objects.len()) {
            self.working.replace(catalog);
        }
    }

    fn act(&mut self, action: &Action) {
        match action {
            Action::Raise => self.doubt(Doubt::Unreadable(None, Unreadable::Unsupported)),
            _ => self.check(|walk, context, names| walk.act_on(context, names, action, &[])),
        }
        self.doubt_unfollowed();
        let may_change =
            |doubt: &Doubt| matches!(doubt, Doubt::Unreadable(_, why) if *why != Unreadable::ChecksTheCaller);
        if self.verdict.doubts.iter().any(may_change) && matches!(action, Action::Unreadable(_)) {
            self.lose_track();
        } else if self.verdict.doubts.iter().any(may_change) {
            self.settings.forget_names();
        }
    }

    fn query(&mut self, query: &Query, runs: bool) {
        self.check(|walk, context, names| walk.take(&context.only_checked_if(!runs), resolve(names, query, &[]).uses));
        self.doubt_unfollowed();
    }

    /// What the statement itself names is needed whatever was changed. The rest may no longer be.
    pub fn doubt_unfollowed(&mut self) {
        let touched = |id: &&ObjectId| self.verdict.needs.iter().any(|need| need.target.object == **id);
        let Some(&changed) = self.unfollowed.iter().find(touched) else { return };
        let is_direct = |purpose| matches!(purpose, Purpose::Statement | Purpose::EnterSchema | Purpose::EnterDatabase);
        self.verdict.needs.iter_mut().for_each(|need| need.certain &= is_direct(need.purpose));
        for obstacle in std::mem::take(&mut self.verdict.obstacles) {
            let at = self.verdict.place_of(Trouble::Obstacle(obstacle));
            self.check(|walk, context, _| walk.doubt(&context.at(at), Doubt::Perhaps(obstacle)));
        }
        self.doubt(Doubt::ChangedEarlier(Some(changed)));
    }

    fn copy(&mut self, rows: &Query, table: Option<&Name>, file_role: Option<&str>) {
        self.query(rows, true);
        self.check(|walk, context, names| {
            let (evaluator, user) = (walk.evaluator, context.user());
            let catalog = evaluator.catalog();
            let copied =
                table.filter(|_| rows.write.is_none()).and_then(|name| names.find(name, &RELATIONS, "table").ok());
            let can_copy = |id| match catalog.object(id).kind {
                ObjectKind::MaterializedView => catalog.server.major >= 18,
                // With policies it is run as a query, which any table allows.
                ObjectKind::PartitionedTable => evaluator.exemption(&evaluator.identity(user), id).is_none(),
                kind => kind == ObjectKind::Table || catalog.server.engine == Engine::Materialize,
            };
            if let Some(found) = copied.filter(|found| !can_copy(found.object)) {
                walk.refuse(&context.at(table.and_then(|name| name.at)), Obstacle::WrongKind(found.object));
            }
            if let Some(role) = file_role.and_then(|name| evaluator.role_named(name))
                && !evaluator.counts_as_member(user, role)
            {
                walk.refuse(context, Obstacle::NotInRole(user, role));
            }
        });
    }

    pub fn use_language(&mut self, name: &str) {
        self.check(|walk, context, _| {
            let Some(language) = walk.evaluator.named(context.session.database, ObjectKind::Language, name).next()
            else {
                return walk.unfound(context, Unfound::new("language", name));
            };
            if walk.evaluator.catalog().object(language).detail != crate::catalog::Detail::Untrusted {
                walk.require_unless_open(context, Privilege::USAGE, language);
            } else if !walk.is_superuser(context) {
                walk.refuse(context, Obstacle::SuperuserOnly(language));
            }
        });
    }

    /// Which of them fire, and at what point, is not worked out beyond the first word of the command.
    fn fire_event_triggers(&mut self, command: &Command) {
        let verbs: &[&str] = match command {
            Command::Create(_) | Command::CreateExtension { .. } => &["CREATE", "SELECT"],
            Command::Alter { .. } => &["ALTER", "CREATE INDEX", "CREATE POLICY", "CREATE TRIGGER", "DROP", "COMMENT"],
            Command::Drop { .. } => &["DROP"],
            Command::Grant(_) => &["GRANT", "REVOKE"],
            Command::DefaultPrivileges { .. } => &["ALTER DEFAULT"],
            _ => return,
        };
        let is_extension = matches!(command, Command::CreateExtension { .. });
        let fits =
            |tag: &String| verbs.iter().any(|verb| tag.starts_with(verb)) && tag.ends_with("EXTENSION") == is_extension;
        self.check(|walk, context, names| {
            if walk.evaluator.catalog().lacks_definitions() {
                walk.doubt(context, Doubt::OldSnapshot);
            }
            for (routine, tags) in names.database().into_iter().flat_map(|database| &database.event_triggers) {
                if tags.is_empty() || tags.iter().any(fits) {
                    walk.call(&context.with(Purpose::Statement, Chance::MayBeDropped), *routine);
                }
            }
        });
    }
}

fn is_on_materialize(command: &Command) -> bool {
    match command {
        Command::Run(action) => matches!(action, Action::Query(_)),
        Command::Copy { file_role, .. } => file_role.is_none(),
        Command::Set { name, .. } => name == "search_path",
        Command::Nothing | Command::Prepare(..) | Command::Execute(_) | Command::Begin { .. } | Command::End { .. } => {
            true
        }
        _ => false,
    }
}
