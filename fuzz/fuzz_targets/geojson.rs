//! GeoJSON or TopoJSON is refused, or else it can be meshed and run on, in degrees and as a plane.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    epifield_fuzz::exercise_file(r#""domain": {"shape": "region", "map": "f"}"#, bytes);
    epifield_fuzz::exercise_file(r#""domain": {"shape": "region", "map": "f", "planar": true}"#, bytes);
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    epifield_fuzz::mutate_json(data, size, max_size, seed)
});
