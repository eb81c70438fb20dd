//! The import rules that the verdicts rest on. docs/development.md gives the reasons.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module imports only from the rows above its own.
const ROWS: &[&[&str]] = &[
    &["error", "words", "halt", "memory", "setters"],
    &["files", "shard", "number"],
    &["random", "instance", "trace"],
    &["paper", "format", "generate"],
    &["check"],
    &["solver"],
    &["verify"],
    &["report"],
    &["embed", "fuzz", "prove", "experiment"],
    &["cli"],
];

/// No module under the first imports one under the second, wherever their rows are.
const APART: &[(&str, &str)] = &[
    ("check", "paper"),
    ("paper::auction", "paper::goldberg_kennedy"),
    ("paper::auction", "paper::network"),
    ("paper::goldberg_kennedy", "paper::auction"),
];

/// Each module's source, by a path such as `fuzz::engine`.
type Sources = BTreeMap<String, String>;

fn gather(folder: &Path, module: &str, sources: &mut Sources) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let name = if stem == "mod" { module.into() } else { format!("{module}::{stem}") };
        if ["tests", "lib", "main"].contains(&stem) {
            continue;
        }
        if path.is_dir() {
            gather(&path, &name, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            sources.insert(name[2..].into(), fs::read_to_string(path).unwrap());
        }
    }
}

/// The paths that begin `text`, with `a::{b, c::d}` spelt out, and the text after them.
fn paths(text: &str) -> (Vec<String>, &str) {
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        while !rest.trim_start().starts_with('}') {
            let (some, after) = paths(rest.trim_start());
            all.extend(some);
            rest = after[after.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return (all, &rest.trim_start()[1..]);
    }
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    let Some((tails, rest)) = rest.strip_prefix("::").map(paths) else { return (vec![word.into()], rest) };
    (tails.iter().map(|tail| format!("{word}::{tail}")).collect(), rest)
}

/// The modules that a module names outside its comments and its tests. The crate's root is "".
fn imports(module: &str, sources: &Sources) -> BTreeSet<String> {
    let code = sources[module].split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: Vec<&str> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.join("\n").replace("(in crate::", "(in ");
    let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
    let named = starts.filter(|&(at, _)| !code[..at].ends_with("::")).flat_map(|(at, _)| paths(&code[at..]).0);
    let resolve = |path: String| {
        let mut words: Vec<&str> = module.split("::").collect();
        for word in path.split("::") {
            match word {
                "crate" => words.clear(),
                "super" => drop(words.pop()),
                _ => words.push(word),
            }
        }
        (1..=words.len()).rev().map(|len| words[..len].join("::")).find(|name| sources.contains_key(name))
    };
    named.map(|path| resolve(path).unwrap_or_default()).collect()
}

fn is_under(module: &str, ancestor: &str) -> bool {
    format!("{module}::").starts_with(&format!("{ancestor}::"))
}

fn breaches(sources: &Sources) -> Vec<String> {
    let row = |module: &str| ROWS.iter().position(|row| row.iter().any(|top| is_under(module, top)));
    let mut graph: BTreeMap<&String, _> = sources.keys().map(|module| (module, imports(module, sources))).collect();
    let mut found = Vec::new();
    for (module, targets) in &mut graph {
        found.extend(row(module).is_none().then(|| format!("{module} has no row")));
        // A file may use what the `mod.rs` above it defines.
        targets.retain(|target| !is_under(module, target));
        for target in targets.iter() {
            let is_own = module.split("::").next() == target.split("::").next();
            let is_above = row(target).is_some() && row(target) < row(module);
            if !(is_own || is_above) || APART.iter().any(|(a, b)| is_under(module, a) && is_under(target, b)) {
                found.push(format!("{module} imports {}", if target.is_empty() { "the crate's root" } else { target }));
            }
        }
    }
    for &module in graph.keys() {
        let (mut reached, mut stack) = (BTreeSet::new(), vec![module]);
        while let Some(next) = stack.pop() {
            stack.extend(graph.get(next).into_iter().flatten().filter(|&target| reached.insert(target)));
        }
        found.extend(reached.contains(module).then(|| format!("{module} is in a circle")));
    }
    found
}

#[test]
fn the_sources_keep_the_import_rules() {
    let mut sources = Sources::new();
    gather(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut sources);
    assert!(imports("verify", &sources).contains("paper::auction"));
    assert_eq!(breaches(&sources), [""; 0]);
}

#[test]
fn each_kind_of_breach_is_seen() {
    let sources = [
        ("check", "use crate::{paper::Order, solver::{self, Options as O}};"),
        ("fuzz::engine", "use super::investigate::run;"),
        ("fuzz::investigate", "fn run(_: crate::fuzz::engine::Plan) {}"),
        ("paper", "// crate::solver\nuse crate::Options;"),
        ("solver", "use crate::paper::Order;"),
        ("stray", ""),
    ];
    assert_eq!(
        breaches(&sources.map(|(name, text)| (name.into(), text.into())).into()),
        [
            "check imports paper",
            "check imports solver",
            "paper imports the crate's root",
            "stray has no row",
            "fuzz::engine is in a circle",
            "fuzz::investigate is in a circle"
        ]
    );
}
