mod bh;
mod encoding;
mod properties;
mod samples;

use super::error::TextError;

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], file: &str) {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 * b.abs();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "{file:?} gave {found:?}, not {expected:?}"
    );
}

/// Each file is refused with a message that holds the text beside it.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(
    parse: fn(&[u8]) -> Result<T, TextError>,
    cases: &[(&str, &str)],
) {
    for (file, expected) in cases {
        let message = parse(file.as_bytes()).expect_err(file).to_string();
        assert!(message.contains(expected), "{file:?} gave: {message}");
    }
}
