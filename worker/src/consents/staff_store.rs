//! How many people have answered each consent, and how. Staff who are limited to studies count their members.

use super::{AgreementRow, STANDS};
use crate::{
    http::Result,
    platform::{
        Db, column,
        scope::{MEMBERS, in_scope},
        sql,
    },
};
use sayso_domain::{
    access::Scope,
    catalog::{Catalog, Consent},
    ids::{ConsentId, VersionId},
};
use serde::Deserialize;

/// People in a consent's audience whose last answers to it are alike.
#[derive(Deserialize)]
pub struct Group {
    pub consent: ConsentId,
    #[serde(deserialize_with = "column::json")]
    pub answer: Option<AgreementRow>,
    pub people: u32,
}

#[derive(Deserialize)]
pub struct VersionCounts {
    pub consent: ConsentId,
    pub version: VersionId,
    pub agreed: u32,
    pub declined: u32,
}

pub async fn answers(
    db: &Db,
    scope: &Scope,
    catalog: &Catalog,
    consents: &[&Consent],
) -> Result<(Vec<Group>, Vec<VersionCounts>)> {
    let audiences = consents.iter().map(|Consent { id, audience, optional, .. }| {
        let abroad = catalog.consents_abroad(&audience.language);
        let running = Vec::from_iter(audience.studies.iter().filter(|study| catalog.running(study).is_some()));
        (id, &audience.language, audience, optional, Vec::from_iter(abroad.map(|other| &other.id)), running)
    });
    let audiences: Vec<_> = audiences.collect();
    let is_counted = format!("(?1 IS NULL OR p.speaker_id IN {MEMBERS})");
    // An imported yes, or one from before `Standing::last_no_abroad`, is left out, so that those people count as due.
    let groups = format!("SELECT c.value ->> 0 AS consent, count(*) AS people,
          iif(a.number IS NULL, NULL, json_object('number', 0, 'consent', a.consent, 'version', a.version,
            'optional', a.optional, 'agreed', a.agreed, 'on_withdrawal', a.on_withdrawal, 'withdrawn_at', min(a.withdrawn_at, 0))) AS answer
        FROM json_each(?2) c CROSS JOIN participants p ON p.language = c.value ->> 1
        LEFT JOIN agreements a
          ON a.number = (SELECT max(number) FROM agreements WHERE speaker_id = p.speaker_id AND consent = c.value ->> 0)
          AND a.number > 0
          AND NOT (a.agreed AND EXISTS (SELECT 1 FROM agreements later
            WHERE speaker_id = p.speaker_id AND number > a.number AND NOT agreed AND (c.value ->> 3 OR NOT optional)
              AND consent IN (SELECT value FROM json_each(c.value -> 4))
              AND number = (SELECT max(number) FROM agreements WHERE speaker_id = p.speaker_id AND consent = later.consent)))
        WHERE {is_counted} AND p.enrolled_at IS NOT NULL AND p.merged_into IS NULL AND {}
         GROUP BY 1, 3", in_audience());
    let versions = format!(
        "SELECT consent, version, sum(stands) AS agreed, sum(said_no) AS declined FROM (
           SELECT consent, version, max({STANDS}) AS stands, max(number) = max(iif(agreed, 0, number)) AS said_no
           FROM agreements p WHERE {is_counted} AND consent IN (SELECT value ->> 0 FROM json_each(?2)) GROUP BY speaker_id, consent, version
         ) GROUP BY consent, version"
    );
    let [groups, versions] =
        db.batch([sql!(groups, scope.limit(), audiences), sql!(versions, scope.limit(), audiences)]).await?;
    Ok((groups.all()?, versions.all()?))
}

/// `Audience::includes`, for the participant `p` and the consent `c`.
fn in_audience() -> String {
    let listed = |path: &str| format!("(SELECT value FROM json_each(c.value -> '{path}'))");
    let is_empty = |key: &str| format!("c.value -> '$[2].{key}' = '[]'");
    let counts = format!(
        "study IS NULL OR ({} AND ({} OR study IN {}))",
        in_scope("study"),
        is_empty("studies"),
        listed("$[2].studies")
    );
    let has = |path| {
        format!(
            "EXISTS (SELECT 1 FROM tags WHERE speaker_id = p.speaker_id AND tag IN {} AND ({counts}))",
            listed(path)
        )
    };
    let is_in = |path| {
        format!(
            "EXISTS (SELECT 1 FROM memberships WHERE speaker_id = p.speaker_id AND left_at IS NULL AND study IN {})",
            listed(path)
        )
    };
    let tests = [
        format!("({} OR {})", is_empty("tags"), has("$[2].tags")),
        format!("({} OR {})", is_empty("studies"), is_in("$[5]")),
        format!("({} OR NOT {})", is_empty("not_tags"), has("$[2].not_tags")),
        format!("({} OR NOT {})", is_empty("not_studies"), is_in("$[2].not_studies")),
    ];
    tests.join(" AND ")
}
