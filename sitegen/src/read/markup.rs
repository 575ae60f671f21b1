//! Turns HTML or Markdown into HTML that runs no script and loads nothing.

use super::{
    markup_checks::{Nesting, Writer, check_attribute, inspect},
    source::Source,
    word,
};
use pulldown_cmark::{Event, Options, Parser, Tag as Markdown};
use std::{borrow::Cow, sync::LazyLock};

const MAX_BYTES: usize = 1_000_000;
const MAX_NESTING: usize = 200;

const LINK_SCHEMES: [&str; 4] = ["https", "http", "mailto", "tel"];

pub fn to_safe_html(source: &Source<'_>) -> String {
    if source.text.len() > MAX_BYTES {
        source.line(1).error("The text is larger than the limit of 1,000,000 bytes.", "Remove or shrink its pictures.");
        return String::new();
    }
    let nesting = Nesting::default();
    let html = if source.path.to_lowercase().ends_with(".md") {
        Cow::Owned(from_markdown(source, &nesting))
    } else if word::is_from_word(&source.text) {
        Cow::Owned(from_word(source, &nesting))
    } else {
        inspect(source, &source.text, 1, &nesting, Writer::Person);
        Cow::Borrowed(source.text.as_str())
    };
    if nesting.deepest.get() > MAX_NESTING {
        source
            .line(1)
            .error("Elements are nested deeper than the limit of 200.", "Close the elements that are left open.");
        return String::new();
    }
    let safe = SANITISER.clean(&html).to_string().trim().to_owned();
    if ammonia::Builder::empty().clean(&safe).to_string().trim().is_empty() {
        source.line(1).error("The file has no text to show.", "Write the text that participants are to read.");
    }
    safe
}

pub static SANITISER: LazyLock<ammonia::Builder<'static>> = LazyLock::new(|| {
    let mut rules = ammonia::Builder::default();
    rules
        .add_generic_attributes(["dir"])
        .add_tags(["section", "address", "tfoot"])
        .add_tag_attributes("ol", ["type", "reversed"])
        .add_tag_attributes("ul", ["type"])
        .add_tag_attributes("li", ["value"])
        .add_tag_attributes("details", ["open"])
        .add_clean_content_tags(["title", "xml"])
        .url_schemes(LINK_SCHEMES.into_iter().chain(["data"]).collect())
        // A link opens beside the text, so that nobody loses their place in it.
        .set_tag_attribute_value("a", "target", "_blank")
        .attribute_filter(|_, attribute, value| match attribute {
            "src" if !is_embedded_picture(value) => None,
            // IDs are dropped, so a link within the text would lead nowhere.
            "href" | "cite" if !is_plain_link(value) || value.starts_with('#') => None,
            _ => Some(value.into()),
        });
    rules
});

fn from_word(source: &Source<'_>, nesting: &Nesting) -> String {
    inspect(source, &source.text, 1, nesting, Writer::Word);
    if nesting.deepest.get() > MAX_NESTING {
        return String::new();
    }
    let rewritten = word::rewrite(&source.text, MAX_NESTING);
    let line_of = |text: &str| source.line(source.text.find(text).map_or(1, |at| source.line_of(at)));
    if rewritten.is_too_deep {
        nesting.deepest.set(MAX_NESTING + 1);
    }
    // With its picture, which Word mostly writes as well, a text box has been reported already.
    if source.text.contains("<v:textbox") && !source.text.contains("[if !vml]") {
        line_of("<v:textbox").error("The words in a text box would be lost.", "In Word, move them into the main text.");
    }
    if let Some(text) = rewritten.hidden {
        let problem = format!("Text that is hidden in Word is left out, starting with \"{text}\".");
        line_of(&text).warn(problem, "Delete it in Word, or show it if participants are to read it.");
    }
    if let Some(sign) = rewritten.unknown_symbol {
        let problem = format!("A sign from a font of symbols would show as \"{sign}\".");
        source.line(1).warn(problem, "In Word, replace it with the same sign from an ordinary font.");
    }
    rewritten.html
}

fn from_markdown(source: &Source<'_>, nesting: &Nesting) -> String {
    let parser = Parser::new_ext(
        &source.text,
        Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_FOOTNOTES,
    );
    let events = parser.into_offset_iter().map(|(event, range)| {
        let line = source.line_of(range.start);
        match &event {
            Event::Start(Markdown::HtmlBlock) | Event::InlineHtml(_) => {
                inspect(source, &source.text[range], line, nesting, Writer::Person)
            }
            Event::Start(Markdown::Image { dest_url, .. }) => check_attribute(source, line, "src", dest_url),
            Event::Start(Markdown::Link { dest_url, .. }) => check_attribute(source, line, "href", dest_url),
            _ => {}
        }
        if matches!(event, Event::Start(_) | Event::End(_)) {
            nesting.step(matches!(event, Event::Start(_)));
        }
        event
    });
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events);
    html
}

pub fn is_embedded_picture(address: &str) -> bool {
    ["png", "jpeg", "gif", "webp"].iter().any(|kind| address.trim().starts_with(&format!("data:image/{kind};base64,")))
}

pub fn is_plain_link(address: &str) -> bool {
    ammonia::Url::parse(address).map_or(true, |url| LINK_SCHEMES.contains(&url.scheme()))
}
