//! The Fortran procedure around one C function.

use crate::model::{Api, Item, Member, Type, is_descriptor, is_list};
use crate::spelling::{comment, raw, scalar, statement};

/// The size query that goes with a job, in terms of the wrapper's variables.
fn need(job: &str) -> String {
    let frame = |view: &str| format!("side({view}, 1), side({view}, 0)");
    let volume = |bundle: &str| {
        [2, 1, 0]
            .map(|back| format!("nodes({bundle}%magnetic, {bundle}%magnetic_x, {back})"))
            .join(", ")
    };
    let (image, deflection) = (frame("images_c%image"), frame("deflection_x_c"));
    let (query, arguments) = match job {
        "reconstruct" | "reconstruct_init" => ("reconstruct", format!("{image}, options_c")),
        "analyse" => {
            (job, format!("{image}, reconstruct_options_c, spectrum_options_c, analysis_options_c"))
        }
        "recover" => (
            job,
            format!(
                "{image}, reconstruct_options_c, spectrum_options_c, analysis_options_c, remedy_options_c, threads_c"
            ),
        ),
        "fit" | "fit_init" => {
            ("fit", "exposures_c, size(exposures, kind=c_size_t), options_c".into())
        }
        "register" | "register_turned" => (job, frame("fixed_c")),
        "assess" | "spectrum_from_flux" => ("spectrum", format!("{image}, options_c")),
        "spectrum_from_deflection" => ("spectrum", format!("{deflection}, options_c")),
        "spectrum_from_field" => (job, format!("{}, options_c", volume("inputs_c"))),
        "fit_diffusion" | "mesh" | "find_gap" => (job, image),
        "compare_energies" => {
            (job, format!("{}, reconstruct_options_c", frame("first_images_c%image")))
        }
        "blur" | "deblur" | "estimate_source" => {
            ("filter", format!("{}, options_c", frame("image_c")))
        }
        "random_field" => (job, format!("{}, options_c", volume("outputs_c"))),
        "random_deflection" => (job, format!("{deflection}, options_c")),
        "trace" | "trace_matter" | "trace_deflection" | "trace_deflection_rows" => {
            ("trace", String::new())
        }
        "deposit_on" => (job, format!("{deflection}, {}, threads_c", frame("image_c"))),
        "simulate" => (job, "fields_c, size(fields, kind=c_size_t)".into()),
        "deposit" | "sample" => ("mapping", format!("{deflection}, {}", frame("image_c"))),
        "find_caustics" => (job, deflection),
        _ if job.starts_with("run_") => (job, "request_c".into()),
        "scene_prepare" => {
            return "raw_scene_size(fields_c, size(fields, kind=c_size_t), precision_c)".into();
        }
        _ => panic!("name the size query of {job} in ffi/generator/src/wrapper.rs"),
    };
    format!("raw_{query}_workspace_size({arguments})")
}

pub struct Wrapper<'a> {
    function: &'a Item,
    result: &'a Type,
    pub required: Vec<String>,
    pub optional: Vec<String>,
    dummies: Vec<String>,
    locals: Vec<String>,
    /// Statements before the call, its arguments, and statements after it.
    before: Vec<String>,
    actuals: Vec<String>,
    after: Vec<String>,
}

impl<'a> Wrapper<'a> {
    pub fn new(api: &Api, function: &'a Item, result: &'a Type) -> Self {
        let [required, optional, dummies, locals, before, actuals, after] = Default::default();
        let mut wrapper =
            Self { function, result, required, optional, dummies, locals, before, actuals, after };
        for member in &function.members {
            let actual = wrapper.parameter(api, member);
            wrapper.actuals.push(actual);
        }
        wrapper
    }

    fn dummy(&mut self, name: &str, optional: bool, kind: &str, shape: &str) {
        if optional { &mut self.optional } else { &mut self.required }.push(name.into());
        self.dummies
            .push(format!("{kind}{} :: {name}{shape}", if optional { ", optional" } else { "" }));
    }

    /// Takes a Fortran array, and describes it in `target`.
    fn array(&mut self, name: &str, alias: &str, target: &str) {
        let intent = if alias.ends_with("input") { "in" } else { "inout" };
        self.dummy(
            name,
            alias.contains("optional"),
            &format!("type(*), intent({intent}), target"),
            "(..)",
        );
        self.dummy(&format!("{name}_scale"), true, "real(c_double), intent(in)", "");
        self.before.push(format!("{target} = pradkit_view({name}, {name}_scale)"));
    }

    fn structure(&mut self, name: &str, item: &Item, constant: bool) {
        let (kind, copy) = (scalar(&item.name), format!("{name}_c"));
        let sized = format!("{copy}%size = c_sizeof({copy})");
        if item.is_bundle() {
            self.locals.push(format!("{kind} :: {copy}"));
            self.before.push(sized);
            let prefix = ["first_", "second_"]
                .into_iter()
                .find(|prefix| name.starts_with(prefix))
                .unwrap_or("");
            for member in &item.members[1..] {
                self.array(
                    &format!("{prefix}{}", member.name),
                    member.kind.name(),
                    &format!("{copy}%{}", member.name),
                );
            }
        } else if is_list(name) {
            self.dummy(name, false, &format!("{kind}, intent(in)"), "(:)");
            self.locals.push(format!("{kind} :: {copy}(size({name}))"));
            self.before.extend([
                format!("{copy} = {name}"),
                format!("{copy}%size = storage_size({copy}) / 8"),
            ]);
        } else if !constant {
            self.dummy(name, true, &format!("{kind}, intent(out)"), "");
            self.locals.push(format!("{kind} :: {copy}"));
            self.before.push(sized);
            self.after.push(format!("if (present({name})) {name} = {copy}"));
        } else if name.ends_with("options")
            || ["aperture", "view", "threads", "progress"].contains(&name)
        {
            // An unallocated copy reaches C as a null pointer.
            self.dummy(name, true, &format!("{kind}, intent(in)"), "");
            self.locals.push(format!("{kind}, allocatable :: {copy}"));
            self.before.extend([
                format!("if (present({name})) {copy} = {name}"),
                format!("if (present({name})) {sized}"),
            ]);
        } else {
            self.dummy(name, false, &format!("{kind}, intent(in)"), "");
            self.locals.push(format!("{kind} :: {copy}"));
            self.before.extend([format!("{copy} = {name}"), sized]);
        }
    }

    /// Takes what a request's member points to as an argument of its own, and points a `holder` at it.
    fn pointee(&mut self, name: &str, kind: &str, holder: &str, is_optional: bool) {
        // A request's parts are a model's, unlike those of `pradkit_separate_fields`.
        let is_several = is_list(name) || name == "parts";
        let copy = format!("{name}_c");
        let shape = if is_several { "(:)" } else { "" };
        self.dummy(name, is_optional, &format!("{}, intent(in)", scalar(kind)), shape);
        self.locals.push(format!("{}, allocatable, target :: {copy}{shape}", scalar(kind)));
        let mut steps = vec![
            format!("allocate({copy}, source={name})"),
            format!("{copy}%size = storage_size({copy}) / 8"),
        ];
        if let Some(one) = name.strip_suffix('s').filter(|_| is_several) {
            steps.push(format!("{holder}%{one}_count = size({name})"));
            steps.push(format!("if (size({name}) > 0) {holder}%{name} = c_loc({copy})"));
        } else {
            steps.push(format!("{holder}%{name} = c_loc({copy})"));
        }
        if is_optional {
            steps.iter_mut().for_each(|step| step.insert_str(0, "  "));
            steps.insert(0, format!("if (present({name})) then"));
            steps.push("end if".into());
        }
        self.before.extend(steps);
    }

    /// A request's arrays, and the structs that it points to, may be given beside it.
    fn request(&mut self, item: &Item) {
        self.structure("request", item, true);
        for Member { name, kind, .. } in &item.members {
            if let Type::Pointer { target, .. } = kind {
                let is_optional = name.ends_with("options")
                    || ["threads", "progress", "aperture"].contains(&&**name);
                self.pointee(name, target, "request_c", is_optional);
                if target == "pradkit_radiograph" {
                    self.pointee("foils", "pradkit_layer", &format!("{name}_c"), true);
                }
            } else if is_descriptor(kind.name()) {
                self.array(
                    name,
                    &kind.name().replace("pradkit_", "optional_"),
                    &format!("request_c%{name}"),
                );
                let described = self.before.pop().expect("it was just added");
                self.before.push(format!("if (present({name})) {described}"));
            }
        }
    }

    fn bytes(&mut self, name: &str, constant: bool) -> String {
        let job = &self.function.name["pradkit_".len()..];
        if name == "workspace" {
            self.dummy(name, true, "integer(c_int8_t), intent(inout), target, contiguous", "(:)");
            self.locals.push("integer(c_int8_t), allocatable, target :: owned(:)".into());
            self.locals.push("integer(c_int8_t), pointer, contiguous :: room(:)".into());
            let reserve = format!("  call reserve(owned, {})", need(job));
            self.before.extend(
                [
                    "if (present(workspace)) then",
                    "  room => workspace",
                    "else",
                    &reserve,
                    "  room => owned",
                    "end if",
                ]
                .map(String::from),
            );
            return "room".into();
        } else if ["reconstruct_init", "fit_init", "scene_prepare"].contains(&job) {
            self.dummy(name, false, "integer(c_int8_t), intent(inout), allocatable", "(:)");
            self.before.push(format!("call reserve({name}, {})", need(job)));
        } else {
            let intent = if constant { "in" } else { "inout" };
            self.dummy(
                name,
                false,
                &format!("integer(c_int8_t), intent({intent}), contiguous"),
                "(:)",
            );
        }
        name.into()
    }

    /// Declares and converts one parameter, and returns what is passed for it.
    fn parameter(&mut self, api: &Api, Member { name, kind, .. }: &Member) -> String {
        let (copy, previous) = (format!("{name}_c"), self.actuals.last());
        match (&**name, kind) {
            ("message_size", _) => return "len(text, c_size_t)".into(),
            // Both lists must be as long, or the count is one that the call refuses.
            ("exposure_count", _) if self.required.contains(&"setups".into()) => {
                return "merge(size(exposures, kind=c_size_t), 0_c_size_t, size(setups) == size(exposures))".into();
            }
            (
                "workspace_size" | "state_size" | "scene_size" | "field_count" | "exposure_count"
                | "layer_count",
                _,
            ) => {
                return format!(
                    "size({}, kind=c_size_t)",
                    previous.expect("a buffer precedes its size")
                );
            }
            ("message", _) => {
                self.dummy("status", true, "integer, intent(out)", "");
                self.dummy(name, true, "character(len=*), intent(out)", "");
                self.locals.push("character(len=PRADKIT_MESSAGE_SIZE, kind=c_char) :: text".into());
                self.locals.push("integer(c_int32_t) :: outcome".into());
                self.after.push("call conclude(outcome, text, status, message)".into());
                return "text".into();
            }
            ("precision", _) => {
                self.dummy(name, true, "integer(c_int32_t), intent(in)", "");
                self.locals.push(format!("integer(c_int32_t) :: {copy}"));
                self.before.extend([
                    format!("{copy} = PRADKIT_AUTO"),
                    format!("if (present({name})) {copy} = {name}"),
                ]);
            }
            ("request", kind) => self.request(api.find(kind.name()).expect("a struct")),
            (_, Type::Pointer { target, constant }) if target == "void" => {
                return self.bytes(name, *constant);
            }
            (_, Type::Pointer { target, .. }) if target == "double" => {
                self.dummy(name, true, "real(c_double), intent(inout)", "");
                return name.clone();
            }
            (_, Type::Pointer { target, constant }) => {
                self.structure(name, api.find(target).expect("a struct"), *constant)
            }
            _ if is_descriptor(kind.name()) => {
                self.locals.push(format!("type(pradkit_array) :: {copy}"));
                self.array(name, kind.name(), &copy);
            }
            _ if kind.name() == "size_t" => {
                self.dummy(name, false, "integer, intent(in)", "");
                return format!("int({name}, c_size_t)");
            }
            _ => {
                self.dummy(name, false, &format!("{}, intent(in)", scalar(kind.name())), "");
                return name.clone();
            }
        }
        copy
    }

    pub fn text(mut self) -> String {
        let Item { name, doc, .. } = self.function;
        let call = format!("{}({})", raw(name), self.actuals.join(", "));
        let (form, ending, call) = match self.result.name() {
            "int32_t" | "void" => ("subroutine", "", call),
            "char" => {
                self.locals.push("character(len=:), allocatable :: outcome".into());
                ("function", " result(outcome)", format!("string({call})"))
            }
            kind => {
                self.locals.push(format!("{} :: outcome", scalar(kind)));
                ("function", " result(outcome)", call)
            }
        };
        let start = if self.result.name() == "void" { "call" } else { "outcome =" };
        let arguments = [self.required, self.optional].concat().join(", ");
        let lines =
            [self.dummies, self.locals, self.before, vec![format!("{start} {call}")], self.after]
                .concat();
        let doc: Vec<String> = doc
            .iter()
            .filter(|line| !line.starts_with("`for ("))
            .map(|line| line.replace(" To print them all:", ""))
            .collect();
        let body: String = lines.iter().map(|line| statement(4, line)).collect();
        format!(
            "{}{}{body}  end {form}\n\n",
            comment(2, &doc),
            statement(2, &format!("recursive {form} {name}({arguments}){ending}"))
        )
    }
}
