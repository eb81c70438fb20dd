//! Python functions as solvers, and the ready adapters for published packages.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use super::protocol::matrix;
use crate::error::{Error, Result, excerpt};
use crate::fuzz::cases::Bounds;
use crate::fuzz::judge::Precision;
use crate::fuzz::style::{Dtype, Layout, Style};
use crate::fuzz::verdict::compact;
use crate::instance::Instance;

const SHIM: &str = include_str!("../../../adapters/shim.py");

/// A published solver, with its documented domain.
#[derive(Debug)]
pub(crate) struct Peer {
    pub(crate) name: &'static str,
    /// The packages on PyPI that provide it; the first is the usual one.
    packages: &'static str,
    /// Defines `solve`.
    source: &'static str,
    dtype: Dtype,
    pub(crate) precision: Precision,
    limit: fn(&mut Bounds),
}

macro_rules! peer {
    ($name:literal, $file:literal, $packages:literal, $dtype:ident, $precision:ident, $limit:expr) => {
        Peer {
            name: $name,
            packages: $packages,
            source: include_str!(concat!("../../../adapters/peers/", $file, ".py")),
            dtype: Dtype::$dtype,
            precision: Precision::$precision,
            limit: $limit,
        }
    };
}

pub(crate) const PEERS: &[Peer] = &[
    peer!("scipy", "scipy_dense", "scipy", Float64, F64, |_| {}),
    peer!("scipy-sparse", "scipy_sparse", "scipy", Float64, F64, |bounds| bounds.nonzero = true),
    peer!("lap", "lap_lapjv", "lap lapx", Float64, F64, |_| {}),
    peer!("lapmod", "lap_lapmod", "lap lapx", Float64, F64, |bounds| {
        bounds.square = true;
        bounds.min_weight = bounds.min_weight.take().max(Some(0.into()));
        bounds.max_weight = bounds.max_weight.take().into_iter().chain([999_999.into()]).min();
    }),
    peer!("lapjv", "lapjv_doubles", "lapjv", Float64, F64, |bounds| bounds.square = true),
    peer!("lapcpp", "lapcpp_lapjv", "lapcpp", Float64, F64, |_| {}),
    peer!("laprust", "laprust_lapjv", "laprust", Float64, F64, |_| {}),
    peer!("ortools", "ortools_assignment", "ortools", List, Exact, |bounds| bounds.square = true),
    peer!("munkres", "munkres_compute", "munkres", List, F64, |_| {}),
];

impl Peer {
    /// Narrows the bounds to what the package documents.
    pub(crate) fn limit(&self, bounds: &mut Bounds) {
        (self.limit)(bounds);
    }
}

/// A function that the shim serves.
pub(crate) struct Function {
    interpreter: PathBuf,
    /// Python that makes `name` the function.
    setup: String,
    name: String,
    pub(crate) dtype: Dtype,
    pub(crate) layout: Option<Layout>,
    /// Where its version is looked up.
    packages: String,
    /// The peer's name, or nothing.
    peer: &'static str,
}

impl Function {
    pub(crate) fn of_peer(interpreter: PathBuf, peer: &Peer) -> Self {
        let lines = peer.source.lines().filter(|line| !line.starts_with("# mypy:"));
        let (setup, packages) = (lines.collect::<Vec<_>>().join("\n") + "\n", peer.packages.into());
        Self { interpreter, setup, name: "solve".into(), dtype: peer.dtype, layout: None, packages, peer: peer.name }
    }

    /// From `module:function` or `path/file.py:function`.
    pub(crate) fn named(interpreter: PathBuf, spec: &str, dtype: Dtype) -> Result<Self> {
        let is_word = |word: &str| {
            word.starts_with(|c: char| !c.is_numeric()) && word.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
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
        Ok(Self { interpreter, setup, name: name.into(), dtype, layout: None, packages: packages.into(), peer: "" })
    }

    pub(super) fn command(&self) -> Command {
        let mut python = Command::new(&self.interpreter);
        python.args(["-c", SHIM, &self.setup, &self.name, self.dtype.name(), &self.packages, self.peer]);
        python
    }

    /// The fields that tell the shim how to hand over a matrix.
    pub(super) fn fields(&self, style: Style) -> String {
        let (dtype, layout) = (style.dtype.unwrap_or(self.dtype), style.layout.or(self.layout));
        format!(r#""dtype": "{}", "layout": "{}", "#, dtype.name(), layout.map_or("", Layout::name))
    }

    /// A program that makes the same calls with no lapcheck.
    pub(super) fn script(&self, earlier: &[Instance], instance: &Instance, style: Style) -> String {
        let Self { setup, name, dtype, .. } = self;
        let has_numpy = *dtype == Dtype::List || setup.contains("import numpy as np");
        let mut script = format!("{}{setup}\n\n", if has_numpy { "" } else { "import numpy as np\n" });
        if earlier.iter().chain([instance]).any(|call| !call.graph().is_complete()) {
            script += "inf = float(\"inf\")\n";
        }
        if !earlier.is_empty() {
            let calls: Vec<String> = earlier.iter().map(|call| self.argument(call, style, false)).collect();
            let calls = calls.join(",\n    ");
            let each =
                format!("for costs in earlier:\n    try:\n        {name}(costs)\n    except Exception:\n        pass");
            script.extend(["earlier = [\n    ", &calls, ",\n]\n", &each, "\n\n"]);
        }
        format!("{script}costs = {}\nprint({name}(costs))", self.argument(instance, style, true))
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
