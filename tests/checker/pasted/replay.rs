{
    use hashaudit_core::model::*;
    let case = Case::new(Awkward::Zero, Elements::Tracked, [
        Op::Insert(0), // map.insert(0, 10);
        Op::Clear(1),  // map.clear();
    ]);
    Checker::with_elements::<ToyAdapter, Tracked, Tracked>().replay(&case).unwrap();
}
