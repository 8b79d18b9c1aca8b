//! How a league is played. None of it changes a result.

use std::path::PathBuf;
use std::sync::Arc;

use crate::error::Error;
use crate::math::Simd;
use crate::store::Shard;
use crate::text::{Listener, Messages};

pub(crate) const MAX_THREADS: u64 = 1024;

/// How a league is played. None of it changes a result.
#[derive(Clone)]
pub struct Options {
    pub(crate) threads: usize,
    pub(crate) simd: Simd,
    pub(crate) shard: Option<Shard>,
    pub(crate) folder: Option<PathBuf>,
    pub(crate) on_progress: Arc<dyn Fn(f64) + Send + Sync>,
    pub(crate) is_cancelled: Arc<dyn Fn() -> bool + Send + Sync>,
    listener: Option<Listener>,
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

impl Default for Options {
    /// Every core, or those that Slurm allots; nothing saved; nothing told.
    fn default() -> Self {
        let allotted = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"]
            .iter()
            .find_map(|name| std::env::var(name).ok()?.parse::<usize>().ok());
        Self {
            threads: allotted.unwrap_or(usize::MAX).clamp(1, cores()),
            simd: Simd::widest(),
            shard: None,
            folder: None,
            on_progress: Arc::new(|_| {}),
            is_cancelled: Arc::new(|| false),
            listener: None,
        }
    }
}

impl Options {
    /// Plays on this many threads, kept from 1 to 1,024.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.clamp(1, MAX_THREADS as usize), ..self }
    }

    /// Saves games here as they finish, resumes from them, and writes the report, as `--out` does.
    #[must_use]
    pub fn folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..self }
    }

    /// Is told often what fraction of the work is done, and 1 when play ends.
    #[must_use]
    pub fn on_progress(self, listener: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { on_progress: Arc::new(listener), ..self }
    }

    /// Is given each line that the command would print on standard error: how a table was read,
    /// warnings, and what plug-ins print.
    #[must_use]
    pub fn on_message(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// Is asked often during play. Once it says yes, play stops, even inside a game.
    #[must_use]
    pub fn cancel_when(self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { is_cancelled: Arc::new(is_cancelled), ..self }
    }

    pub(crate) fn messages(&self) -> Messages {
        Messages::new(self.listener.clone())
    }

    /// Does parallel work on a pool of its own, so that callers share no threads.
    pub(crate) fn on_pool<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        Ok(pool(self.threads.min(cores()))?.install(work))
    }
}

pub(super) fn pool(threads: usize) -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build();
    pool.map_err(|error| Error::running(format!("cannot start threads: {error}\nhelp: use fewer")))
}
