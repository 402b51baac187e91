//! A model's file: a field as a list of parts, in TOML.

use crate::data::{Callback, Data};
use crate::image::workspace;
use crate::quantity::{charge, current, length, list, magnetic, number, positive_length, sides};
use crate::read::{FieldFile, Parser, dump};
use crate::shot::{Document, Item, joined, scalar};
use anyhow::{Context, Result, anyhow, bail, ensure};
use pradkit_core::Precision;
use pradkit_core::field::parts::{MAX_PARTS, Part, Shape, Value};
use pradkit_core::field::{self, Field, Grid, Scene};
use toml::de::DeTable;

const KINDS: [(&str, Shape<'_>); 5] = [
    ("loop", Shape::Loop),
    ("wire", Shape::Wire(&[])),
    ("column", Shape::Column),
    ("toroid", Shape::Toroid),
    ("sphere", Shape::Sphere),
];
/// The values of a caller's function.
const OWN_VALUES: usize = Value::CentreX as usize;

/// What a part holds beyond its values.
enum Contents {
    Nothing,
    Points(Vec<[f64; 3]>),
    /// A prepared scene.
    Grid(Vec<u8>),
    Function {
        function: Callback,
        reach: f64,
    },
}

/// Values with their keys.
type Keys = Vec<(String, Value)>;

pub struct Described {
    pub kind: String,
    /// Without its centre.
    pub keys: Keys,
    /// Its shape stands in for one that borrows the contents.
    part: Part<'static>,
    contents: Contents,
}

pub struct Model(pub Vec<Described>);

/// A value's unit in SI, and its parser.
pub fn measure(name: Value) -> (&'static str, Parser) {
    match name {
        Value::Current => ("A", current),
        Value::Charge => ("C", charge),
        Value::Strength => ("T", magnetic),
        Value::Scale => ("", number),
        _ if name.is_size() => ("m", positive_length),
        _ => ("m", length),
    }
}

/// One `[[part]]`.
struct Reader<'a> {
    document: &'a Document,
    item: &'a Item<'a>,
    table: &'a DeTable<'a>,
    /// What a calling program gives beside the text, which names them as "@1" and so on.
    objects: &'a [Data],
}

impl Reader<'_> {
    fn optional<T>(
        &self,
        key: &str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<Option<T>> {
        let read = |item: &Item<'_>| {
            let text = joined(item.get_ref(), &[",", ":"])
                .ok_or("give a word, a quantity in quotes or a list of them".to_owned());
            text.and_then(|text| parse(&text))
                .map_err(|cause| anyhow!("{}: {key}: {cause}", self.document.place(item)))
        };
        self.table.get(key).map(read).transpose()
    }

    fn required<T>(&self, key: &str, parse: impl Fn(&str) -> Result<T, String>) -> Result<T> {
        self.optional(key, parse)?.with_context(|| {
            format!("{}: this part needs its {key}", self.document.place(self.item))
        })
    }

    fn data(&self, key: &str) -> Result<Data> {
        let folder = self.document.path.parent().unwrap_or("".as_ref());
        let object = |text: &str| {
            self.objects.get(text.strip_prefix('@')?.parse::<usize>().ok()?.checked_sub(1)?)
        };
        self.required(key, |text| {
            Ok(object(text).cloned().unwrap_or_else(|| Data::File(folder.join(text))))
        })
    }

    fn grid(&self) -> Result<Vec<u8>> {
        let size = self.optional("box", sides::<f64, 3>(length))?;
        let file = self.data("file")?.field(&dump::Choice { sides: size, ..Default::default() })?;
        let fields = match &file {
            FieldFile::Dump(dump) => {
                dump.meshes.iter().map(|mesh| mesh.field()).collect::<Result<_>>()?
            }
            FieldFile::Placed(own) => {
                let mut field =
                    Field::new(field::Model::Grid(own.grid()?), size.unwrap_or(own.size));
                field.centre = own.centre;
                vec![field]
            }
            FieldFile::Nodes(nodes) => {
                let size = self.required("box", sides::<f64, 3>(length))?;
                vec![Field::new(field::Model::Grid(Grid::magnetic(nodes.view()?)?), size)]
            }
        };
        let mut storage = workspace(Scene::storage_size(&fields, Precision::F32))?;
        Scene::new(&fields, Precision::F32, &mut storage)?;
        Ok(storage)
    }

    /// Its kind's values and its other keys.
    fn keys(&self, kind: &str) -> Result<(Shape<'static>, Keys, &'static [&'static str])> {
        let named = |values: &[Value]| values.iter().map(|&own| (own.name().into(), own)).collect();
        Ok(match (kind, KINDS.into_iter().find(|own| own.0 == kind)) {
            ("wire", Some((_, shape))) => (shape, named(shape.values()), &["points"]),
            ("sphere", Some((_, shape))) => (shape, named(shape.values()), &[]),
            (_, Some((_, shape))) => (shape, named(shape.values()), &["axis"]),
            ("grid", _) => (Shape::Loop, named(&[Value::Scale]), &["file", "box"]),
            ("function", _) => {
                let names = self.required("names", |text| {
                    Ok(text.split(',').map(String::from).collect::<Vec<_>>())
                })?;
                ensure!(names.len() <= OWN_VALUES, "a function has at most {OWN_VALUES} values");
                (
                    Shape::Loop,
                    names.into_iter().zip(Value::ALL).collect(),
                    &["function", "names", "reach"],
                )
            }
            _ => {
                let place = self.document.place(self.table.get("kind").unwrap_or(self.item));
                bail!(
                    "{place}: kind is {kind:?}, which is none of loop, wire, column, toroid, sphere and grid"
                )
            }
        })
    }

    fn contents(&self, kind: &str) -> Result<Contents> {
        let points = |text: &str| {
            text.split(',').map(|point| list(length)(&point.replace(':', ","))).collect()
        };
        Ok(match kind {
            "wire" => Contents::Points(self.required("points", points)?),
            "grid" => Contents::Grid(self.grid().with_context(|| self.document.place(self.item))?),
            "function" => {
                let Data::Function(function) = self.data("function")? else {
                    bail!("only Python, C or Fortran can give a function")
                };
                Contents::Function { function, reach: self.required("reach", positive_length)? }
            }
            _ => Contents::Nothing,
        })
    }

    fn part(&self) -> Result<Described> {
        let kind = self.required("kind", |text| Ok(text.to_owned()))?;
        let (shape, keys, others) = self.keys(&kind)?;
        let known = || {
            keys.iter()
                .map(|own| own.0.as_str())
                .chain(["kind", "centre", "free"])
                .chain(others.iter().copied())
        };
        if let Some(key) = self.table.keys().find(|key| known().all(|own| own != key.get_ref())) {
            return Err(self.document.unknown(key, known()).context(format!("in a {kind}")));
        }
        let mut part = Part::new(shape);
        for (key, name) in &keys {
            part.values[*name as usize] = match name {
                _ if kind == "function" => self.required(key, number)?,
                Value::Current | Value::Charge if keys.len() > 2 && kind != "column" => {
                    self.optional(key, measure(*name).1)?.unwrap_or(0.0)
                }
                Value::Scale => self.optional(key, number)?.unwrap_or(1.0),
                _ => self.required(key, measure(*name).1)?,
            };
        }
        part.values[OWN_VALUES..].copy_from_slice(
            &self.optional::<[f64; 3]>("centre", list(length))?.unwrap_or_default(),
        );
        part.axis = self.optional("axis", list(number))?.unwrap_or(part.axis);
        if let Some(item) = self.table.get("free") {
            for own in item.get_ref().as_array().map_or(vec![item], |all| all.iter().collect()) {
                let key = scalar(own.get_ref()).unwrap_or_default();
                let name = keys
                    .iter()
                    .find(|own| own.0 == key)
                    .map(|own| own.1)
                    .or((key == "centre").then_some(Value::CentreX));
                let listed =
                    || keys.iter().map(|own| own.0.as_str()).collect::<Vec<_>>().join(", ");
                let name = name.with_context(|| {
                    format!(
                        "{}: free names {key:?}, but a {kind} has only {} and centre",
                        self.document.place(own),
                        listed()
                    )
                })?;
                part.free[name as usize] = true;
            }
        }
        Ok(Described { contents: self.contents(&kind)?, kind, keys, part })
    }
}

impl Model {
    pub fn read(data: &Data, objects: &[Data]) -> Result<Self> {
        let document = match data {
            Data::File(path) => Document::read(path)?,
            Data::Text(name, text) => Document::of(name, text),
            _ => bail!("{data} must be a model's file"),
        };
        let whole = document.parse()?;
        if let Some(key) = whole.keys().find(|key| key.get_ref() != "part") {
            return Err(document.unknown(key, ["part"]));
        }
        let tables = document.tables(
            "part",
            whole.get("part").with_context(|| format!("{data} has no [[part]]"))?,
        )?;
        ensure!(
            tables.len() <= MAX_PARTS,
            "{data} has {} parts, but a model has at most {MAX_PARTS}",
            tables.len()
        );
        let read = |(item, table)| Reader { document: &document, item, table, objects }.part();
        tables.into_iter().map(read).collect::<Result<_>>().map(Self)
    }

    /// Lends the parts to a `job`, as the core takes them.
    pub fn lend<T>(&self, job: impl FnOnce(&[Part<'_>]) -> Result<T>) -> Result<T> {
        let mut scenes = Vec::new();
        for own in &self.0 {
            scenes.push(if let Contents::Grid(storage) = &own.contents {
                Some(Scene::open(storage)?)
            } else {
                None
            });
        }
        let mut parts = Vec::new();
        for ((own, scene), number) in self.0.iter().zip(&scenes).zip(1..) {
            let mut part: Part<'_> = own.part;
            part.shape = match (&own.contents, scene) {
                (Contents::Points(points), _) => Shape::Wire(points),
                (Contents::Function { function, reach }, _) => {
                    Shape::Function { function: &*function.0, reach: *reach }
                }
                (_, Some(scene)) => Shape::Grid(scene),
                _ => part.shape,
            };
            part.validate().with_context(|| format!("part {number}, a {}", own.kind))?;
            parts.push(part);
        }
        job(&parts)
    }
}
