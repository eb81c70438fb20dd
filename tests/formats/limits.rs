//! The absurd is refused by name, and within a cap on memory.
#![cfg(target_os = "linux")]

use assert_cmd::Command;

use crate::{gzip, load_with, npy};

fn solve_within(mebibytes: u32, file: &[u8], flags: &str) -> (Option<i32>, String) {
    within(mebibytes, &format!("solve - --threads 1 {flags}"), file)
}

/// Runs a command with an address space of this many MiB, and gives its exit code and standard error.
fn within(mebibytes: u32, arguments: &str, file: &[u8]) -> (Option<i32>, String) {
    let script = format!("ulimit -v {} && exec \"$0\" {arguments}", mebibytes << 10);
    let mut command = Command::new("sh");
    let output = command.args(["-c", &script, env!("CARGO_BIN_EXE_lapcheck")]).write_stdin(file).output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into())
}

#[track_caller]
fn assert_refused_within(mebibytes: u32, file: &[u8], words: &str) {
    let (code, message) = solve_within(mebibytes, file, "");
    let start = String::from_utf8_lossy(&file[..file.len().min(80)]);
    assert!(code == Some(2) && message.contains(words), "{start:?} gave {code:?}: {message}");
}

#[test]
fn a_header_that_claims_too_much_is_refused_without_allocating() {
    let market = |rest: &str| format!("%%MatrixMarket matrix {rest}\n").into_bytes();
    for (file, words) in [
        ("p asn 1000000000000 1\nn 1\na 1 2 3\n".into(), "vertices"),
        ("p asn 2 1000000000000\nn 1\n".into(), "edges"),
        ("p asn 9000000 1\nn 1\na 1 2 3\n".into(), "--raise-limits"),
        ("p asn 2 200000000\nn 1\na 1 2 3\n".into(), "but the file has 1"),
        (" 1000000000000\n 1 1 1\n".into(), "vertices"),
        (" 9000000\n 1 1 1\n".into(), "--raise-limits"),
        (" 100000\n 5 6 7 8\n".into(), "--raise-limits"),
        (" 17000\n 5 6 7 8\n".into(), "ends after 4"),
        (r#"{"rows": 1e12, "cols": 1, "edges": []}"#.into(), "vertices"),
        (r#"{"rows": 9000000, "cols": 9000000, "edges": []}"#.into(), "--raise-limits"),
        (r#"{"cols": 9000000, "costs": []}"#.into(), "--raise-limits"),
        ("# lapcheck: empty 9000000x0\n".into(), "--raise-limits"),
        (market("coordinate real general\n9000000 9000000 1\n1 1 1"), "--raise-limits"),
        (market("array real symmetric\n1000000 1000000\n1"), "--raise-limits"),
        (npy("<f8", false, "1000000, 1000000", &[]), "--raise-limits"),
        (npy("<f8", false, "9000000, 0", &[]), "--raise-limits"),
        (npy("<f8", false, "17000, 17000", &[0; 8]), "ends after 1"),
        ("1,1e999999999\n".into(), "exponent"),
        (format!("1,{}\n", "9".repeat(100_000)).into(), "digits"),
        (format!("{{\"a\": {}", "[".repeat(1_000_000)).into(), "nesting"),
        ("[".repeat(1_000_000).into(), "nesting"),
    ] {
        assert_refused_within(64, &file, words);
    }
}

#[test]
fn one_tiny_weight_cannot_make_every_weight_huge() {
    let rows = format!("{}7\n", "7,".repeat(499)).repeat(499);
    let tiny = format!("{}1e-4000\n", "7,".repeat(499));
    for file in [format!("{rows}{tiny}"), format!("{tiny}{rows}")] {
        assert_refused_within(64, file.as_bytes(), "decimal places");
    }
}

#[test]
fn what_unpacks_without_end_is_stopped() {
    let mebibytes = |piece: &str, count| gzip(piece.repeat((1 << 20) / piece.len()).as_bytes()).repeat(count);
    assert_refused_within(160, &mebibytes("7", 4_000), "bytes in a line");
    assert_refused_within(160, &[gzip(b"[[\""), mebibytes("7", 4_000)].concat(), "bytes in a line");
    assert_refused_within(48, &mebibytes(&format!("{}7\n", "7,".repeat(511)), 4_000), "not enough memory");
}

#[test]
fn the_flag_raises_a_limit() {
    let file = r#"{"rows": 1, "cols": 1500000, "edges": [[0, 5, 2]]}"#;
    assert!(load_with(file, |_| {}).is_err());
    assert_eq!(load_with(file, |options| options.raise_limits = Some(2)).unwrap().instance.cols(), 1_500_000);
    let (code, message) = solve_within(64, b" 9000000\n 1 1 1\n", "--raise-limits 2");
    assert!(code == Some(2) && message.contains("limit of 2000000 "), "{message}");
}

#[test]
fn one_far_cell_of_a_workbook_is_named_and_costs_no_memory() {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write_row(0, 0, [4, 1]).unwrap().write_number(999_999, 249, 2).unwrap();
    assert_refused_within(64, &book.save_to_buffer().unwrap(), "row 1000000, column 250");
}

#[test]
fn an_answer_that_is_short_to_write_and_long_to_hold_is_refused() {
    let instance = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&instance, "4,1\n2,0\n").unwrap();
    let endless = |start: &str, piece: &str| {
        [gzip(start.as_bytes()), gzip(piece.repeat((1 << 18) / piece.len()).as_bytes()).repeat(4_000)].concat()
    };
    let prices = r#"{"assignment": [1, 0], "certificate": {"kind": "prices", "cols": [0, 0], "rows": ["#;
    for (file, words) in [
        (endless(prices, "1e4000,"), "digits in an answer"),
        (endless(prices, "\"1e-4000\","), "digits in an answer"),
        (endless(r#"{"assignment": ["#, "0,"), "words in an answer"),
        (endless("", &format!("{}\n", "0 ".repeat(500))), "words in an answer"),
    ] {
        let (code, message) = within(256, &format!("check {} -", instance.path().display()), &file);
        assert!(code == Some(2) && message.contains(words), "{code:?}: {message}");
    }
}
