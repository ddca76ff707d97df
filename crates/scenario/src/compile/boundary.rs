//! A compartment's boundary rules.

use super::Target;
use super::scope::Scope;
use crate::error::{Error, require};
use crate::format;
use crate::messages::{Items, Problem};
use epifield_formula::{Binary, Expr};
use epifield_message::{advice, at_most};
use epifield_solver::{Condition, Grid, Rule, Side};

/// The low and the high side of each axis.
pub const SIDES: [&str; 6] = ["left", "right", "bottom", "top", "front", "back"];
const MAX_RULES: usize = 64;

/// Compiles a list of rules. If `owner` gives the compartment's index and name, each threshold that is a plain
/// number gets a slider.
pub(super) fn rules(
    scope: &mut Scope,
    written: &[format::Rule],
    path: &str,
    owner: Option<(usize, &str)>,
) -> Result<Vec<Rule>, Error> {
    at_most(MAX_RULES, written.len(), Items::Rules, path)?;
    let (mut rules, mut thresholds) = (vec![], 0);
    for (r, written) in written.iter().enumerate() {
        let path = format!("{path}[{r}]");
        let at = |key| format!("{path}.{key}");
        let (condition, value) = match (&written.signorini, &written.dirichlet, &written.flux, owner) {
            (Some(g), None, None, Some((c, name))) => {
                thresholds += 1;
                let slider = if thresholds == 1 {
                    format!("{name}.threshold")
                } else {
                    format!("{name}.threshold{thresholds}")
                };
                (
                    Condition::Signorini,
                    scope.adjustable(g, &at("signorini"), slider, Target::Threshold(c, r))?,
                )
            }
            (Some(g), None, None, None) => (Condition::Signorini, scope.formula(g, &at("signorini"))?),
            (None, Some(value), None, _) => (Condition::Dirichlet, scope.formula(value, &at("dirichlet"))?),
            (None, None, Some(inflow), _) => (Condition::Flux, scope.formula(inflow, &at("flux"))?),
            _ => return Err(Error::input(path, Problem::RuleKeys)),
        };
        let only_where =
            written.only_where.as_ref().map_or(Ok(Expr::ONE), |test| scope.formula(test, &at("where")))?;
        let (sides, curves) = match scope.grid.triangles() {
            [] => (sides(&scope.grid, written.on.as_deref(), &at("on"))?, vec![]),
            _ => (vec![], curves(&scope.grid, written.on.as_deref().unwrap_or("all"), &at("on"))?),
        };
        let mut rule = Rule { sides, curves, only_where, condition, value };
        shape(scope, &mut rule, written, &path)?;
        rules.push(rule);
    }
    Ok(rules)
}

fn sides(grid: &Grid, on: Option<&str>, path: &str) -> Result<Vec<Side>, Error> {
    let all = (0..2 * grid.axes().len()).map(|s| Side { axis: s / 2, high: s % 2 == 1 });
    let named = all.zip(SIDES).filter(|(_, name)| on.is_none_or(|on| on == "all" || on == *name));
    let (open, joined): (Vec<Side>, Vec<Side>) =
        named.map(|(side, _)| side).partition(|side| !grid.axes()[side.axis].periodic);
    let (on, known) = (on.unwrap_or("all"), [&SIDES[..2 * grid.axes().len()], &["all"]].concat());
    match (open.is_empty(), joined.is_empty()) {
        (false, _) => Ok(open),
        (true, true) => {
            Err(Error::input(path, Problem::UnknownSide { on: on.into(), advice: advice(on, &known) }))
        }
        (true, false) => Err(Error::input(path, Problem::PeriodicSide { on: on.into() })),
    }
}

fn curves(grid: &Grid, on: &str, path: &str) -> Result<Vec<usize>, Error> {
    let names = || grid.curves().iter().map(|curve| curve.name.as_str());
    let is_named = |name: &str| name == on || on == "all" && name.starts_with("outline-");
    let named: Vec<usize> = names().enumerate().filter(|(_, name)| is_named(name)).map(|(k, _)| k).collect();
    if named.is_empty() {
        let mut known: Vec<&str> = names().filter(|name| !name.starts_with("outline-")).collect();
        known.extend([&grid.curves()[0].name, "all"]);
        known.dedup();
        return Err(Error::input(path, Problem::UnknownCurve { on: on.into(), advice: advice(on, &known) }));
    }
    Ok(named)
}

/// Limits a rule to its `span`, and multiplies its value by its `profile`.
fn shape(scope: &mut Scope, rule: &mut Rule, written: &format::Rule, path: &str) -> Result<(), Error> {
    if written.span.is_none() && written.profile.is_empty() {
        return Ok(());
    }
    let shares = match scope.grid.triangles() {
        [] => shares_of_side(&scope.grid, rule, written.span, path)?,
        _ => shares_of_curve(&scope.grid, rule, written.span, path)?,
    };
    let inside = scope.column(
        shares.iter().map(|share| f64::from(u8::from((-1e-9..=1.0 + 1e-9).contains(share)))).collect(),
        path,
    )?;
    rule.only_where = scope.graph.binary(Binary::And, inside, rule.only_where);
    if let Some(last) = written.profile.len().checked_sub(1) {
        let factor = |share: &f64| {
            let position = share.clamp(0.0, 1.0) * last as f64;
            let [below, above] = [position.floor(), position.ceil()].map(|k| written.profile[k as usize]);
            below + (above - below) * position.fract()
        };
        let factors = scope.column(shares.iter().map(factor).collect(), path)?;
        rule.value = scope.graph.mul(factors, rule.value);
    }
    Ok(())
}

/// How far along `span` each node is, from 0 to 1.
fn shares_of_side(grid: &Grid, rule: &Rule, span: Option<[f64; 2]>, path: &str) -> Result<Vec<f64>, Error> {
    let (&[side], 2) = (&rule.sides[..], grid.dimensions()) else {
        return Err(Error::input(path, Problem::SpanNeedsSide));
    };
    let [start, end] = span.unwrap_or(grid.axes()[1 - side.axis].range);
    require(start < end, format!("{path}.span"), Problem::Reversed)?;
    Ok(grid.coordinates()[1 - side.axis].iter().map(|along| (along - start) / (end - start)).collect())
}

/// The same by arc length, which wraps round a closed curve.
fn shares_of_curve(grid: &Grid, rule: &Rule, span: Option<[f64; 2]>, path: &str) -> Result<Vec<f64>, Error> {
    let curves = || rule.curves.iter().map(|&curve| &grid.curves()[curve]);
    let first = &grid.curves()[rule.curves[0]];
    require(
        curves().all(|curve| curve.name == first.name),
        path,
        Problem::SpanNeedsCurve { example: first.name.clone() },
    )?;
    // Arc lengths wrap at the length of the whole outline. The loops of a physical group are laid end to end.
    let period = first.period().filter(|period| curves().all(|curve| curve.arc[0] < *period));
    let last = curves().flat_map(|curve| curve.arc.last()).fold(0.0, |most, &arc| arc.max(most));
    let [start, end] = span.unwrap_or([0.0, period.unwrap_or(last)]);
    let length = if end < start { end - start + period.unwrap_or(0.0) } else { end - start };
    require(
        length > 0.0,
        format!("{path}.span"),
        match period {
            Some(period) => Problem::EmptySpan { period },
            None => Problem::Reversed,
        },
    )?;
    let (mut shares, slack) = (vec![-1.0; grid.mass().len()], 1e-10 * length);
    for (&node, arc) in curves().flat_map(|curve| curve.nodes.iter().zip(&curve.arc)) {
        let along = period.map_or(arc - start, |period| (arc - start + slack).rem_euclid(period) - slack);
        if !(0.0..=1.0).contains(&shares[node]) {
            shares[node] = along / length;
        }
    }
    Ok(shares)
}
