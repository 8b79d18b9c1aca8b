//! The collector: it starts the workers, takes in their batches and saves them.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use super::journal;
use super::ledger::{Forfeit, Ledger};
use super::schedule::{Unit, queue};
use super::shard::{Shard, share};
use super::workers::{Event, Queue};
use crate::game::{Fault, Watch};
use crate::league::Plan;
use crate::math::Simd;

/// How long finished batches may wait to be saved. Waking for each would slow the workers.
const TICK: Duration = Duration::from_millis(10);

pub(crate) struct Options {
    pub(crate) threads: usize,
    pub(crate) simd: Simd,
    pub(crate) shard: Option<Shard>,
}

/// The run's link to its user.
pub(crate) trait Monitor {
    /// The fraction of the work that is done.
    fn progress(&self, done: f64);
    fn interrupted(&self) -> bool;
}

#[derive(Debug, PartialEq)]
pub(crate) enum Ending {
    Finished,
    Interrupted,
}

/// Plays what the ledger lacks, and appends each finished batch to `journal`.
pub(crate) fn play(
    plan: &Plan,
    ledger: &mut Ledger,
    options: &Options,
    journal: &mut dyn Write,
    monitor: &dyn Monitor,
) -> io::Result<Ending> {
    let share = share(plan, options.shard);
    let mut collector = Collector { plan, ledger, journal, monitor, done: 0.0, total: 0.0 };
    // Pilot games decide what is played next, so a league with families takes a few passes.
    loop {
        let (units, later) = queue(plan, collector.ledger, &share, options);
        if units.is_empty() {
            return Ok(Ending::Finished);
        }
        collector.total = collector.done + units.iter().map(Unit::effort).sum::<f64>() + later;
        if collector.pass(units, options)? == Ending::Interrupted {
            return Ok(Ending::Interrupted);
        }
    }
}

/// Plays these batches alone, whatever has been played before.
pub(super) fn play_afresh(
    plan: &Plan,
    units: Vec<Unit>,
    options: &Options,
    monitor: &dyn Monitor,
) -> io::Result<Ledger> {
    let (mut ledger, total) = (Ledger::new(&plan.card), units.iter().map(Unit::effort).sum());
    let journal = &mut io::sink();
    // With as much done already, a progress bar stays full.
    Collector { plan, ledger: &mut ledger, journal, monitor, done: total, total }
        .pass(units, options)?;
    Ok(ledger)
}

struct Collector<'a> {
    plan: &'a Plan,
    ledger: &'a mut Ledger,
    journal: &'a mut dyn Write,
    monitor: &'a dyn Monitor,
    done: f64,
    total: f64,
}

/// The state of one pass through a queue. Dropping it stops the workers.
struct Pass {
    queue: Arc<Queue>,
    flying: BTreeMap<usize, Arc<Watch>>,
    unfinished: usize,
    /// Each with its unit's index.
    faults: Vec<(usize, Fault)>,
    records: Vec<u8>,
}

impl Drop for Pass {
    fn drop(&mut self) {
        self.queue.close();
        self.flying.values().for_each(|watch| watch.cancel());
    }
}

impl Collector<'_> {
    fn pass(&mut self, units: Vec<Unit>, options: &Options) -> io::Result<Ending> {
        let unfinished = units.len();
        let (queue, events) = Queue::start(self.plan, units, options)?;
        let (flying, faults, records) = Default::default();
        let mut pass = Pass { queue, flying, unfinished, faults, records };
        while pass.unfinished > 0 {
            // Wait on the channel near the end, to finish the moment that the workers do.
            let is_filling = events.capacity().is_some_and(|capacity| events.len() > capacity / 8);
            let first = if pass.unfinished > 4 * options.threads && !is_filling {
                std::thread::sleep(TICK);
                None
            } else {
                events.recv_timeout(TICK).ok()
            };
            for event in first.into_iter().chain(events.try_iter().take(events.len())) {
                self.take(&mut pass, event);
            }
            self.journal.write_all(&pass.records)?;
            pass.records.clear();
            self.journal.flush()?;
            // Before breaches are upheld: the signal may have been what killed a plug-in.
            if self.monitor.interrupted() {
                return Ok(Ending::Interrupted);
            }
            let voided = pass.flying.iter().filter(|(index, _)| pass.queue.is_void(**index));
            voided.for_each(|(_, watch)| watch.cancel());
            let under_way = pass.flying.iter().map(|(&index, watch)| {
                let unit = &pass.queue.units[index];
                unit.effort() * watch.round() as f64 / unit.pairing.game.rounds as f64
            });
            self.monitor.progress((self.done + under_way.sum::<f64>()) / self.total);
        }
        // A voided batch's fault may not be its match's first, so that match is taken up again.
        let firsts = pass.faults.iter().filter(|(index, _)| !pass.queue.is_void(*index));
        let breach = |(index, fault): &(usize, Fault)| Forfeit {
            at: pass.queue.units[*index].at,
            fault: fault.clone(),
        };
        self.ledger.uphold(&self.plan.card, firsts.map(breach).collect());
        Ok(Ending::Finished)
    }

    fn take(&mut self, pass: &mut Pass, event: Event) {
        match event {
            Event::Started(index, watch) => drop(pass.flying.insert(index, watch)),
            Event::Played(index, played) => {
                pass.flying.remove(&index);
                pass.unfinished -= 1;
                let unit = &pass.queue.units[index];
                self.done += unit.effort();
                match played {
                    Ok(Some(scores)) if self.ledger.add(unit.series, &scores).new > 0 => {
                        journal::encode(unit.series, &scores, &mut pass.records);
                    }
                    Ok(_) => {}
                    Err(fault) => pass.faults.push((index, fault)),
                }
            }
        }
    }
}
