//! Playing a plan: scheduling, shards, and saved results.

mod disk;
mod folder;
mod game_results;
mod games_file;
mod gather;
mod late_files;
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
pub(crate) use game_results::{Forfeit, GameResults, Series};
pub(crate) use games_file::UnsavedGames;
pub(crate) use merge::merge;
pub(crate) use pilot::chosen;
pub(crate) use play::{Ending, Monitor, Options, play};
pub(crate) use recheck::recheck;
pub(crate) use sbatch::option_text;
pub(crate) use schedule::remaining_effort;
pub(crate) use shard::{MAX_SHARDS, Shard};
pub(crate) use slurm::Jobs;
