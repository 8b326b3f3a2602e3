// What a release build compiles that this one does not.

import { readAvailability } from './availability.ts';
import { isWithin } from './paths.ts';
import { atoms, field, head, type Sexp } from './sexp.ts';
import { covers, type Stanza } from './stanzas.ts';
import type { Workspace } from './workspace.ts';

/** Whether an s-expression may mean something else in another profile. */
function dependsOnProfile(sexp: Sexp): boolean {
  const opens = head(sexp) === 'env' && atoms([sexp]).includes('-open');
  return opens || atoms([sexp]).some((atom) => /%\{(profile|inline_tests)\}/.test(atom));
}

/** The stanzas that build in the release profile, and whose code may be other code there. */
export function differingInRelease(workspace: Workspace): Stanza[] {
  const { folders, context, unbuilt } = workspace;
  if (context.profile === 'release') return [];
  const varying = folders.flatMap(({ path, stanzas }) =>
    stanzas.filter(dependsOnProfile).map((sexp) => ({ path, sexp })),
  );
  const differs = (stanza: Stanza): boolean =>
    (stanza.inlineTests && field(stanza.sexp, 'preprocess') !== undefined) ||
    varying.some(({ path, sexp }) =>
      head(sexp) === 'env'
        ? isWithin(stanza.folder, path)
        : sexp === stanza.sexp || (field(sexp, 'name') === undefined && covers(stanza, path)),
    );
  const candidates = workspace.stanzas.filter((stanza) => !stanza.vendored && differs(stanza));
  if (candidates.length === 0) return [];
  const isSkipped = (stanza: Stanza): boolean => /skipped|broken/.test(unbuilt.get(stanza)?.kind ?? '');
  const released = readAvailability({ ...workspace, context: { ...context, profile: 'release' }, isSkipped });
  return candidates.filter((stanza) => !released.unbuilt.has(stanza));
}
