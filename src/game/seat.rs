//! How the referee talks to a strategy: one dynamic call for a whole batch of games.
//!
//! A batch is cut into chunks of `L::WIDTH` games. Per-arm data is laid out chunk by chunk, and
//! arm by arm within a chunk. Lanes past the batch's last game are played and thrown away.

use std::ops::Range;
use std::sync::Arc;

use super::draw::Drawing;
use super::fault::UnplacedFault;
use super::progress::BatchProgress;
use super::rules::{Feedback, Game};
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
    pub(super) fn chunks<L: Lanes>(&self) -> impl Iterator<Item = u64> + use<L> {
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

/// One chunk's pull.
#[derive(Clone, Copy)]
pub(super) struct Pull<L> {
    pub(super) arm: L,
    pub(super) chance: L,
    pub(super) cost: L,
}

/// A step of a gambler's path against V.
#[derive(Clone, Copy)]
pub(super) struct PathStep<L> {
    pub(super) odds: [L; 2],
    /// Of the pull that moves it on, negated where its odds are below alpha; NaN if they are
    /// invalid.
    pub(super) chance: L,
}

/// What a gambler may see of a round. What it may not see is empty.
pub(super) struct BatchOutcome<'a, L> {
    pub(super) round: u64,
    pub(super) pulls: &'a [Pull<L>],
    pub(super) odds: &'a [L],
    pub(super) costs: &'a [L],
}

/// What a casino may see before a round. What it may not see is empty.
pub(super) struct BatchView<'a, L> {
    pub(super) round: u64,
    pub(super) last_pulls: &'a [Pull<L>],
    pub(super) odds: &'a [L],
}

pub(super) trait GamblerSeat<L> {
    fn odds(&mut self, round: u64, odds: &mut [L]) -> Result<(), UnplacedFault>;
    /// Fills `arms` with the same number of independent draws for each chunk.
    fn choose(&mut self, round: u64, stream: Stream, arms: &mut [L]) -> Result<(), UnplacedFault>;
    fn observe(&mut self, outcome: &BatchOutcome<L>) -> Result<(), UnplacedFault>;
    /// Ends the round. Afterwards only the arms of its pulls may be read.
    fn draw_and_observe(&mut self, drawing: &mut Drawing<L>) -> Result<(), UnplacedFault>
    where
        L: Lanes,
    {
        drawing.draw()?;
        let costs = if drawing.feedback == Feedback::Full { drawing.costs } else { &[] };
        self.observe(&BatchOutcome {
            round: drawing.round,
            pulls: drawing.pulls,
            odds: drawing.odds,
            costs,
        })
    }
    /// Takes the next steps of the path against V at K=2, in the first chunk.
    fn walk(&mut self, _alpha: L, _ignored_cost: f64, _steps: &mut [PathStep<L>]) {
        unreachable!("only a gambler on lanes declares an ignored cost")
    }
    /// The first game's barrier under an arm.
    fn barrier(&self, _arm: usize) -> Option<f64> {
        None
    }
}

pub(super) trait CasinoSeat<L> {
    fn costs(&mut self, batch_view: &BatchView<L>, costs: &mut [L]) -> Result<(), UnplacedFault>;
    /// The means of the costs that it has just set.
    fn means(&mut self, batch_view: &BatchView<L>, means: &mut [L]) -> Result<(), UnplacedFault>;
}

/// One chunk's share of per-arm data, which is empty if the whole is.
#[inline(always)]
pub(super) fn share<T>(all: &[T], chunk: usize, arms: usize) -> &[T] {
    all.get(chunk * arms..(chunk + 1) * arms).unwrap_or_default()
}

/// Each game's row of per-arm data in turn.
pub(super) fn rows<L: Lanes>(lanes: &[L], games: usize) -> impl Iterator<Item = f64> {
    let width = lanes.len() / games.div_ceil(L::WIDTH);
    (0..games).flat_map(move |game| {
        share(lanes, game / L::WIDTH, width).iter().map(move |value| value.lane(game % L::WIDTH))
    })
}

/// Runs the body with `L`'s instructions. K = 2, the paper's case, gets a copy of its own in
/// which the loops over arms unroll.
macro_rules! vectorized {
    ($lanes:ty, $arms:ident = $count:expr, $body:block) => {{
        let count: usize = $count;
        if count == 2 {
            <$lanes>::vectorize(
                #[inline(always)]
                || {
                    let $arms = 2;
                    $body
                },
            )
        } else {
            <$lanes>::vectorize(
                #[inline(always)]
                || {
                    let $arms = count;
                    $body
                },
            )
        }
    }};
}
pub(super) use vectorized;
