//! `tournament check`.

use clap::Args;

use super::args::{League, Machine};
use super::console::print;
use crate::contract::{check_casino, check_gambler};
use crate::error::Error;
use crate::game::{Game, Registry, Side};
use crate::run::{GameResults, remaining_effort};
use crate::text::{count, duration, one_line, printable};

/// Plug-ins are tried on games of at most this many rounds.
const ROUNDS: u64 = 200;

/// Validate a league, and run its plug-ins through the contract suite
#[derive(Args)]
#[command(after_help = "Example:\n  tournament check league.ron")]
pub(super) struct Check {
    #[command(flatten)]
    league: League,
    #[command(flatten)]
    machine: Machine,
}

impl Check {
    pub(super) fn run(self, registry: &Registry) -> Result<(), Error> {
        let plan = self.league.plan(registry)?;
        let league = &plan.league;
        let game = Game { arms: league.arms, rounds: league.horizons[0].min(ROUNDS) };
        let mut failures = Vec::new();
        for side in [Side::Gambler, Side::Casino] {
            for (i, entrant) in league.entrants(side).iter().enumerate() {
                let at =
                    if side == Side::Gambler { league.at(0, i, 0) } else { league.at(0, 0, i) };
                let checks: Vec<_> = match side {
                    Side::Gambler => Some(&plan.pairings[at][0].gambler)
                        .filter(|gambler| gambler.identity.is_plugin)
                        .map(|gambler| check_gambler(gambler, game, plan.timeout))
                        .into_iter()
                        .collect(),
                    Side::Casino => (plan.pairings[at].iter().map(|pairing| &pairing.casino))
                        .filter(|casino| casino.identity.is_plugin)
                        .map(|casino| check_casino(casino, game, plan.timeout))
                        .collect(),
                };
                let name = format!("{} `{}`", side.name(), one_line(&entrant.name));
                match checks.iter().find_map(|check| check.as_ref().err()) {
                    Some(breach) => failures.push(format!("{name} fails the contract: {breach}")),
                    None if checks.is_empty() => {}
                    None => print(&format!("{name} passes the contract\n"))?,
                }
            }
        }
        if !failures.is_empty() {
            return Err(Error::running(failures.join("\nerror: ")));
        }
        let options = self.machine.options(None);
        let seconds = remaining_effort(&plan, &GameResults::new(league), &options) / 1e9;
        let has_plugins = plan.pairings.iter().flatten().any(|pairing| pairing.has_plugin());
        let caveat = if has_plugins { ", if its plug-ins are as light as Exp3" } else { "" };
        print(&printable(&format!(
            "{} is valid: {}, {} and {}; roughly {} on {}{caveat}\n",
            self.league.path().display(),
            count(league.gamblers.len() as u64, "gambler"),
            count(league.casinos.len() as u64, "casino"),
            count(league.matches.len() as u64, "match"),
            duration(seconds.max(1.0)),
            count(options.threads as u64, "thread"),
        )))
    }
}
