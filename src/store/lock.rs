//! Keeping a second run out of a folder.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::disk::TEMPORARY;
use crate::error::{Error, bad_input};

/// It is on an empty file of its own: on Windows and SMB mounts, a lock shuts out readers too.
pub(super) struct Lock {
    _file: File,
    /// A file that was made for it, and that goes again if the folder is refused.
    made: Option<PathBuf>,
}

impl Lock {
    pub(super) fn take(folder: &Path, games_file: &File) -> Result<Self, Error> {
        // Some cluster file systems have no locks; that must not stop a run.
        let is_held = |tried| matches!(tried, Err(TryLockError::WouldBlock));
        let refuse = || {
            let cause = format!("another run is using {}", folder.display());
            bad_input(cause, "wait for it, or use another folder; each shard needs its own")
        };
        // Versions that write format 3 and below lock the games themselves.
        if is_held(games_file.try_lock_shared()) {
            return refuse();
        }
        games_file.unlock().ok();
        let path = folder.join(format!("{TEMPORARY}lock"));
        let made = (!path.exists()).then(|| path.clone());
        let file = File::options().write(true).create(true).truncate(false).open(&path);
        let file = file.map_err(Error::writing(&path))?;
        if is_held(file.try_lock()) { refuse() } else { Ok(Self { _file: file, made }) }
    }

    /// Leaves the file in place, since removing it could let two later runs lock two files.
    pub(super) fn keep(mut self) -> Self {
        self.made = None;
        self
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.made.iter().for_each(|path| drop(fs::remove_file(path)));
    }
}
