//! Reading, watching and changing real servers, through the use cases that the window calls.

mod create_role;
mod reading;
mod screens;
mod shapes;
mod support;
mod watching;
