use super::{CONSENT, PROGRAM, TASKSET, THEME, check, expect, sound};
use sayso_sitegen::{Checked, Severity, starting_words};
use std::{fs, path::Path};

/// Checks a program in `language` that has this file of words.
fn check_words(language: &str, file: &str, words: &str) -> Checked {
    let in_language = |path| sound(path).replace("'en'", &format!("'{language}'"));
    let [program, consent, taskset] = [PROGRAM, CONSENT, TASKSET].map(in_language);
    let path = format!("content/words/{file}.toml");
    check(&[(PROGRAM, &*program), (CONSENT, &consent), (TASKSET, &taskset), (&path, words)])
}

#[test]
fn each_translation_is_whole_has_its_placeholders_and_says_that_it_is_machine_made() {
    for language in ["es", "fr", "hi", "ja", "ar"] {
        assert_eq!(check_words(language, language, "").faults, []);
        // As a program's own file, it also meets the checks on keys and placeholders.
        let locales = Path::new(env!("CARGO_MANIFEST_DIR")).join("../web/locales");
        let read = |part| fs::read_to_string(locales.join(part).join(format!("{language}.toml"))).unwrap();
        let file = ["", "console", "proposals"].map(read).join("\n");
        assert_eq!(check_words(language, language, &file).faults, []);
        // The check lets the console stay in English, but Sayso's own translations may not.
        let own: toml::Table = file.parse().unwrap();
        let needed = starting_words(&THEME, &language.parse().unwrap());
        for section in ["admin", "propose"] {
            let missing = Vec::from_iter(needed[section].keys().filter(|key| own[section].get(key).is_none()));
            assert!(missing.is_empty(), "{language} lacks {missing:?}");
        }
        assert!(!needed["common"]["machine_made"].is_empty());
    }
}

#[test]
fn a_translation_may_leave_out_the_console_but_not_the_participants_pages() {
    let mut words = starting_words(&THEME, &"es".parse().unwrap());
    assert!(words.remove("admin").is_some() && words.remove("propose").is_some());
    assert_eq!(check_words("gl", "gl", &toml::to_string(&words).unwrap()).faults, []);
    words.remove("record");
    let checked = check_words("gl", "gl", &toml::to_string(&words).unwrap());
    expect(&checked, Severity::Warning, &[("gl.toml", 1, "[record] lacks")]);
}

#[test]
fn mistakes_in_a_programs_words_are_named_by_line() {
    let words = "[record]\nskipp = 'a'\nstop = ''\nprogress = '{done} of {totl}'\nrevisit_one = 'One'\nback = 3\nredo = 'Again'\nlevel_done = '{{level}}'\n[recorder]\n";
    let checked = check_words("en", "en", words);
    expect(
        &checked,
        Severity::Error,
        &[
            ("en.toml", 2, "Did you mean `skip`?"),
            ("en.toml", 3, "must be text"),
            ("en.toml", 4, "nothing to put in `{totl}`"),
            ("en.toml", 6, "must be text"),
            ("en.toml", 7, "Move it to [common]"),
            ("en.toml", 8, "Double braces"),
            ("en.toml", 9, "Did you mean `record`?"),
        ],
    );
    expect(&checked, Severity::Warning, &[("en.toml", 4, "leaves out `{total}`")]);
}

#[test]
fn a_language_needs_the_plural_forms_that_it_has_and_no_others() {
    let forms = |language: &str| {
        let words = starting_words(&THEME, &language.parse().unwrap());
        words["unsent"].keys().filter_map(|key| key.strip_prefix("on_device_")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        ["zh", "fr", "pl", "cy", "zzz"].map(forms),
        ["other", "one other", "few many one other", "few many one other two zero", "other"]
    );
}

#[test]
fn a_regional_language_uses_its_parents_words_and_a_file_for_no_language_is_pointed_out() {
    assert_eq!(check_words("fr-CA", "FR", "[record]\nskip = 'Sauter'").faults, []);
    expect(&check_words("en", "de", "[record]"), Severity::Warning, &[("de.toml", 1, "Nothing uses")]);
}

#[test]
fn a_logo_or_colour_that_cannot_be_used_is_an_error() {
    let with = |lines: &str| check(&[(PROGRAM, &*format!("{}{lines}", sound(PROGRAM))), ("content/logo.png", "words")]);
    expect(
        &with("colour = 'tèal'\nlogo = 'logo.png'"),
        Severity::Error,
        &[("program.toml", 3, "not a colour"), ("program.toml", 4, "not a picture")],
    );
    expect(&with("color = '0B525B'"), Severity::Error, &[]);
}
