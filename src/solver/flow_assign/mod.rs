//! Ramshaw and Tarjan's `FlowAssign`.
