//! Reading and correcting the answers to the sign-up form.

use super::{Asker, Subject, answer_store as store};
use crate::{
    auth::{Admin, Participant},
    http::{Api, Body, Call, Json, Result},
    participants::refuse_answers,
};
use sayso_domain::{
    answers::{self, Accepted, Answers},
    api::{
        audit::{AuditAction, HIDDEN},
        own_data::{AnsweredForm, CorrectedAnswers},
    },
    form::Form,
    sorting::gather,
};
use serde_json::json;

pub fn routes(api: &mut Api) {
    api.add("GET /me/answers", "Gives the sign-up form with the caller's answers", read::<Participant>);
    api.add("PUT /me/answers", "Replaces the caller's answers", correct::<Participant>);
    api.add("GET /participants/{speaker_id}/answers", "Gives the sign-up form with their answers", read::<Admin>);
    api.add("PUT /participants/{speaker_id}/answers", "Replaces a participant's answers", correct::<Admin>);
}

async fn read<A: Asker>(call: &Call, asker: A, whom: A::Whom) -> Result<Json<AnsweredForm>> {
    let (db, subject) = (call.db()?, asker.subject(call, whom).await?);
    let answers = store::read(&db, &subject.speaker).await?;
    subject.audit(&db, AuditAction::LookAtDetails, None).await?;
    Ok(Json(answered(&call.catalog().await?.form, answers)))
}

async fn correct<A: Asker>(
    call: &Call,
    asker: A,
    (whom, Body(body)): (A::Whom, Body<CorrectedAnswers>),
) -> Result<Json<AnsweredForm>> {
    replace(call, asker.subject(call, whom).await?, &body.answers).await.map(Json)
}

async fn replace(call: &Call, subject: Subject, given: &Answers) -> Result<AnsweredForm> {
    let (db, catalog) = (call.db()?, call.catalog().await?);
    let old = store::read(&db, &subject.speaker).await?;
    let new = answers::correct(&catalog.form, &old, given).map_err(refuse_answers)?;
    // The trail says which answers changed, and never what they are.
    let hidden = |answers: &Accepted, field: &str| json!(answers.get(field).map(|_| HIDDEN));
    let entry = subject.entry(AuditAction::CorrectAnswers).map(|entry| {
        let fields = catalog.form.questions.iter().map(|question| question.id.as_str());
        let changed = fields.filter(|field| old.get(field) != new.get(field));
        changed
            .fold(entry, |entry, field| entry.replacing(field, Some(&hidden(&old, field)), Some(&hidden(&new, field))))
    });
    store::replace(&db, &subject.speaker, &new, entry, call.now).await?;
    Ok(answered(&catalog.form, new))
}

fn answered(form: &Form, Accepted { research, identifying }: Accepted) -> AnsweredForm {
    let answers = gather(identifying.into_iter().chain(research).filter(|(field, _)| form.asks(field)));
    AnsweredForm { questions: form.questions.clone(), answers }
}
