//! Changes to JSON that keep it JSON. Changes to bytes alone seldom get past the syntax.

use fastrand::Rng;
use libfuzzer_sys::fuzzer_mutate;
use serde_json::{Value, json};

const NUMBERS: [f64; 16] =
    [0.0, 1.0, 2.0, 3.0, 0.5, 90.0, 180.0, 360.0, 1e-9, 1e-29, 1e-300, 5e-324, 5e9, 1e19, 1e29, 1.7e308];

/// A part of `value`, more often a deep one.
fn part<'a>(value: &'a mut Value, rng: &mut Rng) -> &'a mut Value {
    let count = value.as_array().map(Vec::len).or(value.as_object().map(|map| map.len())).unwrap_or(0);
    if count == 0 || rng.u8(..8) == 0 {
        return value;
    }
    let index = rng.usize(..count);
    match value {
        Value::Array(items) => part(&mut items[index], rng),
        Value::Object(map) => part(map.values_mut().nth(index).unwrap(), rng),
        _ => value,
    }
}

fn change(root: &mut Value, rng: &mut Rng) {
    let other = part(root, rng).clone();
    let extreme = NUMBERS[rng.usize(..NUMBERS.len())] * if rng.u8(..4) == 0 { -1.0 } else { 1.0 };
    match (part(root, rng), rng.u8(..4)) {
        (value, 0) => *value = other,
        (Value::Array(items), 1) => items.truncate(rng.usize(..=items.len())),
        (Value::Array(items), 2) => items.extend(rng.choice(items.clone())),
        (Value::Array(items), _) => rng.shuffle(items),
        (Value::Object(map), _) => map.retain(|_, _| rng.u8(..4) > 0),
        // A checkpoint holds its scenario as text.
        (Value::String(text), _) if text.starts_with('{') => {
            if let Ok(mut inner) = serde_json::from_str(text) {
                change(&mut inner, rng);
                *text = inner.to_string();
            }
        }
        (Value::String(text), 1 | 2) => {
            let (mut bytes, length) = (format!("{text}        ").into_bytes(), text.len());
            let length = fuzzer_mutate(&mut bytes, length, length + 8);
            *text = String::from_utf8_lossy(&bytes[..length]).into();
        }
        (value @ Value::Number(_), 1) => {
            *value = json!(value.as_f64().map(|number| number * 2.0 * rng.f64()))
        }
        (value, _) => *value = json!(extreme),
    }
}

/// A mutator for [`libfuzzer_sys::fuzz_mutator`].
pub fn mutate_json(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut rng = Rng::with_seed(seed.into());
    if let Some(mut json) = serde_json::from_slice(&data[..size]).ok().filter(|_| rng.u8(..5) > 0) {
        change(&mut json, &mut rng);
        let text = json.to_string();
        if text.len() <= max_size {
            data[..text.len()].copy_from_slice(text.as_bytes());
            return text.len();
        }
    }
    fuzzer_mutate(data, size, max_size)
}
