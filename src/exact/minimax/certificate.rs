//! What a strategy guarantees, by an exact best response to it.
//!
//! The responder tries every allowed move and tracks the true gaps between the arms. It knows
//! nothing of the solvers' symmetries, capped gaps or dropped moves, so a mistake in those can only
//! widen the proven interval.

use std::collections::{BTreeMap, HashMap};

use dashu_ratio::RBig;

use super::automaton::{Mix, MixedStrategy};
use super::model::{Gaps, Model, Move, cost};
use crate::error::Error;
use crate::game::{Feedback, Side};

/// A strategy, with the expected regret of the best response to it.
///
/// That is an upper bound on the value for a gambler, and a lower bound for a casino.
#[derive(Debug)]
pub(super) struct Certified {
    pub(super) strategy: MixedStrategy,
    pub(super) guarantee: RBig,
}

pub(super) fn certify(
    model: &Model,
    side: Side,
    strategy: MixedStrategy,
) -> Result<Certified, Error> {
    let legal = model.moves(side);
    let is_distribution = |mix: &Mix| {
        let allowed = |(choice, chance): &(Move, RBig)| {
            legal.binary_search(choice).is_ok() && *chance > RBig::ZERO
        };
        mix.iter().all(allowed) && mix.iter().fold(RBig::ZERO, |sum, (_, p)| sum + p).is_one()
    };
    if strategy.mixes.len() != strategy.automaton.end()
        || !strategy.mixes.iter().all(is_distribution)
    {
        let reason = "the solver's strategy is not a distribution over the allowed moves";
        return Err(Error::running(reason));
    }
    let mut responder = Responder {
        model,
        side: side.other(),
        moves: &model.moves(side.other()),
        opponent: &strategy,
        known: HashMap::new(),
    };
    let guarantee = responder.value(1, &Belief::from([((0, Gaps::default()), RBig::ONE)]));
    Ok(Certified { strategy, guarantee })
}

/// The opponent's state and the gaps. The state fixes the round.
type Position = (usize, Gaps);

/// The chance of each position together with all that the responder has seen.
type Belief = BTreeMap<Position, RBig>;

struct Responder<'a> {
    model: &'a Model,
    side: Side,
    moves: &'a [Move],
    opponent: &'a MixedStrategy,
    /// The regret still to come from positions that the responder can be sure of.
    known: HashMap<Position, RBig>,
}

impl Responder<'_> {
    /// The regret from `round` on under the best play, weighted by the belief's total chance.
    fn value(&mut self, round: u64, belief: &Belief) -> RBig {
        let (1, Some((&position, chance))) = (belief.len(), belief.first_key_value()) else {
            return self.best_move(round, belief);
        };
        if let Some(value) = self.known.get(&position) {
            return value * chance;
        }
        let value = self.best_move(round, &Belief::from([(position, RBig::ONE)]));
        let weighted = &value * chance;
        self.known.insert(position, value);
        weighted
    }

    fn best_move(&mut self, round: u64, belief: &Belief) -> RBig {
        let mut cases = Vec::new();
        for (&position, chance) in belief {
            let mix = self.opponent.mixes[position.0].iter();
            cases.extend(mix.map(|(other, p)| (position, *other, chance * p)));
        }
        let (side, moves) = (self.side, self.moves);
        let values = moves.iter().map(|&own| self.try_move(round, &cases, own));
        let best = match side {
            Side::Gambler => values.min(),
            Side::Casino => values.max(),
        };
        best.unwrap_or_default()
    }

    /// `cases` lists each position and move of the opponent, with the chance of both.
    fn try_move(&mut self, round: u64, cases: &[(Position, Move, RBig)], own: Move) -> RBig {
        let mut regret = RBig::ZERO;
        let mut beliefs = BTreeMap::<u32, Belief>::new();
        for ((state, gaps), other, chance) in cases {
            let (arm, costs) = self.side.arm_and_costs(own, *other);
            let (gaps, rise) = gaps.after(self.model.arms, costs);
            match (cost(costs, arm), rise) {
                (1, 0) => regret += chance,
                (0, 1) => regret -= chance,
                _ => {}
            }
            if round < self.model.rounds {
                let position = (self.opponent.automaton.next(*state, arm, costs), gaps);
                let belief = beliefs.entry(self.sees(arm, costs)).or_default();
                *belief.entry(position).or_default() += chance;
            }
        }
        (beliefs.values()).fold(regret, |sum, belief| sum + self.value(round + 1, belief))
    }

    /// What the responder learns from a round, besides its own move.
    fn sees(&self, arm: usize, costs: u32) -> u32 {
        match (self.side, self.model.feedback) {
            (Side::Gambler, Feedback::Bandit) => cost(costs, arm).into(),
            (Side::Gambler, Feedback::Full) => costs,
            (Side::Casino, _) if self.model.adaptive => arm as u32,
            (Side::Casino, _) => 0,
        }
    }
}
