//! A result in words and in JSON, for every job that has a verdict.

pub mod doubts;
pub mod records;
pub mod units;
