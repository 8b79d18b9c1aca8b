use serde_json::json;

use super::{CLEAN, assert_refused, cost_table, read};

#[test]
fn what_spreadsheets_save_gives_the_clean_costs() {
    for text in [
        "0.5,0.25\n1,0\n0.125,0.75",
        "\u{feff}a,b\r\n0.5,0.25\r\n1,0\r\n0.125,0.75\r\n",
        "Costs, week 3\n\na,b\n0.5,0.25\n1,0\n\n0.125,0.75\n,\n",
        "Exported,2026\na,b\n0.5,0.25\n1,0\n0.125,0.75\n",
        "2026 costs; draft\n0.5,0.25,\n1,0,\n0.125,0.75,\n",
        "sep=;\na;b\n0,5;0,25\n1,000;0\n0,125;0,75\n",
        "a\tb\n0,5\t0,25\n1\t0\n0,125\t0,75\n",
        "\"0,5\",\"0,25\"\n\"1\",\"0\"\n\"0,125\",\"0,75\"\n",
        " 0.5 , \"0.25\"\n1 , 0\n1.25E-01, .75\n",
        "50%,25%\n100%,0%\n12.5 %,75%\n",
        "date,a,b\n2026-01-01,0.5,0.25\n2026-01-02,1,0\n,,\n2026-01-03,0.125,0.75\nTotal,2,1\n",
        "01.02.2026;0,5;0,25\n02.02.2026;1;0\n03.02.2026;0,125;0,75\n",
        "1,0.5,0.25\n2,1,0\n3,0.125,0.75\n",
        "45001,0.5,0.25\n45002,1,0\n45005,0.125,0.75\n",
        "round,1,2\n1,0.5,0.25\n2,1,0\n3,0.125,0.75\n",
        "a,b,day\n0.5,0.25,1\n1,0,2\n0.125,0.75,3\n",
        "a,b,note\n0.5,0.25,\n1,0,odd\n0.125,0.75,\n",
        "a,b,rain\n0.5,0.25,TRUE\n1,0,FALSE\n0.125,0.75,TRUE\n",
        "\"bus\nline\",Arm #2\n0.5,0.25\n1,0\n0.125,0.75\nSource: a survey\n",
        "#,a,b\n1,0.5,0.25\n2,1,0\n3,0.125,0.75\n",
        "n,a,b\n#1,0.5,0.25\n#2,1,0\n#3,0.125,0.75\n",
        "| a | b |\n|---|---|\n| 0.5 | 0.25 |\n| 1 | 0 |\n| 0.125 | 0.75 |\n",
    ] {
        assert_eq!(read(text, json!({})), Ok(CLEAN.to_vec()), "{text}");
    }
}

#[test]
fn what_programs_save_gives_the_clean_costs() {
    for text in [
        "# a b\n0.5   0.25\n1     0\n0.125 0.75\n",
        "# seed 7\n0.5 0.25 # first, 3\n#1 1\n1 0 #x\n# \"\n0.125 0.75\n# end of data\n",
        "#seed,7,\"\n0.5,0.25 # first, 3\n1,0,# x\n  # 1,1\n0.125,0.75#\n",
        "# name: L\n# type: matrix\n# rows: 3\n# columns: 2\n 0.5 0.25\n 1 0\n 0.125 0.75\n\n\n",
        "% made with seed 7\n   5.0e-01   2.5e-01\n   1.0e+00   0.0e+00\n   1.25e-01   7.5e-01\n",
        "0,5 0,25\n1 0\n0,125 0,75\n",
        "Ad 1 Ad 2\n0.5 0.25\n1 0\n0.125 0.75\n",
        ",0,1\n0,0.5,0.25\n1,1.0,0.0\n2,0.125,0.75\n",
        " 0 1\n0 0.5 0.25\n1 1.0 0.0\n2 0.125 0.75\n",
        ",0.01,0.1\n0,0.5,0.25\n1,1.0,0.0\n2,0.125,0.75\n",
        "date,5,7\n2024-01-01,0.5,0.25\n2024-01-02,1,0\n2024-01-03,0.125,0.75\n",
        "\"0.1\",\"0.2\"\n0.5,0.25\n1,0\n0.125,0.75\n",
        "\"0.1\" \"0.2\"\n\"7\" 0.5 0.25\n\"3\" 1 0\n\"5\" 0.125 0.75\n",
        "     [,1] [,2]\n[1,] 0.500 0.25\n[2,] 1.000 0.00\n[3,] 0.125 0.75\n",
    ] {
        assert_eq!(read(text, json!({})), Ok(CLEAN.to_vec()), "{text}");
    }
    for text in [",a,b\n0,True,False\n1,False,False\n", "true\tfalse\nfalse\tfalse\n"] {
        assert_eq!(read(text, json!({"rewards": true})), Ok(vec![0.0, 1.0, 1.0, 1.0]), "{text}");
    }
}

#[test]
fn names_find_their_own_columns() {
    for text in [
        "\"bus\" \"car\" \"a tram\"\n\"1\" 0.1 0.5 0.9\n\"2\" 0.2 0.6 0.8\n",
        "bus,car,a tram\n1,0.1,0.5,0.9\n2,0.2,0.6,0.8\n",
        "bus\tcar\ta tram\nMon\t0.1\t0.5\t0.9\nTue\t0.2\t0.6\t0.8\n",
        "\"b\\\"s\" \"car\" \"a tram\" \"note\"\n\
         \"9\" 0.1 0.5 0.9 \"x y\"\n\"2\" 0.2 0.6 0.8 \"z\"\n",
        "# bus car \"a tram\"\n0.1 0.5 0.9\n0.2 0.6 0.8\n",
        "# bus,car,a tram\n# in,whole,hours\n0.1,0.5,0.9\n0.2,0.6,0.8\n",
        "#car, a tram, bus\n0.5 0.9 0.1\n0.6 0.8 0.2\n",
        "bus,car,a tram\nhours,hours,hours\n0.1,0.5,0.9\n0.2,0.6,0.8\n",
        "car,a tram\n0.5,0.9,odd\n0.6,0.8,even\n",
    ] {
        for header in [None, Some(true)] {
            let options = json!({"columns": ["car", "A tram"], "header": header});
            assert_eq!(read(text, options), Ok(vec![0.5, 0.9, 0.6, 0.8]), "{text}");
        }
    }
    let numbers = "0.1,0.2,0.3\n0.4,0.5,0.6\n";
    assert_eq!(read(numbers, json!({"columns": ["0.3", "0.1"]})), Ok(vec![0.6, 0.4]));
    for text in [
        "a,b\n0.1,0.5,0.9\n0.3,0.6,0.8\n",
        "day,a,b,c\n0.1,0.5,0.9\n0.3,0.6,0.8\n",
        "the bus a b\n0.1 0.5 0.9\n0.3 0.6 0.8\n",
    ] {
        assert_refused(text, json!({"columns": ["a", "b"]}), "but the rows have 3 cells");
    }
}

#[test]
fn options_select_rescale_and_flip() {
    let options = json!({"rewards": true, "range": [0, 2000], "columns": ["B", 1]});
    let text = "a,b,c\n\"1,500.0\",1000,7\n2000,0,7\n500,\"1,750\",7\n";
    assert_eq!(read(text, options), Ok(CLEAN.to_vec()));
}

#[test]
fn what_is_declared_wins() {
    let clean = "0.5,0.25\n1,0\n0.125,0.75\n";
    for (top, options) in [
        ("0.3,0.1\n", json!({"header": true})),
        ("Costs\n0.3,0.1\n", json!({"header": true})),
        ("# seed 7\n0.3,0.1\n", json!({"header": true})),
        ("a,b\n", json!({"header": true})),
        ("# a,b\n", json!({"header": true})),
        ("bus,7\n", json!({"header": true})),
        ("Costs, week 3\n1,2\n", json!({"header": true})),
        ("Costs,2026\n0.3,0.1\n", json!({"header": true, "skip": 1})),
        ("3,2\n\"\n", json!({"skip": 2})),
    ] {
        assert_eq!(read(format!("{top}{clean}"), options), Ok(CLEAN.to_vec()), "{top}");
    }
    let rounds = "0,1\n0.5,0.25\n0.3,0.2\n";
    for (top, first) in [("Costs, week 3\n", 0.5), ("a,b\n", 0.0)] {
        assert_eq!(read(format!("{top}{rounds}"), json!({"header": true})).unwrap()[0], first);
    }
    let commas = json!({"range": [0, 1000], "decimal": "Comma"});
    assert_eq!(read("62,5 31,25\n", commas.clone()), Ok(vec![0.0625, 0.03125]));
    assert_eq!(read("62,5 187,5\n", commas), Ok(vec![0.0625, 0.1875]));
    assert_refused(clean, json!({"delimiter": "Semicolon"}), "1 column of costs");
}

#[test]
fn a_row_an_arm_is_transposed() {
    for text in [
        "0.5,1,0.125\n0.25,0,0.75\n",
        "Costs\n# seed 7\na 0.5 1 0.125\n\nb 0.25 0 0.75\n",
        ",0,1,2\na,0.5,1,0.125\nb,0.25,0,0.75\n",
        ",0,1,2\n0,0.5,1,0.125\n1,0.25,0,0.75\n",
        "\"V1\" \"V2\" \"V3\"\n\"a\" 0.5 1 0.125\n\"b\" 0.25 0 0.75\n",
    ] {
        assert_eq!(read(text, json!({"transpose": true})), Ok(CLEAN.to_vec()), "{text}");
    }
    let named = "a,0.25,0,0.75\nb,1,1,1\nc,0.5,1,0.125\n";
    assert_eq!(read(named, json!({"transpose": true, "columns": ["c", 1]})), Ok(CLEAN.to_vec()));
    assert_refused("0.5,1,0.125\n0.25,0,0.75\n", json!({}), "`transpose: true`");
    assert_refused("0.5,1,0\n0.25,0\n", json!({"transpose": true}), "line 1 has 3 cells");
    assert_refused("0.5,1,x\n0.25,0,1\n", json!({"transpose": true}), "line 1, column 3: `x`");
}

#[test]
fn mistakes_name_their_place() {
    for (text, words) in [
        ("a,b\n0.5,0.25\n\n\n1,\n", "line 5, column 2 is empty"),
        ("\"a\nb\",c\n0.5,0.25\n1,\n", "line 4, column 2 is empty"),
        ("0.5,\n1,0\n", "line 1, column 2 is empty"),
        ("NA,NA\n1,0\n", "line 1, column 1: `NA` is not a number"),
        ("1,0\n#N/A,0\n1,0\n", "line 2, column 1: `#N/A` is not a number"),
        ("1 0\n#DIV/0! 0\n1 0\n", "line 2, column 1: `#DIV/0!` is not a number"),
        ("a,b\n0.5,x\n1,0\n", "line 2, column 2: `x` is not a number"),
        ("2026-01-01,,\n2026-01-02,1,0\n", "line 1, column 2 is empty"),
        ("a,b\n0.1,0.9\n,\n0.3,0.7\n", "line 3 is a round in which every cell is empty"),
        ("a\tb\n\t\n0.3\t0.7\n", "line 2 is a round in which every cell is empty"),
        ("1,0\nlost\n1,0\n", "line 2: `lost` is not a number"),
        ("1,0.5,0\n2,1,0\n3,1,0\nMax,1,0\n", "line 4, column 1: `Max` is unlike"),
        ("a,1,0\nb,1,0\n#c,1,0\n", "line 3 may be a comment"),
        ("# name: a\n1 0\n1 0\n# name: b\n1 1\n", "line 4 starts a second variable"),
        ("0.5,0.25\n1.5,0\n", "line 2, column 1: `1.5` is outside [0, 1]"),
        ("1.02,0.97\n0.99,1.61\n0.42,1.01\n", "values run from 0.42 to 1.61"),
        ("1,1\n1,0\n0,5,1\n", "line 3, column 3"),
        ("0.5;0,25\n", "decimal mark"),
        ("0.1,0.2,0.3\n0.3,0.2,0.1\n", "3 columns of costs, for 2 arms"),
        ("0.25,0.2,0.3\n0.5,0.2,0.1\n0.75,0,0\n", "3 columns of costs, for 2 arms"),
        ("1,0.2\n2,0.2\n3,0.1\n", "1 column of costs, for 2 arms"),
        (",a\n0,0.2\n1,0.2\n", "1 column of costs, for 2 arms"),
        ("a,b\n", "no rows of numbers"),
    ] {
        assert_refused(text, json!({}), words);
    }
    let shifted = "0.1 0.2 0.3\n0.2 0.3\n0.1 0.2 0.3\n";
    assert_refused(shifted, json!({"columns": [1, 2]}), "line 2, column 3: the row ends");
    assert_refused("50%,25%\n", json!({"range": [0, 100]}), "is a percentage");
}

#[test]
fn doubt_is_refused_until_an_option_settles_it() {
    for (text, header, round) in [
        ("0,1\n0.5,0.25\n0.5,0.25\n", 0.5, 0.0),
        ("0,1\n310,220\n290,260\n", 310.0, 0.0),
        ("0,1\nTrue,False\n", 1.0, 0.0),
        ("2019,2020\n5,7\n3,9\n8,1\n", 5.0, 2019.0),
        ("when,5,7\n2024-01-01,9,3\n2024-01-02,8,4\n", 9.0, 5.0),
        ("Costs, week 3\n0,1\n0.5,0.25\n", 0.5, 0.0),
    ] {
        assert_refused(text, json!({"range": [0, 4096]}), "header: true` or `header: false`");
        for (header, first) in [(true, header), (false, round)] {
            let costs = read(text, json!({"range": [0, 4096], "header": header}));
            assert_eq!(costs.map(|costs| costs[0] * 4096.0), Ok(first), "{text}");
        }
    }
    let titled = "Costs, draft\n0,1\n0.5,0.25\n";
    assert_refused(titled, json!({"header": true}), "`skip: 0` for line 1 or `skip: 1` for line 2");
    assert_eq!(read(titled, json!({"header": true, "skip": 0})), Ok(vec![0.0, 1.0, 0.5, 0.25]));
    assert_eq!(read(titled, json!({"header": true, "skip": 1})), Ok(vec![0.5, 0.25]));

    assert_refused("1,500;1,000\n", json!({"range": [0, 2000]}), "decimal: Point");
    let points = json!({"range": [0, 2000], "decimal": "Point"});
    assert_eq!(read("1,500;1,000\n", points), Ok(vec![0.75, 0.5]));
    assert_refused("1 500,1 000\n", json!({"range": [0, 2000]}), "`delimiter: Comma`");
    let commas = json!({"range": [0, 2000], "delimiter": "Comma"});
    assert_eq!(read("1 500,1 000\n", commas), Ok(vec![0.75, 0.5]));
}

#[test]
fn a_row_that_may_look_like_a_header_by_chance_is_played_with_a_warning() {
    let round =
        cost_table(format!("0.01,0.1\n{}", "0.73,0.37\n".repeat(10)), 2, json!({})).unwrap();
    assert!(round.costs[0] == 0.01 && round.warnings.len() == 1);
    let bits = cost_table("0,1\n1,0\n1,1\n", 2, json!({})).unwrap();
    assert_eq!(bits.costs, [0.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
    assert!(bits.warnings[0].starts_with("line 1 is played as round 1"));
    assert_eq!(
        cost_table("0,1\n1,0\n1,1\n", 2, json!({"header": false})).unwrap().warnings.len(),
        0
    );
    assert_eq!(cost_table("a,b\n0,1\n1,0\n1,1\n", 2, json!({})).unwrap().warnings.len(), 0);
}

#[test]
fn the_summary_says_what_was_read_and_skipped() {
    let text = "Costs\nday,a,b\n1,0.5,0.25\n# wet\n2,1,0.2\n\n3,0.125,0.75\nSum,1.625,1.2\n";
    assert_eq!(
        cost_table(text, 2, json!({})).unwrap().summary,
        "read 3 rows of costs from 0.125 to 1; the arms are column 2 `a`, column 3 `b`; skipped \
         the header in line 2, 1 top line, 1 comment, 1 empty row, 1 summary row, column 1 `day`"
    );
}

#[test]
fn an_unplayed_arm_does_not_excuse_an_empty_round() {
    let text = |[a, b, c]: [&str; 3]| format!("bus,x,y\n{a},0.5,0.25\n,,\n{b},1,0\n{c},0.125,0.75");
    for columns in [json!(["x", "y"]), json!([2, 3])] {
        for arm in [["0.5", "0.3", "0.7"], ["0.1", "0.3", "0.7"], ["0", "1", "1"]] {
            assert_refused(text(arm), json!({"columns": columns}), "line 3 is a round in which");
        }
        for labels in [["1", "2", "3"], ["45001", "45002", "45005"], ["9:00", "9:30", "9:45"]] {
            assert_eq!(read(text(labels), json!({"columns": columns})), Ok(CLEAN.to_vec()));
        }
    }
}

#[test]
fn a_first_round_that_stands_out_is_played_with_a_warning() {
    let against_the_leader = format!("0.5,0\n{}", "0,1\n1,0\n".repeat(5));
    for (text, second, first) in [
        ("0,0.5\n0.609375,0.734375\n0.390625,0.859375\n0.953125,0.921875\n", 0.609375, 0.0),
        (&against_the_leader, 0.0, 0.5),
        ("1,2\n3,1\n2,2\n", 3.0, 1.0),
        ("10,50\n1.5,2.5\n3.5,1.5\n2.5,0.5\n", 1.5, 10.0),
        ("0.25,0.5\n0.03125,0.15625\n0.71875,0.28125\n0.40625,0.09375\n", 0.03125, 0.25),
        ("0.25,0.5\n1,0\n0,0\n0,1\n1,1\n", 1.0, 0.25),
    ] {
        for (header, cost) in [(None, first), (Some(false), first), (Some(true), second)] {
            let table = cost_table(text, 2, json!({"range": [0, 64], "header": header})).unwrap();
            assert_eq!(table.costs[0] * 64.0, cost, "{text}");
            assert_eq!(!table.warnings.is_empty(), header.is_none(), "{text}");
        }
    }
}

#[test]
fn a_declared_header_that_may_be_either_of_two_lines_gets_a_warning_that_skip_settles() {
    for (text, played, upper, lower) in [
        ("# my data\n15,5\n32,57\n34,93\n", 32.0, 15.0, 32.0),
        ("# simulated costs\n0.25,0.75\n0.625,0.17\n", 0.625, 0.25, 0.625),
        ("# my data\n15 5\n32 57\n34 93\n", 15.0, 15.0, 32.0),
        ("Costs,weekly\n5,10\n81,52\n91,63\n", 5.0, 5.0, 81.0),
        ("Costs,weekly\n0.75,0.25\n0.625,0.17\n", 0.75, 0.75, 0.625),
    ] {
        for (skip, cost) in [(None, played), (Some(0), upper), (Some(1), lower)] {
            let options = json!({"header": true, "skip": skip, "range": [0, 128]});
            let table = cost_table(text, 2, options).unwrap();
            assert_eq!(table.costs[0] * 128.0, cost, "{text}");
            let is_warned = table.warnings.iter().any(|said| said.contains("`skip: 1` for line 2"));
            assert_eq!(is_warned, skip.is_none(), "{text}");
        }
    }
    let plain = cost_table("a,b\n0.63,0.17\n0.97,0.44\n", 2, json!({"header": true})).unwrap();
    assert_eq!((plain.costs[0], plain.warnings.len()), (0.63, 0));
}

#[test]
fn a_second_row_of_words_is_never_skipped_in_silence() {
    let rounds = "0.5,0.25\n1,0\n0.125,0.75\n";
    for (top, options, header) in [
        ("a,b\nerr,err\n", json!({}), 1),
        ("a,b\nerr,err\n", json!({"header": true}), 1),
        ("a,b\nerr,lost\n", json!({"columns": ["a", "b"]}), 1),
        ("a,b\nerr,lost\n", json!({}), 2),
    ] {
        let table = cost_table(format!("{top}{rounds}"), 2, options).unwrap();
        let said = format!("line {header} is taken as the header, and line {} is", 3 - header);
        assert!(table.costs == CLEAN && table.warnings[0].starts_with(&said), "{top}");
    }
    let titled = cost_table(format!("Costs, week 3\na,b\n{rounds}"), 2, json!({}));
    assert_eq!(titled.unwrap().warnings.len(), 0);
}

#[test]
fn a_comment_never_beats_a_header() {
    let options = json!({"columns": ["car", "tram"]});
    for text in [
        "# car, tram\nTram time,Car time\n0.93,0.73\n",
        "Tram time,Car time\n# car, tram\n0.93,0.73\n",
        "# car tram\nTram time Car time\n0.93 0.73\n",
    ] {
        assert!(read(text, options.clone()).is_err(), "{text}");
    }
    assert_eq!(read("# car, tram\ntram,car\n0.93,0.73\n", options), Ok(vec![0.73, 0.93]));
}
