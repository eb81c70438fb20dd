//! What the Python extension calls. It knows nothing of Python, and is no part of the API.

mod answers;
mod matrix;
pub(crate) mod results;
mod waiting;

pub use self::answers::{Readings, check, of_solution, read, read_batch, value_of};
pub use self::matrix::{Cells, of_cells, on_graph, room};
pub use self::results::{Printed, pairs, solve, verify};
pub use self::waiting::abandonable;
pub use crate::format::answer::AnswerForm;
pub use crate::format::tree::{Form, Node};
