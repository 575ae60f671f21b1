use crate::id;
use sayso_domain::review::{BadReview, MAX_NOTE_CHARS, MAX_TRANSCRIPT_CHARS, Reason, Review, ReviewState, Scale};
use serde_json::{Value, json};

fn clarity() -> Scale {
    Scale { id: id("clarity"), name: "Clarity".to_owned(), min: 1, max: 5, labels: Vec::new() }
}

fn change(review: &Review, mut change: Value) -> Result<Review, BadReview> {
    change["version"] = review.version.into();
    review.changed(&serde_json::from_value(change).unwrap(), &[clarity()])
}

fn first(asked: Value) -> Result<Review, BadReview> {
    change(&Review::default(), asked)
}

#[test]
fn only_a_rejection_or_a_redo_has_a_reason_and_each_needs_its_own() {
    use BadReview::*;
    use ReviewState::*;
    let rejected = first(json!({ "state": "rejected", "reason": "noise" })).unwrap();
    for (asked, expected) in [
        (json!({ "note": "Traffic" }), Ok((Rejected, Some(Reason::Noise)))),
        (json!({ "reason": "cut_off" }), Ok((Rejected, Some(Reason::CutOff)))),
        (json!({ "state": "accepted" }), Ok((Accepted, None))),
        (json!({ "state": "unreviewed" }), Ok((Unreviewed, None))),
        (json!({ "state": "redo", "reason": "noise" }), Ok((Redo, Some(Reason::Noise)))),
        (json!({ "state": "redo" }), Err(NoReason)),
        (json!({ "state": "accepted", "reason": "noise" }), Err(StrayReason)),
    ] {
        assert_eq!(change(&rejected, asked.clone()).map(|new| (new.state, new.reason)), expected, "{asked}");
    }
}

#[test]
fn what_is_left_out_stays_and_the_version_rises_only_with_a_difference() {
    let all =
        json!({ "state": "accepted", "note": "A", "transcript": "B", "personal": true, "ratings": { "clarity": 3 } });
    let full = first(all.clone()).unwrap();
    assert_eq!(full.version, 1);
    for same in [all, json!({}), json!({ "transcript": " B\n", "note": null })] {
        assert_eq!(change(&full, same).as_ref(), Ok(&full));
    }
    assert_eq!(change(&full, json!({ "transcript": " " })), Ok(Review { version: 2, transcript: None, ..full }));
}

#[test]
fn words_are_kept_as_prompts_are_and_their_limits_count_characters() {
    let typed = "\u{feff} cafe\u{301}\0\u{1b}\r\n\"می\u{200c}روم\"\tyes\rno ";
    let kept = first(json!({ "transcript": typed })).unwrap().transcript;
    assert_eq!(kept.as_deref(), Some("caf\u{e9}\n\"می\u{200c}روم\"\tyes\nno"));
    for (key, most) in [("note", MAX_NOTE_CHARS), ("transcript", MAX_TRANSCRIPT_CHARS)] {
        assert!(first(json!({ key: "語".repeat(most) })).is_ok());
        assert_eq!(first(json!({ key: "a".repeat(most + 1) })), Err(BadReview::TooLong(key, most)));
    }
}

#[test]
fn a_rating_must_be_on_a_scale_but_outlasts_it_until_it_is_removed() {
    let rate = |rating| first(json!({ "ratings": { "clarity": rating } })).map(|review| review.ratings[&id("clarity")]);
    let off = || Err(BadReview::OffScale(clarity()));
    assert_eq!([0, 1, 5, 6].map(rate), [off(), Ok(1), Ok(5), off()]);

    let old = Review { ratings: [(id("gone"), 9)].into(), ..Review::default() };
    assert_eq!(change(&old, json!({ "ratings": { "gone": 1 } })), Err(BadReview::NoScale(id("gone"))));
    assert_eq!(change(&old, json!({ "ratings": { "clarity": 1 } })).unwrap().ratings.len(), 2);
    assert!(change(&old, json!({ "ratings": { "gone": null } })).unwrap().ratings.is_empty());
}
