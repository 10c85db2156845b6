//! The `grantree` program, run as a script would run it.
#![expect(clippy::unwrap_used, reason = "clippy knows test functions, but not their helpers")]

mod access_file;
mod asking;
mod changing;
mod checking;
mod editing;
#[cfg(target_os = "linux")]
mod evidence;
mod expiring;
#[cfg(target_os = "linux")]
mod faults;
mod manual;
mod pasting;
mod program;
mod recipes;
mod restoring;
mod reviewing;
#[cfg(target_os = "linux")]
mod services;
mod snapshots;
#[cfg(target_os = "linux")]
mod ssh;
mod statements;
mod terraform;
mod untidy;
#[cfg(unix)]
mod waiting;
mod who;
