import { builtStanzas } from '../lib/dune/index.ts';
import { count, some, unanalysedText } from '../lib/report/index.ts';
import { tryAll } from '../lib/pipeline/index.ts';
import { chooseWiring, install, whyHidden } from '../lib/wiring/index.ts';
import { type Flags, openProject } from './project.ts';

export interface InitFlags extends Flags {
  readonly dynamic?: boolean;
}

export async function init(flags: InitFlags): Promise<void> {
  const { workspace: predicted, folder, buildFolder, log } = await openProject(flags);
  const wiring = chooseWiring(predicted.root, folder, flags.dynamic === true);
  log.step('Building');
  const workspace = flags.build === false ? predicted : await tryAll(predicted, buildFolder, log);
  log.clear();
  const written = install(workspace, folder, wiring);
  const unbuilt = [...workspace.unbuilt]
    .filter(([{ vendored }]) => !vendored)
    .map(([{ id }, why]) => unanalysedText({ name: id, why }));
  const analysed = count(builtStanzas(workspace).filter(({ vendored }) => !vendored).length, 'stanza');
  const hidden = whyHidden(workspace, folder);
  console.log(written.length > 0 ? `Wrote ${written.join(', ')}.` : `${folder}/ is up to date.`);
  console.log(
    `${analysed} will be analysed${unbuilt.length > 0 ? `, and ${unbuilt.length} read as text: ${some(unbuilt)}` : ''}.`,
  );
  if (wiring === 'checked-in')
    console.log('The rules list your stanzas. When those change, @prune offers new rules.');
  console.log(`
  dune build @prune    show the removals; it fails if there are any
  dune promote         apply them

The settings are in ${folder}/config.sexp. Commit the folder with your project.`);
  if (hidden) log.warn(`dune will not see ${folder}/, so @prune does not exist yet: ${hidden}`);
}
