//! A league from start to finish: checking it, playing it, and opening and reporting its results.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::contract::{Breach, check_casino, check_gambler};
use crate::error::Error;
use crate::game::{CasinoPlayer, Game, Means, Registry, Side};
use crate::league::{League, Plan};
use crate::plugin::Inputs;
use crate::report::{fail_if_any, page, write_report};
use crate::run::{Options, Runner};
use crate::stats::Results;
use crate::store::load;
use crate::text::one_line;

/// Plug-ins are checked on games of at most this many rounds.
const CHECKED_ROUNDS: u64 = 200;

impl League {
    /// Plays the round robin, with the strategies that `registry` names.
    ///
    /// # Errors
    ///
    /// A mistake in the league, a folder that cannot be used, or cancellation.
    pub fn play(&self, registry: &Registry, options: &Options) -> Result<Results, Error> {
        let plan = Plan::new(registry, self, options.messages())?;
        Runner::new(options.clone(), false).results(plan, "")
    }

    /// Validates the league, and runs its plug-ins through the [contract suite](crate::contract).
    ///
    /// # Errors
    ///
    /// A mistake in the league, or each plug-in that fails.
    pub fn check(&self, registry: &Registry, options: &Options) -> Result<(), Error> {
        check_plugins(&Plan::new(registry, self, options.messages())?, |_| Ok(()))
    }
}

/// `passed` is told of each plug-in that does.
pub(crate) fn check_plugins(
    plan: &Plan,
    passed: impl Fn(&str) -> Result<(), Error>,
) -> Result<(), Error> {
    let (league, mut failures) = (&plan.league, Vec::new());
    let game = Game { rounds: league.horizons[0].min(CHECKED_ROUNDS), ..league.size(0) };
    let restart = || Inputs::restart(&plan.inputs);
    for side in [Side::Gambler, Side::Casino] {
        for (i, entrant) in league.entrants(side).iter().enumerate() {
            let checks: Vec<Result<(), Breach>> = match side {
                Side::Gambler => (plan.pairings[league.at(0, i, 0)].iter().take(1))
                    .filter(|pairing| pairing.gambler.identity.is_plugin)
                    .map(|pairing| check_gambler(&pairing.gambler, game, plan.timeout, &restart))
                    .collect(),
                Side::Casino => (plan.pairings[league.at(0, 0, i)].iter())
                    .filter(|pairing| pairing.casino.identity.is_plugin)
                    .map(|pairing| {
                        // Otherwise, what it calls `means` may be its own business.
                        let means = if league.regret.needs_means() {
                            pairing.casino.means
                        } else {
                            Means::Unknown
                        };
                        let casino =
                            Arc::new(CasinoPlayer::clone(&pairing.casino).with_means(means));
                        check_casino(&casino, game, plan.timeout, &restart)
                    })
                    .collect(),
            };
            let name = format!("{} `{}`", side.name(), one_line(&entrant.name));
            match checks.iter().find_map(|check| check.as_ref().err()) {
                Some(breach) => failures.push(format!("{name} fails the contract: {breach}")),
                None if checks.is_empty() => {}
                None => passed(&name)?,
            }
        }
    }
    fail_if_any(failures)
}

impl Results {
    /// Opens a saved run, finished or not, without changing it or needing its league's files.
    ///
    /// # Errors
    ///
    /// If the folder holds no saved run, or a damaged one.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let (league, game_results) = load(folder.as_ref())?;
        Options::default().on_pool(|| Self::new(league, game_results))
    }

    /// Writes report.html, its figures, results.json and the CSV files to a folder.
    ///
    /// # Errors
    ///
    /// If a file cannot be written, or one that no report wrote would be replaced.
    pub fn write_report(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        std::fs::create_dir_all(folder).map_err(Error::writing(folder))?;
        Options::default().on_pool(|| write_report(folder, self))?
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&page(self, f.alternate()).terminal(false))
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Results").field("standings", &self.standings()).finish_non_exhaustive()
    }
}
