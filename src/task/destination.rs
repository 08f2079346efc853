//! Writing files whole or not at all.

use crate::error::{Cause, Error, Result, refuse};
use crate::text::printable;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A path as messages show it.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// A path that was found to be writable.
#[derive(Clone)]
pub struct Destination {
    given: PathBuf,
    /// With symbolic links followed, so that they stay links.
    path: PathBuf,
}

impl Destination {
    /// Tries the path before any work is done. It must not be the file that `source` names.
    pub fn new(given: &Path, source: &str) -> Result<Self> {
        let destination = Self { given: given.into(), path: target(given) };
        if destination.is_standard_output() {
            return Ok(destination);
        }
        if source != "-"
            && fs::canonicalize(crate::read::path_of(source))
                .is_ok_and(|source| source == destination.path)
        {
            refuse!("{}: the output would overwrite the input", shown(given));
        }
        if destination.path.is_dir()
            || given.file_name().is_none()
            || given.to_string_lossy().ends_with(std::path::is_separator)
        {
            return Err(destination.failure("it names a directory, and a file is needed"));
        }
        let probe = || match OpenOptions::new().append(true).open(&destination.path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ => destination.temporary().map(drop),
        };
        if !destination.is_stream() {
            probe().map_err(|error| destination.unwritable(&error))?;
        }
        Ok(destination)
    }

    /// For the library, where `-` is a file like any other.
    pub fn file(path: &Path) -> Result<Self> {
        Self::new(if path.as_os_str() == "-" { Path::new("./-") } else { path }, "")
    }

    /// The file that a write would replace, if there is one.
    pub fn existing(&self) -> Option<&Path> {
        (self.path.is_file() && descriptor(&self.path).is_none()).then_some(&self.path)
    }

    /// Copies the existing file to `STEM.LABEL.json` beside it, or to `STEM.LABEL-2.json` and so on
    /// if that name holds something else.
    pub fn copy_aside(&self, label: &str) -> Result<PathBuf> {
        let copy = || {
            let (bytes, mut file) = (fs::read(&self.path)?, self.temporary()?);
            file.write_all(&bytes)?;
            file.as_file().set_permissions(fs::metadata(&self.path)?.permissions())?;
            file.as_file().sync_all()?;
            let beside = if self.given.is_symlink() { &self.path } else { &self.given };
            let mut path = beside.with_extension(format!("{label}.json"));
            for number in 2.. {
                if path.is_file() && fs::read(&path).is_ok_and(|other| other == bytes) {
                    break;
                }
                file = match file.persist_noclobber(&path) {
                    Ok(_) => break,
                    Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => taken.file,
                    Err(failed) => return Err(failed.error),
                };
                path = beside.with_extension(format!("{label}-{number}.json"));
            }
            Ok(path)
        };
        copy().map_err(|error| {
            self.failure(&format!("what it holds cannot be kept beside it: {}", error.kind()))
        })
    }

    pub fn shown(&self) -> String {
        shown(&self.given)
    }

    pub fn is_standard_output(&self) -> bool {
        descriptor(&self.path) == Some(1)
    }

    /// Whether a second write would take the place of the first.
    pub fn is_replaceable(&self) -> bool {
        !self.is_standard_output() && !self.is_stream()
    }

    /// A device, a pipe or an open descriptor, which is written to and never replaced.
    fn is_stream(&self) -> bool {
        self.path.exists() && (!self.path.is_file() || descriptor(&self.path).is_some())
    }

    fn unwritable(&self, error: &io::Error) -> Error {
        // The error's own text would name the temporary file.
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "its directory does not exist".into(),
            kind => kind.to_string(),
        };
        self.failure(&cause)
    }

    fn failure(&self, cause: &str) -> Error {
        Error::input(format!("{}: cannot be written: {cause}", self.shown()))
            .with_cause(Cause::Unwritable)
    }

    fn temporary(&self) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(TEMPORARY).suffix(".tmp");
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        builder.tempfile_in(
            self.path
                .parent()
                .filter(|parent| !parent.as_os_str().is_empty())
                .unwrap_or(Path::new(".")),
        )
    }

    /// Writes a temporary file beside the path, and renames it.
    pub fn write(&self, contents: impl AsRef<[u8]>) -> Result<()> {
        let bytes = contents.as_ref();
        let write = || {
            if self.is_standard_output() {
                let mut out = io::stdout().lock();
                return match out.write_all(bytes).and_then(|()| out.flush()) {
                    Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                    written => written,
                };
            }
            if self.is_stream() {
                return OpenOptions::new().append(true).open(&self.path)?.write_all(bytes);
            }
            let mut file = self.temporary()?;
            file.write_all(bytes)?;
            if let Ok(old) = fs::metadata(&self.path) {
                file.as_file().set_permissions(old.permissions())?;
            }
            file.as_file().sync_all()?;
            file.persist(&self.path).map(drop).map_err(|error| error.error)
        };
        write().map_err(|error| self.unwritable(&error))
    }
}

/// The number of the open file that a path such as `-` or `/dev/fd/3` stands for.
fn descriptor(path: &Path) -> Option<u32> {
    match path.to_str()? {
        "-" | "/dev/stdout" => Some(1),
        "/dev/stderr" => Some(2),
        path => path.strip_prefix("/dev/fd/").or(path.strip_prefix("/proc/self/fd/"))?.parse().ok(),
    }
}

/// Where a chain of symbolic links ends: at a descriptor, or at a file that need not exist yet.
fn target(given: &Path) -> PathBuf {
    let mut path = given.to_path_buf();
    for _ in 0..MOST_LINKS {
        if descriptor(&path).is_some() {
            return path;
        }
        let Ok(next) = fs::read_link(&path) else { break };
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        path = parent.unwrap_or(Path::new(".")).join(next);
    }
    fs::canonicalize(&path).unwrap_or(path)
}

/// A longer chain of links is taken for a circle, which the system then refuses to open.
const MOST_LINKS: usize = 64;

/// A file that is still being written has a name that begins with this.
pub const TEMPORARY: &str = ".packcert-";
