//! Text as editors and PowerShell save it.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BrokenUtf16 {
    Cut,
    Invalid,
}

/// `None` if it is not UTF-16, by its byte order mark or by its first two characters.
pub fn utf16(bytes: &[u8]) -> Option<Result<String, BrokenUtf16>> {
    let (units, is_little_endian) = match bytes {
        [0xFF, 0xFE, units @ ..] => (units, true),
        [0xFE, 0xFF, units @ ..] => (units, false),
        [1..0x80, 0, 1..0x80, 0, ..] => (bytes, true),
        [0, 1..0x80, 0, 1..0x80, ..] => (bytes, false),
        _ => return None,
    };
    let unit = if is_little_endian { u16::from_le_bytes } else { u16::from_be_bytes };
    let (units, odd) = units.as_chunks();
    Some(match char::decode_utf16(units.iter().copied().map(unit)).collect::<Result<String, _>>() {
        Ok(text) if odd.is_empty() => Ok(text),
        Ok(_) => Err(BrokenUtf16::Cut),
        Err(_) => Err(BrokenUtf16::Invalid),
    })
}

/// What is not UTF-8 is taken for Windows-1252, in which Excel and older editors save Western text.
pub fn utf8_or_legacy(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| encoding_rs::WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned())
}
