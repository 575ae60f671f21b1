//! Whether someone may join a study, and with what.

use super::{
    id_store,
    invitation_store::{self, Invited},
    joinable,
};
use crate::{
    auth::attempts,
    holdings::Write,
    http::{Call, Error, Result},
    invitations,
};
use sayso_domain::{
    api::{ErrorCode, studies::WayIn},
    attempts::Attempt,
    ids::{Checksum, ExternalId, SpeakerId, StudyId},
    study::{IdRule, Study},
};

pub struct Entrance {
    pub study: Study,
    pub external_id: Option<ExternalId>,
    /// Whom the study added in their place.
    pub stand_in: Option<SpeakerId>,
    /// They come with an ID, have one, or need none since they are in already.
    pub is_identified: bool,
}

impl Entrance {
    /// For a participant, or for someone who is yet to enroll.
    pub async fn find(call: &Call, way: &WayIn, speaker: Option<&SpeakerId>) -> Result<Self> {
        let db = call.db()?;
        let (joined, invited) = match speaker {
            Some(speaker) => {
                (invitation_store::joined(&db, speaker).await?, invitation_store::waiting(&db, speaker).await?)
            }
            None => Default::default(),
        };
        let is_member = |study: &StudyId| joined.iter().any(|own| &own.study == study);
        let (study, stand_in) = match way {
            WayIn { claim: Some(code), .. } => {
                let found = invitation_store::by_link(&db, &Checksum::of(code), call.now).await?;
                let Invited { study, stand_in } = found.ok_or_else(invitations::spent)?;
                (joinable(call, &study).await?.ok_or_else(closed)?, stand_in)
            }
            WayIn { external_id: Some(id), study, .. } => (by_id(call, id, study.as_ref(), speaker).await?, None),
            WayIn { study: Some(id), .. } => {
                let invitation = invited.into_iter().find(|own| &own.study == id);
                let study =
                    joinable(call, id).await?.filter(|study| study.open || is_member(id) || invitation.is_some());
                (study.ok_or_else(closed)?, invitation.and_then(|own| own.stand_in))
            }
            _ => return Err(Error::bad_request("Give `study`, `external_id` or `claim`.")),
        };
        let is_identified = stand_in.is_some() || is_member(&study.id);
        let external_id = way.external_id.clone().filter(|_| way.claim.is_none());
        Self { stand_in, is_identified, ..Self::to(study) }.with_id(call, external_id, speaker).await
    }

    pub fn to(study: Study) -> Self {
        Self { study, external_id: None, stand_in: None, is_identified: false }
    }

    /// Nobody takes a second ID of one study.
    pub async fn with_id(
        self,
        call: &Call,
        external_id: Option<ExternalId>,
        speaker: Option<&SpeakerId>,
    ) -> Result<Self> {
        let mut held = match speaker {
            Some(speaker) => id_store::held(&call.db()?, speaker).await?,
            None => Vec::new(),
        };
        held.retain(|own| own.study == self.study.id);
        if external_id.as_ref().is_some_and(|id| !held.is_empty() && held.iter().all(|own| own.id.key() != id.key())) {
            return Err(Error::new(ErrorCode::Taken, "The participant has another of this study's IDs already."));
        }
        Ok(Self { is_identified: self.is_identified || external_id.is_some() || !held.is_empty(), external_id, ..self })
    }

    pub fn complete(self) -> Result<Self> {
        let is_lacking = self.study.external_id == IdRule::Required && !self.is_identified;
        if is_lacking {
            Err(Error::new(ErrorCode::ExternalIdNeeded, "This study takes nobody without an external ID."))
        } else {
            Ok(self)
        }
    }

    /// Makes the write depend on their ID being free, and gives it to them.
    pub fn give_id(&self, write: &mut Write, speaker: &SpeakerId) -> Result<()> {
        if let Some(id) = &self.external_id {
            id_store::only_if_free(write, &self.study.id, id, speaker);
        }
        // A stand-in brings the one that was handed out to them.
        let people = Vec::from_iter(self.stand_in.is_none().then_some((speaker, self.external_id.as_ref())));
        id_store::give_ids(write, &self.study, &people)
    }
}

async fn by_id(call: &Call, id: &ExternalId, named: Option<&StudyId>, speaker: Option<&SpeakerId>) -> Result<Study> {
    let guess = async {
        match id_store::study_of(&call.db()?, id, speaker).await?.filter(|own| named.is_none_or(|named| named == own)) {
            Some(study) => joinable(call, &study).await,
            None => Ok(None),
        }
    };
    attempts::limited(call, Attempt::ExternalId, guess).await?.ok_or_else(id_refused)
}

pub fn id_refused() -> Error {
    Error::new(
        ErrorCode::ExternalIdRefused,
        "This external ID cannot be used. It may be mistyped, archived or someone else's.",
    )
}

fn closed() -> Error {
    Error::new(ErrorCode::StudyClosed, "No study of this name takes people by a link.")
}
