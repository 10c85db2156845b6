//! Clippy for Windows and macOS, from Linux. A check links nothing, so it needs no compiler for either system.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Result, ensure};

use crate::packages::{self, COMPILER, OTHER_TARGETS};
use crate::process::{ask, cargo, checkout, command, on_path, run, target_directory};
use crate::ui;

const TARGETS: [&str; 2] = ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"];
/// The workspace's oldest Rust, of which conda-forge has both standard libraries.
const CONDA_RUST: &str = "1.94.0";
const ACTIONLINT: &str = "actionlint";

/// Build scripts compile C and C++, and a check uses none of it. This creates the files that they ask for.
const NO_COMPILER: &str = r#"#!/bin/sh
for word in "$@"; do
    [ "$last" = -o ] && : > "$word"
    case "$word" in
        -Fo*) : > "${word#-Fo}" ;;
        -out:*) : > "${word#-out:}" ;;
        *.a) : > "$word" ;;
    esac
    last=$word
done
"#;

pub fn check() -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "this task is for Linux; here, `cargo clippy` checks this system");
    ui::require_node()?;
    packages::ensure(&[COMPILER, OTHER_TARGETS])?;
    ui::build()?;
    let directory = target_directory()?.join("other-targets");
    fs::create_dir_all(&directory)?;
    let no_compiler = directory.join("no-compiler");
    fs::write(&no_compiler, NO_COMPILER)?;
    run(command("chmod", &["+x"]).arg(&no_compiler))?;

    let has_targets = ask(command("rustup", &["target", "add"]).args(TARGETS)).is_some();
    let toolchain = if has_targets { None } else { Some(conda_rust(&directory)?) };
    let check = |target: &str| {
        let mut clippy =
            cargo(&["clippy", "--locked", "--workspace", "--all-targets", "--keep-going", "--target", target]);
        clippy.args(["--config", "profile.dev.package.\"*\".opt-level=0", "--", "--deny", "warnings"]);
        clippy.env("CARGO_TARGET_DIR", directory.join("build")).env_remove("RUSTC_WORKSPACE_WRAPPER");
        clippy.envs(["CC", "CXX", "AR"].map(|tool| (format!("{tool}_{target}"), &no_compiler)));
        // The header of PostgreSQL's parser includes a C library's, and only this system's is here.
        let host = format!("--target={}-unknown-linux-gnu", env::consts::ARCH);
        clippy.env(format!("BINDGEN_EXTRA_CLANG_ARGS_{target}"), host);
        if let Some(programs) = &toolchain {
            put_first(&mut clippy, programs)?;
        }
        run(&mut clippy)
    };
    TARGETS.map(check).into_iter().collect()
}

pub fn lint_workflows() -> Result<()> {
    let mut lint = command(ACTIONLINT, &[]);
    if !on_path(ACTIONLINT) {
        put_first(
            &mut lint,
            &from_conda(&target_directory()?.join(ACTIONLINT), ACTIONLINT, &[ACTIONLINT.to_owned()])?,
        )?;
    }
    let workflows = fs::read_dir(checkout().join(".github/workflows"))?.map(|file| Ok(file?.path()));
    run(lint.args(workflows.collect::<Result<Vec<_>>>()?))
}

fn conda_rust(directory: &Path) -> Result<PathBuf> {
    let libraries = TARGETS.map(|target| format!("rust-std-{target}={CONDA_RUST}"));
    from_conda(&directory.join("rust"), "cargo", &[&[format!("rust={CONDA_RUST}")][..], &libraries].concat())
}

/// Returns the directory that holds `program`.
fn from_conda(prefix: &Path, program: &str, wanted: &[String]) -> Result<PathBuf> {
    let programs = prefix.join("bin");
    if !programs.join(program).is_file() {
        let installer = ["micromamba", "mamba", "conda"].into_iter().find(|name| on_path(name));
        let Some(installer) = installer else {
            anyhow::bail!("install {}, or micromamba to fetch it", wanted.join(" "))
        };
        run(command(installer, &["create", "--yes", "--quiet", "-c", "conda-forge", "-p"]).arg(prefix).args(wanted))?;
    }
    Ok(programs)
}

fn put_first(command: &mut Command, programs: &Path) -> Result<()> {
    let path = env::var_os("PATH").unwrap_or_default();
    command.env("PATH", env::join_paths([programs.to_owned()].into_iter().chain(env::split_paths(&path)))?);
    for name in ["CARGO", "RUSTC", "LD_LIBRARY_PATH"] {
        command.env_remove(name);
    }
    Ok(())
}
