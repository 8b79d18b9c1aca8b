//! Plays a batch of games in lock step: draws the arms, checks both sides and keeps the totals.

use std::ops::Range;
use std::sync::Arc;

use super::dealer::Dealer;
use super::draw::{draw, is_an_arm, tally};
use super::fault::{UnplacedFault, check_choices, check_costs, check_means, check_odds};
use super::late_draw::LateDraw;
use super::pairing::Pairing;
use super::progress::BatchProgress;
use super::regret::Comparator;
use super::rules::{Draw, Feedback, Side, Sight};
use super::seat::{BatchOutcome, BatchView, GamblerSeat, Pull, Stream, vectorized};
use super::totals::Totals;
use crate::math::{LaneRng, Lanes};

/// One gambler's side of the table.
pub(super) struct Referee<'a, L: Lanes> {
    pub(super) gambler: Box<dyn GamblerSeat<L>>,
    progress: &'a BatchProgress,
    arms: usize,
    games: usize,
    feedback: Feedback,
    sight: Sight,
    /// Whether the referee draws from announced odds.
    pub(super) draws: bool,
    /// Whether the draw can wait for the costs, and share a pass with them. They must need no
    /// check, and the casino must not be shown odds that do.
    draws_late: bool,
    rngs: Vec<LaneRng<L>>,
    /// A sampler's draws, from which its odds are estimated. Empty if no one reads them.
    probes: Vec<L>,
    choices: Vec<L>,
    pub(super) odds: Vec<L>,
    pub(super) pulls: Vec<Pull<L>>,
    /// This round's pulls, which the casino must not see.
    hidden: Vec<Pull<L>>,
    pub(super) totals: Totals<L>,
    comparator: Comparator<L>,
}

impl<'a, L: Lanes> Referee<'a, L> {
    /// A failure is the fault of whoever's turn `progress` shows, here and in [`Self::play`].
    pub(super) fn new(
        pairing: &Pairing,
        games: Range<u64>,
        progress: &'a Arc<BatchProgress>,
    ) -> Result<Self, UnplacedFault> {
        let (keys, Pairing { gambler, casino, .. }) = (pairing.keys(), pairing);
        progress.time_only_if(Side::Gambler, gambler.identity.is_plugin);
        progress.turn(Side::Gambler, 0);
        let seat = gambler.seat(&pairing.batch(&games, keys.gambler, progress))?;

        let own = pairing.batch(&games, keys.referee, progress);
        let rngs: Vec<_> = own.chunks::<L>().map(|first| LaneRng::new(own.key, first)).collect();
        let (chunks, arms, nan) = (rngs.len(), pairing.game.arms, L::from(f64::NAN));
        let pulls = vec![Pull { arm: nan, chance: nan, cost: nan }; chunks];
        let reads_odds = casino.sight == Sight::Odds;
        let draws = gambler.draw == Draw::Odds || (gambler.draw == Draw::Either && reads_odds);
        let is_built_in = casino.is_batched() && !casino.identity.is_plugin;
        let is_sound = gambler.is_batched() && !gambler.identity.is_plugin;
        Ok(Self {
            gambler: seat,
            progress,
            arms,
            games: own.count(),
            feedback: gambler.feedback,
            sight: casino.sight,
            draws,
            draws_late: draws && is_built_in && (is_sound || !reads_odds),
            rngs,
            probes: vec![nan; chunks * pairing.probes()],
            choices: vec![nan; chunks],
            odds: vec![nan; chunks * arms],
            hidden: pulls.clone(),
            pulls,
            totals: Totals::new(arms, own.count()),
            comparator: Comparator::new(pairing.regret, pairing.game, own.count()),
        })
    }

    /// A row for each game, of which the greatest is its regret so far.
    pub(super) fn regrets(&self) -> Vec<f64> {
        self.comparator.regrets(&self.totals, self.arms, self.games)
    }

    #[inline]
    pub(super) fn play(&mut self, round: u64, dealer: &mut Dealer<L>) -> Result<(), UnplacedFault> {
        self.progress.turn(Side::Gambler, round);
        self.announce(round)?;
        if self.draws
            && !self.draws_late
            && !draw(&mut self.hidden, &mut self.odds, &mut self.rngs, self.arms)
        {
            check_odds(&self.odds, self.games)?;
        }

        self.progress.turn(Side::Casino, round);
        let is_shown = self.sight != Sight::Oblivious && round > 1;
        dealer.deal(&BatchView {
            round,
            last_pulls: if is_shown { &self.pulls } else { &[] },
            odds: if self.sight == Sight::Odds { &self.odds } else { &[] },
        })?;
        let (costs, means) = (&dealer.costs[..], &dealer.means[..]);
        if self.draws_late {
            debug_assert!(check_costs(costs, self.games).is_ok());
            return self.draw_and_learn(round, costs, means, true);
        }
        std::mem::swap(&mut self.pulls, &mut self.hidden);
        if !self.totals.charge(&mut self.pulls, costs) {
            check_costs(costs, self.games)?;
        }
        self.learn(round, costs, means)
    }

    /// A round against an oblivious casino whose costs have been dealt and checked already. It
    /// leaves the arms' totals to whoever dealt them.
    #[inline]
    pub(super) fn play_dealt(
        &mut self,
        round: u64,
        costs: &[L],
        means: &[L],
    ) -> Result<(), UnplacedFault> {
        self.progress.turn(Side::Gambler, round);
        self.announce(round)?;
        if self.draws {
            return self.draw_and_learn(round, costs, means, false);
        }
        std::mem::swap(&mut self.pulls, &mut self.hidden);
        self.totals.pay(&mut self.pulls, costs);
        self.learn(round, costs, means)
    }

    /// Asks for the odds, or for a sampler's arms.
    #[inline(always)]
    fn announce(&mut self, round: u64) -> Result<(), UnplacedFault> {
        if self.draws { self.gambler.odds(round, &mut self.odds) } else { self.sample(round) }
    }

    #[inline(always)]
    fn draw_and_learn(
        &mut self,
        round: u64,
        costs: &[L],
        means: &[L],
        adds: bool,
    ) -> Result<(), UnplacedFault> {
        let Self { gambler, progress, pulls, odds, rngs, totals, feedback, .. } = self;
        progress.turn(Side::Gambler, round);
        let feedback = *feedback;
        let mut late = LateDraw { round, feedback, odds, costs, rngs, pulls, totals, adds };
        gambler.draw_and_observe(&mut late)?;
        self.compare(round, costs, means)
    }

    #[inline(always)]
    fn compare(&mut self, round: u64, costs: &[L], means: &[L]) -> Result<(), UnplacedFault> {
        if matches!(self.comparator, Comparator::BestArm) {
            return Ok(());
        }
        self.progress.turn(Side::Casino, round);
        let means = if means.is_empty() { costs } else { means };
        if self.comparator.add(&self.pulls, costs, means) {
            Ok(())
        } else {
            check_means(means, self.games)
        }
    }

    #[inline(always)]
    fn learn(&mut self, round: u64, costs: &[L], means: &[L]) -> Result<(), UnplacedFault> {
        self.compare(round, costs, means)?;
        self.progress.turn(Side::Gambler, round);
        self.gambler.observe(&BatchOutcome {
            round,
            pulls: &self.pulls,
            odds: if self.draws { &self.odds } else { &[] },
            costs: if self.feedback == Feedback::Full { costs } else { &[] },
        })
    }

    fn sample(&mut self, round: u64) -> Result<(), UnplacedFault> {
        if !self.probes.is_empty() {
            self.gambler.choose(round, Stream::Probe, &mut self.probes)?;
            if !tally(&self.probes, self.arms, &mut self.odds) {
                check_choices(&self.probes, self.games, self.arms)?;
            }
        }
        self.gambler.choose(round, Stream::Real, &mut self.choices)?;
        let valid = vectorized!(L, arms = self.arms, {
            let mut invalid = false;
            for (pull, &arm) in self.hidden.iter_mut().zip(&self.choices) {
                pull.arm = arm;
                invalid |= L::any(!is_an_arm(arm, arms));
            }
            !invalid
        });
        if valid { Ok(()) } else { check_choices(&self.choices, self.games, self.arms) }
    }
}
