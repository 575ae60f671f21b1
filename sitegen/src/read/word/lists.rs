//! Makes Word's runs of marked paragraphs into real lists, nested and numbered as they were.

use super::{
    escaped,
    marker::{Depth, Marker},
};
use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Bullets,
    /// With HTML's name for the style: `1`, `a`, `A`, `i` or `I`.
    Numbered(char),
    /// HTML has no marker like "2.1" or "✓", so it stays in the text.
    Literal,
}

struct Open {
    kind: Kind,
    depth: Depth,
    last: u32,
}

/// Those that are open, outermost first. Each has an open item.
#[derive(Default)]
pub struct Lists(Vec<Open>);

impl Lists {
    pub fn is_open(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn start_item(&mut self, marker: &Marker, html: &mut String) {
        let compared = |open: &Open| open.depth.compare(&marker.depth);
        while self.0.last().is_some_and(|open| compared(open) == Ordering::Greater) {
            self.close_innermost(html);
        }
        let sibling = self.0.last().filter(|open| compared(open) == Ordering::Equal);
        let (kind, number) = read(&marker.text, sibling);
        if sibling.is_some_and(|open| open.kind == kind && (number == 0 || number == open.last + 1)) {
            self.0.pop();
            html.push_str("</li>");
        } else {
            if sibling.is_some() {
                self.close_innermost(html);
            }
            html.push_str(&opening(kind, number, marker.is_right_to_left));
        }
        self.0.push(Open { kind, depth: marker.depth.clone(), last: number });
        html.push_str("<li>");
        if kind == Kind::Literal {
            html.extend([&escaped(&marker.text), " "]);
        }
    }

    pub fn close(&mut self, html: &mut String) {
        while self.is_open() {
            self.close_innermost(html);
        }
    }

    fn close_innermost(&mut self, html: &mut String) {
        let closing = |open: Open| if matches!(open.kind, Kind::Numbered(_)) { "</li></ol>" } else { "</li></ul>" };
        html.extend(self.0.pop().map(closing));
    }
}

fn opening(kind: Kind, number: u32, is_right_to_left: bool) -> String {
    let list = match kind {
        Kind::Bullets => "ul".to_owned(),
        Kind::Literal => "ul type=\"none\"".to_owned(),
        Kind::Numbered('1') => "ol".to_owned(),
        Kind::Numbered(style) => format!("ol type=\"{style}\""),
    };
    let start = if number > 1 { format!(" start=\"{number}\"") } else { String::new() };
    format!("<{list}{start}{}>", if is_right_to_left { " dir=\"rtl\"" } else { "" })
}

/// The number is 0 where there is none to count.
fn read(marker: &str, sibling: Option<&Open>) -> (Kind, u32) {
    let core = marker.trim_start_matches('(').trim_end_matches(['.', ')']);
    let (lower, is_upper) = (core.to_ascii_lowercase(), core.starts_with(|c: char| c.is_ascii_uppercase()));
    let styled = |style: char| Kind::Numbered(if is_upper { style.to_ascii_uppercase() } else { style });
    let letter = match lower.as_bytes() {
        [letter @ b'a'..=b'z'] => Some((styled('a'), u32::from(letter - b'a') + 1)),
        _ => None,
    };
    let roman = (1..40).find(|&number| roman(number) == lower).map(|number| (styled('i'), number));
    // "i" is a letter after "h", and a numeral anywhere else.
    let follows =
        |(kind, number): &(Kind, u32)| sibling.is_some_and(|open| open.kind == *kind && open.last + 1 == *number);
    if let Some(number) = core.parse::<u16>().ok().filter(|number| *number > 0) {
        (Kind::Numbered('1'), number.into())
    } else if let Some(next) = letter.filter(follows).or(roman.filter(follows)) {
        next
    } else if is_plain_bullet(marker) {
        (Kind::Bullets, 0)
    } else {
        roman.or(letter).unwrap_or((Kind::Literal, 0))
    }
}

/// Any other sign, such as a tick, a cross or a footnote's dagger, may mean something.
fn is_plain_bullet(marker: &str) -> bool {
    marker.chars().count() <= 1
        && marker.chars().all(|c| "·•o§▪■●○◦‣⁃➢Ø♦◆❖-–—−".contains(c) || ('\u{f000}'..'\u{f100}').contains(&c))
}

fn roman(number: u32) -> String {
    const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    "x".repeat(number as usize / 10) + UNITS[number as usize % 10]
}
