//! The bisimulations with silent steps against their definitions.

use fastrand::Rng;
use simq::Relation::{BranchingBisim, DpBranchingBisim, DpWeakBisim, Stuttering, WeakBisim};
use simq::{Model, ReduceOptions, Relation, reduce};

use crate::common::bisimilar::RELATIONS;
use crate::common::families::lts;
use crate::common::rewrite::{altered, disguised};
use crate::common::silent::FAMILIES;
use crate::common::{naive, random};
use crate::{options, text};

/// Runs `check` on random models. In half of them, many states are weakly bisimilar and no more.
fn for_models(cases: u32, mut check: impl FnMut(&Model, &mut Rng)) {
    random::for_silent_models(cases / 2, 12, |model, seed| {
        check(&model, &mut Rng::with_seed(seed))
    });
    random::for_silent_models(cases / 2, 7, |model, seed| {
        let rng = &mut Rng::with_seed(seed);
        check(&disguised(&model, rng.choice([WeakBisim, DpWeakBisim]).unwrap(), rng), rng);
    });
}

fn table(model: &Model, relation: Relation) -> naive::Table {
    let preorder = simq::preorder(model, relation).unwrap();
    model.states().map(|s| model.states().map(|t| preorder.le(s, t)).collect()).collect()
}

fn check_reduction(model: &Model, relation: Relation) {
    let small = reduce(model, relation).unwrap().model;
    assert!(naive::equivalent(model, &small, relation), "{relation}\n{}", text(model));
    let sizes = (small.state_count(), small.transition_count(), small.initial_states().len());
    assert_eq!(sizes, naive::smallest(model, relation), "{relation}\n{}", text(model));
    assert_eq!(small.initial_states()[0].index(), 0);
    assert_eq!(text(&reduce(&small, relation).unwrap().model), text(&small), "{relation}");
}

#[test]
fn the_twins_give_the_textbook_verdicts() {
    // a.(tau.b + c), with and without the summand a.b.
    let choice = [(0, "a", 1), (1, "tau", 2), (1, "c", 3), (2, "b", 3)];
    let shortcut = lts(choice.into_iter().chain([(0, "a", 2)]));
    let step = || lts([(0, "a", 1)]);
    for (first, second, verdicts) in [
        (step(), lts([(0, "tau", 1), (1, "a", 2)]), [true; 5]),
        (lts(choice), shortcut, [false, false, true, true, true]),
        (step(), lts([(0, "tau", 0), (0, "a", 1)]), [true, false, true, false, false]),
        (step(), lts([(0, "tau", 1), (0, "a", 1)]), [false, false, false, false, true]),
        (step(), lts([(0, "a", 0)]), [false; 5]),
    ] {
        assert_eq!(RELATIONS.map(|r| naive::equivalent(&first, &second, r)), verdicts);
    }
}

#[test]
fn classes_are_right_and_each_relation_implies_the_coarser_ones() {
    let inclusions = [
        (Relation::Bisim, DpBranchingBisim),
        (DpBranchingBisim, BranchingBisim),
        (DpBranchingBisim, DpWeakBisim),
        (DpBranchingBisim, Stuttering),
        (BranchingBisim, WeakBisim),
        (DpWeakBisim, WeakBisim),
        (WeakBisim, Relation::WeakSim),
    ];
    let mut strict = inclusions.map(|_| 0);
    for_models(800, |model, _| {
        for relation in RELATIONS {
            let expected = naive::between(model, model, relation);
            assert_eq!(table(model, relation), expected, "{relation}\n{}", text(model));
        }
        for (&(finer, coarser), strict) in inclusions.iter().zip(&mut strict) {
            let [few, many] = [finer, coarser].map(|relation| table(model, relation).concat());
            assert!(few.iter().zip(&many).all(|(few, many)| few <= many), "{finer}, {coarser}");
            *strict += usize::from(few != many);
        }
    });
    assert!(strict.iter().all(|&count| count > 30), "{strict:?}");
}

#[test]
fn a_reduction_is_equivalent_smallest_and_final() {
    for_models(600, |model, _| RELATIONS.into_iter().for_each(|r| check_reduction(model, r)));
}

#[test]
fn small_members_of_the_hard_families_are_reduced_right() {
    for (_, make) in FAMILIES {
        for model in [make(4), make(7), make(13)] {
            RELATIONS.into_iter().for_each(|relation| check_reduction(&model, relation));
        }
    }
}

#[test]
fn the_map_is_true_whatever_is_kept() {
    for_models(1000, |model, rng| {
        let (relation, unreachable) = (rng.choice(RELATIONS).unwrap(), rng.bool());
        let reduction = reduce(model, options(relation.into(), rng.bool(), unreachable)).unwrap();
        assert!(naive::equivalent(model, &reduction.model, relation), "{relation}");
        for (row, image) in
            naive::between(model, &reduction.model, relation).iter().zip(&reduction.map)
        {
            let equivalent = reduction.model.states().filter(|state| row[state.index()]);
            assert_eq!(Vec::from_iter(equivalent), Vec::from_iter(*image), "{relation}");
        }
        assert!(!unreachable || reduction.model.state_count() == reduction.classes);
    });
}

#[test]
fn verdicts_are_right_and_canonical_forms_are_equal_exactly_for_equivalent_models() {
    let mut outcomes = [0; 2];
    random::for_silent_models(1500, 7, |first, seed| {
        let rng = &mut Rng::with_seed(seed);
        let [made_for, relation] = [(); 2].map(|()| rng.choice(RELATIONS).unwrap());
        let mut second = disguised(&first, made_for, rng);
        assert!(naive::equivalent(&first, &second, made_for), "{made_for}");
        if rng.bool() {
            second = altered(&second, rng);
        }
        let is_equivalent = naive::equivalent(&first, &second, relation);
        outcomes[usize::from(is_equivalent)] += 1;

        let holds = |preorder| {
            let options = simq::CompareOptions::from(relation).with_preorder(preorder);
            simq::decide(&first, &second, options).unwrap().comparison().holds
        };
        assert_eq!(holds(false), is_equivalent, "{relation}\n{}", text(&second));
        assert_eq!(holds(true), naive::below(&first, &second, relation), "{relation}");
        let canonical = |model| {
            text(&reduce(model, ReduceOptions::from(relation).with_canonical(true)).unwrap().model)
        };
        let is_same = canonical(&first) == canonical(&second);
        assert_eq!(is_same, is_equivalent, "{relation}\n{}", text(&second));
    });
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

/// Unit tests shrink the engines' thresholds. These models are large enough for the real ones.
#[test]
fn large_members_of_the_hard_families_give_one_text_on_any_number_of_threads() {
    let pools = [1, 3].map(|n| rayon::ThreadPoolBuilder::new().num_threads(n).build().unwrap());
    for (name, make) in FAMILIES {
        for (relation, size) in [(DpBranchingBisim, 1000), (WeakBisim, 100)] {
            let model = make(size);
            let reduced = || text(&reduce(&model, relation).unwrap().model);
            assert!(pools[0].install(reduced) == pools[1].install(reduced), "{name}, {relation}");
        }
    }
}
