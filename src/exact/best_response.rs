//! The adaptive casino with 0/1 costs that forces the most expected regret, by backward induction.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use super::odds_tree::{Branching, ExploitError, NEGLIGIBLE};
use crate::game::{GamblerPlayer, Game, timed};

/// All that the rest of the game depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    played: u32,
    history: u32,
    /// Four bits for each arm: how far its total is above the least.
    gaps: u64,
}

impl Position {
    fn gap(self, arm: usize) -> u64 {
        self.gaps >> (4 * arm) & 15
    }
}

pub(crate) struct BestResponse {
    branching: Branching,
    odds: Vec<Vec<f64>>,
    /// The regret still to come, and the costs that force it, before every round but the last.
    plays: HashMap<Position, (f64, u32)>,
}

pub(crate) fn best_response(
    gambler: &Arc<GamblerPlayer>,
    game: Game,
    timeout: Duration,
) -> Result<BestResponse, ExploitError> {
    let (branching, gambler) = (Branching::of(gambler, game)?, Arc::clone(gambler));
    let odds = timed(0..1, timeout, move |progress| Ok(branching.odds(&gambler, game, progress)));
    let odds = odds.map_err(ExploitError::Fault)??;
    let mut response = BestResponse { branching, odds, plays: HashMap::new() };
    response.solve(response.start());
    Ok(response)
}

impl BestResponse {
    pub(crate) fn start(&self) -> Position {
        Position { played: 0, history: 0, gaps: 0 }
    }

    /// The expected regret that it forces.
    pub(crate) fn value(&self) -> f64 {
        self.known(self.start()).map_or(f64::NAN, |(value, _)| value)
    }

    /// The costs to set, with bit j as arm j's.
    pub(crate) fn deal(&self, position: Position) -> u32 {
        // Only a pull of negligible odds leaves the solved positions.
        self.known(position).map_or(0, |(_, costs)| costs)
    }

    pub(crate) fn next(&self, position: Position, arm: usize) -> Position {
        let costs = self.deal(position);
        self.after(position, arm, costs, self.charge(position, costs).0)
    }

    fn after(&self, position: Position, arm: usize, costs: u32, gaps: u64) -> Position {
        let history = self.branching.child(position.history as usize, arm, costs) as u32;
        Position { played: position.played + 1, history, gaps }
    }

    /// The gaps after these costs, and how far the least total rises.
    fn charge(&self, position: Position, costs: u32) -> (u64, u64) {
        let arms = 0..self.branching.arms;
        let total = |arm| position.gap(arm) + u64::from(costs >> arm & 1);
        let rise = arms.clone().map(total).min().unwrap_or(0);
        (arms.map(|arm| (total(arm) - rise) << (4 * arm)).sum(), rise)
    }

    fn chance(&self, position: Position, arm: usize) -> f64 {
        self.odds[position.played as usize][position.history as usize * self.branching.arms + arm]
    }

    fn known(&self, position: Position) -> Option<(f64, u32)> {
        if position.played as usize + 1 < self.odds.len() {
            return self.plays.get(&position).copied();
        }
        // If arm j is to end up best, the last round should charge every arm but j.
        let arms = self.branching.arms;
        let spare = |arm| {
            let value = 1.0 - self.chance(position, arm) - position.gap(arm) as f64;
            (value, ((1 << arms) - 1) ^ (1 << arm))
        };
        (0..arms).map(spare).reduce(|best, play| if play.0 > best.0 { play } else { best })
    }

    fn solve(&mut self, position: Position) -> f64 {
        if let Some((value, _)) = self.known(position) {
            return value;
        }
        let mut best = (f64::NEG_INFINITY, 0);
        for costs in 0..1 << self.branching.arms {
            let (gaps, rise) = self.charge(position, costs);
            let mut value = -(rise as f64);
            for arm in 0..self.branching.arms {
                let chance = self.chance(position, arm);
                if chance > NEGLIGIBLE {
                    let rest = self.solve(self.after(position, arm, costs, gaps));
                    value += chance * (f64::from(costs >> arm & 1) + rest);
                }
            }
            if value > best.0 {
                best = (value, costs);
            }
        }
        self.plays.insert(position, best);
        best.0
    }
}
