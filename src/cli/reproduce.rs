//! `tournament reproduce`.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;

use super::args::{Horizons, Machine, count, horizons};
use super::console::{Format, forfeits, print, print_page, say, unwritten};
use super::session::Session;
use crate::error::{Error, bad_input};
use crate::league::{Overrides, Plan, Source};
use crate::report::{write_page, write_report};
use crate::reproduce::{FULL_ROUNDS, FULL_TIMES, LEAGUES, PaperReport};
use crate::run::{Folder, write_atomically};
use crate::stats::Results;
use crate::strategies::builtins;
use crate::text::json;

/// Test the claims of Dani and Hayes (2006) against fresh measurements
#[derive(Args)]
#[command(after_help = "Example:\n  tournament reproduce --out paper")]
pub(super) struct Reproduce {
    /// Go on to T = 10^7, with more games
    #[arg(long)]
    full: bool,
    /// Save and resume here, and write a report with figures
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Use this seed
    #[arg(long, value_name = "N", value_parser = count::<0, { u64::MAX }>)]
    seed: Option<u64>,
    /// Use these horizons, separated by commas
    #[arg(long, value_name = "N", conflicts_with = "full", value_parser = horizons::<10, 100_000_000>)]
    rounds: Option<Horizons>,
    #[command(flatten)]
    machine: Machine,
}

/// Refuses a folder that holds anything but an earlier `reproduce`.
fn inspect(out: &Path) -> Result<(), Error> {
    if out.join(LEAGUES[0].0).is_dir() {
        return Ok(Folder::inspect(&out.join(LEAGUES[0].0)).map(drop)?);
    }
    match Folder::inspect(out)? {
        true => {
            bad_input(format!("{} holds another saved run", out.display()), "name a new folder")
        }
        false => Ok(()),
    }
}

impl Reproduce {
    pub(super) fn run(self) -> Result<(), Error> {
        if self.rounds.as_ref().is_some_and(|all| all.iter().all(|&rounds| rounds == all[0])) {
            return bad_input("a slope needs two horizons", "write it like --rounds 1e3,1e4");
        }
        self.out.as_deref().map(inspect).transpose()?;
        let overrides = Overrides {
            seed: self.seed,
            rounds: if self.full {
                FULL_ROUNDS.into()
            } else {
                self.rounds.clone().unwrap_or_default()
            },
            times: self.full.then_some(FULL_TIMES),
            ..Overrides::default()
        };
        let mut session = Session::new(self.out.as_deref(), self.machine.options(None));
        let mut experiment = |index: usize| {
            let (name, league) = LEAGUES[index];
            say(&format!("playing {name}.ron ({} of {})", index + 1, LEAGUES.len()));
            // The paper's strategies, whatever an outside program has put in their place.
            let plan = Plan::new(&builtins(), &Source::new(name, league), &overrides)?;
            let (game_results, _lock) = session.play(&plan, name)?;
            forfeits(&plan.league, &game_results)?;
            let results = Results::new(plan.league, game_results);
            if let Some(out) = &self.out {
                write_report(&out.join(name), &results)?;
                write_atomically(&out.join(name).join("league.ron"), false, |out| {
                    out.write_all(league.as_bytes())
                })?;
            }
            Ok::<_, Error>(results)
        };
        let results = [experiment(0)?, experiment(1)?, experiment(2)?];
        let report = PaperReport::new(&results)?;
        drop(session);

        if let Some(out) = &self.out {
            write_atomically(&out.join("claims.csv"), false, |out| report.claims_csv(out))?;
            write_page(out, &report.page(), &report.figures)?;
            say(&format!("wrote {}", out.join("report.html").display()));
        }
        match self.format {
            Format::Table => print_page(&report.page()),
            Format::Markdown => print(&report.page().markdown()),
            Format::Json => print(&json(&report)),
            Format::Csv => report.claims_csv(&mut io::stdout().lock()).map_err(unwritten),
        }
    }
}
