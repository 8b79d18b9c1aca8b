//! Casinos that are the worst of a family, chosen for each gambler, horizon and statistic.

use super::limits::{MAX_BUDGET, MAX_GAMES};
use super::problem::{Problem, problem};
use super::resolved::{Form, Pool, Search, SeriesId};
use super::ron_value::{Field, Fields, RonKind, RonValue};
use super::spec::{Spec, fields_of, named, spelling};
use super::syntax;
use crate::game::{GamblerPlayer, Game};
use crate::text::{same_name, suggest, with_digits};

/// How a family is written, and what `list` says of it.
pub(crate) struct FamilyKind {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    /// Each field's name, meaning, allowed values, default and kind. The first lists the members.
    pub(crate) params: &'static [[&'static str; 5]],
}

const PILOT_GAMES: [&str; 5] = [
    "pilot_games",
    "pilot games for each finalist",
    "whole, at least 1",
    "games, from 512 to 32768",
    "count",
];
const LOWEST: [&str; 5] =
    ["lowest", "where the default alphas end", "from 1e-12 to 1", "1/T", "real"];

pub(crate) static FAMILIES: [FamilyKind; 3] = [
    FamilyKind {
        name: "WorstV",
        summary: "V at the alpha that hurts each gambler most in pilot games",
        params: &[
            [
                "alphas",
                "the alphas to try",
                "a list",
                "0, and 1/2 down to lowest in steps of sqrt(2), refined",
                "list",
            ],
            LOWEST,
            PILOT_GAMES,
        ],
    },
    FamilyKind {
        name: "WorstOf",
        summary: "The casino of a list that hurts each gambler most in pilot games",
        params: &[["casinos", "the casinos to try", "a list", "required", "list"], PILOT_GAMES],
    },
    FamilyKind {
        name: "WorstFound",
        summary: "The worst casino that induction or a search finds for each gambler",
        params: &[
            [
                "budget",
                "the rounds of one statistic's search; its other pilot games take as many again",
                "whole, at least 1",
                "T*min(1e6, max(40000, 1e9/(K*T))), less for one-game plug-ins",
                "count",
            ],
            [
                "pool",
                "how many other gamblers' casinos each one meets",
                "whole, from 0 to 20",
                "16",
                "count",
            ],
            ["casinos", "further casinos for it to try", "a list", "none", "list"],
            [
                "sight",
                "whether they may look at the gambler",
                "Adaptive or Oblivious",
                "Adaptive",
                "choice",
            ],
        ],
    },
];

/// What a search races its own casinos against, with V at the default alphas.
const RIVALS: [&str; 6] =
    ["PunishFavourite", "PunishLast", "HiddenBestArm", "Switching", "Drifting", "Alternating"];

/// And those of an oblivious search: every built-in that needs no parameter.
const OBLIVIOUS_RIVALS: [&str; 6] =
    ["HiddenBestArm", "Switching", "Drifting", "Alternating", "RandomMeans", "MultiScaleWalk"];
/// The attacks that a corruption starts with: none, and spending at once.
const FIRST_ATTACKS: [&str; 2] = ["[-1, 0, 0, 0, 0, 0, 0]", "[1, 0, 0, 0, 0, 0, 0]"];
/// A corruption's search has one part in this many of the default budget.
const CORRUPTION_SHARE: u64 = 10;

/// With as many games as the match, a wrong choice costs no more than the match's own noise.
pub(crate) fn pilot_games(games: u64) -> u64 {
    games.next_power_of_two().clamp(512, 1 << 15)
}

/// The rounds of a search.
pub(super) fn default_budget(game: Game, gambler: &GamblerPlayer) -> u64 {
    let games = (1_000_000_000 / game.arms as u64 / game.rounds).clamp(40_000, 1_000_000);
    let slowness = match () {
        () if gambler.is_batched() || gambler.takes_arrays => 1,
        () if gambler.is_program => 25,
        () => 4,
    };
    games / slowness * game.rounds
}

/// The spelling of a V near this alpha, and its own.
pub(crate) fn v_at(alpha: f64) -> (String, f64) {
    (format!("V(alpha: {})", with_digits(alpha, 3)), with_digits(alpha, 3))
}

/// A member of a corruption, with `raise` and all that follows it replaced.
pub(crate) fn with_attack(member: &str, attack: &str) -> String {
    format!("{}raise: {attack})", member.rsplit_once("raise: ").unwrap_or_default().0)
}

pub(super) struct Family {
    name: &'static str,
    listed: Vec<(String, Spec)>,
    /// V, if it is to be tried at the default alphas.
    grid: Option<Spec>,
    /// What it searches beyond those.
    pub(super) form: Option<Form>,
    pub(super) fields: Fields,
    pub(super) spelling: String,
}

impl FamilyKind {
    /// The family and its name. `specs` reads a list of casinos.
    pub(super) fn read(
        &self,
        node: &RonValue,
        specs: impl Fn(&[RonValue]) -> Result<Vec<(String, Spec)>, Problem>,
    ) -> Result<(String, Family), Problem> {
        let (span, key) = (node.span.clone(), self.params[0][0]);
        let known: Vec<_> = self.params.iter().map(|param| param[0]).chain(["name"]).collect();
        let mut fields = fields_of(node, self.name, &known)?;
        let given = fields.take("name");
        let spelling = spelling(self.name, &fields);
        let name = named(given.as_ref(), spelling.clone())?;
        if let (Some(_), Some(lowest)) = (fields.get(key), fields.get("lowest")) {
            return problem(
                &lowest.span,
                "`lowest` is for the default alphas",
                "remove it, or `alphas`",
            );
        }
        let call = |name: &str, fields| RonValue {
            span: span.clone(),
            value: RonKind::Call(name.into(), fields),
        };
        let grid = || specs(&[call("V", Vec::new())]).map(|mut v| Some(v.remove(0).1));
        let form = (key == "budget").then(|| form(&fields)).transpose()?;
        let (listed, grid) = match (key, fields.take(key)) {
            ("casinos", Some(casinos)) => (specs(casinos.list(key)?)?, None),
            ("casinos", None) => {
                let fix = "write it like WorstOf(casinos: [V(alpha: [0, 0.1]), PunishLast])";
                return problem(&span, "`WorstOf` needs `casinos`", fix);
            }
            ("alphas", Some(alphas)) => {
                alphas.list(key)?;
                let alpha = Field { key: "alpha".into(), span: span.clone(), value: alphas };
                (specs(&[call("V", vec![alpha])])?, None)
            }
            ("alphas", None) => (Vec::new(), grid()?),
            (_, budget) => {
                fields.0.extend(budget.map(|budget| (key, budget)));
                let is_adaptive = form == Some(Form::Adaptive);
                let rivals = if is_adaptive { RIVALS } else { OBLIVIOUS_RIVALS };
                let mut listed = specs(&rivals.map(|name| call(name, Vec::new())))?;
                if let Some(further) = fields.get("casinos") {
                    let further = specs(further.list("casinos")?)?;
                    listed.retain(|(name, _)| further.iter().all(|(other, _)| other != name));
                    listed.extend(further);
                }
                (listed, if is_adaptive { grid()? } else { None })
            }
        };
        Ok((name, Family { name: self.name, listed, grid, form, fields, spelling }))
    }
}

/// That of a `WorstFound`.
fn form(fields: &Fields) -> Result<Form, Problem> {
    let Some(node) = fields.get("sight") else { return Ok(Form::Adaptive) };
    match (node.word().or(node.text("sight").ok()).unwrap_or(""), fields.get("pool")) {
        (word, _) if same_name(word, "Adaptive") => Ok(Form::Adaptive),
        (word, None) if same_name(word, "Oblivious") => Ok(Form::Oblivious),
        (word, Some(pool)) if same_name(word, "Oblivious") => {
            problem(&pool.span, "an oblivious search has no pool", "remove `pool`")
        }
        (word, _) => {
            let fix = suggest(word, ["Adaptive", "Oblivious"]);
            problem(&node.span, "`sight` must be Adaptive or Oblivious", fix)
        }
    }
}

impl Family {
    /// A `Corrupted` whose attack is to be searched.
    pub(super) fn of_attacks(mut spec: Spec) -> Result<Self, Problem> {
        if let Some(part) = ["lower", "step", "others"].iter().find_map(|one| spec.fields.get(one))
        {
            let fix = "add `raise`; or remove this, and the attack is searched";
            return problem(&part.span, "this is part of an attack that is given", fix);
        }
        let (name, fields, spelling) = (spec.strategy.name, spec.fields.clone(), spec.spelling());
        spec.fields.take("search");
        let member = |attack| {
            let mut spec = spec.clone();
            spec.fields.0.push(("raise", syntax::parse(attack)?));
            Ok((spec.spelling(), spec))
        };
        let listed = FIRST_ATTACKS.into_iter().map(member).collect::<Result<_, Problem>>()?;
        Ok(Self { name, listed, grid: None, form: Some(Form::Corruption), fields, spelling })
    }

    /// The field that holds the rounds of its search.
    fn budget_key(&self) -> &'static str {
        if self.form == Some(Form::Corruption) { "search" } else { "budget" }
    }

    /// A search's spelling up to the value of its budget, and that value if it is given.
    pub(super) fn without_budget(&self) -> (String, Option<RonValue>) {
        let mut fields = self.fields.clone();
        let budget = fields.take(self.budget_key());
        let spelling = spelling(self.name, &fields);
        (format!("{}, {}: ", &spelling[..spelling.len() - 1], self.budget_key()), budget)
    }

    /// What it tries against a gambler, and its pilot games and its pool, in a match of `games`.
    pub(super) fn search(
        &self,
        game: Game,
        gambler: &GamblerPlayer,
        games: u64,
    ) -> Result<(Search, u64, Option<Pool>), Problem> {
        let count = |name, most| {
            self.fields
                .get(name)
                .map(|node| node.count(name, &game.variables(), (1, most)))
                .transpose()
        };
        if let Some(form) = self.form {
            let size = self.fields.get("pool").map(|node| node.count("pool", &[], (0, 20)));
            let pool = Pool { size: size.transpose()?.unwrap_or(16), id: SeriesId(0) };
            let share = if form == Form::Corruption { CORRUPTION_SHARE } else { 1 };
            let budget = count(self.budget_key(), MAX_BUDGET)?;
            let budget = budget.unwrap_or(default_budget(game, gambler) / share);
            let pool = Some(pool).filter(|_| form == Form::Adaptive);
            return Ok((Search::Rules { budget, form }, pilot_games(games), pool));
        }
        let search = if self.grid.is_some() { Search::Alphas } else { Search::Listed };
        Ok((search, count("pilot_games", MAX_GAMES)?.unwrap_or(pilot_games(games)), None))
    }

    /// The members that it starts with at a horizon, with their names.
    pub(super) fn members(&self, game: Game) -> Result<Vec<(String, Spec)>, Problem> {
        let Some(v) = &self.grid else { return Ok(self.listed.clone()) };
        // Below 1/T an arm is hardly ever pulled.
        let mut lowest = 1.0 / game.rounds as f64;
        if let Some(node) = self.fields.get("lowest") {
            lowest = node.real("lowest", &game.variables())?;
            if !(1e-12..=1.0).contains(&lowest) {
                return node.expected("lowest", LOWEST[2], "\"1/T\"");
            }
        }
        let grid = std::iter::successors(Some(0.5), |alpha| Some(alpha * 0.5f64.sqrt()));
        let grid = grid.take_while(|alpha| *alpha >= 0.99 * lowest);
        let member = |alpha: f64| {
            let value = RonKind::Number(with_digits(alpha, 3).to_string());
            let alpha = RonValue { span: v.span.clone(), value };
            let spec = Spec { fields: Fields(vec![("alpha", alpha)]), ..v.clone() };
            (spec.spelling(), spec)
        };
        Ok(self.listed.iter().cloned().chain([0.0].into_iter().chain(grid).map(member)).collect())
    }

    pub(super) fn size(&self) -> usize {
        let listed: usize = self.listed.iter().map(|(_, spec)| spec.size()).sum();
        listed + if self.grid.is_some() { 160 } else { 0 }
    }
}
