//! Lines of `.env`, a shell script, `application.properties` or a compose file.

use grantree_core::words::is_among;

use super::{Pasted, QUOTES, ado, after_word, drivers, trim};
use crate::connect::parameters::KEYS;
use crate::connect::{ConnectError, Parameters};

/// How the name of a variable for a database starts, and for each of libpq's parameters how it ends.
const STARTS: &str = "DB DATABASE POSTGRES POSTGRESQL PG SPRING_DATASOURCE";
const ENDS: [(&str, &str); 6] = [
    ("host", "HOST HOSTNAME"),
    ("port", "PORT"),
    ("dbname", "NAME DB DATABASE"),
    ("user", "USER USERNAME"),
    ("password", "PASSWORD PASS"),
    ("sslmode", "SSLMODE SSL_MODE"),
];

pub(super) fn is_assignment(word: &str) -> bool {
    word.split_once('=').is_some_and(|(name, _)| is_name(name))
}

/// None of libpq's own parameters has a capital or a dot.
fn is_name(name: &str) -> bool {
    let is_ados = drivers::is_known(name) && !name.contains('_');
    name.chars().all(|c| c.is_ascii_alphanumeric() || "_.".contains(c))
        && name.contains(|c: char| c.is_ascii_uppercase() || c == '.')
        && !is_ados
}

pub(super) fn key_of(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_uppercase().replace('.', "_");
    let endings = || STARTS.split(' ').filter_map(|start| name.strip_prefix(start)?.strip_prefix('_'));
    let usual = ENDS.iter().find(|(_, ends)| endings().any(|ending| is_among(ends, ending))).map(|&(key, _)| key);
    KEYS.iter().find(|(_, variable)| *variable == Some(&name)).map(|&(key, _)| key).or(usual)
}

/// `text` is all that was pasted, where single quotes show that a dollar is only a dollar.
pub(super) fn refuse_unexpanded(name: &str, value: &str, text: &str) -> Result<(), ConnectError> {
    let is_plain_name = |rest: &str| !rest.is_empty() && rest.chars().all(|c| c.is_ascii_uppercase() || c == '_');
    let is_unexpanded =
        value.contains("${") || value.contains("$(") || value.strip_prefix('$').is_some_and(is_plain_name);
    if is_unexpanded && !text.contains(&format!("'{value}'")) {
        return Err(ConnectError::settings(format!(
            "`{name}` holds a variable or a command, which Grantree does not expand"
        ))
        .with_help("Paste its value. For a password that a command prints, use a password command."));
    }
    Ok(())
}

/// `None` unless `text` starts with an assignment.
pub(super) fn read(text: &str) -> Option<Result<Pasted, ConnectError>> {
    let lines = || text.split(['\n', '\r']).map(trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    assignment(lines().next()?)?;
    Some(gather(lines().filter_map(assignment).collect(), text))
}

fn assignment(line: &str) -> Option<(&str, &str)> {
    let line = ["export", "set", "SET", "ENV", "-"].into_iter().find_map(|word| after_word(line, word)).unwrap_or(line);
    let line = line.strip_prefix("$env:").unwrap_or(line);
    let (name, value) = line.split_once(['=', ':'])?;
    let (name, value) = (trim(name).trim_matches('"'), trim(value));
    let quoted = QUOTES.iter().find_map(|&(open, close)| Some(value.strip_prefix(open)?.rsplit_once(close)?.0));
    let value = quoted.unwrap_or_else(|| trim(value.split_once(" #").map_or(value, |(value, _)| value)));
    (is_name(name) && !value.starts_with("//") || name == "url").then_some((name, value))
}

fn gather(assignments: Vec<(&str, &str)>, text: &str) -> Result<Pasted, ConnectError> {
    let is_string = |&&(name, value): &&(&str, &str)| {
        let is_url = value.split_once(':').is_some_and(|(scheme, _)| scheme.starts_with("postg") || scheme == "jdbc");
        key_of(name).is_none()
            && (is_url
                || ado::recognises(value)
                || value.starts_with("host=")
                || assignments.len() == 1 && Parameters::recognises(value))
    };
    let chosen = assignments.iter().filter(is_string).min_by_key(|(name, _)| *name != "DATABASE_URL");
    let mut pasted = match chosen {
        Some(&(name, value)) => refuse_unexpanded(name, value, text).and_then(|()| Pasted::string(value))?,
        None => Pasted::default(),
    };
    let (mut single, mut is_any) = (Parameters::default(), chosen.is_some());
    for entry @ &(name, value) in &assignments {
        let upper = name.to_ascii_uppercase();
        let is_about_the_database = STARTS.split(' ').any(|start| upper.starts_with(start));
        match key_of(name) {
            Some(key) => {
                refuse_unexpanded(name, value, text)?;
                single.set(key, value)?;
                is_any = true;
            }
            None if Some(entry) == chosen => {}
            None if is_about_the_database && (upper.contains("SSL") || upper.contains("TLS")) && !is_string(&entry) => {
                return Err(ConnectError::settings(format!(
                    "`{name}` may ask for TLS, and Grantree does not know how"
                ))
                .with_help("Leave it out, and give sslmode in its place."));
            }
            None => pasted.ignored.extend((is_about_the_database || is_string(&entry)).then(|| name.to_owned())),
        }
    }
    if !is_any {
        return Err(ConnectError::settings("none of those variables says how to reach PostgreSQL")
            .with_help("Paste the line with the URL, such as DATABASE_URL, or those with PGHOST and PGUSER."));
    }
    pasted.parameters.fill_from(single);
    Ok(pasted)
}
