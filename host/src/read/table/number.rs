//! One cell's number, and the meaning of the commas and points in a table.

use crate::image::reserve;
use anyhow::{Result, bail};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Point,
    Comma,
}

/// What a cell shows of a mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finding {
    Decimal(Mark),
    /// It parts thousands, so the other mark is the decimal one.
    Thousands(Mark),
    /// As in 1,234. The cell is read as a decimal until the table shows otherwise.
    Either(Mark),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Number(f64),
    Marked(f64, Finding),
    Word,
}

const DEAD: [&str; 7] = ["NA", "N/A", "#N/A", "NULL", "None", "-nan(ind)", "1.#QNAN"];

/// A number with a decimal point, in C's notation or Fortran's.
fn plain(text: &str) -> Option<f64> {
    if let Ok(value) = fast_float2::parse(text) {
        return Some(value);
    }
    let (_, length) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    let (mantissa, rest) = text.split_at(length);
    // Fortran drops the letter from an exponent of three digits.
    let bare = rest.len() == 4 && rest.starts_with(['+', '-']) && mantissa.contains('.');
    let exponent = if bare { rest } else { rest.strip_prefix(['D', 'd', 'Q', 'q'])? };
    fast_float2::parse([mantissa, "e", exponent].concat()).ok()
}

/// Whether `text` is digits in groups of three.
fn is_grouped(text: &str, separators: &[char]) -> bool {
    let mut groups = text.trim_start_matches(['+', '-']).split(separators);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let first = groups.next().unwrap_or("");
    let opens = (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0');
    opens && text.contains(separators) && groups.all(|group| group.len() == 3 && digits(group))
}

fn marked(text: &str) -> Option<Cell> {
    let Some(last) = text.rfind([',', '.']) else { return plain(text).map(Cell::Number) };
    let (whole, fraction) = (&text[..last], &text[last + 1..]);
    let ((mark, letter), (other, other_letter)) = match &text[last..=last] {
        "," => ((Mark::Comma, ','), (Mark::Point, '.')),
        _ => ((Mark::Point, '.'), (Mark::Comma, ',')),
    };
    let (spelling, finding) = match (whole.contains(letter), is_grouped(text, &[letter])) {
        (true, true) => (text.replace(letter, ""), Finding::Thousands(mark)),
        (false, true) => ([whole, ".", fraction].concat(), Finding::Either(mark)),
        _ if is_grouped(whole, &[other_letter]) => {
            ([&whole.replace(other_letter, ""), ".", fraction].concat(), Finding::Thousands(other))
        }
        _ => ([whole, ".", fraction].concat(), Finding::Decimal(mark)),
    };
    Some(Cell::Marked(plain(&spelling)?, finding))
}

/// With `wary`, a point may part thousands.
#[inline]
pub fn parse(text: &[u8], wary: bool) -> Cell {
    let text = text.trim_ascii();
    match fast_float2::parse(text) {
        Ok(value) if !(wary && text.contains(&b'.')) => Cell::Number(value),
        _ => parse_slowly(text, wary),
    }
}

fn parse_slowly(text: &[u8], wary: bool) -> Cell {
    const GAPS: [char; 5] = ['\u{a0}', '\u{202f}', '\'', '’', ' '];
    let Ok(text) = str::from_utf8(text) else { return Cell::Word };
    let text = text.trim_matches(['"', '\'']).trim();
    if text.is_empty() {
        return Cell::Empty;
    }
    if DEAD.iter().any(|word| word.eq_ignore_ascii_case(text)) {
        return Cell::Number(f64::NAN);
    }
    let gaps = &GAPS[..if wary { 5 } else { 4 }];
    let cell = if !text.is_ascii() || text.contains(gaps) {
        let whole = text.split([',', '.']).next().unwrap_or("");
        let joined = if is_grouped(whole, gaps) { text.replace(gaps, "") } else { text.into() };
        marked(&joined.replace('−', "-"))
    } else {
        marked(text)
    };
    cell.unwrap_or(Cell::Word)
}

/// What a table has shown of one mark: the first line of each use.
#[derive(Default)]
struct Uses {
    decimal: Option<usize>,
    thousands: Option<usize>,
    either: Option<usize>,
    /// The places of the values that could be either.
    doubtful: Vec<u32>,
}

#[derive(Default)]
pub struct Marks([Uses; 2]);

impl Marks {
    pub fn note(&mut self, finding: Finding, place: usize, line: usize) -> Result<()> {
        match finding {
            Finding::Decimal(mark) => self.0[mark as usize].decimal.get_or_insert(line),
            Finding::Thousands(mark) => {
                self.0[1 - mark as usize].decimal.get_or_insert(line);
                self.0[mark as usize].thousands.get_or_insert(line)
            }
            Finding::Either(mark) => {
                let uses = &mut self.0[mark as usize];
                reserve(&mut uses.doubtful, 1)?;
                uses.doubtful.push(place as u32);
                uses.either.get_or_insert(line)
            }
        };
        Ok(())
    }

    /// Whether a point, and a comma, parts thousands where it could be either. The table has so many
    /// `live` numbers. A `continental` one is separated by semicolons.
    pub fn thousands(
        &self,
        live: usize,
        decimal: Option<Mark>,
        continental: bool,
    ) -> Result<[bool; 2]> {
        let mixed = self.0.iter().all(|uses| uses.decimal.is_some());
        let mut found =
            [Mark::Point, Mark::Comma].map(|mark| decimal.is_some_and(|decimal| decimal != mark));
        for (uses, (mark, name)) in
            self.0.iter().zip([(Mark::Point, "point"), (Mark::Comma, "comma")])
        {
            let Some(line) = uses.either else { continue };
            // Thousands leave smaller numbers bare, which a fixed three decimals would not.
            let uniform = 10 * uses.doubtful.len() > 9 * live;
            found[mark as usize] = match (decimal, uses.decimal, uses.thousands) {
                (Some(decimal), ..) => decimal != mark,
                (_, Some(_), None) if !mixed => false,
                (_, None, Some(_)) => true,
                (_, None, None) if mark == Mark::Point && (uniform || !continental) => false,
                (_, None, None) if mark == Mark::Comma && continental => false,
                _ => bail!(
                    "line {line}: a {name} before three digits may mark decimals or thousands; name the decimal mark with --decimal point or --decimal comma"
                ),
            };
        }
        Ok(found)
    }

    /// Corrects the doubtful values.
    pub fn settle(
        &self,
        values: &mut [f64],
        decimal: Option<Mark>,
        continental: bool,
    ) -> Result<()> {
        let live = values.iter().filter(|value| !value.is_nan()).count();
        for (uses, thousands) in self.0.iter().zip(self.thousands(live, decimal, continental)?) {
            for &place in uses.doubtful.iter().filter(|_| thousands) {
                values[place as usize] = (1000.0 * values[place as usize]).round();
            }
        }
        Ok(())
    }
}
