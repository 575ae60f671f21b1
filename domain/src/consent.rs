//! Who must be asked what, and who may record.

use crate::{
    Time,
    catalog::{Catalog, Consent, Traits, Version},
    ids::{Checksum, ConsentId, StudyId, VersionId},
    sorting::sort_by_key,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// What withdrawing a required consent does to the recordings that were made under it. The later is the stricter.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum OnWithdrawal {
    Keep,
    #[default]
    Exclude,
    Erase,
}

impl OnWithdrawal {
    pub const ALL: [Self; 3] = [Self::Keep, Self::Exclude, Self::Erase];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Keep => "keep",
            Self::Exclude => "exclude",
            Self::Erase => "erase",
        }
    }
}

/// What a version says in a way that Sayso acts on. Like its text, it is fixed by the first yes.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Terms {
    pub on_withdrawal: OnWithdrawal,
    /// A yes opts in to the journal's research copy.
    pub journal_copy: bool,
    /// A yes joins this study, and withdrawing leaves it.
    pub joins: Option<StudyId>,
}

/// One yes or no to one version.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Agreement {
    /// Rises with time. Below zero for an imported one, which so comes before every answer given here.
    pub number: i64,
    pub consent: ConsentId,
    pub version: VersionId,
    /// Whether the consent was optional when it was answered.
    pub optional: bool,
    pub agreed: bool,
    pub withdrawn: bool,
    pub on_withdrawal: OnWithdrawal,
    /// A yes to its version joins a study.
    pub joins: bool,
}

impl Agreement {
    /// Whether its withdrawal reaches the recordings that rest on it. All that a study has rests on the yes that
    /// joined it, even if that was optional.
    fn is_essential(&self) -> bool {
        !self.optional || self.joins
    }

    pub fn stands(&self) -> bool {
        self.agreed && !self.withdrawn
    }

    /// Whether what was recorded under it may still be used for what it allowed.
    pub fn allows_use(&self) -> bool {
        self.agreed && (!self.withdrawn || (!self.optional && self.on_withdrawal == OnWithdrawal::Keep))
    }

    /// It can be withdrawn like any other, but nobody signed it here, so it allows no new recording.
    pub fn is_imported(&self) -> bool {
        self.number < 0
    }
}

/// A version as it was stored when someone first agreed to it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Evidence {
    pub consent: ConsentId,
    pub version: VersionId,
    pub sha256: Checksum,
    pub terms: Terms,
}

/// Whether the catalog's text or terms are no longer those that people have agreed to under this name.
pub fn was_changed(consent: &Consent, version: &Version, evidence: &[Evidence]) -> bool {
    let mut same_name = evidence.iter().filter(|kept| kept.consent == consent.id && kept.version == version.id);
    same_name.any(|kept| kept.sha256 != version.sha256 || kept.terms != version.terms)
}

/// A consent that waits for an answer.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Due {
    pub id: ConsentId,
    pub version: VersionId,
    pub optional: bool,
    /// Those that it belongs to.
    pub studies: Vec<StudyId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NoSitting {
    RequiredConsentDue,
    NoConsentApplies,
    NothingAgreed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NoAnswer {
    /// Unknown, not yet live, or meant for other people: a participant cannot tell which.
    NotOffered,
    NotTheLiveVersion,
    TextChanged,
}

/// What an acceptable answer does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Effect<'a> {
    Agree(&'a Consent, &'a Version),
    /// A no, which also withdraws any earlier yes to the consent.
    Decline {
        optional: bool,
        /// Whether there is such a yes.
        withdraws: bool,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Agreed,
    Declined,
    Due,
}

/// One participant's position at one instant.
#[derive(Debug, Clone, Copy)]
pub struct Standing<'a> {
    pub catalog: &'a Catalog,
    pub evidence: &'a [Evidence],
    pub who: &'a Traits,
    pub agreements: &'a [Agreement],
    pub now: Time,
}

impl<'a> Standing<'a> {
    /// Required consents first, then optional ones, each in the catalog's order.
    pub fn due(&self) -> Vec<Due> {
        let mut due: Vec<Due> = self
            .applying()
            .filter(|(consent, live)| self.counting(consent).is_none() && !self.is_passed_over(consent, live))
            .map(|(consent, live)| Due {
                id: consent.id.clone(),
                version: live.id.clone(),
                optional: consent.optional,
                studies: consent.studies(),
            })
            .collect();
        sort_by_key(&mut due, |due| due.optional);
        due
    }

    /// The agreements that a new sitting is stamped with.
    pub fn for_sitting(&self) -> Result<Vec<&'a Agreement>, NoSitting> {
        if self.applying().next().is_none() {
            return Err(NoSitting::NoConsentApplies);
        }
        if self.due().iter().any(|due| !due.optional) {
            return Err(NoSitting::RequiredConsentDue);
        }
        let agreed: Vec<_> = self.applying().filter_map(|(consent, _)| self.counting(consent)).collect();
        if agreed.is_empty() { Err(NoSitting::NothingAgreed) } else { Ok(agreed) }
    }

    pub fn answer(&self, id: &ConsentId, version: &VersionId, agreed: bool) -> Result<Effect<'a>, NoAnswer> {
        let offered = self.applying().find(|(consent, _)| &consent.id == id);
        let mut held = self.agreements.iter().filter(|held| &held.consent == id && held.stands());
        let withdraws = held.clone().next().is_some();
        // What was signed can be withdrawn, whatever git says now.
        if !agreed && held.clone().any(|held| &held.version == version) {
            let optional = held.all(|held| held.optional) && offered.is_none_or(|(consent, _)| consent.optional);
            return Ok(Effect::Decline { optional, withdraws });
        }
        let (consent, live) = offered.ok_or(NoAnswer::NotOffered)?;
        if &live.id != version {
            Err(NoAnswer::NotTheLiveVersion)
        } else if !agreed {
            Ok(Effect::Decline { optional: consent.optional && held.all(|held| held.optional), withdraws })
        } else if was_changed(consent, live, self.evidence) {
            Err(NoAnswer::TextChanged)
        } else {
            Ok(Effect::Agree(consent, live))
        }
    }

    /// Where they stand with one consent that applies to them, unless it is not being asked.
    pub fn position(&self, consent: &Consent) -> Option<Position> {
        if self.counting(consent).is_some() {
            Some(Position::Agreed)
        } else if self.last_answer(consent).is_some_and(|answer| !answer.stands()) {
            Some(Position::Declined)
        } else {
            consent.live(self.now).filter(|live| !self.is_passed_over(consent, live)).map(|_| Position::Due)
        }
    }

    /// A participant may read what they have answered, and what has gone live for people like them.
    pub fn may_read(&self, id: &ConsentId, version: &VersionId) -> bool {
        self.agreements.iter().any(|held| &held.consent == id && &held.version == version)
            || self.applying().any(|(consent, _)| {
                &consent.id == id && consent.published(self.now).iter().any(|published| &published.id == version)
            })
    }

    /// The live version of a consent, if a yes to it would be taken and none counts yet.
    pub fn offered(&self, id: &ConsentId) -> Option<&'a Version> {
        let (consent, live) = self.applying().find(|(consent, _)| &consent.id == id)?;
        (self.counting(consent).is_none() && !was_changed(consent, live, self.evidence)).then_some(live)
    }

    /// Whether the version, as it was first signed, opts in to the journal's research copy.
    pub fn copies_journal(&self, yes: &Agreement) -> bool {
        yes.optional && self.signed_terms(yes).is_some_and(|terms| terms.journal_copy)
    }

    fn signed_terms(&self, yes: &Agreement) -> Option<&'a Terms> {
        let is_its_text = |kept: &&Evidence| kept.consent == yes.consent && kept.version == yes.version;
        self.evidence.iter().find(is_its_text).map(|kept| &kept.terms)
    }

    /// The studies that a no to the consent leaves, the last joined first. A member who came another way leaves too.
    pub fn left_by_no(&self, id: &ConsentId) -> Vec<&'a StudyId> {
        let ended = self.agreements.iter().rev().filter(|yes| &yes.consent == id && yes.stands());
        let joined = ended.filter_map(|yes| self.signed_terms(yes)?.joins.as_ref());
        let asked =
            self.applying().filter(|(consent, _)| &consent.id == id).filter_map(|(_, live)| live.terms.joins.as_ref());
        joined.chain(asked).filter(|study| self.who.studies.contains(study)).collect()
    }

    /// The yes under which new entries of the journal are copied. There is none for someone who may not record.
    pub fn for_journal_copy(&self) -> Option<&'a Agreement> {
        self.for_sitting().ok()?.into_iter().find(|yes| self.copies_journal(yes))
    }

    /// A yes to the research copy that has not been withdrawn, whether or not entries are copied under it now.
    pub fn opted_in(&self) -> Option<&'a Agreement> {
        self.for_journal_copy().or_else(|| self.agreements.iter().rfind(|yes| yes.stands() && self.copies_journal(yes)))
    }

    /// The consent by which they have opted in to the research copy, or else could.
    pub fn journal_consent(&self) -> Option<&'a ConsentId> {
        let on_offer = || self.applying().find(|(consent, live)| consent.optional && live.terms.journal_copy);
        self.opted_in().map(|yes| &yes.consent).or_else(|| on_offer().map(|(consent, _)| &consent.id))
    }

    /// What a no to the consent would do. `recorded` is how many recordings have each stamp of agreements' numbers.
    pub fn withdrawal(&self, id: &ConsentId, recorded: &[(Vec<i64>, u32)]) -> Option<Withdrawal> {
        let is_ended = |yes: &Agreement| &yes.consent == id && yes.stands();
        let ended = || self.agreements.iter().filter(|yes| is_ended(yes));
        let last = ended().max_by_key(|yes| yes.number)?;
        let number = self.agreements.iter().map(|answer| answer.number).fold(0, i64::max) + 1;
        let no = Agreement { number, agreed: false, optional: ended().all(|yes| yes.optional), ..last.clone() };
        let withdrawn = |yes: &Agreement| Agreement { withdrawn: yes.withdrawn || is_ended(yes), ..yes.clone() };
        let after = Vec::from_iter(self.agreements.iter().map(withdrawn).chain([no]));
        let (left, mut who) = (self.left_by_no(id), self.who.clone());
        who.studies.retain(|study| !left.contains(&study));
        let (then, due_before) = (Standing { agreements: &after, who: &who, ..*self }, self.due());
        let is_its_doing = |due: &Due| !due.optional && (&due.id == id || !due_before.contains(due));
        let mut withdrawal = Withdrawal {
            version: last.version.clone(),
            on_withdrawal: ended().rev().find(|yes| !yes.optional).map(|yes| yes.on_withdrawal),
            stops_recording: then.due().iter().any(is_its_doing) || then.for_sitting() == Err(NoSitting::NothingAgreed),
            wipes_journal_copy: ended().any(|yes| {
                self.copies_journal(yes)
                    || (!yes.optional && yes.on_withdrawal != OnWithdrawal::Keep && self.opted_in().is_some())
            }),
            leaves: left.first().map(|&study| study.clone()),
            kept: 0,
            excluded: 0,
            erased: 0,
        };
        for (stamp, recordings) in recorded.iter().filter(|(stamp, _)| ended().any(|yes| stamp.contains(&yes.number))) {
            let stamped = Vec::from_iter(after.iter().filter(|yes| stamp.contains(&yes.number)).cloned());
            // What a merge has withdrawn was excluded, and this does not erase it.
            let erases = ended()
                .any(|yes| stamp.contains(&yes.number) && !yes.optional && yes.on_withdrawal == OnWithdrawal::Erase);
            *match fate(&stamped) {
                OnWithdrawal::Keep => &mut withdrawal.kept,
                OnWithdrawal::Erase if erases => &mut withdrawal.erased,
                OnWithdrawal::Exclude | OnWithdrawal::Erase => &mut withdrawal.excluded,
            } += recordings;
        }
        Some(withdrawal)
    }

    fn applying(&self) -> impl Iterator<Item = (&'a Consent, &'a Version)> {
        self.catalog.applying(self.who, self.now)
    }

    fn last_answer(&self, consent: &Consent) -> Option<&'a Agreement> {
        let own = self.agreements.iter().filter(|answer| answer.consent == consent.id && !answer.is_imported());
        own.max_by_key(|answer| answer.number)
    }

    /// The number of their last standing no in another language. Staff can change or merge someone's language,
    /// which must not bring back a yes from before that no. A no to an optional consent outdates only optional ones.
    pub fn last_no_abroad(&self, consent: &Consent) -> Option<i64> {
        let answers =
            self.catalog.consents_abroad(&consent.audience.language).filter_map(|other| self.last_answer(other));
        answers.filter(|no| !no.agreed && (consent.optional || !no.optional)).map(|no| no.number).max()
    }

    /// An earlier yes counts only if every version since allows it. Otherwise a later fix of a typo
    /// would carry people past a change that they were meant to be asked about.
    fn counting(&self, consent: &Consent) -> Option<&'a Agreement> {
        let answer =
            self.last_answer(consent).filter(|yes| yes.stands() && Some(yes.number) > self.last_no_abroad(consent))?;
        let published = consent.published(self.now);
        let signed = published.iter().position(|version| version.id == answer.version)?;
        published[signed + 1..].iter().all(|later| later.allow_old).then_some(answer)
    }

    /// An optional consent is not asked after a no, nor while a yes to it would be refused.
    fn is_passed_over(&self, consent: &Consent, live: &Version) -> bool {
        consent.optional
            && (self.last_answer(consent).is_some_and(|answer| !answer.stands())
                || was_changed(consent, live, self.evidence))
    }
}

/// Whether a sitting stamped with these consents would do for someone with these traits.
pub fn covers(stamped: &[ConsentId], catalog: &Catalog, who: &Traits, now: Time) -> bool {
    catalog.applying(who, now).any(|(consent, _)| stamped.contains(&consent.id))
        && catalog.applying(who, now).all(|(consent, _)| consent.optional || stamped.contains(&consent.id))
}

/// What becomes of a recording stamped with these agreements: the strictest term of the essential ones that have been
/// withdrawn. One that rests on nothing any more is excluded at least.
pub fn fate(stamped: &[Agreement]) -> OnWithdrawal {
    let least = if stamped.iter().any(Agreement::allows_use) { OnWithdrawal::Keep } else { OnWithdrawal::Exclude };
    stamped.iter().filter(|yes| yes.withdrawn && yes.is_essential()).map(|yes| yes.on_withdrawal).fold(least, Ord::max)
}

/// Whether a recording stamped with these agreements has lost the consent that it rested on.
pub fn is_excluded(stamped: &[Agreement]) -> bool {
    fate(stamped) != OnWithdrawal::Keep
}

/// What withdrawing one consent would do.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct Withdrawal {
    /// Of the last yes. A no to this version withdraws every yes to the consent.
    pub version: VersionId,
    /// The term of the last yes. Null for an optional consent, whose withdrawal ends only the use that it allowed.
    #[schema(required)]
    pub on_withdrawal: Option<OnWithdrawal>,
    /// Nothing more can be recorded, and takes that are not yet sent are refused.
    pub stops_recording: bool,
    pub wipes_journal_copy: bool,
    /// The study that the yes joined.
    #[schema(required)]
    pub leaves: Option<StudyId>,
    /// These three count the recordings that rest on the consent. Each follows the version that it was made under.
    pub kept: u32,
    pub excluded: u32,
    pub erased: u32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Signer {
    #[default]
    Participant,
    /// Types for a participant who decides for themselves.
    Helper,
    /// Decides for the participant, by law.
    Representative,
}

pub const MAX_NAME_CHARS: usize = 200;

/// A name as typed, without the space around it. `None` if it is blank or cannot be a name.
pub fn typed_name(text: &str) -> Option<&str> {
    let name = text.trim();
    let fits = name.chars().count() <= MAX_NAME_CHARS && !name.chars().any(char::is_control);
    (fits && name.chars().any(char::is_alphanumeric)).then_some(name)
}
