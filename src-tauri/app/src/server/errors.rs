//! The errors of reading a server and of planning a change to it, as people see them.

use grantree_core::access::Cycle;
use grantree_core::change::{Problem, Refusal};
use grantree_remote::ReadError;

use crate::api::{AppError, ErrorCode};

impl From<ReadError> for AppError {
    fn from(error: ReadError) -> Self {
        let message = error.to_string();
        match error {
            ReadError::Connect(error) => error.into(),
            ReadError::Silent | ReadError::Stalled(_) => Self::new(ErrorCode::Unreachable, message).with_help(
                "The server may be overloaded or out of reach, or another session may hold a lock that is needed. \
                 To wait longer, give the command --timeout SECONDS, or change the window's setting.",
            ),
            ReadError::Query(_) => match error.code() {
                Some("57014") if message.contains("timeout") => Self::new(ErrorCode::Server, message).with_help(
                    "The role's statement_timeout is too short for reading the catalog. Add \
                     options=-cstatement_timeout=0 to the connection string, or set PGOPTIONS=-cstatement_timeout=0.",
                ),
                Some(code) => Self::new(ErrorCode::Server, message).with_detail(format!("SQLSTATE {code}")),
                None => Self::new(ErrorCode::Server, message),
            },
            ReadError::DifferentServer => Self::new(ErrorCode::Refused, message).with_help(
                "Its system identifier has changed. If that is expected, close the connection and open it again.",
            ),
            ReadError::Unsupported(_) | ReadError::Malformed(_) | ReadError::UnknownRole(_) => {
                Self::new(ErrorCode::Server, message)
            }
        }
    }
}

impl From<Cycle> for AppError {
    fn from(cycle: Cycle) -> Self {
        Self::new(ErrorCode::Server, cycle.to_string()).with_help("Revoke one of the memberships in the loop.")
    }
}

impl From<Refusal> for AppError {
    fn from(refusal: Refusal) -> Self {
        Self::new(ErrorCode::Refused, refusal.to_string())
    }
}

impl From<Problem> for AppError {
    fn from(problem: Problem) -> Self {
        Refusal::Problem(problem).into()
    }
}
