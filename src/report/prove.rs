//! A proof's report as text.
