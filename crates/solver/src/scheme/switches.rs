//! Finds the moments at which a formula such as `if(t > 5, a, b)` switches, so that steps end on them
//! instead of straddling a jump or passing over a short pulse.

use super::physics::Problem;
use alloc::{vec, vec::Vec};
use epifield_formula::Program;

const SAMPLES: usize = 8;

pub(super) struct Switches {
    program: Program,
    first: Vec<f64>,
    probe: Vec<f64>,
}

impl Switches {
    pub fn new(problem: &mut Problem) -> Self {
        let formulas: Vec<_> = problem.model.formulas().into_iter().map(|(_, expr)| expr).collect();
        let switches = problem.model.graph.switches(&formulas);
        let values = vec![0.0; switches.len()];
        Self {
            program: Program::new(&problem.model.graph, &switches, 1),
            first: values.clone(),
            probe: values,
        }
    }

    /// The last moment before the first switch between `start` and `end`.
    pub fn next(&mut self, problem: &Problem, start: f64, end: f64) -> Option<f64> {
        if self.first.is_empty() {
            return None;
        }
        // A step that ended on a switch has it just behind this moment.
        let mut before = start + (1e-9 * (end - start)).max(64.0 * f64::EPSILON * start);
        self.program.values(&problem.inputs(before, 0.0, &[]), &mut self.first);
        let mut switched = |time| {
            self.program.values(&problem.inputs(time, 0.0, &[]), &mut self.probe);
            self.probe.iter().zip(&self.first).any(|(a, b)| a.to_bits() != b.to_bits())
        };
        let samples = (0..SAMPLES).rev().map(|k| end - (end - start) * k as f64 / SAMPLES as f64);
        let mut after = samples.filter(|&time| time > before).find(|&time| switched(time))?;
        loop {
            let middle = 0.5 * (before + after);
            if middle <= before || middle >= after {
                return Some(before);
            }
            *(if switched(middle) { &mut after } else { &mut before }) = middle;
        }
    }
}
