//! Named strategies, and how they are built into players.

mod setup;
mod strategy;

pub(crate) use setup::{Context, Setup, SetupError};
pub(crate) use strategy::{Build, BuiltCasino};
pub use strategy::{Registry, Strategy};
