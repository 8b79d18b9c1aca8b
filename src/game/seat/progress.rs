//! Following a batch from another thread: for progress, to cancel it, and to notice a stall.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use crossbeam::channel::{RecvTimeoutError, bounded};

use super::clock::Clock;
use crate::game::rules::{Fault, Side, UnplacedFault};

/// How often the timing thread looks.
const TICK: Duration = Duration::from_millis(50);

const RESTING: usize = usize::MAX;

/// Where a batch has got to. Aligned, so that two workers never write to one cache line.
#[derive(Debug, Default)]
#[repr(align(128))]
pub(crate) struct BatchProgress {
    cancelled: AtomicBool,
    /// The work that this is part of, whose cancellation is its own too.
    parent: Option<Arc<Self>>,
    /// Twice the round, plus 1 on the casino's turn.
    turn: AtomicU64,
    /// 1 more than the place of the game being played, for strategies that play one at a time.
    place: AtomicUsize,
    /// How many of the gambler's places make one game, where it plays as copies; 0 for one.
    copies: AtomicUsize,
    /// Counts turns. Only the playing thread writes it.
    turns: AtomicU64,
    /// For each side, whether it is a built-in, which has no time limit.
    untimed: [AtomicBool; 2],
    /// That of its match, under a league's `time`.
    pub(crate) clock: Option<Arc<Clock>>,
}

impl BatchProgress {
    pub(crate) fn child(parent: &Arc<Self>) -> Arc<Self> {
        Self::on_clock(parent, None)
    }

    /// A child that is one batch of the match which has this clock.
    pub(crate) fn on_clock(parent: &Arc<Self>, clock: Option<&Clock>) -> Arc<Self> {
        let clock = clock.map(|clock| Arc::new(clock.for_batch()));
        Arc::new(Self { parent: Some(Arc::clone(parent)), clock, ..Self::default() })
    }

    #[inline(always)]
    pub(crate) fn turn(&self, side: Side, round: u64) {
        self.turn.store(2 * round + u64::from(side == Side::Casino), Relaxed);
        self.place.store(0, Relaxed);
        self.turns.store(self.turns.load(Relaxed) + 1, Relaxed);
    }

    pub(crate) fn time_only_if(&self, side: Side, is_plugin: bool) {
        self.untimed[side as usize].store(!is_plugin, Relaxed);
    }

    pub(crate) fn seat_copies(&self, copies: usize) {
        self.copies.store(copies, Relaxed);
    }

    fn side(&self) -> Side {
        if self.turn.load(Relaxed) % 2 == 1 { Side::Casino } else { Side::Gambler }
    }

    /// Until the next turn, time spent is no strategy's fault.
    pub(crate) fn rest(&self) {
        self.place.store(RESTING, Relaxed);
    }

    pub(crate) fn playing(&self, place: usize) {
        self.place.store(place + 1, Relaxed);
    }

    pub(crate) fn round(&self) -> u64 {
        self.turn.load(Relaxed) / 2
    }

    pub(crate) fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    #[inline(always)]
    pub(crate) fn cancelled(&self) -> bool {
        std::iter::successors(Some(self), |one| one.parent.as_deref())
            .any(|one| one.cancelled.load(Relaxed))
    }

    /// Lays a fault on whoever's turn it is.
    pub(crate) fn blame(&self, batch: Range<u64>, fault: impl Into<UnplacedFault>) -> Fault {
        let mut fault = fault.into();
        let place = Some(self.place.load(Relaxed)).filter(|&place| place != RESTING);
        fault.place = fault.place.or(place.and_then(|place| place.checked_sub(1)));
        if self.side() == Side::Gambler {
            fault.place = fault.place.map(|place| place / self.copies.load(Relaxed).max(1));
        }
        Fault::new(self.side(), batch, self.round(), fault)
    }
}

/// How long a [`BatchProgress`] has stood still on a plug-in's turn.
struct StallTimer {
    /// The turns and the place, at the last look.
    seen: (u64, usize),
    looked: Instant,
    still: Duration,
}

impl StallTimer {
    fn still_for(&mut self, progress: &BatchProgress) -> Duration {
        let seen = (progress.turns.load(Relaxed), progress.place.load(Relaxed));
        let is_timed =
            seen.1 != RESTING && !progress.untimed[progress.side() as usize].load(Relaxed);
        // A long gap between looks means that the whole process was suspended.
        let waited = self.looked.elapsed().min(4 * TICK);
        self.still =
            if is_timed && seen == self.seen { self.still + waited } else { Duration::ZERO };
        (self.seen, self.looked) = (seen, Instant::now());
        self.still
    }
}

type Done = Result<Box<dyn Any + Send>, Fault>;
type Work = Box<dyn FnOnce(&Arc<BatchProgress>) -> Done + Send>;

/// Runs `work` on a thread of its own, which is given up if one turn outlasts `timeout`.
pub(crate) fn timed<T: Send + 'static>(
    batch: Range<u64>,
    timeout: Duration,
    work: impl FnOnce(&Arc<BatchProgress>) -> Result<T, Fault> + Send + 'static,
) -> Result<T, Fault> {
    BatchProgress::default().delegate(batch, timeout, work)
}

impl BatchProgress {
    /// Like [`timed`]. `self` shows the work's round, and cancelling it cancels the work.
    pub(crate) fn delegate<T: Send + 'static>(
        &self,
        batch: Range<u64>,
        timeout: Duration,
        work: impl FnOnce(&Arc<BatchProgress>) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        let work: Work = Box::new(|progress| Ok(Box::new(work(progress)?)));
        Ok(*self.watch(batch, timeout, work)?.downcast().expect("the work made a T"))
    }

    /// Not generic, so that a thread and a channel are compiled once for all the callers.
    fn watch(&self, batch: Range<u64>, timeout: Duration, work: Work) -> Done {
        let progress = Arc::new(Self { clock: self.clock.clone(), ..Self::default() });
        let (sender, receiver) = bounded(1);
        let mut timer = StallTimer { seen: (0, 0), looked: Instant::now(), still: Duration::ZERO };
        let worker = Arc::clone(&progress);
        std::thread::spawn(move || sender.send(work(&worker)).is_ok());
        let text = loop {
            match receiver.recv_timeout(TICK) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => break "panicked".into(),
                _ if self.cancelled() => break "was stopped".into(),
                _ if timer.still_for(&progress) > timeout => {
                    let (seconds, fix) = (timeout.as_secs_f64(), "raise the league's `timeout`");
                    break format!("gave no answer within {seconds} s; if it is only slow, {fix}");
                }
                _ => self.turn.store(progress.turn.load(Relaxed), Relaxed),
            }
        };
        let fault = progress.blame(batch, text);
        progress.cancel();
        // A program has one time limit for all the games of a batch.
        Err(Fault { is_crowded: fault.games.end - fault.games.start > 1, ..fault })
    }
}
