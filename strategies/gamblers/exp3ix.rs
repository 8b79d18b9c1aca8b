//! Exp3-IX: no forced exploration, but estimates that are shrunk by "implicit exploration".

use serde::Deserialize;

use crate::batch::{BatchGambler, GamblerRule, LaneRng, Lanes, Seen, Weights};
use crate::{Game, Param, Strategy};

pub(crate) fn strategy() -> Strategy {
    Strategy::batch_gambler::<Exp3Ix>("Exp3Ix", "Exponential weights with implicit exploration")
        .source("Neu 2015")
        .param(Param::real("eta", "the learning rate").at_least(0.0).default("sqrt(2*ln(K)/(K*T))"))
        .param(Param::real("gamma", "the implicit exploration").at_least(0.0).default("eta/2"))
}

#[derive(Deserialize)]
struct Exp3Ix {
    eta: f64,
    gamma: f64,
}

impl GamblerRule for Exp3Ix {
    fn ignored_cost(&self) -> Option<f64> {
        Some(0.0)
    }

    fn start<L: Lanes>(&self, game: Game) -> impl BatchGambler<L> + 'static {
        State { gamma: self.gamma, estimates: Weights::new(game.arms, self.eta) }
    }
}

struct State<L> {
    gamma: f64,
    estimates: Weights<L>,
}

impl<L: Lanes> BatchGambler<L> for State<L> {
    #[inline(always)]
    fn odds(&mut self, _: u64, odds: &mut [L]) {
        self.estimates.odds(0.0, odds);
    }

    #[inline(always)]
    fn observe(&mut self, seen: &Seen<L>, _: &mut LaneRng<L>) {
        self.estimates.add(seen.arm, seen.cost / (seen.chance + self.gamma));
    }
}
