//! The core's jobs with their workspaces and outputs supplied. Workspaces start dirty.

use crate::{Image, Pair, Volume};
use pradkit_core::analysis::{self, spectrum};
use pradkit_core::field::{Field, Scene, random};
use pradkit_core::forward::mapping;
use pradkit_core::forward::trace::{self, Route, Shot};
use pradkit_core::reconstruct::{self, Images, Maps};
use pradkit_core::{ArrayMut, InstructionSet, Precision, Result, Setup, Tally, filter, remedy};

/// Bytes that read as NaN.
pub fn dirty(size: Result<usize>) -> Vec<u8> {
    vec![0xff; size.unwrap()]
}

/// Every path that this processor can run, the portable one first.
pub fn instruction_sets() -> impl Iterator<Item = InstructionSet> {
    [InstructionSet::Portable, InstructionSet::Avx2, InstructionSet::Avx512, InstructionSet::Neon]
        .into_iter()
        .filter(|set| set.is_available())
}

/// Changes some fields of a value.
pub fn with<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

/// Asserts that `found` is within a relative `tolerance` of `wanted`.
#[track_caller]
pub fn close(found: f64, wanted: f64, tolerance: f64) {
    assert!(
        (found - wanted).abs() <= tolerance * wanted.abs(),
        "{found:e} is not within {tolerance} of {wanted:e}"
    );
}

/// Asserts `found <= limit`, and prints both.
#[track_caller]
pub fn under(found: f64, limit: f64) {
    println!("{}: {found:.3e} (limit {limit:.3e})", std::panic::Location::caller());
    assert!(found <= limit, "{found:e} exceeds {limit:e}");
}

pub fn shape(images: &Images<'_>) -> [usize; 2] {
    let shape = images.image.shape();
    if shape.len() == 1 { [1, shape[0]] } else { [shape[0], shape[1]] }
}

/// The reconstructed deflection.
pub fn invert(
    setup: &Setup,
    options: &reconstruct::Options,
    images: &Images<'_>,
) -> (Pair, reconstruct::Report) {
    let [rows, columns] = shape(images);
    let (mut found, mut workspace) =
        (Pair::zeros(rows, columns), dirty(reconstruct::workspace_size(rows, columns, options)));
    let [x, y] = found.views_mut();
    let report =
        reconstruct::run(setup, options, images, &Maps::deflection(x, y), &mut workspace).unwrap();
    (found, report)
}

pub struct Analysed {
    pub deflection: Pair,
    pub field_error: Pair,
    pub table: Image,
    pub report: analysis::Report,
}

pub fn analyse(setup: &Setup, options: &analysis::Options, images: &Images<'_>) -> Analysed {
    let [rows, columns] = shape(images);
    let (mut deflection, mut field_error) =
        (Pair::zeros(rows, columns), Pair::zeros(rows, columns));
    let mut table = Image::zeros(options.spectrum.bins, spectrum::COLUMNS);
    let mut outputs = analysis::Outputs::default();
    outputs.tables.spectrum = Some(table.view_mut());
    [outputs.field_error_x, outputs.field_error_y] =
        field_error.views_mut().map(|view| (options.resamples > 0).then_some(view));
    let ([x, y], mut workspace) =
        (deflection.views_mut(), dirty(analysis::workspace_size(rows, columns, options)));
    let report =
        analysis::run(setup, options, images, &Maps::deflection(x, y), &outputs, &mut workspace)
            .unwrap();
    Analysed { deflection, field_error, table, report }
}

/// The deflection after some remedies, or their error.
pub fn recover(
    setup: &Setup,
    options: &analysis::Options,
    remedies: &remedy::Options<'_>,
    images: &Images<'_>,
) -> Result<(Pair, analysis::Report)> {
    let [rows, columns] = shape(images);
    let mut found = Pair::zeros(rows, columns);
    let ([x, y], mut workspace) = (
        found.views_mut(),
        dirty(analysis::recover_workspace_size(rows, columns, options, remedies, 1)),
    );
    let report = analysis::recover(
        setup,
        options,
        remedies,
        images,
        &Maps::deflection(x, y),
        &Default::default(),
        &Default::default(),
        &mut workspace,
    )?;
    Ok((found, report))
}

/// The spectrum of an exact deflection, and its table.
pub fn spectrum_of(
    setup: &Setup,
    options: &spectrum::Options,
    deflection: &Pair,
) -> (spectrum::Summary, Image) {
    let mut table = Image::zeros(options.bins, spectrum::COLUMNS);
    let outputs =
        with(spectrum::Outputs::default(), |outputs| outputs.spectrum = Some(table.view_mut()));
    let mut workspace =
        dirty(spectrum::workspace_size(deflection.0.rows, deflection.0.columns, options));
    (
        spectrum::from_deflection(
            setup,
            options,
            deflection.views(),
            None,
            &outputs,
            &mut workspace,
        )
        .unwrap(),
        table,
    )
}

pub fn random_field(
    options: &random::Options<'_>,
    [nz, ny, nx]: [usize; 3],
    size: [f64; 3],
) -> Volume {
    let mut volume = Volume { shape: [nz, ny, nx, 3], data: vec![0.0; 3 * nx * ny * nz] };
    let components = ArrayMut::new(&mut volume.data, &volume.shape).unwrap().components().unwrap();
    random::magnetic(
        options,
        size,
        components,
        &mut dirty(random::workspace_size(&[nz, ny, nx], options)),
    )
    .unwrap();
    volume
}

pub fn random_deflection(
    setup: &Setup,
    options: &random::Options<'_>,
    [rows, columns]: [usize; 2],
) -> Pair {
    let mut pair = Pair::zeros(rows, columns);
    random::deflection(
        setup,
        options,
        pair.views_mut(),
        &mut dirty(random::workspace_size(&[rows, columns], options)),
    )
    .unwrap();
    pair
}

/// Traces some of a shot's particles.
pub fn expose(
    scene: &Scene<'_>,
    shot: &Shot<'_>,
    range: std::ops::Range<u64>,
    outputs: &trace::Outputs<'_>,
) -> Result<Tally> {
    trace::run(scene, shot, range, outputs, &mut dirty(Ok(trace::workspace_size())))
}

/// The storage of a prepared scene.
pub struct Stage(pub Vec<u8>);

impl Stage {
    pub fn new(fields: &[Field<'_>], precision: Precision) -> Self {
        let mut storage = dirty(Scene::storage_size(fields, precision));
        Scene::new(fields, precision, &mut storage).unwrap();
        Self(storage)
    }

    pub fn scene(&self) -> Scene<'_> {
        Scene::open(&self.0).unwrap()
    }

    pub fn image(&self, shot: &Shot<'_>, [rows, columns]: [usize; 2]) -> (Image, Tally) {
        let mut image = Image::zeros(rows, columns);
        let outputs = trace::Outputs::new(image.view_mut());
        let tally = expose(&self.scene(), shot, 0..shot.protons, &outputs).unwrap();
        (image, tally)
    }

    pub fn deflection(&self, shot: &Shot<'_>, route: Route, [rows, columns]: [usize; 2]) -> Pair {
        let mut pair = Pair::zeros(rows, columns);
        trace::deflection(
            &self.scene(),
            shot,
            route,
            pair.views_mut(),
            &mut dirty(Ok(trace::workspace_size())),
        )
        .unwrap();
        pair
    }
}

/// The image of a deflection at `counts` a pixel; a seed adds Poisson noise.
pub fn deposit(
    setup: &Setup,
    deflection: &Pair,
    [rows, columns]: [usize; 2],
    counts: f64,
    seed: Option<u64>,
) -> Image {
    let mut options = mapping::Options::new((counts * (rows * columns) as f64) as u64);
    (options.noise, options.seed) = (seed.is_some(), seed.unwrap_or(0));
    let (mut image, [x, y]) = (Image::zeros(rows, columns), deflection.views());
    let mut workspace =
        dirty(mapping::workspace_size([deflection.0.rows, deflection.0.columns], [rows, columns]));
    mapping::deposit(
        setup,
        &options,
        &mapping::Inputs::new(x, y),
        image.view_mut(),
        &mut workspace,
    )
    .unwrap();
    image
}

pub fn noisy(means: &Image, seed: u64) -> Image {
    let mut counts = means.clone();
    filter::add_noise(means.view(), seed, counts.view_mut()).unwrap();
    counts
}

pub fn blurred(
    setup: &Setup,
    options: &filter::Options,
    image: &Image,
    widths: Option<&Image>,
) -> Image {
    let (mut result, mut workspace) =
        (image.clone(), dirty(filter::workspace_size(image.rows, image.columns, options)));
    filter::blur(
        setup,
        options,
        image.view(),
        widths.map(Image::view),
        result.view_mut(),
        &mut workspace,
    )
    .unwrap();
    result
}

/// A loop that claims so many threads, and starts one for each job, last first.
pub struct Backwards(pub usize);

impl pradkit_core::Parallel for Backwards {
    fn run(&self, jobs: &mut [pradkit_core::Job<'_>]) {
        std::thread::scope(|scope| jobs.iter_mut().rev().for_each(|job| drop(scope.spawn(job))));
    }

    fn count(&self) -> usize {
        self.0
    }
}
