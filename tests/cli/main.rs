//! The `grantree` program, run as a script would run it.

mod asking;
mod changing;
mod program;
