//! Finds the bullet or number that Word writes out at the start of a list's paragraph.

use super::{NodeRef, styles::Style};
use scraper::{ElementRef, Node};
use std::cmp::Ordering;

/// Enough for "Article XVIII.", and too few for a sentence.
const MAX_CHARS: usize = 16;
/// Word's indent for each level, in points.
const STEP: f32 = 36.0;

pub struct Marker {
    /// Empty for a picture.
    pub text: String,
    pub nodes: Vec<ego_tree::NodeId>,
    pub depth: Depth,
    pub is_right_to_left: bool,
}

#[derive(Clone)]
pub struct Depth {
    /// The list's name and the level in it. A filtered page has only the indent.
    level: Option<(String, u8)>,
    indent: f32,
}

impl Depth {
    pub fn compare(&self, other: &Self) -> Ordering {
        let is_aligned = (self.indent - other.indent).abs() < 6.0;
        match (&self.level, &other.level) {
            (Some((list, level)), Some((others, than))) if list == others || is_aligned => level.cmp(than),
            _ if is_aligned => Ordering::Equal,
            _ => self.indent.total_cmp(&other.indent),
        }
    }
}

pub fn find(paragraph: ElementRef<'_>, style: &Style) -> Option<Marker> {
    if paragraph.value().name() != "p" {
        return None;
    }
    let (text, nodes) = leading_text(paragraph)?;
    let mut words = style.get("mso-list").split_whitespace();
    let level = words.next().zip(words.next().and_then(|word| word.strip_prefix("level")?.parse::<u8>().ok()));
    let is_right_to_left =
        style.get("direction") == "rtl" || paragraph.attr("dir").is_some_and(|dir| dir.eq_ignore_ascii_case("rtl"));
    let margin = style.points(if is_right_to_left { "margin-right" } else { "margin-left" });
    let indent = margin.unwrap_or(STEP * level.map_or(1.0, |(_, level)| level.into()));
    let depth = Depth { level: level.map(|(list, level)| (list.to_owned(), level)), indent };
    Some(Marker { text, nodes, depth, is_right_to_left })
}

/// A whole page marks where the marker ends. In a filtered one, it ends with a spacer in tiny type.
fn leading_text(paragraph: ElementRef<'_>) -> Option<(String, Vec<ego_tree::NodeId>)> {
    let (mut text, mut nodes) = (String::new(), Vec::new());
    let (mut is_announced, mut has_picture) = (false, false);
    let own_style =
        |node: NodeRef<'_>| Style::parse(ElementRef::wrap(node).and_then(|span| span.attr("style")).unwrap_or(""));
    for edge in paragraph.traverse() {
        let has_ended = match edge {
            ego_tree::iter::Edge::Open(node) => match node.value() {
                Node::Comment(comment) => {
                    is_announced |= comment.starts_with("[if !supportLists");
                    is_announced && comment.starts_with("[endif")
                }
                Node::Text(run) => {
                    text.extend(run.chars().filter(|c| !matches!(c, '\u{200e}' | '\u{200f}')));
                    nodes.push(node.id());
                    false
                }
                // A paragraph inside this one has a marker of its own.
                Node::Element(inner) if inner.name() == "p" && node != *paragraph => return None,
                other => {
                    has_picture |= other.as_element().is_some_and(|element| element.attr("alt") == Some("*"));
                    false
                }
            },
            ego_tree::iter::Edge::Close(node) => {
                let style = own_style(node);
                let is_spacer = style.get("font").starts_with("7.0pt") && is_blank(node);
                style.get("mso-list") == "ignore" || (is_spacer && (has_picture || !text.trim().is_empty()))
            }
        };
        if text.trim().chars().count() > MAX_CHARS {
            return None;
        } else if has_ended {
            return Some((text.trim().to_owned(), nodes));
        }
    }
    None
}

fn is_blank(node: NodeRef<'_>) -> bool {
    node.children().all(|child| child.value().as_text().is_some_and(|text| text.trim().is_empty()))
}
