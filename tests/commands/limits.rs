//! `--cost-limit` on `solve`, `check` and `verify`.

use lapcheck::Instance;
use lapcheck::format::{Format, write};
use serde_json::json;

use crate::support::Folder;

fn folder() -> Folder {
    Folder::with(&[("gate.csv", "0.2,0.5\n0.6,1.5\n"), ("tie.json", r#"{"costs": [[1, 4], [4, 9]]}"#)])
}

#[test]
fn what_solve_prints_under_a_limit_passes_under_that_limit_alone() {
    let folder = folder();
    let ran = folder.run("solve gate.csv --cost-limit 0.8 --json").exits(0);
    let (answer, proof) = (ran.json(), ran.json()["certificate"].take());
    assert_eq!([&answer["cost"], &answer["assignment"]], [&json!("0.2"), &json!([0, null])]);
    assert_eq!([&proof["kind"], &proof["limit"]], ["cost_limit", "0.8"]);
    folder.feed("check gate.csv - --cost-limit 0.8", &ran.out).exits(0).prints("its certificate was checked");
    folder.feed("check gate.csv - --cost-limit 0.7", &ran.out).exits(0).prints("not for this cost limit");
    folder.feed("check gate.csv - --cost-limit 2", &ran.out).exits(1);
    folder.feed("check gate.csv -", &ran.out).exits(1).prints("--cost-limit");
    for limit in ["-1", "0.8", "2", "9"] {
        let text = folder.run(&format!("solve gate.csv --cost-limit {limit}")).exits(0).prints("under the cost limit");
        folder.feed(&format!("check gate.csv - --cost-limit {limit}"), &text.out).exits(0);
    }
}

#[test]
fn a_plain_optimum_that_ignores_the_limit_is_wrong_and_the_mistake_is_named() {
    let ran = folder().feed("check gate.csv - --cost-limit 0.8", "[1, 0]");
    ran.exits(1).prints("would save 0.1").prints("dropping the dear pairs afterwards");
}

#[test]
fn a_total_alone_may_be_that_of_an_optimum_of_any_size() {
    let folder = folder();
    let code = |limit: u8, total: u8| {
        folder.feed(&format!("check tie.json - --cost-limit {limit}"), &format!(r#"{{"cost": {total}}}"#)).code
    };
    assert_eq!([code(7, 1), code(7, 8), code(7, 15), code(7, 4), code(6, 7), code(8, 0)], [0, 0, 1, 1, 1, 1]);
}

#[test]
fn a_total_alone_passes_wherever_its_pairs_would() {
    // The first three weights are just below the limit 0.7, and the two of 0.8 just above the limit 0.8.
    let (folder, mut cells) = (folder(), [9.0; 36]);
    for (at, weight) in [0.7, 0.7, 0.7, 0.25, 0.8, 0.8].into_iter().enumerate() {
        cells[7 * at] = weight;
    }
    let instance = Instance::from_f32(6, 6, &cells).unwrap();
    write(&instance, Format::Npy, std::fs::File::create(folder.path("near.npy")).unwrap()).unwrap();
    let code =
        |flags: &str, total: &str| folder.feed(&format!("check near.npy - {flags}"), &format!("cost {total}")).code;
    let codes = |flags, totals: &str| totals.split(' ').map(|total| code(flags, total)).collect::<Vec<_>>();
    assert_eq!(codes("--cost-limit 0.7", "0.25 0.95 1.65 2.35 0.7 3.15 0.2501"), [0, 0, 0, 0, 1, 1, 1]);
    assert_eq!(codes("--cost-limit 0.8", "2.35 3.15 3.95 1.65 4.75"), [0, 0, 0, 1, 1]);
    assert_eq!(codes("--cost-limit 0.7 --precision exact", "0.25"), [1]);
    assert_eq!(codes("--cost-limit 0.75 --tolerance 0.06", "1.65 3.15 3.95"), [0, 0, 1]);
}

#[test]
fn a_total_alone_may_leave_out_a_pair_that_is_worth_all_that_is_allowed() {
    let folder = Folder::with(&[("one.csv", "0.7\n"), ("two.csv", "0.65,9\n9,0.7\n")]);
    folder.feed("check one.csv - --cost-limit 0.75 --tolerance 0.05", "cost 0").exits(0);
    folder.feed("check two.csv - --cost-limit 0.75 --tolerance 0.05", "cost 0.65").exits(0);
    let ran = folder.feed("check two.csv - --cost-limit 0.75 --tolerance 0.11 --json", "cost 0.65");
    assert_eq!(ran.json()["loss"], "0.05");

    let step = 2_f32.powi(-24);
    for (cells, limit, total) in
        [([1.0 - 3.0 * step, 9.0, 9.0, 9.0], "1", "0"), ([0.7 - 12.0 * step, 9.0, 9.0, -3.875], "0.7", "-3.875")]
    {
        let instance = Instance::from_f32(2, 2, &cells).unwrap();
        write(&instance, Format::Npy, std::fs::File::create(folder.path("near.npy")).unwrap()).unwrap();
        folder.feed(&format!("check near.npy - --cost-limit {limit}"), &format!("cost {total}")).exits(0);
    }
}

#[test]
fn verify_takes_a_limit_and_partial_excludes_one() {
    let folder = folder();
    folder.run("verify gate.csv --cost-limit 0.8 --html page.html").exits(0).prints("1 pair, cost 0.2");
    folder.run("verify --cases 20 --cost-limit 3.5").exits(0).prints("infeasible  0 instances");
    folder.run("solve gate.csv --cost-limit 1 --partial").exits(2);
    folder.run("solve gate.csv --cost-limit nan").exits(2).notes("not a number");
}
