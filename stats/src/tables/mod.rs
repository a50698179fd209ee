//! What a hash does to real tables, beside what theory predicts.
