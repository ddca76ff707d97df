//! A scenario's names, and its formulas in terms of them.

use super::Edits;
use super::sliders::{Start, Target};
use crate::domain::MAP_COLUMNS;
use crate::error::{Error, require};
use crate::explain;
use crate::format::{Document, Value};
use crate::messages::{Items, Problem};
use epifield_formula::{Expr, Formula, Graph, Variable, is_name};
use epifield_message::at_most;
use epifield_solver::Grid;
use epifield_solver::terms::{TermSpec, total::total};
use std::collections::{BTreeMap, BTreeSet};

const MAX_NAMES: usize = 2000;
/// Each total that the equations read takes as much memory as a compartment.
const MAX_TERMS: usize = 32;
/// The most characters in all formulas together.
const MAX_CHARACTERS: usize = 200_000;
/// The most values in all columns of data together.
const MAX_COLUMN_VALUES: usize = 30_000_000;
const AXES: [&str; 3] = ["x", "y", "z"];
const MODES: [&str; 3] = ["kx", "ky", "kz"];

pub(super) struct Scope<'a> {
    pub graph: Graph,
    pub grid: Grid,
    pub parameters: Vec<Start>,
    /// The model's further terms.
    pub terms: Vec<TermSpec>,
    /// Every name that the scenario gives, in order, whether or not its meaning is known yet.
    declared: Vec<&'a str>,
    meanings: BTreeMap<&'a str, Expr>,
    dimensions: usize,
    /// The length of the formulas parsed so far.
    characters: usize,
}

impl<'a> Scope<'a> {
    pub fn new(document: &'a Document, grid: Grid, edits: &Edits) -> Result<Self, Error> {
        let dimensions = grid.dimensions();
        let mut scope = Self {
            graph: Graph::default(),
            grid,
            parameters: vec![],
            terms: vec![],
            declared: vec![],
            meanings: BTreeMap::new(),
            dimensions,
            characters: 0,
        };
        for (c, compartment) in document.compartments.iter().enumerate() {
            let path = format!("compartments[{c}].name");
            require(compartment.name != "exited", &path, Problem::NameExited)?;
            scope.declare(&compartment.name, &path)?;
            scope.meanings.insert(&compartment.name, scope.graph.variable(Variable::Compartment(c)));
        }
        let parameters =
            document.parameters.0.iter().map(|(name, parameter)| (name, parameter.value(), "parameters"));
        let definitions = document.definitions.0.iter().map(|(name, value)| (name, value, "definitions"));
        let named: Vec<_> = parameters
            .chain(definitions)
            .map(|(name, value, key)| (name, value, format!("{key}.{name}")))
            .collect();
        for (name, _, path) in &named {
            scope.declare(name, path)?;
        }
        scope.name_columns(document)?;
        let mut pending = BTreeMap::new();
        for (index, (name, value, path)) in named.into_iter().enumerate() {
            let formula = scope.parse(value, &path)?;
            // A parameter given in terms of other names is a definition.
            if index < document.parameters.0.len() && formula.is_constant() {
                let constant = scope.lower(&formula, &path, false)?;
                let value = scope.graph.as_constant(constant).filter(|value| value.is_finite());
                let value = value.ok_or_else(|| Error::input(&path, Problem::NotFinite))?;
                let mut meaning = scope.parameter(name.clone(), value, Target::Parameter(index));
                if let Some(columns) = edits.paint.get(name) {
                    let [kept, painted] = columns.clone().map(|column| scope.column(column, &path));
                    let part = scope.graph.mul(kept?, meaning);
                    meaning = scope.graph.add(part, painted?);
                }
                scope.meanings.insert(name, meaning);
            } else {
                pending.insert(name.as_str(), (formula, path));
            }
        }
        scope.define(&pending)?;
        Ok(scope)
    }

    /// Names the grid's columns of data. A scenario's own `lon`, `lat` or `population` hides the built-in one.
    fn name_columns(&mut self, document: &'a Document) -> Result<(), Error> {
        let columns = self.dimensions..self.grid.coordinates().len();
        let names = document
            .data
            .0
            .iter()
            .map(|(name, _)| (name.as_str(), true))
            .chain(MAP_COLUMNS.map(|name| (name, false)));
        for (column, (name, is_own)) in columns.zip(names) {
            if is_own || !self.declared.contains(&name) {
                self.declare(name, &format!("data.{name}"))?;
                self.meanings.insert(name, self.graph.variable(Variable::Coordinate(column)));
            }
        }
        Ok(())
    }

    fn declare(&mut self, name: &'a str, path: &str) -> Result<(), Error> {
        at_most(MAX_NAMES, self.declared.len() + 1, Items::Names, path)?;
        require(is_name(name) && name.len() <= 128, path, Problem::NotAName { name: name.into() })?;
        require(
            !["x", "y", "z", "t", "pi"].contains(&name),
            path,
            Problem::ReservedName { name: name.into() },
        )?;
        require(!self.declared.contains(&name), path, Problem::RepeatedName { name: name.into() })?;
        self.declared.push(name);
        Ok(())
    }

    /// Lowers each definition after those that it uses.
    fn define(&mut self, pending: &BTreeMap<&'a str, (Formula, String)>) -> Result<(), Error> {
        for &first in pending.keys() {
            let (mut chain, mut in_chain) = (vec![first], BTreeSet::from([first]));
            while let Some(&name) = chain.last() {
                let (formula, path) = &pending[name];
                let needed = formula.names().filter(|used| !self.meanings.contains_key(used));
                match needed.filter_map(|used| pending.get_key_value(used)).next() {
                    Some((&used, _)) if in_chain.insert(used) => chain.push(used),
                    Some((&used, _)) => {
                        let cycle = chain.iter().copied().skip_while(|&name| name != used).chain([used]);
                        let cause = Problem::Cycle { names: cycle.map(String::from).collect() };
                        return Err(Error::input(path, cause));
                    }
                    None => {
                        let meaning = self.lower(formula, path, true)?;
                        self.meanings.insert(name, meaning);
                        chain.pop();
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
    pub fn column(&mut self, values: Vec<f64>, path: &str) -> Result<Expr, Error> {
        let (limit, count) = (MAX_COLUMN_VALUES / values.len(), self.grid.coordinates().len() + 1);
        at_most(limit, count, Items::Columns, path)?;
        Ok(self.graph.variable(Variable::Coordinate(self.grid.add_column(values))))
    }

    fn parse(&mut self, value: &Value, path: &str) -> Result<Formula, Error> {
        let text = value.text();
        let formula = Formula::parse(&text).map_err(|error| {
            Error::input(path, explain::syntax(error.problem, &self.known())).at_column(error.column)
        })?;
        self.characters += text.chars().count();
        at_most(MAX_CHARACTERS, self.characters, Items::Characters, path)?;
        Ok(formula)
    }

    fn known(&self) -> Vec<&'a str> {
        self.declared.iter().chain(&AXES[..self.dimensions]).chain(&["t", "pi"]).copied().collect()
    }

    fn lower(&mut self, formula: &Formula, path: &str, with_modes: bool) -> Result<Expr, Error> {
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
        let resolve = |name: &str, column| {
            let meaning = self
                .meanings
                .get(name)
                .or_else(|| builtin.iter().find(|(known, _)| *known == name).map(|(_, e)| e));
            meaning.copied().ok_or_else(|| (name.to_string(), column))
        };
        let lowered = formula.lower(&mut self.graph, resolve, |integrand| {
            let known = self.terms.iter().position(|term| term.integrand() == Some(integrand));
            Variable::Auxiliary(known.unwrap_or_else(|| {
                self.terms.push(total(integrand));
                self.terms.len() - 1
            }))
        });
        at_most(MAX_TERMS, self.terms.len(), Items::Totals, path)?;
        let uses_modes = |term: &TermSpec| term.integrand().is_some_and(|f| self.graph.depends(f).modes);
        require(!self.terms.iter().any(uses_modes), path, Problem::ModesOutsideNoise)?;
        lowered.map_err(|(name, column)| {
            Error::input(path, explain::unknown_name(name, &self.known())).at_column(column)
        })
    }

    /// A formula of position, time and the scenario's names.
    pub fn formula(&mut self, value: &Value, path: &str) -> Result<Expr, Error> {
        let formula = self.parse(value, path)?;
        let expr = self.lower(&formula, path, false)?;
        require(!self.graph.depends(expr).modes, path, Problem::ModesOutsideNoise)?;
        Ok(expr)
    }

    /// A formula that may also use the mode numbers.
    pub fn mode_formula(&mut self, value: &Value, path: &str) -> Result<Expr, Error> {
        let formula = self.parse(value, path)?;
        self.lower(&formula, path, true)
    }

    /// As [`Self::formula`], but a plain number becomes a parameter, so that it gets a slider.
    pub fn adjustable(
        &mut self,
        value: &Value,
        path: &str,
        name: String,
        target: Target,
    ) -> Result<Expr, Error> {
        match *value {
            Value::Number(number) => Ok(self.parameter(name, number, target)),
            _ => self.formula(value, path),
        }
    }
}
