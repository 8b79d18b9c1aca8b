//! Playing against V by leaping along the gambler's fixed path (Dani and Hayes, Observation 8.1).
//!
//! At K=2, a gambler that ignores one of V's two costs takes the same **steps** in every game.
//! Games differ only in their **waits**: the rounds that pass, at each step, before the pull that
//! moves it on. So the path is walked once, a block at a time, and each game draws a whole block's
//! waits at once. docs/leaping.md has the argument.

mod block;
mod traveller;

use std::ops::Range;
use std::sync::Arc;

use self::block::Block;
use self::traveller::Traveller;
use super::batch_results::BatchResults;
use super::pairing::Pairing;
use crate::game::rules::{Side, UnplacedFault};
use crate::game::seat::{BatchProgress, PathStep};
use crate::math::{Lanes, Task};

/// How many paths may be walked side by side. Each holds a block in memory.
pub(crate) const MOST_PATHS: usize = 8;
/// Blocks double in length, so that a path's first steps, whose odds vary most, have their own.
const FIRST_BLOCK: usize = 1 << 10;
const LONGEST_BLOCK: usize = 1 << 19;
/// Steps walked at a time, so that they stay in the cache until they are sorted into paths.
const STRIDE: usize = 256;

/// The same games of some pairings, which differ only in V's alpha, and fit in the lanes.
pub(super) struct Leap<'a> {
    pub(super) pairings: &'a [Pairing],
    pub(super) games: Range<u64>,
    pub(super) progress: &'a Arc<BatchProgress>,
}

impl Task for Leap<'_> {
    type Output = Result<Option<Vec<BatchResults>>, UnplacedFault>;

    fn run<L: Lanes>(self) -> Self::Output {
        let Self { pairings, games, progress } = self;
        let (first, last) = (&pairings[0], pairings.len() - 1);
        let (game, ignored) = (first.game, first.gambler.ignored_cost.unwrap_or_default());
        let mut seat = first.seat_to_walk::<L>(progress)?;
        let alphas = L::from_fn(|lane| pairings[lane.min(last)].casino.alpha.unwrap_or_default());

        let start = |pairing: &Pairing| {
            let key = pairing.keys().referee.child("leap");
            let one = |number| {
                Traveller::new(game.rounds, ignored, pairing.is_traced(number), key.rng(number))
            };
            games.clone().map(one).collect::<Vec<_>>()
        };
        let mut travellers: Vec<Vec<Traveller>> = pairings.iter().map(start).collect();
        let mut paths = vec![Vec::new(); pairings.len()];
        let blank = PathStep { odds: [L::from(0.0); 2], chance: L::from(0.0) };
        let (mut length, mut stride) = (FIRST_BLOCK, vec![blank; STRIDE]);
        while let Some(round) = travellers.iter().flatten().filter_map(Traveller::round).min() {
            paths.iter_mut().for_each(Vec::clear);
            for _ in 0..length / STRIDE {
                progress.turn(Side::Gambler, round);
                seat.walk(alphas, ignored, &mut stride);
                for (lane, path) in paths.iter_mut().enumerate() {
                    path.extend(stride.iter().map(|step| step.chance.lane(lane)));
                }
            }
            progress.rest();
            for (path, travellers) in paths.iter().zip(&mut travellers) {
                if travellers.iter().all(|traveller| traveller.round().is_none()) {
                    continue;
                }
                let mut block = Block::new(path);
                for (place, traveller) in travellers.iter_mut().enumerate() {
                    if progress.cancelled() {
                        return Ok(None);
                    }
                    traveller.cross(&mut block).map_err(|round| {
                        progress.turn(Side::Gambler, round);
                        UnplacedFault::at(
                            place,
                            "announced odds that are not two probabilities that sum to 1",
                        )
                    })?;
                }
            }
            length = (2 * length).min(LONGEST_BLOCK);
        }
        let results = |travellers: Vec<Traveller>| {
            let mut results = BatchResults { games: games.clone(), ..Default::default() };
            travellers.into_iter().for_each(|traveller| traveller.finish(&mut results));
            results
        };
        Ok(Some(travellers.into_iter().map(results).collect()))
    }
}

#[cfg(test)]
mod tests;
