//! What separates a table's cells.

use super::number::{Cell, parse};
use crate::read::text::Text;

/// Stands for any run of blanks.
const BLANKS: u8 = b' ';
/// In order of preference.
const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', BLANKS];
/// The guess rests on the last lines that have been read ahead, since titles come first.
const SAMPLE_LINES: usize = 24;

pub const MISPARTED: &str = "its numbers are parted otherwise than those of the other rows";

/// How many numbers a line has, if it has nothing else but separators of any kind.
pub fn loose_numbers(line: &[u8]) -> usize {
    let words = line.split(|byte| SEPARATORS.contains(byte)).filter(|word| !word.is_empty());
    let is_number = |word: &&[u8]| fast_float2::parse::<f64, _>(word).is_ok();
    if words.clone().all(|word| is_number(&word)) { words.count() } else { 0 }
}

#[derive(Clone, Copy)]
pub struct Dialect {
    separator: u8,
    /// Whether the table may part thousands with points.
    wary: bool,
}

impl Dialect {
    pub fn guess(text: &Text) -> Self {
        Self::best(text, false).0
    }

    /// The same for a list, which may have columns of words.
    pub fn guess_columns(text: &Text) -> Self {
        let [(strict, fits), (loose, rows)] = [false, true].map(|wordy| Self::best(text, wordy));
        if 2 * fits >= rows { strict } else { loose }
    }

    /// The likeliest dialect, and how many lines it fits.
    fn best(text: &Text, wordy: bool) -> (Self, usize) {
        let (mut best, mut most, mut cells) =
            (Self { separator: BLANKS, wary: false }, 0, Vec::new());
        let sample: Vec<&[u8]> = text
            .sample()
            .rev()
            .filter(|line| !best.content(line).is_empty())
            .take(SAMPLE_LINES)
            .collect();
        let commas = sample.iter().any(|line| line.contains(&b','));
        for separator in SEPARATORS {
            let dialect =
                Self { separator, wary: separator == b';' || commas && separator != b',' };
            // The lines that are numbers throughout, but for a label.
            let fits = sample.iter().filter(|line| {
                if separator != BLANKS && !line.contains(&separator) {
                    return false;
                }
                dialect.split(dialect.content(line), &mut cells);
                let numbers =
                    cells.iter().filter(|cell| !matches!(cell, Cell::Empty | Cell::Word)).count();
                let words = cells
                    .iter()
                    .filter(|&&cell| cell != Cell::Empty)
                    .skip(1)
                    .filter(|&&cell| cell == Cell::Word);
                numbers >= 2 && (wordy || 8 * words.count() < numbers)
            });
            let score = fits.count();
            // Blanks must win clearly: they also part the cells of a table with empty ones.
            if score > most * if separator == BLANKS { 2 } else { 1 } {
                (best, most) = (dialect, score);
            }
        }
        (best, most)
    }

    pub fn is_continental(self) -> bool {
        self.separator == b';'
    }

    /// A line without its comment, and without the brackets of a printed matrix.
    pub fn content(self, line: &[u8]) -> &[u8] {
        let start = line.trim_ascii_start();
        // A spreadsheet's errors, such as #N/A and #DIV/0!, are cells and not comments.
        let is_error = |text: &[u8]| {
            [&b"#N/A"[..], b"#DIV/", b"#NUM!", b"#VALUE!", b"#REF!", b"#NAME?"]
                .iter()
                .any(|error| text.starts_with(error))
        };
        if start.is_empty()
            || start.starts_with(b"//")
            || b"#%!".contains(&start[0]) && !is_error(start)
        {
            return &[];
        }
        let comment = memchr::memchr3_iter(b'#', b'%', b'!', line)
            .find(|&at| at > 0 && line[at - 1].is_ascii_whitespace() && !is_error(&line[at..]));
        let mut line = &line[..comment.unwrap_or(line.len())];
        if let Some(last) = memchr::memrchr2(b'[', b'{', line).filter(|&at| at < 40) {
            let rest = line[last + 1..].trim_ascii_start();
            if rest.first().is_none_or(|byte| byte.is_ascii_digit() || b"-.nN".contains(byte))
                && line[..last].iter().all(|byte| !byte.is_ascii_digit())
            {
                line = rest;
            }
        }
        while let [rest @ .., last] = line {
            let closes = b"]}) ".contains(last)
                || *last == b';' && self.separator != b';'
                || *last == b',' && rest.last().is_some_and(|byte| b"]}".contains(byte));
            if !closes {
                break;
            }
            line = rest;
        }
        line
    }

    fn each(self, line: &[u8], mut visit: impl FnMut(&[u8])) {
        if self.separator == BLANKS {
            line.split(u8::is_ascii_whitespace).filter(|cell| !cell.is_empty()).for_each(visit);
        } else if memchr::memchr(b'"', line).is_none() {
            line.split(|&byte| byte == self.separator).for_each(visit);
        } else {
            let mut reader = csv::ReaderBuilder::new()
                .has_headers(false)
                .delimiter(self.separator)
                .from_reader(line);
            reader.byte_records().flatten().for_each(|record| record.iter().for_each(&mut visit));
        }
    }

    /// Appends a line that holds only whole numbers with one separator between each, as most tables
    /// of counts do, in one pass. Any other line leaves `values` as it was.
    pub fn split_counts(self, line: &[u8], values: &mut Vec<f64>) -> bool {
        let (start, mut count, mut digits) = (values.len(), 0i64, 0);
        for &byte in line {
            if byte.is_ascii_digit() && digits < 15 {
                (count, digits) = (10 * count + i64::from(byte - b'0'), digits + 1);
            } else if byte == self.separator && digits > 0 {
                values.push(count as f64);
                (count, digits) = (0, 0);
            } else {
                digits = 0;
                break;
            }
        }
        if digits > 0 {
            values.push(count as f64)
        } else {
            values.truncate(start)
        }
        digits > 0
    }

    /// Fills `numbers` from the first cells of a line, if all of them are plain numbers.
    #[inline]
    pub fn leading_numbers(self, mut line: &[u8], numbers: &mut [f64]) -> bool {
        for number in numbers {
            while let [b' ', rest @ ..] = line {
                line = rest;
            }
            let Ok((value, length)) = fast_float2::parse_partial(line) else { return false };
            *number = value;
            line = match &line[length..] {
                [next, rest @ ..] if *next == self.separator => rest,
                [] => &[],
                _ => return false,
            };
        }
        !self.wary
    }

    /// The cells of a heading, which may be a comment. A unit in brackets stays with its name.
    pub fn words(self, line: &[u8]) -> Vec<String> {
        let marks = line.iter().take_while(|byte| b"#%!/ ".contains(byte)).count();
        let (mut words, mut depth) = (Vec::<String>::new(), 0);
        self.each(&line[marks..], |cell| {
            let word = String::from_utf8_lossy(cell).replace('\u{fffd}', "u");
            let word = word.trim().trim_matches('"');
            match words.last_mut().filter(|last| {
                self.separator == BLANKS
                    && (depth > 0 || word.starts_with(['(', '[']) && !last.ends_with([')', ']']))
            }) {
                Some(last) => *last += &format!(" {word}"),
                None => words.push(word.into()),
            }
            depth += word.matches(['(', '[']).count() as isize
                - word.matches([')', ']']).count() as isize;
        });
        words
    }

    pub fn split(self, line: &[u8], cells: &mut Vec<Cell>) {
        cells.clear();
        self.each(line, |cell| cells.push(parse(cell, self.wary)));
    }

    /// The text of one cell.
    pub fn cell(self, line: &[u8], index: usize) -> Vec<u8> {
        let (mut text, mut at) = (Vec::new(), 0);
        self.each(line, |cell| {
            if at == index {
                text = cell.into();
            }
            at += 1;
        });
        text
    }
}
