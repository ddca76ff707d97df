//! A compartment's initial state, diffusion and noise.

use super::scope::Scope;
use super::{Target, boundary, per_axis, whole_number};
use crate::error::{Error, require};
use crate::format::{self, Either, Value};
use crate::messages::Problem;
use epifield_formula::Expr;
use epifield_solver::{Axis, Compartment, Noise};

const MAX_MODES: usize = 256;
/// A mesh has no fast transform, so every mode is summed at every node, and fewer are allowed.
const MAX_MESH_MODES: usize = 32;

pub(super) fn compartment(
    scope: &mut Scope,
    c: usize,
    written: &format::Compartment,
) -> Result<Compartment, Error> {
    let (name, at) = (&written.name, |key: &str| format!("compartments[{c}].{key}"));
    let hex = |color: &str| {
        color.len() == 7 && color.starts_with('#') && color[1..].chars().all(|c| c.is_ascii_hexdigit())
    };
    require(written.color.as_deref().is_none_or(hex), at("color"), Problem::NotAColour)?;

    let mut plain = |value: &Option<Value>, key| {
        value.as_ref().map_or(Ok(Expr::ZERO), |value| scope.formula(value, &at(key)))
    };
    let (initial, involution) =
        (plain(&written.initial, "initial")?, plain(&written.involution, "involution")?);
    let relative_to =
        written.relative_to.as_ref().map_or(Ok(Expr::ONE), |w| scope.formula(w, &at("relativeTo")))?;
    let axes = scope.grid.dimensions();
    let diffusion = match &written.diffusion {
        None => vec![Expr::ZERO; axes],
        Some(Either::Short(q)) => vec![
            scope.adjustable(
                q,
                &at("diffusion"),
                format!("{name}.diffusion"),
                Target::Diffusion(c, None)
            )?;
            axes
        ],
        Some(list) => {
            let along = |(a, q): (usize, &Value)| {
                let slider = format!("{name}.diffusion.{}", ["x", "y", "z"][a]);
                scope.adjustable(q, &at(&format!("diffusion[{a}]")), slider, Target::Diffusion(c, Some(a)))
            };
            per_axis(list, axes, &at("diffusion"))?.iter().enumerate().map(along).collect::<Result<_, _>>()?
        }
    };
    let exponent = match &written.exponent {
        Some(Value::Number(1.0)) if involution != Expr::ZERO || relative_to != Expr::ONE => Expr::ONE,
        Some(m) => scope.adjustable(m, &at("exponent"), format!("{name}.exponent"), Target::Exponent(c))?,
        None => Expr::ONE,
    };
    let noise = written.noise.as_ref().map(|written| noise(scope, (c, name), written)).transpose()?;
    let boundary = boundary::rules(scope, &written.boundary, &at("boundary"), Some((c, name)))?;
    written.exact.iter().try_for_each(|exact| scope.formula(exact, &at("exact")).map(drop))?;
    Ok(Compartment { initial, diffusion, exponent, relative_to, involution, noise, boundary })
}

fn noise(scope: &mut Scope, (c, name): (usize, &str), written: &format::Noise) -> Result<Noise, Error> {
    let path = format!("compartments[{c}].noise");
    match written {
        format::Noise { sigma: Some(sigma), modes: None, variance: None } => {
            let sigma = scope.adjustable(
                sigma,
                &format!("{path}.sigma"),
                format!("{name}.sigma"),
                Target::Sigma(c),
            )?;
            Ok(Noise::Uniform { sigma })
        }
        format::Noise { sigma: None, modes: Some(modes), variance: Some(variance) } => {
            let (at, mut counts) = (format!("{path}.modes"), vec![]);
            for (a, count) in per_axis(modes, scope.grid.dimensions(), &at)?.into_iter().enumerate() {
                let count = whole_number(count, 1, &at)?;
                match (scope.grid.axes().get(a), scope.grid.mass().len()) {
                    (Some(&Axis { nodes, .. }), _) => {
                        let most = nodes.min(MAX_MODES);
                        require(count <= most, &at, Problem::TooManyModes { nodes, most })?;
                    }
                    (None, nodes) => {
                        let most = nodes.isqrt().min(MAX_MESH_MODES);
                        require(count <= most, &at, Problem::TooManyMeshModes { nodes, most })?;
                    }
                }
                counts.push(count);
            }
            Ok(Noise::Modes { counts, variance: scope.mode_formula(variance, &format!("{path}.variance"))? })
        }
        _ => Err(Error::input(path, Problem::NoiseKeys)),
    }
}
