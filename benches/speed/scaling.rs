//! How time and memory change with the size of a league, and with threads and saving.

use crate::engine::{League, project, race, seconds};

pub(crate) fn sizes() {
    println!(
        "| Exp3 against HiddenBestArm | ns a round | ns an arm | Peak MB |\n|---|---:|---:|---:|"
    );
    for (arms, rounds, games) in [
        (2, 1000, 128_000),
        (2, 10_000, 12_800),
        (2, 1_000_000, 128),
        (10, 10_000, 2560),
        (100, 10_000, 256),
        (1000, 10_000, 64),
        (2, 10_000_000, 1),
    ] {
        let league = League::new("Exp3", "HiddenBestArm", arms, rounds, games);
        let [seconds] = race([&mut || league.run("--threads 1")]);
        let (each, peak) = (seconds * 1e9 / league.rounds, league.peak_memory("--threads 1"));
        println!(
            "| K={arms}, T={rounds}, games={games} | {each:.2} | {:.2} | {peak:.0} |",
            each / arms as f64
        );
    }
    println!("\n| Exp3 against V, 64 games | Peak MB |\n|---|---:|");
    for rounds in [10_000, 10_000_000, 100_000_000] {
        let peak = League::new("Exp3", "V", 2, rounds, 64).peak_memory("--threads 1");
        println!("| T={rounds} | {peak:.1} |");
    }
}

pub(crate) fn threads() {
    println!("| League | Gain of 2 threads | Gain of 2 processes | Share |\n|---|---:|---:|---:|");
    for (name, league) in [
        (
            "Six even matches",
            League::new("Exp3, Accounts, Hedge", "V, HiddenBestArm", 2, 10_000, 6400),
        ),
        ("One match dominates", League::new("Thompson, Uniform, Exp3", "V", 2, 2000, 1000)),
        ("One match, 300 games", League::new("Exp3", "V", 2, 1_000_000, 300)),
        ("One match, 200 games", League::new("Exp3", "V", 2, 1_000_000, 200)),
    ] {
        let [one, two, pair] = race([
            &mut || league.run("--threads 1"),
            &mut || league.run("--threads 2"),
            &mut || {
                let mut other = league.start("--threads 1");
                league.run("--threads 1");
                assert!(other.wait().unwrap().success());
            },
        ]);
        let (threads, processes) = (one / two, 2.0 * one / pair);
        println!(
            "| {name} | {threads:.2} | {processes:.2} | {:.0}% |",
            100.0 * threads / processes
        );
    }
}

/// Saving costs less than a run's time varies, so it is also timed alone: games of 32 rounds
/// take no time to play, and save just as many bytes.
pub(crate) fn saving() {
    println!(
        "| ten-arms.ron | Seconds | With --out | Extra, over the full run's time |\n\
         |---|---:|---:|---:|"
    );
    let league =
        League::from_text(&std::fs::read_to_string(project("tournaments/ten-arms.ron")).unwrap());
    let (mut fresh, mut full) = (0.., None);
    for flags in ["--rounds 1e4", "--rounds 32"] {
        let [plain, saved] = race([&mut || league.run(flags), &mut || {
            league.run(&format!("{flags} --out {}", fresh.next().unwrap()));
        }]);
        let extra = 100.0 * (saved - plain) / *full.get_or_insert(plain);
        println!("| `{flags}` | {plain:.3} | {saved:.3} | {extra:.1}% |");
    }
    println!("\nPeak memory: {:.0} MB", league.peak_memory(""));
}

pub(crate) fn volume() {
    println!("| With --out, T=1000 | Time | Peak memory |\n|---|---:|---:|");
    let measure = |entrants: usize, games: u64| {
        let rates: Vec<f64> = (1..=entrants).map(|i| i as f64 / 1000.0).collect();
        let league =
            League::new(&format!("Exp3(gamma: {rates:?})"), "V, HiddenBestArm", 2, 1000, games);
        let mut fresh = 0..;
        let [seconds] = race([&mut || league.run(&format!("--out {}", fresh.next().unwrap()))]);
        (seconds, league.peak_memory("--out last"))
    };
    let (seconds, peak) = measure(10, 10_000);
    println!("| 10 gamblers, 2 casinos, 10,000 games | {seconds:.2} s | {peak:.0} MB |");
    for (name, (more_seconds, more_peak)) in
        [("games", measure(10, 100_000)), ("gamblers", measure(100, 10_000))]
    {
        println!(
            "| 10 times the {name} | {:.1} times | {:.1} times |",
            more_seconds / seconds,
            more_peak / peak
        );
    }
}

pub(crate) fn leaping() {
    println!("| 1,000 games, T = 10^9 | Seconds | Peak MB | Times faster than every round |");
    println!("|---|---:|---:|---:|");
    for (gambler, casino) in [
        ("Exp3(gamma: \"T^(-1/2)\", eta: \"T^(-1/2)\")", "V"),
        ("Exp3(gamma: \"0.8*T^(-1/3)\")", "VNearFloor"),
        ("Accounts", "V"),
        ("BanditFpl", "V"),
    ] {
        // A round costs the same at any T that is too long for a shared path.
        let played = League::new(gambler, casino, 2, 20_000_000, 128);
        let leapt = League::new(gambler, casino, 2, 1_000_000_000, 1000);
        let (mut peak, flags) = (0.0, "--threads 1 --method leap");
        let rounds = leapt.rounds / played.rounds * seconds(|| played.run("--threads 1"));
        let leap = seconds(|| peak = leapt.peak_memory(flags));
        println!("| {gambler} against {casino} | {leap:.1} | {peak:.0} | {:.0} |", rounds / leap);
    }
}
