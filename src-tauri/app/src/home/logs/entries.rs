//! From lines to entries, in whichever of the three formats each is.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use grantree_core::parse::LONGEST_TEXT;
use serde::Deserialize;

use super::prefix::Prefixes;
use super::times::time_length;

/// A file whose first lines are all of something else is no log, however long it is.
const MOST_BEFORE_THE_FIRST: usize = 5000;
/// As many columns as the oldest csvlog has.
const CSV_COLUMNS: usize = 23;

/// What is not known is empty.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry<'a> {
    pub time: &'a str,
    /// A process id or a session id.
    pub session: &'a str,
    pub user: &'a str,
    pub database: &'a str,
    pub severity: &'a str,
    pub message: &'a str,
    /// The one that failed. In stderr it is an entry of its own instead.
    pub statement: &'a str,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Skipped {
    pub cut: usize,
    pub long: usize,
    pub encoding: usize,
    pub other: usize,
}

#[derive(Deserialize)]
struct Json<'a> {
    timestamp: &'a str,
    #[serde(default)]
    session_id: &'a str,
    #[serde(borrow, default)]
    user: Cow<'a, str>,
    #[serde(borrow, default)]
    dbname: Cow<'a, str>,
    error_severity: &'a str,
    #[serde(borrow, default)]
    message: Cow<'a, str>,
    #[serde(borrow, default)]
    statement: Cow<'a, str>,
}

/// Splits lines of CSV, with its buffers kept from one to the next.
#[derive(Default)]
pub(super) struct Columns {
    reader: csv_core::Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Columns {
    pub fn new() -> Self {
        Self { reader: csv_core::Reader::new(), text: Vec::new(), ends: vec![0; 64] }
    }

    /// The first `N`. `None` if it has fewer.
    pub fn split<const N: usize>(&mut self, line: &str) -> Option<[&str; N]> {
        self.text.resize(self.text.len().max(line.len() + 1), 0);
        self.reader.reset();
        let (_, _, written, ended) = self.reader.read_record(line.as_bytes(), &mut self.text, &mut self.ends);
        let (_, _, _, last) = self.reader.read_record(&[], &mut self.text[written..], &mut self.ends[ended..]);
        let (ends, text) = (self.ends[..ended + last].get(..N)?, std::str::from_utf8(&self.text[..written]).ok()?);
        Some(std::array::from_fn(|at| {
            text.get(at.checked_sub(1).map_or(0, |it| ends[it])..ends[at]).unwrap_or_default()
        }))
    }
}

pub(super) struct Entries<'a> {
    prefixes: &'a Prefixes,
    columns: Columns,
    pub understood: usize,
    pub skipped: Skipped,
}

/// Inside a quoted column every quote is doubled, so no statement can hold such a line with a user in it.
fn starts_csv(line: &[u8]) -> bool {
    let rest = time_length(line).map(|length| &line[length..]).unwrap_or_default();
    matches!(rest, [b',', b'"', next, ..] if *next != b'"') || rest.starts_with(b",,,")
}

impl<'a> Entries<'a> {
    pub fn new(prefixes: &'a Prefixes) -> Self {
        Self { prefixes, columns: Columns::new(), understood: 0, skipped: Skipped::default() }
    }

    /// `take` answers false for an entry that makes no sense after all.
    pub fn read(&mut self, mut file: impl BufRead, mut take: impl FnMut(Entry<'_>) -> bool) -> io::Result<()> {
        let (mut entry, mut line) = (Vec::new(), Vec::new());
        // Whether the entry so far is CSV with a quote open, is too long, or lacks its end of line.
        let (mut is_open, mut is_long, mut is_cut) = (false, false, false);
        let ended = loop {
            line.clear();
            match file.by_ref().take(LONGEST_TEXT as u64 + 1).read_until(b'\n', &mut line) {
                Ok(0) => break Ok(()),
                Ok(_) => {}
                Err(error) => {
                    self.skipped.cut += usize::from(!line.is_empty());
                    break Err(error);
                }
            }
            if line.len() > LONGEST_TEXT && line.last() != Some(&b'\n') {
                file.skip_until(b'\n')?;
            }
            let is_csv = starts_csv(&line);
            let has_odd_quotes = || memchr::memchr_iter(b'"', &line).count() % 2 == 1;
            if is_open && !is_csv || line[0] == b'\t' && !entry.is_empty() {
                is_open = is_open && !has_odd_quotes();
            } else {
                self.entry(&entry, is_open, is_long, &mut take);
                if self.understood == 0 && self.skipped.other + self.skipped.encoding > MOST_BEFORE_THE_FIRST {
                    return Ok(());
                }
                entry.clear();
                (is_open, is_long) = (is_csv && has_odd_quotes(), false);
            }
            is_long |= entry.len() + line.len() > LONGEST_TEXT;
            entry.extend_from_slice(&line[..if is_long { 1 } else { line.len() }]);
            // An editor may have dropped the last end of line, so it is enough that the entry shows where it ends.
            is_cut = !matches!(line.last(), Some(b'\n' | b';' | b'}')) && !starts_csv(&entry);
        };
        self.entry(&entry, is_open || is_cut, is_long, &mut take);
        ended
    }

    fn entry(&mut self, bytes: &[u8], is_cut: bool, is_long: bool, take: &mut impl FnMut(Entry<'_>) -> bool) {
        let count = match std::str::from_utf8(bytes.trim_ascii_end()) {
            _ if is_long => &mut self.skipped.long,
            Ok("") => return,
            _ if is_cut => &mut self.skipped.cut,
            Err(_) => &mut self.skipped.encoding,
            Ok(text) if text.starts_with('{') => match serde_json::from_str::<Json<'_>>(text) {
                Ok(Json {
                    timestamp: time,
                    session_id: session,
                    user,
                    dbname,
                    error_severity: severity,
                    message,
                    statement,
                }) => {
                    let entry = Entry {
                        time,
                        session,
                        user: &user,
                        database: &dbname,
                        severity,
                        message: &message,
                        statement: &statement,
                    };
                    if take(entry) { &mut self.understood } else { &mut self.skipped.other }
                }
                Err(error) if error.is_eof() => &mut self.skipped.cut,
                Err(_) => &mut self.skipped.other,
            },
            Ok(text) if starts_csv(bytes) => match self.columns.split::<CSV_COLUMNS>(text) {
                Some(all) => {
                    let [time, user, database, session, severity, message, statement] =
                        [0, 1, 2, 5, 11, 13, 19].map(|at| all[at]);
                    let entry = Entry { time, session, user, database, severity, message, statement };
                    if take(entry) { &mut self.understood } else { &mut self.skipped.other }
                }
                None => &mut self.skipped.cut,
            },
            Ok(text) => match self.prefixes.entry(text).is_some_and(take) {
                true => &mut self.understood,
                false => &mut self.skipped.other,
            },
        };
        *count += 1;
    }
}
