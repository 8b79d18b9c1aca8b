//! From a league's text to its matches. Every mistake is found here, before a game is played.

use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use super::entrant::{Entrant, Entry, entrants};
use super::limits::{MAX_GAMES, MAX_PAIRINGS, MAX_SAVED, MAX_STORED};
use super::problem::{Problem, problem};
use super::resolved::{Match, Member, ResolvedEntrant, ResolvedLeague};
use super::settings::Settings;
use super::spec::ResolvedSpec;
use super::sweep::check_size;
use super::{League, syntax};
use crate::error::Error;
use crate::game::{CURVE_GAMES, Context, Feedback, Game, Pairing, Registry, Side, checkpoints};
use crate::plugin::Inputs;
use crate::text::{Messages, grouped};

pub(crate) struct Plan {
    pub(crate) league: ResolvedLeague,
    /// For each match, one for each member.
    pub(crate) pairings: Vec<Vec<Pairing>>,
    pub(crate) timeout: Duration,
    pub(crate) messages: Messages,
    /// What its programs read as they play.
    pub(crate) inputs: Vec<Inputs>,
}

/// By entrant, then horizon, then member.
type Lineup = Vec<Vec<Vec<ResolvedSpec>>>;

impl Plan {
    pub(crate) fn new(
        registry: &Registry,
        source: &League,
        messages: Messages,
    ) -> Result<Self, Error> {
        if let Some(games) = source.overrides.games.filter(|games| !(1..=MAX_GAMES).contains(games))
        {
            let fix = format!("play from 1 to {} games", grouped(MAX_GAMES));
            return Err(Error::input(format!("a match cannot have {games} games"), fix));
        }
        Self::resolve(registry, source, messages).map_err(|problem| source.explain(problem))
    }

    fn resolve(registry: &Registry, source: &League, messages: Messages) -> Result<Self, Problem> {
        let overrides = &source.overrides;
        let settings = Settings::read(&syntax::league(&source.text)?, overrides)?;
        let gamblers = entrants(registry, Side::Gambler, &settings.gamblers)?;
        let casinos = entrants(registry, Side::Casino, &settings.casinos)?;
        let pilots = |casino: &Entrant| {
            let at = |&(rounds, _): &(u64, u64)| match &casino.entry {
                Entry::One(_) => Ok(0),
                Entry::Family(family) => Ok(family
                    .pilot_games(Game { arms: settings.arms, rounds })?
                    * overrides.times.unwrap_or(1)),
            };
            settings.horizons.iter().map(at).collect()
        };
        let pilot_games: Vec<Vec<u64>> =
            casinos.iter().map(pilots).collect::<Result<_, Problem>>()?;
        let mut context = Context::new(source.folder.clone());
        (context.allow_programs, context.timeout) = (!overrides.no_programs, settings.timeout);
        context.messages = messages;
        // Cheap checks come first: building may solve a game or start a program.
        let (gambling, dealing) =
            (lineup(&settings, &gamblers, &context)?, lineup(&settings, &casinos, &context)?);
        check_volume(&settings, gamblers.len(), &dealing, &pilot_games)?;

        let (mut matches, mut pairings) = (Vec::new(), Vec::<Vec<Pairing>>::new());
        for (h, &(rounds, games)) in settings.horizons.iter().enumerate() {
            let players = gambling.iter().map(|all| all[h][0].gambler(&context));
            let players = players.collect::<Result<Vec<_>, _>>()?;
            let dealers =
                dealing.iter().map(|all| all[h].iter().map(|one| one.casino(&context)).collect());
            let dealers = dealers.collect::<Result<Vec<Vec<_>>, _>>()?;
            for (g, player) in players.iter().enumerate() {
                for (c, members) in dealers.iter().enumerate() {
                    let (mut listed, mut paired) = (Vec::new(), Vec::new());
                    for (resolved, casino) in dealing[c][h].iter().zip(members) {
                        let pairing = Pairing {
                            game: resolved.game,
                            gambler: Arc::clone(player),
                            casino: casino(player, &gamblers[g].name)?,
                            seed: settings.seed,
                            odds_draws: settings.odds_draws,
                            pilot: false,
                        };
                        listed.push(member(&pairing, resolved.member.clone()));
                        paired.push(pairing);
                    }
                    let pilot_games = pilot_games[c][h];
                    matches.push(Match {
                        gambler: g,
                        casino: c,
                        rounds,
                        games,
                        pilot_games,
                        members: listed,
                    });
                    pairings.push(paired);
                }
            }
        }

        // A plug-in that asks for full information at any horizon ranks in that division.
        let mut divisions = vec![Feedback::Bandit; gamblers.len()];
        for (played, paired) in matches.iter().zip(&pairings) {
            if paired[0].gambler.feedback == Feedback::Full {
                divisions[played.gambler] = Feedback::Full;
            }
        }
        let league = ResolvedLeague {
            name: settings.name,
            arms: settings.arms,
            seed: settings.seed,
            horizons: settings.horizons.iter().map(|&(rounds, _)| rounds).collect(),
            quantiles: settings.quantiles,
            rank_by: settings.rank_by,
            gamblers: resolved_entrants(&gamblers, gambling, |g| Some(divisions[g])),
            casinos: resolved_entrants(&casinos, dealing, |_| None),
            files: context
                .files
                .take()
                .into_iter()
                .map(|(name, key)| (name, key.to_string()))
                .collect(),
            matches,
        };
        let inputs = Inputs::all(&context);
        Ok(Self { league, pairings, timeout: settings.timeout, messages: context.messages, inputs })
    }

    /// The plan of one match alone.
    pub(crate) fn only(mut self, at: usize) -> Self {
        self.league.matches = vec![self.league.matches.swap_remove(at)];
        self.pairings = vec![self.pairings.swap_remove(at)];
        self
    }
}

fn member(pairing: &Pairing, member: Option<String>) -> Member {
    let pilot = member.as_ref().map(|_| pairing.as_pilot().fingerprint().into());
    Member {
        name: member,
        series: pairing.fingerprint().into(),
        pilot,
        odds_draws: pairing.probes(),
    }
}

fn lineup(settings: &Settings, entrants: &[Entrant], context: &Context) -> Result<Lineup, Problem> {
    let mut values = 0;
    let resolve = |entrant: &Entrant| {
        values += entrant.size() * settings.horizons.len();
        check_size(&entrant.span, 0, values)?;
        let at = |&(rounds, _): &(u64, u64)| {
            entrant.resolve(Game { arms: settings.arms, rounds }, context)
        };
        settings.horizons.iter().map(at).collect()
    };
    entrants.iter().map(resolve).collect()
}

fn check_volume(
    settings: &Settings,
    gamblers: usize,
    casinos: &Lineup,
    pilot_games: &[Vec<u64>],
) -> Result<(), Problem> {
    let (mut pairings, mut stored, mut saved) = (0, 0, 0);
    for (casino, pilot_games) in casinos.iter().zip(pilot_games) {
        for ((members, &(rounds, games)), pilot_games) in
            casino.iter().zip(&settings.horizons).zip(pilot_games)
        {
            let curves = games.min(CURVE_GAMES) * checkpoints(rounds).len() as u64 / 2;
            let summaries = 4 * (settings.arms + settings.quantiles.len() * 4) as u64;
            let games = games + members.len() as u64 * pilot_games;
            pairings += gamblers * members.len();
            saved = games.saturating_mul((gamblers * settings.arms) as u64).saturating_add(saved);
            stored += gamblers as u64 * (games + curves + summaries);
        }
    }
    let (count, what, limit) = match () {
        () if pairings > MAX_PAIRINGS => (pairings as u64, "pairings", MAX_PAIRINGS as u64),
        () if stored > MAX_STORED => (stored, "stored results", MAX_STORED),
        () if saved > MAX_SAVED => (saved, "results for single arms", MAX_SAVED),
        () => return Ok(()),
    };
    let cause =
        format!("the league has {} {what}; the limit is {}", grouped(count), grouped(limit));
    problem(
        &settings.size_span,
        cause,
        "use fewer games, entrants or horizons, or split the league",
    )
}

fn resolved_entrants(
    entrants: &[Entrant],
    lineup: Lineup,
    feedback: impl Fn(usize) -> Option<Feedback>,
) -> Vec<ResolvedEntrant> {
    let describe = |members: Vec<ResolvedSpec>| {
        let is_family = members[0].member.is_some();
        let mut each = members.into_iter().map(|one| json!({ one.spec.strategy.name: one.values }));
        if is_family { each.collect() } else { each.next().unwrap_or_default() }
    };
    let one =
        |(i, (entrant, horizons)): (usize, (&Entrant, Vec<Vec<ResolvedSpec>>))| ResolvedEntrant {
            name: entrant.name.clone(),
            feedback: feedback(i),
            resolved: horizons.into_iter().map(describe).collect(),
        };
    entrants.iter().zip(lineup).enumerate().map(one).collect()
}
