use crate::{CONSENT, check, expect, seeded, sound};
use proptest::prelude::*;
use sayso_sitegen::{
    Checked,
    Severity::{Error, Warning},
};

pub const HEAD: &str = r#"<html xmlns:o="urn:schemas-microsoft-com:office:office" xmlns:w="urn:schemas-microsoft-com:office:word">
<head><meta http-equiv=Content-Type content="text/html; charset=CHARSET">
<link rel=File-List href="form_files/filelist.xml"><link rel=themeData href="form_files/themedata.thmx">
<!--[if gte mso 9]><xml><o:DocumentProperties><o:Author>Author</o:Author></o:DocumentProperties></xml><![endif]-->
<style><!-- @font-face {font-family:Wingdings;} p.MsoListParagraph, li.MsoListParagraph {margin-left:36.0pt;}
span.Warning {mso-style-name:Warning; font-weight:bold;} span.msoDel {text-decoration:line-through;}
span.MsoFootnoteReference {vertical-align:super;} @page {mso-footnote-separator:url("form_files/header.htm") fs;}
@list l0:level1 {mso-level-text:\F0B7;} --></style></head><body lang=EN-GB><div class=WordSection1>
"#;
const BODY_LINE: usize = 9;
const GAP: &str = "<span\nstyle='font:7.0pt \"Times New Roman\"'>&nbsp;&nbsp;&nbsp; </span>";

fn saved_in(charset: &str, body: &str) -> (Checked, String) {
    let page = format!("{}{body}</div></body></html>", HEAD.replace("CHARSET", charset)).replace('\n', "\r\n");
    let bytes = encoding_rs::Encoding::for_label(charset.as_bytes()).unwrap().encode(&page).0;
    let checked = check(&[
        (CONSENT, sound(CONSENT).replace("md", "htm").as_bytes()),
        ("consents/main/v1.htm", &bytes),
        ("consents/main/v1.md", &[]),
    ]);
    let html = checked.program.consent_texts.values().next().unwrap().clone();
    (checked, html)
}

#[track_caller]
fn shown(body: &str) -> String {
    let (checked, html) = saved_in("windows-1252", body);
    assert_eq!(checked.faults, []);
    html
}

pub fn whole_item(&(level, marker, text): &(usize, &str, &str)) -> String {
    format!(
        "<p class=MsoListParagraph style='text-indent:-18.0pt;mso-list:\nl0 level{level} lfo1'><![if !supportLists]>\
        <span style='mso-list:Ignore'>{marker}{GAP}</span><![endif]>{text}<o:p></o:p></p>\n\n"
    )
}

pub fn filtered_item(&(level, marker, text): &(usize, &str, &str)) -> String {
    let margin = if level == 1 { String::new() } else { format!("margin-left:{}in;", level as f32 / 2.0) };
    let before = if marker.starts_with('i') { GAP } else { "" };
    format!(
        "<p class=MsoListParagraph style='{margin}text-indent:-.25in'><span>{before}{marker}{GAP}</span>{text}</p>\n\n"
    )
}

#[test]
fn lists_keep_their_nesting_and_numbering_in_both_kinds_of_page() {
    let lists: [(&[_], &str); 5] = [
        (
            &[(1, "·", "A"), (2, "o", "B"), (3, "§", "C"), (1, "·", "D")],
            "<ul><li>A<ul><li>B<ul><li>C</li></ul></li></ul></li><li>D</li></ul>",
        ),
        (
            &[(1, "1.", "A"), (2, "a)", "B"), (3, "i.", "C"), (3, "ii.", "D"), (1, "2.", "E")],
            "<ol><li>A<ol type=\"a\"><li>B<ol type=\"i\"><li>C</li><li>D</li></ol></li></ol></li><li>E</li></ol>",
        ),
        (&[(1, "(h)", "A"), (1, "(i)", "B")], "<ol type=\"a\" start=\"8\"><li>A</li><li>B</li></ol>"),
        (&[(1, "4.", "A"), (1, "1.", "B")], "<ol start=\"4\"><li>A</li></ol><ol><li>B</li></ol>"),
        (&[(1, "1.", "A"), (2, "1.1", "B")], "<ol><li>A<ul type=\"none\"><li>1.1 B</li></ul></li></ol>"),
    ];
    for (items, expected) in lists {
        for item in [whole_item, filtered_item] {
            assert_eq!(shown(&items.iter().map(item).collect::<String>()), expected);
        }
    }
}

#[test]
fn a_marker_that_may_mean_something_is_kept() {
    let wingdings = |sign| format!("<span style='font-family:Wingdings'>{sign}</span>");
    let [tick, cross, ornament] = ["ü", "û", "v"].map(wingdings);
    let lists: [(&[_], &str); 4] = [
        (&[(1, &*tick, "Shared"), (1, &cross, "Sold")], "<ul type=\"none\"><li>✓ Shared</li><li>✗ Sold</li></ul>"),
        (&[(1, "†", "A")], "<ul type=\"none\"><li>† A</li></ul>"),
        (&[(1, "C", "A")], "<ol type=\"A\" start=\"3\"><li>A</li></ol>"),
        (&[(1, &ornament, "A")], "<ul><li>A</li></ul>"),
    ];
    for (items, expected) in lists {
        for item in [whole_item, filtered_item] {
            assert_eq!(shown(&items.iter().map(item).collect::<String>()), expected);
        }
    }
}

#[test]
fn a_marker_in_a_table_within_a_paragraph_is_shown_once() {
    let html = shown(&format!("<p><table><tr><td>{}</table>", filtered_item(&(1, "2.1", "A"))));
    assert_eq!(html.matches("2.1").count(), 1, "{html}");
}

#[test]
fn no_word_is_lost_at_a_page_break_or_in_a_text_box() {
    assert_eq!(shown("<p>We will not<br clear=all>sell it</p>"), "<p>We will not sell it</p>");
    let boxed = "<p>A<!--[if gte vml 1]><v:shape><v:textbox>Risks</v:textbox></v:shape><![endif]--></p>";
    expect(&saved_in("utf-8", boxed).0, Error, &[("htm", BODY_LINE, "text box")]);
}

#[test]
fn titles_emphasis_tables_signs_and_footnotes_are_kept() {
    let parts = [
        (
            "<p class=MsoTitle><span lang=EN-US>Taking\npart<o:p></o:p></span></p><p class=MsoNormal><o:p>&nbsp;</o:p></p>",
            "<h1>Taking part</h1>",
        ),
        (
            &format!("<h2 style='mso-list:l1 level1 lfo2'><![if !supportLists]>2.{GAP}<![endif]>Risks</h2>"),
            "<h2>2. Risks</h2>",
        ),
        (
            "<p>“Café” – €5, <span class=Warning>not </span><b>shared</b> <i><span style='font-style:normal'>ever</span></i></p>",
            "<p>“Café” – €5, <b>not shared</b> ever</p>",
        ),
        (
            "<p>Aged <span style='font-family:Symbol'>³</span> 18 <span class=msoDel>only</span></p>",
            "<p>Aged ≥ 18 <s>only</s></p>",
        ),
        (
            "<table class=MsoTableGrid width=600><thead><tr><td colspan=2><p>Kept</p></td></tr></thead><tr><td><p>Voice</p></td></tr></table>",
            "<table><thead><tr><th colspan=\"2\"><p>Kept</p></th></tr></thead><tbody><tr><td><p>Voice</p></td></tr></tbody></table>",
        ),
        (
            "<p>Stored<a href=\"#_ftn1\" name=\"_ftnref1\"><span class=MsoFootnoteReference><![if !supportFootnotes]>[1]<![endif]></span></a></p>\
            <div style='mso-element:footnote-list'><br clear=all><hr size=1><div id=ftn1><p class=MsoFootnoteText>[1] For ten years</p></div></div>",
            "<p>Stored<sup>[1]</sup></p><hr><p>[1] For ten years</p>",
        ),
    ];
    for (body, expected) in parts {
        assert_eq!(shown(body), expected);
    }
}

#[test]
fn a_page_is_read_in_the_encoding_that_it_names() {
    for (charset, words) in [("windows-1251", "Согласие"), ("shift_jis", "同意します"), ("macintosh", "Café")]
    {
        let (checked, html) = saved_in(charset, &format!("<p>{words}</p>"));
        assert_eq!((checked.faults, html), (vec![], format!("<p>{words}</p>")));
    }
}

#[test]
fn what_word_holds_that_cannot_be_shown_is_said_in_its_terms() {
    let saved = |body: &str| saved_in("windows-1252", &format!("<p>Words{body}</p>"));
    for (body, cause) in [
        ("<img src=\"form_files/image001.png\" alt=\"Text Box: Call us\">", "text box"),
        ("<del cite=\"mailto:A\">not</del>", "tracked changes"),
        ("<a class=msocomanchor href=\"#_msocom_1\">[A1]</a>", "comments"),
        ("<script>evil()</script>", "can run script"),
        ("<link rel=stylesheet href=a.css>", "can run script"),
        ("<span style='background:url(https://evil.example)'>a</span>", "loads something"),
    ] {
        let (checked, html) = saved(body);
        expect(&checked, Error, &[("htm", BODY_LINE, cause)]);
        assert!(!html.contains("evil"), "{html}");
    }
    let (checked, html) = saved("<span style='display:none;mso-hide:all'>Name the study</span>");
    expect(&checked, Warning, &[("htm", BODY_LINE, "hidden in Word")]);
    assert_eq!(html, "<p>Words</p>");
    expect(&saved("<span style='font-family:Webdings'>a</span>").0, Warning, &[("htm", 1, "font of symbols")]);
    expect(&saved(&"<o:p/>".repeat(5000)).0, Error, &[("htm", 1, "nested deeper")]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_run_of_items_loses_or_reorders_a_word(
        items in prop::collection::vec((1..5_usize, "·|o|[1-3aAivx][.)]|1\\.2", any::<bool>()), 1..12),
    ) {
        let words: Vec<_> = (0..items.len()).map(|number| format!("word{number}")).collect();
        let item = |((level, marker, is_whole), word): (&(usize, String, bool), &String)| {
            (if *is_whole { whole_item } else { filtered_item })(&(*level, marker, word))
        };
        let html = shown(&items.iter().zip(&words).map(item).collect::<String>());
        prop_assert_eq!(html.split(['<', '>', ' ']).filter(|part| part.starts_with("word")).collect::<Vec<_>>(), words);
        prop_assert_eq!(html.matches("<li>").count(), items.len());
    }
}
