//! What is kept of a batch of games.

use std::ops::Range;

/// Regret over time, and the pulls, are kept for this many of a match's first games.
pub(crate) const CURVE_GAMES: u64 = 256;
const CHECKPOINTS: u64 = 32;

/// The rounds after which the regret so far is noted.
pub(crate) fn checkpoints(rounds: u64) -> impl ExactSizeIterator<Item = u64> {
    let count = CHECKPOINTS.min(rounds);
    (0..count as usize).map(move |i| (rounds * (i as u64 + 1)).div_ceil(count))
}

/// The results of some consecutive games.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct BatchResults {
    pub(crate) games: Range<u64>,
    /// The regret against each arm, a row for each game.
    pub(crate) regrets: Vec<f64>,
    /// The regret at each checkpoint, a row for each of these games below [`CURVE_GAMES`].
    /// Pilot games have none.
    pub(crate) curves: Vec<f32>,
    /// The pulls of each arm, a row for each of the same games. Formats 1 and 2 have none.
    pub(crate) pulls: Vec<f64>,
}

impl BatchResults {
    /// From the consecutive parts of these games.
    pub(super) fn joined(games: Range<u64>, parts: Vec<Self>) -> Self {
        let mut all = Self { games, ..Self::default() };
        for Self { regrets, curves, pulls, .. } in parts {
            all.regrets.extend(regrets);
            all.curves.extend(curves);
            all.pulls.extend(pulls);
        }
        all
    }
}
