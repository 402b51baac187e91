//! Fortran's words for types, and its rules for lines.

use crate::model::is_descriptor;

/// The Fortran type for a C one.
pub fn scalar(name: &str) -> String {
    match name {
        "double" => "real(c_double)".into(),
        "char" => "character(kind=c_char)".into(),
        "int32_t" | "int64_t" | "size_t" | "ptrdiff_t" => format!("integer(c_{name})"),
        "pradkit_field_function"
        | "pradkit_part_function"
        | "pradkit_loop_function"
        | "pradkit_progress_function" => "type(c_funptr)".into(),
        _ if is_descriptor(name) => "type(pradkit_array)".into(),
        _ => format!("type({name})"),
    }
}

/// One statement, continued at its commas to fit the line.
pub fn statement(indent: usize, text: &str) -> String {
    let (mut lines, mut line) = (String::new(), " ".repeat(indent));
    for piece in text.split_inclusive(", ") {
        if line.len() + piece.len() > 98 && !line.trim().is_empty() {
            lines += &format!("{line}&\n");
            line = " ".repeat(indent + 4);
        }
        line += piece;
    }
    format!("{lines}{line}\n")
}

pub fn comment(indent: usize, doc: &[String]) -> String {
    doc.iter().map(|line| format!("{:indent$}! {line}\n", "")).collect()
}

/// The name of a C function inside the module.
pub fn raw(name: &str) -> String {
    name.replacen("pradkit_", "raw_", 1)
}
