//! Builds both programs for release, and has Tauri bundle and sign them.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value, json};

use super::gpg::Keyring;
use super::installers::{self, Kind};
use super::keys::{GPG_PASSPHRASE, GPG_PRIVATE, Keys, Signing, UPDATE_PUBLIC};
use super::verify::Trusted;
use super::{
    CHECKSUMS, CHECKSUMS_SIGNATURE, GPG_PUBLIC_KEY, UPDATE_PUBLIC_KEY, VERSION, bundle_directory, target_directory,
};
use crate::packages::{self, COMPILER, SIGNING, WINDOW};
use crate::process::{cargo, checkout, command, output, run};
use crate::ui;

const LARGEST_DEB: u64 = 20_000_000;
const PROGRAMS: [&str; 2] = ["grantree", "grantree-desktop"];
const UNIVERSAL: &str = "universal-apple-darwin";
const MACS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];

pub fn package(signing: Signing) -> Result<()> {
    ui::require_node()?;
    packages::ensure(&[COMPILER, WINDOW, SIGNING])?;
    ui::build()?;
    let keys = Keys::gather(signing)?;
    let (target, bundles) = (target_directory()?, bundle_directory()?);
    let built = build(&target, &keys)?;
    let staging = target.join("release").join("packaging");
    // An installer left from another run would be signed for, or pass for signed.
    for stale in [&bundles, &built.join("bundle"), &staging] {
        if stale.exists() {
            fs::remove_dir_all(stale)?;
        }
    }
    fs::create_dir_all(&staging)?;
    fs::write(staging.join("bundle.json"), configuration(&built, &staging, &keys)?.to_string())?;

    let mut tauri = ui::tauri(&["bundle", "--ci", "--bundles", kinds(signing), "--config"]);
    tauri.arg(staging.join("bundle.json"));
    keys.hand_to(&mut tauri);
    if cfg!(target_os = "macos") {
        run(tauri.args(["--target", UNIVERSAL]))?;
        fs::rename(built.join("bundle"), &bundles)?;
    } else {
        run(&mut tauri)?;
    }
    for deb in installers::find(&bundles)?.iter().filter(|installer| installer.kind == Kind::Deb) {
        repack(&deb.path, &staging, &keys)?;
    }
    finish(&bundles, &keys)?;

    if keys.missing().is_empty() {
        super::verify::against(&bundles, &Trusted::beside(&bundles))?;
    } else {
        shout(&format!("THESE INSTALLERS ARE UNSIGNED, in whole or in part. Not set: {}", keys.missing().join(", ")));
    }
    if signing == Signing::Throwaway {
        shout("These signatures are by throwaway keys, which are gone. They are for trying the procedure.");
    }
    Ok(())
}

/// Making an AppImage downloads tools, so only a release has one.
fn kinds(signing: Signing) -> &'static str {
    match signing {
        _ if cfg!(target_os = "macos") => "app,dmg",
        _ if cfg!(windows) => "nsis,msi",
        Signing::Required => "deb,rpm,appimage",
        _ => "deb,rpm",
    }
}

/// Returns the directory that holds the programs.
fn build(target: &Path, keys: &Keys) -> Result<PathBuf> {
    let compile = |more: &[&str]| {
        let mut build = cargo(&["build", "--locked", "--release", "--workspace"]);
        // Build scripts are other people's code, and need no secret.
        Keys::withhold_from(&mut build);
        build.envs(keys.get(UPDATE_PUBLIC).map(|key| (UPDATE_PUBLIC, key)));
        run(build.args(PROGRAMS.into_iter().flat_map(|program| ["--bin", program])).args(more))
    };
    if cfg!(not(target_os = "macos")) {
        return compile(&[]).map(|()| target.join("release"));
    }
    compile(&["--target", MACS[0], "--target", MACS[1]])?;
    let universal = target.join(UNIVERSAL).join("release");
    fs::create_dir_all(&universal)?;
    for program in PROGRAMS {
        let halves = MACS.map(|triple| target.join(triple).join("release").join(program));
        run(command("lipo", &["-create", "-output"]).arg(universal.join(program)).args(halves))?;
    }
    Ok(universal)
}

/// What `tauri.conf.json` cannot say, since it depends on this build.
fn configuration(built: &Path, staging: &Path, keys: &Keys) -> Result<Value> {
    let host = output(&mut command("rustc", &["--print", "host-tuple"]))?;
    let triple = if cfg!(target_os = "macos") { UNIVERSAL } else { host.trim() };
    let grantree = built.join(format!("grantree{EXE_SUFFIX}"));
    fs::copy(&grantree, staging.join(format!("grantree-{triple}{EXE_SUFFIX}")))?;
    let (deb, rpm) = if cfg!(target_os = "linux") { linux_files(&grantree, staging)? } else { Default::default() };
    Ok(json!({
        "bundle": {
            "externalBin": [staging.join("grantree")],
            "createUpdaterArtifacts": keys.sign_updates(),
            "linux": { "deb": { "files": deb }, "rpm": { "files": rpm } },
            "windows": keys.for_windows(),
        },
        "plugins": { "updater": { "pubkey": keys.get(UPDATE_PUBLIC).unwrap_or_default() } },
    }))
}

/// From each installed path to its source, for the deb and for the rpm.
fn linux_files(grantree: &Path, staging: &Path) -> Result<(Map<String, Value>, Map<String, Value>)> {
    let completions = |shell: &str| -> Result<Value> {
        fs::write(staging.join(shell), output(&mut command(grantree, &["completions", shell]))?)?;
        Ok(json!(staging.join(shell)))
    };
    let mut files = Map::new();
    for (installed, source) in [
        ("mime/packages/grantree.xml", json!(checkout().join("src-tauri/desktop/linux/grantree.xml"))),
        ("icons/hicolor/scalable/apps/grantree-desktop.svg", json!(checkout().join("icons/icon.svg"))),
        ("doc/grantree/copyright", json!(checkout().join("LICENSE"))),
        ("bash-completion/completions/grantree", completions("bash")?),
        ("fish/vendor_completions.d/grantree.fish", completions("fish")?),
    ] {
        files.insert(format!("/usr/share/{installed}"), source);
    }
    let manual = staging.join("man");
    output(command(grantree, &["manual"]).arg(&manual))?;
    output(command("gzip", &["--best", "--no-name", "--recursive"]).arg(&manual))?;
    for page in fs::read_dir(manual)? {
        let page = page?;
        files.insert(format!("/usr/share/man/man1/{}", page.file_name().display()), json!(page.path()));
    }
    let (mut deb, mut rpm) = (files.clone(), files);
    deb.insert("/usr/share/zsh/vendor-completions/_grantree".into(), completions("zsh")?);
    rpm.insert("/usr/share/zsh/site-functions/_grantree".into(), completions("zsh")?);
    Ok((deb, rpm))
}

/// Tauri packs a deb with gzip, and xz takes a third off.
fn repack(deb: &Path, staging: &Path, keys: &Keys) -> Result<()> {
    let tree = staging.join("deb");
    run(command("dpkg-deb", &["--raw-extract"]).args([deb, &tree]))?;
    run(command("dpkg-deb", &["--root-owner-group", "-Zxz", "--build"]).args([&tree, deb]))?;
    if keys.sign_updates() {
        let mut sign = ui::tauri(&["signer", "sign", "--app-version", VERSION]);
        keys.hand_to(&mut sign);
        output(sign.arg(deb))?;
    }
    Ok(())
}

/// A deb has no signature of its own, so a signed list of checksums covers it.
fn finish(bundles: &Path, keys: &Keys) -> Result<()> {
    let installers = installers::find(bundles)?;
    for installer in &installers {
        let size = fs::metadata(&installer.path)?.len();
        eprintln!("{:6.1} MB  {}", size as f64 / 1e6, installer.path.display());
        ensure!(installer.kind != Kind::Deb || size <= LARGEST_DEB, "the deb has grown past 20 MB");
    }
    if let Some(key) = keys.get(UPDATE_PUBLIC) {
        fs::write(bundles.join(UPDATE_PUBLIC_KEY), key)?;
    }
    if cfg!(target_os = "linux") {
        fs::write(bundles.join(CHECKSUMS), installers::checksums(&installers)?)?;
        if let Some(key) = keys.get(GPG_PRIVATE) {
            let keyring = Keyring::holding(key).with_context(|| format!("{GPG_PRIVATE} is not an armoured key"))?;
            let passphrase = keys.get(GPG_PASSPHRASE).unwrap_or_default();
            keyring.sign(&bundles.join(CHECKSUMS), &bundles.join(CHECKSUMS_SIGNATURE), passphrase)?;
            fs::write(bundles.join(GPG_PUBLIC_KEY), keyring.public_key()?)?;
        }
    }
    Ok(())
}

fn shout(warning: &str) {
    let rule = "!".repeat(100);
    eprintln!("\n{rule}\n{warning}\n{rule}");
}
