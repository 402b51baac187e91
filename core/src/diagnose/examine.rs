//! Runs the checks on a reconstruction, and hands what they find to the verdict.

use super::alignment::{self, Misalignment};
use super::band::Banded;
use super::noise::{self, Noise};
use super::options::Options;
use super::plate::Plate;
use super::rim::{self, Outline, Rim};
use super::{beam, caustics, flaws, saturation};
use crate::array::ArrayMut;
use crate::array::workspace::Arena;
use crate::filter::kernel::Kernel;
use crate::filter::tiling::{MOST_CELLS, Tiling};
use crate::forward::gradient::Displacement;
use crate::numeric::simd::Isa;
use crate::numeric::{Real, Scalar};
use crate::setup::{Images, Setup};
use crate::verdict::angles::Angles;
use crate::verdict::folds::Folds;
use crate::verdict::image::{EXPLAINS, Misfit, Observed};
use crate::verdict::{Diagnosis, Kind, Regime};

/// The rim's displacement over the rms over the frame, where noise or a beam has caused both.
const RIM_SHARE: f32 = 0.75;
/// A reference's gain has been forgotten if it has this share of the image's noise.
const FORGOTTEN: f32 = 0.05;

/// What [`Case::examine`] takes.
#[cfg(test)]
pub(crate) const fn need(frame: crate::array::Frame) -> crate::array::workspace::Need {
    super::plate::need(frame).and(flaws::need(frame))
}

/// What the rest of an analysis has done or found. Displacements are rms values in pixel widths.
#[derive(Clone, Copy, Default)]
pub(crate) struct Treatment {
    pub deblurred: bool,
    /// Whether the reference was made from the image alone.
    pub own_reference: bool,
    /// The band to which the field was filtered.
    pub banded: Option<Banded>,
    /// The uncertainty from a beam that was estimated.
    pub estimated: Option<f32>,
    pub misfit: Misfit,
    /// The error from filling in the pixels that were cleaned.
    pub filled: f32,
    /// The share of the beam whose noise cancels, since it is its own reference.
    pub quiet_share: f32,
    /// What opening the boundary took out.
    pub opened: Option<f32>,
    /// The regime that the spectrum's evidence showed.
    pub regime: Regime,
}

/// What is known of an image.
pub(crate) struct Case<'a> {
    pub setup: &'a Setup,
    pub options: &'a Options,
    pub images: &'a Images<'a>,
    pub noise: Noise,
    pub treatment: Treatment,
    /// Receives the bits of the doubts that show at each pixel.
    pub map: Option<ArrayMut<'a>>,
}

/// What was made of it.
pub(crate) struct Solved<'a, T> {
    pub displacement: Displacement<'a, T>,
    /// The field that displaces by a pixel's width.
    pub unit: f64,
    /// The mean of the image's live pixels.
    pub mean: f64,
    /// The shadow flux that was added, and the variance by which the solver blurred the images.
    pub shadow_flux: f32,
    pub softened: f32,
    /// The solver's residual, if it did not converge.
    pub unconverged: Option<f32>,
    /// Whether the linear scheme met a contrast that is too strong for it.
    pub is_overdriven: bool,
    pub angles: Angles,
}

/// The rms displacements that the rim puts down to the beam and to the edge.
struct Blame {
    beam: f32,
    edge: f32,
}

impl Case<'_> {
    /// Shares out what the rim shows. `unit` is the displacement from a beam of unit unevenness.
    fn blame(&self, rim: &Rim, noise: f32, unit: f32, moved: Misalignment) -> Blame {
        let shift = Scalar::sqrt((rim.shift.squared() - noise.squared()).max(0.0));
        if self.images.edge_deflection.is_some()
            || (moved.share > EXPLAINS && moved.displacement > 0.4 * shift)
        {
            return Blame { beam: 0.0, edge: 0.0 };
        }
        if !rim.is_disturbed() {
            // A field can run along the edge with no contrast there, as it does round a current.
            return Blame { beam: 0.0, edge: if rim.shift > 2.0 * noise { shift } else { 0.0 } };
        }
        let contrast = rim.smooth_contrast();
        if contrast > rim.rough.beyond(2.0) {
            Blame { beam: (contrast * unit).max(shift / RIM_SHARE), edge: 0.0 }
        } else {
            Blame { beam: contrast * unit, edge: shift }
        }
    }

    /// How far the reconstruction runs along the edge otherwise than was stated. Only the part
    /// across the edge was imposed, so the rest is a test of the beam.
    fn edge_mismatch<T: Real>(&self, found: Displacement<'_, T>) -> f32 {
        let Some(stated) = self.images.edge_deflection else { return 0.0 };
        let (frame, angle) = (found.frame, self.setup.pixel_angle());
        let (mut squares, mut count) = (0.0, 0.0);
        let ends =
            (0..frame.columns).flat_map(|column| [(0, [0, column]), (0, [frame.rows - 1, column])]);
        let sides = (0..frame.rows).flat_map(|row| [(1, [row, 0]), (1, [row, frame.columns - 1])]);
        for (axis, index) in ends.chain(sides).filter(|_| !frame.is_lineout()) {
            let own = [found.x, found.y][axis][index[0] * frame.columns + index[1]].double();
            let gap = (own * angle[axis] - stated[axis].raised(2).get(&index)) / angle[0];
            if gap.is_finite() {
                squares += gap.abs().min(1e9).squared();
                count += 1.0;
            }
        }
        libm::sqrt(squares / Scalar::max(count, 1.0)) as f32
    }

    /// The verdicts on the whole field, and on any band.
    pub fn examine<T: Real>(
        &self,
        solved: &Solved<'_, T>,
        isa: Isa,
        arena: &mut Arena<'_>,
    ) -> (Diagnosis, Option<Diagnosis>) {
        let (options, treatment) = (self.options, self.treatment);
        let tiling = Tiling::new(solved.displacement.frame, self.setup.aspect(), MOST_CELLS);
        let mut plate = Plate::new::<T>(self.images, tiling, solved.mean, &self.noise, arena);
        let saturation = saturation::check(&mut plate, &self.noise, options.clipped_share as f32);
        plate.compare::<T>(self.images.reference, &self.noise);
        let (fills, contrast, outline) =
            (rim::fills_frame(&plate), plate.contrast(), Outline::new(&plate));
        let rim = rim::measure(&mut plate, &outline);
        let mut flaws = flaws::Search::new(&mut plate, isa, arena).run(&rim, fills);
        let focus = caustics::measure(&mut plate, solved.displacement);
        let folds = Folds {
            pressure: focus.pressure,
            wavenumber: contrast / focus.rms.max(1e-12),
            regime: treatment.regime,
        };
        if folds.cost() > 0.0
            && !flaws.suspected
            && !rim::measure(&mut plate, &outline).confirms(flaws.gained)
        {
            // Folds leave sharp lines and voids of their own, which keep the flux in balance.
            flaws = flaws::Flaws::default();
            plate.cells.iter_mut().for_each(|cell| cell.stray = 0.0);
        }
        let is_shot = self.images.reference.is_some()
            && treatment.estimated.is_none()
            && !treatment.own_reference;
        let moved =
            if is_shot { alignment::check(&mut plate, &outline) } else { Misalignment::default() };
        let rim = rim::measure(&mut plate, &outline);
        let strongest = plate.cells.iter().fold(0.0, |most, cell| cell.scratch.abs().max(most));
        plate
            .mark(Kind::Beam.bit() | Kind::Edge.bit(), |cell| cell.scratch.abs() > 0.5 * strongest);

        let variance =
            plate.lit_mean(|cell| plate.variance_in(cell)) * (1.0 - treatment.quiet_share);
        let noise = noise::displacement(&tiling, variance);
        let unit = beam::displacement(&tiling, beam::scale_in_pixels(self.setup, options, &tiling));
        let mut blame =
            self.blame(&rim, noise, beam::displacement(&tiling, 0.25 * tiling.side()), moved);
        // Flux that flaws add or take shifts the rim too.
        let flawed = flaws.defects.max(flaws.shadow) * f32::from(!flaws.suspected || !is_shot);
        let stray = flawed.max(saturation.displacement).max(moved.displacement);
        blame.edge *= f32::from(blame.edge > stray);
        blame.beam *= f32::from(EXPLAINS * blame.beam > stray);
        if is_shot {
            // The reference would show a true shadow too, so the flux may rather have crossed the edge.
            blame.edge = blame.edge.max(flaws.shadow);
        }
        let mismatch = self.edge_mismatch(solved.displacement);
        blame.beam = blame.beam.max(if mismatch > 3.0 * noise { mismatch } else { 0.0 });

        let is_closed = self.images.edge_deflection.is_none();
        let in_band =
            treatment.banded.map(|banded| banded.errors(&plate, solved.displacement, is_closed));
        let observed = Observed {
            unit: solved.unit * solved.angles.factor(),
            rms: focus.rms,
            contrast,
            folds,
            noise: in_band.map_or(noise, |errors| errors.noise),
            known_beam: treatment.estimated.unwrap_or(options.beam_unevenness as f32 * unit),
            misfit: treatment.misfit,
            rim_beam: blame.beam,
            rim_edge: blame.edge,
            opened: treatment.opened,
            filtered: treatment.banded.map_or(0.0, |banded| banded.removed()),
            misalignment: moved.displacement,
            shadow: flaws.shadow,
            defects: flaws.defects,
            filled: treatment.filled,
            flaws_suspected: flaws.suspected,
            saturation: saturation.displacement,
            saturated_share: saturation.share,
            stray,
            source_blur: Kernel::source(self.setup, options.source).sigma() as f32,
            is_deblurred: treatment.deblurred,
            softened: solved.softened,
            shadow_flux: solved.shadow_flux,
            unconverged: solved.unconverged,
            is_overdriven: solved.is_overdriven,
            angles: solved.angles,
        };
        let place = |kind: Kind| plate.region(kind.bit());
        let mut diagnosis = observed.verdict(&place);
        // A band's beam and edge have no one place, and no cell has the bit 0.
        let spread = |kind: Kind| {
            if matches!(kind, Kind::Beam | Kind::Edge) { plate.region(0) } else { place(kind) }
        };
        let band = in_band.map(|errors| observed.band_verdict(errors, &spread));
        diagnosis.explaining_unevenness = f64::from(focus.rms / unit.max(1e-12));
        if options.reference_gain == 0.0
            && plate.reference_variance > FORGOTTEN * plate.variance.max(1e-9)
        {
            diagnosis.forgotten_gain = self.noise.reference_gain;
        }
        // A fine field can scatter the pixels as much, but then noise is no doubt.
        if self.noise.is_whole
            && !self.noise.counted
            && diagnosis.doubts().any(|own| own.kind == Kind::Noise)
        {
            diagnosis.suspected_gain = self.noise.gain;
        }
        if let Some(map) = self.map.map(|map| map.raised(2)) {
            let standing = diagnosis
                .all()
                .chain(band.iter().flat_map(Diagnosis::all))
                .fold(0, |bits, doubt| bits | doubt.kind.bit());
            for index in tiling.frame.indices() {
                map.set(&index, (plate.cells[tiling.cell_of(index)].doubts & standing).into());
            }
        }
        (diagnosis, band)
    }
}
