//! Copies logic from one circuit to another, with some of its nodes replaced.

use super::gates::{Circuit, LOW, Node, Signal};

pub struct Copier<'a> {
    from: &'a Circuit,
    copies: Vec<Option<Signal>>,
    /// States that have been copied without their next values.
    open: Vec<usize>,
}

impl<'a> Copier<'a> {
    pub fn new(from: &'a Circuit) -> Self {
        let mut copies = vec![None; from.nodes.len()];
        copies[0] = Some(LOW);
        Self { from, copies, open: Vec::new() }
    }

    /// Makes `copy` stand for `original`. An input that nothing stands for gets a new one.
    pub fn replace(&mut self, original: Signal, copy: Signal) {
        self.copies[original.node()] = Some(copy.is(original.is_plain()));
    }

    /// What stands for `original`, if anything has needed it.
    pub fn find(&self, original: Signal) -> Option<Signal> {
        Some(self.copies[original.node()]?.is(original.is_plain()))
    }

    pub fn copy(&mut self, to: &mut Circuit, original: Signal) -> Signal {
        if let Some(copy) = self.find(original) {
            return copy;
        }
        let mut due = vec![original.node()];
        while let Some(&node) = due.last() {
            match self.make(to, node) {
                Ok(copy) => self.copies[due.pop().unwrap_or(node)] = Some(copy),
                Err(missing) => due.push(missing.node()),
            }
        }
        self.copy(to, original)
    }

    /// The copy of `node`, or a source that must be copied first. A constant spares the others.
    fn make(&mut self, to: &mut Circuit, node: usize) -> Result<Signal, Signal> {
        let need = |signal| self.find(signal).ok_or(signal);
        Ok(match self.from.nodes[node] {
            Node::Low => LOW,
            Node::Input => to.input(),
            Node::State { first, .. } => {
                let state = to.state(need(first)?);
                self.open.push(node);
                state
            }
            Node::And(a, b) if need(a)? == LOW || need(b)? == LOW => LOW,
            Node::And(a, b) => to.and(need(a)?, need(b)?),
            Node::Choose(select, high, low) => match need(select)?.level() {
                Some(level) => need(if level { high } else { low })?,
                None => to.choose(need(select)?, need(high)?, need(low)?),
            },
        })
    }

    /// Gives every state that has been copied its next value.
    pub fn close(&mut self, to: &mut Circuit) {
        while let Some(node) = self.open.pop() {
            let state = Signal::of(node);
            let (copy, next) = (self.copy(to, state), self.copy(to, self.from.next(state)));
            to.set_next(copy, next);
        }
    }
}
