//! One distinct failure, shrunk, with all that it takes to believe it.

use std::fmt;
#[cfg(feature = "cli")]
use std::path::Path;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::Value;
use serde_json::value::RawValue;

use super::verdict::{Kind, Signature, clipped, compact};
use crate::format::{self, Format, ReadOptions};
use crate::instance::Instance;
use crate::words::count;

/// A shrunk instance on which a solver fails. It displays as a report that can be checked by hand.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    /// Its folder.
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) cause: String,
    pub(crate) witness: String,
    /// The index of the generated case that it was shrunk from.
    pub(crate) case: Option<u64>,
    pub(crate) origin: String,
    /// Whether a fresh solver failed on `instance` again; `None` if the run was interrupted first.
    pub(crate) reproduced: Option<bool>,
    pub(super) instance: Stored,
    /// The calls that a fresh solver needs before it fails on `instance`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) earlier: Vec<Stored>,
    /// The limit under which it was asked. An instance as it is stored has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) cost_limit: Option<String>,
    /// What the solver answered.
    pub(crate) pairs: Option<Vec<(usize, usize)>>,
    pub(crate) cost: Option<String>,
    /// What is right, as pairs and as `solve --json` prints it.
    pub(crate) best_pairs: Option<Vec<(usize, usize)>>,
    pub(crate) solution: Option<Box<RawValue>>,
    pub(crate) script: Option<String>,
    /// The arguments of `fuzz` that choose the solver.
    pub(crate) flags: Vec<String>,
}

impl Finding {
    /// How the solver failed.
    #[must_use]
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The smallest instance found on which it fails so.
    #[must_use]
    pub fn instance(&self) -> &Instance {
        &self.instance.0
    }

    /// The calls that a fresh solver must get first, for a fault that depends on them. Most need none.
    #[must_use]
    pub fn earlier_calls(&self) -> impl ExactSizeIterator<Item = &Instance> {
        self.earlier.iter().map(|call| &call.0)
    }

    /// Lower for a counterexample that is quicker to take in.
    pub(super) fn bulk(&self) -> (bool, usize, usize) {
        (!self.is_fault(), self.earlier.len(), self.instance().rows() + self.instance().cols())
    }

    /// Whether it counts against the solver. A precision limit does not, nor does a timeout that a
    /// longer wait did not confirm.
    #[must_use]
    pub fn is_fault(&self) -> bool {
        self.kind != Kind::PrecisionLimit && (self.kind != Kind::Hang || self.reproduced == Some(true))
    }

    pub(super) fn signature(&self) -> Signature {
        Signature { kind: self.kind, cause: self.cause.as_str().into() }
    }

    pub(crate) fn title(&self) -> String {
        let cause = if self.cause.is_empty() { String::new() } else { format!(" ({})", self.cause) };
        let standing = match self.kind {
            _ if self.is_fault() => "",
            Kind::Hang => ", not confirmed",
            _ => ", not a fault",
        };
        format!("{}{cause}{standing}", self.kind)
    }

    /// The kind and a fingerprint, so that a rerun adds to a folder of findings and replaces none.
    pub(super) fn folder_name(&self) -> String {
        let content = (&self.cause, &self.instance, &self.flags, &self.pairs, self.reproduced);
        let earlier = self.earlier.iter().filter_map(|call| serde_json::to_string(call).ok()).collect::<String>();
        let hash = fingerprint(&(serde_json::to_string(&content).unwrap_or_default() + &earlier));
        format!("{}-{hash}", self.kind.to_string().replace(' ', "-"))
    }

    /// The command that runs the solver on the instance as it is saved under `out`.
    #[cfg(feature = "cli")]
    pub(crate) fn replay(&self, out: &Path) -> String {
        // The folder stands for the instance together with the calls before it.
        let folder = out.join(&self.name);
        let path = if self.earlier.is_empty() { folder.join("instance.json") } else { folder }.display().to_string();
        let path = if path.starts_with('-') { format!("./{path}") } else { path };
        command([&path].into_iter().chain(&self.flags))
    }

    /// The whole report, for a finding that is saved under `out`.
    #[cfg(feature = "cli")]
    pub(crate) fn report(&self, out: &Path) -> String {
        let script = match self.program() {
            Some(program) if self.earlier.is_empty() && self.is_shown() && program.len() < 4_000 => {
                format!("\n  For a bug report:\n\n{program}")
            }
            Some(_) => format!("\n  script     {}", out.join(&self.name).join("reproduce.py").display()),
            None => String::new(),
        };
        format!("{self}\n  replay     {}{script}", self.replay(out))
    }

    fn is_shown(&self) -> bool {
        self.instance().rows().max(self.instance().cols()) <= crate::instance::display::SHOWN
    }

    /// The script, with what it should print.
    pub(crate) fn program(&self) -> Option<String> {
        let expected = match (&self.best_pairs, self.solution()) {
            (Some(best), Some(solution)) => {
                format!(
                    "a total of {}, as with the pairs {best:?}",
                    compact(solution["cost"].as_str().unwrap_or_default())
                )
            }
            (_, Some(_)) => "to be told that no full matching exists".into(),
            (_, None) => "an answer".into(),
        };
        Some(format!("{}\n# Expected {expected}.", self.script.as_ref()?))
    }

    /// It is stored as text, since a [`Value`] would sort its keys.
    fn solution(&self) -> Option<Value> {
        serde_json::from_str(self.solution.as_ref()?.get()).ok()
    }

    fn proof(&self) -> Option<String> {
        let proof = &self.solution()?["certificate"];
        let list = |key: &str| clipped(&compact(&proof[key].to_string().replace('"', "").replace(',', ", ")), 300);
        if self.best_pairs.is_none() {
            let (side, other) = if proof["side"] == "rows" { ("rows", "columns") } else { ("columns", "rows") };
            return Some(format!(
                "the {side} {} have edges only to the {other} {}",
                list("members"),
                list("neighbours")
            ));
        }
        let instance = self.instance();
        let (weight, price) = if instance.maximizes() { ("above", "negative") } else { ("below", "positive") };
        let (rows, cols) = (list("rows"), list("cols"));
        if let Some(level) = proof["limit"].as_str().or(proof["level"].as_str()).map(compact) {
            let cover = proof.get("cover_rows").map_or(String::new(), |_| {
                let (rows, cols) = (list("cover_rows"), list("cover_cols"));
                format!(";\nevery edge has one of the rows {rows} or the columns {cols}, so no matching is larger")
            });
            return Some(format!(
                "the row prices {rows} and column prices {cols}, with {level} for each pair, sum to that total;\n\
                 no price is {price}, and no weight is {weight} {level} plus its two prices{cover}"
            ));
        }
        let larger = if instance.rows() == instance.cols() {
            String::new()
        } else {
            format!(", and no price on the longer side is {price}")
        };
        Some(format!(
            "the row prices {rows} and column prices {cols} sum to that total;\n\
             no weight is {weight} the sum of its two prices{larger}"
        ))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.title(), compact(&self.witness).replace('\n', "\n    "))?;
        let mut line =
            |label: &str, text: &str| write!(f, "\n  {label:<10} {}", compact(text).replace('\n', "\n             "));
        let listed = |pairs: &[(usize, usize)]| clipped(&format!("{pairs:?}"), 300);
        let limit = self.cost_limit.as_ref().and_then(|limit| limit.parse().ok());
        line("instance", &self.instance().clone().with_cost_limit(limit).to_string())?;
        if let Some(pairs) = &self.pairs {
            let cost = self.cost.as_ref().map_or(String::new(), |cost| format!(", reported cost {cost}"));
            line("its answer", &format!("(row, column) {}{cost}", listed(pairs)))?;
        }
        if let Some((best, solution)) = self.best_pairs.as_ref().zip(self.solution()) {
            let cost = solution["cost"].as_str().unwrap_or_default();
            line("optimum", &format!("(row, column) {}, total {cost}", listed(best)))?;
        }
        if let Some(proof) = self.proof() {
            line(if self.best_pairs.is_some() { "proof" } else { "infeasible" }, &proof)?;
        }
        line("from", &self.origin)?;
        match self.reproduced {
            Some(true) if self.earlier.is_empty() => Ok(()),
            Some(true) => line("note", &format!("it fails only after {}", count(self.earlier.len(), "earlier call"))),
            Some(false) if self.kind == Kind::Hang => line("note", "given longer, it replied; raise the timeout"),
            Some(false) => line("note", "it did not reproduce in a fresh solver, even after the same earlier calls"),
            None => line("note", "the run was interrupted before this was fully shrunk and run again"),
        }
    }
}

/// A `fuzz` command, quoted for a shell.
#[cfg(feature = "cli")]
pub(crate) fn command<'a>(arguments: impl IntoIterator<Item = &'a String>) -> String {
    let quoted = arguments.into_iter().map(|word| shlex::try_quote(word).unwrap_or(word.into()));
    quoted.fold("lapcheck fuzz".into(), |line, word| format!("{line} {word}"))
}

/// Ten hexadecimal digits of FNV-1a, which unlike the standard hasher is the same in every release.
pub(super) fn fingerprint(text: &str) -> String {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!("{:010x}", text.bytes().fold(0xcbf2_9ce4_8422_2325, step) >> 24)
}

/// An instance that serialises in its own JSON format, with every digit.
#[derive(Clone, Debug)]
pub(super) struct Stored(pub(super) Instance);

impl Serialize for Stored {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut json = Vec::new();
        format::write(&self.0, Format::Json, &mut json).map_err(ser::Error::custom)?;
        json.retain(|byte| !byte.is_ascii_whitespace());
        serde_json::from_slice::<&RawValue>(&json).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Stored {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Box::<RawValue>::deserialize(deserializer)?;
        let loaded = format::read("the instance", json.get().as_bytes(), &ReadOptions::default());
        loaded.map(|loaded| Self(loaded.instance)).map_err(de::Error::custom)
    }
}
