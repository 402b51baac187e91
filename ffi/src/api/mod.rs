//! The exported names, in the header's order.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "these functions only pass the crate's contract on to `boundary`"
)]

pub(crate) mod status;

pub(crate) mod array;

mod idle;

mod setup;

mod threads;

mod reconstruct;

mod doubts;

mod checks;

mod shot;
mod spectrum;

mod analysis;

mod remedies;

mod band;

mod energies;

mod fit;

mod mesh;

mod plan;

mod filter;

mod random;

mod field;

mod matter;

mod trace;

mod mapping;

mod jobs;

pub use {
    analysis::*, array::*, band::*, checks::*, doubts::*, energies::*, field::*, filter::*, fit::*,
    jobs::*, mapping::*, matter::*, mesh::*, plan::*, random::*, reconstruct::*, remedies::*,
    setup::*, shot::*, spectrum::*, status::*, threads::*, trace::*,
};
