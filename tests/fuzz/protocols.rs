//! The protocols in plain text, and programs that solve one instance and exit.

use crate::harness::Folder;

const SQUARE: &str = "[[5, 2], [1, 9]]";

/// The exit code, the findings and the last request, for a program that reads to the end and prints `reply`.
fn once(instance: &str, reply: &str, flags: &str) -> (i32, String, String) {
    let folder = Folder::new();
    folder.write("instance.json", instance);
    folder.write("reply", reply);
    let ran = folder.run(&format!(
        "fuzz instance.json --solver 'cat > request; cat reply' --json --min-size 2 --timeout 60 {flags}"
    ));
    (ran.code, ran.findings().join(", "), folder.read("request"))
}

#[test]
fn a_request_in_text_is_the_sizes_and_the_matrix() {
    let wide = "[[4, null, 3], [2, 0.5, 5]]";
    assert_eq!(once(wide, "2 1", "--protocol text --once"), (0, String::new(), "2 3\n4 Infinity 3\n2 0.5 5\n".into()));
    assert!(once(wide, "0 2", "--protocol text --once --maximize").2.contains("4 -Infinity 3"));
    assert_eq!(once(SQUARE, "3\n1 0\n", "--protocol library-checker"), (0, String::new(), "2\n5 2\n1 9\n".into()));
}

#[test]
fn each_reply_in_text_gets_its_verdict() {
    for (protocol, reply, code, finding) in [
        ("text", "1\n0\n", 0, ""),
        ("text", "0 1", 1, "suboptimal"),
        ("text", "3 1 0", 1, "invalid_matching: wrong length"),
        ("text", "1 -1", 1, "invalid_matching: incomplete"),
        ("text", "1 0.5", 1, "invalid_matching: not an index"),
        ("text", "Infeasible", 1, "wrongly_infeasible"),
        ("text", "error: no memory", 1, "error: no memory"),
        ("text", "unsupported today", 3, ""),
        ("text", "solving...\n1 0", 1, "malformed_reply: not columns"),
        ("text", "", 1, "malformed_reply: not columns"),
        ("library-checker", "4\n1 0", 1, "wrong_cost"),
        ("library-checker", "nan\n1 0", 1, "wrong_cost"),
        ("library-checker", "1 0", 1, "invalid_matching: wrong length"),
        ("json", "{\"id\": 1,\n\"assignment\": [1, 0]}", 0, ""),
    ] {
        let (ended, findings, _) = once(SQUARE, reply, &format!("--protocol {protocol} --once"));
        assert_eq!((ended, findings.as_str()), (code, finding), "{reply}");
    }
}

#[test]
fn what_library_checker_never_asks_is_not_sent() {
    for instance in ["[[1, 2, 3], [4, 5, 6]]", "[[1, null], [2, 3]]", "[[1, 0.5], [2, 3]]", "[[1, 1000000001], [2, 3]]"]
    {
        assert_eq!(once(instance, "4\n0 1", "--protocol library-checker --max-weight 1e10").0, 3, "{instance}");
    }
}

#[test]
fn one_process_serves_many_instances_in_text() {
    let folder = Folder::new();
    folder.write("solver", "while read -r rows cols; do read -r row; echo $$ >> pids; echo 0; done");
    assert_eq!(folder.fuzz("--protocol text --max-size 1 --complete --cases 9 --threads 1 --timeout 60").code, 0);
    let pids = folder.read("pids");
    assert!(pids.lines().count() == 10 && pids.lines().all(|pid| Some(pid) == pids.lines().next()));
}

#[test]
fn a_blank_line_is_a_malformed_reply_in_text_and_is_skipped_in_json() {
    let (folder, flags) = (Folder::new(), "--max-size 1 --complete --cases 2 --json --timeout 5");
    for blank in ["echo", r"printf ' \r\n'"] {
        folder.write("solver", &format!("while read -r sizes; do read -r row; {blank}; done"));
        let ran = folder.fuzz(&format!("--protocol text {flags}"));
        assert_eq!((ran.code, ran.findings()), (1, vec!["malformed_reply: not columns".into()]));
    }
    folder.solver("echo; identity");
    assert_eq!(folder.fuzz(flags).code, 0);
}

#[test]
fn a_right_answer_before_a_crash_is_a_crash() {
    let folder = Folder::new();
    folder.write("solver", "cat > /dev/null; echo 0; exit 7");
    let ran = folder.fuzz("--protocol text --once --max-size 1 --complete --cases 1 --json --timeout 60");
    assert_eq!(ran.findings(), ["crash: exit status 7"]);
}
