//! What each side remembers of the past, as a finite automaton, and strategies over its states.

use std::collections::HashMap;

use dashu_ratio::RBig;

use super::model::{Gaps, Model, Move, cost};

/// The part of the past that a side acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Memory {
    /// The bandit gambler: all that it has seen.
    Pulls,
    /// Its adaptive casino: pasts alike in the gambler's view and in the gaps have the same future.
    PullsAndGaps,
    /// Its oblivious casino: every earlier deal, since any of them may have been seen.
    Deals,
    /// Either side under full feedback.
    Gaps,
}

/// One state. The fields that its [`Memory`] leaves out stay empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    /// The round about to be played, from 1.
    pub(super) round: u64,
    /// Each arm pulled, with what it cost.
    pub(super) pulls: Vec<(usize, u8)>,
    pub(super) deals: Vec<u32>,
    /// Capped at the number of rounds left.
    pub(super) gaps: Gaps,
}

impl Situation {
    fn after(&self, model: &Model, memory: Memory, arm: usize, costs: u32) -> Self {
        let mut next = self.clone();
        next.round += 1;
        if matches!(memory, Memory::Pulls | Memory::PullsAndGaps) {
            next.pulls.push((arm, cost(costs, arm)));
        }
        if memory == Memory::Deals {
            next.deals.push(costs);
        }
        if memory != Memory::Pulls {
            let (gaps, _) = self.gaps.after(model.arms, costs);
            next.gaps = gaps.capped(model.rounds - self.round);
        }
        next
    }
}

/// Every state that allowed costs can lead to, numbered round by round from 0.
///
/// One more state, numbered `situations.len()`, stands for the end of the game.
#[derive(Clone, Debug)]
pub(super) struct Automaton {
    pub(super) memory: Memory,
    pub(super) situations: Vec<Situation>,
    arms: usize,
    /// The next state, indexed by [`Self::slot`]. The last round's states have no entries.
    table: Vec<Option<u32>>,
}

impl Automaton {
    pub(super) fn new(model: &Model, memory: Memory) -> Self {
        let start = Situation { round: 1, ..Situation::default() };
        let mut this =
            Self { memory, situations: vec![start], arms: model.arms, table: Vec::new() };
        let mut numbers = HashMap::new();
        let mut state = 0;
        while this.situations[state].round < model.rounds {
            this.table.resize(this.slot(state + 1, 0, 0), None);
            for arm in 0..model.arms {
                for &costs in &model.costs {
                    let slot = this.slot(state, arm, costs);
                    if this.table[slot].is_some() {
                        continue;
                    }
                    let next = this.situations[state].after(model, memory, arm, costs);
                    this.table[slot] = Some(*numbers.entry(next).or_insert_with_key(|next| {
                        this.situations.push(next.clone());
                        this.situations.len() as u32 - 1
                    }));
                }
            }
            state += 1;
        }
        this
    }

    /// Rounds that this memory cannot tell apart share a slot, so no strategy can see too much.
    fn slot(&self, state: usize, arm: usize, costs: u32) -> usize {
        let vector = costs as usize & ((1 << self.arms) - 1);
        match self.memory {
            Memory::Pulls => (state * self.arms + arm) << 1 | usize::from(cost(costs, arm)),
            Memory::PullsAndGaps => (state * self.arms + arm) << self.arms | vector,
            Memory::Deals | Memory::Gaps => state << self.arms | vector,
        }
    }

    pub(super) fn end(&self) -> usize {
        self.situations.len()
    }

    pub(super) fn next(&self, state: usize, arm: usize, costs: u32) -> usize {
        match self.table.get(self.slot(state, arm, costs)) {
            Some(&Some(next)) => next as usize,
            _ => self.end(),
        }
    }
}

/// Moves with positive chances that sum to exactly 1.
pub(super) type Mix = Vec<(Move, RBig)>;

/// The mix in proportion to the positive `weights`, if there are any.
pub(super) fn normalise(weights: impl IntoIterator<Item = (Move, RBig)>) -> Option<Mix> {
    let mut mix: Mix = weights.into_iter().collect();
    mix.retain(|(_, weight)| *weight > RBig::ZERO);
    let total = mix.iter().fold(RBig::ZERO, |sum, (_, weight)| sum + weight);
    mix.iter_mut().for_each(|(_, weight)| *weight /= &total);
    (!mix.is_empty()).then_some(mix)
}

/// A mix for each state of an automaton.
#[derive(Debug)]
pub(super) struct MixedStrategy {
    pub(super) automaton: Automaton,
    pub(super) mixes: Vec<Mix>,
}
