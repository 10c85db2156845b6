//! Saving a file that may take long to work out. One that is cancelled leaves an earlier file as it was.

use std::io::{self, Write};
use std::path::Path;

use tokio_util::sync::CancellationToken;

use super::App;
use crate::api::{AppError, ErrorCode};
use crate::home::{blocking, files, locked};

struct Cancellable<'a>(&'a mut dyn Write, &'a CancellationToken);

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_cancelled() { Err(io::ErrorKind::Other.into()) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl App {
    pub async fn cancel_saving(&self) -> Result<(), AppError> {
        locked(&self.saving).cancel();
        Ok(())
    }

    pub(super) async fn until_saving_is_cancelled<T>(
        &self,
        work: impl Future<Output = Result<T, AppError>>,
    ) -> Result<(T, CancellationToken), AppError> {
        let token = CancellationToken::new();
        *locked(&self.saving) = token.clone();
        let contents = token.run_until_cancelled(Box::pin(work)).await.ok_or_else(cancelled)??;
        Ok((contents, token))
    }
}

pub(super) async fn write(
    path: String,
    token: CancellationToken,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'static,
) -> Result<(), AppError> {
    blocking(move || {
        let written = files::write_with(Path::new(&path), |file| fill(&mut Cancellable(file, &token)));
        written.map_err(|error| if token.is_cancelled() { cancelled() } else { error })
    })
    .await
}

fn cancelled() -> AppError {
    AppError::new(ErrorCode::Cancelled, "saving was cancelled, and no file was written")
}
