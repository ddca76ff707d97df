//! A GeoTIFF, an ASCII grid or a PNG is refused, or else it gives a field.
#![no_main]

use epifield_fuzz::{LAND, exercise_file, with_companions};
use epifield_scenario::files::Input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (bytes, companions) = with_companions(bytes);
    for source in [r#""raster": "f", "total": true"#, r#""raster": "f""#, r#""image": "f""#] {
        exercise_file(
            &format!(r#"{LAND}, "data": {{"d": {{{source}}}}}"#),
            Input { bytes, companions: &companions },
        );
    }
});
