//! The ways in which an answer may name a vertex.

use std::collections::HashMap;

use crate::format::table::label;
use crate::instance::{Instance, Names, Side};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbering {
    Own,
    /// The instance's own names, with the column first.
    Swapped,
    From(usize),
    /// As in DIMACS: the rows from 1, and the columns after them.
    Shared,
}

impl Numbering {
    pub(super) const ALL: [Self; 5] = [Self::Own, Self::From(0), Self::From(1), Self::Swapped, Self::Shared];

    /// Its word for `--answer-as`.
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Own => "own",
            Self::From(0) => "from-0",
            Self::From(_) => "from-1",
            Self::Swapped => "swapped",
            Self::Shared => "dimacs",
        }
    }

    /// What a verdict says of it.
    pub(super) fn phrase(self) -> &'static str {
        match self {
            Self::Own => "",
            Self::From(0) => ", numbered from 0",
            Self::From(_) => ", numbered from 1",
            Self::Swapped => ", with each column before its row",
            Self::Shared => ", as numbered in DIMACS",
        }
    }

    /// `From` in place of `Own`, where the instance numbers both its sides from 0 or both from 1.
    pub(super) fn plainest(self, instance: &Instance) -> Self {
        match (self, instance.names(Side::Rows), instance.names(Side::Cols)) {
            (Self::Own, Names::From(first @ (0 | 1)), Names::From(other)) if first == other => Self::From(*first),
            _ => self,
        }
    }
}

/// Finds a vertex by the label that the instance's file gives it.
pub(super) struct Labels<'i>([HashMap<&'i str, usize>; 2]);

impl<'i> Labels<'i> {
    pub(super) fn of(instance: &'i Instance) -> Self {
        Self([Side::Rows, Side::Cols].map(|side| match instance.names(side) {
            Names::Labels(labels) => labels.iter().map(String::as_str).zip(0..).collect(),
            Names::From(_) => HashMap::new(),
        }))
    }

    pub(super) fn find(&self, side: Side, word: &str) -> Option<usize> {
        self.0[usize::from(side == Side::Cols)].get(word).copied()
    }

    pub(super) fn has(&self, word: &str) -> bool {
        self.0.iter().any(|side| side.contains_key(word))
    }

    /// Whether the line starts with a label, whatever else it looks like.
    pub(super) fn start(&self, line: &str) -> bool {
        line.split(['\t', '\n']).next().is_some_and(|first| self.has(&label(first.trim())))
    }
}
