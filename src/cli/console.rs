//! Standard output and standard error, and how a command fails.

use std::io::{self, IsTerminal, Write};

use clap::ValueEnum;

use crate::error::Error;
use crate::league::ResolvedLeague;
use crate::report::{Page, forfeit_text, json, matches_csv, page};
use crate::run::GameResults;
use crate::stats::Results;
use crate::text::printable;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Format {
    Table,
    Json,
    Csv,
    Markdown,
}

/// For an error in writing to standard output.
pub(super) fn unwritten(error: io::Error) -> Error {
    match error.kind() {
        // The reader has seen enough, as with `| head`.
        io::ErrorKind::BrokenPipe => Error::new(crate::ErrorKind::Cancelled, ""),
        _ => Error::running(format!("cannot write to standard output: {error}")),
    }
}

pub(super) fn print(text: &str) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(unwritten)
}

/// Tells the user something on standard error, which may be closed.
pub(super) fn say(message: &str) {
    writeln!(io::stderr(), "{}", printable(message)).ok();
}

pub(super) fn print_page(page: &Page) -> Result<(), Error> {
    let allowed = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let capable =
        io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    print(&page.terminal(allowed && capable))
}

/// Prints a run's results, and fails if anyone forfeited.
pub(super) fn print_results(results: &Results, format: Format) -> Result<(), Error> {
    let printed = match format {
        Format::Table => print_page(&page(results)),
        Format::Markdown => print(&page(results).markdown()),
        Format::Json => print(&json(results)),
        Format::Csv => matches_csv(results, &mut io::stdout().lock()).map_err(unwritten),
    };
    forfeits(&results.league, &results.game_results).and(printed)
}

pub(super) fn forfeits(league: &ResolvedLeague, game_results: &GameResults) -> Result<(), Error> {
    let texts: Vec<String> =
        game_results.forfeits.iter().map(|forfeit| forfeit_text(league, forfeit)).collect();
    if texts.is_empty() { Ok(()) } else { Err(Error::running(texts.join("\nerror: "))) }
}
