//! The remedies that change the images, in order: background, alignment, cleaning and the beam.

use super::options::{Options, Record};
use super::{clean, edge_beam, field_free, motion, register};
use crate::array::workspace::{Arena, Need};
use crate::array::{Array, Frame};
use crate::diagnose::{Noise, Treatment};
use crate::error::{ErrorKind, Result, ensure};
use crate::filter::counts::load_counts;
use crate::filter::tiling::{MOST_CELLS, Tiling};
use crate::numeric::simd::Isa;
use crate::numeric::{Precision, Sum};
use crate::setup::{Images, Setup};

/// What is kept through the reconstruction, and the scratch that is not.
pub(crate) const fn need(frame: Frame, options: &Options<'_>) -> (Need, Need) {
    if !options.mends() {
        return (Need::NONE, Need::NONE);
    }
    let aligning = register::need(frame).or(Need::NONE.reals(1, frame.pixels(), Precision::F64));
    (
        Need::NONE.reals(2, frame.pixels(), Precision::F64),
        aligning.or(clean::need(frame)).or(field_free::need(frame)).or(if options.beam_from_edge {
            edge_beam::need(frame)
        } else {
            Need::NONE
        }),
    )
}

/// Images that are ready to be reconstructed.
pub(crate) struct Mended<'a> {
    pub images: Images<'a>,
    /// Their noise, which includes that of any background.
    pub noise: Noise,
    pub treatment: Treatment,
    pub record: Record,
}

/// Takes a level off. Returns the pixels that were under it, and the factor by which the noise of
/// what is left exceeds that of so many counts.
fn subtract(name: &'static str, values: &mut [f64], level: f64) -> Result<(usize, f64)> {
    let before = Sum::over(values, |value| value.max(0.0));
    let emptied = values.iter().filter(|&&value| value < level).count();
    values
        .iter_mut()
        .filter(|value| !value.is_nan())
        .for_each(|value| *value = (*value - level).max(0.0));
    let after = Sum::over(values, |value| value.max(0.0));
    ensure(
        after > 1e-6 * before,
        ErrorKind::EmptyImage,
        name,
        "it leaves no counts; give it in the image's own units",
    )?;
    Ok((emptied, before / after))
}

fn missing(values: &[f64]) -> usize {
    values.iter().filter(|value| value.is_nan()).count()
}

/// The images' shapes must have been checked.
pub(crate) fn mend<'a>(
    setup: &Setup,
    options: &Options<'_>,
    (images, noise): (&Images<'a>, Noise),
    isa: Isa,
    arena: &mut Arena<'a>,
) -> Result<Mended<'a>> {
    let mut mended = Mended {
        images: *images,
        noise,
        treatment: Treatment::default(),
        record: Record::default(),
    };
    if !options.mends() {
        return Ok(mended);
    }
    let Mended { noise, treatment, record, .. } = &mut mended;
    let (frame, has_reference) = (images.image.image("image")?.1, images.reference.is_some());
    for (name, is_asked) in
        [("align", options.align), ("reference_background", options.reference_background > 0.0)]
    {
        ensure(
            has_reference || !is_asked,
            ErrorKind::NullPointer,
            name,
            "it acts on the reference, so give one",
        )?;
    }
    let tiling = Tiling::new(frame, setup.aspect(), MOST_CELLS);
    let [image, beam] = arena.several::<f64, 2>(frame.pixels());
    load_counts("image", images.image, images.mask, frame, image)?;
    let (emptied, factor) = subtract("background", image, options.background)?;
    (record.emptied_pixels, noise.gain) = (emptied, noise.gain * factor);
    if let Some(reference) = images.reference {
        load_counts("reference", reference, None, frame, beam)?;
        noise.reference_gain *=
            subtract("reference_background", beam, options.reference_background)?.1;
    } else {
        beam.fill(1.0);
    }
    if options.align {
        record.motion = register::find(frame, setup.aspect(), [image, beam], &mut arena.lend())
            .ok_or(register::UNALIGNED)?;
        let original = arena.lend().take::<f64>(frame.pixels());
        original.copy_from_slice(beam);
        let put = |[row, column]: [usize; 2], flux| beam[row * frame.columns + column] = flux;
        motion::resample(
            (Array::over(original, frame), frame),
            frame,
            setup.aspect(),
            record.motion,
            true,
            put,
        );
    }
    if options.clean {
        let before = missing(image);
        treatment.filled = clean::clean(
            tiling,
            image,
            has_reference.then_some(&*beam),
            noise,
            isa,
            &mut arena.lend(),
        );
        record.cleaned_pixels = missing(image) - before;
    }
    if let Some(marks) = options.field_free {
        let found = field_free::estimate(tiling, marks, image, beam, noise, &mut arena.lend())?;
        treatment.misfit = found.misfit;
        (treatment.estimated, treatment.quiet_share) = (Some(found.error), found.free_share);
        (record.beam_unevenness, record.beam_scale) =
            (found.unevenness, found.scale * setup.object_pixel()[0]);
    }
    if options.beam_from_edge {
        let remedy = "it needs the deflection at the edge of an image of 8 pixels a side or more, and no field-free region";
        let edge = images
            .edge_deflection
            .filter(|_| options.field_free.is_none() && frame.rows.min(frame.columns) >= 8);
        let edge =
            edge.ok_or(crate::Error::new(ErrorKind::Unsupported, "beam_from_edge", remedy))?;
        let [unevenness, mismatch] =
            edge_beam::estimate(setup, frame, (image, beam), edge, &mut arena.lend())?;
        treatment.estimated = Some(mismatch as f32);
        (record.beam_unevenness, record.beam_scale) =
            (unevenness, 0.5 * frame.longest() as f64 * setup.object_pixel()[0]);
    }
    let reference = (has_reference || options.field_free.is_some() || options.beam_from_edge)
        .then(|| Array::over(&*beam, frame));
    mended.images = Images { image: Array::over(&*image, frame), reference, mask: None, ..*images };
    Ok(mended)
}
