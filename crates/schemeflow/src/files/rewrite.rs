//! Writing a file back with other blanks at the ends of its lines, and every other byte as it was.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use encoding_rs::UTF_16BE;

use super::decode::{decode, utf16};
use super::{cause, read_bytes};

const BLANKS: [char; 2] = [' ', '\t'];

/// Replaces the file, whose text is `old`, whole or not at all. The error is a phrase.
pub fn rewrite(path: &Path, old: &str, new: &str) -> Result<(), String> {
    let bytes = read_bytes(path)?;
    if decode(bytes.clone())?.text != old {
        return Err("it has changed since it was read".to_owned());
    }
    replace(path, &reencode(&bytes, old, new)?).map_err(|error| cause(path, error))
}

/// The bytes for `new`, where `bytes` decode to `old` and the two texts differ only in such blanks.
///
/// Decoding may lose something, so the text is not encoded again. In every encoding that is read,
/// a blank or a line's end is one unit of its own, and these can be changed where they stand.
pub fn reencode(bytes: &[u8], old: &str, new: &str) -> Result<Vec<u8>, String> {
    let wide = utf16(bytes);
    let unit = |ascii: u8| match wide {
        None => vec![ascii],
        Some(encoding) if encoding == UTF_16BE => vec![0, ascii],
        Some(_) => vec![ascii, 0],
    };
    let (width, ends) = (unit(b' ').len(), [unit(b'\n'), unit(b'\r')]);
    let mark = encoding_rs::Encoding::for_bom(bytes).map_or(0, |(_, length)| length);
    // Decoding drops these from the end of a file.
    let padding = [unit(0x1A), unit(0)];
    let is_padding = |last: &&[u8]| padding.iter().any(|unit| unit == last);
    let end = bytes.len() - width * bytes[mark..].rchunks(width).take_while(is_padding).count();

    let (mut result, mut rest) = (bytes[..mark].to_vec(), &bytes[mark..end]);
    for (old, new) in old.split(['\n', '\r']).zip(new.split(['\n', '\r'])) {
        let ending = rest
            .chunks(width)
            .position(|next| ends.iter().any(|end| end == next));
        let (line, after) = rest.split_at(ending.map_or(rest.len(), |units| units * width));
        let ([old_before, old_after], [before, after_code]) = (margins(old), margins(new));
        let code = width * old_before.len()..line.len().saturating_sub(width * old_after.len());
        result.extend(before.bytes().flat_map(unit));
        result.extend(line.get(code).unwrap_or_default());
        result.extend(after_code.bytes().flat_map(unit));
        let (ending, after) = after.split_at(width.min(after.len()));
        result.extend(ending);
        rest = after;
    }
    result.extend(&bytes[end..]);
    // A `coding:` comment counts only near the start of a file, and may have been pushed away.
    if decode(result.clone())?.text != new {
        return Err("it would not read the same in its encoding; save it as UTF-8".to_owned());
    }
    Ok(result)
}

/// The blanks at the start of a line, and those at its end.
fn margins(line: &str) -> [&str; 2] {
    let rest = line.trim_start_matches(BLANKS);
    let code = rest.trim_end_matches(BLANKS);
    [&line[..line.len() - rest.len()], &rest[code.len()..]]
}

/// `path` must be canonical, or a link would be replaced and not the file that it leads to.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let metadata = fs::metadata(path)?;
    // A rename would get past the file's own permissions.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    fs::OpenOptions::new().write(true).open(path)?;
    let mut copy = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    copy.write_all(bytes)?;
    keep_owner(copy.as_file(), &metadata);
    copy.as_file().set_permissions(metadata.permissions())?;
    copy.as_file().sync_data()?;
    copy.persist(path).map(drop).map_err(|error| error.error)
}

#[cfg(unix)]
fn keep_owner(file: &fs::File, old: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    // Only root may give a file away. For anyone else it becomes theirs, as in most editors.
    let _ = fchown(file, Some(old.uid()), Some(old.gid()));
}

#[cfg(not(unix))]
fn keep_owner(_: &fs::File, _: &fs::Metadata) {}
