//! Works out which compartments carry infection: those that new infections enter, those that cause
//! them, and those on the way from the one to the other.

use epifield_formula::{Expr, Variable};
use epifield_solver::{Flow, Model};

/// `start`, then whatever `links` lead to from there, nearest first.
pub(crate) fn reachable(start: &[usize], links: &[(usize, usize)]) -> Vec<usize> {
    let (mut found, mut pending) = (vec![], std::collections::VecDeque::from(start.to_vec()));
    while let Some(c) = pending.pop_front() {
        if !found.contains(&c) {
            found.push(c);
            pending.extend(links.iter().filter(|link| link.0 == c).map(|link| link.1));
        }
    }
    found
}

pub(crate) fn find(model: &mut Model, infections: &[usize]) -> Vec<usize> {
    let Model { graph, flows, compartments, .. } = model;
    let marked: Vec<Flow> = infections.iter().map(|&f| flows[f]).filter(|flow| flow.to.is_some()).collect();
    let entered: Vec<usize> = marked.iter().filter_map(|flow| flow.to).collect();
    let susceptible = |c| !entered.contains(&c) && marked.iter().any(|flow| flow.from == Some(c));

    let mut links = vec![];
    for flow in (0..flows.len()).filter(|f| !infections.contains(f)).map(|f| flows[f]) {
        let Some(to) = flow.to.filter(|&to| !susceptible(to)) else { continue };
        // A source such as shedding into water links the compartments in its rate.
        let used = graph.numerator_variables(flow.rate);
        let feeds = |&c: &usize| flow.from.map_or(used.contains(&Variable::Compartment(c)), |from| from == c);
        links.extend((0..compartments.len()).filter(feeds).map(|from| (from, to)));
    }
    let downstream = reachable(&entered, &links);

    let used: Vec<Variable> = marked.iter().flat_map(|flow| graph.numerator_variables(flow.rate)).collect();
    let mut stops_without = |absent: &[usize]| {
        marked.iter().all(|flow| {
            absent.iter().fold(flow.rate, |rate, &c| graph.at_zero(rate, Variable::Compartment(c)))
                == Expr::ZERO
        })
    };
    let mut needed = downstream.clone();
    if stops_without(&needed) {
        for c in downstream.iter().rev().filter(|c| !entered.contains(c)) {
            let rest: Vec<usize> = needed.iter().copied().filter(|other| other != c).collect();
            if stops_without(&rest) {
                needed = rest;
            }
        }
    } else {
        // Algebra can't tell, as for I^p.
        needed.retain(|&c| entered.contains(&c) || used.contains(&Variable::Compartment(c)));
    }
    let backward: Vec<_> = links.iter().map(|&(from, to)| (to, from)).collect();
    let upstream = reachable(&needed, &backward);
    downstream.into_iter().filter(|c| upstream.contains(c)).collect()
}
