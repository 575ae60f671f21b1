//! Sayso's rules and the types of its API. Nothing here does I/O: time and randomness are arguments.

pub mod access;
pub mod answers;
pub mod api;
pub mod attempts;
pub mod audience;
pub mod bulk;
pub mod calendar;
pub mod catalog;
mod composing;
pub mod consent;
pub mod counters;
pub mod enrollment;
pub mod erasure;
pub mod filter;
pub mod form;
pub mod holding;
pub mod id_token;
pub mod ids;
pub mod import;
pub mod journal;
pub mod mail;
pub mod measure;
pub mod media;
pub mod merge;
pub mod outliers;
pub mod privacy;
pub mod range;
pub mod recount;
pub mod review;
pub mod revision;
pub mod roster;
pub mod selection;
pub mod shares;
pub mod sheet;
pub mod sign_in;
pub mod sitting;
pub mod sorting;
pub mod study;
pub mod tagging;
pub mod task;
pub mod wav;

/// An instant, in UTC.
pub type Time = chrono::DateTime<chrono::Utc>;
