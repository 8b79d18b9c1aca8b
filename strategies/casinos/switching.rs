//! 0/1 costs whose best arm moves on at the end of each phase: arm 1, arm 2, and round again.

use serde::Deserialize;

use crate::batch::{BatchCasino, CasinoRule, LaneRng, Lanes, View};
use crate::{Game, Param, Sight, Strategy};

pub(crate) fn strategy() -> Strategy {
    Strategy::batch_casino::<Switching>("Switching", "The best arm changes in phases")
        .param(Param::count("period", "the rounds in a phase").at_least(1.0).default("ceil(T/3)"))
        .param(
            Param::real("gap", "the best arm has mean 1/2 - gap, the others 1/2")
                .within(0.0, 0.5)
                .default("0.2"),
        )
}

#[derive(Clone, Deserialize)]
struct Switching {
    period: u64,
    gap: f64,
}

impl CasinoRule for Switching {
    const SIGHT: Sight = Sight::Oblivious;

    fn start<L: Lanes>(&self, _: Game) -> impl BatchCasino<L> + 'static {
        self.clone()
    }
}

impl<L: Lanes> BatchCasino<L> for Switching {
    #[inline(always)]
    fn costs(&mut self, view: &View<L>, rng: &mut LaneRng<L>, costs: &mut [L]) {
        let best = ((view.round - 1) / self.period % costs.len() as u64) as usize;
        for (arm, cost) in costs.iter_mut().enumerate() {
            *cost = rng.bernoulli(if arm == best { 0.5 - self.gap } else { 0.5 });
        }
    }
}
