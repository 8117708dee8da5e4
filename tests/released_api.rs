//! A client of every public item that has been released, with its exact types.
//!
//! It must compile and pass for ever. Add to it when a release adds to the API, and change nothing
//! that is here.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Read};
use std::panic::{RefUnwindSafe, UnwindSafe};

use simq::{
    AutDialect, Certificate, ClassId, CompareOptions, Comparison, Engine, Error, Explanation,
    Format, Input, Method, Model, ModelBuilder, ParseError, Preorder, ReadOptions, ReduceOptions,
    Reduction, Relation, Result, StateId, Summary, Verdict, WriteOptions, Written,
};

/// Compiles only if each type has all the traits, and can be shared between threads.
macro_rules! implements {
    ($($type:ty),+ : $($bounds:tt)+) => {{
        fn check<T: Debug + Send + Sync + Unpin + $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

const TEA: &str = "des (0,3,4)\n(0,coin,1)\n(0,coin,2)\n(2,tea,0)\n";

fn read(text: &str) -> Result<Model> {
    Ok(simq::read(text.as_bytes(), &ReadOptions::default())?.model)
}

#[test]
fn types_keep_their_traits() {
    implements!(StateId, ClassId: Copy + Default + Ord + Hash + UnwindSafe + RefUnwindSafe);
    implements!(Relation, Format: Copy + Eq + Hash + Display + UnwindSafe + RefUnwindSafe);
    implements!(Engine, AutDialect, Summary: Copy + Eq + UnwindSafe + RefUnwindSafe);
    implements!(Method, ReduceOptions, CompareOptions: Copy + Default + From<Relation> + UnwindSafe);
    implements!(ReadOptions, WriteOptions, Written, ModelBuilder: Clone + Default + UnwindSafe);
    implements!(Model, Input, Reduction, Certificate, Comparison: Clone + UnwindSafe + RefUnwindSafe);
    implements!(Explanation: Clone + Display + UnwindSafe + RefUnwindSafe + 'static);
    implements!(Verdict: Clone + Eq);
    implements!(Preorder: UnwindSafe + RefUnwindSafe + 'static);
    implements!(ParseError: Clone + Eq + std::error::Error);
    implements!(Error: std::error::Error + From<io::Error> + From<ParseError> + 'static);

    assert_eq!((Relation::default(), Engine::default()), (Relation::Sim, Engine::Auto));
    let relations = [Relation::Sim, Relation::ReadySim, Relation::Bisim, Relation::WeakSim];
    assert_eq!(Relation::ALL[..4], relations);
    assert_eq!(relations.map(Relation::name), ["sim", "ready-sim", "bisim", "weak-sim"]);
    assert_eq!(Relation::from_name("bisim"), Some(Relation::Bisim));
    use Format::{Aut, Bcg, Dot, Fsm, GraphMl, Hoa, Kripke};
    assert_eq!(Format::ALL[..7], [Aut, Bcg, Dot, Kripke, Fsm, GraphMl, Hoa]);
    assert_eq!([Bcg.name(), Bcg.suffix()], ["bcg", "bcgt"]);
    assert_eq!([Format::from_name("DOT"), Format::from_path("a.dot.gz")], [Some(Dot); 2]);
}

#[test]
fn models_are_built_and_walked() -> Result<()> {
    let mut builder: ModelBuilder = ModelBuilder::with_states(1);
    let (first, second): (StateId, StateId) = (StateId::new(0), builder.state("second"));
    builder.add_initial(first);
    builder.add_proposition(second, b"p");
    builder.add_transition(first, String::from("a"), second);
    let mut model: Model = builder.build()?;
    model.set_internal_action("a");

    assert_eq!([model.state_count(), model.transition_count(), model.states().len()], [2, 1, 2]);
    let steps: Vec<(&[u8], StateId)> = model.successors(first).clone().collect();
    let propositions: Vec<&[u8]> = model.propositions(second).clone().collect();
    let name: Cow<'_, [u8]> = model.state_name(second);
    assert_eq!((steps, propositions), (vec![(&b"a"[..], second)], vec![&b"p"[..]]));
    assert_eq!((model.find_state(name), model.initial_states()), (Some(second), &[first][..]));
    let Summary { states, transitions, actions, propositions, initial, .. } = model.summary();
    let Summary { deadlocks, unreachable, deterministic, .. } = model.summary();
    let counts: [usize; 7] =
        [states, transitions, actions, propositions, initial, deadlocks, unreachable];
    assert_eq!((counts, deterministic), ([2, 1, 1, 1, 1, 1, 0], true));
    assert!(matches!(ModelBuilder::new().build(), Err(Error::Invalid(_))));
    Ok(())
}

#[test]
fn models_are_read_and_written() -> Result<()> {
    let mut options = ReadOptions::default();
    (options.format, options.fallback_format) = (Some(Format::Aut), Some(Format::Dot));
    (options.hide, options.observe) = (vec![String::from("tea")], Some(Vec::<String>::new()));
    (options.internal, options.initial) = (Some(b"tau".to_vec()), vec![b"2".to_vec()]);
    options.max_memory = Some(1u64 << 30);
    let mut text = String::new();
    simq::decompress(TEA.as_bytes())?.read_to_string(&mut text)?;
    let Input { model, format, warnings, reduction_warning, omitted_states, .. } =
        simq::read(text.as_bytes(), &options)?;
    let notes: (Vec<String>, Option<String>, usize) = (warnings, reduction_warning, omitted_states);
    assert_eq!((format, notes), (Format::Aut, (vec![], None, 0)));

    for (dialect, internal) in [(AutDialect::Mcrl2, "\"tau\""), (AutDialect::Cadp, "i")] {
        let (mut options, mut out) = (WriteOptions::default(), Vec::new());
        options.aut_dialect = Some(dialect);
        let Written { warnings, first_state_number, .. } =
            simq::write(&model, format, &mut out, &options)?;
        assert_eq!((warnings, first_state_number), (Vec::<String>::new(), 0usize));
        assert!(String::from_utf8_lossy(&out).replace(' ', "").contains(&format!(",{internal},")));
    }

    let describe = |error: Error| match error {
        Error::Io(error) => io::Error::kind(&error).to_string(),
        Error::Parse(fault) => {
            let ParseError { line, column, message, excerpt, excerpt_offset, .. } = *fault;
            let _: (String, Vec<u8>, usize) = (message, excerpt, excerpt_offset);
            format!("{:?}", [line, column] as [u64; 2])
        }
        Error::Unsupported(text)
        | Error::Unwritable(text)
        | Error::Invalid(text)
        | Error::TooLarge(text) => text,
        _ => String::new(),
    };
    assert_eq!(describe(read("des (0,1,1)\n(0,a,x)\n").unwrap_err()), "[2, 6]");
    assert_eq!(
        describe(simq::read_file("", &options).unwrap_err()),
        io::ErrorKind::NotFound.to_string()
    );
    Ok(())
}

#[test]
fn models_are_reduced_and_verified() -> Result<()> {
    let mut options = ReduceOptions::from(Relation::Sim);
    options.method = Method::default();
    (options.method.relation, options.method.engine) = (Relation::Sim, Engine::Esim);
    options.method.max_memory = Some(1u64 << 30);
    (options.keep_dominated, options.keep_unreachable) = (false, false);
    (options.canonical, options.certify) = (true, true);
    let input = read(TEA)?;
    let Reduction { model, map, classes, certificate, .. } = simq::reduce(&input, options)?;
    let [start, ready] = [0, 1].map(|index| Some(StateId::new(index)));
    assert_eq!((map, classes), (vec![start, None, ready, None], 3usize));

    let mut text = Vec::new();
    certificate.as_ref().map(|certificate| certificate.write(&mut text)).transpose()?;
    let mut certificate: Certificate = Certificate::read(&text[..])?;
    assert_eq!(
        (certificate.relation_name(), certificate.output_internal()),
        ("sim", None::<&[u8]>)
    );
    certificate.rename_output_internal(&b"tau"[..]);
    let reason = |verdict| match verdict {
        Verdict::Proved => None::<String>,
        Verdict::Failed(reason) => Some(reason),
    };
    assert_eq!(reason(simq::verify(&input, &model, &certificate)?), None);

    let preorder: Preorder = simq::preorder(&input, Relation::Sim)?;
    let [stuck, ready] = [1, 2].map(StateId::new);
    let (low, high): (ClassId, ClassId) = (preorder.class_of(stuck), preorder.class_of(ready));
    assert!(preorder.le(stuck, ready) && high == ClassId::new(high.index()));
    assert_eq!([preorder.above(low), preorder.covers(low)], [[ClassId::new(0), high]; 2]);
    assert_eq!((preorder.class_count(), preorder.pair_count(), stuck.index()), (3usize, 5u64, 1));
    Ok(())
}

#[test]
fn models_are_compared() -> Result<()> {
    let mut options = CompareOptions::default();
    (options.method, options.preorder, options.explain) = (Relation::Sim.into(), false, true);
    let Comparison { holds, first_below_second, second_below_first, explanation, warnings, .. } =
        simq::compare(&read(TEA)?, &read("des (0,1,2)\n(0,coin,1)\n")?, options)?;
    assert_eq!((holds, first_below_second, second_below_first), (false, false, Some(true)));
    let explanation: Explanation = explanation.expect("a no is explained");
    assert_eq!((explanation.holds_in_first(), explanation.depth()), (true, 2usize));
    assert_eq!(explanation.counterexample().as_ref().map(Model::transition_count), Some(2));
    let more: Vec<String> = explanation.write_mcrl2(io::sink())?;
    assert_eq!([warnings, more], [[""; 0]; 2]);
    Ok(())
}

#[test]
fn a_verdict_is_explained_later() -> Result<()> {
    implements!(simq::Decision<'static>: RefUnwindSafe);
    let (mut reading, mut options) = (ReadOptions::default(), CompareOptions::default());
    (reading.keep, options.budget) = (vec![String::from("tea")], Some(usize::MAX));
    let (first, second) = (simq::read(TEA.as_bytes(), &reading)?.model, read(TEA)?);
    let decision: simq::Decision<'_> = simq::decide(&first, &second, options)?;
    let comparison: &Comparison = decision.comparison();
    assert!(!comparison.holds);
    assert_eq!(decision.explain().as_ref().map(Explanation::has_least_depth), Some(true));
    Ok(())
}
