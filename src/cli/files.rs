//! The certificates that some paths name.

use super::{input, terminal::Terminal};
use crate::error::{Error, Result};
use crate::task::destination::{TEMPORARY, shown};
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

/// A path, and the reason if it is already known not to hold a certificate.
pub type Found = (PathBuf, Result<()>);

/// Each file, and the certificates in each directory.
pub fn find(paths: &[PathBuf], terminal: &Terminal) -> Vec<Found> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        if path.is_dir() && !input::is_standard_input(path) {
            collect(path, &mut files, &mut HashSet::new(), terminal);
        } else {
            files.push((path.clone(), Ok(())));
        }
        if files.len() == before {
            files.push((path.clone(), Err(Error::input("the directory holds no certificate"))));
        }
    }
    files
}

/// The certificates in a directory and below it, in order. Whatever might be one and cannot be
/// read is listed with its error.
fn collect(
    directory: &Path,
    files: &mut Vec<Found>,
    seen: &mut HashSet<PathBuf>,
    terminal: &Terminal,
) {
    if fs::canonicalize(directory).is_ok_and(|real| !seen.insert(real)) {
        return;
    }
    let unreadable = |error: std::io::Error| Err(Error::input(format!("cannot be read: {error}")));
    let entries = fs::read_dir(directory)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = match entries {
        Ok(paths) => paths,
        Err(error) => return files.push((directory.into(), unreadable(error))),
    };
    paths.sort();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let readable = fs::metadata(&path).and_then(|kind| {
            if kind.is_file() { fs::File::open(&path).map(|_| kind) } else { Ok(kind) }
        });
        match readable {
            _ if name.starts_with(TEMPORARY) && name.ends_with(".tmp") || name == ".git" => {}
            Err(error) => files.push((path, unreadable(error))),
            Ok(kind) if kind.is_dir() => collect(&path, files, seen, terminal),
            // A compressed or renamed certificate must not be passed over.
            Ok(_) if !name.to_lowercase().contains(".json") && !input::is_certificate(&path) => {
                terminal.note(&format!(
                    "note: {} is not a certificate, and does not count",
                    shown(&path)
                ));
            }
            Ok(kind) if kind.is_file() => files.push((path, Ok(()))),
            Ok(_) => {
                files.push((path, Err(Error::input("cannot be read: it is not a regular file"))))
            }
        }
    }
}
