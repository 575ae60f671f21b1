//! The little of CSS that Word writes: rules for classes, and `style` attributes.

use std::collections::HashMap;

/// Properties and their values, in lower case.
#[derive(Debug, Clone, Default)]
pub struct Style(HashMap<String, String>);

/// By class.
#[derive(Debug, Default)]
pub struct Styles(HashMap<String, Style>);

/// All others are dropped, so that a rule costs the same however long it is.
const PROPERTIES: [&str; 13] = [
    "display",
    "visibility",
    "font",
    "font-family",
    "font-style",
    "font-weight",
    "text-decoration",
    "vertical-align",
    "direction",
    "margin-left",
    "margin-right",
    "mso-list",
    "mso-outline-level",
];
const MAX_VALUE_CHARS: usize = 100;

impl Style {
    pub fn parse(declarations: &str) -> Self {
        let pairs = declarations.split(';').filter_map(|declaration| declaration.split_once(':'));
        let tidy = |text: &str| text.trim().chars().take(MAX_VALUE_CHARS).collect::<String>().to_lowercase();
        let pairs = pairs.map(|(name, value)| (tidy(name), tidy(value.split('!').next().unwrap_or(value))));
        Self(pairs.filter(|(name, _)| PROPERTIES.contains(&name.as_str())).collect())
    }

    /// Empty unless given.
    pub fn get(&self, property: &str) -> &str {
        self.0.get(property).map_or("", String::as_str)
    }

    pub fn points(&self, property: &str) -> Option<f32> {
        const UNITS: [(&str, f32); 5] = [("pt", 1.0), ("in", 72.0), ("cm", 28.35), ("mm", 2.835), ("px", 0.75)];
        let value = self.get(property);
        UNITS.iter().find_map(|(unit, points)| Some(value.strip_suffix(unit)?.parse::<f32>().ok()? * points))
    }
}

impl Styles {
    pub fn in_page(html: &str) -> Self {
        let mut styles = Self::default();
        let html = html.to_lowercase();
        let sheets = html.split("<style").skip(1).filter_map(|rest| Some(rest.split_once("</style")?.0));
        for (selectors, declarations) in sheets.flat_map(|css| css.split('}')).filter_map(|rule| rule.split_once('{')) {
            let style = Style::parse(declarations);
            for (_, class) in selectors.split(',').filter_map(|selector| selector.trim().rsplit_once('.')) {
                styles.0.entry(class.to_owned()).or_default().0.extend(style.0.clone());
            }
        }
        styles
    }

    /// For an element with these attributes.
    pub fn of(&self, classes: Option<&str>, own: Option<&str>) -> Style {
        let classes = classes.unwrap_or_default().to_lowercase();
        let shared = classes.split_whitespace().filter_map(|class| self.0.get(class)).flat_map(|style| style.0.clone());
        Style(shared.chain(Style::parse(own.unwrap_or_default()).0).collect())
    }
}
