//! `Host=db;Username=ann;Password="a;b"`

use super::Pasted;
use super::drivers::{self, Dialect, Options};
use crate::connect::parse::split_host;
use crate::connect::{ConnectError, Parameters};

/// libpq's pairs can have a semicolon too, but not in their first value and before another pair.
pub(super) fn recognises(text: &str) -> bool {
    let Some((key, rest)) = text.split_once('=').filter(|(key, _)| drivers::is_known(key.trim())) else { return false };
    let is_libpq = Parameters::default().set(key.trim(), "").is_ok();
    let next_key =
        rest.split_once(';').filter(|(value, _)| !value.contains(['=', '\''])).and_then(|it| it.1.split_once('='));
    !is_libpq && rest.contains(';') || next_key.is_some_and(|(key, _)| drivers::is_known(key.trim()))
}

pub(super) fn read(text: &str) -> Result<Pasted, ConnectError> {
    let (mut parameters, mut options) = (Parameters::default(), Options::new(Dialect::Other));
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|c: char| c == ';' || c.is_whitespace());
        if rest.is_empty() {
            break;
        }
        let (key, after) = rest.split_once('=').filter(|(key, _)| !key.contains(';')).ok_or_else(|| {
            ConnectError::settings("the connection string has a part with no `=`")
                .with_help("Put double quotes around a value that holds a semicolon.")
        })?;
        let value;
        (value, rest) = read_value(after.trim_start())?;
        options.take(&mut parameters, key.trim(), &value)?;
    }
    // Npgsql takes the port with the host.
    if let Some(host) = parameters.get("host").map(|host| host.trim_start_matches("tcp:").to_owned())
        && (host.matches(':').count() == 1 || host.starts_with('['))
    {
        let (name, port) = split_host(&host)?;
        parameters.set("host", name)?;
        if !port.is_empty() {
            parameters.set("port", port)?;
        }
    }
    options.finish(parameters)
}

/// Within quotes, a quote is written twice.
fn read_value(text: &str) -> Result<(String, &str), ConnectError> {
    let Some(quote) = text.chars().next().filter(|c| "\"'".contains(*c)) else {
        let (value, rest) = text.split_once(';').unwrap_or((text, ""));
        return Ok((value.trim_end().to_owned(), rest));
    };
    let (mut value, mut rest) = (String::new(), &text[1..]);
    loop {
        let unclosed = || ConnectError::settings("the connection string has an unclosed quote");
        let (part, after) = rest.split_once(quote).ok_or_else(unclosed)?;
        value.push_str(part);
        let Some(more) = after.strip_prefix(quote) else { return Ok((value, after)) };
        value.push(quote);
        rest = more;
    }
}
