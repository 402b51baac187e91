//! TIFF and PNG, at their full depth.

use super::{Hints, Radiograph};
use crate::image::{Image, check_size, zeros};
use anyhow::{Context, Result, bail, ensure};
use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use tiff::ColorType;
use tiff::decoder::{Decoder, Limits, ifd::Value};
use tiff::tags::Tag;

const INCH: f64 = 0.0254;
/// Programs write up to 100 dots an inch when they know no better.
const COARSEST_SCAN: f64 = INCH / 101.0;
/// No decoder here expands a byte to more than this.
const MOST_COMPRESSED: u64 = 4096;

/// Decoded samples.
struct Samples<'a> {
    rows: usize,
    columns: usize,
    colours: usize,
    alpha: bool,
    /// The sample of a pixel and a channel.
    get: &'a dyn Fn(usize, usize) -> f64,
    full_scale: Option<f64>,
    pixel: Option<[f64; 2]>,
}

impl Samples<'_> {
    fn radiograph(&self, format: &'static str, hints: &Hints) -> Result<Radiograph> {
        let Self { rows, columns, colours, alpha, get, full_scale, .. } = *self;
        let colour = colours == 3
            && (0..rows * columns).any(|at| get(at, 0) != get(at, 1) || get(at, 0) != get(at, 2));
        let channel = hints.channel.filter(|_| colour).unwrap_or(0);
        let image = Image::build(rows, columns, |row, column| {
            let at = row * columns + column;
            if alpha && get(at, colours) == 0.0 { f64::NAN } else { get(at, channel) }
        })?;
        let mut found = Radiograph { format, image, full_scale, colour, ..Radiograph::default() };
        found.stated.pixel =
            self.pixel.filter(|sides| sides.iter().all(|&side| side > 0.0 && side < COARSEST_SCAN));
        found.needs.extend((colour && hints.channel.is_none()).then_some("--channel"));
        found.notes.push("Its first row is taken as the lowest y. If its top is up, add --flip y: a mirror image reverses the field.".into());
        Ok(found)
    }
}

/// Room for the samples, unless the file is too short to hold them.
fn buffer(path: &Path, bytes: usize) -> Result<Vec<u8>> {
    let length = path.metadata()?.len();
    ensure!(
        bytes as u64 <= length.saturating_mul(MOST_COMPRESSED),
        "the file is truncated: it claims {bytes} bytes of pixels, but has {length} in all"
    );
    zeros(bytes)
}

pub fn png(path: &Path, hints: &Hints) -> Result<Radiograph> {
    const DAMAGED: &str = "the PNG is damaged or truncated";
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path)?));
    let header = decoder.read_header_info().context(DAMAGED)?;
    let (rows, columns) = (header.height as usize, header.width as usize);
    check_size(rows, columns)?;
    // Whole bytes stay as they are, so that a count is never rescaled.
    if header.color_type == png::ColorType::Indexed || (header.bit_depth as u8) < 8 {
        decoder.set_transformations(png::Transformations::EXPAND);
    }
    let mut reader = decoder.read_info().context(DAMAGED)?;
    let mut bytes = buffer(path, reader.output_buffer_size().context(DAMAGED)?)?;
    let frame = reader.next_frame(&mut bytes).context(DAMAGED)?;
    reader.finish().context(DAMAGED)?;
    let (channels, wide) = (frame.color_type.samples(), frame.bit_depth == png::BitDepth::Sixteen);
    let get = |pixel: usize, channel: usize| {
        let at = pixel * channels + channel;
        if wide {
            u16::from_be_bytes([bytes[2 * at], bytes[2 * at + 1]]).into()
        } else {
            bytes[at].into()
        }
    };
    let density = reader.info().pixel_dims.filter(|density| density.unit == png::Unit::Meter);
    let pixel =
        density.map(|density| [density.xppu, density.yppu].map(|dots| 1.0 / f64::from(dots)));
    let (alpha, full_scale) = (channels % 2 == 0, Some(if wide { 65535.0 } else { 255.0 }));
    Samples {
        rows,
        columns,
        colours: channels - usize::from(alpha),
        alpha,
        get: &get,
        full_scale,
        pixel,
    }
    .radiograph("PNG", hints)
}

fn sample<T: bytemuck::Pod + Into<f64>>(bytes: &[u8]) -> f64 {
    bytemuck::pod_read_unaligned::<T>(bytes).into()
}

pub fn tiff(path: &Path, hints: &Hints) -> Result<Radiograph> {
    const DAMAGED: &str = "the TIFF is damaged, truncated or of an unsupported kind";
    let mut limits = Limits::default();
    limits.intermediate_buffer_size = path.metadata()?.len() as usize;
    let mut decoder =
        Decoder::new(BufReader::new(File::open(path)?)).context(DAMAGED)?.with_limits(limits);
    if let Some(page) = hints.page {
        decoder.seek_to_image(page - 1).with_context(|| format!("it has no page {page}"))?;
    }
    let (columns, rows) =
        decoder.dimensions().map(|(width, height)| (width as usize, height as usize))?;
    check_size(rows, columns)?;
    let (colours, alpha, bits) = match decoder.colortype().context(DAMAGED)? {
        ColorType::Gray(bits) => (1, false, bits),
        ColorType::GrayA(bits) => (1, true, bits),
        ColorType::RGB(bits) => (3, false, bits),
        ColorType::RGBA(bits) => (3, true, bits),
        other => bail!("its samples are {other:?}; save it as grey or RGB"),
    };
    let mut tag = |tag: Tag| {
        decoder
            .find_tag_unsigned_vec::<u32>(tag)
            .ok()
            .flatten()
            .and_then(|values| values.first().copied())
    };
    let (kind, planar, inverted) = (
        tag(Tag::SampleFormat).unwrap_or(1),
        tag(Tag::PlanarConfiguration) == Some(2),
        tag(Tag::PhotometricInterpretation) == Some(0),
    );
    let unit = [(2, INCH), (3, 0.01)]
        .into_iter()
        .find(|unit| unit.0 == tag(Tag::ResolutionUnit).unwrap_or(2));
    let convert: fn(&[u8]) -> f64 = match (kind, bits) {
        (1, 8) => sample::<u8>,
        (1, 16) => sample::<u16>,
        (1, 32) => sample::<u32>,
        (1, 64) => |bytes| bytemuck::pod_read_unaligned::<u64>(bytes) as f64,
        (2, 8) => sample::<i8>,
        (2, 16) => sample::<i16>,
        (2, 32) => sample::<i32>,
        (2, 64) => |bytes| bytemuck::pod_read_unaligned::<i64>(bytes) as f64,
        (3, 32) => sample::<f32>,
        (3, 64) => sample::<f64>,
        _ => bail!("its samples have {bits} bits; save it with 8, 16, 32 or 64"),
    };
    ensure!(!inverted || kind == 1, "it is stored with white as zero; save it with black as zero");
    let [width, height] =
        [Tag::XResolution, Tag::YResolution].map(|tag| match decoder.find_tag(tag) {
            Ok(Some(Value::Rational(dots, units))) => {
                unit.map(|(_, unit)| unit * f64::from(units) / f64::from(dots))
            }
            _ => None,
        });
    let (size, channels) = (usize::from(bits / 8), colours + usize::from(alpha));
    let mut bytes = buffer(path, rows * columns * channels * size)?;
    decoder.read_image_bytes(&mut bytes).context(DAMAGED)?;
    let full_scale = (kind == 1).then(|| 2f64.powi(bits.into()) - 1.0);
    let get = |pixel: usize, channel: usize| {
        let at = if planar { channel * rows * columns + pixel } else { pixel * channels + channel };
        let value = convert(&bytes[at * size..][..size]);
        // The decoder turns such a picture the way it would be shown, but the stored values count.
        full_scale.filter(|_| inverted).map_or(value, |white| white - value)
    };
    let pixel = width.zip(height).map(<[f64; 2]>::from);
    let mut found = Samples { rows, columns, colours, alpha, get: &get, full_scale, pixel }
        .radiograph("TIFF", hints)?;
    let is_thumbnail = |decoder: &mut Decoder<_>| {
        decoder
            .find_tag_unsigned::<u32>(Tag::NewSubfileType)
            .is_ok_and(|kind| kind.is_some_and(|kind| kind & 1 == 1))
    };
    if hints.page.is_none()
        && decoder.more_images()
        && !(decoder.next_image().is_ok() && is_thumbnail(&mut decoder))
    {
        found.notes.push("It has several pages.".into());
        found.needs.push("--page");
    }
    Ok(found)
}
