//! `tournament run`.

use std::path::PathBuf;

use clap::Args;

use super::args::{LeagueArgs, Machine, count};
use super::console::{Printing, print_results, say, say_wrote};
use super::signals::resumable;
use crate::error::Error;
use crate::game::Registry;
use crate::store::{MAX_SHARDS, Shard};

/// Play a league's round robin, and print the standings
#[derive(Args)]
#[command(
    after_help = "Examples:\n  tournament run league.ron\n  tournament run league.ron --rounds \
         1e2,3e2,1e3 --out results"
)]
pub(super) struct Run {
    #[command(flatten)]
    league: LeagueArgs,
    #[command(flatten)]
    printing: Printing,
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

impl Run {
    pub(super) fn run(self, registry: &Registry) -> Result<(), Error> {
        let (plan, mut options) =
            (self.league.plan(registry)?, self.machine.options(self.out.clone()));
        options.shard = self.shard;
        let results = resumable(options, |runner| runner.results(plan, ""))?;
        if let (Some(Shard { index, of }), Some(out)) = (self.shard, &self.out) {
            let out = out.display();
            say(&format!(
                "shard {index}/{of} is saved in {out}; `tournament merge` joins the shards"
            ));
            return results.game_results.fail_on_forfeits(&results.league);
        }
        say_wrote(self.out.as_deref());
        print_results(&results, self.printing)
    }
}
