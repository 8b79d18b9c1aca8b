//! Watching a batch from another thread: for progress, to cancel it, and to notice a stall.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crossbeam::channel::{RecvTimeoutError, bounded};

use super::fault::{Fault, Slip};
use super::rules::Side;

/// How often a watcher looks.
const TICK: Duration = Duration::from_millis(50);

const RESTING: usize = usize::MAX;

/// Where a batch has got to. Aligned, so that two workers never write to one cache line.
#[derive(Debug, Default)]
#[repr(align(128))]
pub(crate) struct Watch {
    cancelled: AtomicBool,
    /// Twice the round, plus 1 on the casino's turn.
    turn: AtomicU64,
    /// 1 more than the place of the game being played, for strategies that play one at a time.
    place: AtomicUsize,
    /// Counts turns. Only the playing thread writes it.
    beats: AtomicU64,
    /// For each side, whether it is a built-in, which has no time limit.
    untimed: [AtomicBool; 2],
}

impl Watch {
    #[inline(always)]
    pub(crate) fn turn(&self, side: Side, round: u64) {
        self.turn.store(2 * round + u64::from(side == Side::Casino), Relaxed);
        self.place.store(0, Relaxed);
        self.beats.store(self.beats.load(Relaxed) + 1, Relaxed);
    }

    pub(super) fn time_only_if(&self, side: Side, is_plugin: bool) {
        self.untimed[side as usize].store(!is_plugin, Relaxed);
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
        self.cancelled.load(Relaxed)
    }

    /// Lays a slip on whoever's turn it is.
    pub(crate) fn blame(&self, batch: Range<u64>, slip: impl Into<Slip>) -> Fault {
        let mut slip = slip.into();
        let place = Some(self.place.load(Relaxed)).filter(|&place| place != RESTING);
        slip.place = slip.place.or(place.and_then(|place| place.checked_sub(1)));
        Fault::new(self.side(), batch, self.round(), slip)
    }
}

/// How long a [`Watch`] has stood still on a plug-in's turn.
struct Pulse {
    /// The beats and the place, at the last look.
    seen: (u64, usize),
    looked: Instant,
    still: Duration,
}

impl Pulse {
    fn still_for(&mut self, watch: &Watch) -> Duration {
        let seen = (watch.beats.load(Relaxed), watch.place.load(Relaxed));
        let is_timed = seen.1 != RESTING && !watch.untimed[watch.side() as usize].load(Relaxed);
        // A long gap between looks means that the whole process was suspended.
        let waited = self.looked.elapsed().min(4 * TICK);
        self.still =
            if is_timed && seen == self.seen { self.still + waited } else { Duration::ZERO };
        (self.seen, self.looked) = (seen, Instant::now());
        self.still
    }
}

/// Runs `work` on a thread of its own, which is given up if one turn outlasts `timeout`.
pub(crate) fn watched<T: Send + 'static>(
    batch: Range<u64>,
    timeout: Duration,
    work: impl FnOnce(&Arc<Watch>) -> Result<T, Fault> + Send + 'static,
) -> Result<T, Fault> {
    Watch::default().delegate(batch, timeout, work)
}

impl Watch {
    /// Like [`watched`]. This watch shows the work's round, and cancelling it cancels the work.
    pub(super) fn delegate<T: Send + 'static>(
        &self,
        batch: Range<u64>,
        timeout: Duration,
        work: impl FnOnce(&Arc<Watch>) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        let (watch, (sender, receiver)) = (Arc::new(Watch::default()), bounded(1));
        let mut pulse = Pulse { seen: (0, 0), looked: Instant::now(), still: Duration::ZERO };
        let worker = Arc::clone(&watch);
        std::thread::spawn(move || sender.send(work(&worker)).is_ok());
        let text = loop {
            match receiver.recv_timeout(TICK) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => break "panicked".into(),
                _ if self.cancelled() => break "was stopped".into(),
                _ if pulse.still_for(&watch) > timeout => {
                    let (seconds, fix) = (timeout.as_secs_f64(), "raise the league's `timeout`");
                    break format!("gave no answer within {seconds} s; if it is only slow, {fix}");
                }
                _ => self.turn.store(watch.turn.load(Relaxed), Relaxed),
            }
        };
        let fault = watch.blame(batch, text);
        watch.cancel();
        // A program has one time limit for all the games of a batch.
        Err(Fault { is_crowded: fault.games.end - fault.games.start > 1, ..fault })
    }
}
