//! Seeded campaigns that hand back shrunk counterexamples.
