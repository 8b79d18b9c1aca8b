//! Casinos that are the worst of a family, chosen for each gambler and horizon on pilot games.

use super::limits::MAX_GAMES;
use super::problem::{Problem, problem};
use super::ron_value::{Field, Fields, RonKind, RonValue};
use super::spec::{Spec, fields_of, named, spelling};
use crate::game::Game;

/// How a family is written, and what `list` says of it.
pub(crate) struct FamilyKind {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    /// Each field's name, meaning, allowed values and default. The first lists the members.
    pub(crate) params: &'static [[&'static str; 4]],
}

const PILOT_GAMES: [&str; 4] =
    ["pilot_games", "pilot games for each finalist", "whole, at least 1", "512"];
const LOWEST: [&str; 4] = ["lowest", "where the default alphas end", "from 1e-12 to 1", "1/T"];

pub(crate) static FAMILIES: [FamilyKind; 2] = [
    FamilyKind {
        name: "WorstV",
        summary: "V at the alpha that hurts each gambler most in pilot games",
        params: &[
            [
                "alphas",
                "the alphas to try",
                "a list",
                "0, and 1/2 down to lowest in steps of sqrt(2)",
            ],
            LOWEST,
            PILOT_GAMES,
        ],
    },
    FamilyKind {
        name: "WorstOf",
        summary: "The casino of a list that hurts each gambler most in pilot games",
        params: &[["casinos", "the casinos to try", "a list", "required"], PILOT_GAMES],
    },
];

pub(super) struct Family {
    members: Members,
    lowest: RonValue,
    pilot_games: RonValue,
}

enum Members {
    Listed(Vec<(String, Spec)>),
    /// V, at the default alphas.
    Grid(Spec),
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
        let name = named(fields.take("name").as_ref(), spelling(self.name, &fields))?;
        if let (Some(_), Some(lowest)) = (fields.get(key), fields.get("lowest")) {
            return problem(
                &lowest.span,
                "`lowest` is for the default alphas",
                "remove it, or `alphas`",
            );
        }
        let [lowest, pilot_games] = [LOWEST, PILOT_GAMES].map(|[name, .., default]| {
            fields
                .take(name)
                .unwrap_or(RonValue { span: span.clone(), value: RonKind::Text(default.into()) })
        });
        let v = |fields| RonValue { span: span.clone(), value: RonKind::Call("V".into(), fields) };
        let members = match (key, fields.get(key)) {
            ("casinos", Some(casinos)) => Members::Listed(specs(casinos.list(key)?)?),
            ("casinos", None) => {
                let fix = "write it like WorstOf(casinos: [V(alpha: [0, 0.1]), PunishLast])";
                return problem(&span, "`WorstOf` needs `casinos`", fix);
            }
            (_, Some(alphas)) => {
                alphas.list(key)?;
                let alpha =
                    Field { key: "alpha".into(), span: span.clone(), value: alphas.clone() };
                Members::Listed(specs(&[v(vec![alpha])])?)
            }
            (_, None) => Members::Grid(specs(&[v(Vec::new())])?.remove(0).1),
        };
        Ok((name, Family { members, lowest, pilot_games }))
    }
}

impl Family {
    pub(super) fn pilot_games(&self, game: Game) -> Result<u64, Problem> {
        self.pilot_games.count("pilot_games", &game.variables(), (1, MAX_GAMES))
    }

    /// Its members at a horizon, with their names.
    pub(super) fn members(&self, game: Game) -> Result<Vec<(String, Spec)>, Problem> {
        let v = match &self.members {
            Members::Listed(members) => return Ok(members.clone()),
            Members::Grid(v) => v,
        };
        let lowest = self.lowest.real("lowest", &game.variables())?;
        if !(1e-12..=1.0).contains(&lowest) {
            return self.lowest.expected("lowest", LOWEST[2], "\"1/T\"");
        }
        // A step of sqrt(2) puts an alpha between 1.1 and 2 times any floor gamma/K, where Exp3
        // suffers most. Below 1/T an arm is hardly ever pulled.
        let grid = std::iter::successors(Some(0.5), |alpha| Some(alpha * 0.5f64.sqrt()));
        let grid = grid.take_while(|alpha| *alpha >= 0.99 * lowest);
        let member = |alpha: f64| {
            // Three digits, so that the name can be pasted into a league.
            let digits = format!("{alpha:.2e}").parse().unwrap_or(alpha).to_string();
            let alpha = RonValue { span: v.span.clone(), value: RonKind::Number(digits) };
            let spec = Spec { fields: Fields(vec![("alpha", alpha)]), ..v.clone() };
            (spec.spelling(), spec)
        };
        Ok([0.0].into_iter().chain(grid).map(member).collect())
    }

    pub(super) fn size(&self) -> usize {
        match &self.members {
            Members::Listed(members) => members.iter().map(|(_, spec)| spec.size()).sum(),
            Members::Grid(_) => 160,
        }
    }
}
