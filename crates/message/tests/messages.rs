//! A message keeps its arguments as values, and fills them into its English once.

use epifield_message::{Advice, Message, Template, advice, fills, messages};
use serde_json::json;

messages! {
    enum Sample {
        Unknown { name: String, advice: Advice } = "unknown `{name:.6}`; {advice}",
        Numbers { x: f64, x2: f64 } = "{x2:short} and {x}, like {\"x\": 1} or `{`",
    }
}

#[test]
fn a_message_serialises_as_a_code_with_named_arguments() {
    let message = Message::from(Sample::Unknown { name: "q".into(), advice: advice("q", &["beta", "mu"]) });
    let choices =
        json!({"code": "Advice.OneOf", "args": {"names": ["beta", "mu"]}, "text": "use one of `beta`, `mu`"});
    let text = "unknown `q`; use one of `beta`, `mu`";
    assert_eq!(
        json!(message),
        json!({"code": "Sample.Unknown", "args": {"name": "q", "advice": choices}, "text": text})
    );
}

#[test]
fn numbers_are_rounded_only_in_the_text() {
    let message = Message::from(Sample::Numbers { x: 0.25, x2: 1.0 / 3.0 });
    assert_eq!(message.to_string(), "0.33333 and 0.25, like {\"x\": 1} or `{`");
    assert_eq!(json!(message)["args"], json!({"x": 0.25, "x2": 1.0 / 3.0}));
}

#[test]
fn a_users_text_is_clipped_and_never_read_as_a_placeholder() {
    let message = Sample::Unknown { name: "{name}βββ".into(), advice: Advice::NoChoices };
    assert_eq!(message.to_string(), "unknown `{name}`; there are none");
}

#[test]
fn a_placeholder_without_a_field_is_found() {
    let template = |english| Template { code: "", english, names: &["limit"] };
    assert!(fills(&template("at most {limit:short}")));
    assert!(!fills(&template("at most {limits}")) && !fills(&template("at most {LIMIT}")));
}
