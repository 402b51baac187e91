//! The C header.

use crate::model::Api;
use anyhow::Result;
use cbindgen::{Builder, Config, DocumentationStyle, Language, Style};
use std::path::Path;

const ENDING: &str = "#ifdef __cplusplus\n}  // extern \"C\"";

pub fn generate(source: &Path) -> Result<(String, Api)> {
    let config = Config {
        language: Language::C,
        header: Some(include_str!("text/introduction.h").trim_end().into()),
        after_includes: Some(format!("\n{}", include_str!("text/sizes.h").trim_end())),
        include_guard: Some("PRADKIT_H".into()),
        no_includes: true,
        sys_includes: vec!["stddef.h".into(), "stdint.h".into()],
        cpp_compat: true,
        usize_is_size_t: true,
        style: Style::Both,
        documentation_style: DocumentationStyle::C99,
        ..Config::default()
    };
    let bindings = Builder::new().with_config(config).with_src(source).generate()?;
    let (api, mut text) = (Api::new(&bindings), Vec::new());
    bindings.write(&mut text);

    let mut defaults = String::from(
        "// Each of these fills a struct with its defaults: pass its address and its sizeof.\n",
    );
    for item in api.structs.iter().filter(|item| item.is_sized()) {
        defaults += &format!("int32_t {0}_defaults({0} *value, size_t size);\n", item.name);
    }
    let mut text = String::from_utf8(text)?.replacen(ENDING, &format!("{defaults}\n{ENDING}"), 1);
    for item in api.structs.iter().filter(|item| item.is_sized()) {
        let (opening, set) =
            (format!("typedef struct {} {{", item.name), crate::fortran::defaults(item));
        if !set.is_empty() {
            let note = format!(
                "// Defaults: {}; the rest are zero.\n// Start from `{}_defaults`, since a zeroed struct lacks these.\n",
                set.join(", "),
                item.name
            );
            text = text.replacen(&opening, &(note + &opening), 1);
        }
    }
    Ok((
        text.replace("struct pradkit_array ", "pradkit_array ")
            .replace("typedef pradkit_array {", "typedef struct pradkit_array {"),
        api,
    ))
}
