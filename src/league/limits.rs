//! Limits that keep a run within 1 GB of memory. docs/league-files.md lists them.

use crate::error::{Error, bad_input};
use crate::game::{Game, MAX_ARMS};
use crate::text::grouped;

pub(super) const MAX_FILE_BYTES: u64 = 1 << 20;
/// Values in the file.
pub(super) const MAX_NODES: usize = 100_000;
pub(super) const MAX_NESTING: usize = 16;
pub(super) const MAX_NAME: usize = 200;
/// In a game.
pub const MAX_ROUNDS: u64 = 1_000_000_000_000;
/// In a match.
pub const MAX_GAMES: u64 = 10_000_000;
/// Rounds for one search.
pub const MAX_BUDGET: u64 = 1_000_000_000_000_000;
/// Values of K, or of T, in a league.
pub const MAX_HORIZONS: usize = 100;
/// The switches that a regret allows, times K.
pub(super) const MAX_SEQUENCES: u64 = 100_000;
/// The delay, times K.
pub(super) const MAX_DELAYED: u64 = 100_000;
pub(super) const MAX_QUANTILES: usize = 20;
pub(super) const MAX_ODDS_DRAWS: u64 = 10_000;
/// On each side, after sweeps are expanded.
pub(super) const MAX_ENTRANTS: usize = 1000;
/// Matches, with each member of a family counted.
pub(super) const MAX_PAIRINGS: usize = 100_000;
/// Numbers held in memory: as results, and again as pilot games.
pub(crate) const MAX_STORED: u64 = 30_000_000;
/// Numbers written to disk: one for each arm of each game.
pub(super) const MAX_SAVED: u64 = 1_000_000_000;
/// Values written in the entrants, after sweeps are expanded, times the horizons.
pub(super) const MAX_VALUES: usize = 2_000_000;

/// Refuses a size that no league could have.
pub(crate) fn check_game(game: Game) -> Result<Game, Error> {
    let Game { arms, rounds, delay } = game;
    if (2..=MAX_ARMS).contains(&(arms as u64)) && (1..=MAX_ROUNDS).contains(&rounds) {
        return check_count(delay, "rounds of delay", 0, MAX_DELAYED / arms as u64).map(|()| game);
    }
    let fix = "use 2 to 10,000 arms, and 1 to 10^12 rounds";
    Err(Error::input(format!("K={arms}, T={rounds} is no game"), fix))
}

/// For a call that takes only K and T from a game, and so would pass over its delay.
pub(crate) fn check_undelayed(game: Game) -> Result<Game, Error> {
    if game.delay == 0 {
        return Ok(game);
    }
    let fix = "leave it at 0: only `search` and `tune` allow a delay, which goes in their options";
    bad_input(format!("this call cannot take a `Game::delay` of {}", game.delay), fix)
}

/// Refuses a count that a caller gave, unless it is from `least` to `most`.
pub(crate) fn check_count(count: u64, what: &str, least: u64, most: u64) -> Result<(), Error> {
    let fix = format!("use {least} to {}", grouped(most));
    if (least..=most).contains(&count) {
        Ok(())
    } else {
        bad_input(format!("there cannot be {count} {what}"), fix)
    }
}
