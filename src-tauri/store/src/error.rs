use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("this account has no home directory to keep Grantree's data in")]
    NoHome,
    #[error("cannot use `{}` for Grantree's data", path.display())]
    Unusable { path: PathBuf, cause: String },
    #[error("`{}` was written by a newer Grantree", path.display())]
    Newer { path: PathBuf },
    #[error("`{}` is damaged, or is not Grantree's", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("another Grantree is keeping `{}` busy", path.display())]
    Busy { path: PathBuf },
    #[error("there is already a connection named `{0}`")]
    DuplicateName(String),
    #[error("that connection has been deleted")]
    NoSuchConnection,
    #[error("the audit trail has no entry {0} that awaits an outcome")]
    NoOpenIntent(i64),
}

impl StoreError {
    pub(crate) fn of_sqlite(path: &std::path::Path, error: &sqlx::Error) -> Self {
        const BUSY: i32 = 5;
        const CORRUPT: i32 = 11;
        const NOT_A_DATABASE: i32 = 26;
        let code = error.as_database_error().and_then(|error| error.code()?.parse::<i32>().ok());
        let (path, cause) = (path.to_owned(), error.to_string());
        // The low byte of an extended result code is the primary one.
        match code.map(|code| code & 0xFF) {
            Some(BUSY) => Self::Busy { path },
            Some(CORRUPT | NOT_A_DATABASE) => Self::Damaged { path, cause },
            _ if matches!(error, sqlx::Error::ColumnDecode { .. }) => Self::Damaged { path, cause },
            _ => Self::Unusable { path, cause },
        }
    }
}
