//! A Gmsh mesh is refused, or else it can be run on.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    epifield_fuzz::exercise_file(r#""domain": {"shape": "mesh", "file": "f"}"#, bytes);
});
