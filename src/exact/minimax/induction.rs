//! Full feedback: backward induction over the gaps, with one exact matrix game a state.
//!
//! A pull changes neither the gaps nor what the gambler learns, so the casino gains nothing by
//! seeing it, and the same strategies solve the adaptive and the oblivious game.

use dashu_ratio::RBig;

use super::automaton::{Automaton, Memory, Mix, MixedStrategy, normalise};
use super::certificate::{Certified, certify};
use super::model::{Model, cost};
use crate::error::Error;
use crate::game::Side;

/// The gambler's and the casino's optimal strategies.
pub(super) fn solve(model: &Model) -> Result<(Certified, Certified), Error> {
    let automaton = Automaton::new(model, Memory::Gaps);
    let mut values = vec![RBig::ZERO; automaton.end() + 1];
    let mut odds = vec![Mix::new(); automaton.end()];
    let mut deals = odds.clone();
    for (state, situation) in automaton.situations.iter().enumerate().rev() {
        let options: Vec<_> = (model.useful_costs(situation.round, situation.gaps))
            .into_iter()
            .map(|costs| {
                let rise = RBig::from(situation.gaps.after(model.arms, costs).1);
                (costs, &values[automaton.next(state, 0, costs)] - rise)
            })
            .collect();
        (values[state], odds[state], deals[state]) = solve_round(model.arms, &options)
            .ok_or_else(|| Error::running("a round of the game has no solution"))?;
    }
    let strategy = |mixes| MixedStrategy { automaton: automaton.clone(), mixes };
    Ok((
        certify(model, Side::Gambler, strategy(odds))?,
        certify(model, Side::Casino, strategy(deals))?,
    ))
}

/// The value, odds and deals of the game in which the casino picks one of `options`,
/// (costs, bonus), and wins the bonus plus the cost of the pulled arm.
///
/// The simplex method maximises w + E[bonus] over the casino's mixes, subject to w <= E[cost] for
/// every arm. The prices of those constraints are the gambler's odds.
fn solve_round(arms: usize, options: &[(u32, RBig)]) -> Option<(RBig, Mix, Mix)> {
    // Columns: the options, w, a slack for each arm, the right-hand side.
    // Rows: the arms, the mix's total, the objective.
    let w = options.len();
    let (slack, rhs) = (w + 1, w + 1 + arms);
    let (total, objective) = (arms, arms + 1);
    let mut rows = vec![vec![RBig::ZERO; rhs + 1]; arms + 2];
    for (column, (costs, bonus)) in options.iter().enumerate() {
        for (arm, row) in rows[..arms].iter_mut().enumerate() {
            row[column] = -RBig::from(cost(*costs, arm));
        }
        rows[total][column] = RBig::ONE;
        rows[objective][column] = -bonus;
    }
    for (arm, row) in rows[..arms].iter_mut().enumerate() {
        row[w] = RBig::ONE;
        row[slack + arm] = RBig::ONE;
    }
    rows[total][rhs] = RBig::ONE;
    rows[objective][w] = RBig::NEG_ONE;

    let mut basis: Vec<usize> = (slack..rhs).chain([0]).collect();
    pivot(&mut rows, total, 0);
    // Bland's rule, the lowest index on both choices, cannot cycle.
    while let Some(column) = rows[objective][..rhs].iter().position(|x| *x < RBig::ZERO) {
        let row = (0..objective)
            .filter(|&row| rows[row][column] > RBig::ZERO)
            .min_by_key(|&row| (&rows[row][rhs] / &rows[row][column], basis[row]))?;
        pivot(&mut rows, row, column);
        basis[row] = column;
    }

    let odds = normalise((0..).zip(rows[objective][slack..rhs].iter().cloned()))?;
    let dealt = basis.iter().zip(&rows).filter(|(column, _)| **column < w);
    let deals = normalise(dealt.map(|(&column, row)| (options[column].0, row[rhs].clone())))?;
    Some((rows[objective][rhs].clone(), odds, deals))
}

fn pivot(rows: &mut [Vec<RBig>], row: usize, column: usize) {
    let scaled: Vec<RBig> = rows[row].iter().map(|x| x / &rows[row][column]).collect();
    for other in rows.iter_mut().filter(|other| !other[column].is_zero()) {
        let factor = other[column].clone();
        for (x, y) in other.iter_mut().zip(&scaled).filter(|(_, y)| !y.is_zero()) {
            *x -= &factor * y;
        }
    }
    rows[row] = scaled;
}
