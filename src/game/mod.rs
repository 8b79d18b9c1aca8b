//! The game: what strategies implement, who sees what, and the referee.

mod batch;
mod fault;
mod feed;
mod lane_seat;
mod one_game;
mod pairing;
mod param;
mod play;
mod player;
mod referee;
mod registry;
mod rules;
mod seat;
mod setup;
mod transcript;
mod watch;

pub use batch::{BatchCasino, BatchGambler, CasinoRule, GamblerRule, Seen, View};
pub(crate) use fault::{Fault, Slip};
pub(crate) use feed::{Step, feed};
pub use one_game::{Casino, Gambler, Outcome, Past, Sampler};
pub(crate) use one_game::{RowCasino, RowGambler, RowSeen, RowView};
pub(crate) use pairing::Pairing;
pub(crate) use param::{Counts, Kind};
pub use param::{Param, Schedule};
pub(crate) use play::{CURVE_GAMES, Scores, checkpoints, regret};
pub(crate) use player::{CasinoPlayer, GamblerPlayer, Identity};
pub(crate) use registry::{Build, BuiltCasino};
pub use registry::{Registry, Strategy};
pub(crate) use rules::Side;
pub use rules::{Draw, Feedback, Game, Sight};
pub(crate) use seat::{Batch, Coins};
pub(crate) use setup::{Context, Setup, SetupError};
pub(crate) use transcript::{Round, transcribe};
pub(crate) use watch::{Watch, watched};
