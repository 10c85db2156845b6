//! The words on a node, and the room that they need.

use unicode_width::UnicodeWidthChar;

use super::{GraphNode, GraphView};

pub(super) const FONT_SIZE: f64 = 12.0;
/// Where the name starts, after the icon.
pub(super) const NAME_INSET: i32 = 28;
pub(super) const PADDING: i32 = 10;
const NARROWEST: i32 = 96;

/// A name with whatever is invisible, reorders text or is forbidden in XML written as `\u{…}`.
pub(super) fn printable(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    for character in name.chars() {
        let invisible = matches!(
            character,
            '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}'
                | '\u{2060}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}'
        );
        if invisible || character.is_control() {
            text.extend(character.escape_unicode());
        } else {
            text.push(character);
        }
    }
    text
}

pub(super) fn title(view: &GraphView, centre: Option<&str>) -> String {
    let mut title = match centre {
        Some(name) => format!("{} and its neighbours", printable(name)),
        None if view.nodes.is_empty() => "No groups or roles".to_owned(),
        None => "Groups and roles".to_owned(),
    };
    if view.omitted > 0 {
        title += &format!(" ({} more not drawn)", view.omitted);
    }
    title
}

/// What stands at the right of a node: `3 users · +2`.
pub(super) fn counts(node: &GraphNode) -> String {
    let users = match node.users {
        0 => None,
        1 => Some("1 user".to_owned()),
        users => Some(format!("{users} users")),
    };
    let hidden = (node.hidden_members > 0).then(|| format!("+{}", node.hidden_members));
    let superuser = node.superuser.then(|| "superuser".to_owned());
    superuser.into_iter().chain(users).chain(hidden).collect::<Vec<_>>().join(" · ")
}

pub(super) fn node_width(node: &GraphNode) -> i32 {
    let counts = match width(&counts(node)) {
        0 => 0,
        width => width + PADDING / 2,
    };
    (NAME_INSET + width(&node.caption) + counts + PADDING).max(NARROWEST)
}

/// The font is the reader's, so this allows for the widest of the usual system fonts.
pub(super) fn width(text: &str) -> i32 {
    let ems = |character: char| match character {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | ' ' | '·' => 0.32,
        'f' | 'r' | 't' | '-' | '(' | ')' | '/' | '\\' => 0.41,
        'c' | 's' | 'z' | '_' => 0.54,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 1.0,
        'a'..='z' | '0'..='9' | 'à'..='ÿ' => 0.64,
        _ => [0.0, 0.8, 1.25][character.width().unwrap_or(1).min(2)],
    };
    (text.chars().map(ems).sum::<f64>() * FONT_SIZE).ceil() as i32
}
