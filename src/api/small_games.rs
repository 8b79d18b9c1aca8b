//! What `solve` and `exploit` give out.

use serde::Serialize;

use crate::error::Error;
use crate::exact::{self, ExploitError, SmallGame, Solution, best_response};
use crate::game::{Context, Feedback, Game, Registry};
use crate::league::{SingleStrategy, check_game};
use crate::run::Options;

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
    pub(crate) fn of(solution: &Solution) -> Self {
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
    exact::solve(&SmallGame::new(game, feedback, adaptive)).map(|solution| GameValue::of(&solution))
}

/// A gambler's exact worst case.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WorstCase {
    /// The most expected regret that any adaptive casino with 0/1 costs can force on it.
    pub value: f64,
    /// The same for the best gambler with its feedback, where that is in reach.
    pub game_value: Option<f64>,
    /// The command's `warning:` lines.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) gambler: (String, Feedback),
}

/// Finds the exact worst case of a gambler, spelled as in a league file, in a small game. Of the
/// options, it uses only [`Options::on_message`].
///
/// # Errors
///
/// A mistake in the spelling, a game or gambler that is out of reach, or a fault by the gambler.
pub fn exploit(
    registry: &Registry,
    gambler: &str,
    game: Game,
    options: &Options,
) -> Result<WorstCase, Error> {
    let mut single = SingleStrategy::new(registry, check_game(game)?);
    single.context.messages = options.messages();
    let (gambler, name) = single.gambler(gambler)?;
    let response =
        best_response(&gambler, game, Context::DEFAULT_TIMEOUT).map_err(|error| match error {
            ExploitError::Refused(why) => Error::input(format!("`{name}`: {}", why.cause), why.fix),
            ExploitError::Fault(fault) => Error::running(format!("`{name}` failed {fault}")),
        })?;
    let game_value = solve(game, gambler.feedback, true).ok().map(|solved| solved.value);
    let warnings = single.context.messages.take_warnings();
    Ok(WorstCase {
        value: response.value(),
        game_value,
        warnings,
        gambler: (name, gambler.feedback),
    })
}
