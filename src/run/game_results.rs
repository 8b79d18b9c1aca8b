//! The results so far, in memory. They do not depend on the order in which games arrive.

use std::collections::HashMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::moments::{Moments, scale};
use super::pilot::chosen;
use crate::game::{BatchResults, CURVE_GAMES, Fault, Side, checkpoints, regret};
use crate::league::{Match, ResolvedLeague, SeriesId};

/// The games of one pairing.
#[derive(Default)]
pub(crate) struct Series {
    wanted: u64,
    rounds: u64,
    checkpoints: usize,
    /// Each game's regret; NaN until it is played. Empty until the first is.
    pub(crate) regrets: Vec<f64>,
    /// The regret at each checkpoint, a row for each of the first games.
    pub(crate) curves: Vec<f32>,
    /// Of the regrets against each arm.
    sums: Vec<Moments>,
}

impl Series {
    /// The runs of unplayed games among `games`.
    pub(super) fn missing(&self, games: Range<u64>) -> Vec<Range<u64>> {
        let mut runs: Vec<Range<u64>> = Vec::new();
        for game in games.filter(|&game| self.regrets.get(game as usize).is_none_or(|r| r.is_nan()))
        {
            match runs.last_mut() {
                Some(run) if run.end == game => run.end += 1,
                _ => runs.push(game..game + 1),
            }
        }
        runs
    }

    /// A game's regret, and its regret at each checkpoint if that is kept.
    pub(crate) fn game(&self, game: u64) -> Option<(f64, &[f32])> {
        let regret = *self.regrets.get(game as usize).filter(|regret| !regret.is_nan())?;
        let start = game as usize * self.checkpoints;
        Some((regret, self.curves.get(start..start + self.checkpoints).unwrap_or_default()))
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.missing(0..self.wanted).is_empty()
    }

    /// The greatest mean regret against one arm, and the sum of squared distances from it.
    pub(crate) fn pseudo_regret(&self) -> (f64, f64) {
        let leading = self.sums.iter().max_by_key(|moments| moments.sum);
        leading.copied().unwrap_or_default().mean_and_squares(self.wanted, scale(self.rounds))
    }
}

/// A fault, which puts its side's entrant out of the league.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Forfeit {
    /// The index of the match in which it happened.
    pub(crate) at: usize,
    pub(crate) fault: Fault,
}

impl Forfeit {
    pub(crate) fn entrant(&self, league: &ResolvedLeague) -> (Side, usize) {
        let played = &league.matches[self.at];
        let side = self.fault.side;
        (side, if side == Side::Gambler { played.gambler } else { played.casino })
    }

    pub(super) fn voids(&self, league: &ResolvedLeague, played: &Match) -> bool {
        let entrant = self.entrant(league);
        entrant == (Side::Gambler, played.gambler) || entrant == (Side::Casino, played.casino)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Status {
    Played,
    Forfeited,
    Unfinished,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        ["played", "forfeited", "unfinished"][self as usize]
    }
}

/// What adding some scores changed.
#[derive(Default)]
pub(super) struct Added {
    pub(super) new: u64,
    /// A game that was already here, with another result.
    pub(super) conflict: Option<u64>,
}

pub(crate) struct GameResults {
    arms: usize,
    series: HashMap<SeriesId, Series>,
    /// The first fault in each match that has one, in the order of play.
    pub(crate) faults: Vec<Forfeit>,
    /// Those of the faults that stand: the ones in matches that no earlier forfeit voids.
    pub(crate) forfeits: Vec<Forfeit>,
}

impl GameResults {
    pub(crate) fn new(league: &ResolvedLeague) -> Self {
        let mut all = HashMap::<SeriesId, Series>::new();
        for played in &league.matches {
            for member in &played.members {
                let pilot = member.pilot.map(|id| (id, played.pilot_games));
                for (id, games) in pilot.into_iter().chain([(member.series, played.games)]) {
                    let series = all.entry(id).or_default();
                    series.wanted = series.wanted.max(games);
                    series.rounds = played.rounds;
                    series.checkpoints = checkpoints(played.rounds).len();
                }
            }
        }
        Self { arms: league.arms, series: all, faults: Vec::new(), forfeits: Vec::new() }
    }

    /// How many games it holds.
    pub(crate) fn games(&self) -> u64 {
        let regrets = self.series.values().flat_map(|series| &series.regrets);
        regrets.filter(|regret| !regret.is_nan()).count() as u64
    }

    /// `id` must be one of the league's.
    pub(crate) fn series(&self, id: SeriesId) -> &Series {
        &self.series[&id]
    }

    /// Takes in those of the games that the league wants and that are not here yet.
    pub(super) fn add(&mut self, id: SeriesId, scores: &BatchResults) -> Added {
        let mut added = Added::default();
        let Some(series) = self.series.get_mut(&id) else { return added };
        let (wanted, width) = (series.wanted, series.checkpoints);
        series.regrets.resize(wanted as usize, f64::NAN);
        series.sums.resize(self.arms, Moments::default());
        let scale = scale(series.rounds);
        let mut curves = scores.curves.chunks_exact(width);
        for (game, row) in (scores.games.start..wanted).zip(scores.regrets.chunks_exact(self.arms))
        {
            let (slot, curve) = (&mut series.regrets[game as usize], curves.next());
            if !slot.is_nan() {
                added.conflict = added.conflict.or((*slot != regret(row)).then_some(game));
                continue;
            }
            *slot = regret(row);
            added.new += 1;
            series.sums.iter_mut().zip(row).for_each(|(sum, &regret)| sum.add(regret, scale));
            if let Some(curve) = curve.filter(|_| game < CURVE_GAMES) {
                series.curves.resize(wanted.min(CURVE_GAMES) as usize * width, f32::NAN);
                series.curves[game as usize * width..][..width].copy_from_slice(curve);
            }
        }
        added
    }

    /// Where a match stands.
    pub(crate) fn status(&self, league: &ResolvedLeague, played: &Match) -> Status {
        let member = chosen(played, self).map(|i| played.members[i].series);
        match self.voided(league, played) {
            Some(_) => Status::Forfeited,
            None if member.is_some_and(|id| self.series(id).is_complete()) => Status::Played,
            None => Status::Unfinished,
        }
    }

    /// The forfeit that voids a match, if there is one.
    pub(crate) fn voided(&self, league: &ResolvedLeague, played: &Match) -> Option<&Forfeit> {
        self.forfeits.iter().find(|forfeit| forfeit.voids(league, played))
    }

    /// Takes in faults, and keeps as forfeits those that one thread would meet if it played
    /// every game in order.
    pub(super) fn uphold(&mut self, league: &ResolvedLeague, faults: Vec<Forfeit>) {
        self.faults.extend(faults);
        self.faults
            .sort_by_key(|forfeit| (play_order(league, forfeit.at), forfeit.fault.games.start));
        self.faults.dedup_by_key(|forfeit| forfeit.at);
        self.forfeits.clear();
        for forfeit in &self.faults {
            if self.voided(league, &league.matches[forfeit.at]).is_none() {
                self.forfeits.push(forfeit.clone());
            }
        }
    }

    /// Whether a match needs no more games. One that comes before a forfeit still does, since it
    /// may hold an earlier fault. So does any in a shard, which sees only some of the faults.
    pub(super) fn is_stopped(&self, league: &ResolvedLeague, at: usize, is_shard: bool) -> bool {
        let order = play_order(league, at);
        let voids = |forfeit: &Forfeit| {
            forfeit.voids(league, &league.matches[at]) && play_order(league, forfeit.at) < order
        };
        self.faults.binary_search_by_key(&order, |forfeit| play_order(league, forfeit.at)).is_ok()
            || (!is_shard && self.forfeits.iter().any(voids))
    }
}

/// The order of matches that decides which fault comes first. No thread count or shard changes it.
pub(super) fn play_order(league: &ResolvedLeague, at: usize) -> impl Ord + use<> {
    (std::cmp::Reverse(league.matches[at].rounds), at)
}
