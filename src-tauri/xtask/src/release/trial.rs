//! The slow tests of what is shipped. They install the deb on this computer, and remove it again.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::gpg::Keyring;
use super::installers::{self, Installer, Kind};
use super::keys::{Keys, Signing, UPDATE_PUBLIC};
use super::verify::{Trusted, against};
use super::{CHECKSUMS, CHECKSUMS_SIGNATURE, VERSION, announce, bundle_directory, package, target_directory};
use crate::packages::{self, INSTALLER_TESTS, apt_get};
use crate::process::{ask, cargo, checkout, command, output, run};
use crate::tasks;

/// The demo, a real server with the keychain, and the content security policy and capabilities.
const WINDOW_TESTS: [&str; 4] = ["the_demo_take", "journey::", "safety::", "keyboard::"];

pub fn test() -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "these tests install the deb, which needs Debian or Ubuntu");
    ensure!(!Path::new("/usr/bin/grantree").exists(), "Grantree is installed here, and these tests would remove it");
    tasks::setup()?;
    packages::ensure(&[INSTALLER_TESTS])?;
    package(Signing::Throwaway)?;
    let bundles = bundle_directory()?;
    tampering_is_caught(&bundles)?;
    the_announcement_names_each_installer(&bundles)?;

    let deb = find(&bundles, Kind::Deb)?.path;
    apt_get(&["install", "--yes", "--no-install-recommends", &deb.to_string_lossy()])?;
    let outcome = the_desktop_knows_of_it().and_then(|()| drive(Path::new("/usr/bin"), &WINDOW_TESTS));
    apt_get(&["purge", "--yes", "grantree"])?;
    outcome?;
    cargo_installs_both()?;
    eprintln!("\nEvery test of the release passed.");
    Ok(())
}

fn find(bundles: &Path, kind: Kind) -> Result<Installer> {
    installers::find(bundles)?.into_iter().find(|one| one.kind == kind).with_context(|| format!("no {kind:?} was made"))
}

fn tampering_is_caught(bundles: &Path) -> Result<()> {
    let trusted = Trusted::beside(bundles);
    let (deb, rpm) = (find(bundles, Kind::Deb)?, find(bundles, Kind::Rpm)?);
    let sums = bundles.join(CHECKSUMS);
    let flipped = |file: &Path| -> Result<(PathBuf, Vec<u8>)> {
        let mut bytes = fs::read(file)?;
        let middle = bytes.len() / 2;
        bytes[middle] ^= 1;
        Ok((file.to_owned(), bytes))
    };
    let deb_signature = deb.signature().context("a deb has a signature")?;
    let rpm_signature = fs::read(rpm.signature().context("an rpm has a signature")?)?;
    let cases: [(_, &[&str]); 5] = [
        (flipped(&deb.path)?, &["the update signature of", "it is not the one listed"]),
        (flipped(&rpm.path)?, &["the update signature of", "it is not the one listed", "the rpm signature of"]),
        (flipped(&sums)?, &["is not signed by the key"]),
        ((bundles.join(CHECKSUMS_SIGNATURE), Vec::new()), &["is not signed by the key"]),
        ((deb_signature, rpm_signature), &["the update signature of"]),
    ];
    for ((file, tampered), complaints) in cases {
        let genuine = fs::read(&file)?;
        fs::write(&file, tampered)?;
        let outcome = against(bundles, &trusted);
        fs::write(&file, genuine)?;
        refused(outcome, complaints).with_context(|| format!("after tampering with {}", file.display()))?;
    }

    let keyring = Keyring::empty()?;
    keyring.generate()?;
    let update = Keys::gather(Signing::Throwaway)?.get(UPDATE_PUBLIC).map(str::to_owned);
    let outcome = against(bundles, &Trusted { gpg: Some(keyring.public_key()?), update });
    refused(outcome, &["the update signature of", "is not signed by the key", "the rpm signature of"])?;
    against(bundles, &trusted)?;

    // Through cargo, as the builds above have replaced the file that this program was started from.
    let mut unsigned = cargo(&["xtask", "package", "--release"]);
    Keys::withhold_from(&mut unsigned);
    refused(output(&mut unsigned).map(drop), &["a release must be signed"])
}

fn refused(outcome: Result<()>, complaints: &[&str]) -> Result<()> {
    let Err(error) = outcome else { bail!("it passed") };
    let text = format!("{error:#}");
    ensure!(complaints.iter().all(|complaint| text.contains(complaint)), "expected {complaints:?}, and got: {text}");
    Ok(())
}

fn the_announcement_names_each_installer(bundles: &Path) -> Result<()> {
    announce::write(bundles, "https://downloads.example/")?;
    let file = bundles.join("latest.json");
    let announced: serde_json::Value = serde_json::from_slice(&fs::read(&file)?)?;
    fs::remove_file(file)?;
    for (kind, word) in [(Kind::Deb, "deb"), (Kind::Rpm, "rpm")] {
        let url = &announced["platforms"][format!("linux-{}-{word}", std::env::consts::ARCH)]["url"];
        ensure!(*url == format!("https://downloads.example/{}", find(bundles, kind)?.name), "{announced:#}");
    }
    Ok(())
}

fn the_desktop_knows_of_it() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let away = |program: &str, arguments: &[&str]| {
        output(command(program, arguments).current_dir(scratch.path()).env("GRANTREE_HOME", scratch.path()))
    };
    away("desktop-file-validate", &["/usr/share/applications/Grantree.desktop"])?;
    away("/usr/bin/grantree", &["snapshot", "demo", "-o", "demo.grantree"])?;
    let kind = away("gio", &["info", "--attributes=standard::content-type", "demo.grantree"])?;
    ensure!(kind.contains("application/x-grantree"), "a snapshot is taken for something else: {kind}");
    let opener = away("gio", &["mime", "application/x-grantree"])?;
    ensure!(opener.contains("Grantree.desktop"), "nothing opens a snapshot: {opener}");
    let complete = "source /usr/share/bash-completion/completions/grantree; COMP_WORDS=(grantree sna); COMP_CWORD=1; \
        _grantree grantree sna grantree; echo ${COMPREPLY[@]}";
    ensure!(away("bash", &["-c", complete])?.trim() == "snapshot", "bash does not complete a command");
    // A slim system is told to leave manuals out, so the package's own list is asked.
    let listed = away("dpkg", &["--listfiles", "grantree"])?;
    let icons = [16, 24, 32, 48, 64, 128, 256, 512].map(|size| format!("{size}x{size}/apps/grantree-desktop.png"));
    for file in icons.iter().map(String::as_str).chain(["man1/grantree.1.gz", "man1/grantree-can.1.gz", "_grantree"]) {
        ensure!(listed.lines().any(|line| line.ends_with(file)), "the deb has no {file}:\n{listed}");
    }
    Ok(())
}

/// Runs some of the window's tests on the programs in a directory.
fn drive(programs: &Path, tests: &[&str]) -> Result<()> {
    let mut test = cargo(&["test", "--locked", "--workspace", "--test", "window", "--"]);
    run(test.args(tests).env("GRANTREE_TEST_PROGRAMS", programs))
}

/// From what is committed. Optimising would show nothing more.
fn cargo_installs_both() -> Result<()> {
    let root = tempfile::tempdir()?;
    let url = format!("file://{}", checkout().display());
    let commit = ask(&mut command("git", &["rev-parse", "HEAD"])).context("this is not a git checkout")?;
    for package in ["grantree-cli", "grantree-desktop"] {
        let mut install = cargo(&["install", "--locked", "--debug", "--git", &url, "--rev", &commit, package]);
        install.arg("--root").arg(root.path()).arg("--target-dir").arg(target_directory()?.join("install"));
        run(install.current_dir(root.path()))?;
    }
    let version = output(&mut command(root.path().join("bin/grantree"), &["--version"]))?;
    ensure!(version.trim() == format!("grantree {VERSION}"), "it says that it is {version}");
    output(command(root.path().join("bin/grantree"), &["roles", "demo"]).env("GRANTREE_HOME", root.path()))?;
    drive(&root.path().join("bin"), &WINDOW_TESTS[..1])
}
