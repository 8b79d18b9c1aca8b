//! Formulas in named variables, such as `3*T^(-1/2)` and `if(t < T/2, 0.1, j/K)`.

mod grid;
mod operation;
mod parser;
mod range;

use self::operation::{Bounded, Op, choose};

/// A parsed formula. Known variables are folded in, so only the round and the arm remain.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Formula {
    Number(f64),
    /// Random streams derive from the saved name.
    #[serde(rename = "Free")]
    Round,
    /// From 1.
    Arm,
    Apply(Op, Box<Formula>, Box<Formula>),
    If(Box<Formula>, Box<Formula>, Box<Formula>),
}

impl Formula {
    /// From the resolved parameters, if the value is a formula's tree.
    pub(crate) fn recorded(value: &serde_json::Value) -> Option<Self> {
        serde::Deserialize::deserialize(value).ok()
    }

    /// The value in a round, of a formula that does not use the arm.
    pub(crate) fn at(&self, round: f64) -> f64 {
        self.on_arm(round, f64::NAN)
    }

    pub(crate) fn on_arm(&self, round: f64, arm: f64) -> f64 {
        let value = |part: &Self| part.on_arm(round, arm);
        match self {
            Self::Number(value) => *value,
            Self::Round => round,
            Self::Arm => arm,
            Self::Apply(op, ..) if op.is_step() => self.bounded(round, arm).value,
            Self::Apply(op, a, b) => op.apply(value(a), value(b)),
            Self::If(test, yes, no) => choose(value(test), yes, no).map_or(f64::NAN, |x| value(x)),
        }
    }

    fn bounded(&self, round: f64, arm: f64) -> Bounded {
        let value = |part: &Self| part.bounded(round, arm);
        match self {
            Self::Number(value) => Bounded::computed(*value),
            Self::Round => Bounded::literal(round),
            Self::Arm => Bounded::literal(arm),
            Self::Apply(op, a, b) => op.bounded(value(a), value(b)),
            Self::If(test, yes, no) => {
                choose(value(test).value, yes, no).map_or(Bounded::literal(f64::NAN), |x| value(x))
            }
        }
    }

    fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Apply(_, a, b) => vec![a, b],
            Self::If(test, yes, no) => vec![test, yes, no],
            _ => Vec::new(),
        }
    }

    fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|node| waiting.extend(node.parts())))
    }

    fn height(&self) -> usize {
        1 + self.parts().into_iter().map(Self::height).max().unwrap_or(0)
    }

    pub(crate) fn uses_round(&self) -> bool {
        self.nodes().any(|node| *node == Self::Round)
    }

    pub(crate) fn uses_arm(&self) -> bool {
        self.nodes().any(|node| *node == Self::Arm)
    }

    /// Whether a `floor` or `ceil` depends on the round.
    pub(crate) fn has_steps(&self) -> bool {
        self.nodes().any(|node| matches!(node, Self::Apply(Op::Floor | Op::Ceil, ..)))
    }
}

#[cfg(test)]
mod tests;
