//! Several matrices in one file, and the answers to them.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

use crate::{load_with, matrix, npy, npz};

/// Three 2x3 matrices. Their optima give the rows the columns (1, 2), (2, 0) and (0, 1).
const CELLS: [[u8; 6]; 3] = [[9, 1, 9, 9, 9, 2], [9, 9, 3, 4, 9, 9], [5, 9, 9, 9, 6, 9]];

fn bytes(shape: &str, cells: &[u8]) -> Vec<u8> {
    npy("|u1", false, shape, cells)
}

fn stack() -> Vec<u8> {
    bytes("3, 2, 3", CELLS.as_flattened())
}

fn named() -> Vec<u8> {
    let [a, b, c] = CELLS.map(|cells| bytes("2, 3", &cells));
    npz(&[("a", a), ("seed", bytes("", &[7])), ("b (2)", b), ("c", c)])
}

/// The exit code, standard output and standard error of a command whose first argument is `file`.
fn run(arguments: &str, file: &[u8], input: impl AsRef<[u8]>) -> (i32, String, String) {
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, file).unwrap();
    let (mut words, mut command) = (arguments.split(' '), cargo_bin_cmd!());
    command.args(words.next()).arg(path.path()).args(words).write_stdin(input.as_ref());
    let (output, text) = (command.output().unwrap(), |bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// The exit code, a field of each result, and the list of those that fail.
#[track_caller]
fn results(arguments: &str, file: &[u8], input: impl AsRef<[u8]>, key: &str) -> (i32, Value, Value) {
    let (code, out, err) = run(&format!("{arguments} --json"), file, input);
    let mut report: Value = serde_json::from_str(&out).expect(&err);
    let fields = report["results"].as_array().unwrap().iter().map(|result| result[key].clone()).collect();
    (code, fields, report["failed"].take())
}

#[test]
fn each_matrix_gets_its_own_result_in_either_order_and_under_every_flag() {
    let by_column: Vec<u8> = (0..18).map(|at| CELLS[at % 3][at / 3 % 2 * 3 + at / 6]).collect();
    for file in [stack(), npy("|u1", true, "3, 2, 3", &by_column), named(), npz(&[("all", stack())])] {
        for (command, costs) in [
            ("solve", ["3", "7", "11"]),
            ("verify", ["3", "7", "11"]),
            ("solve --maximize", ["18", "18", "18"]),
            ("solve --cost-limit 3.5", ["3", "3", "0"]),
            ("verify --cost-limit 3.5", ["3", "3", "0"]),
        ] {
            assert_eq!(results(command, &file, "", "cost"), (0, json!(costs), json!([])), "{command}");
        }
    }
}

#[test]
fn a_bad_matrix_loses_no_other_result_and_a_failure_outranks_it() {
    let (none, low) = (f64::INFINITY, f64::NEG_INFINITY);
    let floats = |cells: &[f64]| {
        let bytes: Vec<u8> = cells.iter().flat_map(|cell| cell.to_le_bytes()).collect();
        npy("<f8", false, &format!("{}, 1, 1", cells.len()), &bytes)
    };
    let failed = json!([{"index": 0, "verdict": "error"}, {"index": 2, "verdict": "fails"}]);
    let file = floats(&[low, 4.0, none]);
    assert_eq!(results("solve", &file, "", "status"), (1, json!([null, "optimal", "infeasible"]), failed));
    assert!(run("solve", &file, "").1.ends_with("of 3 matrices, 1 solved; 1 infeasible: 2; 1 not judged: 0\n"));
    assert_eq!(run("verify", &floats(&[low, 4.0]), "").0, 2);
    let mixed = npz(&[("cut", bytes("2, 2", &[1])), ("junk", b"junk".to_vec()), ("good", bytes("1, 1", &[4]))]);
    assert_eq!(results("solve", &mixed, "", "verdict").1, json!(["error", "error", "holds"]));
}

#[test]
fn an_empty_batch_is_no_pass() {
    for command in ["solve", "verify", "check -"] {
        let (code, out, _) = run(command, &bytes("0, 2, 2", &[]), "[]");
        assert!(code == 3 && out.contains("nothing was judged"), "{command}: {code} {out}");
    }
}

#[test]
fn every_form_of_answers_passes_the_optima_and_names_the_one_that_is_wrong() {
    for (col, code) in [(2, 0), (1, 1)] {
        let texts = [
            "[[1, 2], [X, 0], [0, 1]]",
            "[[1 2]\n [X 0]\n [0 1]]",
            "[1 2; X 0; 0 1]",
            "# columns\n1,2\nX,0\n\n0,1\n",
            "[[[0, 1], [1, 2]], [[0, X], [1, 0]], [[0, 0], [1, 1]]]",
            "[(array([0, 1]), array([1, 2])), (array([0, 1]), array([X, 0])), (array([0, 1]), array([0, 1]))]",
            "{\"assignment\": [1, 2]}\n{\"assignment\": [X, 0]}\n{\"assignment\": [0, 1]}\n",
            "{\"name\": \"c\", \"assignment\": [0, 1]}\n[X, 0]\n{\"index\": 0, \"assignment\": [1, 2]}\n",
            r#"[{"index": 1, "assignment": [X, 0]}, {"index": 0, "assignment": [1, 2]}, {"assignment": [0, 1]}]"#,
            r#"{"c": [0, 1], "a": [1, 2], "b (2)": {"assignment": [X, 0]}}"#,
            "3\nT\n11\n",
        ];
        let mut files = texts
            .map(|text| text.replace('X', &col.to_string()).replace('T', &(5 + col).to_string()).into_bytes())
            .to_vec();
        let columns = [[1, 2], [col, 0], [0, 1]];
        let masks = columns.map(|own| [0, 1, 2, 3, 4, 5].map(|at| u8::from(own[usize::from(at / 3)] == at % 3)));
        let [a, b, c] = columns.map(|own| bytes("2,", &own));
        files.extend([
            bytes("3, 2", columns.as_flattened()),
            bytes("3, 2, 2", columns.map(|[first, second]| [0, first, 1, second]).as_flattened()),
            npy("|b1", false, "3, 2, 3", masks.as_flattened()),
            npz(&[("x", bytes("3, 2", columns.as_flattened()))]),
            npz(&[("c", c.clone()), ("a", a.clone()), ("b (2)", b.clone())]),
            npz(&[("arr_0", a), ("arr_1", b), ("arr_2", c)]),
            bytes("3,", &[3, 5 + col, 11]),
        ]);
        let failed = if code == 0 { json!([]) } else { json!([{"index": 1, "name": "b (2)", "verdict": "fails"}]) };
        for file in files {
            // On a rectangle, a text's numbering must be given.
            let (found, how, named) = results("check - --answer-as from-0", &named(), &file, "answer_read");
            assert_eq!((found, &named), (code, &failed), "{} {how}", String::from_utf8_lossy(&file));
        }
    }
}

#[test]
fn what_solve_wrote_for_a_batch_passes_for_that_batch_alone() {
    let other = bytes("3, 2, 3", [CELLS[0], CELLS[2], CELLS[1]].as_flattened());
    for (json, limit) in [("", ""), (" --json", ""), ("", " --cost-limit 3.5"), (" --json", " --cost-limit 3.5")] {
        for file in [named(), stack()] {
            let written = run(&format!("solve{json}{limit}"), &file, "").1;
            let (code, out, err) = run(&format!("check -{limit}"), &file, &written);
            assert!(code == 0 && out.ends_with("3 right\n") && !out.contains("passing over"), "{written}{out}{err}");
        }
        let written = run(&format!("solve{json}{limit}"), &stack(), "").1;
        assert_eq!(
            results(&format!("check -{limit}"), &other, written, "verdict").1,
            json!(["holds", "fails", "fails"])
        );
    }
}

#[test]
fn answers_that_do_not_fit_the_batch_stop_it_and_one_that_is_unreadable_does_not() {
    let one = || bytes("2,", &[1, 2]);
    for (answers, words) in [
        ("[[1, 2], [2, 0]]".into(), "2 answers, but the batch has 3"),
        (bytes("4, 2", &[0; 8]), "4 answers"),
        (Vec::new(), "0 answers"),
        (npz(&[("a", one()), ("c", one()), ("d", one())]), "an answer for `d`, but no such matrix"),
        (npz(&[("a", one()), ("c", one()), ("arr_0", one())]), "two answers"),
        (bytes("3, 2", &[0; 5]), "ends after 5 of the 6 cells"),
    ] {
        let (code, out, err) = run("check -", &named(), answers);
        assert!(code == 2 && out.is_empty() && err.contains(words), "{words}: {err}");
    }
    let (code, messages, _) = results("check -", &stack(), "[1, 2]\n[2, x]\n[0, 1]\n", "message");
    assert!(code == 2 && messages[2].is_null() && messages[1].as_str().unwrap().starts_with("<stdin>:2:5:"));
}

#[test]
fn one_matrix_is_picked_by_name_or_index_and_other_commands_ask_for_that() {
    let both = npz(&[("w", stack()), ("x", bytes("3, 2", &[0; 6]))]);
    for (file, wanted) in [(stack(), "2"), (named(), "c"), (named(), "2"), (both.clone(), "w[2]")] {
        let loaded = load_with(&file, |options| options.array = Some(wanted.into()));
        assert_eq!(loaded.unwrap().instance, matrix("5 9 9 / 9 6 9"), "{wanted}");
    }
    let answers = npz(&[("a", bytes("2,", &[1, 2])), ("c", bytes("2,", &[1, 2]))]);
    assert_eq!(["a", "c"].map(|name| run(&format!("check - --array {name}"), &named(), &answers).0), [0, 1]);
    for (command, file, words) in [
        ("trace", stack(), "a batch of 3 matrices"),
        ("fuzz", named(), "--array NAME (`a`, `b (2)`, `c`)"),
        ("solve --array 3", stack(), "the batch has 3"),
        ("solve", both, "choose among `w`, `x`"),
        ("solve", bytes("2000000, 0, 0", &[]), "matrices in a batch"),
        ("solve", bytes("2, 2, 1, 1", &[0; 4]), "a batch three"),
    ] {
        let (code, _, err) = run(command, &file, "");
        assert!(code == 2 && err.contains(words), "{command}: {err}");
    }
}

#[test]
fn a_batch_of_one_takes_a_list_of_one_answer() {
    let file = bytes("1, 2, 3", &CELLS[0]);
    for (col, code) in [(2, 0), (0, 1)] {
        let object = format!(r#"[{{"assignment": [1, {col}]}}]"#).into_bytes();
        for answer in [object, bytes("1, 2, 2", &[0, 1, 1, col]), bytes("2,", &[1, col])] {
            assert_eq!(run("check -", &file, answer).0, code);
        }
    }
    assert_eq!(run("check -", &file, r#"[{"assignment": [1, 2]}, {"assignment": [1, 0]}]"#).0, 2);
}

#[test]
fn the_index_of_a_frame_of_answers_is_never_a_column() {
    let verdicts = results("check -", &stack(), "0,1,2\n1,2,0\n2,0,1\n", "verdict");
    assert_eq!((verdicts.0, verdicts.1), (2, json!(["error", "error", "error"])));
}

fn signed(shape: &str, cells: &[i8]) -> Vec<u8> {
    npy("|i1", false, shape, &cells.iter().map(|cell| cell.to_le_bytes()[0]).collect::<Vec<_>>())
}

/// A batch of 3x3 matrices, in each of which the one optimum gives the rows these columns.
fn squares(optima: &[[u8; 3]]) -> Vec<u8> {
    let cells = optima.iter().flatten().flat_map(|&best| [0, 1, 2].map(|col| if col == best { 1 } else { 9 }));
    bytes(&format!("{}, 3, 3", optima.len()), &cells.collect::<Vec<_>>())
}

#[track_caller]
fn verdicts(flags: &str, file: &[u8], answers: impl AsRef<[u8]>) -> String {
    let verdicts = results(format!("check - {flags}").trim_end(), file, answers, "verdict").1;
    verdicts.as_array().unwrap().iter().map(|verdict| verdict.as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_batch_has_one_numbering_and_one_form() {
    let file = squares(&[[1, 2, 0], [2, 0, 1], [0, 2, 1]]);
    for (answers, expected) in [
        ("1 2 0\n2 0 1\n0 2 1", "holds holds holds"),
        ("2 3 1\n3 1 2\n1 3 2", "holds holds holds"),
        ("1 2 0\n3 1 2\n0 2 1", "holds fails holds"),
        ("2 3 1\n2 0 1\n1 3 2", "holds fails holds"),
        ("2 3 1\n2 0 -1\n1 3 2", "holds error holds"),
        ("2 3 1\ninfeasible\n1 3 2", "holds fails holds"),
    ] {
        assert_eq!(verdicts("", &file, answers), expected, "{answers}");
    }
    assert_eq!(verdicts("", &squares(&[[1, 2, 0], [2, 0, 1]]), "1 2 0\n3 1 2"), "error error");
    // The last would be right as rows and columns, but the others can only be lap's x and y.
    let (wide, square) = (bytes("2, 3", &CELLS[0]), bytes("2, 2", &[9, 1, 1, 9]));
    let file = npz(&[("a", wide.clone()), ("b", wide), ("c", square)]);
    let lap = "([1, 2], [-1, 0, 1])";
    assert_eq!(verdicts("", &file, format!("[{lap}, {lap}, ([0, 1], [1, 0])]")), "holds holds fails");
    // Alone, the first two might count from 1. The third cannot.
    assert_eq!(verdicts("", &stack(), "1 2\n2 0\n0 1"), "holds holds holds");
}

#[test]
fn all_the_rows_and_all_the_columns_answer_a_batch_of_any_length() {
    let optima = [[1, 2, 0], [2, 1, 0], [0, 2, 1]];
    for (length, is_right) in [(1, true), (1, false), (2, true), (2, false), (3, true), (3, false)] {
        let (file, rows, mut cols) = (squares(&optima[..length]), vec![[0, 1, 2]; length], optima[..length].to_vec());
        cols[length - 1].swap(0, usize::from(!is_right));
        let [row_array, col_array] = [&rows, &cols].map(|lists| bytes(&format!("{length}, 3"), lists.as_flattened()));
        for answers in [
            format!("({rows:?}, {cols:?})").into_bytes(),
            npz(&[("rows", row_array.clone()), ("cols", col_array.clone())]),
            npz(&[("col_ind", col_array.clone()), ("row_ind", row_array.clone())]),
            bytes(&format!("2, {length}, 3"), [rows.clone(), cols.clone()].concat().as_flattened()),
        ] {
            let (code, out, err) = run("check -", &file, &answers);
            assert_eq!(code, i32::from(!is_right), "{length}: {out}{err}");
            assert_eq!(out.matches("right: ").count(), length - usize::from(!is_right), "{out}");
        }
    }
    // One answer for each of two matrices has the same shape.
    let file = squares(&[[1, 2, 0], [2, 0, 1]]);
    assert_eq!(verdicts("", &file, bytes("2, 2, 3", &[0, 1, 2, 1, 2, 0, 0, 1, 2, 2, 0, 1])), "holds holds");
    assert_eq!(verdicts("", &file, "([[0, 1, 2], [1, 2, 0]], [[0, 1, 2], [2, 0, 1]])"), "holds holds");
    assert_eq!(
        verdicts("", &file, r#"{"cols": [[1, 2, 0], [2, 1, 1]], "rows": [[0, 1, 2], [0, 1, 2]]}"#),
        "holds fails"
    );
    let (code, _, err) = run("check -", &file, r#"{"rows": [[0, 1, 2]], "cols": [[1, 2, 0]]}"#);
    assert!(code == 2 && err.contains("one list for each of the 2 matrices"), "{err}");
}

#[test]
fn answers_to_matrices_of_several_sizes_may_be_padded() {
    let file = npz(&[("a", bytes("2, 2", &[9, 1, 1, 9])), ("b", bytes("3, 3", &[9, 1, 9, 9, 9, 1, 1, 9, 9]))]);
    for (first, second, expected) in [(1, 0, "holds holds"), (0, 1, "fails holds")] {
        for answers in [
            signed("2, 3", &[first, second, -1, 1, 2, 0]),
            signed("2, 2, 3", &[0, 1, -1, first, second, -1, 0, 1, 2, 1, 2, 0]),
            signed("2, 3, 2", &[0, first, 1, second, -1, -1, 0, 1, 1, 2, 2, 0]),
            signed("2, 3, 3", &[second, first, -1, first, second, -1, -1, -1, -1, 0, 1, 0, 0, 0, 1, 1, 0, 0]),
            npz(&[
                ("rows", signed("2, 3", &[0, 1, -1, 0, 1, 2])),
                ("cols", signed("2, 3", &[first, second, -1, 1, 2, 0])),
            ]),
        ] {
            assert_eq!(verdicts("", &file, answers), expected);
        }
    }
    assert_eq!(
        verdicts("--answer-as lap", &file, signed("2, 2, 3", &[1, 0, -1, 1, 0, -1, 1, 2, 0, 2, 0, 1])),
        "holds holds"
    );
    assert_eq!(verdicts("", &file, signed("2, 3", &[1, 0, 2, 1, 2, 0])), "fails holds");
    // The padding hides no pair past the limit.
    let gated = signed("2, 2, 3", &[0, -1, -1, 1, -1, -1, -1, -1, -1, -1, -1, -1]);
    assert_eq!(verdicts("--cost-limit 5", &bytes("2, 1, 2", &[8; 4]), gated), "fails holds");
}

/// Checks each answer's exit code, and that the output holds its words.
#[track_caller]
fn assert_judged(flags: &str, file: &[u8], cases: &[(Vec<u8>, i32, &str)]) {
    for (answers, expected, words) in cases {
        let (code, out, err) = run(format!("check - {flags}").trim_end(), file, answers);
        let said = out + &err;
        assert!(code == *expected && said.contains(words), "{}: {code} {said}", String::from_utf8_lossy(answers));
    }
}

#[test]
fn an_archive_answers_one_matrix_with_one_array_or_with_its_rows_and_columns() {
    let two = |[first, second]: [&str; 2], rows: [u8; 3], cols: [u8; 3]| {
        npz(&[(first, bytes("3,", &rows)), (second, bytes("3,", &cols))])
    };
    let cases = [
        (npz(&[("x", bytes("3,", &[1, 0, 2]))]), 0, "right"),
        (two(["rows", "cols"], [0, 1, 2], [1, 0, 2]), 0, "right"),
        // As x and y these would be right, but the keys say what they are.
        (two(["rows", "cols"], [1, 0, 2], [1, 0, 2]), 1, "it costs 19"),
        (two(["arr_0", "arr_1"], [0, 1, 2], [1, 0, 2]), 2, "save one answer"),
    ];
    assert_judged("--array c", &npz(&[("c", bytes("3, 3", &[9, 1, 9, 1, 9, 9, 9, 9, 1]))]), &cases);
}

#[test]
fn a_text_is_cut_along_its_outermost_list_and_a_fault_keeps_its_place() {
    let cases = [
        ("[3, 7, 11]".into(), 0, "3 right"),
        ("[3 7 12]".into(), 1, "2 right"),
        ("[[[1, 2], [2, 0], [0, 1]]]".into(), 2, "holds 1 answer,"),
        ("# matrix 0\n[1, 2]\n# matrix 1\n[2, x]\n# matrix 2\n[0, 1]\n".into(), 2, "<stdin>:4:5:"),
        ("[{\"assignment\": [1, 2]},\n{\"assignment\": [2, 0]}\n{\"assignment\": [0, 1]}]".into(), 2, "<stdin>:3:1:"),
        (r#"{"rows": [0, 1, 0], "cols": [1, 2, 2]}"#.into(), 2, "one list for each"),
    ];
    assert_judged("", &stack(), &cases);
}

#[test]
fn a_line_that_may_start_with_its_index_is_refused_for_that_unless_the_flag_is_given() {
    let (file, indexed) = (squares(&[[1, 2, 0], [2, 0, 1], [0, 2, 1]]), "0,1,2,0\n1,2,0,1\n2,0,2,1\n");
    assert_judged("", &file, &[(indexed.into(), 2, "may be the matrix's index")]);
    assert_eq!(verdicts("", &file, "0 1 2\n1 0 2\n2 1 0"), "fails fails fails");
    for word in ["columns", "index", "from-0"] {
        let (_, out, err) = run(&format!("check - --answer-as {word}"), &file, indexed);
        assert!(!(out + &err).contains("the matrix's index"), "{word}");
    }
}

#[test]
fn the_answers_to_a_batch_may_have_a_million_words_beyond_what_its_matrices_could_need() {
    // Each of the three matrices has room for 8 words in each of (2 + 1) * (3 + 1) + 8 entries.
    let answers = |words: usize| {
        let (remark, rest) = (format!("#{}\n", ",".repeat(49)), words - 6);
        format!("{}{}1 2\n2 0\n0 1\n", remark.repeat(rest / 50), "#\n".repeat(rest % 50)).into_bytes()
    };
    assert_eq!([1_000_480, 1_000_481].map(|words| run("check -", &stack(), answers(words)).0), [0, 2]);
}

#[test]
fn a_doubt_about_the_first_two_axes_is_named() {
    let answers = bytes("2, 2, 3", &[0, 1, 2, 0, 1, 2, 2, 1, 0, 0, 2, 1]);
    assert_judged("", &squares(&[[1, 2, 0]; 2]), &[(answers, 1, "with the first two axes exchanged")]);
}

#[test]
fn the_answer_to_one_matrix_has_no_padding() {
    let file = squares(&[[1, 2, 0]]);
    let passes = |shape, cells| run("check - --answer-as lap", &file, signed(shape, cells)).0 == 0;
    assert!(passes("2, 1, 3", &[1, 2, 0, 2, 0, 1]) && !passes("2, 1, 4", &[1, 2, 0, -1, 2, 0, 1, -1]));
}

#[test]
fn a_verdict_says_how_the_answer_was_taken() {
    for (flags, answer, words) in [
        ("", "1 2 0", "as each row's column, numbered"),
        ("", "1 2 0\ncost 6", "as each row's column with a total, numbered"),
        ("", "cost 6", "as a total alone;"),
        ("--answer-as pairs,header", "0,1\n0,1\n1,2\n2,0", "as pairs under a header,"),
        ("--answer-as pairs,index", "0 0 1\n1 1 2\n2 2 0", "as pairs beside an index,"),
        ("", r#"{"assignment": [1, 2, 0]}"#, "as JSON; its certificate is absent"),
    ] {
        let file = bytes("3, 3", &[9, 1, 9, 9, 9, 2, 3, 9, 9]);
        let (code, out, err) = run(format!("check - {flags}").trim_end(), &file, answer);
        assert!(code == 0 && out.contains(words) && !(out.clone() + &err).contains("not understood"), "{out}{err}");
    }
}

#[test]
fn an_assignment_in_json_is_columns_or_pairs_and_may_be_empty_only_where_no_pair_is_needed() {
    let object = |assignment| format!(r#"{{"assignment": {assignment}}}"#).into_bytes();
    let cases = [(object("[]"), 1, "it has 0 entries"), (object("[[0, 1, 1], [1, 2, 2]]"), 2, "or else only pairs")];
    assert_judged("", &bytes("2, 3", &CELLS[0]), &cases);
    assert_judged("--cost-limit 0.5", &bytes("2, 3", &CELLS[0]), &[(object("[]"), 0, "right")]);
}
