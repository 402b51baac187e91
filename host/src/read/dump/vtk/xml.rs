//! VTK's XML files of an even grid, `.vti`, and of a rectilinear one, `.vtr`.

use super::grid::{Grid, OTHER_GRID, Points, Variable};
use super::packing::{Compressor, Framing, Packed, encoding};
use crate::read::choice::MOST_ARRAYS;
use anyhow::{Context, Result, bail, ensure};
use memchr::memmem::find;
use quick_xml::events::{BytesStart, Event};

const DAMAGED: &str = "the file is damaged or truncated";

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.value.into_owned())
}

/// An attribute's numbers, or the `usual` ones where it is absent.
fn numbers<const N: usize>(
    tag: &BytesStart<'_>,
    name: &str,
    usual: Option<[f64; N]>,
) -> Result<[f64; N]> {
    let parse = |text: String| {
        let all = text.split_whitespace().map(|word| word.parse().ok());
        all.collect::<Option<Vec<f64>>>()?.try_into().ok()
    };
    attribute(tag, name)
        .map_or(usual, parse)
        .with_context(|| format!("its {name} is not {N} numbers"))
}

/// The appended data, and whether they are in base64.
type Appended<'a> = (&'a [u8], bool);

/// What the outermost tag says of all the arrays.
#[derive(Clone, Copy)]
struct Style<'a> {
    big_endian: bool,
    framing: Framing,
    appended: Appended<'a>,
}

impl<'a> Style<'a> {
    fn new(tag: &BytesStart<'_>, appended: Appended<'a>) -> Result<Self> {
        let kind = attribute(tag, "type").unwrap_or_default();
        ensure!(
            ["ImageData", "RectilinearGrid"].contains(&&*kind),
            "it is a {kind}, but {OTHER_GRID}"
        );
        let big_endian = attribute(tag, "byte_order").as_deref() == Some("BigEndian");
        let header = attribute(tag, "header_type").unwrap_or("UInt32".into());
        let header = encoding(&header, big_endian).filter(|own| own.size >= 4).context(DAMAGED)?;
        let compressor = match attribute(tag, "compressor").as_deref() {
            None | Some("") => Compressor::None,
            Some("vtkZLibDataCompressor") => Compressor::Zlib,
            Some("vtkLZ4DataCompressor") => Compressor::Lz4,
            Some(other) => {
                bail!("its compressor, {other}, is not supported; save it with zlib, LZ4 or none")
            }
        };
        Ok(Self { big_endian, framing: Framing { header, compressor, is_base64: true }, appended })
    }

    /// A `DataArray`, given all that follows its opening tag.
    fn array(self, tag: &BytesStart<'_>, after: &'a [u8]) -> Result<Packed<'a>> {
        let kind = attribute(tag, "type").and_then(|name| encoding(&name, self.big_endian));
        let Some(kind) = kind else { return Ok(Packed::Other) };
        // Some writers put further tags before the values.
        let mut inline = after.trim_ascii_start();
        while inline.starts_with(b"<InformationKey") {
            let end = b"</InformationKey>";
            inline = inline[find(inline, end).context(DAMAGED)? + end.len()..].trim_ascii_start();
        }
        let inline = &inline[..memchr::memchr(b'<', inline).unwrap_or(0)];
        Ok(match attribute(tag, "format").as_deref() {
            Some("appended") => {
                let (data, is_base64) = self.appended;
                let data =
                    data.get(numbers::<1>(tag, "offset", None)?[0] as usize..).context(DAMAGED)?;
                Packed::Framed(data, kind, Framing { is_base64, ..self.framing })
            }
            Some("binary") => Packed::Framed(inline, kind, self.framing),
            _ => Packed::Text(inline),
        })
    }
}

/// The XML, and what is appended. Raw data are no XML.
fn split(bytes: &[u8]) -> Result<(&[u8], Appended<'_>)> {
    let Some(at) = find(bytes, b"<AppendedData") else { return Ok((bytes, (&[], false))) };
    let (tag, data) = bytes[at..].split_at(memchr::memchr(b'_', &bytes[at..]).context(DAMAGED)?);
    Ok((&bytes[..at], (&data[1..], find(tag, b"base64").is_some())))
}

pub(super) fn parse(bytes: &[u8]) -> Result<Grid<'_>> {
    let (head, appended) = split(bytes)?;
    let mut reader = quick_xml::Reader::from_reader(head);
    let (mut style, mut extent, mut section) = (None, None, String::new());
    let (mut origin, mut steps) = (None, [1.0; 3]);
    let (mut listed, mut variables) = (Vec::new(), Vec::new());
    let mut is_closed = false;
    loop {
        let tag = match reader.read_event().ok().context(DAMAGED)? {
            Event::Start(tag) | Event::Empty(tag) => tag,
            Event::End(tag) if tag.name().as_ref() == "Piece" => {
                is_closed = true;
                continue;
            }
            Event::Eof => break,
            _ => continue,
        };
        match tag.name().as_ref() {
            "VTKFile" => style = Some(Style::new(&tag, appended)?),
            "ImageData" => {
                let upright = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];
                ensure!(
                    numbers(&tag, "Direction", Some(upright))? == upright,
                    "its grid is turned, but {OTHER_GRID}"
                );
                origin = Some(numbers(&tag, "Origin", Some([0.0; 3]))?);
                steps = numbers(&tag, "Spacing", Some(steps))?;
            }
            "Piece" => {
                ensure!(extent.is_none(), "it has several pieces, but {OTHER_GRID}");
                extent = Some(numbers::<6>(&tag, "Extent", None)?);
            }
            name @ ("PointData" | "CellData" | "Coordinates" | "FieldData") => {
                section = name.into()
            }
            "DataArray" if section != "FieldData" => {
                let after = head.get(reader.buffer_position() as usize..).context(DAMAGED)?;
                let packed = style.context(DAMAGED)?.array(&tag, after)?;
                let [components] = numbers(&tag, "NumberOfComponents", Some([1.0]))?;
                ensure!(
                    listed.len() + variables.len() < MOST_ARRAYS,
                    "it holds more than the limit of 10000 arrays"
                );
                if section == "Coordinates" {
                    listed.push(Points::Listed(packed));
                } else {
                    let name = attribute(&tag, "Name").unwrap_or_default();
                    let components = (components as usize).max(1);
                    variables.push(Variable {
                        name,
                        is_of_cells: section == "CellData",
                        components,
                        packed,
                    });
                }
            }
            _ => {}
        }
    }
    let extent = extent.filter(|_| is_closed).context(DAMAGED)?;
    let even = |origin: [f64; 3]| {
        [0, 1, 2].map(|axis| Points::Even {
            first: origin[axis] + extent[2 * axis] * steps[axis],
            step: steps[axis],
        })
    };
    let points =
        origin.map(even).or(listed.try_into().ok()).context("it lacks its three coordinates")?;
    let counts = [0, 1, 2].map(|axis| (extent[2 * axis + 1] - extent[2 * axis] + 1.0) as usize);
    Ok(Grid { counts, points, variables })
}
