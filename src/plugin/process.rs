//! A running outside program: one line in, one line out.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crossbeam::channel::{Receiver, RecvTimeoutError, Sender, bounded};

use super::children::{Handle, spawn};
use super::lock;
use crate::game::BatchProgress;
use crate::text::{Listener, Messages};

/// How much may go to standard error between two answers.
const MAX_STDERR_BYTES: usize = 16 << 20;
const TAIL_LINES: usize = 12;
const PATIENCE: Duration = Duration::from_millis(200);
/// How often the watchdog looks.
const TICK: Duration = Duration::from_millis(20);

#[derive(Default)]
struct Status {
    /// The last lines of standard error, and its bytes since the last request.
    tail: Vec<String>,
    stderr_bytes: usize,
    /// That of the batch which is waiting on the pipes.
    waiting: Option<Arc<BatchProgress>>,
    /// Why the watchdog killed it.
    killed: Option<String>,
}

/// The caller blocks on its pipes, which spares two thread switches a turn. A watchdog ends the
/// wait, by killing the program, if the batch is cancelled or standard error is flooded. If a
/// helper that survives the kill holds the pipes, the batch's time limit gives the caller up.
pub(super) struct Process {
    child: Handle,
    stdin: Option<ChildStdin>,
    stdout: BufReader<ChildStdout>,
    status: Arc<Mutex<Status>>,
    /// Disconnects when standard error closes.
    silenced: Receiver<()>,
    /// The watchdog runs until this is dropped.
    _owner: Sender<()>,
    /// Shows the user a line of its output.
    pub(super) relay: Listener,
    /// Whether it has answered all that it was asked.
    pub(super) idle: bool,
}

impl Process {
    pub(super) fn start(command: Command, name: &str, messages: &Messages) -> io::Result<Self> {
        let ((started, start), (talking, silenced)) = (bounded(1), bounded::<()>(0));
        let status = Arc::new(Mutex::default());
        let (name, messages) = (name.to_owned(), messages.clone());
        let relay: Listener = Arc::new(move |line| messages.relay(&name, line));
        let (heard, passed_on) = (Arc::clone(&status), Arc::clone(&relay));
        let (watched, (owner, owned)) = (Arc::clone(&status), bounded::<()>(0));
        std::thread::Builder::new().spawn(move || match spawn(command) {
            Ok((child, (stdin, stdout, stderr))) => {
                let listener = std::thread::Builder::new().spawn(move || {
                    listen(stderr, &passed_on, &heard);
                    drop(talking);
                });
                let ready = listener.as_ref().map(|_| (child.clone(), stdin, stdout));
                started.send(ready.map_err(|error| error.kind().into())).ok();
                watch(&child, &watched, &owned);
                // The child dies with this thread, so stay until it has had its last words.
                listener.map(|listener| listener.join()).ok();
            }
            Err(error) => drop(started.send(Err(error))),
        })?;
        let (child, stdin, stdout) = start.recv().map_err(io::Error::other)??;
        let (stdin, stdout) = (Some(stdin), BufReader::new(stdout));
        Ok(Self { child, stdin, stdout, status, silenced, _owner: owner, relay, idle: true })
    }

    /// Sends `request`, which may be empty, and returns the next line of output.
    pub(super) fn ask(
        &mut self,
        request: &[u8],
        limit: u64,
        progress: &Arc<BatchProgress>,
    ) -> Result<Vec<u8>, String> {
        self.idle = false;
        lock(&self.status).stderr_bytes = 0;
        let mut line = Vec::new();
        self.wait(progress, |process| {
            // A program that has stopped reading may still have left an error to read.
            process.stdin.as_mut().map(|stdin| stdin.write_all(request));
            (&mut process.stdout).take(limit).read_until(b'\n', &mut line).map(drop)
        })?;
        match line.last() {
            Some(b'\n') => Ok(line),
            _ if line.len() as u64 >= limit => {
                Err(format!("flooded its output: {limit} bytes with no end of line"))
            }
            _ => Err(self.exit_message()),
        }
    }

    /// Reads the numbers that follow a line.
    pub(super) fn read(
        &mut self,
        numbers: &mut [f64],
        progress: &Arc<BatchProgress>,
    ) -> Result<(), String> {
        let words: &mut [u64] = bytemuck::cast_slice_mut(numbers);
        self.wait(progress, |process| process.stdout.read_exact(bytemuck::cast_slice_mut(words)))?;
        words.iter_mut().for_each(|word| *word = u64::from_le(*word));
        Ok(())
    }

    /// Uses the pipes, in a way that the watchdog can end.
    fn wait(
        &mut self,
        progress: &Arc<BatchProgress>,
        talk: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<(), String> {
        lock(&self.status).waiting = Some(Arc::clone(progress));
        let talked = talk(self);
        let killed = {
            let mut status = lock(&self.status);
            status.waiting = None;
            status.killed.clone()
        };
        killed.map_or_else(|| talked.map_err(|_| self.exit_message()), Err)
    }

    fn exit_message(&self) -> String {
        self.silenced.recv_timeout(PATIENCE).ok();
        let status = self.child.kill().map_or(String::new(), |status| format!(" ({status})"));
        let tail = lock(&self.status).tail.join("\n");
        let words = if tail.is_empty() { tail } else { format!(", after printing:\n{tail}") };
        format!("exited without answering{status}{words}")
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Closing its input asks a sound program to finish.
        self.stdin = None;
        if self.idle {
            self.silenced.recv_timeout(PATIENCE).ok();
        }
        self.child.kill();
    }
}

/// The watchdog. It returns once `owned` disconnects, or it has killed the child.
fn watch(child: &Handle, status: &Mutex<Status>, owned: &Receiver<()>) {
    while owned.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        let mut status = lock(status);
        status.killed = Some(match &status.waiting {
            Some(progress) if progress.cancelled() => "was stopped".into(),
            Some(_) if status.stderr_bytes > MAX_STDERR_BYTES => {
                format!("flooded its output: {} MiB in one turn", MAX_STDERR_BYTES >> 20)
            }
            _ => continue,
        });
        drop(status);
        child.kill();
        return;
    }
}

fn listen(stderr: ChildStderr, relay: &Listener, status: &Mutex<Status>) {
    let (mut stderr, mut bytes) = (BufReader::new(stderr), Vec::new());
    while let Ok(1..) = (&mut stderr).take(4096).read_until(b'\n', &mut bytes) {
        let line: String = String::from_utf8_lossy(&bytes).trim_end().chars().take(150).collect();
        relay(&line);
        let mut status = lock(status);
        status.stderr_bytes += bytes.len();
        if status.tail.len() == TAIL_LINES {
            status.tail.remove(0);
        }
        status.tail.push(line);
        bytes.clear();
    }
}
