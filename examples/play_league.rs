//! Plays a league, and prints who won: `cargo run --release --example play_league`.
use bandit_tournament::{Error, League, Options, builtins};

fn main() -> Result<(), Error> {
    let options = Options::default().on_message(|line| eprintln!("{line}"));
    let results = League::read("tournaments/ten-arms.ron")?.play(&builtins(), &options)?;
    for gambler in &results.standings()[0].gamblers {
        println!("{}. {}: {:.1}", gambler.rank, gambler.name, gambler.scores["mean"].value);
    }
    results.write_report("target/ten-arms")
}
