//! A scenario is refused, or else it reads back as it is written, and runs.
#![no_main]

use epifield_scenario::Scenario;
use epifield_session::Session;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(scenario) = Scenario::parse(bytes) {
        assert_eq!(Scenario::parse(scenario.to_json()).as_ref(), Ok(&scenario));
        epifield_fuzz::exercise(Session::new(&scenario.coarsened(epifield_fuzz::NODES)));
    }
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    epifield_fuzz::mutate_json(data, size, max_size, seed)
});
