//! What this computer adds to a connection string: `PG*` variables, `pg_service.conf` and the default file places.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::parameters::KEYS;
use super::{ConnectError, Parameters, ssh};

/// It has no `Debug`, since it may hold `PGPASSWORD`.
#[derive(Clone, Default)]
pub struct Environment {
    /// The home directory; on Windows, `%APPDATA%`.
    pub home: Option<PathBuf>,
    pub variables: HashMap<String, String>,
}

impl Environment {
    pub fn of_process() -> Self {
        let variables = std::env::vars_os()
            .filter_map(|(name, value)| Some((name.into_string().ok()?, value.into_string().ok()?)))
            .filter(|(name, _)| name.starts_with("PG") || name.starts_with("GRANTREE_MZ_") || name == ssh::PROGRAM)
            .collect();
        let home = if cfg!(windows) { std::env::var_os("APPDATA").map(PathBuf::from) } else { std::env::home_dir() };
        Self { home, variables }
    }

    pub(super) fn variable(&self, name: &str) -> Option<&str> {
        self.variables.get(name).map(String::as_str).filter(|value| !value.is_empty())
    }

    fn in_home(&self, unix: &str, windows: &str) -> Option<PathBuf> {
        let home = self.home.as_ref()?;
        Some(if cfg!(windows) { home.join("postgresql").join(windows) } else { home.join(unix) })
    }

    pub(super) fn password_file(&self) -> Option<PathBuf> {
        self.variable("PGPASSFILE").map(PathBuf::from).or_else(|| self.in_home(".pgpass", "pgpass.conf"))
    }

    pub(super) fn tls_directory(&self) -> Option<PathBuf> {
        self.in_home(".postgresql", "")
    }

    /// No shell stands between a form and a file, so `~/` is expanded here.
    pub(super) fn path(&self, text: &str) -> PathBuf {
        match (text.strip_prefix("~/"), &self.home) {
            (Some(rest), Some(home)) if cfg!(unix) => home.join(rest),
            _ => PathBuf::from(text),
        }
    }

    /// Fills the gaps in `parameters` as libpq does: first from the service, then from `PG*` variables.
    pub fn complete(&self, parameters: &mut Parameters) -> Result<(), ConnectError> {
        if let Some(service) = self.variable("PGSERVICE").filter(|_| !parameters.has("service")) {
            parameters.set("service", service)?;
        }
        self.expand_service(parameters)?;
        for &(key, variable) in KEYS.iter().filter(|(key, _)| *key != "service") {
            if let Some(value) = variable.and_then(|name| self.variable(name)).filter(|_| !parameters.has(key)) {
                parameters.set(key, value)?;
            }
        }
        if let Some(value) = self.variable("PGREQUIRESSL").filter(|_| !parameters.has("sslmode")) {
            parameters.set("requiressl", value)?;
        }
        Ok(())
    }

    /// Replaces `service` with what its section says, and returns the file that holds the section.
    pub fn expand_service(&self, parameters: &mut Parameters) -> Result<Option<PathBuf>, ConnectError> {
        let Some(service) = parameters.take("service") else { return Ok(None) };
        let named = self.variable("PGSERVICEFILE").map(PathBuf::from);
        let personal = named.clone().or_else(|| self.in_home(".pg_service.conf", ".pg_service.conf"));
        let system = match self.variable("PGSYSCONFDIR") {
            Some(directory) => vec![directory],
            None if cfg!(unix) => vec!["/etc/postgresql-common", "/etc/sysconfig/pgsql"],
            None => Vec::new(),
        };
        let system = system.into_iter().map(|directory| Path::new(directory).join("pg_service.conf"));
        let files: Vec<PathBuf> = personal.into_iter().chain(system).collect();
        for file in &files {
            let text = match read_text(file) {
                Ok(text) => text,
                Err(error) if error.kind() == ErrorKind::NotFound && named.as_ref() != Some(file) => continue,
                Err(error) => {
                    let message = format!("cannot read the service file `{}`", file.display());
                    return Err(ConnectError::settings(message).with_detail(error));
                }
            };
            if let Some(section) = read_section(&text, &service, file)? {
                parameters.fill_from(section);
                return Ok(Some(file.clone()));
            }
        }
        let files: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        Err(ConnectError::settings(format!("there is no service named `{service}`"))
            .with_help(format!("Grantree looked in {}.", files.join(", "))))
    }
}

/// Tolerates what editors leave behind: a byte order mark, PowerShell's UTF-16, lines that end in CR alone, and
/// comments in another encoding.
pub(super) fn read_text(file: &Path) -> std::io::Result<String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match &std::fs::read(file)?[..] {
        [0xFF, 0xFE, text @ ..] => utf16(text, u16::from_le_bytes),
        [0xFE, 0xFF, text @ ..] => utf16(text, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, text @ ..] | text => String::from_utf8_lossy(text).into_owned(),
    };
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

fn read_section(text: &str, service: &str, file: &Path) -> Result<Option<Parameters>, ConnectError> {
    let header = format!("[{service}]");
    let mut lines =
        (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    if !lines.any(|(_, line)| line.starts_with(&header)) {
        return Ok(None);
    }
    let mut section = Parameters::default();
    for (number, line) in lines.take_while(|(_, line)| !line.starts_with('[')) {
        let outcome = match line.split_once('=') {
            _ if line.starts_with("ldap") => Err(ConnectError::settings("LDAP look-ups are not supported")),
            None => Err(ConnectError::settings("expected key=value")),
            Some((key, _)) if key.ends_with([' ', '\t']) => {
                Err(ConnectError::settings("there is a space before the `=`, which libpq does not allow"))
            }
            Some(("service", _)) => Err(ConnectError::settings("a service cannot name another service")),
            // Here, unlike in a connection string, the first value wins.
            Some((key, _)) if section.has(key) => Ok(()),
            // libpq takes all of the value, and would look for a host whose name starts with a space or a quote.
            Some((key, value)) if key != "password" && value.starts_with([' ', '\t', '"', '\'']) => {
                Err(ConnectError::settings("a value starts with a space or a quote")
                    .with_help("Write key=value, with no spaces around the `=` and no quotes."))
            }
            Some((key, value)) => section.set(key, value),
        };
        outcome.map_err(|error| ConnectError {
            message: format!("line {number} of `{}`: {}", file.display(), error.message),
            ..error
        })?;
    }
    Ok(Some(section))
}
