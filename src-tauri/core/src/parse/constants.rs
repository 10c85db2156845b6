//! A statement without its constants and comments, which is all that may be kept of one.

use pg_query::ParserOptions;
use pg_query::protobuf::Token;

use super::expression::position_of_relation;
use super::{LONGEST_TEXT, on_large_stack, raw, tokens};
use crate::words::is_among;

/// Their first argument is the name of a sequence, a table or a parameter.
const NAMING: &str = "nextval currval setval pg_get_serial_sequence set_config current_setting";
/// The parameters whose values decide what a name means, and whether a statement passes.
const DECIDING: &str = "role authorization session_authorization search_path schema row_security \
    transaction_read_only default_transaction_read_only session_replication_role";

#[derive(Clone, PartialEq)]
enum Piece {
    Word(String),
    Placeholder,
    /// With a constant of the same type that says nothing.
    Constant(&'static str),
}

/// With `$1` and so on for constants, where the grammar allows that, and one element for each list of them. A
/// constant that is the name of an object stays. `None` if it cannot be made so.
pub fn without_constants(text: &str) -> Option<String> {
    if text.len() > LONGEST_TEXT || text.contains('\0') {
        return None;
    }
    let pieces = pieces(text, true)?;
    let numbered = written(&pieces, true);
    if !pieces.iter().any(|(piece, _)| matches!(piece, Piece::Constant(_))) {
        return Some(numbered).filter(|text| !text.is_empty());
    }
    let parses = |text: &String| raw(text, ParserOptions::DEFAULT).is_ok();
    on_large_stack(|| Some(numbered).filter(parses).or_else(|| Some(written(&pieces, false)).filter(parses)))?
}

/// Each with whether a space comes before it.
fn pieces(text: &str, is_outermost: bool) -> Option<Vec<(Piece, bool)>> {
    let scanned = tokens::scan(text)?;
    let word = |at: usize| {
        let (start, end) = (scanned.get(at)?.start as usize, scanned.get(at + 1)?.start as usize);
        text.get(start..end.min(text.len()))
    };
    let (mut pieces, mut opened, mut values_at) = (Vec::<(Piece, bool)>::new(), Vec::new(), None);
    let (mut is_spaced, mut start, mut has_set, mut is_value) = (false, 0, false, false);
    for (at, token) in scanned.iter().enumerate() {
        let Some(whole) = word(at) else { continue };
        let is_one_of = |place: Option<usize>, words: &str| is_word(&pieces, place, words);
        let back = |steps: usize| pieces.len().checked_sub(steps);
        let (trimmed, kind) = (whole.trim_end(), Token::try_from(token.token).ok()?);
        let piece = match kind {
            Token::SqlComment | Token::CComment => {
                is_spaced = true;
                continue;
            }
            Token::Param => Piece::Placeholder,
            Token::Iconst => Piece::Constant("1"),
            Token::Fconst => Piece::Constant("1.0"),
            Token::Bconst | Token::Xconst => Piece::Constant("B''"),
            Token::Sconst if is_outermost && is_one_of(Some(start), "do") && trimmed.starts_with('$') => {
                let tag = &trimmed[..trimmed[1..].find('$')? + 2];
                let body = trimmed.strip_prefix(tag)?.strip_suffix(tag)?;
                Piece::Word(format!("$body$ {} $body$", written(&self::pieces(body, false)?, false)))
            }
            Token::Sconst | Token::Usconst if is_outermost && is_one_of(Some(start), "do") => return None,
            Token::Sconst
                if is_one_of(back(1), "(") && (is_one_of(back(2), NAMING) || takes_relation(&pieces, back(2)))
                    || is_one_of(back(1), ",") && is_one_of(back(4), "pg_get_serial_sequence")
                    || word(at + 1).is_some_and(|next| next.trim_end() == "::")
                        && word(at + 2).is_some_and(|next| next.trim_end().eq_ignore_ascii_case("regclass"))
                    || is_one_of(Some(start), "set") && sets_deciding(&pieces, start) =>
            {
                Piece::Word(trimmed.to_owned())
            }
            Token::Sconst | Token::Usconst => Piece::Constant("''"),
            // A setting's value needs no quotes.
            _ if is_value && !is_among(", ; - + default", &trimmed.to_ascii_lowercase()) => Piece::Constant("''"),
            _ => Piece::Word(trimmed.to_owned()),
        };
        let is_setting = is_one_of(Some(start), "set") && !sets_deciding(&pieces, start)
            || is_one_of(Some(start), "alter") && is_one_of(Some(start + 1), "role user database system") && has_set;
        is_value |= is_setting && (trimmed == "=" || kind == Token::To);
        has_set |= kind == Token::Set;
        pieces.push((piece, is_spaced));
        is_spaced = trimmed.len() < whole.len();
        match trimmed {
            "(" | "[" => opened.push(pieces.len() - 1),
            ")" | "]" => {
                let open = opened.pop()?;
                shorten(&mut pieces, open, values_at == Some(opened.len()));
            }
            ";" => (start, values_at, has_set, is_value) = (pieces.len(), None, false, false),
            _ if kind == Token::Values => values_at = Some(opened.len()),
            _ => {}
        }
    }
    if is_outermost && is_word(&pieces, pieces.len().checked_sub(1), ";") {
        pieces.pop();
    }
    Some(pieces)
}

fn is_word(pieces: &[(Piece, bool)], place: Option<usize>, words: &str) -> bool {
    let piece = place.and_then(|place| pieces.get(place));
    matches!(piece, Some((Piece::Word(word), _)) if is_among(words, &word.to_ascii_lowercase()))
}

fn takes_relation(pieces: &[(Piece, bool)], place: Option<usize>) -> bool {
    matches!(place.map(|place| &pieces[place].0), Some(Piece::Word(word)) if looks_up_a_name(&word.to_ascii_lowercase()))
}

/// Whether the first argument of `function` is always the name of a relation.
pub(crate) fn looks_up_a_name(function: &str) -> bool {
    (1..=4).all(|count| position_of_relation(function, count) == Some(0))
}

fn sets_deciding(pieces: &[(Piece, bool)], start: usize) -> bool {
    let name = (start + 1..).find(|&at| !is_word(pieces, Some(at), "local session"));
    is_word(pieces, name, DECIDING) && !is_word(pieces, name.map(|at| at + 1), ".")
}

/// For the brackets that have just closed: a list of constants, or a row that is like the one before it.
fn shorten(pieces: &mut Vec<(Piece, bool)>, open: usize, is_row: bool) {
    let close = pieces.len() - 1;
    let is_constant = |at: usize| !matches!(pieces[at].0, Piece::Word(_)) || is_word(pieces, Some(at), ", -");
    if is_word(pieces, open.checked_sub(1), "in array") && close > open + 1 && (open + 1..close).all(is_constant) {
        let first = pieces[open + 1..close].iter().find(|(piece, _)| !matches!(piece, Piece::Word(_)));
        let first = first.map(|(piece, _)| (piece.clone(), false));
        pieces.splice(open + 1..close, first);
    } else if let Some(earlier) = open.checked_sub(pieces.len() - open + 1)
        && is_row
        && is_word(pieces, Some(open - 1), ",")
        && pieces[earlier..open - 1].iter().zip(&pieces[open..]).all(|(one, other)| one.0 == other.0)
    {
        pieces.truncate(open - 1);
    }
}

fn written(pieces: &[(Piece, bool)], numbers_constants: bool) -> String {
    let (mut text, mut number) = (String::new(), 0);
    for (piece, is_spaced) in pieces {
        let follows_word = !matches!(piece, Piece::Word(_)) && text.ends_with(char::is_alphanumeric);
        text.extend((*is_spaced && !text.is_empty() || follows_word).then_some(' '));
        match piece {
            Piece::Word(word) => text += word,
            Piece::Constant(neutral) if !numbers_constants => text += neutral,
            _ => {
                number += 1;
                text += &format!("${number}");
            }
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_constant_or_comment_is_left_but_the_names_of_objects() {
        for (text, expected) in [
            ("SELECT  a /* hush */ FROM t -- hush\nWHERE b='hush' AND c=7.5;", "SELECT a FROM t WHERE b=$1 AND c=$2"),
            ("SELECT E'hu\\'sh', $q$hush$q$, U&'hush', x'7F', 'hu'\n'sh'", "SELECT $1, $2, $3, $4, $5"),
            ("SELECT f(1, 2) WHERE a IN (1, -2, 3) OR b = $9", "SELECT f($1, $2) WHERE a IN ($3) OR b = $4"),
            ("INSERT INTO t VALUES (1, 'a'), (2, 'b'), (3, f())", "INSERT INTO t VALUES ($1, $2), ($3, f())"),
            ("SELECT nextval('a.s'), 'a.t'::regclass", "SELECT nextval('a.s'), 'a.t'::regclass"),
            ("SELECT set_config('app.key', 'hush', true)", "SELECT set_config('app.key', $1, true)"),
            ("SET LOCAL ROLE 'ann'; SET role.key = 'hush'", "SET LOCAL ROLE 'ann'; SET role.key = $1"),
            ("SET a.b = hush; ALTER ROLE r SET a.b TO \"hush\"", "SET a.b = $1; ALTER ROLE r SET a.b TO $2"),
            (
                "SELECT pg_relation_size('a.t'); SET search_path TO a",
                "SELECT pg_relation_size('a.t'); SET search_path TO a",
            ),
            ("CREATE TYPE e AS ENUM ('hush')", "CREATE TYPE e AS ENUM ('')"),
            (
                "DO $x$BEGIN DELETE FROM t WHERE a = 'hush'; END$x$",
                "DO $body$ BEGIN DELETE FROM t WHERE a = ''; END $body$",
            ),
        ] {
            assert_eq!(without_constants(text).as_deref(), Some(expected));
        }
        assert!(!without_constants("ALTER ROLE a PASSWORD 'hush'").unwrap().contains("hush"));
        for text in ["SELECT 'hush", "SELEKT 'hush'", "DO 'BEGIN NULL; END'", "-- hush", "SELECT 1)"] {
            assert_eq!(without_constants(text), None, "{text}");
        }
    }
}
