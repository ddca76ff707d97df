//! A shapefile, KML or their zip is refused, or else it can be run on.
#![no_main]

use epifield_fuzz::{exercise_file, with_companions};
use epifield_scenario::files::Input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (bytes, companions) = with_companions(bytes);
    exercise_file(r#""domain": {"shape": "region", "map": "f"}"#, Input { bytes, companions: &companions });
});
