//! A scenario's names, and its formulas in terms of them.

use super::Edits;
use super::sliders::{Start, Target};
use crate::error::{Error, at_most, require};
use crate::format::{Document, Value};
use crate::ground::DEGREES;
use crate::suggest::{advice, formula_advice, product};
use epifield_formula::{Expr, Formula, Graph, Problem, Variable, function_names, is_name};
use epifield_solver::Grid;
use std::collections::{BTreeMap, BTreeSet};

const MAX_NAMES: usize = 2000;
/// In all formulas together.
const MAX_CHARACTERS: usize = 200_000;
/// In all columns of data together.
const MAX_COLUMN_VALUES: usize = 30_000_000;
const AXES: [&str; 3] = ["x", "y", "z"];
const MODES: [&str; 3] = ["kx", "ky", "kz"];

pub(super) struct Scope<'a> {
    pub graph: Graph,
    pub grid: Grid,
    pub parameters: Vec<Start>,
    /// Every name that the scenario gives, in order, whether or not its meaning is known yet.
    declared: Vec<&'a str>,
    meanings: BTreeMap<&'a str, Expr>,
    dimensions: usize,
    /// In the formulas so far.
    characters: usize,
}

impl<'a> Scope<'a> {
    pub fn new(document: &'a Document, grid: Grid, edits: &Edits) -> Result<Self, Error> {
        let dimensions = grid.dimensions();
        let mut scope = Self {
            graph: Graph::default(),
            grid,
            parameters: vec![],
            declared: vec![],
            meanings: BTreeMap::new(),
            dimensions,
            characters: 0,
        };
        for (c, compartment) in document.compartments.iter().enumerate() {
            let place = format!("compartments[{c}].name");
            require(compartment.name != "exited", &place, || {
                "`exited` is a column of the totals; choose another name".into()
            })?;
            scope.declare(&compartment.name, &place)?;
            scope.meanings.insert(&compartment.name, scope.graph.variable(Variable::Compartment(c)));
        }
        let parameters =
            document.parameters.0.iter().map(|(name, parameter)| (name, parameter.value(), "parameters"));
        let definitions = document.definitions.0.iter().map(|(name, value)| (name, value, "definitions"));
        let named: Vec<_> = parameters
            .chain(definitions)
            .map(|(name, value, key)| (name, value, format!("{key}.{name}")))
            .collect();
        for (name, _, place) in &named {
            scope.declare(name, place)?;
        }
        scope.name_columns(document)?;
        let mut pending = BTreeMap::new();
        for (index, (name, value, place)) in named.into_iter().enumerate() {
            let formula = scope.parse(value, &place)?;
            // A parameter given in terms of other names is a definition.
            if index < document.parameters.0.len() && formula.names().all(|name| name == "pi") {
                let constant = scope.lower(&formula, &place, false)?;
                let value = scope.graph.as_constant(constant).filter(|value| value.is_finite());
                let value = value.ok_or_else(|| Error::input(&place, "it is not a finite number"))?;
                let mut meaning = scope.parameter(name.clone(), value, Target::Parameter(index));
                if let Some(columns) = edits.paint.get(name) {
                    let [kept, painted] = columns.clone().map(|column| scope.column(column, &place));
                    let part = scope.graph.mul(kept?, meaning);
                    meaning = scope.graph.add(part, painted?);
                }
                scope.meanings.insert(name, meaning);
            } else {
                pending.insert(name.as_str(), (formula, place));
            }
        }
        scope.define(&pending)?;
        Ok(scope)
    }

    /// Names the grid's columns of data. A scenario's own `lon` or `lat` hides the built-in one.
    fn name_columns(&mut self, document: &'a Document) -> Result<(), Error> {
        let columns = self.dimensions..self.grid.coordinates().len();
        let names = document
            .data
            .0
            .iter()
            .map(|(name, _)| (name.as_str(), true))
            .chain(DEGREES.map(|name| (name, false)));
        for (column, (name, is_own)) in columns.zip(names) {
            if is_own || !self.declared.contains(&name) {
                self.declare(name, &format!("data.{name}"))?;
                self.meanings.insert(name, self.graph.variable(Variable::Coordinate(column)));
            }
        }
        Ok(())
    }

    fn declare(&mut self, name: &'a str, place: &str) -> Result<(), Error> {
        at_most(MAX_NAMES, self.declared.len() + 1, "names", place)?;
        require(is_name(name) && name.len() <= 128, place, || {
            format!(
                "`{name}` can't be a name; use a letter and then letters, digits or `_`, and not `and`, `or` or `not`"
            )
        })?;
        require(!["x", "y", "z", "t", "pi"].contains(&name), place, || {
            format!("`{name}` already has a meaning in formulas; choose another name")
        })?;
        require(!self.declared.contains(&name), place, || {
            format!("the name `{name}` is used twice; rename one")
        })?;
        self.declared.push(name);
        Ok(())
    }

    /// Lowers each definition after those that it uses.
    fn define(&mut self, pending: &BTreeMap<&'a str, (Formula, String)>) -> Result<(), Error> {
        for &first in pending.keys() {
            let (mut path, mut on_path) = (vec![first], BTreeSet::from([first]));
            while let Some(&name) = path.last() {
                let (formula, place) = &pending[name];
                let needed = formula.names().filter(|used| !self.meanings.contains_key(used));
                match needed.filter_map(|used| pending.get_key_value(used)).next() {
                    Some((&used, _)) if on_path.insert(used) => path.push(used),
                    Some((&used, _)) => {
                        let cycle: Vec<&str> =
                            path.iter().copied().skip_while(|&name| name != used).chain([used]).collect();
                        let cause =
                            format!("these define each other in a cycle: {}; break it", cycle.join(" -> "));
                        return Err(Error::input(place, cause));
                    }
                    None => {
                        let meaning = self.lower(formula, place, true)?;
                        self.meanings.insert(name, meaning);
                        path.pop();
                    }
                }
            }
        }
        Ok(())
    }

    fn parameter(&mut self, name: String, value: f64, target: Target) -> Expr {
        self.parameters.push(Start { name, value, target });
        self.graph.variable(Variable::Parameter(self.parameters.len() - 1))
    }

    /// Data at the nodes.
    pub fn column(&mut self, values: Vec<f64>, place: &str) -> Result<Expr, Error> {
        let (limit, count) = (MAX_COLUMN_VALUES / values.len(), self.grid.coordinates().len() + 1);
        at_most(limit, count, "fields, spans, profiles and painted parameters for so many nodes", place)?;
        Ok(self.graph.variable(Variable::Coordinate(self.grid.add_column(values))))
    }

    fn parse(&mut self, value: &Value, place: &str) -> Result<Formula, Error> {
        let text = value.text();
        let formula = Formula::parse(&text).map_err(|error| {
            let cause = match &error.problem {
                Problem::UnknownFunction(name) => match product(name, &self.known()) {
                    Some(meant) => format!("`{name}` is not a function; did you mean `{meant}*(`?"),
                    None => format!("{error}; {}", advice(name, &function_names().collect::<Vec<_>>())),
                },
                _ => error.to_string(),
            };
            Error::input(place, cause).at_column(error.column)
        })?;
        self.characters += text.chars().count();
        at_most(MAX_CHARACTERS, self.characters, "characters in all formulas together", place)?;
        Ok(formula)
    }

    fn known(&self) -> Vec<&'a str> {
        self.declared.iter().chain(&AXES[..self.dimensions]).chain(&["t", "pi"]).copied().collect()
    }

    fn lower(&mut self, formula: &Formula, place: &str, with_modes: bool) -> Result<Expr, Error> {
        let mut builtin = vec![
            ("t", self.graph.variable(Variable::Time)),
            ("pi", self.graph.constant(std::f64::consts::PI)),
        ];
        builtin.push(("π", builtin[1].1));
        builtin.extend(
            (0..self.dimensions).map(|axis| (AXES[axis], self.graph.variable(Variable::Coordinate(axis)))),
        );
        builtin.extend(
            (0..3)
                .filter(|_| with_modes)
                .map(|axis| (MODES[axis], self.graph.variable(Variable::Mode(axis)))),
        );
        let lowered = formula.lower(&mut self.graph, |name, column| {
            let meaning = self
                .meanings
                .get(name)
                .or_else(|| builtin.iter().find(|(known, _)| *known == name).map(|(_, e)| e));
            meaning.copied().ok_or_else(|| (name.to_string(), column))
        });
        lowered.map_err(|(name, column)| {
            let cause = match name.as_str() {
                "y" | "z" => {
                    format!("this domain has no {name} axis; remove `{name}` or change `domain.shape`")
                }
                "e" => "unknown name `e`; for the exponential, write `exp(...)`".into(),
                "lon" | "lat" => format!("only a `region` given in degrees has `{name}`; use `x` and `y`"),
                _ if function_names().any(|function| function == name) => {
                    format!("`{name}` is a function; write `{name}(...)`")
                }
                _ => format!("unknown name `{name}`; {}", formula_advice(&name, &self.known())),
            };
            Error::input(place, cause).at_column(column)
        })
    }

    /// A formula of position, time and the scenario's names.
    pub fn formula(&mut self, value: &Value, place: &str) -> Result<Expr, Error> {
        let formula = self.parse(value, place)?;
        let expr = self.lower(&formula, place, false)?;
        require(!self.graph.depends(expr).modes, place, || {
            "kx, ky and kz mean something only in a noise's `variance`".into()
        })?;
        Ok(expr)
    }

    /// A formula that may also use the mode numbers.
    pub fn mode_formula(&mut self, value: &Value, place: &str) -> Result<Expr, Error> {
        let formula = self.parse(value, place)?;
        self.lower(&formula, place, true)
    }

    /// As [`Self::formula`], but a plain number becomes a parameter, so that it gets a slider.
    pub fn adjustable(
        &mut self,
        value: &Value,
        place: &str,
        name: String,
        target: Target,
    ) -> Result<Expr, Error> {
        match *value {
            Value::Number(number) => Ok(self.parameter(name, number, target)),
            _ => self.formula(value, place),
        }
    }
}
