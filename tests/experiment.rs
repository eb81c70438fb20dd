//! `lapcheck experiment`, run for real on tiny grids.
#![cfg(feature = "cli")]

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::tempdir;

/// 12 cells, some of which need redraws.
const GRID: &str = "--sizes 24 --sides log,n --densities 0.3 --radii 1 --lows 0.5 --instances 2";

fn lapcheck(args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lapcheck"));
    command.args(args.split_whitespace());
    command
}

fn experiment(args: &str, out: &Path) -> Command {
    let mut command = lapcheck("experiment");
    command.args(args.split_whitespace()).arg("--out").arg(out);
    command
}

/// Returns all that the command printed.
#[track_caller]
fn exits(code: i32, command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let text = String::from_utf8([stdout, stderr].concat()).unwrap();
    assert_eq!(status.code(), Some(code), "{text}");
    text
}

fn text(folder: &Path, file: &str) -> String {
    fs::read_to_string(folder.join(file)).unwrap()
}

fn solves(folder: &Path) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_path(folder.join("results.csv")).unwrap().deserialize().map(Result::unwrap).collect()
}

fn untimed(folder: &Path) -> Vec<BTreeMap<String, String>> {
    solves(folder).into_iter().map(|line| line.into_iter().filter(|(key, _)| key != "seconds").collect()).collect()
}

#[test]
fn a_run_certifies_every_solve_and_writes_the_figures_the_tables_and_the_page() {
    let out = tempdir().unwrap();
    let out = out.path();
    let report: Value = serde_json::from_str(&exits(0, experiment(GRID, out).arg("--json"))).unwrap();
    let solves = solves(out);
    assert_eq!((&report["verdict"], &report["instances"]), (&"holds".into(), &24.into()));
    assert_eq!((report["certified"].as_u64(), solves.len()), (Some(120), 120));
    assert!(report["redraws"].as_u64().unwrap() > 0);
    assert!(solves.iter().all(|line| line["outcome"] == "solved" && line["peak_bytes"].parse::<u64>().unwrap() > 0));

    let page = text(out, "index.html");
    for figure in ["1-radius", "2-low-or-high", "3-uniform-low-high", "4-graphs", "5-weights", "6-sides"] {
        let svg = text(out, &format!("{figure}.svg"));
        assert!(svg.contains("Mean time (seconds") && svg.contains("s = log n") && page.contains(&svg), "{figure}");
    }
    for claim in report["claims"].as_array().unwrap() {
        assert!(text(out, "claims.md").contains(claim["claim"].as_str().unwrap()));
    }
    assert!(text(out, "summary.md").contains("| 24 | low-or-high, uniform, uniform-low-high | 12 | 24 |"));
}

#[test]
fn generate_writes_the_instance_of_a_line() {
    let out = tempdir().unwrap();
    let grid = format!("{GRID} --graphs dispersed-degree --weights uniform-low-high");
    exits(0, &mut experiment(&grid, out.path()));
    let line = solves(out.path()).into_iter().find(|line| line["redraws"] != "0").unwrap();
    let (file, mut generate) = (out.path().join("instance.json"), lapcheck("generate"));
    generate.args(["--rows", &line["n"], "--cols", &line["s"]]).arg("--out").arg(&file);
    exits(
        0,
        generate
            .args(["graph", "density", "radius", "weights", "low", "seed"].map(|key| format!("--{key}={}", line[key]))),
    );
    assert!(exits(0, lapcheck("solve --json").arg(&file)).contains(&format!(r#""cost":"{}""#, line["cost"])));
}

#[test]
fn a_journal_cut_at_any_byte_resumes_with_nothing_lost_or_doubled() {
    let out = tempdir().unwrap();
    let (out, grid) = (out.path(), format!("{GRID} --weights uniform"));
    exits(0, &mut experiment(&grid, out));
    let (journal, whole) = (text(out, "results.jsonl"), untimed(out));
    let header = journal.find('\n').unwrap();
    for cut in [0, 5, header, header + 1, journal.len() / 2, journal.len() - 1, journal.len()] {
        fs::write(out.join("results.jsonl"), &journal[..cut]).unwrap();
        exits(0, &mut experiment(&grid, out));
        assert_eq!(untimed(out), whole, "cut at {cut}");
        let kept = journal[..cut].rfind('\n').unwrap_or(0);
        assert!(text(out, "results.jsonl").starts_with(&journal[..kept]), "cut at {cut}");
    }
}

#[test]
fn a_killed_run_resumes_and_no_second_run_shares_its_folder() {
    let (out, whole) = (tempdir().unwrap(), tempdir().unwrap());
    let mut child = experiment(GRID, out.path()).stdout(Stdio::null()).spawn().unwrap();
    let journal = out.path().join("results.jsonl");
    while child.try_wait().unwrap().is_none() && fs::read_to_string(&journal).unwrap_or_default().lines().count() < 4 {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();

    let held = fs::File::open(&journal).unwrap();
    held.lock().unwrap();
    assert!(exits(2, &mut experiment(GRID, out.path())).contains("another run is writing"));
    held.unlock().unwrap();
    exits(0, &mut experiment(GRID, out.path()));
    exits(0, &mut experiment(GRID, whole.path()));
    assert_eq!(untimed(out.path()), untimed(whole.path()));
}

#[test]
fn merged_shards_equal_the_unsharded_run_but_for_the_timings() {
    let folder = tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    exits(0, &mut experiment(GRID, &at("whole")));
    for shard in ["1", "2", "3"] {
        exits(0, &mut experiment(&format!("{GRID} --shard {shard}/3"), &at(shard)));
    }
    assert!(exits(2, lapcheck("merge --out").args(["merged", "1", "3"].map(at))).contains("shard 2/3 is missing"));
    exits(0, lapcheck("merge --out").args(["merged", "3", "1", "2"].map(at)));
    assert_eq!(untimed(&at("merged")), untimed(&at("whole")));
    assert!(at("merged/index.html").exists() && !at("1/index.html").exists());
}

#[test]
fn other_parameters_and_damaged_journals_are_refused_and_left_alone() {
    let out = tempdir().unwrap();
    let (out, grid) = (out.path(), format!("{GRID} --weights uniform"));
    exits(0, &mut experiment(&grid, out));
    let journal = text(out, "results.jsonl");
    let last = journal.lines().last().unwrap();
    for (content, more, cause) in [
        (journal.clone(), "--seed 2", "it has --seed 1, not 2"),
        (journal.clone(), "--sizes 8", "it has --sizes 24, not 8,24"),
        (journal.clone(), "--shard 1/2", "it has --shard 1/1, not 1/2"),
        (format!("{journal}{last}\n"), "", "is repeated"),
        (journal.replacen("redraws", "x", 1), "", "results.jsonl:2: the line is damaged"),
        (journal.replacen(r#""experiment":1"#, r#""experiment":2"#, 1), "", "only format 1"),
        ("my notes".into(), "", "not the results of an experiment"),
    ] {
        fs::write(out.join("results.jsonl"), &content).unwrap();
        let said = exits(2, &mut experiment(&format!("{grid} {more}"), out));
        assert!(said.contains(cause), "{said}");
        assert_eq!(text(out, "results.jsonl"), content);
    }
}

#[test]
fn an_unfinished_run_or_a_cost_that_disagrees_is_never_a_pass() {
    let out = tempdir().unwrap();
    let (out, grid) = (out.path(), format!("{GRID} --weights uniform"));
    exits(0, &mut experiment(&grid, out));
    let journal = text(out, "results.jsonl");
    fs::write(out.join("results.jsonl"), &journal[..journal.len() - 1]).unwrap();
    assert!(exits(3, &mut experiment("--report-only", out)).contains("Unfinished: 1 more"));

    fs::write(out.join("results.jsonl"), journal.replacen(r#""cost":""#, r#""cost":"<b>"#, 1)).unwrap();
    assert!(exits(1, &mut experiment(&grid, out)).contains("but that of auction is <b>"));
    assert!(text(out, "index.html").contains("is &lt;b&gt;"));
}

#[test]
fn a_solver_past_its_limit_is_recorded_and_the_others_still_run() {
    let out = tempdir().unwrap();
    let grid = "--sizes 200 --sides n --graphs erdos-renyi --densities 1 --weights uniform --instances 1";
    let said = exits(3, experiment(grid, out.path()).args(["--solvers", "auction,hungarian", "--time-limit", "1e-6"]));
    assert!(said.contains("0 certified, 2 timed out"), "{said}");
    assert!(solves(out.path()).iter().all(|line| line["outcome"] == "timed-out"));
    assert!(text(out.path(), "summary.md").contains("| over 0.00100 (1 timed out) |"));
}

#[test]
fn a_cell_that_is_never_feasible_is_recorded_as_such() {
    let out = tempdir().unwrap();
    let grid = "--sizes 8 --sides n --graphs erdos-renyi --densities 0.000001 --weights uniform --instances 1";
    assert!(exits(3, &mut experiment(grid, out.path())).contains("no feasible draw: 1"));
    assert_eq!(solves(out.path())[0]["outcome"], "never-feasible");
}

#[test]
fn a_bad_grid_is_refused_before_anything_is_written() {
    let folder = tempdir().unwrap();
    let out = folder.path().join("new");
    for (args, cause) in [
        ("--sizes 1", "at least 2"),
        ("--sizes 1000000", "past the limit of 8 GiB"),
        ("--densities 0", "density 0"),
        ("--radii 1.5", "the radius must lie between 0 and 1"),
        ("--lows 0.1234567", "six decimal places"),
        ("--instances 0", "no instance"),
        ("--thin-above 10 --weights low-or-high", "no instance"),
        ("--instances 4000000000", "more than 1000000 instances"),
        ("--time-limit 0", "above 0"),
        ("--graphs chain", "possible values"),
        ("--report-only --quick", "cannot be used with"),
    ] {
        let said = exits(2, &mut experiment(args, &out));
        assert!(said.contains(cause) && !out.exists(), "{args}: {said}");
    }
}
