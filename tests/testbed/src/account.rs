//! The operating system account that servers run as. PostgreSQL refuses root, so root hands over to `nobody`.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use anyhow::{Context, Result};
use tempfile::TempDir;

#[derive(Clone, Copy)]
pub(crate) struct Account {
    /// The user and group to switch to, when this process is root.
    stand_in: Option<(u32, u32)>,
}

impl Account {
    pub(crate) fn find() -> Result<Self> {
        let is_root = cfg!(unix) && id(&["-u"])? == 0;
        let stand_in = if is_root { Some((id(&["-u", "nobody"])?, id(&["-g", "nobody"])?)) } else { None };
        Ok(Self { stand_in })
    }

    pub(crate) fn stands_in_for_root(self) -> bool {
        self.stand_in.is_some()
    }

    /// A command that runs as this account, free of the caller's `PG*` settings.
    pub(crate) fn command(self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"PG")) {
            command.env_remove(name);
        }
        command.env("LC_ALL", "C");
        #[cfg(unix)]
        if let Some((user, group)) = self.stand_in {
            use std::os::unix::process::CommandExt;
            command.uid(user).gid(group).current_dir("/");
        }
        command
    }

    pub(crate) fn temp_dir(self) -> Result<TempDir> {
        // Root's own TMPDIR may be closed to the stand-in.
        let on_disk = || if self.stands_in_for_root() { "/tmp".into() } else { std::env::temp_dir() };
        let parent = in_memory().unwrap_or_else(on_disk);
        let directory = TempDir::with_prefix_in("grantree-pg-", &parent)
            .with_context(|| format!("could not make a directory in {}", parent.display()))?;
        self.claim(directory.path())?;
        Ok(directory)
    }

    pub(crate) fn write(self, path: &Path, contents: &[u8]) -> Result<()> {
        fs::write(path, contents).with_context(|| format!("could not write {}", path.display()))?;
        self.claim(path)
    }

    pub(crate) fn copy_tree(self, from: &Path, to: &Path) -> Result<()> {
        if from.is_dir() {
            fs::create_dir(to).with_context(|| format!("could not make {}", to.display()))?;
            for entry in fs::read_dir(from)? {
                let entry = entry?;
                self.copy_tree(&entry.path(), &to.join(entry.file_name()))?;
            }
        } else {
            fs::copy(from, to).with_context(|| format!("could not copy {}", from.display()))?;
        }
        self.claim(to)
    }

    /// Makes a path this account's alone, as PostgreSQL demands of its data and keys.
    #[cfg(unix)]
    fn claim(self, path: &Path) -> Result<()> {
        use std::os::unix::fs::{PermissionsExt, chown};
        fs::set_permissions(path, fs::Permissions::from_mode(if path.is_dir() { 0o700 } else { 0o600 }))?;
        if let Some((user, group)) = self.stand_in {
            chown(path, Some(user), Some(group)).with_context(|| format!("could not hand over {}", path.display()))?;
        }
        Ok(())
    }

    #[cfg(not(unix))]
    fn claim(self, _path: &Path) -> Result<()> {
        Ok(())
    }
}

/// A file system in memory, if there is one with room for all the servers of a run.
fn in_memory() -> Option<PathBuf> {
    const PLACE: &str = "/dev/shm";
    const ROOM_IN_KIB: u64 = 3 << 20;
    static HAS_ROOM: LazyLock<bool> = LazyLock::new(|| {
        let printed = crate::programs::output_of(Command::new("df").args(["-Pk", PLACE])).unwrap_or_default();
        let free = printed.lines().nth(1).and_then(|line| line.split_whitespace().nth(3)?.parse::<u64>().ok());
        free.is_some_and(|free| free >= ROOM_IN_KIB)
    });
    HAS_ROOM.then(|| PLACE.into())
}

fn id(arguments: &[&str]) -> Result<u32> {
    let printed = crate::programs::output_of(Command::new("id").args(arguments))?;
    // macOS prints the ids of `nobody` as -2.
    let id: i64 = printed.trim().parse().with_context(|| format!("`id` printed `{}`", printed.trim()))?;
    Ok(id as u32)
}
