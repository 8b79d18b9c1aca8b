//! `tournament check`.

use clap::Args;

use super::args::{LeagueArgs, Machine};
use super::console::print;
use crate::api::check_plugins;
use crate::error::Error;
use crate::game::Registry;
use crate::run::{leaping_advice, remaining_effort};
use crate::store::GameResults;
use crate::text::{count, duration, printable};

/// Validate a league, and run its plug-ins through the contract suite
#[derive(Args)]
#[command(after_help = "Example:\n  tournament check league.ron")]
pub(super) struct Check {
    #[command(flatten)]
    league: LeagueArgs,
    #[command(flatten)]
    machine: Machine,
}

impl Check {
    pub(super) fn run(self, registry: &Registry) -> Result<(), Error> {
        let plan = self.league.plan(registry)?;
        let league = &plan.league;
        check_plugins(&plan, |name| print(&format!("{name} passes the contract\n")))?;
        let options = self.machine.options(None);
        let seconds = remaining_effort(&plan, &GameResults::new(league), &options) / 1e9;
        let has_plugins = plan.pairings.iter().flatten().any(|pairing| pairing.has_plugin());
        let caveat = if has_plugins { ", if its plug-ins are as light as Exp3" } else { "" };
        let advice = if seconds > 60.0 { leaping_advice(&plan) } else { "" };
        print(&printable(&format!(
            "{} is valid: {}, {} and {}; roughly {} on {}{caveat}{advice}\n",
            self.league.path().display(),
            count(league.gamblers.len() as u64, "gambler"),
            count(league.casinos.len() as u64, "casino"),
            count(league.matches.len() as u64, "match"),
            duration(seconds.max(1.0)),
            count(options.threads as u64, "thread"),
        )))
    }
}
