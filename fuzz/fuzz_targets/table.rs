//! Delimited text or a workbook is refused, or else it gives a series or a field.
#![no_main]

use epifield_fuzz::{LAND, exercise_file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for keys in [
        r#""observed": [{"counts": "f"}]"#,
        r#""observed": [{"counts": "f", "count": 1, "by": "area", "where": {"area": ["a*", 1]}}]"#,
        r#""data": {"d": {"places": "f"}}"#,
        r#""data": {"d": {"table": "f", "total": true}}"#,
    ] {
        exercise_file(&format!("{LAND}, {keys}"), bytes);
    }
});
