//! The experiment's figures and tables.
