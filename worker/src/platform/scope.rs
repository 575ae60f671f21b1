//! SQL tests of what the caller may see, for a query whose `?1` is `Scope::limit`. Their arguments are SQL too.

use sayso_domain::ids::StudyId;

pub const STUDIES: &str = "(SELECT value FROM json_each(?1))";

/// The speaker IDs of the members of the caller's studies. It is for a caller who is limited to studies.
pub const MEMBERS: &str =
    "(SELECT speaker_id FROM memberships WHERE study IN (SELECT value FROM json_each(?1)) AND left_at IS NULL)";

/// Of something that one study owns, or the program alone.
pub fn in_scope(study: &str) -> String {
    format!("(?1 IS NULL OR {study} IN {STUDIES})")
}

/// Of something that the studies in a list may see.
pub fn meets(list: &str) -> String {
    format!("(?1 IS NULL OR EXISTS (SELECT 1 FROM json_each({list}) listed WHERE listed.value IN {STUDIES}))")
}

/// The same, where everybody may see what has no list.
pub fn main_or_own(list: &str) -> String {
    format!("({list} IS NULL OR {})", meets(list))
}

/// Of something that tells of every study in a list.
pub fn within(list: &str) -> String {
    format!(
        "(?1 IS NULL OR (json_array_length({list}) > 0
           AND NOT EXISTS (SELECT 1 FROM json_each({list}) listed WHERE listed.value NOT IN {STUDIES})))"
    )
}

/// Of a speaker ID, current or retired: it is or was that of a member.
pub fn knows(speaker: &str) -> String {
    format!(
        "(?1 IS NULL OR EXISTS (SELECT 1 FROM memberships known WHERE known.speaker_id = {speaker} AND known.study IN {STUDIES}))"
    )
}

/// As a column holds a list.
pub fn stored(studies: &[StudyId]) -> Option<&[StudyId]> {
    (!studies.is_empty()).then_some(studies)
}
