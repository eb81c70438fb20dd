//! Python functions as solvers, and the ready adapters for published packages.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use super::protocol::matrix;
use crate::error::{Error, Result, excerpt};
use crate::format::answer::AnswerForm;
use crate::fuzz::cases::Bounds;
use crate::fuzz::judge::Precision;
use crate::fuzz::style::{Dtype, Layout, Style};
use crate::fuzz::verdict::compact;
use crate::instance::Instance;

const SHIM: &str = include_str!("../../../python/lapcheck/_shim.py");

pub(crate) const LIMIT_KEYWORD: &str = "cost_limit";

/// A published solver, with its documented domain.
#[derive(Debug)]
pub(crate) struct Peer {
    pub(crate) name: &'static str,
    /// The packages on PyPI that provide it; the first is the usual one.
    packages: &'static str,
    call: Call,
    pub(crate) dtype: Dtype,
    pub(crate) precision: Precision,
    limit: fn(&mut Bounds),
}

#[derive(Debug)]
enum Call {
    /// The package's own function: its module, its name and its keyword arguments.
    Direct(&'static str, &'static str, &'static [&'static str]),
    /// Source that defines `solve`.
    Adapter(&'static str),
}

macro_rules! adapter {
    ($file:literal) => {
        Call::Adapter(include_str!(concat!("../../../adapters/peers/", $file, ".py")))
    };
}

const fn peer(name: &'static str, packages: &'static str, call: Call, limit: fn(&mut Bounds)) -> Peer {
    Peer { name, packages, call, dtype: Dtype::Float64, precision: Precision::F64, limit }
}

const EXTEND: &[&str] = &["extend_cost=True"];

pub(crate) const PEERS: &[Peer] = &[
    peer("scipy", "scipy", Call::Direct("scipy.optimize", "linear_sum_assignment", &[]), |_| {}),
    peer("scipy-sparse", "scipy", adapter!("scipy_sparse"), |bounds| bounds.nonzero = true),
    peer("lap", "lap lapx", Call::Direct("lap", "lapjv", EXTEND), |_| {}),
    peer("lapmod", "lap lapx", adapter!("lap_lapmod"), |bounds| {
        bounds.square = true;
        bounds.min_weight = bounds.min_weight.take().max(Some(0.into()));
        bounds.max_weight = bounds.max_weight.take().into_iter().chain([999_999.into()]).min();
    }),
    peer("lapjv", "lapjv", Call::Direct("lapjv", "lapjv", &["force_doubles=True"]), |bounds| bounds.square = true),
    peer("lapcpp", "lapcpp", Call::Direct("lapcpp", "lapjv", EXTEND), |_| {}),
    peer("laprust", "laprust", Call::Direct("laprust", "lapjv", EXTEND), |_| {}),
    Peer {
        dtype: Dtype::List,
        precision: Precision::Exact,
        ..peer("ortools", "ortools", adapter!("ortools_assignment"), |bounds| bounds.square = true)
    },
    Peer { dtype: Dtype::List, ..peer("munkres", "munkres", adapter!("munkres_compute"), |_| {}) },
];

/// `NAME=VALUE` as Python writes it. A value that is no literal is taken for a string.
pub(crate) fn keyword(text: &str) -> Result<String> {
    let refuse = || Error::invalid(format!("{} is not NAME=VALUE", excerpt(text)));
    let (name, value) = text.split_once('=').filter(|(name, _)| is_word(name)).ok_or_else(refuse)?;
    let literal = match (value, value.parse::<f64>()) {
        ("true" | "True", _) => "True".into(),
        ("false" | "False", _) => "False".into(),
        (_, Ok(number)) if !number.is_finite() => format!("float(\"{value}\")"),
        _ if value == "None"
            || value.starts_with("float(")
            || value.parse::<f64>().is_ok()
            || value.starts_with(['"', '\'', '[', '(', '{']) =>
        {
            value.into()
        }
        _ => Value::from(value).to_string(),
    };
    Ok(format!("{name}={literal}"))
}

/// The value of a [`keyword`], if it has this name.
pub(crate) fn value_of<'a>(keyword: &'a str, name: &str) -> Option<&'a str> {
    keyword.strip_prefix(name)?.strip_prefix('=')
}

pub(crate) fn is_word(word: &str) -> bool {
    word.starts_with(|c: char| !c.is_numeric()) && word.chars().all(|c| c.is_alphanumeric() || c == '_')
}

impl Peer {
    /// Narrows the bounds to what the package documents.
    pub(crate) fn limit(&self, bounds: &mut Bounds) {
        (self.limit)(bounds);
    }
}

/// What the two lists in a function's result are.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Returns {
    /// The rows and the columns of the pairs, in any order
    RowsCols,
    /// Each row's column, and each column's row
    #[value(name = "x-y")]
    Xy,
}

impl From<Returns> for AnswerForm {
    fn from(returns: Returns) -> Self {
        match returns {
            Returns::RowsCols => Self::Lists,
            Returns::Xy => Self::Lap,
        }
    }
}

/// A function that the shim serves.
pub(crate) struct Function {
    interpreter: PathBuf,
    /// The interpreter's first arguments, which make it serve the protocol.
    pub(crate) server: Vec<OsString>,
    /// Python that makes `name` the function.
    setup: String,
    name: String,
    /// Each as Python writes it.
    pub(crate) keywords: Vec<String>,
    pub(crate) dtype: Dtype,
    pub(crate) layout: Option<Layout>,
    pub(crate) returns: Option<Returns>,
    /// The parameter that takes a cost limit, if the function has it.
    pub(crate) limit_keyword: String,
    /// The limit comes from another solver's finding, so without that parameter the function cannot know it.
    pub(crate) must_be_told_limit: bool,
    /// Where its version is looked up.
    packages: String,
    /// The peer's name, or nothing.
    peer: &'static str,
}

impl Function {
    /// The function that `setup` calls `name`.
    fn new(interpreter: PathBuf, setup: String, name: &str, packages: &str) -> Self {
        Self {
            interpreter,
            server: vec!["-c".into(), SHIM.into()],
            setup,
            name: name.into(),
            keywords: Vec::new(),
            dtype: Dtype::default(),
            layout: None,
            returns: None,
            limit_keyword: LIMIT_KEYWORD.into(),
            must_be_told_limit: false,
            packages: packages.into(),
            peer: "",
        }
    }

    pub(crate) fn of_peer(interpreter: PathBuf, peer: &Peer) -> Self {
        let (setup, name, keywords) = match peer.call {
            Call::Direct(module, name, keywords) => (format!("from {module} import {name}"), name, keywords),
            Call::Adapter(source) => {
                let lines: Vec<&str> = source.lines().filter(|line| !line.starts_with("# mypy:")).collect();
                (lines.join("\n") + "\n", "solve", &[][..])
            }
        };
        let keywords = keywords.iter().map(|&keyword| keyword.into()).collect();
        Self { keywords, dtype: peer.dtype, peer: peer.name, ..Self::new(interpreter, setup, name, peer.packages) }
    }

    /// From `module:function` or `path/file.py:function`.
    pub(crate) fn named(interpreter: PathBuf, spec: &str) -> Result<Self> {
        let is_dotted = |name: &str| name.split('.').all(is_word);
        let refuse = || Error::invalid(format!("{} is not module:function, nor file.py:function", excerpt(spec)));
        let (module, name) = spec.rsplit_once(':').filter(|(_, name)| is_dotted(name)).ok_or_else(refuse)?;
        let (first, path) = (name.split('.').next().unwrap_or(name), Path::new(module));
        let (setup, packages) = if path.extension().is_some_and(|extension| extension == "py") && path.is_file() {
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let stem = path.file_stem().unwrap_or_default();
            // A JSON string is a Python string too.
            let [folder, stem] = [folder.as_os_str(), stem].map(|text| Value::from(text.to_string_lossy()));
            let import = format!("{first} = importlib.import_module({stem}).{first}");
            (format!("import importlib, sys\nsys.path.insert(0, {folder})\n{import}"), "")
        } else if is_dotted(module) {
            (format!("from {module} import {first}"), module.split('.').next().unwrap_or(module))
        } else {
            return Err(refuse());
        };
        Ok(Self::new(interpreter, setup, name, packages))
    }

    /// Whether the user has given it a limit among its keywords.
    pub(super) fn is_told_limit(&self) -> bool {
        self.keywords.iter().any(|keyword| value_of(keyword, &self.limit_keyword).is_some())
    }

    pub(super) fn command(&self) -> Command {
        let mut python = Command::new(&self.interpreter);
        python
            .args(&self.server)
            .args([&self.setup, &self.name, self.dtype.name(), &self.packages, self.peer])
            .args(&self.keywords);
        python
    }

    /// The fields that tell the shim how to hand over a matrix.
    pub(super) fn fields(&self, style: Style) -> String {
        let (dtype, layout) = (style.dtype.unwrap_or(self.dtype), style.layout.or(self.layout));
        let (dtype, layout, keyword) = (dtype.name(), layout.map_or("", Layout::name), &self.limit_keyword);
        format!(r#""dtype": "{dtype}", "layout": "{layout}", "limit_keyword": "{keyword}", "#)
    }

    /// A program that makes the same calls with no lapcheck.
    pub(super) fn script(&self, earlier: &[Instance], instance: &Instance, style: Style, takes_limit: bool) -> String {
        let Self { setup, name, dtype, limit_keyword, .. } = self;
        let limit = instance.cost_limit().filter(|_| takes_limit).map(|limit| format!("{limit_keyword}={limit}"));
        let keywords = self.keywords.iter().chain(&limit);
        let call = keywords.fold(format!("{name}(costs"), |call, keyword| format!("{call}, {keyword}")) + ")";
        let has_numpy = *dtype == Dtype::List || setup.contains("import numpy as np");
        let mut script = format!("{}{setup}\n\n", if has_numpy { "" } else { "import numpy as np\n" });
        if earlier.iter().chain([instance]).any(|call| !call.graph().is_complete()) {
            script += "inf = float(\"inf\")\n";
        }
        if !earlier.is_empty() {
            let calls: Vec<String> = earlier.iter().map(|call| self.argument(call, style, false)).collect();
            let calls = calls.join(",\n    ");
            let each = format!("for costs in earlier:\n    try:\n        {call}\n    except Exception:\n        pass");
            script.extend(["earlier = [\n    ", &calls, ",\n]\n", &each, "\n\n"]);
        }
        format!("{script}costs = {}\nprint({call})", self.argument(instance, style, true))
    }

    /// The matrix as an expression, with one row to a line if it is `spread`.
    fn argument(&self, instance: &Instance, style: Style, spread: bool) -> String {
        let gap = if instance.maximizes() { "-inf" } else { "inf" };
        let between = |indent| if spread { format!(",\n{:indent$}", "") } else { ", ".into() };
        if self.dtype == Dtype::List {
            return matrix(instance, gap, &between(9));
        }
        let (rows, dtype) = (matrix(instance, gap, &between(18)), style.dtype.unwrap_or(self.dtype).name());
        let rows = if dtype.starts_with("float") { compact(&rows) } else { rows };
        let shape = if instance.rows() == 0 { format!(".reshape(0, {})", instance.cols()) } else { String::new() };
        let layout = match style.layout.or(self.layout) {
            None => "",
            Some(Layout::Fortran) => ".copy(order=\"F\")",
            Some(Layout::Slice) => ".repeat(2, 0).repeat(2, 1)[::2, ::2]",
        };
        format!("np.array({rows}, dtype=np.{dtype}){shape}{layout}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_is_a_literal_or_else_a_string() {
        let written = ["a=true", "a=None", "a=-1e3", "a=inf", "a='1'", "a=(1, 2)", "a=auction", "a="]
            .map(|text| keyword(text).unwrap());
        assert_eq!(
            written,
            ["a=True", "a=None", "a=-1e3", r#"a=float("inf")"#, "a='1'", "a=(1, 2)", r#"a="auction""#, r#"a="""#]
        );
        assert!(["a", "=1", "1a=1", "a b=1"].iter().all(|text| keyword(text).is_err()));
    }
}
