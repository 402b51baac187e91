//! Counter-based random numbers: Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011).
//!
//! A number depends only on the seed, its purpose and an index, never on what was drawn before.

use super::Real;
use super::math::{cos_sin, ln};
use super::simd::{MAX_LANES, Vector};

/// Keeps the uses of one seed independent. The values are part of every seeded result.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Launch = 1,
    Tiles = 2,
    Modes = 3,
    Noise = 4,
    Sample = 5,
    Search = 6,
    Matter = 7,
}

/// A seed and a purpose.
#[derive(Clone, Copy)]
pub(crate) struct Key(pub u64, pub Purpose);

/// Ten rounds on words held in 64 bits, a form that compilers vectorise well.
#[inline(always)]
fn philox(mut words: [u64; 4], mut key: [u32; 2]) -> [u32; 4] {
    const LOW: u64 = 0xffff_ffff;
    for _ in 0..10 {
        let (a, b) = (0xd251_1f53 * (words[0] & LOW), 0xcd9e_8d57 * (words[2] & LOW));
        words =
            [b >> 32 ^ words[1] ^ u64::from(key[0]), b, a >> 32 ^ words[3] ^ u64::from(key[1]), a];
        key = [key[0].wrapping_add(0x9e37_79b9), key[1].wrapping_add(0xbb67_ae85)];
    }
    [words[0] as u32, words[1] as u32, words[2] as u32, words[3] as u32]
}

impl Key {
    /// Four random words: block `block` of item `index`.
    #[inline(always)]
    pub fn words(self, index: u64, block: u32) -> [u32; 4] {
        let counter = [index, index >> 32, block.into(), self.1 as u64];
        philox(counter, [self.0 as u32, (self.0 >> 32) as u32])
    }

    /// Four uniform deviates for each of the items `first`, `first + 1` and so on.
    #[inline(always)]
    pub fn uniforms<T: Real, V: Vector<T>>(self, first: u64, block: u32) -> [V; 4] {
        let mut lanes = [[T::ZERO; MAX_LANES]; 4];
        let [a, b, c, d] = &mut lanes;
        // A length that the compiler cannot see keeps this a loop, which it then vectorises.
        for i in 0..core::hint::black_box(V::LANES).min(MAX_LANES) {
            let words = self.words(first.wrapping_add(i as u64), block);
            (a[i], b[i]) = (T::unit(words[0]), T::unit(words[1]));
            (c[i], d[i]) = (T::unit(words[2]), T::unit(words[3]));
        }
        [V::load(a), V::load(b), V::load(c), V::load(d)]
    }

    /// The sequence of deviates that belongs to item `index`.
    pub fn stream(self, index: u64) -> Stream {
        Stream { key: self, index, drawn: 0, words: [0; 4] }
    }
}

/// Two independent standard normal deviates from two uniform ones (Box and Muller).
#[inline(always)]
pub(crate) fn normals<T: Real, V: Vector<T>>(radial: V, angular: V) -> (V, V) {
    let radius = (ln(radial) * V::of(-2.0)).sqrt();
    let (cos, sin) = cos_sin(angular);
    (radius * cos, radius * sin)
}

/// As many deviates as one item needs.
pub(crate) struct Stream {
    key: Key,
    index: u64,
    drawn: u32,
    words: [u32; 4],
}

impl Stream {
    /// Uniform, strictly between 0 and 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        if self.drawn.is_multiple_of(4) {
            self.words = self.key.words(self.index, self.drawn / 4);
        }
        let word = self.words[self.drawn as usize % 4];
        self.drawn += 1;
        (f64::from(word) + 0.5) / 4_294_967_296.0
    }
}

#[cfg(test)]
mod tests {
    /// The known answers that the authors publish with Random123.
    #[test]
    fn philox_gives_the_published_words() {
        assert_eq!(super::philox([0; 4], [0; 2]), [0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8]);
        let counter = [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344];
        let words = super::philox(counter, [0xa4093822, 0x299f31d0]);
        assert_eq!(words, [0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1]);
    }
}
