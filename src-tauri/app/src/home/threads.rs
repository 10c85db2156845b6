//! Sharing work and state between threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::api::{AppError, ErrorCode};

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on a thread that may take its time.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, AppError> + Send + 'static,
) -> Result<T, AppError> {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|failure| {
        Err(AppError::new(ErrorCode::Internal, "Grantree failed to work that out").with_detail(failure.to_string()))
    })
}
