//! In what form a solver gets its matrix.

use crate::number::Precision;

/// What a Python function is handed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Dtype {
    /// A NumPy matrix, with inf for a missing edge
    #[default]
    Float64,
    /// The same in single precision
    Float32,
    /// A NumPy matrix of integers, so no edge is missing
    Int64,
    Int32,
    Int16,
    Uint8,
    /// Lists of Python numbers, with inf for a missing edge; needs no NumPy
    List,
}

impl Dtype {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Float64 => "float64",
            Self::Float32 => "float32",
            Self::Int64 => "int64",
            Self::Int32 => "int32",
            Self::Int16 => "int16",
            Self::Uint8 => "uint8",
            Self::List => "list",
        }
    }

    /// The least and the greatest value of an integer type.
    pub(crate) fn range(self) -> Option<(i64, i64)> {
        match self {
            Self::Int64 => Some((i64::MIN, i64::MAX)),
            Self::Int32 => Some((i32::MIN.into(), i32::MAX.into())),
            Self::Int16 => Some((i16::MIN.into(), i16::MAX.into())),
            Self::Uint8 => Some((0, u8::MAX.into())),
            Self::Float64 | Self::Float32 | Self::List => None,
        }
    }
}

/// How a NumPy matrix lies in memory, where that is not row after row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Layout {
    /// Column after column
    Fortran,
    /// Every second row and column of a larger matrix
    Slice,
}

impl Layout {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Fortran => "fortran",
            Self::Slice => "slice",
        }
    }
}

/// What one rung of a survey changes in how the solver is called and judged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Style {
    pub(crate) dtype: Option<Dtype>,
    pub(crate) layout: Option<Layout>,
    pub(crate) precision: Option<Precision>,
}

impl Style {
    /// The arguments of `fuzz` that do the same.
    pub(super) fn flags(self) -> Vec<String> {
        let precision = self.precision.map(|precision| format!("{precision:?}").to_lowercase());
        let values = [self.dtype.map(Dtype::name), self.layout.map(Layout::name), precision.as_deref()];
        let given = ["--dtype", "--layout", "--precision"].into_iter().zip(values);
        given.filter_map(|(flag, value)| Some([flag, value?])).flatten().map(String::from).collect()
    }
}
