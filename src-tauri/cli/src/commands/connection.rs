//! The saved connections, which the window shares.

use clap::{Args, Subcommand};
use grantree_app::api::{
    Colour, ConnectionForm, ConnectionRef, ImportConnections, ImportedConnections, ParseConnection, PasswordInput,
    PasswordMode, SaveConnection, SavedConnection, SslMode, TestConnection,
};
use grantree_app::{AppError, ErrorCode, Home};
use grantree_core::words::{count_of, did_you_mean};

use crate::arguments::switch;
use crate::failure::Failure;
use crate::open;
use crate::output::Cell::{Flag, Text};
use crate::output::{self, Format, Rows};
use crate::{password, terminal};

#[derive(Subcommand)]
pub enum Command {
    /// List the saved connections
    List {
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Save a connection under a name, which any command then takes as SOURCE
    Add {
        name: String,
        /// A connection string, a psql command or a line of .env. A password in it goes to the keychain
        #[arg(value_name = "SERVER")]
        server: String,
        #[command(flatten)]
        options: Options,
    },
    /// Change only what is given of a saved connection
    Edit {
        name: String,
        /// Another URL or key=value string
        #[arg(long, value_name = "SERVER")]
        server: Option<String>,
        #[arg(long, value_name = "NAME")]
        rename_to: Option<String>,
        #[command(flatten)]
        options: Options,
    },
    /// Save the servers of a servers.json that pgAdmin has exported
    Import { file: String },
    /// Save a copy of a connection, with its password
    Copy { name: String },
    /// Remove a saved connection, with its password and its history
    Remove { name: String },
    /// Sign in, and say to what and how securely
    Test { name: String },
}

#[derive(Args)]
pub struct Options {
    /// Have every change ask for the connection's name
    #[arg(long)]
    production: bool,
    #[arg(long, conflicts_with = "production")]
    no_production: bool,
    /// Refuse every change
    #[arg(long)]
    read_only: bool,
    #[arg(long, conflicts_with = "read_only")]
    no_read_only: bool,
    /// Its colour in the window: red, orange, yellow, green, teal, blue, purple, pink or grey
    #[arg(long, alias = "color", value_parser = |text: &str| serde_json::from_value::<Colour>(text.into()))]
    colour: Option<Colour>,
    /// Keep a password in the keychain, asked for at a terminal or else read from standard input
    #[arg(long, visible_alias = "password-stdin", group = "password")]
    pwprompt: bool,
    /// Run this for the password each time
    #[arg(long, value_name = "COMMAND", group = "password")]
    password_command: Option<String>,
    /// Sign in with a token from a cloud's own command, over TLS
    #[arg(long, value_name = "CLOUD", group = "password", value_parser = ["aws", "gcloud", "alloydb", "azure"])]
    token: Option<String>,
    /// Ask for the password each time
    #[arg(long, group = "password")]
    ask_password: bool,
    /// Take the password from .pgpass, or do without
    #[arg(long, group = "password")]
    pgpass: bool,
}

pub async fn run(command: Command) -> Result<(), Failure> {
    let home = open::home();
    let all = home.list_connections().await?.connections;
    let named = |name: &str| {
        let names = all.iter().map(|saved| &saved.form.name);
        let missing = || {
            AppError::new(
                ErrorCode::NotFound,
                format!("there is no saved connection `{name}`{}", did_you_mean(name, names).unwrap_or_default()),
            )
        };
        all.iter().find(|saved| saved.form.name.eq_ignore_ascii_case(name)).cloned().ok_or_else(missing)
    };
    match command {
        Command::List { format } => list(&all, format),
        Command::Add { name, server, options } => {
            save(&home, None, ConnectionForm { name, ..ConnectionForm::default() }, Some(server), options).await
        }
        Command::Edit { name, server, rename_to, options } => {
            let SavedConnection { id, form, .. } = named(&name)?;
            save(&home, Some(id), ConnectionForm { name: rename_to.unwrap_or(form.name), ..form }, server, options)
                .await
        }
        Command::Import { file } => import(&home, file).await,
        Command::Copy { name } => {
            let copy = home.duplicate_connection(ConnectionRef { id: named(&name)?.id }).await?;
            output::save("-".as_ref(), &format!("{}\n", terminal::plain(&copy.form.name)))
        }
        Command::Remove { name } => Ok(home.delete_connection(ConnectionRef { id: named(&name)?.id }).await?),
        Command::Test { name } => {
            let SavedConnection { id, form, .. } = named(&name)?;
            let found =
                home.test_connection(TestConnection { id: Some(id), form, password: PasswordInput::Unchanged }).await?;
            let security = serde_json::to_value(found.security).unwrap_or_default();
            let line = format!(
                "{}, as {} in {}; security: {}",
                found.server,
                found.user,
                found.database,
                security.as_str().unwrap_or_default()
            );
            output::save("-".as_ref(), &format!("{}\n", terminal::plain(&line)))
        }
    }
}

async fn import(home: &Home, path: String) -> Result<(), Failure> {
    let ImportedConnections { added, known, refused, notes } =
        home.import_connections(ImportConnections { path }).await?;
    output::save("-".as_ref(), &added.iter().map(|name| format!("{}\n", terminal::plain(name))).collect::<String>())?;
    let known = known.iter().map(|name| format!("`{name}` is saved already, and was left as it is"));
    known.chain(notes).for_each(|note| terminal::complain(&format!("note: {}", terminal::plain(&note))));
    if refused.is_empty() {
        return Ok(());
    }
    let lines: Vec<_> = refused.iter().map(|line| terminal::plain(line)).collect();
    Err(Failure::input(format!("{} could not be saved", count_of(refused.len(), "server")), lines.join("\n")))
}

fn list(all: &[SavedConnection], format: Format) -> Result<(), Failure> {
    let mut rows =
        Rows::new(format, &["name", "host", "port", "database", "user", "production", "read_only", "password"]);
    for SavedConnection { form, .. } in all {
        let password = match form.password_mode {
            PasswordMode::Keychain => "keychain",
            PasswordMode::Ask => "ask",
            PasswordMode::Command => "command",
            PasswordMode::File => "pgpass",
        };
        let server = [&form.name, &form.server.host, &form.server.port, &form.server.database, &form.server.user]
            .map(|text| Text(text));
        rows.push(&[&server[..], &[Flag(form.production), Flag(form.read_only), Text(password)]].concat())?;
    }
    Ok(rows.finish()?)
}

async fn save(
    home: &Home,
    id: Option<String>,
    mut form: ConnectionForm,
    server: Option<String>,
    mut options: Options,
) -> Result<(), Failure> {
    let mut password = PasswordInput::Unchanged;
    if let Some(text) = server {
        let parsed = home.parse_connection(ParseConnection { text: text.into() }).await?;
        open::warn_of_ignored(&parsed.ignored);
        form.server = parsed.server;
        password = parsed.password_token.map_or(password, |token| PasswordInput::Pasted { token });
    }
    form.server = home.through_ssh(&form.server)?;
    if let Some(cloud) = &options.token {
        let commands = home.token_commands(form.server.clone()).await?;
        options.password_command = commands.into_iter().find(|one| one.id == cloud).map(|one| one.command);
        // A token is sent as it is.
        if matches!(form.server.ssl_mode, SslMode::Allow | SslMode::Prefer) {
            form.server.ssl_mode = SslMode::Require;
        }
    }
    if options.pwprompt {
        password = PasswordInput::Typed { password: password::read(&form.server.user)? };
    }
    form.password_mode = match options {
        Options { password_command: Some(_), .. } => PasswordMode::Command,
        Options { ask_password: true, .. } => PasswordMode::Ask,
        Options { pgpass: true, .. } => PasswordMode::File,
        _ if matches!(password, PasswordInput::Unchanged) => form.password_mode,
        _ => PasswordMode::Keychain,
    };
    form.password_command = options.password_command.unwrap_or(form.password_command);
    form.production = switch(options.production, options.no_production).unwrap_or(form.production);
    form.read_only = switch(options.read_only, options.no_read_only).unwrap_or(form.read_only);
    form.colour = options.colour.or(form.colour);
    home.save_connection(SaveConnection { id, form, password, opening: false }).await?;
    Ok(())
}
