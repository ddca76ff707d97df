//! A Gmsh mesh is refused, or else it can be run on.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(domain) = epifield_scenario::internal::import_gmsh(bytes) {
        epifield_fuzz::exercise_domain(domain);
    }
});
