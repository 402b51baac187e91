//! VTK's legacy format: lines of keywords, each followed by its numbers as text or big-endian.

use super::grid::{Grid, OTHER_GRID, Points, Variable};
use super::packing::{Packed, encoding};
use crate::read::choice::MOST_ARRAYS;
use crate::read::text::excerpt;
use anyhow::{Context, Result, bail, ensure};

const TRUNCATED: &str = "the file is truncated";
const LONGEST_LINE: usize = 1024;

struct Cursor<'a> {
    rest: &'a [u8],
    is_binary: bool,
}

impl<'a> Cursor<'a> {
    fn line(&mut self) -> &'a [u8] {
        let length = memchr::memchr(b'\n', self.rest).map_or(self.rest.len(), |at| at + 1);
        self.rest.split_off(..length).unwrap_or_default().trim_ascii()
    }

    /// The words of the next line that has any, past any metadata. There are none at the end.
    fn words(&mut self) -> Vec<String> {
        loop {
            self.rest = self.rest.trim_ascii_start();
            let line = self.line();
            if line != b"METADATA" {
                let line = String::from_utf8_lossy(&line[..line.len().min(LONGEST_LINE)]);
                return line.split_whitespace().map(String::from).collect();
            }
            while !self.line().is_empty() {}
        }
    }

    /// Passes over `count` numbers of a type.
    fn array(&mut self, count: usize, kind: &str) -> Result<Packed<'a>> {
        let all = self.rest;
        if kind == "string" {
            ensure!(count <= all.len(), TRUNCATED);
            for _ in 0..count {
                self.line();
            }
            return Ok(Packed::Other);
        }
        let encoding =
            encoding(kind, true).with_context(|| format!("{kind:?} is no known type"))?;
        if self.is_binary {
            let bytes = self.rest.split_off(..count.saturating_mul(encoding.size));
            return Ok(Packed::Plain(bytes.context(TRUNCATED)?, encoding));
        }
        // A number ends where a blank follows anything else.
        let (mut left, mut was_blank, mut length) = (count, true, 0);
        while left > 0 {
            ensure!(length <= all.len(), TRUNCATED);
            let is_blank = all.get(length).is_none_or(|&byte| byte <= b' ');
            left -= usize::from(is_blank & !was_blank);
            (was_blank, length) = (is_blank, length + 1);
        }
        Ok(Packed::Text(self.rest.split_off(..length.min(all.len())).unwrap_or_default()))
    }
}

fn number<T: std::str::FromStr>(word: &str) -> Result<T> {
    word.parse()
        .ok()
        .with_context(|| format!("{} is not a number of its kind", excerpt(word.as_bytes())))
}

pub(super) fn parse(bytes: &[u8]) -> Result<Grid<'_>> {
    let mut cursor = Cursor { rest: bytes, is_binary: false };
    let [_, _, format] = [(); 3].map(|()| cursor.line());
    cursor.is_binary = format.eq_ignore_ascii_case(b"binary");
    ensure!(
        cursor.is_binary || format.eq_ignore_ascii_case(b"ascii"),
        "its third line must be ASCII or BINARY"
    );
    let (mut counts, mut first, mut steps) = (None, [0.0; 3], [1.0; 3]);
    let (mut listed, mut variables) = ([None, None, None], Vec::new());
    // Whether the arrays that follow are of cells, and their rows; and those left in a FIELD.
    let (mut section, mut fields) = (None, 0usize);
    let mut is_even = true;
    for _ in 0..MOST_ARRAYS {
        let owned = cursor.words();
        let Some(keyword) = owned.first().map(|word| word.to_uppercase()) else {
            ensure!(fields == 0 && (is_even || listed.iter().all(Option::is_some)), TRUNCATED);
            let points = std::array::from_fn(|axis| match listed[axis].take() {
                Some(packed) => Points::Listed(packed),
                None => Points::Even { first: first[axis], step: steps[axis] },
            });
            return Ok(Grid {
                counts: counts.context("it states no DIMENSIONS")?,
                points,
                variables,
            });
        };
        let words: Vec<&str> = owned.iter().map(String::as_str).collect();
        let rows = section.map_or(0, |(_, rows)| rows);
        let mut array = None;
        match (&*keyword, &words[1..]) {
            (_, &[parts, rows, kind]) if fields > 0 => {
                fields -= 1;
                array = Some((words[0], number(parts)?, number(rows)?, kind));
            }
            ("DATASET", [kind]) => {
                is_even = kind.eq_ignore_ascii_case("structured_points");
                ensure!(
                    is_even || kind.eq_ignore_ascii_case("rectilinear_grid"),
                    "it is a {kind}, but {OTHER_GRID}"
                );
            }
            ("DIMENSIONS", [x, y, z]) => counts = Some([number(x)?, number(y)?, number(z)?]),
            ("ORIGIN", [x, y, z]) => first = [number(x)?, number(y)?, number(z)?],
            ("SPACING" | "ASPECT_RATIO", [x, y, z]) => steps = [number(x)?, number(y)?, number(z)?],
            ("X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES", [count, kind]) => {
                listed[usize::from(keyword.as_bytes()[0] - b'X')] =
                    Some(cursor.array(number(count)?, kind)?);
            }
            ("POINT_DATA" | "CELL_DATA", [rows]) => {
                section = Some((keyword == "CELL_DATA", number(rows)?))
            }
            ("FIELD", [_, count]) => fields = number(count)?,
            ("SCALARS", [name, kind, parts @ ..]) => {
                if cursor.rest.trim_ascii_start().starts_with(b"LOOKUP_TABLE") {
                    cursor.words();
                }
                array =
                    Some((*name, parts.first().map_or(Ok(1), |parts| number(parts))?, rows, *kind));
            }
            ("VECTORS" | "NORMALS", [name, kind]) => array = Some((*name, 3, rows, *kind)),
            ("TENSORS", [name, kind]) => array = Some((*name, 9, rows, *kind)),
            ("TENSORS6", [name, kind]) => array = Some((*name, 6, rows, *kind)),
            ("GLOBAL_IDS" | "PEDIGREE_IDS", [name, kind]) => array = Some((*name, 1, rows, *kind)),
            ("TEXTURE_COORDINATES", [name, parts, kind]) => {
                array = Some((*name, number(parts)?, rows, *kind))
            }
            ("COLOR_SCALARS", [name, parts]) => {
                array = Some((*name, number(parts)?, rows, "unsigned_char"))
            }
            ("LOOKUP_TABLE", [_, count]) => {
                cursor.array(number::<usize>(count)?.saturating_mul(4), "unsigned_char")?;
            }
            _ => bail!(
                "the file is damaged: {} is not understood",
                excerpt(words.join(" ").as_bytes())
            ),
        }
        if let Some((name, components, own, kind)) = array {
            let packed = cursor.array(usize::saturating_mul(components, own), kind)?;
            if let Some((is_of_cells, _)) = section.filter(|_| own == rows && components > 0) {
                let needed = counts
                    .unwrap_or_default()
                    .map(|count: usize| count.saturating_sub(is_of_cells.into()).max(1));
                ensure!(
                    needed.iter().fold(1usize, |all, &count| all.saturating_mul(count)) == rows,
                    "its array {name:?} has {rows} rows, which do not fit its DIMENSIONS"
                );
                variables.push(Variable {
                    name: name.replace("%20", " "),
                    is_of_cells,
                    components,
                    packed,
                });
            }
        }
    }
    bail!("it holds more than the limit of 10000 arrays")
}
