//! Every table that can hold something about a participant, with its rule for their download and their erasure.
//! In the SQL, `?1` lists their speaker IDs, `?2` their accounts, and `?3` is their tombstone.

pub const SPEAKERS: &str = "speaker_id IN (SELECT value FROM json_each(?1))";
pub const ADDRESSES: &str = "(SELECT email FROM contacts WHERE speaker_id IN (SELECT value FROM json_each(?1))
    UNION SELECT email FROM identities JOIN accounts ON id = account_id WHERE speaker_id IN (SELECT value FROM json_each(?1)))";

#[derive(Clone, Copy)]
pub enum Fate {
    Deleted,
    /// The rows stay, with these changes.
    Blanked(&'static str),
    /// They are not about any one participant, and stay as they are.
    Shared,
}

pub struct Table {
    pub name: &'static str,
    whose: &'static str,
    /// Left out of the download: secrets, workings, and what names staff or other people. A new column is in it.
    pub withheld: &'static [&'static str],
    pub fate: Fate,
}

impl Table {
    /// The test of the rows of those whose speaker IDs `ids` selects.
    pub fn of(&self, ids: &str) -> String {
        let test = self.whose.replace("{accounts}", "(SELECT id FROM accounts WHERE {speakers})");
        test.replace("{speakers}", &format!("speaker_id IN ({ids})"))
    }

    /// The test of their rows.
    pub fn whose(&self) -> String {
        let test = self.whose.replace("{speakers}", SPEAKERS).replace("{addresses}", ADDRESSES);
        format!("({}) AND ?2 NOTNULL", test.replace("{accounts}", "(SELECT value FROM json_each(?2))"))
    }
}

const fn table(name: &'static str, whose: &'static str, withheld: &'static [&'static str]) -> Table {
    Table { name, whose, withheld, fate: Fate::Deleted }
}

const OWN: &str = "{speakers}";
const OF_RECORDINGS: &str = "recording IN (SELECT number FROM recordings WHERE {speakers})";

/// In the order of erasing: each comes before those that it refers to, or by which its rows are found.
pub const TABLES: &[Table] = &[
    table(
        "mail_codes",
        "purpose != 'staff' AND (account_id IN {accounts} OR email IN {addresses}
           OR email IN (SELECT email FROM identities WHERE account_id IN {accounts}))",
        &["link_sha256", "address_hash", "code_hash", "sign_up"],
    ),
    table("provider_visits", "account_id IN {accounts}", &["sha256", "sign_up"]),
    table("claims", "{speakers} OR spent_by IN {accounts}", &["sha256"]),
    table("identities", "account_id IN {accounts}", &["subject"]),
    table("accounts", "id IN {accounts}", &["epoch"]),
    table("contacts", OWN, &["stand_in"]),
    table("identifying_answers", OWN, &[]),
    table("tags", OWN, &[]),
    table("memberships", OWN, &[]),
    table("study_invitations", OWN, &[]),
    Table { fate: Fate::Blanked("speaker_id = NULL, assigned_at = NULL"), ..table("external_ids", OWN, &["folded"]) },
    table("notes", OWN, &["author"]),
    Table {
        fate: Fate::Shared,
        ..table("consent_versions", "(consent, version) IN (SELECT consent, version FROM agreements WHERE {speakers})", &[])
    },
    table("signatures", "agreement_id IN (SELECT id FROM agreements WHERE {speakers})", &[]),
    table("agreements", OWN, &[]),
    table("assignments", OWN, &[]),
    table("skips", OWN, &[]),
    table("reviews", OF_RECORDINGS, &["staff_id"]),
    table("review_claims", OF_RECORDINGS, &["holder"]),
    table("recordings", OWN, &["object_key", "measure_at"]),
    table("sittings", OWN, &[]),
    table("deleted_recordings", OWN, &[]),
    table("cutoffs", OWN, &[]),
    table("journal_entries", "journal IN (SELECT id FROM journals WHERE {speakers})", &["object_key"]),
    table("journals", OWN, &[]),
    table("job_people", OWN, &[]),
    // The sweeps of the erasure itself cover what these had yet to do.
    table("sweeps", "erasure IN (SELECT id FROM erasures WHERE {speakers})", &["prefix", "after", "strays_until"]),
    table("erasures", OWN, &[]),
    Table {
        fate: Fate::Blanked(
            "speaker_id = iif(speaker_id IS NULL, NULL, ?3), target = NULL, old = NULL, new = NULL,
             detail = iif(action = 'look.addresses', json_set(detail, '$.speakers', json((
               SELECT json_group_array(iif(value IN (SELECT value FROM json_each(?1)), ?3, value)) FROM json_each(detail, '$.speakers')))), detail)",
        ),
        ..table(
            "audit",
            "number IN (SELECT number FROM audit WHERE {speakers} UNION ALL SELECT number FROM audit, json_each(detail, '$.speakers') shown
               WHERE action = 'look.addresses' AND shown.value IN (SELECT value FROM json_each(?1)))",
            &["staff_id", "token_id", "address", "detail", "request_id"],
        )
    },
    table("participants", OWN, &["version", "counted_for", "shares", "shares_for"]),
];
