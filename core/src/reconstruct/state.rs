//! The state of a reconstruction, as it lies in the workspace.
//!
//! A header is followed, at the next aligned address, by the arrays and then by scratch. The
//! header and the arrays hold no address and nothing that depends on the processor, so they may
//! be saved and resumed; tables in the scratch are rebuilt on every call.

use super::anderson::DEPTH;
use super::options::{Options, Scheme};
use crate::array::Frame;
use crate::array::workspace::{ALIGN, Arena, Need, checksum, padding};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::forward::gradient::Displacement;
use crate::numeric::{Precision, Real, poisson};
use crate::setup::rays::Rays;
use bytemuck::{Pod, Zeroable};

const MAGIC: [u8; 8] = *b"pradkit\x1a";
/// The version of the saved layout. A change of layout needs a new one, and a migration.
const FORMAT: u32 = 2;
/// The header of format 1 ended before its rays, which are taken as parallel.
const FIRST_HEADER: usize = core::mem::offset_of!(Header, rays);
const HEADER_BYTES: usize = 192;

/// Bits of [`Header::flags`].
pub(super) mod flag {
    pub const SINGLE: u32 = 1;
    pub const PARABOLIC: u32 = 1 << 1;
    pub const LINEAR: u32 = 1 << 2;
    /// There is a history for Anderson mixing.
    pub const MIXING: u32 = 1 << 3;
    pub const ELECTRIC: u32 = 1 << 4;
    /// The reference is not uniform.
    pub const REFERENCE: u32 = 1 << 5;
    /// The boundary is open.
    pub const OPEN: u32 = 1 << 6;
    pub const CONVERGED: u32 = 1 << 7;
    pub const DONE: u32 = 1 << 8;
    /// The image and the reference have been replaced by the displacement.
    pub const FINISHED: u32 = 1 << 9;
    /// The reference has a sharp edge or dark pixels.
    pub const SHARP: u32 = 1 << 10;
    /// Two bits that count how often both fluxes have been softened.
    pub const SOFTENED: u32 = 3 << 11;
}

/// What turns displacements in pixels into SI.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Scales {
    /// The deflection that shifts a proton by one pixel, along x and y.
    pub angle: [f64; 2],
    /// A pixel's width in the object plane.
    pub width: f64,
    /// The magnetic or electric rigidity.
    pub rigidity: f64,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    magic: [u8; 8],
    format: u32,
    /// Bytes between the header and the arrays.
    gap: u32,
    checksum: u64,
    pub scales: Scales,
    pub mean_counts: f64,
    pub rms_deflection: f64,
    rows: u32,
    columns: u32,
    pub flags: u32,
    pub caveats: u32,
    pub instruction_set: u32,
    pub masked_pixels: u32,
    pub iterations: u32,
    pub max_iterations: u32,
    /// Steps since the history was last emptied.
    pub remembered: u32,
    /// The step that reached `best`.
    pub best_iteration: u32,
    pub tolerance: f32,
    pub residual: f32,
    pub best: f32,
    pub shadow_flux: f32,
    /// Those whose slopes the field is corrected for.
    pub rays: Rays,
}

/// The arrays, in pixel units. `image` and `reference` have mean 1.
pub(super) struct Arrays<'a, T> {
    pub frame: Frame,
    /// A pixel's height over its width.
    pub aspect: &'a mut T,
    /// The factor on the image that balances its flux against the reference's.
    pub balance: &'a mut T,
    /// The reference's brightest value.
    pub brightest: &'a mut T,
    /// The inner products of the remembered changes, then their means.
    pub products: &'a mut [T],
    pub image: &'a mut [T],
    pub reference: &'a mut [T],

    /// ∇²u of the inverse map, or the parabolic scheme's potential.
    pub unknown: &'a mut [T],
    /// ∂u/∂y on the faces between rows, or the parabolic scheme's rate.
    pub slope: &'a mut [T],
    /// ∂u/∂x on the left and right faces, then ∂u/∂y on the bottom and top ones.
    pub edges: [&'a mut [T]; 4],
    /// The remembered iterates, then their changes.
    pub history: &'a mut [T],
}

const SCALARS: usize = 3 + DEPTH * (DEPTH + 1);

const fn has_history(options: &Options) -> bool {
    matches!(options.scheme, Scheme::InverseMap) && !options.lean
}

const fn arrays_need(frame: Frame, history: bool, precision: Precision) -> Need {
    let pixels = frame.pixels();
    Need::NONE
        .reals(1, SCALARS, precision)
        .reals(3, pixels, precision)
        .reals(1, pixels + frame.columns, precision)
        .reals(1, 2 * (frame.rows + frame.columns), precision)
        .reals(1, if history { pixels.saturating_mul(2 * DEPTH) } else { 0 }, precision)
}

/// Rows of `columns + 3` reals that the steps and the finish may take as scratch.
const SCRATCH_ROWS: usize = 6;

pub(super) const fn scratch_need(frame: Frame, precision: Precision) -> Need {
    poisson::need(frame, precision).reals(SCRATCH_ROWS, frame.columns + 3, precision)
}

/// What each thread of the workers needs, and each strip.
pub(crate) const fn workers_need(frame: Frame, precision: Precision) -> [Need; 2] {
    let [each, kept] = poisson::workers_need(frame, precision);
    // A coarser frame's transform may be of a length that needs twice the room.
    [each.times(2).reals(SCRATCH_ROWS, frame.columns + 3, precision), kept]
}

const fn layout_need(frame: Frame, history: bool, precision: Precision) -> Need {
    let arrays = arrays_need(frame, history, precision);
    arrays.and(scratch_need(frame, precision)).block(HEADER_BYTES, 1)
}

pub(crate) const fn need(frame: Frame, options: &Options) -> Need {
    layout_need(frame, has_history(options), options.precision)
}

impl Header {
    pub fn frame(&self) -> Frame {
        Frame { rows: self.rows as usize, columns: self.columns as usize }
    }

    /// The header of the same problem on another grid.
    pub fn inherit(&mut self, other: &Self) {
        *self = Self { gap: self.gap, rows: self.rows, columns: self.columns, ..*other };
    }

    pub fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    pub fn softenings(&self) -> u32 {
        (self.flags & flag::SOFTENED) >> flag::SOFTENED.trailing_zeros()
    }

    pub fn precision(&self) -> Precision {
        if self.has(flag::SINGLE) { Precision::F32 } else { Precision::F64 }
    }

    fn arrays_bytes(&self) -> usize {
        arrays_need(self.frame(), self.has(flag::MIXING), self.precision()).aligned()
    }

    fn seal(&self, arrays: &[u8]) -> u64 {
        let length = if self.format == 1 { FIRST_HEADER } else { size_of::<Self>() };
        checksum(checksum(1, &bytemuck::bytes_of(&Self { checksum: 0, ..*self })[..length]), arrays)
    }
}

/// A header and the workspace that it describes.
pub(super) struct State<'w> {
    pub header: Header,
    workspace: &'w mut [u8],
}

impl<'w> State<'w> {
    /// Claims a workspace for a new run.
    pub fn new(frame: Frame, options: &Options, workspace: &'w mut [u8]) -> Result<Self> {
        Arena::new(workspace, need(frame, options))?;
        workspace[..HEADER_BYTES].fill(0);
        let header = Header {
            magic: MAGIC,
            format: FORMAT,
            gap: padding(workspace) as u32,
            rows: frame.rows as u32,
            columns: frame.columns as u32,
            flags: if has_history(options) { flag::MIXING } else { 0 }
                | if options.precision == Precision::F32 { flag::SINGLE } else { 0 },
            ..Header::zeroed()
        };
        Ok(Self { header, workspace })
    }

    /// Verifies saved state, and moves its arrays to this address's alignment.
    pub fn resume(workspace: &'w mut [u8]) -> Result<Self> {
        let refuse = |holds: bool, remedy| ensure(holds, ErrorKind::BadState, "workspace", remedy);
        let foreign = "it holds no suspended reconstruction; start one first";
        refuse(workspace.len() >= HEADER_BYTES && workspace.starts_with(&MAGIC), foreign)?;
        let mut header: Header = bytemuck::pod_read_unaligned(&workspace[..size_of::<Header>()]);
        let is_known = (1..=FORMAT).contains(&header.format);
        refuse(is_known, "its format is damaged, or newer than this library")?;
        if header.format == 1 {
            header.rays = Rays::default();
        }
        let damaged = "the saved state is damaged; start the reconstruction again";
        let frame = Frame::new("", header.rows as usize, header.columns as usize)
            .map_err(|_| Error::new(ErrorKind::BadState, "workspace", damaged))?;
        let need = layout_need(frame, header.has(flag::MIXING), header.precision());
        let whole = need.bytes().is_ok_and(|bytes| bytes <= workspace.len());
        refuse(whole, "the saved state is cut short or damaged; pass the whole workspace")?;
        refuse((header.gap as usize) < ALIGN, damaged)?;
        let start = HEADER_BYTES + header.gap as usize;
        let arrays = start..start + header.arrays_bytes();
        refuse(header.seal(&workspace[arrays.clone()]) == header.checksum, damaged)?;
        let gap = padding(workspace);
        let moved = gap != header.gap as usize;
        if moved {
            workspace.copy_within(arrays, HEADER_BYTES + gap);
            header.gap = gap as u32;
        }
        let mut state = Self { header, workspace };
        if moved {
            state.suspend();
        }
        Ok(state)
    }

    /// Writes the header, with a checksum of itself and the arrays.
    pub fn suspend(&mut self) {
        let arrays = &self.workspace[HEADER_BYTES + self.header.gap as usize..];
        self.header.checksum = self.header.seal(&arrays[..self.header.arrays_bytes()]);
        self.workspace[..size_of::<Header>()].copy_from_slice(bytemuck::bytes_of(&self.header));
    }

    /// The finished displacement, and as scratch all that follows it. The run cannot be resumed
    /// afterwards.
    pub fn remains<T: Real>(&mut self) -> (Displacement<'_, T>, Arena<'_>) {
        let frame = self.header.frame();
        self.workspace[..MAGIC.len()].fill(0);
        let mut arena =
            Arena::aligned(&mut self.workspace[HEADER_BYTES + self.header.gap as usize..]);
        arena.take::<T>(SCALARS);
        let [x, y] = arena.several::<T, 2>(frame.pixels());
        (Displacement { frame, x, y }, arena)
    }

    /// The header, the arrays and the scratch.
    pub fn parts<T: Real>(&mut self) -> (&mut Header, Arrays<'_, T>, Arena<'_>) {
        let frame = self.header.frame();
        let mut arena =
            Arena::aligned(&mut self.workspace[HEADER_BYTES + self.header.gap as usize..]);
        let [aspect, balance, brightest, products @ ..] = &mut arena.take::<[T; SCALARS]>(1)[0];
        let [image, reference, unknown] = arena.several(frame.pixels());
        let slope = arena.take(frame.pixels() + frame.columns);
        let (sides, ends) =
            arena.take(2 * (frame.rows + frame.columns)).split_at_mut(2 * frame.rows);
        let ((left, right), (bottom, top)) =
            (sides.split_at_mut(frame.rows), ends.split_at_mut(frame.columns));
        let history =
            arena.take(if self.header.has(flag::MIXING) { 2 * DEPTH * frame.pixels() } else { 0 });
        let edges = [left, right, bottom, top];
        let arrays = Arrays {
            frame,
            aspect,
            balance,
            brightest,
            products,
            image,
            reference,
            unknown,
            slope,
            edges,
            history,
        };
        (&mut self.header, arrays, arena)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Released programs size their workspaces for the solver alone.
    #[test]
    fn the_checks_fit_behind_the_displacement_in_the_leanest_workspace() {
        let sides = || (1..=210).chain([255, 256, 1000, 4096]);
        for frame in sides().flat_map(|rows| sides().map(move |columns| Frame { rows, columns })) {
            let kept = Need::NONE.reals(1, SCALARS, Precision::F32).reals(
                2,
                frame.pixels(),
                Precision::F32,
            );
            let wanted = kept.block(HEADER_BYTES, 1).and(crate::diagnose::need(frame));
            assert!(
                wanted.aligned() <= layout_need(frame, false, Precision::F32).aligned(),
                "{frame:?}"
            );
        }
    }
}
