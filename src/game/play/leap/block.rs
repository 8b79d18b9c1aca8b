//! A block of a path's steps, sorted into buckets of nearly equal chance.
//!
//! A step is the chance q that a round moves the gambler on, negated where the odds are below
//! alpha. Its bucket is its sign and q0, which is q rounded up to a few bits. A wait of chance q is
//! a wait of chance q0, plus, with probability 1 - q/q0, one round and a fresh wait of chance q.
//! So a bucket's waits take one negative binomial draw, and few steps need a draw of their own.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

/// A step less likely than this is never left. Even in 10^12 rounds, that errs by under 10^-12.
const STUCK: f64 = 1.0 / (1u128 << 80) as f64;
/// The bits of q0's mantissa that may be chosen.
const PRECISIONS: Range<u32> = 2..25;
/// One step in this many is looked at to choose them.
const SAMPLING: usize = 61;
/// How many times a single step's draw it costs a game to draw for a bucket, with its share of
/// splitting the block where the game ends.
const BUCKET_COST: f64 = 4.0;
/// Shorter parts are counted afresh each time, and much longer ones from their halves.
const SHORTEST_KEPT: usize = 1024;

/// The bits of ±q0, and how many steps have it; in order of those bits.
pub(super) type Buckets = Rc<[(u64, f64)]>;

pub(super) struct Block<'a> {
    /// Up to the path's end, if that is in this block.
    pub(super) steps: &'a [f64],
    /// The step that ends the path: one that is never left, or NaN for invalid odds.
    pub(super) end: Option<f64>,
    /// The bits of q that q0 lacks.
    dropped: u64,
    kept: HashMap<Range<usize>, Buckets>,
}

fn dropped(precision: u32) -> u64 {
    (1 << (52 - precision)) - 1
}

fn bucket(step: f64, dropped: u64) -> u64 {
    (step.to_bits() + dropped) & !dropped
}

impl<'a> Block<'a> {
    pub(super) fn new(path: &'a [f64]) -> Self {
        let length = path.iter().position(|step| !(STUCK..=1.0).contains(&step.abs()));
        let (steps, end) = (&path[..length.unwrap_or(path.len())], length.map(|at| path[at]));

        // More bits make more buckets, and fewer steps with a draw of their own. Any number gives
        // the same distribution.
        let mut sample: Vec<u64> =
            steps.iter().step_by(SAMPLING).map(|step| step.to_bits()).collect();
        sample.sort_unstable();
        let cost = |precision: u32| {
            let of = |bits: &u64| bucket(f64::from_bits(*bits), dropped(precision));
            // A bucket that the sample meets once stands for others that it missed.
            let weight = |run: &[u64]| if run.len() == 1 { SAMPLING as f64 / 4.0 } else { 1.0 };
            let buckets: f64 = sample.chunk_by(|a, b| of(a) == of(b)).map(weight).sum();
            BUCKET_COST * buckets + steps.len() as f64 / f64::from(1 << precision)
        };
        let costs = PRECISIONS.map(|precision| (cost(precision), precision));
        let precision = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1);
        Self { steps, end, dropped: dropped(precision), kept: HashMap::new() }
    }

    /// More than any step's 1 - q/q0.
    pub(super) fn most_excess(&self) -> f64 {
        (self.dropped + 1) as f64 * f64::EPSILON
    }

    /// A step's 1 - q/q0.
    pub(super) fn excess(&self, step: f64) -> f64 {
        let rounded = f64::from_bits(bucket(step, self.dropped));
        (rounded - step) / rounded
    }

    /// The buckets of some of its steps.
    pub(super) fn buckets(&mut self, part: Range<usize>) -> Buckets {
        if let Some(buckets) = self.kept.get(&part) {
            return Rc::clone(buckets);
        }
        let mut runs: Vec<(u64, f64)> = Vec::new();
        if part.len() >= 2 * SHORTEST_KEPT {
            let middle = part.start.midpoint(part.end);
            runs.extend(self.buckets(part.start..middle).iter());
            runs.extend(self.buckets(middle..part.end).iter());
        } else {
            // On each side of alpha, neighbouring steps mostly share a bucket.
            let (mut open, dropped) = ([(0, 0.0); 2], self.dropped);
            for run in
                self.steps[part.clone()].chunk_by(|&a, &b| bucket(a, dropped) == bucket(b, dropped))
            {
                let (own, bucket) = (&mut open[usize::from(run[0] < 0.0)], bucket(run[0], dropped));
                if own.0 != bucket {
                    runs.push(std::mem::replace(own, (bucket, 0.0)));
                }
                own.1 += run.len() as f64;
            }
            runs.extend(open);
            runs.retain(|run| run.1 > 0.0);
        }
        runs.sort_by_key(|run| run.0);
        let count = |runs: &[(u64, f64)]| (runs[0].0, runs.iter().map(|run| run.1).sum());
        let buckets: Buckets = runs.chunk_by(|a, b| a.0 == b.0).map(count).collect();
        if part.len() >= SHORTEST_KEPT {
            self.kept.insert(part, Rc::clone(&buckets));
        }
        buckets
    }
}
