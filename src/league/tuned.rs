//! `Tuned`: a gambler whose parameters are to be chosen for each size, and the small leagues by
//! which that is done.

use serde_json::json;

use super::family::{FamilyKind, default_budget};
use super::limits::MAX_BUDGET;
use super::problem::Problem;
use super::resolved::{Choice, Statistic};
use super::ron_value::{Field, Fields, RonKind, RonValue, joined};
use super::settings::{Overrides, Settings};
use super::spec::{ResolvedSpec, Spec};
use super::tunable::{Tunable, tunables};
use super::{League, syntax};
use crate::game::{GamblerPlayer, Game, Registry, Side};
use crate::math::Key;

/// Raise it when a tuning chooses differently.
const REVISION: u32 = 1;
/// Without an attack, the default budget is one part in this many of an attack's.
const WITHOUT_ATTACK: u64 = 5;

pub(crate) static TUNED: FamilyKind = FamilyKind {
    name: "Tuned",
    summary: "A gambler with the parameters that do best by `rank_by`, at each size",
    params: &[
        ["gambler", "the gambler to tune", "any gambler, or a list", "required", "gambler"],
        [
            "over",
            "what to tune",
            "a map such as {\"gamma\": 1e-3..1}, or a list of names",
            "its rates",
            "map",
        ],
        ["against", "the casinos to tune against", "a list", "the league's", "list"],
        [
            "budget",
            "the rounds of each attack, and of each pass over the parameters",
            "whole, at least 1",
            "WorstFound's; a fifth of that without WorstFound",
            "count",
        ],
    ],
};

pub(super) struct Tuned {
    pub(super) gambler: Spec,
    pub(super) fields: Fields,
    /// `None` for the league's casinos.
    pub(super) against: Option<Opponents>,
}

#[derive(Clone, Default)]
pub(super) struct Opponents {
    /// The spellings of all but the searches.
    pub(super) casinos: Vec<String>,
    /// The adaptive `WorstFound`'s fields, if it is among them.
    pub(super) attack: Option<Fields>,
    /// The oblivious searches and corruptions: see [`super::family::Family::without_budget`].
    pub(super) other_attacks: Vec<(String, Option<RonValue>)>,
}

/// One `Tuned` at one size.
#[derive(Clone)]
pub(crate) struct Tuning {
    pub(crate) id: String,
    /// Its entrant's.
    pub(crate) name: String,
    pub(crate) game: Game,
    pub(crate) statistic: Statistic,
    pub(crate) seed: u64,
    pub(crate) params: Vec<Tunable>,
    /// Those that it meets besides `WorstFound`.
    pub(crate) casinos: Vec<String>,
    /// If it meets `WorstFound`: the further casinos that this was given.
    pub(crate) attack: Option<Vec<String>>,
    /// The other searches, spelled with its budget.
    other_attacks: Vec<String>,
    pub(crate) budget: u64,
    gambler: Spec,
    /// The league's folder and rights, with the fields that it hands on as its text.
    pattern: League,
}

impl Tuned {
    /// `player` is that of `written`, the gambler before it is tuned.
    pub(super) fn at(
        &self,
        (name, written, player): (&str, &ResolvedSpec, &GamblerPlayer),
        (source, settings, casinos): (&League, &Settings, &Opponents),
    ) -> Result<Tuning, Problem> {
        let (game, Opponents { casinos, attack, other_attacks }) =
            (written.size, self.against.as_ref().unwrap_or(casinos));
        let attack_field = |name| attack.as_ref()?.get(name);
        let other_budget = other_attacks.iter().find_map(|other| other.1.as_ref());
        let budget = match self.fields.get("budget").or(attack_field("budget")).or(other_budget) {
            Some(node) => node.count("budget", &game.variables(), (1, MAX_BUDGET))?,
            None if attack.is_some() => default_budget(game, player),
            None => default_budget(game, player) / WITHOUT_ATTACK,
        };
        let other_attacks =
            Vec::from_iter(other_attacks.iter().map(|one| format!("{}{budget})", one.0)));
        let further = attack_field("casinos").map_or(Ok(&[][..]), |node| node.list("casinos"))?;
        let attack = attack.as_ref().map(|_| further.iter().map(RonValue::to_string).collect());
        let Settings { rank_by, seed, method, regret, odds_draws, timeout, .. } = *settings;
        let rank_by_text = rank_by.spelling();
        let mut text = format!(
            "arms: {}, rounds: {}, quantiles: [0.5], rank_by: {rank_by_text}, regret: {regret},\n\
             method: {method:?}, odds_draws: {odds_draws}, timeout: {}",
            game.arms,
            game.rounds,
            timeout.as_secs_f64()
        );
        text += &settings.rules.spelling();
        // A step's matches are not the league's, so `time` has no meaning there.
        let kept = settings.entry_fields.0.iter().filter(|field| field.0 != "time");
        text.extend(kept.map(|(name, value)| format!(", {name}: {value}")));
        let params = tunables(written, self.fields.get("over"))?;
        // A formula that ties two parameters resolves like a constant, and is tuned unlike one.
        let ranges = Vec::from_iter(params.iter().map(|one| one.chosen(one.low)));
        let ranges = (self.gambler.spelling(), ranges);
        let (rules, identity) =
            ((regret, odds_draws, rank_by, game.arms, game.rounds), &player.identity);
        let asked =
            json!([REVISION, identity.results, ranges, casinos, attack, budget, seed, rules]);
        let mut asked = format!("{asked}{}{}", settings.rules.spelling(), other_attacks.concat());
        if method.changes_games() {
            asked += &format!("{method:?}");
        }
        let overrides =
            Overrides { no_programs: source.overrides.no_programs, ..Default::default() };
        Ok(Tuning {
            id: Key::new(&[asked]).to_string()[..16].into(),
            name: name.into(),
            game,
            statistic: rank_by,
            seed,
            params,
            casinos: casinos.clone(),
            attack,
            other_attacks,
            budget,
            gambler: self.gambler.clone(),
            pattern: League { text, overrides, ..source.clone() },
        })
    }
}

impl Tuning {
    /// The gambler with these values. With none, or with its own, it is as it was written.
    pub(super) fn spec(&self, values: &[f64]) -> Spec {
        let (mut spec, pairs) = (self.gambler.clone(), self.params.iter().zip(values));
        if pairs.clone().any(|(param, &value)| param.default != Some(value)) {
            pairs.for_each(|(param, &value)| param.set(&mut spec, value));
        }
        spec
    }

    pub(crate) fn spelling(&self, values: &[f64]) -> String {
        self.spec(values).spelling()
    }

    /// `casinos` are those that were found on the way.
    pub(crate) fn choice(&self, values: &[f64], casinos: &[String]) -> Choice {
        let params = self.params.iter().zip(values).map(|(param, &value)| param.chosen(value));
        let (id, spelling) = (self.id.clone(), self.spelling(values));
        Choice { id, spelling, params: params.collect(), casinos: casinos.into() }
    }

    /// A league at its size and under its rules. `fields` are the rest of that league's.
    pub(crate) fn league(&self, fields: &str, gamblers: &[String], casinos: &[String]) -> League {
        let [gamblers, casinos] = [gamblers, casinos].map(|all| all.join(",\n"));
        let rules = &self.pattern.text;
        let text = format!(
            "(\n{fields},\n{rules},\ngamblers: [\n{gamblers},\n],\ncasinos: [\n{casinos},\n],\n)\n"
        );
        League { name: "the tuning".into(), text, path: None, ..self.pattern.clone() }
    }

    pub(crate) fn is_attacked(&self) -> bool {
        self.attack.is_some() || !self.other_attacks.is_empty()
    }

    /// Its searches. An adaptive `WorstFound` comes first, and also tries `further`.
    pub(crate) fn attacks(&self, further: &[String]) -> Vec<String> {
        let further = match further {
            [] => String::new(),
            _ => format!(", casinos: [{}]", joined(further)),
        };
        let adaptive =
            format!("WorstFound(name: \"WorstFound\", budget: {}{further})", self.budget);
        let adaptive = self.attack.as_ref().map(|_| adaptive);
        adaptive.into_iter().chain(self.other_attacks.iter().cloned()).collect()
    }

    /// A casino that was found for a gambler, spelled so that it plays alike against any other.
    pub(crate) fn found_for(registry: &Registry, casino: &str, gambler: &str) -> Option<String> {
        let mut node = syntax::parse(casino).ok()?;
        let RonKind::Call(name, fields) = &mut node.value else { return None };
        let studies = registry.find(Side::Casino, name)?.epochs.is_some();
        if studies && fields.iter().all(|field| field.key != "gambler") {
            let value = syntax::parse(gambler).ok()?;
            fields.push(Field { key: "gambler".into(), span: 0..0, value });
        }
        Some(node.to_string())
    }
}
