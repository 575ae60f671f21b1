use super::store;
use crate::{
    audit::Actor,
    auth::{
        self, Staff,
        role::{REVIEWER, VIEWER},
    },
    http::{Api, Body, Call, Error, Json, Params, Result, parse_cursor},
    measuring,
    participants::Among,
    recordings::{Chosen, RecordingRow},
};
use sayso_domain::{
    api::{
        Page, Paging,
        audit::AuditAction,
        choice::{Choice, MAX_CHOSEN},
        datasets::{AskedQuestion, DatasetCount, DatasetEntry, Facts, FactsRequest, Utterance},
    },
    ids::Checksum,
};

pub fn routes(api: &mut Api) {
    api.add("POST /datasets/count", "Counts what an export of a choice would hold, and what it would leave out", count);
    api.add("POST /datasets/recordings", "Lists the recordings that match a choice, as an export needs them", list);
    api.add("POST /datasets/facts", "Describes the program and some speakers, with nothing identifying", facts);
}

async fn count(call: &Call, staff: Staff<VIEWER>, Body(choice): Body<Choice>) -> Result<Json<DatasetCount>> {
    let store::Counts { all, with_text, left_out } =
        store::count(&call.db()?, &Chosen::new(call, &staff, &choice).await?).await?;
    measuring::hasten(call);
    let study = staff.scope.maker().ok().flatten().map(|study| format!("--study {study}"));
    Ok(Json(DatasetCount {
        all,
        with_text,
        left_out,
        flags: Vec::from_iter(study.into_iter().chain(choice.flags())).join(" "),
    }))
}

async fn list(
    call: &Call,
    staff: Staff<REVIEWER>,
    (Body(choice), Params(paging)): (Body<Choice>, Params<Paging>),
) -> Result<Page<DatasetEntry>> {
    let (db, after) = (call.db()?, parse_cursor(&paging)?);
    let rows = store::list(&db, &Chosen::new(call, &staff, &choice).await?, after, paging.to_fetch()).await?;
    measuring::hasten_if_due(call, &rows);
    // Each page, since it holds transcripts and a caller need not start at the first.
    Actor::new(call, &staff).does(AuditAction::Download).target("dataset").record(&db).await?;
    Ok(paging.page(rows.into_iter().map(|row| (row.number, entry(row)))))
}

fn entry(row: RecordingRow) -> DatasetEntry {
    let (id, left_out, consents) = (row.id.clone(), row.left_out, row.standing());
    DatasetEntry { id, left_out, utterance: left_out.is_none().then(|| Utterance::new(row.into(), consents)) }
}

async fn facts(call: &Call, staff: Staff<REVIEWER>, Body(asked): Body<FactsRequest>) -> Result<Json<Facts>> {
    if asked.speakers.len() > MAX_CHOSEN {
        return Err(Error::bad_request("`speakers` can list at most 1,000."));
    }
    let (db, catalog) = (call.db()?, call.catalog().await?);
    let among =
        Among { speakers: Some(&asked.speakers), former: true, ..Among::everyone(&staff.scope, staff.role, call.now) };
    // An answer goes out only if it was not identifying when it was given, and is not now.
    let open = catalog.form.questions.iter().filter(|question| !question.identifying);
    let questions: Vec<_> = open
        .map(|question| AskedQuestion {
            id: question.id.clone(),
            label: catalog.languages.first().map_or("", |language| question.label.get(language)).to_owned(),
        })
        .collect();
    let mut speakers = store::speakers(&db, among).await?;
    for speaker in &mut speakers {
        speaker.answers.retain(|id, _| questions.iter().any(|question| question.id.as_str() == id));
    }
    Ok(Json(Facts {
        program_id: Checksum::of(auth::salt(&db).await?),
        program_name: catalog.name.clone(),
        studies: staff.scope.limit().map(Vec::from).unwrap_or_default(),
        scales: catalog.scales.clone(),
        questions,
        speakers,
    }))
}
