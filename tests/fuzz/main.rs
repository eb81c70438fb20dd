//! The fuzzer: on closures, on the built-in solvers and on mock solvers in `sh`.

mod closures;
mod properties;

#[cfg(all(feature = "cli", unix))]
mod builtin;
#[cfg(all(feature = "cli", unix))]
mod counts;
#[cfg(all(feature = "cli", unix))]
mod excuses;
#[cfg(all(feature = "cli", unix))]
mod harness;
#[cfg(all(feature = "cli", unix))]
mod processes;
#[cfg(all(feature = "cli", unix))]
mod protocols;
#[cfg(all(feature = "cli", unix))]
mod replays;
#[cfg(all(feature = "cli", unix))]
mod results;
#[cfg(all(feature = "cli", unix))]
mod shards;
#[cfg(all(feature = "cli", unix))]
mod short_matchings;
#[cfg(all(feature = "cli", unix))]
mod surveys;
#[cfg(all(feature = "cli", unix))]
mod unearned;
#[cfg(all(feature = "cli", unix))]
mod verdicts;

fn snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(format!("fuzz__{name}"), text));
}
