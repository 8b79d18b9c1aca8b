//! One side of one game, stepped by hand and forked.

use std::sync::Arc;
use std::time::Duration;

use crossbeam::channel::{RecvTimeoutError, bounded};

use crate::error::{Error, bad_input};
use crate::game::registry::Setup;
use crate::game::rules::{Draw, Feedback, Game, Side, Sight, UnplacedFault, guard};
use crate::game::seat::{
    Batch, BatchOutcome, BatchView, CasinoPlayer, CasinoSeat, GamblerPlayer, GamblerSeat, Pull,
    RENORMALISED, Stream, check_choices, check_costs, settle,
};
use crate::math::{Key, One};

/// Where one side's game is, and how to get there again.
#[derive(Clone)]
struct Position {
    side: Side,
    batch: Batch,
    /// Only for a program. Other code runs on the caller's thread.
    timeout: Option<Duration>,
    round: u64,
    /// Each round's arm with its costs or odds, unless the strategy can copy itself.
    history: Option<Vec<(usize, Vec<f64>)>>,
    /// After which the strategy is in no known state.
    failure: Option<Error>,
}

impl Position {
    fn new(side: Side, game: Game, key: Key, timeout: Option<Duration>) -> Self {
        let batch = Batch::new(game, 0..1, key, &Arc::default());
        Self { side, batch, timeout, round: 1, history: Some(Vec::new()), failure: None }
    }

    /// Runs the strategy's code.
    fn call<T>(
        &mut self,
        work: impl FnOnce(&Batch) -> Result<T, UnplacedFault>,
    ) -> Result<T, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let work = || guard(|| work(&self.batch)).unwrap_or_else(|text| Err(text.into()));
        let called = match (self.timeout, &self.batch.progress) {
            (None, _) => work(),
            (Some(timeout), progress) => std::thread::scope(|scope| {
                let (_working, done) = bounded::<()>(0);
                let is_late = move || done.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout);
                scope.spawn(move || is_late().then(|| progress.cancel()));
                work()
            }),
        };
        called.map_err(|fault| {
            let is_late = self.batch.progress.cancelled();
            let cause = if is_late { "gave no answer in time" } else { &fault.text };
            let text = format!("the {} failed in round {}: {cause}", self.side.name(), self.round);
            self.failure.insert(Error::running(text)).clone()
        })
    }

    /// Takes a round in, unless no game could have it.
    fn enter(&mut self, arm: usize, row: &[f64], what: &str) -> Result<Vec<One>, Error> {
        let Game { arms, rounds, .. } = self.batch.game;
        if self.round > rounds {
            return bad_input(format!("all {rounds} rounds are played"), "start a longer game");
        }
        if arm >= arms || row.len() != arms || !row.iter().all(|x| (0.0..=1.0).contains(x)) {
            let cause = format!("round {} cannot have arm {arm} and {what} {row:?}", self.round);
            return bad_input(
                cause,
                format!("give an arm below {arms}, and {arms} {what} in [0, 1]"),
            );
        }
        self.history.iter_mut().for_each(|history| history.push((arm, row.to_vec())));
        Ok(row.iter().copied().map(One).collect())
    }

    /// A new state that is told the same history, on the same random streams.
    fn replay<S>(
        &self,
        start: impl FnOnce(Self) -> Result<S, Error>,
        step: impl Fn(&mut S, usize, &[f64]) -> Result<(), Error>,
    ) -> Result<S, Error> {
        let (Batch { game, key, .. }, side) = (&self.batch, self.side);
        let unforked = || Error::running(format!("the {} forked before, but not now", side.name()));
        let history = self.history.as_ref().ok_or_else(unforked)?;
        let mut state = start(Self::new(side, *game, *key, self.timeout))?;
        history.iter().try_for_each(|(arm, row)| step(&mut state, *arm, row)).map(|()| state)
    }
}

fn key(side: Side, seed: u64) -> Key {
    Key::new(&[side.name().as_bytes(), &seed.to_le_bytes()])
}

/// Any gambler in one game outside a match, where the caller decides the pulls and the costs. Its
/// random numbers come from a seed, and are those of no league. Arms count from 0.
///
/// ```
/// use bandit_tournament::{GamblerState, Game, builtins};
///
/// let mut exp3 = GamblerState::new(&builtins(), "Exp3(gamma: 0.2)", Game::new(2, 100), 7)?;
/// let mut other = exp3.fork()?;
/// exp3.observe(0, &[1.0, 0.0])?;
/// other.observe(1, &[1.0, 0.0])?;
/// assert!(exp3.odds()[0] < 0.5 && other.odds()[0] == 0.5);
/// # Ok::<(), bandit_tournament::Error>(())
/// ```
pub struct GamblerState {
    pub(crate) player: Arc<GamblerPlayer>,
    position: Position,
    seat: Box<dyn GamblerSeat<One>>,
    odds: Vec<f64>,
    choice: Option<usize>,
}

impl Setup<'_> {
    /// Starts a gambler in a game of this size, to study it.
    ///
    /// # Errors
    ///
    /// If the gambler breaks the rules.
    pub fn start(&self, gambler: &Arc<GamblerPlayer>, seed: u64) -> Result<GamblerState, Error> {
        GamblerState::of(gambler, self.game, seed, self.context.timeout)
    }
}

impl GamblerState {
    pub(crate) fn of(
        player: &Arc<GamblerPlayer>,
        game: Game,
        seed: u64,
        timeout: Duration,
    ) -> Result<Self, Error> {
        let (side, timeout) = (Side::Gambler, player.is_program.then_some(timeout));
        Self::start(player, Position::new(side, game, key(side, seed), timeout))
    }

    fn start(player: &Arc<GamblerPlayer>, mut position: Position) -> Result<Self, Error> {
        let seat = position.call(|batch| player.seat(batch))?;
        position.history.take_if(|_| seat.fork().is_some());
        let mut own =
            Self { player: Arc::clone(player), position, seat, odds: vec![], choice: None };
        own.announce().map(|()| own)
    }

    fn announce(&mut self) -> Result<(), Error> {
        let (round, Game { arms, rounds, .. }) = (self.position.round, self.position.batch.game);
        let (mut odds, mut arm) = (vec![One(f64::NAN); arms], [One(f64::NAN)]);
        (self.odds, self.choice) = self.position.call(|_| match self.player.draw {
            _ if round > rounds => Ok((Vec::new(), None)),
            Draw::Sampler => {
                self.seat.choose(round, Stream::Real, &mut arm)?;
                check_choices(&arm, 1, arms).map(|()| (Vec::new(), Some(arm[0].0 as usize)))
            }
            Draw::Odds | Draw::Either => {
                self.seat.odds(round, &mut odds)?;
                settle(&mut odds, arms, 1).map(|()| (odds.iter().map(|p| p.0).collect(), None))
            }
        })?;
        Ok(())
    }

    /// K and T.
    pub fn game(&self) -> Game {
        self.position.batch.game
    }

    /// Its odds for the coming round. Empty for a sampler, and after the last round.
    pub fn odds(&self) -> &[f64] {
        &self.odds
    }

    /// The arm that a sampler has drawn for the coming round.
    pub fn choice(&self) -> Option<usize> {
        self.choice
    }

    /// Ends a round in which `arm` was pulled. Of the arms' `costs`, it is told what it may see.
    /// An arm whose odds are 0 is allowed, but a gambler that divides by them may then fail.
    ///
    /// # Errors
    ///
    /// If the game is over, an argument is out of range, or the gambler breaks the rules.
    pub fn observe(&mut self, arm: usize, costs: &[f64]) -> Result<(), Error> {
        let (round, costs) = (self.position.round, self.position.enter(arm, costs, "costs")?);
        let odds: Vec<One> = self.odds.iter().copied().map(One).collect();
        let chance = odds.get(arm).copied().unwrap_or(One(f64::NAN));
        let pulls = &[Pull { arm: One(arm as f64), chance, cost: costs[arm] }];
        let costs = if self.player.feedback == Feedback::Full { &costs[..] } else { &[] };
        let outcome = BatchOutcome { round, pulls, odds: &odds, costs };
        self.position.call(|_| self.seat.observe(&outcome))?;
        self.position.round += 1;
        self.announce()
    }

    /// A second state that plays on as this one would, with the same random numbers. A gambler
    /// that does not implement `fork`, such as a Script or a Program, is told its history again.
    ///
    /// # Errors
    ///
    /// If the gambler breaks the rules, or has done so.
    pub fn fork(&self) -> Result<Self, Error> {
        self.position.failure.clone().map_or(Ok(()), Err)?;
        let Some(seat) = self.seat.fork() else {
            return self.position.replay(|start| Self::start(&self.player, start), Self::observe);
        };
        let (player, position) = (Arc::clone(&self.player), self.position.clone());
        Ok(Self { player, position, seat, odds: self.odds.clone(), choice: self.choice })
    }
}

/// Any casino in one game outside a match, as [`GamblerState`] is a gambler.
pub struct CasinoState {
    player: Arc<CasinoPlayer>,
    position: Position,
    seat: Box<dyn CasinoSeat<One>>,
}

impl CasinoState {
    pub(crate) fn of(
        player: &Arc<CasinoPlayer>,
        game: Game,
        seed: u64,
        timeout: Duration,
    ) -> Result<Self, Error> {
        let (side, timeout) = (Side::Casino, player.is_program.then_some(timeout));
        Self::start(player, Position::new(side, game, key(side, seed), timeout))
    }

    fn start(player: &Arc<CasinoPlayer>, mut position: Position) -> Result<Self, Error> {
        let seat = position.call(|batch| player.seat(batch))?;
        position.history.take_if(|_| seat.fork().is_some());
        Ok(Self { player: Arc::clone(player), position, seat })
    }

    /// The next round's costs. Of the arm pulled last, which round 1 ignores, and the gambler's
    /// `odds`, it is shown what it declared.
    ///
    /// # Errors
    ///
    /// If the game is over, an argument is out of range, or the casino breaks the rules.
    pub fn costs(&mut self, last_arm: usize, odds: &[f64]) -> Result<Vec<f64>, Error> {
        let sum: f64 = odds.iter().sum();
        if self.player.sight == Sight::Odds && (sum - 1.0).abs() > RENORMALISED {
            let cause = format!("odds of {odds:?} sum to {sum:?}");
            return bad_input(cause, "give a casino that reads odds some that sum to 1");
        }
        let (round, odds) = (self.position.round, self.position.enter(last_arm, odds, "odds")?);
        let (sight, unset) = (self.player.sight, One(f64::NAN));
        let pull = [Pull { arm: One(last_arm as f64), chance: unset, cost: unset }];
        let last_pulls = if sight != Sight::Oblivious && round > 1 { &pull[..] } else { &[] };
        let view =
            BatchView { round, last_pulls, odds: if sight == Sight::Odds { &odds } else { &[] } };
        let mut costs = vec![unset; odds.len()];
        self.position
            .call(|_| self.seat.costs(&view, &mut costs).and_then(|()| check_costs(&costs, 1)))?;
        self.position.round += 1;
        Ok(costs.iter().map(|cost| cost.0).collect())
    }

    /// See [`GamblerState::fork`].
    ///
    /// # Errors
    ///
    /// If the casino breaks the rules, or has done so.
    pub fn fork(&self) -> Result<Self, Error> {
        self.position.failure.clone().map_or(Ok(()), Err)?;
        let Some(seat) = self.seat.fork() else {
            let step = |own: &mut Self, arm, odds: &[f64]| own.costs(arm, odds).map(drop);
            return self.position.replay(|start| Self::start(&self.player, start), step);
        };
        Ok(Self { player: Arc::clone(&self.player), position: self.position.clone(), seat })
    }
}
