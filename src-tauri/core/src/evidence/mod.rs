//! What has been seen to run on a server, and what follows from that: which privileges are used, and what a change
//! would break.
//!
//! A statement is kept without its constants, and its needs are worked out by the evaluator each time. So they take in
//! the triggers, policies and owners of the catalog in question, and not those of the day that it ran.

mod breaks;
mod coverage;
mod host_rules;
mod replay;
mod review;
mod session;
#[cfg(test)]
mod tests;
mod usage;

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

pub use self::breaks::{Replayed, replay, takes_away};
pub use self::coverage::{Covers, Period};
pub use self::host_rules::HostRule;
pub use self::review::{ReviewItem, review_items};
pub use self::session::{SessionSettings, Shape};
pub use self::usage::Usage;
use crate::parse::without_constants;

/// Of one server. Further statements count as ones that could not be read.
pub const MOST_STATEMENTS: usize = 50_000;
/// Starts a statement that another ran, as from a trigger. What it needs may have been counted for that one too.
pub const INNER: &str = "/* run by another statement */ ";
/// Older stretches are joined, which can make a count too low and never too high.
const MOST_STRETCHES: usize = 8;
/// A counter that has not been read for this long is forgotten, in milliseconds.
const COUNTER_LIFE: i64 = 400 * DAY;
pub(crate) const DAY: i64 = 24 * 60 * 60 * 1000;

/// The local store keeps this as JSON, so its serialised form is a stored format. Times are in milliseconds.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    #[serde(with = "as_pairs")]
    pub seen: BTreeMap<Sighting, Times>,
    pub periods: Vec<Period>,
    /// Each of the server's counters as it last stood, and when that was.
    counters: BTreeMap<String, (u64, i64)>,
    /// The rest holds for the latest reading alone. This is why the server had no more to show.
    #[serde(skip)]
    pub lacking: Vec<String>,
    /// Why the local store could not be read or written.
    #[serde(skip)]
    pub unkept: Option<String>,
    /// The roles whose statements the signed-in role may not read.
    #[serde(skip)]
    pub hidden: BTreeSet<String>,
    /// `None` where `pg_hba_file_rules` cannot be read.
    #[serde(skip)]
    pub host_rules: Option<Vec<HostRule>>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Sighting {
    pub role: String,
    pub database: String,
    pub what: What,
    pub source: Source,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum What {
    SignIn,
    /// Without its constants, and after any SET ROLE or SET search_path that was in force.
    Statement(String),
    /// A statement of which nothing could be kept.
    Unreadable,
    /// The server's message, and the statement if it is known.
    Refusal(String, Option<String>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    Statistics,
    Log,
    Audit,
    ActivityLog,
    Sessions,
}

impl Source {
    pub fn name(self) -> &'static str {
        match self {
            Self::Statistics => "pg_stat_statements",
            Self::Log => "logs",
            Self::Audit => "pgaudit",
            Self::ActivityLog => "the activity log",
            Self::Sessions => "open sessions",
        }
    }
}

/// How often something happened between two times.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Stretch {
    pub first: i64,
    pub last: i64,
    pub count: u64,
}

impl Stretch {
    pub fn at(time: i64) -> Self {
        Self { first: time, last: time, count: 1 }
    }

    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let count = self.count.saturating_add(other.count);
        Self { first: self.first.min(other.first), last: self.last.max(other.last), count }
    }

    /// One that only touches the other is the next file of a log.
    fn overlaps(self, other: Self) -> bool {
        self.first < other.last && other.first < self.last || self.first == other.first || self.last == other.last
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Times(Vec<Stretch>);

impl Times {
    /// What overlaps in time may be the same events, as in a log that is read again, so the greater count stands.
    fn merge(&mut self, new: Stretch) {
        let known = self.0.extract_if(.., |old| old.overlaps(new)).reduce(Stretch::and);
        self.0.push(known.map_or(new, |old| Stretch { count: old.count.max(new.count), ..old.and(new) }));
        self.0.sort_unstable();
    }

    fn add(&mut self, new: Stretch) {
        self.0 = vec![self.0.drain(..).fold(new, Stretch::and)];
    }

    pub fn total(&self) -> Stretch {
        self.0.iter().copied().reduce(Stretch::and).unwrap_or(Stretch { first: 0, last: 0, count: 0 })
    }
}

/// When something was last seen, and how often in all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Seen {
    pub last: i64,
    pub count: u64,
    /// Of the last time. pg_stat_statements has no times, so for it `last` is when the count was read.
    pub source: Source,
}

impl Seen {
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self { count: self.count.saturating_add(other.count), ..if other.last > self.last { other } else { self } }
    }

    pub fn time(self) -> Timestamp {
        time_of(self.last)
    }

    /// `on 2031-05-06 07:08 UTC`
    pub fn when(self) -> String {
        format!("{} {}", if self.source == Source::Statistics { "before" } else { "on" }, coverage::minute(self.last))
    }
}

pub fn time_of(milliseconds: i64) -> Timestamp {
    Timestamp::from_second(milliseconds.div_euclid(1000)).unwrap_or_default()
}

/// One of the server's running totals.
#[derive(Clone)]
pub struct Counter {
    /// The same for as long as the total goes on growing.
    pub id: String,
    pub role: String,
    pub database: String,
    /// As the server has it, perhaps with constants. `None` for a sign-in.
    pub statement: Option<String>,
    pub is_inner: bool,
    pub source: Source,
    pub calls: u64,
    pub since: i64,
}

impl Evidence {
    /// Adds what each counter has gained since it was last read.
    pub fn count(&mut self, counters: &[Counter], now: i64) {
        let mut news = Vec::new();
        for counter in counters {
            // Another program has read it later, and got to the store first.
            if self.counters.get(&counter.id).is_some_and(|&(_, read)| read > now) {
                continue;
            }
            let (gained, first) = match self.counters.insert(counter.id.clone(), (counter.calls, now)) {
                Some((calls, read)) if calls <= counter.calls => (counter.calls - calls, read),
                _ => (counter.calls, counter.since),
            };
            // A session that is still open is still in use.
            if gained > 0 || (counter.source, &counter.statement) == (Source::Sessions, &None) {
                news.push((counter, gained, first));
            }
        }
        let whats = crate::parse::on_all_cores(&news, |(counter, ..)| {
            let Some(text) = &counter.statement else { return What::SignIn };
            let start = if counter.is_inner { INNER } else { "" };
            without_constants(text).map_or(What::Unreadable, |text| What::Statement(format!("{start}{text}")))
        });
        for ((counter, count, first), what) in news.into_iter().zip(whats) {
            let what = what.unwrap_or(What::Unreadable);
            let last = if counter.source == Source::Sessions && what != What::SignIn { counter.since } else { now };
            let (role, database) = (counter.role.clone(), counter.database.clone());
            self.times(Sighting { role, database, what, source: counter.source }).add(Stretch { first, last, count });
        }
        let life = |id: &str| if id.starts_with("session") { 30 * DAY } else { COUNTER_LIFE };
        self.counters.retain(|id, (_, read)| now - *read < life(id));
    }

    /// Adds what one log holds.
    pub fn merge(&mut self, seen: impl IntoIterator<Item = (Sighting, Stretch)>) {
        seen.into_iter().for_each(|(sighting, stretch)| self.times(sighting).merge(stretch));
    }

    /// To be called once all that was brought has been merged.
    pub fn compact(&mut self) {
        for Times(stretches) in self.seen.values_mut().filter(|times| times.0.len() > MOST_STRETCHES) {
            let oldest = stretches.drain(..=stretches.len() - MOST_STRETCHES).reduce(Stretch::and);
            stretches.splice(0..0, oldest);
        }
    }

    fn times(&mut self, mut sighting: Sighting) -> &mut Times {
        if self.seen.len() >= MOST_STATEMENTS && !self.seen.contains_key(&sighting) {
            sighting.what = match sighting.what {
                What::Statement(_) => What::Unreadable,
                What::Refusal(message, _) => What::Refusal(message, None),
                other => other,
            };
        }
        self.seen.entry(sighting).or_default()
    }

    /// Each thing once. Two sources may have seen the same events, so the greater count stands.
    pub fn each(&self) -> Vec<(&Sighting, Seen)> {
        let mut all: Vec<(&Sighting, Seen)> = Vec::new();
        for (one, times) in &self.seen {
            let Stretch { last, count, .. } = times.total();
            let seen = Seen { last, count, source: one.source };
            match all.last_mut() {
                Some((same, known))
                    if (&same.role, &same.database, &same.what) == (&one.role, &one.database, &one.what) =>
                {
                    *known = Seen { count: known.count.max(count), ..known.and(seen) };
                }
                _ => all.push((one, seen)),
            }
        }
        all
    }

    /// By role. A sign-in that was refused does not count.
    pub fn last_seen(&self) -> BTreeMap<&str, Seen> {
        let mut roles: BTreeMap<&str, Seen> = BTreeMap::new();
        for (one, seen) in self.each().into_iter().filter(|(one, _)| !matches!(one.what, What::Refusal(_, None))) {
            roles.entry(&one.role).and_modify(|known| *known = known.and(seen)).or_insert(seen);
        }
        roles
    }
}

/// JSON has no keys but strings.
mod as_pairs {
    use serde::{Deserializer, Serializer};

    use super::{BTreeMap, Deserialize, Sighting, Times};

    pub fn serialize<S: Serializer>(seen: &BTreeMap<Sighting, Times>, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(seen)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<BTreeMap<Sighting, Times>, D::Error> {
        Vec::deserialize(from).map(|pairs: Vec<(Sighting, Times)>| pairs.into_iter().collect())
    }
}
