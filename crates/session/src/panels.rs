//! Paints the maps, with what is drawn over them.

use crate::content::{MapContent, Readouts, is_per_capita, per_capita};
use crate::frame::Display;
use crate::layout::{self, Curve};
use crate::scales::{covering, steady_range};
use crate::timeline::Timeline;
use epifield_render::{Geometry, Image, Line, Plane, Ramp, Rgb, Sampler, Scale, extremes, round_up};
use epifield_scenario::Error;
use epifield_scenario::format::{Overlay, Palette, Spacing, View};
use epifield_scenario::interactive::{Layer, layers};
use serde::Serialize;
use std::borrow::Cow;
use std::collections::BTreeMap;

const LOG_DECADES: i32 = 6;
/// For a rate per 100,000, where less is a fraction of a person in most towns.
const RATE_DECADES: i32 = 4;
/// A scale of people for each 100,000 starts by reaching this.
const EXPECTED_RATE: f64 = 5000.0;
const ARROWS_ACROSS: usize = 16;
const SECTION_POINTS: usize = 200;
const FORMULA_COLOR: &str = "#8a55c9";
const DIFFERENCE_COLOR: &str = "#d8343f";

messages! {
    #[derive(Copy, Serialize)]
    #[serde(rename_all = "camelCase")]
    pub enum Role { Only, Pinned, Current, Difference }

    /// A map's labels, and what is drawn over or beside its picture.
    #[derive(Serialize)]
    pub struct Panel {
        pub key: String,
        pub role: Role,
        pub compartment: Option<usize>,
        /// Whether its values are for each 100,000 people.
        pub rate: bool,
        pub color: String,
        pub range: [f64; 2],
        pub log: bool,
        /// The lowest and highest values, and where the highest is.
        pub extremes: [f64; 2],
        pub hotspot: Vec<f64>,
        /// CSS colours along the bar.
        pub ramp: Vec<String>,
        /// Evenly spaced values along an interval, or along the view's section.
        pub line: Vec<f64>,
        /// Position, then flux as a share of the largest.
        pub arrows: Vec<[f64; 4]>,
        /// The value under the pointer.
        pub hover: Option<f64>,
    }
}

/// A timeline, with its densities now.
pub(crate) type State<'a> = (&'a Timeline, &'a [Vec<f64>]);

/// What a map shows, one value a node.
struct Values<'a> {
    values: Cow<'a, [f64]>,
    extremes: [f64; 2],
}

impl<'a> Values<'a> {
    fn of(values: Cow<'a, [f64]>) -> Self {
        Self { extremes: extremes(&values), values }
    }
}

pub(crate) struct Painter {
    pub plane: Plane,
    pub curves: Vec<Curve>,
    /// For the live run, then the pinned one.
    pub readouts: [Readouts; 2],
    contents: Vec<MapContent>,
    layers: Vec<Layer>,
    formula_color: String,
    view: View,
    sampler: Option<Sampler>,
    /// By colour, theme and the position of zero.
    ramps: BTreeMap<(String, bool, u32), Ramp>,
}

fn rgb(color: &str) -> Rgb {
    [1, 3, 5].map(|at| color.get(at..at + 2).and_then(|pair| u8::from_str_radix(pair, 16).ok()).unwrap_or(0))
}

impl Painter {
    pub fn new(timeline: &Timeline, view: &View) -> Result<Self, Error> {
        let (run, grid) = (&timeline.run, timeline.run.simulation().grid());
        let plane = layout::plane(run, view);
        Ok(Self {
            curves: layout::curves(grid, &plane),
            plane,
            readouts: Default::default(),
            contents: MapContent::all(run, view)?,
            layers: layers(&run.scenario().document),
            formula_color: FORMULA_COLOR.into(),
            view: view.clone(),
            sampler: None,
            ramps: BTreeMap::new(),
        })
    }

    /// Takes over what still holds from a painter of the same domain.
    pub fn reusing(mut self, old: &mut Self) -> Self {
        self.sampler = old.sampler.take().filter(|sampler| sampler.plane == self.plane);
        if self.view.palette == old.view.palette {
            self.ramps = std::mem::take(&mut old.ramps);
        }
        self
    }

    /// The colour scale that the runs in `shown` share, each with its map's extremes now.
    fn scale(&self, content: &MapContent, shown: &[(&Timeline, [f64; 2])]) -> Scale {
        let timeline = shown[0].0;
        let given = self.view.ranges.get(&content.key(&timeline.run)).copied();
        let expected = match content {
            // A compartment that starts empty will soon hold a good part of the population.
            MapContent::Compartment(_) => 0.25 * timeline.history.densest,
            MapContent::PerCapita(_) => EXPECTED_RATE,
            MapContent::Composite => timeline.history.densest,
            _ => 0.0,
        };
        let range = if self.view.fit {
            covering(extremes(&shown.iter().flat_map(|(_, now)| *now).collect::<Vec<_>>()))
        } else {
            let so_far = shown
                .iter()
                .flat_map(|(each, now)| each.extremes.before(content, each.run.time()).chain([*now]));
            steady_range(given, expected, &so_far.collect::<Vec<_>>())
        };
        let range = if range[1] - range[0] > f64::MIN_POSITIVE { range } else { [0.0, 1.0] };
        match self.view.scale {
            _ if *content == MapContent::Arrival => Scale {
                range: given.unwrap_or([0.0, round_up(timeline.run.time().max(timeline.run.end() / 4.0))]),
                log: false,
            },
            Some(Spacing::Log) if range[1] > 0.0 && *content != MapContent::Composite => {
                let decades =
                    if matches!(content, MapContent::PerCapita(_)) { RATE_DECADES } else { LOG_DECADES };
                Scale { range: [range[1] / 10_f64.powi(decades), range[1]], log: true }
            }
            _ => Scale { range, log: false },
        }
    }

    fn ramp(&mut self, content: &MapContent, role: Role, color: &str, dark: bool, scale: Scale) -> Ramp {
        let zero = if scale.log { 0.0 } else { scale.position(0.0).clamp(0.0, 1.0) };
        let palette = match self.view.palette {
            _ if role == Role::Difference => Palette::Own,
            None | Some(Palette::Own) if *content == MapContent::Arrival => Palette::Viridis,
            palette => palette.unwrap_or(Palette::Own),
        };
        let ramp =
            self.ramps.entry((format!("{palette:?}{color}"), dark, zero.to_bits())).or_insert_with(|| {
                match palette {
                    Palette::Own => Ramp::of(rgb(color), dark, zero),
                    Palette::Viridis => Ramp::viridis(),
                    Palette::Cividis => Ramp::cividis(),
                    Palette::Magma => Ramp::magma(),
                }
            });
        ramp.clone()
    }

    /// The maps of the live run or, beside a pinned one, the two runs and their difference.
    pub fn paint(
        &mut self,
        live: State,
        pinned: Option<State>,
        display: &Display,
    ) -> Vec<(Panel, Option<Image>)> {
        let featured =
            self.contents.iter().find(|content| content.compartment() == Some(live.0.history.featured));
        let contents = match (pinned.is_some() || display.single, featured) {
            (false, _) => self.contents.clone(),
            (true, _) if display.single && display.pick.is_some() => {
                self.contents.iter().skip(display.pick.unwrap_or(0)).take(1).cloned().collect()
            }
            (true, Some(featured)) => vec![featured.clone()],
            (true, None) => self.contents[..1].into(),
        };
        let mut panels = vec![];
        for content in contents {
            let now = Values::of(content.values(live.0, live.1, &mut self.readouts[0]));
            let Some(pinned) = pinned else {
                let scale = self.scale(&content, &[(live.0, now.extremes)]);
                panels.push(self.panel(&content, Role::Only, live, &now, scale, display));
                continue;
            };
            let before = Values::of(content.values(pinned.0, pinned.1, &mut self.readouts[1]));
            let scale = self.scale(&content, &[(live.0, now.extremes), (pinned.0, before.extremes)]);
            let change = Values::of(
                now.values.iter().zip(&*before.values).map(|(now, before)| now - before).collect(),
            );
            let [low, high] = change.extremes;
            let least = if self.view.fit { 1e-12 } else { 0.1 * scale.range[1] };
            let reach = round_up(high.max(-low).max(least).max(1e-300));
            let either_way = Scale { range: [-reach, reach], log: false };
            panels.push(self.panel(&content, Role::Pinned, pinned, &before, scale, display));
            panels.push(self.panel(&content, Role::Current, live, &now, scale, display));
            panels.push(self.panel(&content, Role::Difference, live, &change, either_way, display));
        }
        panels
    }

    pub fn paint_values(
        &mut self,
        timeline: &Timeline,
        values: &[f64],
        color: &str,
        display: &Display,
    ) -> (Panel, Option<Image>) {
        let usual = std::mem::replace(&mut self.formula_color, color.into());
        let values = Values::of(values.into());
        let scale = Scale { range: covering(values.extremes), log: false };
        let painted = self.panel(
            &MapContent::Formula(String::new()),
            Role::Only,
            (timeline, &[]),
            &values,
            scale,
            display,
        );
        self.formula_color = usual;
        painted
    }

    fn panel(
        &mut self,
        content: &MapContent,
        role: Role,
        moment: State,
        &Values { ref values, extremes: found }: &Values,
        scale: Scale,
        display: &Display,
    ) -> (Panel, Option<Image>) {
        let (timeline, grid) = (moment.0, moment.0.run.simulation().grid());
        let compartment = content.compartment();
        let color = if role == Role::Difference {
            DIFFERENCE_COLOR
        } else {
            compartment.map_or(&self.formula_color, |c| &self.layers[c].color)
        }
        .to_string();
        let (ramp, dimensions) = (self.ramp(content, role, &color, display.dark, scale), grid.dimensions());
        let own = compartment.filter(|_| role != Role::Difference);
        let (image, line) = if dimensions == 1 {
            let line = timeline
                .history
                .columns
                .positions
                .iter()
                .map(|&x| timeline.geometry.value(values, &[x]))
                .collect();
            (own.map(|c| self.past(timeline, c, scale, display).paint(&ramp)), line)
        } else {
            let along = |[[x0, y0], [x1, y1]]: [[f64; 2]; 2]| {
                let shares = (0..SECTION_POINTS).map(|k| k as f64 / (SECTION_POINTS - 1) as f64);
                shares
                    .map(|s| {
                        timeline
                            .geometry
                            .value(values, &self.plane.point(x0 + s * (x1 - x0), y0 + s * (y1 - y0)))
                    })
                    .collect()
            };
            let line = self.view.section.map_or(vec![], along);
            (Some(self.map(content, role, moment, &scale.positions(values), &ramp, display)), line)
        };
        let hotspot = values.iter().position(|&value| value == found[1]).unwrap_or(0);
        let panel = Panel {
            key: content.key(&timeline.run),
            role,
            compartment,
            rate: matches!(content, MapContent::PerCapita(_)),
            color,
            range: scale.range,
            log: scale.log,
            extremes: found,
            hotspot: grid.coordinates()[..dimensions].iter().map(|axis| axis[hotspot]).collect(),
            ramp: (0..=16_u8)
                .map(|k| ramp.at(f32::from(k) / 16.0))
                .map(|[r, g, b]| format!("#{r:02x}{g:02x}{b:02x}"))
                .collect(),
            line,
            arrows: own
                .filter(|_| dimensions > 1 && self.view.overlays.contains(&Overlay::Arrows))
                .map_or(vec![], |c| self.arrows(moment, role, c)),
            hover: display
                .hover
                .map(|[x, y]| timeline.geometry.value(values, &self.plane.point(x, y)))
                .filter(|value| !value.is_nan()),
        };
        (panel, image)
    }

    /// An interval's past, with time running up the picture.
    fn past(
        &self,
        timeline: &Timeline,
        compartment: usize,
        scale: Scale,
        display: &Display,
    ) -> epifield_render::Raster {
        let history = &timeline.history;
        let count = history.series.times.partition_point(|&time| time <= timeline.run.time());
        let times = Line { positions: history.series.times[..count].into(), count };
        let sampler =
            Sampler::new(&Geometry::Grid(vec![history.columns.clone(), times]), self.plane, display.size());
        sampler.sample(&scale.positions(&history.rows[compartment][..count * history.columns.count]))
    }

    fn map(
        &mut self,
        content: &MapContent,
        role: Role,
        (timeline, fields): State,
        positions: &[f32],
        ramp: &Ramp,
        display: &Display,
    ) -> Image {
        let kept = self.sampler.take().filter(|sampler| sampler.size == display.size());
        let sampler = self
            .sampler
            .insert(kept.unwrap_or_else(|| Sampler::new(&timeline.geometry, self.plane, display.size())));
        let raster = sampler.sample(positions);
        let mut image = if *content == MapContent::Composite && role != Role::Difference {
            let are_rates = is_per_capita(&timeline.run, &self.view);
            let most = if are_rates { 1e5 } else { timeline.history.densest.max(f64::MIN_POSITIVE) };
            let full = Scale { range: [0.0, most], log: false };
            // The infected are few, so they count for more.
            let layer = |(c, field): (usize, &Vec<f64>)| {
                (
                    sampler.sample(&if are_rates {
                        full.positions(&per_capita(fields, c))
                    } else {
                        full.positions(field)
                    }),
                    rgb(&self.layers[c].color),
                    if c == timeline.history.featured { 4.0 } else { 1.0 },
                )
            };
            Image::composite(&fields.iter().enumerate().map(layer).collect::<Vec<_>>(), ramp.at(0.0))
        } else {
            raster.paint(ramp)
        };
        if self.view.overlays.contains(&Overlay::Contours) {
            image.ink(raster.contours(if role == Role::Difference { 9.0 } else { 8.0 }), 0.6);
        }
        if self.view.overlays.contains(&Overlay::Mesh) {
            image.ink(sampler.wires(&timeline.geometry).iter().copied(), 0.25);
        }
        match self.view.surface {
            Some(degrees) => image.as_surface(&raster, degrees as f32),
            None => image,
        }
    }

    fn arrows(&mut self, (timeline, fields): State, role: Role, compartment: usize) -> Vec<[f64; 4]> {
        let [left, bottom, right, top] = self.plane.window;
        let spacing = (right - left).max(top - bottom) / ARROWS_ACROSS as f64;
        let steps = |from: f64, to: f64| {
            (0..ARROWS_ACROSS).map(move |k| from + spacing * (k as f64 + 0.5)).take_while(move |&at| at < to)
        };
        let centres: Vec<[f64; 2]> =
            steps(bottom, top).flat_map(|y| steps(left, right).map(move |x| [x, y])).collect();
        let points: Vec<[f64; 3]> = centres.iter().map(|&[x, y]| self.plane.point(x, y)).collect();
        let flux = self.readouts[usize::from(role == Role::Pinned)].flux(
            timeline,
            compartment,
            fields,
            &points,
            self.plane.axes,
            spacing / 4.0,
        );
        let largest = flux.iter().map(|[u, v]| libm::hypot(*u, *v)).fold(0.0, f64::max);
        let visible = centres.iter().zip(flux).filter(|(_, [u, v])| libm::hypot(*u, *v) > 0.03 * largest);
        visible.map(|(&[x, y], [u, v])| [x, y, u / largest, v / largest]).collect()
    }
}
