//! The Fortran module: constants, types with their defaults, and the C interfaces.

use crate::model::{Api, Item, Member, Type, is_descriptor, is_list};
use crate::spelling::{comment, raw, scalar, statement};
use crate::wrapper::Wrapper;

/// A value of each type that an array may have, and its constant.
const ELEMENTS: [(&str, &str); 8] = [
    ("0.0_c_double", "F64"),
    ("0.0_c_float", "F32"),
    ("0_c_int16_t", "U16"),
    ("0_c_int32_t", "I32"),
    ("0_c_int64_t", "I64"),
    ("0_c_int8_t", "U8"),
    (".true._4", "I32"),
    (".true._c_bool", "U8"),
];

/// Reads the next default from a struct's bytes, which hold each member at its natural alignment.
fn default(kind: &Type, bytes: &[u8], offset: &mut usize) -> String {
    let name = if matches!(kind, Type::Pointer { .. }) { "void" } else { kind.name() };
    let size = match name {
        "char" => 1,
        "int32_t" => 4,
        _ if is_descriptor(name) => size_of::<pradkit_ffi::pradkit_array>(),
        _ => 8,
    };
    let start = offset.next_multiple_of(size.min(8));
    *offset = start + size;
    let mut word = [0; 8];
    word[..size.min(8)].copy_from_slice(&bytes[start..][..size.min(8)]);
    match name {
        "double" => format!("{:?}_c_double", f64::from_le_bytes(word)),
        "int32_t" | "int64_t" => u64::from_le_bytes(word).to_string(),
        // The wrappers set the size, which depends on the platform.
        "size_t" | "ptrdiff_t" => "0".into(),
        "char" => "c_null_char".into(),
        "void" => "c_null_ptr".into(),
        "pradkit_field_function"
        | "pradkit_part_function"
        | "pradkit_loop_function"
        | "pradkit_progress_function" => "c_null_funptr".into(),
        _ => "pradkit_array()".into(),
    }
}

/// The members whose defaults are not zero, with those defaults.
pub fn defaults(item: &Item) -> Vec<String> {
    let (mut bytes, mut offset) = ([0; 4096], 0);
    pradkit_ffi::default_bytes(&item.name, &mut bytes);
    let describe = |member: &Member| {
        let count = if let Type::Array(_, length) = member.kind { length } else { 1 };
        let values: Vec<String> = (0..count)
            .map(|_| default(&member.kind, &bytes, &mut offset).replace("_c_double", ""))
            .collect();
        let is_set = values.iter().any(|value| value.parse().is_ok_and(|value: f64| value != 0.0));
        is_set.then(|| {
            if count > 1 {
                format!("{} {{{}}}", member.name, values.join(", "))
            } else {
                format!("{} {}", member.name, values[0])
            }
        })
    };
    item.members.iter().filter_map(describe).collect()
}

fn derived_type(item: &Item) -> String {
    let (mut bytes, mut offset) = ([0; 4096], 0);
    let known = pradkit_ffi::default_bytes(&item.name, &mut bytes).is_some();
    assert_eq!(known, item.is_sized(), "list {} in ffi/src/boundary/defaults.rs", item.name);
    let mut text = format!("\n{}  type, public, bind(c) :: {}\n", comment(2, &item.doc), item.name);
    for member in &item.members {
        let (name, mut next) = (&member.name, || default(&member.kind, &bytes, &mut offset));
        let declaration = match &member.kind {
            Type::Pointer { .. } => format!("type(c_ptr) :: {name} = {}", next()),
            Type::Named(kind) => format!("{} :: {name} = {}", scalar(kind), next()),
            Type::Array(kind, length) => {
                let values: Vec<String> = (0..*length).map(|_| next()).collect();
                let list = if *length > 4 && values.iter().all(|value| *value == values[0]) {
                    values[0].clone()
                } else {
                    format!("[{}]", values.join(", "))
                };
                format!("{} :: {name}({length}) = {list}", scalar(kind))
            }
        };
        text += &(comment(4, if name == "size" { &[] } else { &member.doc })
            + &statement(4, &declaration));
    }
    text + "  end type\n"
}

fn interface(function: &Item, result: &Type) -> String {
    let names: Vec<&str> = function.members.iter().map(|member| &*member.name).collect();
    let is_void = result.name() == "void";
    let (form, ending) =
        if is_void { ("subroutine", "") } else { ("function", " result(outcome)") };
    let mut text = statement(4, &format!("{form} {}({}) &", raw(&function.name), names.join(", ")));
    text += &format!("        bind(c, name='{}'){ending}\n      import\n", function.name);
    for member in &function.members {
        let name = &member.name;
        text += &match &member.kind {
            Type::Pointer { target, .. } if target == "void" => {
                format!("      integer(c_int8_t) :: {name}(*)\n")
            }
            Type::Pointer { target, .. } if target == "char" => {
                format!("      character(kind=c_char) :: {name}(*)\n")
            }
            Type::Pointer { target, .. } if is_list(name) => {
                format!("      {} :: {name}(*)\n", scalar(target))
            }
            Type::Pointer { target, .. } => {
                format!("      {}, optional :: {name}\n", scalar(target))
            }
            kind => format!("      {}, value :: {name}\n", scalar(kind.name())),
        };
    }
    if is_void {
        return text + "    end subroutine\n";
    }
    let result = if result.name() == "char" { "type(c_ptr)".into() } else { scalar(result.name()) };
    text + &format!("      {result} :: outcome\n    end function\n")
}

pub fn module(api: &Api) -> String {
    let mut text = include_str!("text/introduction.f90").to_owned() + "\n";
    for constant in &api.constants {
        let (kind, suffix) = if constant.real {
            ("real(c_double)", "_c_double")
        } else {
            ("integer(c_int32_t)", "")
        };
        text += &comment(2, &constant.doc);
        text += &format!(
            "  {kind}, parameter, public :: {} = {}{suffix}\n",
            constant.name, constant.value
        );
    }
    text.extend(api.structs.iter().map(derived_type));
    let names: Vec<&str> = api.wrapped().map(|(function, _)| &*function.name).collect();
    text += &format!(
        "\n{}\n  interface\n",
        statement(2, &format!("public :: pradkit_name, {}", names.join(", ")))
    );
    text.extend(api.wrapped().map(|(function, result)| interface(function, result)));
    text += include_str!("text/describe.f90");
    text += "  end interface\n\ncontains\n\n";
    text.extend(api.wrapped().map(|(function, result)| Wrapper::new(api, function, result).text()));
    let cases = ELEMENTS.map(|(model, code)| format!("    call raw_fortran_describe(array, {model}, reals(::7), integers(::7), PRADKIT_{code}, view)"));
    text + &include_str!("text/support.f90").replace("@TYPES@", &cases.join("\n"))
}
