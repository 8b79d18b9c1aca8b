//! `tournament replay`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::args::{LeagueArgs, Machine, count, statistic};
use super::console::{say, unwritten};
use super::replay_rows::Rows;
use crate::api;
use crate::api::{WhichGame, find_entrant};
use crate::error::{Error, bad_input};
use crate::game::{Registry, Side};
use crate::league::{MAX_GAMES, MAX_ROUNDS, Statistic};
use crate::report::OddsPlot;

/// Show one game of a run, round by round
#[derive(Args)]
#[command(
    after_help = "Example:\n  tournament replay league.ron --gambler Accounts --casino V --game \
         worst --every 50 --plot odds.svg"
)]
pub(super) struct Replay {
    #[command(flatten)]
    league: LeagueArgs,
    /// The gambler's name; needed if there are several
    #[arg(long, value_name = "NAME")]
    gambler: Option<String>,
    /// The casino's name; needed if there are several
    #[arg(long, value_name = "NAME")]
    casino: Option<String>,
    /// The game's number, from 1, or `worst` for the one with the most regret
    #[arg(long, value_name = "N|worst", default_value = "1", value_parser = which)]
    game: WhichGame,
    /// For a leapt match, which has no rounds, show a game of the same distribution that has
    #[arg(long)]
    stand_in: bool,
    /// Against a family, show the member chosen for this: mean, or a quantile such as 0.99
    #[arg(long, value_name = "mean|Q", value_parser = statistic)]
    statistic: Option<Statistic>,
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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Style {
    Table,
    Csv,
}

fn which(text: &str) -> Result<WhichGame, String> {
    match text.eq_ignore_ascii_case("worst") {
        true => Ok(WhichGame::Worst),
        false => {
            count::<1, MAX_GAMES>(text).map(WhichGame::Number).map_err(|fix| fix + ", or `worst`")
        }
    }
}

impl Replay {
    pub(super) fn run(self, registry: &Registry) -> Result<(), Error> {
        let plan = self.league.plan(registry)?;
        let league = &plan.league;
        let gambler = find_entrant(league, Side::Gambler, self.gambler.as_deref())?;
        let casino = find_entrant(league, Side::Casino, self.casino.as_deref())?;
        let at = league.at(league.largest(), gambler, casino);
        let rounds = league.matches[at].rounds;
        if league.horizons.len() > 1 {
            let flags = if league.arms.len() > 1 {
                "--arms and --rounds choose another size"
            } else {
                "--rounds chooses another horizon"
            };
            say(&format!("replaying at {}; {flags}", league.size_text(league.matches[at].game())));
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

        let game = match self.game {
            WhichGame::Number(number) if self.stand_in => WhichGame::StandIn(number),
            game => game,
        };
        let options = self.machine.options(None);
        let replay = api::Replay::find(
            plan.only(at),
            game,
            self.statistic,
            self.saved.as_deref(),
            &options,
        )?;
        let (is_csv, probes) = (self.format == Style::Csv, replay.pairing.probes());
        let rows = Rows::new(is_csv, &replay.title, probes, from..=to, every);
        let plot = self.plot.as_ref().map(|_| OddsPlot::new(from..=to));
        let (rows, plot) = replay.play((rows, plot), |(rows, plot), round| {
            // The plot is still wanted after the reader of the rows has gone.
            rows.add(round) | plot.as_mut().is_some_and(|plot| plot.add(round))
        })?;
        if let Some((plot, path)) = plot.zip(self.plot) {
            plot.write(&path, &replay.title, replay.pairing.casino.threshold)?;
            say(&format!("wrote {}", path.display()));
        }
        rows.finish().map_err(unwritten)
    }
}
