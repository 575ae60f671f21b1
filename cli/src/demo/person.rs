//! One made-up participant's way through the program.

use super::{answers, voice::Voice};
use crate::client::Client;
use anyhow::{Context, Result};
use rand::{Rng, seq::SliceRandom, thread_rng};
use sayso_domain::{
    api::{
        Page,
        invitations::{AddedParticipants, Claim},
        jobs::JobStarted,
        participants::{Me, Speaker},
        recordings::Sitting,
        tasks::AssignedTask,
    },
    catalog::{Catalog, Traits},
    ids::{ExternalId, SpeakerId, random_hex},
};
use serde_json::json;

const DEVICES: [(&str, &str); 3] = [
    (
        "Mozilla/5.0 (iPad; CPU OS 17_5 like Mac OS X) AppleWebKit/605.1.15 Version/17.5 Mobile/15E148 Safari/604.1",
        "820x1180",
    ),
    ("Mozilla/5.0 (Linux; Android 14) AppleWebKit/537.36 Chrome/130.0.0.0 Mobile Safari/537.36", "412x915"),
    ("Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:132.0) Gecko/20100101 Firefox/132.0", "1920x1080"),
];
/// Of one person's tasks, so that a demo takes seconds whatever the program gives out.
const MOST_TASKS: usize = 40;
const TASKS_AT_A_SITTING: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Journey {
    Keen,
    Casual,
    Finishes,
    /// Added by staff, and follows their link.
    Claims,
    /// Added by staff, and does not.
    Invited,
    Suspended,
    Declines,
    LeavesAtConsent,
    LeavesAtForm,
}

impl Journey {
    /// Every kind comes early, so that a small demo has them all.
    pub const MIX: [Self; 16] = {
        use Journey::*;
        [
            Keen,
            Casual,
            Finishes,
            Claims,
            Invited,
            Suspended,
            Declines,
            LeavesAtConsent,
            LeavesAtForm,
            Casual,
            Keen,
            Casual,
            Finishes,
            Casual,
            Claims,
            Casual,
        ]
    };
}

pub struct Person<'a> {
    pub owner: &'a Client,
    pub catalog: &'a Catalog,
    pub traits: Traits,
    pub journey: Journey,
}

impl Person<'_> {
    /// Gives their speaker ID, if they got as far as having one.
    pub fn take_part(&self) -> Result<Option<SpeakerId>> {
        let claim = matches!(self.journey, Journey::Claims | Journey::Invited).then(|| self.be_added()).transpose()?;
        if self.journey == Journey::Invited {
            return Ok(None);
        }
        let own = self.owner.new_account(&random_hex::<32>(&mut thread_rng()))?;
        if self.journey == Journey::LeavesAtForm {
            return Ok(None);
        }
        claim.map(|claim| own.post("/me/claim", claim)).transpose()?;
        let (Traits { language, tags, .. }, answers) = (&self.traits, answers::made_up(&self.catalog.form));
        let Speaker { speaker_id } = own.ask(
            "/me/enrollment",
            json!({ "language": language, "tags": tags, "answers": answers, "eligible": true }),
        )?;
        self.join_studies(&speaker_id)?;
        if self.journey != Journey::LeavesAtConsent && self.answer_consents(&own)? {
            self.record(&own, &speaker_id)?;
        }
        if self.journey == Journey::Suspended {
            let path = format!("/participants/{speaker_id}");
            self.owner
                .post(&format!("{path}/notes"), json!({ "text": "Synthetic note: asked for a month's rest." }))?;
            self.owner.patch(&path, json!({ "suspended": true }))?;
        }
        Ok(Some(speaker_id))
    }

    fn be_added(&self) -> Result<Claim> {
        let email = format!("demo-{}@example.org", random_hex::<4>(&mut thread_rng()));
        let row = json!({ "email": email, "language": self.traits.language, "tags": self.traits.tags });
        let added: AddedParticipants = self.owner.ask("/participants", json!({ "rows": [row] }))?;
        let code = added.rows.into_iter().find_map(|row| Some(row.link?.url.split_once("#claim=")?.1.to_owned()));
        Ok(Claim { code: code.context("The program did not add a participant")? })
    }

    fn join_studies(&self, speaker: &SpeakerId) -> Result<()> {
        let running = self.catalog.studies.iter().filter(|study| !study.archived);
        for study in running.filter(|_| self.journey == Journey::Keen || thread_rng().gen_bool(0.3)) {
            let external_id = format!("DEMO-{}", ExternalId::random(&mut thread_rng()));
            self.owner.post(
                &format!("/participants/{speaker}/studies"),
                json!({ "study": study.id, "external_id": external_id }),
            )?;
        }
        Ok(())
    }

    /// Says whether they may record.
    fn answer_consents(&self, own: &Client) -> Result<bool> {
        let mut has_agreed = false;
        for due in own.read::<Me>("/me")?.consents_due {
            let agreed =
                self.journey != Journey::Declines && !(due.optional && has_agreed && thread_rng().gen_bool(0.3));
            let signature = "Synthetic participant";
            own.post(
                "/me/agreements",
                json!({ "consent": due.id, "version": due.version, "agreed": agreed, "signature": signature }),
            )?;
            has_agreed |= agreed;
        }
        Ok(has_agreed)
    }

    fn record(&self, own: &Client, speaker: &SpeakerId) -> Result<()> {
        let rng = &mut thread_rng();
        let (user_agent, screen) = DEVICES.choose(rng).copied().unwrap_or_default();
        let device = json!({ "user_agent": user_agent, "screen": screen, "touch": user_agent.contains("Mobile"), "synthetic": true });
        let sit = || own.ask::<Sitting>("/me/sittings", json!({ "device": device }));
        let mut sitting = sit()?;
        let count = if self.journey == Journey::Keen { rng.gen_range(25..=MOST_TASKS) } else { rng.gen_range(3..15) };
        let tasks: Page<AssignedTask> = own.read(&format!("/me/tasks?limit={count}"))?;
        let voice = Voice::random(rng);
        for (at, AssignedTask { task, .. }) in tasks.items.iter().enumerate() {
            if at > 0 && at % TASKS_AT_A_SITTING == 0 {
                sitting = sit()?;
            }
            // The longer the prompt, the more people pass it over.
            if at > 0 && rng.gen_bool((task.text.chars().count() as f64 / 400.0).min(0.5)) {
                own.post("/me/skips", json!({ "tasks": [task.id] }))?;
                continue;
            }
            for _ in 0..1 + u8::from(rng.gen_bool(0.08)) {
                let uuid = format!("{}-0000-4000-8000-{}", random_hex::<4>(rng), random_hex::<6>(rng));
                own.put(
                    &format!("/me/takes/{uuid}?sitting={}&task={}", sitting.id, task.id),
                    &voice.say(&task.text, rng)?,
                )?;
            }
        }
        if self.journey == Journey::Finishes {
            self.owner.ask::<JobStarted>("/jobs", json!({ "speakers": [speaker], "action": { "unassign": {} } }))?;
        }
        Ok(())
    }
}
