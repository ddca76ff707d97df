//! Krylov methods for operators that are given only by their action.

use crate::vector::{add_scaled, dot};
use alloc::{vec, vec::Vec};
use nalgebra::{DMatrix, DVector};

/// The most vectors kept before a restart.
const BASIS: usize = 32;
const RESTARTS: usize = 10;

fn norm(x: &[f64]) -> f64 {
    libm::sqrt(dot(x, x))
}

fn divide(x: &mut [f64], by: f64) {
    let factor = 1.0 / by;
    x.iter_mut().for_each(|x| *x *= factor);
}

/// Solves B x = `rhs` by generalised conjugate residuals. `step(r)` gives a z near B^-1 r, and B z.
pub fn conjugate_residuals(
    mut rhs: Vec<f64>,
    mut step: impl FnMut(&[f64]) -> Option<[Vec<f64>; 2]>,
) -> Option<Vec<f64>> {
    let (goal, mut x) = (1e-6 * norm(&rhs), vec![0.0; rhs.len()]);
    let mut kept: Vec<[Vec<f64>; 2]> = vec![];
    for _ in 0..BASIS * RESTARTS {
        if norm(&rhs) <= goal {
            return Some(x);
        } else if kept.len() == BASIS {
            kept.clear();
        }
        let [mut z, mut image] = step(&rhs)?;
        for [old_z, old_image] in &kept {
            let overlap = dot(&image, old_image);
            add_scaled(&mut z, -overlap, old_z);
            add_scaled(&mut image, -overlap, old_image);
        }
        let size = Some(norm(&image)).filter(|size| size.is_normal())?;
        divide(&mut z, size);
        divide(&mut image, size);
        let length = dot(&rhs, &image);
        add_scaled(&mut x, length, &z);
        add_scaled(&mut rhs, -length, &image);
        kept.push([z, image]);
    }
    None
}

/// The rightmost eigenvalue of a small matrix, if that is real, and its unit vector, by squaring a
/// shifted copy. The shift separates an eigenvalue from its negative, where a matrix has both.
pub fn rightmost_eigenpair(matrix: &DMatrix<f64>) -> (f64, DVector<f64>) {
    let order = matrix.nrows();
    let shift = 2.0 * matrix.norm() + f64::MIN_POSITIVE;
    let mut power = matrix / shift + DMatrix::identity(order, order);
    for _ in 0..36 {
        power = &power * &power;
        power /= power.norm();
    }
    let widest = (0..order).max_by(|&a, &b| power.column(a).norm().total_cmp(&power.column(b).norm()));
    let vector = power.column(widest.unwrap_or(0)).normalize();
    (vector.dot(&(matrix * &vector)), vector)
}

/// An eigenvalue and its vector.
#[allow(missing_docs)]
pub struct Eigenpair {
    pub value: f64,
    pub vector: Vec<f64>,
    /// |G x - value x| / |value x|.
    residual: f64,
}

/// The principal eigenpair of a positive operator, by Arnoldi's method restarted from its best vector.
/// The residual is within `tolerance`, or 20 times that if the iteration reaches its cap.
pub fn principal_eigenpair(
    start: Vec<f64>,
    tolerance: f64,
    mut apply: impl FnMut(&[f64]) -> Option<Vec<f64>>,
) -> Option<Eigenpair> {
    let mut best = Eigenpair { value: 0.0, vector: start, residual: f64::INFINITY };
    for _ in 0..RESTARTS {
        let size = norm(&best.vector);
        divide(&mut best.vector, size);
        let (mut basis, mut hessenberg) = (vec![best.vector.clone()], DMatrix::zeros(BASIS, BASIS));
        for order in 1..=BASIS {
            let mut next = apply(&basis[order - 1])?;
            let before = norm(&next);
            for (row, old) in basis.iter().enumerate() {
                hessenberg[(row, order - 1)] = dot(&next, old);
                add_scaled(&mut next, -hessenberg[(row, order - 1)], old);
            }
            let rest = norm(&next);
            let exhausted = rest <= 1e-7 * before;
            if exhausted || order % 2 == 0 {
                let small = hessenberg.view((0, 0), (order, order)).into_owned();
                let (value, weights) = rightmost_eigenpair(&small);
                let error = (&small * &weights - value * &weights).norm() + (rest * weights[order - 1]).abs();
                let residual = if error == 0.0 { 0.0 } else { error / value.abs() };
                if residual <= tolerance || exhausted || order == BASIS {
                    let mut vector = vec![0.0; next.len()];
                    basis
                        .iter()
                        .zip(&weights)
                        .for_each(|(old, &weight)| add_scaled(&mut vector, weight, old));
                    best = Eigenpair { value, vector, residual };
                    break;
                }
            }
            hessenberg[(order, order - 1)] = rest;
            divide(&mut next, rest);
            basis.push(next);
        }
        if best.residual <= tolerance {
            break;
        }
    }
    (best.residual <= 20.0 * tolerance).then_some(best)
}
