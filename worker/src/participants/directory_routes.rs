//! Participants as staff see them.

use super::directory_store as store;
use crate::{
    auth::{Staff, role::VIEWER},
    http::{Api, Call, Error, Json, Params, Path, Result, parse_cursor},
};
use sayso_domain::{
    answers::Answers,
    api::{
        ErrorCode, Page, Paging,
        participants::{AnswerView, ParticipantDetail, ParticipantSearch, ParticipantSummary, Speaker},
    },
    filter,
    form::{Form, Kind},
};
use serde_json::Value;

pub fn routes(api: &mut Api) {
    api.add("GET /participants", "Lists participants, the newest first", list);
    api.add("GET /participants/{speaker_id}", "Gives one participant, with answers and agreements", detail);
}

async fn list(
    call: &Call,
    staff: Staff<VIEWER>,
    (Params(search), Params(paging)): (Params<ParticipantSearch>, Params<Paging>),
) -> Result<Page<ParticipantSummary>> {
    let terms = filter::parse(search.q.as_deref().unwrap_or_default());
    let terms = terms.map_err(|error| Error::new(ErrorCode::InvalidFilter, error.to_string()))?;
    let rows = store::search(&call.db()?, &staff.scope, &terms, parse_cursor(&paging)?, paging.to_fetch()).await?;
    Ok(paging.page(rows.into_iter().map(|row| (row.number, row.into()))))
}

async fn detail(call: &Call, staff: Staff<VIEWER>, Path(path): Path<Speaker>) -> Result<Json<ParticipantDetail>> {
    let identified = staff.role.sees_identifying_details();
    let file = store::file(&call.db()?, &staff.scope, &path.speaker_id, identified).await?;
    let file = file.ok_or_else(|| Error::not_found("participant"))?;
    let mut answers = answer_views(&call.catalog().await?.form, file.answers, file.identifying_answers);
    answers.retain(|answer| identified || !answer.identifying);
    Ok(Json(ParticipantDetail { summary: file.summary, answers, agreements: file.agreements }))
}

/// An answer is identifying if it was when it was given, or if the form says so now.
fn answer_views(form: &Form, research: Answers, identifying: Answers) -> Vec<AnswerView> {
    let position = |id: &str| form.questions.iter().position(|question| question.id.as_str() == id);
    let given =
        research.into_iter().map(|answer| (answer, false)).chain(identifying.into_iter().map(|answer| (answer, true)));
    let views = given.map(|((id, value), identifying)| {
        let question = position(&id).map(|at| &form.questions[at]);
        let values = value.as_array().map_or(std::slice::from_ref(&value), Vec::as_slice);
        let chosen = match question.map(|question| &question.kind) {
            Some(Kind::One { choices } | Kind::Many { choices }) => choices.as_slice(),
            _ => &[],
        };
        let chosen = chosen.iter().filter(|choice| values.contains(&Value::from(choice.id.as_str())));
        AnswerView {
            label: question.map(|question| question.label.clone()).unwrap_or_default(),
            chosen: chosen.map(|choice| choice.label.clone()).collect(),
            identifying: identifying || question.is_some_and(|question| question.identifying),
            question: id,
            value,
        }
    });
    let mut views: Vec<_> = views.collect();
    views.sort_by_key(|view| position(&view.question).unwrap_or(usize::MAX));
    views
}
