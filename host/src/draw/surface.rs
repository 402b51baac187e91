//! A surface that is either pixels or SVG, so that each panel is drawn by one piece of code.

use crate::words::plain;
use base64::Engine;
use plotters::prelude::BitMapBackend;
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};
use std::fmt::Write;

type Failure = <BitMapBackend<'static> as DrawingBackend>::ErrorType;
type Drawn = Result<(), DrawingErrorKind<Failure>>;

/// The font's em, as a share of the size that plotters gives it; and a capital's height in ems.
const EM: f64 = 0.86;
const CAPITAL: f64 = 0.74;

pub enum Surface<'a> {
    Pixels(BitMapBackend<'a>),
    /// The elements so far, and the picture's width and height.
    Svg(&'a mut String, (u32, u32)),
}

pub fn png(
    pixels: &[u8],
    (width, height): (u32, u32),
    sink: &mut dyn std::io::Write,
) -> Result<(), png::EncodingError> {
    let mut encoder = png::Encoder::new(sink, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()
}

fn paint(attribute: &str, BackendColor { alpha, rgb: (red, green, blue) }: BackendColor) -> String {
    let opacity =
        if alpha < 1.0 { format!(" {attribute}-opacity=\"{alpha}\"") } else { String::new() };
    format!("{attribute}=\"#{red:02x}{green:02x}{blue:02x}\"{opacity}")
}

fn look(style: &impl BackendStyle, is_filled: bool) -> String {
    if is_filled {
        return paint("fill", style.color());
    }
    format!(
        "fill=\"none\" {} stroke-width=\"{}\"",
        paint("stroke", style.color()),
        style.stroke_width()
    )
}

fn points(path: impl IntoIterator<Item = BackendCoord>) -> String {
    path.into_iter().map(|(x, y)| format!("{x},{y}")).collect::<Vec<_>>().join(" ")
}

fn add(svg: &mut String, element: std::fmt::Arguments<'_>) -> Drawn {
    writeln!(svg, "{element}").expect("a string takes any text");
    Ok(())
}

impl DrawingBackend for Surface<'_> {
    type ErrorType = Failure;

    fn get_size(&self) -> (u32, u32) {
        match self {
            Self::Pixels(pixels) => pixels.get_size(),
            Self::Svg(_, size) => *size,
        }
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        match self {
            Self::Pixels(pixels) => pixels.draw_pixel((x, y), colour),
            Self::Svg(svg, _) => {
                add(svg, format_args!("<path d=\"M{x} {y}h1v1h-1z\" {}/>", paint("fill", colour)))
            }
        }
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        match self {
            Self::Pixels(pixels) => pixels.draw_line(from, to, style),
            Self::Svg(..) => self.draw_path([from, to], style),
        }
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        low: BackendCoord,
        high: BackendCoord,
        style: &S,
        is_filled: bool,
    ) -> Drawn {
        match self {
            Self::Pixels(pixels) => pixels.draw_rect(low, high, style, is_filled),
            Self::Svg(svg, _) => {
                let corners = points([low, (high.0, low.1), high, (low.0, high.1)]);
                add(svg, format_args!("<polygon points=\"{corners}\" {}/>", look(style, is_filled)))
            }
        }
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        match self {
            Self::Pixels(pixels) => pixels.draw_path(path, style),
            Self::Svg(svg, _) => add(
                svg,
                format_args!("<polyline points=\"{}\" {}/>", points(path), look(style, false)),
            ),
        }
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        is_filled: bool,
    ) -> Drawn {
        match self {
            Self::Pixels(pixels) => pixels.draw_circle((x, y), radius, style, is_filled),
            Self::Svg(svg, _) => add(
                svg,
                format_args!(
                    "<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {}/>",
                    look(style, is_filled)
                ),
            ),
        }
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        match self {
            Self::Pixels(pixels) => pixels.fill_polygon(corners, style),
            Self::Svg(svg, _) => add(
                svg,
                format_args!("<polygon points=\"{}\" {}/>", points(corners), look(style, true)),
            ),
        }
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Drawn {
        let svg = match self {
            Self::Pixels(pixels) => return pixels.draw_text(text, style, (x, y)),
            Self::Svg(svg, _) => svg,
        };
        let size = EM * style.size();
        let anchor = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        // Editors differ on baselines that have names, so the baseline is moved instead.
        let drop = size
            * CAPITAL
            * match style.anchor().v_pos {
                VPos::Top => 1.0,
                VPos::Center => 0.5,
                VPos::Bottom => 0.0,
            };
        let turn = match style.transform() {
            FontTransform::None => 0,
            FontTransform::Rotate90 => 90,
            FontTransform::Rotate180 => 180,
            FontTransform::Rotate270 => 270,
        };
        let weight =
            if style.family().as_str().contains("bold") { " font-weight=\"bold\"" } else { "" };
        let text = plain(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        add(
            svg,
            format_args!(
                "<text transform=\"translate({x} {y}) rotate({turn})\" y=\"{drop:.1}\" font-size=\"{size:.1}\" text-anchor=\"{anchor}\"{weight} {}>{}</text>",
                paint("fill", style.color()),
                quick_xml::escape::escape(text)
            ),
        )
    }

    fn blit_bitmap(
        &mut self,
        (x, y): BackendCoord,
        size @ (width, height): (u32, u32),
        colours: &[u8],
    ) -> Drawn {
        let svg = match self {
            Self::Pixels(pixels) => return pixels.blit_bitmap((x, y), size, colours),
            Self::Svg(svg, _) => svg,
        };
        let mut packed = Vec::new();
        png(colours, size, &mut packed).expect("the colours fill the picture");
        let data = base64::engine::general_purpose::STANDARD.encode(packed);
        add(
            svg,
            format_args!(
                "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" xlink:href=\"data:image/png;base64,{data}\"/>"
            ),
        )
    }
}
