map_adapter!(
    Subject,
    subject::HashMap,
    [entry(subject::hash_map::Entry), retain, drain, reserve, shrink_to_fit, clone, eq, panics]
);

fn checker() -> Checker {
    Checker::new::<Subject>()
}
