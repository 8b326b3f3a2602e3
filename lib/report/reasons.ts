// The words for each reason. Everywhere else, reasons are data.
import type { Chain, Reason } from '../findings/index.ts';
import type { Observer } from '../graph/index.ts';
import type { Threat } from '../ocaml/index.ts';

function observer(by: Observer): string {
  switch (by.kind) {
    case 'text':
      return `${by.file}, which is read as text`;
    case 'unknown':
      return `a function of unknown origin in ${by.file}`;
    case 'external':
    case 'functor':
      return `the ${by.kind} ${by.name}`;
    case 'library':
    case 'implementation':
      return by.name.replace(/^Stdlib\./, '');
    case 'call':
      return `${/^\w/.test(by.name) ? by.name : `( ${by.name} )`} in ${by.file}`;
  }
}

const threats: Readonly<Record<Threat, string>> = {
  layout: 'the layout of its type can be seen by',
  hashed: 'its type can be hashed by',
  compared: 'its type can be compared by',
  identity: 'the identity of its values can be seen by',
};

const remarks = {
  'always-given': 'it is always given',
  'never-given': 'it is never given',
  'unit-pattern': 'this matches a unit, which `()` would say',
  'let-unit': '`let () = a in b` is `a; b`',
  'let-return': '`let x = e in x` is `e`',
  'optional-in-argument': 'this parameter is a function with an optional argument, which few functions fit',
};

const roles = {
  forced: 'is linked whole, and may have an effect when it is loaded',
  foreign: 'brings C code or flags for the linker',
  guide: 'tells dune how to build a preprocessor or inline tests',
  implementation: 'implements a virtual library',
  rewriter: 'is a preprocessor',
  threads: 'changes how the program runs',
  unknown: 'could not be read',
  varying: 'is another library in another build, which may be needed there',
};

const doubts = {
  twin: 'replaces a library in another build, and its users there may need it',
  public: 'is public and not closed by closed_world, so its outside users may rely on it',
  optional: 'is optional, so its libraries decide whether it is built',
  program: 'loads other code or is loaded by it, and that code may need any library',
  unread: 'has code or flags that cannot be read, which may need it',
};

/** A clause that follows a colon. */
export function reasonText(reason: Reason): string {
  switch (reason.kind) {
    // What the graph asks to keep.
    case 'unreadable-signature':
      return `${reason.file} matches it against a signature that could not be read`;
    case 'uneditable': {
      const where = reason.file === undefined ? 'derived code' : `${reason.file}, where it cannot be edited`;
      return `${reason.use === 'matched' ? 'its type' : 'it'} is ${reason.use} in ${where}`;
    }
    case 'unresolved':
      return `${reason.file} uses this name, ${reason.through === 'type' ? 'with a type' : 'through a module'} that could not be resolved`;
    case 'ocamldep':
      return `without it, ocamldep would take ${reason.name} here for ${reason.unit}`;
    case 'shadow':
      return `it may be there to hide another ${reason.what} ${reason.name}, so that nothing uses that`;
    case 'quoted':
      return `a string in ${reason.file} names it, and may be code that the program writes`;
    case 'checked':
      return `${reason.file} has the compiler check a module against its signature`;
    case 'covers':
      return `it hides an earlier item of its signature, which ${reason.file} would then have to provide`;
    case 'spelled':
      return 'its definition uses __FUNCTION__, which gives its name';
    case 'forces':
      return `a match in ${reason.file} forces a lazy value, even in an arm that does not match`;
    case 'orders':
      return `without its arm for an exception, a match in ${reason.file} would evaluate its tuple in another order`;
    case 'derived-from':
      return `${reason.name} is derived from its type, and may list or count what is in that`;
    case 'outside':
      return `it is named in ${reason.file}, outside the workspace`;
    case 'text':
      return `it is named in ${reason.file}${reason.isPart ? ', in a part that' : ', which'} is read as text`;

    // The keep rules.
    case 'declared-dependency':
      return `it may be there to load ${reason.unit} first, which may have an effect`;
    case 'exposed':
      return `${threats[reason.how]} ${observer(reason.by)}`;
    case 'exposed-module':
      return `it is in a first-class module, and ${threats[reason.how]} ${observer(reason.by)}`;
    case 'rival-record':
      return `without it, the record in ${reason.file}, line ${reason.line} could be taken for a ${reason.rival}`;
    case 'watched':
      return `it may be there to keep its value alive for ${observer(reason.by)}`;
    case 'shared-closure':
      return `without it a closure could be shared, and closures are told apart by ${observer(reason.by)}`;
    case 'loads-stubs':
      return `it is the last link to ${reason.file}, which may have an effect when it is loaded`;
    case 'last-members':
      return reason.isRecord
        ? 'no field of its record is read, and a record needs one'
        : 'no constructor of its type is built, so they may only tell types apart';
    case 'last-parameter':
      return 'its function needs it, to delay its body or to let an optional argument be left out';
    case 'unimplemented':
      return 'no function implements its signature, so nothing shows that it is unused';
    case 'shape':
      return `the way it is written in ${reason.file}, line ${reason.line} cannot be edited`;
    case 'default':
      return 'it is never given, but its default could mean something else as a `let`';
    case 'supplied':
      return `its value in ${reason.file}, line ${reason.line} may have an effect, or cannot be edited`;
    case 'last-arm':
      return `a match in ${reason.file} would have no arm left`;
    case 'effect-order':
      return `its value in ${reason.file}, line ${reason.line} may have an effect, which must stay in its order`;
    case 'recursive-order':
      return `without it, the bindings in ${reason.file}, line ${reason.line} would lose their \`rec\`, and run in another order`;
    case 'suspends':
      return `without it a lazy value would start out forced, which ${reason.file} can tell`;
    case 'shared-copy':
      return `without it, ${reason.file}, line ${reason.line} would share a mutable record that it now copies`;
    case 'effect-in-base':
      return `the record that ${reason.file}, line ${reason.line} copies it from may have an effect`;
    case 'effect-in-target':
      return `the record that ${reason.file} assigns it in is computed with an effect`;
    case 'uses-member':
      return `without it the compiler would warn about ${reason.name}, which has to stay`;
    case 'builds-exception':
      return `without it the compiler would warn that ${reason.name} is matched and never built`;
    case 'tested-export':
      return 'only inline tests use it, and a release build, which drops them, would call it unused';
    case 'stranded':
      return `its definition ${reason.file === undefined ? 'may have an effect' : `in ${reason.file} cannot be edited`}, and the compiler would call that unused`;
    case 'last-link':
      return `it is the last link to ${reason.unit}, which may have an effect when it is loaded`;
    case 'plugin-link':
      return `it is the last link to ${reason.unit}, which a plugin may need the program to have`;
    case 'load-order':
      return `it makes ${reason.first} load before ${reason.second ?? 'others'}, and one may change what the other does`;

    // The entries of `(libraries ...)`.
    case 'links':
      return `it ${reason.library === undefined ? '' : `leads to ${reason.library}, which `}${roles[reason.role]}`;
    case 'entry-in-doubt':
      return `${reason.user} ${doubts[reason.doubt]}`;
    case 'reached':
      return `${reason.user} gets ${reason.library} through it`;
    case 'link-order':
      return `it makes ${reason.user} load ${reason.first} before ${reason.second}, and one may change what the other does`;
    case 'seen-through':
      return 'the compiler may need it to see through a type';
    case 'headers':
      return "the stanza's C code may include its headers";
    case 'no-modules':
      return 'it has no module here, so it may be there for another compiler';
    case 'unneeded-package':
      return 'no stanza needs it, so it may leave the depends of its package';
    case 'idle-rewriter':
      return 'no source has an extension or an attribute for it to rewrite';
    case 'entry-setting':
      return 'the keep setting names it';
    case 'entry-in-text':
      return `${reason.file} names one of its modules, in code that this build does not compile`;

    // The user and the compiler.
    case 'deprecated':
      return 'it is deprecated, and goes once the settings no longer say (deprecate)';
    case 'would-alert':
      return 'other unused code that stays names it, so the compiler would warn if it were deprecated';
    case 'no-val':
      return 'only a `val` can be deprecated, and it has no interface';
    case 'baseline':
      return 'it is in the baseline';
    case 'kind-not-listed':
      return `the kinds setting does not list ${reason.what}`;
    case 'retracted':
      return `removing it did not compile: ${reason.message}`;

    case 'failed':
      return `removing it made ${reason.trial} fail: ${reason.message}`;
    case 'altered':
      return `removing it changed ${reason.name === undefined ? 'how the code is grouped' : `what ${reason.name} means`} in ${reason.file}, line ${reason.line}`;

    // Removals and advice.
    case 'name-only':
      return 'only its name goes, since its definition may have an effect';
    case 'tests-only':
      return 'used only by tests';
    case 'empty-file':
      return 'it is empty and unused, and ready to delete';
    case 'opt-in':
      return reason.since
        ? reasonText(reason.since)
        : `it is unused, and goes once the kinds setting lists ${reason.what}`;
    case 'uncalled':
      return 'nothing calls it';
    case 'remark':
      return remarks[reason.remark];
    case 'given': {
      const { how, given, omitted, total } = reason;
      if (how === 'often') return `it is given by ${given} of ${total} calls`;
      if (how === 'seldom') return `it is given by only ${total - omitted} of ${total} calls`;
      return `it is ${how} given, by ${total === 1 ? 'its only call' : `${how === 'always' ? 'all' : 'any of'} ${total} calls`}`;
    }
    case 'few-uses':
      return `it is used ${reason.count === 1 ? 'once' : `${reason.count} times`}: ${reason.places.join(', ')}`;
    case 'cited':
      return `a comment cites ${reason.name}, which goes`;
  }
}

/** What makes the first step of a chain stay, to follow its name. */
export function causeText({ kept, root }: Chain): string {
  if (kept) return `is kept: ${reasonText(kept)}`;
  switch (root?.kind) {
    case undefined:
      return 'is required by a signature or a type outside the workspace';
    case 'loaded':
      return 'runs when its module is loaded';
    case 'unedited':
      return 'is in code that is not edited';
    case 'main':
      return 'is the main module of a program';
    case 'compile-only':
      return 'is in a test that runs nothing, and so only has to compile';
    case 'wanted':
      return 'is kept on purpose, by an attribute or an underscore';
    case 'api':
      return `is part of the API of the installed library ${root.library}`;
    case 'setting':
      return `is kept by the setting (keep ${root.pattern})`;
  }
}
