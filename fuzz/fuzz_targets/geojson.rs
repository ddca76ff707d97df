//! GeoJSON is refused, or else it can be meshed and run on, in degrees and as a plane.
#![no_main]

use epifield_scenario::internal::{Domain, import_geojson};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok((domain, _)) = import_geojson(bytes) {
        epifield_fuzz::exercise_domain(Domain { planar: true, ..domain.clone() });
        epifield_fuzz::exercise_domain(domain);
    }
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    epifield_fuzz::mutate_json(data, size, max_size, seed)
});
