//! Joining the folders of shards.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::gather::Gathered;
use crate::error::Error;
use crate::league::ResolvedLeague;
use crate::stats::{next_look, recall_last_round};
use crate::store::encode;
use crate::store::{Folder, GameResults, LateFiles, Manifest, Origin, Status, read_games_file};

/// The whole league's results. With `out`, they are saved there as one run.
pub(crate) fn merge(
    folders: &[PathBuf],
    out: Option<&Path>,
    note: impl Fn(&str),
) -> Result<(ResolvedLeague, GameResults), Error> {
    let gathered = Gathered::new(folders, &note)?;
    let folders = &gathered.folders;
    let mut league = Manifest::read(&folders[0])?.league;
    out.inspect(|out| recall_last_round(out, &mut league));
    let same_league = |folder: &Path| match Manifest::read(folder)? {
        manifest if manifest.league == league => Ok(manifest),
        manifest => {
            LateFiles::require_loaded(folder)?;
            LateFiles::require_loaded(&folders[0])?;
            let (first, other) = (folders[0].display(), folder.display());
            let cause = format!(
                "{other} is of another league than {first}: {}",
                difference(&league, &manifest.league)
            );
            let fix = "merge only shards of one league, run with the same options and version";
            Err(Error::input(cause, fix))
        }
    };

    let mut late_files = out.map(LateFiles::read).transpose()?.unwrap_or_default();
    folders.iter().try_for_each(|folder| late_files.join(folder))?;
    late_files.notes().iter().for_each(|line| note(line));

    let (mut game_results, mut shards, mut faults) =
        (GameResults::new(&league), Vec::new(), Vec::new());
    let (mut dropped, mut archives) = (Vec::new(), Vec::new());
    for folder in folders {
        let manifest = same_league(folder)?;
        dropped.extend(manifest.forfeits.iter().filter(|_| manifest.format == 1).cloned());
        faults.extend(manifest.forfeits);
        archives.push((folder, manifest.archive));
        game_results.warnings.join(manifest.warnings.about(&league));
        let mut conflict = None;
        let extent = read_games_file(folder, |series, record| {
            conflict = conflict.take().or(game_results.add(series, &record).conflict)
        })?;
        let is_whole = !extent.is_torn;
        shards.extend(manifest.shards.iter().map(|&(shard, done)| (shard, done && is_whole)));
        if let Some(what) = conflict {
            let cause = format!("{} has another {what}", folder.display());
            return Err(Error::input(
                cause,
                "a plug-in is not reproducible; `tournament check` finds which",
            ));
        }
    }
    faults.extend(game_results.overtime(&league));
    game_results.uphold(&league, faults);
    // Shards of format 1 dropped an entrant from all its matches, over one that may now be void.
    for forfeit in dropped {
        let is_out = game_results
            .forfeits
            .iter()
            .any(|other| other.entrant(&league) == forfeit.entrant(&league));
        let mut own = league.matches.iter().filter(|played| forfeit.voids(&league, played));
        if !is_out && !own.all(|played| game_results.status(&league, played) != Status::Unfinished)
        {
            game_results.forfeits.push(forfeit);
        }
    }
    if !league
        .matches
        .iter()
        .all(|played| game_results.status(&league, played) != Status::Unfinished)
    {
        return Err(gathered.incomplete(&shards));
    }

    let (stopped, mut game_results) = stop_early(&league, game_results, folders)?;
    if let Some(out) = out {
        // An earlier merge of this league, perhaps with fewer entrants or games, may be extended.
        let is_foreign = Folder::inspect(out)? && !gathered.owns(out);
        if is_foreign && !is_related(&league, &Manifest::read(out)?.league) {
            same_league(out)?;
        }
        let (mut target, mut copied) = Folder::open(out, &league, &Origin::default(), None)?;
        target.join_archives(&archives)?;
        target.record(late_files)?;
        for folder in folders {
            // Its games are there already.
            if target.is_at(folder) {
                continue;
            }
            let (mut written, mut bytes) = (Ok(()), Vec::new());
            read_games_file(folder, |series, record| {
                if written.is_ok() && copied.add(series, &record).is_new {
                    bytes.clear();
                    encode(series, &record, &mut bytes);
                    written = target.append(&bytes);
                }
            })?;
            written?;
        }
        target.want_more(&stopped, &mut game_results)?;
        target.warn(&game_results.warnings)?;
        target.finish(None, &game_results.forfeits)?;
    }
    Ok((stopped, game_results))
}

/// Under `UntilDecided`, shards play every game. This keeps those that a single run would play.
fn stop_early(
    league: &ResolvedLeague,
    all: GameResults,
    folders: &[PathBuf],
) -> Result<(ResolvedLeague, GameResults), Error> {
    let mut league = league.clone();
    if league.stopping.is_empty() {
        return Ok((league, all));
    }
    league.begin_looks();
    let mut kept = GameResults::new(&league);
    (kept.faults, kept.forfeits, kept.warnings) = (all.faults, all.forfeits, all.warnings);
    loop {
        for folder in folders {
            read_games_file(folder, |series, record| drop(kept.add(series, &record)))?;
        }
        if !next_look(&mut league, &mut kept) {
            return Ok((league, kept));
        }
    }
}

fn is_related(a: &ResolvedLeague, b: &ResolvedLeague) -> bool {
    let series = |league: &ResolvedLeague| -> HashSet<_> {
        league.matches.iter().flat_map(|played| &played.members).map(|one| one.series).collect()
    };
    !series(a).is_disjoint(&series(b))
}

fn difference(a: &ResolvedLeague, b: &ResolvedLeague) -> &'static str {
    match () {
        () if a.seed != b.seed => "the seeds differ",
        () if a.arms != b.arms || a.horizons != b.horizons => "the arms or rounds differ",
        () if a.method != b.method => "the methods differ",
        () if a.regret != b.regret => "the regrets differ",
        () if a.rules != b.rules => "the switching costs or delays differ",
        () if a.files != b.files => "a plug-in or data file differs",
        () if a.gamblers != b.gamblers || a.casinos != b.casinos => "the entrants differ",
        () if a.matches != b.matches => "the games differ",
        () => "the name, the quantiles or `rank_by` differ",
    }
}
