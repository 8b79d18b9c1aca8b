//! Merging shards, and playing them under Slurm.

mod gather;
mod merge;
mod sbatch;
mod slurm;

pub(crate) use merge::merge;
pub(crate) use sbatch::option_text;
pub(crate) use slurm::Jobs;
