//! Answers at the edge of each rule by which the reader chooses a reading.

use assert_cmd::cargo::cargo_bin_cmd;

use crate::npy;

const SQUARE: &str = "9,1,9\n9,9,2\n3,9,9\n";
const WIDE: &str = "9,1,9,9\n8,9,2,9\n";
const TWO: &str = "9,1\n2,9\n";
const TWO_BY_THREE: &str = "9,1,9\n9,9,2\n";
const ONE: &str = "7\n";
const ROW: &str = "5,3,7\n";
const COLUMN: &str = "5\n3\n7\n";
const NAMED: &str = ",x,y,z\nAnn,9,1,9\nBob,9,9,2\nCy,3,9,9\n";
const DIMACS: &str = "p asn 4 4\nn 1\nn 2\na 1 3 0\na 1 4 1\na 2 3 5\na 2 4 1\n";
const FROM_ONE: &str = " 3\n 9 1 9 9 9 2 3 9 9\n";
const SHORT: &str = "1,inf,inf\n2,inf,inf\n3,4,5\n";
const TALL: &str = "9,1\n9,9\n3,9\n";
const HALVES: &str = "9,1.26,9\n9,9,2\n3,9,9\n";

/// A matrix whose one optimum gives each row the next column.
fn cycle(size: usize) -> String {
    let row = |row| (0..size).map(|col| if col == (row + 1) % size { "1" } else { "9" }).collect::<Vec<_>>().join(",");
    (0..size).map(|at| row(at) + "\n").collect()
}

/// The verdict and how the answer was read, the `--answer-as` of each reading if it is unclear, or why it is refused.
/// `(hint)` stands for the note that JSON looks numbered from 1.
fn outcome(instance: impl AsRef<[u8]>, flags: &str, answer: impl AsRef<[u8]>) -> String {
    let (file, mut command) = (tempfile::NamedTempFile::new().unwrap(), cargo_bin_cmd!());
    std::fs::write(&file, instance).unwrap();
    command.arg("check").arg(file.path()).arg("-").args(flags.split_whitespace()).write_stdin(answer.as_ref());
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let between = |start, end| text.split(start).skip(1).filter_map(|rest| rest.split(end).next()).collect::<Vec<_>>();
    let (read, choices) = (between("answer read as ", ';').concat(), between("with --answer-as ", ':'));
    let hint = if text.contains("look numbered from 1") { " (hint)" } else { "" };
    match output.status.code() {
        Some(0) => format!("right: {read}{hint}"),
        Some(1) => format!("wrong: {read}{hint}"),
        Some(2) if !choices.is_empty() => format!("unclear: {}", choices.join(" ")),
        Some(2) => format!("refused: {}", between("error: ", '\n').concat().trim_start_matches("<stdin>:").trim()),
        _ => text,
    }
}

#[track_caller]
fn assert_outcomes(instance: &str, flags: &str, cases: &[(&str, &str)]) {
    let found = cases.iter().map(|case| (case, outcome(instance, flags, case.0)));
    let wrong: Vec<_> = found.filter(|(case, found)| case.1 != found).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn bare_numbers_are_read_by_their_count_and_their_fit() {
    assert_outcomes(
        SQUARE,
        "",
        &[
            ("1 -1.0 0", "wrong: each row's column, numbered from 0"),
            ("6\n0 1\n1 2", "refused: 1:1: expected a row, its column and perhaps their weight on this line"),
            ("6\n1 2", "refused: 1:1: expected a row, its column and perhaps their weight on this line"),
            ("0,1,2\n0,1,0\n0,0,1\n1,0,0", "right: a matrix that marks each pair under a header"),
            (
                "|0|1\n|1|2\n|2|0",
                "refused: 1:4: this is the weight of no pair; leave out empty cells, and give a total as `cost N`",
            ),
            ("3 1 1 1", "wrong: each row's column, numbered from 1"),
            (" 0 1\n1 2 2\n2 0 3", "right: pairs, numbered from 0"),
            ("NA\n1\n2\n0", "wrong: each row's column, numbered from 0"),
        ],
    );
    assert_outcomes(
        WIDE,
        "",
        &[
            ("4 4", "wrong: each row's column, numbered from 1"),
            (
                "2\n1\n2",
                "unclear: columns,from-0 columns,total,from-0 columns,total,from-1 columns,total-below,from-0 columns,total-below,from-1 columns,header,from-0 columns,header,from-1 columns,from-1",
            ),
            ("0 1\n0 1 -1 -1", "refused: 2:1: expected a row, its column and perhaps their weight on this line"),
            ("0 0 1 0 0\n1 0 0 1 0", "right: a matrix that marks each pair beside an index"),
            ("0 1 1 1\n1 0 0 0", "wrong: a matrix that marks each pair"),
            ("0 1 -1 -1\n1 2 -1 -1", "right: a list of rows and one of their columns, numbered from 0"),
        ],
    );
    assert_outcomes(
        TWO,
        "",
        &[
            ("0 1", "wrong: each row's column, numbered from 0"),
            ("0 0 1\n1 1 0", "unclear: pairs,from-0 pairs,index,from-0 mask,index"),
        ],
    );
    assert_outcomes(
        TWO_BY_THREE,
        "",
        &[
            ("0 1 5\n1 2 5", "unclear: pairs,from-0,no-total pairs,from-0,with-total"),
            ("0 1 0\n1 0 1", "wrong: pairs, numbered from 0"),
        ],
    );
    assert_outcomes(
        ONE,
        "",
        &[
            ("0 0", "right: pairs, numbered from 0"),
            ("0 1", "wrong: pairs, numbered from 0"),
            ("0 0 0", "right: pairs, numbered from 0"),
        ],
    );
    assert_outcomes(
        COLUMN,
        "",
        &[("0 1 0", "unclear: columns,from-0 columns,from-1 pairs,index,from-0"), ("3", "right: a total alone")],
    );
    assert_outcomes(
        "9,1,9,9\n9,9,2,9\n9,9,9,3\n4,9,9,9\n",
        "",
        &[("1 2 -1 0\n3 0 1 -1", "wrong: lap's x and y, numbered from 0")],
    );
    assert_outcomes(NAMED, "", &[("3 3 0", "wrong: each row's column, numbered from 0")]);
    assert_outcomes(DIMACS, "", &[("1 1\n2 2", "right: pairs, numbered from 1")]);
    assert_outcomes(FROM_ONE, "", &[("1 2 0", "right: each row's column, numbered from 0")]);
    assert_outcomes("9,1.26\n2.5,9\n", "", &[("0 1 1.26", "wrong: pairs, numbered from 0")]);
    assert_outcomes(
        TALL,
        "",
        &[
            ("1 -1 0\n2 1", "refused: 2:1: as lap's x and y, the two lists disagree"),
            ("0 1 2\n1 0 0", "wrong: pairs, numbered from 0, passing over its third column"),
        ],
    );
    assert_outcomes(
        &cycle(6),
        "",
        &[
            ("1 2 3 4\n5 0", "right: each row's column, numbered from 0"),
            ("0 1 1\n1 2 1", "wrong: pairs, numbered from 0"),
        ],
    );
    assert_outcomes(HALVES, "", &[("1 2 1.3", "wrong: pairs, numbered from 1")]);
    assert_outcomes(
        "9000000,3000002.5\n2000000,9000000\n",
        "",
        &[
            ("0 1 3e+06\n1 0 2e+06", "right: pairs, numbered from 0"),
            ("0 1 3000002.5\n1 0 2000001", "unclear: pairs,from-0,no-total pairs,from-0,with-total"),
        ],
    );
    assert_outcomes(ROW, "", &[("2", "unclear: columns,from-0 columns,from-1")]);
}

#[test]
fn words_beside_the_pairs_are_taken_in_or_refused() {
    assert_outcomes(
        SQUARE,
        "",
        &[
            ("cost 7", "wrong: a total alone"),
            ("None\ncost 6", "wrong: each row's column with a total, numbered from 0"),
            ("infeasible x y", "refused: 1:1: `infeasible` is not an index, nor null or -1 for an unmatched row"),
            ("Run 3:\ninfeasible", "wrong: a claim of infeasibility, passing over `3`"),
            ("Run 3:\ncost 6", "refused: the answer lists no pair; if none is possible, it should say `infeasible`"),
            (
                "The minimum cost is 6\n1 2 0",
                "refused: 1:1: expected a row, its column and perhaps their weight on this line",
            ),
            ("Result (6):\n1 2 0", "right: each row's column, numbered from 0, passing over `6`"),
            (
                "# mine\n\n[1, 2,\n# ok\n 0, x]",
                "refused: 5:5: `x` is not an index, nor null or -1 for an unmatched row",
            ),
            ("comment\ns 6", "right: a total alone"),
            (
                "a -> b\n0 -> 1\n1 -> 2\n2 -> 0",
                "refused: 1:1: `a` is not an index, nor null or -1 for an unmatched row",
            ),
            ("result\ns 6", "refused: 1:1: expected `s VALUE`, `f SRC DST FLOW` or a `c` comment"),
            ("# optimal: cost 6, proved", "wrong: pairs with a total, numbered from 0"),
            ("# numbered from 0\n2 3 1", "wrong: each row's column, numbered from 0"),
            ("0 1\n1 2\n2 0\ndtype: int64", "right: pairs, numbered from 0"),
            ("# optimal: time 7, proved\n1 2 0", "right: each row's column, numbered from 0"),
            ("# infeasible starts are repaired\n1 2 0", "right: each row's column, numbered from 0"),
            ("# infeasible: none\n", "wrong: a claim of infeasibility"),
            ("Result\n0 -> 1\n1 -> 2\n2 -> 0", "right: pairs, numbered from 0"),
        ],
    );
    assert_outcomes(ONE, "", &[("None", "wrong: each row's column, numbered from 0")]);
    assert_outcomes(
        ",x,\"y, z\",(w)\nAnn Lee,9,1,9\n#2,9,9,2\ns,3,9,9\n",
        "",
        &[("Ann Lee\tq\n#2\t(w)\ns\tx", "refused: 1:9: the instance has no column `q`")],
    );
    assert_outcomes(DIMACS, "", &[("s 1\nf 1 3 1\nf 2 4 1", "right: a DIMACS solution with a total")]);
    assert_outcomes(FROM_ONE, "", &[("f 1 2 1\nf 2 3 1\nf 3 1 1", "right: a DIMACS solution, numbered from 1")]);
    assert_outcomes(",\"6\"\" pipe\",b\n\"2\"\" nut\",1,9\nq,9,1\n", "", &[("2\" nut\t-1\nq\tb", "wrong: pairs")]);
}

#[test]
fn brackets_say_what_their_lists_are() {
    assert_outcomes(
        SQUARE,
        "",
        &[
            ("[6]", "unclear: columns,from-0 cost"),
            (r#"{"assignment": [1, 2, 0], "objective": 7}"#, "unclear: no-total with-total"),
            (r#"{"assignment": [1, 2, 0], "objective": 7, "cost": 6}"#, "right: JSON, passing over `objective`"),
            (r#"{"status": "infeasible", "objective": 7}"#, "wrong: JSON, passing over `objective`"),
            (
                r#"{"assignment": [1, 2, 0], "a":1,"b":1,"c":1,"d":1,"e":1,"f":1,"g":1,"h":1}"#,
                "right: JSON, passing over `a`, `b`, `c`, `d`, `e`, `f`, `g`, `h`",
            ),
            (r#"{"assignment": [2, 3, 3]}"#, "wrong: JSON"),
            ("[[0, 1], [1, 2], [2, 0]]", "right: pairs, numbered from 0"),
            ("([(0, 1), (1, 2), (3, 0)], [], [])", "wrong: pairs and the unmatched rows and columns, numbered from 0"),
            ("([(0, 1), (1, 2), (2, 0)], 6, [])", "right: pairs with a total, numbered from 0"),
            ("([(0, 1, 1), (1, 2, 2), (2, 0, 3)], [], [])", "right: pairs, numbered from 0"),
            (
                "[1, ..., 0]",
                "refused: 1:5: `...` stands for cells that were not printed; save the matrix to a file instead",
            ),
            ("[1] 2 3 1", "right: each row's column, numbered from 1"),
            ("[1]\n[2]\n[0]", "right: each row's column, numbered from 0"),
            ("[1 2;\n2 3;\n3 1]", "right: pairs, numbered from 1"),
            ("[0 1\n1 2\n2 0]", "right: pairs, numbered from 0"),
            (
                "([1, 2, 0], [])",
                "refused: 1:13: this list is of another kind than the one before it; give the pairs alone",
            ),
            ("(1,\n2, x)", "refused: 2:4: `x` is not an index, nor null or -1 for an unmatched row"),
            ("[(0, 1, 1)]", "wrong: pairs, numbered from 0"),
            ("((0, 1, 1), (1, 2, 2))", "wrong: a list of rows and one of their columns, numbered from 0"),
        ],
    );
    assert_outcomes(
        WIDE,
        "",
        &[("([(0, 1), (1, 2)], [], [0, 3])", "right: pairs and the unmatched rows and columns, numbered from 0")],
    );
    assert_outcomes(
        TWO,
        "",
        &[
            ("[[1, 0], [1, 0]]", "unclear: pairs,from-0 lists,from-0 lap,from-0"),
            ("[[1, 0]]", "unclear: pairs,from-0 columns,from-0"),
            ("[3, [1, 0], [1, 1]]", "wrong: pairs with a total, numbered from 0"),
            ("([0, 1], [0, 1])", "wrong: a list of rows and one of their columns, numbered from 0"),
        ],
    );
    assert_outcomes(ROW, "", &[("[3]", "wrong: each row's column, numbered from 0 (hint)")]);
    assert_outcomes(
        &cycle(9),
        "",
        &[(
            "[0 1 2 3 4 5 6 7 8; 1 2 3 4 5 6 7 8 0]",
            "right: a list of rows and one of their columns, numbered from 0",
        )],
    );
    assert_outcomes(
        &cycle(8),
        "",
        &[("[0 1 2 3 4 5 6 7\n1 2 3 4 5 6 7 0]", "right: a list of rows and one of their columns, numbered from 0")],
    );
    assert_outcomes("[[], []]", "", &[("([-1, -1], [])", "right: pairs, numbered from 0")]);
}

#[test]
fn a_header_says_what_the_columns_are() {
    assert_outcomes(
        SQUARE,
        "",
        &[
            ("row col\n1 2 1\n2 3 2\n3 1 3", "right: pairs, numbered from 1"),
            (",a,b,cost\n0,0,1,1\n1,1,2,2\n2,2,0,3", "right: pairs, numbered from 0"),
            (
                "row,col,x\n0,1,1\n1,2,1\n2,0,0",
                "refused: 1:9: `x` seems to say which pairs are chosen; list only those",
            ),
            ("row,col,x\n0,1,1\n1,2,1\n2,0,1", "right: pairs, numbered from 0"),
            (
                "row,col,z\n0,1,1\n1,2,1\n2,0,1\n0,0,0",
                "refused: 1:9: `z` seems to say which pairs are chosen; list only those",
            ),
            ("row,col,x\n0,1,0\n1,2,2\n2,0,1", "right: pairs, numbered from 0"),
            (
                "row,col\n0,1\n1,2,2,2\n2,0",
                "refused: 3:1: expected a row, its column and perhaps their weight on this line",
            ),
            ("row,col", "refused: 1:1: `row` is not an index, nor null or -1 for an unmatched row"),
            ("col\n1\n2\n0", "right: each row's column, numbered from 0"),
            ("| row | col |\n|---|---|\n| 0 | 1 |\n| 1 | 2 |\n| 2 | 0 |", "right: pairs, numbered from 0"),
            (",a,b\n0,0,1\n1\n2,2,0", "refused: 3:1: expected a row, its column and perhaps their weight on this line"),
            ("row,col,urgent\n0,1,1\n1,2,0\n2,0,0", "right: pairs, numbered from 0"),
            (
                "note,row,col\nok,0,1\nok,1\nok,2,0",
                "refused: 3:1: `ok` is not an index, nor null or -1 for an unmatched row",
            ),
            (",2,0,1\n0,0,0,1\n1,1,0,0\n2,0,1,0", "right: a matrix that marks each pair"),
        ],
    );
    assert_outcomes(
        NAMED,
        "",
        &[
            (
                ",x,y,q\nAnn,0,1,0\nBob,0,0,1\nCy,1,0,0",
                "refused: a mask's index must name each row of the instance once, and its header each column",
            ),
            (",what\nCy,x\nAnn,y\nBob,z", "right: pairs"),
        ],
    );
    assert_outcomes(TWO_BY_THREE, "", &[(",5,6,7\n0,0,1,0\n1,0,0,1", "right: a matrix that marks each pair")]);
    assert_outcomes(COLUMN, "", &[(",5\n0,0\n1,1\n2,0", "unclear: columns,from-0 columns,from-1 mask")]);
    assert_outcomes(
        ",w,x,y,z\nAnn,9,1,9,9\nBob,8,9,2,9\n",
        "",
        &[(
            ",p,q,r,t\nAnn,0,1,0,0\nBob,0,0,1,0",
            "refused: a mask's index must name each row of the instance once, and its header each column",
        )],
    );
    assert_outcomes(
        ",x,y\nAnn,9,1\nBob,9,9\nCy,3,9\n",
        "",
        &[(
            ",p,q\nAnn,0,1\nBob,0,0\nCy,1,0",
            "refused: a mask's index must name each row of the instance once, and its header each column",
        )],
    );
}

#[test]
fn an_answer_that_may_be_short_is_read_at_any_size() {
    assert_outcomes(
        SQUARE,
        "--cost-limit 5",
        &[
            ("[]", "wrong: pairs, numbered from 0"),
            ("", "refused: the answer lists no pair; if that is meant, it should say `[]`"),
            ("s 0", "wrong: a DIMACS solution with a total, as numbered in DIMACS"),
            ("1\n0 1", "wrong: pairs with a total, numbered from 0"),
            ("2 -1 -1", "wrong: each row's column, numbered from 0"),
        ],
    );
    assert_outcomes(
        TWO,
        "--cost-limit 5",
        &[
            ("1 -1", "wrong: each row's column, numbered from 0"),
            ("1 0", "unclear: pairs,from-0 pairs,from-1 columns,from-0 columns,from-1"),
        ],
    );
    assert_outcomes(SHORT, "--partial", &[("1 -1 2", "unclear: columns,from-0 columns,from-1")]);
    assert_outcomes(
        SHORT,
        "",
        &[("# partial: cost 5, proved\n0\t0\t1\n2\t1\t4", "right: pairs with a total, numbered from 0")],
    );
    assert_outcomes(
        &cycle(8),
        "--cost-limit 5",
        &[("1 2 3 4\n5 6 7 0", "unclear: lists,from-0 lists,from-1 columns,from-0 columns,from-1")],
    );
    assert_outcomes(HALVES, "--cost-limit 5", &[("1 2 1", "wrong: each row's column, numbered from 0")]);
    assert_outcomes(
        TALL,
        "--cost-limit 5",
        &[("0 1 2\n1 -1 0", "right: a list of rows and one of their columns, numbered from 0")],
    );
    assert_outcomes("5,1,9\ninf,inf,inf\n", "--partial", &[("1 -1", "unclear: columns,from-0 columns,from-1")]);
}

#[test]
fn answer_as_allows_only_what_it_names() {
    assert_outcomes(
        SQUARE,
        "--answer-as pairs,lists",
        &[("1 2 0", "refused: --answer-as takes one form, and one part to take off")],
    );
    assert_outcomes(
        SQUARE,
        "--answer-as header",
        &[("[1, 2, 0]", "refused: the answer does not have the form that --answer-as gives")],
    );
    assert_outcomes(
        SQUARE,
        "--answer-as pairs",
        &[("[1, 2, 0]", "refused: the answer does not have the form that --answer-as gives")],
    );
    assert_outcomes(
        SQUARE,
        "--answer-as from-1",
        &[("Best cost: 7\n1 2 0", "wrong: each row's column, numbered from 1, passing over `7`")],
    );
    assert_outcomes(
        SQUARE,
        "--answer-as from-0",
        &[("[2, 3, 1]", "wrong: each row's column, numbered from 0"), (r#"{"assignment": [1, 2, 0]}"#, "right: JSON")],
    );
    assert_outcomes(
        SQUARE,
        "--answer-as with-total",
        &[("Best cost: 7\n1 2 0", "wrong: each row's column, numbered from 0, with `7` as its total")],
    );
}

#[test]
fn a_flat_array_is_each_rows_column_and_a_line_of_a_batch_may_be() {
    let array = npy("|u1", false, "2,", &[0, 1]);
    assert_eq!(outcome("5,3,7\n", "", array), "wrong: each row's column, numbered from 0");
    let found = outcome(npy("|u1", false, "2, 2, 1", &[5, 3, 5, 3]), "", "1 0\n1 0\n");
    assert!(found.starts_with("unclear: pairs,from-0 columns,from-0"), "{found}");
}

#[test]
fn a_list_too_long_to_look_through_is_json_if_it_has_commas() {
    let long = |start: &str| format!("{start}{}]", " ".repeat(300_000));
    assert_eq!(outcome(SQUARE, "", long("[2, 3, 1")), "wrong: each row's column, numbered from 0 (hint)");
    assert_eq!(outcome(SQUARE, "", long("[2 3 1")), "right: each row's column, numbered from 1");
}

/// The 14 edges and vertices allow 112 words beyond the million. The 3 words of the comment, its commas, the 15,386
/// times that it has 64 bytes and the 2 columns make just as many.
#[test]
fn an_answer_may_have_a_million_words_more_than_its_instance_could_need() {
    let with = |commas| outcome(WIDE, "--answer-as from-0", format!("# a b{}\n1 2\n", ",".repeat(commas)));
    assert_eq!(with(984_721), "right: each row's column, numbered from 0");
    assert!(with(984_722).contains("past the limit of 1000000 words"));
}

/// The 14 edges and vertices allow 15,400 digits beyond the limit. A number counts its length and its exponent, less 64.
#[test]
fn the_digits_of_long_numbers_are_counted_to_the_last() {
    let numbers = "1e32000, ".repeat(3_131);
    let with = |last| outcome(WIDE, "", format!(r#"{{"assignment": [1, 2], "x": [{numbers}{last}]}}"#));
    assert_eq!(with("1e1925"), "right: JSON, passing over `x`");
    assert!(with("1e1926").contains("past the limit of 100000000 digits"));
}

#[test]
fn an_arrow_is_always_a_pair_and_two_long_tuples_may_be_lists() {
    assert!(["3\n1 -> 0", "Result\n1 -> 0"].iter().all(|answer| !outcome(TWO, "", answer).starts_with("right")));
    assert!(outcome(SQUARE, "", "((0, 1, 2), (1, 2, 0))").starts_with("right: a list of rows"));
    assert!(outcome(SQUARE, "", "[(0, 1, 2), (0, 1, 2)]").starts_with("wrong"));
    assert!(outcome(SHORT, "--partial", "[(0, 0, 1), (2, 1, 4)]").starts_with("right: pairs"));
}

#[test]
fn two_tuples_of_two_are_pairs_though_as_lists_they_would_be_right() {
    assert_outcomes("1,9\n9,1\n", "", &[("(0, 1), (0, 1)", "wrong: pairs, numbered from 0")]);
}
