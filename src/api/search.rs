//! `exploit --search`: a league of one gambler against `WorstFound`, for one statistic.

use std::path::PathBuf;

use serde::Serialize;

use super::explain::{Games, explain};
use super::replay::Replay;
use crate::error::{Error, bad_input};
use crate::game::{Game, GameRules, Registry, Regret};
use crate::league::{
    League, MAX_GAMES, Match, Plan, ResolvedLeague, Statistic, check_count, check_undelayed,
    formula_value, pilot_games,
};
use crate::report::results::Attack;
use crate::report::{OddsPlot, Page, phases_table};
use crate::run::{Options, Runner};
use crate::stats::{Phase, Results};
use crate::store::{Folder, saved_league};
use crate::text::{count, grouped, significant};

/// What [`search`] looks for, and how hard. Start from the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// What it maximises.
    pub statistic: Statistic,
    /// Of which regret.
    pub regret: Regret,
    /// As a league's `switching_cost`.
    pub switching_cost: f64,
    /// As a league's `delay`.
    pub delay: u64,
    /// The rounds that it may play; by default, as for `WorstFound`.
    pub budget: Option<u64>,
    /// The fresh games that score what it finds; by default 1,000 to 50,000, by the budget.
    pub games: Option<u64>,
    /// Its seed.
    pub seed: u64,
    /// A bound to test the result against: a number, or a formula in K and T.
    pub at_most: Option<String>,
    /// An SVG file in which to draw what the casino deals, with a typical game and the worst.
    pub plot: Option<PathBuf>,
    /// One in which to draw the typical game as a replay does.
    pub game_plot: Option<PathBuf>,
}

/// What the casino that was found forces, on fresh games. The worst case is at least this.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Found {
    /// The statistic.
    pub value: f64,
    /// Its standard error; for a quantile, what its interval implies.
    pub se: Option<f64>,
    /// The lower end of its 95% interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// Whether there are too few games to trust that interval.
    pub few_games: bool,
    /// How far it can be trusted.
    #[serde(flatten)]
    pub attack: Attack,
    /// The value of [`SearchOptions::at_most`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_most: Option<f64>,
    /// Whether the whole interval is above that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exceeds: Option<bool>,
    statistic: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    regret: Option<String>,
    #[serde(flatten)]
    rules: GameRules,
    /// The gambler's name.
    pub gambler: String,
    /// The casino, as a league file spells it.
    pub casino: String,
    /// The fresh games.
    pub games: u64,
    /// The rounds that the search was allowed.
    pub budget: u64,
    /// The game, from 1, whose regret is nearest to `value`.
    pub typical_game: u64,
    /// What the casino does, by phase of the game.
    pub phases: Vec<Phase>,
    /// How many games those are of: the first, or for a quantile the first that reach it.
    pub phase_games: u64,
    /// The command's `warning:` lines.
    pub warnings: Vec<String>,
    #[serde(skip)]
    of: (Game, Statistic, Regret),
}

impl Found {
    /// As the command prints it.
    pub fn page(&self) -> Page {
        let Self { gambler, games, budget, of: (game, statistic, regret), .. } = self;
        let [value, low, high] = [self.value, self.low, self.high]
            .map(|x| if x.is_finite() { significant(x, 4) } else { "unknown".into() });
        let mut page = Page::default();
        page.title(format!(
            "{gambler} against the worst casino found, K = {}, T = {}{}",
            game.arms,
            grouped(game.rounds),
            self.rules.spelling()
        ));
        page.text(format!(
            "The {} of the {} is {value}, with a 95% interval from {low} to {high}, on {} \
             fresh games.",
            statistic.title(),
            regret.title(),
            grouped(*games)
        ));
        if self.few_games {
            page.text("That is too few games to trust the interval: raise --games.");
        }
        let model = self.attack.model_value.map(|model| significant(model, 4));
        page.text(match (self.attack.attack, model) {
            ("solved", Some(model)) => format!(
                "Solved: with costs of 0 and 1, backward induction on the gambler's whole state \
                 gives {model}, and the two agree within 5%."
            ),
            (_, model) => format!(
                "Searched: this is a lower bound on the worst case, and a casino that was missed \
                 may force more. {}The --budget was {} rounds.",
                model.map_or(String::new(), |model| format!("Backward induction gives {model}. ")),
                grouped(*budget)
            ),
        });
        if let Some((bound, exceeds)) = self.at_most.zip(self.exceeds) {
            let not = if exceeds { "" } else { "not " };
            page.text(format!("It is {not}significantly above {}.", significant(bound, 6)));
        }
        let reach = if *statistic == Statistic::Mean { "" } else { " that reach the quantile" };
        page.text(format!(
            "Whom the casino charges, in {}{reach}:",
            count(self.phase_games, "game")
        ));
        page.table(phases_table(&self.phases));
        page.text("--format json spells the casino, for a league's `casinos`.");
        page
    }
}

/// Searches for the casino that forces the most regret on a gambler, spelled as in a league file.
///
/// # Errors
///
/// A mistake in the spelling or the options, a fault by the gambler, a folder that cannot be used,
/// or cancellation.
pub fn search(
    registry: &Registry,
    gambler: &str,
    game @ Game { rounds, .. }: Game,
    how: &SearchOptions,
    options: &Options,
) -> Result<Found, Error> {
    check_undelayed(game)?;
    how.games.iter().try_for_each(|&games| check_count(games, "games", 1, MAX_GAMES))?;
    let casino = how.budget.map_or(String::new(), |budget| format!("(budget: {budget})"));
    let rules = GameRules { switching_cost: how.switching_cost, delay: how.delay };
    let entrants = (gambler, &[format!("WorstFound{casino}")][..]);
    let league = League::of_one("gambler", game, entrants, (how.statistic, how.regret, rules));
    let league = league.seed(how.seed);
    let mut plan = Plan::new(registry, &league, options.whole()?.messages())?;
    if !plan.tunings.is_empty() {
        return bad_input("`Tuned` is for a league", "`tournament tune` attacks what it chooses");
    }
    let [played @ Match { pool: Some(_), .. }] = &mut plan.league.matches[..] else {
        return bad_input("expected one gambler", "give each parameter one value");
    };
    played.games = how.games.unwrap_or((played.budget() / rounds / 5).clamp(1000, 50_000));
    played.pilot_games = pilot_games(played.games);
    let game = played.game();
    let at_most =
        how.at_most.as_ref().map(|text| formula_value("--at-most", text, game)).transpose()?;
    plan.choose_only_for(how.statistic);
    let found = Runner::with(options, |runner| attack(&mut plan, runner, how))?;
    Ok(Found { at_most, exceeds: at_most.map(|bound| found.low > bound), ..found })
}

/// A league file cannot ask a family for fewer statistics than it ranks by.
fn is_attack(league: &ResolvedLeague) -> bool {
    let [one] = &league.matches[..] else { return false };
    one.family.is_some() && one.statistics != league.chosen_for()
}

/// Searches, scores what it finds, and explains it.
fn attack(plan: &mut Plan, runner: &mut Runner, how: &SearchOptions) -> Result<Found, Error> {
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
    let unfinished = || Error::running("the search did not finish");
    let scored = results.scored(0).ok_or_else(unfinished)?;
    let (played, statistic) = (scored.played, plan.league.rank_by);
    let (forced, regrets) = (scored.summary.get(statistic), scored.regrets(statistic));
    let distance = |&game: &usize| (regrets[game] - forced.value).abs();
    let typical =
        (0..regrets.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let casino = scored.pick(statistic).name.clone();
    if let Some(path) = &how.game_plot {
        let replay = Replay::new(plan, &casino, typical as u64, Some(regrets[typical]));
        let plot = replay.show(OddsPlot::new(1..=played.rounds), OddsPlot::add)?;
        let (gambler, regret) = (&plan.league.gamblers[0].name, regrets[typical]);
        let title = format!(
            "How {gambler} is beaten: a game with regret {regret}, nearest to the {}{}",
            statistic.title(),
            plan.league.rules.spelling()
        );
        plot.write(path, &title, replay.pairing.casino.threshold)?;
    }
    let games = Games { plan, casino: &casino, regrets, value: forced.value, typical };
    let (phases, phase_games) = explain(&games, how.plot.as_deref())?;
    Ok(Found {
        attack: Attack::of(scored, statistic).ok_or_else(unfinished)?,
        at_most: None,
        exceeds: None,
        phases,
        phase_games,
        value: forced.value,
        se: forced.se.or(Some((forced.high - forced.low) / 3.92).filter(|se| se.is_finite())),
        low: forced.low,
        high: forced.high,
        few_games: forced.few_games,
        statistic: statistic.key(),
        regret: plan.league.named_regret(),
        rules: plan.league.rules,
        gambler: plan.league.gamblers[0].name.clone(),
        casino,
        games: played.games,
        budget: played.budget(),
        typical_game: typical as u64 + 1,
        warnings: results.warnings(),
        of: (played.game(), statistic, plan.league.regret),
    })
}
