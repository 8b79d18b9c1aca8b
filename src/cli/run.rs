//! `tournament run`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::args::{League, Machine, count};
use super::console::{Format, forfeits, print_results, say};
use super::session::Session;
use crate::error::Error;
use crate::game::Registry;
use crate::report::write_report;
use crate::run::{MAX_SHARDS, Shard};
use crate::stats::Results;

/// Play a league's round robin, and print the standings
#[derive(Args)]
#[command(
    after_help = "Examples:\n  tournament run league.ron\n  tournament run league.ron --rounds 1e3,1e4,1e5 --out results"
)]
pub(super) struct Run {
    #[command(flatten)]
    league: League,
    /// How to print the results
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Save games here as they finish, resume from them, and write a report with figures
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Play only share I of N, counting from 1; `merge` joins the shares
    #[arg(long, value_name = "I/N", requires = "out", value_parser = shard)]
    shard: Option<Shard>,
    #[command(flatten)]
    machine: Machine,
}

fn shard(text: &str) -> Result<Shard, String> {
    let (index, of) = text.split_once('/').ok_or("write it like 1/4")?;
    let of = count::<1, MAX_SHARDS>(of)?;
    let index = count::<1, MAX_SHARDS>(index).ok().filter(|&index| index <= of);
    Ok(Shard { index: index.ok_or(format!("shards count from 1/{of} to {of}/{of}"))?, of })
}

/// Writes the report, and says where.
pub(super) fn draw(folder: &Path, results: &Results) -> Result<(), Error> {
    write_report(folder, results)?;
    say(&format!("wrote {}", folder.join("report.html").display()));
    Ok(())
}

impl Run {
    pub(super) fn run(self, registry: &Registry) -> Result<(), Error> {
        let plan = self.league.plan(registry)?;
        let mut session = Session::new(self.out.as_deref(), self.machine.options(self.shard));
        let (game_results, _lock) = session.play(&plan, "")?;
        if let (Some(Shard { index, of }), Some(out)) = (self.shard, &self.out) {
            say(&format!(
                "shard {index}/{of} is saved in {}; `tournament merge` joins the shards",
                out.display()
            ));
            return forfeits(&plan.league, &game_results);
        }
        // Unsaved games stay safe from Ctrl-C until they have been summed up.
        let session = Some(session).filter(|_| self.out.is_none());
        let results = Results::new(plan.league, game_results);
        drop(session);
        if let Some(out) = &self.out {
            draw(out, &results)?;
        }
        print_results(&results, self.format)
    }
}
