//! One side's linear program: solved in floating point, then made exact.

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::elimination::{self, Equation};
use crate::error::Error;

/// Below this, a weight or a slack is taken for rounding error.
const NOISE: f64 = 1e-10;

/// A constraint on a sum of variables with integer coefficients.
#[derive(Clone)]
pub(super) struct Row {
    terms: BTreeMap<usize, i32>,
    equality: bool,
    bound: i32,
}

impl Row {
    pub(super) fn equal_to(bound: i32) -> Self {
        Self { equality: true, ..Self::at_least(bound) }
    }

    pub(super) fn at_least(bound: i32) -> Self {
        Self { terms: BTreeMap::new(), equality: false, bound }
    }

    pub(super) fn add(&mut self, variable: usize, coefficient: i32) {
        *self.terms.entry(variable).or_default() += coefficient;
    }

    fn terms(&self) -> impl Iterator<Item = (usize, i32)> {
        (self.terms.iter().map(|(&variable, &x)| (variable, x))).filter(|&(_, x)| x != 0)
    }

    fn is_tight(&self, point: &[f64]) -> bool {
        let sum: f64 = self.terms().map(|(v, x)| f64::from(x) * point[v]).sum();
        self.equality || sum - f64::from(self.bound) < NOISE
    }
}

/// Minimise the first loss. The variables are the weights, then the losses.
pub(super) struct LinearProgram {
    /// For each weight, whether it may be positive. None may be negative.
    pub(super) usable: Vec<bool>,
    pub(super) losses: usize,
    /// Below every feasible loss. The simplex method is faster with a bound than without.
    pub(super) floor: f64,
    pub(super) flows: Vec<Row>,
    /// One row for each weight of the opponent's program.
    pub(super) replies: Vec<Row>,
}

impl LinearProgram {
    fn rows(&self) -> impl Iterator<Item = &Row> {
        self.flows.iter().chain(&self.replies)
    }

    /// Keeps only what can be optimal, given the optimal `point` of the opponent's program.
    ///
    /// The two programs are dual, so a weight can be positive only if its row there is tight.
    pub(super) fn narrow(&mut self, opponent: &Self, point: &[f64]) {
        for (usable, row) in self.usable.iter_mut().zip(&opponent.replies) {
            *usable = row.is_tight(point);
        }
        for (row, &weight) in self.replies.iter_mut().zip(point) {
            row.equality = weight >= NOISE;
        }
    }

    /// An optimal vertex, up to rounding error.
    pub(super) fn minimise(&self) -> Result<Vec<f64>, Error> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut variables = Vec::new();
        for &usable in &self.usable {
            variables.push(usable.then(|| problem.add_var(0.0, (0.0, f64::INFINITY))));
        }
        for loss in 0..self.losses {
            let variable = problem.add_var((loss == 0).into(), (self.floor, f64::INFINITY));
            variables.push(Some(variable));
        }
        for row in self.rows() {
            let terms: Vec<_> = (row.terms())
                .filter_map(|(variable, x)| Some((variables[variable]?, f64::from(x))))
                .collect();
            let relation = if row.equality { ComparisonOp::Eq } else { ComparisonOp::Ge };
            problem.add_constraint(&terms[..], relation, row.bound.into());
        }
        let failed = |why| Error::running(format!("the linear program failed: {why}"));
        let outcome = problem.solve().map_err(|error| failed(error.to_string()))?;
        let solution = (outcome.solution()).ok_or_else(|| failed("it stopped early".into()))?;
        let values = (variables.iter()).map(|v| v.map_or(0.0, |v| solution.var_value(v)));
        Ok(values.collect())
    }

    /// The vertex that `point` approximates, or `point` itself if that cannot be found.
    ///
    /// A vertex is the one solution of the constraints that are tight there.
    pub(super) fn rational_point(&self, point: &[f64]) -> Vec<RBig> {
        let is_zero = |variable: usize| variable < self.usable.len() && point[variable] < NOISE;
        let equations = (self.rows().filter(|row| row.is_tight(point)))
            .map(|row| Equation {
                terms: (row.terms().filter(|&(variable, _)| !is_zero(variable)))
                    .map(|(variable, x)| (variable, RBig::from(x)))
                    .collect(),
                sum: RBig::from(row.bound),
            })
            .collect();
        let guess: Vec<RBig> = (0..point.len())
            .map(|v| if is_zero(v) { 0.0 } else { point[v] })
            .map(|x| RBig::try_from(x).unwrap_or_default())
            .collect();
        elimination::solve(equations, &guess).unwrap_or(guess)
    }
}
