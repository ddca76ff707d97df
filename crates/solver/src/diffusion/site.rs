//! What the boundary rules ask of diffusion at a node.

use crate::model::Condition;

/// The condition at one node.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// Its index in the grid.
    pub node: usize,
    /// The last rule that covers it.
    pub rule: Option<usize>,
    /// The kind of that rule.
    pub condition: Condition,
    /// The threshold or the Dirichlet value.
    pub level: f64,
    /// The area through which the multiplier acts.
    pub area: f64,
    /// Flux rules bring in `inflow - leak * u` people per unit time.
    pub inflow: f64,
    /// The loss per unit of density.
    pub leak: f64,
}

impl Site {
    pub(crate) fn shut(node: usize) -> Self {
        Self { node, rule: None, condition: Condition::Flux, level: 0.0, area: 0.0, inflow: 0.0, leak: 0.0 }
    }

    /// Whether it has a threshold or a Dirichlet value.
    pub fn is_constrained(&self) -> bool {
        self.condition != Condition::Flux
    }

    /// The nearest density to `u` that the condition allows.
    pub fn project(&self, u: f64) -> f64 {
        match self.condition {
            Condition::Signorini if u > self.level => self.level,
            Condition::Dirichlet => self.level,
            _ => u,
        }
    }
}
