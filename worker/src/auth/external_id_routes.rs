//! A participant signs in with an external ID, and the mail that it brings to an address which they have proven.

use super::{Holder, identity_store};
use crate::{
    http::{Anyone, Api, Body, Call, Result},
    proofs::{self, Proof},
};
use sayso_domain::{api::studies::IdSignIn, ids::ExternalId};

pub fn routes(api: &mut Api) {
    api.add(
        "POST /auth/external-id",
        "Mails a link and a code to an external ID's participant, and does not say whether it has one",
        mail,
    );
}

async fn mail(call: &Call, _: Anyone, Body(request): Body<IdSignIn>) -> Result<()> {
    let proven = identity_store::by_external_id(&call.db()?, &request.external_id).await?;
    proofs::mail::send_for_id(call, request, proven.first().map(|(email, _)| email)).await
}

/// The ID may have been unassigned, or the address removed, since the mail was sent.
pub async fn account(call: &Call, id: &ExternalId, proof: &Proof) -> Result<Holder> {
    let mut proven = identity_store::by_external_id(&call.db()?, id).await?.into_iter();
    let found = proven.find(|(email, _)| Some(email) == proof.email.as_ref());
    found.map(|(_, account)| account).ok_or_else(proofs::mail::invalid)
}
