//! One participant as staff see them.

use super::{
    Among,
    file_store::{self as store, FileRow},
};
use crate::{
    audit::Actor,
    auth::{Staff, role::VIEWER},
    consents::History,
    holdings,
    http::{Api, Call, Json, Params, Path, Result, page_of, parse_cursor},
    tasks::{self, revisions},
};
use sayso_domain::{
    answers::Answers,
    api::{
        Order, Page, Paging,
        audit::AuditAction,
        participant_file::{AnswerView, Device, HeldTask, ParticipantDetail, TaskState, TaskStateSearch},
        participants::{ParticipantSummary, Speaker},
    },
    form::{Form, Kind},
    holding::{Held, Place},
    ids::SpeakerId,
    sorting::sort_by_key,
};
use serde_json::Value;

pub fn routes(api: &mut Api) {
    api.add("GET /participants/{speaker_id}", "Gives one participant, with answers and agreements", detail);
    api.add(
        "GET /participants/{speaker_id}/tasks",
        "Lists the tasks that a participant holds, each with its state",
        held,
    );
    api.add(
        "GET /participants/{speaker_id}/devices",
        "Lists the devices on which a participant opened sittings",
        devices,
    );
}

async fn detail(call: &Call, staff: Staff<VIEWER>, Path(path): Path<Speaker>) -> Result<Json<ParticipantDetail>> {
    describe(call, &staff, &path.speaker_id).await.map(Json)
}

pub async fn describe<const ROLE: usize>(
    call: &Call,
    staff: &Staff<ROLE>,
    speaker: &SpeakerId,
) -> Result<ParticipantDetail> {
    let detail = gather(call, Among::everyone(&staff.scope, staff.role, call.now), speaker).await?;
    if detail.identifies() {
        Actor::new(call, staff)
            .does(AuditAction::LookAtDetails)
            .about(&detail.summary.speaker_id)
            .record(&call.db()?)
            .await?;
    }
    Ok(detail)
}

async fn gather(call: &Call, among: Among<'_>, speaker: &SpeakerId) -> Result<ParticipantDetail> {
    let (db, catalog) = (call.db()?, call.catalog().await?);
    let speaker = store::find(&db, among, speaker).await?;
    holdings::recount(&call.env, &speaker).await?;
    let (file, agreements) = store::file(&db, among, &speaker).await?;
    let mut answers =
        answer_views(&catalog.form, file.answers.unwrap_or_default(), file.identifying_answers.unwrap_or_default());
    answers.retain(|answer| among.role.sees_identifying_details() || !answer.identifying);
    let summary = ParticipantSummary::from(file.summary);
    let traits = file.traits.seen_by(among.scope);
    let consents_due = History::seen_by(call, among.scope, &speaker, &traits).await?.standing().due();
    let FileRow { former_ids, can_edit, enrolled_at, suspended_at, .. } = file;
    let study_tags = traits.study_tags;
    Ok(ParticipantDetail {
        summary,
        former_ids,
        study_tags,
        can_edit,
        enrolled_at,
        suspended_at,
        answers,
        agreements,
        consents_due,
    })
}

async fn held(
    call: &Call,
    staff: Staff<VIEWER>,
    (Path(path), (Params(search), Params(paging))): (Path<Speaker>, (Params<TaskStateSearch>, Params<Paging>)),
) -> Result<Page<HeldTask>> {
    let (db, catalog) = (call.db()?, call.catalog().await?);
    let speaker = store::find(&db, Among::everyone(&staff.scope, staff.role, call.now), &path.speaker_id).await?;
    let ((person, shelf), skipped) =
        (holdings::load_one(&call.env, &catalog, &speaker).await?, tasks::skipped(&db, &staff.scope, &speaker).await?);
    let holding = &person.holding;
    let state = |held: &Held, place: &Place| match place {
        Place { task, .. } if holding.is_done(held, *task) => TaskState::Recorded,
        Place { is_offered: false, .. } => TaskState::Archived,
        Place { task, .. } if skipped.contains(task) => TaskState::Skipped,
        _ => TaskState::ToRecord,
    };
    let visible = holding.places(&shelf).filter(|(held, place)| holding.is_known_to(&staff.scope, held, place.task));
    let mut all: Vec<_> =
        visible.filter(|(held, place)| search.state.is_none_or(|wanted| state(held, place) == wanted)).collect();
    if search.order == Some(Order::Desc) {
        all.reverse();
    }
    let page = page_of(&paging, all)?;
    let wanted: Vec<_> = page.items.iter().map(|(held, place)| (&held.assignment.revision, place.position)).collect();
    let tasks =
        page.items.iter().zip(revisions::gather(&call.env, &wanted).await?).map(|((held, place), task)| HeldTask {
            task,
            taskset: held.assignment.taskset.clone(),
            language: held.language.clone(),
            state: state(held, place),
            study: held.study.clone(),
        });
    Ok(page.with_items(tasks.collect()))
}

async fn devices(
    call: &Call,
    staff: Staff<VIEWER>,
    (Path(path), Params(paging)): (Path<Speaker>, Params<Paging>),
) -> Result<Page<Device>> {
    let (db, start) = (call.db()?, parse_cursor::<u16>(&paging)?.map_or(0, usize::from));
    let speaker = store::find(&db, Among::everyone(&staff.scope, staff.role, call.now), &path.speaker_id).await?;
    Ok(paging.page((start + 1..).zip(store::devices(&db, &staff.scope, &speaker, start, paging.to_fetch()).await?)))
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
            country: question.is_some_and(|question| matches!(question.kind, Kind::Country { .. })),
            identifying: identifying || question.is_some_and(|question| question.identifying),
            question: id,
            value,
        }
    });
    let mut views: Vec<_> = views.collect();
    sort_by_key(&mut views, |view| position(&view.question).unwrap_or(usize::MAX));
    views
}
