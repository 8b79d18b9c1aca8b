//! Tables of costs, from the command line.

use crate::scratch::{Scratch, number};

const FIELDS: &str = "arms: 2, rounds: [2, 3], games: 1";

#[test]
fn run_and_check_say_once_what_was_read() {
    let table = "Table(path: \"c.txt\", columns: [\"car\", \"tram\"])";
    let scratch = Scratch::league(FIELDS, "FollowTheLeader", table);
    scratch.write("c.txt", "b\u{1b}s car tram\n1 0.1 0.5 0.9\n2 0.2 0.6 0.8\n3 0.3 0.7 0.4\n");
    let note = "note: c.txt: read 3 rows of costs from 0.4 to 0.9; \
                the arms are column 3 `car`, column 4 `tram`; skipped the header in line 1";
    for line in ["run l.ron", "check l.ron"] {
        let said = scratch.expect(0, line).err;
        assert!(said.matches(note).count() == 1 && !said.contains('\u{1b}'), "{said}");
    }
    assert_eq!(number(&scratch.json("run l.ron")["matches"][1]["mean"]), 0.0);
}

#[test]
fn layout_options_are_recorded_only_when_given() {
    let scratch = Scratch::league(FIELDS, "Exp3", "Table(name: \"t\", path: \"c.csv\")");
    scratch.write("c.csv", "0.5,0\n0,1\n1,0.25\n");
    let plain = scratch.json("run l.ron --out plain");
    let recorded = scratch.read("plain/run.json");
    assert!(recorded.contains("\"decimal\"") && !recorded.contains("\"transpose\""));

    let turned = "Table(name: \"t\", path: \"c.csv\", transpose: true, skip: 1, delimiter: Bar)";
    scratch.set(FIELDS, "Exp3", turned);
    scratch.write("c.csv", "2|3\n0.5|0|1\n0|1|0.25\n");
    assert_eq!(scratch.json("run l.ron --out turned")["matches"], plain["matches"]);
    assert!(scratch.read("turned/run.json").contains("\"transpose\""));
}

#[test]
fn a_warning_names_the_file_but_not_where_it_lies() {
    let scratch = Scratch::new();
    scratch.write("c.csv", "good,0.1,0.2\naverage,0.9,0.8\npoor,0.3,0.4\ngood,0.5,0.5\n");
    scratch.set(FIELDS, "Uniform", &format!("Table(path: {:?})", scratch.path("c.csv")));
    let said = scratch.expect(0, "check l.ron").err;
    assert!(said.contains("warning: c.csv: line 2 is skipped as a summary"), "{said}");
}
