//! One gambler against one casino, and the random streams of their games.

use std::sync::Arc;

use super::player::{CasinoPlayer, GamblerPlayer};
use super::rules::{Draw, Game, Sight};
use crate::math::{Key, Simd};

/// Rough nanoseconds per arm for a draw by a gambler whose odds are costly.
const DRAW_EFFORT: f64 = 2.0;

#[derive(Clone)]
pub(crate) struct Pairing {
    pub(crate) game: Game,
    pub(crate) gambler: Arc<GamblerPlayer>,
    pub(crate) casino: Arc<CasinoPlayer>,
    pub(crate) seed: u64,
    /// How many draws estimate a sampler's odds.
    pub(crate) odds_draws: usize,
    /// Pilot games have streams of their own, so that choosing by them biases no score.
    pub(crate) pilot: bool,
}

pub(super) struct Keys {
    pub(super) gambler: Key,
    pub(super) casino: Key,
    pub(super) referee: Key,
}

impl Pairing {
    fn root(&self) -> Key {
        let numbers = [self.seed, self.game.arms as u64, self.game.rounds, self.pilot.into()];
        Key::new(&numbers.map(u64::to_le_bytes))
    }

    pub(super) fn keys(&self) -> Keys {
        let casino = self.root().child(&self.casino.identity.streams);
        let both = casino.child(&self.gambler.identity.streams);
        // An oblivious casino's stream knows nothing of the gambler, so all get the same costs.
        let dealer = if self.casino.sight == Sight::Oblivious { casino } else { both };
        Keys {
            gambler: both.child("gambler"),
            casino: dealer.child("casino"),
            referee: both.child("referee"),
        }
    }

    /// Equal only where every game's result is.
    pub(crate) fn fingerprint(&self) -> Key {
        let players = self.root().child(&self.casino.identity.results);
        players.child(&self.gambler.identity.results).child(&self.probes().to_string())
    }

    /// How many extra draws a round the gambler makes for the casino's estimate of its odds.
    pub(crate) fn probes(&self) -> usize {
        let estimated = self.gambler.draw == Draw::Sampler && self.casino.sight == Sight::Odds;
        if estimated { self.odds_draws } else { 0 }
    }

    pub(crate) fn as_pilot(&self) -> Self {
        Self { pilot: true, ..self.clone() }
    }

    pub(crate) fn has_plugin(&self) -> bool {
        self.gambler.identity.is_plugin || self.casino.identity.is_plugin
    }

    pub(crate) fn is_batched(&self) -> bool {
        self.gambler.is_batched() && self.casino.is_batched()
    }

    /// Rough nanoseconds for one game of a full batch, with AVX-512. Shards rest on it, so it is
    /// the same on every machine.
    pub(crate) fn effort(&self) -> f64 {
        self.slowed_effort(1.0)
    }

    /// Rough nanoseconds for some games on this machine.
    pub(crate) fn duration(&self, games: u64, simd: Simd) -> f64 {
        // Idle lanes cost as much as busy ones.
        let slowdown = match games {
            1 => Simd::SCALAR.slowdown(),
            _ => simd.slowdown() * games.next_multiple_of(simd.width()) as f64 / games as f64,
        };
        self.slowed_effort(slowdown) * games as f64
    }

    fn slowed_effort(&self, lanes: f64) -> f64 {
        let gambler = match (self.gambler.draw, self.casino.sight) {
            (Draw::Either, Sight::Oblivious | Sight::Pulls) => DRAW_EFFORT,
            _ => self.gambler.effort * (1.0 + self.probes() as f64),
        };
        let slowed = |effort, is_batched| if is_batched { effort * lanes } else { effort };
        let both = slowed(gambler, self.gambler.is_batched())
            + slowed(self.casino.effort, self.casino.is_batched());
        self.game.rounds as f64 * self.game.arms as f64 * both
    }
}
