//! Over what time the evidence was gathered, and what it cannot have seen.

use serde::{Deserialize, Serialize};

use super::{DAY, Evidence, Source, time_of};
use crate::words::count_of;

/// A quiet server writes nothing for a while, so only a longer time between two logs counts as a gap.
const LEAST_GAP: i64 = DAY / 4;
const MOST_GAPS: usize = 12;

/// What a source would have recorded, had it happened.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Covers {
    Nothing,
    SignIns,
    SomeStatements,
    Statements,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Period {
    pub source: Source,
    pub from: i64,
    pub to: i64,
    pub covers: Covers,
    /// In lower case, with names in backticks.
    pub gaps: Vec<String>,
}

pub(super) fn minute(milliseconds: i64) -> String {
    time_of(milliseconds).strftime("%Y-%m-%d %H:%M UTC").to_string()
}

impl Evidence {
    /// A period with the same start is the same log or the same statistics, read again.
    pub fn cover(&mut self, new: Period) {
        let is_joined = matches!(new.source, Source::Sessions | Source::ActivityLog);
        let is_same = |old: &&mut Period| {
            old.source == new.source
                && (new.source == Source::Sessions
                    || is_joined && new.from <= old.to
                    || old.from == new.from && (new.source != Source::Log || old.covers <= new.covers))
        };
        if self.periods.contains(&new) {
            return;
        }
        match self.periods.iter_mut().find(is_same) {
            Some(old) if old.to <= new.to => *old = Period { from: old.from.min(new.from), ..new },
            Some(_) => {}
            None => self.periods.push(new),
        }
        self.periods.sort_by_key(|period| (period.source, period.from));
    }

    pub fn covers(&self) -> Covers {
        self.periods.iter().map(|period| period.covers).max().unwrap_or(Covers::Nothing)
    }

    /// In milliseconds, how much time the sources cover that record one of these.
    pub fn length(&self, kinds: &[Covers]) -> i64 {
        let mut periods: Vec<&Period> = self.periods.iter().filter(|period| kinds.contains(&period.covers)).collect();
        periods.sort_by_key(|period| period.from);
        let add = |(sum, end): (i64, i64), it: &&Period| (sum + (it.to - it.from.max(end)).max(0), end.max(it.to));
        periods.iter().fold((0, i64::MIN), add).0
    }

    /// `pg_stat_statements from … to …; open sessions at …`
    pub fn in_words(&self) -> String {
        let worded = |same: &[Period]| {
            let (name, from) = (same[0].source.name(), minute(same[0].from));
            let to = minute(same.iter().map(|period| period.to).max().unwrap_or_default());
            match same[0].source {
                Source::Sessions => format!("{name}, last read at {to}"),
                _ => format!("{name} from {from} to {to}"),
            }
        };
        let sources: Vec<String> = self.periods.chunk_by(|a, b| a.source == b.source).map(worded).collect();
        if sources.is_empty() { "no evidence".to_owned() } else { sources.join("; ") }
    }

    /// Whatever may have run without being recorded, whoever ran it.
    pub fn gaps(&self) -> Vec<String> {
        let mut gaps = Vec::new();
        for same in self.periods.chunk_by(|a, b| a.source == b.source) {
            let mut end = same[0].to;
            for next in &same[1..] {
                let between = format!("between {} and {}", minute(end), minute(next.from));
                if next.source == Source::Statistics && next.from >= end {
                    gaps.push(format!("pg_stat_statements was reset, and what ran {between} is missing"));
                } else if next.from - end > LEAST_GAP {
                    gaps.push(format!("nothing from {} was read for the time {between}", next.source.name()));
                }
                end = end.max(next.to);
            }
        }
        for gap in self.periods.iter().rev().flat_map(|period| &period.gaps) {
            gaps.extend((!gaps.contains(gap)).then(|| gap.clone()));
        }
        if gaps.len() > MOST_GAPS {
            let rest = gaps.split_off(MOST_GAPS);
            gaps.push(format!("there are {} like these", count_of(rest.len(), "more gap")));
        }
        // A server that keeps no statistics is no gap in its logs.
        let lacking = self.lacking.iter().filter(|_| self.covers() < Covers::Statements || self.has_statistics());
        let unkept = self
            .unkept
            .iter()
            .map(|why| format!("what this computer saw earlier is left out, and nothing is kept: {why}"));
        lacking.cloned().chain(unkept).chain(gaps).collect()
    }

    fn has_statistics(&self) -> bool {
        self.periods.iter().any(|period| period.source == Source::Statistics)
    }

    /// Whether a statement of `role` would have been read, had it run one.
    pub fn shows_statements_of(&self, role: &str) -> bool {
        let is_shown = |period: &Period| period.source != Source::Statistics || !self.hidden.contains(role);
        self.periods.iter().any(|period| period.covers >= Covers::SomeStatements && is_shown(period))
    }
}
