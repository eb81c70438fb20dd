//! Instances and answers in files.
