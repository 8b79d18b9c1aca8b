//! The threads that take batches from the queue and play them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use crossbeam::channel::{Receiver, Sender, bounded};

use super::options::{Options, pool};
use super::schedule::QueuedBatch;
use crate::error::Error;
use crate::game::{BatchProgress, BatchResults, Fault, Side};
use crate::league::Plan;
use crate::math::Simd;

/// About how many results may wait for the collector.
const BACKLOG: usize = 2_000_000;

/// News of the batch with this index.
pub(super) enum Event {
    Started(usize, Arc<BatchProgress>),
    /// `Ok(None)` if it was skipped or cancelled.
    Played(usize, Result<Option<BatchResults>, Fault>),
}

pub(super) struct Queue {
    pub(super) batches: Vec<QueuedBatch>,
    /// For each batch and side, what a fault stops, as an index into `faults`.
    stopped_by: Vec<[usize; 2]>,
    /// The rank of the first batch in which each broke the rules.
    faults: Vec<AtomicUsize>,
    next: AtomicUsize,
    simd: Simd,
    timeout: Duration,
    events: Sender<Event>,
}

impl Queue {
    /// Starts the workers.
    pub(super) fn start(
        plan: &Plan,
        batches: Vec<QueuedBatch>,
        options: &Options,
    ) -> Result<(Arc<Self>, Receiver<Event>), Error> {
        let league = &plan.league;
        // Bounded, so that a slow disk holds the workers back instead of filling the memory.
        let games =
            batches.iter().map(|batch| batch.games.end - batch.games.start).max().unwrap_or(1);
        let (events, receiver) =
            bounded((BACKLOG / (games as usize * league.arms)).clamp(16, 16_384));
        // A fault stops its entrant. In a shard it stops only its match, because another shard
        // may find that the opponent broke the rules first.
        let stopped_by = |batch: &QueuedBatch| match (options.shard, &league.matches[batch.at]) {
            (None, played) => [played.gambler, league.gamblers.len() + played.casino],
            (Some(_), _) => [batch.at; 2],
        };
        let count = league.matches.len().max(league.gamblers.len() + league.casinos.len());
        let threads = options.threads.min(batches.len());
        let queue = Arc::new(Self {
            stopped_by: batches.iter().map(stopped_by).collect(),
            batches,
            faults: (0..count).map(|_| AtomicUsize::new(usize::MAX)).collect(),
            next: AtomicUsize::new(0),
            simd: options.simd,
            timeout: plan.timeout,
            events,
        });
        let shared = Arc::clone(&queue);
        pool(threads)?.spawn_broadcast(move |_| shared.work().unwrap_or_default());
        Ok((queue, receiver))
    }

    pub(super) fn close(&self) {
        self.next.store(self.batches.len(), Relaxed);
    }

    fn note_fault(&self, batch: usize, side: Side) {
        self.faults[self.stopped_by[batch][side as usize]]
            .fetch_min(self.batches[batch].rank, Relaxed);
    }

    /// Whether a fault in a batch of lower rank may have put one of this batch's entrants out.
    pub(super) fn is_void(&self, batch: usize) -> bool {
        let rank = self.batches[batch].rank;
        self.stopped_by[batch].iter().any(|&stopped| self.faults[stopped].load(Relaxed) < rank)
    }

    fn work(&self) -> Option<()> {
        loop {
            let index = self.next.fetch_add(1, Relaxed);
            let (batch, progress) = (self.batches.get(index)?, Arc::new(BatchProgress::default()));
            let mut played = Ok(None);
            if !self.is_void(index) {
                self.events.send(Event::Started(index, Arc::clone(&progress))).ok()?;
                let games = batch.games.clone();
                played = batch.pairing.play_in_order(games, self.simd, self.timeout, &progress);
            }
            if let Err(fault) = &played {
                self.note_fault(index, fault.side);
            }
            self.events.send(Event::Played(index, played)).ok()?;
        }
    }
}
