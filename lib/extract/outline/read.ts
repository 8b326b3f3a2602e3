// Reads the outline of a typed tree.
import { type Compiler, makeWalker, type Open, type Type, type Visit } from '../../cmt/index.ts';
import type { Outline } from '../../facts/index.ts';
import { isCompilersArgument } from '../versions/nodes.ts';
import { isMovedDefault, losesLabel, noteRebinding } from './bindings.ts';
import { branch, Kind } from './branches.ts';
import { Expressions } from './expressions.ts';
import { type Bearings, Outliner } from './outliner.ts';

function makeVisit({
  layout,
  vocabulary: v,
}: Compiler): Readonly<Record<'structure' | 'signature', Visit<Outliner>>> {
  const node = (kind: number, type: Type): Visit<Outliner> => {
    let visit: Visit<Outliner> | undefined;
    return (o, value) => o.add(branch(kind, undefined, o.partsOf((visit ??= inside(type)), value)));
  };
  const defining =
    (type: string, ident: number, name: number, isOptional = false): Visit<Outliner> =>
    (o, value) => {
      const field = o.heap.field(value, ident);
      for (const each of isOptional ? o.heap.fields(field) : [field])
        o.define(each, o.heap.field(value, name));
      inside(type)(o, value);
    };
  const constraining =
    (slot: number): Visit<Outliner> =>
    (o, value) =>
      inside('Typedtree.type_declaration')(o, o.heap.field(value, slot));
  const item =
    (type: string, slot: number): Visit<Outliner> =>
    (o, value) => {
      const location = o.heap.field(value, slot);
      const [start, reached] = [o.offset(location, v.location.loc_start), o.reached];
      const parts = o.partsOf(inside(type), value);
      // A deriver puts its items at the place of their declaration, and writes them anew when that changes.
      if (start >= reached) o.add(branch(Kind.item, undefined, parts));
      o.reached = Math.max(reached, o.offset(location, v.location.loc_end));
    };
  const items =
    (type: string): Visit<Outliner> =>
    (o, value) => {
      const outer = o.reached;
      o.reached = 0;
      inside(type)(o, value);
      o.reached = outer;
    };
  const { visitor, inside } = makeWalker<Outliner>(layout, {
    path: (o, _, path, longident) => longident !== undefined && o.refer(longident, path, undefined),
    named: {
      'Typedtree.expression': (o, value) => expressions.visit(o, value),
      'Typedtree.pattern_data': (o, value) => expressions.visitPattern(o, value),
      'Typedtree.case': node(Kind.arm, ['Typedtree.case', '?']),
      'Typedtree.value_binding': (o, value) => {
        const parts = o.partsOf(inside('Typedtree.value_binding'), value);
        noteRebinding(o, value);
        if (isCompilersArgument(o, value)) o.add(parts[0]);
        else if (!isMovedDefault(o, value)) o.add(branch(Kind.binding, undefined, parts));
      },
      Tparam_optional_default: (o, value) => {
        const pattern = o.heap.field(value, v.Tparam_optional_default.pattern);
        const parts = [
          ...o.partsOf(expressions.visitPattern, pattern),
          ...o.partsOf(expressions.visit, o.heap.field(value, v.Tparam_optional_default.value)),
        ];
        if (!losesLabel(o, pattern)) o.add(branch(Kind.binding, undefined, parts));
      },
      'Typedtree.module_expr': (o, value) => {
        // The compiler puts a constraint around a structure in which a name is shadowed, and a removal can end that.
        const parts = o.partsOf(inside('Typedtree.module_expr'), value);
        o.add(
          parts.length === 1 && parts[0]!.kind === Kind.module
            ? parts[0]
            : branch(Kind.module, undefined, parts),
        );
      },
      'Typedtree.structure': items('Typedtree.structure'),
      'Typedtree.structure_item': item('Typedtree.structure_item', v.structureItem.str_loc),
      'Typedtree.type_declaration': defining('Typedtree.type_declaration', v.type.typ_id, v.type.typ_name),
      // A constraint has the identifier of the type that it constrains, and does not define that.
      Twith_type: constraining(v.Twith_type.type),
      Twith_typesubst: constraining(v.Twith_typesubst.type),
      'Typedtree.module_binding': defining(
        'Typedtree.module_binding',
        v.moduleBinding.mb_id,
        v.moduleBinding.mb_name,
        true,
      ),
      'Typedtree.module_declaration': defining(
        'Typedtree.module_declaration',
        v.moduleDeclaration.md_id,
        v.moduleDeclaration.md_name,
        true,
      ),
      'Typedtree.module_type_declaration': defining(
        'Typedtree.module_type_declaration',
        v.moduleTypeDeclaration.mtd_id,
        v.moduleTypeDeclaration.mtd_name,
      ),
    },
  });
  const expressions: Expressions = new Expressions({
    expression: inside('Typedtree.expression_desc'),
    expressionExtra: visitor('Typedtree.exp_extra'),
    pattern: inside(['Typedtree.pattern_desc', '?']),
    patternExtra: visitor('Typedtree.pat_extra'),
  });
  return { structure: visitor('Typedtree.structure'), signature: visitor('Typedtree.signature') };
}

const visits = new Map<Compiler, ReturnType<typeof makeVisit>>();

/** `located` is the name that the tree's positions give the source. */
export function readOutline(open: Open, located: string, bearings: Bearings): Outline {
  return open((heap, compiler) => {
    const v = compiler.vocabulary;
    if (!visits.has(compiler)) visits.set(compiler, makeVisit(compiler));
    const { structure, signature } = visits.get(compiler)!;
    const o = new Outliner(heap, v, bearings, Buffer.from(located).toString('latin1'));
    const annotations = heap.field(heap.root, v.cmt.cmt_annots);
    const isInterface = heap.variant(annotations) === v.Interface.tag;
    const parts = isInterface
      ? o.partsOf(signature, heap.field(annotations, v.Interface.signature))
      : o.partsOf(structure, heap.field(annotations, v.Implementation.structure));
    return o.finish(branch(Kind.module, undefined, parts));
  });
}
