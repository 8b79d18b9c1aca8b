//! The collector: it starts the workers, takes in their batches and saves them.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use super::game_results::{Forfeit, GameResults};
use super::games_file;
use super::schedule::{QueuedBatch, queue};
use super::shard::{Shard, share};
use super::workers::{Event, Queue};
use crate::game::{BatchProgress, Fault};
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

/// Plays what `game_results` lacks, and appends each finished batch to `games_file`.
pub(crate) fn play(
    plan: &Plan,
    game_results: &mut GameResults,
    options: &Options,
    games_file: &mut dyn Write,
    monitor: &dyn Monitor,
) -> io::Result<Ending> {
    let share = share(plan, options.shard);
    let mut collector =
        Collector { plan, game_results, games_file, monitor, done: 0.0, total: 0.0 };
    // Pilot games decide what is played next, so a league with families takes a few passes.
    loop {
        let (batches, later) = queue(plan, collector.game_results, &share, options);
        if batches.is_empty() {
            return Ok(Ending::Finished);
        }
        collector.total =
            collector.done + batches.iter().map(QueuedBatch::effort).sum::<f64>() + later;
        if collector.pass(batches, options)? == Ending::Interrupted {
            return Ok(Ending::Interrupted);
        }
    }
}

/// Plays these batches alone, whatever has been played before.
pub(super) fn play_afresh(
    plan: &Plan,
    batches: Vec<QueuedBatch>,
    options: &Options,
    monitor: &dyn Monitor,
) -> io::Result<GameResults> {
    let (mut game_results, total) =
        (GameResults::new(&plan.league), batches.iter().map(QueuedBatch::effort).sum());
    let games_file = &mut io::sink();
    // With as much done already, a progress bar stays full.
    Collector { plan, game_results: &mut game_results, games_file, monitor, done: total, total }
        .pass(batches, options)?;
    Ok(game_results)
}

struct Collector<'a> {
    plan: &'a Plan,
    game_results: &'a mut GameResults,
    games_file: &'a mut dyn Write,
    monitor: &'a dyn Monitor,
    done: f64,
    total: f64,
}

/// The state of one pass through a queue. Dropping it stops the workers.
struct Pass {
    queue: Arc<Queue>,
    playing: BTreeMap<usize, Arc<BatchProgress>>,
    unfinished: usize,
    /// Each with its batch's index.
    faults: Vec<(usize, Fault)>,
    records: Vec<u8>,
}

impl Drop for Pass {
    fn drop(&mut self) {
        self.queue.close();
        self.playing.values().for_each(|progress| progress.cancel());
    }
}

impl Collector<'_> {
    fn pass(&mut self, batches: Vec<QueuedBatch>, options: &Options) -> io::Result<Ending> {
        let unfinished = batches.len();
        let (queue, events) = Queue::start(self.plan, batches, options)?;
        let (playing, faults, records) = Default::default();
        let mut pass = Pass { queue, playing, unfinished, faults, records };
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
            self.games_file.write_all(&pass.records)?;
            pass.records.clear();
            self.games_file.flush()?;
            // Before faults are upheld: the signal may have been what killed a plug-in.
            if self.monitor.interrupted() {
                return Ok(Ending::Interrupted);
            }
            let voided = pass.playing.iter().filter(|(index, _)| pass.queue.is_void(**index));
            voided.for_each(|(_, progress)| progress.cancel());
            let under_way = pass.playing.iter().map(|(&index, progress)| {
                let batch = &pass.queue.batches[index];
                batch.effort() * progress.round() as f64 / batch.pairing.game.rounds as f64
            });
            self.monitor.progress((self.done + under_way.sum::<f64>()) / self.total);
        }
        // A voided batch's fault may not be its match's first, so that match is taken up again.
        let firsts = pass.faults.iter().filter(|(index, _)| !pass.queue.is_void(*index));
        let forfeit = |(index, fault): &(usize, Fault)| Forfeit {
            at: pass.queue.batches[*index].at,
            fault: fault.clone(),
        };
        self.game_results.uphold(&self.plan.league, firsts.map(forfeit).collect());
        Ok(Ending::Finished)
    }

    fn take(&mut self, pass: &mut Pass, event: Event) {
        match event {
            Event::Started(index, progress) => drop(pass.playing.insert(index, progress)),
            Event::Played(index, played) => {
                pass.playing.remove(&index);
                pass.unfinished -= 1;
                let batch = &pass.queue.batches[index];
                self.done += batch.effort();
                match played {
                    Ok(Some(scores)) if self.game_results.add(batch.series, &scores).new > 0 => {
                        games_file::encode(batch.series, &scores, &mut pass.records);
                    }
                    Ok(_) => {}
                    Err(fault) => pass.faults.push((index, fault)),
                }
            }
        }
    }
}
