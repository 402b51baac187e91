//! What is read off a field for a paper: lineouts, radial profiles, fluxes and currents.

use crate::draw::{Curve, Graph, Panel};
use crate::image::{Image, views};
use crate::jobs::job::Headline;
use crate::report::doubts::reading;
use crate::report::units::Units;
use crate::settings::*;
use crate::shape::{Lattice, Plane, Point, Shape, coordinates};
use crate::words::{fact, prefix};
use crate::write::Folder;
use anyhow::{Context, Result, ensure};
use pradkit_core::analysis::measure::{FieldMap, LINEOUT_COLUMNS, PROFILE_COLUMNS};
use pradkit_core::verdict::{Claim, Diagnosis};
use pradkit_core::{Array, Setup};
use serde::Serialize;

/// The most of each kind, so that the report stays of a size to look at.
const MOST: usize = 32;

/// Coordinates, and where they are measured.
type Placed = (Vec<f64>, Plane);

fn placed(text: &str, counts: &[usize], form: &str) -> Result<Placed, String> {
    let placed = coordinates(text, Plane::Object)?;
    counts
        .contains(&placed.0.len())
        .then_some(placed)
        .ok_or(format!("give {form}, all in pixels or all with units"))
}

fn segment(text: &str) -> Result<Placed, String> {
    placed(text, &[4], "X0,Y0,X1,Y1")
}

settings! {
    pub struct Measures under "Read off the field, in pixels or in lengths at the object; each may be repeated" {
        /// Write the field along a segment, with its error, as lineout_1.csv and so on
        lineout: Vec<Placed> = repeated("X0,Y0,X1,Y1", segment),
        /// Write its means over rings about a point, and the current within each, as profile_1.csv and so on
        profile: Vec<Placed> = repeated("X,Y[,RADIUS]", |text| placed(text, &[2, 3], "X,Y or X,Y,RADIUS")),
        /// Give the magnetic flux across a segment, towards its left
        flux: Vec<Placed> = repeated("X0,Y0,X1,Y1", segment),
        /// Give the current along the beam within a shape
        current: Vec<Shape> = repeated("SHAPE", |text| Shape::parse(text, Plane::Object)),
    }
}

#[derive(Serialize)]
pub struct Lineout {
    pub file: String,
    pub from_m: Point,
    pub to_m: Point,
}

#[derive(Serialize)]
pub struct Profile {
    pub file: String,
    pub centre_m: Point,
    pub radius_m: f64,
}

#[derive(Serialize)]
pub struct Flux {
    pub from_m: Point,
    pub to_m: Point,
    pub flux_weber: f64,
    pub error_weber: f64,
}

#[derive(Serialize)]
pub struct Current {
    /// Integrated over the depth.
    pub current_ampere_m: f64,
    pub error_ampere_m: f64,
    /// The mean over the depth, where that is known.
    pub current_ampere: Option<f64>,
    pub error_ampere: Option<f64>,
}

#[derive(Default, Serialize)]
pub struct Readings {
    pub lineouts: Vec<Lineout>,
    pub profiles: Vec<Profile>,
    pub fluxes: Vec<Flux>,
    pub currents: Vec<Current>,
}

/// The readings, and what a report shows of them.
#[derive(Default)]
pub struct Measured {
    pub readings: Readings,
    pub facts: Vec<Vec<String>>,
    pub panels: Vec<Panel<'static>>,
    /// Where they were taken: rows of x, y, x, y from the map's centre.
    pub segments: Vec<f64>,
}

/// A job's field, in the units in which it is written.
pub struct Field<'a> {
    pub setup: &'a Setup,
    pub components: &'a [Image; 2],
    pub errors: Option<&'a [Image; 2]>,
    pub diagnosis: &'a Diagnosis,
    pub units: &'a Units,
}

struct Measuring<'a> {
    field: &'a Field<'a>,
    map: FieldMap<'a>,
    lattice: Lattice,
    found: Measured,
}

impl Measuring<'_> {
    fn place(&self, plane: Plane, point: Point) -> Point {
        match plane {
            Plane::Pixels => self.lattice.place(point),
            Plane::Detector => point.map(|part| part / self.field.setup.magnification()),
            Plane::Object => point,
        }
    }

    fn ends(&self, (values, plane): &Placed) -> [Point; 2] {
        [0, 2].map(|at| self.place(*plane, [values[at], values[at + 1]]))
    }

    fn mark(&mut self, path: &[Point]) {
        let centre = self.field.setup.centre.map(|part| part / self.field.setup.magnification());
        let ends = path.windows(2).flatten();
        self.found
            .segments
            .extend(ends.flat_map(|point| [point[0] - centre[0], point[1] - centre[1]]));
    }

    /// A reading as the claim allows it to be given. A bound on the rms bounds no part of the field.
    fn quoted(&self, [value, error]: [f64; 2], unit: &str) -> String {
        let claim = self.field.diagnosis.claim;
        reading(
            if claim == Claim::LowerBound { Claim::Doubtful } else { claim },
            value,
            error,
            unit,
        )
    }

    /// Writes a table in SI, whose headings end in `@` for a length and `#` for the field.
    fn write(
        &self,
        folder: &mut Folder,
        name: &str,
        headings: &[String],
        table: &Image,
    ) -> Result<()> {
        let units = self.field.units;
        let (length, _, metre) = units.labels();
        let unit = |heading: &String| match heading.chars().last() {
            Some('@') => metre,
            Some('#') => units.field.1,
            _ => 1.0,
        };
        let table = Image::build(table.rows, headings.len(), |row, column| {
            table.at(row, column) / unit(&headings[column])
        })?;
        let field = units.field.0.replace('·', "_");
        let named: Vec<String> = headings
            .iter()
            .map(|heading| heading.replace('@', length).replace('#', &field))
            .collect();
        folder.csv(name, &named.iter().map(String::as_str).collect::<Vec<_>>(), &table)
    }

    /// Draws two of a table's columns against its first, each with the error in another.
    fn draw(
        &mut self,
        title: String,
        abscissa: &str,
        table: &Image,
        (curves, error): ([(usize, &str); 2], usize),
    ) {
        let units = self.field.units;
        let rows = || table.data.chunks(table.columns);
        let (length, metre) = prefix(table.at(table.rows - 1, 0));
        let peak =
            rows().flat_map(|row| curves.map(|(column, _)| row[column].abs())).fold(0.0, f64::max);
        let (size, factor) = prefix(peak / units.field.1);
        let scale = factor * units.field.1;
        let curve = |((column, name), colour): ((usize, &str), usize)| {
            Curve::banded(
                name,
                colour,
                rows()
                    .map(|row| [row[0] / metre, row[column] / scale, row[error] / scale])
                    .collect(),
            )
        };
        let labels = [
            format!("{abscissa} ({length}m)"),
            format!("∫{} dz ({size}{})", units.letter.to_ascii_uppercase(), units.field.0),
        ];
        let title = if self.field.diagnosis.claim.is_trusted() {
            title
        } else {
            title + " (not to be trusted)"
        };
        self.found.panels.push(Panel::Graph(Graph::plain(
            &title,
            labels,
            curves.into_iter().zip(0..).map(curve).collect(),
        )));
    }

    fn lineout(&mut self, segment: &Placed, folder: &mut Folder) -> Result<()> {
        let ends @ [from, to] = self.ends(segment);
        let mut table = Image::zeros(
            self.map.rows_for((to[0] - from[0]).hypot(to[1] - from[1])),
            LINEOUT_COLUMNS,
        )?;
        self.map.lineout(ends, table.view_mut())?;
        let number = self.found.readings.lineouts.len() + 1;
        let file = format!("lineout_{number}.csv");
        let headings =
            ["distance_@", "x_@", "y_@", "?x_#", "?y_#", "along_#", "across_#", "error_#"];
        self.write(
            folder,
            &file,
            &headings.map(|heading| heading.replace('?', &self.field.units.letter.to_string())),
            &table,
        )?;
        self.draw(
            format!("Lineout {number}"),
            "distance along it",
            &table,
            ([(6, "across it"), (5, "along it")], 7),
        );
        self.mark(&ends);
        self.found.readings.lineouts.push(Lineout { file, from_m: from, to_m: to });
        Ok(())
    }

    fn profile(&mut self, (values, plane): &Placed, folder: &mut Folder) -> Result<()> {
        let centre = self.place(*plane, [values[0], values[1]]);
        let stated = values
            .get(2)
            .map(|radius| self.place(*plane, [values[0] + radius, values[1]])[0] - centre[0]);
        let radius = stated.map_or_else(|| self.map.reach(centre), Ok)?;
        let mut table = Image::zeros(self.map.rows_for(radius), PROFILE_COLUMNS)?;
        self.map.profile(centre, radius, table.view_mut())?;
        let number = self.found.readings.profiles.len() + 1;
        let file = format!("profile_{number}.csv");
        let headings = [
            "r_@",
            "radial_#",
            "azimuthal_#",
            "error_#",
            "scatter_#",
            "current_A_m",
            "current_error_A_m",
        ]
        .map(String::from);
        self.write(
            folder,
            &file,
            &headings[..if self.field.units.letter == 'b' { 7 } else { 5 }],
            &table,
        )?;
        self.draw(
            format!("Profile {number}"),
            "radius",
            &table,
            ([(2, "azimuthal"), (1, "radial")], 3),
        );
        let arm = 0.04 * radius;
        self.mark(&[[centre[0] - arm, centre[1]], [centre[0] + arm, centre[1]]]);
        self.mark(&[[centre[0], centre[1] - arm], [centre[0], centre[1] + arm]]);
        self.found.readings.profiles.push(Profile { file, centre_m: centre, radius_m: radius });
        Ok(())
    }

    fn flux(&mut self, segment: &Placed) -> Result<()> {
        let ends @ [from_m, to_m] = self.ends(segment);
        let found = self.map.integrals(Array::new(ends.as_flattened(), &[2, 2])?, false)?;
        let label = format!("flux {}", self.found.readings.fluxes.len() + 1);
        self.found.facts.push(fact(&label, self.quoted([found.across, found.error], "Wb")));
        self.mark(&ends);
        self.found.readings.fluxes.push(Flux {
            from_m,
            to_m,
            flux_weber: found.across,
            error_weber: found.error,
        });
        Ok(())
    }

    fn current(&mut self, shape: &Shape) -> Result<()> {
        let mut corners: Vec<Point> =
            shape.corners().into_iter().map(|corner| self.place(shape.plane, corner)).collect();
        let found @ [current, error] = self
            .map
            .integrals(Array::new(corners.as_flattened(), &[corners.len(), 2])?, true)?
            .current();
        let depth = self.field.setup.depth;
        let mean = (depth > 0.0).then(|| found.map(|value| value / depth));
        let label = format!("current {}", self.found.readings.currents.len() + 1);
        self.found.facts.push(fact(
            &label,
            mean.map_or(self.quoted(found, "A·m"), |mean| self.quoted(mean, "A")),
        ));
        corners.push(corners[0]);
        self.mark(&corners);
        self.found.readings.currents.push(Current {
            current_ampere_m: current,
            error_ampere_m: error,
            current_ampere: mean.map(|mean| mean[0]),
            error_ampere: mean.map(|mean| mean[1]),
        });
        Ok(())
    }
}

impl Measures {
    /// Writes the tables, and gives the rest.
    pub fn take(&self, field: &Field<'_>, folder: &mut Folder) -> Result<Measured> {
        let Field { setup, components, errors, diagnosis, units } = *field;
        let counts = [self.lineout.len(), self.profile.len(), self.flux.len(), self.current.len()];
        ensure!(
            counts.iter().all(|&count| count <= MOST),
            "give at most {MOST} each of --lineout, --profile, --flux and --current"
        );
        ensure!(
            units.letter == 'b' || counts[2..] == [0; 2],
            "an electric field has no --flux and no --current"
        );
        let in_si =
            |pair| views(pair).map(|view| view.scaled(units.field.1).expect("a unit is in range"));
        let mut map =
            FieldMap::new(*setup, in_si(components), diagnosis.field_rms, diagnosis.budget);
        map.errors = errors.map(in_si);
        let centre = setup.centre.map(|part| part / setup.magnification());
        let lattice = Lattice::centred(components[0].shape(), centre, setup.object_pixel());
        let mut measuring = Measuring { field, map, lattice, found: Measured::default() };
        self.lineout
            .iter()
            .try_for_each(|segment| measuring.lineout(segment, folder))
            .context("--lineout")?;
        self.profile
            .iter()
            .try_for_each(|circle| measuring.profile(circle, folder))
            .context("--profile")?;
        self.flux.iter().try_for_each(|segment| measuring.flux(segment)).context("--flux")?;
        self.current.iter().try_for_each(|shape| measuring.current(shape)).context("--current")?;
        Ok(measuring.found)
    }
}

impl Readings {
    /// Adds the fluxes and the currents to a campaign's row.
    pub fn add_to(&self, mut headline: Headline) -> Headline {
        for (flux, number) in self.fluxes.iter().zip(1..) {
            headline = headline
                .with(&format!("flux_{number}_weber"), flux.flux_weber)
                .with(&format!("flux_{number}_error_weber"), flux.error_weber);
        }
        for (current, number) in self.currents.iter().zip(1..) {
            headline = headline
                .with(&format!("current_{number}_ampere_m"), current.current_ampere_m)
                .with(&format!("current_{number}_error_ampere_m"), current.error_ampere_m);
        }
        headline
    }
}
