//! One gambler against one casino, and the random streams of their games.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::batch_results::CURVE_GAMES;
use super::fault::UnplacedFault;
use super::player::{CasinoPlayer, GamblerPlayer};
use super::progress::BatchProgress;
use super::regret::Regret;
use super::rules::{Draw, Game, Side, Sight};
use super::seat::{Batch, GamblerSeat};
use crate::math::{Key, Lanes, Simd};

/// Rough nanoseconds per arm for a draw by a gambler whose odds are costly.
const DRAW_EFFORT: f64 = 2.0;

/// The most numbers in one array, unless a batch would be very small.
const ARRAY_NUMBERS: u64 = 1 << 15;
/// Rough nanoseconds per arm for each switch that the regret allows.
const SWITCH_EFFORT: f64 = 0.1;
/// Rough nanoseconds for a step of a path; and for a leapt game, and each of its rounds.
const STEP_EFFORT: f64 = 40.0;
const LEAP_EFFORT: (f64, f64) = (50_000.0, 3e-3);
/// Rough nanoseconds to start and score a game.
const GAME_EFFORT: f64 = 100.0;
/// Rough nanoseconds to seat a gambler afresh: for a batch, for a game, and for an arm.
const SEAT_EFFORT: [f64; 3] = [700.0, 14.0, 2.0];
/// Rough nanoseconds for a round on a shared path.
const SHARED_EFFORT: f64 = 0.6;

/// How a league asks for its matches to be played.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    #[default]
    Rounds,
    /// By leaping, where a pairing can.
    Leap,
}

#[derive(Clone)]
pub(crate) struct Pairing {
    pub(crate) method: Method,
    pub(crate) regret: Regret,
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

    pub(super) fn batch(
        &self,
        games: &Range<u64>,
        key: Key,
        progress: &Arc<BatchProgress>,
    ) -> Batch {
        Batch {
            copies: self.casino.copies(),
            ..Batch::new(self.game, games.clone(), key, progress)
        }
    }

    /// Seats the gambler in one chunk, which is to walk its path against V.
    pub(super) fn seat_to_walk<L: Lanes>(
        &self,
        progress: &Arc<BatchProgress>,
    ) -> Result<Box<dyn GamblerSeat<L>>, UnplacedFault> {
        progress.time_only_if(Side::Gambler, self.gambler.identity.is_plugin);
        progress.turn(Side::Gambler, 0);
        self.gambler.seat(&Batch::new(self.game, 0..1, self.keys().gambler, progress))
    }

    /// Equal only where every game's result is.
    pub(crate) fn fingerprint(&self) -> Key {
        let players = self.root().child(&self.casino.identity.results);
        let all = players.child(&self.gambler.identity.results).child(&self.probes().to_string());
        let all = if self.regret.is_default() { all } else { all.child(&self.regret.to_string()) };
        if self.leaps() { all.child("leap") } else { all }
    }

    pub(crate) fn can_leap(&self) -> bool {
        self.game.arms == 2
            && self.regret.is_against_one_arm()
            && self.gambler.ignored_cost.is_some()
            && self.casino.alpha.is_some()
    }

    pub(crate) fn leaps(&self) -> bool {
        self.method == Method::Leap && self.can_leap()
    }

    /// Whether a game's regret over time is kept.
    pub(super) fn is_traced(&self, game: u64) -> bool {
        self.pilot == 0 && game < CURVE_GAMES
    }

    /// Rough nanoseconds that a batch takes however few its games are: the walk along the path.
    pub(crate) fn batch_effort(&self) -> f64 {
        if self.leaps() { self.game.rounds as f64 / 2.0 * STEP_EFFORT } else { 0.0 }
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
            _ if self.leaps() => 8192,
            _ if self.takes_arrays() => self.array_batch(),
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

    /// Whether it has a program that takes arrays, and no side that plays one game at a time.
    pub(crate) fn takes_arrays(&self) -> bool {
        let (gambler, casino) = (&self.gambler, &self.casino);
        !self.is_batched()
            && (gambler.takes_arrays || gambler.is_batched())
            && (casino.takes_arrays || casino.is_batched())
    }

    /// The games in a full batch of arrays: enough to hide the cost of a call, in the cache.
    pub(crate) fn array_batch(&self) -> u64 {
        let numbers = self.game.arms * (1 + self.regret.switches(self.game) / 16);
        (ARRAY_NUMBERS / numbers.next_power_of_two() as u64).clamp(64, 4096)
    }

    /// Rough nanoseconds for one game of a full batch, with AVX-512. Shards rest on it, so it is
    /// the same on every machine.
    pub(crate) fn effort(&self) -> f64 {
        self.slowed_effort(1.0)
    }

    /// The part of that which is the casino's.
    pub(crate) fn casino_effort(&self) -> f64 {
        self.game.rounds as f64 * self.game.arms as f64 * self.casino.effort
    }

    /// Rough nanoseconds for some games on this machine.
    pub(crate) fn duration(&self, games: u64, simd: Simd) -> f64 {
        if self.leaps() {
            return self.batch_effort() + self.effort() * games as f64;
        }
        if self.shares_path(games) {
            let round = STEP_EFFORT / 2.0 + games as f64 * SHARED_EFFORT * simd.slowdown();
            return self.game.rounds as f64 * round;
        }
        // Idle lanes cost as much as busy ones.
        let simd = simd.for_games(games);
        let slowdown = simd.slowdown() * games.next_multiple_of(simd.width()) as f64 / games as f64;
        self.slowed_effort(slowdown) * games as f64
    }

    /// Rough nanoseconds that some games take apart from their rounds. Shards leave this out.
    pub(crate) fn overhead(&self, games: u64, simd: Simd) -> f64 {
        let ([batch, game, arm], gambler) = (SEAT_EFFORT, &self.gambler);
        let each = (game + self.game.arms as f64 * (arm + gambler.effort)) * simd.slowdown();
        let seating = games.div_ceil(64) as f64 * batch + games as f64 * each;
        games as f64 * GAME_EFFORT + (gambler.seatings(self.game.rounds) - 1.0) * seating
    }

    fn slowed_effort(&self, lanes: f64) -> f64 {
        if self.leaps() {
            return LEAP_EFFORT.0 + LEAP_EFFORT.1 * self.game.rounds as f64;
        }
        let gambler = match (self.gambler.draw, self.casino.sight) {
            (Draw::Either, Sight::Oblivious | Sight::Pulls) => DRAW_EFFORT,
            _ => self.gambler.effort * (1.0 + self.probes() as f64),
        };
        let slowed = |effort, is_batched| if is_batched { effort * lanes } else { effort };
        let both = slowed(gambler, self.gambler.is_batched())
            + slowed(self.casino.effort, self.casino.is_batched())
            + lanes * SWITCH_EFFORT * self.regret.switches(self.game) as f64;
        self.game.rounds as f64 * self.game.arms as f64 * both
    }
}
