use super::super::{MAX_FILE_BYTES, decode};
use super::utf_16;

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "t [µs] = 20 °C, 5 €\n";
    let marked = format!("\u{FEFF}{text}");
    for bytes in [
        text.as_bytes().to_vec(),
        marked.as_bytes().to_vec(),
        utf_16(text, u16::to_le_bytes),
        utf_16(text, u16::to_be_bytes),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        b"t [\xB5s] = 20 \xB0C, 5 \x80\n".to_vec(),
    ] {
        assert_eq!(decode(&bytes).unwrap(), text);
    }
}

#[test]
fn every_line_end_becomes_a_newline() {
    let text = decode(b"a\r\nb\rc\nd\r\r\ne\r\n\r\n\x1A").unwrap();
    assert_eq!(text, "a\nb\nc\nd\ne\n\n");
}

#[test]
fn what_is_not_text_is_refused() {
    let message = |bytes: &[u8]| decode(bytes).unwrap_err().to_string();
    assert!(message(b"PK\x03\x04\x14\x00").contains("save it as CSV"));
    assert!(message(b"\xFF\xFE\0\0a\0\0\0").contains("save it as UTF-8"));
    assert!(message(b"\xFF\xFEa\0b").contains("save it as UTF-8"));
    assert!(message(b"a long line with one \0 in it").contains("save it as UTF-8"));
    assert!(message(&vec![0; MAX_FILE_BYTES as usize + 1]).contains("limit"));
}
