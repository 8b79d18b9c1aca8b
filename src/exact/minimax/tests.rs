//! The solver against reference values, brute force and its own strategies.

use super::automaton::{Automaton, Memory};
use super::certificate::certify;
use super::elimination::{self, Equation};
use super::*;
use crate::ErrorKind;
use crate::game::Side;
use Feedback::{Bandit, Full};

/// (adaptive, feedback)
const KINDS: [(bool, Feedback); 4] = [(true, Bandit), (false, Bandit), (true, Full), (false, Full)];

fn game(arms: usize, rounds: u64, (adaptive, feedback): (bool, Feedback)) -> SmallGame {
    SmallGame { arms, rounds, adaptive, feedback, costs: None }
}

fn restricted(game: SmallGame, costs: &[u32]) -> SmallGame {
    SmallGame { costs: Some(costs.to_vec()), ..game }
}

/// The cost vectors whose bits are set in `members`.
fn subset(members: u32) -> Vec<u32> {
    (0..32).filter(|costs| members >> costs & 1 == 1).collect()
}

fn ratio(numerator: i32, denominator: i32) -> RBig {
    RBig::from(numerator) / RBig::from(denominator)
}

/// The regret of a whole game of (arm, costs) rounds, straight from its definition.
fn regret(arms: usize, history: &[(usize, u32)]) -> f64 {
    let paid: u32 = history.iter().map(|(arm, costs)| costs >> arm & 1).sum();
    let total = |arm| history.iter().map(|(_, c)| c >> arm & 1).sum::<u32>();
    f64::from(paid) - f64::from((0..arms).map(total).min().unwrap())
}

#[test]
fn matches_the_reference_values() {
    type Record = (usize, u64, String, String, f64, Option<String>);
    let text = include_str!("../../../tests/reference/minimax.csv");
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let records: Vec<Record> = reader.deserialize().map(Result::unwrap).collect();
    assert!(!records.is_empty());
    for (arms, rounds, feedback, casino, value, fraction) in records {
        let feedback = if feedback == "full" { Full } else { Bandit };
        let game = game(arms, rounds, (casino == "adaptive", feedback));
        let solution = solve(&game).unwrap();
        // The file gives nine decimals.
        assert!((solution.value() - value).abs() <= 5e-10, "{game:?}");
        assert!(solution.exact().is_some(), "{game:?}");
        if fraction.is_some() {
            assert_eq!(solution.exact(), fraction, "{game:?}");
        }
    }
}

#[test]
fn dropping_either_tie_gives_two_thirds() {
    for costs in [&[0, 1, 2][..], &[1, 2, 3], &[3, 2, 2, 1]] {
        let solution = solve(&restricted(game(2, 2, KINDS[0]), costs)).unwrap();
        assert_eq!(solution.exact().unwrap(), "2/3");
        let (low, high) = solution.bounds();
        assert!(RBig::try_from(low).unwrap() < ratio(2, 3));
        assert!(RBig::try_from(high).unwrap() > ratio(2, 3));
        assert_eq!(low.next_up(), high);
    }
}

#[test]
fn the_bounds_meet_for_every_set_of_costs_on_three_arms() {
    for members in 1..256 {
        let value = |kind| {
            let solution = solve(&restricted(game(3, 2, kind), &subset(members))).unwrap();
            assert!(solution.exact().is_some(), "{members} {kind:?}");
            solution.lower
        };
        let [adaptive, oblivious, full, full_oblivious] = KINDS.map(value);
        assert!(adaptive >= oblivious && oblivious >= full, "{members}");
        assert_eq!(full, full_oblivious);
    }
}

/// With two arms and full feedback the value is half the mean distance of a T-step random walk from
/// its start (for odd T, and the same for T + 1).
#[test]
fn full_feedback_on_two_arms_follows_the_random_walk() {
    let mut expected = ratio(1, 2);
    for rounds in (1..40).step_by(2) {
        let solution = solve(&game(2, rounds as u64, KINDS[2])).unwrap();
        assert_eq!(solution.exact(), Some(expected.to_string()));
        expected *= ratio(rounds + 2, rounds + 1);
    }
}

/// The value at K=2, T=2 from the table of all pure gamblers against all pure casinos.
fn normal_form_value(game: &SmallGame, allowed: &[u32]) -> f64 {
    use microlp::{ComparisonOp, OptimizationDirection, Problem};
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let value = problem.add_var(1.0, (-2.0, 2.0));
    // Bit 0 of a plan is the first pull, and bit 1 + s the second pull after seeing s.
    let plans = if game.feedback == Full { 32 } else { 8 };
    let chances: Vec<_> = (0..plans).map(|_| problem.add_var(0.0, (0.0, 1.0))).collect();
    problem.add_constraint(chances.iter().map(|&p| (p, 1.0)), ComparisonOp::Eq, 1.0);
    let replies = (allowed.iter()).flat_map(|&a| allowed.iter().map(move |&b| [a, b]));
    for second in replies.filter(|[a, b]| game.adaptive || a == b) {
        for &first in allowed {
            let against = chances.iter().enumerate().map(|(plan, &p)| {
                let arm = plan & 1;
                let seen = match game.feedback {
                    Full => first,
                    Bandit => first >> arm & 1,
                };
                let history = [(arm, first), (plan >> (1 + seen) & 1, second[arm])];
                (p, regret(2, &history))
            });
            problem.add_constraint(against.chain([(value, -1.0)]), ComparisonOp::Le, 0.0);
        }
    }
    problem.solve().unwrap().solution().unwrap().objective()
}

#[test]
fn agrees_with_the_normal_form() {
    for allowed in (1..16).map(subset) {
        for kind in KINDS {
            let game = restricted(game(2, 2, kind), &allowed);
            let error = solve(&game).unwrap().value() - normal_form_value(&game, &allowed);
            assert!(error.abs() < 1e-12, "{game:?}");
        }
    }
}

/// The expected regret of the two automata from these states, over every history, unlikely or not.
fn play_out(
    game: &SmallGame,
    solution: &Solution,
    (gambler, casino): (usize, usize),
    history: &[(usize, u32)],
) -> f64 {
    let (odds, deals) = (solution.odds(gambler), solution.deals(casino));
    assert!((odds.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    assert!((deals.iter().map(|(_, p)| p).sum::<f64>() - 1.0).abs() < 1e-12);
    if history.len() as u64 == game.rounds {
        assert_eq!(solution.gambler_next(gambler, 1, 1), gambler);
        assert_eq!(solution.casino_next(casino, 1, 1), casino);
        return regret(game.arms, history);
    }
    assert!(gambler != solution.gambler.automaton.end());
    assert!(casino != solution.casino.automaton.end());
    let mut mean = 0.0;
    for costs in solution.model.costs.iter().copied() {
        let dealt = deals.iter().find(|deal| deal.0 == costs);
        for (arm, p) in odds.iter().enumerate() {
            // Each side is shown only what it may see.
            let shown = match game.feedback {
                Full => costs,
                Bandit => costs & 1 << arm,
            };
            let states = (
                solution.gambler_next(gambler, arm, shown),
                solution.casino_next(casino, costs, if game.adaptive { arm } else { 0 }),
            );
            let history = [history, &[(arm, costs)]].concat();
            mean +=
                p * dealt.map_or(0.0, |deal| deal.1) * play_out(game, solution, states, &history);
        }
    }
    mean
}

#[test]
fn the_automata_play_to_the_value() {
    for kind in KINDS {
        let plain =
            [(2, 4), (3, 3), (4, 2), (10, 1)].map(|(arms, rounds)| game(arms, rounds, kind));
        let lopsided = restricted(game(3, 3, kind), &[1, 2, 3, 4, 6]);
        for game in plain.into_iter().chain([lopsided]) {
            let solution = solve(&game).unwrap();
            let error = play_out(&game, &solution, (0, 0), &[]) - solution.value();
            assert!(error.abs() < 1e-12, "{game:?}");
        }
    }
}

#[test]
fn the_certificate_exposes_bad_strategies() {
    let model = || Model::new(&game(2, 2, KINDS[0]));
    let always = |side, memory, mix: &[(u32, RBig)]| {
        let automaton = Automaton::new(&model(), memory);
        let mixes = vec![mix.to_vec(); automaton.end()];
        certify(&model(), side, MixedStrategy { automaton, mixes })
    };
    let gambler = |mix| always(Side::Gambler, Memory::Pulls, mix);
    let casino = |mix| always(Side::Casino, Memory::PullsAndGaps, mix);
    let (stubborn, short) = ([(0, RBig::ONE)], [(0, ratio(1, 2))]);
    let (illegal, negative) = ([(4, RBig::ONE)], [(0, ratio(2, 1)), (1, ratio(-1, 1))]);
    let coin = [(1, ratio(1, 2)), (2, ratio(1, 2))];

    assert!(gambler(&short).is_err() && gambler(&negative).is_err() && casino(&illegal).is_err());
    let (gambler, casino) = (gambler(&stubborn).unwrap(), casino(&coin).unwrap());
    assert_eq!(gambler.guarantee, ratio(2, 1));
    assert_eq!(casino.guarantee, ratio(1, 2));
    let verdict = Solution::new(model(), gambler, casino);
    assert!(verdict.is_err_and(|error| error.kind() == ErrorKind::Running));
}

#[test]
fn bounds_that_nearly_meet_give_no_fraction() {
    let Solution { model, mut gambler, casino, .. } = solve(&game(2, 2, KINDS[0])).unwrap();
    let fault = ratio(1, 2_000_000_000);
    gambler.mixes[0][0].1 += &fault;
    gambler.mixes[0][1].1 -= &fault;
    let gambler = certify(&model, Side::Gambler, gambler).unwrap();
    let casino = certify(&model, Side::Casino, casino).unwrap();
    let solution = Solution::new(model, gambler, casino).unwrap();
    assert_eq!(solution.exact(), None);
    let (low, high) = solution.bounds();
    assert!(low == 0.75 && high > 0.75);
}

#[test]
fn elimination_keeps_open_variables_and_refuses_conflicts() {
    let sum_is =
        |sum| Equation { terms: [(0, ratio(3, 1)), (1, RBig::ONE)].into(), sum: ratio(sum, 1) };
    let guess = [ratio(9, 1), RBig::ONE];
    let solved = elimination::solve(vec![sum_is(2), sum_is(2)], &guess);
    assert_eq!(solved, Some(vec![ratio(1, 3), RBig::ONE]));
    assert_eq!(elimination::solve(vec![sum_is(2), sum_is(3)], &guess), None);
}

#[test]
fn rules_cover_only_what_can_happen() {
    let lines = |rules: Vec<Rule>| -> Vec<_> {
        let line = |rule: Rule| format!("{} | {} | {}", rule.round, rule.situation, rule.play);
        rules.into_iter().map(line).collect()
    };
    assert_eq!(
        lines(solve(&game(2, 2, KINDS[0])).unwrap().gambler_rules()),
        [
            "1 | start | arm 1: 1/2, arm 2: 1/2",
            "2 | pulled arm 1, paid 0 | arm 1: 3/4, arm 2: 1/4",
            "2 | pulled arm 1, paid 1 | arm 1: 1/4, arm 2: 3/4",
            "2 | pulled arm 2, paid 0 | arm 1: 1/4, arm 2: 3/4",
            "2 | pulled arm 2, paid 1 | arm 1: 3/4, arm 2: 1/4",
        ]
    );
    let one_sided = solve(&restricted(game(2, 2, KINDS[0]), &[1])).unwrap();
    assert_eq!(
        lines(one_sided.gambler_rules()),
        ["1 | start | arm 2: 1", "2 | pulled arm 2, paid 0 | arm 2: 1"]
    );
    assert_eq!(
        lines(one_sided.casino_rules()),
        [
            "1 | start | (1,0): 1",
            "2 | pulled arm 1, paid 1; arm 1 is worse by 1 | (1,0): 1",
            "2 | pulled arm 2, paid 0; arm 1 is worse by 1 | (1,0): 1",
        ]
    );
}

#[test]
fn refuses_large_and_malformed_games() {
    for kind in KINDS {
        for (arms, rounds) in [(10_000, 1), (2, 10u64.pow(12)), (usize::MAX, u64::MAX), (11, 1)] {
            let verdict = solve(&game(arms, rounds, kind));
            assert!(verdict.is_err_and(|error| error.to_string().contains("too large")));
        }
        let with = |costs| restricted(game(2, 2, kind), costs);
        for game in [game(1, 1, kind), game(2, 0, kind), with(&[]), with(&[1, 4])] {
            assert!(solve(&game).is_err_and(|error| error.kind() == ErrorKind::Input));
        }
    }
    game(4, 4, KINDS[0]).check_size().unwrap();
    assert!(restricted(game(4, 4, KINDS[0]), &[1]).check_size().is_err());
    assert_eq!(
        game(2, 7, KINDS[0]).check_size().unwrap_err().to_string(),
        "K=2, T=7 is too large to solve exactly; with bandit feedback the limits are T=6 for K=2, \
         T=4 for K=3 to 4, T=3 for K=5 to 6, T=2 for K=7 to 9, T=1 for K=10"
    );
}

/// The certificate recurses once a round, and a test thread has the smallest stack in use.
#[test]
fn the_longest_game_fits_a_thread_and_crosses_threads() {
    let game = restricted(game(2, 200, KINDS[2]), &[1, 2]);
    let solution = std::thread::spawn(move || solve(&game)).join().unwrap();
    assert!(solution.unwrap().exact().is_some());
}
