// A shopping-list program, some features of which were dropped without their code. It is held as text,
// since dune would take real dune files for part of any project that this package is installed in.
export const pantry = {
  'dune-project': '(lang dune 2.7)\n',
  'lib/dune': '(library\n (name pantry))\n',
  'lib/amount.mli': `(** Quantities of food. *)

type t =
  | Grams of int
  | Pieces of int
  | Cups of float  (** For American recipes. *)

val add : t -> t -> t
(** The sum of two amounts in one unit. *)

val scale : int -> t -> t
(** [scale n a] is [n] times [a]. *)

val to_string : t -> string
`,
  'lib/amount.ml': `type t =
  | Grams of int
  | Pieces of int
  | Cups of float

let add a b =
  match (a, b) with
  | Grams a, Grams b -> Grams (a + b)
  | Pieces a, Pieces b -> Pieces (a + b)
  | _ -> invalid_arg "Amount.add"

let rec scale n a = if n <= 1 then a else add a (scale (n - 1) a)

let fraction cups = if cups = 0.5 then "1/2" else string_of_float cups

let to_string = function
  | Grams n -> Printf.sprintf "%d g" n
  | Pieces n -> string_of_int n
  | Cups cups -> fraction cups ^ " cups"
`,
  'lib/shopping.mli': `type item = { name : string; amount : Amount.t; aisle : int }

val item : string -> Amount.t -> item

val merge : item list -> item list
(** Adds up the items that have one name. *)

val for_guests : int -> item list -> item list
`,
  'lib/shopping.ml': `type item = { name : string; amount : Amount.t; aisle : int }

let item name amount = { name; amount; aisle = 0 }

let rec merge = function
  | [] -> []
  | first :: rest ->
    let same, others = List.partition (fun i -> i.name = first.name) rest in
    let sum total i = Amount.add total i.amount in
    { first with amount = List.fold_left sum first.amount same } :: merge others

(* Every guest eats a full portion. *)
let for_guests n = List.map (fun i -> { i with amount = Amount.scale n i.amount })
`,
  'bin/dune': '(executable\n (name main)\n (libraries pantry))\n',
  'bin/main.ml': `open Pantry

let pancakes = Shopping.[ item "flour" (Grams 250); item "eggs" (Pieces 2) ]
let omelette = Shopping.[ item "eggs" (Pieces 3) ]

let () =
  Shopping.merge (pancakes @ omelette)
  |> List.iter (fun { Shopping.name; amount; _ } ->
         Printf.printf "%-6s %s\\n" name (Amount.to_string amount))
`,
};
