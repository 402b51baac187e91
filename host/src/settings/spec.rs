//! What a front end needs to know of a setting.

/// What a setting's value is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Kind {
    Switch,
    #[default]
    Text,
    /// A file, or an array in its place.
    File,
    /// The same, or a shape.
    Region,
    /// Text that may name a table of stopping powers.
    Material,
    /// A folder for results.
    Folder,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Arity {
    #[default]
    One,
    /// Items with commas between them.
    List,
    /// It may be given again and again.
    Repeated,
}

/// Checks the text of a list before it is parted.
pub type Check = fn(&str) -> Result<(), String>;

#[derive(Clone, Debug, Default)]
pub struct Spec {
    /// The long flag, and the key in a shot file.
    pub name: String,
    pub help: &'static str,
    pub heading: &'static str,
    /// The shape of its value, as the help shows it.
    pub form: &'static str,
    pub kind: Kind,
    pub arity: Arity,
    /// Each word that it may be, and that word's help.
    pub choices: Vec<(&'static str, &'static str)>,
    pub default: Option<&'static str>,
    /// Names, with blanks between them: those that it excludes, and those of which it needs one.
    pub conflicts: &'static str,
    pub requires: &'static str,
    pub is_required: bool,
    /// Whether a command line gives it by its place, and not by its name.
    pub is_positional: bool,
    /// Whether only a shot file or Python gives it.
    pub is_hidden: bool,
    /// Whether it may differ between the images of one job.
    pub is_per_image: bool,
    /// The setting that it lists once for each image, if it is no more than that.
    pub lists: Option<(&'static str, Option<Check>)>,
}

impl Spec {
    pub fn find<'a>(specs: &'a [Self], name: &str) -> Option<&'a Self> {
        specs.iter().find(|spec| spec.name == name)
    }

    /// Whether the two cannot both be given.
    pub fn excludes(&self, other: &Self) -> bool {
        let names = |first: &Self, second: &Self| {
            first
                .conflicts
                .split(' ')
                .chain(first.lists.map(|lists| lists.0))
                .any(|name| name == second.name)
        };
        names(self, other) || names(other, self)
    }
}
