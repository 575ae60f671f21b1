//! Judges the rows from which staff add participants.

use crate::{
    api::invitations::{NewParticipant, RowField, RowProblem},
    catalog::{Catalog, Traits},
    enrollment::first_tags,
    ids::{Email, InvalidId, Language, SpeakerId, Tag},
};
use std::{collections::HashMap, str::FromStr};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Newcomer {
    pub email: Option<Email>,
    pub speaker_id: Option<SpeakerId>,
    pub traits: Traits,
}

pub type Judged = Result<Newcomer, Vec<RowProblem>>;

/// Reports every problem of the row at once.
pub fn read(row: &NewParticipant, catalog: &Catalog) -> Judged {
    let email = cell(row.email.as_deref()).map_err(|message| (RowField::Email, message));
    let speaker_id = cell(row.speaker_id.as_deref()).map_err(|message| (RowField::SpeakerId, message));
    let language = language(row.language.as_deref(), catalog).map_err(|message| (RowField::Language, message));
    let tags = tags(row.tags.as_deref().unwrap_or_default()).map_err(|message| (RowField::Tags, message));
    match (email, speaker_id, language, tags) {
        (Ok(email), Ok(speaker_id), Ok(language), Ok(tags)) => {
            Ok(Newcomer { email, speaker_id, traits: Traits { language, tags } })
        }
        (email, speaker_id, language, tags) => {
            let problems = [email.err(), speaker_id.err(), language.err(), tags.err()].into_iter().flatten();
            Err(problems.map(|(field, message)| RowProblem { field, message }).collect())
        }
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

/// The emails and speaker IDs that are in use, in lower case, each with whose it is. An email has an `@` and a
/// speaker ID has none, so they share one map. IDs ignore case because they name folders in an export.
pub struct Taken(pub HashMap<String, String>);

impl Newcomer {
    pub fn names(&self) -> impl Iterator<Item = (RowField, &str)> {
        let email = self.email.iter().map(|email| (RowField::Email, email.as_str()));
        email.chain(self.speaker_id.iter().map(|id| (RowField::SpeakerId, id.as_str())))
    }
}

impl Taken {
    /// A row that is admitted takes its names from the rows after it.
    pub fn admit(&mut self, newcomer: Newcomer) -> Judged {
        let clash = |(field, name): (RowField, &str)| {
            let owner = self.0.get(&name.to_lowercase())?;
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
        self.0.extend(newcomer.names().map(|(_, name)| (name.to_lowercase(), "an earlier row".to_owned())));
        Ok(newcomer)
    }
}
