//! The ABI in the few shapes that it uses.

use cbindgen::ir::{self, ItemContainer, Literal};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// A C type's name.
    Named(String),
    Pointer {
        target: String,
        constant: bool,
    },
    Array(String, usize),
}

pub struct Member {
    pub name: String,
    pub kind: Type,
    pub doc: Vec<String>,
}

/// A struct with its members, or a function with its parameters.
pub struct Item {
    pub name: String,
    pub members: Vec<Member>,
    pub doc: Vec<String>,
}

pub struct Constant {
    pub name: String,
    pub value: String,
    pub real: bool,
    pub doc: Vec<String>,
}

pub struct Api {
    pub constants: Vec<Constant>,
    pub structs: Vec<Item>,
    /// Each function, and what it returns.
    pub functions: Vec<(Item, Type)>,
}

/// Whether a type is `pradkit_array` or one of its aliases.
pub fn is_descriptor(name: &str) -> bool {
    name == "pradkit_array" || name.ends_with("_input") || name.ends_with("_output")
}

/// Whether a parameter of this name points to several structs.
pub fn is_list(name: &str) -> bool {
    ["fields", "setups", "exposures", "layers", "radiographs", "films", "foils"].contains(&name)
}

impl Type {
    fn new(kind: &ir::Type) -> Self {
        let name = |kind: &ir::Type| Self::new(kind).name().to_owned();
        match kind {
            ir::Type::Primitive(primitive) => {
                let config = cbindgen::Config { usize_is_size_t: true, ..Default::default() };
                Self::Named(primitive.to_repr_c(&config).to_owned())
            }
            ir::Type::Path(path) => Self::Named(path.export_name().to_owned()),
            ir::Type::Ptr { ty, is_const, .. } => {
                Self::Pointer { target: name(ty), constant: *is_const }
            }
            ir::Type::Array(element, length) => {
                Self::Array(name(element), length.as_str().parse().expect("a literal length"))
            }
            ir::Type::FuncPtr { .. } => panic!("give a function pointer a named type"),
        }
    }

    /// The name of the type itself, of its target or of its element.
    pub fn name(&self) -> &str {
        let (Self::Named(name) | Self::Pointer { target: name, .. } | Self::Array(name, _)) = self;
        name
    }

    /// How C spells it.
    pub fn spelling(&self) -> String {
        match self {
            Self::Named(name) => name.clone(),
            Self::Pointer { target, constant } => {
                format!("{}{target} *", if *constant { "const " } else { "" })
            }
            Self::Array(element, length) => format!("{element}[{length}]"),
        }
    }
}

impl Item {
    pub fn is_sized(&self) -> bool {
        self.members[0].name == "size"
    }

    /// Whether it holds only descriptors, which Fortran passes as separate arguments.
    pub fn is_bundle(&self) -> bool {
        self.is_sized() && self.members[1..].iter().all(|member| is_descriptor(member.kind.name()))
    }
}

fn literal(value: &Literal) -> String {
    match value {
        Literal::Expr(text) => text.clone(),
        Literal::PostfixUnaryOp { op, value } => format!("{op}{}", literal(value)),
        _ => panic!("give each constant a literal value"),
    }
}

impl Api {
    pub fn new(bindings: &cbindgen::Bindings) -> Self {
        let doc = |doc: &ir::Documentation| {
            doc.doc_comment.iter().map(|line| line.trim().to_owned()).collect()
        };
        let constants = bindings.constants.iter().map(|constant| Constant {
            name: constant.export_name.clone(),
            value: literal(&constant.value),
            real: Type::new(&constant.ty).name() == "double",
            doc: doc(&constant.documentation),
        });
        let structs = bindings.items.iter().filter_map(|item| {
            let ItemContainer::Struct(item) = item else { return None };
            let members = item.fields.iter().map(|field| Member {
                name: field.name.clone(),
                kind: Type::new(&field.ty),
                doc: doc(&field.documentation),
            });
            Some(Item {
                name: item.export_name.clone(),
                members: members.collect(),
                doc: doc(&item.documentation),
            })
        });
        let functions = bindings.functions.iter().map(|function| {
            let members = function.args.iter().map(|argument| Member {
                name: argument.name.clone().unwrap_or_default(),
                kind: Type::new(&argument.ty),
                doc: Vec::new(),
            });
            let item = Item {
                name: function.path.name().to_owned(),
                members: members.collect(),
                doc: doc(&function.documentation),
            };
            (item, Type::new(&function.ret))
        });
        Self {
            constants: constants.collect(),
            structs: structs.collect(),
            functions: functions.collect(),
        }
    }

    pub fn find(&self, name: &str) -> Option<&Item> {
        self.structs.iter().find(|item| item.name == name)
    }

    /// The functions that the Fortran module wraps: its own arrays replace the constructors.
    pub fn wrapped(&self) -> impl Iterator<Item = &(Item, Type)> {
        self.functions.iter().filter(|(_, result)| !is_descriptor(result.name()))
    }
}
