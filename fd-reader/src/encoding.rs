//! From bytes to text.

use std::borrow::Cow;

use crate::diagnostic::{Diagnostic, Result};

/// The text of a file in UTF-8, or in UTF-16 with a byte-order mark.
///
/// Only comments and strings may hold more than ASCII, and neither is used, so a byte of another
/// code page does no harm.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = Vec::from_iter(bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])));
        Cow::Owned(String::from_utf16_lossy(&units))
    };
    let utf8 =
        |bytes| str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::from);
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    if text.bytes().take(4).any(|byte| byte == 0) {
        return Err(Diagnostic::new("the file is not text in UTF-8: save it in that encoding"));
    }
    Ok(text)
}
