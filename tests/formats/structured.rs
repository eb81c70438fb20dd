//! JSON, DIMACS, OR-Library and Matrix Market.

use lapcheck::Instance;
use lapcheck::format::Format;

use crate::{assert_reads, assert_refuses, encodings, gzip, load, load_with, matrix, names};

const COORDINATE: &str = "%%MatrixMarket matrix coordinate real general\n";

#[test]
fn one_instance_reads_alike_in_every_text_format_and_encoding() {
    for text in [
        "{\"costs\": [[4, null],\n[-0.5, 0]]}\n",
        "[[4, Infinity],\n[-5e-1, 0]]\n",
        "{\"id\": 7, \"rows\": 2, \"cols\": 2, \"é\": [{\"a\": \"]\\\"\"}], \"costs\": [[\"4\", NaN], [-0.5, 0]]}\n",
        "{\"edges\": [[1, 1, 0], [0, 0, 4], [1, 0, -0.5]],\n\"rows\": 2, \"cols\": 2, \"format\": 1}\n",
        "c é\np asn 4 3\nn 1\nn 2\n\na 1 3 4\nc between\na 2 4 0\na\t2\t3\t-.5\n",
        " 2 \n 1 1 4 \n 2 1 -0.5 \n 2 2 0\n",
        " 2\n 4 inf -0.5\n 0\n",
        "%%MatrixMarket matrix coordinate real general\n% é\n\n2 2 3\n1 1 4e+00\n2 1 -.5\n2 2 0\n",
        "%%matrixmarket MATRIX Array Real General\n2 2\n4\n-.5\ninf\n0\n",
    ] {
        assert_reads(encodings(text).into_iter().map(|file| (file, "4 _ / -0.5 0")));
    }
}

#[test]
fn json_numbers_are_exact_at_any_width() {
    assert_reads([(
        "[[9007199254740993, 0.1], [123456789012345678901234567890123456789012345, 18446744073709551616]]",
        "9007199254740993 0.1 / 123456789012345678901234567890123456789012345 18446744073709551616",
    )]);
}

#[test]
fn json_may_give_the_sense_after_the_weights_that_depend_on_it() {
    let file = r#"{"rows": 1, "cols": 2, "edges": [[0, 0, 1], [0, 0, 2], [0, 1, -Infinity]], "maximize": true}"#;
    assert_eq!(load(file).instance, matrix("2 _").maximize(true));
}

#[test]
fn malformed_json_is_refused_at_the_fault() {
    assert_refuses([
        ("[[1, 2],\n [3]]", "in:2:2: row 1 has 1 cell, but row 0 has 2"),
        ("[[1, 2], [3, 4x]]", "in:1:14: `4x` is not a number"),
        ("[[1, true]]", "in:1:6:"),
        ("[[1 2, 3]]", "in:1:5: expected `,` or `]`"),
        ("[[1,, 2]]", "in:1:5:"),
        ("[[1, 2], [3, 4]", "the JSON ends here"),
        ("[[1, 2]] [[3, 4]]", "in:1:10:"),
        ("[1, 2]", "in:1:1: a flat list needs a shape"),
        (r#"{"format": 2, "costs": {}}"#, "this is format `2`"),
        (r#"{"costs": [[1]], "costs": [[2]]}"#, "given twice"),
        (r#"{"costs": [[1]], "edges": []}"#, "not both"),
        (r#"{"costs": [[1]], "maximize": 1}"#, "not true or false"),
        (r#"{"costs": [[1]], "maximise": true}"#, "spelled"),
        (r#"{"costs": [[1]], "rows": 2}"#, "this says 2 rows"),
        (r#"{"cost": [[1]]}"#, "needs \"costs\""),
        (r#"{"edges": [[0, 0, 1]]}"#, "needs \"rows\""),
        (r#"{"rows": 2, "cols": 2, "edges": [[0, 2, 1]]}"#, "in:1:38: column 2 is out of range"),
        (r#"{"rows": 2, "cols": 2, "edges": [[-1, 0, 1]]}"#, "`-1` is not a whole number"),
        (r#"{"rows": 2, "cols": 2, "edges": [[0, 1]]}"#, "an edge is"),
    ]);
}

#[test]
fn dimacs_keeps_its_numbering_and_says_that_it_minimises() {
    let file = "p asn 5 3\nn 4\nn 2\na 2 1 7\na 4 5 8\na 4 3 9\n";
    let loaded = load(file);
    assert_eq!((&loaded.instance, names(&loaded.instance).as_str()), (&matrix("7 _ _ / _ 9 8"), "2 4 / 1 3 5"));
    assert!(loaded.notes[1].contains("--maximize"));
    assert_eq!(load_with(file, |options| options.maximize = true).unwrap().notes.len(), 1);
}

#[test]
fn malformed_dimacs_is_refused_at_the_fault() {
    assert_refuses([
        ("p asn 2 2\nn 1\na 1 2 5\n", "in:1: this promises 2 arcs, but the file has 1"),
        ("p asn 2 0\nn 1\na 1 2 5\n", "in:3:1: more than the 0 arcs"),
        ("p asn 2 1\nn 1\na 1 3 5\n", "in:3:5: node 3 is out of range"),
        ("p asn 2 1\nn 1\na 2 1 5\n", "in:3:3: the arc starts at node 2"),
        ("p asn 3 1\nn 1\nn 2\na 1 2 5\n", "in:4:5: the arc ends at node 2"),
        ("p asn 2 1\nn 1\na 1 2\n", "in:3:6: expected `a SRC DST COST`"),
        ("p asn 2 1\nn 1\na 1 2 5x\n", "in:3:7:"),
        ("p asn 2 1\nn 1\nn 1\n", "listed twice"),
        ("p asn 2 0\np asn 2 0\n", "in:2:1:"),
        ("p asn 2 0\nx\n", "in:2:1:"),
        ("p min 2 1\nn 1 1\n", "not `asn`"),
        ("n 1\na 1 2 5\n", "must come first"),
    ]);
}

#[test]
fn or_library_is_dense_or_sparse_by_its_content_and_stops_where_it_is_both() {
    assert_eq!(names(&load(" 2\n 1 2\n 3 4").instance), "1 2 / 1 2");
    assert_reads([
        ("3\n7 8 9\n1 2 3\n4 5 6\n", "7 8 9 / 1 2 3 / 4 5 6"),
        ("2\n1\n2\n3\n4\n", "1 2 / 3 4"),
        ("1\n1 1 5\n", "5"),
    ]);
    let both = "3\n1 2 3\n2 3 1\n3 1 2\n";
    let as_format = |format| load_with(both, |options| options.format = Some(format)).unwrap().instance;
    assert_eq!(as_format(Format::OrlibDense), matrix("1 2 3 / 2 3 1 / 3 1 2"));
    assert_eq!(as_format(Format::OrlibSparse), matrix("_ 3 _ / _ _ 1 / 2 _ _"));
    assert_refuses([
        (both, "with --format orlib-dense: 3x3, first row 1 2 3\n  with --format orlib-sparse: 3x3"),
        (" 2\n 1 2\n 3\n", "in:3: the file ends after 3 of the 4 costs"),
        (" 2\n 1 2\n 3 4 5\n", "in:3:6: more than the 4 costs"),
        (" 2\n 1 1 5\n 2 3 5\n", "in:3:4: column 3 is out of range"),
        (" 4\n 1 1 5\n 2 2 5\n 3 3\n", "in:4:5: expected `ROW COLUMN COST`"),
    ]);
}

#[test]
fn matrix_market_fills_in_the_other_triangle() {
    let file = |kind: &str, body: &str| format!("%%MatrixMarket matrix {kind}\n{body}");
    assert_reads([
        (file("coordinate integer symmetric", "2 2 2\n1 1 4\n2 1 0\n"), "4 0 / 0 _"),
        (file("coordinate real skew-symmetric", "2 2 1\n2 1 3\n"), "_ -3 / 3 _"),
        (file("coordinate pattern general", "2 2 2\n1 2\n2 1\n"), "_ 1 / 1 _"),
        (file("array real general", "2 3\n1\n2\n3\n4\n5\n6\n"), "1 3 5 / 2 4 6"),
        (file("array real symmetric", "3 3\n1\n2\n3\n4\n5\n6\n"), "1 2 3 / 2 4 5 / 3 5 6"),
        (file("array real skew-symmetric", "3 3\n1\n2\n3\n"), "0 -1 -2 / 1 0 -3 / 2 3 0"),
    ]);
    assert_refuses([
        (file("coordinate complex general", "1 1 0\n"), "in:1:34:"),
        (file("coordinate real symmetric", "2 3 0\n"), "square"),
        (file("array real general", "2 2\n1\n2\n3\n"), "in:2: this promises 4 entries, but the file has 3"),
        (format!("{COORDINATE}2 2 1\n1 1 1\n2 2 1\n"), "in:4:1: more entries"),
        (format!("{COORDINATE}2 2 1\n0 1 1\n"), "in:3:1: row 0 is out of range"),
        (COORDINATE.into(), "ends before"),
        (format!("Saved from a mail\n{COORDINATE}2 2 1\n1 1 1\n"), "in:1:"),
    ]);
}

#[test]
fn a_repeated_edge_keeps_its_best_weight_in_every_format() {
    for file in [
        r#"{"rows": 1, "cols": 1, "edges": [[0, 0, 5], [0, 0, 2.25], [0, 0, 9], [0, 0, 6]]}"#,
        "person,object,cost\na,x,5\na,x,2.25\na,x,9\na,x,6\n",
        "p asn 2 4\nn 1\na 1 2 5\na 1 2 2.25\na 1 2 9\na 1 2 6\n",
        " 1\n 1 1 5\n 1 1 2.25\n 1 1 9\n 1 1 6\n",
        &format!("{COORDINATE}1 1 4\n1 1 5\n1 1 2.25\n1 1 9\n1 1 6\n"),
    ] {
        for (maximize, best) in [(false, "2.25"), (true, "9")] {
            let loaded = load_with(file, |options| options.maximize = maximize).unwrap();
            assert_eq!(loaded.instance, matrix(best).maximize(maximize), "{file}");
            assert!(loaded.notes[1].contains("3 repeated edges"), "{:?}", loaded.notes);
        }
    }
}

#[test]
fn gzip_that_is_cut_short_is_never_a_smaller_table() {
    let file = gzip("17,23\n".repeat(500).as_bytes());
    assert_eq!(load(&file).instance, Instance::dense([[17, 23]; 500]).unwrap());
    assert_refuses((2..file.len()).map(|length| (&file[..length], "gzip")));
}
