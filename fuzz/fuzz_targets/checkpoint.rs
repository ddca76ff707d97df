//! A checkpoint is refused, or else it resumes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| epifield_fuzz::exercise(epifield_session::Session::open(bytes)));

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    epifield_fuzz::mutate_json(data, size, max_size, seed)
});
