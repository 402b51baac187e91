//! A shot's foils and medium, ready for tracing, and what they do to one particle.

use super::shot::Shot;
use crate::error::{ErrorKind, Result, ensure};
use crate::exposure::MAX_FOILS;
use crate::field::Scene;
use crate::matter::{Crossed, Medium, Slowing};
use crate::numeric::random::{Key, Purpose, normals};
use crate::numeric::space::{along, cross, norm, scale};
use crate::numeric::{Real, Scalar};
use crate::setup::units::MEV;
use crate::setup::{Beam, Opening, Tally};

/// The share of its range after which a medium's effects are applied to a particle.
const SEGMENT: f64 = 0.01;

pub(super) struct Sheet {
    pub slowing: Slowing,
    /// In g/cm², and in metres from the mid-plane.
    pub path: f64,
    pub depth: f64,
    pub opening: Option<Opening>,
}

pub(super) struct Matter {
    pub sheets: heapless::Vec<Sheet, { MAX_FOILS + 1 }>,
    pub medium: Option<(Medium, Slowing)>,
    /// The path of a segment, in g/cm².
    pub segment: f64,
    beam: Beam,
    key: Key,
}

/// A particle: its momentum over the set-up's, and the matter that it has crossed.
pub(super) struct Particle {
    pub momentum: [f64; 3],
    pub crossed: Crossed,
}

impl Matter {
    /// Runs a job with the shot's matter, whose tables are on the stack only if there is any.
    pub fn around(
        scene: &Scene<'_>,
        shot: &Shot<'_>,
        job: &mut dyn FnMut(Option<&Self>) -> Result<Tally>,
    ) -> Result<Tally> {
        #[inline(never)]
        fn with(
            shot: &Shot<'_>,
            job: &mut dyn FnMut(Option<&Matter>) -> Result<Tally>,
        ) -> Result<Tally> {
            job(Some(&Matter::new(shot)?))
        }
        let has_density = scene.parts().iter().any(|part| part.densest().is_some());
        ensure(
            has_density == shot.medium.is_some(),
            ErrorKind::NullPointer,
            "medium",
            "a density on a grid and the medium that it consists of need each other",
        )?;
        ensure(
            shot.aperture.is_some() || shot.aperture_body.is_none(),
            ErrorKind::NullPointer,
            "aperture",
            "it has a material, so give its shape",
        )?;
        ensure(shot.foils.len() <= MAX_FOILS, ErrorKind::TooLarge, "foils", "give at most 8")?;
        if has_density || shot.aperture_body.is_some() || !shot.foils.is_empty() {
            with(shot, job)
        } else {
            job(None)
        }
    }

    fn new(shot: &Shot<'_>) -> Result<Self> {
        let (setup, beam) = (&shot.setup, shot.setup.beam);
        let fastest = shot.energies.highest(beam.energy);
        let slowing = |material| {
            Slowing::new(material, beam.species)
                .and_then(|slowing| slowing.check(fastest).map(|()| slowing))
        };
        let mut matter = Self {
            sheets: heapless::Vec::new(),
            medium: None,
            segment: 0.0,
            beam,
            key: Key(shot.seed, Purpose::Matter),
        };
        for (foil, aperture) in shot
            .foils
            .iter()
            .map(|foil| (foil, None))
            .chain(shot.aperture_body.map(|body| (body, shot.aperture)))
        {
            let depth = aperture.map_or(foil.depth(setup), |aperture| aperture.depth(setup))?;
            matter.sheets.extend([Sheet {
                slowing: slowing(&foil.material)?,
                path: foil.path()?,
                depth,
                opening: aperture.map(|aperture| aperture.opening()),
            }]);
        }
        if let Some(medium) = shot.medium {
            medium.validate()?;
            let slowing = slowing(&medium.material)?;
            (matter.medium, matter.segment) =
                (Some((*medium, slowing)), SEGMENT * slowing.at_energy(beam.energy / MEV).range);
        }
        Ok(matter)
    }

    /// Takes a particle along a `path` in g/cm². `plasma` has its density in g/cm³, and `draw` is
    /// the particle's index and the event's. Returns its turn, or `None` if it stops.
    pub fn pass(
        &self,
        particle: &mut Particle,
        slowing: &Slowing,
        path: f64,
        plasma: Option<(&Medium, f64)>,
        draw: (u64, u32),
    ) -> Result<Option<[f64; 3]>> {
        let (species, size) = (self.beam.species, norm(particle.momentum));
        let unit = species.reduced_momentum(self.beam.energy);
        let square = (size * unit).squared();
        let now =
            Beam::new(species, species.rest_energy() * square / (1.0 + Scalar::sqrt(1.0 + square)));
        if now.energy > 1.5 * slowing.highest() * MEV {
            slowing.check(now.energy)?;
        }
        let start = slowing.at_energy(now.energy.max(1e-20) / MEV);
        // Free electrons stop as so much more cold matter would.
        let (factor, ions) = plasma.filter(|(medium, _)| medium.ionisation > 0.0).map_or(
            (1.0, 0.0),
            |(medium, density)| {
                (
                    (1.0 - medium.ionisation
                        + medium.free_stopping(&now, density) / start.stopping)
                        .max(1e-6),
                    medium.ion_scattering(&now, density),
                )
            },
        );
        let [a, b, c, d] = self.key.words(draw.0, draw.1).map(|bits| f64::unit(bits).lane());
        let ((across, up), (loss, _)) = (normals::<f64, _>(a, b), normals::<f64, _>(c, d));
        let Some(end) = slowing.pass(&start, factor * path, loss.get() / Scalar::sqrt(factor))
        else {
            return Ok(None);
        };
        let crossed = particle.crossed.and(slowing.crossed([&start, &end], path, &now));
        let variance = crossed.variance() - particle.crossed.variance() + ions * path;
        let angle = Scalar::sqrt(variance.max(0.0));

        let heading = scale(particle.momentum, 1.0 / size);
        let side =
            cross(heading, if heading[0].abs() < 0.7 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] });
        let side = scale(side, angle / norm(side));
        let turn = along(scale(side, across.get()), cross(heading, side), up.get());
        let turned = along(heading, turn, 1.0);
        let left = (species.reduced_momentum(end.energy * MEV) / unit).min(size);
        *particle = Particle { momentum: scale(turned, left / norm(turned)), crossed };
        Ok(Some(turn))
    }
}
