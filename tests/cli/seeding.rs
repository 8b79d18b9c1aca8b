//! Python's global generator belongs to the game. tests/numpy_plugins.py covers NumPy's.

use crate::scratch::{Scratch, matches, number};

fn sampler(scratch: &Scratch, head: &str, choice: &str) {
    scratch.copy("strategies/plugins/tournament.py");
    let class = format!(
        "class P(tournament.Gambler):\n def choose(self): return {choice}\n \
         def observe(self, arm, cost): pass"
    );
    scratch.write("p.py", format!("{head}\nimport tournament\n{class}\ntournament.serve(P)\n"));
}

fn league(gamblers: &str) -> Scratch {
    Scratch::league(
        "arms: 2, rounds: 8, games: 70, timeout: 60",
        gamblers,
        "Bernoulli(means: [0, 1])",
    )
}

const PROGRAM: &str = "Program(command: [\"python3\", \"p.py\"])";

#[test]
fn names_taken_from_random_before_the_helper_draw_from_the_game() {
    for (head, choice) in [
        ("from random import randrange", "randrange(2)"),
        ("import random\ncoins = [random.random]", "int(coins[0]() < 0.5)"),
        ("from random import gauss", "int(gauss(0, 1) < 0)"),
    ] {
        let scratch = league(PROGRAM);
        sampler(&scratch, head, choice);
        let results = scratch.json("run l.ron --threads 1");
        let played = &results["matches"][0];
        let error = number(&played["se"]);
        assert!(error > 0.0 && (number(&played["mean"]) - 4.0).abs() < 4.0 * error);
        assert_eq!(scratch.json("run l.ron --threads 3"), results);
        assert!(scratch.ok("check l.ron").contains("passes the contract"), "{head}");
    }
}

#[test]
fn a_program_that_seeds_the_global_generator_gets_what_it_asked_for() {
    let scratch = league(PROGRAM);
    sampler(&scratch, "import random", "random.Random(self.random.random()).randrange(2)");
    let expected = scratch.ok("run l.ron --format csv");
    let head = "from random import randrange, seed";
    sampler(&scratch, head, "seed(self.random.random()) or randrange(2)");
    assert_eq!(scratch.ok("run l.ron --format csv"), expected);
}

#[test]
fn programs_with_equal_params_share_their_streams() {
    let scratch = league(&format!(
        "{PROGRAM}, Program(command: [\"python3\", \"-u\", \"p.py\"]), \
         Program(command: [\"python3\", \"p.py\"], params: {{\"stream\": 2}})"
    ));
    sampler(&scratch, "", "self.random.randrange(2)");
    let results = scratch.json("run l.ron");
    let errors: Vec<f64> = matches(&results).iter().map(|played| number(&played["se"])).collect();
    assert!(errors[0] == errors[1] && errors[0] != errors[2]);
}

#[test]
fn a_draw_made_before_the_helper_is_imported_repeats() {
    let scratch = league(PROGRAM);
    let head = "import random\nQ = random.random()\nassert Q == random.Random(1).random()";
    sampler(&scratch, head, "int(random.random() < Q)");
    assert_eq!(scratch.json("run l.ron --threads 1"), scratch.json("run l.ron --threads 3"));
    assert!(scratch.ok("check l.ron").contains("passes the contract"));

    // An older helper leaves some generators alone in games, where all processes would then agree.
    let older = scratch.read("tournament.py").replace("_NumpyRandom", "_Other");
    scratch.write("tournament.py", older);
    assert!(scratch.expect(1, "run l.ron").err.contains("AssertionError"));
}

#[test]
fn what_differs_from_process_to_process_is_found() {
    let scratch = league(PROGRAM);
    // Stands for an unseeded draw, but is sure to differ in the next process.
    let head = "import os\nARM = os.path.exists('flag')\n\
                os.rmdir('flag') if ARM else os.mkdir('flag')";
    sampler(&scratch, head, "ARM");
    assert!(scratch.expect(0, "run l.ron --threads 1").err.contains("is not reproducible"));
    assert!(scratch.expect(1, "check l.ron").err.contains("in a new process"));
}

#[test]
fn a_new_process_does_not_hide_state_that_outlives_a_game() {
    let scratch = league(PROGRAM);
    let head = "import itertools\nGAMES = itertools.count()";
    sampler(&scratch, head, "self.arm\n def __init__(self): self.arm = next(GAMES) < 2");
    assert!(scratch.expect(0, "run l.ron --threads 1").err.contains("is not reproducible"));
}
