//! Staff add participants, who get their tasks at once and meet the consents when they follow their link.
//! Whom a study adds is also a stand-in, whom someone who is in the program already can take over.

use super::{
    claims::Code,
    store::{self, Details},
};
use crate::{
    audit::Actor,
    auth::{Staff, role::ADMIN},
    erasure,
    holdings::{self, Person, Rules},
    http::{Api, Body, Call, Error, Json, Result},
    studies,
};
use rand::rngs::OsRng;
use sayso_domain::{
    api::invitations::{AddedParticipants, AddedRow, MAX_AT_ONCE, NewParticipants, RowField, RowProblem},
    ids::SpeakerId,
    roster::{self, Judged, Newcomer, Taken},
};

pub fn routes(api: &mut Api) {
    api.add("POST /participants", "Adds participants, each with a link that works once; or previews that", add);
}

async fn add(call: &Call, staff: Staff<ADMIN>, Body(body): Body<NewParticipants>) -> Result<Json<AddedParticipants>> {
    if body.rows.len() > MAX_AT_ONCE {
        return Err(Error::bad_request(format!("`rows` can have at most {MAX_AT_ONCE} participants.")));
    }
    let (catalog, seen, is_preview) = (call.catalog().await?, staff.catalog(call).await?, body.preview == Some(true));
    let study = match staff.scope.maker()? {
        Some(id) => Some(studies::running(call, id).await?),
        None => None,
    };
    let judged = Vec::from_iter(body.rows.iter().map(|row| roster::read(row, &catalog, study.as_ref())));
    let mut taken = taken(call, &staff, &judged).await?;
    let (mut rows, mut people, mut invited) = (Vec::new(), Vec::new(), Vec::new());
    for judged in judged {
        match judged.and_then(|newcomer| taken.admit(newcomer)) {
            Err(problems) => rows.push(AddedRow { problems, ..AddedRow::default() }),
            Ok(Newcomer { email, speaker_id, external_id, traits }) => {
                invited.push((rows.len(), Details { email, external_id, code: Code::new(call.now) }));
                rows.push(AddedRow {
                    consents: seen.applying(&traits, call.now).count() as u32,
                    ..AddedRow::default()
                });
                people.push(Person::newcomer(speaker_id.unwrap_or_else(|| SpeakerId::random(&mut OsRng)), traits));
            }
        }
    }
    let (tasks, shelf) =
        holdings::run_rules(&call.env, &catalog, &mut people, if is_preview { Rules::Preview } else { Rules::All })
            .await?;
    invited.iter().zip(tasks).for_each(|((at, _), tasks)| rows[*at].tasks = tasks.iter().sum());
    if is_preview {
        return Ok(Json(AddedParticipants { rows }));
    }
    let details = Vec::from_iter(invited.iter().map(|(_, details)| details));
    let ids = Vec::from_iter(details.iter().filter_map(|details| details.external_id.clone()));
    if let Some(study) = study.as_ref().filter(|_| !ids.is_empty()) {
        studies::add_ids(call, &staff, &study.id, &ids).await?;
    }
    let added = store::add(&call.db()?, &people, &shelf, (study.as_ref(), &details), &Actor::new(call, &staff)).await?;
    for (Person { speaker_id, holding, .. }, (at, Details { email, code, .. })) in people.into_iter().zip(invited) {
        if added.contains(&speaker_id) {
            rows[at].link = Some(code.link(call, speaker_id, email, holding.traits.language));
        } else {
            let message = "Someone else has just added this email address or ID.".to_owned();
            rows[at].problems.push(RowProblem { field: RowField::Email, message });
        }
    }
    Ok(Json(AddedParticipants { rows }))
}

async fn taken(call: &Call, staff: &Staff<ADMIN>, judged: &[Judged]) -> Result<Taken> {
    let names = Vec::from_iter(judged.iter().flatten().flat_map(Newcomer::names));
    let of = |field: RowField| {
        Vec::from_iter(names.iter().filter(|(own, _)| *own == field).map(|(_, name)| name.to_lowercase()))
    };
    let [emails, speakers, external_ids] = [RowField::Email, RowField::SpeakerId, RowField::ExternalId].map(of);
    let mut taken =
        store::taken(&call.db()?, &staff.scope, [&emails, &speakers, &external_ids], &Actor::new(call, staff)).await?;
    // A tombstone stands for everything under that ID, so it is never used again.
    let erased = erasure::erased_among(&call.env, &Vec::from_iter(speakers.iter().map(String::as_str))).await?;
    taken.0.extend(erased.into_iter().map(|id| ((RowField::SpeakerId, id), "a participant who was erased".to_owned())));
    Ok(taken)
}
