//! The form of casino that `WorstFound` searches. Every arm costs 1, but for at most one that is
//! spared. Two scores, each linear in what the casino can work out for itself, decide which.

use serde::Deserialize;

use crate::batch::{BatchCasino, CasinoRule, LaneRng, Lanes, View};
use crate::custom::{CasinoPlayer, Setup};
use crate::{Game, Means, Param, Sight, Strategy};

pub(crate) fn strategy() -> Strategy {
    let summary = "Spares the underdog, no arm or the favourite, by two linear scores";
    let weights = |name, about| Param::reals(name, about, 7).within(-1e6, 1e6);
    let memory = Param::real("memory", "if given, it reads no odds, and averages this many pulls");
    let build = |setup: &Setup| setup.params::<LinearRule>().map(CasinoPlayer::lanes);
    Strategy::custom_casino("LinearRule", summary, "adaptive, may read odds", build)
        .param(weights("spare", "the score that, if positive, spares the underdog"))
        .param(weights("charge", "the score that otherwise, if positive, charges every arm"))
        .param(
            Param::real("balance", "how much a low total counts in picking the underdog")
                .within(0.0, 1e6)
                .default("0"),
        )
        .param(memory.at_least(1.0).optional())
        .means(Means::Costs)
        .source("our own design")
}

#[derive(Clone, Copy, Deserialize)]
struct LinearRule {
    spare: [f64; 7],
    charge: [f64; 7],
    balance: f64,
    memory: Option<f64>,
}

impl CasinoRule for LinearRule {
    const SIGHT: Sight = Sight::Odds;

    fn sight(&self) -> Sight {
        if self.memory.is_some() { Sight::Pulls } else { Sight::Odds }
    }

    fn work(&self) -> f64 {
        3.0
    }

    fn start<L: Lanes>(&self, game: Game) -> impl BatchCasino<L> + 'static {
        let (arms, root, zero) = (game.arms as f64, (game.rounds as f64).sqrt(), L::from(0.0));
        let arm = Arm { odds: L::from(1.0 / arms), free_rounds: zero, estimate: zero };
        State {
            rule: *self,
            per_round: 1.0 / game.rounds as f64,
            lead_scale: 0.5 / root,
            gap_scale: 1.0 / (8.0 * arms).sqrt() / root,
            // Never 0, so that the totals settle a tie in the odds.
            balance: self.balance.max(1e-6) / (10.0 * arms * root),
            arms: vec![arm; game.arms],
            spared: zero,
        }
    }
}

#[derive(Clone, Copy)]
struct Arm<L> {
    odds: L,
    free_rounds: L,
    /// Its importance-weighted costs, as the gambler could add them up.
    estimate: L,
}

#[derive(Clone)]
struct State<L> {
    rule: LinearRule,
    per_round: f64,
    lead_scale: f64,
    gap_scale: f64,
    balance: f64,
    arms: Vec<Arm<L>>,
    /// Last round's; -1 for none.
    spared: L,
}

/// Odds are taken to be at least this, to keep their logarithm and their inverse finite.
const LEAST_ODDS: f64 = 1e-12;

impl<L: Lanes> State<L> {
    #[inline(always)]
    fn learn(&mut self, view: &View<L>, count: usize) {
        let arms = &mut self.arms[..count];
        if let Some(pulled) = view.last_arm {
            let mut chance = arms[0].odds;
            for (j, arm) in arms.iter().enumerate().skip(1) {
                chance = L::select(pulled.is_arm(j), arm.odds, chance);
            }
            let rate = self.rule.memory.map_or(0.0, |memory| 1.0 / memory);
            // An average of pulls cannot resolve odds much below its own step.
            let weighted = L::from(1.0) / chance.max(LEAST_ODDS.max(rate / count as f64));
            let weighted = L::select(pulled.equals(self.spared), 0.0, weighted);
            for (j, arm) in arms.iter_mut().enumerate() {
                arm.estimate += L::select(pulled.is_arm(j), weighted, 0.0);
                if rate > 0.0 {
                    arm.odds += (L::indicator(pulled.is_arm(j)) - arm.odds) * rate;
                }
            }
        }
        for (arm, &odds) in arms.iter_mut().zip(view.odds) {
            arm.odds = odds;
        }
    }
}

impl<L: Lanes> BatchCasino<L> for State<L> {
    #[inline(always)]
    fn costs(&mut self, view: &View<L>, _: &mut LaneRng<L>, costs: &mut [L]) {
        self.learn(view, costs.len());
        let arms = &mut self.arms[..costs.len()];

        let (mut underdog, mut own) = (L::from(0.0), arms[0]);
        let mut lowest = own.odds - own.free_rounds * self.balance;
        for (j, arm) in arms.iter().enumerate().skip(1) {
            let standing = arm.odds - arm.free_rounds * self.balance;
            let is_lower = standing.less(lowest);
            lowest = lowest.min(standing);
            underdog = L::select(is_lower, j as f64, underdog);
            own.odds = L::select(is_lower, arm.odds, own.odds);
            own.free_rounds = L::select(is_lower, arm.free_rounds, own.free_rounds);
            own.estimate = L::select(is_lower, arm.estimate, own.estimate);
        }
        // The best of the other arms, by each measure.
        let (mut favourite, none) = (L::from(0.0), L::from(-1.0));
        let mut best = Arm { odds: none, free_rounds: none, estimate: L::from(f64::MAX) };
        for (j, arm) in arms.iter().enumerate() {
            let is_other = !underdog.is_arm(j);
            let is_likelier = is_other & best.odds.less(arm.odds);
            favourite = L::select(is_likelier, j as f64, favourite);
            best.odds = L::select(is_likelier, arm.odds, best.odds);
            best.free_rounds = best.free_rounds.max(L::select(is_other, arm.free_rounds, none));
            best.estimate = best.estimate.min(L::select(is_other, arm.estimate, f64::MAX));
        }

        let log_odds = (own.odds.max(LEAST_ODDS) * costs.len() as f64).ln() * 0.5;
        let lead = (own.free_rounds - best.free_rounds) * self.lead_scale;
        let gap = (own.estimate - best.estimate) * self.gap_scale;
        let left = 1.0 - (view.round - 1) as f64 * self.per_round;
        let mut spared = favourite;
        for (w, arm) in [(&self.rule.charge, none), (&self.rule.spare, underdog)] {
            let varying =
                log_odds * w[1] + lead * (w[2] + w[5] * left) + gap * (w[4] + w[6] * left);
            spared = L::select(L::from(-(w[0] + w[3] * left)).less(varying), arm, spared);
        }
        for (j, (cost, arm)) in costs.iter_mut().zip(arms).enumerate() {
            let is_free = L::indicator(spared.is_arm(j));
            arm.free_rounds += is_free;
            *cost = L::from(1.0) - is_free;
        }
        self.spared = spared;
    }

    fn fork(&self) -> Option<Self> {
        Some(self.clone())
    }
}
