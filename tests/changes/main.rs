//! Changing real servers, through the use cases that the window calls.
#![expect(clippy::unwrap_used, clippy::panic, reason = "clippy knows test functions, but not their helpers")]

mod administrators;
mod applying;
mod desk;
mod dropping;
mod edits;
mod faults;
mod memberships;
mod people;
mod privileges;
mod random;
mod roles;
mod staging;
mod timing;
mod undoing;
