//! Turns a file's bytes into text, or says what the file is instead.

use crate::{faults::Report, tree::lfs_pointer};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const SAVE_AS_UTF8: &str = "Save the file as UTF-8 (in Excel, \"CSV UTF-8\").";
pub const ZIP: &[u8] = b"PK\x03\x04";
/// Office's format before 2007, in which it also wraps whatever has a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// The problem and the remedy, if this is one of the files that people take for a text or a workbook.
pub fn mistaken_format(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    const FROM_WORD: &str = "Save a list as \"Plain Text\" (.txt), and a consent as \"Web Page, Filtered\" (.htm).";
    const FROM_EXCEL: &str = "Save it as \"Excel Workbook\" (.xlsx) or as \"CSV UTF-8\".";
    let has = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    let is_zip_with = |name: &str| bytes.starts_with(ZIP) && has(name.as_bytes());
    let has_stream = |name: &str| {
        bytes.starts_with(COMPOUND_FILE) && has(&name.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
    };
    Some(if has_stream("EncryptedPackage") {
        ("The file is protected by a password.", "Save a copy without one.")
    } else if is_zip_with("word/document.xml") || has_stream("WordDocument") || bytes.starts_with(b"{\\rtf") {
        ("This is a word processor's document, which cannot be read.", FROM_WORD)
    } else if bytes.starts_with(COMPOUND_FILE) {
        ("This is a workbook in Excel's old format (.xls), which cannot be read.", FROM_EXCEL)
    } else if ["opendocument.spreadsheet", "xl/workbook.bin", "Index/Document.iwa"].into_iter().any(is_zip_with) {
        ("This kind of spreadsheet cannot be read.", FROM_EXCEL)
    } else if bytes.starts_with(b"%PDF-") {
        ("This is a PDF, which cannot be read.", "Start from the document that it was made from.")
    } else if lfs_pointer(bytes).is_some() {
        ("This is only a pointer of Git LFS.", "Run `git lfs pull`.")
    } else {
        return None;
    })
}

/// The text, with `\n` for every line end.
pub fn decode(bytes: &[u8], path: &str, report: &Report) -> Option<String> {
    if let Some((problem, remedy)) = mistaken_format(bytes) {
        report.at(path, 1).error(problem, remedy);
        return None;
    }
    let marked = Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes).map(|encoding| (encoding, 0)));
    let (encoding, mark) = marked.unwrap_or((UTF_8, 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = normalise(&text);
    if text.contains('\0') {
        report.at(path, 1).error("This is not a text file in UTF-8 or UTF-16.", SAVE_AS_UTF8);
        return None;
    }
    if !damaged {
        if let Some(line) = text.lines().position(|line| !line.is_ascii()).filter(|_| is_utf8_by_chance(&text)) {
            let problem = "This was read as UTF-8, but may be Windows-1252: check the letter before a quotation mark.";
            report.at(path, line + 1).warn(problem, SAVE_AS_UTF8);
        }
        return Some(text);
    }
    if let Some(declared) = declared_encoding(bytes, path).filter(|_| marked.is_none())
        && let Some(text) = declared.decode_without_bom_handling_and_without_replacement(bytes)
    {
        return Some(normalise(&text));
    }
    let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)).unwrap_or(0);
    let place = report.at(path, line + 1);
    let western = normalise(&WINDOWS_1252.decode_without_bom_handling(bytes).0);
    let has_real_utf8 = text.chars().any(|c| !c.is_ascii() && c != char::REPLACEMENT_CHARACTER && !may_be_chance(c));
    if marked.is_some() || has_real_utf8 || !looks_western(&western) {
        place.error("This line is not valid UTF-8, and the file's encoding cannot be told.", SAVE_AS_UTF8);
        return None;
    }
    let shown: String = western.lines().nth(line).unwrap_or_default().chars().take(80).collect();
    place.warn(format!("The file is not UTF-8, so it was read as Windows-1252: \"{shown}\"."), SAVE_AS_UTF8);
    Some(western)
}

/// In Windows-1252 an accented letter before closing punctuation, as in `é »` or `ß“`, is also valid UTF-8.
fn may_be_chance(c: char) -> bool {
    const CLOSING: &[u8] = b"\x85\x91\x92\x93\x94\x96\x97\xa0\xbb";
    let is_western = matches!(c, '\u{a0}'..='\u{17f}' | '\u{2010}'..='\u{2122}');
    !is_western && c.to_string().bytes().skip(1).all(|byte| CLOSING.contains(&byte))
}

/// `JOSÉ’S` and `Spaß…` in Windows-1252 are also UTF-8, for a rare letter that stands oddly in its word.
fn is_utf8_by_chance(text: &str) -> bool {
    text.char_indices().filter(|(_, c)| !c.is_ascii()).all(|(at, c)| match c {
        _ if !may_be_chance(c) => false,
        '\u{7c0}'..='\u{7ff}' => text[..at].ends_with(|before: char| before.is_ascii_lowercase()),
        '\u{200}'..='\u{2ff}' => text[..at].chars().rev().take(2).filter(char::is_ascii_uppercase).count() == 2,
        _ => false,
    })
}

/// A web page names its encoding. That is asked only of one that is not UTF-8, since editors leave the name behind.
fn declared_encoding(bytes: &[u8], path: &str) -> Option<&'static Encoding> {
    let path = path.to_lowercase();
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_lowercase();
    let label = start.split("<meta").skip(1).find_map(|tag| tag.split('>').next()?.split_once("charset="))?.1;
    let label = label.trim_start_matches(['"', '\'', ' ']).split(['"', '\'', ' ', ';', '/', '\r', '\n']).next()?;
    let is_page = path.ends_with(".html") || path.ends_with(".htm");
    Encoding::for_label(label.as_bytes()).filter(|encoding| is_page && encoding.is_ascii_compatible())
}

/// A mark can also stand in the middle, where files were joined. DOS tools end a file with Ctrl-Z.
fn normalise(text: &str) -> String {
    let text = text.trim_end_matches('\u{1a}').replace('\u{feff}', "");
    if !text.contains('\r') {
        return text;
    }
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// In UTF-16 every space and line end has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return None };
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    let (most, fewest) = (zeros(0).max(zeros(1)), zeros(0).min(zeros(1)));
    (most * 12 > pairs.len() && most > fewest * 4).then(|| if zeros(1) > zeros(0) { UTF_16LE } else { UTF_16BE })
}

/// Other scripts, read as Windows-1252, come out as long runs of accented letters and signs.
fn looks_western(text: &str) -> bool {
    text.split(|c: char| c.is_ascii()).all(|run| run.chars().count() <= 3 && !run.chars().any(char::is_control))
}
