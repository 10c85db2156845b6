//! Connection strings as they are copied from consoles, documents, `.env` files and Java settings.

use crate::api::{AppError, ErrorCode};

/// A word processor turns straight quotes into curly ones.
const QUOTES: [(char, char); 5] = [('"', '"'), ('\'', '\''), ('`', '`'), ('“', '”'), ('‘', '’')];

/// What is inside `$ psql 'URL'`, `export DATABASE_URL="URL"` or `jdbc:URL`.
pub(super) fn without_wrapping(text: &str) -> Result<&str, AppError> {
    let mut text = trim(text);
    for word in ["$", "psql", "export"] {
        text = after_word(text, word).unwrap_or(text);
    }
    for flag in ["-d", "--dbname"] {
        text = after_word(text, flag).unwrap_or(text);
    }
    text = text.strip_prefix("--dbname=").unwrap_or(text);
    if text.starts_with('-') || text.starts_with("PGPASSWORD=") {
        return Err(AppError::new(
            ErrorCode::InvalidInput,
            "that is a psql command with options, not a connection string",
        )
        .with_help("Fill in the form from it: -h is the host, -p the port, -U the user and -d the database."));
    }
    let is_variable = |name: &str| trim(name).chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_');
    let assigned = text.split_once('=').filter(|(name, url)| is_variable(name) && url.contains("://"));
    let text = assigned.map_or(text, |(_, url)| trim(url));
    let unquoted = QUOTES.iter().find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    if unquoted.is_none() && QUOTES.iter().any(|&(open, _)| text.starts_with(open)) {
        return Err(AppError::new(ErrorCode::InvalidInput, "that starts with a quote, and does not end with it")
            .with_help("Paste only what is between the quotes."));
    }
    let text = unquoted.map_or(text, trim);
    Ok(text.strip_prefix("jdbc:").unwrap_or(text))
}

fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}

fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    text.strip_prefix(word).filter(|rest| rest.starts_with(char::is_whitespace)).map(trim)
}
