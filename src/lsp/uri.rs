//! Between URIs and paths.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use lsp_types::Uri;

/// The file that a `file:` URI names.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    if !uri.scheme()?.eq_lowercase("file") {
        return None;
    }
    let host = uri.authority().map_or("", |authority| authority.as_str());
    let path = uri.path().as_estr().decode().into_string_lossy();
    Some(local_path(host, &path, cfg!(windows)).into())
}

pub fn from_path(path: &Path) -> Uri {
    file_uri(&path.to_string_lossy(), cfg!(windows)).parse().expect("all else is escaped")
}

/// Escapes what no URI may hold, and leaves a valid one as it is.
pub fn escape_stray_characters(uri: &str) -> String {
    if uri.parse::<Uri>().is_ok() { uri.into() } else { escape(uri, "/:%@!$&'()*+,;=") }
}

fn local_path(host: &str, path: &str, windows: bool) -> String {
    let path = match path.as_bytes() {
        _ if !host.is_empty() && host != "localhost" => format!("//{host}{path}"),
        [b'/', drive, b':', ..] if windows => {
            format!("{}{}", drive.to_ascii_uppercase() as char, &path[2..])
        }
        _ => path.into(),
    };
    if windows { path.replace('/', "\\") } else { path }
}

fn file_uri(path: &str, windows: bool) -> String {
    if !windows {
        return format!("file://{}", escape(path, "/"));
    }
    // A canonical path on Windows starts with `\\?\`.
    let path = path.replacen(r"\\?\UNC\", r"\\", 1).replacen(r"\\?\", "", 1).replace('\\', "/");
    match path.strip_prefix("//") {
        Some(shared) => format!("file://{}", escape(shared, "/")),
        None => format!("file:///{}", escape(&path, "/:")),
    }
}

fn escape(text: &str, kept: &str) -> String {
    let mut escaped = String::new();
    for byte in text.bytes() {
        let character = byte as char;
        if byte.is_ascii_alphanumeric() || "-._~".contains(character) || kept.contains(character) {
            escaped.push(character);
        } else {
            let _ = write!(escaped, "%{byte:02X}");
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::{file_uri, local_path};

    #[test]
    fn windows_drives_and_shares_convert_both_ways() {
        assert_eq!(local_path("", "/c:/My Models/a.tdes", true), r"C:\My Models\a.tdes");
        assert_eq!(local_path("server", "/share/a.tdes", true), r"\\server\share\a.tdes");
        assert_eq!(
            file_uri(r"\\?\C:\My Models\ö#.tdes", true),
            "file:///C:/My%20Models/%C3%B6%23.tdes"
        );
        assert_eq!(file_uri(r"\\?\UNC\server\share\a.tdes", true), "file://server/share/a.tdes");
    }
}
