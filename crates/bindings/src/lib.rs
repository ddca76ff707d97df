//! The bindings that the page's workers call. `www/engine/simulators.ts` gives them their types.
#![allow(missing_docs)]

#[cfg(feature = "simulator")]
mod canvas;
pub mod convert;
#[cfg(feature = "simulator")]
mod simulator;
#[cfg(feature = "simulator")]
pub mod text;

#[cfg(feature = "simulator")]
pub use simulator::Simulator;
use wasm_bindgen::prelude::*;

/// Gives the module a file of `epifield-countries` that it has asked for.
#[wasm_bindgen(js_name = provideCountryFile)]
pub fn provide_country_file(name: String, text: String) {
    epifield_scenario::files::provide_country_file(name, text);
}

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
    // Growing the memory a page at a time costs more than meshing a country does.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(48 << 20)));
}
