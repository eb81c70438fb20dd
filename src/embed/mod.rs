//! What the Python extension calls. It knows nothing of Python, and is no part of the API.

mod matrix;
pub(crate) mod results;
mod waiting;

pub use self::matrix::{Cells, of_cells, on_graph, room};
pub use self::results::{Printed, answer, check, pairs, solve, verify};
pub use self::waiting::abandonable;
