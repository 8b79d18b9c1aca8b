//! `tournament init`.

use std::path::PathBuf;

use clap::Args;

use super::console::print;
use crate::error::{Error, bad_input};
use crate::reproduce::{IN_ARMS, LEAGUES};
use crate::store::create_atomically;
use crate::text::{printable, shell_word};

const STARTER: &str = include_str!("../../tournaments/league.ron");
const EXAMPLES: [(&str, &str); 7] = [
    IN_ARMS,
    ("learning-rates", include_str!("../../tournaments/learning-rates.ron")),
    ("growing-phases", include_str!("../../tournaments/growing-phases.ron")),
    ("abrupt-changes", include_str!("../../tournaments/abrupt-changes.ron")),
    ("drift", include_str!("../../tournaments/drift.ron")),
    ("ten-arms", include_str!("../../tournaments/ten-arms.ron")),
    ("minimax", include_str!("../../tournaments/minimax.ron")),
];

/// Write a starter league.ron
#[derive(Args)]
#[command(after_help = "Example:\n  tournament init && tournament run league.ron")]
pub(super) struct Init {
    /// Where to write it
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// Also write the other leagues that come with the program, the paper's experiments included
    #[arg(long)]
    all: bool,
}

impl Init {
    pub(super) fn run(self) -> Result<(), Error> {
        let others = EXAMPLES.into_iter().chain(LEAGUES).filter(|_| self.all);
        let mut written = Vec::new();
        for (name, league) in [("league", STARTER)].into_iter().chain(others) {
            let path = self.dir.join(format!("{name}.ron"));
            let path = path.strip_prefix(".").unwrap_or(&path);
            if create_atomically(path, league)? {
                written.push(path.display().to_string());
            }
        }
        let Some(first) = written.first() else {
            let cause = format!("{} already exists", self.dir.join("league.ron").display());
            return bad_input(cause, "it was left as it is; name another folder");
        };
        print(&printable(&format!(
            "Wrote {}. Next:\n  tournament run {}\n",
            written.join(", "),
            shell_word(first)
        )))
    }
}
