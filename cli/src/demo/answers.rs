//! Made-up answers to whatever a program's sign-up form asks.

use rand::{Rng, seq::SliceRandom, thread_rng};
use sayso_domain::{
    answers::Answers,
    form::{Form, Kind, Labelled, countries},
};
use serde_json::{Value, json};

const TEXT: &str = "Synthetic answer";

/// It answers every question. The server drops those that a condition hides.
pub fn made_up(form: &Form) -> Answers {
    let mut answers = Answers::new();
    for question in &form.questions {
        let value = answer(&question.kind, &answers, &mut thread_rng());
        answers.insert(question.id.to_string(), value);
    }
    answers
}

fn answer(kind: &Kind, earlier: &Answers, rng: &mut impl Rng) -> Value {
    let mut one_of = |choices: &[Labelled]| choices.choose(rng).map(|choice| choice.id.clone());
    match kind {
        Kind::Text => json!(TEXT),
        Kind::One { choices } => json!(one_of(choices)),
        Kind::Many { choices } => json!([one_of(choices)]),
        Kind::Date => json!(format!("{}-{:02}-15", rng.gen_range(1945..2005), rng.gen_range(1..=12))),
        Kind::Number { min, max } => {
            let low = min.unwrap_or(max.map_or(0.0, |max| max.min(0.0)));
            let high = max.unwrap_or(low + 50.0).max(low);
            json!((low + (high - low) * rng.r#gen::<f64>()).round().clamp(low, high))
        }
        Kind::Country { exclude, .. } => {
            let mut likely = ["GB", "US", "IN", "CA", "ES", "FR"];
            likely.shuffle(rng);
            let mut codes = likely.into_iter().chain(countries().map(|(code, _)| code));
            json!(codes.find(|code| !exclude.iter().any(|excluded| excluded == code)))
        }
        Kind::Region { country, regions } => {
            let listed = earlier.get(country.as_str()).and_then(Value::as_str).and_then(|code| regions.get(code));
            json!(listed.and_then(|listed| listed.choose(rng)).map_or(TEXT, String::as_str))
        }
    }
}
