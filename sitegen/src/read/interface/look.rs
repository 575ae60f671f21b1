//! What a program changes of the pages' look: its logo, its colour, its own style and its own templates.

use crate::read::{
    media::{self, Wanted},
    program,
    settings::{Document, Item},
    source::Folder,
};
use crate::{Theme, render::colour};
use palette::Srgb;

/// The welcome page is meant to stay within 20 KB, and takes about half of that by itself.
const LIGHT_LOGO_BYTES: usize = 10_000;

#[derive(Debug, Default)]
pub struct Look {
    /// With the ending of its format.
    pub logo: Option<(&'static str, Vec<u8>)>,
    /// What follows Sayso's own style.
    pub css: String,
    /// By name. Each takes the place of Sayso's.
    pub templates: Vec<(String, String)>,
}

pub fn template_path(name: &str) -> String {
    format!("content/templates/{name}")
}

pub fn read(folder: &Folder<'_>, theme: &Theme) -> Look {
    let Some(source) = folder.optional(program::PATH) else { return Look::default() };
    let document = Document::parse(&source);
    let settings = document.root(&program::KEYS);
    let colours = settings.get("colour").or(settings.get("color")).and_then(read_colour).map(colour::style);
    let style = folder.optional("content/style.css").map(|source| source.text);
    let own = |name: &String| Some((name.clone(), folder.optional(&template_path(name))?.text));
    Look {
        logo: settings.get("logo").and_then(|item| read_logo(folder, item)),
        css: colours.into_iter().chain(style).collect(),
        templates: theme.templates.keys().filter_map(own).collect(),
    }
}

fn read_colour(item: Item<'_>) -> Option<Srgb<u8>> {
    let text = item.text()?;
    let colour = Some(text).filter(|text| text.is_ascii()).and_then(|text| text.parse().ok());
    if colour.is_none() {
        item.error(format!("\"{text}\" is not a colour."), "Write it in hex digits, such as \"#0b525b\".");
    }
    colour
}

fn read_logo(folder: &Folder<'_>, item: Item<'_>) -> Option<(&'static str, Vec<u8>)> {
    let file = media::read(folder, "content", item.text()?, Wanted::Picture, &item.place())?;
    if file.bytes.len() > LIGHT_LOGO_BYTES {
        let problem =
            format!("The logo has {} bytes, which slows the first page on a poor connection.", file.bytes.len());
        item.place().warn(problem, "Bring it under 10,000. It is shown 32 pixels high.");
    }
    Some((file.format.ending, file.bytes))
}
