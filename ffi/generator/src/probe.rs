//! Asks the real C and Fortran compilers for every size, offset, default and constant.

use crate::model::{Api, Type};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

fn run(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// A C and a Fortran program that should print the same lines. Values are printed as their bytes.
fn programs(api: &Api) -> [String; 2] {
    let (mut c, mut fortran) = (String::new(), String::new());
    for constant in &api.constants {
        let (name, kind) = (&constant.name, if constant.real { "double" } else { "int32_t" });
        c += &format!(
            "{{ {kind} v = {name}; printf(\"constant {name} \"); show(&v, sizeof v); }}\n"
        );
        fortran +=
            &format!("print '(a,*(z2.2))', 'constant {name} ', transfer({name}, [0_c_int8_t])\n");
    }
    for item in &api.structs {
        let name = &item.name;
        c += &format!(
            "{{ {name} v; memset(&v, 0, sizeof v); printf(\"sizeof {name} %zu\\n\", sizeof v);\n"
        );
        if item.is_sized() {
            c += &format!(
                "if ({name}_defaults(&v, sizeof v) || v.size != sizeof v) return 1;\nv.size = 0;\n"
            );
        }
        fortran += &format!(
            "block\ntype({name}), target :: v\nprint '(a,i0)', 'sizeof {name} ', c_sizeof(v)\n"
        );
        for member in &item.members {
            let (field, label) = (&member.name, format!("member {name} {} ", member.name));
            let kind = if matches!(member.kind, Type::Pointer { .. }) {
                "pointer".into()
            } else {
                member.kind.spelling()
            };
            c += &format!(
                "printf(\"{label}%zu {kind} \", offsetof({name}, {field})); show(&v.{field}, sizeof v.{field});\n"
            );
            fortran += &format!(
                "call show('{label}', transfer(c_loc(v%{field}), 0_c_intptr_t) - transfer(c_loc(v), 0_c_intptr_t), ' {kind} ', transfer(v%{field}, [0_c_int8_t]))\n"
            );
        }
        c += "}\n";
        fortran += "end block\n";
    }
    [
        include_str!("text/probe.c").replace("@BODY@", &c),
        include_str!("text/probe.f90").replace("@BODY@", &fortran),
    ]
}

/// Only the Fortran module calls this, so the header leaves it out.
const FOR_THE_MODULE: &str = "pradkit_fortran_describe";

fn check_exports(api: &Api, library: &Path) -> Result<()> {
    let defaults = api
        .structs
        .iter()
        .filter(|item| item.is_sized())
        .map(|item| format!("{}_defaults", item.name));
    let declared: BTreeSet<String> = api
        .functions
        .iter()
        .map(|(item, _)| item.name.clone())
        .chain(defaults)
        .chain([FOR_THE_MODULE.into()])
        .collect();
    let listing = run(Command::new("nm").args(["--extern-only", "--defined-only"]).arg(library))?;
    let exported = listing
        .lines()
        .filter_map(|line| line.split_whitespace().nth(2))
        .map(String::from)
        .collect();
    let odd: Vec<_> = declared.symmetric_difference(&exported).collect();
    ensure!(odd.is_empty(), "the header and the library differ in {odd:?}");
    Ok(())
}

/// The layout on which both compilers agree.
pub fn layout(api: &Api, include: &Path, library: &Path) -> Result<String> {
    check_exports(api, library)?;
    let folder = library.with_file_name("probe");
    fs::create_dir_all(&folder)?;
    let ([c, fortran], program) = (programs(api), folder.join("probe"));
    let (mut cc, mut gfortran) = (Command::new("cc"), Command::new("gfortran"));
    cc.arg("-I").arg(include);
    gfortran.args(["-ffree-line-length-none", "-J"]).arg(&folder).arg(include.join("pradkit.f90"));
    let [c, fortran] = [(cc, "probe.c", c), (gfortran, "probe.f90", fortran)].map(
        |(mut compiler, file, source)| {
            fs::write(folder.join(file), source)?;
            run(compiler.arg(folder.join(file)).arg(library).arg("-o").arg(&program))?;
            run(&mut Command::new(&program))
        },
    );
    let (c, fortran) = (c?, fortran?);
    let difference = c.lines().zip(fortran.lines()).find(|(c, fortran)| c != fortran);
    ensure!(c == fortran, "C and Fortran disagree: {difference:?}");
    Ok(c)
}
