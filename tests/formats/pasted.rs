//! Matrices as source code has them and as programs print them.

use lapcheck::format::Format;

use crate::{assert_reads, assert_refuses, encodings, load, load_with, matrix, names};

const PLAIN: &str = "4 1 3 / 2 0 5";

#[test]
fn every_languages_literal_gives_one_matrix() {
    assert_reads(
        [
            "[[4 1 3]\n [2 0 5]]",
            "array([[4., 1., 3.],\n       [2., 0., 5.]], dtype=float32)",
            "import numpy as np\n# n = 2\ncost = np.array([[4, 1, 3],  # Ann\n [2, 0, 5]], np.int64)\n",
            ">>> w = [[4, 1, 3],\n...      [2, 0, 5]]",
            "Out[7]: \ntensor([[[4., 1., 3.],\n [2., 0., 5.]]], device='cuda:0', grad_fn=<AddBackward0>)",
            "tf.Tensor(\n[[4 1 3]\n [2 0 5]], shape=(2, 3), dtype=int32)",
            "cost matrix: [(4, 1, 3), (np.float64(2.0), 0, 5)]",
            "```python\nlinear_sum_assignment([[4, 1, 3], [2, 0, 5]])\n```",
            "[4, 1, 3],\n[2, 0, 5]\n",
            "[[4 1\n  3]\n [2 0\n  5]]",
            "W = [4 1 3; 2 0 5]; % costs",
            "W = [4 1 3 % Ann\n 2 0 5] % the costs",
            "cost matrix [[4, 1, 3], [2, 0, 5]]",
            "Any title\n[[4, 1, 3], [2, 0, 5]]",
            "W = [4, 1, 3; ...\n 2, 0, 5];",
            "W = [4 1 3\n     2 0 5]",
            "Float32[4.0f0 1 3; 2 0 5]",
            "4 1 3;\n2 0 5;\n",
            "4,1,3; 2,0,5",
            "w <- rbind(c(4L, 1L, 3L), c(2L, 0L, 5L))",
            "static const float w[2][3] = { /* Ann */ {4.f, 1.f, 3.f},\n {2.f, 0.f, 5.f} }; // costs",
            "std::vector<std::vector<int>> w{{4, 1, 3}, {2, 0, 5}};",
            "int[][] w = new int[][] {new int[] {4, 1, 3}, {2, 0, 5}};",
            "var w = new double[2, 3]\n{\n  { 4d, 1, 3 },\n  { 2, 0, 5 }\n};",
            "w := [2][3]float64{\n\t[3]float64{4, 1, 3},\n\t{2, 0, 5},\n}",
            "let w: [[i64; 3]; 2] = [[4_i64, 1, 3], [2, 0, 5]];",
            "let w = Vec::from([[04, 01, 03], [02, 00, 05]]);",
            "let w = Matrix::from_rows(vec![vec![4, 1, 3], vec![2, 0, Some(5)]]);",
        ]
        .map(|file| (file, PLAIN)),
    );
    assert_reads(encodings("W = [4 1 3;\n2 0 5];\n").into_iter().map(|file| (file, PLAIN)));
    assert_reads([("410 120 330;\n220 500 150\n", "410 120 330 / 220 500 150"), ("[4; 2]", "4 / 2")]);
}

#[test]
fn every_print_out_without_brackets_gives_one_matrix() {
    for (file, expected) in [
        (">> W\n\nW =\n\n     4     1     3\n     2     0     5\n\n", "0 1 / 0 1 2"),
        ("2×3 Matrix{Union{Missing, Int64}}:\n 4  1  3\n 2  0  5\n", "0 1 / 0 1 2"),
        ("     [,1] [,2] [,3]\n[1,]    4    1    3\n[2,]    2    0    5\n", "1 2 / 1 2 3"),
        ("   press  lathe  mill\n7      4      1     3\n9      2      0     5\n", "7 9 / press lathe mill"),
        ("shift  x  y  z\nnurse         \nAnn    4  1  3\nBob    2  0  5\n", "Ann Bob / x y z"),
        ("   job A  job B  job C\n0      4      1      3\n1      2      0      5\n", "0 1 / 0 1 2"),
        ("| who | x | y | z |\n|:--|--:|--:|--:|\n| Ann | 4 | 1 | 3 |\n| Bob | 2 | 0 | 5 |\n", "Ann Bob / x y z"),
        ("|    | 7 | 8 | 5 |\n|---|---|---|---|\n| 6 | 4 | 1 | 3 |\n| 2 | 2 | 0 | 5 |\n", "6 2 / 7 8 5"),
        ("| | | |\n|--|--|--|\n|4|1|3|\n|2|0|5|\n", "0 1 / 0 1 2"),
        ("|x|y|z|\n|-|-|-|\n|4|1|3|\n|2|0|5|\n", "0 1 / x y z"),
        ("2 3\n4 1 3\n2 0 5\n", "0 1 / 0 1 2"),
    ] {
        let instance = load(file).instance;
        assert_eq!((&instance, names(&instance).as_str()), (&matrix(PLAIN), expected), "{file:?}");
    }
}

#[test]
fn every_languages_infinity_or_missing_value_is_a_missing_edge() {
    let words = "np.inf float('inf') math.inf torch.nan None Inf missing NA_real_ INFINITY HUGE_VAL nil math.Inf(1) \
        Double.POSITIVE_INFINITY double.PositiveInfinity f64::INFINITY std::numeric_limits<double>::infinity()";
    assert_reads(words.split(' ').map(|word| (format!("w = [[{word}, 1], [2, {word}]]"), "_ 1 / 2 _")));
    for word in ["-np.inf", "-float('inf')", "float('-inf')", "math.Inf(-1)", "f64::NEG_INFINITY"] {
        let file = format!("w = [[4, {word}]]");
        assert_refuses([(&file, "only with --maximize")]);
        assert_eq!(load_with(&file, |o| o.maximize = true).unwrap().instance, matrix("4 _").maximize(true));
    }
}

#[test]
fn nothing_is_evaluated() {
    assert_refuses(
        [
            "[[1/3, 1], [2, 4]]",
            "[[4 - 1, 1], [2, 4]]",
            "W = [4 - 1; 2 - 4]",
            "w = [[4 -1, 1], [2, 4, 5]]",
            "w = [[10 % 3, 1],\n[2, 4]]",
            "w = [[BIG, 1], [2, 4]]",
            "w = {{INT_MAX, 1}, {2, 4}}",
            "-np.array([[4, 1], [2, 4]])",
            "1 - np.array([[4, 1], [2, 4]])",
            "w = np.array([[4, 1], [2, 4]]) * 2",
            "w = np.array([[4, 1], [2, 4]]).T",
            "w = np.log([[4, 1], [2, 4]])",
            "W = [4 1; 2 4]'",
            "W = [1:3; 4:6]",
            "w = [[4, 1], [2, 4]] // 2",
            "w = np.array([[4.5, 1], [2, 4]], dtype=np.int32)",
            "w = np.array([[4.5, 1], [2, 4]], int)",
            "int32([4.5 1; 2 4])",
            "torch.LongTensor([[4.5, 1], [2, 4]])",
            "[[int(4.5), 1], [2, 4]]",
            "int w[2][2] = {{4.5, 1}, {2, 4}};",
            "uint8([300 1; 2 4])",
            "np.array([[4, 1], [2, 0]], bool)",
            "unsigned w[2][2] = {{-1, 1}, {2, 0}};",
            "np.array([[-1, 1], [2, 0]], dtype='u1')",
            "np.array([[4.5, 1], [2, 0]], dtype='i2')",
            "let w = Matrix2::from([[4, 1], [2, 0]]);",
            "w = np.array([[4, 1], [2, 4]]) // scale",
            "w = [[4, 1], [2, 4]] % n",
            "transpose [[4, 1], [2, 4]]",
            "w -= [[4, 1], [2, 4]]",
            "w = cbind(c(4, 1), c(2, 4))",
            "w = [[4, 1] [2, 4]]",
            "w = [[4, 1], [2, 4]]\nw[0][0] = 9",
            "inf = 5\nw = [[inf, 1], [2, 4]]",
            "linear_sum_assignment([[4, 1], [2, 4]], maximize=True)",
        ]
        .map(|file| (file, "nothing is evaluated")),
    );
}

#[test]
fn a_paste_that_lacks_something_stops_with_that_cause() {
    assert_refuses([
        ("[[4 1 ... 3]\n ...\n [2 0 ... 5]]", "not printed"),
        ("array([[4, ..., 3],\n [2, ..., 5]], shape=(2, 900))", "not printed"),
        ("    0   1  ...  9\n0   4   1  ...  3\n", "not printed"),
        ("9×9 Matrix{Int64}:\n 4  …  3\n ⋮  ⋱  ⋮\n", "not printed"),
        ("     0   1\n0    4   1\n..  ..  ..\n69   2   0\n\n[70 rows x 2 columns]\n", "not printed"),
        ("# A tibble: 5 × 2\n      a     b\n1     4     1\n2     2     0\n# ℹ 3 more rows\n", "not printed"),
        ("W =\n\n Common scale factor is 1000\n\n   4.1   1.2\n   2.1   0.2\n", "scale factor"),
        ("W = 2×2\n10^3 ×\n   4   1\n   2   0\n", "scale factor"),
        ("  (0, 0)\t4\n  (1, 1)\t2\n", "sparse matrix"),
        ("   (1,1)   4\n   (2,2)   2\n", "sparse matrix"),
        ("int w[2][2] = {{010, 9}, {9, 7}};", "in:1:17: `010` may be octal"),
        ("w = [[1,050, 9], [2,000, 7]]", "thousands"),
        ("3×2 Matrix{Int64}:\n 4  1\n 2  0\n", "a line above it says 3x2"),
        ("[4, 1, 2, 0]", "needs a shape"),
        ("np.array([4, 1,\n 2, 0]).reshape(2, 2)", "needs a shape"),
        ("matrix(c(4, 2, 1, 0), nrow = 2)", "needs a shape"),
        ("W =\n\n   1.0e+03 *\n\n    4.0000    1.0000\n    2.0000    0.0005\n", "scale factor"),
        ("W =\n\n   1.0e+03 *\n\n    4.0000    1.0000   3.0000\n", "scale factor"),
        ("W =\n  Columns 1 through 2\n  4  1\n  Column 3\n  3\n", "blocks of columns"),
        ("     [,1] [,2]\n[1,]    4    1\n     [,3] [,4]\n[1,]    3    7\n", "blocks of columns"),
        ("w = [[[4, 1], [2, 0]], [[4, 1], [2, 0]]]", "three dimensions"),
        ("W = [4, 1, 3,\n2, 0, 5;]", "may start a row"),
        ("int w[3][3] = {{4, 1}, {2, 0}};", "another shape"),
        ("int w[][3] = {{4, 1}, {2, 0}, {1, 1}};", "another shape"),
        ("tf.constant([[4, 1, 2, 0]], shape=[2, 2])", "another shape"),
        ("w := [3][2]int{{4, 1}, {2, 0}}", "another shape"),
        ("w = [[4, 1], [2, 0]", "in:1:5: the text ends inside a bracket"),
        ("w = [[4, 1],\n [2]]", "in:2:2: row 1 has 1 cell"),
        ("410 120 330;\n220 500;\n300 260 710\n", "in:2:1: row 1 has 2 cells"),
        ("w = [[4, 1], [2, 1O]]", "in:1:18: `1O` is not a number"),
        ("[(0, 0, 4), (0, 1, 1), (1, 0, 2), (1, 1, 9)]", "may be edges"),
    ]);
}

#[test]
fn brackets_in_a_title_or_a_label_make_no_literal() {
    let files =
        ["Costs [1, 2]\n4;1;3\n2;0;5\n", "\tx\ty\tz\n(0, 1)\t4\t1\t3\n(0, 2)\t2\t0\t5\n", "[a],4,1,3\n[b],2,0,5\n"];
    assert_reads(files.map(|file| (file, PLAIN)));
}

#[test]
fn two_numbers_before_a_semicolon_may_be_one() {
    let file = "4,5;\n2,5;\n3,5\n";
    assert_refuses([(file, "with --format literal: 3x2"), (file, "with --format csv: 3x1")]);
    assert_eq!(load_with(file, |o| o.format = Some(Format::Csv)).unwrap().instance, matrix("4.5 / 2.5 / 3.5"));
    assert_reads([("4,5;2,5", "4.5 2.5"), ("4 5;\n2 5\n", "4 5 / 2 5")]);
}

#[test]
fn a_note_says_where_a_print_out_was_probably_rounded() {
    let rounded = |file: &str| load(file).notes.join("\n").contains("probably rounded");
    assert!(rounded("[[0.37454012 0.5]]") && rounded("W =\n 0.8147 0.9134\n") && rounded("tensor([[0.1234, 1.0]])"));
    assert!(!rounded("[[0.25 0.5]]") && !rounded("w = [[0.3745401188473625, 0.1234]]") && !rounded("0.8147,0.9134"));
}

#[test]
fn a_literal_may_be_longer_than_the_head_that_detection_sees() {
    let row = format!(" [{}]\n", "12345678 ".repeat(100));
    for file in [format!("[{}]", row.repeat(400)), row.repeat(400)] {
        let instance = load(file).instance;
        assert_eq!((instance.rows(), instance.cols()), (400, 100));
    }
}
