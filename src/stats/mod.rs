//! From games to numbers: summaries, standings and growth fits.

mod comparison;
mod growth;
mod results;
mod standings;
mod summary;

pub(crate) use comparison::FEWEST_GAMES;
pub(crate) use growth::{Point, Slope, fit};
pub use results::Results;
pub(crate) use results::{FinishedMatch, Growth};
pub(crate) use standings::{Division, Place, Row};
pub(crate) use summary::Summary;
