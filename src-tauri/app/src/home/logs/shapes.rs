//! Sparing the parser the statements that differ from an earlier one only in their constants.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use grantree_core::evidence::{MOST_STATEMENTS, Shape};

/// For each of the two tables, in bytes.
const ROOM: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Shapes {
    by_outline: HashMap<Box<[u8]>, Option<Rc<Shape>>>,
    outline_bytes: usize,
    by_text: HashMap<Box<str>, Rc<Shape>>,
    text_bytes: usize,
    /// The outlines that say too little, since a constant in them is the name of something.
    naming: HashSet<Box<[u8]>>,
    outline: Vec<u8>,
}

impl Shapes {
    /// Statements of one shape get the same `Rc`. `None` if it does not parse, or there is no room for more.
    pub fn of(&mut self, statement: &str) -> Option<Rc<Shape>> {
        self.outline.clear();
        let mut is_whole = !outline(statement.as_bytes(), &mut self.outline);
        is_whole |= !self.naming.is_empty() && self.naming.contains(&self.outline[..]);
        if is_whole {
            self.outline.clear();
            self.outline.extend(b"\0\0".iter().chain(statement.as_bytes()));
        }
        if let Some(known) = self.by_outline.get(&self.outline[..]) {
            return known.clone();
        }
        let shape = Shape::of(statement).and_then(|shape| self.shared(shape));
        if self.outline_bytes > ROOM {
            (self.by_outline, self.naming, self.outline_bytes) = Default::default();
        }
        self.outline_bytes += self.outline.len() + 64;
        if !is_whole && shape.as_ref().is_some_and(|shape| shape.text.contains('\'')) {
            self.naming.insert(self.outline[..].into());
        } else {
            self.by_outline.insert(self.outline[..].into(), shape.clone());
        }
        shape
    }

    fn shared(&mut self, shape: Shape) -> Option<Rc<Shape>> {
        if !self.by_text.contains_key(shape.text.as_str())
            && self.by_text.len() < MOST_STATEMENTS
            && self.text_bytes < ROOM
        {
            self.text_bytes += shape.text.len();
            return Some(Rc::clone(self.by_text.entry(shape.text.as_str().into()).or_insert(shape.into())));
        }
        self.by_text.get(shape.text.as_str()).cloned()
    }
}

/// The text with a NUL for each plain number, string and comment. False where telling those apart takes the parser.
fn outline(text: &[u8], outline: &mut Vec<u8>) -> bool {
    let (mut at, mut copied) = (0, 0);
    while let Some(&byte) = text.get(at) {
        let rest = &text[at + 1..];
        let (length, mark) = match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => {
                at += 1 + rest
                    .iter()
                    .take_while(|it| it.is_ascii_alphanumeric() || matches!(it, b'_' | b'$' | 0x80..))
                    .count();
                continue;
            }
            b'"' => {
                at += 2 + memchr::memchr(b'"', rest).unwrap_or(rest.len());
                continue;
            }
            b'0'..=b'9' => (1 + rest.iter().take_while(|it| it.is_ascii_digit()).count(), b'0'),
            b'\'' => match memchr::memchr2(b'\'', b'\\', rest) {
                Some(end) if rest[end] == b'\'' => (end + 2, b's'),
                _ => return false,
            },
            b'/' if rest.starts_with(b"*") => match memchr::memchr(b'*', &rest[1..]) {
                Some(end) if rest.get(end + 2) == Some(&b'/') && rest[end] != b'/' => (end + 4, b'c'),
                _ => return false,
            },
            b'-' if rest.starts_with(b"-") => return false,
            b'$' if !rest.first().is_some_and(u8::is_ascii_digit) => return false,
            0 => return false,
            _ => {
                at += 1;
                continue;
            }
        };
        outline.extend_from_slice(&text[copied..at]);
        outline.extend([0, mark]);
        at += length;
        copied = at;
    }
    outline.extend_from_slice(&text[copied..]);
    true
}
