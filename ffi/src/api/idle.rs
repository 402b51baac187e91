//! Settings that a call cannot use. Each struct's `idle_` function names the first.

use super::array::pradkit_array;

pub(super) type Sentence = Option<&'static str>;

pub(super) fn is_set(values: &[f64]) -> bool {
    values.iter().any(|&value| value != 0.0)
}

pub(super) fn is_given(arrays: &[pradkit_array]) -> bool {
    arrays.iter().any(|array| !array.data.is_null())
}

pub(super) fn first<const N: usize>(cases: [(bool, &'static str); N]) -> Sentence {
    cases.into_iter().find(|case| case.0).map(|case| case.1)
}
