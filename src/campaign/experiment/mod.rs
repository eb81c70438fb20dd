//! The experiment of section 5 of the paper.
