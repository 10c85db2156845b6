//! The changes of one step, as the audit trail keeps them.

use std::io::{self, BufWriter, Read};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use grantree_core::change::Change;
use serde::Serializer;

/// Up to this many stay plain JSON, which any SQLite client can show.
const MOST_PLAIN: usize = 1000;

#[derive(sqlx::FromRow)]
pub struct StoredChanges {
    #[sqlx(rename = "facts")]
    pub(crate) count: i64,
    #[sqlx(rename = "changes")]
    pub(crate) json: String,
    #[sqlx(rename = "packed_changes")]
    pub(crate) packed: Option<Vec<u8>>,
}

impl StoredChanges {
    /// Never holds all of many changes at once.
    pub(crate) fn new(changes: impl IntoIterator<Item = Change>) -> io::Result<Self> {
        let mut changes = changes.into_iter();
        let first = Vec::from_iter(changes.by_ref().take(MOST_PLAIN + 1));
        if first.len() <= MOST_PLAIN {
            return Ok(Self { count: first.len() as i64, json: serde_json::to_string(&first)?, packed: None });
        }
        let (mut count, mut out) = (0, BufWriter::new(GzEncoder::new(Vec::new(), Compression::new(2))));
        serde_json::Serializer::new(&mut out).collect_seq(first.into_iter().chain(changes).inspect(|_| count += 1))?;
        Ok(Self { count, json: String::new(), packed: Some(out.into_inner()?.finish()?) })
    }

    pub(crate) fn read(mut self) -> io::Result<Vec<Change>> {
        if let Some(packed) = self.packed {
            GzDecoder::new(&packed[..]).read_to_string(&mut self.json)?;
        }
        Ok(serde_json::from_str(&self.json)?)
    }
}
