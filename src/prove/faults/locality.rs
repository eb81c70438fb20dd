//! The real `steps` files, compiled alone with `local`, and with faults that are not local.

use std::fs;
use std::process::Command;

const LOCAL: &str = include_str!("../../paper/local.rs");
const AUCTION: &str = include_str!("../../paper/auction/steps.rs");
const FLOW: &str = include_str!("../../paper/goldberg_kennedy/steps.rs");

/// Numbers without `Debug`, through which a step could read one.
const NUMBER: &str = "
    pub trait Number: Clone + PartialOrd {
        fn zero() -> Self;
        fn plus(&self, other: &Self) -> Self;
        fn minus(&self, other: &Self) -> Self;
        fn negated(&self) -> Self;
    }
    pub trait Scalable: Number {
        fn times(&self, other: &Self) -> Self;
        fn over(&self, divisor: &Self) -> Self;
    }";

/// The compiler's errors on a crate that holds only these steps, `local` and the number traits.
fn errors(steps: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let source = format!(
        "#![no_std]\n#![forbid(unsafe_code)]\nmod number {{{NUMBER}}}\n\
         mod paper {{ pub mod local {{\n{LOCAL}}} }}\nmod steps {{\n{steps}}}"
    );
    fs::write(folder.path().join("lib.rs"), source).unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "--cap-lints=allow", "--error-format=short"]);
    let output = rustc.arg("--out-dir").arg(folder.path()).arg(folder.path().join("lib.rs")).output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.success(), errors.is_empty(), "{errors}");
    errors
}

/// The first word by which generic code could still keep a count, or learn a type or an address.
fn way_around_the_types(steps: &str) -> Option<&str> {
    const WORDS: [&str; 10] = ["static", "unsafe", "extern", "core", "std", "cfg", "cfg_attr", "as", "const", "raw"];
    const PARTS: [&str; 8] = ["size_of", "align", "ptr", "addr", "offset", "provenance", "subslice_range", "type_id"];
    let code = steps.lines().map(str::trim_start).filter(|line| !line.starts_with("//"));
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_!*".contains(c)));
    let mut before = "";
    words.filter(|word| !word.is_empty()).find(|&word| {
        let is_pointer = word.ends_with("*mut") || (word == "mut" && before.ends_with('*'));
        before = word;
        let is_macro = word.len() > 1 && word.ends_with('!');
        is_macro
            || is_pointer
            || WORDS.contains(&word.trim_start_matches(['*', '!']))
            || PARTS.iter().any(|name| word.contains(name))
    })
}

#[test]
fn the_steps_need_nothing_but_what_is_local() {
    for steps in [AUCTION, FLOW] {
        assert_eq!((errors(steps), way_around_the_types(steps)), (String::new(), None));
    }
}

#[test]
fn a_fault_that_is_not_local_does_not_compile() {
    let (bid, push) = ("v.append();", "uv.set_mate();");
    let (offer, arc) = ("if beats(second) {", "if stays_behind(&places[1]) {");
    for (steps, place, condition, error) in [
        // It would compile if it were local.
        (AUCTION, bid, "evicted.is_some()", ""),
        (FLOW, push, "receiver.is_some()", ""),
        // The evicted person has four edges.
        (AUCTION, bid, "evicted.is_some_and(|loser| self.problem.graph.edges(loser).len() >= 4)", "E0424"),
        (AUCTION, bid, "evicted.is_some_and(|loser| v.edges(loser).len() >= 4)", "E0599"),
        (FLOW, push, "receiver.is_some_and(|loser| uv.network.forward_arcs(loser).count() >= 4)", "E0609"),
        // The seventh edge, by its position or by a count kept from edge to edge.
        (AUCTION, offer, "edge.position == 6", "E0609"),
        (FLOW, arc, "places[0].as_ref().is_some_and(|first| first.seen == 6)", "E0609"),
        // A large index.
        (AUCTION, bid, "uv.name >= 1000", "E0369"),
        (AUCTION, bid, "evicted.is_some_and(|loser| loser >= 1000)", "E0369"),
        (FLOW, push, "smallest.name.head >= 1000", "E0609"),
        // A complete graph.
        (AUCTION, bid, "v.graph.is_complete()", "E0609"),
        (FLOW, push, "crate::instance::Graph::is_complete(&uv)", "E0433"),
    ] {
        assert_eq!(steps.matches(place).count(), 1, "{place}");
        let errors = errors(&steps.replace(place, &format!("if {condition} {{ loop {{}} }} {place}")));
        assert!(errors.contains(error) && errors.is_empty() == error.is_empty(), "{condition}: {errors}");
    }
}

#[test]
fn each_way_around_the_types_is_seen() {
    for (code, word) in [
        ("static SEEN: Counter = Counter::new();", "static"),
        ("if size_of::<N>() == 16 {", "size_of"),
        ("let at = edge.price as *const N;", "as"),
        ("let at: *const N = edge.price;", "*const"),
        ("if !core::any::type_name::<N>().is_empty() {", "!core"),
        ("let span = [N::zero()].as_ptr_range();", "as_ptr_range"),
        ("let at = [N::zero()].as_mut_ptr();", "as_mut_ptr"),
        ("if end.addr() > 16 {", "addr"),
        ("let at: *mut N = &mut price;", "*mut"),
        ("let at: * mut N = &mut price;", "mut"),
        ("thread_local! {", "thread_local!"),
        ("#[cfg(not(test))]", "cfg"),
    ] {
        assert_eq!(way_around_the_types(code), Some(word));
    }
}
