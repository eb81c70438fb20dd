//! The flags that choose a solver, which `fuzz` and `survey` share, and the start of that solver.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, ValueEnum};

use crate::cli::times::parse_timeout;
use crate::error::{Error, Result};
use crate::fuzz::cases::{Bounds, Pins};
use crate::fuzz::judge::Rules;
use crate::fuzz::outside::python::{Function, LIMIT_KEYWORD, PEERS, Peer, Returns, is_word, keyword, value_of};
use crate::fuzz::outside::text::{CHECKER_SIDE, CHECKER_WEIGHT, Protocol};
use crate::fuzz::outside::{self, Outside, Program};
use crate::fuzz::plan::Timeout;
use crate::fuzz::style::{Dtype, Layout};
use crate::fuzz::verdict::{Interrupt, Target};
use crate::generate::{self, Domain};
use crate::instance::Instance;
use crate::number::{Decimal, Precision, Rational};

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Your solver")]
#[command(group = ArgGroup::new("outside").args(["solver", "python", "peer"]))]
#[command(group = ArgGroup::new("in_python").args(["python", "peer"]))]
pub(in crate::cli) struct TargetArgs {
    /// A shell command that speaks the solver protocol
    #[arg(long, value_name = "COMMAND")]
    solver: Option<String>,
    /// How the command gets an instance and gives its answer [default: json]
    #[arg(long, value_enum, requires = "solver", conflicts_with = "in_python")]
    protocol: Option<Protocol>,
    /// Start the command anew for each instance, close its input, and read all that it prints
    #[arg(long, requires = "solver", conflicts_with = "in_python")]
    once: bool,
    /// A Python function from a matrix to (rows, cols), (cost, x, y), each row's column, or pairs
    #[arg(long, value_name = "MODULE:FUNCTION")]
    python: Option<String>,
    /// A keyword argument for it, such as extend_cost=True; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = keyword, requires = "python", conflicts_with_all = ["solver", "peer"])]
    #[expect(clippy::doc_markdown, reason = "this is the text of --help")]
    kwarg: Vec<String>,
    /// What the two lists are that it returns, with or without a cost [default: told from their shape]
    #[arg(long, value_enum, value_name = "FORM", requires = "in_python", conflicts_with = "solver")]
    returns: Option<Returns>,
    /// The solver may leave any vertex unmatched, and seeks the best sum of (weight - L) over the pairs
    #[arg(long, value_name = "L", allow_hyphen_values = true)]
    cost_limit: Option<Decimal>,
    /// The parameter by which a Python function is told that limit, if it has one
    #[arg(long, value_name = "NAME", default_value = LIMIT_KEYWORD, value_parser = parse_name, requires = "python")]
    limit_keyword: String,
    /// A published solver, within its documented domain
    #[arg(long, value_name = "NAME", value_parser = peer_parser())]
    peer: Option<&'static Peer>,
    /// The Python to run [default: python3]
    #[arg(long, value_name = "PATH", requires = "in_python")]
    interpreter: Option<PathBuf>,
    /// What the function is handed [default: float64]
    #[arg(long, value_enum, requires = "in_python")]
    pub(super) dtype: Option<Dtype>,
    /// How its array lies in memory [default: row after row]
    #[arg(long, value_enum, requires = "in_python")]
    layout: Option<Layout>,
    /// How long one case may take [default: 2s, or 30s for the built-in solvers; more past 100x100]
    #[arg(long, value_name = "TIME", value_parser = parse_timeout)]
    timeout: Option<Duration>,
    /// How long the solver may take to start [default: 10s]
    #[arg(long, value_name = "TIME", value_parser = parse_timeout, requires = "outside")]
    startup_timeout: Option<Duration>,
    /// The solver's numbers; a loss that their rounding explains is no fault [default: f64; exact for integer arrays]
    #[arg(long, value_enum, requires = "outside")]
    precision: Option<PrecisionName>,
    /// Let a total, or a value in a trace, be off by this much
    #[arg(long, value_name = "AMOUNT", value_parser = parse_tolerance, allow_hyphen_values = true, requires = "outside")]
    tolerance: Option<Rational>,
    /// In a trace, accept any price step that keeps epsilon-CS
    #[arg(long, requires = "outside")]
    relaxed: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum PrecisionName {
    Exact,
    F64,
    F32,
}

impl From<PrecisionName> for Precision {
    fn from(name: PrecisionName) -> Self {
        match name {
            PrecisionName::Exact => Self::Exact,
            PrecisionName::F64 => Self::F64,
            PrecisionName::F32 => Self::F32,
        }
    }
}

fn peer_parser() -> impl TypedValueParser<Value = &'static Peer> {
    PossibleValuesParser::new(PEERS.iter().map(|peer| peer.name))
        .map(|name| PEERS.iter().find(|peer| peer.name == name).expect("clap admits the listed names only"))
}

fn parse_name(text: &str) -> Result<String, &'static str> {
    is_word(text).then(|| text.into()).ok_or("expected the name of a parameter")
}

fn parse_tolerance(text: &str) -> Result<Rational> {
    Some(text.parse()?).filter(|amount| *amount >= 0.into()).ok_or(Error::invalid("a tolerance must not be negative"))
}

/// Arguments, as they are gathered.
#[derive(Default)]
pub(super) struct Words(pub(super) Vec<String>);

impl Words {
    pub(super) fn value(&mut self, flag: &str, value: Option<impl ToString>) -> &mut Self {
        self.0.extend(value.into_iter().flat_map(|value| [format!("--{flag}"), value.to_string()]));
        self
    }

    pub(super) fn choice(&mut self, flag: &str, value: Option<impl ValueEnum>) -> &mut Self {
        self.value(flag, value.and_then(|value| value.to_possible_value()).map(|value| value.get_name().to_owned()))
    }

    fn time(&mut self, flag: &str, value: Option<Duration>) -> &mut Self {
        self.value(flag, value.map(|time| time.as_secs_f64()))
    }

    pub(super) fn switch(&mut self, flag: &str, on: bool) -> &mut Self {
        self.0.extend(on.then(|| format!("--{flag}")));
        self
    }
}

impl TargetArgs {
    /// The arguments that choose this solver again.
    pub(super) fn flags(&self) -> Vec<String> {
        let mut words = Words::default();
        words
            .value("solver", self.solver.as_ref())
            .choice("protocol", self.protocol)
            .switch("once", self.once)
            .value("python", self.python.as_ref());
        words.0.extend(self.kwarg.iter().flat_map(|keyword| ["--kwarg".into(), keyword.clone()]));
        words
            .choice("returns", self.returns)
            .value("cost-limit", self.cost_limit())
            .value("limit-keyword", Some(&self.limit_keyword).filter(|&name| name != LIMIT_KEYWORD))
            .value("peer", self.peer.map(|peer| peer.name))
            .value("interpreter", self.interpreter.as_ref().map(|path| path.display()))
            .choice("dtype", self.dtype)
            .choice("layout", self.layout)
            .time("timeout", self.timeout)
            .time("startup-timeout", self.startup_timeout)
            .choice("precision", self.precision)
            .value("tolerance", self.tolerance.as_ref())
            .switch("relaxed", self.relaxed);
        words.0
    }

    /// A function that is given a finite limit among its keywords works under it, whether or not the flag says so.
    pub(in crate::cli) fn cost_limit(&self) -> Option<Decimal> {
        let told = || self.kwarg.iter().find_map(|keyword| value_of(keyword, &self.limit_keyword)?.parse().ok());
        self.cost_limit.clone().or_else(told)
    }

    /// `None` for the built-in solvers.
    pub(in crate::cli) fn program(&self, maximize: bool) -> Result<Option<Program>> {
        let interpreter = self.interpreter.clone().unwrap_or("python3".into());
        let mut function = match (&self.solver, &self.python, self.peer) {
            (Some(line), ..) => return Ok(Some(Program::Shell(line.clone()))),
            (_, Some(spec), _) => Function::named(interpreter, spec)?,
            (.., Some(_)) if maximize => {
                return Err(Error::invalid("the peers minimise; to test a maximising call, use --python"));
            }
            (.., Some(peer)) => Function::of_peer(interpreter, peer),
            (None, None, None) => return Ok(None),
        };
        (function.dtype, function.layout) = (self.dtype.unwrap_or(function.dtype), self.layout);
        (function.returns, function.limit_keyword) = (self.returns, self.limit_keyword.clone());
        function.keywords.extend_from_slice(&self.kwarg);
        if function.dtype == Dtype::List && self.layout.is_some() {
            return Err(Error::invalid("--layout is for NumPy arrays, and this function is handed lists"));
        }
        Ok(Some(Program::Python(function)))
    }

    /// Narrows the bounds to those that the solver is known to have.
    pub(super) fn limit(&self, bounds: &mut Bounds) {
        if let Some(peer) = self.peer {
            peer.limit(bounds);
        }
        if self.protocol == Some(Protocol::LibraryChecker) {
            (bounds.square, bounds.complete) = (true, true);
            bounds.max_size = bounds.max_size.map(|side| side.min(CHECKER_SIDE));
            bounds.min_weight.get_or_insert((-CHECKER_WEIGHT).into());
            bounds.max_weight.get_or_insert(CHECKER_WEIGHT.into());
        }
    }

    pub(in crate::cli) fn timeout(&self, usual_seconds: u64) -> Timeout {
        self.timeout.map_or(Timeout::Scaled(Duration::from_secs(usual_seconds)), Timeout::Fixed)
    }

    pub(super) fn rules(&self) -> Rules {
        let of_dtype = match self.dtype {
            Some(Dtype::Float32) => Some(Precision::F32),
            dtype => dtype.and_then(Dtype::range).map(|_| Precision::Exact),
        };
        let precision = self.precision.map(Precision::from).or(of_dtype).or(self.peer.map(|peer| peer.precision));
        let mut rules = Rules { precision: precision.unwrap_or_default(), ..Rules::default() };
        (rules.audit.relaxed, rules.audit.tolerance) = (self.relaxed, self.tolerance.clone());
        rules
    }

    /// The solver, and the name that it gives itself.
    pub(in crate::cli) fn start(
        &self,
        program: Program,
        bounds: &Bounds,
        pins: &Pins,
        interrupt: &'static Interrupt,
    ) -> Result<(Box<dyn Target>, Option<String>)> {
        let startup = self.startup_timeout.unwrap_or(Duration::from_secs(10));
        let protocol = self.protocol.unwrap_or_default();
        let once = self.once || protocol == Protocol::LibraryChecker;
        let rules = Rules { partial: pins.partial, ..self.rules() };
        let greeting = greeting(bounds)?.maximize(pins.maximize == Some(true)).with_cost_limit(pins.cost_limit.clone());
        outside::start(Outside { program, protocol, once, rules, startup, interrupt }, &greeting)
    }

    /// What every case asks of the solver.
    pub(in crate::cli) fn pins(&self, maximize: bool) -> Pins {
        Pins { maximize: Some(maximize), cost_limit: self.cost_limit(), ..Pins::default() }
    }
}

/// As easy an instance as the domain has, for the first call.
fn greeting(bounds: &Bounds) -> Result<Instance> {
    let (min_weight, max_weight) = (1.into(), 9.into());
    let easy =
        Domain { min_size: 2, max_size: 2, min_weight, max_weight, square: true, complete: true, ..Domain::default() };
    let whole = bounds.over(&Domain::default());
    let size = easy.min_size.clamp(whole.min_size, whole.max_size.max(whole.min_size));
    let (min_weight, max_weight) =
        (easy.min_weight.max(whole.min_weight.clone()), easy.max_weight.min(whole.max_weight.clone()));
    let small = Domain { min_size: size, max_size: size, square: true, complete: true, ..whole };
    let case = generate::case(0, 0, &Domain { min_weight, max_weight, ..small.clone() });
    Ok(case.or_else(|_| generate::case(0, 0, &small))?.instance)
}
