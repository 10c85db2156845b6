//! Files that people ask for.

use std::borrow::Cow;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use crate::api::{AppError, ErrorCode};

pub fn write(path: &Path, contents: &[u8]) -> Result<(), AppError> {
    write_with(path, |file| file.write_all(contents))
}

/// A text file in UTF-8, UTF-16 or Windows-1252, or for `-` standard input.
pub fn read_text(path: &Path, most_bytes: usize) -> Result<String, AppError> {
    let failed = |cause: String| AppError::new(ErrorCode::InvalidInput, format!("`{}` {cause}", path.display()));
    let read = || -> io::Result<Vec<u8>> {
        let source: Box<dyn Read> =
            if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
        let mut bytes = Vec::new();
        source.take(most_bytes as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let too_long = || failed(format!("is longer than {} MB, which is the limit", most_bytes >> 20));
    if path.metadata().is_ok_and(|found| found.len() > most_bytes as u64) {
        return Err(too_long());
    }
    let bytes = read().map_err(|cause| failed(format!("could not be read: {}", cause.kind())))?;
    if bytes.len() > most_bytes {
        return Err(too_long());
    }
    let text = match grantree_store::encoding::utf16(&bytes) {
        Some(decoded) => decoded.map_err(|_| failed("is not valid UTF-16".to_owned()))?,
        None => grantree_store::encoding::utf8_or_legacy(bytes),
    };
    Ok(text.strip_prefix('\u{FEFF}').unwrap_or(&text).to_owned())
}

/// The file appears whole or not at all, so a failure leaves an earlier one as it was.
pub(crate) fn write_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), AppError> {
    let written = || -> io::Result<()> {
        // Replacing a device, a pipe or a link would not be writing to it.
        if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
            let mut file = BufWriter::new(std::fs::File::create(path)?);
            return fill(&mut file).and_then(|()| file.flush());
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let draft =
            tempfile::Builder::new().prefix(".grantree").make_in(folder, |draft| std::fs::File::create_new(draft))?;
        let mut file = BufWriter::new(draft.as_file());
        fill(&mut file).and_then(|()| file.flush())?;
        drop(file);
        if let Ok(earlier) = path.metadata() {
            draft.as_file().set_permissions(earlier.permissions())?;
        }
        draft.as_file().sync_all()?;
        Ok(draft.persist(path).map(drop)?)
    };
    written().map_err(|cause| {
        let is_full = cause.kind() == io::ErrorKind::StorageFull;
        let cause = if is_full { "the disk is full".to_owned() } else { cause.kind().to_string() };
        let message = format!("`{}` could not be written: {cause}", path.display());
        AppError::new(ErrorCode::InvalidInput, message)
    })
}

pub(crate) fn write_csv<R: IntoIterator<Item = String>>(
    file: &mut dyn Write,
    columns: &[&str],
    rows: impl Iterator<Item = R>,
) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(file);
    csv.write_record(columns)?;
    for row in rows {
        csv.write_record(row.into_iter().map(|field| inert(field.into()).into_owned()))?;
    }
    csv.flush()
}

/// A value for CSV, which a spreadsheet will not run as a formula.
pub fn inert(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.trim_start_matches(['\t', '\r', '\n', ' ']).starts_with(['=', '+', '-', '@'])
        || text.starts_with(['\t', '\r'])
    {
        format!("'{text}").into()
    } else {
        text
    }
}
