//! One strategy, spelled as in a league file but outside any league.

use std::sync::Arc;

use super::entrant::entrants;
use super::ready::{Ready, Resolved};
use super::settings::DEFAULT_ODDS_DRAWS;
use super::source::{LeagueError, Problem, Source, problem};
use super::syntax;
use crate::game::{CasinoPlayer, Context, GamblerPlayer, Game, Pairing, Registry, Side};

/// Builds players from their spellings. Paths are relative to the working directory.
pub(crate) struct Solo<'r> {
    registry: &'r Registry,
    game: Game,
    context: Context,
}

impl<'r> Solo<'r> {
    pub(crate) fn new(registry: &'r Registry, game: Game) -> Self {
        Self { registry, game, context: Context::new(".".into()) }
    }

    fn read<T>(
        &self,
        side: Side,
        spelling: &str,
        finish: impl FnOnce(&str, &Resolved, Ready) -> Result<T, Problem>,
    ) -> Result<T, LeagueError> {
        let read = || {
            let node = syntax::parse(spelling)?;
            let entrants = entrants(self.registry, side, std::slice::from_ref(&node))?;
            match (&entrants[..], &Resolved::all(&entrants[0], self.game, &self.context)?[..]) {
                ([entrant], [one]) => finish(&entrant.name, one, one.build(&self.context)?),
                _ => problem(&node.span, "expected one strategy", "give each parameter one value"),
            }
        };
        read().map_err(|problem| Source::new(side.name(), spelling).explain(problem))
    }

    /// The gambler, and its name.
    pub(crate) fn gambler(
        &self,
        spelling: &str,
    ) -> Result<(Arc<GamblerPlayer>, String), LeagueError> {
        self.read(Side::Gambler, spelling, |name, _, ready| Ok((ready.gambler(), name.into())))
    }

    pub(crate) fn pairing(&self, gambler: &str, casino: &str) -> Result<Pairing, LeagueError> {
        let (gambler, name) = self.gambler(gambler)?;
        let casino: Arc<CasinoPlayer> =
            self.read(Side::Casino, casino, |_, one, ready| one.against(&ready, &gambler, &name))?;
        let odds_draws = DEFAULT_ODDS_DRAWS as usize;
        Ok(Pairing { game: self.game, gambler, casino, seed: 0, odds_draws, pilot: false })
    }
}
