//! Tables that have more than one plausible reading, and those that only seem to.

use std::fmt::Write;

use lapcheck::format::{Format, ReadOptions};

use crate::{assert_reads, assert_refuses, gzip, load, load_with, matrix, names};

fn apply(flags: &str, options: &mut ReadOptions) {
    for flag in flags.split(' ').collect::<Vec<_>>().chunks(2) {
        let yes = Some(flag[1] == "yes");
        match flag[0] {
            "--header" => options.header = yes,
            "--row-labels" => options.row_labels = yes,
            "--totals" => options.totals = yes,
            "--same-names" => options.same_names = yes,
            "--keep-empty" => options.keep_empty = yes,
            "--indices" => options.indices = yes,
            "--decimal" => options.decimal_comma = Some(flag[1] == "comma"),
            "--separator" => options.separator = Some(if flag[1] == "comma" { ',' } else { ' ' }),
            "--weights" => options.weights = Some(flag[1].into()),
            "--format" => options.format = flag[1].parse().ok(),
            other => panic!("{other} is no flag"),
        }
    }
}

#[test]
fn a_stop_shows_each_reading_in_a_line_whose_flags_give_it() {
    for (file, readings) in [
        ("van,n,s\n1,70,90\n2,80,60\n3,50,40\n", ["1 70 90 / 2 80 60 / 3 50 40", "70 90 / 80 60 / 50 40"]),
        ("van,n\n101,7\n102,8\n103,5\n", ["101 7 / 102 8 / 103 5", "7 / 8 / 5"]),
        ("ward,7,9\nAnn,4,1\nBob,2,0\n", ["7 9 / 4 1 / 2 0", "4 1 / 2 0"]),
        ("Ward,15,20,25\nAnn,4,1,3\nBob,2,0,5\n", ["15 20 25 / 4 1 3 / 2 0 5", "4 1 3 / 2 0 5"]),
        ("0,1\n4.5,1.0\n", ["0 1 / 4.5 1", "4.5 1"]),
        ("3 2\n4 1\n2 0\n7 7\n", ["3 2 / 4 1 / 2 0 / 7 7", "4 1 / 2 0 / 7 7"]),
        ("van A  van B\n0 40 10\n1 20 15\n", ["0 40 10 / 1 20 15", "40 10 / 20 15"]),
        ("a,b,c\n2,1,9\n1,1,8\n1,2,7\n2,2,6\n", ["2 1 9 / 1 1 8 / 1 2 7 / 2 2 6", "8 7 / 9 6"]),
        ("Ann,1,9\nAnn,2,8\nBob,1,7\nBob,2,6\n", ["1 9 / 2 8 / 1 7 / 2 6", "9 8 / 7 6"]),
        ("row,col,price,time\n0,0,4,7\n0,1,1,8\n", ["4 1", "7 8"]),
        ("a,b,0\nAnn,x,4\nAnn,y,1\nBob,x,2\nBob,y,3\n", ["0 _ _ / _ 4 1 / _ 2 3", "4 1 / 2 3"]),
        (",x,All\nAnn,4,4\nBob,2,2\nAll,3,3\n", ["4 / 2", "4 4 / 2 2 / 3 3"]),
        (",x,y,All\nAnn,4,2,3\nBob,2,0,1\n", ["4 2 / 2 0", "4 2 3 / 2 0 1"]),
        ("Ann\tx\t1,200\nBob\ty\t3,500\n", ["1200 _ / _ 3500", "1.2 _ / _ 3.5"]),
        ("Ann 1,5\nBob 2,5\n", ["5 / 5", "1.5 / 2.5"]),
        ("Ann,x,4\nANN.,y,1\n", ["4 1", "4 _ / _ 1"]),
        ("Ann,,\nBob,1,\nCyd,2,3\n", ["1 _ / 2 3", "_ _ / 1 _ / 2 3"]),
        ("4,1,3\n,,\n2,0,5\n", ["4 1 3 / 2 0 5", "4 1 3 / _ _ _ / 2 0 5"]),
        ("row,col,cost\n0,0,4\n2,1,3\n", ["4 _ / _ 3", "4 _ / _ _ / _ 3"]),
    ] {
        let message = load_with(file, |_| {}).expect_err(file).to_string();
        let lines: Vec<_> = message.lines().filter_map(|line| line.strip_prefix("  with ")?.split_once(": ")).collect();
        assert_eq!(lines.len(), 2, "{message}");
        for ((flags, summary), rows) in lines.into_iter().zip(readings) {
            let found = load_with(file, |options| apply(flags, options)).expect(&message).instance;
            assert_eq!(found, matrix(rows), "{message}");
            assert!(summary.starts_with(&format!("{}x{},", found.rows(), found.cols())), "{message}");
        }
    }
}

#[test]
fn a_reading_that_leaves_a_token_unexplained_gives_way() {
    assert_reads([
        ("Ann;x;4,5\nAnn;y;1,5\nBob;y;2,5\n", "4.5 1.5 / _ 2.5"),
        ("who;what;fee\nAnn;x;4,5\nAnn;y;1\nBob;y;2,5\n", "4.5 1 / _ 2.5"),
        ("Ann|x|4,5\nAnn|y|1,5\n", "4.5 1.5"),
        ("Job 1, part 2\t4\t1\nJob 2, part 1\t2\t0\n", "4 1 / 2 0"),
        ("Van 1,500,300\nVan 2,100,200\n", "500 300 / 100 200"),
        ("person,job,0\nAnn,x,4\nBob,y,2\n", "4 _ / _ 2"),
        ("level_0,level_1,0\n0,0,4\n1,1,2\n", "4 _ / _ 2"),
        (",fee,fee\nday,1,2\nnurse,,\nAnn,4,1\nBob,2,0\n", "4 1 / 2 0"),
        ("a,b,c,d,e\n0,1,1,0,1\n1,2,2,1,0\n0,2,1,0,1\n1,1,2,2,2\n", "0 1 1 0 1 / 1 2 2 1 0 / 0 2 1 0 1 / 1 1 2 2 2"),
        ("nurse,0,1\n0,4,1\n1,2,0\n", "4 1 / 2 0"),
    ]);
}

#[test]
fn a_coincidence_gets_a_note_and_no_stop() {
    let summed = "a,4,1,3\nb,2,0,5\nc,1,1,1\nd,7,2,9\n";
    for (file, rows, note) in [
        (summed, "4 1 3 / 2 0 5 / 1 1 1 / 7 2 9", "--totals yes"),
        (",a,b,c,d\nx,1,1,1,3\ny,2,0,1,3\nz,0,0,2,2\n", "1 1 1 3 / 2 0 1 3 / 0 0 2 2", "--totals yes"),
        (",Mall,Hall,All\nx,1,2,4\ny,3,6,1\n", "1 2 4 / 3 6 1", "--totals yes"),
        ("emp,t\n101,8\n104,3\n107,2\n", "101 8 / 104 3 / 107 2", "--row-labels yes"),
        ("source,target,weight\na,x,1\nA,y,2\n", "1 _ / _ 2", "two vertices"),
    ] {
        let loaded = load(file);
        assert_eq!(loaded.instance, matrix(rows));
        assert!(loaded.notes.join("\n").contains(note), "{file}");
    }
    assert_eq!(load_with(summed, |options| options.totals = Some(true)).unwrap().instance.rows(), 3);
    assert_refuses([(",a,b,c,Σ\nx,1,1,1,3\ny,2,0,1,3\nz,0,0,2,2\nΣ,3,1,4,8\n", "may be totals")]);
}

#[test]
fn no_flag_leads_to_a_table_with_no_columns_and_no_typo_gets_a_hint() {
    for file in ["4\n1\n7\n", "W = [4 1;\n 2 0];\n", "4 1 3;\n2 0 5\n"] {
        assert!(load_with(file, |options| options.row_labels = Some(true)).is_err(), "{file}");
    }
    for file in ["1O,2\n3,4\n", "4,1x\n3,4\n"] {
        assert!(!load_with(file, |_| {}).unwrap_err().to_string().contains("--"), "{file}");
    }
    let wide = "4,1,3,7\n2,0,5,7\n";
    assert!(load_with(wide, |options| options.format = Some(Format::Edges)).is_err());
    assert!(load_with("row,col,cost\n0,0,4\n", |options| options.weights = Some("fee".into())).is_err());
}

#[test]
fn the_shape_of_a_long_table_counts_as_evidence_too() {
    let table = |rows: usize| {
        let mut file = String::new();
        for row in 0..rows {
            let cells: Vec<_> = (0..300).map(|col: usize| row.abs_diff(col).to_string()).collect();
            writeln!(file, "{}", cells.join(",")).unwrap();
        }
        file
    };
    assert_eq!(load(table(300)).instance.rows(), 300);
    let shaped = format!("2500 2\n{}", "17 4\n".repeat(2_500));
    assert_refuses([(table(301), "--header yes"), (shaped, "--header yes")]);
}

#[test]
fn names_that_look_the_same_are_one_vertex() {
    let loaded = load("row,col,cost\nAnn Lee,x,4\nAnn\u{a0}Lee,y,1\nAnn  Lee\u{200b},z,3\n");
    assert_eq!((&loaded.instance, names(&loaded.instance).as_str()), (&matrix("4 1 3"), "Ann Lee / x y z"));
    assert!(loaded.notes[1].contains("line 3"));
    assert_reads([("Ren\u{e9},x,4\nRene\u{301},y,1\n", "4 1"), ("a,x,4\nA,x,1\n", "4 / 1")]);
}

#[test]
fn a_key_that_seems_to_give_the_sense_is_never_passed_over() {
    for member in [r#""MAXIMIZE": true"#, r#""minimize": false"#, r#""sense": "max""#] {
        let file = format!(r#"{{{member}, "costs": [[1, 2]]}}"#);
        assert_refuses([(&file, "greatest total")]);
        assert!(load_with(&file, |options| options.maximize = true).is_ok());
    }
    assert_reads([(r#"{"Maximize": false, "max": 1, "sense": "min", "costs": [[1, 2]]}"#, "1 2")]);
}

#[test]
fn zeros_may_follow_gzip_but_nothing_else_may() {
    let [first, second] = ["4,1\n", "2,0\n"].map(|text| gzip(text.as_bytes()));
    assert_reads([([&first[..], &vec![0; 70_000], &second, &[0; 3]].concat(), "4 1 / 2 0")]);
    assert_refuses([([&first[..], b"\0\x002,0\n"].concat(), "gzip")]);
}

#[test]
fn blanks_inside_a_label_or_in_place_of_a_cell_never_shift_the_weights() {
    let vans = "Van 1  40  10\nVan 2  20  15\n";
    assert_refuses([
        (vans, "in:2:1: the label `Van` repeats"),
        ("     a    b    c\nx       1.0  2.0\ny  3.0       4.0\nz  5.0  6.0     \n", "some cell is blank"),
        (" 12 35\n41  57\n63 78 \n", "some cell is blank"),
        (" x y z\na  12 35\nb 41  57\nc 63 78 \n", "some cell is blank"),
        ("Ann\t400 100 300\nBob\t200 100 500\n", "one number or several"),
        ("| 4 100 |\n| 2 200 |\n", "one number or several"),
    ]);
    assert_eq!(load_with(vans, |o| o.row_labels = Some(true)).unwrap().instance, matrix("1 40 10 / 2 20 15"));
    assert_eq!(load_with("Ann\t4 100\n", |o| o.separator = Some('\t')).unwrap().instance, matrix("4100"));
    assert_reads([
        ("5  10\n10 5 \n", "5 10 / 10 5"),
        ("       Job\nnurse     \n0       14\n1       27\n2       31\n", "14 / 27 / 31"),
        ("   Job\n0   14\n1   27\n", "14 / 27"),
        (",Job 1\nVan 1,8\nVan 2,3\n", "8 / 3"),
        ("index,Job 1\nVan 1,8\nVan 2,3\n", "8 / 3"),
        ("       a  b\nx      4  1\ny  20000  0\n", "4 1 / 20000 0"),
        ("Ann\t4 100\t7\nBob\t2 200\t9\n", "4100 7 / 2200 9"),
    ]);
}
