//! What the fuzz targets share. Any input may be refused; none may panic, hang or exhaust memory.

mod mutate;

pub use mutate::mutate_json;

use epifield_scenario::internal::Domain;
use epifield_scenario::{Error, Scenario};
use epifield_session::{Display, Session};

/// Enough to reach every part of the solver, and few enough to keep the fuzzer quick.
pub const NODES: usize = 100;

/// Takes a few steps, draws and saves, as the page would.
pub fn exercise(opened: Result<Session, Error>) {
    let Ok(mut session) = opened else { return };
    let mut steps = 0..3;
    let _ = session.advance(session.run().end(), || steps.next().is_some());
    session.info(None);
    session.frame(&Display { width: 16.0, height: 16.0, ..Display::default() });
    session.checkpoint();
}

/// Runs diffusion toward a Signorini border on `domain`.
pub fn exercise_domain(domain: Domain) {
    const MODEL: &str = r#"{"version": 1, "domain": {"shape": "mesh"}, "time": {"end": 1}, "compartments": [
        {"name": "I", "initial": "1 + sin(x)", "diffusion": 1, "boundary": [{"signorini": 1}]}]}"#;
    let mut scenario = Scenario::parse(MODEL).unwrap();
    scenario.document.domain = domain;
    exercise(Session::new(&scenario.coarsened(NODES)));
}
