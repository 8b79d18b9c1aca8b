//! How often intervals and verdicts are wrong, over the seeds of leagues whose truth is known.

use bandit_tournament::{League, Options, Results, builtins};

use crate::scratch::{Scratch, number};

fn over_seeds(league: &League, seeds: u64) -> impl Iterator<Item = Results> {
    let (registry, options) = (builtins(), Options::default().threads(1));
    (0..seeds).map(move |seed| league.clone().seed(seed).play(&registry, &options).unwrap())
}

#[test]
fn equal_gamblers_tie_against_equally_hard_casinos() {
    // Uniform's regret is a quarter of Binomial(20, 1/2), whose 0.9-quantile is 13. Exploring
    // throughout has the same mean.
    for count in [1, 20] {
        let casino = |i| format!("Fixed(costs: \"{i}/128 + (j - 1)/4\")");
        let casinos: Vec<String> = (0..count).map(casino).collect();
        let gamblers = ["Uniform", "ExploreThenCommit(pulls: 10)"];
        let (mut covered, mut winners) = ([0; 2], 0);
        for results in over_seeds(&League::new(2, &[20], &gamblers, &casinos, &[]).games(200), 200)
        {
            let rows = &results.standings()[0].gamblers;
            let uniform = &rows.iter().find(|row| row.name == "Uniform").unwrap().scores;
            for (count, (key, truth)) in covered.iter_mut().zip([("mean", 2.5), ("0.9", 3.25)]) {
                let interval = &uniform[key].interval;
                *count += u32::from((interval.low..=interval.high).contains(&truth));
            }
            let leader = &rows[0].scores["mean"];
            let has_won = results.to_string().contains("wins by the mean");
            assert_eq!([leader.rank_high == 1, leader.tied_with.is_empty()], [has_won; 2]);
            winners += u32::from(has_won);
        }
        assert!(covered[0].min(covered[1]) >= 186 && winners <= 10, "{covered:?}, {winners}");
    }
}

#[test]
fn pseudo_regret_allows_for_the_choice_of_the_arm() {
    for arms in [10, 100] {
        let league =
            League::new(arms, &[20], &["Uniform"], &["Bernoulli(means: \"0.5 + 0*j\")"], &[]);
        let holds_zero = |results: &Results| {
            let played = &results.matches()[0];
            (played.pseudo_regret_low.unwrap()..=played.pseudo_regret_high.unwrap()).contains(&0.0)
        };
        let covered = over_seeds(&league.games(200), 300).filter(holds_zero).count();
        assert!(covered >= 279, "{covered} of 300, at K = {arms}");
    }
}

#[test]
fn gamblers_that_meet_the_same_deals_are_compared_game_by_game() {
    let gamblers =
        "ExploreThenCommit(name: \"A\", pulls: 95), ExploreThenCommit(name: \"B\", pulls: 100)";
    let scratch = Scratch::league("arms: 2, rounds: 300, games: 200", gamblers, "RandomMeans");
    let results = scratch.json("run l.ron --out o");
    let games = scratch.rows("o/games.csv");
    let regrets: Vec<f64> = games.iter().map(|row| row["regret"].parse().unwrap()).collect();
    let gaps: Vec<f64> = (0..200).map(|game| regrets[game] - regrets[game + 200]).collect();
    let mean = gaps.iter().sum::<f64>() / 200.0;
    let se =
        (gaps.iter().map(|gap| (gap - mean) * (gap - mean)).sum::<f64>() / 199.0 / 200.0).sqrt();

    let (compared, played) = (&results["comparisons"][0], &results["matches"]);
    let [difference, low, high] = ["difference", "low", "high"].map(|key| number(&compared[key]));
    assert!(compared["statistic"] == "mean" && compared["a"] == "A" && compared["decided"] == true);
    assert!((difference - mean).abs() < 1e-9 && (4.4..5.5).contains(&((high - low) / se)));
    // Taken as independent, they would tie.
    assert!(-mean < 1.96 * number(&played[0]["se"]).hypot(number(&played[1]["se"])));
    let row = &scratch.rows("o/comparisons.csv")[0];
    assert_eq!([&row["low"], &row["decided"]], [&low.to_string(), "1"]);
    assert!(scratch.ok("report o").contains("A wins by the mean"));
}

#[test]
fn too_few_games_are_flagged_beside_the_figure() {
    let scratch = Scratch::league("arms: 2, rounds: 100", "Exp3, Uniform", "V(alpha: 0)");
    for (games, is_few) in [(30, true), (2000, false)] {
        let line = format!("run l.ron --games {games}");
        let (results, said) = (scratch.json(&line), scratch.ok(&line));
        let score = &results["standings"][0]["gamblers"][0]["scores"]["mean"];
        let played = &results["matches"][0];
        let flags = [&score["few_games"], &played["few_games"], &played["pseudo_regret_few_games"]];
        assert!(flags == [is_few; 3] && said.contains("* marks too few games") == is_few);
    }
    assert!(scratch.ok("run l.ron --games 5").contains("Under 6 games a match decide nothing"));
}

#[test]
fn figures_of_curves_and_pulls_say_which_games_they_show() {
    let scratch = Scratch::league("arms: 2, rounds: 10, games: 300", "Exp3", "V");
    scratch.ok("run l.ron --out o");
    for kind in ["mean-regret-over-time", "regret-quantiles-over-time", "share-of-pulls"] {
        let figure = scratch.read(&format!("o/figures/{kind}-against-v.svg"));
        assert!(figure.contains("from the first 256 of 300 games"), "{kind}");
    }
}

#[test]
fn a_rare_wrong_commitment_makes_no_false_winner() {
    // By binomial sums both means are 15.104, of which commitments that most seeds never see are
    // 4.6 and 1.6.
    let gamblers = ["ExploreThenCommit(pulls: 35)", "ExploreThenCommit(pulls: 45)"];
    let league = League::new(2, &[3005], &gamblers, &["Bernoulli(means: [0.35, 0.65])"], &[]);
    let (mut covered, mut winners) = (0, 0);
    for results in over_seeds(&league.games(200), 100) {
        let played = results.matches();
        let holds = played.iter().filter(|one| one.low < Some(15.104) && Some(15.104) < one.high);
        covered += holds.count();
        winners += u32::from(results.comparisons()[0].decided);
    }
    assert!(covered >= 186 && winners <= 5, "{covered}, {winners}");
}
