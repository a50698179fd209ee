//! Reading the user's keys from a file.
