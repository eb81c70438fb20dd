//! The tuned exact auction.
