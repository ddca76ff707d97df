//! Paints pictures on a canvas in the worker, and hands them over as bitmaps without a further copy.

use crate::convert::Result;
use epifield_render::Image;
use wasm_bindgen::{Clamped, JsCast, JsValue};
use web_sys::{ImageData, OffscreenCanvas, OffscreenCanvasRenderingContext2d};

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
