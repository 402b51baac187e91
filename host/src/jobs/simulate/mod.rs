//! `pradkit simulate`.

mod expose;
mod extras;
mod fields;
mod launch;
mod matter;
mod request;
mod summary;

pub(super) use expose::{deflection, deposit};
pub use request::Request;
pub use summary::Summary;

use crate::draw::{Map, Palette, Panel, Words};
use crate::image::{Image, check_size, workspace};
use crate::jobs::job::{Context, Headline, Images, Job, Outcome};
use crate::jobs::shared::beam;
use crate::jobs::shared::geometry;
use crate::jobs::shared::tables;
use crate::jobs::watch::Watcher;
use crate::model::Model;
use crate::note::{Note, no_effect, texts};
use crate::read::Stated;
use crate::report::doubts::warning_lines;
use crate::report::records::SetupRecord;
use crate::stack::Stack;
use crate::threads::Rayon;
use crate::words::{listed, paragraph};
use crate::write::{Folder, pradformat};
use anyhow::{Context as _, Result, ensure};
use expose::Exposed;
use fields::Prepared;
use pradkit_core::forward::trace::{HIT_COLUMNS, Route, Shot};
use pradkit_core::pipeline;
use pradkit_core::{Emission, Energies, Exposure, Lines, Setup, Source, filter};
use request::Method;

const EXAMPLES: &str = "\
Examples:
  pradkit simulate --field B.npy --box 1mm --out shot --source-distance 1cm \\
      --detector-distance 31cm --energy 3.3MeV --protons 3e7 --pixels 200
  pradkit simulate --cocoon 30T,150um --box 1mm --out shot --source-distance 1cm \\
      --detector-distance 20cm --energy 14.7MeV --protons 1e9 --method deposit --caustics";

/// Single precision can lose a per cent of a deflection under this many radians.
const ROUNDED: f64 = 1e-4;

/// A deflection and the set-up in whose object plane its pixels lie.
struct Mapped(Setup, [Image; 2]);

impl Request {
    fn shape(&self) -> [usize; 2] {
        [1, 0].map(|axis| self.pixels[axis] as usize)
    }

    fn method(&self) -> Method {
        self.method.unwrap_or(if self.fields.deflection.is_some() || self.model.is_some() {
            Method::Deposit
        } else {
            Method::Trace
        })
    }

    fn has_matter(&self) -> bool {
        self.matter.is_present() || !self.beam.foil.is_empty() || self.obstacle.aperture().is_some()
    }

    /// Whether a field's deflection is mapped along rays.
    fn is_mapped(&self) -> bool {
        self.fields.deflection.is_none()
            && self.model.is_none()
            && (self.method() != Method::Trace || self.caustics)
    }

    /// Without --pixel, the pixels span a field of this `width`. `needs` names other missing flags.
    fn exposure(
        &self,
        lines: Option<Lines>,
        width: Option<f64>,
        needs: &[&str],
    ) -> Result<Exposure<'_>> {
        let stated = Stated {
            pixel: Some([1e-4; 2]),
            energy: beam::nominal(lines.as_ref()),
            ..Stated::default()
        };
        let mut setup = self.geometry.setup(&stated, needs)?;
        if let (None, Some(width)) = (self.geometry.pixel, width) {
            setup.pixel_width = width * setup.magnification() / self.pixels[0] as f64;
            setup.pixel_height = setup.pixel_width;
        }
        setup.validate()?;
        let mut exposure = self.beam.exposure(setup, lines);
        exposure.aperture = self.obstacle.aperture();
        self.launch.complete(&mut exposure);
        Ok(exposure)
    }

    /// Refuses what can be refused before any field is read.
    fn check(&self, lines: Option<Lines>) -> Result<()> {
        let [rows, columns] = self.shape();
        check_size(rows, columns)?;
        let mut needs = self.fields.needs(self.has_matter() || self.model.is_some());
        needs.extend(
            (self.protons.is_none() && self.launch.particles.is_none()).then_some("--protons"),
        );
        let exposure = self.exposure(lines, None, &needs)?;
        let is_traced = self.method() == Method::Trace;
        ensure!(
            self.method() == Method::Deposit || !self.no_noise,
            "--no-noise needs --method deposit"
        );
        ensure!(
            !is_traced || self.fields.deflection.is_none(),
            "a --deflection cannot be traced; use --method sample or deposit"
        );
        let is_ideal = exposure.energies == Energies::Single && exposure.emission == Emission::Even;
        ensure!(
            self.model.is_none() || exposure.emission == Emission::Even,
            "a --model is lit by an even beam"
        );
        ensure!(
            is_traced
                || self.model.is_some()
                || (is_ideal && !self.hits && !self.launch.needs_tracing() && !self.has_matter()),
            "hits, apertures, matter, energy spreads, aims, particle lists and a moved detector need --method trace"
        );
        ensure!(
            self.launch.windows.len() < 2 || !(self.formats.csv || self.formats.pradformat),
            "CSV and pradformat hold one image, but there are several windows"
        );
        Ok(())
    }

    /// The deflection on a grid that is `rays` times finer than the image's.
    fn map(
        &self,
        watcher: &dyn Watcher,
        scene: &[u8],
        shot: &Shot<'_>,
        rays: usize,
    ) -> Result<Mapped> {
        let mut view = *shot;
        [view.setup.pixel_width, view.setup.pixel_height] =
            shot.setup.pixel().map(|side| side / rays as f64);
        let [rows, columns] = self.shape().map(|pixels| rays * pixels);
        check_size(rows, columns).context("lower --rays")?;
        let route = if self.straight { Route::Straight } else { Route::Traced };
        Ok(Mapped(view.setup, deflection(watcher, scene, &view, route, [rows, columns])?))
    }

    /// The deflection that was given, or else the field's if it is needed.
    fn mapped(
        &self,
        watcher: &dyn Watcher,
        prepared: &Prepared,
        shot: &Shot<'_>,
    ) -> Result<Option<Mapped>> {
        let Some(data) = &self.fields.deflection else {
            return self
                .is_mapped()
                .then(|| {
                    self.map(watcher, &prepared.storage, shot, self.rays.map_or(3, usize::from))
                })
                .transpose();
        };
        let pair = tables::read_deflection(data)?;
        let [width, height, _] = prepared.size.unwrap_or_default();
        let mut fine = shot.setup;
        [fine.pixel_width, fine.pixel_height] =
            [width / pair[0].columns as f64, height / pair[0].rows as f64]
                .map(|side| side * shot.setup.magnification());
        Ok(Some(Mapped(fine, pair)))
    }

    fn expose(
        &self,
        watcher: &dyn Watcher,
        (scene, mapped): (&[u8], Option<&Mapped>),
        shot: &Shot<'_>,
        stack: Option<&Stack>,
    ) -> Result<Exposed> {
        let mut blur = filter::Options::DEFAULT;
        blur.diffusion_width = self.diffusion_width.unwrap_or(0.0);
        match (self.method(), mapped) {
            (Method::Deposit, Some(Mapped(fine, pair))) => {
                blur.source = shot.source;
                deposit(watcher, shot, (fine, pair), self.shape(), &blur, !self.no_noise)
            }
            (Method::Sample, Some(Mapped(fine, pair))) => {
                ensure!(
                    shot.source == Source::Point,
                    "a source's size needs --method trace or deposit"
                );
                expose::sample(watcher, shot, (fine, pair), self.shape())?
                    .blurred(&shot.setup, &blur)
            }
            _ => expose::trace(watcher, scene, shot, self.shape(), self.hits, stack)?
                .blurred(&shot.setup, &blur),
        }
    }

    fn expose_model(
        &self,
        watcher: &dyn Watcher,
        model: &Model,
        exposure: &Exposure<'_>,
        shot: &Shot<'_>,
    ) -> Result<Exposed> {
        let _spinner = watcher.start("pushing", None);
        let shape @ [rows, columns] = self.shape();
        let mut room = workspace(pipeline::model::simulate_workspace_size(exposure, shape))?;
        let mut image = Image::zeros(rows, columns)?;
        let flux = shot.protons as f64 / (rows * columns) as f64;
        model.lend(|parts| {
            Ok(pipeline::model::simulate(
                parts,
                exposure,
                flux,
                image.view_mut(),
                &Rayon,
                &mut room,
            )?)
        })?;
        let mut blur = filter::Options::DEFAULT;
        blur.diffusion_width = self.diffusion_width.unwrap_or(0.0);
        blur.source = exposure.at_field()?.source;
        let mut exposed =
            Exposed { layers: vec![image], hits: None, tally: None }.blurred(&shot.setup, &blur)?;
        if !self.no_noise {
            let image = &mut exposed.layers[0];
            filter::add_noise(image.clone().view(), shot.seed, image.view_mut())?;
        }
        Ok(exposed)
    }

    fn write_image(
        &self,
        folder: &mut Folder,
        setup: &Setup,
        Exposed { layers, hits, .. }: &mut Exposed,
    ) -> Result<()> {
        let image = &layers[0];
        let values = layers.iter().flat_map(|layer| &layer.data).copied();
        let shape = [layers.len(), image.rows, image.columns];
        let shape = &shape[usize::from(layers.len() == 1)..];
        if self.no_noise || values.clone().any(|value| value.fract() != 0.0) {
            folder.npy("image.npy", shape, values.collect())?;
        } else {
            folder.npy("image.npy", shape, values.map(|count| count as i64).collect())?;
        }
        if self.formats.csv {
            folder.grid("image", image)?;
        }
        if self.formats.pradformat {
            pradformat::radiograph(folder, setup, image)?;
        }
        hits.take().map_or(Ok(()), |hits| {
            folder.npy("hits.npy", &[hits.len() / HIT_COLUMNS, HIT_COLUMNS], hits.into())
        })
    }

    fn warnings(&self, exposed: &Exposed, mean: f64, mapped: Option<&Mapped>) -> Vec<Note> {
        let is_rounded = |Mapped(_, pair): &Mapped| {
            let largest =
                pair.iter().flat_map(Image::present).fold(0.0, |most, angle| angle.abs().max(most));
            largest > 0.0 && largest < ROUNDED
        };
        let is_mapped = self.is_mapped();
        let found = [
            (mean == 0.0, "empty", "No particle reached the image."),
            (
                exposed.tally.is_some_and(|tally| tally.trapped > 0),
                "trapped",
                "Some particles were still in the field at the step limit; see --max-steps.",
            ),
            (
                is_mapped
                    && !self.straight
                    && !self.fields.double
                    && mapped.is_some_and(is_rounded),
                "rounding",
                "Deflections this small can be lost to rounding; give --double.",
            ),
        ];
        let unmapped = "unless a field's deflection is mapped";
        let idle = no_effect([
            (self.rays.is_some() && !is_mapped, "--rays", unmapped),
            (self.straight && !is_mapped && !self.save_deflection, "--straight", unmapped),
            (self.seed != 1 && self.no_noise, "--seed", "with --no-noise"),
            (
                self.fields.deflection.is_some() && self.launch.sets_steps(),
                "A setting of the tracer's steps",
                "on a --deflection",
            ),
        ]);
        found
            .into_iter()
            .filter(|own| own.0)
            .map(|(_, code, text)| Note::new(code, text))
            .chain(idle)
            .collect()
    }
}

/// `films` are a stack's titles, images and units.
fn draw(
    folder: &mut Folder,
    setup: &Setup,
    (total, curves): (&Image, Option<&Image>),
    films: &[(String, Image, &'static str)],
    summary: &Summary,
) -> Result<()> {
    let title = if curves.is_some() { "Radiograph, with its caustics" } else { "Radiograph" };
    let mut map = Map::detector(title, total, setup, Palette::Flux, "counts a pixel");
    map.segments = curves.map_or(&[], |curves| &curves.data);
    let words = Words {
        title: "Particles".into(),
        table: summary.facts(),
        paragraphs: summary.warnings.clone(),
        ..Words::default()
    };
    let layers = films.iter().map(|(title, image, unit)| {
        Panel::Map(Map::detector(title, image, setup, Palette::Flux, unit))
    });
    let panels: Vec<_> = [Panel::Map(map), Panel::Words(words)].into_iter().chain(layers).collect();
    folder.report("Simulated radiograph", panels.len().min(4), &panels)
}

impl Job for Request {
    const NAME: &str = "simulate";
    const ABOUT: &str = "Make the radiograph of a field";
    const EXAMPLES: &str = EXAMPLES;
    const IMAGES: Images = Images::Each;
    const WITHOUT: &str = "fail-on-doubt";

    type Summary = Summary;

    fn run(&self, context: &mut Context<'_>) -> Result<Outcome<Summary>> {
        let watcher = context.watcher;
        let shape @ [rows, columns] = self.shape();
        let lines = self.spectrum.lines()?;
        self.check(lines)?;
        let prepared = self.fields.scene(&self.matter)?;
        let scene = &prepared.storage;
        ensure!(
            prepared.size.is_some() || self.geometry.pixel.is_some(),
            "with no field, give --pixel or --box"
        );
        let mut exposure = self.exposure(lines, prepared.size.map(|size| size[0]), &[])?;
        exposure.view.target = self.launch.target.or(prepared.target).unwrap_or_default();
        let placed = &exposure.view.setup;
        let medium = self.matter.medium()?;
        let stack = self
            .matter
            .stack
            .as_ref()
            .map(|data| Stack::read(data, placed.beam.species, placed.source_distance))
            .transpose()?;
        let particles = self.launch.read_particles()?;
        let mut shot = self.launch.shot(&exposure, shape, self.protons, particles.as_ref())?;
        shot.seed = self.seed;
        shot.aperture_body = self.matter.aperture_material.as_ref();
        shot.medium = medium.as_ref();

        let mapped = self.mapped(watcher, &prepared, &shot)?;
        let mut exposed = match &self.model {
            Some(data) => {
                self.expose_model(watcher, &Model::read(data, &self.objects)?, &exposure, &shot)?
            }
            None => self.expose(watcher, (scene, mapped.as_ref()), &shot, stack.as_ref())?,
        };
        if self.save_field {
            extras::exact_fields(
                context,
                (scene, prepared.is_electric),
                &shot,
                shape,
                self.formats.csv,
            )?;
        }
        let folder = &mut *context.folder;
        let films = stack.as_ref().map_or(Ok(Vec::new()), |stack| {
            extras::stack(folder, placed, stack, exposed.layers.split_off(1))
        })?;
        self.write_image(folder, placed, &mut exposed)?;
        if self.save_deflection {
            folder.deflection(&self.map(watcher, scene, &shot, 1)?.1)?;
        }
        let found = mapped
            .as_ref()
            .filter(|_| self.caustics)
            .map(|Mapped(fine, pair)| extras::caustics(folder, fine, pair, self.formats.csv));
        let (caustics, curves) = found.transpose()?.unzip();

        let total = Image::build(rows, columns, |row, column| {
            exposed.layers.iter().map(|layer| layer.at(row, column)).sum()
        })?;
        let mean_counts = total.data.iter().sum::<f64>() / total.data.len() as f64;
        let mut warnings = self.warnings(&exposed, mean_counts, mapped.as_ref());
        warnings.extend(prepared.warnings.iter().cloned());
        warnings.extend(
            stack.iter().flat_map(|stack| &stack.notes).map(|text| Note::new("stack", text)),
        );
        let inputs = summary::Inputs {
            setup: SetupRecord::new(placed, shape),
            protons: shot.protons,
            seed: shot.seed,
            box_m: prepared.size.unwrap_or_default(),
            notes: prepared.notes.clone(),
        };
        let summary = Summary {
            fates: exposed.tally.map(Into::into),
            mean_counts,
            warnings: texts(&warnings),
            caustics,
            inputs,
        };
        draw(folder, &shot.setup, (&total, curves.as_ref()), &films, &summary)?;
        let lines = [format!("An image of {columns} × {rows} pixels")]
            .into_iter()
            .chain(prepared.notes.iter().flat_map(|note| paragraph("note", note)))
            .chain(geometry::describe(&shot.setup))
            .chain(listed(&summary.facts()))
            .chain(warning_lines(&warnings))
            .collect();
        Ok(Outcome::new(summary, lines, warnings)
            .headed(Headline::default().with("mean_counts", mean_counts)))
    }
}
