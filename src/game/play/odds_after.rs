//! Asking a gambler for its odds after given histories.
//!
//! Replaying a history from round 1 branches a gambler's state without copying it, so this works
//! for scripts and outside programs too.

use crate::game::rules::{Fault, Feedback, Side, UnplacedFault, guard};
use crate::game::seat::{Batch, BatchOutcome, GamblerPlayer, Pull, check_odds, renormalise, rows};
use crate::math::{Lanes, Simd, Task};

/// One round of a history.
pub(crate) trait Step {
    fn arm(&self) -> usize;
    fn cost(&self, arm: usize) -> f64;
}

/// The odds after each history, a row each. The histories, one for each game of the batch, have
/// the same length.
pub(crate) fn odds_after(
    gambler: &GamblerPlayer,
    batch: &Batch,
    simd: Simd,
    histories: &[Vec<impl Step>],
) -> Result<Vec<f64>, Fault> {
    guard(|| simd.run(OddsAfter { gambler, batch, histories }))
        .unwrap_or_else(|text| Err(text.into()))
        .map_err(|fault| batch.progress.blame(batch.games.clone(), fault))
}

struct OddsAfter<'a, S> {
    gambler: &'a GamblerPlayer,
    batch: &'a Batch,
    histories: &'a [Vec<S>],
}

impl<S: Step> Task for OddsAfter<'_, S> {
    type Output = Result<Vec<f64>, UnplacedFault>;

    fn run<L: Lanes>(self) -> Self::Output {
        let Self { gambler, batch, histories } = self;
        let (arms, games) = (batch.game.arms, histories.len());
        batch.progress.time_only_if(Side::Gambler, gambler.identity.is_plugin);
        batch.progress.turn(Side::Gambler, 0);
        let mut seat = gambler.seat::<L>(batch)?;
        let mut odds = vec![L::from(f64::NAN); games.div_ceil(L::WIDTH) * arms];
        for played in 0..=histories[0].len() {
            let round = played as u64 + 1;
            batch.progress.turn(Side::Gambler, round);
            seat.odds(round, &mut odds)?;
            if gambler.identity.is_plugin {
                odds.chunks_mut(arms).for_each(renormalise);
            }
            if played == histories[0].len() {
                break;
            }
            let (mut pulls, mut costs) = (Vec::new(), Vec::new());
            for (group, odds) in histories.chunks(L::WIDTH).zip(odds.chunks(arms)) {
                let step = |lane: usize| &group[lane.min(group.len() - 1)][played];
                let arm = L::from_fn(|lane| step(lane).arm() as f64);
                let cost = L::from_fn(|lane| step(lane).cost(step(lane).arm()));
                let chance = L::from_fn(|lane| odds[step(lane).arm()].lane(lane));
                pulls.push(Pull { arm, chance, cost });
                if gambler.feedback == Feedback::Full {
                    costs.extend((0..arms).map(|arm| L::from_fn(|lane| step(lane).cost(arm))));
                }
            }
            seat.observe(&BatchOutcome { round, pulls: &pulls, odds: &odds, costs: &costs })?;
        }
        check_odds(&odds, games)?;
        batch.progress.rest();
        Ok(rows(&odds, games).collect())
    }
}
