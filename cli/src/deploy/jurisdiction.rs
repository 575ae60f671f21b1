//! Where the data is kept. A database cannot move, so once there is one it decides, and the bucket follows.

use crate::cloudflare::{Jurisdiction, config::FILE};
use anyhow::{Result, ensure};

pub fn place(code: Option<&str>) -> String {
    code.map_or("in no jurisdiction".to_owned(), |code| format!("in the jurisdiction {code}"))
}

/// The flag, else the bucket's line, else where an unused database already is.
pub fn for_new<'a>(choice: Option<Jurisdiction>, recorded: Option<&'a str>, found: Option<&'a str>) -> Option<&'a str> {
    choice.map_or(recorded.or(found), |choice| choice.code())
}

/// A missing line is no disagreement: it is lost whenever wrangler.toml is restored.
pub fn expect_agreement(stored: Option<&str>, choice: Option<Jurisdiction>, recorded: Option<&str>) -> Result<()> {
    let fact = format!("This program's database is {}, and Cloudflare cannot move it.", place(stored));
    ensure!(choice.is_none_or(|choice| choice.code() == stored), "{fact} Leave out --jurisdiction.");
    ensure!(recorded.is_none() || recorded == stored, "{fact} The bucket belongs with it. {}", remedy(stored));
    Ok(())
}

pub fn remedy(stored: Option<&str>) -> String {
    match stored {
        Some(code) => format!("Give the bucket `jurisdiction = \"{code}\"` in {FILE}."),
        None => format!("Remove the bucket's `jurisdiction` from {FILE}."),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flag_and_the_file_may_repeat_the_databases_jurisdiction_but_not_contradict_it() {
        let (eu, us) = (Some("eu"), Some("us"));
        let refusal = |stored, choice, recorded| expect_agreement(stored, choice, recorded).unwrap_err().to_string();
        assert!(expect_agreement(eu, Some(Jurisdiction::Eu), None).is_ok());
        assert!(expect_agreement(eu, None, None).is_ok());
        assert!(refusal(eu, Some(Jurisdiction::None), None).contains("is in the jurisdiction eu"));
        assert!(refusal(None, Some(Jurisdiction::Eu), None).contains("is in no jurisdiction"));
        assert!(refusal(eu, None, us).contains("`jurisdiction = \"eu\"`"));
        assert!(refusal(None, None, eu).contains("Remove"));
    }

    #[test]
    fn a_rerun_that_names_no_jurisdiction_keeps_that_of_the_database_it_left() {
        assert_eq!(for_new(None, None, Some("eu")), Some("eu"));
        assert_eq!(for_new(None, Some("us"), Some("eu")), Some("us"));
        assert_eq!(for_new(Some(Jurisdiction::None), Some("us"), Some("eu")), None);
    }
}
