//! Writing a file safely, and how using a folder can fail.

use crate::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// What the name of a half-written file starts with.
pub(super) const TEMPORARY: &str = ".tournament-";

/// Makes the names in a folder survive a power cut.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    // Windows cannot open a folder, and some network file systems cannot sync one.
    let Ok(folder) = File::open(Path::new(".").join(folder)) else { return Ok(()) };
    folder.sync_all().or_else(|error| match error.kind() {
        InvalidInput | PermissionDenied | Unsupported => Ok(()),
        _ => Err(error),
    })
}

/// Creates a folder and its parents, so that they survive a power cut.
pub(super) fn create_folder(path: &Path) -> io::Result<()> {
    let missing = path.ancestors().take_while(|folder| !folder.exists()).count();
    fs::create_dir_all(path)?;
    path.ancestors().skip(1).take(missing.max(1)).try_for_each(sync_folder)
}

/// Replaces a file all at once, so that a crash leaves the old one or the new one. A `durable`
/// file survives a power cut too.
pub(crate) fn write_atomically(
    path: &Path,
    durable: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    static WRITTEN: AtomicU64 = AtomicU64::new(0);
    let (process, number) = (std::process::id(), WRITTEN.fetch_add(1, Relaxed));
    let temporary = path.with_file_name(format!("{TEMPORARY}{process}-{number}"));
    let replace = || {
        let mut out = BufWriter::with_capacity(1 << 16, File::create(&temporary)?);
        write(&mut out)?;
        let file = out.into_inner()?;
        if durable {
            file.sync_data()?;
        }
        fs::rename(&temporary, path)?;
        path.parent().filter(|_| durable).map_or(Ok(()), sync_folder)
    };
    replace().inspect_err(|_| drop(fs::remove_file(&temporary))).map_err(Error::writing(path))
}
