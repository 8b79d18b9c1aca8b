//! How often each arm is pulled, in the first games of a batch.

use crate::game::seat::{Pull, rows, vectorized};
use crate::math::{Lanes, ROUNDER};

/// Recent counts are the digits of a few numbers, so that a round writes to few.
const DIGITS: usize = 6;
const BASE: f64 = 256.0;

pub(super) struct PullCounts<L> {
    arms: usize,
    games: usize,
    /// Of every arm but the first, which has the rest.
    counts: Vec<L>,
    /// The digits that are not yet in `counts`, and the rounds that they cover.
    recent: Vec<L>,
    rounds: u8,
}

impl<L: Lanes> PullCounts<L> {
    pub(super) fn new(arms: usize, games: usize) -> Self {
        let zeros = |count| vec![L::from(0.0); games.div_ceil(L::WIDTH) * count];
        Self {
            arms,
            games,
            counts: zeros(arms - 1),
            recent: zeros(arms.div_ceil(DIGITS)),
            rounds: 0,
        }
    }

    #[inline]
    pub(super) fn add(&mut self, pulls: &[Pull<L>]) {
        if self.games > 0 {
            vectorized!(L, arms = self.arms, { self.add_round(pulls, arms) });
        }
    }

    #[inline(always)]
    fn add_round(&mut self, pulls: &[Pull<L>], arms: usize) {
        if arms == 2 {
            for (second, pull) in self.counts.iter_mut().zip(pulls) {
                *second += pull.arm;
            }
            return;
        }
        for (numbers, pull) in self.recent.chunks_exact_mut(arms.div_ceil(DIGITS)).zip(pulls) {
            // Adds BASE^digit to one number, where arm = DIGITS number + digit.
            let number = ((pull.arm - 2.5) * (1.0 / DIGITS as f64) + ROUNDER) - ROUNDER;
            let digit = pull.arm - number * DIGITS as f64;
            number.add_at(numbers, (digit * 8.0 + (ROUNDER + 1023.0)).low_bits_to_exponent());
        }
        self.rounds += 1;
        if self.rounds == u8::MAX {
            self.carry();
        }
    }

    #[cold]
    fn carry(&mut self) {
        let recent = self.recent.chunks_exact_mut(self.arms.div_ceil(DIGITS));
        L::vectorize(
            #[inline(always)]
            || {
                for (numbers, counts) in recent.zip(self.counts.chunks_exact_mut(self.arms - 1)) {
                    for arm in 0..=counts.len() {
                        let number = &mut numbers[arm / DIGITS];
                        let digit = (*number + ROUNDER).and_bits(!0 << 51 | 255) - ROUNDER;
                        *number = (*number - digit) * (1.0 / BASE);
                        if arm > 0 {
                            counts[arm - 1] += digit;
                        }
                    }
                }
            },
        );
        self.rounds = 0;
    }

    /// A row for each game.
    pub(super) fn finish(mut self, rounds: u64) -> Vec<f64> {
        if self.games == 0 {
            return Vec::new();
        }
        self.carry();
        let later: Vec<f64> = rows(&self.counts, self.games).collect();
        let row = |later: &[f64]| [&[rounds as f64 - later.iter().sum::<f64>()], later].concat();
        later.chunks(self.arms - 1).flat_map(row).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::{Pull, PullCounts};
    use crate::math::{Key, Lanes, Simd, Task};

    struct Count;

    impl Task for Count {
        type Output = ();
        fn run<L: Lanes>(self) {
            let mut rng = Key::new(&["pulls"]).rng(0);
            for arms in [2, 3, 6, 7, 13, 10_000] {
                let games = L::WIDTH + 1;
                let (mut counts, mut expected) =
                    (PullCounts::new(arms, games), vec![0.0; games * arms]);
                for _ in 0..600 {
                    // Half the games stay on one arm, which fills its digit.
                    let mut arm = |game: usize| {
                        let arm = if game % 2 == 1 { rng.below(arms) } else { game / 2 % arms };
                        if game < games {
                            expected[game * arms + arm] += 1.0;
                        }
                        arm as f64
                    };
                    let pulls = [0, 1, 2].map(|chunk| {
                        let arm = L::from_fn(|lane| arm(chunk * L::WIDTH + lane));
                        Pull { arm, chance: arm, cost: arm }
                    });
                    counts.add(&pulls);
                }
                assert!(counts.finish(600) == expected, "{arms} arms");
            }
        }
    }

    #[test]
    fn every_pull_is_counted_once() {
        Simd::available().into_iter().for_each(|simd| simd.run(Count));
    }
}
