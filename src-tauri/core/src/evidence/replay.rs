//! Putting recorded statements to the evaluator.

use std::sync::OnceLock;

use foldhash::HashMap;

use super::session::setting;
use super::{Evidence, INNER, Seen, Sighting, Source, What};
use crate::access::{Doubt, Evaluator, Need, Note, Obstacle, Purpose};
use crate::ask::{About, Inquiry, Judged};
use crate::catalog::{Catalog, Detail, Grantee, ObjectId, ObjectKind, RoleId};
use crate::parse::{Script, looks_up_a_name};
use crate::quote::identifier;
use crate::words::is_among;

const MOST_ROLES_TRIED: usize = 64;

/// A recorded statement or sign-in whose role and database are there.
pub(super) struct Record<'a> {
    pub sighting: &'a Sighting,
    pub seen: Seen,
    pub role: RoleId,
    database: Option<ObjectId>,
}

/// One way in which it may have run.
pub(super) struct Reading {
    script: Script,
    /// False where the session's role or `search_path` is a guess.
    pub is_sure: bool,
    pub outcome: Outcome,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub needs: Vec<Need>,
    pub obstacles: Vec<Obstacle>,
    pub doubts: Vec<Doubt>,
    /// The roles that it switches to, or whose rights as an owner it takes.
    pub roles: Vec<(Grantee, RoleId)>,
}

impl Outcome {
    /// A name that is not found may have been a temporary table, and one that is taken was made by this statement.
    pub fn is_refused(&self) -> bool {
        let refuses = |obstacle: &Obstacle| {
            use Obstacle::{Exists, ExtensionExists, NotFound, RoleExists};
            !matches!(obstacle, Exists(_) | RoleExists(_) | ExtensionExists(_) | NotFound(_))
        };
        self.needs.iter().any(|need| need.certain && need.met_by.is_empty()) || self.obstacles.iter().any(refuses)
    }

    /// A function's variable looks like a column, where the statements inside functions are recorded.
    fn lacks_a_name(&self) -> bool {
        self.obstacles.iter().any(|it| matches!(it, Obstacle::NotFound(unfound) if unfound.noun != "column"))
    }

    /// The owners of the SECURITY DEFINER functions whose bodies could not be read.
    pub fn unread_definers(&self, catalog: &Catalog) -> Vec<RoleId> {
        let routines = self
            .doubts
            .iter()
            .filter_map(|doubt| if let Doubt::Unreadable(routine, _) = doubt { *routine } else { None });
        let routines = routines.filter_map(|id| catalog.objects.get(id.index()));
        routines
            .filter(|it| matches!(&it.detail, Detail::Routine(routine) if routine.security_definer))
            .map(|it| it.owner)
            .collect()
    }

    pub fn is_partly_unknown(&self) -> bool {
        use Doubt::{ChangedEarlier, Intercepted, NotOnMaterialize, OldSnapshot, Unreadable};
        let hides = |it: &Doubt| {
            matches!(it, Unreadable(..) | OldSnapshot | NotOnMaterialize | Intercepted(_) | ChangedEarlier(_))
        };
        self.lacks_a_name() || self.doubts.iter().any(hides)
    }
}

impl Record<'_> {
    pub fn text(&self) -> Option<&str> {
        if let What::Statement(text) = &self.sighting.what { Some(text) } else { None }
    }

    /// The kinds of object on which it may need something, through a name that was not recorded. The first is the
    /// narrowest.
    pub fn hides(&self) -> &'static [ObjectKind] {
        let lower = self.text().unwrap_or_default().to_ascii_lowercase();
        let is_name = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
        let unnamed = lower.match_indices('(').filter(|&(at, _)| !lower[at + 1..].trim_start().starts_with('\''));
        let calls: Vec<&str> =
            unnamed.filter_map(|(at, _)| lower[..at].trim_end().rsplit(|it| !is_name(it)).next()).collect();
        let is_cast = |(at, _)| lower[..at].trim_end_matches(|it: char| it.is_ascii_digit()).ends_with('$');
        match () {
            () if calls.iter().any(|call| is_among("nextval currval setval lastval", call)) => {
                &[ObjectKind::Sequence, ObjectKind::Schema]
            }
            () if calls.iter().any(|call| looks_up_a_name(call)) || lower.match_indices("::regclass").any(is_cast) => {
                &[ObjectKind::Schema]
            }
            () => &[],
        }
    }

    pub fn is_inner(&self) -> bool {
        self.text().is_some_and(|text| text.starts_with(INNER))
    }

    pub fn judge(&self, evaluator: &Evaluator, reading: &Reading, each: impl FnMut(Judged<'_>)) {
        self.inquiry(&reading.script).judge(evaluator, each);
    }

    fn inquiry<'s>(&self, script: &'s Script) -> Inquiry<'s> {
        Inquiry { who: self.role.into(), database: self.database, about: About::Script(script) }
    }
}

/// The relations of each database, by name.
type Namesakes<'a> = HashMap<(Option<ObjectId>, &'a str), Vec<ObjectId>>;

pub(super) struct Replay<'a> {
    evaluator: &'a Evaluator,
    namesakes: OnceLock<Namesakes<'a>>,
}

impl<'a> Replay<'a> {
    /// Hands each record to `work` with its readings, of which there are none if it cannot be judged at all.
    pub fn all<T: Send>(
        evaluator: &'a Evaluator,
        evidence: &'a Evidence,
        work: impl Fn(&Record<'a>, &[Reading]) -> T + Sync,
    ) -> Vec<(Record<'a>, Option<T>)> {
        let record = |(sighting, seen): (&'a Sighting, Seen)| {
            let role = evaluator.role_named(&sighting.role).filter(|_| !matches!(sighting.what, What::Refusal(..)))?;
            let database = evaluator.database_named(&sighting.database).ok();
            // What ran in a database that has been dropped is of no more account.
            (database.is_some() || sighting.database.is_empty()).then_some(Record { sighting, seen, role, database })
        };
        let records: Vec<Record<'a>> = evidence.each().into_iter().filter_map(record).collect();
        let replay = Self { evaluator, namesakes: OnceLock::new() };
        let done = crate::parse::on_all_cores(&records, |it| work(it, &replay.readings(it)));
        records.into_iter().zip(done).collect()
    }

    fn readings(&self, record: &Record<'_>) -> Vec<Reading> {
        let catalog = self.evaluator.catalog();
        let text = match &record.sighting.what {
            What::SignIn => "SELECT",
            _ if record.database.is_none_or(|it| catalog.unread_reason(it).is_some()) => return Vec::new(),
            What::Statement(text) => text,
            _ => return Vec::new(),
        };
        let Some(plain) = self.reading(record, text, true) else { return Vec::new() };
        let mut guesses = self.in_other_schemas(record, text, &plain.outcome);
        // The session may have chosen its role with `set_config`, or where the log does not show it.
        if plain.outcome.is_refused() && record.sighting.source != Source::Statistics && record.text().is_some() {
            let above = self.evaluator.hierarchy().above([record.role], |link| link.set);
            let roles = above.roles().iter().skip(1).take(MOST_ROLES_TRIED);
            let own = text.strip_prefix("SET role = ").and_then(|rest| Some(rest.split_once("'; ")?.1));
            guesses.extend(roles.map(|&role| setting("role", &catalog.role(role).name) + own.unwrap_or(text)));
            guesses.extend(own.map(str::to_owned));
        }
        let passes = |it: &Reading| !it.outcome.is_refused() && !it.outcome.lacks_a_name();
        let mut readings: Vec<Reading> =
            guesses.iter().filter_map(|text| self.reading(record, text, false)).filter(passes).collect();
        if readings.is_empty() || passes(&plain) {
            readings.insert(0, plain);
        }
        readings
    }

    /// pg_stat_statements has no `search_path`, and from 18 counts tables of one name in different schemas as one.
    fn in_other_schemas(&self, record: &Record<'_>, text: &str, outcome: &Outcome) -> Vec<String> {
        let (evaluator, catalog) = (self.evaluator, self.evaluator.catalog());
        let unfound =
            outcome.obstacles.iter().find_map(|it| if let Obstacle::NotFound(it) = it { it.elsewhere } else { None });
        let is_named = |need: &&Need| {
            let object = catalog.object(need.target.object);
            need.purpose == Purpose::Statement && object.kind.family() == ObjectKind::Table && !object.system
        };
        // A log shows a SET, but not a path that the client gave on connecting.
        let has_path = text.contains("SET search_path = '");
        let named = outcome.needs.iter().find(is_named).map(|need| need.target.object).filter(|_| !has_path);
        let Some(object) = unfound.or(named) else { return Vec::new() };
        let schema_of = |id| catalog.schema_of(id).map_or("", |schema| &*catalog.object(schema).name);
        let qualifier = |id| format!("{}.", identifier(schema_of(id), &catalog.server.keywords));
        let written = [format!("\"{}\".", schema_of(object)), qualifier(object)];
        let written = written.into_iter().find(|it| unfound.is_none() && text.contains(it));
        let identity = evaluator.identity(record.role.into());
        if written.is_some() && catalog.server.major < 18 || unfound.is_none() && identity.superuser().is_some() {
            return Vec::new();
        }
        let namesakes = self.namesakes.get_or_init(|| {
            let mut all: HashMap<_, Vec<ObjectId>> = HashMap::default();
            for id in catalog.object_ids().filter(|&id| catalog.object(id).kind.family() == ObjectKind::Table) {
                all.entry((catalog.database_of(id), &*catalog.object(id).name)).or_default().push(id);
            }
            all
        });
        let namesakes = namesakes.get(&(record.database, &*catalog.object(object).name));
        let others = namesakes.map_or(std::slice::from_ref(&object), Vec::as_slice).iter().copied();
        let others = others.filter(|&id| Some(id) != named.filter(|_| unfound.is_none()));
        let path = evaluator.new_session(record.role.into(), record.database).search_path;
        let moved = |id: ObjectId| match &written {
            Some(written) => text.replace(written, &qualifier(id)),
            None => setting("search_path", &format!("{}, {path}", qualifier(id).trim_end_matches('.'))) + text,
        };
        others.filter(|&id| evaluator.held_within(&identity, id).next().is_some()).map(moved).collect()
    }

    fn reading(&self, record: &Record<'_>, text: &str, is_sure: bool) -> Option<Reading> {
        let (script, mut outcome) = (Script::parse(text).ok()?, Outcome::default());
        let (catalog, login) = (self.evaluator.catalog(), Grantee::Role(record.role));
        // What the text itself creates has no place in the catalog.
        let is_there = |id: ObjectId| id.index() < catalog.objects.len();
        let is_known = |who: Grantee| who.role().is_none_or(|role| role.index() < catalog.roles.len());
        record.inquiry(&script).judge(self.evaluator, |Judged { verdict, user, .. }| {
            outcome
                .needs
                .extend(verdict.needs.iter().filter(|it| is_there(it.target.object) && is_known(it.who)).cloned());
            outcome.obstacles.extend(&verdict.obstacles);
            outcome.doubts.extend(&verdict.doubts);
            outcome.roles.extend(user.role().filter(|_| user != login && is_known(user)).map(|role| (login, role)));
            outcome.roles.extend(verdict.notes.iter().filter_map(|note| match *note {
                Note::Owns(who, id) if is_there(id) && is_known(who) => Some((who, catalog.object(id).owner)),
                _ => None,
            }));
        });
        // A SET ROLE by itself has no later statement to show in.
        let switched = script.statements.iter().filter_map(|one| match &one.command {
            crate::parse::Command::Set { name, value, .. } if is_among("role session_authorization", name) => {
                self.evaluator.role_named(value.as_deref()?)
            }
            _ => None,
        });
        outcome.roles.extend(switched.map(|role| (login, role)));
        Some(Reading { script, is_sure, outcome })
    }
}
