//! A psql command line, as a cloud's console prints it or a shell's history has it. Nothing in it is run.

use grantree_core::words::is_among;

use super::{Pasted, QUOTES, after_word, variables};
use crate::connect::{ConnectError, Parameters};

/// The short name, the long one, and libpq's.
const CONNECTING: [(char, &str, &str); 4] =
    [('h', "host", "host"), ('p', "port", "port"), ('U', "username", "user"), ('d', "dbname", "dbname")];
const SHORT_WITH_VALUE: &str = "cfvFLoPRT";
const SHORT_ALONE: &str = "aAbeEHlnqsStVwWxXz01";
const LONG_WITH_VALUE: &str =
    "command file set variable field-separator log-file output pset record-separator table-attr";
const LONG_ALONE: &str = "echo-all no-align echo-errors csv echo-queries echo-hidden html list no-readline quiet \
    single-step single-line tuples-only no-password password expanded no-psqlrc field-separator-zero \
    record-separator-zero single-transaction";

pub(super) fn is_command(text: &str) -> bool {
    let words = shlex::split(text).unwrap_or_else(|| text.split_whitespace().map(str::to_owned).collect());
    let mut words = words.iter().skip_while(|word| variables::is_assignment(word) || is_among("env export && ;", word));
    words.next().is_some_and(|word| is_psql(word)) && words.next().is_some()
}

fn is_psql(word: &str) -> bool {
    word.rsplit(['/', '\\']).next().is_some_and(|program| ["psql", "psql.exe"].contains(&program))
}

/// What follows `psql` or `psql -d`, if that looks like one connection string and no more.
pub(super) fn only_argument(text: &str) -> Option<&str> {
    let rest = after_word(text, "psql")?;
    let rest = ["-d", "--dbname"].into_iter().find_map(|flag| after_word(rest, flag)).unwrap_or(rest);
    let rest = rest.strip_prefix("--dbname=").unwrap_or(rest);
    let quoted = QUOTES.iter().find_map(|&(open, close)| Some((rest.strip_prefix(open)?.strip_suffix(close)?, close)));
    let is_one = match quoted {
        Some((inside, close)) => !inside.contains(&format!("{close} -")),
        None => !rest.starts_with('-') && !rest.contains(char::is_whitespace),
    };
    (is_one && Parameters::recognises(rest)).then_some(rest)
}

pub(super) fn read(text: &str) -> Result<Pasted, ConnectError> {
    let words = shlex::split(&text.replace("\\\r\n", " ").replace("\\\n", " ")).ok_or_else(|| {
        ConnectError::settings("that command has a quote, and does not end with it").with_help("Paste all of it.")
    })?;
    let mut words = words.into_iter();
    let mut from_variables = Parameters::default();
    for word in words.by_ref().take_while(|word| !is_psql(word)) {
        if let Some((name, value)) = word.trim_end_matches(';').split_once('=') {
            variables::refuse_unexpanded(name, value, text)?;
            variables::key_of(name).map_or(Ok(()), |key| from_variables.set(key, value))?;
        }
    }

    let (mut options, mut ignored, mut positional) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(word) = words.next().filter(|word| !is_among("| < > >> ; &&", word)) {
        let mut value_of = |given: Option<&str>| given.map(str::to_owned).or_else(|| words.next()).unwrap_or_default();
        if let Some(long) = word.strip_prefix("--") {
            let (name, given) = long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value)));
            match CONNECTING.iter().find(|(_, known, key)| name == *known || name == *key) {
                Some(&(_, _, key)) => options.push((key, value_of(given))),
                None if is_among(LONG_WITH_VALUE, name) => {
                    set_or_ignore(format!("--{name}"), value_of(given), &mut options, &mut ignored)
                }
                None if is_among(LONG_ALONE, name) => ignored.push(format!("--{name}")),
                None => return Err(unknown_option()),
            }
        } else if let Some(letters) = word.strip_prefix('-') {
            for (position, letter) in letters.char_indices() {
                let given = Some(&letters[position + letter.len_utf8()..]).filter(|rest| !rest.is_empty());
                match CONNECTING.iter().find(|(known, ..)| letter == *known) {
                    Some(&(_, _, key)) => options.push((key, value_of(given))),
                    None if SHORT_WITH_VALUE.contains(letter) => {
                        set_or_ignore(format!("-{letter}"), value_of(given), &mut options, &mut ignored)
                    }
                    None if SHORT_ALONE.contains(letter) => {
                        ignored.push(format!("-{letter}"));
                        continue;
                    }
                    None => return Err(unknown_option()),
                }
                break;
            }
        } else {
            positional.push(word);
        }
    }
    for word in positional {
        let key = ["dbname", "user"].into_iter().find(|key| options.iter().all(|(given, _)| given != key));
        options.push((key.ok_or_else(|| ConnectError::settings("that psql command has a word too many"))?, word));
    }

    // As in psql, a connection string in the place of the database outranks the other options.
    let (mut pasted, mut flags) = (Pasted::default(), Parameters::default());
    for (key, value) in options {
        variables::refuse_unexpanded(key, &value, text)?;
        if key == "dbname" && Parameters::recognises(&value) {
            pasted = Pasted::string(&value)?;
        } else {
            flags.set(key, &value)?;
        }
    }
    pasted.parameters.fill_from(flags);
    pasted.parameters.fill_from(from_variables);
    pasted.ignored.extend(ignored);
    Ok(pasted)
}

/// Some consoles print `--set=sslmode=require`. To psql that is only a variable, but what is meant is plain.
fn set_or_ignore(flag: String, value: String, options: &mut Vec<(&'static str, String)>, ignored: &mut Vec<String>) {
    let meant =
        ["sslmode", "sslrootcert"].into_iter().find_map(|key| Some((key, value.strip_prefix(key)?.strip_prefix('=')?)));
    match meant.filter(|_| is_among("-v --set --variable", &flag)) {
        Some((key, value)) => options.push((key, value.to_owned())),
        None => ignored.push(flag),
    }
}

fn unknown_option() -> ConnectError {
    ConnectError::settings("that command has an option that psql does not have")
        .with_help("Keep -h, -p, -U and -d, and leave out the rest.")
}
