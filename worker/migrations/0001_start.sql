-- Times are milliseconds since 1970, in UTC. A `study` column names the study that owns the row, or is null.
-- `studies`, `owners` and `seen_by` are JSON lists of studies, and null where a list would be empty.

CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;
-- Every account number is stretched with this. Changing it locks every participant out.
INSERT INTO settings VALUES ('salt', lower(hex(randomblob(16))));

-- Signing in

CREATE TABLE accounts (
  id TEXT PRIMARY KEY,
  -- Set by enrolling or by a claim. After a merge, several accounts have the same.
  speaker_id TEXT REFERENCES participants (speaker_id),
  invitation TEXT,
  preferences TEXT NOT NULL DEFAULT '{}',
  -- A cookie names this, so raising it signs the account out everywhere.
  epoch INTEGER NOT NULL DEFAULT 0,
  created_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX accounts_by_speaker ON accounts (speaker_id);

CREATE TABLE identities (
  -- A keyed hash: of the secret, the address, or the provider's issuer and subject.
  subject TEXT PRIMARY KEY,
  method TEXT NOT NULL,
  account_id TEXT NOT NULL REFERENCES accounts,
  -- Only an address that has been proven.
  email TEXT,
  created_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX identities_by_account ON identities (account_id);
CREATE INDEX identities_by_email ON identities (email) WHERE email IS NOT NULL;

CREATE TABLE revoked_cookies (id TEXT PRIMARY KEY, expires_at INTEGER NOT NULL) STRICT, WITHOUT ROWID;

-- Each mail with a code. `purpose` is `participant`, `staff`, or `identity` with the account that asked.
CREATE TABLE mail_codes (
  link_sha256 TEXT PRIMARY KEY,
  address_hash TEXT NOT NULL,
  -- Null if nothing was sent.
  email TEXT,
  purpose TEXT NOT NULL,
  account_id TEXT,
  code_hash TEXT NOT NULL,
  sign_up TEXT,
  tries INTEGER NOT NULL DEFAULT 0,
  expires_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX mail_codes_by_address ON mail_codes (address_hash);

-- Each browser that is away at a provider.
CREATE TABLE provider_visits (
  sha256 TEXT PRIMARY KEY,
  provider TEXT NOT NULL,
  purpose TEXT NOT NULL,
  account_id TEXT,
  sign_up TEXT,
  expires_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- Staff

-- A removed member's row stays, so that the audit trail can name them. An address, once set, never changes.
CREATE TABLE staff (
  id TEXT PRIMARY KEY,
  email TEXT UNIQUE,
  role TEXT NOT NULL,
  scope TEXT NOT NULL,
  expires_at INTEGER,
  -- As for accounts.
  epoch INTEGER NOT NULL DEFAULT 0,
  signed_in_at INTEGER,
  created_at INTEGER NOT NULL,
  removed_at INTEGER
) STRICT, WITHOUT ROWID;

CREATE TABLE tokens (
  id TEXT PRIMARY KEY,
  sha256 TEXT NOT NULL UNIQUE,
  name TEXT NOT NULL,
  staff_id TEXT NOT NULL REFERENCES staff,
  -- The token with which it was made.
  parent TEXT,
  role TEXT NOT NULL,
  scope TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  expires_at INTEGER NOT NULL,
  used_at INTEGER
) STRICT, WITHOUT ROWID;

CREATE TABLE console_links (
  sha256 TEXT PRIMARY KEY,
  staff_id TEXT NOT NULL REFERENCES staff,
  made_by TEXT NOT NULL REFERENCES staff,
  -- The token with which it was made.
  token_id TEXT,
  expires_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- Only erasure changes a row. Values about a participant stand in `old` and `new` of a row with their `speaker_id`, and
-- nowhere else, so that it can blank them.
CREATE TABLE audit (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  at INTEGER NOT NULL,
  action TEXT NOT NULL,
  staff_id TEXT NOT NULL,
  token_id TEXT,
  address TEXT,
  speaker_id TEXT,
  -- The scope within which it was done.
  studies TEXT,
  target TEXT,
  old TEXT,
  new TEXT,
  detail TEXT,
  request_id TEXT
) STRICT;
CREATE INDEX audit_by_speaker ON audit (speaker_id) WHERE speaker_id IS NOT NULL;
CREATE INDEX audit_by_studies ON audit (studies) WHERE studies NOTNULL;
CREATE INDEX audit_of_addresses ON audit (action) WHERE action = 'look.addresses';

CREATE TABLE owner_claims (secret_hash TEXT PRIMARY KEY, claimed_at INTEGER NOT NULL) STRICT, WITHOUT ROWID;

-- Participants

CREATE TABLE participants (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  speaker_id TEXT NOT NULL UNIQUE,
  language TEXT NOT NULL,
  -- The IDs of the statements that were confirmed.
  eligibility TEXT NOT NULL DEFAULT '[]',
  answers TEXT NOT NULL DEFAULT '{}',
  remaining_tasks INTEGER NOT NULL,
  -- Which tasks were on offer when `remaining_tasks` was worked out.
  counted_for TEXT NOT NULL,
  tasks_done INTEGER NOT NULL DEFAULT 0,
  recordings INTEGER NOT NULL DEFAULT 0,
  recorded_ms INTEGER NOT NULL DEFAULT 0,
  last_recorded_at INTEGER,
  -- New with each change of tasks, tags or standing, so that a write can tell that what it read still holds.
  version TEXT NOT NULL,
  -- The times at which staff changed their tags or language, or merged them.
  trait_changes TEXT NOT NULL DEFAULT '[]',
  created_at INTEGER NOT NULL,
  -- Null while someone whom staff added has not signed up.
  enrolled_at INTEGER,
  suspended_at INTEGER,
  -- When their answers were last corrected.
  corrected_at INTEGER,
  -- Made by an import. No import adds to anyone else, who may be another person with the same ID.
  imported INTEGER NOT NULL DEFAULT 0,
  -- A duplicate's row stays, so that its speaker ID is never used again. This never names another duplicate.
  merged_into TEXT REFERENCES participants (speaker_id),
  -- Their totals by the studies that see them, and what `recordings` was when those were worked out. Null for someone
  -- who has never been in a study.
  shares TEXT,
  shares_for INTEGER
) STRICT;
-- Speaker IDs name folders in exports, and many disks ignore case.
CREATE UNIQUE INDEX participants_by_any_case ON participants (speaker_id COLLATE NOCASE);
CREATE INDEX participants_by_merge ON participants (merged_into) WHERE merged_into IS NOT NULL;

CREATE TABLE contacts (
  speaker_id TEXT PRIMARY KEY REFERENCES participants (speaker_id),
  email TEXT NOT NULL,
  -- A study gave it, so someone whom its staff cannot see may have it too. Proving it leads only to an invitation.
  stand_in INTEGER NOT NULL DEFAULT 0
) STRICT, WITHOUT ROWID;
CREATE UNIQUE INDEX contacts_once ON contacts (email) WHERE NOT stand_in;
CREATE INDEX contacts_by_email ON contacts (email);

-- The one-time link of a participant whom staff added.
CREATE TABLE claims (
  speaker_id TEXT PRIMARY KEY REFERENCES participants (speaker_id),
  sha256 TEXT NOT NULL UNIQUE,
  spent_by TEXT REFERENCES accounts,
  expires_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX claims_by_account ON claims (spent_by) WHERE spent_by NOTNULL;

CREATE TABLE notes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  study TEXT,
  author TEXT NOT NULL,
  text TEXT NOT NULL,
  created_at INTEGER NOT NULL
) STRICT;
CREATE INDEX notes_by_speaker ON notes (speaker_id);

CREATE TABLE identifying_answers (
  speaker_id TEXT PRIMARY KEY REFERENCES participants (speaker_id),
  answers TEXT NOT NULL
) STRICT;

CREATE TABLE tags (
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  tag TEXT NOT NULL,
  study TEXT
) STRICT;
CREATE UNIQUE INDEX tags_by_speaker ON tags (speaker_id, tag, ifnull(study, ''));

-- Studies

-- One that has ended stays, also under a retired speaker ID, since the study keeps what was recorded under it.
CREATE TABLE memberships (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  study TEXT NOT NULL,
  joined_at INTEGER NOT NULL,
  left_at INTEGER,
  -- Staff added the participant to the program for this study.
  added INTEGER NOT NULL DEFAULT 0,
  -- [joined_at, left_at] of each time before, since a take from then may still be on its way.
  earlier TEXT NOT NULL DEFAULT '[]',
  UNIQUE (speaker_id, study)
) STRICT;
CREATE INDEX memberships_by_study ON memberships (study, speaker_id);

CREATE TABLE external_ids (
  -- In lower case.
  folded TEXT PRIMARY KEY,
  external_id TEXT NOT NULL,
  study TEXT NOT NULL,
  speaker_id TEXT REFERENCES participants (speaker_id),
  archived INTEGER NOT NULL DEFAULT 0,
  created_at INTEGER NOT NULL,
  assigned_at INTEGER
) STRICT, WITHOUT ROWID;
CREATE INDEX external_ids_by_study ON external_ids (study, folded);
CREATE INDEX external_ids_by_speaker ON external_ids (speaker_id) WHERE speaker_id IS NOT NULL;

-- An invitation that waits, or a no. One that comes by way of a stand-in has no row until it is declined.
CREATE TABLE study_invitations (
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  study TEXT NOT NULL,
  declined INTEGER NOT NULL,
  at INTEGER NOT NULL,
  PRIMARY KEY (speaker_id, study)
) STRICT, WITHOUT ROWID;

-- Recordings, notes and the audit trail still name these, so no scope ever can again.
CREATE TABLE purged_studies (study TEXT PRIMARY KEY, purged_at INTEGER NOT NULL) STRICT, WITHOUT ROWID;

-- Consent

-- Written by the first yes to a version, and never changed.
CREATE TABLE consent_versions (
  consent TEXT NOT NULL,
  version TEXT NOT NULL,
  sha256 TEXT NOT NULL,
  description TEXT NOT NULL,
  language TEXT NOT NULL,
  optional INTEGER NOT NULL,
  live_at INTEGER NOT NULL,
  html TEXT NOT NULL,
  terms TEXT NOT NULL,
  studies TEXT,
  PRIMARY KEY (consent, version)
) STRICT;

-- Every yes and no is a new row. Only `withdrawn_at` is ever set later, once. An imported yes has a number below zero,
-- so that it comes before every answer given here.
CREATE TABLE agreements (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  consent TEXT NOT NULL,
  version TEXT NOT NULL,
  optional INTEGER NOT NULL,
  agreed INTEGER NOT NULL,
  signer TEXT NOT NULL,
  answered_at INTEGER NOT NULL,
  withdrawn_at INTEGER,
  -- The version's term, which every query about a recording needs.
  on_withdrawal TEXT NOT NULL DEFAULT 'exclude',
  -- Those that the consent belonged to then, and whether the version joins one.
  studies TEXT,
  joins INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX agreements_by_speaker ON agreements (speaker_id, consent);

CREATE TABLE signatures (
  agreement_id TEXT PRIMARY KEY REFERENCES agreements (id),
  signature TEXT NOT NULL,
  signed_for TEXT
) STRICT, WITHOUT ROWID;

-- Tasks and recordings

CREATE TABLE assignments (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  study TEXT,
  taskset TEXT NOT NULL,
  language TEXT NOT NULL,
  revision TEXT NOT NULL,
  -- [first, length] runs of positions in the revision.
  selection TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  -- What is unassigned moves to a row with this set, since a take of it may still be on its way.
  removed_at INTEGER
) STRICT;
CREATE INDEX assignments_by_speaker ON assignments (speaker_id);

CREATE TABLE skips (
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  task TEXT NOT NULL,
  taskset TEXT NOT NULL,
  seen_by TEXT,
  PRIMARY KEY (speaker_id, task)
) STRICT, WITHOUT ROWID;

CREATE TABLE sittings (
  id TEXT PRIMARY KEY,
  -- A merge leaves this as it is.
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  -- The numbers of the agreements that held when it opened.
  agreements TEXT NOT NULL,
  -- Here a list may be empty.
  studies TEXT NOT NULL,
  device TEXT NOT NULL,
  opened_at INTEGER NOT NULL,
  -- How old the device's list of tasks may be.
  listed_at INTEGER NOT NULL
) STRICT;
CREATE INDEX sittings_by_speaker ON sittings (speaker_id);

CREATE TABLE recordings (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  -- No foreign key: without an index of its own, deleting a sitting would read every recording.
  sitting_id TEXT NOT NULL,
  -- Set if its taskset was one study's alone. That study and the program then share one review.
  study TEXT,
  taskset TEXT NOT NULL,
  task TEXT NOT NULL,
  type TEXT NOT NULL,
  text TEXT NOT NULL,
  media TEXT,
  language TEXT NOT NULL,
  object_key TEXT NOT NULL,
  sha256 TEXT NOT NULL,
  bytes INTEGER NOT NULL,
  duration_ms INTEGER NOT NULL,
  sample_rate INTEGER NOT NULL,
  channels INTEGER NOT NULL,
  capture TEXT NOT NULL,
  held INTEGER NOT NULL,
  recorded_at INTEGER NOT NULL,
  received_at INTEGER NOT NULL,
  frames INTEGER NOT NULL,
  imported INTEGER NOT NULL DEFAULT 0,
  -- When to measure it next. Null once that is done.
  measure_at INTEGER DEFAULT 0,
  -- The fields of `Measures` as a list, in their order.
  measures TEXT,
  flags TEXT NOT NULL DEFAULT '[]',
  -- The review as it stands: the same as its last row in `reviews` that has no study.
  review_version INTEGER NOT NULL DEFAULT 0,
  review_state TEXT NOT NULL DEFAULT 'unreviewed',
  reason TEXT,
  note TEXT,
  transcript TEXT,
  personal INTEGER NOT NULL DEFAULT 0,
  ratings TEXT NOT NULL DEFAULT '{}',
  -- Once a reviewer has asked for its task again, the number of the take that they heard. It then no longer makes that
  -- task done.
  reopened INTEGER NOT NULL DEFAULT 0,
  -- Of which its speaker was a member; for which its task was held; and which may see it.
  studies TEXT,
  owners TEXT,
  seen_by TEXT
) STRICT;
CREATE INDEX recordings_by_speaker ON recordings (speaker_id);
-- With all that a job reads of each of its people's takes, so that it need not look them up across the table.
CREATE INDEX recordings_by_task ON recordings (speaker_id, task, reopened, duration_ms, recorded_at, owners, seen_by);
CREATE INDEX recordings_by_review ON recordings (review_state);
CREATE INDEX recordings_by_studies ON recordings (seen_by) WHERE seen_by NOTNULL;
CREATE INDEX recordings_to_measure ON recordings (measure_at) WHERE measure_at IS NOT NULL;
CREATE INDEX recordings_to_redo ON recordings (speaker_id) WHERE reopened;

-- Review. Both tables hang on a recording, so they follow it through a merge and go when it is deleted.

-- The whole review, as each change left it.
CREATE TABLE reviews (
  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,
  version INTEGER NOT NULL,
  staff_id TEXT NOT NULL REFERENCES staff,
  at INTEGER NOT NULL,
  review TEXT NOT NULL,
  -- '' for the program's review. Any other is kept for that study alone, and starts from the program's.
  study TEXT NOT NULL DEFAULT '',
  PRIMARY KEY (recording, study, version)
) STRICT, WITHOUT ROWID;

CREATE TABLE review_claims (
  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,
  -- A member of staff, or a token.
  holder TEXT NOT NULL,
  expires_at INTEGER NOT NULL,
  -- Whose review it is for, as above.
  study TEXT NOT NULL DEFAULT '',
  PRIMARY KEY (recording, study)
) STRICT, WITHOUT ROWID;

-- The journal. No column says when anything was written.

CREATE TABLE journals (
  number INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  fingerprint TEXT NOT NULL,
  opener TEXT NOT NULL
) STRICT;
CREATE INDEX journals_by_speaker ON journals (speaker_id);

CREATE TABLE journal_entries (
  journal TEXT NOT NULL REFERENCES journals (id) ON DELETE CASCADE,
  id TEXT NOT NULL,
  version INTEGER NOT NULL,
  sealed TEXT NOT NULL,
  -- The research copy, and the number of the agreement that allows it.
  copy TEXT,
  copied_under INTEGER,
  object_key TEXT,
  audio_bytes INTEGER NOT NULL,
  PRIMARY KEY (journal, id)
) STRICT, WITHOUT ROWID;
CREATE INDEX journal_entries_by_object ON journal_entries (object_key) WHERE object_key IS NOT NULL;

-- Erasure

-- Each withdrawal, deletion and erasure. `entry` is what R2's log has of it.
CREATE TABLE erasures (
  id TEXT PRIMARY KEY,
  at INTEGER NOT NULL,
  -- Null where the participant was erased.
  speaker_id TEXT,
  entry TEXT NOT NULL,
  logged INTEGER NOT NULL DEFAULT 0
) STRICT, WITHOUT ROWID;
CREATE INDEX erasures_by_speaker ON erasures (speaker_id);
CREATE INDEX erasures_to_log ON erasures (at) WHERE NOT logged;

-- Parts of R2 from which files are still to be removed: those of deleted recordings, and those without a row that
-- arrived by `strays_until`.
CREATE TABLE sweeps (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  erasure TEXT,
  prefix TEXT NOT NULL,
  after TEXT,
  strays_until INTEGER NOT NULL,
  due_at INTEGER NOT NULL DEFAULT 0
) STRICT;

-- A keyed hash of each erased speaker ID, and the random ID of each erased account.
CREATE TABLE tombstones (name TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;

-- These two stay under a retired speaker ID, as sittings do.

CREATE TABLE deleted_recordings (
  id TEXT PRIMARY KEY,
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX deleted_recordings_by_speaker ON deleted_recordings (speaker_id);

-- No take of the task that was spoken before `at` is stored any more. '' stands for every task.
CREATE TABLE cutoffs (
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  task TEXT NOT NULL,
  at INTEGER NOT NULL,
  PRIMARY KEY (speaker_id, task)
) STRICT, WITHOUT ROWID;

-- Jobs

CREATE TABLE jobs (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  -- The scope within which it acts, and the studies for which it gives.
  reach TEXT NOT NULL DEFAULT '{"scope":"program","made_for":[]}',
  staff_id TEXT NOT NULL,
  token_id TEXT,
  action TEXT NOT NULL,
  total INTEGER NOT NULL DEFAULT 0,
  -- The sum over those who have been dealt with.
  effect TEXT NOT NULL,
  -- In a row, since the last step that worked.
  failures INTEGER NOT NULL DEFAULT 0,
  error TEXT,
  created_at INTEGER NOT NULL
) STRICT;

-- Those whom a job has yet to deal with. Each is removed in the batch that changes them.
CREATE TABLE job_people (
  job INTEGER NOT NULL REFERENCES jobs,
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  PRIMARY KEY (job, speaker_id)
) STRICT, WITHOUT ROWID;

-- Each change to a count, written in the batch that makes it. It names no participant. Old entries give way to their sums.
CREATE TABLE ledger (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  -- Only for a recording. Other counts of a study are read from its members' rows.
  seen_by TEXT,
  entry TEXT NOT NULL,
  -- Tells this row from one that had its number before the database was put back to an earlier day.
  mark INTEGER NOT NULL DEFAULT (random() >> 32)
) STRICT;
