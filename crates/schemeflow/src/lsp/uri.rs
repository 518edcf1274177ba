//! Between URIs and paths. Clients spell one path in many ways, so only paths are ever compared.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use tower_lsp::ls_types::Uri;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~')
    .remove(b'/');

/// A buffer with no file gets a relative path of one component, which no file has.
pub fn path(uri: &Uri) -> PathBuf {
    if !uri.scheme().as_str().eq_ignore_ascii_case("file") {
        return uri.as_str().replace(['/', '\\'], "%2F").into();
    }
    let host = uri
        .authority()
        .map(|authority| authority.host())
        .filter(|host| !["", "localhost"].contains(host));
    // Bytes, since the name of a file need not be UTF-8.
    let mut bytes: Vec<u8> = percent_decode_str(uri.path().as_str()).collect();
    match (host, bytes.as_mut_slice()) {
        // A file on another host is a network share.
        (Some(host), _) => drop(bytes.splice(0..0, format!("//{host}").bytes())),
        // Clients differ in the case of a drive letter, and Windows has no slash before it.
        (None, [b'/', drive, b':', ..]) if drive.is_ascii_alphabetic() => {
            drive.make_ascii_uppercase();
            bytes.drain(..usize::from(cfg!(windows)));
        }
        _ => {}
    }
    from_bytes(bytes)
}

#[cfg(unix)]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

/// A `file:` URI for an absolute path, and a relative reference for any other.
pub fn reference(path: &Path) -> String {
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    let bytes: Vec<_> = bytes
        .map(|&byte| {
            if cfg!(windows) && byte == b'\\' {
                b'/'
            } else {
                byte
            }
        })
        .collect();
    let encoded = percent_encode(&bytes, RESERVED);
    match bytes.as_slice() {
        _ if path.is_relative() => encoded.to_string(),
        [b'/', b'/', ..] => format!("file:{encoded}"),
        [b'/', ..] => format!("file://{encoded}"),
        _ => format!("file:///{encoded}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path_of(uri: &str) -> PathBuf {
        path(&uri.parse().unwrap())
    }

    #[test]
    fn every_clients_spelling_gives_one_path() {
        for uri in [
            "file:///a%20b%2B%CE%BB.scm",
            "file:///a%20b+%ce%bb.scm",
            "file://localhost/a%20b+%CE%BB.scm",
        ] {
            assert_eq!(path_of(uri), Path::new("/a b+λ.scm"));
        }
        assert_eq!(path_of("file:///c%3A/x.scm"), path_of("file:///C:/x.scm"));
        assert!(path_of("untitled:/a/Untitled-1").is_relative());
    }

    #[test]
    fn a_percent_sign_in_a_name_survives() {
        let file = std::env::temp_dir().join("srfi").join("%3a1 é.sls");
        assert_eq!(path_of(&reference(&file)), file);
    }
}
