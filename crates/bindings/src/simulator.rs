//! One handle for a running scenario, and one for its forecasts.

use crate::canvas::{Canvas, pixels};
use crate::convert::{Result, deadline, from_json, refusal, to_js};
use epifield_scenario::Scenario;
use epifield_session::{Handover, Session};
use js_sys::{Array, Float64Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Simulator {
    session: Session,
    canvas: Canvas,
}

impl Simulator {
    pub fn session(&self) -> &Session {
        &self.session
    }
}

#[wasm_bindgen]
impl Simulator {
    /// Opens a scenario or a checkpoint; with `nodes`, a scenario on no more than about that many.
    #[wasm_bindgen(constructor)]
    pub fn new(json: &str, nodes: Option<usize>) -> Result<Self> {
        let coarse = |nodes| Session::new(&Scenario::parse(json)?.coarsened(nodes));
        let session = nodes.map_or_else(|| Session::open(json.as_bytes()), coarse).map_err(refusal)?;
        Ok(Self { session, canvas: Canvas::new()? })
    }

    pub fn checkpoint(&self) -> Result<String> {
        Ok(self.session.checkpoint())
    }

    pub fn info(&self, known: Option<u32>) -> Result {
        to_js(&self.session.info(known))
    }

    pub fn edit(&mut self, edit: &str) -> Result<()> {
        self.session.edit(from_json(edit)?).map_err(refusal)
    }

    pub fn time(&self) -> f64 {
        self.session.run().time()
    }

    pub fn goal(&self) -> f64 {
        self.session.goal()
    }

    /// Runs toward `time` for at most about `milliseconds`, and tells whether it got there.
    pub fn advance(&mut self, time: f64, milliseconds: f64) -> Result<bool> {
        self.session.advance(time, deadline(milliseconds)).map_err(refusal)
    }

    /// The frame, and each panel's picture or null: a bitmap or, given `spare` arrays, bare pixels.
    pub fn frame(&mut self, display: &str, spare: Option<Array>) -> Result<Array> {
        let (frame, images) = self.session.frame(&from_json(display)?);
        let pictures = images.iter().map(Option::as_ref).map(|image| {
            spare.as_ref().map_or_else(|| self.canvas.paint(image), |spare| Ok(pixels(image, spare)))
        });
        Ok(Array::of2(&to_js(&frame)?, &pictures.collect::<Result<Array>>()?.into()))
    }

    /// The panel, and its bitmap or null.
    #[wasm_bindgen(js_name = paintValues)]
    pub fn paint_values(&mut self, values: &[f64], color: &str, display: &str) -> Result<Array> {
        let (panel, image) = self.session.paint_values(values, color, &from_json(display)?);
        Ok(Array::of2(&to_js(&panel)?, &self.canvas.paint(image.as_ref())?))
    }

    /// The totals and the amount exited; then each compartment's field.
    pub fn snapshot(&self) -> Array {
        let run = self.session.run();
        let totals = [run.totals(), vec![run.exited()]].concat();
        [totals].iter().chain(&run.fields()).map(|values| Float64Array::from(&values[..])).collect()
    }

    pub fn scenario(&self) -> String {
        self.session.scenario().to_json()
    }

    #[wasm_bindgen(js_name = undoHistory)]
    pub fn undo_history(&self) -> String {
        self.session.undo_history()
    }

    /// Each node's longitude and then its latitude, on a projected map.
    pub fn degrees(&self) -> Option<Vec<f64>> {
        self.session.run().degrees().map(Vec::into_flattened)
    }

    pub fn vtk(&self) -> Result<String> {
        let mut file = vec![];
        self.session.run().write_vtk(&mut file).map_err(|error| error.to_string())?;
        Ok(String::from_utf8_lossy(&file).into())
    }

    pub fn survey(&self) -> Result {
        to_js(&self.session.run().survey())
    }

    #[wasm_bindgen(js_name = findTowns)]
    pub fn find_towns(&self, query: &str) -> Result {
        to_js(&self.session.find_towns(query))
    }

    #[wasm_bindgen(js_name = thresholdSetting)]
    pub fn threshold_setting(&mut self, compartment: usize, node: usize, level: f64) -> Result {
        to_js(&self.session.threshold_setting(compartment, node, level))
    }

    /// The two arguments of `Forecaster::forecast`.
    pub fn handover(&self, preview: &str) -> Result<Array> {
        let handover = self.session.handover(from_json(preview)?).map_err(refusal)?;
        Ok(Array::of2(&to_js(&handover)?, &Float64Array::from(&handover.people[..])))
    }
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Forecaster(epifield_session::Forecaster);

#[wasm_bindgen]
impl Forecaster {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn forecast(&mut self, handover: JsValue, people: Vec<f64>, milliseconds: f64) -> Result {
        let mut handover: Handover = serde_wasm_bindgen::from_value(handover)?;
        handover.people = people;
        to_js(&self.0.forecast(handover, deadline(milliseconds)).map_err(refusal)?)
    }
}
