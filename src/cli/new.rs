//! `tournament new`.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::console::{print, say};
use crate::error::{Error, bad_input};
use crate::store::create_atomically;

const HELPER: (&str, &str) =
    ("tournament.py", include_str!("../../strategies/plugins/tournament.py"));
const NUMPY_HELPER: (&str, &str) =
    ("tournament_numpy.py", include_str!("../../python/bandit_tournament/batch.py"));
/// A file beside the helper with one of these names would hide a module that it needs.
const TAKEN: [&str; 18] = [
    "tournament_numpy",
    "bandit_tournament",
    "numpy",
    "linecache",
    "tournament",
    "random",
    "json",
    "os",
    "sys",
    "math",
    "typing",
    "traceback",
    "collections",
    "bisect",
    "re",
    "enum",
    "importlib",
    "types",
];

/// Write a working, commented plug-in to start from
#[derive(Args)]
#[command(after_help = "Example:\n  tournament new gambler my_gambler --lang python")]
pub(super) struct New {
    /// Which side of the table it sits on
    #[arg(value_enum)]
    side: Role,
    /// Its name, which is also its file's
    name: String,
    /// Its language
    #[arg(long, value_enum, default_value = "luau")]
    lang: Language,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Role {
    Gambler,
    Casino,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Language {
    #[value(alias = "lua")]
    Luau,
    Python,
    /// Python on arrays, thousands of games a call
    Numpy,
}

impl New {
    pub(super) fn run(self) -> Result<(), Error> {
        let is_python = self.lang != Language::Luau;
        let ending = if is_python { ".py" } else { ".luau" };
        let name = self.name.strip_suffix(ending).unwrap_or(&self.name);
        let is_plain = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
        if !name.starts_with(char::is_alphanumeric)
            || !name.chars().all(is_plain)
            || name.len() > 100
        {
            return bad_input(
                format!("{name:?} cannot name a file here"),
                "use letters, digits, _ and -",
            );
        }
        if is_python && TAKEN.contains(&&*name.to_lowercase()) {
            return bad_input(
                format!("{name}.py would hide a Python module"),
                format!("call it my_{name}"),
            );
        }
        macro_rules! starter {
            ($file:literal) => {
                include_str!(concat!("../../strategies/plugins/starters/", $file))
            };
        }
        let (list, starter) = match (self.side, self.lang) {
            (Role::Gambler, Language::Luau) => ("gamblers", starter!("gambler.luau")),
            (Role::Gambler, Language::Python) => ("gamblers", starter!("gambler.py")),
            (Role::Gambler, Language::Numpy) => ("gamblers", starter!("batch_gambler.py")),
            (Role::Casino, Language::Luau) => ("casinos", starter!("casino.luau")),
            (Role::Casino, Language::Python) => ("casinos", starter!("casino.py")),
            (Role::Casino, Language::Numpy) => ("casinos", starter!("batch_casino.py")),
        };
        let file = format!("{name}{ending}");
        let (helper, text) = if self.lang == Language::Numpy { NUMPY_HELPER } else { HELPER };
        // The helper goes first: a starter that a failure left behind would block the retry.
        let is_free = Path::new(&file).symlink_metadata().is_err();
        let has_helper = is_python && is_free && create_atomically(Path::new(helper), text)?;
        if !create_atomically(Path::new(&file), starter)? {
            return bad_input(
                format!("{file} already exists"),
                "it was left as it is; choose another name",
            );
        }
        if is_python && std::fs::read(helper).is_ok_and(|found| found != text.as_bytes()) {
            say(&format!(
                "note: {helper} is not this version's; delete it, and the next `new` writes that"
            ));
        }
        let entrant = match is_python {
            true => format!("Program(name: \"{name}\", command: [\"python3\", \"{file}\"])"),
            false => format!("Script(name: \"{name}\", path: \"{file}\")"),
        };
        let also = if has_helper { format!(" and its helper, {helper}") } else { String::new() };
        print(&format!(
            "Wrote {file}{also}. Add this line to `{list}` in a league in this \
             folder:\n\n    {entrant},\n"
        ))
    }
}
