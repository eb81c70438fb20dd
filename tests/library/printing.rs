//! Setters that chain, and what `{}` shows.

use lapcheck::format::{Format, ReadOptions};
use lapcheck::fuzz::Campaign;
use lapcheck::generate::Domain;
use lapcheck::{Algorithm, Instance, Options, Order, Precision, solve_with};

#[test]
fn a_setter_changes_its_field_and_no_other() {
    let mut options = Options::default();
    (options.alpha, options.max_steps) = (3.into(), Some(9));
    assert_eq!(Options::default().alpha(3).max_steps(9), options);
    assert_eq!(Campaign::default().cost_limit(4).cost_limit, Some(4.into()));
    assert_eq!(
        Domain::default().min_size(2).max_size(3).min_weight(0).max_weight(5),
        Domain::default().sizes(2..=3).weights(0..=5)
    );
    let read = ReadOptions::default().format(Format::Csv).header(false).sheet("costs");
    assert_eq!(
        (read.format, read.header, read.sheet.as_deref(), read.totals),
        (Some(Format::Csv), Some(false), Some("costs"), None)
    );
}

#[test]
fn settings_and_instances_display() {
    let domain = Domain::default().square().feasible().nonzero();
    assert_eq!(domain.to_string(), "sides 1 to 40, integer weights from -2^40 to 2^40, no zeros, missing edges");
    assert_eq!(format!("{} {:>5} {}", Order::Random(7), Order::Lifo, Precision::F32), "random, seed 7  lifo f32");
    let instance =
        Instance::with_missing([[Some(10), None], [Some(2), Some(3)]]).unwrap().with_cost_limit(Some(5.into()));
    assert_eq!(instance.to_string(), "2x2, minimise under the cost limit 5, - for a missing edge\n  10  -\n   2  3");
    assert_eq!(Instance::dense([[0; 17]]).unwrap().maximize(true).to_string(), "1x17, maximise");
}

#[test]
fn each_kind_of_solution_displays_with_its_certificate() {
    let shown = |instance: &Instance, partial| {
        let solution = solve_with(instance, Algorithm::Hungarian, &Options::default().partial(partial)).unwrap();
        format!("{solution}\n{}", solution.certificate)
    };
    let one = Instance::dense([[3]]).unwrap();
    assert_eq!(shown(&one, false), "optimal, cost 3: (row, column) [(0, 0)]\nthe row prices [3] and column prices [0]");
    assert_eq!(
        shown(&one.with_cost_limit(Some(2.into())), false),
        "optimal, cost 0: (row, column) []\nthe row prices [0] and column prices [0], with the limit 2 for each pair"
    );
    let short = Instance::with_missing([[Some(1), None], [Some(2), None]]).unwrap();
    assert!(shown(&short, false).starts_with("infeasible: the rows [0, 1] have edges only to the columns [0]\n"));
    let partial = shown(&short, true);
    assert!(partial.starts_with("partial, cost 1: (row, column) [(0, 0)]\n"), "{partial}");
    assert!(partial.ends_with("every edge has one of the rows [] or the columns [0]"), "{partial}");
}
