//! The binary as its users run it: exit codes, streams and JSON.

mod answers;
mod floats;
mod limits;
mod one_verdict;
mod output;
mod released;
mod support;
mod traces;
mod verify;
