//! Arguments that are mostly sound and sometimes wild, in buffers with guards.
//!
//! Each keeps the ABI's one contract: memory is as large as its descriptor says, unless the
//! descriptor is one that overflows.

use super::{sentence, status_name};
use pradkit_ffi::*;
use std::cell::{Cell, RefCell};
use std::ffi::{c_char, c_void};

const GUARD: usize = 64;
const PAINT: u8 = 0xa5;

struct Buffer {
    bytes: Vec<u8>,
    /// The place of the lent bytes.
    lent: std::ops::Range<usize>,
    /// What an array held before the call; a workspace has none.
    before: Option<Vec<u8>>,
    /// For an output of reals, the size of one.
    real: Option<usize>,
    input: bool,
}

pub struct Dice {
    state: Cell<u64>,
    /// One value in this many is wild.
    rarity: u64,
    buffers: RefCell<Vec<Buffer>>,
    /// Rows and columns of this call's images.
    pub shape: [usize; 2],
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        let mut dice =
            Self { state: seed.into(), rarity: 1, buffers: RefCell::default(), shape: [0; 2] };
        dice.rarity = dice.pick(&[12, 60, 60, 300, u64::MAX]);
        dice.shape = [(); 2].map(|()| dice.pick(&[1, 2, 3, 8, 9, 11, 16, 17, 21, 24, 33]));
        dice
    }

    pub fn roll(&self) -> u64 {
        self.state.set(self.state.get().wrapping_add(0x9e37_79b9_7f4a_7c15));
        let mixed = (self.state.get() ^ self.state.get() >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (mixed ^ mixed >> 29).wrapping_mul(0x94d0_49bb_1331_11eb) >> 11
    }

    pub fn pick<T: Copy>(&self, choices: &[T]) -> T {
        choices[self.roll() as usize % choices.len()]
    }

    fn is_wild(&self) -> bool {
        self.roll().is_multiple_of(self.rarity)
    }

    pub fn either<T: Copy>(&self, sound: &[T], wild: &[T]) -> T {
        self.pick(if self.is_wild() { wild } else { sound })
    }

    fn wild_real(&self, near: f64) -> f64 {
        let far = near * 10f64.powi(self.roll() as i32 % 41 - 20);
        self.pick(&[
            f64::NAN,
            f64::INFINITY,
            -f64::INFINITY,
            0.0,
            -near,
            5e-324,
            1e-40,
            3e38,
            f64::MAX,
            far,
            far,
            far,
            far,
            far,
        ])
    }

    pub fn real(&self, sound: &[f64]) -> f64 {
        if self.is_wild() { self.wild_real(sound[sound.len() - 1]) } else { self.pick(sound) }
    }

    pub fn reals<const N: usize>(&self, sound: &[f64]) -> [f64; N] {
        [(); N].map(|()| self.real(sound))
    }

    pub fn int(&self, sound: &[i32]) -> i32 {
        self.either(sound, &[-1, 0, 7, i32::MIN])
    }

    /// A number that costs time or memory if it is accepted, or an enumeration.
    pub fn bounded(&self, sound: &[i32]) -> i32 {
        self.either(sound, &[-1, 0, 7, i32::MIN, i32::MAX])
    }

    pub fn extent(&self, sound: usize) -> usize {
        self.either(&[sound], &[0, 1, 1 << 17, 1 << 40, usize::MAX])
    }

    fn lend(
        &self,
        contents: &[u8],
        offset: usize,
        (array, input, real): (bool, bool, Option<usize>),
    ) -> *mut u8 {
        let mut bytes = vec![PAINT; contents.len() + 2 * GUARD + 16 + offset];
        let first = GUARD + bytes.as_ptr().align_offset(8) + offset;
        let lent = first..first + contents.len();
        bytes[lent.clone()].copy_from_slice(contents);
        let pointer = bytes[first..].as_mut_ptr();
        self.buffers.borrow_mut().push(Buffer {
            bytes,
            lent,
            before: array.then(|| contents.to_vec()),
            real,
            input,
        });
        pointer
    }

    /// A struct of `size` bytes; wild ones are null, or claim another size.
    fn place<T: Copy>(&self, value: T, input: bool) -> *mut T {
        let size = self.either(&[size_of::<T>()], &[0, 3, 8, 16, size_of::<T>() + 8, usize::MAX]);
        let pointer = self.lend(&vec![0; size_of::<T>()], 0, (true, input, None)).cast::<T>();
        unsafe {
            pointer.write(value);
            pointer.cast::<usize>().write(size);
        }
        let mut buffers = self.buffers.borrow_mut();
        let buffer = buffers.last_mut().unwrap();
        buffer.before = Some(buffer.bytes[buffer.lent.clone()].to_vec());
        self.either(&[pointer], &[std::ptr::null_mut()])
    }

    pub fn give<T: Copy>(&self, value: T) -> *const T {
        self.place(value, true)
    }

    pub fn report<T: Copy + Default>(&self) -> *mut T {
        self.place(T::default(), false)
    }

    pub fn number(&self) -> *mut f64 {
        self.either(
            &[self.lend(&[0; 8], 0, (true, false, Some(8))).cast()],
            &[std::ptr::null_mut()],
        )
    }

    pub fn workspace(&self, size: usize) -> (*mut c_void, usize) {
        let size = self.either(&[size], &[0, size / 2, size.saturating_sub(1)]).min(1 << 22);
        let pointer = self.lend(
            &vec![self.pick(&[0, 0x7f, 0xff]); size],
            self.roll() as usize % 64,
            (false, false, None),
        );
        (self.either(&[pointer.cast()], &[std::ptr::null_mut()]), size)
    }

    /// `value` gives an element from its place and a random number between 0 and 1.
    pub fn array(
        &self,
        shape: &[usize],
        input: bool,
        value: impl Fn(usize, f64) -> f64,
    ) -> pradkit_array {
        let shape: Vec<usize> = shape.iter().map(|&n| self.either(&[n], &[0, 1, n + 1])).collect();
        let element = self.either(
            &[PRADKIT_F64, PRADKIT_F32],
            &[PRADKIT_U16, PRADKIT_I32, PRADKIT_I64, PRADKIT_U8],
        );
        let (step, count) = (self.pick(&[1, 1, 2]), shape.iter().product::<usize>());
        let (spoilt, level) =
            (self.either(&[usize::MAX], &[self.roll() as usize % count.max(1)]), self.real(&[1.0]));
        let encode = |at: usize| {
            let sound = value(at / step, self.roll() as f64 / (1u64 << 53) as f64);
            let number = if at / step == spoilt { self.wild_real(sound) } else { sound * level };
            match element {
                PRADKIT_F64 => number.to_ne_bytes().to_vec(),
                PRADKIT_F32 => (number as f32).to_ne_bytes().to_vec(),
                PRADKIT_U16 => (number as u16).to_ne_bytes().to_vec(),
                PRADKIT_I32 => (number as i32).to_ne_bytes().to_vec(),
                PRADKIT_I64 => (number as i64).to_ne_bytes().to_vec(),
                _ => vec![number as u8],
            }
        };
        let (size, contents) =
            (encode(0).len(), (0..count * step).flat_map(encode).collect::<Vec<u8>>());
        let real = (!input && element <= PRADKIT_F32).then_some(size);
        let data = self.lend(&contents, self.either(&[0], &[1]), (true, input, real)).cast();
        let mut array = pradkit_array {
            data,
            element,
            rank: shape.len() as i32,
            scale: self.real(&[0.0, 1.0]),
            ..Default::default()
        };
        let mut stride = step;
        for (axis, &extent) in shape.iter().enumerate().rev() {
            (array.extent[axis], array.stride[axis], stride) =
                (extent, stride as isize, stride * extent);
        }
        let axis = self.roll() as usize % shape.len();
        if count > 0 && self.pick(&[true, false]) {
            array.data = array.data.wrapping_byte_offset(
                (shape[axis] as isize - 1) * array.stride[axis] * size as isize,
            );
            array.stride[axis] *= -1;
        }
        match self.either(&[0], &[1, 2, 3, 4, 5, 6, 7, 8, 9]) {
            1 => array.data = std::ptr::null_mut(),
            2 => array.rank = self.pick(&[-1, 0, 1, 5]),
            3 => array.element = self.pick(&[0, 7, -1]),
            4 => array.stride[axis] = 0,
            5 => array.stride[axis] = self.pick(&[isize::MIN, isize::MAX]),
            6 => array.extent[axis] = usize::MAX,
            7 => (array.extent[axis], array.stride[axis]) = (1 << 40, 0),
            8 => array = pradkit_array_transposed(array),
            9 => {
                array =
                    pradkit_array_window(array, self.int(&[0, 1]), self.extent(1), self.extent(2))
            }
            _ => {}
        }
        array
    }

    /// An image of values between two bounds.
    pub fn input(&self, low: f64, high: f64) -> pradkit_array {
        self.array(&self.shape, true, |_, random| low + (high - low) * random)
    }

    pub fn output(&self, shape: &[usize]) -> pradkit_array {
        self.array(shape, false, |_, _| 0.0)
    }

    pub fn map(&self) -> pradkit_array {
        self.output(&self.shape)
    }

    pub fn maybe(&self, array: pradkit_array) -> pradkit_array {
        self.pick(&[array, pradkit_array_none(), pradkit_array_none()])
    }

    /// Makes a call, and checks what it did to every buffer. `nan` allows it in the outputs.
    pub fn judge(
        &self,
        name: &str,
        nan: bool,
        call: impl FnOnce(*mut c_char, usize) -> i32,
    ) -> i32 {
        let room = self.either(&[256], &[0, 1, 9]);
        let message = self.lend(&vec![1; room], 0, (false, false, None));
        let status = call(message.cast(), room);
        let text = if room > 0 {
            sentence(unsafe { std::slice::from_raw_parts(message, room) })
        } else {
            ""
        };
        assert_ne!(status_name(status), "unknown", "{name}");
        assert!(status >= 0 || room < 256 || text.ends_with('.'), "{name}: {text}");
        for buffer in self.buffers.borrow_mut().iter_mut() {
            let mut guards =
                buffer.bytes[..buffer.lent.start].iter().chain(&buffer.bytes[buffer.lent.end..]);
            assert!(guards.all(|&byte| byte == PAINT), "{name} wrote out of bounds");
            let (Some(before), after) = (&mut buffer.before, &buffer.bytes[buffer.lent.clone()])
            else {
                continue;
            };
            assert!(
                status >= 0 && !buffer.input || before == after,
                "{name} touched an array: {text}"
            );
            if let Some(size) = buffer.real.filter(|_| !nan) {
                let is_finite = |bytes: &[u8]| match bytes.try_into() {
                    Ok(wide) => f64::from_ne_bytes(wide).is_finite(),
                    Err(_) => f32::from_ne_bytes(bytes.try_into().unwrap()).is_finite(),
                };
                let mut pairs = before.chunks(size).zip(after.chunks(size));
                assert!(
                    pairs.all(|(old, new)| old == new || is_finite(new)),
                    "{name} wrote a value that is not finite"
                );
            }
            before.copy_from_slice(after);
        }
        status
    }
}
