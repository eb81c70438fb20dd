//! Float arrays through the commands.

use lapcheck::Instance;
use lapcheck::format::{Format, write};

use crate::support::Folder;

/// As doubles the diagonal is dearer by 2^-55, though both matchings print as 0.3.
fn near_tie() -> Folder {
    let folder = Folder::with(&[("diagonal.json", r#"{"assignment": [0, 1], "cost": 0.30000000000000004}"#)]);
    let instance = Instance::from_f64(2, 2, &[0.1, 0.3, 0.0, 0.2]).unwrap();
    write(&instance, Format::Npy, std::fs::File::create(folder.path("costs.npy")).unwrap()).unwrap();
    folder
}

#[test]
fn people_get_the_short_form_which_check_reads_back() {
    let folder = near_tie();
    let solved = folder.run("solve costs.npy").exits(0).prints("cost 0.3,").prints("0\t1\t0.3\n");
    let checked = folder.feed("check costs.npy - --precision exact", &solved.out).exits(0).prints("right: ");
    assert!(!checked.err.contains("weights"), "{}", checked.err);
    // This optimum, 0.1 + 0.2, is no double.
    let solved = folder.run("solve costs.npy --maximize").exits(0).prints("cost 0.30000000000000004,");
    folder.feed("check costs.npy - --maximize --precision exact", &solved.out).exits(0);
    folder.run("verify costs.npy").exits(0).prints("cost 0.3,");
}

#[test]
fn check_says_which_of_three_outcomes_it_found() {
    let folder = near_tie();
    folder.feed("check costs.npy -", r#"{"assignment": [1, 0]}"#).exits(0).prints("right: exactly optimal");
    folder.run("check costs.npy diagonal.json").exits(0).prints("right to within rounding: it loses 2.78e-17");
    folder.run("check costs.npy diagonal.json --precision exact").exits(1).prints("--precision f64 allows");
    folder.run("check costs.npy diagonal.json --tolerance 1e-17").exits(1);
    folder.run("check costs.npy diagonal.json --tolerance 1e-16").exits(0).prints("right to within the tolerance");
    folder.run("check costs.npy diagonal.json --tolerance -1").exits(2).notes("negative");
    assert_eq!(folder.run("check costs.npy diagonal.json --json").json()["outcome"], "within_rounding");
}

#[test]
fn a_flag_reads_each_float_as_it_prints() {
    let folder = near_tie();
    assert_eq!(folder.run("solve costs.npy --floats shortest --json").json()["cost"], "0.3");
    assert_eq!(folder.run("check costs.npy diagonal.json --floats shortest --json").json()["outcome"], "exact");
}
