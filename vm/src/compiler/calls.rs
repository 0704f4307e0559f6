//! Procedure calls.
//!
//! The caller builds the callee's frame on top of its own: a slot for the return address, one for
//! the procedure, then the arguments. The result comes back in the first of these.

use super::{Compiler, Destination};
use crate::code::Instruction;
use segue_syntax::ir::{ExprId, ExprKind};

impl Compiler<'_> {
    pub(super) fn call(
        &mut self,
        id: ExprId,
        operator: ExprId,
        operands: &[ExprId],
        destination: Destination,
    ) {
        if let Some(inlined) = self.analysis.inlined(id) {
            return self.inline(inlined, destination);
        }
        if let ExprKind::Local(name) = self.unit[operator].kind
            && let Some(&target) = self.loops.get(&name)
        {
            return self.repeat(target, operands);
        }
        if !self.primitive(operator, operands, destination) {
            self.plain_call(
                operator,
                operands,
                destination,
                self.wants_first_value(id, destination),
            );
        }
    }

    pub(super) fn plain_call(
        &mut self,
        operator: ExprId,
        operands: &[ExprId],
        destination: Destination,
        takes_first_value: bool,
    ) {
        let level = self.code.level;
        let base = level.top;
        let tail = matches!(destination, Destination::Return);
        let global = self.global(operator).zip(u8::try_from(operands.len()).ok());
        let instruction = if let Some((callee, count)) = global {
            self.code.skip(2, self.target.code);
            self.arguments(operands);
            self.code.import_operands.push((self.code.here(), callee));
            match (tail, callee.global) {
                (true, global) => Instruction::TailCallGlobal { count, base, global },
                (false, global) => Instruction::CallGlobal { count, base, global },
            }
        } else {
            let variable = self.variable_slot(operator);
            self.code.skip(if variable.is_some() { 2 } else { 1 }, self.target.code);
            let callee = variable.unwrap_or_else(|| self.push(operator));
            self.arguments(operands);
            match (tail, operands.len() as u16) {
                (true, count) => Instruction::TailCall { base, count, callee },
                (false, count) => Instruction::Call { base, count, callee },
            }
        };
        self.code.emit(instruction);
        if !tail {
            self.code.return_point(level);
            if takes_first_value {
                self.code.emit(Instruction::FirstValue { slot: base });
            }
            self.deliver(base, destination);
        }
    }

    /// Whether the result of the call `id` is cut down to one value.
    fn wants_first_value(&self, id: ExprId, destination: Destination) -> bool {
        self.unit.takes_first_value
            && !matches!(destination, Destination::Discard)
            && !self.form_results.contains(&id)
    }

    /// Notes the expressions in the form's tail position. They are not compiled as tail calls, but
    /// must keep all their values for a REPL to show.
    pub(super) fn find_form_results(&mut self) {
        let mut waiting = Vec::from_iter(self.unit.takes_first_value.then_some(self.unit.root));
        while let Some(id) = waiting.pop() {
            self.form_results.insert(id);
            match &self.unit[id].kind {
                ExprKind::If(_, then, otherwise) => waiting.extend([then, otherwise]),
                ExprKind::Sequence(forms) => waiting.extend(forms.last()),
                ExprKind::Let { body, .. } | ExprKind::Letrec { body, .. } => waiting.push(*body),
                _ => waiting.extend(self.analysis.inlined(id).map(|it| it.clause.body)),
            }
        }
    }

    fn arguments(&mut self, operands: &[ExprId]) {
        for &operand in operands {
            self.push(operand);
        }
    }
}
