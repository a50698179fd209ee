// Without `panics`, under which the current release fails: see `found/hashlink_panic.rs`.
map_adapter!(
    Subject,
    subject::LinkedHashMap,
    [entry(subject::linked_hash_map::Entry), retain, drain, reserve, shrink_to_fit, clone, eq]
);

fn checker() -> Checker {
    Checker::new::<Subject>()
}
