//! An output that replaces a file only once it is complete.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::{create, duplicate, temporary_name};
use crate::signals::remove_on_signal;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// A temporary file beside the destination, which goes if this is dropped; or else the
/// device, pipe or open descriptor that was named, which must never be replaced.
pub(crate) struct Target {
    pub file: File,
    pending: Option<Pending>,
}

struct Pending {
    temporary: PathBuf,
    destination: PathBuf,
    replaced: Option<Metadata>,
}

impl Target {
    pub fn create(path: &Path) -> io::Result<Self> {
        let destination = follow_links(path)?;
        if path == "-" || (is_descriptor(&destination) && destination.ends_with("1")) {
            return Self::direct(duplicate(io::stdout())?);
        } else if is_descriptor(&destination) {
            return Self::direct(File::options().append(true).open(path)?);
        }
        // Opening, unlike renaming, refuses a directory or a read-only file.
        let replaced = match File::options().write(true).open(&destination) {
            Ok(file) => match file.metadata()? {
                metadata if metadata.is_file() => Some(metadata),
                _ => return Self::direct(file),
            },
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let directory = directory_of(&destination);
        let temporary = temporary_name(directory);
        remove_on_signal(Some(&temporary));
        let file = create(&temporary, replaced.is_some()).map_err(|error| {
            let directory = directory.display();
            io::Error::other(format!(
                "cannot make a file in the directory {directory}: {error}"
            ))
        })?;
        let pending = Some(Pending {
            temporary,
            destination,
            replaced,
        });
        Ok(Self { file, pending })
    }

    fn direct(file: File) -> io::Result<Self> {
        if file.is_terminal() {
            return Err(io::Error::other("binary data is not written to a terminal"));
        }
        Ok(Self {
            file,
            pending: None,
        })
    }

    /// Whether what has been written can be read back and changed.
    pub fn is_rewritable(&self) -> bool {
        self.pending.is_some()
    }

    pub fn commit(mut self) -> io::Result<()> {
        if let Some(pending) = &self.pending {
            if let Some(replaced) = &pending.replaced {
                keep_owner(&self.file, replaced);
                self.file.set_permissions(replaced.permissions())?;
                // Some file systems report a full disk only now, and a crash must not lose both.
                self.file.sync_data()?;
            }
            fs::rename(&pending.temporary, &pending.destination)?;
            remove_on_signal(None);
        }
        self.pending = None;
        Ok(())
    }
}

impl Drop for Target {
    fn drop(&mut self) {
        if let Some(pending) = &self.pending {
            let _ = fs::remove_file(&pending.temporary);
            remove_on_signal(None);
        }
    }
}

/// As far as this user may.
#[cfg(unix)]
fn keep_owner(file: &File, replaced: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, None, Some(replaced.gid()));
    let _ = fchown(file, Some(replaced.uid()), None);
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}

/// The end of a chain of symbolic links, which need not exist.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if !path.is_symlink() || is_descriptor(&path) {
            return Ok(path);
        }
        path = directory_of(&path).join(path.read_link()?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether `path` names a file that is already open, as `/dev/fd/1` does.
fn is_descriptor(path: &Path) -> bool {
    directory_of(path).canonicalize().is_ok_and(|directory| {
        directory == Path::new("/dev/fd")
            || (directory.starts_with("/proc") && directory.ends_with("fd"))
    })
}

fn directory_of(path: &Path) -> &Path {
    (path.parent().filter(|parent| *parent != "")).unwrap_or(Path::new("."))
}
