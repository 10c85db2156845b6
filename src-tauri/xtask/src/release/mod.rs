//! Installers: building, signing, checking and announcing them. docs/releasing.md has the whole procedure.

mod announce;
mod gpg;
mod installers;
mod keys;
mod package;
mod systems;
mod trial;
mod verify;

use std::path::PathBuf;

use anyhow::Result;

use crate::process::target_directory;

pub use announce::announce;
pub use keys::Signing;
pub use package::package;
pub use systems::systems;
pub use trial::test;
pub use verify::verify;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const CHECKSUMS: &str = "SHA256SUMS";
const CHECKSUMS_SIGNATURE: &str = "SHA256SUMS.asc";
const GPG_PUBLIC_KEY: &str = "grantree.asc";
const UPDATE_PUBLIC_KEY: &str = "updates.pub";

pub fn bundle_directory() -> Result<PathBuf> {
    Ok(target_directory()?.join("release").join("bundle"))
}
