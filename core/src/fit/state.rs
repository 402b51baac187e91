//! A fit's state, as it lies in the workspace. It holds no address, but is no stored format:
//! only the library that made it can take it up.

use super::cursor::Cursor;
use super::grid::Grid;
use super::loading::{Costs, checking_need};
use super::options::{MAX_IMAGES, Options};
use super::prior::Prior;
use super::unknowns::Unknowns;
use super::{fields, problem};
use crate::array::Frame;
use crate::array::workspace::{ALIGN, Arena, Need, checksum, padding};
use crate::error::{ErrorKind, Result, ensure};
use crate::forward::operator::Level;
use crate::forward::operator::screen;
use crate::forward::operator::{Plate, Record};
use crate::numeric::Precision;
use crate::reconstruct::oblique::LEFT_BY_PIXELS;
use crate::setup::rays::{Change, Rays};
use crate::verdict::angles::Angles;
use bytemuck::{Pod, Zeroable};
use heapless::Vec;

const MAGIC: [u8; 8] = *b"pradfit\x01";
/// The fields that are tried at once, and the most nodes along a side on which they are.
pub(super) const CANDIDATES: usize = 14;
const SEARCHED: usize = 160;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    magic: [u8; 8],
    checksum: u64,
    pub seed: u64,
    /// See [`Geometry::units`](super::plate::Geometry::units).
    pub units: [[f64; 2]; 2],
    /// That of the first image's particles.
    pub rigidity: f64,
    pub records: [Record; MAX_IMAGES],
    /// Each candidate's loss.
    pub losses: [f64; CANDIDATES],
    pub chi_squared: [f64; MAX_IMAGES],
    pub grid: Grid,
    pub prior: Prior,
    pub costs: Costs,
    /// The rms displacement, and its errors from noise and at the edge.
    pub rms: f32,
    pub noise: f32,
    pub edge: f32,
    pub unevenness: f32,
    pub ambiguity: f32,
    /// The size of the mean displacement along the edge.
    pub drift: f32,
    /// The first image's rays, and the [`Change`] that they make.
    pub rays: Rays,
    pub change: [f32; 2],
    pub cursor: Cursor,
    /// Bytes between the header and the arrays.
    gap: u32,
    pub count: u32,
    pub parts: u32,
    pub resamples: u32,
    pub is_close: u16,
    pub is_paraxial: u16,
    pub instruction_set: u32,
    pub evaluations: u32,
}

const fn starting_need(frame: Frame, unknowns: Unknowns) -> Need {
    checking_need(frame).or(fields::need(unknowns)).reals(2, frame.pixels(), Precision::F32)
}

const HEADER_BYTES: usize = size_of::<Header>().next_multiple_of(ALIGN);

/// What is kept between steps.
pub(super) struct Arrays<'w> {
    /// Each image's counts and reference.
    pub images: Vec<[&'w mut [f32]; 2], MAX_IMAGES>,
    /// The candidates, and the field that they start from, on the searched level.
    pub candidates: [&'w mut [f32]; CANDIDATES],
    pub seed: &'w mut [f32],
    /// The answer, on the finest level.
    pub best: &'w mut [f32],
    /// The resamples' sums of squared changes of ∫B dz.
    pub squares: [&'w mut [f32]; 2],
}

impl Header {
    pub fn new(frames: &[Frame], aspect: f64, options: &Options) -> Self {
        let mut header = Self {
            magic: MAGIC,
            grid: Grid::new(frames[0], aspect),
            count: frames.len() as u32,
            parts: 1 + u32::from(options.electric),
            resamples: options.resamples,
            seed: options.seed,
            ..Self::zeroed()
        };
        header
            .records
            .iter_mut()
            .zip(frames)
            .for_each(|(record, frame)| record.shape = frame.shape().map(|side| side as u32));
        header
    }

    /// The fit takes the displacement as a gradient, so unbending it leaves a part undone.
    pub fn angles(&self) -> Angles {
        let [share, kept] = self.change;
        let deflection = f64::from(self.rms) * self.units[0][0] / self.rigidity;
        Angles {
            change: Change { share, kept },
            is_corrected: self.is_paraxial == 0,
            left: LEFT_BY_PIXELS,
            deflection: deflection.abs() as f32,
        }
    }

    pub fn records(&self) -> &[Record] {
        &self.records[..self.count as usize]
    }

    /// The finest level on which candidates are compared.
    pub fn searched(&self) -> u32 {
        (0..=self.grid.finest())
            .rev()
            .find(|&index| {
                self.grid.level(index).nodes.longest()
                    <= SEARCHED / if index == self.grid.finest() { 2 } else { 1 }
            })
            .unwrap_or(0)
    }

    pub fn finest(&self) -> Level {
        self.grid.level(self.grid.finest())
    }

    pub fn unknowns(&self, level: u32) -> Unknowns {
        Unknowns { modes: self.grid.level(level).nodes, parts: self.parts as usize }
    }

    fn resampled_pixels(&self) -> usize {
        if self.resamples > 0 { self.records[0].frame().pixels() } else { 0 }
    }

    /// What a descent on one level takes, given what each image's screen does.
    fn descent_need(&self, level: u32, screen: impl Fn(&Record, Level) -> Need) -> Need {
        let own = problem::need(self.unknowns(level)).reals(
            1,
            self.unknowns(level).count(),
            Precision::F32,
        );
        self.records()
            .iter()
            .fold(own, |need, record| need.and(screen(record, self.grid.level(level))))
    }

    pub fn level_need(&self, level: u32) -> Need {
        self.descent_need(level, |record, level| {
            screen::need(record.frame(), screen::side(record, level.pitch), level.nodes)
        })
    }

    /// It depends only on the images' shapes, and not on the size of their pixels.
    pub fn need(&self) -> Need {
        let (fine, frames) =
            (self.unknowns(self.grid.finest()), || self.records().iter().map(Record::frame));
        let reals =
            |need: Need, blocks: usize, count: usize| need.reals(blocks, count, Precision::F32);
        let mut kept = frames()
            .fold(Need::NONE.block(HEADER_BYTES, 1), |need, frame| reals(need, 2, frame.pixels()));
        kept = reals(
            reals(kept, CANDIDATES + 1, self.unknowns(self.searched()).count()),
            1,
            fine.count(),
        );
        let any_screen = |record: &Record, level: Level| {
            (1..=record.frame().longest() / 4).fold(Need::NONE, |most, side| {
                most.or(screen::need(record.frame(), side, level.nodes))
            })
        };
        let mut fitting = (0..=self.grid.finest())
            .fold(Need::NONE, |most, level| most.or(self.descent_need(level, any_screen)));
        if self.resamples > 0 {
            fitting = frames().fold(reals(fitting, 1, fine.count()), |need, frame| {
                reals(need, 1, frame.pixels())
            });
        }
        let starting = frames().fold(Need::NONE, |most, frame| {
            most.or(starting_need(frame, self.unknowns(self.searched())))
        });
        reals(kept, 2, self.resampled_pixels()).and(fitting.or(starting))
    }

    fn seal(&self) -> u64 {
        checksum(1, bytemuck::bytes_of(&Self { checksum: 0, ..*self }))
    }

    /// Claims a workspace for a new fit.
    pub fn claim(&mut self, workspace: &mut [u8]) -> Result<()> {
        Arena::new(workspace, self.need())?;
        workspace[..HEADER_BYTES].fill(0);
        self.gap = padding(workspace) as u32;
        Ok(())
    }

    pub fn store(&mut self, workspace: &mut [u8]) {
        self.checksum = self.seal();
        workspace[..size_of::<Self>()].copy_from_slice(bytemuck::bytes_of(self));
    }

    /// Verifies a suspended fit, and moves its arrays to this address's alignment.
    pub fn load(workspace: &mut [u8]) -> Result<Self> {
        let refuse = |holds: bool| {
            ensure(
                holds,
                ErrorKind::BadState,
                "workspace",
                "it holds no whole suspended fit; start one first",
            )
        };
        refuse(workspace.len() >= HEADER_BYTES && workspace.starts_with(&MAGIC))?;
        let mut header: Self = bytemuck::pod_read_unaligned(&workspace[..size_of::<Self>()]);
        refuse(header.seal() == header.checksum)?;
        refuse(header.need().bytes().is_ok_and(|bytes| bytes <= workspace.len()))?;
        let (old, new) = (header.gap as usize, padding(workspace));
        if old != new {
            workspace
                .copy_within(HEADER_BYTES + old..header.need().aligned() + old, HEADER_BYTES + new);
            header.gap = new as u32;
            header.store(workspace);
        }
        Ok(header)
    }

    /// The arrays, and the scratch.
    pub fn split<'w>(&self, workspace: &'w mut [u8]) -> (Arrays<'w>, Arena<'w>) {
        let mut arena = Arena::aligned(&mut workspace[HEADER_BYTES + self.gap as usize..]);
        let searched = self.unknowns(self.searched()).count();
        let arrays = Arrays {
            images: self
                .records()
                .iter()
                .map(|record| arena.several(record.frame().pixels()))
                .collect(),
            candidates: arena.several(searched),
            seed: arena.take(searched),
            best: arena.take(self.unknowns(self.grid.finest()).count()),
            squares: arena.several(self.resampled_pixels()),
        };
        (arrays, arena)
    }
}

pub(super) fn plates<'a>(
    records: &'a [Record],
    images: &'a [[&mut [f32]; 2]],
) -> Vec<Plate<'a>, MAX_IMAGES> {
    records
        .iter()
        .zip(images)
        .map(|(record, [counts, reference])| Plate { record, counts, reference })
        .collect()
}
