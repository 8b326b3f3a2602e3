import path from 'node:path';
import { type Compiler, Heap, makeWalker, type Open, readCmt, type Value } from '../cmt/index.ts';
import { compact, tableOf } from '../collections.ts';
import { PruneError } from '../error.ts';
import type { Compiled, Namespace } from '../facts/index.ts';
import { enabledWarnings } from '../ocaml/index.ts';
import { NOWHERE, readable } from '../source/index.ts';
import { readClassDescription, readClassField, readClassTypeField, readMethodType } from './classes.ts';
import { readExpression } from './expressions.ts';
import { readSignature, readStructure } from './items.ts';
import { readCoercion, readDependentArrow, readModule, readModuleType, readPackageType } from './modules.ts';
import { readSolePattern } from './patterns.ts';
import { Reader, type Walks } from './reader.ts';
import { loadPathOf, sourceHashOf } from './versions/nodes.ts';

/** What the path in each node names, where the generic walk meets it. */
const namespaces: Readonly<Record<string, Namespace>> = {
  Ttyp_constr: 't',
  Ttyp_class: 't',
  Ttyp_open: 'm',
  Tpat_type: 't',
  Tpat_open: 'm',
  Tcty_constr: 't',
  'Typedtree.package_type': 's',
};
const runtimeNamespaces: Readonly<Record<string, Namespace>> = {
  Tcl_ident: 't',
  Texp_new: 't',
  Text_rebind: 'x',
  Texp_extension_constructor: 'x',
};

function readPath(r: Reader, holder: string, path: Value, longident?: Value): void {
  const mentioned = namespaces[holder];
  if (holder === 'Tcl_ident' || holder === 'Tcty_constr') r.inherits.add(r.owner, r.paths.intern(path, 't'));
  if (holder === 'Text_rebind' || holder === 'Texp_extension_constructor')
    r.builds.add(r.owner, r.paths.intern(path, 'x'));
  if (mentioned === 't') return r.mention(r.paths.shared(path, 't'), longident);
  if (mentioned) return r.mention(r.paths.intern(path, mentioned), longident);
  // A path of unknown meaning is taken as a use of everything that it could name.
  const used = runtimeNamespaces[holder];
  for (const namespace of used ? [used] : (['m', 'v', 't', 's', 'x'] as const)) {
    r.use(
      r.paths.intern(path, namespace),
      longident === undefined ? NOWHERE : r.start(r.where(longident)),
      longident,
    );
  }
}

function makeWalks({ layout }: Compiler): Walks {
  const { visitor, inside } = makeWalker<Reader>(layout, {
    path: readPath,
    named: {
      'Typedtree.expression': readExpression,
      'Typedtree.pattern_data': (r, pattern) =>
        readSolePattern(r, pattern, { mode: 'opaque', scope: r.owner }),
      'Typedtree.module_expr': readModule,
      'Typedtree.module_type': readModuleType,
      'Typedtree.class_expr_desc': readClassDescription,
      'Typedtree.package_type': readPackageType,
      Texp_coerce: readCoercion,
      'Typedtree.class_field': readClassField,
      'Typedtree.class_type_field': readClassTypeField,
      OTtag: readMethodType,
      Ttyp_functor: readDependentArrow,
    },
  });
  return {
    expression: readExpression,
    expressionParts: inside('Typedtree.expression_desc'),
    expressionExtra: visitor('Typedtree.exp_extra'),
    patternParts: inside(['Typedtree.pattern_desc', '?']),
    patternExtra: visitor('Typedtree.pat_extra'),
    coreType: visitor('Typedtree.core_type'),
    packageTypeParts: inside('Typedtree.package_type'),
    typeKind: visitor('Typedtree.type_kind'),
    extensionKind: visitor('Typedtree.extension_constructor_kind'),
    classExpression: visitor('Typedtree.class_expr'),
    classExpressionParts: inside('Typedtree.class_expr_desc'),
    classField: inside('Typedtree.class_field'),
    classTypeField: inside('Typedtree.class_type_field'),
    classType: visitor('Typedtree.class_type'),
    moduleParts: inside('Typedtree.module_expr_desc'),
    moduleTypeParts: inside('Typedtree.module_type_desc'),
    constraintParts: inside('Typedtree.with_constraint'),
    structureItemParts: inside('Typedtree.structure_item_desc'),
    signatureItemParts: inside('Typedtree.signature_item_desc'),
    structure: readStructure,
    signature: readSignature,
  };
}

const walks = new Map<Compiler, Walks>();

function extract(tree: string, heap: Heap, compiler: Compiler): Compiled | undefined {
  const v = compiler.vocabulary;
  const at = (index: number): Value => heap.field(heap.root, index);
  const optionalString = (index: number): string =>
    heap.fields(at(index)).map((text) => heap.string(text))[0] ?? '';
  const source = readable(optionalString(v.cmt.cmt_sourcefile)).replaceAll('\\', '/');
  const annotations = at(v.cmt.cmt_annots);
  const isInterface = heap.variant(annotations) === v.Interface.tag;
  if (!isInterface && heap.variant(annotations) !== v.Implementation.tag) return undefined;
  if (!walks.has(compiler)) walks.set(compiler, makeWalks(compiler));
  const words = heap.fields(at(v.cmt.cmt_args));
  const valuesOf = (flag: string): string[] =>
    words.filter((_, i) => i > 0 && heap.equals(words[i - 1]!, flag)).map((word) => heap.string(word));
  const warnings = enabledWarnings(valuesOf('-w'));
  const r = new Reader(heap, v, walks.get(compiler)!, /\.pp\.mli?$/.test(source), warnings);
  const top = isInterface
    ? readSignature(r, heap.field(annotations, v.Interface.signature))
    : readStructure(r, heap.field(annotations, v.Implementation.structure));
  const { selfNaming, choices, records, assignments, instances, calls, remarks } = r;
  const { terms } = r.evaluation;
  const { headers, applications, unpackings, shells, messages, inputs } = r;
  return {
    facts: {
      unit: heap.string(at(v.cmt.cmt_modname)),
      isInterface,
      tree,
      source,
      digest: Buffer.from(optionalString(v.cmt.cmt_source_digest), 'latin1').toString('hex'),
      hash: sourceHashOf(compiler),
      located: readable(r.located ?? '').replaceAll('\\', '/'),
      warnings,
      opened: valuesOf('-open'),
      bindsIgnore: r.bindsIgnore,
      top,
      paths: r.paths.finish(),
      pieces: tableOf(r.pieces),
      modules: tableOf(r.modules),
      terms: () => tableOf(terms),
      uses: compact(r.uses),
      inlined: [...r.inlined],
      members: tableOf(r.members),
      mentions: r.mentions.pairs,
      links: r.links.pairs,
      memberUses: r.memberUses.pairs,
      builds: r.builds.pairs,
      coercions: r.coercions.pairs,
      captures: r.captures,
      droppable: r.droppable,
      postponed: r.postponed,
      quoted: r.quoted,
      marshalsClosures: r.marshalsClosures,
      suspensions: r.suspensions,
      fieldPatterns: r.fieldPatterns.pairs,
      supplies: r.supplies.pairs,
      handled: r.handled.pairs,
      inherits: r.inherits.pairs,
      ...{ selfNaming, choices, records, assignments, instances, calls, remarks },
      ...{ headers, applications, unpackings, shells, messages, inputs },
    },
    loadPath: loadPathOf(heap, compiler, at(v.cmt.cmt_loadpath)),
    derived: compiler.derived ? compiler.number : undefined,
  };
}

/** A tree was too deep for the stack of this thread. */
export class TooDeep extends PruneError {}

/** The facts of a `.cmt` or `.cmti` file. There are none for a pack, or for a file that did not type-check. */
export function readCompiled(file: string, open: Open = (read) => readCmt(file, read)): Compiled | undefined {
  try {
    return open((heap, compiler) => extract(path.basename(file), heap, compiler));
  } catch (error) {
    if (!(error instanceof RangeError) || !error.message.includes('call stack')) throw error;
    throw new TooDeep(`Cannot read ${file}: it is damaged, or its code is nested too deeply.`);
  }
}
