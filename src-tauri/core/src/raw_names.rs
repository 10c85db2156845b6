//! Names that are not UTF-8, as a role made in a LATIN1 database has, or a table in a SQL_ASCII one. Each byte that
//! is no part of a character is written as `\xE9`.

use std::borrow::Cow;

pub fn escaped(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    Cow::Owned(text)
}

/// The bytes that [`escaped`] would write as `name`, if they are not UTF-8.
pub fn unescaped(name: &str) -> Option<Vec<u8>> {
    let (first, rest) = name.split_once("\\x")?;
    let mut bytes = first.as_bytes().to_vec();
    for part in rest.split("\\x") {
        let byte = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        match byte.filter(|byte| !byte.is_ascii() && part.starts_with(&format!("{byte:02X}"))) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part.bytes().skip(2))),
            None => bytes.extend("\\x".bytes().chain(part.bytes())),
        }
    }
    (bytes != name.as_bytes() && escaped(&bytes) == name).then_some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_not_utf_8_is_escaped_and_comes_back() {
        assert_eq!(escaped(b"caf\xE9 \\x \xC3\xA9"), r"caf\xE9 \x é");
        assert_eq!(unescaped(r"caf\xE9 \x é").unwrap(), b"caf\xE9 \\x \xC3\xA9");
        for plain in ["café", r"a\x41", r"a\xe9", r"\xC3\xA9", r"\xé", r"\x"] {
            assert_eq!(unescaped(plain), None, "{plain}");
        }
    }
}
