//! From bytes to records, within limits, with the cause named if that fails.

use std::io::{self, ErrorKind, Read};

use flate2::read::MultiGzDecoder;
use serde_json::error::Category;

use super::records::{File, Header, SIGNATURE};
use super::{FORMAT, SnapshotError};
use crate::encoding::{BrokenUtf16, utf16};

const MOST_MEBIBYTES: u64 = 256;
/// The outline of a function can come near this.
const MOST_NESTING: usize = 100;
/// Lists and records cost far more in memory than on disk.
const MOST_BRACKETS: usize = 10_000_000;

const GZIP: [u8; 2] = [0x1F, 0x8B];

/// Undoes gzip, and whatever an editor or PowerShell did to the encoding.
pub(super) fn text(mut source: impl Read) -> Result<String, SnapshotError> {
    let mut start = Vec::new();
    source.by_ref().take(2).read_to_end(&mut start).map_err(SnapshotError::Unreadable)?;
    let whole = start.as_slice().chain(source);
    let bytes = if start == GZIP { limited(MultiGzDecoder::new(whole))? } else { limited(whole)? };
    match utf16(&bytes) {
        Some(Ok(text)) => Ok(text),
        Some(Err(BrokenUtf16::Cut)) => Err(SnapshotError::Cut),
        Some(Err(BrokenUtf16::Invalid)) => Err(SnapshotError::Damaged("it is not valid UTF-16".to_owned())),
        None => utf8(bytes),
    }
}

fn limited(source: impl Read) -> Result<Vec<u8>, SnapshotError> {
    let (mut bytes, limit) = (Vec::new(), MOST_MEBIBYTES << 20);
    source.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        return Err(SnapshotError::TooLarge(format!("more than {MOST_MEBIBYTES} MiB of text")));
    }
    Ok(bytes)
}

fn unreadable(error: io::Error) -> SnapshotError {
    match error.kind() {
        ErrorKind::UnexpectedEof => SnapshotError::Cut,
        ErrorKind::InvalidInput | ErrorKind::InvalidData => {
            SnapshotError::Damaged(format!("it cannot be decompressed ({error})"))
        }
        _ => SnapshotError::Unreadable(error),
    }
}

fn utf8(bytes: Vec<u8>) -> Result<String, SnapshotError> {
    String::from_utf8(bytes).map_err(|error| {
        let valid = String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
        match error.utf8_error().error_len() {
            _ if !valid.contains(SIGNATURE) && !bare(&valid).starts_with('{') => foreign(error.as_bytes()),
            None => SnapshotError::Cut,
            Some(_) => {
                SnapshotError::Damaged(format!("line {} is neither UTF-8 nor UTF-16", valid.matches('\n').count() + 1))
            }
        }
    })
}

/// Leading space stays, so that line numbers are the file's.
fn unmarked(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\u{FEFF}'])
}

fn bare(text: &str) -> &str {
    unmarked(text).trim_start()
}

fn foreign(bytes: &[u8]) -> SnapshotError {
    const KNOWN: [(&[u8], &str); 5] = [
        (b"PK\x03\x04", "it is a zip archive, which has to be unpacked first"),
        (b"PGDMP", "it is a pg_dump archive"),
        (b"SQLite format", "it is an SQLite database"),
        (b"version https://git-lfs", "it is a Git LFS pointer, whose file has not been fetched"),
        (b"--", "it looks like SQL"),
    ];
    let known = KNOWN.iter().find(|(start, _)| bytes.starts_with(start));
    SnapshotError::Foreign(known.map_or("it is not a JSON object", |(_, what)| what))
}

pub(super) fn file(text: &str) -> Result<File<'_>, SnapshotError> {
    match bare(text).bytes().next() {
        None => return Err(SnapshotError::Empty),
        Some(b'{') => check_shape(text)?,
        Some(_) if text.contains(&format!("\"{SIGNATURE}\"")) => {
            return Err(SnapshotError::Damaged("other text comes before its opening `{`".to_owned()));
        }
        Some(_) => return Err(foreign(bare(text).as_bytes())),
    }
    let text = unmarked(text);
    let mismatch = match serde_json::from_str::<File>(text) {
        Ok(file) if file.format == SIGNATURE && (1..=FORMAT).contains(&file.version) => return Ok(file),
        parsed => parsed.err(),
    };
    let header = serde_json::from_str::<Header>(text).map_err(|error| match error.classify() {
        Category::Eof => SnapshotError::Cut,
        _ if !text.contains(SIGNATURE) => SnapshotError::Foreign("it is not valid JSON"),
        _ if text.contains("\n<<<<<<< ") => SnapshotError::Damaged("it holds an unresolved merge conflict".to_owned()),
        _ => SnapshotError::Damaged(error.to_string()),
    })?;
    if header.format.is_none_or(|format| format != SIGNATURE) {
        return Err(SnapshotError::Foreign("it is JSON of another kind"));
    }
    Err(match (header.version.and_then(|version| version.as_u64()), mismatch) {
        (Some(version), _) if version > FORMAT => SnapshotError::NewerFormat(version),
        (Some(1..=FORMAT), Some(error)) => SnapshotError::Damaged(shortened(&error)),
        _ => SnapshotError::Damaged("its `version` is not that of any format".to_owned()),
    })
}

/// The parser quotes the value that it did not expect, however long.
fn shortened(error: &serde_json::Error) -> String {
    const LONGEST: usize = 200;
    let message = error.to_string();
    if message.len() <= LONGEST {
        return message;
    }
    format!("a value of the wrong type at line {} column {}", error.line(), error.column())
}

/// The parser's own limit on nesting does not cover the fields that it skips.
fn check_shape(text: &str) -> Result<(), SnapshotError> {
    let (mut depth, mut brackets, mut quoted, mut escaped) = (0_usize, 0, false, false);
    for &byte in text.as_bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = quoted,
            b'"' => quoted = !quoted,
            // No string spans lines, so one lost quote does not turn the rest of the file inside out.
            b'\n' => quoted = false,
            _ if quoted => {}
            b'}' | b']' => depth = depth.saturating_sub(1),
            b'{' | b'[' => {
                (depth, brackets) = (depth + 1, brackets + 1);
                if depth > MOST_NESTING {
                    return Err(SnapshotError::TooLarge(format!("nested more than {MOST_NESTING} deep")));
                }
                if brackets > MOST_BRACKETS {
                    return Err(SnapshotError::TooLarge(format!("more than {MOST_BRACKETS} records and lists")));
                }
            }
            _ => {}
        }
    }
    Ok(())
}
