//! Warnings that come up during play. They are saved, and hold for as long as their games are used.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::game::Side;
use crate::league::{ResolvedLeague, SeriesId};

/// By text: the matches that each is about, with the sides whose games there did not repeat.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Warnings(BTreeMap<String, BTreeMap<SeriesId, Vec<Side>>>);

impl Warnings {
    pub(crate) fn add(&mut self, text: &str, about: SeriesId, unrepeatable: &[Side]) {
        self.0.entry(text.into()).or_default().insert(about, unrepeatable.to_vec());
    }

    pub(crate) fn join(&mut self, other: Self) {
        other.0.into_iter().for_each(|(text, about)| self.0.entry(text).or_default().extend(about));
    }

    /// Those that are about any of a league's matches.
    pub(crate) fn about(mut self, league: &ResolvedLeague) -> Self {
        let ids: BTreeSet<SeriesId> = league.matches.iter().map(|played| played.id()).collect();
        self.0.retain(|_, about| about.keys().any(|id| ids.contains(id)));
        self
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &String> {
        self.0.keys()
    }

    /// A side's entrants whose games went differently when they were played again.
    pub(crate) fn unrepeatable(&self, league: &ResolvedLeague, side: Side) -> BTreeSet<usize> {
        let blames =
            |id| self.0.values().any(|all| all.get(&id).is_some_and(|s| s.contains(&side)));
        let blamed = league.matches.iter().filter(|played| blames(played.id()));
        blamed.map(|one| if side == Side::Gambler { one.gambler } else { one.casino }).collect()
    }
}
