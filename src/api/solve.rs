//! The value and the optimal strategies of a small game.

use serde::Serialize;

use crate::error::{Error, bad_input};
use crate::exact::{self, Rule, SmallGame, Solution};
use crate::game::{Feedback, Game};
use crate::league::check_undelayed;
use crate::report::{Page, Table};
use crate::text::count;

/// Longer strategies are cut short in a table.
const MAX_RULES: usize = 60;

/// The expected regret of a small game with 0/1 costs, under optimal play by both sides.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GameValue {
    /// The middle of the proven bounds.
    pub value: f64,
    /// The value as a fraction, if the bounds meet.
    pub exact: Option<String>,
    /// The proven lower bound.
    pub low: f64,
    /// The proven upper bound.
    pub high: f64,
}

impl GameValue {
    fn of(solution: &Solution) -> Self {
        let (low, high) = solution.bounds();
        Self { value: solution.value(), exact: solution.exact(), low, high }
    }
}

/// Solves a small game exactly, with a casino that is adaptive or else oblivious.
///
/// # Errors
///
/// If the game is too large; the message gives the limits.
pub fn solve(game: Game, feedback: Feedback, adaptive: bool) -> Result<GameValue, Error> {
    let game = SmallGame::new(check_undelayed(game)?, feedback, adaptive);
    exact::solve(&game).map(|solution| GameValue::of(&solution))
}

/// A small game's value, and the strategies that prove it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solved {
    /// The value.
    #[serde(flatten)]
    pub value: GameValue,
    /// A rule for each situation that the optimal gambler can meet.
    pub gambler: Vec<Rule>,
    /// The same for the optimal casino.
    pub casino: Vec<Rule>,
    #[serde(skip)]
    game: SmallGame,
    #[serde(skip)]
    costs: Option<String>,
}

/// As [`solve`], with both strategies. `costs` allows only some vectors, such as `"00,01,10"`.
///
/// # Errors
///
/// If the game is too large, or `costs` cannot be read.
pub fn solve_strategies(
    game: Game,
    feedback: Feedback,
    adaptive: bool,
    costs: Option<&str>,
) -> Result<Solved, Error> {
    let mut game = SmallGame::new(check_undelayed(game)?, feedback, adaptive);
    game.costs = costs.map(|costs| vectors(costs, game.arms)).transpose()?;
    let solution = exact::solve(&game)?;
    let (gambler, casino) = (solution.gambler_rules(), solution.casino_rules());
    Ok(Solved {
        value: GameValue::of(&solution),
        gambler,
        casino,
        game,
        costs: costs.map(Into::into),
    })
}

/// Each vector as bits, with arm 1 lowest.
fn vectors(text: &str, arms: usize) -> Result<Vec<u32>, Error> {
    let words: Vec<String> = match text.contains('(') {
        true => text.split(')').map(|word| word.replace(['(', ',', ' ', ';'], "")).collect(),
        false => text.split([',', ' ', ';']).map(String::from).collect(),
    };
    let vector =
        |word: &String| match u32::from_str_radix(&word.chars().rev().collect::<String>(), 2) {
            Ok(bits) if word.len() == arms && !word.contains('+') => Ok(bits),
            _ => bad_input(
                format!("--costs: `{word}` is not a vector of {arms} costs of 0 or 1"),
                "write one digit for each arm, like --costs 00,01,10",
            ),
        };
    let mut vectors = words
        .iter()
        .filter(|word| !word.is_empty())
        .map(vector)
        .collect::<Result<Vec<_>, Error>>()?;
    vectors.sort_unstable();
    vectors.dedup();
    Ok(vectors)
}

impl Solved {
    /// Both strategies are cut short if they are long, unless `all` is set.
    pub fn page(&self, all: bool) -> Page {
        let game = &self.game;
        let (mut page, casino) =
            (Page::default(), if game.adaptive { "adaptive" } else { "oblivious" });
        let only =
            self.costs.as_ref().map_or(String::new(), |costs| format!(", costs only {costs}"));
        page.title(format!(
            "K = {}, T = {}, {casino} casino, {}{only}",
            game.arms,
            game.rounds,
            game.feedback.title()
        ));
        page.text(match &self.value.exact {
            Some(exact) => format!("Value: {exact} = {:.9}", self.value.value),
            None => format!("Value: between {} and {}", self.value.low, self.value.high),
        });
        page.text("Certified in rational arithmetic, by a best response to each strategy below.");
        for (heading, play, rules) in [
            ("The gambler's optimal strategy", "Odds", &self.gambler),
            (
                "The casino's optimal strategy",
                "Costs (arm 1, arm 2, ..): probability",
                &self.casino,
            ),
        ] {
            let shown = if all { rules.len() } else { rules.len().min(MAX_RULES) };
            let mut table = Table::new(["Round", "So far", play]);
            rules[..shown]
                .iter()
                .for_each(|rule| table.row([&rule.round.to_string(), &rule.situation, &rule.play]));
            page.heading(heading);
            page.table(table);
            if shown < rules.len() {
                page.text(format!(
                    "--all prints {} more.",
                    count((rules.len() - shown) as u64, "rule")
                ));
            }
        }
        page
    }
}
