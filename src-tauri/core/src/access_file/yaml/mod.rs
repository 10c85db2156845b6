//! YAML as a tree that knows its places. Every scalar stays text, so a role can be named `no` or `1.0`.

mod emit;
mod merge;

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use saphyr_parser::{Event, Marker, Parser, ScalarStyle};

pub(super) use self::emit::{Value, document};
pub(super) use self::merge::merged;
use super::{At, FileError, LONGEST_FILE};

/// Far more than the export of a server with 100,000 roles has.
const MOST_VALUES: usize = 2_000_000;
const DEEPEST: usize = 20;
/// A long text counts as one more value for this many bytes, when an alias repeats it.
const BYTES_PER_VALUE: usize = 32;

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub at: At,
    pub shape: Shape,
}

#[derive(Debug, Clone)]
pub(super) enum Shape {
    /// A key with nothing after it.
    Empty,
    Text(Rc<str>),
    List(Rc<[Node]>),
    /// Keys and values in turn. The keys are texts, and all differ.
    Map(Rc<[Node]>),
}

impl Node {
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &Node, &Node)> {
        let items = if let Shape::Map(items) = &self.shape { &items[..] } else { &[] };
        items
            .as_chunks()
            .0
            .iter()
            .map(|[key, value]| (if let Shape::Text(text) = &key.shape { &**text } else { "" }, key, value))
    }
}

struct Open {
    at: At,
    anchor: usize,
    /// The count of values when it was opened.
    count: usize,
    items: Vec<Node>,
}

fn place(marker: &Marker) -> At {
    At { line: marker.line() as u32, column: marker.col() as u32 + 1 }
}

pub(super) fn parse(text: &str) -> Result<Node, FileError> {
    let too_many = |at: At| at.error("the file has more than 2 million values, counting what its aliases repeat");
    if text.len() > LONGEST_FILE {
        return Err(At::default().error("the file is longer than 64 MB, which is the limit"));
    }
    // The parser holds all of a bracketed list before it gives any of it.
    if text.bytes().filter(|byte| b",[{".contains(byte)).count() > MOST_VALUES {
        return Err(too_many(At::default()));
    }
    let (mut open, mut root, mut count) = (Vec::<Open>::new(), None, 0);
    let mut anchored: HashMap<usize, (Node, usize)> = HashMap::default();
    for event in Parser::new_from_str(text) {
        let (event, span) =
            event.map_err(|error| place(error.marker()).error(format!("this is not YAML: {}", error.info())))?;
        let (at, before) = (place(&span.start), count);
        let (node, anchor, before) = match event {
            Event::Scalar(_, _, _, Some(_)) | Event::SequenceStart(_, Some(_)) | Event::MappingStart(_, Some(_)) => {
                return Err(
                    at.error("a tag such as !name has no meaning here; put a name that starts with ! in quotes")
                );
            }
            Event::Scalar(text, style, anchor, None) => {
                count += 1 + if anchor > 0 || open.iter().any(|it| it.anchor > 0) {
                    text.len() / BYTES_PER_VALUE
                } else {
                    0
                };
                let is_empty = style == ScalarStyle::Plain && matches!(&*text, "" | "~");
                (Node { at, shape: if is_empty { Shape::Empty } else { Shape::Text(text.into()) } }, anchor, before)
            }
            Event::Alias(anchor) => {
                let (node, size) =
                    anchored.get(&anchor).ok_or_else(|| at.error("this alias is inside what it stands for"))?;
                count += size;
                (Node { at, ..node.clone() }, 0, before)
            }
            Event::SequenceStart(..) | Event::MappingStart(..) if open.len() == DEEPEST => {
                return Err(at.error(format!("this is nested more than {DEEPEST} deep")));
            }
            Event::SequenceStart(anchor, None) | Event::MappingStart(anchor, None) => {
                open.push(Open { at, anchor, count, items: Vec::new() });
                count += 1;
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Open { at, anchor, count, items }) = open.pop() else { continue };
                let shape = if event == Event::MappingEnd { map(items)? } else { Shape::List(items.into()) };
                (Node { at, shape }, anchor, count)
            }
            Event::DocumentStart(_) if root.is_some() => {
                return Err(at.error("a second document starts here, and the file takes one"));
            }
            _ => continue,
        };
        if count > MOST_VALUES {
            return Err(too_many(at));
        }
        anchored.extend((anchor > 0).then(|| (anchor, (node.clone(), count - before))));
        match open.last_mut() {
            Some(parent) => parent.items.push(node),
            None => root = Some(node),
        }
    }
    Ok(root.unwrap_or(Node { at: At { line: 1, column: 1 }, shape: Shape::Empty }))
}

fn map(mut items: Vec<Node>) -> Result<Shape, FileError> {
    let mut seen = HashSet::default();
    for [key, value] in items.as_chunks_mut().0 {
        let Shape::Text(text) = &key.shape else { return Err(key.at.error("a key has to be a name")) };
        if !seen.insert(Rc::clone(text)) {
            return Err(key.at.error(format!("`{text}` is here twice")));
        }
        // The parser places nothing at whatever comes next.
        if matches!(value.shape, Shape::Empty) {
            value.at = key.at;
        }
    }
    Ok(Shape::Map(items.into()))
}
