//! The referee, through whole games.

mod sight;
