//! Tournaments of gamblers against casinos in the adversarial multi-armed bandit game.
//!
//! This is the library behind the `tournament` command. Use it to add strategies written in Rust:
//! implement [`Gambler`], [`Sampler`] or [`Casino`], add a [`Strategy`] to the [`builtins`], and
//! hand them to [`main`]. Your program then has the whole command line, and league files can name
//! your strategy and set its parameters.
//!
//! ```
//! use bandit_tournament::{Feedback, Gambler, Outcome, Param, Rng, Strategy, builtins, contract};
//!
//! #[derive(serde::Deserialize)]
//! struct Params {
//!     loyalty: f64,
//! }
//!
//! /// Leans towards the last arm that cost less than 1/2.
//! struct Loyal {
//!     loyalty: f64,
//!     arm: usize,
//! }
//!
//! impl Gambler for Loyal {
//!     fn odds(&mut self, odds: &mut [f64]) {
//!         odds.fill((1.0 - self.loyalty) / odds.len() as f64);
//!         odds[self.arm] += self.loyalty;
//!     }
//!
//!     fn observe(&mut self, outcome: &Outcome, _: &mut Rng) {
//!         if outcome.cost < 0.5 {
//!             self.arm = outcome.arm;
//!         }
//!     }
//! }
//!
//! let loyal = Strategy::gambler("Loyal", "Stays with a cheap arm", Feedback::Bandit, |p: &Params, _, _| {
//!     Loyal { loyalty: p.loyalty, arm: 0 }
//! });
//! let loyalty = Param::real("loyalty", "the extra odds").within(0.0, 1.0).default("1 - 1/sqrt(T)");
//! let registry = builtins().with(loyal.param(loyalty));
//!
//! contract::gambler(&registry, "Loyal(loyalty: 0.9)", contract::SIZES)?;
//! // In a program's `main`: bandit_tournament::main(registry)
//! # Ok::<(), contract::Breach>(())
//! ```
//!
//! For the speed of the built-in strategies, write yours with [`batch`].

mod cli;
pub mod contract;
mod cost_table;
mod error;
mod exact;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod game;
mod league;
mod math;
mod plugin;
mod report;
mod reproduce;
mod run;
mod stats;
#[path = "../strategies/mod.rs"]
mod strategies;
#[cfg(test)]
mod testing;
mod text;

pub use cli::main;
pub use error::{Error, ErrorKind};
pub use game::{
    Casino, Feedback, Gambler, Game, Outcome, Param, Past, Registry, Sampler, Schedule, Sight,
    Strategy,
};
pub use math::Rng;
pub use strategies::builtins;

pub mod batch {
    //! Strategies that play several games at once, one in each vector lane.
    //!
    //! Write the formula once over [`Lanes`]. A rule holds the parameters and the declared traits,
    //! and starts a state for each group of games.
    //!
    //! ```
    //! use bandit_tournament::batch::{BatchCasino, CasinoRule, LaneRng, Lanes, View};
    //! use bandit_tournament::{Game, Sight, Strategy, builtins, contract};
    //!
    //! /// Each arm costs its own odds.
    //! #[derive(serde::Deserialize)]
    //! struct Mirror;
    //!
    //! impl CasinoRule for Mirror {
    //!     const SIGHT: Sight = Sight::Odds;
    //!
    //!     fn start<L: Lanes>(&self, _: Game) -> impl BatchCasino<L> + 'static {
    //!         Mirror
    //!     }
    //! }
    //!
    //! impl<L: Lanes> BatchCasino<L> for Mirror {
    //!     #[inline(always)]
    //!     fn costs(&mut self, view: &View<L>, _: &mut LaneRng<L>, costs: &mut [L]) {
    //!         for (cost, &p) in costs.iter_mut().zip(view.odds) {
    //!             *cost = p.min(1.0);
    //!         }
    //!     }
    //! }
    //!
    //! let registry = builtins().with(Strategy::batch_casino::<Mirror>("Mirror", "Costs are odds"));
    //! contract::casino(&registry, "Mirror", contract::SIZES)?;
    //! # Ok::<(), contract::Breach>(())
    //! ```

    pub use crate::game::{BatchCasino, BatchGambler, CasinoRule, Draw, GamblerRule, Seen, View};
    pub use crate::math::{LaneRng, Lanes, Weights, softmax};
}
