//! Taking over the servers that pgAdmin has exported to `servers.json`.

use grantree_remote::connect::Parameters;
use serde_json::{Map, Value};

use super::form::LONGEST_NAME;
use super::paste::suggest_name;
use super::{Home, files};
use crate::api::{
    AppError, ConnectionForm, ErrorCode, ImportConnections, ImportedConnections, PasswordInput, PasswordMode,
    SaveConnection, ServerFields,
};

const LARGEST_FILE: usize = 4 << 20;

/// pgAdmin's names and libpq's. Newer releases have all but the first six under `ConnectionParameters`.
const FIELDS: [(&str, &str); 13] = [
    ("Host", "host"),
    ("HostAddr", "hostaddr"),
    ("Port", "port"),
    ("MaintenanceDB", "dbname"),
    ("Username", "user"),
    ("Service", "service"),
    ("SSLMode", "sslmode"),
    ("SSLCert", "sslcert"),
    ("SSLKey", "sslkey"),
    ("SSLRootCert", "sslrootcert"),
    ("SSLCrl", "sslcrl"),
    ("PassFile", "passfile"),
    ("Timeout", "connect_timeout"),
];

const LEFT_OUT: [(&str, &str); 4] = [
    ("Password", "its password"),
    ("PasswordExecCommand", "its password command, since a file should not choose what runs here"),
    ("Role", "the role that it switches to"),
    ("PostConnectionSQL", "the SQL that it runs on connecting"),
];

impl Home {
    /// Run again, it adds nothing.
    pub async fn import_connections(&self, request: ImportConnections) -> Result<ImportedConnections, AppError> {
        let refused = |why: String| {
            AppError::new(ErrorCode::InvalidInput, format!("`{}` {why}", request.path))
                .with_help("In pgAdmin, choose Tools, Import/Export Servers, and export them to a file.")
        };
        let file: Value = serde_json::from_str(&files::read_text(request.path.as_ref(), LARGEST_FILE)?)
            .map_err(|error| refused(format!("is not JSON, at line {}, column {}", error.line(), error.column())))?;
        let servers = file["Servers"].as_object().filter(|servers| !servers.is_empty());
        let servers = servers.ok_or_else(|| refused("lists no servers".to_owned()))?;

        let list = self.list_connections().await?;
        let password_mode = if list.keychain_problem.is_none() { PasswordMode::Keychain } else { PasswordMode::File };
        let mut imported = ImportedConnections::default();
        for (number, server) in servers {
            let label = name_of(server, servers).unwrap_or_else(|| format!("server {number}"));
            let added = async {
                let fields = self.fields_of(server)?;
                let name = name_of(server, servers).unwrap_or_else(|| suggest_name(&fields));
                if list.connections.iter().any(|saved| saved.form.name.eq_ignore_ascii_case(&name)) {
                    return Ok(None);
                }
                let form = ConnectionForm { name, server: fields, password_mode, ..ConnectionForm::default() };
                let request = SaveConnection { id: None, form, password: PasswordInput::Unchanged, opening: false };
                self.save_connection(request).await.map(Some)
            };
            match added.await {
                Ok(Some(saved)) => {
                    let left_out = LEFT_OUT.iter().filter(|(key, _)| text(&server[key]).is_some());
                    imported.notes.extend(left_out.map(|(_, what)| format!("`{label}` was saved without {what}")));
                    imported.added.push(saved.form.name);
                }
                Ok(None) => imported.known.push(label),
                Err(error) => imported.refused.push(format!("`{label}` was not saved: {error}")),
            }
        }
        Ok(imported)
    }

    fn fields_of(&self, server: &Value) -> Result<ServerFields, AppError> {
        let invalid = |why: &str| Err(AppError::new(ErrorCode::InvalidInput, why));
        if is_on(&server["KerberosAuthentication"]) {
            return invalid("Grantree cannot sign in with Kerberos");
        }
        let own = FIELDS.iter().map(|&(theirs, ours)| (ours, &server[theirs]));
        let more =
            server["ConnectionParameters"].as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value));
        let mut parameters = Parameters::default();
        for (key, value) in own.chain(more).filter(|(key, _)| *key != "password") {
            let Some(value) = text(value) else { continue };
            // pgAdmin writes the default files' names whether or not they are there.
            match value.strip_prefix("<STORAGE_DIR>/") {
                Some(
                    ".postgresql/postgresql.crt"
                    | ".postgresql/postgresql.key"
                    | ".postgresql/root.crt"
                    | ".postgresql/root.crl"
                    | ".pgpass",
                ) => {}
                Some(rest) => parameters.set(key, &format!("~/{rest}"))?,
                None => parameters.set(key, &value)?,
            }
        }
        if is_on(&server["UseSSHTunnel"]) {
            let Some(host) = text(&server["TunnelHost"]) else { return invalid("its SSH tunnel has no host") };
            let user = text(&server["TunnelUsername"]).map(|user| user + "@").unwrap_or_default();
            let port = text(&server["TunnelPort"]).filter(|port| port != "22").map(|port| format!(":{port}"));
            parameters.set("ssh", &[user, host, port.unwrap_or_default()].concat())?;
            if let Some(key) = text(&server["TunnelIdentityFile"]).filter(|_| is_on(&server["TunnelAuthentication"])) {
                parameters.set("ssh_key", &key)?;
            }
        }
        self.environment.expand_service(&mut parameters)?;
        if ["host", "hostaddr"].iter().all(|key| parameters.get(key).is_none()) {
            return invalid("it has no host");
        }
        ServerFields::of(parameters)
    }
}

/// pgAdmin lets two groups each have a server of one name.
fn name_of(server: &Value, all: &Map<String, Value>) -> Option<String> {
    let name = text(&server["Name"])?;
    let is_shared = all.values().filter(|other| other["Name"] == server["Name"]).count() > 1;
    let name = text(&server["Group"]).filter(|_| is_shared).map_or(name.clone(), |group| format!("{name} ({group})"));
    let name = name.replace("://", " ").replace(|c: char| c == '=' || c.is_control(), " ");
    Some(name.chars().take(LONGEST_NAME).collect::<String>().trim().to_owned())
}

fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        Value::Number(number) => Some(number.to_string()),
        Value::Bool(on) => Some(u8::from(*on).to_string()),
        _ => None,
    }
}

fn is_on(value: &Value) -> bool {
    text(value).is_some_and(|text| !["0", "false"].contains(&text.to_lowercase().as_str()))
}
