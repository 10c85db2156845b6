//! Parameters, interpreted. One that asks for a check is either honoured or refused here, never dropped.

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::ssh::Tunnel;
use super::{ConnectError, Environment, Parameters};

const DEFAULT_PORT: u16 = 5432;
/// A serverless database that has been paused for a day can take over half a minute to resume.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
/// Where the usual builds of PostgreSQL put their socket.
pub(super) const SOCKET_DIRECTORIES: [&str; 3] = ["/var/run/postgresql", "/run/postgresql", "/tmp"];
const AUTH_METHODS: [&str; 7] = ["none", "password", "md5", "scram-sha-256", "gss", "sspi", "oauth"];

const UNSUPPORTED: &[(&str, &str)] = &[
    ("sslcrl", "Grantree cannot check certificate revocation lists"),
    ("sslcrldir", "Grantree cannot check certificate revocation lists"),
    ("requirepeer", "Grantree cannot check who runs the server behind a socket"),
    ("sslkeylogfile", "Grantree never writes session keys to a file"),
    ("oauth_issuer", "Grantree cannot sign in with OAuth"),
    ("oauth_client_id", "Grantree cannot sign in with OAuth"),
    ("oauth_scope", "Grantree cannot sign in with OAuth"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SslMode {
    Disable,
    Allow,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ChannelBinding {
    Disable,
    Prefer,
    Require,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Roots {
    /// `root.crt` in the default directory, if it is there.
    Default,
    System,
    File(PathBuf),
}

#[derive(Debug, Clone)]
pub(super) struct TlsSettings {
    pub mode: SslMode,
    pub roots: Roots,
    pub certificate: Option<PathBuf>,
    pub key: Option<PathBuf>,
    pub send_certificate: bool,
    pub default_directory: Option<PathBuf>,
    pub sni: bool,
    /// Start the handshake at once, without asking the server first.
    pub direct: bool,
    /// The minor versions allowed: `2..=3` is TLS 1.2 and 1.3.
    pub versions: std::ops::RangeInclusive<u8>,
}

#[derive(Debug, Clone)]
pub(super) struct Settings {
    /// A name, an address, or the directory of a Unix socket.
    pub host: String,
    pub host_address: Option<IpAddr>,
    pub port: u16,
    pub user: String,
    pub database: String,
    pub options: Option<String>,
    pub timeout: Option<Duration>,
    pub password_file: Option<PathBuf>,
    pub tls: TlsSettings,
    pub channel_binding: ChannelBinding,
    pub auth_methods: Vec<&'static str>,
    /// `target_session_attrs`, where it rules some servers out.
    pub session: Option<&'static str>,
    pub tunnel: Option<Arc<Tunnel>>,
}

impl Settings {
    pub fn new(parameters: &Parameters, environment: &Environment) -> Result<Self, ConnectError> {
        refuse_unsupported(parameters)?;
        let port = match parameters.get("port") {
            None => DEFAULT_PORT,
            Some(port) => port
                .trim()
                .parse()
                .ok()
                .filter(|port| *port != 0)
                .ok_or_else(|| ConnectError::settings("the port must be a number from 1 to 65535"))?,
        };
        let host_address = parameters.get("hostaddr").map(str::parse).transpose();
        let host_address = host_address.map_err(|_| ConnectError::settings("`hostaddr` must be an IP address"))?;
        let tunnel =
            parameters.get("ssh").map(|to| Tunnel::new(to, parameters.get("ssh_key"), environment)).transpose()?;
        let host = parameters.get("host").or(parameters.get("hostaddr")).or(tunnel.as_ref().map(|_| "localhost"));
        let host = host.map_or_else(|| default_host(port), Into::into);
        if tunnel.is_some() && host.starts_with('/') && host_address.is_none() {
            return Err(ConnectError::settings("a Unix socket cannot be reached through SSH")
                .with_help("Give `localhost` as the host, for a server on the SSH host itself."));
        }
        if !host.starts_with('/') && !host.chars().all(|c| c.is_alphanumeric() || ".-_:%".contains(c)) {
            return Err(ConnectError::settings("the host must be a name, an IP address or the directory of a socket"));
        }
        if host.contains(':') && !host.starts_with('/') && host.matches(':').count() < 2 {
            return Err(ConnectError::settings("the host has a `:` in it").with_help("Give the port separately."));
        }
        let user = match parameters.get("user") {
            Some(user) => user.to_owned(),
            None => {
                whoami::username().map_err(|error| ConnectError::settings("no user was given").with_detail(error))?
            }
        };
        let timeout = match parameters.get("connect_timeout").map(|seconds| seconds.trim().parse::<i32>()) {
            None => Some(DEFAULT_TIMEOUT),
            Some(Ok(seconds)) => u64::try_from(seconds).ok().filter(|seconds| *seconds > 0).map(Duration::from_secs),
            Some(Err(_)) => {
                return Err(ConnectError::settings("the connect timeout must be a whole number of seconds"));
            }
        };
        let bindings = [
            ("disable", ChannelBinding::Disable),
            ("prefer", ChannelBinding::Prefer),
            ("require", ChannelBinding::Require),
        ];
        let sessions = ["any", "prefer-standby", "read-write", "read-only", "primary", "standby"];
        let session = choose(parameters, "target_session_attrs", &sessions.map(|name| (name, name)))?;
        Ok(Self {
            database: parameters.get("dbname").unwrap_or(&user).to_owned(),
            options: parameters.get("options").map(Into::into),
            password_file: parameters
                .get("passfile")
                .map(|file| environment.path(file))
                .or(environment.password_file()),
            tls: tls_settings(parameters, environment)?,
            channel_binding: choose(parameters, "channel_binding", &bindings)?.unwrap_or(ChannelBinding::Prefer),
            auth_methods: parameters.get("require_auth").map_or(Ok(AUTH_METHODS.into()), auth_methods)?,
            session: session.filter(|session| !matches!(*session, "any" | "prefer-standby")),
            host,
            host_address,
            port,
            user,
            timeout,
            tunnel: tunnel.map(Arc::new),
        })
    }

    pub fn socket(&self) -> Option<PathBuf> {
        (self.host.starts_with('/') && self.host_address.is_none()).then(|| socket_in(&self.host, self.port))
    }

    /// `host:port`, with the address where that is not the host's own, and the SSH host that it is behind.
    pub fn server(&self) -> String {
        let Self { host, port, .. } = self;
        let server = if host.contains(':') && !host.starts_with('/') {
            format!("[{host}]:{port}")
        } else {
            format!("{host}:{port}")
        };
        let at =
            self.host_address.filter(|address| host.parse() != Ok(*address)).map(|address| format!(" at {address}"));
        let through = self.tunnel.as_ref().map(|tunnel| format!(" through {}", tunnel.host()));
        [server, at.unwrap_or_default(), through.unwrap_or_default()].concat()
    }
}

fn socket_in(directory: &str, port: u16) -> PathBuf {
    Path::new(directory).join(format!(".s.PGSQL.{port}"))
}

fn default_host(port: u16) -> String {
    let directory = SOCKET_DIRECTORIES.into_iter().find(|directory| cfg!(unix) && socket_in(directory, port).exists());
    directory.unwrap_or("localhost").to_owned()
}

fn refuse_unsupported(parameters: &Parameters) -> Result<(), ConnectError> {
    let refuse = |what: &str, why: &str| {
        Err(ConnectError::settings(format!("`{what}` cannot be honoured: {why}"))
            .with_help("Remove it if you can do without it."))
    };
    if let Some((key, why)) = UNSUPPORTED.iter().find(|(key, _)| parameters.get(key).is_some()) {
        return refuse(key, why);
    }
    if choose(parameters, "gssencmode", &[("disable", false), ("prefer", false), ("require", true)])? == Some(true) {
        return refuse("gssencmode=require", "Grantree has no GSSAPI encryption");
    }
    if parameters.get("sslcertmode") == Some("require") {
        return refuse("sslcertmode=require", "Grantree cannot insist that the server ask for a certificate");
    }
    if parameters.get("min_protocol_version").is_some_and(|version| version != "3.0") {
        return refuse("min_protocol_version", "Grantree speaks protocol 3.0");
    }
    if parameters.get("replication").is_some_and(|value| !matches!(value, "0" | "false" | "off" | "no")) {
        return refuse("replication", "Grantree needs an ordinary session");
    }
    if ["host", "hostaddr", "port"].iter().any(|key| parameters.get(key).is_some_and(|value| value.contains(','))) {
        return Err(ConnectError::settings("the connection names several hosts")
            .with_help("Name one. Grantree connects many times over, and must reach the same server each time."));
    }
    Ok(())
}

fn tls_settings(parameters: &Parameters, environment: &Environment) -> Result<TlsSettings, ConnectError> {
    let modes = [
        ("disable", SslMode::Disable),
        ("allow", SslMode::Allow),
        ("prefer", SslMode::Prefer),
        ("require", SslMode::Require),
        ("verify-ca", SslMode::VerifyCa),
        ("verify-full", SslMode::VerifyFull),
    ];
    let roots = match parameters.get("sslrootcert") {
        None => Roots::Default,
        Some("system") => Roots::System,
        Some(file) => Roots::File(environment.path(file)),
    };
    let default_mode = if roots == Roots::System { SslMode::VerifyFull } else { SslMode::Prefer };
    let mode = choose(parameters, "sslmode", &modes)?.unwrap_or(default_mode);
    if roots == Roots::System && mode != SslMode::VerifyFull {
        return Err(ConnectError::settings("the system's certificate authorities need sslmode `verify-full`")
            .with_help(
                "Anyone can get a certificate from a public authority, so only the name on it proves anything.",
            ));
    }
    let direct = choose(parameters, "sslnegotiation", &[("postgres", false), ("direct", true)])?.unwrap_or(false);
    if direct && mode < SslMode::Require {
        return Err(ConnectError::settings("`sslnegotiation=direct` needs sslmode `require` or stricter"));
    }
    let versions = [("TLSv1", 0), ("TLSv1.1", 1), ("TLSv1.2", 2), ("TLSv1.3", 3)];
    let oldest = choose(parameters, "ssl_min_protocol_version", &versions)?.unwrap_or(2).max(2);
    let newest = choose(parameters, "ssl_max_protocol_version", &versions)?.unwrap_or(3);
    if newest < oldest {
        return Err(ConnectError::settings("the TLS versions allowed include neither 1.2 nor 1.3"));
    }
    Ok(TlsSettings {
        mode,
        roots,
        certificate: parameters.get("sslcert").map(|file| environment.path(file)),
        key: parameters.get("sslkey").map(|file| environment.path(file)),
        send_certificate: choose(parameters, "sslcertmode", &[("disable", false), ("allow", true)])?.unwrap_or(true),
        default_directory: environment.tls_directory(),
        sni: choose(parameters, "sslsni", &[("0", false), ("1", true)])?.unwrap_or(true),
        direct,
        versions: oldest..=newest,
    })
}

/// `require_auth` lists either the methods allowed or, each after a `!`, those that are not.
fn auth_methods(list: &str) -> Result<Vec<&'static str>, ConnectError> {
    let negated = list.starts_with('!');
    let named: Option<Vec<&str>> = list
        .split(',')
        .map(|name| if negated { name.strip_prefix('!') } else { Some(name) })
        .map(|name| name.filter(|name| AUTH_METHODS.contains(name)))
        .collect();
    let named = named.ok_or_else(|| {
        let methods = AUTH_METHODS.join(", ");
        ConnectError::settings(format!("`require_auth` must list some of {methods}, with `!` before all or none"))
    })?;
    Ok(AUTH_METHODS.into_iter().filter(|method| named.contains(method) != negated).collect())
}

fn choose<T: Copy>(parameters: &Parameters, key: &str, choices: &[(&str, T)]) -> Result<Option<T>, ConnectError> {
    let Some(value) = parameters.get(key) else { return Ok(None) };
    match choices.iter().find(|(name, _)| *name == value) {
        Some((_, choice)) => Ok(Some(*choice)),
        None => {
            let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
            Err(ConnectError::settings(format!("`{key}` must be one of {}", names.join(", "))))
        }
    }
}
