//! Setup sheets.
