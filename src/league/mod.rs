//! The league file: parse it, validate it, and plan its matches.

mod bound;
mod columns;
mod entrant;
mod entries;
mod entry_rules;
mod family;
mod folder;
mod game_rules;
mod limits;
mod lint;
mod literal;
mod matching;
mod members;
mod param_value;
mod plan;
mod problem;
mod published;
mod resolved;
mod ron_value;
mod salvage;
mod settings;
mod single_strategy;
mod source;
mod spec;
mod stages;
mod stopping;
mod sweep;
mod syntax;
mod tables;
mod tokens;
mod tunable;
mod tuned;
mod workshop;

pub(crate) use family::{FAMILIES, FamilyKind, pilot_games, v_at, with_attack};
pub(crate) use folder::FOLDER;
pub use limits::{MAX_BUDGET, MAX_GAMES, MAX_HORIZONS, MAX_ROUNDS};
pub(crate) use limits::{MAX_STORED, check_count, check_game, check_undelayed};
pub(crate) use plan::Plan;
pub(crate) use resolved::{
    Choice, EarlierRank, Form, Match, Member, ResolvedEntrant, ResolvedLeague, Search, SeriesId,
    Variable,
};
pub use resolved::{Statistic, TunedParam};
pub(crate) use settings::Overrides;
pub(crate) use single_strategy::{SingleStrategy, formula_value};
pub use source::League;
pub(crate) use stages::{
    MOST_FINALIST_GAMES, RACE_SHARE, REFINED, SEARCH_STARTS, most_games, small_budget, stages,
};
pub(crate) use stopping::StoppingRule;
pub(crate) use tunable::Tunable;
pub(crate) use tuned::{TUNED, Tuning};

#[cfg(test)]
mod spelling_tests;
#[cfg(test)]
mod tests;
