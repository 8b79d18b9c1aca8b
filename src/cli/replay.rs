//! `tournament replay`.

use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::args::{League, Machine, count};
use super::console::{forfeits, say, unwritten};
use super::replay_rows::Rows;
use super::session::{no_threads, play_shown};
use crate::error::{Error, bad_input};
use crate::game::{Pairing, Registry, Side, timed, transcribe};
use crate::league::{MAX_GAMES, MAX_ROUNDS, Plan, ResolvedLeague};
use crate::report::OddsPlot;
use crate::run::{GameResults, chosen, saved_games, write_atomically};
use crate::stats::Summary;
use crate::text::{grouped, suggest};

/// Show one game of a run, round by round
#[derive(Args)]
#[command(
    after_help = "Example:\n  tournament replay league.ron --gambler Accounts --casino V --game worst --every 500 --plot odds.svg"
)]
pub(super) struct Replay {
    #[command(flatten)]
    league: League,
    /// The gambler's name; needed if there are several
    #[arg(long, value_name = "NAME")]
    gambler: Option<String>,
    /// The casino's name; needed if there are several
    #[arg(long, value_name = "NAME")]
    casino: Option<String>,
    /// The game's number, from 1, or `worst` for the one with the most regret
    #[arg(long, value_name = "N|worst", default_value = "1", value_parser = which)]
    game: Which,
    /// How to print the rounds
    #[arg(long, value_enum, default_value = "table")]
    format: Style,
    /// Print only every Nth round, and the last
    #[arg(long, value_name = "N", default_value = "1", value_parser = count::<1, MAX_ROUNDS>)]
    every: u64,
    /// The first round to print and plot
    #[arg(long, value_name = "N", default_value = "1", value_parser = count::<1, MAX_ROUNDS>)]
    from: u64,
    /// The last round to print and plot
    #[arg(long, value_name = "N", value_parser = count::<1, MAX_ROUNDS>)]
    to: Option<u64>,
    /// Draw the odds, the barriers, alpha and the regret to this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Find the worst game in this saved run, and warn if the replay differs from it
    #[arg(long, value_name = "DIR")]
    saved: Option<PathBuf>,
    #[command(flatten)]
    machine: Machine,
}

#[derive(Clone, Copy, PartialEq)]
enum Which {
    Worst,
    Number(u64),
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Style {
    Table,
    Csv,
}

fn which(text: &str) -> Result<Which, String> {
    match text.eq_ignore_ascii_case("worst") {
        true => Ok(Which::Worst),
        false => count::<1, MAX_GAMES>(text).map(Which::Number).map_err(|fix| fix + ", or `worst`"),
    }
}

/// By its exact name; else ignoring case and spaces; else by its strategy, if that is unique.
fn find(league: &ResolvedLeague, side: Side, typed: Option<&str>) -> Result<usize, Error> {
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
    /// The pairing, the game's number from 0, a title, and the regret that a run counted. This
    /// may take playing the match or its pilots.
    fn locate(&self, mut plan: Plan) -> Result<(Pairing, u64, String, Option<f64>), Error> {
        let mut game_results = match &self.saved {
            Some(folder) => saved_games(folder, &plan.league)?,
            None => GameResults::new(&plan.league),
        };
        let played = &mut plan.league.matches[0];
        if let Which::Number(number) = self.game {
            if number > played.games {
                let cause = format!("the match has {} games, and no game {number}", played.games);
                return bad_input(cause, "choose a lower number, or raise --games");
            }
            played.games = 0;
        }
        if let Some(folder) = self.saved.as_ref().filter(|_| game_results.games() == 0) {
            say(&format!(
                "warning: {} holds no game of this match as it is now; pass the run's --seed and \
                 --rounds, and undo any change to its files",
                folder.display()
            ));
        }
        let ending =
            play_shown(&plan, &mut game_results, &self.machine.options(None), &mut io::sink());
        ending.map_err(no_threads)?;
        forfeits(&plan.league, &game_results)?;
        let played = &plan.league.matches[0];
        let i = chosen(played, &game_results)
            .ok_or(Error::new(crate::ErrorKind::Cancelled, "interrupted"))?;
        let (member, (gambler, casino)) = (&played.members[i], plan.league.names(played));
        let series = game_results.series(member.series);
        let game = match self.game {
            Which::Number(number) => number - 1,
            Which::Worst if series.is_complete() => Summary::new(series, &[]).worst_game,
            Which::Worst => return Err(Error::new(crate::ErrorKind::Cancelled, "interrupted")),
        };
        let member = member.name.as_ref().map_or(String::new(), |member| format!(" as {member}"));
        let title = format!(
            "{gambler} against {casino}{member}, T = {}, game {}",
            grouped(played.rounds),
            game + 1
        );
        Ok((plan.pairings[0][i].clone(), game, title, series.game(game).map(|(regret, _)| regret)))
    }

    pub(super) fn run(self, registry: &Registry) -> Result<(), Error> {
        let plan = self.league.plan(registry)?;
        let (league, timeout) = (&plan.league, plan.timeout);
        let gambler = find(league, Side::Gambler, self.gambler.as_deref())?;
        let casino = find(league, Side::Casino, self.casino.as_deref())?;
        let at = league.at(league.horizons.len() - 1, gambler, casino);
        let rounds = league.matches[at].rounds;
        if league.horizons.len() > 1 {
            say(&format!("replaying at T = {}; --rounds chooses another horizon", grouped(rounds)));
        }
        let (from, to, every) = (self.from, self.to.unwrap_or(rounds).min(rounds), self.every);
        if from > to {
            return bad_input(format!("--from {from} is after round {to}"), "lower it");
        }
        if self
            .plot
            .as_ref()
            .is_some_and(|plot| plot.extension().is_none_or(|end| !end.eq_ignore_ascii_case("svg")))
        {
            return bad_input("--plot writes SVG", "name a file that ends in .svg");
        }

        let (pairing, game, title, counted) = self.locate(plan.only(at))?;
        let threshold = pairing.casino.threshold;
        let mut rows = Rows::new(self.format == Style::Csv, &title, pairing.probes());
        let mut plot = self.plot.as_ref().map(|_| OddsPlot::new(from..=to));
        let transcribed = timed(game..game + 1, timeout, move |progress| {
            let (mut printed, mut last) = (Ok(()), (0, 0.0));
            transcribe(&pairing, game, progress, |round| {
                if round.round >= from {
                    plot.iter_mut().for_each(|plot| plot.add(&round));
                    if printed.is_ok() && (round.round % every == 0 || round.round == to) {
                        printed = rows.print(&round);
                    }
                }
                last = (round.round, round.regret);
                // The plot is still wanted after the reader of the rows has gone.
                round.round < to && (printed.is_ok() || plot.is_some())
            })?;
            Ok((printed.and_then(|()| rows.finish(to, last.1)), plot, last))
        });
        let failed = |fault: crate::game::Fault| {
            format!("{title}: the {} failed {fault}", fault.side.name())
        };
        let (printed, plot, (round, regret)) =
            transcribed.map_err(failed).map_err(Error::running)?;
        if let Some(counted) = counted.filter(|&counted| round == rounds && counted != regret) {
            say(&format!(
                "warning: this replay ends with regret {regret}, but the run counted {counted}. A \
                 plug-in is not reproducible, or has changed; `tournament check` looks for the cause"
            ));
        }
        if let Some((plot, path)) = plot.zip(self.plot) {
            write_atomically(&path, false, |out| {
                out.write_all(plot.svg(&title, threshold).as_bytes())
            })?;
            say(&format!("wrote {}", path.display()));
        }
        printed.map_err(unwritten)
    }
}
