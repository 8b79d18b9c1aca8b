//! The league file: parse it, validate it, and plan its matches.

mod card;
mod entrant;
mod family;
mod limits;
mod lint;
mod literal;
mod node;
mod param_value;
mod plan;
mod settings;
mod solo;
mod source;
mod spec;
mod sweep;
mod syntax;
mod tokens;

pub(crate) use card::{Candidate, Card, Match, SeriesId, Statistic};
pub(crate) use family::{FAMILIES, FamilyKind};
pub(crate) use limits::{MAX_ARMS, MAX_GAMES, MAX_HORIZONS, MAX_ROUNDS};
pub(crate) use plan::Plan;
pub(crate) use settings::Overrides;
pub(crate) use solo::Solo;
pub(crate) use source::Source;

#[cfg(test)]
mod spelling_tests;
#[cfg(test)]
mod tests;
