//! A broken rule as the rules see it, and its sentence in the trace's own numbers.

use crate::check::reader::Stop;
use crate::check::reader::dialect::Dialect;
use crate::error::{Error, Result};
use crate::number::{Rational, distance};
use crate::trace::{Notation, Price, Rule, Violation};

/// A part of a sentence, in the paper's conventions.
pub(super) enum Term {
    Person(usize),
    Object(usize),
    AnyPerson(Option<usize>),
    AnyObject(Option<usize>),
    Price(Price),
    /// A reduced cost.
    Cost(Rational),
    /// Epsilon, or a difference of prices.
    Amount(Rational),
    /// A sum of weights, which no convention touches.
    Total(Rational),
    /// The first if prices fall, else the second.
    Sign(&'static str, &'static str),
    /// Says how far apart two values are, if floats would hide it.
    Apart(Rational, Rational),
    Text(String),
}

pub(super) struct Breach {
    line: u64,
    rule: Rule,
    /// Each `{}` stands for the next term.
    sentence: &'static str,
    terms: Vec<Term>,
}

/// Why an action was not taken.
pub(super) enum Fault {
    Breach(Box<Breach>),
    Stop(Box<Stop>),
}

pub(super) type Checked<T = ()> = Result<T, Fault>;

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Self::Stop(Box::new(stop))
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Stop::from(error).into()
    }
}

macro_rules! broke {
    ($line:expr, $rule:ident, $sentence:literal $(, $term:expr)* $(,)?) => {
        return Err($crate::check::audit::breach::Fault::breach($line, $crate::trace::Rule::$rule, $sentence, vec![$($term),*]))
    };
}
pub(super) use broke;

impl Fault {
    #[cold]
    pub(super) fn breach(line: u64, rule: Rule, sentence: &'static str, terms: Vec<Term>) -> Self {
        Self::Breach(Box::new(Breach { line, rule, sentence, terms }))
    }

    /// The violation as a result, and an error as an error.
    pub(super) fn verdict(self, dialect: &Dialect, notation: Notation) -> Result<Violation> {
        let breach = match self {
            Self::Breach(breach) => breach,
            Self::Stop(stop) => return stop.verdict(),
        };
        let words = breach.terms.iter().map(|term| term.word(dialect, notation)).chain([String::new()]);
        let message: String =
            breach.sentence.split("{}").zip(words).map(|(text, word)| [text, &word].concat()).collect();
        Ok(Violation::at(breach.line, breach.rule, message))
    }
}

impl Term {
    fn word(&self, dialect: &Dialect, notation: Notation) -> String {
        match self {
            Self::Person(person) | Self::AnyPerson(Some(person)) => format!("person {}", dialect.person(*person)),
            Self::Object(object) | Self::AnyObject(Some(object)) => format!("object {}", dialect.object(*object)),
            Self::AnyPerson(None) => "nobody".into(),
            Self::AnyObject(None) => "nothing".into(),
            Self::Price(price) => price.finite().map_or("inf".into(), |price| notation.show(&dialect.price(price))),
            Self::Cost(cost) => notation.show(&dialect.cost(cost)),
            Self::Amount(amount) => notation.show(&dialect.amount(amount)),
            Self::Total(total) => notation.show(total),
            Self::Sign(falling, rising) => if dialect.header.rising { rising } else { falling }.to_string(),
            Self::Apart(a, b) => {
                let apart = distance(a, b);
                let is_hidden = notation == Notation::Floats && apart.to_f64() < 1e-4 * a.to_f64().abs();
                if is_hidden { format!(" ({:.1e} apart)", dialect.amount(&apart).to_f64()) } else { String::new() }
            }
            Self::Text(text) => text.clone(),
        }
    }
}
