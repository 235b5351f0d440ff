//! The image of a lowering, with its schema and rules.

use smalti_image::{Pack, choice, record, wrappers};
use smol_str::SmolStr;

use crate::compile::{Origin, Origins};
use crate::plan::{Action, Capture, EdgeRule};
use crate::schema::Interner;
use crate::{
    Combinator, Constant, FieldId, Fixity, LoweringPlan, NodeKind, Operator, Repeat, Report, Rule,
    RuleId, RuleRole, Rules, Schema, Severity,
};

wrappers!(RuleId, NodeKind, FieldId);

record!(Rules { rules, operators });
record!(Rule { name, node, role, alternatives, covers, at });
choice!(RuleRole { Inline, Sort, Reading(sort) });
choice!(Combinator {
    Literal(kinds), Class(name, kinds), Rule(id), Except(id, others), Sequence(parts), Choice(parts),
    Repeat(list), Node(kind, body), Field { name, binds, body }, Constant(name, value), Peek(body),
    Guard(guard), Context { with, without, body }, Above(token, body), Report(report),
});
record!(Repeat { item, may_be_empty, separator, trailing });
choice!(Constant { Flag(flag), Null, Text(text) });
record!(Report { severity, message, when, unless });
choice!(Severity { Warning, Error });
record!(Operator { sort, token, fixity, level });
choice!(Fixity { Prefix, Left, Right, None });

record!(Schema { rules, kinds, field_names, constants, origins; fields });
record!(Origins { copies, positions });
record!(Origin { rule, alternative, within });

record!(LoweringPlan { schema, edges, actions, reports, forms, readings });
record!(EdgeRule { capture, actions });
choice!(Capture { Nothing, Leaf { kind, field, size }, Term { field, reading, with, without } });
choice!(Action {
    Open(kind, field), Close, Constant(field, index), Peek { kind, field, size }, Report(index),
});

impl Pack for Interner {
    fn pack(&self, out: &mut Vec<u8>) {
        self.names.pack(out);
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Interner> {
        Some(Interner::of(&Vec::<SmolStr>::unpack(bytes)?))
    }
}
