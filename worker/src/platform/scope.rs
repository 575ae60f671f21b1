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

/// Goes around a `SELECT` of the numbers of a page of `table`, in which `column = list`. Together they select such a
/// page for each `list` of studies that passes `test`.
///
/// There are few lists, and an index has each one's rows in order. So a small study reads nobody else's rows.
pub fn for_each_list(table: &str, column: &str, test: &str) -> [String; 2] {
    let before = format!(
        "WITH RECURSIVE lists (list) AS (SELECT min({column}) FROM {table} WHERE {column} NOTNULL
           UNION ALL SELECT (SELECT min({column}) FROM {table} WHERE {column} > list) FROM lists WHERE list NOTNULL)
         SELECT found.number FROM lists CROSS JOIN {table} found ON found.number IN ("
    );
    [before, format!(") WHERE {test}")]
}
