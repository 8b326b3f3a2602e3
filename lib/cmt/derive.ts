import fs from 'node:fs';
import path from 'node:path';
import { type Interface, readInterface } from './declarations.ts';
import type { Definition, Layout, Slot, Type } from './layout.ts';

const modules =
  'Cmt_format Typedtree Types Data_types Asttypes Path Longident Location Parsetree Primitive'.split(' ');

/**
 * Types that the compiler's interfaces leave abstract, as far as they are read. They have had these shapes
 * since OCaml 4.08, but for `Unscoped`, which 5.5 added. No interface can confirm them, so the reader refuses
 * an identifier of any other kind.
 */
const hidden: Readonly<Record<string, string>> = {
  Lexing: 'type position = { pos_fname : string; pos_lnum : int; pos_bol : int; pos_cnum : int }',
  Ident: `type t = Local of string * int | Scoped of string * int * int
                 | Global of string | Predef of string * int | Unscoped of unscoped
          and unscoped = { state : state }
          and state = Udesc of described | Ulink of unscoped
          and described = { name : string; stamp : int }`,
  Types: `type type_expr = transient_expr
          type row_desc = { row_fields : (label * row_field) list; row_more : type_expr; row_closed : bool }
          type row_field = Rpresent of type_expr option | Reither of bool * type_expr list | Rabsent`,
};

/** The syntax tree is only reached through attributes, whose payloads are not walked. */
const isFollowed = (name: string): boolean => !name.startsWith('Parsetree.') || /\.attributes?$/.test(name);

function readInterfaces(folder: string): Map<string, Interface> {
  const interfaces = new Map<string, Interface>();
  for (const name of modules) {
    const file = path.join(folder, `${name.toLowerCase()}.mli`);
    if (fs.existsSync(file)) interfaces.set(name, readInterface(fs.readFileSync(file, 'latin1')));
  }
  for (const [name, text] of Object.entries(hidden)) {
    const declared = interfaces.get(name);
    const types = new Map(declared?.types);
    for (const [type, definition] of readInterface(text).types) {
      if (Object.keys(types.get(type) ?? {}).length === 0) types.set(type, definition);
    }
    interfaces.set(name, { opens: declared?.opens ?? [], types });
  }
  return interfaces;
}

/** Derives a layout from the `.mli` files in a compiler's `compiler-libs` folder. */
export function deriveLayout(folder: string): Layout {
  const interfaces = readInterfaces(folder);
  const layout: Record<string, Definition> = {};
  const reached = new Set(['Cmt_format.cmt_infos']);
  for (const qualified of reached) {
    const [home = '', name = ''] = qualified.split('.');
    const definition = interfaces.get(home)?.types.get(name);
    if (!definition || !isFollowed(qualified)) continue;
    const scopes = [home, ...interfaces.get(home)!.opens.toReversed()];
    const qualify = (written: string): string => {
      const scope = scopes.find((candidate) => interfaces.get(candidate)?.types.has(written));
      const full = scope ? `${scope}.${written}` : written;
      reached.add(full);
      return full;
    };
    const resolve = (type: Type): Type =>
      typeof type === 'string' ? qualify(type) : [qualify(type[0]), ...type.slice(1).map(resolve)];
    const slot = ([label, type]: Slot): Slot => [label, resolve(type)];
    layout[qualified] = {
      parameters: definition.parameters,
      alias: definition.alias && resolve(definition.alias),
      fields: definition.fields?.map(slot),
      constructors: definition.constructors?.map(([label, ...slots]) => [label, ...slots.map(slot)]),
    };
  }
  return layout;
}
