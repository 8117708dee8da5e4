//! Reduced ordered binary decision diagrams, after Bryant, "Graph-based algorithms for Boolean
//! function manipulation" (1986), with a bound on the work.
//!
//! Two functions are equal exactly when their ids are. Variables rise along every path, and a
//! node's id is above those of its children. Each step of an operation uses one unit of fuel and
//! adds at most one node, so the fuel bounds both time and memory. Nothing here recurses.
//!
//! A diagram may also end in leaves other than the two constants, each a set of tags. The
//! disjunction of such diagrams maps a valuation to the tags of all those that hold there.
//!
//! biodivine-lib-bdd does not recurse either, but copies a diagram in each operation, and needs a
//! second pass to bound the steps. Evaluating each label once with it adds 8% to the instructions of
//! a whole reduction when labels have 12 literals, and 50% when they have 1,000. Its variables also
//! have only 16 bits.

use rustc_hash::{FxHashMap, FxHashSet};

/// A Boolean function in one [`Bdd`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Function(u32);

pub(super) const FALSE: Function = Function(0);
pub(super) const TRUE: Function = Function(1);

/// The variable of a leaf, which is above all others. A constant or a tag is its own child, and the
/// children of any other leaf are the two sets of tags that it unites.
pub(super) const LEAF: u32 = u32::MAX;
/// The results to remember from one long disjunction to the next.
const REMEMBERED: usize = 1 << 16;

/// The function that is `high` where the variable holds and `low` elsewhere.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub(super) variable: u32,
    pub(super) low: Function,
    pub(super) high: Function,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operator {
    And,
    Or,
    Xor,
}

/// The fuel is used up.
#[derive(Debug)]
pub(crate) struct TooComplex;

#[derive(Clone, Copy)]
enum Task {
    /// Leaves the result for this pair on the stack of results.
    Split(Function, Function),
    /// Makes a node for this pair and variable of the last two results.
    Join(Function, Function, u32),
}

#[derive(Clone)]
pub(crate) struct Bdd {
    nodes: Vec<Node>,
    ids: FxHashMap<Node, Function>,
    known: FxHashMap<(Operator, Function, Function), Function>,
    /// The steps that operations may still take.
    pub(super) fuel: usize,
    tasks: Vec<Task>,
    results: Vec<Function>,
}

impl Default for Bdd {
    fn default() -> Self {
        let leaf = |value| Node { variable: LEAF, low: value, high: value };
        Bdd {
            nodes: vec![leaf(FALSE), leaf(TRUE)],
            ids: FxHashMap::default(),
            known: FxHashMap::default(),
            fuel: 0,
            tasks: Vec::new(),
            results: Vec::new(),
        }
    }
}

impl Bdd {
    /// The number of entries stored.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.known.len()
    }

    /// The top node of `function`.
    pub(super) fn node(&self, function: Function) -> Node {
        self.nodes[function.0 as usize]
    }

    pub(super) fn make(&mut self, node: Node) -> Function {
        if node.low == node.high {
            return node.low;
        }
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Function(self.nodes.len() as u32 - 1)
        })
    }

    /// The function that holds where `variable` has `value`.
    pub(super) fn literal(&mut self, variable: u32, value: bool) -> Function {
        let (low, high) = if value { (FALSE, TRUE) } else { (TRUE, FALSE) };
        self.make(Node { variable, low, high })
    }

    /// Uses up `steps` of the fuel.
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), TooComplex> {
        self.fuel = self.fuel.checked_sub(steps).ok_or(TooComplex)?;
        Ok(())
    }

    /// A new tag, and `root` with that in place of `TRUE`.
    pub(super) fn tag(&mut self, root: Function) -> Result<(Function, Function), TooComplex> {
        let tag = Function(self.nodes.len() as u32);
        self.nodes.push(Node { variable: LEAF, low: tag, high: tag });
        let mut images = FxHashMap::from_iter([(FALSE, FALSE), (TRUE, tag)]);
        for function in self.below(root) {
            self.spend(1)?;
            let Node { variable, low, high } = self.node(function);
            let image = self.make(Node { variable, low: images[&low], high: images[&high] });
            images.insert(function, image);
        }
        Ok((tag, images[&root]))
    }

    /// The disjunction of `functions`. They are joined in pairs, so that each takes part in few
    /// operations. One operation may take `steps` of the fuel.
    pub(super) fn any(
        &mut self,
        mut functions: Vec<Function>,
        steps: usize,
    ) -> Result<Function, TooComplex> {
        while functions.len() > 1 {
            let join = |pair: &[Function]| {
                if self.known.len() > REMEMBERED {
                    self.known = FxHashMap::default();
                }
                let reserve = self.fuel.saturating_sub(steps);
                self.fuel -= reserve;
                let sum = self.apply(Operator::Or, pair[0], pair[pair.len() - 1]);
                self.fuel += reserve;
                sum
            };
            functions = functions.chunks(2).map(join).collect::<Result<_, _>>()?;
        }
        Ok(functions.pop().unwrap_or(FALSE))
    }

    /// The functions that `function` is where `variable`, which is not below its top, is false and
    /// where it is true.
    pub(super) fn branches(&self, function: Function, variable: u32) -> (Function, Function) {
        match self.node(function) {
            node if node.variable == variable => (node.low, node.high),
            _ => (function, function),
        }
    }

    pub(super) fn apply(
        &mut self,
        operator: Operator,
        a: Function,
        b: Function,
    ) -> Result<Function, TooComplex> {
        self.tasks.clear();
        self.results.clear();
        self.tasks.push(Task::Split(a, b));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Split(a, b) => {
                    let (a, b) = (a.min(b), a.max(b));
                    let known = || self.known.get(&(operator, a, b)).copied();
                    if let Some(result) = at_once(operator, a, b).or_else(known) {
                        self.results.push(result);
                        continue;
                    }
                    self.spend(1)?;
                    let variable = self.node(a).variable.min(self.node(b).variable);
                    if variable == LEAF {
                        let union = self.make(Node { variable, low: a, high: b });
                        self.results.push(union);
                        continue;
                    }
                    let [(a_low, a_high), (b_low, b_high)] =
                        [a, b].map(|f| self.branches(f, variable));
                    let (low, high) = (Task::Split(a_low, b_low), Task::Split(a_high, b_high));
                    self.tasks.extend([Task::Join(a, b, variable), high, low]);
                }
                Task::Join(a, b, variable) => {
                    let at = self.results.len() - 2;
                    let (low, high) = (self.results[at], self.results[at + 1]);
                    let result = self.make(Node { variable, low, high });
                    self.known.insert((operator, a, b), result);
                    self.results.truncate(at);
                    self.results.push(result);
                }
            }
        }
        Ok(self.results[0])
    }

    /// The inner nodes of `root`, children first, in an order that depends on the function alone.
    pub(super) fn below(&self, root: Function) -> Vec<Function> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack = vec![(root, false)];
        while let Some((function, children_done)) = stack.pop() {
            if children_done {
                order.push(function);
            } else if self.node(function).variable != LEAF && seen.insert(function) {
                let Node { low, high, .. } = self.node(function);
                stack.extend([(function, true), (high, false), (low, false)]);
            }
        }
        order
    }

    /// Quantifies existentially over each variable `v` without a `kept[v]`, and gives the others
    /// those new numbers, which must rise with `v`.
    pub(crate) fn project(
        &mut self,
        root: Function,
        kept: &[Option<u32>],
    ) -> Result<Function, TooComplex> {
        let mut images = FxHashMap::from_iter([(FALSE, FALSE), (TRUE, TRUE)]);
        for function in self.below(root) {
            let node = self.node(function);
            let (low, high) = (images[&node.low], images[&node.high]);
            let image = match kept[node.variable as usize] {
                Some(variable) => self.make(Node { variable, low, high }),
                None => self.apply(Operator::Or, low, high)?,
            };
            images.insert(function, image);
        }
        Ok(images[&root])
    }

    /// The true variables, if `function` holds for just one valuation of `variables` variables.
    pub(crate) fn valuation(&self, mut function: Function, variables: usize) -> Option<Vec<u32>> {
        let mut holding = Vec::new();
        for variable in 0..variables as u32 {
            let node = self.node(function);
            if node.variable != variable || (node.low != FALSE && node.high != FALSE) {
                return None;
            }
            holding.extend((node.low == FALSE).then_some(variable));
            function = node.low.max(node.high);
        }
        (function == TRUE).then_some(holding)
    }
}

/// The result for `a <= b`, if it needs no look at their nodes.
fn at_once(operator: Operator, a: Function, b: Function) -> Option<Function> {
    match (operator, a) {
        (Operator::And, FALSE) | (Operator::Or, TRUE) => Some(a),
        (Operator::And, TRUE) | (Operator::Or | Operator::Xor, FALSE) => Some(b),
        (Operator::Xor, _) => (a == b).then_some(FALSE),
        _ => (a == b).then_some(a),
    }
}
