//! What strategies implement, what each side sees, regret, and faults.

mod declared;
mod fault;
mod lanes;
mod one_game;
mod regret;

pub use declared::{Draw, Feedback, Game, Means, Sight};
pub(crate) use declared::{MAX_ARMS, Side};
pub(crate) use fault::{Fault, UnplacedFault, guard};
pub use lanes::{BatchCasino, BatchGambler, CasinoRule, GamblerRule, Seen, View};
pub use one_game::{Casino, Gambler, Outcome, Past, Sampler};
pub(crate) use regret::{Regret, regret};
