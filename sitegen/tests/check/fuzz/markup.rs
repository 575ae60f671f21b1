use super::{check, expect_located, marks, mutate::damaged_text};
use crate::{
    CONSENT, seeded, sound,
    word::{HEAD, filtered_item, whole_item},
};
use proptest::{collection::vec, prelude::*, sample::select};
use scraper::{Html, Node};

const BLOCKS: &[&str] = &[
    "<p class=MsoTitle><span lang=EN-US>ა\nბ<o:p></o:p></span></p>\n",
    "<p style='mso-outline-level:2'>გ <b>დ <i>ე</i></b><br clear=all><span class=Warning>ვ</span></p>\n",
    "<p>ზ <span style='font-family:Symbol'>³</span> 18 <a href=\"https://example.org\">თ</a></p>\n",
    "<table><thead><tr><td colspan=2>ი</td></tr></thead><tr><td><p>კ</p></td></tr></table>\n",
    "<ol start=3><li>ლ<img alt=Logo src=\"data:image/png;base64,AAAA\"></li></ol><pre>მ  ნ</pre>\n",
    "\n# ო\n\n- *პ* [ჟ](mailto:a@example.org)\n\n> რ[^1]\n\n[^1]: ტ\n",
];
const TOKENS: &[&str] = &[
    "<",
    ">",
    "\"",
    "'",
    "<p>",
    "</p>",
    "<b>",
    "</span>",
    "<div>",
    "<table>",
    "<td>",
    "<!--",
    "<![endif]>",
    "<xml>",
    "<title>",
    "<style>",
    "<svg>",
    "<math>",
    "<noscript>",
    "<script>",
    " onclick=x ",
    " hidden ",
    "javascript:",
    "<a href=javascript:x>",
    "<img src=//x>",
    "&lt;",
    "<![if !supportLists]>",
    " style='mso-list:Ignore' ",
];

fn body() -> impl Strategy<Value = String> {
    let item = (1..4usize, select(&["·", "1.", "b)", "iv.", "2.1", "უ."][..]), any::<bool>())
        .prop_map(|(level, marker, whole)| (if whole { whole_item } else { filtered_item })(&(level, marker, "ფ ქ")));
    damaged_text(
        vec(prop_oneof![select(BLOCKS).prop_map(String::from), item], 1..4).prop_map(|all| all.concat()),
        TOKENS,
    )
}

/// As a browser would show them. Sorted, since it moves stray text out of tables.
fn shown_marks(html: &str) -> Vec<char> {
    let page = Html::parse_document(html);
    let is_unshown = |node: &Node| {
        node.as_element().is_some_and(|element| ["head", "style", "title", "xml"].contains(&element.name()))
    };
    let shown = page.tree.root().descendants().filter(|node| !node.ancestors().any(|above| is_unshown(above.value())));
    let text = String::from_iter(shown.filter_map(|node| node.value().as_text()).map(|text| &**text));
    let mut marks = Vec::from_iter(marks(&text).chars());
    marks.sort_unstable();
    marks
}

fn expect_harmless(html: &str) {
    for element in Html::parse_fragment(html).tree.values().filter_map(Node::as_element) {
        assert!(!["script", "style", "svg", "math", "noscript"].contains(&element.name()), "{html}");
        for (name, value) in element.attrs() {
            let is_script = name == "href" && ammonia::Url::parse(value).is_ok_and(|url| url.scheme() == "javascript");
            let loads = name == "src" && !value.trim().starts_with("data:image/");
            assert!(!name.starts_with("on") && name != "style" && !is_script && !loads, "{html}");
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_consent_runs_nothing_and_loses_no_word_in_silence(
        body in body(),
        (ending, is_word) in select(&[("htm", true), ("htm", true), ("htm", false), ("md", false)][..]),
    ) {
        let page = if is_word { format!("{HEAD}{body}</div></body></html>") } else { body };
        let (path, settings) = (format!("consents/main/v2.{ending}"), sound(CONSENT).replace("1.md", &format!("2.{ending}")));
        let checked = check(&[(CONSENT, settings.as_bytes()), ("consents/main/v1.md", &[]), (&path, page.as_bytes())]);
        expect_located(&checked.faults, &path, page.as_bytes());
        for html in checked.program.consent_texts.values() {
            expect_harmless(html);
            prop_assert!(html.len() <= 200 + 10 * page.len());
            if ending == "htm" && checked.faults.is_empty() {
                prop_assert_eq!(shown_marks(html), shown_marks(&page.replace('\u{feff}', "")), "{}", html);
            }
        }
    }
}
