//! What the fuzz targets share. Any input may be refused; none may panic, hang or exhaust memory.

mod mutate;

pub use mutate::mutate_json;

use epifield_scenario::files::Input;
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

/// A square of one degree.
pub const LAND: &str = r#""domain": {"shape": "region", "nodes": 100,
    "geojson": {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1]]]}}"#;

/// Reads `input` as the file `f` of a scenario with `keys`, and runs diffusion toward a Signorini border.
pub fn exercise_file<'a>(keys: &str, input: impl Into<Input<'a>>) {
    const MODEL: &str = r#""version": 1, "time": {"end": 1}, "compartments": [
        {"name": "I", "initial": "1 + sin(x)", "diffusion": 1, "boundary": [{"signorini": 1}]}]"#;
    let mut scenario = Scenario::parse(format!("{{{MODEL}, {keys}}}")).unwrap();
    if scenario.inline("f", input).is_ok() {
        exercise(Session::new(&scenario.coarsened(NODES)));
    }
}

/// A file and its companions, which follow it in the same bytes, each after `----` and its extension.
pub fn with_companions(bytes: &[u8]) -> (&[u8], Vec<(String, Vec<u8>)>) {
    let (mut file, mut companions) = (bytes, vec![]);
    while let Some(at) = file
        .windows(7)
        .rposition(|mark| mark.starts_with(b"----") && mark[4..].iter().all(u8::is_ascii_lowercase))
    {
        companions.push((String::from_utf8_lossy(&file[at + 4..at + 7]).into(), file[at + 7..].into()));
        file = &file[..at];
    }
    (file, companions)
}
