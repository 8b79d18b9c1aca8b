//! One gambler against one casino, and the random streams of their games.

use std::ops::Range;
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
    /// 0 for scored games. Each set of pilot games has a number, and so streams of its own, so that
    /// choosing by them biases no score.
    pub(crate) pilot: u64,
}

pub(super) struct Keys {
    pub(super) gambler: Key,
    pub(super) casino: Key,
    pub(super) referee: Key,
}

impl Pairing {
    fn root(&self) -> Key {
        let numbers = [self.seed, self.game.arms as u64, self.game.rounds, self.pilot];
        Key::new(&numbers.map(u64::to_le_bytes))
    }

    pub(super) fn keys(&self) -> Keys {
        // In pilot games, every casino meets the same random numbers.
        let casino =
            self.root().child(if self.pilot > 0 { "" } else { &self.casino.identity.streams });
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

    /// For the random numbers of a search against this gambler.
    pub(crate) fn pilot_key(&self) -> Key {
        self.root().child(&self.gambler.identity.streams).child("search")
    }

    /// Cuts pilot games into batches, the same way on every machine.
    pub(crate) fn batches(&self, games: Range<u64>) -> impl Iterator<Item = Range<u64>> + use<> {
        let size = match self.game {
            _ if !self.is_batched() => 64,
            Game { arms: 17.., .. } => 16,
            Game { rounds: ..=250, .. } => 512,
            _ => 128,
        };
        let blocks = games.start / size..games.end.div_ceil(size);
        let part = move |block| games.start.max(block * size)..games.end.min((block + 1) * size);
        blocks.map(part).filter(|part| !part.is_empty())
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
