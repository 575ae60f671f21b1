//! Judges the rows from which staff add participants.

use crate::{
    api::invitations::{NewParticipant, RowField, RowProblem},
    catalog::{Catalog, Traits},
    enrollment::first_tags,
    ids::{Email, ExternalId, InvalidId, Language, SpeakerId, Tag},
    study::{IdRule, Study},
};
use std::{collections::HashMap, str::FromStr};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Newcomer {
    pub email: Option<Email>,
    pub speaker_id: Option<SpeakerId>,
    pub external_id: Option<ExternalId>,
    pub traits: Traits,
}

pub type Judged = Result<Newcomer, Vec<RowProblem>>;

/// Reports every problem of the row at once. `study` is the one that they are added to.
pub fn read(row: &NewParticipant, catalog: &Catalog, study: Option<&Study>) -> Judged {
    let email = cell(row.email.as_deref()).map_err(|message| (RowField::Email, message));
    let speaker_id = speaker_id(row, study.is_none()).map_err(|message| (RowField::SpeakerId, message));
    let external_id = external_id(row, study).map_err(|message| (RowField::ExternalId, message));
    let language = language(row.language.as_deref(), catalog).map_err(|message| (RowField::Language, message));
    let tags = tags(row.tags.as_deref().unwrap_or_default()).map_err(|message| (RowField::Tags, message));
    match (email, speaker_id, external_id, language, tags) {
        (Ok(email), Ok(speaker_id), Ok(external_id), Ok(language), Ok(tags)) => {
            let traits = Traits::through(study.map(|study| &study.id), language, tags);
            Ok(Newcomer { email, speaker_id, external_id, traits })
        }
        (email, speaker_id, external_id, language, tags) => {
            let problems = [email.err(), speaker_id.err(), external_id.err(), language.err(), tags.err()];
            Err(problems.into_iter().flatten().map(|(field, message)| RowProblem { field, message }).collect())
        }
    }
}

/// Whether one is free would tell a study's staff who else takes part.
fn speaker_id(row: &NewParticipant, may_choose: bool) -> Result<Option<SpeakerId>, String> {
    match cell(row.speaker_id.as_deref())? {
        Some(_) if !may_choose => {
            Err("A study's participants get a random speaker ID. Give your own code as the external ID.".to_owned())
        }
        id => Ok(id),
    }
}

fn external_id(row: &NewParticipant, study: Option<&Study>) -> Result<Option<ExternalId>, String> {
    match (cell(row.external_id.as_deref())?, study.map(|study| study.external_id)) {
        (Some(_), None) => Err("An external ID belongs to a study. Choose one first.".to_owned()),
        (None, Some(IdRule::Required)) => Err("The study requires an external ID.".to_owned()),
        (id, _) => Ok(id),
    }
}

fn cell<T: FromStr<Err = InvalidId>>(text: Option<&str>) -> Result<Option<T>, String> {
    let text = text.map(str::trim).filter(|text| !text.is_empty());
    text.map(str::parse).transpose().map_err(|error| format!("{error}."))
}

fn language(text: Option<&str>, catalog: &Catalog) -> Result<Language, String> {
    match (cell(text)?, catalog.languages.as_slice()) {
        (Some(language), _) => catalog.expect_language(&language).map(|()| language).map_err(|error| error.to_string()),
        (None, [only]) => Ok(only.clone()),
        (None, _) => Err("The language is missing.".to_owned()),
    }
}

fn tags(cells: &[String]) -> Result<Vec<Tag>, String> {
    let tags: Vec<Option<Tag>> = cells.iter().map(|text| cell(Some(text))).collect::<Result<_, _>>()?;
    first_tags(tags.into_iter().flatten()).map_err(|error| error.to_string())
}

/// The emails and IDs that are in use, in lower case, each with whose it is. Speaker IDs ignore case because they name
/// folders in an export.
pub struct Taken(pub HashMap<(RowField, String), String>);

impl Newcomer {
    pub fn names(&self) -> impl Iterator<Item = (RowField, &str)> {
        let email = self.email.iter().map(|email| (RowField::Email, email.as_str()));
        let external_id = self.external_id.iter().map(|id| (RowField::ExternalId, id.as_str()));
        email.chain(external_id).chain(self.speaker_id.iter().map(|id| (RowField::SpeakerId, id.as_str())))
    }
}

impl Taken {
    /// A row that is admitted takes its names from the rows after it.
    pub fn admit(&mut self, newcomer: Newcomer) -> Judged {
        let clash = |(field, name): (RowField, &str)| {
            let owner = self.0.get(&(field, name.to_lowercase()))?;
            let is_its_own = owner.eq_ignore_ascii_case(&format!("participant {name}"));
            let message = if is_its_own {
                format!("There is already a {owner}.")
            } else {
                format!("{name} is already used by {owner}.")
            };
            Some(RowProblem { field, message })
        };
        let problems: Vec<_> = newcomer.names().filter_map(clash).collect();
        if !problems.is_empty() {
            return Err(problems);
        }
        self.0
            .extend(newcomer.names().map(|(field, name)| ((field, name.to_lowercase()), "an earlier row".to_owned())));
        Ok(newcomer)
    }
}
