//! In what form a solver gets its matrix.

use crate::instance::Instance;
use crate::number::{Decimal, Precision};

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

    /// The instance as a function gets it in this type, if that is another: fractions become the nearest floats, and
    /// so do long integers in an array of floats. The limit comes as a Python number.
    #[expect(clippy::cast_possible_truncation, reason = "NumPy rounds in the same way")]
    pub(crate) fn rounded(self, instance: &Instance) -> Option<Instance> {
        let in_python =
            |number: Decimal| if number.places() > 0 { number.rounded(Precision::F64) } else { Some(number) };
        let (rows, cols, doubles) = (instance.rows(), instance.cols(), || instance.to_f64_rows().concat());
        let last_whole = 1_i64 << if self == Self::Float32 { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS };
        let is_plain = instance.scale().places() == 0 && instance.weights().largest() <= last_whole.into();
        let matrix = match self {
            _ if is_plain && instance.cost_limit().is_none_or(|limit| limit.places() == 0) => return None,
            Self::Float64 => Instance::from_floats(rows, cols, doubles()),
            Self::Float32 => Instance::from_floats(rows, cols, doubles().iter().map(|&cell| cell as f32).collect()),
            _ => {
                let edges = instance.edges().filter_map(|(row, col, weight)| Some((row, col, in_python(weight)?)));
                Instance::sparse(rows, cols, edges).ok()?
            }
        };
        let limit = instance.cost_limit().map(|limit| in_python(limit.clone()).unwrap_or(limit.clone()));
        Some(matrix.maximize(instance.maximizes()).with_cost_limit(limit)).filter(|sent| sent != instance)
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
        let values = [self.dtype.map(Dtype::name), self.layout.map(Layout::name), self.precision.map(Precision::name)];
        let given = ["--dtype", "--layout", "--precision"].into_iter().zip(values);
        given.filter_map(|(flag, value)| Some([flag, value?])).flatten().map(String::from).collect()
    }
}
