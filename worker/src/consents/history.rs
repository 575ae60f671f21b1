//! All that the consent rules need to know about one participant.

use super::store;
use crate::{
    auth::Participant,
    http::{Call, Result},
};
use sayso_domain::{
    Time,
    api::consents::ConsentVersion,
    catalog::{Catalog, Traits},
    consent::{Agreement, Evidence, Standing},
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
        let (agreements, evidence) = store::history(&call.db()?, &participant.speaker_id).await?;
        Ok(Self { catalog: call.catalog().await?, evidence, who: &participant.traits, agreements, now: call.now })
    }

    pub fn standing(&self) -> Standing<'_> {
        let Self { catalog, evidence, who, agreements, now } = self;
        Standing { catalog, evidence, who, agreements, now: *now }
    }

    pub fn agreed(&self) -> Vec<ConsentVersion> {
        self.agreements.iter().filter(|agreement| agreement.stands()).map(Into::into).collect()
    }
}
