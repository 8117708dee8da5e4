//! Preorders and reductions through the public API, with both engines.

mod automata;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod embedding;
mod properties;
mod shapes;
mod shrinking;
mod silent;

use simq::{Engine, Format, Method, Model, ReduceOptions, Relation, WriteOptions};

fn method(relation: Relation, engine: Engine) -> Method {
    Method::from(relation).with_engine(engine)
}

fn options(method: Method, keep_dominated: bool, keep_unreachable: bool) -> ReduceOptions {
    let options = ReduceOptions::default().with_method(method);
    options.with_keep_dominated(keep_dominated).with_keep_unreachable(keep_unreachable)
}

fn sizes(model: &Model) -> [usize; 2] {
    [model.state_count(), model.transition_count()]
}

fn text(model: &Model) -> String {
    let mut text = Vec::new();
    simq::write(model, Format::Kripke, &mut text, &WriteOptions::default()).unwrap();
    String::from_utf8(text).unwrap()
}
