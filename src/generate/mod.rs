//! Seeded instances.
