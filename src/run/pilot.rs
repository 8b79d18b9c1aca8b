//! Choosing the worst of a family, by a race of pilot games in three stages.
//!
//! The worst casinos have heavy tails, so a few games usually understate them. Members therefore
//! advance on an optimistic mean, and those whose mean is already certain take up no place.

use super::game_results::GameResults;
use crate::league::Match;

/// Each stage's share of the pilot games, and how many uncertain members go on from it.
const STAGES: [(u64, usize); 3] = [(16, 10), (4, 4), (1, 0)];
/// Fewer games than this say nothing about a member's spread.
const FEWEST_GAMES: u64 = 16;
/// A mean is certain once two standard errors are within this fraction of it.
const CERTAIN: f64 = 0.03;

/// The member to score, or else the members whose first `games` pilot games are needed.
pub(super) enum Choice {
    Made(usize),
    Needs { members: Vec<usize>, games: u64 },
}

fn stages(played: &Match) -> [(u64, usize); 3] {
    let most = played.pilot_games;
    STAGES.map(|(divisor, places)| ((most / divisor).max(FEWEST_GAMES).min(most), places))
}

/// The most pilot games that a match can take, once each member in the race has had `done`.
pub(super) fn pilots_after(played: &Match, mut done: u64) -> u64 {
    let (mut field, mut total) = (played.members.len(), 0);
    for (games, places) in stages(played) {
        total += field as u64 * games.saturating_sub(done);
        (field, done) = (field.min(places), done.max(games));
    }
    total
}

struct PilotMean {
    member: usize,
    mean: f64,
    /// Two standard errors.
    margin: f64,
}

fn form(
    played: &Match,
    game_results: &GameResults,
    member: usize,
    games: u64,
) -> Option<PilotMean> {
    let regrets =
        game_results.series(played.members[member].pilot?).regrets.get(..games as usize)?;
    let (n, mean) = (games as f64, regrets.iter().sum::<f64>() / games as f64);
    let squares: f64 = regrets.iter().map(|regret| (regret - mean) * (regret - mean)).sum();
    (!mean.is_nan()).then(|| PilotMean { member, mean, margin: 2.0 * squares.sqrt() / n })
}

pub(super) fn choice(played: &Match, game_results: &GameResults) -> Choice {
    if played.members.len() == 1 {
        return Choice::Made(0);
    }
    let mut field: Vec<usize> = (0..played.members.len()).collect();
    let (mut worst, mut highest) = (0, f64::NEG_INFINITY);
    for (games, places) in stages(played) {
        let forms = field.iter().map(|&member| form(played, game_results, member, games));
        let Some(mut forms) = forms.collect::<Option<Vec<_>>>() else {
            return Choice::Needs { members: field, games };
        };
        forms.retain(|form| {
            let is_settled = places == 0 || form.margin <= CERTAIN * form.mean.abs();
            if is_settled && form.mean > highest {
                (worst, highest) = (form.member, form.mean);
            }
            !is_settled
        });
        forms.sort_by(|a, b| (b.mean + b.margin).total_cmp(&(a.mean + a.margin)));
        field = forms.iter().take(places).map(|form| form.member).collect();
    }
    Choice::Made(worst)
}

/// The index of the member that a match is scored against, once that is known.
pub(crate) fn chosen(played: &Match, game_results: &GameResults) -> Option<usize> {
    match choice(played, game_results) {
        Choice::Made(member) => Some(member),
        Choice::Needs { .. } => None,
    }
}
