//! What the table reader says to write, pasted as it is printed.

use crate::scratch::{Scratch, finish, number};

/// One try of a league whose table is c.csv.
struct Try {
    said: String,
    /// The first round, if the league was played.
    costs: Option<Vec<f64>>,
}

fn attempt(scratch: &Scratch, league: &str, table: &str) -> Try {
    scratch.set(league, "Uniform", &format!("Table({table})"));
    let ran = finish(scratch.start("replay l.ron --format csv"));
    let costs = (ran.status == Some(0)).then(|| {
        let mut rows = csv::Reader::from_reader(ran.out.as_bytes());
        let names = rows.headers().unwrap().clone();
        let first = rows.records().next().unwrap().unwrap();
        let costs = names.iter().zip(&first).filter(|(name, _)| name.starts_with('c'));
        costs.map(|(_, cost)| number(&cost.parse().unwrap())).collect()
    });
    Try { said: ran.err, costs }
}

/// The `name: value` in backticks in the help or the warnings.
fn hints(said: &str) -> Vec<&str> {
    let advice = said.lines().filter(|line| line.contains("help: ") || line.starts_with("warning"));
    let quoted = advice.flat_map(|line| line.split('`').skip(1).step_by(2));
    quoted.filter(|text| text.contains(": ")).collect()
}

/// Each case gives the first round that each of its hints must lead to, with nothing more to say.
#[test]
fn every_option_that_is_offered_leads_to_its_reading() {
    let range = "range: (0, 8),";
    let cases: [(&str, &str, &[&[f64]]); 20] = [
        ("2,4\n8,6\n3,5\n", "", &[&[0.25, 0.5], &[]]),
        ("a,b\n1,0\n-2,2\n", "", &[&[0.75, 0.5]]),
        ("10,20\n0.5,0.25\n0.3,0.1\n", "", &[&[0.5, 0.25]]),
        ("a,b\n30,20\n0.5,0.25\n0.3,0.1\n", "", &[&[0.5, 0.25]]),
        ("0.5,0.25,1\n0.3,0,0\n0.4,1,1\n0.1,1,1\n", "", &[&[0.5, 0.25], &[0.5, 0.25, 1.0]]),
        ("7,0.5,0.25\n3,0,0\n9,1,1\n4,1,1\n", "", &[&[0.5, 0.25]]),
        ("4501,4,2\n4502,8,1\n4509,3,3\n4511,5,7\n", range, &[&[0.5, 0.25]]),
        ("0.5,1,0\n0.25,0,1\n", "", &[&[0.5, 0.25], &[0.5, 1.0], &[0.5, 1.0, 0.0]]),
        ("Run,7\n0.5,1,0\n0.25,0,1\n", "transpose: true,", &[&[0.5, 0.25]]),
        ("0,1\n0.5,0.25\n0.5,0.25\n", "", &[&[0.5, 0.25], &[0.0, 1.0]]),
        ("Costs, draft\n0,1\n0.5,0.25\n", "header: true,", &[&[0.0, 1.0], &[0.5, 0.25]]),
        ("Costs, week 3\n0,1\n0.5,0.25\n", "", &[&[0.5, 0.25], &[0.0, 1.0]]),
        ("# x\n0,1\n1,0\n1,1\n", "", &[&[1.0, 0.0], &[0.0, 1.0]]),
        ("a,b\n\"1\",\"0.5\"\n0.5,0.25\n", "", &[&[1.0, 0.5], &[0.5, 0.25]]),
        ("\"1\",\"0.5\"\n0.5,0.25\n", "", &[&[0.5, 0.25]]),
        ("NA,0\n0.5,0.25\n", "", &[]),
        ("a,b\n0.5,x\n0.5,0.25\n", "", &[&[0.5, 0.25]]),
        ("1,500;1,000\n", "range: (0, 2000),", &[&[0.75, 0.5], &[0.00075, 0.0005]]),
        ("1 500,1 000\n", "range: (0, 2000),", &[&[0.75, 0.5], &[]]),
        ("average,1,0\npoor,0.5,0.25\n", "", &[&[1.0, 0.0], &[0.5, 0.25]]),
    ];
    let scratch = Scratch::new();
    for (text, given, readings) in cases {
        scratch.write("c.csv", text);
        let table = format!("path: \"c.csv\", {given}");
        let said = attempt(&scratch, "arms: 2, rounds: 1", &table).said;
        assert_eq!(hints(&said).len(), readings.len(), "{text}{said}");
        for (hint, &reading) in hints(&said).into_iter().zip(readings) {
            let pasted = match hint.starts_with("arms") {
                true => attempt(&scratch, &format!("{hint}, rounds: 1"), &table),
                false => attempt(&scratch, "arms: 2, rounds: 1", &format!("{table}{hint}")),
            };
            // An empty reading is one that the file rules out, for a reason that is then given.
            let is_right = match &pasted.costs {
                Some(costs) => costs == reading && hints(&pasted.said).is_empty(),
                None => reading.is_empty() && pasted.said.contains("error: c.csv: "),
            };
            assert!(is_right, "{text}{hint}\n{:?}\n{}", pasted.costs, pasted.said);
        }
    }
    scratch.write("c.csv", "0.5,0.25\n");
    let said = attempt(&scratch, "arms: 2, rounds: 9", "path: \"c.csv\"").said;
    let pasted = attempt(&scratch, &format!("arms: 2, {}", hints(&said)[0]), "path: \"c.csv\"");
    assert_eq!(pasted.costs, Some(vec![0.5, 0.25]));
}

#[test]
fn a_value_that_is_offered_replaces_the_wrong_one() {
    let scratch = Scratch::new();
    let text = "ab,bus,car,tram-1,z\n0.1,0.2,0.3,0.4,0.5\n";
    ["c.csv", "My-data/Costs.csv", "Costs.csv"].iter().for_each(|name| scratch.write(name, text));
    let (columns, range) =
        ("path: \"c.csv\", columns: @", "path: \"c.csv\", columns: [2, 3, 4], range: @");
    let (path, middle) = ("path: @, columns: [2, 3, 4]", [0.2, 0.3, 0.4]);
    for (table, wrong, reading) in [
        (columns, "2..5", middle),
        (columns, "2..=4", middle),
        (columns, "2..4", middle),
        (columns, "[2..5]", middle),
        (columns, "[1, 4..=5]", [0.1, 0.4, 0.5]),
        (columns, "0..3", [0.1, 0.2, 0.3]),
        (columns, "[0, 2, 4]", [0.1, 0.3, 0.5]),
        (columns, "(2, 3, \"tram-1\")", middle),
        (columns, "\"2-4\"", middle),
        (columns, "[\"bus, car, tram-1\"]", middle),
        (columns, "[bus, car, 4]", middle),
        ("path: \"c.csv\", columns: [2, 3, @]", "tram-1", middle),
        ("path: \"c.csv\", columns: [@, 3, 4]", "\"buss\"", middle),
        (range, "(2, 0)", [0.1, 0.15, 0.2]),
        (range, "2", [0.1, 0.15, 0.2]),
        (path, "Costs.csv", middle),
        (path, "c.csv", middle),
        (path, "My-data/Costs.csv", middle),
    ] {
        let with = |value| attempt(&scratch, "arms: 3, rounds: 1", &table.replace('@', value));
        let said = with(wrong).said;
        let offers = ["help: write it like ", "help: write ", "help: did you mean "];
        let (_, rest) = offers.iter().find_map(|offer| said.split_once(offer)).expect(&said);
        let pasted = with(rest.lines().next().unwrap().trim_matches(['`', '?']));
        assert_eq!(pasted.costs, Some(reading.to_vec()), "{said}{}", pasted.said);
    }
    let said = attempt(&scratch, "arms: 3, rounds: 1", &columns.replace('@', "2..=5")).said;
    assert!(said.contains("help: list 3 in square brackets"), "{said}");
}
