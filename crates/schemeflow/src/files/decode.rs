//! From the bytes of a file, as people save them, to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use ide::workspace::Decoded;

/// How far into a file Guile and Emacs look for a `coding:` comment.
const HEAD_BYTES: usize = 500;

/// A file with more NULs than this in its head is not text.
const MAX_NULS: usize = 4;

/// The error is a phrase that says why the bytes are not text.
pub fn decode(bytes: Vec<u8>) -> Result<Decoded, String> {
    // First, since the little-endian mark of UTF-32 starts like that of UTF-16.
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("it is in UTF-32; save it as UTF-8".to_owned());
    }
    let mut decoded = match Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0)))
    {
        Some((encoding, mark)) if encoding == UTF_8 => from_eight_bits(bytes[mark..].to_vec()),
        Some((encoding, mark)) => from_encoding(encoding, &bytes[mark..]),
        None => from_eight_bits(bytes),
    };
    decoded
        .text
        .truncate(decoded.text.trim_end_matches(['\u{1A}', '\0']).len());
    // A NUL may stand in a string or a character literal, but a program does not start with many.
    if decoded
        .text
        .bytes()
        .take(HEAD_BYTES)
        .filter(|&byte| byte == 0)
        .count()
        > MAX_NULS
    {
        return Err("it is not a text file".to_owned());
    }
    Ok(decoded)
}

/// Which UTF-16 the bytes are read as, if they are.
pub fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let encoding = marked.or_else(|| unmarked_utf16(bytes));
    encoding.filter(|&encoding| encoding != UTF_8)
}

/// A program is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(HEAD_BYTES);
    // A binary file has zeros on both sides, so the other side must have few.
    let is_mostly_zero = |side: usize| {
        4 * units()
            .filter(|unit| unit[side] == 0 && unit[1 - side] != 0)
            .count()
            > units().count()
            && 8 * units().filter(|unit| unit[1 - side] == 0).count() < units().count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(side, _)| is_mostly_zero(side))
        .map(|(_, encoding)| encoding)
}

fn from_encoding(encoding: &'static Encoding, bytes: &[u8]) -> Decoded {
    let (text, had_errors) = encoding.decode_without_bom_handling(bytes);
    let guess = had_errors.then(|| {
        format!(
            "some bytes are not {}, and were read as U+FFFD",
            encoding.name()
        )
    });
    Decoded {
        text: text.into_owned(),
        guess,
    }
}

fn from_eight_bits(bytes: Vec<u8>) -> Decoded {
    // Other encodings are hardly ever valid UTF-8 by chance, so this outranks any comment.
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Decoded { text, guess: None },
        Err(error) => error,
    };
    let bytes = error.as_bytes();
    if let Some(encoding) = declared_encoding(bytes).filter(|&encoding| encoding != UTF_8) {
        return from_encoding(encoding, bytes);
    }
    // Only the stray bytes are Latin-1, so one of them does not spoil a file that is otherwise
    // UTF-8.
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    let line = 1 + bytes[..error.utf8_error().valid_up_to()]
        .iter()
        .filter(|&&byte| byte == b'\n')
        .count();
    let guess = format!(
        "line {line} is not UTF-8, and was read as Latin-1; a `coding: NAME` comment names \
         another encoding"
    );
    Decoded {
        text,
        guess: Some(guess),
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD_BYTES)]);
    let rest = head
        .split_once("coding:")
        .or_else(|| head.split_once("coding="))?
        .1
        .trim_start();
    let name = rest
        .split(|next: char| !next.is_ascii_alphanumeric() && !"-_".contains(next))
        .next()?;
    // Emacs writes `latin-1`, which the standard labels spell with no hyphen.
    let encoding = Encoding::for_label_no_replacement(name.replace("latin-", "latin").as_bytes())?;
    // The comment itself was read as ASCII, so the file is not in UTF-16 whatever it says.
    Some(encoding.output_encoding())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: &[u8]) -> String {
        decode(bytes.to_vec()).unwrap().text
    }

    #[test]
    fn a_declared_encoding_is_no_guess() {
        let decoded = decode(b";; -*- coding: koi8-r -*-\n\xC4\xC1".to_vec()).unwrap();
        assert_eq!(
            decoded,
            Decoded {
                text: ";; -*- coding: koi8-r -*-\nда".to_owned(),
                guess: None
            }
        );
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_in_utf8() {
        assert_eq!(text(b"\xCE\xBB\n\xE9"), "λ\né");
        assert!(
            decode(b"\xCE\xBB\n\xE9".to_vec())
                .unwrap()
                .guess
                .unwrap()
                .starts_with("line 2 is not UTF-8")
        );
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert_eq!(
            decode(b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03".to_vec()).unwrap_err(),
            "it is not a text file"
        );
        assert!(
            decode(b"\xFF\xFE\0\0(\0\0\0".to_vec())
                .unwrap_err()
                .contains("UTF-32")
        );
        assert_eq!(text(b"(display \"a\0b\")"), "(display \"a\0b\")");
    }
}
