//! Both traces of each fixture, side by side. docs/traces.md says how to review a change.

use std::fmt::Write;

use lapcheck::{Algorithm, Order, TraceStyle};

use crate::support::{LITERAL, fixture, options, trace};

fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(format!("trace__{name}"), text));
}

/// The left column has a fixed width, so a change to one line moves no other.
fn side_by_side(name: &str, alpha: &str, order: Order) -> String {
    let instance = fixture(name);
    let [auction, flow] =
        LITERAL.map(|algorithm| trace(&instance, algorithm, &options(alpha, order), TraceStyle::Text));
    let mut text = format!("fixtures/{name}.json: {instance:?}\nalpha = {alpha}, order = {order:?}\n\n");
    let (mut left, mut right) = (auction.lines(), flow.lines());
    loop {
        match (left.next(), right.next()) {
            (None, None) => return text,
            (left, right) => writeln!(text, "{:<54} | {}", left.unwrap_or(""), right.unwrap_or("")).unwrap(),
        }
    }
}

macro_rules! snapshots {
    ($($test:ident: $fixture:literal, $alpha:literal, $order:ident;)*) => {$(
        #[test]
        fn $test() {
            assert_snapshot(stringify!($test), &side_by_side($fixture, $alpha, Order::$order));
        }
    )*};
}

snapshots! {
    ties_go_to_the_lowest_index: "ties", "5", Fifo;
    evictions_run_down_a_chain: "eviction-chain", "5", Fifo;
    a_price_war_ends: "price-war", "5", Fifo;
    under_lifo_the_evicted_go_next: "rectangle", "5", Lifo;
    a_lone_edge_lowers_its_price_by_epsilon: "lone-edge", "5", Fifo;
    all_zeros_still_get_a_phase: "zeros", "5", Fifo;
    negative_weights_start_from_their_magnitude: "negative", "5", Fifo;
    no_persons_need_no_phase: "empty", "5", Fifo;
    one_person_bids_once_a_phase: "single", "5", Fifo;
    a_rectangle_runs_doubled: "rectangle", "5", Fifo;
    a_fractional_alpha_stays_exact: "fractional-alpha", "7/2", Fifo;
    decimals_keep_their_own_units: "decimals", "5", Fifo;
}

#[test]
fn format_1_is_stable() {
    let run = |algorithm| {
        trace(&fixture("lone-edge").transposed(), algorithm, &options("7", Order::Lifo), TraceStyle::JsonLines)
    };
    assert_snapshot("format_1_is_stable", &LITERAL.map(run).join("\n"));
}

#[test]
fn a_random_order_is_pinned_to_its_seed() {
    let text = trace(&fixture("rectangle"), Algorithm::Auction, &options("26", Order::Random(7)), TraceStyle::Text);
    assert_snapshot("a_random_order_is_pinned_to_its_seed", &text);
}
