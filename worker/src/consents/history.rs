//! All that the consent rules need to know about one participant.

use super::store;
use crate::{
    auth::Participant,
    http::{Call, Result},
};
use sayso_domain::{
    Time,
    access::Scope,
    api::consents::ConsentVersion,
    catalog::{Catalog, Traits},
    consent::{Agreement, Evidence, Standing},
    ids::SpeakerId,
};
use std::rc::Rc;

pub struct History<'a> {
    catalog: Rc<Catalog>,
    evidence: Vec<Evidence>,
    who: &'a Traits,
    agreements: Vec<Agreement>,
    now: Time,
}

impl<'a> History<'a> {
    pub async fn load(call: &Call, participant: &'a Participant) -> Result<Self> {
        Self::of(call, &participant.speaker_id, &participant.traits).await
    }

    pub async fn of(call: &Call, speaker: &SpeakerId, who: &'a Traits) -> Result<Self> {
        Self::seen_by(call, &Scope::Program, speaker, who).await
    }

    pub async fn seen_by(call: &Call, scope: &Scope, speaker: &SpeakerId, who: &'a Traits) -> Result<Self> {
        let (agreements, evidence) = store::history(&call.db()?, scope, speaker).await?;
        Ok(Self {
            catalog: crate::catalog::seen_by(call.catalog().await?, scope),
            evidence,
            who,
            agreements,
            now: call.now,
        })
    }

    pub fn standing(&self) -> Standing<'_> {
        let Self { catalog, evidence, who, agreements, now } = self;
        Standing { catalog, evidence, who, agreements, now: *now }
    }

    pub fn agreed(&self) -> Vec<ConsentVersion> {
        self.agreements
            .iter()
            .filter(|agreement| agreement.stands() && !agreement.is_imported())
            .map(Into::into)
            .collect()
    }
}
