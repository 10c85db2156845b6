//! A server's refusal of a log-in, put plainly. The server's text may be translated, so the SQLSTATE and the name of
//! the routine that raised it decide. The text counts only where two causes share both.

use super::settings::Settings;
use super::{ConnectError, Failure};

pub(super) fn explain(body: &[u8], settings: &Settings, database: &str, password_pending: bool) -> ConnectError {
    let field = |tag: u8| {
        let text = body.split(|byte| *byte == 0).find_map(|field| field.strip_prefix(&[tag]));
        text.map(String::from_utf8_lossy).unwrap_or_default()
    };
    let (code, routine, text) = (field(b'C'), field(b'R'), field(b'M'));
    let user = &settings.user;
    let error = |kind, message: String, help: &str| ConnectError::new(kind, message).with_help(help);
    let wrong_password = || {
        let help = "Check the user name and the password. The server says the same of an expired password.";
        error(Failure::WrongPassword, format!("the server did not accept the password for `{user}`"), help)
    };
    let missing_database = || {
        let help = "Check the spelling and the case. Most servers have a database named `postgres`.";
        error(Failure::MissingDatabase, format!("there is no database named `{database}`"), help)
    };
    let explained = match (&*code, &*routine) {
        ("28P01", _) => wrong_password(),
        ("3D000", _) => missing_database(),
        ("42501", "CheckMyDatabase") => error(
            Failure::NoConnectPrivilege,
            format!("`{user}` has no CONNECT privilege on the database `{database}`"),
            "Choose another database, or ask its owner to grant CONNECT.",
        ),
        // A missing client certificate has the same code and routine. No translation changes the file's name.
        ("28000", "ClientAuthentication") if text.contains("pg_hba.conf") => error(
            Failure::HostRules,
            format!("the server's pg_hba.conf does not let `{user}` into `{database}` from here"),
            "It may insist on TLS, or on another network. Otherwise it needs a line for this connection.",
        ),
        ("28000", "ClientAuthentication") => error(
            Failure::ClientCertificate,
            "the server wants a client certificate".into(),
            "Give a certificate and its key (sslcert and sslkey).",
        ),
        ("28000", "auth_failed") if !password_pending => error(
            Failure::Refused,
            format!("the server does not accept that you are `{user}`"),
            "It goes by your client certificate or your system user name, which must match the role.",
        ),
        ("28000", "InitializeSessionUserId") => error(
            Failure::Refused,
            format!("`{user}` is not a role that can log in"),
            "Check the spelling and the case, and that the role has LOGIN.",
        ),
        ("55000", "CheckMyDatabase") => {
            ConnectError::new(Failure::Refused, format!("the database `{database}` does not accept connections"))
        }
        // Materialize has the first code for it, and sends it before it has accepted the password.
        ("53000" | "53300", _) => {
            error(Failure::Refused, "the server has no connection to spare".into(), "Try again shortly.")
        }
        ("57P03", _) => error(Failure::Unreachable, "the server is starting or stopping".into(), "Try again shortly."),
        ("MZ010", _) => error(
            Failure::Refused,
            "Materialize has blocked log-ins to this organisation".into(),
            "The password is not at fault. Ask Materialize’s support, or whoever runs the server.",
        ),
        ("MZ011", _) => error(
            Failure::Refused,
            "Materialize’s network policy does not let this computer’s address in".into(),
            "Connect from an allowed network, or ask an administrator to add your address to the policy.",
        ),
        // Materialize and poolers name no routine, and use each of these codes for other causes too.
        ("42501", "") if text.starts_with("unauthorized login to user") => error(
            Failure::Refused,
            format!("`{user}` is a name that Materialize reserves, and cannot log in here"),
            "Sign in with your e-mail address, a service account or a role of your own.",
        ),
        ("28000", "") if text == "authentication expired" => error(
            Failure::WrongPassword,
            format!("Materialize no longer accepts the log-in of `{user}`"),
            "The password or token has expired or been withdrawn.",
        ),
        ("08P01", "") if text.starts_with("no such database") => missing_database(),
        // Poolers and cloud gateways each have their own words for it.
        _ if password_pending => wrong_password(),
        _ => ConnectError::new(Failure::Refused, format!("the server refused the connection: {text}")),
    };
    let lines = [format!("{text} (SQLSTATE {code})").into(), field(b'D'), field(b'H')];
    explained.with_detail(lines.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n"))
}
