//! Playing a plan: scheduling, shards, and saved results.

mod disk;
mod folder;
mod gather;
mod journal;
mod late_files;
mod ledger;
mod manifest;
mod merge;
mod moments;
mod pilot;
mod play;
mod recheck;
mod sbatch;
mod schedule;
mod shard;
mod slurm;
mod workers;

pub(crate) use disk::write_atomically;
pub(crate) use folder::{Folder, load, saved_games};
pub(crate) use journal::Spool;
pub(crate) use ledger::{Forfeit, Ledger, Series};
pub(crate) use merge::merge;
pub(crate) use pilot::chosen;
pub(crate) use play::{Ending, Monitor, Options, play};
pub(crate) use recheck::recheck;
pub(crate) use sbatch::option_text;
pub(crate) use schedule::remaining_effort;
pub(crate) use shard::{MAX_SHARDS, Shard};
pub(crate) use slurm::Jobs;
