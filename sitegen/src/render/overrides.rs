//! Checks a program's own templates, by rendering each page with and without them.

use super::{PAGES, Printer, ROOT_PAGES, Theme};
use crate::{Program, faults::Report, read::template_path, site::BuildError};
use std::collections::BTreeSet;
use tera::ErrorKind;

pub fn check(program: &Program, theme: &Theme, report: &Report) {
    let all = &program.look.templates;
    all.iter().for_each(|(name, template)| warn_of_what_is_blocked(name, template, report));
    let is_sound = |own: &[(String, String)]| lost_parts(program, theme, own).is_ok_and(|lost| lost.is_empty());
    if all.is_empty() || is_sound(all) {
        return;
    }
    // Each fault is laid at the file that has it alone. If none does, they clash.
    let faulty: Vec<_> = all.chunks(1).filter(|own| !is_sound(own)).collect();
    for own in if faulty.is_empty() { vec![all.as_slice()] } else { faulty } {
        let (name, path) = (&own[0].0, template_path(&own[0].0));
        match lost_parts(program, theme, own) {
            Ok(lost) => report.at(&path, 1).error(
                format!("With this template, pages lose what their scripts need: {}.", Vec::from_iter(lost).join(", ")),
                format!("Keep those parts, or extend \"sayso/{name}\" and call `{{{{ super() }}}}` in each block."),
            ),
            Err(error) => {
                let (line, cause) = explain(&error, name);
                let remedy = format!("Compare it with what `sayso template {name}` prints.");
                report.at(&path, line).error(format!("The template cannot be used: {cause}"), remedy);
            }
        }
    }
}

fn lost_parts(program: &Program, theme: &Theme, own: &[(String, String)]) -> Result<BTreeSet<String>, BuildError> {
    let (plain, changed) = (Printer::new(program, theme, &[])?, Printer::new(program, theme, own)?);
    let mut lost = BTreeSet::new();
    for language in &program.catalog.languages {
        for (page, _) in PAGES.iter().chain(&ROOT_PAGES) {
            let (before, after) = (plain.render(language, page)?, changed.render(language, page)?.replace('\'', "\""));
            let named = ["id", "name"].into_iter().flat_map(|attribute| attributes(&before, attribute));
            lost.extend(named.filter(|named| !after.contains(named)));
            lost.extend(plain.script(page).filter(|script| !after.contains(*script)).map(|_| "the script".to_owned()));
            let words = before.split("id=\"words\">").nth(1).and_then(|rest| rest.split('<').next());
            lost.extend(
                words.filter(|words| !after.contains(&words.replace('\'', "\""))).map(|_| "the words".to_owned()),
            );
        }
    }
    Ok(lost)
}

/// Each as it is written, such as `id="main"`.
fn attributes(html: &str, name: &str) -> Vec<String> {
    let start = format!(" {name}=\"");
    html.split(&start).skip(1).filter_map(|rest| Some(format!("{name}=\"{}\"", rest.split_once('"')?.0))).collect()
}

fn warn_of_what_is_blocked(name: &str, template: &str, report: &Report) {
    const BLOCKED: [&str; 7] = [" style=", "<style", "<script>", " onclick=", "<iframe", "src=\"http", "src=\"//"];
    for (line, text) in (1..).zip(template.to_lowercase().replace('\'', "\"").lines()) {
        if BLOCKED.iter().any(|part| text.contains(part)) {
            report.at(&template_path(name), line).warn(
                "Browsers will block this: pages allow no inline style or script, and nothing from another site.",
                "Put styles in content/style.css, and embed a picture as a `data:` address.",
            );
        }
    }
}

fn explain(error: &BuildError, name: &str) -> (usize, String) {
    if let BuildError::Template(error) = error
        && let ErrorKind::SyntaxError(found) | ErrorKind::RenderingError(found) = error.kind()
    {
        return (if found.filename() == name { found.span().start_line } else { 1 }, found.message().to_owned());
    }
    (1, error.to_string())
}
