//! Splitting a script into statements, as psql does. `BEGIN ATOMIC` bodies are not understood.

#[derive(Debug, PartialEq)]
pub(crate) enum Step<'a> {
    Connect(String),
    Statement(&'a str),
}

pub(crate) fn steps(script: &str) -> Vec<Step<'_>> {
    let mut steps = Vec::new();
    let mut rest = skip_blanks(script);
    while !rest.is_empty() {
        let length = if let Some(argument) = rest.strip_prefix("\\connect ") {
            steps.push(Step::Connect(unquote(argument[..through(argument, "\n")].trim())));
            through(rest, "\n")
        } else {
            let length = statement_length(rest);
            steps.push(Step::Statement(&rest[..length]));
            length
        };
        rest = skip_blanks(&rest[length..]);
    }
    steps
}

fn skip_blanks(text: &str) -> &str {
    let mut rest = text.trim_start();
    while rest.starts_with("--") || rest.starts_with("/*") {
        rest = rest[token_length(rest)..].trim_start();
    }
    rest
}

fn unquote(name: &str) -> String {
    let quoted = name.strip_prefix('"').and_then(|name| name.strip_suffix('"'));
    quoted.map_or_else(|| name.to_owned(), |name| name.replace("\"\"", "\""))
}

fn statement_length(text: &str) -> usize {
    let (mut length, mut depth) = (0, 0);
    while let Some(next) = text[length..].chars().next() {
        length += token_length(&text[length..]);
        match next {
            '(' => depth += 1,
            ')' => depth -= 1,
            ';' if depth <= 0 => break,
            _ => {}
        }
    }
    length
}

fn token_length(text: &str) -> usize {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let closed_by = |opening: usize, closing: &str| opening + through(&text[opening..], closing);
    match text.as_bytes() {
        [b'-', b'-', ..] => closed_by(2, "\n"),
        [b'/', b'*', ..] => closed_by(2, "*/"),
        [b'\'', ..] => closed_by(1, "'"),
        [b'"', ..] => closed_by(1, "\""),
        [b'E' | b'e', b'\'', ..] => escaped_string_length(text),
        [b'$', ..] => match text[1..].trim_start_matches(is_word).strip_prefix('$') {
            Some(body) => closed_by(text.len() - body.len(), &text[..text.len() - body.len()]),
            None => 1,
        },
        _ if text.starts_with(is_word) => text.find(|next| !is_word(next) && next != '$').unwrap_or(text.len()),
        _ => text.chars().next().map_or(0, char::len_utf8),
    }
}

fn escaped_string_length(text: &str) -> usize {
    let mut length = 2;
    loop {
        match text.as_bytes().get(length..).unwrap_or_default() {
            [] => return text.len(),
            [b'\\', ..] | [b'\'', b'\'', ..] => length += 2,
            [b'\'', ..] => return length + 1,
            _ => length += 1,
        }
    }
}

/// The length up to and including `closing`, or all of the text without it.
fn through(text: &str, closing: &str) -> usize {
    text.find(closing).map_or(text.len(), |position| position + closing.len())
}

#[cfg(test)]
mod tests {
    use super::Step::{Connect, Statement};
    use super::steps;

    #[test]
    fn only_a_bare_semicolon_ends_a_statement() {
        let statements = [
            "SELECT 'a;''b', \"c;\"\"d\", E'e\\';''f';",
            "DO $x$ BEGIN PERFORM $$;$$; END $x$;",
            "SELECT é$a$ -- one; two\n /* three; */ , $1;",
            "CREATE RULE r AS ON INSERT TO t DO (NOTIFY a; NOTIFY b);",
            "SELECT 'unfinished;",
        ];
        assert_eq!(steps(&statements.join("\n")), statements.map(Statement));
    }

    #[test]
    fn connect_lines_choose_the_database() {
        let expected = [Connect("one".into()), Statement("SELECT 1;"), Connect("My \"db\"".into())];
        assert_eq!(steps("-- it's a note\n\\connect one\nSELECT 1;\n\\connect \"My \"\"db\"\"\""), expected);
    }
}
