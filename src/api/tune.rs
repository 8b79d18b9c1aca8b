//! `tune`: one tuning, and then a league of its winner and the default on fresh games.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::error::{Error, bad_input};
use crate::game::{Game, GameRules, Method, Registry, Regret};
use crate::league::{
    League, MAX_GAMES, Plan, Statistic, TunedParam, Tuning, check_count, check_undelayed,
};
use crate::report::results::Attack;
use crate::report::{Page, params_table};
use crate::run::{Options, Runner};
use crate::store::{Folder, saved_league, write_atomically};
use crate::text::{count, grouped, significant};
use crate::tune::{SHARE, Tuner};

/// The name of the last league, by which its folder is known.
const NAME: &str = "A tuning and its default";

/// What [`tune`] chooses, and against whom. Start from the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TuneOptions {
    /// The parameters, each as `NAME` or `NAME=LOW..HIGH`; by default, the declared rates.
    pub over: Vec<String>,
    /// Casinos, spelled as in a league file; by default, `WorstFound`.
    pub against: Vec<String>,
    /// What it minimises.
    pub statistic: Statistic,
    /// Of which regret.
    pub regret: Regret,
    /// As a league's `switching_cost`.
    pub switching_cost: f64,
    /// As a league's `delay`.
    pub delay: u64,
    /// The rounds of each attack, and of each pass over the parameters.
    pub budget: Option<u64>,
    /// The fresh games that measure the winner; by default 1,000 to 50,000, by the budget.
    pub games: Option<u64>,
    /// Its seed.
    pub seed: u64,
    /// An SVG file in which to draw the regret against the parameters.
    pub plot: Option<PathBuf>,
}

/// The best parameters found, measured on games that had no part in choosing them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Tuned {
    /// The gambler with those parameters, as a league file spells it.
    pub gambler: String,
    /// Its statistic against the worst of the casinos.
    pub value: f64,
    /// The standard error; for a quantile, what its interval implies.
    pub se: Option<f64>,
    /// The lower end of its 95% interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// Whether there are too few games to trust this interval, or the default's.
    pub few_games: bool,
    /// How far the value can be trusted, if `WorstFound` set it.
    #[serde(flatten)]
    pub attack: Option<Attack>,
    /// The same statistic for the gambler as it was written.
    pub default_value: f64,
    /// The lower end of its 95% interval.
    pub default_low: f64,
    /// The upper end.
    pub default_high: f64,
    /// Whether the fresh games decide that the tuning is better than the default, against the
    /// casinos that were found.
    pub better: bool,
    /// Whether they decide that it is worse.
    pub worse: bool,
    /// Each parameter that was tuned.
    pub params: Vec<TunedParam>,
    statistic: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    regret: Option<String>,
    #[serde(flatten)]
    rules: GameRules,
    /// The fresh games of each match.
    pub games: u64,
    /// The rounds of each attack and pass.
    pub budget: u64,
    /// The attacks that were made while choosing.
    pub attacks: u64,
    /// The games on which tunings were compared, outside attacks.
    pub pilot_games: u64,
    /// The command's `warning:` lines.
    pub warnings: Vec<String>,
    #[serde(skip)]
    against: Vec<String>,
    #[serde(skip)]
    of: (Game, Statistic, Regret, bool),
}

impl Tuned {
    /// As the command prints it.
    pub fn page(&self) -> Page {
        let (mut page, (game, statistic, regret, is_default)) = (Page::default(), self.of);
        let shown = |all: [f64; 3]| {
            let [value, low, high] =
                all.map(|x| if x.is_finite() { significant(x, 4) } else { "unknown".into() });
            format!("{value} (95% interval {low} to {high})")
        };
        let against = match &self.against[..] {
            [] => "casino found".into(),
            given => format!("of {}", given.join(", ")),
        };
        page.title(format!(
            "The best tuning found, K = {}, T = {}{}",
            game.arms,
            grouped(game.rounds),
            self.rules.spelling()
        ));
        page.text(&self.gambler);
        page.table(params_table(&self.params));
        page.text(format!(
            "Against the worst {against}, on {}, the {} of its {} is {}.",
            count(self.games, "fresh game"),
            statistic.title(),
            regret.title(),
            shown([self.value, self.low, self.high]),
        ));
        let default = shown([self.default_value, self.default_low, self.default_high]);
        page.text(match () {
            () if is_default => "That is the default: nothing better was found.".into(),
            () if self.worse => format!("That is worse than the default's {default}."),
            () if self.better => format!("That is better than the default's {default}."),
            () => format!("That may be no better than the default's {default}."),
        });
        if self.few_games {
            page.text("That is too few games to trust the intervals: raise --games.");
        }
        match self.attack.map(|one| (one.attack, one.model_value)) {
            Some(("solved", Some(model))) => page.text(format!(
                "Solved: with costs of 0 and 1, backward induction on its whole state gives {}, \
                 which agrees within 5%.",
                significant(model, 4)
            )),
            _ if self.attacks > 0 => page.text(
                "Searched: these are lower bounds, and their intervals leave out what the attacks \
                 missed. A larger --budget may reverse a small gain.",
            ),
            _ => {}
        }
        page.warnings(&self.warnings);
        page
    }
}

/// An entry of a league's `over`.
fn range(text: &str) -> Result<String, Error> {
    let end = |end: &str| match end.trim() {
        // A number stays as it is, since whole ends may ask for whole values.
        end if end.parse::<f64>().is_ok_and(f64::is_finite) => end.into(),
        end => format!("{end:?}"),
    };
    let Some((name, range)) = text.split_once('=') else {
        return Ok(format!("{:?}: None", text.trim()));
    };
    match range.split_once("..").filter(|(_, high)| !high.starts_with('.')) {
        Some((low, high)) => {
            let high = high.strip_prefix('=').unwrap_or(high);
            Ok(format!("{:?}: ({}, {})", name.trim(), end(low), end(high)))
        }
        None => bad_input(format!("--over {text:?} has no range"), "write it like gamma=1e-3..1"),
    }
}

/// Finds the parameters with which a gambler, spelled as in a league file, has the least regret
/// against its worst casino.
///
/// # Errors
///
/// A mistake in the spellings or the options, a fault by a casino or by the gambler as it is
/// written, a folder that cannot be used, or cancellation.
pub fn tune(
    registry: &Registry,
    gambler: &str,
    game: Game,
    how: &TuneOptions,
    options: &Options,
) -> Result<Tuned, Error> {
    how.games.iter().try_for_each(|&games| check_count(games, "games", 1, MAX_GAMES))?;
    let over = how.over.iter().map(|one| range(one)).collect::<Result<Vec<_>, _>>()?;
    let over = if over.is_empty() { "None".into() } else { format!("{{{}}}", over.join(", ")) };
    let budget = how.budget.map_or("None".into(), |budget| budget.to_string());
    let entrant = format!("Tuned(gambler:\n{gambler},\nover: {over},\nbudget: {budget})");
    let against = if how.against.is_empty() { &["WorstFound".into()] } else { &how.against[..] };
    let rules = GameRules { switching_cost: how.switching_cost, delay: how.delay };
    let goal = (how.statistic, how.regret, rules);
    let league = League::of_one("tune", check_undelayed(game)?, (&entrant, against), goal)
        .seed(how.seed)
        .method(Method::Fastest);
    let plan = Plan::new(registry, &league, options.whole()?.messages())?;
    let ([tuning], 1) = (&plan.tunings[..], plan.league.gamblers.len()) else {
        return bad_input("expected one gambler", "give each parameter one value");
    };
    if let Some(folder) = &options.folder
        && Folder::inspect(folder)?
        && saved_league(folder)?.name.as_deref() != Some(NAME)
    {
        let cause = format!("{} holds another run, and no tuning", folder.display());
        return bad_input(cause, "name a new or empty folder; nothing was changed");
    }
    let parent = how.plot.as_deref().and_then(Path::parent);
    let is_made = |parent: &&Path| *parent == "" || options.folder.as_deref() == Some(parent);
    if let Some(parent) = parent.filter(|parent| !is_made(parent) && !parent.is_dir()) {
        return bad_input(format!("there is no folder {}", parent.display()), "make it first");
    }
    Runner::with(options, |runner| measured((registry, &plan, tuning), how, runner))
}

fn measured(
    (registry, asked, tuning): (&Registry, &Plan, &Tuning),
    how: &TuneOptions,
    runner: &mut Runner,
) -> Result<Tuned, Error> {
    let (choice, casinos, (attacks, pilot_games), warnings, landscape) =
        runner.within(0.0..SHARE, |runner| {
            let mut tuner = Tuner::new(registry, tuning, runner, &asked.messages)?;
            let (choice, effort, warnings) = (tuner.choose()?, tuner.effort(), tuner.warnings());
            let landscape = how.plot.as_ref().map(|_| tuner.landscape()).transpose()?;
            Ok::<_, Error>((choice, tuner.casinos(), effort, warnings, landscape))
        })?;
    warnings.iter().for_each(|text| asked.messages.repeat_warning(text));

    let (Tuning { game, statistic, budget, seed, .. }, messages) = (tuning, &asked.messages);
    let share = if attacks > 0 { 5 } else { 20 };
    let games = how.games.unwrap_or((budget / game.rounds / share).clamp(1000, 50_000));
    let mut gamblers = vec![choice.spelling.clone(), tuning.spelling(&[])];
    gamblers.dedup();
    let fields = format!("name: {NAME:?}, seed: {seed}, games: {games}");
    let league = tuning.league(&fields, &gamblers, &casinos);
    let mut plan = messages.muted(|| Plan::new(registry, &league, messages.clone()))?;
    plan.choose_only_for(*statistic);
    plan.league.warnings.0.extend(warnings);
    let results = runner.within(SHARE..1.0, |runner| runner.results(plan, ""))?;
    results.fail_on_forfeits()?;

    if let Some((path, landscape)) = how.plot.as_ref().zip(landscape) {
        let quantity = format!("{} of the {}", statistic.title(), how.regret.title());
        let against = if attacks > 0 { "casino found" } else { "of the casinos given" };
        let title = format!(
            "{}: the {quantity} against the worst {against}, K = {}, T = {}{}",
            results.league.gamblers[gamblers.len() - 1].name,
            game.arms,
            grouped(game.rounds),
            results.league.rules.spelling()
        );
        let svg = landscape.svg(&title, &quantity);
        write_atomically(path, false, |out| out.write_all(svg.as_bytes()))?;
    }
    let (standings, key) = (results.standings(), statistic.key());
    let score = |at: usize| {
        let mut rows = standings.iter().flat_map(|division| &division.gamblers);
        let row = rows.find(|row| row.name == results.league.gamblers[at].name);
        row.map(|row| &row.scores[&key]).ok_or_else(|| Error::running("the tuning did not finish"))
    };
    let (own, default) = (score(0)?, score(gamblers.len() - 1)?);
    let (low, high) = (own.interval.low, own.interval.high);
    Ok(Tuned {
        gambler: choice.spelling,
        value: own.value,
        se: own.se.or(Some((high - low) / 3.92).filter(|se| se.is_finite())),
        low,
        high,
        few_games: own.interval.few_games || default.interval.few_games,
        attack: own.attack,
        default_value: default.value,
        default_low: default.interval.low,
        default_high: default.interval.high,
        better: own.rank_high < default.rank_low,
        worse: default.rank_high < own.rank_low,
        params: choice.params,
        statistic: key.clone(),
        regret: results.league.named_regret(),
        rules: results.league.rules,
        games,
        budget: *budget,
        attacks,
        pilot_games,
        warnings: results.warnings(),
        against: how.against.clone(),
        of: (*game, *statistic, how.regret, gamblers.len() == 1),
    })
}
