//! The library, as a Rust program uses it, against the command.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use bandit_tournament::{
    ErrorKind, Feedback, Game, League, Options, Results, builtins, exploit, solve,
};

use crate::scratch::Scratch;

const FIELDS: &str = "arms: 2, rounds: [50, 200], games: 100, rank_by: Quantile(0.9)";

#[test]
fn a_league_from_a_file_from_text_or_from_parts_gives_what_the_command_prints() {
    let scratch = Scratch::league(FIELDS, "Exp3, Hedge", "V, Drifting");
    let fields = [("rank_by", "Quantile(0.9)")];
    let leagues = [
        League::read(scratch.path("l.ron")).unwrap(),
        League::from_text(&scratch.read("l.ron")),
        League::new(2, &[50, 200], &["Exp3", "Hedge"], &["V", "Drifting"], &fields).games(100),
    ];
    let (registry, json) = (builtins(), scratch.ok("run l.ron --seed 5 --format json"));
    let table = scratch.ok("run l.ron --seed 5");
    std::thread::scope(|scope| {
        for (league, threads) in leagues.into_iter().zip(1..) {
            let (registry, json, table) = (&registry, &json, &table);
            scope.spawn(move || {
                let options = Options::default().threads(threads);
                let results = league.seed(5).play(registry, &options).unwrap();
                assert!(results.to_json() == *json && results.to_string() == *table);
                let played = &results.matches()[0];
                assert_eq!(played.mean, Some(played.regrets.iter().sum::<f64>() / 100.0));
                assert_eq!((results.standings().len(), results.growth().len()), (4, 4));
            });
        }
    });
}

#[test]
fn a_folder_is_saved_resumed_reported_and_loaded() {
    let scratch = Scratch::league(FIELDS, "Exp3(gamma: 0)", "V");
    let (said, done) = (Arc::new(Mutex::new(String::new())), Arc::new(Mutex::new(Vec::new())));
    let (heard, seen) = (Arc::clone(&said), Arc::clone(&done));
    let options = Options::default()
        .folder(scratch.path("o"))
        .on_message(move |line| heard.lock().unwrap().push_str(line))
        .on_progress(move |fraction| seen.lock().unwrap().push(fraction));
    let league = League::read(scratch.path("l.ron")).unwrap();
    let json = league.play(&builtins(), &options).unwrap().to_json();
    assert!(said.lock().unwrap().starts_with("warning: in Exp3(gamma: 0)"));
    assert!(done.lock().unwrap().is_sorted() && done.lock().unwrap().last() == Some(&1.0));
    assert_eq!(league.play(&builtins(), &options).unwrap().to_json(), json);
    assert!(said.lock().unwrap().contains("resuming: 200 games"));

    Results::load(scratch.path("o")).unwrap().write_report(scratch.path("a/b")).unwrap();
    assert_eq!(scratch.read("a/b/results.json"), json);
    assert_eq!(scratch.read("a/b/report.html"), scratch.read("o/report.html"));
}

#[test]
fn a_cancelled_league_stops_inside_a_game_and_the_next_one_plays() {
    let has_begun = Arc::new(AtomicBool::new(false));
    let seen = Arc::clone(&has_begun);
    let options = Options::default()
        .on_progress(move |fraction| seen.store(fraction > 0.0, SeqCst))
        .cancel_when(move || has_begun.load(SeqCst));
    let league = |rounds| League::new(2, &[rounds], &["Exp3"], &["V"], &[]).games(1);
    let error = league(1_000_000_000_000).play(&builtins(), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert_eq!(league(10).play(&builtins(), &Options::default()).unwrap().unfinished(), 0);
}

#[test]
fn a_plugins_output_and_forfeit_go_to_the_caller_in_every_call() {
    let scratch =
        Scratch::league("arms: 2, rounds: 5", "Program(command: [\"python3\", \"p.py\"])", "V");
    scratch.write("p.py", "for _ in range(80): print('banner')");
    let league = League::read(scratch.path("l.ron")).unwrap();
    for _ in 0..2 {
        let lines = Arc::new(Mutex::new(0));
        let heard = Arc::clone(&lines);
        let options = Options::default()
            .on_message(move |line| *heard.lock().unwrap() += u32::from(line.ends_with("banner")));
        let results = league.play(&builtins(), &options).unwrap();
        assert!(results.forfeits()[0].error.contains("exited") && *lines.lock().unwrap() == 80);
    }
    let check = |league: League| league.check(&builtins(), &Options::default()).unwrap_err().kind();
    assert_eq!(check(league.clone()), ErrorKind::Running);
    assert_eq!(check(league.no_programs()), ErrorKind::Input);
}

#[test]
fn small_games_are_solved_and_bad_input_is_an_error() {
    let (registry, options, game) = (builtins(), Options::default(), Game::new(2, 2));
    assert_eq!(solve(game, Feedback::Bandit, true).unwrap().exact.as_deref(), Some("3/4"));
    let worst = exploit(&registry, "Uniform", game, &options).unwrap();
    assert_eq!((worst.value, worst.game_value), (1.0, Some(0.75)));

    let league = |gambler| League::new(2, &[9], &[gambler], &["V"], &[]);
    for (error, words) in [
        (league("Exp4").play(&registry, &options).unwrap_err(), "did you mean `Exp3`?"),
        (league("Exp3").games(0).play(&registry, &options).unwrap_err(), "0 games"),
        (League::read("no/such.ron").unwrap_err(), "no/such.ron"),
        (Results::load("no/such").unwrap_err(), "run.json"),
        (solve(Game::new(2, 99), Feedback::Bandit, true).unwrap_err(), "too large"),
        (exploit(&registry, "Exp3", Game::new(0, 0), &options).unwrap_err(), "is no game"),
    ] {
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(words), "{error}");
    }
}
