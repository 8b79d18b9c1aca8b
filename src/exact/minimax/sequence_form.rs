//! Bandit feedback: one sequence-form linear program for each side.
//!
//! A *sequence* is a state with a move made there. Its *weight* is the chance that its owner's own
//! draws lead to it. Expected regret is bilinear in the two sides' weights, and a best response is
//! a backward induction, whose inequalities become the constraints of the other side's program.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use dashu_ratio::RBig;

use super::automaton::{Automaton, Memory, MixedStrategy, normalise};
use super::certificate::{Certified, certify};
use super::linear_program::{LinearProgram, Row};
use super::model::{Model, Move, cost};
use super::symmetry::{Orbits, Swap};
use crate::error::Error;
use crate::game::Side;

/// The gambler's and the casino's optimal strategies.
pub(super) fn solve(model: &Model) -> Result<(Certified, Certified), Error> {
    let gambler = Player::new(model, Side::Gambler);
    let casino = Player::new(model, Side::Casino);
    let regrets = regrets(model, &gambler, &casino);
    let gains = regrets.iter().map(|&(pull, deal, x)| (deal, pull, -x));
    let mut casino_program = program(model, &casino, &gambler, gains);
    let gambler_program = program(model, &gambler, &casino, regrets.into_iter());

    let gambler_point = gambler_program.minimise()?;
    casino_program.narrow(&gambler_program, &gambler_point);
    let casino_point = casino_program.minimise()?;

    let odds = gambler.strategy(&gambler_program.rational_point(&gambler_point));
    let deals = casino.strategy(&casino_program.rational_point(&casino_point));
    Ok((certify(model, Side::Gambler, odds)?, certify(model, Side::Casino, deals)?))
}

struct Sequence {
    state: usize,
    choice: Move,
    /// The states that can follow, depending on the opponent's move.
    children: BTreeSet<usize>,
}

/// One side's states and sequences, with their orbits.
struct Player {
    automaton: Automaton,
    sequences: Vec<Sequence>,
    /// The sequences at each state.
    spans: Vec<Range<usize>>,
    state_orbits: Orbits,
    sequence_orbits: Orbits,
}

impl Player {
    fn new(model: &Model, side: Side) -> Self {
        let memory = match side {
            Side::Gambler => Memory::Pulls,
            Side::Casino if model.adaptive => Memory::PullsAndGaps,
            Side::Casino => Memory::Deals,
        };
        let automaton = Automaton::new(model, memory);
        let replies = model.moves(side.other());
        let (mut sequences, mut spans) = (Vec::new(), Vec::new());
        for (state, situation) in automaton.situations.iter().enumerate() {
            let choices = match side {
                Side::Gambler => model.moves(side),
                Side::Casino => model.useful_costs(situation.round, situation.gaps),
            };
            spans.push(sequences.len()..sequences.len() + choices.len());
            for choice in choices {
                let children = (replies.iter())
                    .map(|&reply| side.arm_and_costs(choice, reply))
                    .map(|(arm, costs)| automaton.next(state, arm, costs))
                    .filter(|&child| child != automaton.end())
                    .collect();
                sequences.push(Sequence { state, choice, children });
            }
        }

        let swaps = Swap::preserving(model);
        let numbers: HashMap<_, _> = automaton.situations.iter().zip(0..).collect();
        let state_image = |swap: Swap, state: usize| {
            let image = swap.situation(&automaton.situations[state]);
            numbers.get(&image).copied()
        };
        let state_orbits = Orbits::new(spans.len(), &swaps, state_image);
        let sequence_orbits = Orbits::new(sequences.len(), &swaps, |swap, sequence| {
            let Sequence { state, choice, .. } = sequences[sequence];
            let mut span = spans[state_image(swap, state)?].clone();
            span.find(|&image| sequences[image].choice == swap.choice(side, choice))
        });
        Self { automaton, sequences, spans, state_orbits, sequence_orbits }
    }

    fn choices(&self, state: usize) -> impl Iterator<Item = (usize, Move)> {
        (self.spans[state].clone()).map(|sequence| (sequence, self.sequences[sequence].choice))
    }

    /// Turns a weight for each orbit of sequences into a mix for each state.
    fn strategy(&self, weights: &[RBig]) -> MixedStrategy {
        let weight = |sequence: usize| weights[self.sequence_orbits.of[sequence]].clone();
        let mix = |state| {
            // A state of weight 0 is one that the strategy never enters, so any mix will do.
            normalise(self.choices(state).map(|(s, choice)| (choice, weight(s))))
                .or_else(|| normalise(self.choices(state).map(|(_, choice)| (choice, RBig::ONE))))
                .unwrap_or_default()
        };
        MixedStrategy {
            automaton: self.automaton.clone(),
            mixes: (0..self.spans.len()).map(mix).collect(),
        }
    }
}

/// A sequence of one side, a sequence of the other, and what the first loses when they meet.
type Loss = (usize, usize, i32);

/// The regret added wherever a sequence of the gambler can meet one of the casino.
fn regrets(model: &Model, gambler: &Player, casino: &Player) -> Vec<Loss> {
    let mut regrets = Vec::new();
    let mut meetings = BTreeSet::from([(0, 0)]);
    // States are numbered by round, so a pair that has been taken out never comes back.
    while let Some((seat, house)) = meetings.pop_first() {
        let situation = &casino.automaton.situations[house];
        for (deal, costs) in casino.choices(house) {
            let (_, rise) = situation.gaps.after(model.arms, costs);
            for (arm, pull) in gambler.spans[seat].clone().enumerate() {
                let regret = i32::from(cost(costs, arm)) - i32::from(rise);
                if regret != 0 {
                    regrets.push((pull, deal, regret));
                }
                if situation.round < model.rounds {
                    meetings.insert((
                        gambler.automaton.next(seat, arm, costs),
                        casino.automaton.next(house, arm, costs),
                    ));
                }
            }
        }
    }
    regrets
}

/// The program in which `own` minimises its loss to a best response.
///
/// Its variables are a weight for each orbit of its own sequences, then the loss still to come at
/// each orbit of the opponent's states.
fn program(
    model: &Model,
    own: &Player,
    opponent: &Player,
    losses: impl Iterator<Item = Loss>,
) -> LinearProgram {
    let weights = own.sequence_orbits.first.len();
    let weight = |sequence: usize| own.sequence_orbits.of[sequence];
    let to_come = |state: usize| weights + opponent.state_orbits.of[state];

    // The weight that leaves a state is the weight that enters it.
    let mut flows: Vec<_> =
        (0..own.spans.len()).map(|state| Row::equal_to(i32::from(state == 0))).collect();
    for (number, sequence) in own.sequences.iter().enumerate() {
        flows[sequence.state].add(weight(number), 1);
        for &child in &sequence.children {
            flows[child].add(weight(number), -1);
        }
    }

    // The loss to come at a state covers every move that the opponent has there.
    let mut replies = Vec::new();
    for &number in &opponent.sequence_orbits.first {
        let sequence = &opponent.sequences[number];
        let mut row = Row::at_least(0);
        row.add(to_come(sequence.state), 1);
        for &child in &sequence.children {
            row.add(to_come(child), -1);
        }
        replies.push(row);
    }
    for (sequence, reply, loss) in losses {
        let orbit = opponent.sequence_orbits.of[reply];
        if opponent.sequence_orbits.first[orbit] == reply {
            replies[orbit].add(weight(sequence), -loss);
        }
    }

    let representatives = own.state_orbits.first.iter();
    LinearProgram {
        usable: vec![true; weights],
        losses: opponent.state_orbits.first.len(),
        floor: -(model.rounds as f64) - 1.0,
        flows: representatives.map(|&state| flows[state].clone()).collect(),
        replies,
    }
}
