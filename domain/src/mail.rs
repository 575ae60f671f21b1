//! The mail that the Worker sends, from the words that the generator gives it.

use crate::{catalog::private_path, ids::Language};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub fn words_path(language: &Language) -> String {
    private_path(&format!("mail/{language}.json"))
}

/// The section `[mail]` of one language's words.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct MailWords(pub BTreeMap<String, String>);

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Letter {
    pub subject: String,
    pub text: String,
}

pub enum Message<'a> {
    SignIn {
        code: &'a str,
        link: &'a str,
    },
    /// It has no link, which someone could be tricked into opening for another's account.
    AddAddress {
        code: &'a str,
    },
    StaffInvitation {
        link: &'a str,
    },
}

impl MailWords {
    /// A code or a link stands on a line of its own, where no translation can damage it.
    pub fn write(&self, program: &str, message: &Message<'_>) -> Letter {
        let program = one_line(program);
        let say = |key: &str| self.0.get(key).map(|text| text.replace("{program}", &program)).unwrap_or_default();
        let (subject, paragraphs) = match *message {
            Message::SignIn { code, link } => (
                "sign_in_subject",
                vec![say("open_link"), link.into(), say("or_type_code"), code.into(), say("lasts"), say("not_you")],
            ),
            Message::AddAddress { code } => {
                ("add_subject", vec![say("add_code"), code.into(), say("lasts"), say("not_you")])
            }
            Message::StaffInvitation { link } => ("invitation_subject", vec![say("invitation"), link.into()]),
        };
        Letter { subject: one_line(&say(subject)), text: paragraphs.join("\n\n") + "\n" }
    }
}

/// For a header, which a line break would end.
pub fn one_line(text: &str) -> String {
    text.split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}
