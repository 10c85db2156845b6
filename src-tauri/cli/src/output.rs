//! Rows as a table, CSV or JSON, written as they come.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::Path;

use clap::ValueEnum;
use grantree_app::home::files::{self, inert};
use unicode_width::UnicodeWidthStr;

use crate::failure::Failure;
use crate::terminal;

/// A table's columns are as wide as this many rows need. Later rows are streamed in those widths.
const ROWS_TO_MEASURE: usize = 5000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, ValueEnum)]
pub enum Format {
    #[default]
    Table,
    Csv,
    Json,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, ValueEnum)]
pub enum FormatOrSql {
    #[default]
    Table,
    Csv,
    Json,
    Sql,
}

impl FormatOrSql {
    /// `None` for SQL.
    pub fn rows(self) -> Option<Format> {
        match self {
            Self::Table => Some(Format::Table),
            Self::Csv => Some(Format::Csv),
            Self::Json => Some(Format::Json),
            Self::Sql => None,
        }
    }
}

/// A reader that stops early must still get the answer from the exit status.
pub fn unless_closed(printed: io::Result<()>) -> Result<(), Failure> {
    printed.map_err(Failure::from).or_else(|failure| if failure.is_closed_pipe() { Ok(()) } else { Err(failure) })
}

#[derive(Debug, Clone, Copy)]
pub enum Cell<'a> {
    Text(&'a str),
    Count(usize),
    Flag(bool),
}

impl<'a> Cell<'a> {
    fn text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Count(count) => count.to_string().into(),
            Self::Flag(flag) => if flag { "true" } else { "false" }.into(),
        }
    }
}

type Out = BufWriter<StdoutLock<'static>>;

pub fn stdout() -> Out {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

/// Writes a file, or for `-` standard output.
pub fn save(path: &Path, contents: &str) -> Result<(), Failure> {
    if path.as_os_str() != "-" {
        return Ok(files::write(path, contents.as_bytes())?);
    }
    let mut out = stdout();
    out.write_all(contents.as_bytes())?;
    Ok(out.flush()?)
}

/// Nothing is written before the first row or [`Rows::finish`], so an early error leaves standard output empty.
pub struct Rows<W: Write = Out> {
    columns: &'static [&'static str],
    written: usize,
    /// A file or a pipe gets each value exact, and a terminal nothing that could steer it.
    is_watched: bool,
    sink: Sink<W>,
}

enum Sink<W: Write> {
    Table(Table<W>),
    Csv(Box<csv::Writer<W>>),
    Json(W),
}

impl Rows {
    pub fn new(format: Format, columns: &'static [&'static str]) -> Self {
        Self { is_watched: io::stdout().is_terminal(), ..Self::to(stdout(), format, columns) }
    }
}

impl<W: Write> Rows<W> {
    pub fn to(out: W, format: Format, columns: &'static [&'static str]) -> Self {
        let sink = match format {
            Format::Table => Sink::Table(Table::new(out, columns)),
            Format::Csv => Sink::Csv(Box::new(csv::Writer::from_writer(out))),
            Format::Json => Sink::Json(out),
        };
        Self { columns, written: 0, is_watched: false, sink }
    }

    pub fn push(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        self.written += 1;
        match &mut self.sink {
            Sink::Table(table) => table.push(cells),
            Sink::Csv(csv) => {
                if self.written == 1 {
                    csv.write_record(self.columns).map_err(io_error)?;
                }
                for text in cells.iter().map(|cell| inert(cell.text())) {
                    let text = if self.is_watched { terminal::plain(&text) } else { Cow::Borrowed(&*text) };
                    csv.write_field(text.as_bytes()).map_err(io_error)?;
                }
                csv.write_record(None::<&[u8]>).map_err(io_error)
            }
            Sink::Json(out) => {
                out.write_all(if self.written == 1 { b"[\n{" } else { b",\n{" })?;
                for (position, (column, cell)) in self.columns.iter().zip(cells).enumerate() {
                    out.write_all(if position == 0 { b"\"" } else { b",\"" })?;
                    out.write_all(column.as_bytes())?;
                    out.write_all(b"\":")?;
                    match cell {
                        Cell::Text(text) if self.is_watched => out.write_all(terminal::json(text)?.as_bytes())?,
                        Cell::Text(text) => serde_json::to_writer(&mut *out, text)?,
                        other => out.write_all(other.text().as_bytes())?,
                    }
                }
                out.write_all(b"}")
            }
        }
    }

    /// Prints the rows so far, for a command whose later ones may be long in coming.
    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.sink {
            _ if self.written == 0 => Ok(()),
            Sink::Table(table) => table.release().and_then(|()| table.out.flush()),
            Sink::Csv(csv) => csv.flush(),
            Sink::Json(out) => out.flush(),
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self.sink {
            Sink::Table(mut table) => table.release().and_then(|()| table.out.flush()),
            Sink::Csv(mut csv) => {
                if self.written == 0 {
                    csv.write_record(self.columns).map_err(io_error)?;
                }
                csv.flush()
            }
            Sink::Json(mut out) => {
                out.write_all(if self.written == 0 { b"[]\n" } else { b"\n]\n" })?;
                out.flush()
            }
        }
    }
}

/// The `From` that csv provides hides the kind, and with it a closed pipe.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

struct Table<W> {
    out: W,
    widths: Vec<usize>,
    right_aligned: Vec<bool>,
    held_back: Vec<Vec<String>>,
    measured: usize,
    line: String,
}

impl<W: Write> Table<W> {
    fn new(out: W, columns: &[&str]) -> Self {
        Self {
            out,
            widths: columns.iter().map(|column| column.len()).collect(),
            right_aligned: vec![false; columns.len()],
            held_back: vec![columns.iter().map(|column| column.to_uppercase()).collect()],
            measured: 0,
            line: String::new(),
        }
    }

    fn push(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        if self.measured == ROWS_TO_MEASURE {
            return self.write(cells.iter().map(|cell| cell.text()));
        }
        let row: Vec<String> = cells.iter().map(|cell| terminal::plain(&cell.text()).into_owned()).collect();
        self.measured += 1;
        for (position, (text, cell)) in row.iter().zip(cells).enumerate() {
            self.widths[position] = self.widths[position].max(text.width());
            self.right_aligned[position] = matches!(cell, Cell::Count(_));
        }
        self.held_back.push(row);
        if self.measured < ROWS_TO_MEASURE { Ok(()) } else { self.release() }
    }

    fn release(&mut self) -> io::Result<()> {
        std::mem::take(&mut self.held_back).into_iter().try_for_each(|row| self.write(row.into_iter().map(Cow::Owned)))
    }

    fn write<'a>(&mut self, row: impl Iterator<Item = Cow<'a, str>>) -> io::Result<()> {
        self.line.clear();
        for ((text, width), &right_aligned) in row.zip(&self.widths).zip(&self.right_aligned) {
            // Printable ASCII needs no escaping, and is as wide as it is long.
            let is_simple = text.bytes().filter(|byte| !(b' '..=b'~').contains(byte)).count() == 0;
            let text = if is_simple { Cow::Borrowed(&*text) } else { terminal::plain(&text) };
            let padding = width.saturating_sub(if is_simple { text.len() } else { text.width() });
            let (before, after) = if right_aligned { (padding, 0) } else { (0, padding) };
            pad(&mut self.line, before);
            self.line += &text;
            pad(&mut self.line, after + 2);
        }
        self.out.write_all(self.line.trim_end().as_bytes())?;
        self.out.write_all(b"\n")
    }
}

fn pad(line: &mut String, mut width: usize) {
    const SPACES: &str = "                                ";
    while width > 0 {
        let step = width.min(SPACES.len());
        *line += &SPACES[..step];
        width -= step;
    }
}
