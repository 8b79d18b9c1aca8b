//! `tournament new`.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::console::print;
use super::init::create;
use crate::error::{Error, bad_input};

const HELPER: &str = include_str!("../../strategies/plugins/tournament.py");
/// A file beside the helper with one of these names would hide a module that it needs.
const TAKEN: [&str; 14] = [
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
}

impl New {
    pub(super) fn run(self) -> Result<(), Error> {
        let is_python = self.lang == Language::Python;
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
        let (list, starter) = match (self.side, is_python) {
            (Role::Gambler, false) => {
                ("gamblers", include_str!("../../strategies/plugins/starters/gambler.luau"))
            }
            (Role::Casino, false) => {
                ("casinos", include_str!("../../strategies/plugins/starters/casino.luau"))
            }
            (Role::Gambler, true) => {
                ("gamblers", include_str!("../../strategies/plugins/starters/gambler.py"))
            }
            (Role::Casino, true) => {
                ("casinos", include_str!("../../strategies/plugins/starters/casino.py"))
            }
        };
        let file = format!("{name}{ending}");
        if !create(Path::new(&file), starter)? {
            return bad_input(
                format!("{file} already exists"),
                "it was left as it is; choose another name",
            );
        }
        let helper = is_python && create(Path::new("tournament.py"), HELPER)?;
        let entrant = match is_python {
            true => format!("Program(name: \"{name}\", command: [\"python3\", \"{file}\"])"),
            false => format!("Script(name: \"{name}\", path: \"{file}\")"),
        };
        let also = if helper { " and its helper, tournament.py" } else { "" };
        print(&format!(
            "Wrote {file}{also}. Add this line to `{list}` in a league in this \
             folder:\n\n    {entrant},\n"
        ))
    }
}
