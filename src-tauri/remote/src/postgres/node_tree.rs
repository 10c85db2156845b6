//! What a stored query uses, taken from its parse tree.
//!
//! `pg_depend` will not do: it omits built-in objects, loses whole-row references and counts a mere mention as a
//! use. The tree holds the very relations and columns that the executor checks. It is large, so the server sends
//! only the pieces that [`TOKENS`] matches.

use std::sync::LazyLock;

use regex::Regex;

use super::ReadError;
use super::stored::Oid;

/// A name in a tree has its spaces escaped, and no pattern here ends before a space and what follows it, so no name
/// can pose as one of these.
pub(super) const TOKENS: &str = "[{]QUERY :commandType|:(?:targetList|returningList) [(<]|:stmt_len [-0-9]\
    |:(?:relid|requiredPerms|funcid|opfuncid|aggfnoid|winfnoid|resorigcol) -?[0-9]+|:selectedCols [(]b[ 0-9]*";

/// Column sets are shifted to make room for the negative numbers of system columns.
const COLUMN_SHIFT: i32 = 7;
const SELECT_BIT: u64 = 1 << 1;
const UPDATE_BIT: u64 = 1 << 2;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct StoredUses {
    pub reads: Vec<StoredRead>,
    pub routines: Vec<Oid>,
    /// Relations named as constants. Those that are sequences count.
    pub sequences: Vec<Oid>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct StoredRead {
    pub relation: Oid,
    /// Column numbers. Zero is the whole row, and system columns are below it.
    pub columns: Vec<i32>,
    pub locks_rows: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct StoredQuery {
    pub uses: StoredUses,
    /// For each output, the number of the column that it passes through (or zero), and what it uses.
    pub outputs: Vec<(i32, StoredUses)>,
}

/// What the server would send of `tree`. Finding it here is ten times as quick, but the tree of a user's view may hold a
/// secret, and so stays on the server.
pub(super) fn tokens_of(tree: &str) -> Result<String, ReadError> {
    static PATTERN: LazyLock<Result<Regex, regex::Error>> = LazyLock::new(|| Regex::new(TOKENS));
    let pattern = PATTERN.as_ref().map_err(|error| ReadError::Malformed(error.to_string()))?;
    Ok(Vec::from_iter(pattern.find_iter(tree).map(|found| found.as_str())).join("|"))
}

/// The query of a view.
pub(super) fn query(tokens: &str) -> StoredQuery {
    parse(tokens, 0)
}

/// A lone expression, where any query is a subquery.
pub(super) fn expression(tokens: &str) -> StoredUses {
    parse(tokens, 1).uses
}

fn parse(tokens: &str, mut depth: i32) -> StoredQuery {
    let mut query = StoredQuery::default();
    let mut output: Option<StoredUses> = None;
    let (mut relation, mut required) = (0, 0_u64);
    for token in tokens.split('|') {
        let (field, value) = token.split_once(' ').unwrap_or((token, ""));
        match field {
            "{QUERY" => depth += 1,
            ":stmt_len" => depth -= 1,
            ":targetList" if depth == 1 && query.outputs.is_empty() => output = Some(StoredUses::default()),
            ":returningList" if depth == 1 => output = None,
            ":resorigcol" if depth == 1 => {
                let column = value.parse().unwrap_or(0);
                query.outputs.extend(output.as_mut().map(|uses| (column, std::mem::take(uses))));
            }
            ":relid" => relation = value.parse().unwrap_or(0),
            ":requiredPerms" => required = value.parse().unwrap_or(0),
            ":selectedCols" if required & SELECT_BIT != 0 => {
                let shifted = value.split(' ').filter_map(|number| number.parse::<i32>().ok());
                let columns = shifted.map(|number| number.saturating_sub(COLUMN_SHIFT)).collect();
                let read = StoredRead { relation, columns, locks_rows: required & UPDATE_BIT != 0 };
                output.as_mut().unwrap_or(&mut query.uses).reads.push(read);
            }
            ":funcid" | ":opfuncid" | ":aggfnoid" | ":winfnoid" => {
                let routines = &mut output.as_mut().unwrap_or(&mut query.uses).routines;
                let routine = value.parse().ok().filter(|routine| !routines.contains(routine));
                routines.extend(routine);
            }
            _ => {}
        }
    }
    query
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subquery_in_an_output_belongs_to_that_output() {
        let parsed = query(
            "{QUERY :commandType|:relid 1|:requiredPerms 0|:selectedCols (b|:relid 20|:requiredPerms 2\
             |:selectedCols (b 8 10|:opfuncid 96|:targetList (|:resorigcol 3|{QUERY :commandType|:relid 21\
             |:requiredPerms 6|:selectedCols (b 7|:targetList (|:funcid 30|:resorigcol 1|:returningList <\
             |:stmt_len 0|:resorigcol 0|:returningList <|:funcid 31|:stmt_len -",
        );
        let read =
            |relation, columns: &[i32], locks_rows| StoredRead { relation, columns: columns.to_vec(), locks_rows };
        let uses = |reads, routines| StoredUses { reads, routines, sequences: vec![] };
        assert_eq!(parsed.uses, uses(vec![read(20, &[1, 3], false)], vec![96, 31]));
        assert_eq!(parsed.outputs, [(3, uses(vec![], vec![])), (0, uses(vec![read(21, &[0], true)], vec![30]))]);
    }
}
