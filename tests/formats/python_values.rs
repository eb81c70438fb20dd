//! Answers with Python's types, as the extension hands them to the reader.

use std::iter::Peekable;
use std::str::SplitWhitespace;
use std::sync::Arc;

use lapcheck::embed::{self, AnswerForm, Form, Node, Readings};
use lapcheck::{CheckOptions, Instance};
use serde_json::Value;

use crate::matrix;

/// The one optimum gives the rows the columns 1, 2 and 0, and costs 6.
const SQUARE: &str = "9 1 9 / 9 9 2 / 3 9 9";
/// The optimum gives the rows the columns 1 and 2, and costs 3.
const WIDE: &str = "9 1 9 / 8 9 2";
const DIAGONAL: &str = "1 9 / 9 1";
const CROSS: &str = "9 1 / 1 9";

/// Python's brackets with no commas. `<>` is an array, and `<sparse ...>` a sparse matrix.
fn value(text: &str) -> Node {
    fn next(words: &mut Peekable<SplitWhitespace>) -> Node {
        let word = words.next().unwrap();
        let (form, close) = match word {
            "[" => (Form::List, "]"),
            "(" => (Form::Tuple, ")"),
            "{" => (Form::Object, "}"),
            "<" if words.next_if_eq(&"labelled").is_some() => (Form::Labelled, ">"),
            "<" => (words.next_if_eq(&"sparse").map_or(Form::Array, |_| Form::Sparse), ">"),
            _ if word.contains('.') || word == "inf" => return Node::new(Form::Float(word.parse().unwrap()), vec![]),
            _ => return word.parse().map_or(Node::text(word), |whole| Node::new(Form::Integer(whole), vec![])),
        };
        Node::new(form, std::iter::from_fn(|| words.next_if_eq(&close).is_none().then(|| next(words))).collect())
    }
    let spaced = "[](){}<>".chars().fold(text.to_owned(), |text, mark| text.replace(mark, &format!(" {mark} ")));
    next(&mut spaced.split_whitespace().peekable())
}

/// `right`, the kind of flaw, `unclear` or `refused`.
fn outcome(instance: &Instance, readings: lapcheck::Result<Readings>) -> String {
    let Ok(readings) = readings else { return "refused".into() };
    let Ok(printed) = embed::check(instance, &readings, &CheckOptions::default()) else {
        return "unclear".into();
    };
    serde_json::from_str::<Value>(&printed.json()).unwrap()["flaw"]["kind"].as_str().unwrap_or("right").into()
}

#[track_caller]
fn assert_read(instance: &Instance, returns: Option<AnswerForm>, cases: &[(&str, &str)]) {
    let found = |answer| outcome(instance, embed::read(instance, &value(answer), returns));
    let wrong: Vec<_> =
        cases.iter().map(|case| (case, found(case.0))).filter(|(case, found)| case.1 != found).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn every_form_passes_the_optimum_and_fails_another_matching() {
    for (right, wrong) in [
        ("<1 2 0>", "<2 1 0>"),
        ("[1.0 2.0 0.0]", "(0 1 2)"),
        ("(<0 1 2> <1 2 0>)", "(<0 1 2> <0 1 2>)"),
        ("[(0 1 2) (1 2 0)]", "<<0 1 2> <2 1 0>>"),
        ("[(2 0) (0 1) (1 2)]", "<<0 0> <1 1> <2 2>>"),
        ("[(2 0 3) (0 1 1.0) (1 2 2)]", "[(0 0 9) (1 1 9) (2 2 9)]"),
        ("{0 1 1 2 2 0}", "{0 0 1 1 2 2}"),
        ("(6.0 <1 2 0> <2 0 1>)", "(21 <2 1 0> <2 1 0>)"),
        ("(6 <0 1 2> <1 2 0>)", "(None <0 1 2> <2 1 0>)"),
        ("(<0 1 2> <1 2 0> 6)", "([2 1 0] 21)"),
        ("(<1 2 0> <2 0 1> (6 <0 0 0> <0 0 0>))", "(<2 1 0> <2 1 0> (21 <0 0 0> <0 0 0>))"),
        ("(<<0 1> <1 2> <2 0>> <> <>)", "([(0 0) (1 1) (2 2)] () ())"),
        ("<<0 1 0> <0 0 1> <1 0 0>>", "[[True False False] [False True False] [False False True]]"),
        ("<sparse 3 3 0 1 1 1 2 1.0 2 0 True>", "<sparse 3 3 0 0 1 1 1 1 2 2 1>"),
        ("{assignment (<0 1 2> <1 2 0>) cost 6 steps 9}", "{assignment [0 1 2] total_cost 27}"),
    ] {
        assert_read(&matrix(SQUARE), None, &[(right, "right"), (wrong, "suboptimal")]);
    }
}

#[test]
fn all_that_a_value_states_is_judged_or_refused() {
    assert_read(
        &matrix(SQUARE),
        None,
        &[
            ("None", "wrongly_infeasible"),
            ("[]", "incomplete"),
            ("[1 2]", "wrong_length"),
            ("[1 2 0 -1]", "wrong_length"),
            ("(7 <1 2 0> <2 0 1>)", "wrong_cost"),
            ("(inf <0 1 2> <1 2 0>)", "wrong_cost"),
            ("(<1 2 0> <2 0 1> (7 <> <>))", "wrong_cost"),
            ("(6 <1 2 0> <0 1 2>)", "contradictory"),
            ("(6 <1 2 0> <2 0 -1>)", "contradictory"),
            ("(6 <1 2 0> <2 0>)", "contradictory"),
            ("([(0 1) (1 2) (2 0)] [0] [])", "contradictory"),
            ("[(2 0 3) (0 1 1) (1 2 7)]", "unclear"),
            ("{assignment [1 2 0] total_cost 99}", "unclear"),
            ("{assignment [1 2 0] steps 9}", "right"),
            ("{assignment [1 2 0] cost 7}", "wrong_cost"),
            ("{assignment (6 <1 2 0> <2 0 1>) cost 7}", "refused"),
            ("{assignment [1 2 0] certificate {kind prices rows [1 2 3] cols [0 0 0]}}", "right"),
            ("{assignment [1 2 0] certificate {kind prices rows [6 0 0] cols [0 0 0]}}", "bad_certificate"),
            ("{assignment [1 2 0] certificate {kind prices}}", "refused"),
            ("{assignment [1 2 0] trace []}", "refused"),
            ("{assignment [1 2 0] status error}", "refused"),
            ("{assignment [1 2 0] status infeasible}", "refused"),
            ("{assignment [1 2 0] status infeasible cost inf}", "wrongly_infeasible"),
            ("{cost 6}", "right"),
            ("{cost 6 pairs []}", "refused"),
            ("6", "refused"),
            ("(cheap <0 1 2> <1 2 0>)", "refused"),
            ("[1 2.5 0]", "refused"),
            ("[1 -2 0]", "refused"),
            ("(<0 1 2> <1 2>)", "refused"),
            ("[[[0]]]", "refused"),
            ("<sparse 3 4 0 1 1 1 2 1 2 0 1>", "refused"),
            ("<sparse 3 3 0 1 1 1 2 1 2 0 2>", "refused"),
        ],
    );
}

#[test]
fn the_type_decides_between_two_pairs_and_two_lists() {
    assert_read(
        &matrix(DIAGONAL),
        None,
        &[
            ("[(0 1) (0 1)]", "used_twice"),
            ("(<0 0> <1 1>)", "used_twice"),
            ("[(0 0) (1 1)]", "right"),
            ("(<0 1> <0 1>)", "right"),
            ("<<0 0> <1 1>>", "right"),
            ("([0 1] [0 1])", "right"),
            // Each is right only in the less likely of its readings.
            ("[[0 1] [0 1]]", "unclear"),
            ("((0 0) (1 1))", "unclear"),
        ],
    );
}

#[test]
fn two_lists_are_x_and_y_where_only_those_fit_and_returns_says_it_elsewhere() {
    assert_read(&matrix(WIDE), None, &[("(<1 2> <-1 0 1>)", "right"), ("(<1 2> <0 -1 1>)", "refused")]);
    let gated = matrix(SQUARE).with_cost_limit(Some("1.5".parse().unwrap()));
    assert_read(
        &gated,
        None,
        &[("(<1 -1 -1> <-1 0 -1>)", "right"), ("(1 <0> <1>)", "right"), ("(<> <>)", "suboptimal")],
    );
    // As x and y these give the optimum, and as rows and columns the diagonal.
    let (swap, bare) = (matrix("9 1 9 / 1 9 9 / 9 9 1"), "(<1 0 2> <1 0 2>)");
    let shuffled = "(3 <2 1 0> <2 0 1>)";
    assert_read(&swap, None, &[(bare, "unclear"), (shuffled, "unclear"), ("(<2 1 0> <2 0 1>)", "right")]);
    assert_read(&matrix(DIAGONAL), None, &[("(<1 0> <1 0>)", "unclear")]);
    let as_lap = [(bare, "right"), ("(<1 0 2> <0 1 2>)", "contradictory"), ("<1 0 2>", "refused")];
    assert_read(&swap, Some(AnswerForm::Lap), &as_lap);
    let as_lists = [(bare, "suboptimal"), (shuffled, "right"), ("(<2 1 0> <2 0 1> (3 <> <>))", "right")];
    assert_read(&swap, Some(AnswerForm::Lists), &as_lists);
    assert_read(&matrix(DIAGONAL), Some(AnswerForm::Lists), &[("[(0 1) (0 1)]", "right")]);
}

#[test]
fn a_third_cell_is_a_weight_if_it_can_be_no_index_and_may_be_one_if_it_is_true() {
    let fractions =
        [("[(0 0 1.5) (1 1 2)]", "right"), ("((0 1 9) (1 0 2.5))", "suboptimal"), ("(<0 0 1.5> <1 1 2>)", "refused")];
    assert_read(&matrix("1.5 9 / 2.5 2"), None, &fractions);
    assert_read(&matrix(WIDE), None, &[("[[0 1 1] [1 2 2]]", "unclear"), ("[(0 1 1) (1 2 2)]", "unclear")]);
    assert_read(&matrix(WIDE), None, &[("[[0 1 2] [1 2 0]]", "out_of_range"), ("(<0 1 1> <1 2 2>)", "used_twice")]);
    assert_read(&matrix("0 9 / 9 0 / 9 9"), None, &[("[[0 1 2] [0 1 -1]]", "right")]);
    assert_read(
        &matrix(CROSS),
        None,
        &[("{assignment [[1 0] [0 1]]}", "right"), ("{assignment [1 0] max_cost 7}", "right")],
    );
}

#[test]
fn a_solution_is_judged_with_its_certificate() {
    let own = lapcheck::solve(&matrix(DIAGONAL)).unwrap();
    let found = [DIAGONAL, "0 9 / 9 2"].map(|costs| outcome(&matrix(costs), Ok(embed::of_solution(&own))));
    assert_eq!(found, ["right", "bad_certificate"]);
}

#[test]
fn a_series_with_labels_is_read_only_beside_another_list() {
    let (rows, cols) = ("<labelled 2 0 1>", "<labelled 0 1 2>");
    let (both, with_total) = (format!("({rows} {cols})"), format!("({cols} 27)"));
    assert_read(&matrix(SQUARE), None, &[(&both, "right"), (cols, "refused"), (&with_total, "refused")]);
}

#[test]
fn a_list_of_lists_of_pairs_is_never_taken_for_rows_and_columns() {
    assert_batch(&[DIAGONAL, CROSS], &[("[[(0 1) (0 1)] [(0 1) (1 0)]]", "used_twice right")]);
}

#[test]
fn a_small_array_of_zeros_and_ones_may_be_a_mask() {
    let cases =
        [("<<1 0> <0 1>>", "unclear"), ("<<True False> <False True>>", "right"), ("<<0.0 0.0> <1.0 1.0>>", "unclear")];
    assert_read(&matrix(DIAGONAL), None, &cases);
    assert_read(&matrix("/ /"), None, &[("<<> <> <>>", "right")]);
    assert_read(&matrix(CROSS), None, &[("[(1 0) (0 1)]", "right"), ("[<1 0> <0 1>]", "right")]);
    assert_read(&matrix(DIAGONAL), Some(AnswerForm::Mask), &[("<<1 0> <0 1>>", "right"), ("<<0 2> <1 0>>", "refused")]);
    assert_read(&matrix(DIAGONAL), Some(AnswerForm::Pairs), &[("<<1 0> <0 1>>", "suboptimal"), ("<0 1>", "refused")]);
}

/// A matrix, which may end in a cost limit such as `<= 5`.
fn gated(text: &str) -> Instance {
    let (cells, limit) = text.split_once(" <= ").map_or((text, None), |(cells, limit)| (cells, limit.parse().ok()));
    matrix(cells).with_cost_limit(limit)
}

#[track_caller]
fn assert_batch(matrices: &[&str], cases: &[(&str, &str)]) {
    let instances: Vec<_> = matrices.iter().map(|cells| Arc::new(gated(cells))).collect();
    for (answers, expected) in cases {
        let found = embed::read_batch(&instances, value(answers), None).map_or("refused".into(), |all| {
            instances
                .iter()
                .zip(all)
                .map(|(instance, readings)| outcome(instance, readings))
                .collect::<Vec<_>>()
                .join(" ")
        });
        assert_eq!(found, *expected, "{answers}");
    }
}

#[test]
fn a_batch_has_one_form() {
    assert_batch(
        &[SQUARE, DIAGONAL, CROSS],
        &[
            // The 3x3 shows what the others are.
            ("[[[0 1 2] [1 2 0]] [[0 1] [0 1]] [[0 1] [1 0]]]", "right right right"),
            ("[[[0 1] [1 2] [2 0]] [[0 1] [0 1]] [[0 1] [1 0]]]", "right used_twice right"),
            ("[<<0 1 0> <0 0 1> <1 0 0>> <<1 0> <0 1>> <<1 0> <0 1>>]", "right right suboptimal"),
            ("[(<0 1 2> <1 2 0>) [(0 1) (0 1)] (<0 1> <1 0>)]", "right used_twice right"),
            ("[(21 <2 1 0> <2 1 0>) (18 <1 0> <1 0>) (2 <0 1> <1 0>)]", "suboptimal suboptimal unclear"),
            ("[(6 <0 1 2> <1 2 0>) (2 <0 1> <0 1>) (2 <0 1> <1 0>)]", "right right right"),
            ("[<1 2 0> None []]", "right wrongly_infeasible incomplete"),
            ("<<1 2 0> <0 1 -1> <1 0 2>>", "right right wrong_length"),
            ("<<<0 1 2> <1 2 0>> <<0 1 -1> <0 1 -1>> <<0 1 -1> <0 1 -1>>>", "right right suboptimal"),
            ("[(6 <0 1 2> <1 2 0>) (2 <0 1 -1> <0 1 -1>) (2 <0 1 -1> <1 0 -1>)]", "right right right"),
            ("([<0 1 2> <0 1> <0 1>] [<1 2 0> <1 0> <1 0>])", "right suboptimal right"),
            ("[<1 2 0> <0 1>]", "refused"),
            ("7", "refused"),
        ],
    );
}

#[test]
fn two_answers_are_told_from_the_rows_and_the_columns_of_two_matrices() {
    assert_batch(
        &[SQUARE, SQUARE],
        &[
            ("([<0 1 2> <0 1 2>] [<1 2 0> <1 2 0>])", "right right"),
            ("(<<0 1 2> <0 1 2>> <<1 1 0> <1 2 0>>)", "used_twice right"),
            ("((<0 1 2> <0 1 2>) (<1 2 0> <2 1 0>))", "right suboptimal"),
            ("((<0 1 2> <1 2 0>) (<0 1 2> <2 1 0>))", "right suboptimal"),
            ("(<<0 1 2> <1 2 0>> <<0 1 2> <1 2 0>>)", "right right"),
            ("[(<0 1 2> <1 1 0>) (<0 1 2> <1 2 0>)]", "used_twice right"),
            // The second would be right if these were two answers, with its rows in another order.
            ("<<<0 1 2> <0 1 2>> <<2 1 0> <0 2 1>>>", "suboptimal unclear"),
        ],
    );
}

#[test]
fn a_proof_of_infeasibility_is_read_for_either_side() {
    let proof = |side| {
        format!("{{status infeasible certificate {{kind hall_violator side {side} members [0 1] neighbours [0]}}}}")
    };
    let cases = [(&*proof("cols"), "right"), (&proof("rows"), "bad_certificate"), (&proof("both"), "refused")];
    assert_read(&matrix("1 2 3 / _ _ 4 / _ _ 5"), None, &cases);
}

#[test]
fn a_value_in_no_known_form_is_told_the_forms() {
    for answer in
        ["[[1 2 0] 6]", "(6 <0 1 2> [[1] [2] [0]])", "[(0 [1]) (1 [2]) (2 [0])]", "[(0 1 1 1) (1 2 2 2) (2 0 3 3)]"]
    {
        let message = embed::read(&matrix(SQUARE), &value(answer), None).err().expect(answer).to_string();
        assert!(message.contains("not (rows, cols), (cost, x, y), each row's column"), "{answer}: {message}");
    }
}

#[test]
fn each_form_keeps_its_meaning_where_it_looks_like_another() {
    for (cells, returns, answer, expected) in [
        ("9 1 9 / 1 9 9 / 9 9 1", None, "(<1 0 2> <1 0 2> (3 <> <>))", "right"),
        (CROSS, None, "<<1 0> <0 1>>", "unclear"),
        (DIAGONAL, Some(AnswerForm::Mask), "<<0 0> <0 0>>", "incomplete"),
        (DIAGONAL, Some(AnswerForm::Mask), "<<1 0> <0 1> <-1 -1>>", "refused"),
        (WIDE, Some(AnswerForm::Pairs), "[(0 1 1) (1 2 2)]", "right"),
        ("9 1 9 / 9 9 2 / 9 9 9 <= 5", Some(AnswerForm::Pairs), "[[0 1 1] [1 2 2]]", "right"),
        // Only in a batch could these be padded rows and columns, with no pair.
        ("9 9 / 9 9 <= 5", None, "(<1 -1> <-1 0>)", "suboptimal"),
        // As two pairs these could not be read at all.
        ("1 9 / 9 9 <= 5", None, "([0 1] [0 -1])", "right"),
        ("1 _ / 2 _", None, "{assignment [0 -1] status partial}", "right"),
    ] {
        assert_read(&gated(cells), returns, &[(answer, expected)]);
    }
}

#[test]
fn padding_is_taken_off_even_in_a_batch_of_one() {
    assert_batch(&["1 9"], &[("[<0 -1>]", "right"), ("[[[0 0] [-1 -1]]]", "right")]);
    assert_batch(&["9 9 <= 5"], &[("<<<0 1> <-1 -1>>>", "suboptimal")]);
    assert_batch(&["9 1 / 9 9 / 1 9"], &[("[[[1 -1 0] [2 0 -1]]]", "right")]);
    // A gap in one list alone is no padding.
    assert_batch(&[DIAGONAL], &[("[(2 <0 1> <0 -1>)]", "contradictory")]);
}

#[test]
fn two_lists_among_x_and_y_are_those_too_if_they_have_the_lengths() {
    let after_lap = |last| format!("[(<1 2> <-1 0 1>) (<1 2> <-1 0 1>) {last}]");
    assert_batch(&[WIDE, WIDE, CROSS], &[(&after_lap("(<0 1> <1 0>)"), "right right suboptimal")]);
    assert_batch(&[WIDE, WIDE, WIDE], &[(&after_lap("(<0 1> <1 2>)"), "right right right")]);
    // A first list that repeats an index may be a faulty x, so it does not show that the others are rows and columns.
    assert_batch(&[CROSS; 3], &[("[(<0 0> <0 1>) (<1 0> <1 0>) (<1 0> <1 0>)]", "used_twice unclear unclear")]);
}

#[test]
fn the_other_meaning_of_two_pieces_blocks_an_accusation_only_while_it_is_in_doubt() {
    assert_batch(
        &[SQUARE, SQUARE],
        &[
            ("(<<0 1 2> <0 1 2>> <<1 2 0> <1 2 -1>>)", "right incomplete"),
            ("[[<0 1 2> <0 1 2>] [<1 2 0> <1 2 0>]]", "right right"),
            // As all the rows and all the columns, the first would be right and the second no matching.
            ("((<0 1 2> <1 1 0>) (<1 2 0> <2 0 1>))", "used_twice right"),
        ],
    );
    assert_batch(&[DIAGONAL], &[("([[0 0]] [[1 1]])", "used_twice")]);
    // Both meanings give two matchings.
    assert_batch(
        &["1 2 / 9 9 <= 5", "1 9 / 2 9 <= 5"],
        &[
            ("((<0> <1>) (<0> <0>))", "unclear right"),
            ("[[<0> <1>] [<0> <0>]]", "unclear right"),
            ("[(<0> <1>) (<0> <0>)]", "suboptimal right"),
        ],
    );
    // As all the rows and all the columns, only the second is a matching, and its rows fall.
    let tall = ["9 9 9 / 9 9 1 / 9 1 9 / 1 9 9", "9 9 1 / 9 1 9 / 1 9 9 / 9 9 9"];
    assert_batch(&tall, &[("(<<1 2 3> <2 1 0>> <<0 2 3> <0 1 2>>)", "right suboptimal")]);
    // Here the first is a matching whose rows rise, and is right.
    assert_batch(&["1 9 9 / 9 1 9 / 9 9 1", SQUARE], &[("(<<0 1 2> <2 1 0>> <<0 1 2> <1 2 0>>)", "unclear right")]);
}

#[test]
fn a_float_total_means_its_exact_value_and_not_the_decimal_that_prints_it() {
    assert_read(&matrix("99999999999999991611392"), None, &[("([0] 1.0e23)", "right")]);
    let printed = matrix("100000000000000000000000");
    assert_ne!(outcome(&printed, embed::read(&printed, &value("([0] 1.0e23)"), None)), "right");
}
