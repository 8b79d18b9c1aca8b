//! A strategy's parameters.

mod declaration;
mod schedule;

pub use declaration::Param;
pub(crate) use declaration::{Affects, Kind};
pub use schedule::Schedule;
pub(crate) use schedule::{ArmSchedule, OutOfRange};
