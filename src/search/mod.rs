//! Choosing a family's worst member for each statistic, on pilot games.
//!
//! A choice is a pure function of the league and the seed. Each step's games are written down as a
//! [`Note`], so an interrupted choice is resumed by running it again from its notes.

mod cross_entropy;
mod pilots;
mod race;
mod tally;

pub(crate) use crate::store::Pick;
pub(crate) use pilots::{Pilots, Stop};

use crate::league::{MOST_FINALIST_GAMES, Match, RACE_SHARE, Search, Statistic, most_games};

/// The member that a statistic is to be scored against.
pub(crate) fn choose(
    pilots: &mut Pilots,
    played: &Match,
    statistic: Statistic,
) -> Result<Pick, Stop> {
    let mut field: Vec<String> = played.members.iter().filter_map(|m| m.name.clone()).collect();
    let (mut games, refines) = (played.pilot_games, played.search != Search::Listed);
    if let Search::Rules { budget } = played.search {
        let all = budget / played.rounds;
        let for_race = (all as f64 * RACE_SHARE) as u64;
        field.splice(0..0, cross_entropy::search(pilots, statistic, all - for_race)?);
        let fits = |&games: &u64| most_games(field.len(), games, statistic, true) <= for_race;
        let sizes = std::iter::successors(Some(MOST_FINALIST_GAMES), |games| Some(games * 9 / 10));
        games = sizes.take_while(|&games| games > 0).find(fits).unwrap_or(0);
        if games == 0 {
            field.truncate(1);
        }
    }
    let name = race::winner(pilots, field, games, statistic, refines)?;
    pilots.pick(played.pick_key(statistic), name)
}

/// About how many pilot games it takes to choose for a statistic.
pub(crate) fn expected_games(played: &Match, statistic: Statistic) -> u64 {
    let refines = played.search == Search::Alphas;
    match played.search {
        Search::Rules { budget } => budget / played.rounds,
        _ if played.members.len() == 1 && !refines => 0,
        // Races end early, and share games with each other.
        _ => most_games(played.members.len(), played.pilot_games, statistic, refines) / 2,
    }
}
