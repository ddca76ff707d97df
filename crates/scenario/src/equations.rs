//! Typesets a scenario's equations as MathML.

use crate::format::{Compartment, Document, Value};
use epifield_formula::{Formula, name_mathml};

/// A longer definition, such as a sum over towns, would crowd out the equations, so it is not shown.
const LONGEST_DEFINITION: usize = 48;

fn typeset(value: &Value, as_factor: bool) -> String {
    Formula::parse(&value.text()).map_or(String::new(), |formula| formula.mathml(as_factor))
}

fn partial(numerator: &str, by: &str) -> String {
    format!(
        "<mfrac><mrow><mo rspace=\"0\">∂</mo>{numerator}</mrow><mrow><mo rspace=\"0\">∂</mo><mi>{by}</mi></mrow></mfrac>"
    )
}

fn diffusion_terms(compartment: &Compartment) -> Vec<String> {
    let mut u = name_mathml(&compartment.name);
    if let Some(m) = compartment.exponent.as_ref().filter(|m| **m != Value::Number(1.0)) {
        u = format!("<msup><mrow>{u}</mrow><mrow>{}</mrow></msup>", typeset(m, false));
    }
    let mut reference = String::new();
    if let Some(w) = &compartment.relative_to {
        u = format!("<mfrac><mrow>{u}</mrow><mrow>{}</mrow></mfrac>", typeset(w, false));
        reference = format!("{}<mspace width=\"0.17em\"></mspace>", typeset(w, true));
    }
    let coefficients = compartment.diffusion.as_ref().map_or(&[][..], |diffusion| diffusion.as_slice());
    let mut terms = vec![];
    for (q, axis) in coefficients.iter().zip(["x", "y", "z"]).filter(|(q, _)| **q != Value::Number(0.0)) {
        let (outer, inner) = match coefficients.len() {
            1 => ("<mi>∇</mi><mo lspace=\"0\" rspace=\"0\">⋅</mo>".to_string(), "<mi>∇</mi>".to_string()),
            _ => [0, 1].map(|_| format!("<msub><mo rspace=\"0\">∂</mo><mi>{axis}</mi></msub>")).into(),
        };
        let mirror = compartment.involution.as_ref().map_or(String::new(), |b| {
            let (b, q) = (typeset(b, true), typeset(q, true));
            format!("<mo>+</mo>{b}<mspace width=\"0.17em\"></mspace>{q}<mspace width=\"0.17em\"></mspace>{inner}{u}<mrow><mo>(</mo><mo>−</mo><mi>x</mi><mo>)</mo></mrow>")
        });
        terms.push(format!(
            "{outer}<mrow><mo>(</mo>{}<mspace width=\"0.17em\"></mspace>{reference}{inner}{u}{mirror}<mo>)</mo></mrow>",
            typeset(q, true)
        ));
    }
    terms
}

/// One equation a compartment, then one a short definition. Each is a list of pieces, between which a line may break.
pub fn equations(document: &Document) -> Vec<Vec<String>> {
    let mut equations = vec![];
    for compartment in &document.compartments {
        let (name, u) = (Some(&compartment.name), name_mathml(&compartment.name));
        let mut terms: Vec<(&str, String)> =
            diffusion_terms(compartment).into_iter().map(|term| ("+", term)).collect();
        for flow in &document.flows {
            let signs = [(flow.to.as_ref(), "+"), (flow.from.as_ref(), "−")]
                .into_iter()
                .filter(|(end, _)| *end == name);
            terms.extend(signs.map(|(_, sign)| (sign, typeset(&flow.rate, true))));
        }
        if let Some(noise) = &compartment.noise {
            let sigma = noise.sigma.as_ref().map_or(String::new(), |sigma| typeset(sigma, true));
            terms.push((
                "+",
                format!("{sigma}{u}<mspace width=\"0.17em\"></mspace><mover><mi>W</mi><mo>˙</mo></mover>"),
            ));
        }
        let mut pieces = vec![format!("{}<mo form=\"infix\">=</mo>", partial(&u, "t"))];
        pieces.extend(terms.iter().enumerate().map(|(index, (sign, term))| match (index, *sign) {
            (0, "+") => term.clone(),
            (0, _) => format!("<mo>{sign}</mo>{term}"),
            _ => format!("<mo form=\"infix\">{sign}</mo>{term}"),
        }));
        pieces.extend(terms.is_empty().then(|| "<mn>0</mn>".into()));
        equations.push(pieces);
    }
    for (name, value) in
        document.definitions.0.iter().filter(|(_, value)| value.text().len() <= LONGEST_DEFINITION)
    {
        equations
            .push(vec![format!("{}<mo form=\"infix\">=</mo>", name_mathml(name)), typeset(value, false)]);
    }
    equations
}
