//! Playing a plan: scheduling, shards, and saved results.

mod disk;
mod folder;
mod format_1;
mod game_results;
mod games_file;
mod gather;
mod late_files;
mod lock;
mod manifest;
mod merge;
mod moments;
mod options;
mod pieces;
mod play;
mod recheck;
mod runner;
mod sbatch;
mod schedule;
mod shard;
mod slurm;
mod warnings;
mod workers;

pub(crate) use disk::{create_atomically, write_atomically};
pub(crate) use folder::{Folder, load, saved_games, saved_league};
pub(crate) use game_results::{Forfeit, GameResults, Series, Status};
pub(crate) use merge::merge;
pub(crate) use options::MAX_THREADS;
pub use options::Options;
pub(crate) use play::play;
pub(crate) use runner::Runner;
pub(crate) use sbatch::option_text;
pub(crate) use schedule::{leaping_advice, remaining_effort};
pub(crate) use shard::{MAX_SHARDS, Shard};
pub(crate) use slurm::Jobs;
