//! games.bin: finished batches, one checksummed record after another. docs/long-runs.md has the
//! layout.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use super::note::Note;
use crate::game::{BatchResults, CURVE_GAMES};
use crate::league::SeriesId;

const MARKER: [u8; 4] = *b"TRN1";
/// For a record whose body ends with pulls.
const WITH_PULLS: [u8; 4] = *b"TRN3";
const HEADER: usize = 48;
/// Far above any batch, and low enough that a forged length cannot exhaust memory.
const MAX_BODY: usize = 64 << 20;

/// What is filed under a series, or under a family.
pub(crate) enum Record {
    Games(BatchResults),
    Note(Note),
}

pub(crate) fn encode(series: SeriesId, record: &Record, out: &mut Vec<u8>) {
    let start = out.len();
    out.resize(start + HEADER, 0);
    let (first, games, arms, curves) = match record {
        Record::Games(BatchResults { games, regrets, curves, pulls }) => {
            out.extend(regrets.iter().flat_map(|regret| regret.to_le_bytes()));
            out.extend(curves.iter().flat_map(|regret| regret.to_le_bytes()));
            out.extend(pulls.iter().flat_map(|pulls| pulls.to_le_bytes()));
            let count = games.end - games.start;
            (games.start, count, regrets.len() as u64 / count, curves.len())
        }
        // No games, and JSON in the place of their curves.
        Record::Note(note) => {
            out.extend(serde_json::to_vec(note).unwrap_or_default());
            let words = (out.len() - start - HEADER).div_ceil(4);
            out.resize(start + HEADER + 4 * words, b' ');
            (0, 0, 0, words)
        }
    };
    let checksum = crc32fast::hash(&out[start + HEADER..]);
    let has_pulls = matches!(record, Record::Games(games) if !games.pulls.is_empty());
    let marker = if has_pulls { WITH_PULLS } else { MARKER };
    let mut header = [&marker[..], &series.0.to_be_bytes(), &first.to_le_bytes()].concat();
    let words = [games as u32, arms as u32, curves as u32, checksum];
    header.extend(words.iter().flat_map(|word| word.to_le_bytes()));
    header.extend(crc32fast::hash(&header).to_le_bytes());
    out[start..start + HEADER].copy_from_slice(&header);
}

pub(super) enum ReadError {
    Io(io::Error),
    /// The record at this byte does not match its checksum, and a later one does.
    Damaged(u64),
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// How much of a games file is sound.
pub(crate) struct Extent {
    /// The length of its whole records.
    pub(super) length: u64,
    /// Whether anything follows them.
    pub(crate) is_torn: bool,
}

/// Reads every whole record.
pub(super) fn read(
    mut file: impl Read + Seek,
    mut each: impl FnMut(SeriesId, Record),
) -> Result<Extent, ReadError> {
    // What a live run appends from now on must not make its half-written record look damaged.
    let end = file.seek(SeekFrom::End(0))?;
    file.rewind()?;
    let (mut file, mut length, mut bytes) =
        (BufReader::with_capacity(1 << 16, file), 0, Vec::new());
    while let Some((series, record)) = decode((&mut file).take(end - length), &mut bytes)? {
        each(series, record);
        length += (HEADER + bytes.len()) as u64;
    }
    // A crash can leave zeros or junk at the end, even inside a record, but no record after them.
    let mut at = length;
    file.seek(SeekFrom::Start(at))?;
    while let skipped @ 1.. = (&mut file).take(end - at).skip_until(MARKER[0])? {
        at += skipped as u64;
        let room = end - at;
        let mut rest = (&mut file).take(room);
        if decode(MARKER[..1].chain(&mut rest), &mut bytes)?.is_some() {
            return Err(ReadError::Damaged(length));
        }
        let overshoot = room - rest.limit();
        file.seek_relative(-(overshoot as i64))?;
    }
    Ok(Extent { length, is_torn: length < end })
}

/// The next record, if it is whole and matches its checksums. Its body is left in `bytes`.
fn decode(mut file: impl Read, bytes: &mut Vec<u8>) -> io::Result<Option<(SeriesId, Record)>> {
    let mut fill = |bytes: &mut Vec<u8>, size: usize| {
        bytes.clear();
        (&mut file).take(size as u64).read_to_end(bytes).map(|read| read == size)
    };
    if !fill(bytes, HEADER)? {
        return Ok(None);
    }
    let word = |at: usize| u32::from_le_bytes(bytes[at..].as_chunks().0[0]);
    let (games, arms, curves) = (word(28) as usize, word(32) as usize, word(36) as usize);
    let (first, checksum) = (u64::from_le_bytes(bytes[20..].as_chunks().0[0]), word(40));
    let counted = if bytes[..4] == WITH_PULLS {
        games.min(CURVE_GAMES.saturating_sub(first) as usize)
    } else {
        0
    };
    let size = (games.saturating_add(counted).saturating_mul(arms).saturating_mul(8))
        .saturating_add(curves.saturating_mul(4));
    let is_marked = bytes[..4] == MARKER || bytes[..4] == WITH_PULLS;
    if !is_marked || crc32fast::hash(&bytes[..44]) != word(44) || size > MAX_BODY {
        return Ok(None);
    }
    let series = SeriesId(u128::from_be_bytes(bytes[4..].as_chunks().0[0]));
    if !fill(bytes, size)? || crc32fast::hash(bytes) != checksum {
        return Ok(None);
    }
    if games == 0 {
        return Ok(serde_json::from_slice(bytes).ok().map(|note| (series, Record::Note(note))));
    }
    let (regrets, rest) = bytes.split_at(games * arms * 8);
    let (curves, pulls) = rest.split_at(curves * 4);
    let doubles =
        |bytes: &[u8]| bytes.as_chunks().0.iter().map(|&one| f64::from_le_bytes(one)).collect();
    let scores = BatchResults {
        games: first..first.saturating_add(games as u64),
        regrets: doubles(regrets),
        pulls: doubles(pulls),
        curves: curves.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect(),
    };
    Ok(Some((series, Record::Games(scores))))
}
