//! Whatever people have at hand for connecting: a driver's URL, an ADO.NET string, a psql command, lines of `.env`.
//!
//! No error here quotes a value, since any of them may be a password.

mod ado;
mod drivers;
mod psql;
mod variables;

use self::drivers::Options;
use super::{ConnectError, Parameters};

const LONGEST: usize = 64 * 1024;
/// A word processor turns straight quotes into curly ones.
const QUOTES: [(char, char); 5] = [('"', '"'), ('\'', '\''), ('`', '`'), ('“', '”'), ('‘', '’')];

#[derive(Debug, Clone, Default)]
pub struct Pasted {
    pub parameters: Parameters,
    /// The names of the options that mean nothing to Grantree. None of them bears on security.
    pub ignored: Vec<String>,
}

impl Pasted {
    /// Whether `text` is meant as a way to connect. A saved connection's name can look like that too.
    pub fn recognises(text: &str) -> bool {
        Parameters::recognises(text)
            || Self::is_command(text)
            || trim(text).starts_with("jdbc:")
            || variables::read(text).is_some_and(|read| read.is_ok())
    }

    pub fn is_command(text: &str) -> bool {
        psql::is_command(without_prompt(text))
    }

    pub fn read(text: &str) -> Result<Self, ConnectError> {
        if text.len() > LONGEST {
            return Err(ConnectError::settings("that is longer than 64 kB, which no connection string is"));
        }
        let text = without_prompt(text);
        if let Some(whole) = psql::only_argument(text) {
            // It may not have been quoted as a shell would want, which matters only if it has no other reading.
            return Self::string(whole).or_else(|error| psql::read(text).map_err(|_| error));
        }
        if psql::is_command(text) {
            return psql::read(text);
        }
        variables::read(text).unwrap_or_else(|| Self::string(text))
    }

    /// One connection string, perhaps in quotes.
    fn string(text: &str) -> Result<Self, ConnectError> {
        let text = unquoted(text)?;
        if ado::recognises(text) {
            return ado::read(text);
        }
        let (url, dialect) = drivers::plain_url(text)?;
        let mut options = Options::new(dialect);
        let parameters =
            Parameters::parse_with(&url, &mut |parameters, key, value| options.take(parameters, key, value))?;
        options.finish(parameters)
    }
}

fn without_prompt(text: &str) -> &str {
    ["$", "%", ">"].into_iter().fold(trim(text), |text, prompt| after_word(text, prompt).unwrap_or(text))
}

fn unquoted(text: &str) -> Result<&str, ConnectError> {
    let inside = QUOTES.iter().find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    if inside.is_none() && QUOTES.iter().any(|&(open, _)| text.starts_with(open)) {
        return Err(ConnectError::settings("that starts with a quote, and does not end with it")
            .with_help("Paste only what is between the quotes."));
    }
    Ok(inside.map_or(text, trim))
}

fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}

fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    text.strip_prefix(word).filter(|rest| rest.starts_with(char::is_whitespace)).map(trim)
}
