//! From bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::MAX_FILE_BYTES;
use super::error::{Problem, TextError};

/// How zip archives (xlsx, ods) and the older Excel files begin.
const SPREADSHEETS: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];
/// Some Windows programs still end a file with this.
const CONTROL_Z: char = '\x1A';

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
/// Every line end becomes `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, TextError> {
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Problem::TooMany("bytes", MAX_FILE_BYTES as usize).into());
    }
    if SPREADSHEETS.iter().any(|magic| bytes.starts_with(magic)) {
        return Err(Problem::Spreadsheet.into());
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .filter(|text| !text.contains('\0'))
        .ok_or(Problem::NotText)?;
    let text = text.trim_start_matches('\u{FEFF}');
    let text = text.trim_end_matches(CONTROL_Z);
    // A CRLF that is written in text mode on Windows gains a second CR.
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    Ok(text.replace('\r', "\n"))
}

/// Only UTF-16 has zero bytes: the upper halves of its ASCII characters.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0);
    match (zeros(0).count(), zeros(1).count()) {
        (0, 0) if str::from_utf8(bytes).is_ok() => UTF_8,
        (0, 0) => WINDOWS_1252,
        // A few zeros are damage, which `decode` refuses.
        (even, odd) if 8 * (even + odd) < bytes.len() => UTF_8,
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}
