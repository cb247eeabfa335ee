//! Larger shapes and runs of gestures, drawn from a fixed seed.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use sculpt_grid::{Cell, Edit, Gate, Shape, Side};
use sculpt_model::paper::{Method, Start};

use crate::harness::{Run, legal_edits, sculpting, swarm_of};

fn shapes() -> impl Strategy<Value = Shape> {
    let growth = prop::collection::vec(any::<Index>(), 4..20);
    (select(&Side::ALL[..]), growth).prop_map(|(side, growth)| {
        let root = Cell::new(0, 0);
        let seed = Shape::new(Gate { root, side }, [root]).unwrap();
        growth.iter().fold(seed, |shape, choice| {
            let mut additions = legal_edits(&shape);
            additions.retain(|edit| matches!(edit, Edit::Add(_)));
            shape.edited(*choice.get(&additions)).unwrap()
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn any_legal_gestures_are_carried_out(
        first in shapes(),
        choices in prop::collection::vec(any::<Index>(), 1..5),
        method in select(&Method::BUILT_IN[..]),
        start in select(&[Start::Queue, Start::Formed][..]),
        extra_robots in 0..6_u16,
        seed: u64,
    ) {
        let (mut last, mut edits) = (first.clone(), Vec::new());
        for choice in choices {
            let edit = *choice.get(&legal_edits(&last));
            last = last.edited(edit).unwrap();
            edits.push(edit);
        }
        let mut scenario = sculpting(&first, &edits, method);
        scenario.setup.seed = seed;
        let swarm = swarm_of(&mut scenario);
        swarm.start = start;
        swarm.robots += extra_robots;

        let figures = Run::passing(&scenario).summary.figures;
        prop_assert_eq!(figures.changes.len(), edits.len());
        prop_assert_eq!(figures.path.boxes, last.box_count());
    }
}
