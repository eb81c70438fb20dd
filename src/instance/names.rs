//! What a file calls its rows and columns.

use serde::Serialize;

/// One side of the bipartite graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The persons.
    Rows,
    /// The objects.
    Cols,
}

impl Side {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Rows => Self::Cols,
            Self::Cols => Self::Rows,
        }
    }

    /// The word for one of its vertices.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Rows => "row",
            Self::Cols => "column",
        }
    }
}

/// The names of one side's vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Names {
    /// Consecutive numbers from this one.
    From(usize),
    /// One label for each vertex.
    Labels(Vec<String>),
}

impl Names {
    /// An index past the labels, as a wrong answer may hold, is shown as `#index`.
    pub(crate) fn of(&self, index: usize) -> String {
        match self {
            Self::From(first) => (*first as u128 + index as u128).to_string(),
            Self::Labels(labels) => labels.get(index).cloned().unwrap_or_else(|| format!("#{index}")),
        }
    }
}

impl Default for Names {
    fn default() -> Self {
        Self::From(0)
    }
}
