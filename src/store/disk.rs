//! Writing a file safely, and how using a folder can fail.

use crate::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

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
pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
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
    write_beside(path, durable, write, |temporary| fs::rename(temporary, path))
}

/// Writes a whole file or none, with its folder, unless one is there. Returns whether it did.
pub(crate) fn create_atomically(path: &Path, text: &str) -> Result<bool, Error> {
    let is_taken = || path.symlink_metadata().is_ok();
    if is_taken() {
        return Ok(false);
    }
    path.parent().map_or(Ok(()), create_folder).map_err(Error::writing(path))?;
    // A link never replaces a file that has appeared meanwhile, but not every disk has links.
    let name = |temporary: &Path| match fs::hard_link(temporary, path) {
        Err(_) if !is_taken() => fs::rename(temporary, path).map(|()| true),
        linked => fs::remove_file(temporary).map(|()| linked.is_ok()),
    };
    write_beside(path, true, |file| file.write_all(text.as_bytes()), name)
}

/// Writes a temporary file beside `path`, which `name` then puts in its place.
fn write_beside<T>(
    path: &Path,
    durable: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    name: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<T, Error> {
    static WRITTEN: AtomicU64 = AtomicU64::new(0);
    let (process, number) = (std::process::id(), WRITTEN.fetch_add(1, Relaxed));
    let temporary = path.with_file_name(format!("{TEMPORARY}{process}-{number}"));
    let attempt = || {
        let mut out = BufWriter::with_capacity(1 << 16, File::create(&temporary)?);
        write(&mut out)?;
        let file = out.into_inner()?;
        if durable {
            file.sync_data()?;
        }
        let named = name(&temporary)?;
        path.parent().filter(|_| durable).map_or(Ok(()), sync_folder)?;
        Ok(named)
    };
    attempt().inspect_err(|_| drop(fs::remove_file(&temporary))).map_err(Error::writing(path))
}
