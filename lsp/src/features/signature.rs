//! Signature help: the form that the cursor is in, and which of its operands.

use super::describe::{Description, Signature};
use crate::analysis::View;
use crate::tree::Tree;

pub(crate) struct Help {
    pub description: Description,
    /// The signature that fits what is written.
    pub active: usize,
    /// For each signature, the parameter that the cursor is at.
    pub parameters: Vec<Option<usize>>,
}

pub(crate) fn signature_help(view: View, offset: u32) -> Option<Help> {
    let tree = Tree::new(view.text());
    tree.lists_around(offset).take(3).find_map(|list| {
        let name = tree.head(list)?;
        let ranges: Vec<_> = tree.children(Some(list)).map(|it| &tree.items[it].range).collect();
        let head = view.span(ranges[0].start, ranges[0].end);
        let known = view.occurrences_at(head.start).first().filter(|it| it.span == head);
        let target = known.map(|it| it.target).or_else(|| view.analysis.lookup(name, head))?;
        let description = view.analysis.describe(target, name);
        let operand = ranges[1..].iter().take_while(|range| range.end < offset).count();
        let at = |operand| description.signatures.iter().map(move |it| parameter_for(it, operand));
        let last = operand.max(ranges.len().saturating_sub(2));
        let active = at(last).position(|it| it.is_some()).unwrap_or(0);
        let parameters: Vec<_> = at(operand).collect();
        (!parameters.is_empty()).then_some(Help { description, active, parameters })
    })
}

fn parameter_for(signature: &Signature, operand: usize) -> Option<usize> {
    let repeated = signature.parameters.iter().position(|it| it.ends_with(" ..."));
    Some(operand.min(repeated.unwrap_or(operand))).filter(|&it| it < signature.parameters.len())
}
