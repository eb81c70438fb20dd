//! The recorder, and campaigns against closures that return one.

use lapcheck::fuzz::{Campaign, Reply, Report};
use lapcheck::{Algorithm, Answer, AuditOptions, Instance, Options, Order, Rational, Recorder, audit};

use crate::support::{events, options, rules};

/// The paper's run on `[[0, 1], [0, 1]]`, in fifths, with the persons in this order.
fn paper_run([first, second]: [usize; 2]) -> Recorder {
    let mut trace = Recorder::new(2, 2).rising().scale(5);
    trace.phase(1).bid(first, 0).price(0, 6).bid(second, 1).price(1, 2);
    trace
}

/// The report on a reply that is given to `[[0, 1], [0, 1]]` only, so that nothing shrinks.
fn report(reply: impl Into<Reply>) -> Report {
    let (given, reply) = (Instance::dense([[0, 1], [0, 1]]).unwrap(), reply.into());
    let only = given.clone();
    let solver =
        move |instance: &Instance| if *instance == only { reply.clone() } else { Reply::unsupported("another") };
    Campaign::default().run_on([given], solver).unwrap()
}

#[track_caller]
fn assert_finds(reply: impl Into<Reply>, text: &str) {
    let report = report(reply);
    assert!(report.to_string().contains(text), "{report}");
    assert_eq!(report.holds(), text.contains("with a legal trace"), "{report}");
}

#[test]
fn a_trace_must_end_at_its_answer_although_both_are_optimal() {
    assert_finds((Answer::pairs([(1, 1), (0, 0)]), paper_run([0, 1])), "1 with a legal trace");
    assert_finds(
        (Answer::assignment([1, 0]), paper_run([0, 1])),
        "the trace ends at [(0, 0), (1, 1)], but the answer is [(0, 1), (1, 0)]",
    );
    let mut gives_up = paper_run([0, 1]);
    gives_up.infeasible();
    assert_finds((Answer::assignment([0, 1]), gives_up.clone()), "illegal trace (infeasibility)");
    assert_finds(gives_up, "wrongly infeasible");
}

#[test]
fn a_legal_run_is_not_the_papers_under_another_order_or_alpha() {
    let held = |order, options: &Options| Reply::from(paper_run(order)).held_to_the_paper(options);
    assert_finds(held([0, 1], &Options::default()), "1 with a legal trace");
    assert_finds(paper_run([1, 0]), "1 with a legal trace");
    assert_finds(held([1, 0], &Options::default()), "event 3: the bidder is person 1 in yours, but 0 in the paper's");
    assert_finds(held([0, 1], &options("4", Order::Fifo)), "event 2: epsilon is 1 in yours, but 5/4 in the paper's");
}

#[test]
fn the_papers_steps_on_a_rectangle_are_those_of_its_double_in_the_given_order() {
    let holds = |order| {
        let replayed = move |instance: &Instance| {
            let mut trace = Recorder::new(instance.rows(), instance.cols()).doubled();
            for event in events(instance, Algorithm::Auction, &options("3", Order::Lifo)) {
                let index = |key: &str| usize::try_from(event[key].as_u64().unwrap()).unwrap();
                let value = |key: &str| event[key].as_str().unwrap().parse::<Rational>().unwrap();
                match event["event"].as_str().unwrap() {
                    "phase" => trace.phase(value("epsilon")),
                    "bid" => trace.bid(index("person"), index("object")),
                    "price" => trace.price(index("object"), value("value")),
                    _ => continue,
                };
            }
            Reply::from(trace).held_to_the_paper(&options("3", order))
        };
        let tall = Instance::dense([[0, 7], [1, 11], [3, 17]]).unwrap();
        Campaign::default().run_on([tall.transposed(), tall], replayed).unwrap().holds()
    };
    assert_eq!([Order::Lifo, Order::Fifo].map(holds), [true, false]);
}

#[test]
fn a_reply_with_no_trace_passes_no_test_that_asks_for_one() {
    let bare = || Reply::from(Answer::assignment([0, 1]));
    assert_finds(bare().audited(&AuditOptions::default()), "the reply has no trace");
    assert_finds(bare().held_to_the_paper(&Options::default()), "the reply has no trace");
}

#[test]
fn a_run_in_floats_needs_the_tolerance_that_its_reply_states() {
    let mut trace = Recorder::new(2, 2).rising();
    trace.phase(0.2).bid(0, 0).price(0, 1.2).bid(1, 1).price(1, 0.4_f32);
    assert_finds(trace.clone(), "hint: legal under --tolerance");
    assert_finds(Reply::from(trace).audited(&rules(false, Some("1e-7"))), "1 with a legal trace");
}

#[test]
fn a_float_is_written_with_its_exact_value() {
    for epsilon in [0.1, 5e-324, f64::MAX, 2_f64.powi(-40)] {
        let (mut trace, mut json) = (Recorder::new(1, 1), Vec::new());
        trace.prices([epsilon]).phase(epsilon).bid(0, 0).price(0, 0).write_json(&mut json).unwrap();
        assert!(audit(&Instance::dense([[1]]).unwrap(), "t", &json[..], &AuditOptions::default()).unwrap().holds());
        let phase = String::from_utf8(json).unwrap().lines().nth(2).unwrap().replace('"', "");
        let written = phase.trim_end_matches('}').rsplit(':').next().unwrap();
        assert_eq!(written.parse::<f64>().unwrap().to_bits(), epsilon.to_bits());
    }
}

#[test]
fn the_text_shows_every_event_and_the_first_call_out_of_place() {
    let mut trace = Recorder::new(3, 2).named("mine").numbered_from(1, 1);
    trace.prices([0.5, 0.0, 0.0]).phase(1).round().bid(1, 1).price(1, f64::INFINITY).shift(-2).phase_keeping(1e-9);
    trace.reverse_bid(1, 3).price(3, 0.25).cost(7);
    assert_eq!(trace.assignment(), Some(vec![None, None, Some(0)]));
    insta::assert_snapshot!(trace, @r"
    start mine, n = 2, persons from 1, objects from 1
      prices 0.5, 0, 0
    phase epsilon = 1
      round
      bid u1 -> v1  p(v1) = inf
      shift by -2
    phase epsilon = 1e-9, keeping the matching
      reverse_bid v3 -> u1 leaves v1  p(v3) = 0.25
    end cost = 7
    ");
    assert!(
        trace.bid(2, 2).to_string().ends_with("this `end` stands where the `price` of object 2 is due [event-order]\n")
    );
}

#[test]
fn an_endless_auction_is_stopped_with_its_cause() {
    let cause = |step: i64| {
        let war = move || {
            let mut trace = Recorder::new(2, 2).limit(5000);
            trace.phase(1);
            for (price, person) in (0..).zip([0, 1].into_iter().cycle()) {
                trace.bid(person, 0).price(0, price * step);
            }
        };
        *std::panic::catch_unwind(war).unwrap_err().downcast::<String>().unwrap()
    };
    assert!(cause(0).contains("is epsilon left out") && cause(-1).contains("limit of 5000 events"));
}
