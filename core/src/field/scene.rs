//! Superposed fields, checked and packed once so that any number of calls can share them.

use super::model::{Field, MAX_FIELDS, Model};
use super::part::{DENSITY, Part, TABLES};
use super::probe::{Function, Probe};
use crate::array::workspace::{ALIGN, Arena, Need, checksum, padding};
use crate::array::{Array, ArrayMut, Sealed};
use crate::error::{ErrorKind, Result, ensure};
use crate::numeric::{Precision, Real, Scalar, with_precision};
use bytemuck::{Pod, Zeroable};
use core::cell::Cell;

/// B, E, the density and the tables.
const KINDS: [usize; 4] = [0, 1, DENSITY, TABLES];
const MAGIC: [u8; 8] = *b"pradscn1";

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    checksum: u64,
    count: u32,
    single: u32,
    parts: [Part; MAX_FIELDS],
}

impl Header {
    fn new(fields: &[Field<'_>], precision: Precision) -> Result<Self> {
        let remedy = "a scene holds at most 16 fields";
        ensure(fields.len() <= MAX_FIELDS, ErrorKind::TooLarge, "fields", remedy)?;
        let single = u32::from(precision == Precision::F32);
        let mut header =
            Self { magic: MAGIC, count: fields.len() as u32, single, ..Self::zeroed() };
        for (part, field) in header.parts.iter_mut().zip(fields) {
            *part = Part::new(field)?;
        }
        Ok(header)
    }

    fn precision(&self) -> Precision {
        if self.single == 1 { Precision::F32 } else { Precision::F64 }
    }

    fn parts(&self) -> &[Part] {
        &self.parts[..self.count as usize]
    }

    /// Reals of scratch for packing.
    fn scratch(&self) -> usize {
        self.parts().iter().map(|part| 3 * part.nodes[0] as usize).max().unwrap_or(0)
    }

    /// What precedes the grids.
    fn preamble(&self) -> Need {
        Need::NONE.block(size_of::<Self>(), 1).reals(1, self.scratch(), self.precision())
    }

    fn need(&self) -> Need {
        let grids = self.parts().iter().flat_map(|part| KINDS.map(|kind| part.reals(kind)));
        grids.fold(self.preamble(), |need, reals| need.reals(1, reals, self.precision()))
    }

    fn seal(&self) -> u64 {
        checksum(2, &bytemuck::bytes_of(self)[16..])
    }
}

/// Fields that are ready for tracing. Threads may share one.
#[derive(Clone, Copy)]
pub struct Scene<'s> {
    header: &'s Header,
    grids: &'s [u8],
    function: Option<Function<'s>>,
}

impl<'s> Scene<'s> {
    /// The bytes of storage for these fields: three reals for each node of B, of E and of a density.
    pub fn storage_size(fields: &[Field<'_>], precision: Precision) -> Result<usize> {
        Header::new(fields, precision)?.need().bytes()
    }

    /// Checks the fields and copies them into `storage`. Particles are pushed in `precision`;
    /// `F32` is several times faster, and enough for imaging.
    pub fn new(fields: &[Field<'_>], precision: Precision, storage: &'s mut [u8]) -> Result<Self> {
        let mut header = Header::new(fields, precision)?;
        let mut arena = Arena::new(storage, header.need()).map_err(|error| error.about("scene"))?;
        let stored = &mut arena.take::<Header>(1)[0];
        stored.magic = [0; 8];
        with_precision!(precision, T => {
            let lines = arena.take::<T>(header.scratch());
            for (part, field) in header.parts.iter_mut().zip(fields) {
                let Model::Grid(grid) = &field.model else { continue };
                for kind in KINDS {
                    if part.has(kind) {
                        part.pack(grid, kind, arena.take(part.reals(kind)), lines)?;
                    }
                }
            }
            Ok(())
        })?;
        *stored = Header { checksum: header.seal(), ..header };
        Self::open(storage)
    }

    /// The scene that [`Self::new`] left in `storage`, which must not have moved.
    pub fn open(storage: &'s [u8]) -> Result<Self> {
        let remedy = "it holds no prepared scene, or has been moved or cut short; prepare it again";
        let refuse = |holds: bool| ensure(holds, ErrorKind::BadState, "scene", remedy);
        refuse(storage.len() >= ALIGN + size_of::<Header>())?;
        let aligned = &storage[padding(storage)..];
        let header: &Header = bytemuck::from_bytes(&aligned[..size_of::<Header>()]);
        refuse(header.magic == MAGIC && header.checksum == header.seal())?;
        refuse(header.need().aligned() <= aligned.len())?;
        Ok(Self { header, grids: &aligned[header.preamble().aligned()..], function: None })
    }

    /// Supplies the function of every [`Model::Function`] in the scene.
    #[must_use]
    pub fn with_function(self, function: Function<'s>) -> Self {
        Self { function: Some(function), ..self }
    }

    pub(crate) fn precision(&self) -> Precision {
        self.header.precision()
    }

    pub(crate) fn parts(&self) -> &'s [Part] {
        self.header.parts()
    }

    /// The fields, for points that are measured from an origin in some unit.
    pub(crate) fn probes<T: Real>(
        &self,
        frame: ([f64; 3], f64),
    ) -> Result<heapless::Vec<Probe<'s, T>, MAX_FIELDS>> {
        let complete = self.function.is_some() || !self.parts().iter().any(Part::is_function);
        ensure(complete, ErrorKind::NullPointer, "function", "a field of the scene needs one")?;
        let mut rest = self.grids;
        let probes = self.parts().iter().enumerate().map(|(index, part)| {
            let data = KINDS.map(|kind| {
                let bytes = part.reals(kind) * size_of::<T>();
                let data = bytemuck::cast_slice(&rest[..bytes]);
                rest = &rest[bytes.next_multiple_of(ALIGN)..];
                data
            });
            Probe::new((index, part), data, self.function, frame)
        });
        Ok(probes.collect())
    }

    /// Writes the total B and E, each `[n][3]`, at `points`, which is `[n][3]` in metres.
    pub fn evaluate(
        &self,
        points: Array<'_>,
        magnetic: Option<ArrayMut<'_>>,
        electric: Option<ArrayMut<'_>>,
    ) -> Result<()> {
        let (points, count) = points.table("points", 3)?;
        points.peak::<f64>("points", 1e6)?;
        let mut outputs = [magnetic, electric];
        for (kind, (output, name)) in outputs.iter_mut().zip(["magnetic", "electric"]).enumerate() {
            *output = output.map(|array| array.reals(name, &[count, 3])).transpose()?;
            let peak = self.parts().iter().map(|part| part.peaks[kind]).sum();
            output.map_or(Ok(()), |array| array.holds(name, peak))?;
        }
        with_precision!(self.precision(), T => {
            let (probes, fault) = (self.probes::<T>(([0.0; 3], 1.0))?, Cell::new(None));
            for row in 0..count {
                let position = [0, 1, 2].map(|axis| points.get(&[row, axis]));
                let mut total = [0.0; 6];
                for probe in probes.iter().filter(|probe| probe.part.contains(position)) {
                    let fields = probe.at(position.map(|value| T::of(value).lane()), 1, &fault);
                    total.iter_mut().zip(fields.as_flattened()).for_each(|(sum, value)| *sum += value.get().double());
                }
                fault.get().map_or(Ok(()), Err)?;
                for (i, &value) in total.iter().enumerate() {
                    outputs[i / 3].inspect(|array| array.set(&[row, i % 3], value));
                }
            }
            Ok(())
        })
    }
}
