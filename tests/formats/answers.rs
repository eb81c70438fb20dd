//! Answers as other programs print them, judged by the real command.

use assert_cmd::cargo::cargo_bin_cmd;

use crate::damage::on_damaged_copies;
use crate::encodings;

/// The one optimum takes row 0 to column 1, row 1 to column 2 and row 2 to column 0, and costs 6.
const SQUARE: &str = "9,1,9\n9,9,2\n3,9,9\n";
const FROM_ONE: &str = " 3\n 9 1 9 9 9 2 3 9 9\n";
const LABELLED: &str = ",x,\"y, z\",NA\nAnn Lee,9,1,9\n#2,9,9,2\nf,3,9,9\n";
const DIMACS: &str = "p asn 4 4\nn 1\nn 2\na 1 3 0\na 1 4 1\na 2 3 5\na 2 4 1\n";
const WIDE: &str = "9,1,9,9\n8,9,2,9\n";

/// Runs a command on an instance, and gives the exit code, standard output and standard error.
fn run(command: &str, instance: &str, arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, instance).unwrap();
    let output = cargo_bin_cmd!().arg(command).arg(file.path()).args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// Checks each answer's exit code, and that the output holds its words.
#[track_caller]
fn assert_judged(instance: &str, cases: &[(&str, i32, &str)]) {
    assert_judged_with(instance, &["-"], cases);
}

#[track_caller]
fn assert_judged_with(instance: &str, arguments: &[&str], cases: &[(&str, i32, &str)]) {
    let wrong = cases.iter().filter_map(|&(answer, code, words)| {
        let (found, out, err) = run("check", instance, arguments, answer.as_bytes());
        (found != code || !(out.contains(words) || err.contains(words)))
            .then(|| format!("{answer:?}: {found}\n{out}{err}"))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_form_passes_the_optimum_and_fails_another_matching() {
    for form in [
        r#"{"assignment": [A, B, C]}"#,
        r#"{"status": "optimal", "assignment": [A, B, C], "cost": null, "x": [NaN]}"#,
        "[A, B, C]",
        "[[0, A], [1, B], [2, C]]",
        "A B C",
        "A,B,C\n",
        "A\nB\nC\n",
        "A.000e+00\nB.000e+00\nC.000e+00\n",
        "2 C\n0 A\n1 B\n",
        "0 -> A\n1 -> B\n2 -> C\n",
        "# mine\nrow;col\n0;A\n\n1;B\n2;C\n",
        "col,row\nA,0\nB,1\nC,2\n",
        ",row,col\n0,0,A\n1,1,B\n2,2,C\n",
        "note,task,worker\nok,A,0\nok,B,1\nok,C,2\n",
        "[A B C]\n",
        "array([A, B,\n       C], dtype=int32)\n",
        "[(0, A), (np.int64(1), np.int64(B)), (2, C)]\n",
        "(array([0, 1, 2]), array([A, B, C]))\n",
        "0 1 2\nA B C\n",
    ] {
        let fill = |[a, b, c]: [&str; 3]| form.replace('A', a).replace('B', b).replace('C', c);
        assert_judged(SQUARE, &[(&fill(["1", "2", "0"]), 0, "right"), (&fill(["1", "0", "2"]), 1, "it costs 19")]);
    }
    assert_judged(SQUARE, &[("0 1 0\n0 0 1\n1 0 0\n", 0, "matrix"), ("1 0 0\n0 1 0\n0 0 1\n", 1, "it costs 27")]);
}

#[test]
fn what_solve_prints_reads_back_as_right() {
    let (lone, tall, infeasible) = ("inf,4\ninf,inf\ninf,inf\n", "5\n3\n7\n", "1,inf,inf\n2,inf,inf\n3,4,5\n");
    let (ties, quoted) = ("0,0,0,0\ninf,0,0,0\n", "\"\"\"q\"\"\",r\n4,7\n");
    for instance in [SQUARE, FROM_ONE, LABELLED, DIMACS, WIDE, lone, tall, infeasible, ties, quoted, "[]", "[[null]]"] {
        for flags in [&[][..], &["--json"], &["--partial"], &["--partial", "--json", "--maximize"]] {
            let (_, answer, _) = run("solve", instance, flags, b"");
            let sense: Vec<_> = flags.iter().copied().filter(|&flag| flag == "--maximize").chain(["-"]).collect();
            let (code, out, err) = run("check", instance, &sense, answer.as_bytes());
            assert_eq!(code, 0, "{instance}{answer}{out}{err}");
        }
    }
}

#[test]
fn a_stated_cost_and_a_certificate_are_read_and_judged() {
    let with = |rest: &str| format!(r#"{{"assignment": [1, 2, 0], {rest}}}"#);
    assert_judged(
        SQUARE,
        &[
            (&with(r#""cost": 6.0"#), 0, "right"),
            (&with(r#""cost": "7""#), 1, "reports the cost 7"),
            (&with(r#""certificate": {"rows": [1, 2, 3], "cols": [0, 0, 0], "kind": "prices"}"#), 0, "right"),
            (&with(r#""certificate": {"kind": "prices", "rows": [6, 0, 0], "cols": [0, 0, 0]}"#), 1, "wrong"),
            (&with(r#""certificate": {"rows": {"a": 1}, "kind": "lp"}"#), 0, "judged without it"),
            (&with(r#""certificate": {"kind": "prices"}"#), 2, "lacks \"rows\""),
            ("1 2 0\nTotal cost: 6\n", 0, "right"),
            ("cost 7\n1 2 0\n", 1, "reports the cost 7"),
            (r#"{"status": "infeasible"}"#, 1, "says infeasible"),
            ("Infeasible\n", 1, "says infeasible"),
        ],
    );
}

#[test]
fn another_numbering_is_inferred_only_where_it_alone_is_possible() {
    assert_judged(
        SQUARE,
        &[
            ("2 3 1", 0, "numbered from 1"),
            ("[1] 2 3 1", 0, "numbered from 1"),
            ("1 2\n2 3\n3 1\n", 0, "numbered from 1"),
            ("1 2 3", 1, "it costs 27"),
            ("# numbered from 0\n2 3 1", 1, "column 3"),
            ("[2, 3, 1]", 1, "look numbered from 1"),
        ],
    );
    assert_judged(FROM_ONE, &[("2 3 1", 0, "right"), ("1 2 0", 0, "numbered from 0"), ("0 1 2", 1, "it costs 27")]);
    assert_judged(
        WIDE,
        &[
            ("1 2", 2, "--answer-as columns,from-0"),
            ("2 3", 2, "--answer-as columns,from-1"),
            ("# numbered from 0\n1 2", 0, "right"),
            ("# numbered from 1\n1 2", 1, "it costs 18"),
            ("0 1\n1 2\n", 0, "right"),
            ("1 2\n2 3\n", 0, "numbered from 1"),
        ],
    );
    assert_judged("9,1,inf,9\n8,9,2,inf\n", &[("2 3", 2, "can be read")]);
    assert_judged("9,9\n1,9\n9,2\n", &[("-1 0 1", 0, "right"), ("0 1 2", 2, "can be read")]);
    assert_judged("%%MatrixMarket matrix array real general\n3 2\n9 1 9 9 9 2\n", &[("0 1 2", 0, "right")]);
}

#[test]
fn an_index_past_the_instance_is_a_wrong_answer_and_a_typo_is_none() {
    assert_judged(
        SQUARE,
        &[
            ("1 7 0", 1, "column 7"),
            ("0 1 3", 1, "column 3"),
            ("0 1\n1 2\n5 0\n", 1, "row 5"),
            ("[1, 99999999999999999999999, 0]", 1, "does not have"),
            ("[1, null, -1]", 1, "unmatched"),
            ("1 2", 1, "2 entries"),
            ("1 2x 0", 2, "<stdin>:1:3:"),
            ("x\n2\n0\n", 2, "<stdin>:1:1:"),
            ("0 1\n1\n2 0\n", 2, "<stdin>:2:1:"),
            ("#DIV/0!,1\n1,2\n2,0\n", 2, "<stdin>:1:1:"),
            ("[1, 2.5, 0]", 2, "<stdin>:1:5:"),
            ("[1, 2", 2, "inside a bracket"),
            ("[1 2", 2, "inside a bracket"),
            ("", 2, "lists no pair"),
            (r#"{"status": "error"}"#, 2, "is no answer"),
        ],
    );
}

#[test]
fn labels_name_the_pairs() {
    assert_judged(
        LABELLED,
        &[
            ("Ann Lee\ty, z\n#2\tNA\nf\tx\n", 0, "right"),
            ("person,object,cost\nAnn Lee,\"y, z\",1\n#2,NA,2\nf,x,3\n", 0, "right"),
            ("y, z\nNA\nx\n", 0, "right"),
            ("y, z\tAnn Lee\nNA\t#2\nx\tf\n", 0, "column before its row"),
            ("1 2 0", 0, "numbered from 0"),
            ("Ann Lee\tx\n#2\tNA\nf\tx\n", 1, "column x is used twice"),
            ("Ann Lee\ty, z\n#2\tNA\nf\tw\n", 2, "<stdin>:3:3: the instance has no column `w`"),
        ],
    );
}

#[test]
fn both_dialects_of_a_dimacs_solution_are_read() {
    assert_judged(
        DIMACS,
        &[
            ("c flows, all of them\ns 1\nf 1 3 1\nf 1 4 0\nf 2 3 0\nf 2 4 1\n", 0, "right"),
            ("s 6\nf 1 3 0\nf 1 4 1\nf 2 3 1\nf 2 4 0\n", 1, "it costs 6"),
            ("s 2\nf 1 3 1\nf 2 4 1\n", 1, "reports the cost 2"),
            ("f 1 3 0\nf 2 4 1\n", 0, "right"),
            ("f 1 4 1\nf 2 3 5\n", 1, "it costs 6"),
            ("f 1 3 1\nf 2 4\n", 2, "<stdin>:2:1:"),
            ("1 3\n2 4\n", 0, "right"),
        ],
    );
    assert_judged(SQUARE, &[("s 6\nf 1 5 1\nf 2 6 1\nf 3 4 1\n", 0, "as numbered in DIMACS")]);
}

#[test]
fn answers_and_traces_read_in_every_encoding() {
    let (_, trace, _) = run("trace", SQUARE, &[], b"");
    for (command, text) in
        [("check", "0\t1\n1\t2\n2\t0\n"), ("check", "{\"assignment\":\n[1, 2, 0]}\n"), ("audit", &trace)]
    {
        for file in encodings(text).into_iter().step_by(2) {
            let (code, out, err) = run(command, SQUARE, &["-"], &file);
            assert_eq!(code, 0, "{out}{err}");
        }
    }
}

#[test]
fn a_damaged_answer_never_crashes_the_judge() {
    let mut files = ["s 6\nf 1 5 1\nf 2 6 1\nf 3 4 1\n", "[(0, 1), (1, 2), (2, 0)]", ",row,col\n0,0,1\n1,1,2\n2,2,0\n"]
        .map(Vec::from)
        .to_vec();
    files.extend(["(6, array([1, 2, 0]), [2, 0, 1])", "{1 => 2, 2 => 3}", "   a  b\n0  0  1\n"].map(Vec::from));
    files.extend([&["--json"][..], &[]].map(|flags| run("solve", LABELLED, flags, b"").1.into_bytes()));
    on_damaged_copies(&files, 200, |file, _| {
        let (code, out, err) = run("check", LABELLED, &["-"], file);
        assert!(code <= 2, "{out}{err}");
    });
}

#[test]
fn what_solvers_return_passes_at_the_optimum_and_fails_elsewhere() {
    for (right, wrong) in [
        ("(6.0, array([1, 2, 0], dtype=int32), array([2, 0, 1], dtype=int32))", "(19.0, [1, 0, 2], [1, 0, 2])"),
        ("([2, 3, 1], 6)", "([2, 3, 1], 7)"),
        ("(6, [Some(1), Some(2), Some(0)])", "(19, [1, 0, 2])"),
        ("6\n1 2 0\n", "5\n1 2 0\n"),
        ("1\n2\n0\n6\n", "1\n0\n2\n19\n"),
        ("int p[] = {1, 2, 0};", "{1, 0, 2}"),
        ("[[False  True False]\n [False False  True]\n [ True False False]]", "[[1, 0, 0], [0, 1, 0], [0, 0, 1]]"),
        ("-1 0 -1\n-1 -1 0\n0 -1 -1\n", "0 -1 -1\n-1 0 -1\n-1 -1 0\n"),
        ("Optimal assignment:\n1 => 2, 2 => 3,\n3 => 1\n", "1 => 1, 2 => 2, 3 => 3"),
        ("{0: 1, 1: 2, 2: 0}", "0->1 1->0 2->2"),
        ("(0, 1) -> 1\n(1, 2) -> 2\n(2, 0) -> 3\ntotal cost: 6\n", "(0, 0) -> 9\n(1, 1) -> 9\n(2, 2) -> 9\n"),
        ("   a  b\n0  0  1\n1  1  2\n2  2  0\n", "   row  col\n0    0    1\n1    1    0\n2    2    2\n"),
        ("     [,1] [,2]\n[1,]    1    2\n[2,]    2    3\n[3,]    3    1\n", "0    1\n1    0\n2    2\ndtype: int64\n"),
        ("| row | col |\n|--:|--:|\n| 0 | 1 |\n| 1 | 2 |\n| 2 | 0 |\n", ",task,cost\n0,1,1\n1,0,9\n2,2,9\n"),
        ("cost 6", "cost 5"),
        ("6", "7"),
        (r#"{"cost": 6}"#, r#"{"cost": 6.5}"#),
    ] {
        assert_judged(SQUARE, &[(right, 0, "right"), (wrong, 1, "wrong")]);
    }
    assert_judged(WIDE, &[("([1, 2], [-1, 0, 1, -1])", 0, "lap's"), ("([1, 2], [-1, 1, 0, -1])", 2, "disagree")]);
    assert_judged("1,inf\n2,inf\n", &[("cost 1", 1, "no full matching")]);
    assert_judged(SQUARE, &[(r#"{"cost": 6, "x": [0, 1, 2]}"#, 2, "needs"), ("[1 ... 0]", 2, "not printed")]);
}

#[test]
fn the_index_of_a_printed_frame_is_never_its_rows() {
    let frames = ["   row  col\n0    0    1\n1    1    2\n2    2    0\n", "   a  b\n0  0  1\n1  1  1\n2  2  1\n"];
    assert_judged("1,9,9\n9,1,9\n9,9,1\n", &[(frames[0], 1, "it costs 27"), (frames[1], 1, "used twice")]);
    assert_judged(",x,y\nAnn,1,9\nBob,9,1\n", &[(",y,x\nAnn,0,1\nBob,1,0\n", 0, "right")]);
}

#[test]
fn readings_stop_the_judge_only_where_their_verdicts_differ_and_each_flag_gives_its_own() {
    for (instance, answer) in [
        ("7,2\n3,9\n", "(array([1, 0]), array([1, 0]))"),
        ("7,2\n3,9\n", "1 0\n0 1\n"),
        (SQUARE, "0,1\n0,1\n1,2\n2,0\n"),
        (SQUARE, "0,0,1\n1,1,2\n2,2,0\n"),
        (SQUARE, "0\n1\n2\n0\n"),
        (SQUARE, "For 3 workers:\n1 2 0"),
        (SQUARE, r#"{"assignment": [1, 2, 0], "total": 3}"#),
        (SQUARE, "3\n1 2 0"),
        (SQUARE, "[6]"),
        (WIDE, "1 2"),
        ("0,0\n5,9\n1,7\n", "1"),
    ] {
        let (code, _, message) = run("check", instance, &["-"], answer.as_bytes());
        let lines: Vec<_> = message.lines().filter_map(|line| line.strip_prefix("  with --answer-as ")).collect();
        assert!(code == 2 && lines.len() > 1, "{answer}{message}");
        for line in lines {
            let words = line.split(':').next().unwrap();
            let (code, out, err) = run("check", instance, &["-", "--answer-as", words], answer.as_bytes());
            assert_eq!(code, i32::from(!line.ends_with("; right")), "{line}\n{out}{err}");
        }
    }
    assert_judged("4\n", &[("[0, 0]", 1, "2 entries")]);
    assert_judged("1,1\n1,1\n", &[("(array([1, 0]), array([1, 0]))", 0, "right")]);
    assert_judged(WIDE, &[("1 2\ncost 3", 0, "right"), ("1 2\ncost 18", 1, "it costs 18")]);
}

#[test]
fn a_frame_goes_by_its_own_index_and_header() {
    assert_judged(
        SQUARE,
        &[
            (",0,1,2\n1,0,1,0\n0,0,0,1\n2,1,0,0\n", 1, "it costs 21"),
            ("   0  1  2\n1  0  0  1\n0  0  1  0\n2  1  0  0\n", 0, "right"),
            ("   2  1  3\n1  1  0  0\n2  0  0  1\n3  0  1  0\n", 0, "right"),
            (",0,1,2\n0,0,1,0\n0,0,0,1\n2,1,0,0\n", 2, "must name"),
            (",x,y,z\nAnn,0,1,0\nBob,0,0,1\nCy,1,0,0\n", 0, "right"),
            (",1,0,2\n0,1,2,0\n", 1, "it costs 21"),
        ],
    );
    let foreign = [",Ann,Bob,Cy\na,0,1,0\nb,0,0,1\nc,1,0,0\n", ",a,b,c\nAnn,0,1,0\nBob,0,0,1\nZed,1,0,0\n"];
    assert_judged(",a,b,c\nAnn,9,1,9\nBob,9,9,1\nCy,1,9,9\n", &foreign.map(|mask| (mask, 2, "must name")));
    assert_judged("9,9\n1,9\n9,1\n", &[(",0\n1,0\n2,1\n", 0, "right"), (",0\n0,0\n1,1\n", 1, "it costs 18")]);
}

#[test]
fn two_lists_that_are_each_others_inverse_keep_both_readings() {
    let swaps = ["([1, 0, 3, 2], [1, 0, 3, 2])", "(4.0, [1, 0, 3, 2], [1, 0, 3, 2])"];
    assert_judged("1,9,9,9\n9,1,9,9\n9,9,1,9\n9,9,9,1\n", &swaps.map(|answer| (answer, 2, "--answer-as lists")));
    assert_judged(
        "9,1,9,9\n9,9,1,9\n9,9,9,1\n1,9,9,9\n",
        &[("([1, 2, 3, 0], [3, 0, 1, 2])", 2, "--answer-as lap"), ("(4, [1, 2, 3, 0], [3, 0, 1, 2])", 0, "lap's")],
    );
}

#[test]
fn nothing_that_an_answer_states_is_dropped() {
    assert_judged(
        SQUARE,
        &[
            ("Total cost 99, assignment: [1, 2, 0]", 2, "with `99` as its total; wrong"),
            ("Total 99 {1, 2, 0}", 2, "as its total; wrong"),
            ("cost=99 (0 -> 1, 1 -> 2, 2 -> 0)", 2, "as its total; wrong"),
            ("Assignment with total cost 99:\n1 2 0", 2, "as its total; wrong"),
            ("objective=99\n1 2 0", 2, "as its total; wrong"),
            ("objective=6\n1 2 0", 0, "passing over `6`"),
            ("Assignment with total cost 6:\n1 2 0", 0, "right"),
            ("Worker 0 takes task 0. Cost: 9\nTotal cost: 6", 2, "<stdin>:1:"),
            ("0 1 cost 1\n1 2 cost 2\n2 0 cost 3\nTotal cost: 6", 2, "<stdin>:1:"),
            ("Ann's cost 9\nTotal cost: 6", 2, "lists no pair"),
            ("Week 12:\n1 2 0\ncost 99", 1, "reports the cost 99"),
            (r#"{"assignment": [1, 2, 0], "total_cost": 99}"#, 2, "with `total_cost` as its total; wrong"),
            (r#"{"assignment": [1, 2, 0], "objective": 6, "id": 99}"#, 0, "passing over `objective`, `id`"),
            (r#"{"assignment": [1, 2, 0], "cost": 6, "cost_f64": 99}"#, 0, "passing over `cost_f64`"),
            ("total 99\ncost 6", 2, "two totals"),
            ("Maximum cost 27\nMinimum cost 6\n1 2 0", 2, "two totals"),
            ("s 99\ns 6\nf 1 5 1\nf 2 6 1\nf 3 4 1\n", 2, "two totals"),
            ("infeasible\n1 2 0", 2, "also gives pairs"),
            ("0,1,1\n1,2,2\n2,0,3\n,,99", 2, "<stdin>:4:3: this is the weight of no pair"),
            ("0,,1\n1,,2\n2,,0", 2, "<stdin>:1:4: this is the weight of no pair"),
            ("0 1\n1 2\n2 0\n2 -1", 2, "both in a pair and as unmatched"),
            ("(array([0, 1, 2, -1]), array([1, 2, 0, 1]))", 2, "both in a pair and as unmatched"),
            (r#"{"assignment": [[0, 1], [1, 2], [2, 0], [0, null]]}"#, 2, "both in a pair and as unmatched"),
            ("worker,task,assigned\n0,1,False\n1,2,True\n2,0,True", 2, "which pairs are chosen"),
            ("i,j,value\n0,0,0\n0,1,1\n1,2,1\n2,0,1", 2, "which pairs are chosen"),
            ("worker,task,assigned\n0,1,1\n1,2,1\n2,0,1", 0, "right"),
            (r#"{"cost": 6, "assignment": null}"#, 2, "needs"),
            ("total 6\ncost 6.0\nint p[3] = {1, 2, 0};", 0, "right"),
        ],
    );
}

#[test]
fn under_a_cost_limit_an_answer_may_have_any_size() {
    let none = ["[]", "[-1 -1 -1]", "([], [])", "0 0 0\n0 0 0\n0 0 0\n", "(0.0, [-1, -1, -1], [-1, -1, -1])"];
    let one =
        ["0 1", "0 1 1", "[(0, 1)]", "[[0, 1]]", "[[0 1]]", "(array([0]), array([1]))", "[1, -1, -1]", "row,col\n0,1"];
    let two = ["row,col\n0,1\n1,2\n", "[(0, 1), (1, 2)]", "(array([0, 1]), array([1, 2]))", "3\n0 -> 1\n1 -> 2"];
    for (limit, right) in [("0.5", 0), ("1.5", 1), ("2.5", 2)] {
        for (size, answers) in [&none[..], &one, &two].into_iter().enumerate() {
            let cases: Vec<_> = answers.iter().map(|&answer| (answer, i32::from(size != right), "")).collect();
            assert_judged_with(SQUARE, &["-", "--cost-limit", limit], &cases);
        }
    }
    let (empty, triple) = ([r#"{"assignment": []}"#, ",row,col", "[[-1, -1]]"], "[[0, 1, 1]]");
    for (limit, code) in [("0.5", 0), ("1.5", 1)] {
        assert_judged_with(SQUARE, &["-", "--cost-limit", limit], &empty.map(|answer| (answer, code, "")));
    }
    assert_judged_with(SQUARE, &["-", "--cost-limit", "1.5"], &[(triple, 0, "pairs"), ("", 2, "should say `[]`")]);
    // With no size to go by, a short text that has no 0 may as well count from 1.
    assert_judged_with(SQUARE, &["-", "--cost-limit", "1.5"], &[("", 2, "lists no pair"), ("[1 -1 -1]", 2, "from-1")]);
    assert_judged(
        SQUARE,
        &["0 1 1.5", "[(0, 1)]", "[[0, 1]]", "(array([0]), array([1]))"].map(|it| (it, 1, "--cost-limit")),
    );
    // One pair is never the columns of two rows, unless that is asked for.
    let short =
        [("[(0, 1)]", 1, "wrong"), ("(array([0]), array([1]))", 1, "wrong"), ("[[0, 1]]", 2, "--answer-as pairs")];
    assert_judged("1,9\n9,1\n", &short);
}

#[test]
fn the_lists_beside_a_trackers_pairs_are_never_taken_for_pairs() {
    assert_judged("1,9\n9,1\n", &[("(array([[0, 0], [1, 1]]), array([]), array([]))", 0, "as pairs")]);
    assert_judged_with(
        SQUARE,
        &["-", "--cost-limit", "1.5"],
        &[
            ("(array([[0, 1]]), array([1, 2]), array([0, 2]))", 0, "the unmatched rows and columns"),
            ("[[0 1]] [2 1] [0 2]", 0, "numbered from 0"),
            ("([(1, 2)], (2, 3), (1, 3))", 0, "numbered from 1"),
            ("([], [0, 1, 2], [0, 1, 2])", 1, "would save 0.5"),
            ("([[0, 1]], [1], [0, 2])", 1, "lists the rows [1] as unmatched, but its pairs leave [1, 2]"),
            ("([[0, 1]], [1, 2], [0, 1])", 1, "lists the columns [0, 1] as unmatched"),
            ("([[0, 1]], [1, 2], [0, 2, 2])", 1, "lists the columns"),
            ("([[0, 1]], [1, 2])", 2, "give the pairs alone"),
            ("([[0, 1]], [1, 2], [0, 2]), [[2, 2]]", 2, "further pairs"),
        ],
    );
}

#[test]
fn what_python_returns_is_read_from_a_file_too() {
    assert_judged(
        SQUARE,
        &[
            ("(array([1, 2, 0]), array([2, 0, 1]), (6.0, array([0., 0., 0.]), array([1., 2., 3.])))", 0, "lap's"),
            ("([1, 2, 0], [2, 0, 1], (7, [0, 0, 0], [0, 0, 0]))", 1, "reports the cost 7"),
            (r#"{"0": 1, "1": 2, "2": 0}"#, 0, "right"),
            (r#"{"0": 0, "1": 2, "2": 1}"#, 1, "it costs 20"),
            (r#"{"assignment": [1, 2, 0], "cost": NaN}"#, 1, "NaN"),
            ("None", 1, "says infeasible"),
        ],
    );
    assert_judged("1,inf\n2,inf\n", &[("None", 0, "right")]);
    assert_judged(WIDE, &[("(3, [1, 2], [-1, 1, 0, -1])", 1, "its row for each column is [-1, 1, 0, -1]")]);
}

#[test]
fn a_stated_weight_that_is_false_never_passes_unasked() {
    let answer = "0 1 1\n1 2 99\n2 0 3\n";
    assert_judged(SQUARE, &[(answer, 2, "it gives 99 for row 1 to column 2, which weighs 2")]);
    for (word, code, words) in [("with-total", 1, "it gives 99"), ("no-total", 0, "passing over its third column")] {
        assert_judged_with(SQUARE, &["-", "--answer-as", word], &[(answer, code, words)]);
    }
    assert_judged(SQUARE, &[("0 1 1\n1 2 1\n2 0 1\n", 0, "right"), ("0 1 1\n1 2 3\n2 0 3\n", 2, "it gives 3")]);
    let rounded = [("0 -> 0 -> 1\n1 -> 1 -> 2.7", 0, "right"), ("0 -> 0 -> 1\n1 -> 1 -> 2.9", 2, "it gives 2.9")];
    assert_judged("1.004,9\n9,2.76\n", &rounded);
    // The first column may be an index, and then nothing is a weight.
    assert_judged("5,9,9\n9,5,9\n9,9,5\n", &[("0,0,0\n1,1,1\n2,2,2\n", 0, "right")]);
}

#[test]
fn a_full_matching_beside_infeasible_is_refused() {
    let with = |rest: &str| format!(r#"{{"status": "infeasible", "assignment": {rest}}}"#);
    assert_judged(
        "1,inf\n2,inf\n",
        &[
            (&with("[0, 1]"), 2, "also gives pairs"),
            (&with("[0, -1]"), 0, "right"),
            (&with(r#"[0, 1], "cost": Infinity"#), 0, "right"),
        ],
    );
}

#[test]
fn a_dimacs_solution_may_be_a_total_and_its_comments_and_flows_are_what_they_are() {
    assert_judged(
        DIMACS,
        &[
            ("s 1\n", 0, "a total alone"),
            ("s 0\n", 1, "the optimum is 1"),
            ("c 4 nodes and 4 arcs:\nc [best: 9] -> 3\nc total cost 9\ns 1\nf 1 3 1\nf 2 4 1\n", 0, "right"),
            ("s 1\nf 1 3 0.5\nf 2 4 1\n", 1, "its flows are neither all 0 or 1"),
            ("f 1 3 2\nf 2 4 2\n", 1, "it gives 2 for row 1 to column 3"),
        ],
    );
    assert_judged_with(DIMACS, &["-", "--cost-limit", "-1"], &[("s 0\n", 0, "a DIMACS solution")]);
}

#[test]
fn an_answer_to_the_padded_square_is_wrong_and_is_told_why() {
    let told = "it is right once the dummy rows";
    assert_judged(WIDE, &[("[(0, 1), (1, 2), (2, 0), (3, 3)]", 1, told), ("[1, 2, 0, 3]", 1, told)]);
    assert_judged("9,9\n1,9\n9,2\n", &[("[2, 0, 1]", 1, "right once the dummy columns")]);
    for answer in ["[0, 2, 1, 3]", "[[0, 1], [1, 2], [4, 0]]"] {
        let (code, out, _) = run("check", WIDE, &["-"], answer.as_bytes());
        assert!(code == 1 && !out.contains("dummy"), "{out}");
    }
}
