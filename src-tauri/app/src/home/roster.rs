//! A list of users, as spreadsheets save it.

use std::collections::HashMap;
use std::path::Path;

use grantree_core::times;
use grantree_core::words::some_of;

use super::{Home, files};
use crate::api::{AppError, ErrorCode, Listed, Roster};

const LONGEST: usize = 16 << 20;
/// A title and notes may come before the row of headings.
const MOST_ROWS_BEFORE: usize = 20;

/// Without case, spaces or punctuation. Where a list has two of them, the earlier counts.
const NAME: &[&str] = &[
    "username",
    "login",
    "loginname",
    "rolname",
    "rolename",
    "user",
    "userid",
    "account",
    "name",
    "email",
    "emailaddress",
    "mail",
];
const GROUPS: &[&str] = &["groups", "group", "memberof", "in", "roles", "teams", "team", "role"];
const DESCRIPTION: &[&str] = &["description", "comment", "fullname", "displayname", "name", "notes"];
const UNTIL: &[&str] =
    &["until", "validuntil", "expires", "expiry", "expirydate", "expiration", "expirationdate", "enddate", "end"];

struct Row {
    line: usize,
    cells: Vec<String>,
}

impl Row {
    fn cell(&self, column: Option<usize>) -> &str {
        column.and_then(|column| self.cells.get(column)).map_or("", String::as_str)
    }
}

/// The position of each of the columns above.
fn columns(headings: &Row) -> [Option<usize>; 4] {
    let plain = |cell: &String| cell.to_lowercase().chars().filter(char::is_ascii_alphabetic).collect::<String>();
    let mut headings: Vec<String> = headings.cells.iter().map(plain).collect();
    [NAME, GROUPS, DESCRIPTION, UNTIL].map(|spellings| {
        let found = spellings.iter().find_map(|spelling| headings.iter().position(|heading| heading == spelling));
        found.inspect(|&position| headings[position].clear())
    })
}

fn rows(text: &str, separator: u8) -> Vec<Row> {
    let tidy = |cell: &str| {
        let cell =
            cell.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{200B}' | '\u{FEFF}'));
        // The guard that keeps a spreadsheet from taking a value for a formula.
        cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell).to_owned()
    };
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        let (start, line) = record.position().map_or((0, 0), |it| (it.byte() as usize, it.line() as usize));
        // A record's place is that of the blank lines before it.
        let blank = text.get(start..).unwrap_or_default().bytes().take_while(|&byte| byte == b'\n').count();
        Row { line: line + blank, cells: record.iter().map(tidy).collect() }
    };
    reader.records().flatten().map(row).filter(|row| row.cells.iter().any(|cell| !cell.is_empty())).collect()
}

/// As a total or a note under the list is.
fn is_a_remark(name: &str) -> bool {
    name.contains([' ', ':'])
        || !name.contains(char::is_alphabetic)
        || ["total", "sum"].contains(&&*name.to_lowercase())
}

impl Home {
    pub fn read_roster(&self, path: &Path) -> Result<Roster, AppError> {
        let text = files::read_text(path, LONGEST)?.replace("\r\n", "\n").replace('\r', "\n");
        self.roster(&text).map_err(|why| AppError::new(ErrorCode::InvalidInput, format!("`{}`: {why}", path.display())))
    }

    fn roster(&self, text: &str) -> Result<Roster, String> {
        if text.starts_with("PK\u{3}\u{4}") || text.contains('\0') {
            return Err("this is not text; in the spreadsheet, save it as CSV".to_owned());
        }
        let is_headings = |row: &Row| matches!(columns(row), [Some(_), Some(_), ..]);
        let found = b",;\t|".iter().find_map(|&separator| {
            let mut rows = rows(text, separator);
            Some(rows.split_off(rows.iter().take(MOST_ROWS_BEFORE).position(is_headings)?))
        });
        let rows = found.ok_or("no row has the headings `name` and `groups`")?;
        let (headings, used @ [name, groups, description, until]) = (&rows[0], columns(&rows[0]));
        let width = headings.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let (mut people, mut positions) = (Vec::<Listed>::new(), HashMap::new());
        for row in rows[1..].iter().filter(|row| row.cells != headings.cells && !row.cells[0].starts_with("```")) {
            let wrong = |why: &str| format!("line {}: {why}", row.line);
            let beyond = row.cells.iter().skip(width).filter(|cell| !cell.is_empty()).cloned();
            if beyond.clone().next().is_some() && groups != Some(width - 1) {
                return Err(wrong(
                    "it has more values than there are headings; put quotes around a value that holds a separator",
                ));
            }
            if row.cell(name).is_empty() || row.cell(name).contains('\n') {
                return Err(wrong(if row.cell(name).is_empty() { "it has no name" } else { "a quote is left open" }));
            }
            if row.cell(groups).is_empty() && is_a_remark(row.cell(name)) {
                return Err(wrong(&format!(
                    "`{}` has no group and does not look like a login; remove the row",
                    row.cell(name)
                )));
            }
            let end =
                Some(row.cell(until)).filter(|cell| !cell.is_empty()).map(|cell| times::end_of(cell, &self.zone()));
            let end = end.transpose().map_err(|error| wrong(&error.to_string()))?;
            let position = *positions.entry(row.cell(name)).or_insert(people.len());
            people.resize_with(people.len().max(position + 1), || Listed {
                line: row.line,
                name: row.cell(name).to_owned(),
                until: end.map(|end| end.to_string()),
                has_ended: end.is_some_and(|end| end <= self.now()),
                ..Listed::default()
            });
            let person = &mut people[position];
            if person.until != end.map(|end| end.to_string()) {
                return Err(wrong(&format!("`{}` has another date on line {}", person.name, person.line)));
            }
            person.groups.extend([row.cell(groups).to_owned()].into_iter().chain(beyond));
            if person.description.is_empty() {
                row.cell(description).clone_into(&mut person.description);
            }
        }
        if people.is_empty() {
            return Err("it lists no one".to_owned());
        }
        let others = headings
            .cells
            .iter()
            .enumerate()
            .filter(|(position, cell)| !cell.is_empty() && !used.contains(&Some(*position)));
        let others: Vec<&String> = others.map(|(_, cell)| cell).collect();
        let notes = (!others.is_empty()).then(|| {
            format!(
                "logins are named by `{}`, and these columns are passed over: {}",
                headings.cell(name),
                some_of(others)
            )
        });
        Ok(Roster { people, notes: notes.into_iter().collect() })
    }
}
