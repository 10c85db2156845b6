//! The `.grantree` format, which docs/snapshots.md describes. Files are kept for years: see there before changing it.

mod decode;
mod read;
mod records;
mod text;
mod write;

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use grantree_core::access::Evaluator;
use grantree_core::catalog::Catalog;
use jiff::Timestamp;
pub use write::write;

/// The newest format that this version reads. A catalog with no definitions is written in the first.
pub const FORMAT: u64 = 2;

/// Where a snapshot came from.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Provenance {
    pub taken_at: Option<Timestamp>,
    /// The account on the computer. The role that it signed in as is part of the catalog.
    pub taken_by: Option<String>,
    /// `Grantree 0.1.0`
    pub program: Option<String>,
    /// The name of the saved connection.
    pub connection: Option<String>,
    pub address: Option<String>,
}

#[derive(Debug)]
pub struct Snapshot {
    pub provenance: Provenance,
    pub evaluator: Evaluator,
}

/// Each message follows the file's name.
#[derive(Debug, thiserror::Error)]
pub enum SnapshotError {
    #[error("could not be read: {}", .0.kind())]
    Unreadable(io::Error),
    #[error("is empty")]
    Empty,
    #[error("is not a Grantree snapshot: {0}")]
    Foreign(&'static str),
    #[error("is cut short")]
    Cut,
    #[error("is damaged: {0}")]
    Damaged(String),
    #[error("is in format {0}, and this version of Grantree reads up to format {FORMAT}")]
    NewerFormat(u64),
    #[error("has {0}, which this version of Grantree does not know")]
    Unknown(String),
    #[error("is past the limit for a snapshot: {0}")]
    TooLarge(String),
}

/// Takes plain or gzipped JSON. Whatever comes back is safe to ask any question of.
pub fn read(source: impl io::Read) -> Result<Snapshot, SnapshotError> {
    let text = decode::text(source)?;
    read::snapshot(decode::file(&text)?)
}

pub fn write_gzipped(catalog: &Catalog, provenance: &Provenance, out: &mut dyn Write) -> io::Result<()> {
    let mut packed = io::BufWriter::with_capacity(1 << 16, GzEncoder::new(out, Compression::new(4)));
    write(catalog, provenance, &mut packed)?;
    packed.into_inner()?.finish().map(drop)
}
