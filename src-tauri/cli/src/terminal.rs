//! Text for people. Names come from a server, and must not be able to steer a terminal.

use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::Duration;

use grantree_core::access::escalation::EscalationPath;
use grantree_core::quote::is_unprintable;
use grantree_core::words::up_to;

/// `text` on one line, with control characters written out.
pub fn plain(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let written = |character: char| {
        if is_unprintable(character) { character.escape_default().to_string() } else { character.to_string() }
    };
    Cow::Owned(text.chars().map(written).collect())
}

/// `text` as a JSON string of the same value. JSON by itself escapes only the first 32 control characters.
pub fn json(text: &str) -> serde_json::Result<String> {
    let written = |c: char| if is_unprintable(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    Ok(serde_json::to_string(text)?.chars().map(written).collect())
}

/// `text` without any argument that may hold a password, since errors repeat what was typed.
pub fn without_secrets(text: &str) -> String {
    let mut text = text.to_owned();
    let mut follows_flag = false;
    for argument in std::env::args_os().skip(1) {
        let argument = argument.to_string_lossy();
        // These flags take no value, and the parser quotes one that is given anyway.
        let (flag, value) = argument.split_once('=').unwrap_or((&argument, ""));
        let is_flag = ["--pwprompt", "--password-stdin"].contains(&flag);
        let given = if is_flag {
            value
        } else if follows_flag {
            &argument
        } else {
            ""
        };
        if !given.is_empty() && !given.starts_with("--") {
            text = text.replace(&format!("'{given}'"), "'…'");
        }
        follows_flag = is_flag;
        let assigns_password = ["pass", "pwd", "psw"].iter().any(|word| {
            argument
                .to_lowercase()
                .split(word)
                .skip(1)
                .any(|rest| rest.trim_start_matches("word").trim_start().starts_with('='))
        });
        if argument.contains("://") || assigns_password {
            text = text.replace(&*argument, "…");
        }
    }
    text
}

/// Writes to standard error.
pub fn complain(text: &str) {
    let mut stderr = io::stderr().lock();
    for line in without_secrets(text).lines() {
        // With standard error gone there is nowhere left to say so.
        writeln!(stderr, "{}", plain(line)).ok();
    }
}

pub fn warn(text: &str) {
    complain(&format!("warning: {}", plain(text)));
}

/// Shown only to someone watching, on a line that is wiped when the work is done.
pub fn progress(doing: &str, done: usize, total: usize) {
    status(&if done < total { format!("{doing}: {done} of {total}") } else { String::new() });
}

fn status(line: &str) {
    if io::stderr().is_terminal() {
        write!(io::stderr(), "\r{line:60}\r").ok();
    }
}

/// Counts the seconds of work whose end cannot be foreseen, on the same line as [`progress`], until it is dropped.
pub struct Working(Option<(mpsc::Sender<()>, JoinHandle<()>)>);

pub fn working(doing: &'static str) -> Working {
    Working(io::stderr().is_terminal().then(|| {
        let (sender, ended) = mpsc::channel();
        let count = move || {
            let mut seconds = 0;
            while ended.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout) {
                seconds += 1;
                status(&format!("{doing}: {seconds} s. Ctrl+C cancels."));
            }
            if seconds > 0 {
                status("");
            }
        };
        (sender, std::thread::spawn(count))
    }))
}

impl Drop for Working {
    fn drop(&mut self) {
        if let Some((sender, counter)) = self.0.take() {
            drop(sender);
            counter.join().ok();
        }
    }
}

/// The steps of an escalation path, numbered.
pub fn steps(path: Option<&EscalationPath>) -> impl Iterator<Item = String> {
    path.into_iter().flat_map(EscalationPath::lines).zip(1..).map(|(line, number)| format!("{number}. {line}"))
}

/// The line that names the roles of a message, if that has counted some instead.
pub fn all_of(roles: &[String], message: &str) -> Option<String> {
    const MOST_NAMED: usize = 50;
    let is_unnamed = |role: &String| !message.contains(role.as_str());
    (roles.len() > 1 && roles.iter().any(is_unnamed)).then(|| format!("This concerns {}.", up_to(MOST_NAMED, roles)))
}
