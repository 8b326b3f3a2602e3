// Code in which an effect is hard to see, or whose meaning hangs on a part that may go.
import { construction, someType } from './data.ts';
import { atom, expression, marked, print } from './expressions.ts';
import { alternatives, gap } from './layout.ts';
import { cases } from './patterns.ts';
import { binding, local, qualifier, under } from './scope.ts';

/** Each evaluates `e` once, and does nothing else. */
const disguises = [
  (e) => `(fun () -> ${e}) ()`,
  (e) => `let later () = fun () -> ${e} in later () ()`,
  (e) => `let module Alias = List in Alias.fold_left (fun _ _ -> ${e}) 0 [ 1 ]`,
  (e) => `let module More = struct include List end in More.length (More.map (fun () -> ${e}) [ () ])`,
  (e) => `let module T = struct type t = unit -> int end in let f : T.t = fun () -> ${e} in Fun.id f ()`,
  (e) =>
    `let module Run (X : sig val f : unit -> int end) = struct let n = X.f () end in ` +
    `let module Ran = Run (struct let f () = ${e} end) in Ran.n`,
  (e) => `let give ?(n = ${e}) () = n in give ()`,
  (e) => `let own = ref 0 in own := ${e}; !own`,
  (e) => `let ( let* ) x f = f x in let* () = () in ${e}`,
  (e) => `let call ~f ~x = f x in call ~x:() ~f:(fun () -> ${e})`,
];

/** These hide a function too well for the tool to tell that it is pure. */
const deepDisguises = [
  (e) => `match lazy (${e}) with lazy n -> n`,
  (e) => `(fst ((fun () -> ${e}), 0)) ()`,
  (e) => `Seq.fold_left ( + ) 0 (Seq.map (fun () -> ${e}) (Seq.return ()))`,
  (e) => `let slot = ref (fun () -> 0) in slot := (fun () -> ${e}); !slot ()`,
  (e) => `(object method get = ${e} end)#get`,
];

/** The same value by a detour. If `text` has no effect, the tool must see that the whole has none. */
export function disguised(at, text) {
  return `(${at.random.pick(disguises)(text)})`;
}

function concealment(at, depth, owed) {
  const text = `(${print(at, expression(at, depth, owed))}; ${atom(at)})`;
  return `(${at.random.pick([...disguises, ...deepDisguises])(text)})`;
}

/** A match before an `else`, with an `if` in each arm but the last, or with a `;` after each. */
function statementMatch(at, depth, owed) {
  const type = someType(at, ({ constructors, sealed }) => constructors && !sealed);
  if (!type) return;
  const [first, rest] = at.random.deal(owed, 2);
  const [subject, all, isClosed] = [
    construction(at, type, depth, first),
    cases(at, type),
    at.random.chance(0.5),
  ];
  const texts = all.map(({ text, bound, needs }, i) => {
    const arm = binding(under(at, ...needs), bound);
    const statement = print(arm, expression(arm, 0, bound));
    const condition = i < all.length - 1 ? `if ${atom(arm)} > 40 then ` : '';
    return `${text} -> ${condition}${statement}${isClosed ? ';' : ''}`;
  });
  const choice = `match ${subject} with${alternatives(at, texts)}`;
  const statement = isClosed
    ? `begin ${choice}${gap(at)}end`
    : `(if ${atom(at)} > 30 then ${choice}${gap(at)}else ${print(at, '0')})`;
  return `(${statement}; ${expression(at, depth, rest)})`;
}

/** Without the `let`, the tuple would be evaluated the other way round. */
function matchedTuple(at, depth, owed) {
  const [variable, [first, second]] = [local(at), at.random.deal(owed, 2)];
  at.graph.keeps(at.guard, variable.node);
  const value = atom(at);
  const parts = [[...first, variable], second].map(
    (hand) => `(${print(at, '0')}; ${expression(binding(at, [variable]), depth + 1, hand)})`,
  );
  return `(match let ${variable.name} = ${value} in (${parts.join(', ')}) with left, right -> left - right)`;
}

/** A constructor that is built only for a field, which only an arm with that constructor reads. */
function testedField(at, depth, owed) {
  const holds = ({ payload }) => payload?.constructors && !payload.sealed;
  const type = someType(at, ({ fields, sealed }) => fields?.some(holds) && !sealed);
  if (!type) return;
  const [field, [first, rest]] = [at.random.pick(type.fields.filter(holds)), at.random.deal(owed, 2)];
  const { name, node, ints } = at.random.pick(field.payload.constructors);
  at.graph.keeps(at.guard, field.node);
  const tested = `${qualifier(at, field.payload)}${name}${ints === 0 ? '' : ' _'}`;
  const hit = `{ ${qualifier(at, type)}${field.name} = ${tested}; _ } -> ${marked(under(at, node), 0, [])}`;
  return `(match ${construction(at, type, depth, first)} with ${hit} | _ -> ${expression(at, depth, rest)})`;
}

function ownIgnore(at, depth, owed) {
  const [first, rest] = at.random.deal(owed, 2);
  const use = `ignore ${expression(at, 0, first)}`;
  return `(let ignore (_ : int) = ${print(at, '0')} in ${use};${gap(at)}${expression(at, depth + 1, rest)})`;
}

export const trapForms = [
  [2, concealment],
  [2, statementMatch],
  [1, matchedTuple],
  [1, ownIgnore],
  [3, testedField],
];
