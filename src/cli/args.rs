//! The arguments that several commands share.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::console::{options, say};
use crate::error::Error;
use crate::game::{Game, MAX_ARMS, Method, Registry, Regret};
use crate::league::{League, MAX_GAMES, MAX_HORIZONS, MAX_ROUNDS, Overrides, Plan, Statistic};
use crate::math::Simd;
use crate::run::{MAX_THREADS, Options};
use crate::text::{grouped, whole_number};

/// For commands whose answer is no table of rows.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum TextFormat {
    Table,
    Json,
}

/// Reads a count, written as 1000000, 1_000_000 or 1e6.
pub(super) fn count<const LOW: u64, const HIGH: u64>(text: &str) -> Result<u64, String> {
    whole_number(text).filter(|count| (LOW..=HIGH).contains(count)).ok_or_else(|| {
        let limit = if HIGH == u64::MAX { "2^64 - 1".into() } else { grouped(HIGH) };
        format!("use a whole number from {LOW} to the limit of {limit}")
    })
}

pub(super) fn statistic(text: &str) -> Result<Statistic, String> {
    match text.parse() {
        _ if text.eq_ignore_ascii_case("mean") => Ok(Statistic::Mean),
        Ok(level) if level > 0.0 && level < 1.0 => Ok(Statistic::Quantile(level)),
        _ => Err("use mean, or a fraction strictly between 0 and 1, such as 0.99".into()),
    }
}

fn method(text: &str) -> Result<Method, String> {
    serde_json::from_value(text.to_lowercase().into())
        .map_err(|_| "use rounds, leap or plain".into())
}

/// An alias, so that clap takes the list as one value.
pub(super) type Horizons = Vec<u64>;

pub(super) fn horizons<const LOW: u64, const HIGH: u64>(text: &str) -> Result<Horizons, String> {
    let groups: Vec<&str> = text.split(',').collect();
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let is_thousands = |group: &&str| group.len() == 3 && is_digits(group);
    if groups.len() > 1
        && groups[0].len() <= 3
        && is_digits(groups[0])
        && groups[1..].iter().all(is_thousands)
    {
        let (one, several) = (groups.concat(), groups.join(".0,"));
        return Err(format!("this could be one number or several; write {one}, or {several}.0"));
    }
    if groups.len() > MAX_HORIZONS {
        return Err(format!("the limit is {MAX_HORIZONS} values"));
    }
    groups.into_iter().map(count::<LOW, HIGH>).collect()
}

#[derive(Args)]
pub(super) struct LeagueArgs {
    /// The league file; one that is not found as typed is looked for in ./tournaments/, and `-`
    /// is standard input
    pub(super) league: PathBuf,
    /// Use this seed instead of the league's
    #[arg(long, value_name = "N", value_parser = count::<0, { u64::MAX }>)]
    pub(super) seed: Option<u64>,
    /// Play this many games for each pairing
    #[arg(long, value_name = "N", value_parser = count::<1, MAX_GAMES>)]
    pub(super) games: Option<u64>,
    /// Use this many arms, or several numbers separated by commas
    #[arg(long, value_name = "K", value_parser = horizons::<2, MAX_ARMS>)]
    pub(super) arms: Option<Horizons>,
    /// Use this horizon, or several separated by commas
    #[arg(long, value_name = "N", value_parser = horizons::<1, MAX_ROUNDS>)]
    pub(super) rounds: Option<Horizons>,
    /// Play every round, leap where a match can, or play every round with no short cut, instead of
    /// the league's method
    #[arg(long, value_name = "rounds|leap|plain", value_parser = method)]
    pub(super) method: Option<Method>,
    /// Score by BestArm, Expected, Dynamic or 'Switches(N)', instead of the league's regret
    #[arg(long, value_name = "NAME")]
    pub(super) regret: Option<Regret>,
    /// Refuse Program entrants, which run with your rights: for a league that someone else wrote
    #[arg(long)]
    pub(super) no_programs: bool,
}

impl LeagueArgs {
    pub(super) fn path(&self) -> PathBuf {
        let shelved = Path::new("tournaments").join(&self.league);
        if !self.league.exists() && shelved.exists() { shelved } else { self.league.clone() }
    }

    pub(super) fn plan(&self, registry: &Registry) -> Result<Plan, Error> {
        let path = self.path();
        if path != self.league {
            say(&format!("reading {}", path.display()));
        }
        let Self { seed, games, method, regret, no_programs, .. } = *self;
        let [arms, rounds] =
            [&self.arms, &self.rounds].map(|list| list.clone().unwrap_or_default());
        let overrides =
            Overrides { seed, games, arms, rounds, times: None, method, regret, no_programs };
        let league =
            if path == Path::new("-") { League::from_stdin()? } else { League::read(&path)? };
        Plan::new(registry, &League { overrides, ..league }, options().messages())
    }
}

#[derive(Args)]
pub(super) struct Machine {
    /// Use this many threads [default: every core, or those that Slurm allots]
    #[arg(long, value_name = "N", value_parser = count::<1, MAX_THREADS>)]
    threads: Option<u64>,
    /// Use this vector width, such as avx2 or scalar; results are the same [default: the widest]
    #[arg(long, value_name = "NAME", env = "TOURNAMENT_SIMD", value_parser = simd)]
    simd: Option<Simd>,
}

fn simd(name: &str) -> Result<Simd, String> {
    let available = Simd::named();
    available.iter().copied().find(|simd| simd.name() == name).ok_or_else(|| {
        let names: Vec<&str> = available.iter().map(|simd| simd.name()).collect();
        format!("this machine has {}", names.join(", "))
    })
}

impl Machine {
    pub(super) fn options(&self, folder: Option<PathBuf>) -> Options {
        let mut options = options();
        options.threads = self.threads.map_or(options.threads, |threads| threads as usize);
        (options.simd, options.folder) = (self.simd.unwrap_or(options.simd), folder);
        options
    }
}

#[derive(Args)]
pub(super) struct Size {
    /// The number of arms
    #[arg(long, value_name = "K", value_parser = count::<2, MAX_ARMS>)]
    arms: u64,
    /// The number of rounds
    #[arg(long, value_name = "T", value_parser = count::<1, MAX_ROUNDS>)]
    rounds: u64,
}

impl Size {
    pub(super) fn game(&self) -> Game {
        Game { arms: self.arms as usize, rounds: self.rounds }
    }
}
