//! From a log's entries to who signed in, what they ran and what was refused.

use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::HashMap;
use grantree_core::ask::PastedError;
use grantree_core::evidence::{
    Covers, INNER, MOST_STATEMENTS, Period, SessionSettings, Shape, Sighting, Source, Stretch, What, time_of,
};
use grantree_core::words::{count_of, is_among, moment};

use super::Log;
use super::entries::{Columns, Entry};
use super::shapes::Shapes;
use super::times::Clock;

/// The server's own refusals start so. A message that a function raises could hold anything, and is not kept.
const REFUSALS: [&str; 12] = [
    "permission denied ",
    "must be ",
    "must have admin option ",
    "new row violates row-level security ",
    "query would be affected by row-level security ",
    "infinite recursion detected in policy ",
    "password authentication failed ",
    "no pg_hba.conf entry ",
    "pg_hba.conf rejects ",
    "too many connections for ",
    "user mapping not found ",
    "role \"",
];
const LONGEST_REFUSAL: usize = 400;
/// Beyond this many, the sessions that have been quiet longest are forgotten.
const MOST_SESSIONS: usize = 40_000;
/// Where even the quickest statement took this many milliseconds, quicker ones were not being logged.
const SLOW: f64 = 1.0;

/// A role, a database, and the statements that would restore the session's settings.
type Who = Rc<[String; 3]>;
/// A shape is told by its address, since there is one for each text.
type Ran = (Who, usize, Source);

#[derive(Default)]
struct Session {
    who: Who,
    settings: SessionSettings,
    last: i64,
    /// The latest statement, which counts unless an error shows that it was refused.
    pending: Option<(Option<Rc<Shape>>, i64)>,
    error: Option<Error>,
    /// pgaudit writes a line for each relation of a statement, with the same two ids.
    audited: u64,
}

struct Error {
    time: i64,
    refusal: Option<String>,
    /// The statement cannot have used anything.
    is_void: bool,
}

/// What says how much the server was logging.
#[derive(Default)]
struct Signs {
    times: Option<(i64, i64)>,
    sign_ins: bool,
    statements: bool,
    reads: bool,
    quick: bool,
    audited_reads: bool,
    audited_writes: bool,
    nameless: usize,
    gaps: Vec<String>,
}

#[derive(Default)]
struct Counts {
    statements: HashMap<Ran, (Option<Rc<Shape>>, Stretch)>,
    others: HashMap<Sighting, Stretch>,
}

pub(super) struct Tally {
    clock: Clock,
    shapes: Shapes,
    columns: Columns,
    sessions: HashMap<u64, Session>,
    counts: Counts,
    signs: Signs,
}

fn hash(value: impl std::hash::Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}

/// What follows `name=` in the message of a sign-in.
fn named<'a>(message: &'a str, name: &str) -> &'a str {
    let rest = message.split_once(name).map_or("", |(_, rest)| rest);
    let ends = [" database=", " application_name=", " SSL ", " GSS ", " host="].map(|next| rest.find(next));
    &rest[..ends.into_iter().flatten().min().unwrap_or(rest.len())]
}

impl Counts {
    fn statement(&mut self, who: &Who, shape: Option<Rc<Shape>>, source: Source, time: i64) {
        let key =
            |shape: &Option<Rc<Shape>>| (Rc::clone(who), shape.as_ref().map_or(0, |it| Rc::as_ptr(it).addr()), source);
        let has_room = self.statements.len() < MOST_STATEMENTS || self.statements.contains_key(&key(&shape));
        let (shape, new) = (shape.filter(|_| has_room), Stretch::at(time));
        self.statements.entry(key(&shape)).and_modify(|(_, known)| *known = known.and(new)).or_insert((shape, new));
    }

    fn other(&mut self, who: &Who, what: What, new: Stretch) {
        let sighting = Sighting { role: who[0].clone(), database: who[1].clone(), what, source: Source::Log };
        if self.others.len() < MOST_STATEMENTS || self.others.contains_key(&sighting) {
            self.others.entry(sighting).and_modify(|known| *known = known.and(new)).or_insert(new);
        }
    }
}

impl Session {
    fn follow(&mut self, shape: Option<&Shape>) {
        if let Some(shape) = shape.filter(|shape| shape.changes_settings()) {
            self.settings.follow(shape);
            let script = self.settings.script();
            if script != self.who[2] {
                self.who = Rc::new([self.who[0].clone(), self.who[1].clone(), script]);
            }
        }
    }

    /// Counts what was waiting for the rest of its entries.
    fn settle(&mut self, counts: &mut Counts) {
        if let Some((shape, time)) = self.pending.take() {
            counts.statement(&self.who, shape.clone(), Source::Log, time);
            self.follow(shape.as_deref());
        }
        if let Some(Error { time, refusal: Some(message), .. }) = self.error.take() {
            counts.other(&self.who, What::Refusal(message, None), Stretch::at(time));
        }
    }

    fn failed(&mut self, shape: Option<Rc<Shape>>, counts: &mut Counts) {
        let Some(Error { time, refusal, is_void }) = self.error.take() else { return };
        let address = |shape: &Option<Rc<Shape>>| shape.as_ref().map(Rc::as_ptr);
        self.pending.take_if(|(pending, _)| address(pending) == address(&shape));
        self.settle(counts);
        match refusal {
            Some(message) => {
                let statement = shape.map(|shape| format!("{}{}", self.who[2], shape.text));
                counts.other(&self.who, What::Refusal(message, statement), Stretch::at(time));
            }
            None if is_void || shape.is_none() => {}
            None => counts.statement(&self.who, shape, Source::Log, time),
        }
    }
}

impl Tally {
    pub fn new(clock: Clock) -> Self {
        let (shapes, sessions, counts, signs) = Default::default();
        Self { clock, shapes, columns: Columns::new(), sessions, counts, signs }
    }

    /// False if its time makes no sense.
    pub fn take(&mut self, mut entry: Entry<'_>) -> bool {
        let Some(time) = self.clock.read(entry.time) else { return false };
        self.signs.times =
            Some(self.signs.times.map_or((time, time), |(first, last)| (first.min(time), last.max(time))));
        // With `log_error_verbosity = verbose` the SQLSTATE comes first.
        if let Some((code, message)) = entry.message.split_at_checked(7)
            && code.ends_with(": ")
            && code.as_bytes()[..5].iter().all(u8::is_ascii_alphanumeric)
            && code.as_bytes()[2..5].iter().any(u8::is_ascii_digit)
        {
            entry.message = message;
        }
        if matches!(entry.severity, "LOG" | "ERROR" | "FATAL" | "STATEMENT") || entry.message.starts_with("AUDIT: ") {
            self.forget_old_sessions();
            self.message(entry, time);
        }
        true
    }

    fn forget_old_sessions(&mut self) {
        if self.sessions.len() >= MOST_SESSIONS {
            let mut times: Vec<i64> = self.sessions.values().map(|session| session.last).collect();
            let middle = *times.select_nth_unstable(MOST_SESSIONS / 2).1;
            self.sessions.extract_if(|_, it| it.last <= middle).for_each(|(_, mut it)| it.settle(&mut self.counts));
        }
    }

    fn message(&mut self, entry: Entry<'_>, time: i64) {
        let Entry { message, severity, mut user, mut database, .. } = entry;
        let Self { counts, signs, shapes, columns, sessions, .. } = self;
        let is_sign_in = message.strip_prefix("replication ").unwrap_or(message).starts_with("connection authorized: ");
        if is_sign_in && user.is_empty() {
            (user, database) = (named(message, "user="), named(message, " database="));
        } else if severity == "FATAL" && user.is_empty() {
            let quoted = ["user \"", "role \""].into_iter().find_map(|before| message.split_once(before));
            user = quoted.and_then(|(_, rest)| rest.split('"').next()).unwrap_or_default();
        }
        let id = if entry.session.is_empty() { hash((user, database)) } else { hash(entry.session) };
        let session = sessions.entry(id).or_default();
        // A process id is used again, perhaps by the same user.
        if is_sign_in || !user.is_empty() && (user, database) != (&session.who[0], &session.who[1]) {
            session.settle(counts);
            *session =
                Session { who: Rc::new([user.to_owned(), database.to_owned(), String::new()]), ..Session::default() };
        }
        session.last = time;
        match severity {
            "STATEMENT" => return session.failed(shapes.of(message), counts),
            "ERROR" | "FATAL" => {
                let is_refusal = REFUSALS.iter().any(|start| message.starts_with(start))
                    && message.len() <= LONGEST_REFUSAL
                    && PastedError::find(message).is_ok_and(|error| error.is_some());
                let is_void = message.ends_with(" does not exist")
                    || message.contains(" at character ")
                    || message.starts_with("syntax error");
                let refusal = message.split(" at character ").next().filter(|_| is_refusal).map(str::to_owned);
                if session.error.is_some() {
                    session.settle(counts);
                }
                session.error = Some(Error { time, refusal, is_void });
                session.settings.fail();
                if !entry.statement.is_empty() {
                    session.failed(shapes.of(entry.statement), counts);
                }
                return;
            }
            _ => {}
        }
        if let Some(line) = message.strip_prefix("AUDIT: ") {
            let Some([kind, id, inner_id, class, _, _, _, statement]) = columns.split(line) else { return };
            if std::mem::replace(&mut session.audited, hash((id, inner_id))) != session.audited
                && !statement.starts_with('<')
            {
                signs.audited_reads |= (kind, class) == ("SESSION", "READ");
                signs.audited_writes |= (kind, class) == ("SESSION", "WRITE");
                signs.nameless += usize::from(session.who[0].is_empty());
                let shape = shapes.of(statement);
                let inner =
                    || Rc::new([session.who[0].clone(), session.who[1].clone(), format!("{INNER}{}", session.who[2])]);
                counts.statement(
                    &if inner_id == "1" { Rc::clone(&session.who) } else { inner() },
                    shape.clone(),
                    Source::Audit,
                    time,
                );
                session.follow(shape.as_deref());
            }
            return;
        }
        session.settle(counts);
        let timed = message.strip_prefix("duration: ").and_then(|rest| rest.split_once(" ms  "));
        let rest = timed.map_or(message, |(_, rest)| rest);
        let executed = || {
            rest.strip_prefix("execute ").filter(|it| !it.starts_with("fetch from "))?.split_once(": ").map(|it| it.1)
        };
        if let Some(statement) = rest.strip_prefix("statement: ").or_else(executed) {
            // Pools send an empty statement or a comment to see that the server is there.
            if matches!(statement.trim(), "" | ";" | "-- ping" | "/* ping */") {
                return;
            }
            let shape = shapes.of(statement);
            signs.statements = true;
            signs.reads |= shape.as_ref().is_some_and(|shape| shape.reads);
            signs.quick =
                signs.quick || timed.is_none_or(|(duration, _)| duration.parse().is_ok_and(|it: f64| it < SLOW));
            signs.nameless += usize::from(session.who[0].is_empty());
            session.pending = Some((shape, time));
        } else if is_sign_in {
            signs.sign_ins = true;
            counts.other(&session.who, What::SignIn, Stretch::at(time));
        } else if message.starts_with("disconnection: ") {
            counts.other(&session.who, What::SignIn, Stretch { count: 0, ..Stretch::at(time) });
            sessions.remove(&id);
        } else if let Some((name, _)) = message.strip_prefix("parameter \"").and_then(|rest| rest.split_once('"'))
            && is_among("log_statement log_min_duration_statement log_connections pgaudit.log", name)
        {
            signs.gaps.push(format!(
                "`{name}` was changed on {}, so logging may have been off before or after",
                moment(time_of(time))
            ));
        }
    }

    /// Of the file that has been read. `gaps` are what the caller knows of.
    pub fn finish(&mut self, name: &str, mut gaps: Vec<String>) -> Log {
        self.sessions.values_mut().for_each(|session| session.settle(&mut self.counts));
        let (Counts { statements, mut others }, signs) =
            (std::mem::take(&mut self.counts), std::mem::take(&mut self.signs));
        let is_audited = statements.keys().any(|key| key.2 == Source::Audit);
        for ((who, _, source), (shape, new)) in statements {
            let what = shape.map_or(What::Unreadable, |shape| What::Statement(format!("{}{}", who[2], shape.text)));
            let sighting = Sighting { role: who[0].clone(), database: who[1].clone(), what, source };
            others.entry(sighting).and_modify(|known| *known = known.and(new)).or_insert(new);
        }
        let (covers, lack) = match signs {
            Signs { reads: true, quick: true, nameless: 0, .. }
            | Signs { audited_reads: true, audited_writes: true, nameless: 0, .. } => (Covers::Statements, ""),
            Signs { nameless: 1.., .. } => (Covers::SomeStatements, ""),
            Signs { statements: true, quick: false, .. } => {
                (Covers::SomeStatements, "only slow statements, as under log_min_duration_statement")
            }
            Signs { statements: true, .. } => (Covers::SomeStatements, "no query, as under log_statement = mod or ddl"),
            _ if is_audited => (Covers::SomeStatements, "only some classes of pgaudit"),
            Signs { sign_ins: true, .. } => {
                (Covers::SignIns, "sign-ins and no statements, as under log_statement = none")
            }
            _ => (Covers::Nothing, "no sign-ins or statements, so logging may have been off"),
        };
        gaps.extend((!lack.is_empty()).then(|| format!("`{name}` has {lack}")));
        gaps.extend(
            (signs.nameless > 0)
                .then(|| format!("`{name}` does not say who ran {}", count_of(signs.nameless, "statement"))),
        );
        gaps.extend(
            self.clock
                .unknown_zone
                .take()
                .map(|zone| format!("the times of `{name}` are in {zone}, which was taken for UTC")),
        );
        gaps.extend(signs.gaps);
        let period = signs.times.map(|(from, to)| Period { source: Source::Log, from, to, covers, gaps });
        Log { seen: others.into_iter().filter(|(one, _)| !one.role.is_empty()).collect(), period }
    }
}
