//! A real OpenSSH server on loopback, and a client that is set up for it alone.

use std::fs;
use std::net::{Ipv4Addr, TcpListener};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use tempfile::TempDir;
use tokio::net::TcpStream;

use crate::daemon::Daemon;
use crate::programs::{on_path, output_of};

/// The client knows it as `bastion`, and as `locked` with a key that has a passphrase.
pub struct Bastion {
    port: u16,
    _daemon: Daemon,
    directory: TempDir,
}

impl Bastion {
    pub const PASSPHRASE: &str = "open-sesame-9";

    /// Its key is known to the client from the start.
    pub async fn start() -> Result<Self> {
        let (directory, port) =
            (TempDir::with_prefix("grantree-ssh-")?, TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port());
        let path = |name: &str| directory.path().join(name);
        for (name, passphrase) in [("host", ""), ("other", ""), ("open", ""), ("locked", Self::PASSPHRASE)] {
            output_of(
                Command::new("ssh-keygen")
                    .args(["-q", "-t", "ed25519", "-a", "1", "-N", passphrase, "-f"])
                    .arg(path(name)),
            )?;
        }
        fs::write(path("authorized"), [fs::read(path("open.pub"))?, fs::read(path("locked.pub"))?].concat())?;
        let here = directory.path().display();
        fs::write(
            path("sshd_config"),
            format!(
                "ListenAddress 127.0.0.1:{port}\nHostKey {here}/host\nAuthorizedKeysFile {here}/authorized\nPidFile none\n\
             StrictModes no\nUsePAM no\nPasswordAuthentication no\nKbdInteractiveAuthentication no\n\
             PermitOpen 127.0.0.1:* localhost:*\nPermitTTY no\nForceCommand /bin/false\n"
            ),
        )?;
        fs::write(
            path("config"),
            format!(
                "Host locked\nIdentityFile {here}/locked\nHost * !locked\nIdentityFile {here}/open\n\
             Host careless\nStrictHostKeyChecking no\nHost *\nHostName 127.0.0.1\nPort {port}\nIdentitiesOnly yes\n\
             IdentityAgent none\nUserKnownHostsFile {here}/known\nGlobalKnownHostsFile none\nUpdateHostKeys no\n"
            ),
        )?;
        // `ssh` finds its files by the account, whatever HOME says.
        let ssh = on_path("ssh").context("there is no `ssh`: `cargo xtask setup` installs it")?;
        fs::create_dir(path("bin"))?;
        fs::write(path("bin/ssh"), format!("#!/bin/sh\nexec {} -F {here}/config \"$@\"\n", ssh.display()))?;
        fs::set_permissions(path("bin/ssh"), fs::Permissions::from_mode(0o700))?;
        // Run as root, the server wants this, which only its service creates.
        fs::create_dir_all("/run/sshd").ok();

        let mut sshd = Command::new(on_path("sshd").unwrap_or_else(|| "/usr/sbin/sshd".into()));
        sshd.args(["-D", "-f"]).arg(path("sshd_config")).arg("-E").arg(path("log")).stdin(Stdio::null());
        let bastion = Self { port, _daemon: Daemon::spawn(&mut sshd)?, directory };
        bastion.know_key("host")?;
        for _ in 0..3000 {
            if TcpStream::connect((Ipv4Addr::LOCALHOST, port)).await.is_ok() {
                return Ok(bastion);
            }
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
        bail!("sshd did not start:\n{}", bastion.log())
    }

    /// The client's `ssh`, alone in its directory.
    pub fn ssh(&self) -> PathBuf {
        self.path("bin/ssh")
    }

    pub fn forget_key(&self) -> Result<()> {
        Ok(fs::write(self.path("known"), "")?)
    }

    /// Has the client remember another key than the server has.
    pub fn change_key(&self) -> Result<()> {
        self.know_key("other")
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.path("log")).unwrap_or_default()
    }

    pub fn sign_ins(&self) -> usize {
        self.log().matches("Accepted publickey").count()
    }

    /// The process ids of the clients that are running. One that is shared has only its socket in its title.
    pub fn clients(&self) -> Result<Vec<String>> {
        let connected = fs::read_to_string("/proc/net/tcp")?;
        let remote = format!("0100007F:{:04X}", self.port);
        let rows = connected.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        let sockets: Vec<String> = rows
            .filter(|row| row.get(2) == Some(&&*remote))
            .filter_map(|row| Some(format!("socket:[{}]", row.get(9)?)))
            .collect();
        let is_client = |process: &Path| {
            let mut files = fs::read_dir(process.join("fd")).into_iter().flatten().flatten();
            let arguments = fs::read(process.join("cmdline")).unwrap_or_default();
            String::from_utf8_lossy(&arguments).contains(&*self.path("config").to_string_lossy())
                || files
                    .any(|file| fs::read_link(file.path()).is_ok_and(|to| sockets.iter().any(|it| to == Path::new(it))))
        };
        let processes = fs::read_dir("/proc")?.flatten().filter(|process| is_client(&process.path()));
        Ok(processes
            .map(|process| process.file_name().display().to_string())
            .filter(|id| id.parse::<u32>().is_ok())
            .collect())
    }

    /// Ends every client, as a lost network does.
    pub fn drop_tunnels(&self) -> Result<()> {
        output_of(Command::new("sh").args(["-c", "kill -9 \"$@\"; true", "sh"]).args(self.clients()?)).map(drop)
    }

    fn know_key(&self, name: &str) -> Result<()> {
        let key = fs::read_to_string(self.path(&format!("{name}.pub")))?;
        Ok(fs::write(self.path("known"), format!("[127.0.0.1]:{} {key}", self.port))?)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }
}
