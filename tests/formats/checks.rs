//! What must hold for any input. The tests here and the targets under `fuzz/` share these checks.

use simq::{
    Certificate, Error, Format, Model, ReadOptions, Relation, StateId, Verdict, WriteOptions,
};

/// The text of `model` in `format`. A refusal must leave nothing written.
pub fn text(model: &Model, format: Format) -> simq::Result<Vec<u8>> {
    let mut text = Vec::new();
    let written = simq::write(model, format, &mut text, &WriteOptions::default());
    assert!(written.is_ok() || text.is_empty(), "{format} wrote before it refused");
    written.map(|_| text)
}

/// Whether the models are the same but for their states' names. A writer may have swapped the
/// first initial state with state 0.
pub fn same(a: &Model, b: &Model) -> bool {
    let same_with_first = |first: StateId| {
        let image = |state: StateId| match state {
            _ if state == first => StateId::new(0),
            _ if state.index() == 0 => first,
            _ => state,
        };
        let mut initial: Vec<StateId> = a.initial_states().iter().map(|&s| image(s)).collect();
        let mut expected = b.initial_states().to_vec();
        initial.sort();
        expected.sort();
        initial == expected
            && a.states().all(|state| {
                let mut steps: Vec<_> =
                    a.successors(state).map(|(action, t)| (action, image(t))).collect();
                steps.sort();
                b.successors(image(state)).eq(steps)
                    && a.propositions(state).eq(b.propositions(image(state)))
            })
    };
    a.state_count() == b.state_count()
        && (same_with_first(StateId::new(0)) || same_with_first(a.initial_states()[0]))
}

/// Writes `model` and returns what is read back, which must be recognised as `format` and be the
/// same model. The error is the writer's refusal.
pub fn round_trip(model: &Model, format: Format) -> Result<Model, String> {
    let written = match text(model, format) {
        Ok(written) => written,
        Err(Error::Unwritable(refusal)) => return Err(refusal),
        Err(error) => panic!("{format}: {error}"),
    };
    let shown = || String::from_utf8_lossy(&written[..written.len().min(4000)]);
    let input = simq::read(&written[..], &ReadOptions::default());
    let input = input.unwrap_or_else(|error| panic!("{format}: {error} in\n{}", shown()));
    assert_eq!(input.format, format, "{}", shown());
    // Joined labels may tell fewer classes apart than the model had.
    let is_joined = |again: &Model| {
        again.acceptance_condition().is_some()
            && text(again, format).is_ok_and(|again| again == written)
            && simq::compare(model, again, Relation::Bisim).is_ok_and(|verdict| verdict.holds)
    };
    if !same(model, &input.model) && !is_joined(&input.model) {
        let native = |model| {
            text(model, Format::Kripke).unwrap().escape_ascii().to_string().replace("\\n", "\n")
        };
        panic!("{}\nwritten as\n{}\nis read as\n{}", native(model), shown(), native(&input.model));
    }
    Ok(input.model)
}

/// As [`round_trip`], where a writer may add an initial state or join formulas. Then only the
/// language must be the same.
fn automaton_trip(model: &Model, format: Format) {
    let Ok(written) = text(model, format) else { return };
    if written.starts_with(b"@NFA-bits") || format == Format::Ba && model.initial_states().len() > 1
    {
        let again = simq::read(&written[..], &ReadOptions::default()).unwrap().model;
        assert!(simq::compare(model, &again, Relation::Language).unwrap().holds);
    } else {
        round_trip(model, format).unwrap();
    }
}

/// Any bytes are refused as `format`, or give a model that survives every format that takes it.
pub fn reader(format: Format, bytes: &[u8]) {
    /// A short header can announce many states, which would only slow the search down.
    const MOST_STATES: usize = 2000;
    let mut options = ReadOptions::default();
    options.format = Some(format);
    match simq::read(bytes, &options) {
        Ok(input) if input.model.state_count() > MOST_STATES => {}
        Ok(input) => {
            for &target in Format::ALL {
                let result = round_trip(&input.model, target);
                assert!(result.is_ok() || target != Format::Kripke, "{result:?}");
            }
            if Format::AUTOMATA.contains(&format) {
                Format::AUTOMATA.iter().for_each(|&target| automaton_trip(&input.model, target));
            }
        }
        Err(Error::Parse(error)) => {
            assert!(
                error.line > 0 && error.column > 0 && error.excerpt_offset <= error.excerpt.len()
            );
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

/// The bytes are a certificate and two models, with lines of `====` between them. The certificate
/// is refused or survives being written, and it proves nothing that `compare` denies.
pub fn certificate(bytes: &[u8]) {
    const MOST_STATES: usize = 200;
    let lines: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
    let parts: Vec<Vec<u8>> = lines.split(|line| line == b"====\n").map(<[_]>::concat).collect();
    let Ok(certificate) = Certificate::read(&parts[0][..]) else { return };
    let text = |certificate: &Certificate| {
        let mut text = Vec::new();
        certificate.write(&mut text).unwrap();
        text
    };
    let again = Certificate::read(&text(&certificate)[..]).unwrap();
    assert_eq!(text(&again), text(&certificate));

    let model = |index: usize| {
        let input = simq::read(&parts.get(index)?[..], &ReadOptions::default()).ok()?;
        Some(input.model).filter(|model| model.state_count() <= MOST_STATES)
    };
    let (Some(input), Some(output)) = (model(1), model(2)) else { return };
    let proves =
        |certificate| matches!(simq::verify(&input, &output, certificate), Ok(Verdict::Proved));
    assert_eq!(proves(&certificate), proves(&again));
    // `compare` matches `tau` with `i` by itself, where a certificate says whether to do so.
    let spelled = |name: &[u8]| {
        [&input, &output]
            .iter()
            .any(|m| m.states().any(|s| m.successors(s).any(|step| step.0 == name)))
    };
    if proves(&certificate) && !(spelled(b"tau") && spelled(b"i")) {
        let relation = Relation::from_name(certificate.relation_name()).unwrap();
        match simq::compare(&input, &output, relation) {
            Ok(comparison) => assert!(comparison.holds),
            // It does not decide infinite words, nor take each pair of automata on finite ones.
            Err(error) => assert!(Relation::AUTOMATA.contains(&relation), "{error}"),
        }
    }
}
