//! The built page in Chromium, which is the engine of the window on Windows, on the real `App`.

#![cfg(target_os = "linux")]

mod access_file;
mod asking;
mod bridge;
mod browser;
mod cloud;
mod comparing;
mod evidence;
mod marking;
#[path = "../window/page.rs"]
#[expect(dead_code, reason = "the window's tests use the rest")]
mod page;
mod reaching;
mod reviews;
mod screens;
#[path = "../window/steps.rs"]
#[expect(dead_code, reason = "the window's tests use the rest")]
mod steps;
mod troubles;
