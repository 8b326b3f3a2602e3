// What the standard library's common functions do. The others are read from its `.cmt` files, as any library's are.
// A function is listed when its body hides that it ends, or that it touches only its arguments, or to spare a read.
// Names are as `plainName` gives them.
import { behaviours, within, words } from './behaviour.ts';

const ORDERED = 'Set.Make() Map.Make()';
const HASHED = 'Hashtbl.Make() Ephemeron.K1.Make()';

export const standardCalls = behaviours({
  _: [
    ...words('fst snd abs lnot string_of_int string_of_bool string_of_float'),
    ...words('int_of_string_opt float_of_string_opt bool_of_string_opt'),
    ...within('List', 'length rev concat flatten split to_seq'),
    ...within('String', 'trim escaped uppercase_ascii lowercase_ascii capitalize_ascii uncapitalize_ascii'),
    ...within('Char', 'escaped lowercase_ascii uppercase_ascii'),
    ...within('Int Int32 Int64 Nativeint Float', 'to_string'),
    ...within('Lazy', 'from_val from_fun'),
    ...within('Filename', 'basename dirname extension remove_extension is_relative is_implicit quote'),
    ...within('Digest', 'string'),
    ...within('Set.Make()', 'singleton elements cardinal is_empty'),
    ...within('Map.Make()', 'bindings cardinal is_empty'),
    ...words('Type.Id.make'),
  ],
  '_ _': [
    ...words('^ ^^ @ Lazy.map Map.Make().singleton'),
    ...within('List', 'append rev_append memq assq_opt mem_assq compare_lengths compare_length_with'),
    ...within('String', 'concat cat equal compare contains index_opt rindex_opt make split_on_char'),
    ...within('String', 'starts_with ends_with'),
    ...within('Int Int32 Int64 Nativeint Float Char Bool', 'equal compare min max'),
    ...within('Filename', 'concat check_suffix chop_suffix_opt'),
  ],
  '_ : fails': [...words('failwith invalid_arg char_of_int bool_of_string'), ...within('List', 'hd tl')],
  '_ _ : fails': within('List', 'nth nth_opt combine'),
  '_ _ _ : fails': within('String', 'sub'),
  '_ : reads': within('Sys', 'getenv_opt'),

  // A format that is a literal and calls nothing is an inert function, and any other is unknown.
  '_ > first': words('Printf.sprintf Format.sprintf Format.asprintf'),

  // Polymorphic comparison and hashing.
  c: ['Hashtbl.hash'],
  'c c': words('min max'),
  'c _': within('List', 'mem mem_assoc assoc_opt remove_assoc'),
  'c _ : fails': ['List.assoc'],
  'c r': ['Array.mem'],

  // Functions that are given one.
  'f1 _': [
    // The number that it draws cannot be seen. Its first argument is optional.
    'Domain.DLS.new_key',
    ...within('List', 'map rev_map iter filter find_all filter_map concat_map exists for_all partition'),
    ...within('List', 'find_opt find_map partition_map'),
    ...within('String', 'map iter exists for_all'),
    ...within('Set.Make()', 'iter exists for_all filter'),
    ...within('Map.Make()', 'map'),
  ],
  'f1 _ : fails': ['List.find'],
  'f2 _': [
    ...within('List', 'mapi iteri filteri sort stable_sort sort_uniq'),
    ...within('String', 'mapi iteri'),
    ...within('Map.Make()', 'iter mapi exists for_all filter'),
  ],
  'f2 _ _': [...within('List', 'fold_left fold_right fold_left_map equal compare'), 'Set.Make().fold'],
  'f2 _ _ : fails': within('List', 'map2 iter2 for_all2 exists2'),
  'f3 _ _': ['Map.Make().fold'],
  '_ f1': words('List.init String.init'),

  // Mutable data.
  '_ > new': [
    ...within('Buffer Queue Stack Weak Mutex Condition', 'create'),
    ...within(`${HASHED} Weak.Make()`, 'create'),
    ...words('Atomic.make Array.of_list Bytes.of_string'),
  ],
  '_ _ > new': words('Hashtbl.create Bytes.make'),
  '_ _ _ > new': ['Array.make_matrix'],
  '_ f1 > new': words('Array.init Bytes.init'),
  'r > new': within('Array Bytes Hashtbl Queue Stack', 'copy'),
  'r r > new': ['Array.append'],
  'r _ _ : fails > new': within('Array Bytes', 'sub'),
  '_ : reads > new': ['Array.concat'],
  r: [
    ...words('Array.to_list Bytes.to_string Atomic.get'),
    ...within(`Hashtbl Buffer Queue Stack ${HASHED}`, 'length'),
    ...within('Buffer', 'contents to_bytes'),
    ...within('Queue Stack', 'is_empty'),
  ],
  'r c': within('Hashtbl', 'mem find_opt find_all'),
  'r c : fails': ['Hashtbl.find'],
  'f1 r': within('Array', 'iter exists for_all'),
  'f2 r': words('Array.iteri Hashtbl.iter'),
  'f1 r > new': ['Array.map'],
  'f2 r > new': ['Array.mapi'],
  'f2 _ r': ['Array.fold_left'],
  'f2 r _': ['Array.fold_right'],
  'f3 r _': ['Hashtbl.fold'],
  w: within('Hashtbl Buffer Queue Stack', 'clear reset'),
  'w _': words('Buffer.add_string Buffer.add_char Atomic.set'),
  '_ w': words('Queue.add Queue.push Stack.push'),
  'w c': ['Hashtbl.remove'],
  'w c _': within('Hashtbl', 'add replace'),
  'f2 w': within('Array', 'sort stable_sort'),
  'w _ _ _ : fails': within('Array Bytes', 'fill'),

  // Functors, and what their results call of their arguments.
  '_ > instance': [
    ...within('Set Map Hashtbl Weak Ephemeron.K1 Ephemeron.Kn', 'Make'),
    ...within('Hashtbl', 'MakeSeeded'),
  ],
  '_ : compare/2': within(ORDERED, 'of_list'),
  '_ _ : compare/2': [
    ...within(ORDERED, 'mem remove find_opt'),
    ...within('Set.Make()', 'add union inter diff subset equal compare'),
  ],
  '_ _ : fails compare/2': within(ORDERED, 'find'),
  '_ _ _ : compare/2': ['Map.Make().add'],
  'r _ : hash/1 equal/2': within('Hashtbl.Make()', 'mem find_opt find_all'),
  'w _ _ : hash/1 equal/2': within('Hashtbl.Make()', 'add replace'),

  // Input and output.
  '_ : anything': [
    ...words('print_string print_endline print_int print_char print_float print_newline flush exit at_exit'),
    ...words('prerr_string prerr_endline prerr_newline open_in open_in_bin open_out open_out_bin'),
    ...words('close_in close_out input_line'),
    ...within('Printf Format', 'printf eprintf'),
  ],
  '_ _ : anything': [
    ...words('output_string output_char Printf.fprintf Printf.bprintf Format.fprintf'),
    ...within(
      'Format',
      'pp_print_string pp_print_int pp_print_char pp_print_space pp_print_cut pp_print_flush',
    ),
  ],
});
