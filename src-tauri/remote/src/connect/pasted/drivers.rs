//! The options of pgJDBC, Npgsql, Prisma, SQLAlchemy, node-postgres and pgx, in libpq's terms. One that is not listed
//! is refused, since it may ask for a check.

use std::borrow::Cow;

use grantree_core::words::is_among;

use super::Pasted;
use crate::connect::parameters::KEYS;
use crate::connect::{ConnectError, Parameters};

/// Names here are in lower case, with no spaces, dashes or underscores.
const RENAMED: [(&str, &str); 12] = [
    ("host", "server datasource"),
    ("dbname", "database db initialcatalog"),
    ("user", "username userid uid"),
    ("password", "pwd psw"),
    ("connect_timeout", "timeout logintimeout connectiontimeout"),
    ("application_name", "appname"),
    ("sslrootcert", "rootcertificate sslca"),
    ("sslcert", "sslcertificate clientcertificate"),
    ("sslkey", "clientcertificatekey"),
    ("gssencmode", "gssencryptionmode"),
    ("krbsrvname", "kerberosservername kerberosservicename"),
    ("target_session_attrs", "targetsessionattributes"),
];

/// Pools, caches, time limits of queries, and the schema that names are looked up in.
const OF_THE_DRIVER: &str = "schema currentschema searchpath timezone charset encoding supa pgbouncer workaround \
    connectionlimit pooltimeout sockettimeout statementcachesize preparedstatementcachesize statementcachemode \
    defaultqueryexecmode commandtimeout cancellationtimeout internalcommandtimeout statementtimeout querytimeout \
    idleintransactionsessiontimeout locktimeout pooling minpoolsize maxpoolsize minimumpoolsize maximumpoolsize pool \
    poolsize poolmaxconns poolminconns poolmaxconnlifetime poolmaxconnidletime poolhealthcheckperiod maxoverflow \
    connectionidlelifetime connectionlifetime connectionpruninginterval maxconnectionlifetime \
    maxidleconnectionlifetime keepalive tcpkeepalive tcpkeepalivetime tcpkeepaliveinterval tcpnodelay multiplexing \
    enlist noresetonclose includeerrordetail includeerrordetails logparameters persistsecurityinfo maxautoprepare \
    autoprepareminusages readbuffersize writebuffersize servercompatibilitymode preparethreshold \
    preparedstatementcachequeries preparedstatementcachesizemib preparedstatements preferquerymode \
    rewritebatchedinserts stringtype binarytransfer defaultrowfetchsize autosave loglevel loggerlevel loggerfile \
    logunclosedconnections logservererrordetail assumeminserverversion cancelsignaltimeout sendbuffersize \
    receivebuffersize useunicode characterencoding servertimezone serverversion autoreconnect allowencodingchanges \
    loadbalancehosts hostrecheckseconds uselibpqcompat asyncfallback provider driver";

/// Each asks for a check or a way of signing in, unless it is off.
const ABOUT_SECURITY: [(&str, &str); 6] = [
    ("sslidentity", "Grantree reads no PKCS #12 file; give sslcert and sslkey as PEM"),
    ("checkcertificaterevocation", "Grantree cannot check certificate revocation lists"),
    ("integratedsecurity jaaslogin jaasapplicationname usespnego", "Grantree cannot sign in with Kerberos or SSPI"),
    ("sslhostnameverifier sslpasswordcallback socketfactory", "it names Java code, which Grantree cannot run"),
    (
        "authenticationpluginclassname wrapperplugins cloudsqlinstance",
        "it needs a Java plug-in; use a password command",
    ),
    ("readonly readonlymode", "mark the saved connection as read-only instead"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Jdbc,
    Other,
}

/// Without `jdbc:` before its scheme, or a driver's name after it.
pub(super) fn plain_url(text: &str) -> Result<(Cow<'_, str>, Dialect), ConnectError> {
    let java = ["jdbc:aws-wrapper:", "jdbc:", "r2dbc:pool:", "r2dbc:"].into_iter().find_map(|it| text.strip_prefix(it));
    let (text, dialect) = java.map_or((text, Dialect::Other), |rest| (rest, Dialect::Jdbc));
    let Some((scheme, rest)) = text.split_once(':').filter(|(scheme, _)| !scheme.contains('=')) else {
        return Ok((text.into(), dialect));
    };
    let url = match scheme.to_ascii_lowercase().split('+').next() {
        Some("prisma") => {
            return Err(ConnectError::settings("that is the address of Prisma's own service, not of a database")
                .with_help("Paste the direct URL, which starts with `postgres://`."));
        }
        Some("postgres" | "postgresql" | "postgis") if rest.starts_with("//") => format!("postgres:{rest}").into(),
        Some("postgresql") if java.is_some() => format!("postgres://localhost/{}", rest.trim_start_matches('/')).into(),
        _ => text.into(),
    };
    Ok((url, dialect))
}

/// What the options say that takes more than one of them to settle.
pub(super) struct Options {
    dialect: Dialect,
    ignored: Vec<String>,
    /// The `sslmode` if none is given.
    implied_mode: Option<&'static str>,
    /// Whether the server's certificate is to be checked, where the driver has an option of its own for that.
    verifies: Option<bool>,
    trusts_the_system: bool,
    is_prisma: bool,
}

impl Options {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            ignored: Vec::new(),
            implied_mode: None,
            verifies: None,
            trusts_the_system: false,
            is_prisma: false,
        }
    }

    pub fn take(&mut self, parameters: &mut Parameters, key: &str, value: &str) -> Result<(), ConnectError> {
        let (name, word) = (folded(key), folded(value));
        let is_on = !is_among("false 0 no off", &word);
        let libpq = KEYS.iter().map(|&(known, _)| known).find(|known| folded(known) == name);
        let renamed = RENAMED.iter().find(|(_, names)| is_among(names, &name)).map(|&(known, _)| known);
        self.is_prisma |= is_among("sslaccept connectionlimit pooltimeout schema", &name);
        match (name.as_str(), libpq.or(renamed)) {
            ("ssl" | "usessl" | "encrypt", _) if is_among("true 1 yes on", &word) || word.is_empty() => {
                // pgJDBC checks the certificate and the host name then.
                self.implied_mode = Some(if self.dialect == Dialect::Jdbc { "verify-full" } else { "require" });
            }
            ("ssl" | "usessl" | "encrypt", _) if !is_on => self.ignored.push(key.to_owned()),
            ("ssl" | "sslmode", _) => parameters.set(
                "sslmode",
                match word.as_str() {
                    "verifyca" => "verify-ca",
                    "verifyfull" => "verify-full",
                    "noverify" | "required" => "require",
                    word => word,
                },
            )?,
            ("sslaccept", _) => self.verify(word != "acceptinvalidcerts"),
            ("trustservercertificate", _) => self.verify(!is_on),
            ("sslfactory", _) if value.ends_with(".NonValidatingFactory") => self.verify(false),
            ("sslfactory", _) if value.ends_with(".DefaultJavaSSLFactory") => self.verify(true),
            ("sslfactory", _) if value.ends_with(".LibPQFactory") => {}
            ("sslfactory", _) => return Err(unhonoured(key, "it names Java code, which Grantree cannot run")),
            ("targetservertype", _) => parameters.set(
                "target_session_attrs",
                match word.as_str() {
                    "primary" | "master" => "primary",
                    "secondary" | "slave" => "standby",
                    _ => "any",
                },
            )?,
            (_, Some(known @ ("channel_binding" | "gssencmode" | "sslnegotiation"))) => parameters.set(known, &word)?,
            (_, Some(known)) => parameters.set(known, value)?,
            _ if is_among(OF_THE_DRIVER, &name) => self.ignored.push(key.to_owned()),
            _ => match ABOUT_SECURITY.iter().find(|(names, _)| is_among(names, &name)) {
                Some((_, why)) if is_on => return Err(unhonoured(key, why)),
                Some(_) => self.ignored.push(key.to_owned()),
                None => parameters.set(key, value)?,
            },
        }
        Ok(())
    }

    fn verify(&mut self, verifies: bool) {
        (self.verifies, self.trusts_the_system) = (Some(verifies), verifies);
    }

    pub fn finish(self, mut parameters: Parameters) -> Result<Pasted, ConnectError> {
        // To Prisma `sslcert` is the authority's certificate, not the client's.
        if self.is_prisma
            && ["sslkey", "sslrootcert"].iter().all(|key| parameters.get(key).is_none())
            && let Some(authority) = parameters.take("sslcert")
        {
            parameters.set("sslrootcert", &authority)?;
        }
        let given = parameters.take("sslmode");
        let mode = match (given.as_deref(), self.verifies) {
            (Some(mode @ ("disable" | "verify-ca")), _) => Some(mode),
            (_, Some(true)) => Some("verify-full"),
            (None, Some(false)) => self.implied_mode.and(Some("require")),
            (given, _) => given.or(self.implied_mode),
        };
        mode.map_or(Ok(()), |mode| parameters.set("sslmode", mode))?;
        if self.trusts_the_system && mode == Some("verify-full") && parameters.get("sslrootcert").is_none() {
            parameters.set("sslrootcert", "system")?;
        }
        Ok(Pasted { parameters, ignored: self.ignored })
    }
}

pub(super) fn is_known(key: &str) -> bool {
    let name = folded(key);
    KEYS.iter().any(|(known, _)| folded(known) == name)
        || RENAMED.iter().any(|(_, names)| is_among(names, &name))
        || is_among(OF_THE_DRIVER, &name)
}

fn folded(text: &str) -> String {
    text.chars().filter(|c| !" _-".contains(*c)).flat_map(char::to_lowercase).collect()
}

fn unhonoured(key: &str, why: &str) -> ConnectError {
    ConnectError::settings(format!("`{key}` cannot be honoured: {why}"))
        .with_help("Remove it if you can do without it.")
}
