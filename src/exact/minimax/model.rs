//! The rules of a small game: each side's moves, and the regret that a round adds.

use super::SmallGame;
use super::limits::MOST_ARMS;
use crate::game::Feedback;
pub(super) use crate::game::Side;

/// An arm for the gambler, a cost vector for the casino.
pub(super) type Move = u32;

impl Side {
    /// This side's move and the other's, as (arm, costs).
    pub(super) fn arm_and_costs(self, own: Move, other: Move) -> (usize, u32) {
        match self {
            Self::Gambler => (own as usize, other),
            Self::Casino => (other as usize, own),
        }
    }
}

/// A [`SmallGame`] that is within the limits, with its cost vectors listed.
#[derive(Debug)]
pub(super) struct Model {
    pub(super) arms: usize,
    pub(super) rounds: u64,
    pub(super) adaptive: bool,
    pub(super) feedback: Feedback,
    /// Sorted, distinct and not empty.
    pub(super) costs: Vec<u32>,
}

impl Model {
    pub(super) fn new(game: &SmallGame) -> Self {
        let all = || (0..1 << game.arms).collect();
        let mut costs: Vec<u32> = game.costs.clone().unwrap_or_else(all);
        costs.sort_unstable();
        costs.dedup();
        let SmallGame { arms, rounds, adaptive, feedback, .. } = *game;
        Self { arms, rounds, adaptive, feedback, costs }
    }

    pub(super) fn moves(&self, side: Side) -> Vec<Move> {
        match side {
            Side::Gambler => (0..self.arms as Move).collect(),
            Side::Casino => self.costs.clone(),
        }
    }

    /// The cost vectors worth considering in `round`, in order.
    ///
    /// The last round has no future, so a vector is dropped there if another adds at least as much
    /// regret whichever arm is pulled. That leaves at most K of the 2^K, in most of the states.
    pub(super) fn useful_costs(&self, round: u64, gaps: Gaps) -> Vec<u32> {
        if round < self.rounds {
            return self.costs.clone();
        }
        let covers = |(a, rise_a): (u32, u8), (b, rise_b): (u32, u8)| {
            (0..self.arms).all(|arm| cost(a, arm) + rise_b >= cost(b, arm) + rise_a)
        };
        let mut kept = Vec::new();
        for &costs in &self.costs {
            let new = (costs, gaps.after(self.arms, costs).1);
            if !kept.iter().any(|&old| covers(old, new)) {
                kept.retain(|&old| !covers(new, old));
                kept.push(new);
            }
        }
        kept.into_iter().map(|(costs, _)| costs).collect()
    }
}

/// The cost of one arm in a cost vector.
pub(super) fn cost(costs: u32, arm: usize) -> u8 {
    (costs >> arm & 1) as u8
}

/// Each arm's total cost minus the least total.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Gaps(pub(super) [u8; MOST_ARMS]);

impl Gaps {
    /// The gaps after a round, and the rise of the least total.
    ///
    /// A game's regret is the sum over its rounds of the pulled arm's cost minus that rise.
    pub(super) fn after(mut self, arms: usize, costs: u32) -> (Self, u8) {
        let gaps = &mut self.0[..arms];
        for (arm, gap) in gaps.iter_mut().enumerate() {
            *gap += cost(costs, arm);
        }
        let rise = u8::from(!gaps.contains(&0));
        gaps.iter_mut().for_each(|gap| *gap -= rise);
        (self, rise)
    }

    /// An arm that trails by all the rounds left can never lead alone, so larger gaps are alike.
    pub(super) fn capped(self, rounds_left: u64) -> Self {
        let cap = u8::try_from(rounds_left).unwrap_or(u8::MAX);
        Self(self.0.map(|gap| gap.min(cap)))
    }
}
