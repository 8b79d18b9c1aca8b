//! Finding the shards to merge, among those that earlier submissions have left behind.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::error::Error;
use crate::league::ResolvedLeague;
use crate::math::Key;
use crate::store::MANIFEST_FILE;
use crate::store::{MAX_SHARDS, Manifest, Shard, write_atomically};
use crate::text::count;

const SUBMISSION: &str = "submission.json";

/// What `tournament slurm` last asked for in a folder.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Submission {
    /// A fingerprint.
    league: String,
    shards: u64,
}

impl Submission {
    pub(super) fn new(league: &ResolvedLeague, shards: u64) -> Self {
        let (text, warnings) = Default::default();
        let mut league = ResolvedLeague { text, warnings, ..league.clone() };
        // A league is submitted before it is tuned, so what the tunings decide is left out.
        let is_tuned = Vec::from_iter(league.gamblers.iter().map(|one| !one.tuned.is_empty()));
        if is_tuned.contains(&true) {
            league.matches.retain(|played| !is_tuned[played.gambler]);
            league.matches.iter_mut().for_each(|played| played.pool = None);
        }
        for gambler in league.gamblers.iter_mut().filter(|one| !one.tuned.is_empty()) {
            gambler.resolved = gambler.tuned.drain(..).map(|choice| choice.id.into()).collect();
        }
        Self { league: Key::new(&[json!(league).to_string()]).to_string(), shards }
    }

    pub(super) fn write(&self, folder: &Path) -> Result<(), Error> {
        write_atomically(&folder.join(SUBMISSION), true, |out| writeln!(out, "{:#}", json!(self)))
    }

    fn read(folder: &Path) -> Option<Self> {
        let read: Self = serde_json::from_slice(&fs::read(folder.join(SUBMISSION)).ok()?).ok()?;
        Some(read).filter(|read| read.shards <= MAX_SHARDS)
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|about| about.modified()).ok()
}

/// When a run last started or finished in this folder.
fn played(shard: &Path) -> Option<SystemTime> {
    modified(&shard.join(MANIFEST_FILE))
}

/// What follows `shard-` in a folder's name.
fn suffix(shard: &Path) -> Option<String> {
    Some(shard.file_name()?.to_string_lossy().strip_prefix("shard-")?.into())
}

fn number(shard: &Path) -> Option<u64> {
    suffix(shard)?.parse().ok()
}

/// Among how many shards the folder's last run was one.
fn last_share(shard: &Path) -> Option<u64> {
    Some(Manifest::read(shard).ok()?.shards.last()?.0.of)
}

/// Whether a shard's folder is from before the latest run in `parent`.
fn is_left_over(parent: &Path, submission: Option<&Submission>, shard: &Path) -> bool {
    let Some(index) = number(shard) else { return false };
    let Some(submission) = submission else {
        let first = parent.join("shard-1");
        return played(shard) <= played(&first)
            && last_share(&first)
                .is_some_and(|of| index > of && last_share(shard).is_some_and(|own| own > of));
    };
    // A task that has run since is never passed over, even if it saw another league.
    let is_older = played(shard) <= modified(&parent.join(SUBMISSION));
    let differs = |own: Manifest| Submission::new(&own.league, submission.shards) != *submission;
    index > submission.shards || (is_older && Manifest::read(shard).is_ok_and(differs))
}

/// The folders to merge.
pub(super) struct Gathered {
    pub(super) folders: Vec<PathBuf>,
    /// The folder that `tournament slurm` wrote, if one was named, and its number of shards.
    submitted: Option<(PathBuf, u64)>,
}

impl Gathered {
    /// A folder that is no saved run stands for the `shard-*` folders in it.
    pub(super) fn new(named: &[PathBuf], note: impl Fn(&str)) -> Result<Self, Error> {
        let mut gathered = Self { folders: Vec::new(), submitted: None };
        for folder in named {
            let is_run = |path: &Path| path.join(MANIFEST_FILE).exists();
            let entries = fs::read_dir(folder).into_iter().flatten().flatten();
            let paths = entries.map(|entry| entry.path());
            let shards: BTreeSet<_> = paths.filter(|p| suffix(p).is_some() && is_run(p)).collect();
            let submission = Submission::read(folder);
            if is_run(folder) || (shards.is_empty() && submission.is_none()) {
                gathered.folders.push(folder.clone());
                continue;
            }
            let (old, current): (Vec<_>, Vec<_>) =
                shards.into_iter().partition(|one| is_left_over(folder, submission.as_ref(), one));
            if let Some(first) = old.first() {
                let (all, first) = (count(old.len() as u64, "folder"), first.display());
                note(&format!("note: passing over {all} of an earlier run, from {first}"));
            }
            gathered.folders.extend(current);
            if let Some(submission) = submission {
                gathered.submitted = Some((folder.clone(), submission.shards));
            }
        }
        if gathered.folders.is_empty() {
            let cause = "cannot merge: no task started, or none got as far as playing";
            return Err(Error::input(cause, gathered.fix()));
        }
        Ok(gathered)
    }

    /// Whether `out` is where the merge job writes, whichever league was submitted before.
    pub(super) fn owns(&self, out: &Path) -> bool {
        let merged = self.submitted.as_ref().map(|(folder, _)| folder.join("merged"));
        let real = |path: &Path| fs::canonicalize(path).ok();
        merged.is_some_and(|merged| real(&merged) == real(out))
    }

    fn fix(&self) -> String {
        match &self.submitted {
            Some((folder, _)) => {
                let logs = folder.join("logs").join("shard-N.log");
                format!("{} says why a task ended, if it started; submit again", logs.display())
            }
            None => "run what is lacking with one version, and name every shard's folder".into(),
        }
    }

    /// The error that names what is lacking, given each shard found and whether it finished.
    pub(super) fn incomplete(&self, shards: &[(Shard, bool)]) -> Error {
        let shares: BTreeSet<u64> = match self.submitted {
            Some((_, of)) => [of].into(),
            None => shards.iter().map(|(shard, _)| shard.of).collect(),
        };
        let mut lacking = Vec::new();
        for of in shares {
            for shard in (1..=of).map(|index| Shard { index, of }) {
                if !shards.contains(&(shard, true)) {
                    let has_begun = shards.contains(&(shard, false));
                    let state = if has_begun { "unfinished" } else { "missing" };
                    lacking.push(format!("shard {}/{of} is {state}", shard.index));
                }
            }
        }
        if lacking.len() > 50 {
            let more = format!("and {} more", lacking.len() - 50);
            lacking.splice(50.., [more]);
        }
        if lacking.is_empty() {
            lacking.push("games are missing, as when two versions have dealt the shares".into());
        }
        let cause = lacking.join(", ");
        Error::input(format!("cannot merge: {cause}"), self.fix())
    }
}
