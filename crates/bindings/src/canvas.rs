//! Hands pictures to the page: stills as bitmaps, painted on a canvas in the worker, and live maps as pixels.

use crate::convert::Result;
use epifield_render::Image;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::{Clamped, JsCast, JsValue};
use web_sys::{ImageData, OffscreenCanvas, OffscreenCanvasRenderingContext2d};

/// The image's bytes and its width, or null. Without a GPU, Chromium makes a worker wait for the page's
/// thread before each new bitmap, which a live map can't afford.
/// It fills one of the `spare` arrays if that fits, since fresh memory costs more than the copy does.
pub fn pixels(image: Option<&Image>, spare: &Array) -> JsValue {
    let Some(image) = image else { return JsValue::NULL };
    let (bytes, old) = (image.pixels.as_flattened(), spare.pop().dyn_into::<Uint8Array>().ok());
    let length = bytes.len() as u32;
    let array =
        old.filter(|old| old.length() == length).unwrap_or_else(|| Uint8Array::new_with_length(length));
    array.copy_from(bytes);
    Array::of2(&array, &image.size[0].into()).into()
}

pub struct Canvas(OffscreenCanvasRenderingContext2d);

impl Canvas {
    pub fn new() -> Result<Self> {
        let context =
            OffscreenCanvas::new(1, 1)?.get_context("2d")?.ok_or("this browser can't draw in a worker")?;
        Ok(Self(context.unchecked_into()))
    }

    /// A bitmap of the image, or null.
    pub fn paint(&self, image: Option<&Image>) -> Result {
        let Some(image) = image else { return Ok(JsValue::NULL) };
        let (canvas, [width, height]) = (self.0.canvas(), image.size.map(|pixels| pixels as u32));
        if (canvas.width(), canvas.height()) != (width, height) {
            canvas.set_width(width);
            canvas.set_height(height);
        }
        let data =
            ImageData::new_with_u8_clamped_array_and_sh(Clamped(image.pixels.as_flattened()), width, height)?;
        self.0.put_image_data(&data, 0.0, 0.0)?;
        Ok(canvas.transfer_to_image_bitmap()?.into())
    }
}
