//! A compartment's boundary rules.

use super::Target;
use super::scope::Scope;
use crate::error::{Error, require};
use crate::format;
use crate::suggest::advice;
use epifield_formula::{Binary, Expr};
use epifield_solver::{Condition, Grid, Rule, Side};

const SIDES: [&str; 6] = ["left", "right", "bottom", "top", "front", "back"];
const MAX_RULES: usize = 64;

/// With an `owner`, a compartment's index and name, thresholds that are plain numbers get sliders.
pub(super) fn rules(
    scope: &mut Scope,
    written: &[format::Rule],
    place: &str,
    owner: Option<(usize, &str)>,
) -> Result<Vec<Rule>, Error> {
    require(written.len() <= MAX_RULES, place, || {
        format!("there are too many rules; the limit is {MAX_RULES}")
    })?;
    let (mut rules, mut thresholds) = (vec![], 0);
    for (r, written) in written.iter().enumerate() {
        let place = format!("{place}[{r}]");
        let at = |key| format!("{place}.{key}");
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
            _ => return Err(Error::input(place, "give exactly one of `signorini`, `dirichlet` and `flux`")),
        };
        let only_where =
            written.only_where.as_ref().map_or(Ok(Expr::ONE), |test| scope.formula(test, &at("where")))?;
        let mut rule = Rule {
            sides: sides(&scope.grid, written.on.as_deref(), &at("on"))?,
            only_where,
            condition,
            value,
        };
        shape(scope, &mut rule, written, &place)?;
        rules.push(rule);
    }
    Ok(rules)
}

fn sides(grid: &Grid, on: Option<&str>, place: &str) -> Result<Vec<Side>, Error> {
    let all = (0..2 * grid.axes().len()).map(|s| Side { axis: s / 2, high: s % 2 == 1 });
    let named = all.zip(SIDES).filter(|(_, name)| on.is_none_or(|on| on == "all" || on == *name));
    let (open, joined): (Vec<Side>, Vec<Side>) =
        named.map(|(side, _)| side).partition(|side| !grid.axes()[side.axis].periodic);
    require(!open.is_empty(), place, || {
        let (on, known) = (on.unwrap_or("all"), [&SIDES[..2 * grid.axes().len()], &["all"]].concat());
        match joined.is_empty() {
            true => format!("this domain has no side `{on}`; {}", advice(on, &known)),
            false => format!(
                "a boundary rule on `{on}` can't be combined with a periodic axis there; remove one of them"
            ),
        }
    })?;
    Ok(open)
}

/// Limits a rule to its `span`, and multiplies its value by its `profile`.
fn shape(scope: &mut Scope, rule: &mut Rule, written: &format::Rule, place: &str) -> Result<(), Error> {
    if written.span.is_none() && written.profile.is_empty() {
        return Ok(());
    }
    let (&[side], 2) = (&rule.sides[..], scope.grid.axes().len()) else {
        return Err(Error::input(
            place,
            "`span` and `profile` need one side of a two-dimensional domain; use `where`",
        ));
    };
    let [start, end] = written.span.unwrap_or(scope.grid.axes()[1 - side.axis].range);
    require(start < end, format!("{place}.span"), || "put the smaller end first".into())?;
    let shares: Vec<f64> =
        scope.grid.coordinates()[1 - side.axis].iter().map(|along| (along - start) / (end - start)).collect();
    let inside = scope.column(
        shares.iter().map(|share| f64::from(u8::from((-1e-9..=1.0 + 1e-9).contains(share)))).collect(),
    );
    rule.only_where = scope.graph.binary(Binary::And, inside, rule.only_where);
    if let Some(last) = written.profile.len().checked_sub(1) {
        let factor = |share: &f64| {
            let position = share.clamp(0.0, 1.0) * last as f64;
            let [below, above] = [position.floor(), position.ceil()].map(|k| written.profile[k as usize]);
            below + (above - below) * position.fract()
        };
        let factors = scope.column(shares.iter().map(factor).collect());
        rule.value = scope.graph.mul(factors, rule.value);
    }
    Ok(())
}
