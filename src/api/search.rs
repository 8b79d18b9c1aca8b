//! `exploit --search`: a league of one gambler against `WorstFound`, for one statistic.

use std::path::Path;

use serde::Serialize;

use super::replay::Replay;
use crate::error::{Error, bad_input};
use crate::game::{Game, Registry, Regret};
use crate::league::{League, Plan, ResolvedLeague, Search, Statistic};
use crate::report::OddsPlot;
use crate::run::Runner;
use crate::stats::Results;
use crate::store::{Folder, saved_league};
use crate::text::Messages;

pub(crate) struct Attack<'a> {
    pub(crate) gambler: &'a str,
    pub(crate) game: Game,
    pub(crate) statistic: Statistic,
    pub(crate) regret: Regret,
    pub(crate) budget: Option<u64>,
    pub(crate) games: Option<u64>,
    pub(crate) seed: u64,
}

/// What the casino that was found forces, on fresh games. The worst case is at least this.
#[derive(Serialize)]
pub(crate) struct Found {
    pub(crate) value: f64,
    /// For a quantile, what its interval implies.
    pub(crate) se: Option<f64>,
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) few_games: bool,
    pub(crate) statistic: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    regret: Option<String>,
    pub(crate) gambler: String,
    /// As a league file spells it.
    pub(crate) casino: String,
    pub(crate) games: u64,
    pub(crate) budget: u64,
    /// The game, from 1, whose regret is nearest to `value`.
    pub(crate) typical_game: u64,
    warnings: Vec<String>,
}

impl Attack<'_> {
    pub(crate) fn plan(&self, registry: &Registry, messages: Messages) -> Result<Plan, Error> {
        let casino = self.budget.map_or(String::new(), |budget| format!("(budget: {budget})"));
        let rank_by = match self.statistic {
            Statistic::Mean => "Mean".into(),
            Statistic::Quantile(level) => format!("Quantile({level})"),
        };
        let (Game { arms, rounds }, casinos) = (self.game, [format!("WorstFound{casino}")]);
        let regret = self.regret.to_string();
        let fields = [("rank_by", &*rank_by), ("regret", &regret)];
        let league = League::new(arms, &[rounds], &[self.gambler], &casinos, &fields);
        let league = League { name: "gambler".into(), ..league.seed(self.seed) };
        let mut plan = Plan::new(registry, &league, messages)?;
        let [played] = &mut plan.league.matches[..] else {
            return bad_input("expected one gambler", "give each parameter one value");
        };
        played.statistics = vec![self.statistic];
        played.games =
            self.games.unwrap_or((budget(played.search) / rounds / 20).clamp(1000, 50_000));
        Ok(plan)
    }
}

fn budget(search: Search) -> u64 {
    if let Search::Rules { budget } = search { budget } else { 0 }
}

/// A league file cannot ask a family for fewer statistics than it ranks by.
fn is_attack(league: &ResolvedLeague) -> bool {
    let [one] = &league.matches[..] else { return false };
    one.family.is_some() && one.statistics != league.chosen_for()
}

/// Searches, scores what it finds, and draws a typical game to `drawing`.
pub(crate) fn attack(
    plan: &Plan,
    runner: &mut Runner,
    drawing: Option<&Path>,
) -> Result<Found, Error> {
    if let Some(folder) = &runner.options.folder
        && Folder::inspect(folder)?
        && !is_attack(&saved_league(folder)?)
    {
        let cause = format!("{} holds a league's run, and no search", folder.display());
        return bad_input(cause, "name a new or empty folder; nothing was changed");
    }
    let (game_results, _lock) = runner.play(plan, "")?;
    game_results.fail_on_forfeits(&plan.league)?;
    let results = runner.options.on_pool(|| Results::new(plan.league.clone(), game_results))?;
    let scored = results.scored(0).ok_or_else(|| Error::running("the search did not finish"))?;
    let (played, statistic) = (scored.played, plan.league.rank_by);
    let (forced, regrets) = (scored.summary.get(statistic), scored.regrets(statistic));
    let distance = |&game: &usize| (regrets[game] - forced.value).abs();
    let typical =
        (0..regrets.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let casino = scored.pick(statistic).name.clone();
    if let Some(path) = drawing {
        let replay = Replay::new(plan, &casino, typical as u64, Some(regrets[typical]));
        let plot = replay.play(OddsPlot::new(1..=played.rounds), OddsPlot::add)?;
        let (gambler, regret) = (&plan.league.gamblers[0].name, regrets[typical]);
        let title = format!(
            "How {gambler} is beaten: a game with regret {regret}, nearest to the {}",
            statistic.title()
        );
        plot.write(path, &title, replay.pairing.casino.threshold)?;
    }
    Ok(Found {
        value: forced.value,
        se: forced.se.or(Some((forced.high - forced.low) / 3.92).filter(|se| se.is_finite())),
        low: forced.low,
        high: forced.high,
        few_games: forced.few_games,
        statistic: statistic.key(),
        regret: plan.league.named_regret(),
        gambler: plan.league.gamblers[0].name.clone(),
        casino,
        games: played.games,
        budget: budget(played.search),
        typical_game: typical as u64 + 1,
        warnings: results.warnings(),
    })
}
