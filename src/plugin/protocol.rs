//! The line protocol, which docs/protocol.md specifies.

use std::sync::Arc;

use serde_json::{Value, json};

use super::process::Process;
use crate::game::{BatchProgress, Side, UnplacedFault};

/// What a program is greeted with. It may answer with any of `VERSIONS`.
pub(super) const VERSION: u64 = 1;
const VERSIONS: [u64; 2] = [VERSION, FRAMED];
/// The version in which lists of numbers follow their line, as bytes.
pub(super) const FRAMED: u64 = 2;
/// Libraries print banners when they load, so this many lines may come before the first answer.
const MAX_BANNER: usize = 1000;
pub(super) const SHORT_ANSWER: u64 = 1 << 20;

/// A field of a request that has an entry for each game.
pub(super) enum List<'a> {
    Arms(&'a [usize]),
    Numbers(&'a [f64]),
    /// K numbers for each game.
    Rows(&'a [f64]),
}

impl List<'_> {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Arms(arms) => arms.len(),
            Self::Numbers(numbers) | Self::Rows(numbers) => numbers.len(),
        }
    }

    pub(super) fn json(&self, arms: usize) -> Value {
        match self {
            Self::Arms(arms) => json!(arms),
            Self::Numbers(numbers) => json!(numbers),
            Self::Rows(numbers) => numbers.chunks(arms).collect(),
        }
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Arms(arms) => out.extend(arms.iter().flat_map(|&arm| (arm as i64).to_le_bytes())),
            Self::Numbers(all) | Self::Rows(all) => {
                out.extend(all.iter().flat_map(|x| x.to_le_bytes()))
            }
        }
    }
}

pub(super) fn line(request: &Value) -> Vec<u8> {
    let mut line = serde_json::to_vec(request).unwrap_or_default();
    line.push(b'\n');
    line
}

pub(super) fn parse(answer: &[u8]) -> Result<Value, UnplacedFault> {
    let text = String::from_utf8_lossy(answer);
    // Many JSON writers emit these. Read as strings, they reach the referee, which names the game.
    let quoted = || {
        let text = text.replace("NaN", "\"NaN\"").replace("-Infinity", "\"-inf\"");
        serde_json::from_str(&text.replace("Infinity", "\"inf\""))
    };
    let Ok(answer @ Value::Object(_)) = serde_json::from_str(&text).or_else(|_| quoted()) else {
        let start: String = text.trim_end().chars().take(200).collect();
        let fix = "standard output is for answers, so print to standard error";
        return Err(format!("wrote {start:?}, which is not a JSON object; {fix}").into());
    };
    match &answer["error"] {
        Value::Null => Ok(answer),
        error => Err(UnplacedFault {
            place: answer["game"]
                .as_u64()
                .filter(|&place| place < 1 << 20)
                .map(|place| place as usize),
            is_late: answer["type"] == "observe",
            ..UnplacedFault::from(error.as_str().map_or_else(|| error.to_string(), Into::into))
        }),
    }
}

/// Greets a new process, and returns what it declares.
pub(super) fn hello(
    process: &mut Process,
    side: Side,
    progress: &Arc<BatchProgress>,
) -> Result<Value, UnplacedFault> {
    let mut request =
        line(&json!({"type": "hello", "protocol": VERSION, "protocols": VERSIONS, "role": side}));
    for _ in 0..MAX_BANNER {
        let answer = process.ask(&std::mem::take(&mut request), SHORT_ANSWER, progress)?;
        if !answer.trim_ascii_start().starts_with(b"{\"") && parse(&answer).is_err() {
            (process.relay)(String::from_utf8_lossy(&answer).trim_end());
            continue;
        }
        let answer = parse(&answer)?;
        if VERSIONS.iter().all(|&version| answer["protocol"] != version) {
            let spoken = &answer["protocol"];
            return Err(format!("answered hello with protocol {spoken}, not 1 or 2").into());
        }
        process.idle = true;
        return Ok(answer);
    }
    Err(format!("flooded its output: {MAX_BANNER} lines with no answer to hello").into())
}
