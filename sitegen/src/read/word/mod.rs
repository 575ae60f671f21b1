//! A document that Word saved as a web page, rewritten as plain HTML. Word keeps its lists, its title and some of
//! its emphasis in styles, which the sanitiser drops. Nothing here makes a text safe: the sanitiser runs afterwards.

mod lists;
mod look;
mod marker;
mod styles;

use lists::Lists;
use look::{Font, Look};
use scraper::{ElementRef, Html, Node};
use std::collections::HashSet;
use styles::Styles;

type NodeRef<'a> = ego_tree::NodeRef<'a, Node>;

const UNSHOWN: [&str; 5] = ["head", "style", "script", "title", "xml"];
/// Their meaning goes into the [`Look`] of the text inside, or they have none.
const UNWRAPPED: [&str; 12] = ["html", "body", "span", "font", "div", "b", "strong", "i", "em", "u", "s", "strike"];
const KEPT_ATTRIBUTES: [&str; 9] = ["href", "src", "alt", "colspan", "rowspan", "start", "type", "value", "dir"];

pub fn is_from_word(html: &str) -> bool {
    ["schemas-microsoft-com:office:word", "=\"Microsoft Word", "class=Mso", "class=\"Mso", "mso-list:"]
        .iter()
        .any(|mark| html.contains(mark))
}

#[derive(Default)]
pub struct Rewritten {
    pub html: String,
    pub is_too_deep: bool,
    /// The start of the first text that Word hides.
    pub hidden: Option<String>,
    /// The first character in a font of symbols whose meaning is not known.
    pub unknown_symbol: Option<char>,
}

pub fn rewrite(html: &str, max_depth: usize) -> Rewritten {
    let styles = &Styles::in_page(html);
    let mut writer =
        Writer { styles, max_depth, markers: HashSet::new(), last_run: Default::default(), out: Rewritten::default() };
    writer.children(Html::parse_document(html).tree.root(), Look::default(), 0);
    writer.out
}

struct Writer<'a> {
    styles: &'a Styles,
    max_depth: usize,
    /// The text of bullets and numbers that a real list now shows.
    markers: HashSet<ego_tree::NodeId>,
    /// How the latest text looked, and where it ended.
    last_run: (Look, usize),
    out: Rewritten,
}

impl Writer<'_> {
    fn children(&mut self, parent: NodeRef<'_>, look: Look, depth: usize) {
        if depth > self.max_depth {
            self.out.is_too_deep = true;
            return;
        }
        let mut lists = Lists::default();
        for node in parent.children() {
            match (node.value(), ElementRef::wrap(node)) {
                (Node::Text(text), _) if lists.is_open() && text.trim().is_empty() => {}
                (Node::Text(text), _) if !self.markers.contains(&node.id()) => {
                    lists.close(&mut self.out.html);
                    self.text(text, look);
                }
                (_, Some(element)) => self.element(element, &mut lists, look, depth + 1),
                _ => {}
            }
        }
        lists.close(&mut self.out.html);
    }

    fn element(&mut self, element: ElementRef<'_>, lists: &mut Lists, around: Look, depth: usize) {
        let (name, style) = (element.value().name(), self.styles.of(element.attr("class"), element.attr("style")));
        if UNSHOWN.contains(&name) || is_spacing(element) {
            // A page break can stand between two words.
            self.out.html.extend((name == "br" && self.last_run.1 == self.out.html.len()).then_some(' '));
            return;
        }
        if style.get("display") == "none" || style.get("visibility") == "hidden" || element.attr("hidden").is_some() {
            let text: String = element.text().collect();
            // A table of contents hides its dots and page numbers.
            if text.chars().any(char::is_alphabetic) {
                self.out.hidden.get_or_insert(text.trim().chars().take(60).collect());
            }
            return;
        }
        let (tag, look) = (tag(element, &style), around.within(name, &style));
        if let Some(mut marker) = marker::find(element, &style).filter(|_| tag == Some("p")) {
            marker.text = self.as_shown(&marker, element, look);
            self.markers.extend(&marker.nodes);
            lists.start_item(&marker, &mut self.out.html);
            return self.children(*element, look, depth);
        }
        lists.close(&mut self.out.html);
        let Some(tag) = tag else { return self.children(*element, look, depth) };
        self.out.html.extend(["<", tag]);
        for (name, value) in element.value().attrs().filter(|(name, _)| KEPT_ATTRIBUTES.contains(name)) {
            self.out.html.extend([" ", name, "=\"", &escaped(value), "\""]);
        }
        self.out.html.push('>');
        if !["br", "hr", "img"].contains(&tag) {
            self.children(*element, look, depth);
            self.out.html.extend(["</", tag, ">"]);
        }
    }

    /// A bullet from a font of symbols can be a tick or a cross, and so carry the item's meaning.
    fn as_shown(&mut self, marker: &marker::Marker, paragraph: ElementRef<'_>, look: Look) -> String {
        let [sign] = Vec::from_iter(marker.text.chars())[..] else { return marker.text.clone() };
        let is_sign = |node: &NodeRef<'_>| node.value().as_text().is_some_and(|text| !text.trim().is_empty());
        let around = paragraph.descendants().find(is_sign).into_iter().flat_map(|node| node.ancestors());
        let spans: Vec<_> = around.take_while(|node| *node != *paragraph).filter_map(ElementRef::wrap).collect();
        let style = |span: &ElementRef<'_>| self.styles.of(span.attr("class"), span.attr("style"));
        let font = spans.iter().rev().fold(look, |look, span| look.within(span.value().name(), &style(span))).font;
        let meant = font.meaning(sign);
        // What is not known of Symbol and Wingdings is ornament. The other fonts have more ticks and crosses.
        let is_doubtful = meant.is_none() && font == Font::OtherSymbols;
        self.out.unknown_symbol = self.out.unknown_symbol.or(is_doubtful.then_some('•'));
        meant.unwrap_or('•').to_string()
    }

    fn text(&mut self, text: &str, look: Look) {
        let mut plain = String::with_capacity(text.len());
        for c in text.chars() {
            let meant = look.font.meaning(c);
            self.out.unknown_symbol = self.out.unknown_symbol.or(meant.is_none().then_some(c));
            plain.push(meant.unwrap_or(c));
        }
        let text = escaped(&if look.is_preformatted { plain } else { single_spaced(&plain) });
        let ((open, close), html) = (look.tags(), &mut self.out.html);
        // Word cuts a phrase into many runs that look the same.
        if self.last_run == (look, html.len()) && html.ends_with(&close) {
            html.truncate(html.len() - close.len());
            html.extend([text, close]);
        } else if text.trim().is_empty() {
            return html.push_str(&text);
        } else {
            html.extend([open, text, close]);
        }
        self.last_run = (look, html.len());
    }
}

/// None for an element of which only the content is kept.
fn tag<'a>(element: ElementRef<'a>, style: &styles::Style) -> Option<&'a str> {
    const HEADINGS: [&str; 6] = ["h1", "h2", "h3", "h4", "h5", "h6"];
    let (name, class) = (element.value().name(), element.attr("class").unwrap_or_default());
    let level = style.get("mso-outline-level").parse::<usize>().ok().and_then(|level| level.checked_sub(1));
    let row_group = element.parent().and_then(|row| ElementRef::wrap(row.parent()?));
    match name {
        "p" if class.starts_with("MsoTitle") => Some("h1"),
        "p" if class.starts_with("MsoQuote") || class.starts_with("MsoIntenseQuote") => Some("blockquote"),
        "p" => Some(level.and_then(|level| HEADINGS.get(level).copied()).unwrap_or("p")),
        "td" if row_group.is_some_and(|group| group.value().name() == "thead") => Some("th"),
        "a" if element.attr("href").is_none_or(|href| href.starts_with('#')) => None,
        "div"
            if element.children().any(|child| child.value().as_text().is_some_and(|text| !text.trim().is_empty())) =>
        {
            Some("div")
        }
        _ if UNWRAPPED.contains(&name) || name.contains(':') => None,
        _ => Some(name),
    }
}

/// An empty paragraph, a page break, or the picture of a bullet.
fn is_spacing(element: ElementRef<'_>) -> bool {
    let has_content = |node: NodeRef<'_>| match node.value() {
        Node::Text(text) => !text.trim().is_empty(),
        Node::Element(inner) => ["img", "hr"].contains(&inner.name()),
        _ => false,
    };
    match element.value().name() {
        "p" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => !element.descendants().any(has_content),
        "br" => element.attr("clear").is_some(),
        "img" => element.attr("alt") == Some("*"),
        _ => false,
    }
}

/// Word writes a tab as a run of no-break spaces, which would not wrap on a phone. One alone is meant.
fn single_spaced(text: &str) -> String {
    let mut spaced = String::with_capacity(text.len());
    for c in text.chars() {
        let is_space = c.is_ascii_whitespace() || c == '\u{a0}';
        if is_space && spaced.ends_with([' ', '\u{a0}']) {
            spaced.pop();
            spaced.push(' ');
        } else {
            spaced.push(if c.is_ascii_whitespace() { ' ' } else { c });
        }
    }
    spaced
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
