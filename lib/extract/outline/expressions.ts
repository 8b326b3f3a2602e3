// The outlines of expressions and patterns.
import type { Value, Visit } from '../../cmt/index.ts';
import type { Anchor, Branch } from '../../facts/index.ts';
import { primitiveOf } from '../primitives.ts';
import { longidentName } from '../versions/nodes.ts';
import { branch, flat, grouped, Kind, lambda, prefixed } from './branches.ts';
import type { Outliner } from './outliner.ts';

/** The generic walk, for what is inside a node. */
interface Insides {
  readonly expression: Visit<Outliner>;
  readonly expressionExtra: Visit<Outliner>;
  readonly pattern: Visit<Outliner>;
  readonly patternExtra: Visit<Outliner>;
}

export class Expressions {
  constructor(private readonly inside: Insides) {}

  #extras(o: Outliner, extras: Value, visit: Visit<Outliner>): void {
    if (o.heap.isBlock(extras)) for (const extra of o.heap.list(extras)) visit(o, o.heap.first(extra));
  }

  readonly visitPattern = (o: Outliner, pattern: Value): void => {
    const { heap, v } = o;
    const description = heap.field(pattern, v.pattern.pat_desc);
    const variant = heap.variant(description);
    const at = (index: number): Value => heap.field(description, index);
    this.#extras(o, heap.field(pattern, v.pattern.pat_extra), this.inside.patternExtra);
    if (variant === v.Tpat_var.tag) return o.bind(at(v.Tpat_var.ident), at(v.Tpat_var.name));
    if (variant === v.Tpat_alias.tag) o.bind(at(v.Tpat_alias.ident), at(v.Tpat_alias.name));
    if (variant === v.Tpat_alias.tag || variant === v.Tpat_value.tag || variant === v.Tpat_any.tag)
      return this.inside.pattern(o, description);
    if (variant === v.Tpat_or.tag) {
      o.alternatives++;
      o.add(flat(Kind.alternatives, o.partsOf(this.inside.pattern, description)));
      return void o.alternatives--;
    }
    const parts = o.partsOf(this.inside.pattern, description);
    if (variant === v.Tpat_tuple.tag) return o.add(grouped(Kind.pattern + variant, parts));
    let anchor: Anchor | undefined;
    if (variant === v.Tpat_constant.tag) anchor = o.constant(heap.field(pattern, v.pattern.pat_loc));
    else if (variant === v.Tpat_construct.tag) {
      const declared = heap.field(at(v.Tpat_construct.description), v.constructorDescription.cstr_loc);
      anchor = o.refer(at(v.Tpat_construct.name), undefined, declared);
    } else if (variant === v.Tpat_record.tag) {
      for (const field of heap.list(at(v.Tpat_record.fields)))
        this.#label(o, heap.first(field), heap.second(field));
    }
    o.add(branch(Kind.pattern + variant, anchor, parts));
  };

  #label(o: Outliner, name: Value, label: Value): Anchor | undefined {
    return o.refer(name, undefined, o.heap.field(label, o.v.label.lbl_loc));
  }

  #of(o: Outliner, expression: Value): readonly Branch[] {
    return o.partsOf(this.visit, expression);
  }

  /** A field that went may have left its effect, which then runs first. */
  #record(o: Outliner, description: Value): Branch | undefined {
    const { heap, v } = o;
    const fields: Branch[] = [];
    const effects: Branch[] = [];
    for (const pair of heap.fields(heap.field(description, v.Texp_record.fields))) {
      const definition = heap.second(pair);
      if (heap.variant(definition) !== v.Overridden.tag) continue;
      const name = heap.field(definition, v.Overridden.name);
      const anchor = this.#label(o, name, heap.first(pair));
      const value = this.#of(o, heap.field(definition, v.Overridden.value));
      if (anchor === undefined && this.#isWritten(o, name)) effects.unshift(...value);
      else if (anchor !== undefined || value.length > 0)
        fields.push({ kind: Kind.field, anchor, parts: value });
    }
    const base = heap
      .fields(heap.field(description, v.Texp_record.base))
      .flatMap((each) => this.#of(o, each));
    o.hoisted = effects;
    return fields.length === 0 ? base[0] : branch(Kind.record, undefined, [...base, ...fields]);
  }

  #isWritten(o: Outliner, name: Value): boolean {
    return o.placeOf(name, longidentName(o, o.heap.field(name, o.v.located.txt))) >= 0;
  }

  /** A list nests as deep as it is long, so its cells become the parts of one node. */
  #construction(o: Outliner, outermost: Value): Branch | undefined {
    const { heap, v } = o;
    const { name, description: constructor, arguments: given, tag } = v.Texp_construct;
    const declared = heap.field(heap.field(outermost, constructor), v.constructorDescription.cstr_loc);
    const anchor = o.refer(heap.field(outermost, name), undefined, declared);
    const isCell = (description: Value): boolean =>
      heap.variant(description) === tag &&
      heap.equals(heap.field(heap.field(description, constructor), v.constructorDescription.cstr_name), '::');
    const values = heap.list(heap.field(outermost, given));
    for (let cell = outermost; isCell(cell) && values.length <= heap.extent;) {
      cell = heap.field(values.at(-1)!, v.expression.exp_desc);
      if (isCell(cell)) values.splice(-1, 1, ...heap.list(heap.field(cell, given)));
    }
    const [only] = values.length === 1 ? values : [];
    const inner = only === undefined ? undefined : heap.field(only, v.expression.exp_desc);
    // An inline record cannot be parted from its constructor, so its effects go before both.
    const isInline = heap.isBlock(
      heap.field(heap.field(outermost, constructor), v.constructorDescription.cstr_inlined),
    );
    if (inner === undefined || !isInline || heap.variant(inner) !== v.Texp_record.tag)
      return branch(
        tag,
        anchor,
        values.flatMap((value) => this.#of(o, value)),
      );
    const record = this.#record(o, inner);
    return this.#afterHoisted(o, branch(tag, anchor, record ? [record] : []));
  }

  #afterHoisted(o: Outliner, node: Branch | undefined): Branch | undefined {
    return o.hoisted.length === 0
      ? node
      : flat(Kind.sequence, [...o.hoisted.splice(0), ...(node ? [node] : [])]);
  }

  /** The compiler makes a `match` of a `let` whose pattern has a constructor, as `let () =` has. */
  #match(o: Outliner, description: Value): Branch | undefined {
    const { heap, v } = o;
    const subject = heap.field(description, v.Texp_match.subject);
    const [first] = heap.list(heap.field(description, v.Texp_match.cases));
    const startOf = (location: Value): number => o.offset(location, v.location.loc_start);
    const pattern = first === undefined ? undefined : heap.field(first, v.case.c_lhs);
    const isTuple = heap.variant(heap.field(subject, v.expression.exp_desc)) === v.Texp_tuple.tag;
    const start = pattern === undefined ? -1 : startOf(heap.field(pattern, v.pattern.pat_loc));
    const isLet = start >= 0 && start < startOf(heap.field(subject, v.expression.exp_loc)) && !isTuple;
    if (isLet && heap.list(heap.field(description, v.Texp_match.cases)).length === 1) {
      const binding = branch(Kind.binding, undefined, [
        ...o.partsOf(this.visitPattern, pattern!),
        ...this.#of(o, subject),
      ]);
      return prefixed(binding ? [binding] : [], this.#of(o, heap.field(first!, v.case.c_rhs)));
    }
    // A tuple that is matched directly is evaluated from left to right, and any other from right to left.
    const parts = o.partsOf(this.inside.expression, description);
    // Of a match on an optional argument, one arm may be left with no subject.
    if (parts.length === 1 && parts[0]!.kind === Kind.arm) return flat(Kind.sequence, parts[0]!.parts);
    return branch(isTuple ? Kind.direct : v.Texp_match.tag, undefined, parts);
  }

  /** `ignore` is the only name that an edit writes. It stands for the statement that it makes. */
  #application(o: Outliner, description: Value): Branch | undefined {
    const { heap, v } = o;
    const parts = o.partsOf(this.inside.expression, description);
    const callee = heap.field(heap.field(description, v.Texp_apply.callee), v.expression.exp_desc);
    const name =
      heap.variant(callee) === v.Texp_ident.tag ? heap.field(callee, v.Texp_ident.name) : undefined;
    const place = name === undefined ? -1 : o.placeOf(name, 'ignore');
    if (place < 0 || !o.bearings.isInserted(place)) return grouped(v.Texp_apply.tag, parts);
    if (primitiveOf(o, heap.field(callee, v.Texp_ident.value))?.name !== '%ignore')
      o.captured.push({ name: 'ignore', at: o.bearings.source.position(place) });
    return flat(Kind.sequence, parts);
  }

  #sequence(o: Outliner, outermost: Value): Branch | undefined {
    const { heap, v } = o;
    const statements: Value[] = [];
    for (let description = outermost; statements.length <= heap.extent;) {
      statements.push(heap.field(description, v.Texp_sequence.first));
      const rest = heap.field(description, v.Texp_sequence.second);
      description = heap.field(rest, v.expression.exp_desc);
      if (heap.variant(description) === v.Texp_sequence.tag) continue;
      statements.push(rest);
      break;
    }
    return flat(
      Kind.sequence,
      statements.flatMap((statement) => this.#of(o, statement)),
    );
  }

  #describe(o: Outliner, expression: Value): Branch | undefined {
    const { heap, v } = o;
    const description = heap.field(expression, v.expression.exp_desc);
    const variant = heap.variant(description);
    switch (variant) {
      case v.Texp_ident.tag: {
        const { name, path, value } = v.Texp_ident;
        const declared = heap.field(heap.field(description, value), v.valueDescription.val_loc);
        return branch(
          variant,
          o.refer(heap.field(description, name), heap.field(description, path), declared),
          [],
        );
      }
      case v.Texp_constant.tag:
        return branch(variant, o.constant(heap.field(expression, v.expression.exp_loc)), []);
      case v.Texp_apply.tag:
        return this.#application(o, description);
      case v.Texp_construct.tag:
        return this.#construction(o, description);
      case v.Texp_function.tag:
        return lambda(variant, o.partsOf(this.inside.expression, description));
      case v.Texp_tuple.tag:
      case v.Texp_try.tag:
        return grouped(variant, o.partsOf(this.inside.expression, description));
      case v.Texp_sequence.tag:
        return this.#sequence(o, description);
      case v.Texp_match.tag:
        return this.#match(o, description);
      case v.Texp_record.tag:
        return this.#afterHoisted(o, this.#record(o, description));
      case v.Texp_field.tag:
      case v.Texp_setfield.tag: {
        const { name, label } = variant === v.Texp_field.tag ? v.Texp_field : v.Texp_setfield;
        const anchor = this.#label(o, heap.field(description, name), heap.field(description, label));
        const parts = o.partsOf(this.inside.expression, description);
        // An assignment that went may have left the effect of its value.
        const isGone = anchor === undefined && this.#isWritten(o, heap.field(description, name));
        return isGone ? flat(Kind.sequence, parts) : branch(variant, anchor, parts);
      }
      case v.Texp_let.tag:
      case v.Texp_open.tag:
      case v.Texp_struct_item.tag: {
        const parts = o.partsOf(this.inside.expression, description);
        return prefixed(
          parts.filter(isPrefix),
          parts.filter((part) => !isPrefix(part)),
        );
      }
      default:
        return branch(variant, undefined, o.partsOf(this.inside.expression, description));
    }
  }

  readonly visit = (o: Outliner, expression: Value): void => {
    this.#extras(o, o.heap.field(expression, o.v.expression.exp_extra), this.inside.expressionExtra);
    o.add(this.#describe(o, expression));
  };
}

function isPrefix({ kind }: Branch): boolean {
  return kind === Kind.binding || kind === Kind.item || kind >= Kind.module;
}
