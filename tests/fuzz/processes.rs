//! Solvers that crash, hang, flood or never start, and what becomes of their children.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use crate::harness::{Folder, LAPCHECK};

/// One tiny case, so that a test waits out few timeouts.
const ONE_CASE: &str = "--case 0 --max-size 1 --min-weight 0 --max-weight 0 --complete --json";
const BRIEF: &str = "--timeout 50ms --startup-timeout 200ms";

#[test]
fn a_solver_that_cannot_start_is_bad_usage_and_no_finding() {
    let folder = Folder::new();
    for (command, cause) in
        [("./absent", "exit status 127"), ("echo no licence >&2; exit 4", "no licence"), ("true", "status 0")]
    {
        let ran = folder.run(&format!("fuzz --solver '{command}'"));
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{command}: {}", ran.stderr);
    }
    assert!(!folder.path("findings").exists());
}

#[test]
fn after_crashes_the_run_goes_on_and_is_the_same_for_any_thread_count() {
    let folder = Folder::new();
    folder.solver("case $line in *null*) echo oh dear >&2; kill -TERM $$;; esac; identity");
    let [one, many] = [1, 4].map(|threads| {
        folder.fuzz(&format!("--cases 120 --square --max-size 4 --json --threads {threads} --out {threads}"))
    });
    assert_eq!(folder.read("1/summary.json"), folder.read("4/summary.json"));
    let (json, mut findings) = (many.json(), one.findings());
    findings.sort();
    assert_eq!(findings, ["crash: SIGTERM", "suboptimal"]);
    assert!(json["skipped"].as_u64() > Some(20) && json["passed"].as_u64() > Some(10), "{json}");
    assert!(one.stdout.contains("oh dear") && !one.stdout.contains(r#""reproduced":false"#));
}

#[test]
fn a_solver_that_always_hangs_is_fed_one_case_of_each_group() {
    let folder = Folder::new();
    folder.solver("sleep 600");
    let ran = folder.fuzz(&format!("--cases 500 --max-size 4 --threads 4 --json {BRIEF}"));
    assert_eq!((ran.code, ran.findings()), (1, vec!["hang".into()]));
    assert_eq!((&ran.json()["failed"], &ran.json()["skipped"]), (&4.into(), &496.into()));
}

#[test]
fn a_flood_or_a_deaf_solver_blocks_nothing() {
    let large = "--case 0 --min-size 160 --complete --square --min-weight 0 --max-weight 0 --json";
    for (command, flags, finding) in
        [("yes \"\"", ONE_CASE, "hang"), ("read a; yes >&2", ONE_CASE, "hang"), ("sleep 600", large, "hang")]
    {
        let ran = Folder::new().run(&format!("fuzz --solver '{command}' {flags} {BRIEF}"));
        assert_eq!((ran.code, ran.findings()), (1, vec![finding.into()]), "{command}");
    }
}

#[test]
fn endless_garbage_is_cut_off() {
    for (command, finding) in [("yes", "malformed_reply: not JSON"), ("cat /dev/zero", "malformed_reply: too long")] {
        assert_eq!(
            Folder::new().run(&format!("fuzz --solver '{command}' {ONE_CASE} --timeout 60")).findings(),
            [finding]
        );
    }
}

#[test]
fn at_the_end_a_solver_sees_its_input_close() {
    let folder = Folder::new();
    folder.solver("identity");
    assert_eq!(folder.run(&format!("fuzz --solver 'sh solver; echo done > log' {ONE_CASE}")).code, 0);
    assert_eq!(folder.read("log"), "done\n");
}

#[test]
fn a_reply_to_another_request_is_never_judged() {
    let folder = Folder::new();
    folder.solver("id=0; identity");
    assert_eq!(folder.fuzz(ONE_CASE).findings(), ["malformed_reply: wrong id"]);
}

#[test]
fn a_timeout_that_a_longer_wait_does_not_confirm_is_undecided() {
    let folder = Folder::new();
    // The greeting is call 1; the case and its retry are calls 2 and 3.
    folder.solver("echo >> calls; case $(($(wc -l < calls))) in 2 | 3) sleep 600;; esac; identity");
    let ran = folder.fuzz(&format!("{ONE_CASE} --timeout 0.3"));
    assert_eq!(
        (ran.code, &ran.json()["undecided"], &ran.json()["findings"][0]["fault"]),
        (3, &1.into(), &false.into())
    );
}

#[test]
fn start_up_does_not_count_and_a_solver_may_leave_after_each_reply() {
    let folder = Folder::new();
    folder.solver("identity; exit");
    let ran = folder.run(&format!("fuzz --solver 'sleep 0.5; sh solver' {ONE_CASE} --timeout 0.3"));
    assert_eq!(ran.code, 0, "{}", ran.stdout);
}

/// Signals lapcheck while its solver and a grandchild hang. Both hold a FIFO open, so reading it to
/// its end returns only once they are gone.
fn signalled(signal: &str) -> (Folder, std::process::Output) {
    let folder = Folder::new();
    assert!(Command::new("mkfifo").arg(folder.path("alive")).status().unwrap().success());
    folder.solver("if [ -f findings/*/report.txt ]; then exec 3> alive; sleep 600 & echo >&3; wait; fi; identity");
    let line = "fuzz --solver 'sh solver' --square --complete --max-size 4 --threads 1 --timeout 600";
    let lapcheck = folder.command(line).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut alive = BufReader::new(File::open(folder.path("alive")).unwrap());
    alive.read_line(&mut String::new()).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", lapcheck.id())]).status().unwrap().success());
    let output = lapcheck.wait_with_output().unwrap();
    assert_eq!(alive.read_to_end(&mut Vec::new()).unwrap(), 0);
    (folder, output)
}

#[test]
fn ctrl_c_keeps_the_findings_and_leaves_no_child() {
    let (folder, output) = signalled("INT");
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(text.contains("\n\nsuboptimal: ") && text.ends_with("fails; the run ended early\n"), "{text}");
    assert!(folder.read("findings/summary.json").contains(r#""finished":false"#));
}

#[test]
fn a_hangup_that_is_ignored_as_under_nohup_stays_ignored() {
    let folder = Folder::new();
    folder.solver("if [ $id = 2 ]; then kill -HUP $PPID; sleep 0.3; fi; identity");
    let line = format!("trap '' HUP; exec \"$0\" fuzz --solver 'exec sh solver' {ONE_CASE}");
    let output = Command::new("sh").args(["-c", &line, LAPCHECK]).current_dir(folder.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(0));
}

#[test]
fn no_child_outlives_even_sigkill() {
    assert_eq!(signalled("KILL").1.status.code(), None);
}
