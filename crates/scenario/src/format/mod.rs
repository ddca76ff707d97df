//! Version 1 of the scenario format, as written. `docs/scenario.md` describes each key.
//!
//! Not stable: the types gain a field with each new key. A program that builds scenarios should write JSON.
#![allow(missing_docs)]

mod counts;
mod value;

pub(crate) use counts::MAX_EVENTS;
#[cfg(feature = "files")]
pub(crate) use counts::MAX_SERIES;
pub use value::{Either, Named, Seed, Value};

use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub const VERSION: u32 = 1;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Declares objects of the format. The keys after `..` may be left out, and are not written if unset.
macro_rules! objects {
    ($($(#[$meta:meta])* $name:ident {
        $($(#[$required_meta:meta])* $required:ident: $required_type:ty,)*
        ..
        $($(#[$optional_meta:meta])* $optional:ident: $optional_type:ty,)*
    })*) => {$(
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        #[serde(deny_unknown_fields, expecting = "object")]
        $(#[$meta])*
        pub struct $name {
            $($(#[$required_meta])* pub $required: $required_type,)*
            $(
                #[serde(default, skip_serializing_if = "is_default")]
                $(#[$optional_meta])*
                pub $optional: $optional_type,
            )*
        }
    )*};
}

/// Declares sets of words.
macro_rules! words {
    ($($name:ident { $($word:ident),* })*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        #[serde(rename_all = "kebab-case")]
        pub enum $name { $($word),* }
    )*};
}

mod data;
mod view;

pub use data::*;
pub use view::*;

words! {
    Shape { Interval, Rectangle, Box, Region, Mesh, Disc, Annulus, Country }
    AxisName { X, Y, Z }
    SchemeName { Auto, SplitEuler, ImplicitEuler, CrankNicolson }
    ContactName { ActiveSet, Uzawa }
    Spacing { Linear, Log }
    DateOrderName { Dmy, Mdy, Ymd }
}

objects! {
    /// An epidemic in space: its domain, compartments, flows and time.
    #[cfg_attr(feature = "schema", schemars(title = "Epifield scenario"))]
    Document {
        #[cfg_attr(feature = "schema", schemars(extend("const" = VERSION)))]
        version: u32,
        domain: Domain,
        compartments: Vec<Compartment>,
        time: Time,
        ..
        #[serde(rename = "$schema")]
        schema: Option<String>,
        title: String,
        description: String,
        #[serde(rename = "try")]
        suggestion: String,
        reference: String,
        units: Units,
        parameters: Named<Either<Value, Parameter>>,
        definitions: Named<Value>,
        data: Named<Data>,
        flows: Vec<Flow>,
        method: Method,
        #[serde(serialize_with = "Seed::write", deserialize_with = "Seed::read")]
        #[cfg_attr(feature = "typescript", ts(type = "number | string"))]
        #[cfg_attr(feature = "schema", schemars(with = "Seed"))]
        seed: u64,
        events: Vec<Event>,
        observed: Vec<Observed>,
        view: View,
        pinned: Option<Box<PinnedRun>>,
    }

    #[derive(Default)]
    Units {
        ..
        time: Option<String>,
        length: Option<String>,
        density: Option<String>,
        total: Option<String>,
    }

    Domain {
        shape: Shape,
        ..
        x: Option<[f64; 2]>,
        y: Option<[f64; 2]>,
        z: Option<[f64; 2]>,
        nodes: Option<Either<f64, Vec<f64>>>,
        periodic: Vec<AxisName>,
        planar: bool,
        #[cfg_attr(feature = "typescript", ts(type = "string | object", optional))]
        geojson: Option<Carried<serde_json::Value>>,
        /// The path of a map in any format. Loading puts its features in `geojson`.
        map: Option<String>,
        /// Which of a file's several maps to use.
        layer: Option<String>,
        /// Keeps the features whose properties match.
        #[serde(rename = "where")]
        only_where: Named<Either<Value, Vec<Value>>>,
        /// The property that names a district.
        name: Option<String>,
        file: Option<Either<String, Arc<MeshText>>>,
        centre: Option<[f64; 2]>,
        radius: Option<f64>,
        inner: Option<f64>,
        /// The countries, by English name or ISO code.
        names: Option<Either<String, Vec<String>>>,
        /// Whether a country's provinces are the districts.
        districts: bool,
    }

    Parameter {
        value: Value,
        ..
        min: Option<f64>,
        max: Option<f64>,
        label: String,
        unit: String,
        group: String,
        scale: Option<Spacing>,
        choices: Vec<String>,
    }

    Compartment {
        name: String,
        ..
        label: String,
        color: Option<String>,
        initial: Option<Value>,
        diffusion: Option<Either<Value, Vec<Value>>>,
        /// A field, such as `population`. The compartment's share of it diffuses, in place of its density.
        #[serde(rename = "relativeTo")]
        relative_to: Option<Value>,
        exponent: Option<Value>,
        involution: Option<Value>,
        noise: Option<Noise>,
        boundary: Vec<Rule>,
        exact: Option<Value>,
    }

    Noise {
        ..
        sigma: Option<Value>,
        modes: Option<Either<f64, Vec<f64>>>,
        variance: Option<Value>,
    }

    #[derive(Default)]
    Rule {
        ..
        on: Option<String>,
        #[serde(rename = "where")]
        only_where: Option<Value>,
        signorini: Option<Value>,
        dirichlet: Option<Value>,
        flux: Option<Value>,
        span: Option<[f64; 2]>,
        profile: Vec<f64>,
    }

    Flow {
        rate: Value,
        ..
        from: Option<String>,
        to: Option<String>,
        infection: bool,
        label: String,
    }

    Time {
        end: f64,
        ..
        step: Option<f64>,
    }

    #[derive(Default)]
    Method {
        ..
        scheme: Option<SchemeName>,
        tolerance: Option<f64>,
        iterations: Option<f64>,
        contact: Option<Contact>,
    }

    Contact {
        solver: ContactName,
        ..
        penalty: Option<f64>,
        tolerance: Option<f64>,
    }

    #[derive(Default)]
    Event {
        /// With `when`, the time from which that is watched. It may then be left out.
        #[serde(default)]
        t: f64,
        ..
        /// A formula of time and totals. The event happens whenever it turns true.
        when: Option<Value>,
        /// Whether it happens only the first time.
        once: bool,
        /// How long its changes to the model stay in force.
        lasts: Option<f64>,
        label: String,
        set: Named<f64>,
        brush: Option<Brush>,
        introduce: Option<Introduction>,
        /// By compartment, the rules that replace its boundary rules.
        boundary: Named<Vec<Rule>>,
        /// Whether it belongs to the same gesture as the event before it.
        continues: bool,
    }

    Introduction {
        /// A town's name or a point, which on a map is `[lon, lat]`.
        at: Either<String, Vec<f64>>,
        count: f64,
        to: String,
        ..
        from: Option<String>,
    }

    /// A run to compare with: the keys in which its scenario differs.
    #[derive(Default)]
    PinnedRun {
        ..
        /// How far it has been run.
        t: f64,
        parameters: Option<Named<Either<Value, Parameter>>>,
        definitions: Option<Named<Value>>,
        data: Option<Named<Data>>,
        compartments: Option<Vec<Compartment>>,
        flows: Option<Vec<Flow>>,
        time: Option<Time>,
        method: Option<Method>,
        seed: Option<Seed>,
        events: Option<Vec<Event>>,
    }

    Brush {
        path: Vec<Vec<f64>>,
        radius: f64,
        ..
        from: Option<String>,
        to: Option<String>,
        amount: Option<f64>,
        parameter: Option<String>,
        value: Option<f64>,
    }
}

impl Either<Value, Parameter> {
    pub fn value(&self) -> &Value {
        match self {
            Self::Short(value) | Self::Full(Parameter { value, .. }) => value,
        }
    }

    pub fn value_mut(&mut self) -> &mut Value {
        match self {
            Self::Short(value) | Self::Full(Parameter { value, .. }) => value,
        }
    }
}

impl Domain {
    /// With no other key.
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            x: None,
            y: None,
            z: None,
            nodes: None,
            periodic: vec![],
            planar: false,
            geojson: None,
            map: None,
            layer: None,
            only_where: Named::default(),
            name: None,
            file: None,
            centre: None,
            radius: None,
            inner: None,
            names: None,
            districts: false,
        }
    }
}

impl Compartment {
    pub fn label(&self) -> &str {
        if self.label.is_empty() { &self.name } else { &self.label }
    }
}
