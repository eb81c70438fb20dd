//! Flags whose value is one of a list of names.

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// A parser that takes, and lists in the help, the names of `choices`.
pub(super) fn among<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = &'static T>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<T> = choices.into_iter().copied().collect();
    PossibleValuesParser::new(choices.iter().copied().map(name))
        .try_map(move |given| choices.iter().copied().find(|&choice| name(choice) == given).ok_or("unknown name"))
}
