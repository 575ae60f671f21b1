-- Times are milliseconds since 1970, in UTC. A `study` column names the study that owns the row, or is null.

CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;
-- Every account number is stretched with this. Changing it locks every participant out.
INSERT INTO settings VALUES ('salt', lower(hex(randomblob(16))));

-- Signing in

CREATE TABLE accounts (
  id TEXT PRIMARY KEY,
  invitation TEXT,
  preferences TEXT NOT NULL DEFAULT '{}',
  created_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE identities (
  provider TEXT NOT NULL,
  subject TEXT NOT NULL,
  account_id TEXT NOT NULL REFERENCES accounts,
  PRIMARY KEY (provider, subject)
) STRICT, WITHOUT ROWID;
CREATE INDEX identities_by_account ON identities (account_id);

CREATE TABLE revoked_cookies (id TEXT PRIMARY KEY, expires_at INTEGER NOT NULL) STRICT, WITHOUT ROWID;

CREATE TABLE staff (
  id TEXT PRIMARY KEY,
  role TEXT NOT NULL,
  scope TEXT NOT NULL,
  created_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE tokens (
  sha256 TEXT PRIMARY KEY,
  kind TEXT NOT NULL,
  staff_id TEXT NOT NULL REFERENCES staff,
  expires_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE owner_claims (secret_hash TEXT PRIMARY KEY, claimed_at INTEGER NOT NULL) STRICT, WITHOUT ROWID;

-- Participants

CREATE TABLE participants (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  speaker_id TEXT NOT NULL UNIQUE,
  account_id TEXT NOT NULL UNIQUE REFERENCES accounts,
  language TEXT NOT NULL,
  -- The IDs of the statements that were confirmed.
  eligibility TEXT NOT NULL,
  answers TEXT NOT NULL,
  tasks INTEGER NOT NULL,
  tasks_done INTEGER NOT NULL DEFAULT 0,
  recordings INTEGER NOT NULL DEFAULT 0,
  recorded_ms INTEGER NOT NULL DEFAULT 0,
  last_recorded_at INTEGER,
  created_at INTEGER NOT NULL
) STRICT;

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

CREATE TABLE memberships (
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  study TEXT NOT NULL,
  PRIMARY KEY (speaker_id, study)
) STRICT, WITHOUT ROWID;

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
  PRIMARY KEY (consent, version)
) STRICT;

-- Every yes and no is a new row. Only `withdrawn_at` is ever set later, once.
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
  withdrawn_at INTEGER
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
  created_at INTEGER NOT NULL
) STRICT;
CREATE INDEX assignments_by_speaker ON assignments (speaker_id);

CREATE TABLE sittings (
  id TEXT PRIMARY KEY,
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  -- The numbers of the agreements that held when it opened.
  agreements TEXT NOT NULL,
  studies TEXT NOT NULL,
  device TEXT NOT NULL,
  opened_at INTEGER NOT NULL
) STRICT;
CREATE INDEX sittings_by_speaker ON sittings (speaker_id);

CREATE TABLE recordings (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  speaker_id TEXT NOT NULL REFERENCES participants (speaker_id),
  sitting_id TEXT NOT NULL REFERENCES sittings,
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
  received_at INTEGER NOT NULL
) STRICT;
CREATE INDEX recordings_by_speaker ON recordings (speaker_id);
CREATE INDEX recordings_by_task ON recordings (speaker_id, task);

-- Each change to a count, written in the batch that makes it. It names no participant.
CREATE TABLE ledger (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  study TEXT,
  entry TEXT NOT NULL
) STRICT;
