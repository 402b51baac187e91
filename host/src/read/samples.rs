//! Numbers as binary formats store them.

use crate::image::reserve;
use anyhow::Result;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    kind: Kind,
    pub size: usize,
    big_endian: bool,
}

impl Encoding {
    /// `None` if there is no such number.
    pub fn new(kind: Kind, size: usize, big_endian: bool) -> Option<Self> {
        let sizes: &[usize] = if kind == Kind::Float { &[2, 4, 8] } else { &[1, 2, 4, 8] };
        sizes.contains(&size).then_some(Self { kind, size, big_endian })
    }

    /// The number at `index` of some bytes.
    #[inline]
    pub fn get(self, bytes: &[u8], index: usize) -> f64 {
        let (bytes, push) = (&bytes[index * self.size..][..self.size], |word: u64, byte: &u8| {
            word << 8 | u64::from(*byte)
        });
        let word = if self.big_endian {
            bytes.iter().fold(0, push)
        } else {
            bytes.iter().rev().fold(0, push)
        };
        let spare = 64 - 8 * self.size;
        match (self.kind, self.size) {
            (Kind::Unsigned, _) => word as f64,
            (Kind::Signed, _) => ((word << spare) as i64 >> spare) as f64,
            (Kind::Float, 2) => npyz::half::f16::from_bits(word as u16).into(),
            (Kind::Float, 4) => f32::from_bits(word as u32).into(),
            (Kind::Float, _) => f64::from_bits(word),
        }
    }

    /// Converts all the numbers in some bytes, and adds them to a list.
    pub fn append<T>(
        self,
        bytes: &[u8],
        values: &mut Vec<T>,
        convert: impl Fn(f64) -> T,
    ) -> Result<()> {
        reserve(values, bytes.len() / self.size)?;
        // The usual types have loops of their own, which are several times quicker.
        macro_rules! each {
            ($t:ty) => {{
                let words = bytes.as_chunks().0.iter();
                let word = |&own| {
                    if self.big_endian {
                        <$t>::from_be_bytes(own)
                    } else {
                        <$t>::from_le_bytes(own)
                    }
                };
                values.extend(words.map(|own| convert(word(own).into())))
            }};
        }
        match (self.kind, self.size) {
            (Kind::Float, 8) => each!(f64),
            (Kind::Float, 4) => each!(f32),
            (Kind::Unsigned, 2) => each!(u16),
            (Kind::Signed, 2) => each!(i16),
            (Kind::Unsigned, 1) => each!(u8),
            _ => values.extend(self.all(bytes).map(convert)),
        }
        Ok(())
    }

    pub fn all(self, bytes: &[u8]) -> impl Iterator<Item = f64> {
        (0..bytes.len() / self.size).map(move |index| self.get(bytes, index))
    }
}
