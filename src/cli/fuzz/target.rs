//! The flags that choose a solver, which `fuzz` and `survey` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, ValueEnum};

use crate::cli::choices::among;
use crate::cli::times::parse_timeout;
use crate::error::{Error, Result};
use crate::fuzz::cases::{Bounds, Pins};
use crate::fuzz::investigate::Timeout;
use crate::fuzz::judge::Rules;
use crate::fuzz::outside::python::{Function, LIMIT_KEYWORD, PEERS, Peer, Returns, is_word, keyword, value_of};
use crate::fuzz::outside::text::{CHECKER_SIDE, CHECKER_WEIGHT, Protocol};
use crate::fuzz::outside::{Outside, Program};
use crate::fuzz::setup::Setup;
use crate::fuzz::style::{Dtype, Layout};
use crate::fuzz::verdict::Interrupt;
use crate::number::{Decimal, Precision, Rational};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Your solver")]
#[command(group = ArgGroup::new("outside").args(["solver", "python", "peer"]))]
#[command(group = ArgGroup::new("in_python").args(["python", "peer"]))]
pub(super) struct TargetArgs {
    /// A shell command that speaks the solver protocol
    #[arg(long, value_name = "COMMAND")]
    solver: Vec<String>,
    /// How the command gets an instance and gives its answer [default: json]
    #[arg(long, value_enum, requires = "solver", conflicts_with = "in_python")]
    protocol: Option<Protocol>,
    /// Start the command anew for each instance, close its input, and read all that it prints
    #[arg(long, requires = "solver", conflicts_with = "in_python")]
    once: bool,
    /// A Python function from a matrix to (rows, cols), (cost, x, y), each row's column, or pairs
    #[arg(long, value_name = "MODULE:FUNCTION")]
    python: Vec<String>,
    /// A keyword argument for it, such as extend_cost=True; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = keyword, requires = "python", conflicts_with_all = ["solver", "peer"])]
    #[expect(clippy::doc_markdown, reason = "this is the text of --help")]
    kwarg: Vec<String>,
    /// What the two lists are that it returns, with or without a cost [default: told from their shape]
    #[arg(long, value_enum, value_name = "FORM", requires = "in_python", conflicts_with = "solver")]
    returns: Option<Returns>,
    /// The solver may leave any vertex unmatched, and seeks the best sum of (weight - L) over the pairs
    #[arg(long, value_name = "L", allow_hyphen_values = true)]
    pub(super) cost_limit: Option<Decimal>,
    /// The parameter by which a Python function is told that limit, if it has one [default: cost_limit]
    #[expect(clippy::doc_markdown, reason = "this is the text of --help")]
    #[arg(long, value_name = "NAME", value_parser = parse_name, requires = "python")]
    limit_keyword: Option<String>,
    /// A published solver, within its documented domain
    #[arg(long, value_name = "NAME", value_parser = peer_parser())]
    peer: Vec<&'static Peer>,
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
    #[arg(long, value_parser = among(&[Precision::Exact, Precision::F64, Precision::F32], Precision::name), requires = "outside")]
    precision: Option<Precision>,
    /// Let a total, or a value in a trace, be off by this much
    #[arg(long, value_name = "AMOUNT", value_parser = parse_tolerance, allow_hyphen_values = true, requires = "outside")]
    tolerance: Option<Rational>,
    /// In a trace, accept any price step that keeps epsilon-CS
    #[arg(long, requires = "outside")]
    relaxed: bool,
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

/// A flag without its dashes, and its value if it takes one.
type Word = (&'static str, Option<String>);

/// Arguments, as they are gathered.
#[derive(Default)]
pub(super) struct Words(pub(super) Vec<Word>);

impl Words {
    pub(super) fn value(mut self, flag: &'static str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        self.0.extend(values.into_iter().map(|value| (flag, Some(value.to_string()))));
        self
    }

    pub(super) fn choice(self, flag: &'static str, value: Option<impl ValueEnum>) -> Self {
        self.value(flag, value.and_then(|value| value.to_possible_value()).map(|value| value.get_name().to_owned()))
    }

    pub(super) fn switch(mut self, flag: &'static str, on: bool) -> Self {
        self.0.extend(on.then_some((flag, None)));
        self
    }

    pub(super) fn find(&self, flag: &str) -> Option<Word> {
        self.0.iter().find(|word| word.0 == flag).cloned()
    }

    pub(super) fn spelled(self) -> Vec<String> {
        self.0.into_iter().flat_map(|(flag, value)| [Some(format!("--{flag}")), value]).flatten().collect()
    }
}

impl TargetArgs {
    /// The arguments that choose this solver again.
    pub(super) fn words(&self) -> Words {
        Words::default()
            .value("solver", &self.solver)
            .choice("protocol", self.protocol)
            .switch("once", self.once)
            .value("python", &self.python)
            .value("kwarg", &self.kwarg)
            .choice("returns", self.returns)
            .value("cost-limit", self.cost_limit())
            .value("limit-keyword", &self.limit_keyword)
            .value("peer", self.peer.iter().map(|peer| peer.name))
            .value("interpreter", self.interpreter.as_ref().map(|path| path.display()))
            .choice("dtype", self.dtype)
            .choice("layout", self.layout)
            .value("timeout", self.timeout.map(|time| time.as_secs_f64()))
            .value("startup-timeout", self.startup_timeout.map(|time| time.as_secs_f64()))
            .value("precision", self.precision)
            .value("tolerance", &self.tolerance)
            .switch("relaxed", self.relaxed)
    }

    /// The dtype and the precision that are in force, whether given or implied, unless they are the defaults.
    pub(super) fn implied(&self) -> Words {
        let dtype = self.dtype.or(self.peer.first().map(|peer| peer.dtype)).filter(|&dtype| dtype != Dtype::default());
        let precision = Some(self.precision()).filter(|&precision| precision != Precision::default());
        Words::default().choice("dtype", dtype).value("precision", precision)
    }

    pub(super) fn is_outside(&self) -> bool {
        !self.solver.is_empty() || !self.python.is_empty() || self.has_peer()
    }

    /// Whether both name one solver, called in one way. A keyword for the limit is a condition, and does not count.
    pub(super) fn is_same_solver(&self, other: &Self) -> bool {
        let name = |args: &Self| {
            let keywords = args.kwarg.iter().filter(|keyword| value_of(keyword, args.limit_keyword()).is_none());
            // `./a/b.py:f` is `a.b:f`.
            let functions =
                args.python.iter().map(|spec| spec.trim_start_matches("./").replace(".py:", ":").replace('/', "."));
            let named = Words::default().value("solver", &args.solver).value("python", functions);
            named.value("peer", args.peer.iter().map(|peer| peer.name)).value("kwarg", keywords).0
        };
        name(self) == name(other)
    }

    /// Whether a keyword asks the function for the greatest total.
    pub(super) fn is_told_to_maximize(&self) -> bool {
        self.kwarg.iter().any(|keyword| value_of(keyword, "maximize") == Some("True"))
    }

    /// The protocols in plain text have no field for one.
    pub(super) fn can_be_told_a_limit(&self) -> bool {
        self.protocol.unwrap_or_default() == Protocol::Json
    }

    pub(super) fn has_peer(&self) -> bool {
        !self.peer.is_empty()
    }

    fn limit_keyword(&self) -> &str {
        self.limit_keyword.as_deref().unwrap_or(LIMIT_KEYWORD)
    }

    /// A function that is given a finite limit among its keywords works under it, whether or not the flag says so.
    pub(super) fn cost_limit(&self) -> Option<Decimal> {
        let told = || self.kwarg.iter().find_map(|keyword| value_of(keyword, self.limit_keyword())?.parse().ok());
        self.cost_limit.clone().or_else(told)
    }

    /// `None` for the built-in solvers.
    fn program(&self, maximize: bool) -> Result<Option<Program>> {
        let interpreter = self.interpreter.clone().unwrap_or("python3".into());
        let mut function = match (&self.solver[..], &self.python[..], &self.peer[..]) {
            ([], [], []) => return Ok(None),
            ([line], [], []) => return Ok(Some(Program::Shell(line.clone()))),
            ([], [spec], []) => Function::named(interpreter, spec)?,
            ([], [], [_]) if maximize => {
                return Err(Error::invalid("the peers minimise; to test a maximising call, use --python"));
            }
            ([], [], [peer]) => Function::of_peer(interpreter, peer),
            _ => return Err(Error::invalid("a run tests one solver: give --solver, --python or --peer only once")),
        };
        (function.dtype, function.layout) = (self.dtype.unwrap_or(function.dtype), self.layout);
        (function.returns, function.limit_keyword) = (self.returns, self.limit_keyword().into());
        function.keywords.extend_from_slice(&self.kwarg);
        if function.dtype == Dtype::List && self.layout.is_some() {
            return Err(Error::invalid("--layout is for NumPy arrays, and this function is handed lists"));
        }
        Ok(Some(Program::Python(function)))
    }

    /// Narrows the bounds to those that the solver is known to have.
    fn limit(&self, bounds: &mut Bounds) {
        if let Some(peer) = self.peer.first() {
            peer.limit(bounds);
        }
        if self.protocol == Some(Protocol::LibraryChecker) {
            (bounds.square, bounds.complete) = (true, true);
            bounds.max_size = bounds.max_size.map(|side| side.min(CHECKER_SIDE));
            bounds.min_weight.get_or_insert((-CHECKER_WEIGHT).into());
            bounds.max_weight.get_or_insert(CHECKER_WEIGHT.into());
        }
    }

    fn precision(&self) -> Precision {
        let of_dtype = match self.dtype {
            Some(Dtype::Float32) => Some(Precision::F32),
            dtype => dtype.and_then(Dtype::range).map(|_| Precision::Exact),
        };
        let of_peer = self.peer.first().map(|peer| peer.precision);
        self.precision.or(of_dtype).or(of_peer).unwrap_or_default()
    }

    /// This solver, within the bounds that it is known to have, and asked for `pins` and its cost limit.
    pub(super) fn setup(
        &self,
        mut bounds: Bounds,
        pins: Pins,
        flags: Words,
        interrupt: &'static Interrupt,
    ) -> Result<Setup> {
        self.limit(&mut bounds);
        let mut rules = Rules { precision: self.precision(), partial: pins.partial, ..Rules::default() };
        (rules.audit.relaxed, rules.audit.tolerance) = (self.relaxed, self.tolerance.clone());
        let (protocol, startup) =
            (self.protocol.unwrap_or_default(), self.startup_timeout.unwrap_or(Duration::from_secs(10)));
        let once = self.once || protocol == Protocol::LibraryChecker;
        let program = self.program(pins.maximize == Some(true))?;
        let outside = program.map(|program| Outside { program, protocol, once, rules, startup, interrupt });
        let usual = Timeout::Scaled(Duration::from_secs(if outside.is_some() { 2 } else { 30 }));
        let (pins, timeout) =
            (Pins { cost_limit: self.cost_limit(), ..pins }, self.timeout.map_or(usual, Timeout::Fixed));
        Ok(Setup { outside, bounds, pins, timeout, flags: flags.spelled(), interrupt })
    }
}
