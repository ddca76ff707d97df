//! What the tests share.

use epifield_scenario::{Run, Scenario};
use epifield_session::{Edit, Session};
use serde_json::Value;

pub fn gate() -> Scenario {
    let text = include_str!("../../../../tests/cases/signorini-gate.json");
    Scenario::parse(text).unwrap().coarsened(300)
}

pub fn edit(session: &mut Session, edit: Value) {
    session.edit(serde_json::from_value::<Edit>(edit).unwrap()).unwrap();
    session.advance(session.goal(), || true).unwrap();
}

pub fn assert_replays(session: &Session) {
    let mut plain = Run::new(&Scenario::parse(session.scenario().to_json()).unwrap()).unwrap();
    plain.advance_to(session.run().time()).unwrap();
    assert!(
        plain.fields() == session.run().fields(),
        "at t = {}: {}",
        plain.time(),
        session.scenario().to_json()
    );
}
