use crate::{CONSENT, check, expect, sound};
use sayso_sitegen::{
    Checked,
    Severity::{Error, Warning},
};

fn consent(ending: &str, text: &str) -> (Checked, String) {
    let checked =
        check(&[(CONSENT, &*sound(CONSENT).replace("md", ending)), (&format!("consents/main/v1.{ending}"), text)]);
    let html = checked.program.consent_texts.values().next().unwrap().clone();
    (checked, html)
}

#[test]
fn whatever_could_run_or_load_is_reported_at_its_line_and_removed() {
    let both = [
        "<script>evil()</script>",
        "<SCRIPT SRC=//evil.example></SCRIPT>",
        "<p onclick='evil()'>x</p>",
        "<img src='https://evil.example/a.png'>",
        "<img srcset='//evil.example/a.png 1x'>",
        "<img src='data:image/svg+xml;base64,evil'>",
        "<a href=' jav&#x09;ascript:evil()'>x</a>",
        "<a href='data:text/html,evil'>x</a>",
        "<iframe src='https://evil.example'></iframe>",
        "<link rel=stylesheet href='https://evil.example'>",
        "<meta http-equiv=Refresh content='0;url=https://evil.example'>",
        "<style>@import 'https://evil.example';</style>",
        "<p style='background:URL(//evil.example)'>x</p>",
        "<form action='https://evil.example'></form>",
        "<svg onload=evil()></svg>",
        "<base href='https://evil.example'>",
    ];
    let markdown = ["![x](https://evil.example/a.png)", "[x](javascript:evil())"].map(|text| ("md", text));
    for (ending, text) in both.iter().flat_map(|text| [("html", *text), ("md", *text)]).chain(markdown) {
        let (checked, html) = consent(ending, &format!("Words\n\n{text}\n"));
        expect(&checked, Error, &[(ending, 3, "")]);
        assert!(!html.contains("evil"), "{text} became {html}");
    }
}

#[test]
fn a_page_saved_by_a_word_processor_keeps_its_words_and_structure() {
    let saved = "<!DOCTYPE html><html><head><meta charset=utf-8><title>Draft</title><style>p { color: red }</style></head>\
        <body><p class=MsoNormal style='margin:0'>A &lt; B<o:p></o:p></p><ol type=a><li>One</ol></body></html>";
    let (checked, html) = consent("html", saved);
    assert_eq!((checked.errors(), &*html), (0, "<p>A &lt; B</p><ol type=\"a\"><li>One</li></ol>"));
}

#[test]
fn markdown_keeps_links_tables_and_embedded_pictures() {
    let (checked, html) =
        consent("md", "[Ask](mailto:a@example.org) ![Logo](data:image/png;base64,AAAA)\n\n|a|\n|-|\n|b|\n");
    assert_eq!(checked.faults, []);
    for part in ["href=\"mailto:a@example.org\"", "src=\"data:image/png;base64,AAAA\"", "<td>b</td>"] {
        assert!(html.contains(part), "{html}");
    }
}

#[test]
fn a_text_that_is_empty_or_absurdly_nested_is_refused() {
    expect(&consent("html", "<p> </p><!-- later -->").0, Error, &[("html", 1, "no text")]);
    expect(&consent("html", &"<div>".repeat(100_000)).0, Error, &[("html", 1, "nested deeper")]);
    expect(&consent("html", &"<article>".repeat(100_000)).0, Error, &[("html", 1, "nested deeper")]);
    expect(&consent("md", &(">".repeat(100_000) + " x")).0, Error, &[("md", 1, "nested deeper")]);
}

#[test]
fn nothing_that_would_change_the_meaning_passes_in_silence() {
    for text in [
        "We will <span style='text-decoration: Line-Through'>not</span> share.",
        "<p hidden>Draft</p>",
        "<style>.draft { display : none }</style>",
        "Contact <Principal Investigator>.",
    ] {
        expect(&consent("html", &format!("Words\n{text}")).0, Error, &[("html", 2, "")]);
    }
    expect(&consent("md", "See [the leaflet](leaflet.pdf).").0, Warning, &[("md", 1, "leads nowhere")]);
    let structured = "<section>One.</section><section><ol><li value=\"4\">Four</li></ol></section>";
    assert_eq!(consent("html", structured).1, structured);
    let (_, noted) = consent("md", "Kept[^1].\n\n[^1]: Forever\n");
    assert!(noted.contains("<p>Forever</p>") && !noted.contains("href"), "{noted}");
}
