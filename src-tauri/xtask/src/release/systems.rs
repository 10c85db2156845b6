//! Which systems a release is built for, as outputs for the workflow.

use anyhow::{Result, ensure};
use serde_json::{Value, json};

/// The name, the runner and the container. Programs need the glibc that they were built on, or a newer one.
const SYSTEMS: [(&str, &str, &str); 3] =
    [("Linux", "ubuntu-24.04", "ubuntu:22.04"), ("Windows", "windows-latest", ""), ("macOS", "macos-latest", "")];

/// With none `chosen`, it is all three.
pub fn systems(chosen: &str) -> Result<String> {
    let chosen: Vec<&str> = chosen.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    for word in &chosen {
        let is_known = SYSTEMS.iter().any(|(name, ..)| name.eq_ignore_ascii_case(word));
        ensure!(is_known, "`{word}` is not a system; the systems are linux, windows and macos");
    }
    let is_chosen = |name: &str| chosen.is_empty() || chosen.iter().any(|word| word.eq_ignore_ascii_case(name));
    let (built, missing): (Vec<_>, Vec<_>) = SYSTEMS.into_iter().partition(|(name, ..)| is_chosen(name));
    let matrix: Value =
        built.iter().map(|(_, runner, container)| json!({ "runner": runner, "container": container })).collect();
    let missing = missing.iter().map(|(name, ..)| *name).collect::<Vec<_>>().join(" or ");
    let note = if missing.is_empty() { missing } else { format!("This release has no installer for {missing}.") };
    Ok(format!("matrix={matrix}\nmissing={note}"))
}

#[cfg(test)]
mod tests {
    use super::systems;

    #[test]
    fn only_the_chosen_systems_are_built_and_the_others_are_named() {
        let linux = systems("linux").unwrap();
        assert!(linux.contains("ubuntu:22.04") && !linux.contains("-latest"), "{linux}");
        assert!(linux.ends_with("missing=This release has no installer for Windows or macOS."));
        assert_eq!(systems("").unwrap(), systems("macos, Windows linux").unwrap());
        assert!(systems("linux windoze").unwrap_err().to_string().contains("`windoze`"));
    }
}
