//! Renamings of the arms that leave a game unchanged, and the orbits that they make.
//!
//! Averaging an optimal strategy over such renamings keeps it optimal, so a linear program needs
//! only one variable and one constraint for each orbit.

use super::automaton::Situation;
use super::model::{Model, Move, cost};
use crate::game::Side;

/// An exchange of two arms.
#[derive(Clone, Copy)]
pub(super) struct Swap(usize, usize);

impl Swap {
    /// The exchanges that map the allowed cost vectors onto themselves.
    pub(super) fn preserving(model: &Model) -> Vec<Self> {
        let allowed = |costs| model.costs.binary_search(&costs).is_ok();
        // Swapping each arm with its nearest interchangeable one generates all the other swaps.
        let nearest = |arm| {
            let mut swaps = (0..arm).rev().map(|other| Self(other, arm));
            swaps.find(|swap| model.costs.iter().all(|&costs| allowed(swap.costs(costs))))
        };
        (1..model.arms).filter_map(nearest).collect()
    }

    fn arm(self, arm: usize) -> usize {
        match arm {
            _ if arm == self.0 => self.1,
            _ if arm == self.1 => self.0,
            _ => arm,
        }
    }

    fn costs(self, costs: u32) -> u32 {
        let differ = u32::from(cost(costs, self.0) != cost(costs, self.1));
        costs ^ (differ << self.0) ^ (differ << self.1)
    }

    pub(super) fn choice(self, side: Side, choice: Move) -> Move {
        match side {
            Side::Gambler => self.arm(choice as usize) as Move,
            Side::Casino => self.costs(choice),
        }
    }

    pub(super) fn situation(self, situation: &Situation) -> Situation {
        let mut image = situation.clone();
        (image.pulls.iter_mut()).for_each(|(arm, _)| *arm = self.arm(*arm));
        (image.deals.iter_mut()).for_each(|costs| *costs = self.costs(*costs));
        image.gaps.0.swap(self.0, self.1);
        image
    }
}

/// A partition of numbered items into the sets that swaps connect.
pub(super) struct Orbits {
    /// Each item's orbit.
    pub(super) of: Vec<usize>,
    /// Each orbit's lowest item.
    pub(super) first: Vec<usize>,
}

impl Orbits {
    pub(super) fn new(
        items: usize,
        swaps: &[Swap],
        image: impl Fn(Swap, usize) -> Option<usize>,
    ) -> Self {
        const UNSEEN: usize = usize::MAX;
        let mut of = vec![UNSEEN; items];
        let mut first = Vec::new();
        for start in 0..items {
            if of[start] != UNSEEN {
                continue;
            }
            let mut pending = vec![start];
            while let Some(item) = pending.pop() {
                if of[item] == UNSEEN {
                    of[item] = first.len();
                    pending.extend(swaps.iter().filter_map(|&swap| image(swap, item)));
                }
            }
            first.push(start);
        }
        Self { of, first }
    }
}
