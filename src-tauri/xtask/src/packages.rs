//! The Linux packages that building and testing need.

use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};

use crate::process::{ask, command, on_path, run};

/// A package by its Debian name, and how to tell on any Linux that it is there.
pub struct Package(&'static str, Sign);

enum Sign {
    Program(&'static str),
    /// A program that may be in `/usr/sbin`, which is not on everyone's path.
    Daemon(&'static str),
    Library(&'static str),
    /// A server, or a means by which the testbed can fetch one.
    Postgresql,
    /// libclang, which each Linux keeps in a place of its own.
    Clang,
}

use Sign::{Clang, Daemon, Library, Postgresql, Program};

/// SQLite, the TLS library and PostgreSQL's parser are compiled from C, and libclang reads the parser's header.
pub const COMPILER: &[Package] = &[Package("build-essential", Program("cc")), Package("libclang-dev", Clang)];

pub const DEMO_SERVER: &[Package] = &[Package("postgresql", Postgresql)];

pub const WINDOW: &[Package] = &[
    Package("pkg-config", Program("pkg-config")),
    Package("libwebkit2gtk-4.1-dev", Library("webkit2gtk-4.1")),
    Package("libdbus-1-dev", Library("dbus-1")),
    Package("librsvg2-dev", Library("librsvg-2.0")),
];

pub const DESKTOP_TESTS: &[Package] = &[
    Package("webkit2gtk-driver", Program("WebKitWebDriver")),
    Package("xvfb", Program("Xvfb")),
    Package("xdotool", Program("xdotool")),
    Package("dbus", Program("dbus-daemon")),
    Package("gnome-keyring", Program("gnome-keyring-daemon")),
    Package("postgresql-client", Program("psql")),
];

/// The engine of Windows' web view.
pub const CHROMIUM_TESTS: &[Package] =
    &[Package("chromium", Program("chromium")), Package("chromium-driver", Program("chromedriver"))];

/// The fault tests use a pooler, and a small disk in a mount namespace of their own.
pub const FAULT_TESTS: &[Package] =
    &[Package("pgbouncer", Daemon("pgbouncer")), Package("util-linux", Program("nsenter"))];

pub const SSH_TESTS: &[Package] =
    &[Package("openssh-client", Program("ssh")), Package("openssh-server", Daemon("sshd"))];

/// Tauri compiles the resources of a Windows program even for a check.
pub const OTHER_TARGETS: &[Package] = &[Package("llvm", Program("llvm-rc"))];

pub const BENCHMARK: &[Package] = &[Package("time", Program("time")), Package("pgbadger", Program("pgbadger"))];

pub const SIGNING: &[Package] =
    &[Package("gnupg", Program("gpg")), Package("rpm", Program("rpmkeys")), Package("dpkg", Program("dpkg-deb"))];

pub const INSTALLER_TESTS: &[Package] = &[
    Package("desktop-file-utils", Program("desktop-file-validate")),
    Package("shared-mime-info", Program("update-mime-database")),
    Package("libglib2.0-bin", Program("gio")),
    Package("git", Program("git")),
];

/// `terraform fmt` shows its complaints through `diff`.
pub const TERRAFORM_TESTS: &[Package] = &[Package("diffutils", Program("diff"))];

/// Installs whatever is missing through apt, or names it where there is no apt.
pub fn ensure(groups: &[&[Package]]) -> Result<()> {
    if cfg!(not(target_os = "linux")) {
        return Ok(());
    }
    let wanted = missing(groups);
    if wanted.is_empty() {
        return Ok(());
    }
    let names = wanted.join(" ");
    if !on_path("apt-get") {
        bail!("install this system's equivalents of these Debian packages, then try again: {names}");
    }
    // One unreachable source fails the update, though the others may hold all that is wanted.
    if let Err(error) = apt_get(&["update"]) {
        eprintln!("warning: {error:#}");
    }
    apt_get(&[&["install", "--yes", "--no-install-recommends"], &wanted[..]].concat())
        .with_context(|| format!("packages are missing; as root, run `apt-get install {names}`"))?;
    let still_missing = missing(groups);
    ensure!(still_missing.is_empty(), "installed, but not found on PATH or by pkg-config: {}", still_missing.join(" "));
    Ok(())
}

fn missing(groups: &[&[Package]]) -> Vec<&'static str> {
    let is_present = |sign: &Sign| match sign {
        Program(name) => on_path(name),
        Daemon(name) => on_path(name) || Path::new("/usr/sbin").join(name).is_file(),
        Library(name) => ask(&mut command("pkg-config", &["--exists", name])).is_some(),
        Postgresql => has_postgresql(),
        Clang => env::var_os("LIBCLANG_PATH").is_some() || has_libclang(),
    };
    groups.iter().copied().flatten().filter(|package| !is_present(&package.1)).map(|package| package.0).collect()
}

fn has_libclang() -> bool {
    let listed = ["ldconfig", "/sbin/ldconfig"].into_iter().find_map(|program| ask(&mut command(program, &["-p"])));
    let mut libraries = listed.iter().flat_map(|text| text.lines()).map(str::trim);
    libraries.any(|name| name.starts_with("libclang") && !name.starts_with("libclang-cpp"))
}

/// Looks where the testbed will.
fn has_postgresql() -> bool {
    let debian = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten().map(|it| it.path().join("bin"));
    let red_hat = (14..=18).map(|major| format!("/usr/pgsql-{major}/bin").into());
    let configured = ask(&mut command("pg_config", &["--bindir"])).map(Into::into);
    ["micromamba", "mamba", "conda", "initdb"].into_iter().any(on_path)
        || env::var_os("GRANTREE_TESTBED_POSTGRESQL").is_some()
        || debian.chain(red_hat).chain(configured).any(|programs| programs.join("initdb").is_file())
}

pub fn apt_get(arguments: &[&str]) -> Result<()> {
    let is_root = ask(&mut command("id", &["-u"])).as_deref() == Some("0");
    ensure!(is_root || on_path("sudo"), "apt-get needs root, and there is no sudo");
    let mut apt = if is_root { command("env", &[]) } else { command("sudo", &["env"]) };
    run(apt.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "--quiet"]).args(arguments))
}
