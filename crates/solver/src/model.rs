//! The equations to solve.

use crate::error::{Error, Fault, Place};
use crate::terms::TermSpec;
use alloc::collections::{BTreeSet, VecDeque};
use alloc::{borrow::Cow, vec, vec::Vec};
use core::mem::replace;
use epifield_formula::{Expr, Graph, Variable};
use epifield_linalg::Side;

/// Compartments and the flows between them. Every [`Expr`] belongs to `graph`.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Model {
    pub graph: Graph,
    pub parameters: Vec<f64>,
    pub compartments: Vec<Compartment>,
    pub flows: Vec<Flow>,
    /// Besides the flows, the noise and the boundary rules.
    pub terms: Vec<TermSpec>,
    pub seed: u64,
}

/// A density u, with u_t = div(diffusion grad u^exponent) + flows + u dW.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Compartment {
    pub initial: Expr,
    /// One an axis.
    pub diffusion: Vec<Expr>,
    pub exponent: Expr,
    /// With a field w other than 1 here, it is u / w that diffuses: div(diffusion w grad(u / w)).
    pub relative_to: Expr,
    /// The strength b of the coupling to the mirror point.
    pub involution: Expr,
    pub noise: Option<Noise>,
    /// Where rules overlap, the later one wins.
    pub boundary: Vec<Rule>,
}

/// People moving at `rate` per unit time. It is a source without `from`, and a sink without `to`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Flow {
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub rate: Expr,
}

/// Ito noise, proportional to the density.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Noise {
    /// W = sigma B(t).
    Uniform { sigma: Expr },
    /// W = sum of sqrt(variance_k) e_k(x) B_k(t), over `counts` cosine modes an axis: no more than it has nodes.
    Modes { counts: Vec<usize>, variance: Expr },
}

/// A condition on the nodes of `sides` and `curves` at which `only_where` is not 0.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Rule {
    pub sides: Vec<Side>,
    /// Indices into [`crate::Grid::curves`].
    pub curves: Vec<usize>,
    pub only_where: Expr,
    pub condition: Condition,
    pub value: Expr,
}

/// What a [`Rule`]'s value means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// The threshold g: u <= g, and people leave only where u = g.
    Signorini,
    /// The density.
    Dirichlet,
    /// The inflow per unit of boundary.
    Flux,
}

impl Model {
    /// Every formula, with its place.
    pub fn formulas(&self) -> Vec<(Place, Expr)> {
        let terms = self.terms_in_use().into_iter().map(|k| &self.terms[k]);
        let mut all = self.own_formulas();
        all.extend(terms.flat_map(|term| term.formulas.iter().map(|&expr| (term.place, expr))));
        all
    }

    /// The further terms, but for totals that the equations don't read, such as those of maps and events.
    pub fn terms_in_use(&self) -> Vec<usize> {
        if self.terms.is_empty() {
            return vec![];
        }
        let acting = self.terms.iter().filter(|term| term.integrand().is_none());
        let own = self.own_formulas().into_iter().map(|(_, expr)| expr);
        let read =
            self.auxiliaries(&own.chain(acting.flat_map(|term| term.formulas.clone())).collect::<Vec<_>>());
        (0..self.terms.len()).filter(|k| self.terms[*k].integrand().is_none() || read.contains(k)).collect()
    }

    /// The terms whose auxiliary fields `formulas` read, directly or through another's, in order.
    pub fn auxiliaries(&self, formulas: &[Expr]) -> BTreeSet<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), formulas.to_vec());
        while let Some(formula) = pending.pop().filter(|_| found.len() < self.terms.len()) {
            for variable in self.graph.variables(formula) {
                if let Variable::Auxiliary(k) = variable
                    && found.insert(k)
                {
                    pending.extend(&self.terms[k].formulas);
                }
            }
        }
        found
    }

    /// The model as if each total were its integrand. That shows what drives what.
    pub(crate) fn localised(&self) -> Cow<'_, Self> {
        let mut model = Cow::Borrowed(self);
        for (k, term) in self.terms.iter().enumerate().rev() {
            let Some(integrand) = term.integrand() else { continue };
            let Self { graph, flows, .. } = model.to_mut();
            for flow in flows {
                flow.rate = graph.substitute(flow.rate, Variable::Auxiliary(k), integrand);
            }
        }
        model
    }

    /// Those of the compartments and the flows.
    fn own_formulas(&self) -> Vec<(Place, Expr)> {
        let mut all = vec![];
        for (c, compartment) in self.compartments.iter().enumerate() {
            all.push((Place::Initial(c), compartment.initial));
            all.extend(
                compartment.diffusion.iter().enumerate().map(|(axis, &q)| (Place::Diffusion(c, axis), q)),
            );
            all.push((Place::Exponent(c), compartment.exponent));
            all.push((Place::Involution(c), compartment.involution));
            all.push((Place::RelativeTo(c), compartment.relative_to));
            if let Some(Noise::Uniform { sigma: expr } | Noise::Modes { variance: expr, .. }) =
                compartment.noise
            {
                all.push((Place::Noise(c), expr));
            }
            for (r, rule) in compartment.boundary.iter().enumerate() {
                all.extend([(Place::Condition(c, r), rule.value), (Place::Where(c, r), rule.only_where)]);
            }
        }
        all.extend(self.flows.iter().enumerate().map(|(f, flow)| (Place::Flow(f), flow.rate)));
        all
    }

    /// Each compartment's inflows less its outflows.
    pub fn net_rates(&mut self) -> Vec<Expr> {
        let mut rates = vec![Expr::ZERO; self.compartments.len()];
        for &Flow { from, to, rate } in &self.flows {
            from.into_iter().for_each(|c| rates[c] = self.graph.sub(rates[c], rate));
            to.into_iter().for_each(|c| rates[c] = self.graph.add(rates[c], rate));
        }
        rates
    }

    /// The first compartment whose share diffuses, and not its density.
    pub fn relative_compartment(&self) -> Option<usize> {
        self.compartments.iter().position(|compartment| compartment.relative_to != Expr::ONE)
    }

    pub(crate) fn diffuses(&self, compartment: usize) -> bool {
        self.compartments[compartment].diffusion.iter().any(|&q| q != Expr::ZERO)
    }

    /// The groups of compartments that can grow from next to nothing. Each starts with one that drives a flow other
    /// than its own outflow, as I drives infection, and holds the shortest chain of flows that leads back to it.
    pub(crate) fn growth_cycles(&self) -> Vec<Vec<usize>> {
        // Each link is from a compartment to one that it feeds, and tells whether it does so without losing anyone.
        let (mut links, local) = (vec![], self.localised());
        for flow in &local.flows {
            let [raising, lowering] = local.graph.variables_by_sign(flow.rate);
            for (variables, donor, receiver) in
                [(raising, flow.from, flow.to), (lowering, flow.to, flow.from)]
            {
                let is_own = receiver.is_some_and(|c| variables.contains(&Variable::Compartment(c)));
                for variable in variables {
                    // A rate such as beta S I that grows with its receiver is driven by that alone.
                    if let (Variable::Compartment(c), Some(to)) = (variable, receiver)
                        && (c == to || !is_own || donor.is_some())
                    {
                        links.push((c, to, donor != Some(c)));
                    }
                }
            }
        }
        let mut cycles: Vec<Vec<usize>> = vec![];
        for driver in 0..self.compartments.len() {
            let (mut paths, mut seen) = (VecDeque::from([vec![]]), vec![false; self.compartments.len()]);
            while let Some(mut path) = paths.pop_front() {
                let last = path.last().copied();
                if last == Some(driver) {
                    path.rotate_right(1);
                    if !cycles.iter().any(|known| known.iter().all(|c| path.contains(c))) {
                        cycles.retain(|known| !path.iter().all(|c| known.contains(c)));
                        cycles.push(path);
                    }
                    break;
                }
                for &(from, to, drives) in &links {
                    if last.map_or(from == driver && drives, |last| from == last)
                        && !replace(&mut seen[to], true)
                    {
                        paths.push_back([&path[..], &[to]].concat());
                    }
                }
            }
        }
        cycles
    }

    /// Refuses the dependencies and combinations that have no meaning.
    pub(crate) fn check(&self) -> Result<(), Error> {
        for (place, expr) in self.formulas() {
            let (space, state) = match place {
                Place::Flow(_) | Place::Diffusion(..) | Place::Term(..) | Place::Total => (true, true),
                Place::Condition(c, r) => {
                    (true, self.compartments[c].boundary[r].condition == Condition::Flux)
                }
                Place::Exponent(_) => (false, false),
                Place::Noise(c) => (matches!(self.compartments[c].noise, Some(Noise::Uniform { .. })), false),
                _ => (true, false),
            };
            let depends = self.graph.depends(expr);
            if depends.space && !space {
                return Err(place.fault(Fault::DependsOnPosition));
            }
            if depends.time && matches!(place, Place::RelativeTo(_)) {
                return Err(place.fault(Fault::DependsOnTime));
            }
            if depends.state && !state {
                let is_local = self.auxiliaries(&[expr]).is_empty();
                return Err(place.fault(if is_local {
                    Fault::DependsOnCompartments
                } else {
                    Fault::DependsOnTotal
                }));
            }
        }
        for (c, compartment) in self.compartments.iter().enumerate() {
            if compartment.relative_to != Expr::ONE && compartment.exponent != Expr::ONE {
                return Err(Place::RelativeTo(c).fault(Fault::WithExponent));
            }
            let clash = match compartment.diffusion[..] {
                _ if compartment.involution == Expr::ZERO => continue,
                _ if compartment.relative_to != Expr::ONE => Fault::WithRelativeDiffusion,
                [q] if self.graph.depends(q).state => Fault::WithNonlinearDiffusion,
                [_] if compartment.exponent != Expr::ONE => Fault::WithExponent,
                [_] => continue,
                _ => Fault::NotOnInterval,
            };
            return Err(Place::Involution(c).fault(clash));
        }
        Ok(())
    }
}
