//! A run's results as JSON. It holds no times, dates or paths, so equal runs give equal bytes.
//! An unbounded or undefined number is null.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::game::{Feedback, Side};
use crate::league::{ResolvedLeague, Statistic};
use crate::stats::{Division, Growth, Place, Results, Row, Slope};

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Run<'a> {
    format: u32,
    name: Option<&'a str>,
    seed: u64,
    rank_by: String,
    matches: Vec<Match<'a>>,
    standings: Vec<Standings<'a>>,
    growth: Vec<Fit<'a>>,
    forfeits: Vec<Forfeit<'a>>,
    unfinished: usize,
}

#[derive(Serialize)]
struct Match<'a> {
    gambler: &'a str,
    casino: &'a str,
    arms: usize,
    rounds: u64,
    games: u64,
    mean: Option<f64>,
    se: Option<f64>,
    sd: Option<f64>,
    quantiles: BTreeMap<String, f64>,
    max: Option<f64>,
    pseudo_regret: Option<f64>,
    pseudo_regret_se: Option<f64>,
    quantile_intervals: BTreeMap<String, Interval>,
    worst_game: Option<u64>,
    chosen: Option<&'a str>,
    odds_estimated_from: Option<usize>,
    /// Present only when true.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    forfeited: bool,
}

#[derive(Serialize)]
struct Interval {
    low: f64,
    high: f64,
    few_games: bool,
}

#[derive(Serialize)]
struct Standings<'a> {
    rounds: u64,
    division: Feedback,
    gamblers: Vec<Entrant<'a>>,
    casinos: Vec<Entrant<'a>>,
}

#[derive(Serialize)]
struct Entrant<'a> {
    name: &'a str,
    rank: usize,
    scores: BTreeMap<String, Score<'a>>,
}

#[derive(Serialize)]
struct Score<'a> {
    rank: usize,
    value: f64,
    se: Option<f64>,
    #[serde(flatten)]
    interval: Interval,
    opponent: &'a str,
    average: f64,
    tied_with: Vec<&'a str>,
}

#[derive(Serialize)]
struct Fit<'a> {
    gambler: &'a str,
    casino: &'a str,
    #[serde(flatten)]
    overall: Gradient,
    local: Vec<Local>,
    note: Option<&'a str>,
}

#[derive(Serialize)]
struct Gradient {
    slope: Option<f64>,
    low: Option<f64>,
    high: Option<f64>,
}

#[derive(Serialize)]
struct Local {
    from: u64,
    to: u64,
    #[serde(flatten)]
    gradient: Gradient,
}

#[derive(Serialize)]
struct Forfeit<'a> {
    side: Side,
    name: &'a str,
    gambler: &'a str,
    casino: &'a str,
    rounds: u64,
    game: u64,
    last_game: u64,
    round: u64,
    error: &'a str,
}

pub(crate) fn json(results: &Results) -> String {
    let league = &results.league;
    let forfeits = results.game_results.forfeits.iter().map(|forfeit| {
        let (played, fault, (side, entrant)) =
            (&league.matches[forfeit.at], &forfeit.fault, forfeit.entrant(league));
        let (gambler, casino) = league.names(played);
        Forfeit {
            side,
            name: &league.entrants(side)[entrant].name,
            gambler,
            casino,
            rounds: played.rounds,
            game: fault.games.start + 1,
            last_game: fault.games.end,
            round: fault.round,
            error: &fault.text,
        }
    });
    let run = Run {
        format: FORMAT,
        name: league.name.as_deref(),
        seed: league.seed,
        rank_by: league.rank_by.key(),
        matches: (0..league.matches.len()).map(|at| one_match(results, at)).collect(),
        standings: results.standings.iter().map(|division| standings(league, division)).collect(),
        growth: results.growth.iter().map(|growth| fit(league, growth)).collect(),
        forfeits: forfeits.collect(),
        unfinished: results.unfinished(),
    };
    crate::text::json(&run)
}

fn one_match(results: &Results, at: usize) -> Match<'_> {
    let (league, scored) = (&results.league, results.scored(at));
    let (played, summary) = (&league.matches[at], scored.map(|scored| scored.summary));
    let (gambler, casino) = league.names(played);
    let quantiles = summary.iter().flat_map(|summary| &summary.quantiles);
    let quantiles =
        quantiles.map(|&(level, estimate)| (Statistic::Quantile(level).key(), estimate));
    Match {
        gambler,
        casino,
        arms: league.arms,
        rounds: played.rounds,
        games: played.games,
        mean: summary.map(|summary| summary.mean.value),
        se: summary.and_then(|summary| summary.mean.se),
        sd: summary.and_then(|summary| summary.sd),
        quantiles: quantiles.clone().map(|(key, estimate)| (key, estimate.value)).collect(),
        max: summary.map(|summary| summary.max),
        pseudo_regret: summary.map(|summary| summary.pseudo_regret.value),
        pseudo_regret_se: summary.and_then(|summary| summary.pseudo_regret.se),
        quantile_intervals: quantiles.map(|(key, estimate)| (key, estimate.into())).collect(),
        worst_game: summary.map(|summary| summary.worst_game + 1),
        chosen: scored.and_then(|scored| scored.member.name.as_deref()),
        odds_estimated_from: scored
            .map(|scored| scored.member.odds_draws)
            .filter(|&draws| draws > 0),
        forfeited: results.game_results.voided(league, played).is_some(),
    }
}

impl From<crate::stats::Estimate> for Interval {
    fn from(estimate: crate::stats::Estimate) -> Self {
        Self { low: estimate.low, high: estimate.high, few_games: estimate.few_games }
    }
}

impl From<Option<Slope>> for Gradient {
    fn from(slope: Option<Slope>) -> Self {
        let (low, high) = slope.and_then(|slope| slope.interval).unzip();
        Self { slope: slope.map(|slope| slope.value), low, high }
    }
}

fn standings<'a>(league: &'a ResolvedLeague, division: &Division) -> Standings<'a> {
    let entrants = |side: Side| {
        let name = |side, entrant: usize| league.entrants(side)[entrant].name.as_str();
        let score = |place: &Place| Score {
            rank: place.rank,
            value: place.score.value,
            se: place.score.se,
            interval: place.score.into(),
            opponent: name(side.other(), place.opponent),
            average: place.average,
            tied_with: place.tied_with.iter().map(|&other| name(side, other)).collect(),
        };
        let entrant = |row: &Row| {
            let keys = league.ranked().into_iter().map(Statistic::key);
            let scores: BTreeMap<_, _> = keys.zip(row.places.iter().map(score)).collect();
            Entrant {
                name: name(side, row.entrant),
                rank: scores[&league.rank_by.key()].rank,
                scores,
            }
        };
        division.rows(side).iter().map(entrant).collect()
    };
    Standings {
        rounds: division.rounds,
        division: division.feedback,
        gamblers: entrants(Side::Gambler),
        casinos: entrants(Side::Casino),
    }
}

fn fit<'a>(league: &'a ResolvedLeague, growth: &'a Growth) -> Fit<'a> {
    let local = |(pair, &slope): (&[u64], &Option<Slope>)| Local {
        from: pair[0],
        to: pair[1],
        gradient: slope.into(),
    };
    Fit {
        gambler: &league.gamblers[growth.gambler].name,
        casino: &league.casinos[growth.casino].name,
        overall: growth.fit.overall.into(),
        local: league.horizons.windows(2).zip(&growth.fit.local).map(local).collect(),
        note: growth.note.as_deref(),
    }
}
