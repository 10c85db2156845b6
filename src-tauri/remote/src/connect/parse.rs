//! URLs and key=value strings, by libpq's rules. Errors never quote the text: any part of a malformed one may be a
//! password.

use percent_encoding::percent_decode_str;

use super::{ConnectError, Parameters};

const SCHEMES: [&str; 2] = ["postgresql://", "postgres://"];

pub(super) type UrlOption<'a> = &'a mut dyn FnMut(&mut Parameters, &str, &str) -> Result<(), ConnectError>;

impl Parameters {
    /// Whether libpq would take `text` for a connection string rather than a name.
    pub fn recognises(text: &str) -> bool {
        text.contains('=') || text.contains("://")
    }

    pub fn parse(text: &str) -> Result<Self, ConnectError> {
        Self::parse_with(text, &mut |parameters, key, value| match (key, value) {
            ("ssl", "true") => parameters.set("sslmode", "require"),
            _ => parameters.set(key, value),
        })
    }

    /// `option` takes each of a URL's parameters.
    pub(super) fn parse_with(text: &str, option: UrlOption<'_>) -> Result<Self, ConnectError> {
        let text = text.trim_start();
        if let Some(rest) = SCHEMES.iter().find_map(|scheme| text.strip_prefix(scheme)) {
            return parse_url(rest.trim_end(), option);
        }
        if text.split('=').next().is_some_and(|start| start.contains("://")) {
            return Err(ConnectError::settings("the URL must start with `postgres://` or `postgresql://`"));
        }
        parse_pairs(text)
    }
}

fn parse_pairs(text: &str) -> Result<Parameters, ConnectError> {
    let mut parameters = Parameters::default();
    let mut rest = text.trim_ascii_start();
    while !rest.is_empty() {
        let key_end = rest.find(|c: char| c == '=' || c.is_ascii_whitespace()).unwrap_or(rest.len());
        let (key, after_key) = rest.split_at(key_end);
        let after_equals = after_key.trim_ascii_start().strip_prefix('=').ok_or_else(|| {
            ConnectError::settings("the connection string has a word with no `=` after it")
                .with_help("Write key=value pairs, with single quotes around a value that holds spaces.")
        })?;
        let (value, after_value) = read_value(after_equals.trim_ascii_start())?;
        parameters.set(key, &value)?;
        rest = after_value.trim_ascii_start();
    }
    Ok(parameters)
}

fn read_value(text: &str) -> Result<(String, &str), ConnectError> {
    let quoted = text.starts_with('\'');
    let mut chars = text.strip_prefix('\'').unwrap_or(text).chars();
    let mut value = String::new();
    loop {
        match chars.next() {
            Some('\\') => value.extend(chars.next()),
            Some('\'') if quoted => break,
            Some(c) if !quoted && c.is_ascii_whitespace() => break,
            Some(c) => value.push(c),
            None if quoted => return Err(ConnectError::settings("the connection string has an unclosed quote")),
            None => break,
        }
    }
    Ok((value, chars.as_str()))
}

fn parse_url(url: &str, option: UrlOption<'_>) -> Result<Parameters, ConnectError> {
    let (credentials, rest) = match url.split_once('@') {
        Some((credentials, rest)) if !credentials.contains('/') => (credentials, rest),
        _ => ("", url),
    };
    let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
    let (location, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (hosts, database) = location.split_once('/').unwrap_or((location, ""));
    // libpq would go on, with pieces of the password for a host or a database, which messages then show.
    let misplaced = || malformed("the URL has an `@` in an unexpected place");
    if location.contains('@') || user.contains('?') {
        return Err(misplaced());
    }

    let (hosts, ports): (Vec<_>, Vec<_>) = hosts.split(',').map(split_host).collect::<Result<_, _>>()?;
    let mut parameters = Parameters::default();
    for (key, value) in [("user", user), ("host", &hosts.join(",")), ("port", &ports.join(",")), ("dbname", database)] {
        if !value.is_empty() {
            parameters.set(key, &decode(value)?)?;
        }
    }
    let may_be_cut_short = credentials.is_empty() && query.contains('@');
    read_query(query, &mut parameters, option).map_err(|error| if may_be_cut_short { misplaced() } else { error })?;
    if !password.is_empty() && !parameters.has("password") {
        parameters.set("password", &decode(password)?)?;
    }
    Ok(parameters)
}

fn read_query(query: &str, parameters: &mut Parameters, option: UrlOption<'_>) -> Result<(), ConnectError> {
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        let (key, value) = pair
            .split_once('=')
            .filter(|(key, value)| !value.contains('=') || *key == "options" && !value.contains("password"))
            .ok_or_else(|| malformed("each of the URL's parameters needs exactly one `=`"))?;
        option(parameters, &decode(key)?, &decode(value)?)?;
    }
    Ok(())
}

pub(super) fn split_host(text: &str) -> Result<(&str, &str), ConnectError> {
    let (host, port) = match text.strip_prefix('[') {
        None => text.split_once(':').unwrap_or((text, "")),
        Some(bracketed) => match bracketed.split_once(']') {
            Some((host, "")) if !host.is_empty() => (host, ""),
            Some((host, rest)) if !host.is_empty() && rest.starts_with(':') => (host, &rest[1..]),
            _ => return Err(ConnectError::settings("the URL's IPv6 address must be written as `[address]:port`")),
        },
    };
    if !port.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(malformed("the URL's port is not a number"));
    }
    Ok((host, port))
}

fn decode(text: &str) -> Result<String, ConnectError> {
    let is_escape = |rest: &str| rest.as_bytes().get(..2).is_some_and(|pair| pair.iter().all(u8::is_ascii_hexdigit));
    if !text.split('%').skip(1).all(is_escape) {
        return Err(malformed("the URL has a `%` that is not followed by two hexadecimal digits"));
    }
    let decoded = percent_decode_str(text).decode_utf8();
    Ok(decoded.map_err(|_| malformed("the URL's escapes do not spell UTF-8 text"))?.into_owned())
}

fn malformed(message: &str) -> ConnectError {
    ConnectError::settings(message)
        .with_help("Within a password or another value, write @ as %40, / as %2F, ? as %3F, = as %3D and % as %25.")
}
