//! How a run of text looks, whether by its elements or by their styles.

use super::styles::Style;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Look {
    is_bold: bool,
    is_italic: bool,
    is_underlined: bool,
    is_struck: bool,
    is_raised: bool,
    is_lowered: bool,
    pub is_preformatted: bool,
    pub font: Font,
}

impl Look {
    /// Inside an element. A style can also undo what surrounds it.
    pub fn within(self, element: &str, style: &Style) -> Self {
        let set = |property: &str, on: &[&str], elements: &[&str], around: bool| match style.get(property) {
            "" => around || elements.contains(&element),
            value => on.iter().any(|word| value.contains(word)),
        };
        Self {
            is_bold: set("font-weight", &["bold", "600", "700", "800", "900"], &["b", "strong"], self.is_bold),
            is_italic: set("font-style", &["italic", "oblique"], &["i", "em"], self.is_italic),
            is_underlined: set("text-decoration", &["underline"], &["u"], self.is_underlined),
            is_struck: self.is_struck || set("text-decoration", &["line-through"], &["s", "strike"], false),
            is_raised: set("vertical-align", &["super"], &[], self.is_raised),
            is_lowered: set("vertical-align", &["sub"], &[], self.is_lowered),
            is_preformatted: self.is_preformatted || element == "pre",
            font: Font::named(style.get("font-family")).or(Font::named(style.get("font"))).unwrap_or(self.font),
        }
    }

    /// What opens and what closes such a run.
    pub fn tags(self) -> (String, String) {
        let all = [
            (self.is_bold, "b"),
            (self.is_italic, "i"),
            (self.is_underlined, "u"),
            (self.is_struck, "s"),
            (self.is_raised, "sup"),
            (self.is_lowered, "sub"),
        ];
        let names = all.iter().filter(|(is_set, _)| *is_set).map(|(_, name)| name);
        (
            names.clone().map(|name| format!("<{name}>")).collect(),
            names.rev().map(|name| format!("</{name}>")).collect(),
        )
    }
}

/// In a font of symbols, "³ 18" is what shows as "≥ 18".
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Font {
    #[default]
    Text,
    Symbol,
    Wingdings,
    OtherSymbols,
}

impl Font {
    fn named(family: &str) -> Option<Self> {
        Some(match family.split(',').next()?.trim_matches(['"', '\'']) {
            "" => return None,
            "symbol" => Self::Symbol,
            "wingdings" => Self::Wingdings,
            "wingdings 2" | "wingdings 3" | "webdings" => Self::OtherSymbols,
            _ => Self::Text,
        })
    }

    /// None if it is not known.
    pub fn meaning(self, c: char) -> Option<char> {
        // Word also writes these fonts' characters in the private area, from U+F000.
        let code = u32::from(c);
        let plain = char::from_u32(if (0xf020..=0xf0ff).contains(&code) { code - 0xf000 } else { code })?;
        let (typed, shown) = match self {
            _ if self == Self::Text || c.is_whitespace() || u32::from(plain) > 0xff => return Some(c),
            Self::Symbol if plain.is_ascii_digit() || " !#%&()+,./:;<=>?[]_{|}°±".contains(plain) => {
                return Some(plain);
            }
            Self::Symbol => ("·³£´¸¹»®¬-*abgdmpsDSWÒÓÔ", "•≥≤×÷≠≈→←−∗αβγδμπσΔΣΩ®©™"),
            Self::Wingdings => ("oq¨rþýxüûàèßç§ØlnJL(*", "☐☐☐☐☑☒☒✓✗→→←←▪➢●■☺☹☎✉"),
            _ => return None,
        };
        typed.chars().zip(shown.chars()).find(|(typed, _)| *typed == plain).map(|(_, shown)| shown)
    }
}
