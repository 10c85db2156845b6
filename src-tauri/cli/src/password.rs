//! A new password, which is never an argument: other users can read those, and shells keep them.

use std::io::{self, IsTerminal, Read};

use grantree_app::api::Edit;
use secrecy::SecretString;

use crate::commands::change::Workbench;
use crate::failure::Failure;
use crate::terminal;

const LONGEST: usize = 1024;
const HELP: &str = "Type it at a terminal, or pipe it in as one line.";

#[derive(clap::Args)]
pub struct Password {
    /// Give it a password, asked for at a terminal or else read from standard input
    #[arg(long, visible_alias = "password-stdin")]
    pwprompt: bool,
}

impl Password {
    pub fn edit(self, bench: &Workbench, role: &str) -> Result<Option<Edit>, Failure> {
        self.pwprompt.then(|| edit(bench, role)).transpose()
    }
}

pub fn edit(bench: &Workbench, role: &str) -> Result<Edit, Failure> {
    // A review shows no password and is the same for any, so a preview asks for none.
    let password = if bench.options.apply { read(role)? } else { "never sent".into() };
    Ok(bench.editor.password_edit(role.to_owned(), Some(password))?)
}

pub fn read(role: &str) -> Result<SecretString, Failure> {
    let unread = |cause: io::Error| Failure::input(format!("the password could not be read: {cause}"), HELP);
    if !io::stdin().is_terminal() {
        let mut bytes = Vec::new();
        io::stdin().take(LONGEST as u64 + 3).read_to_end(&mut bytes).map_err(unread)?;
        return only_line(&bytes).map_err(|why| Failure::input(format!("the password on standard input {why}"), HELP));
    }
    let typed = rpassword::prompt_password(format!("New password for {}: ", terminal::plain(role))).map_err(unread)?;
    if rpassword::prompt_password("Enter it again: ").map_err(unread)? != typed {
        return Err(Failure::input("the two passwords differ", "Nothing was changed."));
    }
    Ok(typed.into())
}

fn only_line(bytes: &[u8]) -> Result<SecretString, String> {
    let line = bytes.strip_suffix(b"\r\n").or(bytes.strip_suffix(b"\n")).unwrap_or(bytes);
    match std::str::from_utf8(line) {
        _ if line.len() > LONGEST => Err(format!("is longer than {LONGEST} bytes")),
        Err(_) => Err("is not UTF-8".to_owned()),
        Ok("") => Err("is empty".to_owned()),
        Ok(text) if text.contains(['\n', '\r']) => Err("has more than one line".to_owned()),
        Ok(text) => Ok(text.into()),
    }
}
