//! From an entrant to a player that is ready to be seated.

use std::sync::Arc;

use serde_json::{Map, Value as Json};

use super::entrant::{Entrant, Entry};
use super::resolve;
use super::source::Problem;
use super::spec::Spec;
use crate::game::{
    Build, BuiltCasino, CasinoPlayer, Context, GamblerPlayer, Game, Identity, Tailor,
};

/// One strategy at one horizon, with its parameters evaluated.
pub(super) struct Resolved<'r> {
    pub(super) member: Option<String>,
    pub(super) spec: Spec<'r>,
    pub(super) game: Game,
    pub(super) values: Map<String, Json>,
}

pub(super) enum Ready {
    Gambler(Arc<GamblerPlayer>),
    Casino(Arc<CasinoPlayer>),
    Tailored(Box<Tailor>, Identity),
}

impl Ready {
    pub(super) fn gambler(&self) -> Arc<GamblerPlayer> {
        match self {
            Self::Gambler(player) => Arc::clone(player),
            _ => unreachable!("only gamblers are read from the gamblers' side"),
        }
    }
}

impl<'r> Resolved<'r> {
    /// An entrant, or each member of its family.
    pub(super) fn all(
        entrant: &Entrant<'r>,
        game: Game,
        context: &Context,
    ) -> Result<Vec<Self>, Problem> {
        let one = |member, spec: Spec<'r>| {
            Ok(Self { member, values: resolve::values(&spec, game, context)?, spec, game })
        };
        match &entrant.entry {
            Entry::One(spec) => Ok(vec![one(None, spec.clone())?]),
            Entry::Family(family) => family
                .members(game)?
                .into_iter()
                .map(|(name, spec)| one(Some(name), spec))
                .collect(),
        }
    }

    pub(super) fn build(&self, context: &Context) -> Result<Ready, Problem> {
        let (spec, setup) = (&self.spec, resolve::setup(context, self.game, self.values.clone()));
        Ok(match &spec.strategy.build {
            Build::Gambler(build) => {
                let (mut player, identity) = resolve::build(spec, setup, build)?;
                player.identity = identity;
                Ready::Gambler(Arc::new(player))
            }
            Build::Casino(build) => match resolve::build(spec, setup, build)? {
                (BuiltCasino::Same(mut player), identity) => {
                    player.identity = identity;
                    Ready::Casino(Arc::new(player))
                }
                (BuiltCasino::Tailored(tailor), identity) => Ready::Tailored(tailor, identity),
            },
        })
    }

    /// This casino as it plays against the named gambler.
    pub(super) fn against(
        &self,
        ready: &Ready,
        gambler: &Arc<GamblerPlayer>,
        name: &str,
    ) -> Result<Arc<CasinoPlayer>, Problem> {
        match ready {
            Ready::Gambler(_) => unreachable!("only casinos are read from the casinos' side"),
            Ready::Casino(player) => Ok(Arc::clone(player)),
            Ready::Tailored(tailor, identity) => {
                let mut player = tailor(gambler).map_err(|mut error| {
                    error.cause = format!("against `{name}`: {}", error.cause);
                    resolve::locate(&self.spec, error)
                })?;
                player.identity = identity.clone();
                Ok(Arc::new(player))
            }
        }
    }
}
