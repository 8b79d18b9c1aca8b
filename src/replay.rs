//! Finding one game of a league, and playing it again round by round.

use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, bad_input};
use crate::game::{BatchProgress, Pairing, Round, Side, timed, transcribe};
use crate::league::{Plan, ResolvedLeague};
use crate::run::{GameResults, Options, chosen, play, saved_games};
use crate::stats::Summary;
use crate::text::{grouped, suggest};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum WhichGame {
    Worst,
    /// From 1.
    Number(u64),
}

pub(crate) struct Replay {
    plan: Plan,
    pub(crate) pairing: Pairing,
    /// From 0.
    game: u64,
    pub(crate) title: String,
    /// The regret that a run counted.
    counted: Option<f64>,
}

/// By its exact name; else ignoring case and spaces; else by its strategy, if that is unique.
pub(crate) fn find_entrant(
    league: &ResolvedLeague,
    side: Side,
    typed: Option<&str>,
) -> Result<usize, Error> {
    let names: Vec<&str> =
        league.entrants(side).iter().map(|entrant| entrant.name.as_str()).collect();
    let Some(typed) = typed.or((names.len() == 1).then_some(names[0])) else {
        return bad_input(format!("--{} is needed", side.name()), suggest("", names));
    };
    let loose = |name: &str| name.to_lowercase().replace(' ', "");
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|name| name == typed, &|name| loose(name) == loose(typed), &|name| {
            loose(name).starts_with(&(loose(typed) + "("))
        }];
    for test in tests {
        match (0..names.len()).filter(|&i| test(names[i])).collect::<Vec<_>>()[..] {
            [] => {}
            [only] => return Ok(only),
            ref several => {
                let fix = suggest("", several.iter().map(|&i| names[i]));
                return bad_input(format!("`{typed}` could be several {}s", side.name()), fix);
            }
        }
    }
    bad_input(format!("the league has no {} `{typed}`", side.name()), suggest(typed, names))
}

impl Replay {
    /// Finds a game of a plan's only match, which may take playing the match or its pilot games.
    pub(crate) fn find(
        mut plan: Plan,
        which: WhichGame,
        saved: Option<&Path>,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut game_results = match saved {
            Some(folder) => saved_games(folder, &plan.league)?,
            None => GameResults::new(&plan.league),
        };
        if let Some(folder) = saved.filter(|_| game_results.games() == 0) {
            plan.messages.say(&format!(
                "warning: {} holds no game of this match as it is now; pass the run's --seed and \
                 --rounds, and undo any change to its files",
                folder.display()
            ));
        }
        let played = &mut plan.league.matches[0];
        if let WhichGame::Number(number) = which {
            if number > played.games {
                let cause = format!("the match has {} games, and no game {number}", played.games);
                return bad_input(cause, "choose a lower number, or raise --games");
            }
            played.games = 0;
        }
        play(&plan, &mut game_results, options, &mut |_| Ok(()))?;
        game_results.fail_on_forfeits(&plan.league)?;

        let played = &plan.league.matches[0];
        let i = chosen(played, &game_results).unwrap_or_default();
        let (member, (gambler, casino)) = (&played.members[i], plan.league.names(played));
        let series = game_results.series(member.series);
        let game = match which {
            WhichGame::Number(number) => number - 1,
            WhichGame::Worst => Summary::new(series, &[]).worst_game,
        };
        let name = member.name.as_ref().map_or(String::new(), |name| format!(" as {name}"));
        let rounds = grouped(played.rounds);
        let title = format!("{gambler} against {casino}{name}, T = {rounds}, game {}", game + 1);
        let (pairing, counted) =
            (plan.pairings[0][i].clone(), series.game(game).map(|game| game.0));
        Ok(Self { plan, pairing, game, title, counted })
    }

    /// Shows `viewer` each round until it returns false, and then hands its state back.
    pub(crate) fn play<S: Send + 'static>(
        &self,
        mut state: S,
        viewer: fn(&mut S, &Round) -> bool,
    ) -> Result<S, Error> {
        let (pairing, game) = (self.pairing.clone(), self.game);
        let work = move |progress: &Arc<BatchProgress>| {
            let mut regret = None;
            transcribe(&pairing, game, progress, |round| {
                regret = Some(round.regret).filter(|_| round.round == pairing.game.rounds);
                viewer(&mut state, &round)
            })?;
            Ok((state, regret))
        };
        let (state, regret) = timed(game..game + 1, self.plan.timeout, work).map_err(|fault| {
            Error::running(format!("{}: the {} failed {fault}", self.title, fault.side.name()))
        })?;
        if let Some((regret, counted)) = regret.zip(self.counted).filter(|(a, b)| a != b) {
            self.plan.messages.say(&format!(
                "warning: this replay ends with regret {regret}, but the run counted {counted}. A \
                 plug-in is not reproducible, or has changed; `tournament check` looks for the cause"
            ));
        }
        Ok(state)
    }
}
