//! The threads that take batches from the queue and play them.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use crossbeam::channel::{Receiver, Sender, bounded};

use super::play::Options;
use super::schedule::Unit;
use crate::game::{Fault, Scores, Side, Watch};
use crate::league::Plan;
use crate::math::Simd;

/// About how many results may wait for the collector.
const BACKLOG: usize = 2_000_000;

/// News of the unit with this index.
pub(super) enum Event {
    Started(usize, Arc<Watch>),
    /// `Ok(None)` if it was skipped or cancelled.
    Played(usize, Result<Option<Scores>, Fault>),
}

pub(super) struct Queue {
    pub(super) units: Vec<Unit>,
    /// For each unit and side, what a breach stops, as an index into `breaches`.
    stakes: Vec<[usize; 2]>,
    /// The rank of the first unit in which each broke the rules.
    breaches: Vec<AtomicUsize>,
    next: AtomicUsize,
    simd: Simd,
    timeout: Duration,
    events: Sender<Event>,
}

impl Queue {
    /// Starts the workers.
    pub(super) fn start(
        plan: &Plan,
        units: Vec<Unit>,
        options: &Options,
    ) -> io::Result<(Arc<Self>, Receiver<Event>)> {
        let card = &plan.card;
        // Bounded, so that a slow disk holds the workers back instead of filling the memory.
        let games = units.iter().map(|unit| unit.games.end - unit.games.start).max().unwrap_or(1);
        let (events, receiver) =
            bounded((BACKLOG / (games as usize * card.arms)).clamp(16, 16_384));
        // A breach stops its entrant. In a shard it stops only its match, because another shard
        // may find that the opponent broke the rules first.
        let stakes = |unit: &Unit| match (options.shard, &card.matches[unit.at]) {
            (None, played) => [played.gambler, card.gamblers.len() + played.casino],
            (Some(_), _) => [unit.at; 2],
        };
        let count = card.matches.len().max(card.gamblers.len() + card.casinos.len());
        let threads = options.threads.min(units.len());
        let queue = Arc::new(Self {
            stakes: units.iter().map(stakes).collect(),
            units,
            breaches: (0..count).map(|_| AtomicUsize::new(usize::MAX)).collect(),
            next: AtomicUsize::new(0),
            simd: options.simd,
            timeout: plan.timeout,
            events,
        });
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let shared = Arc::clone(&queue);
        pool.map_err(io::Error::other)?.spawn_broadcast(move |_| shared.work().unwrap_or_default());
        Ok((queue, receiver))
    }

    pub(super) fn close(&self) {
        self.next.store(self.units.len(), Relaxed);
    }

    fn note_breach(&self, unit: usize, side: Side) {
        self.breaches[self.stakes[unit][side as usize]].fetch_min(self.units[unit].rank, Relaxed);
    }

    /// Whether a breach in a unit of lower rank may have put one of this unit's entrants out.
    pub(super) fn is_void(&self, unit: usize) -> bool {
        let rank = self.units[unit].rank;
        self.stakes[unit].iter().any(|&stake| self.breaches[stake].load(Relaxed) < rank)
    }

    fn work(&self) -> Option<()> {
        loop {
            let index = self.next.fetch_add(1, Relaxed);
            let (unit, watch) = (self.units.get(index)?, Arc::new(Watch::default()));
            let mut played = Ok(None);
            if !self.is_void(index) {
                self.events.send(Event::Started(index, Arc::clone(&watch))).ok()?;
                let games = unit.games.clone();
                played = unit.pairing.play_in_order(games, self.simd, self.timeout, &watch);
            }
            if let Err(fault) = &played {
                self.note_breach(index, fault.side);
            }
            self.events.send(Event::Played(index, played)).ok()?;
        }
    }
}
