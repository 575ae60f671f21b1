//! Turns HTML or Markdown into HTML that runs no script and loads nothing.
//!
//! The sanitiser is what makes it safe. The checks before it exist so that the authors learn what was
//! taken out: participants must see the text that the ethics board saw.

use super::source::Source;
use html5ever::tokenizer::{BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, states::RawKind};
use pulldown_cmark::{Event, Options, Parser, Tag as Markdown};
use std::{borrow::Cow, cell::Cell};

const MAX_BYTES: usize = 1_000_000;
const MAX_NESTING: usize = 200;

const ACTIVE: &[&str] = &[
    "script", "iframe", "frame", "frameset", "object", "embed", "applet", "base", "link", "audio", "video", "source",
    "track",
];
const UNSHOWN: &[&str] = &["form", "input", "button", "select", "textarea", "svg", "math", "canvas", "template"];
const LOADING: &[&str] = &["src", "srcset", "background", "poster", "ping", "lowsrc", "dynsrc"];
/// Elements that need no closing tag, and so say nothing of how deep the text is.
const UNCLOSED: &[&str] = &["p", "li", "dt", "dd", "tr", "td", "th", "br", "hr", "img", "col", "meta", "wbr"];
const LINK_SCHEMES: [&str; 4] = ["https", "http", "mailto", "tel"];

pub fn to_safe_html(source: &Source<'_>) -> String {
    if source.text.len() > MAX_BYTES {
        source.line(1).error("The text is larger than the limit of 1,000,000 bytes.", "Remove or shrink its pictures.");
        return String::new();
    }
    let nesting = Nesting::default();
    let html = if source.path.to_lowercase().ends_with(".md") {
        Cow::Owned(from_markdown(source, &nesting))
    } else {
        inspect(source, &source.text, 1, &nesting);
        Cow::Borrowed(source.text.as_str())
    };
    if nesting.deepest.get() > MAX_NESTING {
        source
            .line(1)
            .error("Elements are nested deeper than the limit of 200.", "Close the elements that are left open.");
        return String::new();
    }
    let safe = sanitise(&html);
    if ammonia::Builder::empty().clean(&safe).to_string().trim().is_empty() {
        source.line(1).error("The file has no text to show.", "Write the text that participants are to read.");
    }
    safe
}

fn sanitise(html: &str) -> String {
    let mut rules = ammonia::Builder::default();
    rules
        .add_generic_attributes(["dir"])
        .add_tag_attributes("ol", ["type"])
        .add_clean_content_tags(["title", "xml"])
        .url_schemes(LINK_SCHEMES.into_iter().chain(["data"]).collect())
        // A link opens beside the text, so that nobody loses their place in it.
        .set_tag_attribute_value("a", "target", "_blank")
        .attribute_filter(|_, attribute, value| match attribute {
            "src" if !is_embedded_picture(value) => None,
            "href" | "cite" if !is_plain_link(value) => None,
            _ => Some(value.into()),
        });
    rules.clean(html).to_string().trim().to_owned()
}

fn from_markdown(source: &Source<'_>, nesting: &Nesting) -> String {
    let parser = Parser::new_ext(&source.text, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH);
    let events = parser.into_offset_iter().map(|(event, range)| {
        let line = source.line_of(range.start);
        match &event {
            Event::Start(Markdown::HtmlBlock) | Event::InlineHtml(_) => {
                inspect(source, &source.text[range], line, nesting)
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

#[derive(Default)]
struct Nesting {
    now: Cell<usize>,
    deepest: Cell<usize>,
}

impl Nesting {
    fn step(&self, inward: bool) {
        self.now.update(|now| if inward { now + 1 } else { now.saturating_sub(1) });
        self.deepest.update(|deepest| deepest.max(self.now.get()));
    }
}

fn inspect(source: &Source<'_>, html: &str, first_line: usize, nesting: &Nesting) {
    let input = BufferQueue::default();
    input.push_back(html.into());
    let inspector = Inspector { source, first_line, nesting, in_style: Cell::new(false) };
    let tokenizer = Tokenizer::new(inspector, Default::default());
    let _ = tokenizer.feed(&input);
    tokenizer.end();
}

struct Inspector<'a> {
    source: &'a Source<'a>,
    first_line: usize,
    nesting: &'a Nesting,
    in_style: Cell<bool>,
}

impl TokenSink for Inspector<'_> {
    type Handle = ();

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<()> {
        let line = self.first_line + line as usize - 1;
        match token {
            Token::CharacterTokens(css) if self.in_style.get() => check_attribute(self.source, line, "style", &css),
            Token::TagToken(tag) => {
                let opens = tag.kind == TagKind::StartTag;
                self.in_style.set(opens && &*tag.name == "style");
                if !UNCLOSED.contains(&&*tag.name) {
                    self.nesting.step(opens);
                }
                if opens {
                    check_element(self.source, line, &tag);
                }
                if opens && ["script", "style"].contains(&&*tag.name) {
                    return TokenSinkResult::RawData(RawKind::Rawtext);
                }
            }
            _ => {}
        }
        TokenSinkResult::Continue
    }
}

fn check_element(source: &Source<'_>, line: usize, tag: &Tag) {
    let name = &*tag.name;
    let redirects = name == "meta" && tag.attrs.iter().any(|attribute| attribute.value.eq_ignore_ascii_case("refresh"));
    if ACTIVE.contains(&name) || redirects {
        source.line(line).error(format!("`<{name}>` can run script or load something."), "Remove it.");
    } else if UNSHOWN.contains(&name) {
        source.line(line).error(format!("`<{name}>` cannot be shown."), "Remove it, or put what it says into words.");
    } else {
        tag.attrs.iter().for_each(|attribute| check_attribute(source, line, &attribute.name.local, &attribute.value));
    }
}

fn check_attribute(source: &Source<'_>, line: usize, name: &str, value: &str) {
    let shown: String = value.trim().chars().take(60).collect();
    let place = source.line(line);
    if name.starts_with("on") {
        place.error(format!("`{name}` runs script."), "Remove the attribute.");
    } else if LOADING.contains(&name) && !is_embedded_picture(value) {
        place.error(
            format!("\"{shown}\" would be loaded from outside the text."),
            "Remove it, or embed the picture as a `data:` address (PNG, JPEG, GIF or WebP).",
        );
    } else if name == "href" && !is_plain_link(value) {
        place.error(
            format!("The link \"{shown}\" can run script."),
            "Link only to https:, http:, mailto: or tel: addresses.",
        );
    } else if name == "style"
        && ["url(", "@import", "image-set("].iter().any(|load| value.to_lowercase().contains(load))
    {
        place.error("This style loads something from outside the text.", "Remove it. Sayso's own styles are used.");
    }
}

fn is_embedded_picture(address: &str) -> bool {
    ["png", "jpeg", "gif", "webp"].iter().any(|kind| address.trim().starts_with(&format!("data:image/{kind};base64,")))
}

fn is_plain_link(address: &str) -> bool {
    ammonia::Url::parse(address).map_or(true, |url| LINK_SCHEMES.contains(&url.scheme()))
}
