//! The server's log files, streamed: stderr, csvlog and jsonlog, with pgaudit's lines, gzipped or not.

mod entries;
mod prefix;
mod shapes;
mod tally;
#[cfg(test)]
mod tests;
mod times;

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;
use grantree_core::evidence::{Period, Sighting, Stretch};
use grantree_core::parse::on_large_stack;
use grantree_core::words::count_of;

use self::entries::{Entries, Skipped};
use self::prefix::Prefixes;
use self::tally::Tally;
use self::times::Clock;
use crate::api::{AppError, ErrorCode};

const BUFFER: usize = 1 << 18;
const GZIP: [u8; 2] = [0x1f, 0x8b];

/// The files that someone has brought.
#[derive(Debug, Clone, Default)]
pub struct Logs {
    pub paths: Vec<PathBuf>,
    /// Their `log_line_prefix`, where it is none of the usual ones.
    pub prefix: Option<String>,
}

/// Hears how many bytes of how many have been read, and answers whether to go on.
pub type Progress<'a> = &'a (dyn Fn(u64, u64) -> bool + Sync);

/// What one file holds.
pub(crate) struct Log {
    pub seen: Vec<(Sighting, Stretch)>,
    pub period: Option<Period>,
}

struct Watched<'a> {
    file: File,
    done: &'a Cell<u64>,
    total: u64,
    progress: Progress<'a>,
}

impl Read for Watched<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(into)?;
        self.done.set(self.done.get() + length as u64);
        let goes_on = (self.progress)(self.done.get(), self.total);
        if goes_on { Ok(length) } else { Err(io::ErrorKind::ConnectionAborted.into()) }
    }
}

fn refused(name: &str, cause: impl std::fmt::Display) -> AppError {
    AppError::new(ErrorCode::InvalidInput, format!("`{name}` {cause}"))
}

fn unreadable(path: &Path, error: &io::Error) -> AppError {
    refused(&path.display().to_string(), format!("could not be read: {}", error.kind()))
}

impl Logs {
    /// Before a server is read, so that a slip in a name costs no wait.
    pub fn check(&self) -> Result<u64, AppError> {
        Prefixes::new(self.prefix.as_deref(), None)?;
        let size = |path: &PathBuf| path.metadata().map(|found| found.len()).map_err(|error| unreadable(path, &error));
        self.paths.iter().map(size).sum()
    }

    /// `prefix` and `zone` are the server's settings, where they are known.
    pub(crate) fn read(
        &self,
        prefix: Option<&str>,
        zone: Option<&str>,
        progress: Progress<'_>,
    ) -> Result<Vec<Log>, AppError> {
        let total = self.check()?;
        let read = || {
            let (mut reader, done) =
                (LogReader::new(Prefixes::new(self.prefix.as_deref(), prefix)?, zone), Cell::new(0));
            let mut logs = Vec::new();
            for path in &self.paths {
                let file = File::open(path).map_err(|error| unreadable(path, &error))?;
                let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
                logs.push(reader.read(&name, Watched { file, done: &done, total, progress })?);
            }
            match self.paths.first().filter(|_| logs.iter().all(|log| log.seen.is_empty())) {
                Some(path) => Err(refused(&path.display().to_string(), "holds no sign-in, statement or refusal that names a user")
                    .with_help("The server has to log them, in English: set log_connections and log_statement, and put %u and %d in log_line_prefix.")),
                None => Ok(logs),
            }
        };
        on_large_stack(read).unwrap_or_else(|| Err(AppError::new(ErrorCode::Internal, "the logs could not be read")))
    }
}

/// For a log that is built in.
pub(crate) fn read_text(name: &str, text: &str) -> Result<Log, AppError> {
    LogReader::new(Prefixes::new(None, None)?, None).read(name, text.as_bytes())
}

/// A session can go on from one file into the next.
struct LogReader {
    prefixes: Prefixes,
    tally: Tally,
}

impl LogReader {
    fn new(prefixes: Prefixes, zone: Option<&str>) -> Self {
        Self { prefixes, tally: Tally::new(Clock::new(zone)) }
    }

    fn read(&mut self, name: &str, file: impl Read) -> Result<Log, AppError> {
        let mut file = BufReader::with_capacity(BUFFER, file);
        let failed = |error: io::Error| match error.kind() {
            io::ErrorKind::ConnectionAborted => AppError::new(ErrorCode::Cancelled, "reading the logs was cancelled"),
            kind => refused(name, format!("could not be read: {kind}")),
        };
        let is_gzipped = file.fill_buf().map_err(failed)?.starts_with(&GZIP);
        let plain: Box<dyn Read> = if is_gzipped { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
        let decoded = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(plain);
        let mut entries = Entries::new(&self.prefixes);
        let ended = entries.read(BufReader::with_capacity(BUFFER, decoded), |entry| self.tally.take(entry));
        let is_damage = |error: &io::Error| {
            use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
            is_gzipped && matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof)
        };
        let is_damaged = ended.as_ref().is_err_and(is_damage);
        if !is_damaged {
            ended.map_err(failed)?;
        }
        let Skipped { cut, long, encoding, other } = entries.skipped;
        if entries.understood == 0 && (is_damaged || cut + long + encoding + other > 0) {
            return Err(refused(name, "is not a PostgreSQL log, or has a line prefix that Grantree does not know").with_help(
                "Grantree reads stderr, csvlog and jsonlog, plain or gzipped. Give an unusual log_line_prefix with the file.",
            ));
        }
        let skipped = [(cut, "cut off"), (long, "over 1 MB"), (encoding, "not UTF-8"), (other, "not understood")];
        let reasons: Vec<String> =
            skipped.iter().filter(|it| it.0 > 0).map(|(count, why)| format!("{count} {why}")).collect();
        let lines = count_of(cut + long + encoding + other, "line");
        let skipped =
            (!reasons.is_empty()).then(|| format!("{lines} of `{name}` had to be skipped: {}", reasons.join(", ")));
        let damaged = is_damaged.then(|| format!("`{name}` is damaged or cut off, and was read only that far"));
        Ok(self.tally.finish(name, damaged.into_iter().chain(skipped).collect()))
    }
}
