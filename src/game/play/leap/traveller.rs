//! One game's way along the path.
//!
//! A negative binomial count is a Poisson count whose mean is a gamma variate. Where a game ends,
//! or passes a checkpoint, inside a block, the draws that were made for the block are shared
//! between its halves by their conditional law: each gamma by a beta, and each count by a binomial.

use std::ops::Range;

use super::block::Block;
use crate::game::play::batch_results::{BatchResults, checkpoints};
use crate::game::rules::regret;
use crate::math::{Rng, ln_complement};

/// Rounds at or above alpha, which charge arm 1, and rounds below it, which charge arm 2.
type BySide = [f64; 2];

fn side(step: f64) -> usize {
    usize::from(step.is_sign_negative())
}

/// One bucket's steps in some part of a block.
#[derive(Clone, Copy)]
struct Share {
    bucket: u64,
    steps: f64,
    /// The mean of the Poisson count of their waits.
    mean: f64,
}

/// What has been drawn for some consecutive steps.
struct Part<'a> {
    steps: Range<usize>,
    shares: Vec<Share>,
    waits: BySide,
    /// The steps with a draw of their own, each with its side and its extra rounds.
    extras: &'a [(usize, usize, f64)],
}

fn by_side(shares: &[Share], value: fn(&Share) -> f64) -> BySide {
    let mut sums = [0.0; 2];
    shares.iter().for_each(|share| sums[side(f64::from_bits(share.bucket))] += value(share));
    sums
}

pub(super) struct Traveller {
    rng: Rng,
    /// Whether the gambler pays in a wait, and not in the round that moves it on.
    pays_to_wait: bool,
    /// Each arm's total cost, which is the rounds spent on its side of alpha.
    totals: BySide,
    moves: BySide,
    /// The rounds after which its regret is wanted, the next one last.
    stops: Vec<f64>,
    curve: Option<Vec<f32>>,
}

impl Traveller {
    pub(super) fn new(rounds: u64, ignored_cost: f64, is_traced: bool, rng: Rng) -> Self {
        let mut stops = vec![rounds as f64];
        if is_traced {
            stops = checkpoints(rounds).map(|round| round as f64).collect();
            stops.reverse();
        }
        let (pays_to_wait, curve) = (ignored_cost == 1.0, is_traced.then(Vec::new));
        Self { rng, pays_to_wait, totals: [0.0; 2], moves: [0.0; 2], stops, curve }
    }

    fn played(&self) -> f64 {
        self.totals[0] + self.totals[1]
    }

    /// The next round, unless the game is over.
    pub(super) fn round(&self) -> Option<u64> {
        self.stops.last().map(|_| self.played() as u64 + 1)
    }

    fn paid(&self) -> BySide {
        let waits = [0, 1].map(|side| self.totals[side] - self.moves[side]);
        if self.pays_to_wait { waits } else { self.moves }
    }

    fn regrets(&self) -> [f64; 2] {
        self.totals.map(|total| self.paid()[0] + self.paid()[1] - total)
    }

    /// Adds its game to the results.
    pub(super) fn finish(self, results: &mut BatchResults) {
        // An arm was pulled where it was charged and paid for, or the other was and was not.
        let (paid, totals) = (self.paid(), self.totals);
        results.regrets.extend(self.regrets());
        if let Some(curve) = self.curve {
            results.curves.extend(curve);
            results.pulls.extend([0, 1].map(|arm| paid[arm] + totals[1 - arm] - paid[1 - arm]));
        }
    }

    /// Goes through a block, or to the game's end. It fails with the round if it meets invalid
    /// odds.
    pub(super) fn cross(&mut self, block: &mut Block) -> Result<(), u64> {
        if self.stops.is_empty() {
            return Ok(());
        }
        let (rng, steps) = (&mut self.rng, 0..block.steps.len());
        let draw = |&(bucket, steps): &(u64, f64)| {
            let q0 = f64::from_bits(bucket).abs();
            Share {
                bucket,
                steps,
                mean: if q0 < 1.0 { rng.quick_gamma(steps) * (1.0 - q0) / q0 } else { 0.0 },
            }
        };
        let shares: Vec<Share> = block.buckets(steps.clone()).iter().map(draw).collect();
        let waits = by_side(&shares, |share| share.mean).map(|mean| rng.poisson(mean));

        // A step has a draw of its own if a Poisson process of rate ln(q0/q) falls on it. Points
        // are proposed at the greatest rate that any step needs, and thinned to their own.
        let (most, mut extras) = (-ln_complement(block.most_excess()), Vec::new());
        for _ in 0..rng.poisson(most * steps.len() as f64) as u64 {
            let at = rng.below(steps.len());
            if rng.uniform() * most < -ln_complement(block.excess(block.steps[at])) {
                extras.push((at, side(block.steps[at]), 0.0));
            }
        }
        extras.sort_unstable_by_key(|extra| extra.0);
        extras.dedup_by_key(|extra| extra.0);
        for (at, _, rounds) in &mut extras {
            *rounds = 1.0 + rng.geometric(ln_complement(block.steps[*at].abs()));
        }

        self.go_through(Part { steps, shares, waits, extras: &extras }, block);
        match (block.end, self.round()) {
            (Some(step), Some(round)) if step.is_nan() => return Err(round),
            (Some(step), Some(_)) => self.spend(side(step), f64::INFINITY, false),
            _ => {}
        }
        Ok(())
    }

    fn go_through(&mut self, part: Part, block: &mut Block) {
        let Some(&stop) = self.stops.last().filter(|_| !part.steps.is_empty()) else { return };
        let (moves, mut waits) = (by_side(&part.shares, |share| share.steps), part.waits);
        part.extras.iter().for_each(|&(_, side, rounds)| waits[side] += rounds);
        if self.played() + moves[0] + moves[1] + waits[0] + waits[1] < stop {
            self.totals = [0, 1].map(|side| self.totals[side] + moves[side] + waits[side]);
            self.moves = [0, 1].map(|side| self.moves[side] + moves[side]);
        } else if part.steps.len() == 1 {
            let side = side(block.steps[part.steps.start]);
            self.spend(side, waits[side], false);
            self.spend(side, 1.0, true);
        } else {
            let (first, second) = self.halve(part, block);
            self.go_through(first, block);
            self.go_through(second, block);
        }
    }

    fn halve<'a>(&mut self, part: Part<'a>, block: &mut Block) -> (Part<'a>, Part<'a>) {
        let Part { steps: Range { start, end }, shares: mut late, waits, extras } = part;
        let (middle, mut later) = (start.midpoint(end), 0);
        let split = |&(bucket, steps): &(u64, f64)| {
            later += late[later..].iter().take_while(|share| share.bucket != bucket).count();
            let rest = &mut late[later];
            rest.steps -= steps;
            let (whole, mut weights) = (rest.mean, (1.0, 0.0));
            if rest.steps > 0.0 && whole > 0.0 {
                weights = (self.rng.quick_gamma(steps), self.rng.quick_gamma(rest.steps));
            }
            rest.mean = whole * (weights.1 / (weights.0 + weights.1));
            Share { bucket, steps, mean: whole * (weights.0 / (weights.0 + weights.1)) }
        };
        let early: Vec<Share> = block.buckets(start..middle).iter().map(split).collect();
        late.retain(|share| share.steps > 0.0);

        let means = [&early, &late].map(|shares| by_side(shares, |share| share.mean));
        let first =
            [0, 1].map(|side| self.rng.binomial(waits[side], means[0][side], means[1][side]));
        let second = [0, 1].map(|side| waits[side] - first[side]);
        let extras = extras.split_at(extras.partition_point(|extra| extra.0 < middle));
        (
            Part { steps: start..middle, shares: early, waits: first, extras: extras.0 },
            Part { steps: middle..end, shares: late, waits: second, extras: extras.1 },
        )
    }

    /// Spends rounds at one step, as far as the game's end.
    fn spend(&mut self, side: usize, mut rounds: f64, is_move: bool) {
        while let Some(&stop) = self.stops.last().filter(|_| rounds > 0.0) {
            let spent = rounds.min(stop - self.played());
            rounds -= spent;
            self.totals[side] += spent;
            self.moves[side] += if is_move { spent } else { 0.0 };
            if self.played() == stop {
                self.stops.pop();
                let regret = regret(&self.regrets()) as f32;
                self.curve.iter_mut().for_each(|curve| curve.push(regret));
            }
        }
    }
}
