use serde::{Deserialize, Serialize};
use ts_rs::TS;

const MOST_ROWS: usize = 1000;

/// The part of a list that is wanted: at most 1,000 rows.
#[derive(Debug, Clone, Copy, Deserialize, TS)]
pub struct Range {
    pub offset: usize,
    pub limit: usize,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Page<T> {
    /// How many rows match, on this page or not.
    pub total: usize,
    pub rows: Vec<T>,
}

impl Range {
    pub const FIRST: Self = Self { offset: 0, limit: MOST_ROWS };
    /// For a file. No request from the window can hold this number.
    pub const WHOLE: Self = Self { offset: 0, limit: usize::MAX };

    /// How many of a row's own list to give: a few on screen, and all in a file.
    pub(crate) fn few(self) -> usize {
        if self.limit == Self::WHOLE.limit { usize::MAX } else { 8 }
    }

    pub(crate) fn positions(self) -> std::ops::Range<usize> {
        let limit = if self.limit == Self::WHOLE.limit { self.limit } else { self.limit.min(MOST_ROWS) };
        self.offset..self.offset.saturating_add(limit)
    }

    /// Builds only the rows in range.
    pub(crate) fn page<S, T>(self, all: &[S], row: impl FnMut(&S) -> T) -> Page<T> {
        Page { total: all.len(), rows: all.iter().skip(self.offset).take(self.positions().len()).map(row).collect() }
    }
}
