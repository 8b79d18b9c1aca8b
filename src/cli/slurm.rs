//! `tournament slurm`. Slurm does the scheduling; this only writes and submits its scripts.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use clap::Args;

use super::args::{Horizons, LeagueArgs, count};
use super::console::{print, say};
use crate::cluster::{Jobs, option_text};
use crate::error::{Error, bad_input};
use crate::game::Registry;
use crate::store::MAX_SHARDS;
use crate::text::printable;

/// Write a Slurm job array that plays the shards, and a job that merges them
#[derive(Args)]
#[command(
    after_help = "Example:\n  tournament slurm league.ron --shards 20 --cpus 8 --time 2:00:00 \
         --out results --submit"
)]
pub(super) struct Slurm {
    #[command(flatten)]
    league: LeagueArgs,
    /// The number of tasks in the array
    #[arg(long, value_name = "N", value_parser = count::<1, MAX_SHARDS>)]
    shards: u64,
    /// A folder that every node can reach, for the scripts, logs, shards and merged results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Submit both jobs with sbatch; submitting again resumes
    #[arg(long)]
    submit: bool,
    /// Run at most this many tasks at once
    #[arg(long, value_name = "N", value_parser = count::<1, MAX_SHARDS>)]
    throttle: Option<u64>,
    /// Slurm's --partition
    #[arg(long, value_parser = option_text)]
    partition: Option<String>,
    /// Slurm's --time, for each task
    #[arg(long, value_parser = option_text)]
    time: Option<String>,
    /// Slurm's --cpus-per-task
    #[arg(long, visible_alias = "cpus-per-task", value_name = "N", default_value = "1")]
    #[arg(value_parser = count::<1, 1024>)]
    cpus: u64,
    /// Slurm's --mem
    #[arg(long, value_parser = option_text)]
    mem: Option<String>,
    /// Slurm's --account
    #[arg(long, value_parser = option_text)]
    account: Option<String>,
    /// Any other option, such as --sbatch=--qos=long; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true, value_parser = option_text)]
    sbatch: Vec<String>,
}

impl Slurm {
    /// The flags with which each task reads the league.
    fn league_flags(&self) -> String {
        let LeagueArgs { seed, games, arms, rounds, method, regret, no_programs, .. } =
            &self.league;
        let mut flags = String::new();
        flags.extend(seed.map(|seed| format!(" --seed {seed}")));
        flags.extend(games.map(|games| format!(" --games {games}")));
        // The decimal point keeps 100,300 from reading as one number.
        let list = |rounds: &Horizons| {
            rounds.iter().map(|t| format!("{t}.0")).collect::<Vec<_>>().join(",")
        };
        flags.extend(arms.iter().map(|arms| format!(" --arms {}", list(arms))));
        flags.extend(rounds.iter().map(|rounds| format!(" --rounds {}", list(rounds))));
        flags.extend(method.map(|method| format!(" --method {method:?}")));
        flags.extend(regret.map(|regret| format!(" --regret '{regret}'")));
        flags.extend(no_programs.then_some(" --no-programs"));
        flags
    }

    fn options(&self) -> Vec<String> {
        let given = [
            ("partition", &self.partition),
            ("time", &self.time),
            ("mem", &self.mem),
            ("account", &self.account),
        ];
        let given =
            given.iter().filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
        given.chain(self.sbatch.iter().cloned()).collect()
    }

    pub(super) fn run(self, registry: &Registry) -> Result<(), Error> {
        if self.league.league.as_os_str() == "-" {
            return bad_input("each task must read the league", "name a file, in place of `-`");
        }
        let plan = self.league.plan(registry)?;
        let program = std::env::current_exe()
            .map_err(|error| Error::running(format!("cannot find this program: {error}")))?;
        let jobs = Jobs {
            program,
            league: self.league.path(),
            league_flags: self.league_flags(),
            out: self.out.clone(),
            shards: self.shards,
            throttle: self.throttle,
            cpus: self.cpus,
            options: self.options(),
        };
        let (command, out) = (jobs.write(&plan.league)?, &self.out);
        if !self.submit {
            jobs.note().iter().for_each(|note| say(note));
            return print(&printable(&format!(
                "Wrote the job scripts to {}. To submit them:\n  {command}\n",
                out.display()
            )));
        }
        let submit = out.join("submit.sh");
        let status = Command::new("sh").arg("--").arg(submit).stdin(Stdio::null()).status();
        match status.ok().and_then(|status| status.code()) {
            Some(0) => {}
            Some(127) | None => {
                return Err(Error::running(format!(
                    "sbatch failed or is not installed\nhelp: on a login node, run: {command}"
                )));
            }
            Some(_) => return Err(Error::running("sbatch failed, as it says above")),
        }
        print(&printable(&format!("The results will be in {}\n", out.join("merged").display())))
    }
}
