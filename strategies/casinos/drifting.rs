//! 0/1 costs whose means follow cosines, evenly out of phase. Arm 1 starts as the best.

use serde::Deserialize;

use crate::batch::{BatchCasino, CasinoRule, LaneRng, Lanes, View};
use crate::{Game, Param, Sight, Strategy};

pub(crate) fn strategy() -> Strategy {
    Strategy::batch_casino::<Drifting>("Drifting", "The means move smoothly")
        .param(Param::real("period", "the rounds in a full cycle").at_least(1.0).default("1.5*T"))
        .param(
            Param::real("amplitude", "how far a mean strays from 1/2")
                .within(0.0, 0.5)
                .default("0.2"),
        )
}

#[derive(Clone, Deserialize)]
struct Drifting {
    period: f64,
    amplitude: f64,
}

impl CasinoRule for Drifting {
    const SIGHT: Sight = Sight::Oblivious;

    fn start<L: Lanes>(&self, _: Game) -> impl BatchCasino<L> + 'static {
        self.clone()
    }
}

impl<L: Lanes> BatchCasino<L> for Drifting {
    #[inline(always)]
    fn costs(&mut self, view: &View<L>, rng: &mut LaneRng<L>, costs: &mut [L]) {
        let (phase, lag) = ((view.round - 1) as f64 / self.period, 1.0 / costs.len() as f64);
        for (arm, cost) in costs.iter_mut().enumerate() {
            let wave = L::from(phase - arm as f64 * lag).cos_turns();
            *cost = rng.bernoulli(wave * -self.amplitude + 0.5);
        }
    }
}
