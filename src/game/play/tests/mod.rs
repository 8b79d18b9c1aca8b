//! The referee, through whole games.

mod curves;
mod faults;
mod regrets;
mod short_cuts;
mod sight;
