//! Where PostgreSQL's programs come from: conda-forge, or failing that this computer's own installations.

use std::env;
use std::ops::RangeBounds;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::conda::Conda;
use crate::programs::{on_path, output_of};

/// Every major version that Grantree supports.
pub const MAJORS: [u32; 5] = [14, 15, 16, 17, 18];

/// The oldest, the newest, and the one that changed memberships.
const USUAL_MAJORS: [u32; 3] = [14, 16, 18];

/// The version for the demo, and for tests in which the version does not matter.
pub const DEFAULT_MAJOR: u32 = 17;

/// Lists directories that hold `initdb`, as PATH would.
const DIRECTORIES: &str = "GRANTREE_TESTBED_POSTGRESQL";

pub(crate) enum Origin {
    CondaForge { conda: Conda, release: &'static str },
    Installed { programs: PathBuf, release: String },
}

impl Origin {
    pub(crate) fn find(major: u32) -> Result<Self> {
        let release = match major {
            14 => "14.23",
            15 => "15.18",
            16 => "16.14",
            17 => "17.10",
            18 => "18.6",
            _ => bail!("there is no PostgreSQL {major} to start: choose one of {MAJORS:?}"),
        };
        if let Some(conda) = Conda::find() {
            return Ok(Self::CondaForge { conda, release });
        }
        usual_directories(major).into_iter().find_map(|programs| installed(programs, major)).with_context(|| {
            format!(
                "PostgreSQL {major} is not installed, and there is no micromamba, mamba or conda on PATH to fetch it: \
                 install one of those, or name the directory of its `initdb` in {DIRECTORIES}"
            )
        })
    }
}

/// The versions on which to test something that holds for `versions`: all of them if `GRANTREE_ALL_VERSIONS` is set, and
/// otherwise 14, 16 and 18 with the range's own first and last.
pub fn tested_majors(versions: impl RangeBounds<u32>) -> Vec<u32> {
    choose_majors(versions, env::var_os("GRANTREE_ALL_VERSIONS").is_some_and(|value| !value.is_empty()))
}

fn choose_majors(versions: impl RangeBounds<u32>, all: bool) -> Vec<u32> {
    let is_an_end = |major: u32| !versions.contains(&(major - 1)) || !versions.contains(&(major + 1));
    let within = MAJORS.into_iter().filter(|major| versions.contains(major));
    within.filter(|&major| all || USUAL_MAJORS.contains(&major) || is_an_end(major)).collect()
}

/// The default version if it is to be had, or else the newest that is.
pub fn available_major() -> u32 {
    let mut preferred = [DEFAULT_MAJOR].into_iter().chain(MAJORS.into_iter().rev());
    preferred.find(|&major| Origin::find(major).is_ok()).unwrap_or(DEFAULT_MAJOR)
}

fn usual_directories(major: u32) -> Vec<PathBuf> {
    let mut directories: Vec<_> = env::var_os(DIRECTORIES).iter().flat_map(env::split_paths).collect();
    directories.extend([format!("/usr/lib/postgresql/{major}/bin").into(), format!("/usr/pgsql-{major}/bin").into()]);
    directories.extend(output_of(Command::new("pg_config").arg("--bindir")).map(|it| PathBuf::from(it.trim())));
    directories.extend(on_path("initdb").and_then(|initdb| Some(initdb.canonicalize().ok()?.parent()?.to_owned())));
    directories
}

fn installed(programs: PathBuf, major: u32) -> Option<Origin> {
    // As in `initdb (PostgreSQL) 15.18 (Debian 15.18-0+deb12u1)`.
    let printed = output_of(Command::new(programs.join("initdb")).arg("--version")).ok()?;
    let release = printed.split_whitespace().nth(2)?.to_owned();
    let found: u32 = release.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()?;
    (found == major).then_some(Origin::Installed { programs: std::path::absolute(programs).ok()?, release })
}

#[cfg(test)]
mod tests {
    use super::{MAJORS, choose_majors};

    #[test]
    fn a_version_that_a_case_names_is_always_tested() {
        assert_eq!(choose_majors(.., false), [14, 16, 18]);
        assert_eq!(choose_majors(.., true), MAJORS);
        assert_eq!(choose_majors(15.., false), [15, 16, 18]);
        assert_eq!(choose_majors(..16, false), [14, 15]);
        assert_eq!(choose_majors(17..=17, false), [17]);
    }
}
