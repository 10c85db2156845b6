//! Changing a file's text only where its meaning changes, so that comments, order and layout stay.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::emit::{write_entry, write_item};
use super::{Node, Shape, Value};

struct Merge<'a> {
    lines: Vec<&'a str>,
    removed: HashSet<usize>,
    /// What goes before each line.
    added: BTreeMap<usize, String>,
}

/// `old` is what `source` says, item for item, and `source` is `text` parsed. `None` if the top of it is in braces.
pub(in crate::access_file) fn merged(text: &str, source: &Node, old: &Value, new: &Value) -> Option<String> {
    let mut merge = Merge { lines: text.lines().collect(), removed: HashSet::default(), added: BTreeMap::new() };
    if !merge.within(source, old, new) {
        return None;
    }
    let mut out = String::new();
    for position in 0..=merge.lines.len() {
        out.extend(merge.added.remove(&position));
        out.extend(
            merge.lines.get(position).filter(|_| !merge.removed.contains(&position)).map(|line| format!("{line}\n")),
        );
    }
    Some(if text.contains("\r\n") { out.replace('\n', "\r\n") } else { out })
}

fn indent_of(line: &str) -> usize {
    line.len() - line.trim_start_matches(' ').len()
}

fn has_content(line: &str) -> bool {
    !line.trim().is_empty() && !line.trim_start().starts_with('#')
}

fn is_item(line: &str) -> bool {
    line.trim() == "-" || line.trim_start().starts_with("- ")
}

/// The comment at the end of a line, or that is all of it.
fn comment_of(line: &str) -> Option<&str> {
    let (mut quote, mut previous) = (None, ' ');
    for (position, letter) in line.char_indices() {
        match (quote, letter) {
            (None, '#') if previous.is_whitespace() => return Some(&line[position..]),
            (None, '"' | '\'') if " [{,'".contains(previous) => quote = Some(letter),
            (Some(open), _) if letter == open && (open == '\'' || previous != '\\') => quote = None,
            _ => {}
        }
        previous = letter;
    }
    None
}

/// Whether two items agree in their kind or schema, and in either their privileges or their objects.
fn is_about_the_same(old: &Value, new: &Value) -> bool {
    let (Value::Map(old), Value::Map(new)) = (old, new) else { return false };
    let shares = |keys: &[&str]| old.iter().any(|pair| keys.contains(&pair.0.as_str()) && new.contains(pair));
    shares(&["role"])
        || shares(&["kind"]) && shares(&["can", "cannot", "objects"])
        || shares(&["schema"]) && shares(&["preset"])
}

impl Merge<'_> {
    fn line_of(&self, node: &Node) -> usize {
        (node.at.line as usize).clamp(1, self.lines.len().max(1)) - 1
    }

    /// Just past the last line of the entry or item that starts at `first`.
    fn end_of(&self, first: usize) -> usize {
        let (indent, mut end) = (indent_of(self.lines[first]), first + 1);
        for (position, line) in self.lines.iter().enumerate().skip(end).filter(|(_, line)| has_content(line)) {
            let goes_on = line.trim_start().starts_with([']', '}']) || is_item(line) && !is_item(self.lines[first]);
            if indent_of(line) < indent || indent_of(line) == indent && !goes_on {
                break;
            }
            end = position + 1;
        }
        end
    }

    /// Its comments stay: at the end of what takes its place if there was one line, and otherwise above that.
    fn replace(&mut self, first: usize, mut text: String) {
        let (end, margin) = (self.end_of(first), " ".repeat(indent_of(self.lines[first])));
        let mut comments: Vec<&str> = self.lines[first..end].iter().filter_map(|line| comment_of(line)).collect();
        if let Some(line_end) = text.find('\n').filter(|_| comment_of(self.lines[first]).is_some()) {
            text.insert_str(line_end, &format!("  {}", comments.remove(0)));
        }
        // The comments of what is gone would otherwise seem to be about what follows.
        let has_heading = first > 0 && self.lines[first - 1].trim_start().starts_with('#');
        if text.is_empty() && (has_heading || !comments.is_empty()) {
            let line = self.lines[first];
            let what = &line[..line.len() - comment_of(line).map_or(0, str::len)];
            text = format!("{margin}# No longer on the server: {}\n", what.trim());
        }
        let above: String = comments.into_iter().map(|comment| format!("{margin}{comment}\n")).collect();
        *self.added.entry(first).or_default() += &(above + &text);
        self.removed.extend(first..end);
    }

    /// False, with nothing done, if `source` is not laid out with a line for each of its parts.
    fn within(&mut self, source: &Node, old: &Value, new: &Value) -> bool {
        match (&source.shape, old, new) {
            (Shape::Map(_), Value::Map(old), Value::Map(new)) if !new.is_empty() => self.within_map(source, old, new),
            (Shape::List(items), Value::List(old), Value::List(new)) if items.len() == old.len() && !new.is_empty() => {
                self.within_list(items, old, new)
            }
            _ => false,
        }
    }

    fn within_map(&mut self, source: &Node, old: &[(String, Value)], new: &[(String, Value)]) -> bool {
        let starts_line = |key: &Node| indent_of(self.lines[self.line_of(key)]) + 1 == key.at.column as usize;
        let is_own = source.pairs().all(|(_, key, _)| starts_line(key) && key.at.line >= source.at.line);
        let is_in_braces = self.lines[self.line_of(source)].chars().nth(source.at.column as usize - 1) == Some('{');
        let Some((_, last, _)) = source.pairs().last().filter(|_| is_own && !is_in_braces) else { return false };
        let (indent, end) = (last.at.column as usize - 1, self.end_of(self.line_of(last)));
        let by_key = |pairs| {
            HashMap::<&str, &Value>::from_iter(
                <[_]>::iter(pairs).map(|(key, value): &(String, Value)| (key.as_str(), value)),
            )
        };
        let (old_values, mut new_values) = (by_key(old), by_key(new));
        for (name, key, value) in source.pairs() {
            let (was, is) = (old_values.get(name).copied(), new_values.remove(name));
            if was != is && !was.zip(is).is_some_and(|(was, is)| self.within(value, was, is)) {
                let mut text = String::new();
                is.inspect(|is| write_entry(&mut text, name, is, indent));
                self.replace(self.line_of(key), text);
            }
        }
        for (key, value) in new.iter().filter(|(key, _)| new_values.contains_key(key.as_str())) {
            let text = self.added.entry(end).or_default();
            text.extend((indent == 0).then_some('\n'));
            write_entry(text, key, value, indent);
        }
        true
    }

    fn within_list(&mut self, items: &[Node], old: &[Value], new: &[Value]) -> bool {
        let starts: Vec<usize> = items.iter().map(|item| self.line_of(item)).collect();
        let is_own = starts.iter().all(|&start| is_item(self.lines[start])) && starts.is_sorted_by(|a, b| a < b);
        let Some(&last) = starts.last().filter(|_| is_own) else { return false };
        let (indent, end) = (indent_of(self.lines[last]), self.end_of(last));
        let (was, is): (HashSet<&Value>, HashSet<&Value>) = (old.iter().collect(), new.iter().collect());
        let mut gone: Vec<(usize, &Value)> =
            starts.into_iter().zip(old).filter(|(_, value)| !is.contains(value)).collect();
        // A changed item takes the place of the one that it was, and of that one's comment.
        for value in new.iter().filter(|value| !was.contains(value)) {
            let mut text = String::new();
            write_item(&mut text, value, indent);
            match gone.iter().position(|(_, old)| is_about_the_same(old, value)) {
                Some(position) => self.replace(gone.remove(position).0, text),
                None => *self.added.entry(end).or_default() += &text,
            }
        }
        gone.into_iter().for_each(|(start, _)| self.replace(start, String::new()));
        true
    }
}
