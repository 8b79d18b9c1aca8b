//! Playing a plan for a user: progress, saving, and stopping so that nothing is lost.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::console::say;
use super::signals::{self, Deferral};
use crate::error::Error;
use crate::league::{Plan, ResolvedLeague};
use crate::plugin::Inputs;
use crate::run::{
    Ending, Folder, GameResults, Monitor, Options, UnsavedGames, play, recheck, remaining_effort,
};
use crate::text::{count, duration, shell_word};

const STEPS: f64 = 1e9;
/// A run that is expected to take longer than this says so first, in seconds.
const LONG: f64 = 1800.0;

/// Draws on a terminal only.
struct Bar(ProgressBar);

impl Monitor for Bar {
    fn progress(&self, done: f64) {
        self.0.set_position((done * STEPS) as u64);
    }

    fn interrupted(&self) -> bool {
        signals::interrupted()
    }
}

/// Plays under a progress bar.
pub(super) fn play_shown(
    plan: &Plan,
    game_results: &mut GameResults,
    options: &Options,
    games_file: &mut dyn Write,
) -> io::Result<Ending> {
    let style = ProgressStyle::with_template("{bar:50} {percent:>3}%  {eta} left");
    let bar = Bar(ProgressBar::new(STEPS as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())));
    let ending = play(plan, game_results, options, games_file, &bar);
    bar.0.finish_and_clear();
    ending
}

/// The only way that playing can fail when its journal cannot.
pub(super) fn no_threads(error: io::Error) -> Error {
    Error::running(format!("cannot start threads: {error}"))
}

/// One command's runs. Those that have no folder are held, to be saved if it is interrupted.
pub(super) struct Session {
    out: Option<PathBuf>,
    options: Options,
    /// Each with the subfolder that it would be saved in.
    held: Vec<(String, ResolvedLeague, Vec<Inputs>, UnsavedGames)>,
    _deferral: Deferral,
}

impl Session {
    pub(super) fn new(out: Option<&Path>, options: Options) -> Self {
        Self { out: out.map(Into::into), options, held: Vec::new(), _deferral: Deferral::begin() }
    }

    /// Plays what `subfolder` lacks. The folder stays locked while the second value lives.
    pub(super) fn play(
        &mut self,
        plan: &Plan,
        subfolder: &str,
    ) -> Result<(GameResults, Option<Folder>), Error> {
        let Some(out) = &self.out else {
            let (mut game_results, mut unsaved) =
                (GameResults::new(&plan.league), UnsavedGames::new());
            self.forecast(plan, &game_results);
            let ending = play_shown(plan, &mut game_results, &self.options, &mut unsaved);
            self.held.push((subfolder.into(), plan.league.clone(), plan.inputs.clone(), unsaved));
            return match ending.map_err(no_threads)? {
                Ending::Finished => {
                    self.recheck(plan, &game_results).map(|()| (game_results, None))
                }
                Ending::Interrupted => Err(self.rescue()),
            };
        };
        let path = if subfolder.is_empty() { out.clone() } else { out.join(subfolder) };
        let (mut folder, mut game_results) =
            Folder::open(&path, &plan.league, &plan.inputs, self.options.shard)?;
        let saved = game_results.games();
        if saved > 0 {
            say(&format!("resuming: {} already saved in {}", count(saved, "game"), path.display()));
        }
        folder.notes.iter().for_each(|note| say(note));
        self.forecast(plan, &game_results);
        let ending = play_shown(plan, &mut game_results, &self.options, &mut folder);
        if ending.map_err(|error| folder.failed(error))? == Ending::Interrupted {
            return Err(stopped(out, &[]));
        }
        // Only the merge can tell which of a shard's faults stand.
        let shard = self.options.shard;
        folder.finish(
            shard,
            if shard.is_some() { &game_results.faults } else { &game_results.forfeits },
        )?;
        self.recheck(plan, &game_results)?;
        Ok((game_results, Some(folder)))
    }

    fn recheck(&self, plan: &Plan, game_results: &GameResults) -> Result<(), Error> {
        let warnings = recheck(plan, game_results, &self.options, &Bar(ProgressBar::hidden()));
        warnings.map_err(no_threads)?.iter().for_each(|warning| say(warning));
        Ok(())
    }

    fn forecast(&self, plan: &Plan, game_results: &GameResults) {
        let seconds = remaining_effort(plan, game_results, &self.options) / 1e9;
        if seconds > LONG {
            let advice = if self.out.is_some() { "" } else { "; --out DIR saves as it goes" };
            let threads = count(self.options.threads as u64, "thread");
            say(&format!(
                "note: this run will take roughly {} on {threads}{advice}",
                duration(seconds)
            ));
        }
    }

    /// Saves the held runs to a new folder, here or else among the temporary files.
    fn rescue(&mut self) -> Error {
        let mut save = |parent: &Path| {
            let out = new_folder(parent)?;
            for (subfolder, league, inputs, unsaved) in &mut self.held {
                let (mut folder, _) = Folder::open(&out.join(subfolder), league, inputs, None)?;
                unsaved.copy_to(&mut folder).map_err(|error| folder.failed(error))?;
                folder.finish(None, &[])?;
            }
            Ok::<_, Error>(out)
        };
        match save(Path::new("")).or_else(|_| save(&std::env::temp_dir())) {
            Ok(out) => stopped(&out, &["--out".into(), out.display().to_string()]),
            Err(error) => {
                Error::running(format!("interrupted, and nothing could be saved: {error}"))
            }
        }
    }
}

fn new_folder(parent: &Path) -> Result<PathBuf, Error> {
    let mut number = 1;
    loop {
        let path = parent.join(format!("tournament-run-{number}"));
        match std::fs::create_dir(&path) {
            Ok(()) => return Ok(path),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(Error::writing(&path)(error)),
        }
    }
}

fn stopped(out: &Path, added: &[String]) -> Error {
    let mut words: Vec<String> =
        std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
    // Flags must come before a `--`.
    let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    words.splice(end..end, added.iter().cloned());
    let command: Vec<String> = words.iter().map(|word| shell_word(word)).collect();
    let (out, command) = (out.display(), command.join(" "));
    Error::new(
        crate::ErrorKind::Cancelled,
        format!("interrupted; the finished games are saved in {out}. To resume:\n  {command}"),
    )
}
