//! Several gamblers against one oblivious casino, whose costs are dealt, checked and totalled once.
//!
//! The casino deals a block of rounds, and then each gambler in turn plays it, so that its own
//! state stays in the nearest cache.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use super::batch_results::{BatchResults, checkpoints};
use super::dealer::Dealer;
use super::pairing::Pairing;
use super::recorder::Recorder;
use super::referee::Referee;
use crate::game::rules::{Fault, Side, UnplacedFault};
use crate::game::seat::{BatchProgress, BatchView, Totals, check_costs, share};
use crate::math::{Lanes, Simd, Task};

/// The costs in a block, which then fits in a second-level cache.
const BLOCK_COSTS: usize = 1 << 14;

impl Pairing {
    /// The same games of pairings that differ only in their gamblers. `None` if `progress` is
    /// cancelled. A gambler's fault does not say whose it is.
    pub(crate) fn deal_once(
        pairings: Vec<Self>,
        games: Range<u64>,
        simd: Simd,
        timeout: Duration,
        progress: &Arc<BatchProgress>,
    ) -> Result<Option<Vec<BatchResults>>, Fault> {
        let (is_timed, batch) = (pairings[0].has_plugin(), games.clone());
        let play = move |progress: &Arc<BatchProgress>| {
            let simd = simd.for_games(games.end - games.start);
            let task = DealOnce { pairings: &pairings, games: games.clone(), progress };
            pairings[0].catch_faults(games, progress, || simd.run(task))
        };
        let played =
            if is_timed { progress.delegate(batch, timeout, play) } else { play(progress) };
        if progress.cancelled() { Ok(None) } else { played }
    }
}

struct DealOnce<'a> {
    pairings: &'a [Pairing],
    games: Range<u64>,
    progress: &'a Arc<BatchProgress>,
}

impl Task for DealOnce<'_> {
    type Output = Result<Option<Vec<BatchResults>>, UnplacedFault>;

    fn run<L: Lanes>(self) -> Self::Output {
        let Self { pairings, games, progress } = self;
        let (game, count) = (pairings[0].game, (games.end - games.start) as usize);
        let mut seats = Vec::new();
        for pairing in pairings {
            let referee = Referee::<L>::new(pairing, games.clone(), progress)?;
            seats.push((referee, Recorder::new(pairing, games.clone())));
        }
        let (mut dealer, mut totals) =
            (Dealer::new(&pairings[0], &games, progress)?, Totals::new(game.arms, count));
        let (width, mut costs, mut means) = (dealer.costs.len(), Vec::new(), Vec::new());
        let (length, mut played) = ((BLOCK_COSTS / (width * L::WIDTH)).max(1) as u64, 0);
        for (index, stop) in checkpoints(game.rounds).enumerate() {
            while played < stop {
                let block = played + 1..=stop.min(played + length);
                costs.clear();
                means.clear();
                for round in block.clone() {
                    if progress.cancelled() {
                        return Ok(None);
                    }
                    progress.turn(Side::Casino, round);
                    dealer.deal(&BatchView { round, last_pulls: &[], odds: &[] })?;
                    if !totals.add(&dealer.costs) {
                        check_costs(&dealer.costs, count)?;
                    }
                    costs.extend_from_slice(&dealer.costs);
                    means.extend_from_slice(&dealer.means);
                }
                for (referee, recorder) in &mut seats {
                    for (place, round) in block.clone().enumerate() {
                        referee.play_dealt(
                            round,
                            share(&costs, place, width),
                            share(&means, place, width),
                        )?;
                        recorder.pulls.add(&referee.pulls);
                    }
                }
                played = *block.end();
            }
            for (referee, recorder) in &mut seats {
                referee.totals.totals.clone_from(&totals.totals);
                recorder.checkpoint(index, referee);
            }
        }
        Ok(Some(seats.into_iter().map(|(referee, recorder)| recorder.finish(&referee)).collect()))
    }
}
