//! Cleaning up after a process that is killed, or that exits without running its destructors.

use std::ffi::OsStr;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};

/// A shell that waits on a pipe from this process, and runs a script once this process is gone.
/// Dropping the tether dismisses the shell. Without a Unix shell it does nothing.
pub(crate) struct Tether(Option<Child>);

impl Tether {
    /// `shell` is a bare `sh` command, and `arguments` reach the script as `$1` onwards.
    pub(crate) fn new(mut shell: Command, script: &str, arguments: &[&OsStr]) -> Result<Self> {
        if cfg!(not(unix)) {
            return Ok(Self(None));
        }
        shell.arg("-c").arg(format!("trap '' HUP INT TERM; read -r _; {script}")).arg("tether").args(arguments);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Self(Some(in_own_group(&mut shell).spawn().context("could not run `sh`")?)))
    }
}

impl Drop for Tether {
    fn drop(&mut self) {
        if let Some(shell) = &mut self.0 {
            let _ = shell.kill();
            let _ = shell.wait();
        }
    }
}

/// Keeps signals meant for this process's group, such as Ctrl+C, away from the command.
pub(crate) fn in_own_group(command: &mut Command) -> &mut Command {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    command
}
