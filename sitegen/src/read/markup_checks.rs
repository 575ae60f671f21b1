//! Reports what the sanitiser would take out of a text. Safety does not rest on this: it is here because
//! participants must see the text that the ethics board saw.

use super::{
    markup::{SANITISER, is_embedded_picture, is_plain_link},
    source::Source,
};
use html5ever::tokenizer::{BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, states::RawKind};
use std::{cell::Cell, collections::HashSet, sync::LazyLock};

const ACTIVE: &[&str] = &[
    "script", "iframe", "frame", "frameset", "object", "embed", "applet", "base", "link", "audio", "video", "source",
    "track",
];
const UNSHOWN: &[&str] = &["form", "input", "button", "select", "textarea", "svg", "math", "canvas", "template"];
const LOADING: &[&str] = &["src", "srcset", "background", "poster", "ping", "lowsrc", "dynsrc"];
/// Elements that need no closing tag, and so say nothing of how deep the text is.
const UNCLOSED: &[&str] = &["p", "li", "dt", "dd", "tr", "td", "th", "br", "hr", "img", "col", "meta", "wbr"];
/// Styles are dropped, and without these the text would say something else.
const CONCEALING: &[&str] = &["display:none", "visibility:hidden", "line-through"];

/// What is kept, and what can go without changing a word.
static HARMLESS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    let wrapping = ["html", "head", "body", "main", "meta", "title", "style", "xml", "font", "big", "label", "nobr"];
    SANITISER.clone_tags().into_iter().chain(wrapping).collect()
});

/// Word's styles are turned into elements, and it points to files of its own that no reader needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writer {
    Person,
    Word,
}

#[derive(Default)]
pub struct Nesting {
    now: Cell<usize>,
    pub deepest: Cell<usize>,
}

impl Nesting {
    pub fn step(&self, inward: bool) {
        self.now.update(|now| if inward { now + 1 } else { now.saturating_sub(1) });
        self.deepest.update(|deepest| deepest.max(self.now.get()));
    }
}

pub fn inspect(source: &Source<'_>, html: &str, first_line: usize, nesting: &Nesting, writer: Writer) {
    let input = BufferQueue::default();
    input.push_back(html.into());
    let inspector = Inspector { source, first_line, nesting, writer, in_style: Cell::new(false) };
    let tokenizer = Tokenizer::new(inspector, Default::default());
    let _ = tokenizer.feed(&input);
    tokenizer.end();
}

struct Inspector<'a> {
    source: &'a Source<'a>,
    first_line: usize,
    nesting: &'a Nesting,
    writer: Writer,
    in_style: Cell<bool>,
}

impl TokenSink for Inspector<'_> {
    type Handle = ();

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<()> {
        let line = self.first_line + line as usize - 1;
        match token {
            Token::CharacterTokens(css) if self.in_style.get() => self.check_attribute(line, "style", &css),
            Token::TagToken(tag) => {
                let opens = tag.kind == TagKind::StartTag;
                self.in_style.set(opens && &*tag.name == "style");
                let is_words_own = self.writer == Writer::Word && tag.self_closing && tag.name.contains(':');
                if !UNCLOSED.contains(&&*tag.name) && !is_words_own {
                    self.nesting.step(opens);
                }
                if opens && !(self.writer == Writer::Word && check_words_own(self.source, line, &tag)) {
                    check_element(self, line, &tag);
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

impl Inspector<'_> {
    fn check_attribute(&self, line: usize, name: &str, value: &str) {
        let reaches_out = || ["@import", "http:", "https:"].iter().any(|part| value.to_lowercase().contains(part));
        if self.writer == Writer::Person || name != "style" || reaches_out() {
            check_attribute(self.source, line, name, value);
        }
    }
}

/// Says whether this is an element that only Word writes, and reports it in Word's terms if it must go.
fn check_words_own(source: &Source<'_>, line: usize, tag: &Tag) -> bool {
    const SIDE_FILES: [&str; 8] = [
        "file-list",
        "edit-time-data",
        "themedata",
        "colorschememapping",
        "datastoreitem",
        "ole-object-data",
        "preview",
        "original-file",
    ];
    let attribute = |name: &str| {
        let found = tag.attrs.iter().find(|attribute| &*attribute.name.local == name);
        found.map_or("", |attribute| &attribute.value)
    };
    let (problem, remedy) = match &*tag.name {
        "link" => return SIDE_FILES.contains(&attribute("rel").to_lowercase().as_str()),
        "img" if attribute("alt") == "*" => return true,
        "img" if !is_embedded_picture(attribute("src")) => (
            "Word has saved a picture or a text box as a file of its own, which would not be shown.",
            "In Word, delete it or put what it says into an ordinary paragraph. Then save again.",
        ),
        "ins" | "del" => ("The document has tracked changes.", "In Word, accept or reject them all. Then save again."),
        _ if attribute("class").to_lowercase().starts_with("msocom") => {
            ("The document has comments.", "In Word, delete them all. Then save again.")
        }
        _ => return false,
    };
    source.line(line).error(problem, remedy);
    true
}

fn check_element(inspector: &Inspector<'_>, line: usize, tag: &Tag) {
    let (source, name) = (inspector.source, &*tag.name);
    let redirects = name == "meta" && tag.attrs.iter().any(|attribute| attribute.value.eq_ignore_ascii_case("refresh"));
    if ACTIVE.contains(&name) || redirects {
        source.line(line).error(format!("`<{name}>` can run script or load something."), "Remove it.");
    } else if UNSHOWN.contains(&name) {
        source.line(line).error(format!("`<{name}>` cannot be shown."), "Remove it, or put what it says into words.");
    } else if !HARMLESS.contains(name) && !name.contains(':') {
        // A name with a colon is a word processor's own mark, such as <o:p>.
        let remedy = "If it is a placeholder, fill it in. To show a `<`, write `&lt;`.";
        source
            .line(line)
            .error(format!("`<{name}>` is not an HTML element, so it would vanish from the text."), remedy);
    } else {
        tag.attrs.iter().for_each(|attribute| inspector.check_attribute(line, &attribute.name.local, &attribute.value));
    }
}

pub fn check_attribute(source: &Source<'_>, line: usize, name: &str, value: &str) {
    let shown: String = value.trim().chars().take(60).collect();
    let place = source.line(line);
    let has_style = |any: &[&str]| {
        let style = || value.to_lowercase().split_whitespace().collect::<String>();
        name == "style" && any.iter().any(|part| style().contains(part))
    };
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
    } else if name == "href" && !value.starts_with(['#', '/']) && ammonia::Url::parse(value).is_err() {
        place.warn(format!("The link \"{shown}\" leads nowhere."), "Give a whole address, starting with https://.");
    } else if name == "hidden" || has_style(CONCEALING) {
        place.error(
            "Text that is hidden or struck out here would be shown as plain text.",
            "Remove it, or strike it out with `<s>`.",
        );
    } else if has_style(&["url(", "@import", "image-set("]) {
        place.error("This style loads something from outside the text.", "Remove it. Sayso's own styles are used.");
    }
}
