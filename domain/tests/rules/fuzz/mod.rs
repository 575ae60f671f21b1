//! Damaged input for each parser. `npm run fuzz` tries far more of it.

mod filter;
mod mutate;
mod names;
mod positions;
mod wav;
