//! A lone game between built-ins. It has no other games to share the cost of a round's calls, so
//! the whole round is compiled into its gambler's seat.

use std::ops::RangeInclusive;

use super::dealer::Dealer;
use super::fault::UnplacedFault;
use super::lane_traits::{BatchGambler, Seen};
use super::late_draw::{draw_again, draw_and_charge};
use super::progress::BatchProgress;
use super::pull_counts::PullCounts;
use super::rules::{Feedback, Side, Sight};
use super::seat::{BatchView, Pull, vectorized};
use super::totals::Totals;
use crate::math::{LaneRng, Lanes};

/// The referee's part in some rounds.
pub(super) struct LoneGame<'a, L: Lanes> {
    pub(super) rounds: RangeInclusive<u64>,
    pub(super) progress: &'a BatchProgress,
    pub(super) feedback: Feedback,
    pub(super) sight: Sight,
    /// After a round that cost this, the gambler and its odds are left as they are. NaN if none.
    pub(super) ignored_cost: f64,
    pub(super) rng: &'a mut LaneRng<L>,
    pub(super) odds: &'a mut [L],
    pub(super) pull: &'a mut Pull<L>,
    pub(super) totals: &'a mut Totals<L>,
    pub(super) dealer: &'a mut Dealer<L>,
    pub(super) counts: &'a mut PullCounts<L>,
}

impl<L: Lanes> LoneGame<'_, L> {
    #[inline(always)]
    pub(super) fn play(
        self,
        gambler: &mut impl BatchGambler<L>,
        coins: &mut LaneRng<L>,
    ) -> Result<(), UnplacedFault> {
        let Self { rounds, progress, feedback, sight, ignored_cost, .. } = self;
        let Self { rng, odds, pull, totals, dealer, counts, .. } = self;
        vectorized!(L, arms = odds.len(), {
            let (odds, paid, totals) =
                (&mut odds[..arms], &mut totals.paid[0], &mut totals.totals[..arms]);
            let mut has_learnt = true;
            for round in *rounds.start()..rounds.end() + 1 {
                if has_learnt {
                    gambler.odds(round, odds);
                }
                let last_pulls = if sight != Sight::Oblivious && round > 1 {
                    std::slice::from_ref(&*pull)
                } else {
                    &[]
                };
                let view = BatchView {
                    round,
                    last_pulls,
                    odds: if sight == Sight::Odds { odds } else { &[] },
                };
                dealer.deal(&view).inspect_err(|_| progress.turn(Side::Casino, round))?;
                let costs = &dealer.costs[..arms];
                *pull = match draw_and_charge::<L, true>(odds, rng, costs, totals) {
                    Some(pull) => pull,
                    None => {
                        progress.turn(Side::Gambler, round);
                        draw_again(odds, 1, 0..arms, rng, costs)?
                    }
                };
                let Pull { arm, chance, cost } = *pull;
                let costs = if feedback == Feedback::Full { costs } else { &[] };
                has_learnt = !L::any(cost.equals(ignored_cost));
                if has_learnt {
                    gambler.observe(&Seen { arm, cost, chance, odds, costs }, coins);
                }
                *paid += cost;
                counts.add_round(std::slice::from_ref(pull), arms);
            }
            Ok(())
        })
    }
}
