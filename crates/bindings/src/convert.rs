//! Values and errors on their way to and from JavaScript.

use js_sys::{Date, Reflect};
use serde::Serialize;
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::JsValue;

pub type Result<T = JsValue> = std::result::Result<T, JsValue>;

pub fn to_js(value: &impl Serialize) -> Result {
    Ok(value.serialize(&Serializer::json_compatible())?)
}

/// Reads a request. It comes as JSON, which has a reader in the module already.
pub fn from_json<T: serde::de::DeserializeOwned>(json: &str) -> Result<T> {
    epifield_scenario::files::from_json(json).map_err(refusal)
}

/// An `Error` with the command line's message, and the parts that `Fault` in `www/engine/errors.ts` lists.
pub fn refusal(error: epifield_scenario::Error) -> JsValue {
    let thrown = js_sys::Error::new(&error.to_string());
    for (key, value) in [
        ("path", error.place().into()),
        ("column", error.column().map_or(JsValue::NULL, |column| JsValue::from(column as u32))),
        ("reason", error.cause().to_string().into()),
        ("detail", to_js(&error.message()).unwrap_or_default()),
    ] {
        // Setting a property of a new object can't fail.
        let _ = Reflect::set(&thrown, &key.into(), &value);
    }
    thrown.into()
}

/// A test that holds for `milliseconds` from now.
pub fn deadline(milliseconds: f64) -> impl FnMut() -> bool {
    let end = Date::now() + milliseconds;
    move || Date::now() < end
}
