use std::{fmt, io};

use grantree_app::{AppError, ErrorCode};

#[derive(Debug)]
pub enum Failure {
    App(AppError),
    Output(io::Error),
}

impl Failure {
    pub fn input(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::App(AppError::new(ErrorCode::InvalidInput, message).with_help(help))
    }

    pub fn as_app_error(&self) -> AppError {
        match self {
            Self::App(error) => error.clone(),
            Self::Output(error) => {
                AppError::new(ErrorCode::Internal, format!("the output could not be written: {error}"))
            }
        }
    }

    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl From<AppError> for Failure {
    fn from(error: AppError) -> Self {
        Self::App(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error = self.as_app_error();
        write!(formatter, "error: {}", error.message.replace('\n', "\\n"))?;
        let more = error.help.iter().chain(&error.detail).flat_map(|text| text.lines());
        more.into_iter().try_for_each(|line| write!(formatter, "\n  {line}"))
    }
}
