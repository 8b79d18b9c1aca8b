//! Tsallis-INF: p_j = 4/(eta_t (S_j - x))^2, with x below every S_j such that the odds sum to 1.

use serde::Deserialize;

use crate::batch::{BatchGambler, GamblerRule, LaneRng, Lanes, Seen};
use crate::{Game, Param, Schedule, Strategy};

pub(crate) fn strategy() -> Strategy {
    Strategy::batch_gambler::<TsallisInf>(
        "TsallisInf",
        "Mirror descent with the 1/2-Tsallis entropy",
    )
    .source("Zimmert and Seldin 2021")
    .alias("Tsallis")
    .param(
        Param::schedule("eta", "the learning rate in round t").at_least(0.0).default("2/sqrt(t)"),
    )
}

#[derive(Deserialize)]
struct TsallisInf {
    eta: Schedule,
}

impl GamblerRule for TsallisInf {
    fn work(&self, _: Game) -> f64 {
        3.0
    }

    fn start<L: Lanes>(&self, game: Game) -> impl BatchGambler<L> + 'static {
        let (zero, y) = (L::from(0.0), L::from((game.arms as f64).sqrt()));
        State { eta: self.eta.clone(), estimates: vec![zero; game.arms], y }
    }
}

struct State<L> {
    eta: Schedule,
    estimates: Vec<L>,
    /// eta_t (min S - x) / 2, which lies in [1, sqrt K]. Last round's value is a warm start.
    y: L,
}

/// Far more than convergence takes; it only bounds the loop if the rate is not a number.
const MAX_STEPS: usize = 100;

impl<L: Lanes> BatchGambler<L> for State<L> {
    #[inline(always)]
    fn odds(&mut self, round: u64, odds: &mut [L]) {
        let (half_eta, least) = (self.eta.at(round) / 2.0, L::least(&self.estimates));
        let mut sum = L::from(0.0);
        for _ in 0..MAX_STEPS {
            let mut cubes = L::from(0.0);
            sum = L::from(0.0);
            for (p, &estimate) in odds.iter_mut().zip(&self.estimates) {
                let root = L::from(1.0) / ((estimate - least) * half_eta + self.y);
                *p = root * root;
                sum += *p;
                cubes += *p * root;
            }
            let unsettled = L::from(1e-12).less((sum - 1.0).abs());
            if !L::any(unsettled) {
                break;
            }
            // Newton's step on sum^(-1/2), which is concave in y and nearly straight. A settled
            // game stays put, so that its neighbours do not change its bits.
            let step = (sum.sqrt() - 1.0) * sum / cubes;
            self.y = L::select(unsettled, (self.y + step).max(1.0), self.y);
        }
        for p in odds {
            *p = *p / sum;
        }
    }

    #[inline(always)]
    fn observe(&mut self, seen: &Seen<L>, _: &mut LaneRng<L>) {
        seen.arm.add_at(&mut self.estimates, seen.cost / seen.chance);
    }
}
