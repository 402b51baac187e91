//! Elementary functions on vectors, to within a few units in the last place.
//!
//! `libm` does not vectorise, and its `f32` routines use `f64` inside.

use super::Real;
use super::simd::Vector;
use core::f64::consts::{FRAC_PI_2, LN_2, LOG2_E, SQRT_2};

/// `1/n!`.
const INVERSE_FACTORIALS: [f64; 20] = {
    let mut table = [1.0; 20];
    let mut n = 1;
    while n < 20 {
        table[n] = table[n - 1] / n as f64;
        n += 1;
    }
    table
};

/// Horner's rule over the listed terms, highest first. `f32` uses only the second list.
macro_rules! series {
    ($x:expr, |$n:ident| $term:expr, [$($fine:literal)*] [$($coarse:literal)*]) => {{
        let mut sum = V::zero();
        if !T::IS_SINGLE {
            $(sum = sum.mul_add($x, V::of(const { let $n: usize = $fine; $term }));)*
        }
        $(sum = sum.mul_add($x, V::of(const { let $n: usize = $coarse; $term }));)*
        sum
    }};
}

/// The natural logarithm of positive normal numbers.
#[inline(always)]
pub(crate) fn ln<T: Real, V: Vector<T>>(x: V) -> V {
    let (mut mantissa, mut exponent) = (x, x);
    for i in 0..V::LANES {
        (mantissa.lanes_mut()[i], exponent.lanes_mut()[i]) = x.lanes()[i].split();
    }
    let high = V::of(SQRT_2).less(mantissa);
    let mantissa = V::select(high, mantissa * V::of(0.5), mantissa);
    // ln m = 2 atanh s.
    let s = (mantissa - V::one()) / (mantissa + V::one());
    let sum = series!(s * s, |n| 2.0 / n as f64, [21 19 17 15 13 11] [9 7 5 3 1]);
    (exponent + V::one().only(high)).mul_add(V::of(LN_2), s * sum)
}

/// The exponential; zero below about 1e-35 in `f32` and 1e-300 in `f64`.
#[inline(always)]
pub(crate) fn exp<T: Real, V: Vector<T>>(x: V) -> V {
    const LN_2_HEAD: f64 = 0.693_359_375;
    const LN_2_TAIL: f64 = -2.121_944_400_546_905_8e-4;
    let limit = V::of(if T::IS_SINGLE { 80.0 } else { 690.0 });
    let bounded = x.max(-limit).min(limit);
    let mut whole = bounded.mul_add(V::of(LOG2_E), V::of(0.5)).floor();
    let rest = whole.mul_add(V::of(-LN_2_TAIL), whole.mul_add(V::of(-LN_2_HEAD), bounded));
    for lane in whole.lanes_mut() {
        *lane = lane.power_of_two();
    }
    let sum = series!(rest, |n| INVERSE_FACTORIALS[n], [13 12 11 10 9 8] [7 6 5 4 3 2 1 0]);
    (sum * whole).only((-limit).less(x))
}

/// The cosine and sine of an angle given in whole turns.
#[inline(always)]
pub(crate) fn cos_sin<T: Real, V: Vector<T>>(turns: V) -> (V, V) {
    let quarters = turns * V::of(4.0);
    let nearest = (quarters + V::of(0.5)).floor();
    quadrant(nearest, quarters - nearest)
}

/// The cosine and sine of `whole + rest` quarter turns, for `|rest|` up to a half.
#[inline(always)]
fn quadrant<T: Real, V: Vector<T>>(whole: V, rest: V) -> (V, V) {
    let x = rest * V::of(FRAC_PI_2);
    let cos = series!(-(x * x), |n| INVERSE_FACTORIALS[n], [18 16 14 12] [10 8 6 4 2 0]);
    let sin = x * series!(-(x * x), |n| INVERSE_FACTORIALS[n], [17 15 13 11] [9 7 5 3 1]);
    let whole = whole - (whole * V::of(0.25)).floor() * V::of(4.0);
    let back = V::of(1.5).less(whole);
    let odd = V::of(0.5).less(whole - V::of(2.0).only(back));
    let (cos, sin) = (V::select(odd, -sin, cos), V::select(odd, cos, sin));
    (V::select(back, -cos, cos), V::select(back, -sin, sin))
}

/// The cosine and sine of `part / whole` turns, reduced exactly.
pub(crate) fn turn<T: Real>(part: usize, whole: usize) -> (T, T) {
    let quarters = 4 * (part % whole);
    let nearest = (quarters + whole / 2) / whole;
    let rest = T::integer(quarters.wrapping_sub(nearest * whole) as i32) / T::count(whole);
    let (cos, sin) = quadrant(T::count(nearest).lane(), rest.lane());
    (cos.get(), sin.get())
}

/// [`ln`] of one value.
pub(crate) fn ln_of<T: Real>(x: T) -> T {
    ln(x.lane()).get()
}

/// [`exp`] of one value.
pub(crate) fn exp_of<T: Real>(x: T) -> T {
    exp(x.lane()).get()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agree_with_libm<T: Real>() {
        let close = |got: T, want: f64, scale: f64| {
            assert!((got.double() - want).abs() <= 4.0 * T::EPSILON.double() * scale, "{want}");
        };
        for i in 1..2000 {
            let x = T::of(f64::from(i) * 0.0371 - 37.0);
            let grown = libm::exp(x.double());
            close(exp_of(x), grown, grown);
            let logarithm = libm::log(T::of(grown).double());
            close(ln_of(T::of(grown)), logarithm, logarithm.abs());
            let angle = core::f64::consts::TAU * f64::from(i - 1999 * (i / 1000)) / 1999.0;
            let (cos, sin) = turn::<T>(i as usize, 1999);
            close(cos, libm::cos(angle), 1.0);
            close(sin, libm::sin(angle), 1.0);
        }
    }

    #[test]
    fn both_precisions_agree_with_libm() {
        agree_with_libm::<f32>();
        agree_with_libm::<f64>();
    }
}
