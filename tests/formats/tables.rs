//! Text tables: one matrix however it was saved, and a stop wherever it could be two.

use std::fmt::Write;

use lapcheck::format::{Format, ReadOptions};

use crate::{assert_reads, assert_refuses, encodings, load, load_with, matrix, names};

const PLAIN: &str = "4 1 3 / 2 0 5";

#[test]
fn every_separator_and_every_kind_of_padding_gives_one_matrix() {
    assert_reads(
        [
            "4,1,3\n2,0,5\n",
            "4;1;3\n2;0;5",
            "4\t1\t3\n2\t0\t5\n",
            "4|1|3\n2|0|5\n",
            "   4   1 \t 3 \n   2   0   5\n",
            "4, 1, 3\n2, 0, 5\n",
            "4,\t1,\t3\n2,\t0,\t5\n",
            "sep=;\n4;1;3\n2;0;5\n",
            "\"sep=:\"\n4:1:3\n2:0:5\n",
            "\"4\",\"1\",\"3\"\n\"2\",\"0\",\"5\"\n",
            "# costs, in euros\n4,1,3 # Ann\n\n#9,9,9\n2,0,5\n# end\n",
            "4 1 3 # Ann\n2 0 5\n",
            "4,1,3,,\n,,,,\n2,0,5,,\n,,,,\n,,,,\n",
            "4,1,3,\n2,0,5\n",
            ",,,\n,4,1,3\n,2,0,5\n",
            "Costs\n4,1,3\n2,0,5\n",
            "Costs for March,,\n,,\n4,1,3\n2,0,5\n",
            "Costs for week 12\n4 1 3\n2 0 5\n",
            "Cost matrix\n4 1 3\n2 0 5\n",
            "[draft] costs\nExported 2024-03-01\n\n4;1;3\n2;0;5\n",
            "   4.0000000e+00   1.0000000e+00   3.0000000e+00\n   2.0000000e+00   0.0000000e+00   5.0000000e+00\n",
            "+4,1.,.3e1\n2.0D+00,-0,5\n\x1a",
        ]
        .map(|file| (file, PLAIN)),
    );
}

#[test]
fn labels_come_back_however_the_table_was_saved() {
    for (file, expected) in [
        (",x,y,z\nAnn,4,1,3\nBob,2,0,5\n", "Ann Bob / x y z"),
        ("who;x;y;z\nAnn;4;1;3\nBob;2;0;5\n", "Ann Bob / x y z"),
        ("Week 12\n\tJob 0\tJob 1\tJob 2\nW 0\t4\t1\t3\nW 1\t2\t0\t5\n", "W 0 W 1 / Job 0 Job 1 Job 2"),
        ("x,y,z\n4,1,3\n2,0,5\n", "0 1 / x y z"),
        ("Ann,4,1,3\nBob,2,0,5\n", "Ann Bob / 0 1 2"),
        ("Costs,,,\n,,,\n,x,y,z\nAnn,4,1,3\n,,,\nBob,2,0,5\n", "Ann Bob / x y z"),
        (",0,1,2\n0,4,1,3\n1,2,0,5\n", "0 1 / 0 1 2"),
        (",0,1,2\n17,4,1,3\n4,2,0,5\n", "17 4 / 0 1 2"),
        (",1,2,3\n1,4,1,3\n2,2,0,5\n", "1 2 / 1 2 3"),
        (",7,9,8\nAnn,4,1,3\nBob,2,0,5\n", "Ann Bob / 7 9 8"),
        ("worker,1,2,3\nAnn,4,1,3\nBob,2,0,5\n", "Ann Bob / 1 2 3"),
        ("id,x,y,z\n101,4,1,3\n205,2,0,5\n", "101 205 / x y z"),
        ("#,x,y,z\n1,4,1,3\n2,2,0,5\n", "1 2 / x y z"),
        ("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",4,1,3\n\"2\",2,0,5\n", "1 2 / V1 V2 V3"),
        ("\"V1\" \"V2\" \"V3\"\n\"1\" 4 1 3\n\"2\" 2 0 5\n", "1 2 / V1 V2 V3"),
        ("V1 V2 V3\n1 4 1 3\n2 2 0 5\n", "1 2 / V1 V2 V3"),
        ("   0  1  2\n0  4  1  3\n1  2  0  5\n", "0 1 / 0 1 2"),
        (",NA,EU,1st\n#1,4,1,3\n#2,2,0,5\n", "#1 #2 / NA EU 1st"),
        (",O1,O2,O3\nI1,4,1,3\nI2,2,0,5\n", "I1 I2 / O1 O2 O3"),
        (",\"x\ny\",\"a \"\"b\"\"\",'=z\n\"Lee, Ann\",4,1,3\nBob Roy,2,0,5\n", "Lee, Ann Bob Roy / x y a \"b\" =z"),
        (",x,x,z\nAnn,4,1,3\nAnn,2,0,5\n", "Ann Ann (2) / x x (2) z"),
    ] {
        let instance = load(file).instance;
        assert_eq!((&instance, names(&instance).as_str()), (&matrix(PLAIN), expected), "{file:?}");
    }
}

#[test]
fn every_encoding_and_line_ending_keeps_the_labels() {
    for file in encodings("Coûts\n;Zürich;Malmö\nRenée;1,5;2\nJosé;3;4\n") {
        let instance = load(&file).instance;
        assert_eq!((&instance, names(&instance).as_str()), (&matrix("1.5 2 / 3 4"), "Renée José / Zürich Malmö"));
    }
}

#[test]
fn a_character_or_a_line_ending_may_straddle_two_reads() {
    for padding in 65_510..65_540 {
        let file = format!("#{}\r\né€,1\r\nb,x\r\n", "-".repeat(padding));
        assert!(load_with(&file, |_| {}).unwrap_err().to_string().starts_with("in:3:3:"));
        assert_eq!(names(&load(file.replace('x', "2")).instance), "é€ b / 0");
    }
}

#[test]
fn decimal_commas_and_thousands_separators_read_exactly() {
    let rows = "1234.5 2 / -0.25 1000000";
    assert_reads([
        ("1234,5;2\n-0,25;1000000\n", rows),
        ("1.234,5;2\n-0,25;1.000.000\n", rows),
        ("1 234,5;2\n\u{2212}0,25;1\u{a0}000\u{a0}000\n", rows),
        ("1234,5\t2\n-0,25\t1,0E+6\n", rows),
        ("1234,5 2\n-0,25 1000000\n", rows),
        ("\"1234,5\",2\n\"-0,25\",1000000\n", rows),
        ("\"1,234.5\",2\n-0.25,\"1,000,000\"\n", rows),
        ("1'234.5;2\n-0.25;1'000'000\n", rows),
        ("\"$1,234.50\",$2.00\n-$0.25,\"$10,00,000\"\n", rows),
        ("1.234,50 €;2,00 €\n-0,25 €;1.000.000,00 €\n", rows),
        ("\"1,200\",300\n5,6\n", "1200 300 / 5 6"),
        ("1.200,300\n5,6\n", "1.2 300 / 5 6"),
        ("1.200;0.300\n5;6\n", "1.2 0.3 / 5 6"),
        ("1.79769e+308,5e-324\n", "1.79769e+308 5e-324"),
    ]);
}

#[test]
fn every_mark_for_a_missing_edge_is_one() {
    for mark in ["", " ", "inf", "INF", "+Inf", "Infinity", "NA", "na", "NaN", "nan", "-", "#N/A", "\"\"", "None"] {
        assert_reads([
            (format!("4,{mark},3\n{mark},0,5\n2,1,{mark}\n"), "4 _ 3 / _ 0 5 / 2 1 _"),
            (format!("{mark},11,8\n8,{mark},7\n"), "_ 11 8 / 8 _ 7"),
        ]);
    }
    assert_reads([
        ("inf,inf\n1,2\n", "_ _ / 1 2"),
        ("NA,NA\nNA,NA\n", "_ _ / _ _"),
        (",x,y\nAnn,,\nBob,1,\n", "_ _ / 1 _"),
        (",0,1\n0,,\n1,1,2\n", "_ _ / 1 2"),
    ]);
}

#[test]
fn minus_infinity_is_a_missing_edge_only_when_maximising() {
    let maximised = |file| load_with(file, |options| options.maximize = true);
    assert_eq!(maximised("1,-inf\n3,4").unwrap().instance, matrix("1 _ / 3 4").maximize(true));
    assert_eq!(maximised("1,inf\n3,4").unwrap().instance, matrix("1 _ / 3 4").maximize(true));
    assert!(maximised("1,-inf\ninf,4").unwrap_err().to_string().starts_with("in:2:1:"));
    assert_refuses([("1,-Inf\n3,4", "in:1:3: -inf marks a missing edge only with --maximize")]);
}

#[test]
fn a_typo_in_any_cell_is_never_a_label_a_title_or_a_missing_edge() {
    for (rows, cols) in [(1, 1), (1, 3), (3, 1), (2, 2), (3, 3), (2, 4)] {
        for typo in ["1O", "l2", "3..5", "1.2.3", "4x", "5%", "--6", "1e", "#DIV/0!", "?", "1e999999999"] {
            for (at, separator) in
                (0..rows * cols).flat_map(|at| [",", ";", "\t", " "].map(|separator| (at, separator)))
            {
                let cell = |index: usize| if index == at { typo.into() } else { (17 + 3 * index).to_string() };
                let line = |row| (0..cols).map(|col| cell(row * cols + col)).collect::<Vec<_>>().join(separator) + "\n";
                let file: String = (0..rows).map(line).collect();
                let message = load_with(&file, |_| {}).expect_err(&file).to_string();
                assert!(
                    message.starts_with(&format!("in:{}:", at / cols + 1)) && message.contains(typo),
                    "{file}{message}"
                );
            }
        }
    }
}

#[test]
fn a_damaged_table_is_refused_at_the_damage() {
    assert_refuses([
        ("1,2,3\n4,5\n6,7,8\n", "in:2:3: this row has 2 cells, but line 1 has 3"),
        ("7,2\n4,5,6\n", "in:2:5: this row has 3 cells, but line 1 has 2"),
        ("1,2,3,\n4,5,\n", "in:2: this row has 3 cells"),
        ("x,y\n7,2,3\n4,5,6\n", "in:2:5: this row has 3 cells, but line 1 has 2"),
        (",x,y\nAnn,1\nBob,2,3\n", "in:2:5:"),
        ("Ann Lee 3 4\nBob 1 2\n", "in:1:"),
        ("1,2\nabc,4\n", "in:2:1: in column 1, `abc` is not a number"),
        ("abc,2\n3,4\n", "in:1:1:"),
        (",x,y\nAnn,four,\nBob,1,2\n", "in:2:5:"),
        ("x,y\nEUR,EUR\n1,2\n", "in:2:1:"),
        (",x,y\n,-,-\nAnn,1,2\n", "in:2:1: this row has neither"),
        ("inf,1\nimf,2\n", "in:2:1:"),
        ("inf,x,inf\n1,2,3\n", "in:1:5:"),
        ("x,inf,inf\n1,2,3\n", "in:1:1:"),
        (",x,3\n4,5,6\n", "in:1:2:"),
        ("1.5;2\n3,5;4\n", "in:2:1: in column 1, `3,5` is not a number in a table with a decimal point"),
        ("$1,€2\n", "another currency"),
        ("1,\"2\n3,4\n", "in:1:3: this quote is never closed"),
        ("1,2\n3,4\nSource: a survey\n", "in:3:1:"),
        ("", "empty"),
        ("# nothing\n\n", "empty"),
        ("x,y\n", "no row of numbers"),
        ("1,2\0\n", "binary"),
    ]);
}

#[test]
fn where_a_table_has_two_readings_the_option_in_the_message_gives_each() {
    type Set = fn(&mut ReadOptions, bool);
    let (header, labels): (Set, Set) = (|o, yes| o.header = Some(yes), |o, yes| o.row_labels = Some(yes));
    let (comma, keep): (Set, Set) = (|o, yes| o.decimal_comma = Some(yes), |o, yes| o.keep_empty = Some(yes));
    let edges: Set = |o, yes| o.format = Some(if yes { Format::Edges } else { Format::Csv });
    let (indices, spaces): (Set, Set) =
        (|o, yes| o.indices = Some(yes), |o, yes| o.separator = Some(if yes { ' ' } else { ',' }));
    for (file, flag, set, yes, no) in [
        ("1,234;5\n6;7\n", "--decimal", comma, "1.234 5 / 6 7", "1234 5 / 6 7"),
        ("1.234;5\n6;7\n", "--decimal", comma, "1234 5 / 6 7", "1.234 5 / 6 7"),
        ("1.234\t5\n6\t7\n", "--decimal", comma, "1234 5 / 6 7", "1.234 5 / 6 7"),
        ("1 200,3 400\n", "--separator", spaces, "1 200.3 400", "1200 3400"),
        (",5,3\n4,2,7\n1,9,8\n", "--header", header, "2 7 / 9 8", "_ 5 3 / 4 2 7 / 1 9 8"),
        (",1,2\n1,,3\n2,3,\n", "--header", header, "_ 3 / 3 _", "_ 1 2 / 1 _ 3 / 2 3 _"),
        ("0,1,2\n4,1,3\n2,0,5\n3,2,2\n", "--header", header, "4 1 3 / 2 0 5 / 3 2 2", "0 1 2 / 4 1 3 / 2 0 5 / 3 2 2"),
        ("Cost matrix\n1 5 6\n2 7 9\n", "--header", header, "5 6 / 7 9", "1 5 6 / 2 7 9"),
        ("0,4,1,3\n1,2,0,5\n2,3,2,2\n", "--row-labels", labels, "4 1 3 / 2 0 5 / 3 2 2", "0 4 1 3 / 1 2 0 5 / 2 3 2 2"),
        ("0,1\n0.5,2.0\n1.5,3.5\n", "--header", header, "0.5 2 / 1.5 3.5", "0 1 / 0.5 2 / 1.5 3.5"),
        (",,0\n0,0,4\n0,1,3\n1,0,2\n1,1,9\n", "--format", edges, "4 3 / 2 9", "_ _ 0 / 0 0 4 / 0 1 3 / 1 0 2 / 1 1 9"),
        ("k,x,y\n1,5,6\n2,7,9\n", "--row-labels", labels, "5 6 / 7 9", "1 5 6 / 2 7 9"),
        ("4,1,3\n,,\n2,0,5\n", "--keep-empty", keep, "4 1 3 / _ _ _ / 2 0 5", PLAIN),
        ("4,1,\n3,2,\n7,5,\n", "--keep-empty", keep, "4 1 _ / 3 2 _ / 7 5 _", "4 1 / 3 2 / 7 5"),
        ("Ann,,\nBob,1,\nCyd,2,3\n", "--keep-empty", keep, "_ _ / 1 _ / 2 3", "1 _ / 2 3"),
        ("0,0,4\n0,1,3\n1,0,2\n1,1,9\n", "--format", edges, "4 3 / 2 9", "0 0 4 / 0 1 3 / 1 0 2 / 1 1 9"),
        ("row,col,cost\n0,0,4\n2,1,3\n", "--indices", indices, "4 _ / _ _ / _ 3", "4 _ / _ 3"),
    ] {
        assert_refuses([(file, flag)]);
        for (answer, rows) in [(true, yes), (false, no)] {
            let found = load_with(file, |options| set(options, answer)).map(|loaded| loaded.instance);
            assert_eq!(found.map_err(|error| error.to_string()), Ok(matrix(rows)), "{file:?} with {flag} {answer}");
        }
    }
    assert_refuses([(",x,y\nAnn,1,2\nBob,3,4\nTotal,4,6\n", "the last row, `Total`, may be totals")]);
}

#[test]
fn small_matrices_that_happen_to_count_are_still_matrices() {
    assert_reads([
        ("0,1\n0,1\n", "0 1 / 0 1"),
        ("0,1,2\n1,0,1\n2,1,0\n", "0 1 2 / 1 0 1 / 2 1 0"),
        ("1,2,3\n4,5,6\n7,8,9\n10,11,12\n", "1 2 3 / 4 5 6 / 7 8 9 / 10 11 12"),
        ("x,y,z\n1,2,3\n2,4,6\n3,6,9\n", "1 2 3 / 2 4 6 / 3 6 9"),
        ("0,1,2\n2,0,1\n3,3,0\n1,0,0\n", "0 1 2 / 2 0 1 / 3 3 0 / 1 0 0"),
        ("0,0,2\n0,1,1\n1,0,0\n1,2,0\n", "0 0 2 / 0 1 1 / 1 0 0 / 1 2 0"),
        ("5\n", "5"),
        ("5\n3\n7\n", "5 / 3 / 7"),
    ]);
}

#[test]
fn rows_past_the_sample_are_held_to_what_it_showed() {
    let mut file = String::new();
    (0..3_000).for_each(|row| writeln!(file, "{};7", 5 + row % 3).unwrap());
    assert_eq!(load(format!("{file}1,5;2\n")).instance.weight(3_000, 0), Some("1.5".parse().unwrap()));
    for (last, words) in [("1,500;2", "--decimal"), ("Ann;2", "in:3001:1:"), ("1;2;3", "in:3001:5:")] {
        let message = load_with(format!("{file}{last}\n"), |_| {}).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn edge_lists_are_found_by_their_headers_or_their_names() {
    for (file, expected) in [
        ("person,object,cost\nAnn,x,4\nAnn,y,1\nBob,y,2\n", "Ann Bob / x y"),
        ("Rota\n\nCost (EUR);Task;Worker ID\n4,0;x;Ann\n1;y;Ann\n2;y;Bob\n", "Ann Bob / x y"),
        (",source,target,weight,note\n0,Ann,x,4,\n1,Ann,y,1,new\n2,Bob,y,2,\n", "Ann Bob / x y"),
        ("a,b,c\nAnn,x,4\nAnn,y,1\nBob,x,NA\nBob,y,2\n", "Ann Bob / x y"),
        ("person,object,cost\nAnn,x,\nAnn,x,4\nAnn,y,1\nBob,y,2\n", "Ann Bob / x y"),
        (",,0\nAnn,x,4\nAnn,y,1\nBob,y,2\n", "Ann Bob / x y"),
        ("nurse,shift,fee,note\nAnn,x,4,new\nAnn,y,1,old\nBob,y,2,old\n", "Ann Bob / x y"),
        ("worker,task,cost\n1,Ann,x,4\n2,Ann,y,1\n4,Bob,y,2\n", "Ann Bob / x y"),
        ("worker,task,cost\nr,Ann,x,4\nr,Ann,y,1\ns,Bob,y,2\n", "Ann Bob / x y"),
        ("Ann x 4\nAnn y 1\nBob y 2\n", "Ann Bob / x y"),
        ("i,j,c\n1,1,2\n0,1,1\n0,0,4\n", "0 1 / 0 1"),
        ("from\tto\tcost\n1\t3\t4\n1\t4\t1\n2\t4\t2\n", "1 2 / 3 4"),
        ("nurse,ward,cost\n205,31,2\n101,30,4\n101,31,1\n", "101 205 / 30 31"),
    ] {
        let instance = load(file).instance;
        assert_eq!((&instance, names(&instance).as_str()), (&matrix("4 1 / _ 2"), expected), "{file:?}");
    }
    assert_refuses([
        ("person,object,cost\nAnn,x,4\nBob,y\n", "in:3:5: this row has 2 cells"),
        ("person,object,cost\nAnn,x,4\nBob,y,1O\n", "in:3:7:"),
        ("person,object,cost\nAnn,,4\n", "in:2:5:"),
        ("person,object,cost\n0,0,4\n1,1,4\n1O,1,4\n", "in:4: `1O` is not an index"),
        ("person,object,cost\nAnn,x,about 4\nBob,y,2\n", "in:2:7:"),
        ("Ann,x,about 4\nAnn,y,1\nBob,y,2\n", "in:1:7:"),
        ("id,nurse,shift,fee\n1,Ann,x,4\n2,Bob,y,2\n", "`shift` may name an end"),
        ("id,nurse,shift,fee\n1,Ann,7,4\n2,Bob,8,2\n", "`shift` may name an end"),
        ("day,nurse,shift,cost\nMon,Ann,x,4\nMon,Bob,y,2\n", "`shift` may name an end"),
        ("worker,task,cost\nAnn,x,4,5\nBob,y,2,5\n", "in:2:9: this row has 4 cells"),
        ("row,col,cost\n0,0,1,5\n0,1,0,5\n1,1,1,5\n", "in:2:7: this row has 4 cells"),
        ("Ann,x,1O\nAnn,y,1\nBob,y,2\n", "in:1:7:"),
    ]);
}

#[test]
fn the_notes_say_what_was_inferred() {
    let mut notes = String::new();
    for entry in ["excel-german.csv", "excel-unicode.txt", "pandas.csv", "rota.csv", "scipy.mtx", "pandas.xlsx"] {
        let file = std::fs::read(format!("{}/fixtures/formats/{entry}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let loaded = lapcheck::format::read(entry, &file[..], &ReadOptions::default()).unwrap();
        assert_eq!(loaded.instance, matrix("1200.5 _ 3 / 2 0 5"), "{entry}");
        writeln!(notes, "{}\n  {}", loaded.notes.join("\n"), names(&loaded.instance)).unwrap();
    }
    insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("formats__notes", notes);
    });
}
