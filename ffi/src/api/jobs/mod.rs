//! Whole jobs, each with one request and one result. They give what the command gives.

mod radiograph;

mod result;

mod reconstruct;

mod fit;

mod compare;

mod mesh;

mod films;

mod measure;

mod model;

mod volume;

mod statistics;

mod run;

pub use {
    compare::*, films::*, fit::*, measure::*, mesh::*, model::*, radiograph::*, reconstruct::*,
    result::*, statistics::*, volume::*,
};
