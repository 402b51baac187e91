//! Makes images, on as many threads as the pool has.

use crate::image::{Image, MAX_VALUES, views, workspace, zeros};
use crate::jobs::watch::{Task, Watcher};
use crate::stack::Stack;
use crate::threads::Rayon;
use anyhow::{Result, ensure};
use pradkit_core::field::Scene;
use pradkit_core::forward::mapping;
use pradkit_core::forward::trace::{self, HIT_COLUMNS, Route, Shot};
use pradkit_core::{ArrayMut, Parallel, Setup, Source, Tally, filter};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

const MAX_HITS: u64 = 20_000_000;
const RAYS_A_JOB: usize = 1 << 14;

pub struct Exposed {
    /// An image for each energy window.
    pub layers: Vec<Image>,
    pub hits: Option<Vec<f64>>,
    pub tally: Option<Tally>,
}

/// What one thread works with.
struct Share<'a> {
    range: Range<u64>,
    image: ArrayMut<'a>,
    hits: Option<ArrayMut<'a>>,
    room: &'a mut [u8],
}

/// Hands out `chunk` particles at a time, and adds up the threads' images.
fn share_out(
    watcher: &dyn Watcher,
    [protons, chunk]: [u64; 2],
    shape: [usize; 3],
    room: usize,
    mut hits: Option<Vec<f64>>,
    job: impl Fn(Share<'_>) -> pradkit_core::Result<Tally> + Sync,
) -> Result<Exposed> {
    let (bar, [layers, rows, columns]) = (Task::new(watcher, "protons", Some(protons)), shape);
    ensure!(
        layers * rows * columns <= MAX_VALUES,
        "there are too many windows for an image of this size"
    );
    let mut tables = hits.as_mut().map(|hits| hits.chunks_mut(chunk as usize * HIT_COLUMNS));
    let starts = (0..protons.div_ceil(chunk))
        .map(|index| (index * chunk, tables.as_mut().and_then(Iterator::next)));
    let queue = Mutex::new(starts);
    let parts = rayon::broadcast(|_| -> Result<(Vec<i64>, Tally)> {
        let (mut counts, mut tally, mut room) =
            (zeros(layers * rows * columns)?, Tally::default(), zeros(room)?);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        while let Some((start, table)) = next() {
            let count = chunk.min(protons - start);
            let image = ArrayMut::new(&mut counts, &shape[usize::from(layers == 1)..])?;
            let hits = table
                .map(|table| ArrayMut::new(table, &[count as usize, HIT_COLUMNS]))
                .transpose()?;
            tally += job(Share { range: start..start + count, image, hits, room: &mut room })?;
            bar.advance(count)?;
        }
        Ok((counts, tally))
    });
    let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
    let sum = |at: usize| parts.iter().map(|(counts, _)| counts[at]).sum::<i64>() as f64;
    let layers = (0..layers).map(|layer| {
        Image::build(rows, columns, |row, column| sum((layer * rows + row) * columns + column))
    });
    let mut tally = Tally::default();
    parts.iter().for_each(|part| tally += part.1);
    Ok(Exposed { layers: layers.collect::<Result<_>>()?, hits, tally: Some(tally) })
}

pub fn trace(
    watcher: &dyn Watcher,
    scene: &[u8],
    shot: &Shot<'_>,
    [rows, columns]: [usize; 2],
    hits: bool,
    stack: Option<&Stack>,
) -> Result<Exposed> {
    ensure!(!hits || shot.protons <= MAX_HITS, "--hits is limited to 2e7 protons");
    let hits = hits.then(|| zeros(shot.protons as usize * HIT_COLUMNS)).transpose()?;
    // A stack's layers follow the image's.
    let (own, more) = (shot.windows.len().max(1), stack.map_or(0, |stack| stack.names.len()));
    let (shape, chunk) =
        ([own + more, rows, columns], (shot.protons / 256).clamp(1 << 12, 1 << 18));
    share_out(watcher, [shot.protons, chunk], shape, trace::workspace_size(), hits, |share| {
        let count = (share.range.end - share.range.start) as usize;
        let mut outputs = trace::Outputs::new(if more > 0 {
            share.image.window(0, 0, own)?
        } else {
            share.image
        });
        outputs.hits = share.hits;
        let Some(stack) = stack else {
            return trace::run(&Scene::open(scene)?, shot, share.range, &outputs, share.room);
        };
        let mut table = vec![0.0; count * HIT_COLUMNS];
        outputs.hits = Some(ArrayMut::new(&mut table, &[count, HIT_COLUMNS])?);
        let tally = trace::run(&Scene::open(scene)?, shot, share.range, &outputs, share.room)?;
        pradkit_core::stack::expose(
            &shot.setup,
            stack.curves.view(),
            pradkit_core::Array::new(&table, &[count, HIT_COLUMNS])?,
            share.image.window(0, own, more)?,
        )?;
        Ok(tally)
    })
}

pub fn deflection(
    watcher: &dyn Watcher,
    scene: &[u8],
    shot: &Shot<'_>,
    route: Route,
    [rows, columns]: [usize; 2],
) -> Result<[Image; 2]> {
    let bar = Task::new(watcher, "mapping the deflection", Some(rows as u64));
    let (mut pair, band) = (Image::pair(rows, columns)?, RAYS_A_JOB.div_ceil(columns));
    let [x, y] = pair.each_mut().map(|image| image.data.par_chunks_mut(band * columns));
    let map = |(index, (x, y)): (usize, (&mut [f64], &mut [f64]))| -> Result<u64> {
        let shape = [x.len() / columns, columns];
        let parts = [ArrayMut::new(x, &shape)?, ArrayMut::new(y, &shape)?];
        let (scene, mut room) = (Scene::open(scene)?, zeros(trace::workspace_size())?);
        let tally =
            trace::deflection_rows(&scene, shot, route, [index * band, rows], parts, &mut room)?;
        bar.advance(shape[0] as u64)?;
        Ok(tally.launched - tally.detected)
    };
    let lost = x.zip(y).enumerate().map(map).sum::<Result<u64>>()?;
    ensure!(
        lost == 0,
        "{lost} rays are trapped or turned back, so the field has no deflection map; trace protons instead"
    );
    Ok(pair)
}

/// A deflection, and the set-up whose pixels are its own.
type Deflection<'a> = (&'a Setup, &'a [Image; 2]);

fn mapping<'a>(
    shot: &Shot<'_>,
    (fine, pair): Deflection<'a>,
) -> (mapping::Options, mapping::Inputs<'a>) {
    let (mut options, [width, height], [x, y]) =
        (mapping::Options::new(shot.protons), fine.object_pixel(), views(pair));
    (options.seed, options.size) =
        (shot.seed, [width * pair[0].columns as f64, height * pair[0].rows as f64]);
    (options, mapping::Inputs::new(x, y))
}

pub fn sample(
    watcher: &dyn Watcher,
    shot: &Shot<'_>,
    deflection: Deflection<'_>,
    shape @ [rows, columns]: [usize; 2],
) -> Result<Exposed> {
    let ((options, inputs), grid) = (mapping(shot, deflection), &deflection.1[0]);
    // Each call first checks the whole grid, so it should then do much more than that.
    let chunk = (16 * grid.data.len() as u64).max(1 << 22);
    share_out(
        watcher,
        [shot.protons, chunk],
        [1, rows, columns],
        mapping::workspace_size(grid.shape(), shape)?,
        None,
        |share| {
            mapping::sample(&shot.setup, &options, &inputs, share.range, share.image, share.room)
        },
    )
}

pub fn deposit(
    watcher: &dyn Watcher,
    shot: &Shot<'_>,
    deflection: Deflection<'_>,
    shape: [usize; 2],
    blur: &filter::Options,
    noise: bool,
) -> Result<Exposed> {
    let _spinner = watcher.start("depositing", None);
    let (mut options, inputs) = mapping(shot, deflection);
    // Noise comes after any blur.
    options.noise = noise && is_sharp(blur);
    let mut image = Image::zeros(shape[0], shape[1])?;
    let size = mapping::deposit_on_workspace_size(deflection.1[0].shape(), shape, Rayon.count());
    mapping::deposit_on(
        &shot.setup,
        &options,
        &inputs,
        image.view_mut(),
        &Rayon,
        &mut workspace(size)?,
    )?;
    let mut exposed =
        Exposed { layers: vec![image], hits: None, tally: None }.blurred(&shot.setup, blur)?;
    if noise && !options.noise {
        let image = &mut exposed.layers[0];
        filter::add_noise(image.clone().view(), shot.seed, image.view_mut())?;
    }
    Ok(exposed)
}

fn is_sharp(blur: &filter::Options) -> bool {
    blur.source == Source::Point && blur.diffusion_width == 0.0
}

impl Exposed {
    pub fn blurred(mut self, setup: &Setup, blur: &filter::Options) -> Result<Self> {
        for layer in self
            .layers
            .iter_mut()
            .filter(|layer| !is_sharp(blur) && layer.data.iter().any(|&value| value > 0.0))
        {
            let mut room = workspace(filter::workspace_size(layer.rows, layer.columns, blur))?;
            filter::blur(setup, blur, layer.clone().view(), None, layer.view_mut(), &mut room)?;
        }
        Ok(self)
    }
}
