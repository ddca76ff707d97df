//! What the solver has found, during a run, that makes its numbers doubtful.

use crate::compile::{DEFAULT_TOLERANCE, USUAL_MESH_NODES, most_grid_nodes, most_mesh_nodes};
use crate::explain::position;
use crate::format::{SchemeName, Shape};
use crate::messages::{Finding, Refinement};
use crate::run::Run;
use epifield_formula::Expr;
use epifield_message::Message;
use epifield_solver::{Axis, Comeback, Negative, Scheme, ThinFront};

/// Spacings to suggest, as shares of a front's width. Its speed is then about 1% or 4% too high.
const SPACINGS: [f64; 2] = [0.5, 1.0];
/// A solve that misses its total by more than this share has failed by more than rounding explains.
const IMBALANCE: f64 = 1e-6;

/// Something that a reader of a run's numbers should know.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct RunNote {
    /// Its `Display` is a sentence or two of English.
    pub message: Message,
    /// Whether the numbers may be wrong, and not just surprising.
    pub warning: bool,
    /// A value of `domain.nodes` that would settle it.
    pub nodes: Option<Vec<usize>>,
}

impl RunNote {
    fn new(finding: Finding, warning: bool) -> Self {
        Self { message: finding.into(), warning, nodes: None }
    }
}

/// Rounds up to two significant digits.
fn round_up(count: f64) -> f64 {
    let unit = libm::exp10((libm::log10(count).floor() - 1.0).max(0.0)).round();
    (count / unit).ceil() * unit
}

impl Run {
    /// What makes the results so far doubtful: a front too thin for the nodes, a density below 0, and so on.
    pub fn notes(&self) -> Vec<RunNote> {
        let findings = self.simulation().findings();
        let found = [
            findings.thin_front.map(|front| self.thin_front(front)),
            findings.negative.map(|negative| self.negative(negative)),
            findings.comeback.map(|comeback| self.comeback(comeback)),
        ];
        found.into_iter().chain(self.corrections()).flatten().collect()
    }

    fn name(&self, compartment: usize) -> String {
        self.scenario().document.compartments[compartment].name.clone()
    }

    /// The `domain.nodes` that divides the spacing at a front by `factor`, and whether that many are allowed.
    fn refined(&self, front: ThinFront, factor: f64) -> (Vec<f64>, bool) {
        let (document, axes) = (&self.scenario().document, self.domain().grid.axes());
        if axes.is_empty() {
            let given = document.domain.nodes.as_ref().map_or(USUAL_MESH_NODES, |nodes| nodes.as_slice()[0]);
            let count = round_up(given * factor * factor);
            return (vec![count], count <= most_mesh_nodes(document.compartments.len()) as f64);
        }
        // An axis of two or three nodes only gives a strip its width.
        let along = |axis: &Axis| match (axis.range[1] - axis.range[0]) * factor / front.spacing {
            _ if axis.nodes <= 3 && axes.iter().any(|other| other.nodes > 3) => axis.nodes as f64,
            intervals => (round_up(intervals) + 1.0).max(axis.nodes as f64),
        };
        let counts: Vec<f64> = axes.iter().map(along).collect();
        let fits = counts.iter().product::<f64>() <= most_grid_nodes(document.compartments.len());
        (counts, fits)
    }

    fn thin_front(&self, front: ThinFront) -> RunNote {
        let ThinFront { compartment, width, spacing, .. } = front;
        let [fine, enough] = SPACINGS.map(|share| self.refined(front, spacing / (share * width)));
        let (counts, fits) = if fine.1 { fine } else { enough };
        let list: Vec<usize> = counts.iter().map(|&count| count as usize).collect();
        let (remedy, nodes) = match self.scenario().document.domain.shape {
            Shape::Mesh => (Refinement::Remesh { spacing: SPACINGS[0] * width }, None),
            _ if fits => (Refinement::Nodes { nodes: list.clone() }, Some(list)),
            _ => (Refinement::TooMany { nodes: counts.iter().product() }, None),
        };
        let finding = Finding::ThinFront { name: self.name(compartment), width, spacing, remedy };
        RunNote { nodes, ..RunNote::new(finding, true) }
    }

    fn negative(&self, Negative { compartment, node, time, flow }: Negative) -> RunNote {
        let (document, name) = (&self.scenario().document, self.name(compartment));
        let position = position(&self.domain().grid, node);
        let solved = &self.simulation().model().compartments[compartment];
        let finding = match flow {
            Some(flow) => {
                let rate = document.flows[flow].rate.text();
                Finding::NegativeByFlow { name, time, position, flow, rate }
            }
            None if solved.involution != Expr::ZERO => {
                return RunNote::new(Finding::NegativeByInvolution { name, time }, false);
            }
            None if document.method.scheme.is_some_and(|scheme| scheme != SchemeName::Auto) => {
                Finding::NegativeByStep { name, time, position }
            }
            None => Finding::NegativeByBorder { name, time, position },
        };
        RunNote::new(finding, true)
    }

    fn comeback(&self, Comeback { compartment, time, lowest, in_people }: Comeback) -> RunNote {
        let name = self.name(compartment);
        let finding = match in_people {
            true => Finding::Comeback { name, time, lowest },
            false => Finding::ComebackOfShare { name, time, lowest },
        };
        RunNote::new(finding, false)
    }

    /// Warnings for what the solver had to put right, where that is more than rounding or the tolerance explains.
    fn corrections(&self) -> [Option<RunNote>; 3] {
        let (work, ledger) = (self.simulation().statistics(), self.simulation().ledger());
        let tolerance = match self.simulation().method().scheme {
            Scheme::Auto { tolerance } => tolerance,
            _ => DEFAULT_TOLERANCE,
        };
        // Everyone who has been anywhere, so that a population that dies away still sets the scale.
        let people: f64 =
            [&ledger.present, &ledger.flows, &ledger.exited].into_iter().flatten().map(|n| n.abs()).sum();
        [
            (work.imbalance > IMBALANCE).then_some(Finding::Imbalance { share: work.imbalance }),
            (work.redistributed > tolerance * people)
                .then_some(Finding::Redistributed { people: work.redistributed }),
            (work.unconverged > 0).then_some(Finding::Unconverged { count: work.unconverged as usize }),
        ]
        .map(|finding| Some(RunNote::new(finding?, true)))
    }
}
