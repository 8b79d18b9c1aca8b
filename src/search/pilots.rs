//! Playing pilot games in parallel, or reading them from notes.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::note::{Note, Pick};
use crate::game::{BatchProgress, BatchResults, Draw, Fault, MOST_PATHS, Pairing, regret};
use crate::league::{Plan, SeriesId, Statistic};
use crate::math::{Key, Simd, sorted};
use crate::strategies::LinearRule;

/// Why a choice was not made.
pub(crate) enum Stop {
    Cancelled,
    Fault(Fault),
}

/// One match's pilot games. Every member meets the same random numbers, so that members are
/// compared more closely than their noise, and ones that play alike are seen to.
pub(crate) struct Pilots<'a> {
    pub(crate) plan: &'a Plan,
    /// The match's index.
    pub(crate) at: usize,
    pub(crate) simd: Simd,
    pub(crate) progress: &'a Arc<BatchProgress>,
    pub(crate) noted: HashMap<SeriesId, Vec<f64>>,
    /// Saves a note, and counts this many games as played.
    pub(crate) save: &'a (dyn Fn(Note, u64) + Sync),
}

impl Pilots<'_> {
    pub(super) fn faces_sampler(&self) -> bool {
        self.plan.pairings[self.at][0].gambler.draw == Draw::Sampler
    }

    /// Whether the members that start a race all leap.
    pub(super) fn leaps(&self) -> bool {
        self.plan.pairings[self.at].iter().all(Pairing::leaps)
    }

    /// The seed of the search's own random numbers.
    pub(super) fn key(&self) -> Key {
        self.plan.pairings[self.at][0].pilot_key()
    }

    pub(super) fn pick(&self, key: String, name: String) -> Result<Pick, Stop> {
        let pairing = self.plan.member(self.at, &name);
        let (series, odds_draws) = (pairing.fingerprint().into(), pairing.probes());
        Ok(Pick { key, name, series, odds_draws, leapt: pairing.leaps() })
    }

    /// The regrets of each member's games in the race, from `played[i]` up to `games`.
    pub(super) fn race(
        &mut self,
        members: &[(&str, u64)],
        games: u64,
    ) -> Result<Vec<Vec<f64>>, Stop> {
        let (mut keys, mut missing) = (vec![Vec::new(); members.len()], Vec::new());
        for (keys, &(name, played)) in keys.iter_mut().zip(members) {
            let pairing = Pairing { pilot: 1, ..self.plan.member(self.at, name) };
            for games in pairing.batches(played..games) {
                let key = Key::new(&[format!("{name} {games:?}")]).into();
                keys.push(key);
                if !self.noted.contains_key(&key) {
                    missing.push(PilotBatch { name, pairing: pairing.clone(), games, key });
                }
            }
        }
        let groups = side_by_side(missing, self.simd);
        let played = in_order(&groups, |group| {
            let all = self.play_together(group)?;
            for (batch, values) in group.iter().zip(&all) {
                (self.save)(
                    Note::Pilots { key: batch.key, values: values.clone() },
                    values.len() as u64,
                );
            }
            Ok(all)
        })?;
        self.noted.extend(
            groups.iter().flatten().map(|batch| batch.key).zip(played.into_iter().flatten()),
        );
        let regrets =
            |keys: &Vec<SeriesId>| keys.iter().flat_map(|key| &self.noted[key]).copied().collect();
        Ok(keys.iter().map(regrets).collect())
    }

    fn play_together(&self, group: &[PilotBatch]) -> Result<Vec<Vec<f64>>, Stop> {
        if group.len() > 1 {
            let pairings: Vec<Pairing> = group.iter().map(|batch| batch.pairing.clone()).collect();
            let (games, progress) = (group[0].games.clone(), BatchProgress::child(self.progress));
            // After a fault, each is played alone below, to find whose it is.
            if let Ok(leapt) = Pairing::leap(&pairings, games, self.simd, &progress) {
                return Ok(leapt
                    .ok_or(Stop::Cancelled)?
                    .iter()
                    .map(|one| regrets(one, 2))
                    .collect());
            }
        }
        group
            .iter()
            .map(|batch| self.play(batch.name, &batch.pairing, batch.games.clone()))
            .collect()
    }

    /// Each casino's score on `games` games whose random numbers are this generation's own.
    pub(super) fn generation(
        &self,
        generation: u64,
        casinos: &[LinearRule],
        games: u64,
        statistic: Statistic,
    ) -> Result<Vec<f64>, Stop> {
        let label = format!("{generation} {games} {}", statistic.key());
        let key = Key::new(&casinos.iter().map(LinearRule::spelling).collect::<Vec<_>>())
            .child(&label)
            .into();
        if let Some(scores) = self.noted.get(&key) {
            return Ok(scores.clone());
        }
        let values = in_order(casinos, |rule| {
            let (casino, pilot) = (Arc::new(rule.player()), 2 + generation);
            let pairing = Pairing { casino, pilot, ..self.plan.pairings[self.at][0].clone() };
            let mut regrets = Vec::new();
            for batch in pairing.batches(0..games) {
                regrets.extend(self.play(&rule.spelling(), &pairing, batch)?);
            }
            Ok(objective(&regrets, statistic))
        })?;
        (self.save)(Note::Pilots { key, values: values.clone() }, games * casinos.len() as u64);
        Ok(values)
    }

    fn play(&self, name: &str, pairing: &Pairing, games: Range<u64>) -> Result<Vec<f64>, Stop> {
        let progress = BatchProgress::child(self.progress);
        match pairing.play_in_order(games, self.simd, self.plan.timeout, &progress) {
            Ok(Some(played)) => Ok(regrets(&played, pairing.game.arms)),
            Ok(None) => Err(Stop::Cancelled),
            Err(fault) => {
                let text = format!("{} (in a pilot game against {name})", fault.text);
                Err(Stop::Fault(Fault { text, ..fault }))
            }
        }
    }
}

struct PilotBatch<'a> {
    name: &'a str,
    pairing: Pairing,
    games: Range<u64>,
    key: SeriesId,
}

fn regrets(played: &BatchResults, arms: usize) -> Vec<f64> {
    played.regrets.chunks(arms).map(regret).collect()
}

/// Groups the batches whose paths can be walked together, which changes no result. A plug-in's
/// stay apart, to be timed and to fail in order.
fn side_by_side(mut batches: Vec<PilotBatch>, simd: Simd) -> Vec<Vec<PilotBatch>> {
    let joins = |batch: &PilotBatch| batch.pairing.leaps() && !batch.pairing.has_plugin();
    batches.sort_by_key(|batch| joins(batch).then_some(batch.games.start));
    let mut groups: Vec<Vec<PilotBatch>> = Vec::new();
    let room = MOST_PATHS.min(simd.width() as usize);
    for batch in batches {
        match groups.last_mut() {
            Some(group)
                if group.len() < room
                    && joins(&group[0])
                    && joins(&batch)
                    && group[0].games == batch.games =>
            {
                group.push(batch)
            }
            _ => groups.push(vec![batch]),
        }
    }
    groups
}

/// Works on the items in parallel. Of several failures, the first item's is returned.
fn in_order<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<U, Stop> + Sync,
) -> Result<Vec<U>, Stop> {
    let failed = AtomicUsize::new(usize::MAX);
    let one = |(i, item)| match failed.load(Relaxed) < i {
        true => Err(Stop::Cancelled),
        false => work(item).inspect_err(|_| _ = failed.fetch_min(i, Relaxed)),
    };
    items.par_iter().enumerate().map(one).collect::<Vec<_>>().into_iter().collect()
}

/// A statistic for comparing members. A quantile is averaged over the ranks within one standard
/// deviation of its own, which makes it steadier and breaks its ties.
pub(super) fn smoothed(regrets: &[f64], statistic: Statistic) -> f64 {
    let (sorted, n) = (sorted(regrets), regrets.len() as f64);
    let ranks = match statistic {
        Statistic::Mean => &sorted[..],
        Statistic::Quantile(level) => {
            let spread = (n * level * (1.0 - level)).sqrt();
            let rank = |at: f64| (at.ceil().clamp(1.0, n) as usize) - 1;
            &sorted[rank(n * level - spread)..=rank(n * level + spread)]
        }
    };
    ranks.iter().sum::<f64>() / ranks.len() as f64
}

/// What a search maximises. For a high quantile, of which few games say little, it is the mean of
/// the ranks from 3 to 0.3 times as far from the top.
fn objective(regrets: &[f64], statistic: Statistic) -> f64 {
    let Statistic::Quantile(level @ 0.8..) = statistic else { return smoothed(regrets, statistic) };
    let (sorted, n) = (sorted(regrets), regrets.len() as f64);
    let rank = |times: f64| n * (1.0 - times * (1.0 - level));
    let ranks = &sorted[rank(3.0) as usize..rank(0.3).ceil() as usize];
    ranks.iter().sum::<f64>() / ranks.len() as f64
}
