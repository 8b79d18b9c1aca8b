//! The games that one side is about to play, and their random streams.

use std::ops::Range;
use std::sync::Arc;

use super::progress::BatchProgress;
use crate::game::rules::{Game, UnplacedFault};
use crate::math::{Key, Lanes, Rng};

/// The games that one side is about to play.
#[derive(Clone)]
pub(crate) struct Batch {
    pub(crate) game: Game,
    /// Their numbers, from 0.
    pub(crate) games: Range<u64>,
    /// How many times the games are played side by side. If several, they fill whole chunks.
    pub(crate) copies: usize,
    /// The key of this side's random streams.
    pub(crate) key: Key,
    pub(crate) progress: Arc<BatchProgress>,
}

/// Which stream a sampler draws from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stream {
    /// The one that decides the pull.
    Real = 0,
    /// A separate one, from which a casino's estimate of the odds is made.
    Probe = 1,
}

impl Batch {
    pub(crate) fn new(
        game: Game,
        games: Range<u64>,
        key: Key,
        progress: &Arc<BatchProgress>,
    ) -> Self {
        Self { game, games, copies: 1, key, progress: Arc::clone(progress) }
    }

    pub(crate) fn count(&self) -> usize {
        (self.games.end - self.games.start) as usize * self.copies
    }

    /// The first game of each chunk.
    pub(crate) fn chunks<L: Lanes>(&self) -> impl Iterator<Item = u64> + use<L> {
        std::iter::repeat_n(self.games.clone().step_by(L::WIDTH), self.copies).flatten()
    }

    pub(super) fn key(&self, stream: Stream) -> Key {
        match stream {
            Stream::Real => self.key,
            Stream::Probe => self.key.child("probe"),
        }
    }

    /// One stream for each game.
    pub(crate) fn rngs(&self, stream: Stream) -> Vec<Rng> {
        let key = self.key(stream);
        self.games.clone().cycle().take(self.count()).map(|game| key.rng(game)).collect()
    }

    /// Plays the games one at a time, noting which so that a stall can be laid at its door.
    pub(crate) fn each_game(
        &self,
        mut play: impl FnMut(usize) -> Result<(), String>,
    ) -> Result<(), UnplacedFault> {
        (0..self.count()).try_for_each(|place| {
            self.progress.playing(place);
            play(place).map_err(|text| UnplacedFault::at(place, text))
        })
    }
}
