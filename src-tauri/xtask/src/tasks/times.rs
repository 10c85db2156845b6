//! How long each step of a run took.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use anyhow::Result;

#[derive(Default)]
pub struct Times(Mutex<Vec<String>>);

impl Times {
    pub fn of(&self, step: &str, work: impl FnOnce() -> Result<()>) -> Result<()> {
        let started = Instant::now();
        let outcome = work();
        let (seconds, mark) = (started.elapsed().as_secs(), if outcome.is_ok() { "" } else { "  FAILED" });
        let line = format!("{:>4}:{:02}  {step}{mark}", seconds / 60, seconds % 60);
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(line);
        outcome
    }

    pub fn print(self) {
        let lines = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        eprintln!("\n==> Minutes and seconds, in the order of ending; steps overlap\n{}", lines.join("\n"));
    }
}
