//! The running totals that each definition of regret needs.

use crate::game::rules::{Game, Regret};
use crate::game::seat::{Pull, Totals, rows, vectorized};
use crate::math::Lanes;

/// What a regret keeps of a batch, beside the totals of the costs.
pub(super) enum Comparator<L> {
    BestArm,
    /// The totals of the means, and room for each pull's mean.
    Expected(Totals<L>, Vec<Pull<L>>),
    /// Those, and the sum of the gaps.
    Dynamic(Totals<L>, Vec<Pull<L>>, Vec<L>),
    /// For each chunk, number of changes and arm, the least total of a sequence that ends there.
    Switches(Vec<L>, usize),
}

impl<L: Lanes> Comparator<L> {
    pub(super) fn new(regret: Regret, game: Game, games: usize) -> Self {
        let (chunks, zero) = (games.div_ceil(L::WIDTH), L::from(0.0));
        let (means, levels) = (|| Totals::new(game.arms, games), regret.switches(game) + 1);
        match regret {
            Regret::BestArm => Self::BestArm,
            Regret::Expected => Self::Expected(means(), Vec::new()),
            Regret::Dynamic => Self::Dynamic(means(), Vec::new(), vec![zero; chunks]),
            Regret::Switches(_) => Self::Switches(vec![zero; chunks * levels * game.arms], levels),
        }
    }

    /// Takes in a round. Returns whether all the means were valid.
    pub(super) fn add(&mut self, pulls: &[Pull<L>], costs: &[L], means: &[L]) -> bool {
        let arms = costs.len() / pulls.len();
        let charge = |totals: &mut Totals<L>, own: &mut Vec<Pull<L>>| {
            pulls.clone_into(own);
            totals.charge(own, means)
        };
        match self {
            Self::BestArm => true,
            Self::Expected(totals, own) => charge(totals, own),
            Self::Dynamic(totals, own, gaps) => {
                let is_valid = charge(totals, own);
                vectorized!(L, arms = arms, {
                    for ((gap, pull), means) in
                        gaps.iter_mut().zip(&*own).zip(means.chunks_exact(arms))
                    {
                        *gap += pull.cost - L::least(means);
                    }
                });
                is_valid
            }
            Self::Switches(least, levels) => {
                extend_sequences(least, *levels, costs, arms);
                true
            }
        }
    }

    /// A row for each game, of which the greatest is its regret so far. With `Switches`, an arm's
    /// entry is against the sequences that end on it; with `Dynamic`, all are the same.
    pub(super) fn regrets(&self, costs: &Totals<L>, arms: usize, games: usize) -> Vec<f64> {
        match self {
            Self::BestArm => costs.regrets(),
            Self::Expected(means, _) => means.regrets(),
            Self::Dynamic(.., gaps) => {
                rows(gaps, games).flat_map(|gap| std::iter::repeat_n(gap, arms)).collect()
            }
            Self::Switches(least, levels) => {
                let freest = least.chunks(arms).skip(levels - 1).step_by(*levels);
                costs.against(&freest.flatten().copied().collect::<Vec<_>>())
            }
        }
    }
}

/// A sequence that ends on an arm either stayed there, or came from the best with one change fewer.
fn extend_sequences<L: Lanes>(least: &mut [L], levels: usize, costs: &[L], arms: usize) {
    vectorized!(L, arms = arms, {
        for (chunk, costs) in least.chunks_exact_mut(levels * arms).zip(costs.chunks_exact(arms)) {
            let mut fewer = L::from(f64::INFINITY);
            for level in chunk.chunks_exact_mut(arms) {
                let before = L::least(level);
                for (total, &cost) in level.iter_mut().zip(costs) {
                    *total = total.min(fewer) + cost;
                }
                fewer = before;
            }
        }
    });
}
