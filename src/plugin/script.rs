//! `Script`: a gambler or casino in Luau. Its arms count from 1, like Luau's lists.

use std::sync::Arc;

use mlua::{FromLua, Function, Table, Value};
use serde::Deserialize;

use super::sandbox::{Sandbox, Script, compile};
use super::wrong_length;
use crate::game::{
    Batch, CasinoPlayer, Draw, Feedback, GamblerPlayer, Means, RowCasino, RowGambler, RowOutcome,
    RowView, Setup, SetupError, Sight, Stream, UnplacedFault, timed,
};
use crate::math::Key;
use crate::text::decode;

/// Rough nanoseconds per arm and round.
const EFFORT: f64 = 250.0;
const MAX_BYTES: u64 = 1 << 20;

#[derive(Deserialize)]
struct Params {
    path: String,
    params: Option<serde_json::Value>,
    memory_mb: usize,
}

/// The script and what it declares, or else why it forfeits.
type Loaded<D> = Result<(Arc<Script>, D), String>;

fn load<D: Send + 'static>(
    setup: &Setup,
    declared: fn(&Table) -> Result<D, String>,
) -> Result<Loaded<D>, SetupError> {
    let Params { path, params, memory_mb } = setup.params()?;
    let source = setup.read(&path, MAX_BYTES).map_err(|error| error.at(Some("path")))?.to_vec();
    let (game, params) = (setup.game, params.unwrap_or_else(|| serde_json::json!({})));
    let messages = setup.context.messages.clone();
    let loaded = timed(0..1, setup.context.timeout, move |progress| {
        let load = || {
            let bytecode = compile(&path, &decode(&source)?)?;
            let script = Arc::new(Script { name: path, bytecode, params, memory_mb, messages });
            let batch = Batch::new(game, 0..1, Key::new(&["load"]), progress);
            let sandbox = Sandbox::new(&script, &batch).map_err(|error| error.to_string())?;
            let declared = declared(&exports(&sandbox, 0)?)?;
            Ok((script, declared))
        };
        Ok(load())
    });
    Ok(loaded.unwrap_or_else(|fault| Err(fault.text)))
}

fn exports(sandbox: &Sandbox, place: usize) -> Result<Table, String> {
    match sandbox.instantiate(place)? {
        Value::Table(exports) => Ok(exports),
        _ => Err("must end by returning a table of its functions; see `tournament new`".into()),
    }
}

fn field<T: FromLua>(exports: &Table, name: &str) -> Result<Option<T>, String> {
    exports.raw_get(name).map_err(|_| format!("`{name}` in the returned table has the wrong type"))
}

fn function(exports: &Table, name: &str) -> Result<Function, String> {
    field(exports, name)?.ok_or_else(|| format!("the returned table has no function `{name}`"))
}

pub(super) fn gambler(setup: &Setup) -> Result<GamblerPlayer, SetupError> {
    let loaded = load(setup, |exports| {
        let has = |name| field::<Function>(exports, name).map(|function| function.is_some());
        let draw = match (has("odds")?, has("choose")?) {
            (true, false) => Draw::Odds,
            (false, true) => Draw::Sampler,
            _ => return Err("a gambler's table must have either `odds` or `choose`".into()),
        };
        Ok((Feedback::declared(field::<String>(exports, "feedback")?.as_deref())?, draw))
    })?;
    Ok(loaded.map_or_else(GamblerPlayer::broken, |(script, (feedback, draw))| {
        let names = [if draw == Draw::Odds { "odds" } else { "choose" }, "observe"];
        GamblerPlayer::rows(feedback, draw, EFFORT, move |batch| {
            Ok(Box::new(Games::new(&script, batch, names)?))
        })
    }))
}

pub(super) fn casino(setup: &Setup) -> Result<CasinoPlayer, SetupError> {
    let loaded = load(setup, |exports| {
        let reads_odds = field(exports, "reads_odds")?.unwrap_or(false);
        // Anything else under this name is the script's own business.
        let means = match exports.raw_get("means") {
            Ok(Value::Function(_)) => Means::Computed,
            Ok(Value::String(text)) if text == "costs" => Means::Costs,
            _ => Means::Unknown,
        };
        Ok((Sight::declared(field::<String>(exports, "kind")?.as_deref(), reads_odds)?, means))
    })?;
    Ok(loaded.map_or_else(CasinoPlayer::broken, |(script, (sight, means))| {
        let names = ["costs", if means == Means::Computed { "means" } else { "costs" }];
        let seat = move |batch: &Batch| Ok(Box::new(Games::new(&script, batch, names)?) as _);
        CasinoPlayer::rows(sight, EFFORT, seat).with_means(means)
    }))
}

/// One instance of the script for each game, as its two functions.
struct Games {
    functions: Vec<[Function; 2]>,
    sandbox: Sandbox,
    batch: Batch,
}

impl Games {
    fn new(script: &Arc<Script>, batch: &Batch, names: [&str; 2]) -> Result<Self, UnplacedFault> {
        let sandbox = Sandbox::new(script, batch).map_err(|error| error.to_string())?;
        let games = Self { functions: Vec::new(), sandbox, batch: batch.clone() };
        let mut functions = Vec::new();
        games.each(|place| {
            let exports = exports(&games.sandbox, place)?;
            functions.push([function(&exports, names[0])?, function(&exports, names[1])?]);
            Ok(())
        })?;
        Ok(Self { functions, ..games })
    }

    fn each(&self, play: impl FnMut(usize) -> Result<(), String>) -> Result<(), UnplacedFault> {
        let played = self.batch.each_game(play);
        played.map_err(|fault| UnplacedFault {
            is_crowded: self.sandbox.is_out_of_memory.get(),
            ..fault
        })
    }

    /// Fills each game's row from the list that `ask` gets for that game.
    fn rows(
        &self,
        what: &str,
        rows: &mut [f64],
        ask: impl Fn(usize) -> Result<Value, String>,
    ) -> Result<(), UnplacedFault> {
        let arms = self.batch.game.arms;
        self.each(|place| read_row(ask(place)?, what, &mut rows[place * arms..][..arms]))
    }

    fn list(&self, numbers: Option<&[f64]>) -> Result<Option<Table>, String> {
        let list =
            numbers.map(|numbers| self.sandbox.lua.create_sequence_from(numbers.iter().copied()));
        list.transpose().map_err(|error| self.sandbox.explain(&error))
    }
}

fn number(value: &Value, what: &str) -> Result<f64, String> {
    let number = value.as_number().or(value.as_integer().map(|whole| whole as f64));
    number.ok_or_else(|| format!("returned a {} as {what}, not a number", value.type_name()))
}

fn read_row(returned: Value, what: &str, row: &mut [f64]) -> Result<(), String> {
    let Value::Table(list) = returned else {
        return Err(format!("returned a {} as its {what}, not a list", returned.type_name()));
    };
    if list.raw_len() != row.len() {
        return Err(wrong_length(what, list.raw_len(), row.len()));
    }
    for (entry, value) in row.iter_mut().zip(list.sequence_values::<Value>()) {
        *entry = number(&value.map_err(|error| error.to_string())?, "an entry")?;
    }
    Ok(())
}

impl RowGambler for Games {
    fn odds(&mut self, round: u64, odds: &mut [f64]) -> Result<(), UnplacedFault> {
        let ask = |place: usize| self.sandbox.call(&self.functions[place][0], None, round as f64);
        self.rows("odds", odds, ask)
    }

    fn choose(
        &mut self,
        round: u64,
        stream: Stream,
        arms: &mut [f64],
    ) -> Result<(), UnplacedFault> {
        let draws = arms.len() / self.batch.count();
        self.each(|place| {
            arms[place * draws..][..draws].iter_mut().try_for_each(|arm| {
                let choose = &self.functions[place][0];
                let returned = self.sandbox.call(choose, Some((stream, place)), round as f64)?;
                number(&returned, "its arm").map(|chosen| *arm = chosen - 1.0)
            })
        })
    }

    fn observe(&mut self, outcomes: &RowOutcome) -> Result<(), UnplacedFault> {
        self.each(|place| {
            let outcome = outcomes.outcome(place);
            let outcome = (outcome.arm as f64 + 1.0, outcome.cost, self.list(outcome.costs)?);
            self.sandbox
                .call(&self.functions[place][1], Some((Stream::Real, place)), outcome)
                .map(drop)
        })
    }
}

impl RowCasino for Games {
    fn costs(&mut self, view: &RowView, costs: &mut [f64]) -> Result<(), UnplacedFault> {
        self.rows("costs", costs, |place| {
            let past = view.past(place, self.batch.game.arms);
            let shown =
                (past.round as f64, past.last_arm.map(|arm| arm + 1), self.list(past.odds)?);
            self.sandbox.call(&self.functions[place][0], Some((Stream::Real, place)), shown)
        })
    }

    fn means(&mut self, view: &RowView, means: &mut [f64]) -> Result<(), UnplacedFault> {
        let round = view.round as f64;
        self.rows("means", means, |place| self.sandbox.call(&self.functions[place][1], None, round))
    }
}
