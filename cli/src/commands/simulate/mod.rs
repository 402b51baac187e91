//! `pradkit simulate`.

mod beam;
mod expose;
mod extras;
mod fields;
mod flags;
mod matter;

pub use expose::{deflection, deposit};
pub use flags::Flags;

use super::{Outcome, fact, listed, read_deflection, views};
use crate::flags::geometry::{self};
use crate::flags::no_effect;
use crate::terminal::{figures, paragraph, say};
use anyhow::{Context, Result, ensure};
use expose::Exposed;
use flags::Method;
use pradkit_core::forward::caustics;
use pradkit_core::forward::trace::{HIT_COLUMNS, Route, Shot};
use pradkit_core::{Setup, Tally, filter};
use pradkit_host::draw::{self, Map, Palette, Panel, Words};
use pradkit_host::image::{Image, check_size, workspace};
use pradkit_host::read::Stated;
use pradkit_host::stack::Stack;
use pradkit_host::write::{Folder, merged, pradformat};
use serde_json::json;

/// Single precision can lose a per cent of a deflection under this many radians.
const ROUNDED: f64 = 1e-4;
/// The most pieces of caustic curve that are written.
const MAX_SEGMENTS: usize = 1 << 20;

/// A deflection and the set-up in whose object plane its pixels lie.
struct Mapped(Setup, [Image; 2]);

impl Flags {
    fn setup(&self, width: Option<f64>, needs: &[&str]) -> Result<Setup> {
        let mut setup =
            self.geometry.setup(&Stated { pixel: Some([1e-4; 2]), ..Stated::default() }, needs)?;
        if let (None, Some(width)) = (self.geometry.pixel, width) {
            setup.pixel_width = width * setup.magnification() / self.pixels[0] as f64;
            setup.pixel_height = setup.pixel_width;
        }
        setup.validate()?;
        Ok(setup)
    }

    /// The deflection on a grid that is `rays` times finer than the image's.
    fn map(&self, scene: &[u8], shot: &Shot<'_>, rays: usize) -> Result<Mapped> {
        let mut view = *shot;
        [view.setup.pixel_width, view.setup.pixel_height] =
            shot.setup.pixel().map(|side| side / rays as f64);
        let [columns, rows] = self.pixels.map(|pixels| rays * pixels as usize);
        check_size(rows, columns).context("lower --rays")?;
        let route = if self.straight { Route::Straight } else { Route::Traced };
        Ok(Mapped(view.setup, deflection(scene, &view, route, [rows, columns])?))
    }
}

fn fates(tally: &Tally) -> [(&'static str, u64); 8] {
    let Tally { launched, detected, missed, blocked, turned_back, trapped, filtered, .. } = *tally;
    [
        ("launched", launched),
        ("detected", detected),
        ("missed", missed),
        ("blocked", blocked),
        ("turned_back", turned_back),
        ("trapped", trapped),
        ("filtered", filtered),
        ("stopped", tally.stopped),
    ]
}

fn write_image(
    folder: &mut Folder,
    flags: &Flags,
    setup: &Setup,
    Exposed { layers, hits, .. }: &Exposed,
) -> Result<()> {
    let (image, values) = (&layers[0], layers.iter().flat_map(|layer| &layer.data).copied());
    let shape = [layers.len(), image.rows, image.columns];
    let shape = &shape[usize::from(layers.len() == 1)..];
    if flags.no_noise || values.clone().any(|value| value.fract() != 0.0) {
        folder.npy("image.npy", shape, values)?;
    } else {
        folder.npy("image.npy", shape, values.map(|count| count as i64))?;
    }
    if flags.formats.csv {
        folder.csv("image.csv", &[], image)?;
    }
    if flags.formats.pradformat {
        pradformat::radiograph(folder, setup, image)?;
    }
    hits.iter().try_for_each(|hits| {
        folder.npy("hits.npy", &[hits.len() / HIT_COLUMNS, HIT_COLUMNS], hits.iter().copied())
    })
}

pub fn run(flags: &Flags) -> Result<Outcome> {
    flags.threads.pool()?.install(|| simulate(flags))
}

fn simulate(flags: &Flags) -> Result<Outcome> {
    let mut folder = Folder::new(
        &flags.out,
        "simulate",
        flags.fields.paths().chain(&flags.beam.particles).chain(&flags.matter.stack),
    )?;
    let shape @ [rows, columns] = [1, 0].map(|axis| flags.pixels[axis] as usize);
    check_size(rows, columns)?;
    let method = flags.method.unwrap_or(if flags.fields.deflection.is_some() {
        Method::Deposit
    } else {
        Method::Trace
    });
    let protons =
        (flags.protons.is_none() && flags.beam.particles.is_none()).then_some("--protons");
    flags.setup(
        None,
        &flags
            .fields
            .needs(flags.matter.is_present() || flags.obstacle.aperture().is_some())
            .into_iter()
            .chain(protons)
            .collect::<Vec<_>>(),
    )?;
    ensure!(method == Method::Deposit || !flags.no_noise, "--no-noise needs --method deposit");
    ensure!(
        method != Method::Trace || flags.fields.deflection.is_none(),
        "a --deflection cannot be traced; use --method sample or deposit"
    );
    ensure!(
        method == Method::Trace
            || !(flags.hits
                || flags.beam.needs_tracing()
                || flags.obstacle.aperture().is_some()
                || flags.matter.is_present()),
        "hits, apertures, matter, energy spreads, aims, particle lists and a moved detector need --method trace"
    );
    ensure!(
        flags.beam.windows.len() < 2 || !(flags.formats.csv || flags.formats.pradformat),
        "CSV and pradformat hold one image, but there are several windows"
    );

    let fields::Prepared {
        storage: scene,
        size: own_size,
        target,
        is_electric,
        notes,
        warnings: mut own,
    } = flags.fields.scene(&flags.matter)?;
    ensure!(
        own_size.is_some() || flags.geometry.pixel.is_some(),
        "with no field, give --pixel or --box"
    );
    let size = own_size.unwrap_or_default();
    let setup = flags.setup(own_size.map(|size| size[0]), &[])?;
    let (medium, stack) = (
        flags.matter.medium()?,
        flags
            .matter
            .stack
            .as_deref()
            .map(|path| Stack::read(path, setup.beam.species, setup.source_distance))
            .transpose()?,
    );
    own.extend(stack.iter().flat_map(|stack| stack.notes.clone()));
    let particles = flags.beam.read_particles()?;
    let mut shot = flags.beam.shot(setup, shape, flags.protons, particles.as_ref())?;
    (shot.seed, shot.source, shot.aperture) =
        (flags.seed, flags.source.source(), flags.obstacle.aperture());
    (shot.foils, shot.aperture_body, shot.medium) =
        (&flags.matter.foil, flags.matter.aperture_material.as_ref(), medium.as_ref());
    shot.centre = flags.beam.target.or(target).unwrap_or_default();
    let mut blur = filter::Options::DEFAULT;
    blur.diffusion_width = flags.diffusion_width.unwrap_or(0.0);

    let mapped = match &flags.fields.deflection {
        Some(path) => {
            let (pair, mut fine) = (read_deflection(path)?, setup);
            [fine.pixel_width, fine.pixel_height] =
                [size[0] / pair[0].columns as f64, size[1] / pair[0].rows as f64]
                    .map(|side| side * setup.magnification());
            Some(Mapped(fine, pair))
        }
        None => (method != Method::Trace || flags.caustics)
            .then(|| flags.map(&scene, &shot, flags.rays.map_or(3, usize::from)))
            .transpose()?,
    };
    let mut exposed = match (method, &mapped) {
        (Method::Deposit, Some(Mapped(fine, pair))) => {
            blur.source = shot.source;
            deposit(&shot, (fine, pair), shape, &blur, !flags.no_noise)?
        }
        (Method::Sample, Some(Mapped(fine, pair))) => {
            ensure!(
                shot.source == pradkit_core::Source::Point,
                "a source's size needs --method trace or deposit"
            );
            expose::sample(&shot, (fine, pair), shape)?.blurred(&setup, &blur)?
        }
        _ => expose::trace(&scene, &shot, shape, flags.hits, stack.as_ref())?
            .blurred(&setup, &blur)?,
    };
    let films = stack
        .map(|stack| extras::stack(&mut folder, &setup, &stack, exposed.layers.split_off(1)))
        .transpose()?
        .unwrap_or_default();
    if flags.save_field {
        extras::exact_fields(&mut folder, (&scene, is_electric), &shot, shape, flags.formats.csv)?;
    }
    let mut placed = setup;
    placed.centre = shot.detector_offset;
    write_image(&mut folder, flags, &placed, &exposed)?;
    if flags.save_deflection {
        folder.deflection(&flags.map(&scene, &shot, 1)?.1)?;
    }

    let total = Image::build(rows, columns, |row, column| {
        exposed.layers.iter().map(|layer| layer.at(row, column)).sum()
    })?;
    let mean = total.data.iter().sum::<f64>() / total.data.len() as f64;
    let fates = exposed.tally.iter().flat_map(fates);
    let mut facts: Vec<_> = fates
        .clone()
        .filter(|fate| fate.1 > 0)
        .map(|(name, count)| fact(&name.replace('_', " "), count))
        .collect();
    facts.push(fact("counts a pixel", figures(mean, 4)));
    let mut warnings: Vec<String> = [
        (mean == 0.0, "No particle reached the image."),
        (
            exposed.tally.is_some_and(|tally| tally.trapped > 0),
            "Some particles were still in the field at the step limit; see --max-steps.",
        ),
    ]
    .into_iter()
    .filter(|warning| warning.0)
    .map(|warning| warning.1.into())
    .collect();
    let is_mapped =
        flags.fields.deflection.is_none() && (method != Method::Trace || flags.caustics);
    warnings.extend(no_effect([
        (flags.rays.is_some() && !is_mapped, "--rays", "unless a field's deflection is mapped"),
        (
            flags.straight && !is_mapped && !flags.save_deflection,
            "--straight",
            "unless a field's deflection is mapped",
        ),
        (flags.seed != 1 && flags.no_noise, "--seed", "with --no-noise"),
        (
            flags.fields.deflection.is_some() && flags.beam.sets_steps(),
            "A setting of the tracer's steps",
            "on a --deflection",
        ),
    ]));
    let is_rounded = |Mapped(_, pair): &Mapped| {
        let largest =
            pair.iter().flat_map(Image::present).fold(0.0, |most, angle| angle.abs().max(most));
        largest > 0.0 && largest < ROUNDED
    };
    if is_mapped
        && !flags.straight
        && !flags.fields.double
        && mapped.as_ref().is_some_and(is_rounded)
    {
        warnings.push("Deflections this small can be lost to rounding; give --double.".into());
    }
    warnings.extend(own);

    let mut summary = merged(
        fates.map(|(name, count)| (name, json!(count))).collect(),
        json!({ "mean_counts": mean, "warnings": warnings }),
    );

    let mut curves = Image::default();
    if let Some(Mapped(fine, pair)) = mapped.as_ref().filter(|_| flags.caustics) {
        let (mut jacobian, mut outputs) =
            (Image::zeros(pair[0].rows, pair[0].columns)?, caustics::Outputs::default());
        curves = Image::zeros(MAX_SEGMENTS, 4)?;
        let mut room = workspace(caustics::workspace_size(jacobian.rows, jacobian.columns))?;
        (outputs.jacobian, outputs.curves) = (Some(jacobian.view_mut()), Some(curves.view_mut()));
        let found = caustics::find(fine, views(pair), &outputs, &mut room)?;
        ensure!(found.segments <= MAX_SEGMENTS, "the caustics have over 2²⁰ pieces; lower --rays");
        curves.data.truncate(4 * found.segments);
        folder.image("jacobian", &jacobian, flags.formats.csv)?;
        folder.csv("caustics.csv", &["x0_m", "y0_m", "x1_m", "y1_m"], &curves)?;
        let onset = (found.focusing > 0.0).then(|| 1.0 / found.focusing);
        facts.push(fact(
            "caustics",
            onset.map_or("at no strength".into(), |onset| {
                format!("from {} times this field", figures(onset, 3))
            }),
        ));
        summary = merged(
            summary,
            json!({
                "caustic_onset": onset,
                "least_jacobian": found.least_jacobian,
                "folded_share": found.folded_share,
            }),
        );
    }
    if !flags.no_plot {
        let mut map = Map::detector(
            if flags.caustics { "Radiograph, with its caustics" } else { "Radiograph" },
            &total,
            &setup,
            Palette::Flux,
            "counts a pixel",
        );
        map.segments = &curves.data;
        let words = Words {
            title: "Particles".into(),
            table: facts.clone(),
            paragraphs: warnings.clone(),
            ..Words::default()
        };
        let layers = films.iter().map(|(title, image, unit)| {
            Panel::Map(Map::detector(title, image, &setup, Palette::Flux, unit))
        });
        let panels: Vec<_> =
            [Panel::Map(map), Panel::Words(words)].into_iter().chain(layers).collect();
        draw::report(&mut folder, "Simulated radiograph", panels.len().min(4), &panels)?;
    }
    let inputs = merged(
        geometry::record(&placed, shape),
        json!({ "protons": shot.protons, "seed": shot.seed, "box_m": size, "notes": notes }),
    );
    let written = folder.commit(merged(summary, json!({ "inputs": inputs })))?;
    let warnings = warnings.iter().flat_map(|text| paragraph("warning", text));
    let opening = [format!("An image of {columns} × {rows} pixels")]
        .into_iter()
        .chain(notes.iter().flat_map(|note| paragraph("note", note)))
        .chain(geometry::describe(&setup));
    say(&opening.chain(listed(&facts)).chain(warnings).chain([written]).collect::<Vec<_>>());
    Ok(Outcome::Done)
}
