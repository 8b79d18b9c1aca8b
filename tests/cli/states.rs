//! Stepping and forking one side of a game, outside a match.

use bandit_tournament::{
    CasinoState, ErrorKind, Feedback, GamblerState, Game, Options, builtins, exploit, search,
    solve, solve_strategies, tune,
};

use crate::scratch::{Scratch, project};

const GAME: (usize, u64) = (3, 12);

fn start(gambler: &str) -> GamblerState {
    GamblerState::new(&builtins(), gambler, Game::new(GAME.0, GAME.1), 5).unwrap()
}

fn plugins() -> Vec<String> {
    let path = |file| project(&format!("strategies/plugins/{file}"));
    let program = format!("Program(command: [\"python3\", {:?}])", path("exp3.py"));
    let script = format!("Script(path: {:?})", path("exp3.luau"));
    [Some(program), cfg!(feature = "luau").then_some(script)].into_iter().flatten().collect()
}

#[test]
fn stepped_states_give_the_odds_and_costs_of_a_replay() {
    let own = ["Accounts", "Hedge", "Restart(gambler: Exp3P, every: 5)"].map(String::from);
    for gambler in own.into_iter().chain(plugins()) {
        let scratch = Scratch::league("arms: 3, rounds: 12", &gambler, "VNearFloor(margin: 1)");
        scratch.write("r.csv", scratch.ok("replay l.ron --format csv"));
        let mut state = start(&gambler);
        let mut casino = CasinoState::new(&builtins(), "VNearFloor(margin: 1)", &state, 0).unwrap();
        let mut arm = 0;
        for row in scratch.rows("r.csv") {
            let column =
                |name| [1, 2, 3].map(|j| row[&format!("{name}{j}")].parse::<f64>().unwrap());
            assert_eq!(state.odds(), column("p"), "{gambler}");
            assert_eq!(casino.costs(arm, state.odds()).unwrap(), column("c"), "{gambler}");
            arm = row["pulled"].parse::<usize>().unwrap() - 1;
            state.observe(arm, &column("c")).unwrap();
        }
        assert!(state.odds().is_empty());
    }
}

#[test]
fn a_fork_has_the_same_past_and_a_future_of_its_own() {
    let own = ["Exp3", "Thompson", "Doubling(gambler: Exp3(gamma: 0.5))"].map(String::from);
    for gambler in own.into_iter().chain(plugins()) {
        let play = |state: &mut GamblerState, pulls: &[usize]| -> Vec<String> {
            let step = |&arm: &usize| {
                state.observe(arm, &[1.0, 0.5, 0.75]).unwrap();
                format!("{:?} {:?}", state.odds(), state.choice())
            };
            pulls.iter().map(step).collect()
        };
        let (past, futures) = ([0, 1, 0], [[2; 8], [1; 8]]);
        let mut original = start(&gambler);
        play(&mut original, &past);
        let mut fork = original.fork().unwrap();
        let played = [play(&mut fork, &futures[0]), play(&mut original, &futures[1])];
        let unforked =
            futures.map(|future| play(&mut start(&gambler), &[&past[..], &future].concat()));
        assert!(played[0] == unforked[0][3..] && played[1] == unforked[1][3..], "{gambler}");
        assert_ne!(played[0], played[1], "{gambler}");
    }
}

#[test]
fn a_casinos_fork_has_its_random_numbers() {
    for casino in ["RandomMeans", "Gaussian(means: 0.5)"] {
        let mut original = CasinoState::new(&builtins(), casino, &start("Exp3"), 1).unwrap();
        let deal =
            |state: &mut CasinoState| [0; 5].map(|_| state.costs(0, &[1.0, 0.0, 0.0]).unwrap());
        let first = deal(&mut original);
        let second = deal(&mut original.fork().unwrap());
        assert!(second == deal(&mut original) && second != first, "{casino}");
    }
}

#[test]
fn a_round_that_no_game_has_is_refused_and_changes_nothing() {
    let mut state = start("Exp3");
    for (arm, costs) in [(3, &[0.0; 3][..]), (0, &[0.0; 2]), (0, &[f64::NAN; 3]), (0, &[1.5; 3])] {
        assert_eq!(state.observe(arm, costs).unwrap_err().kind(), ErrorKind::Input);
    }
    (0..GAME.1).for_each(|_| state.observe(0, &[0.0; 3]).unwrap());
    assert!(state.observe(0, &[0.0; 3]).unwrap_err().to_string().contains("all 12 rounds"));
}

#[test]
fn a_casino_is_shown_only_odds_that_sum_to_1() {
    for (casino, reads_odds) in [("PunishFavourite", true), ("PunishLast", false)] {
        let mut state = CasinoState::new(&builtins(), casino, &start("Exp3"), 0).unwrap();
        assert_eq!(state.costs(0, &[0.9, 0.9, 0.0]).is_err(), reads_odds);
        state.costs(0, &[0.9, 0.1, 0.0]).unwrap();
    }
}

#[test]
fn a_games_delay_is_played_or_refused_and_never_passed_over() {
    let (registry, options, mut game) = (builtins(), Options::default(), Game::new(2, 4));
    game.delay = 2;
    for gambler in ["DelayedExp3", "Exp3(gamma: 0.5)"] {
        let mut state = GamblerState::new(&registry, gambler, game, 0).unwrap();
        let has_learnt = [0; 3].map(|_| {
            state.observe(0, &[1.0, 0.0]).unwrap();
            state.odds()[0] < 0.5
        });
        assert_eq!(has_learnt, [false, false, true], "{gambler}");
    }
    for refused in [
        solve(game, Feedback::Bandit, true).err(),
        solve_strategies(game, Feedback::Bandit, true, None).err(),
        exploit(&registry, "Exp3", game, &options).err(),
        search(&registry, "Exp3", game, &Default::default(), &options).err(),
        tune(&registry, "Exp3", game, &Default::default(), &options).err(),
    ] {
        assert!(refused.unwrap().to_string().contains("`Game::delay` of 2"));
    }
    game.delay = u64::MAX;
    let refused = GamblerState::new(&registry, "Exp3", game, 0).err().unwrap();
    assert!(refused.to_string().contains("rounds of delay"), "{refused}");
}

#[test]
#[cfg(feature = "luau")]
fn a_state_that_has_broken_the_rules_stays_broken() {
    let scratch = Scratch::new();
    scratch.write(
        "g.luau",
        "return {odds = function(t) return {1, t % 2 - 1, 0} end, observe = type}",
    );
    let mut state = start(&format!("Script(path: {:?})", scratch.path("g.luau")));
    let errors = [state.observe(0, &[0.0; 3]), state.observe(0, &[0.0; 3]), state.fork().map(drop)];
    for error in errors.map(Result::unwrap_err) {
        assert!(error.to_string().contains("failed in round 2: gave arm 2 odds of -1"), "{error}");
    }
}
