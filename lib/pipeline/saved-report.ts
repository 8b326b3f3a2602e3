// The last unverified report. It serves again while nothing has changed that would make dune run our rules again.
import path from 'node:path';
import { digest } from '../digest.ts';
import { type BaselineEntry, builtStanzas, madeByLateRules, type Workspace } from '../dune/index.ts';
import { typedTreesIn } from '../extract/index.ts';
import type { Finding } from '../findings/index.ts';
import { ownVersion } from '../installation.ts';
import { Sources } from '../program/index.ts';
import type { Report } from '../report/index.ts';
import { recall, remember } from '../wiring/index.ts';
import { type Analysis, placesOf, reportOn } from './analyse.ts';
import { fingerprint, installedStamp, stampOfAll } from './fingerprint.ts';

/** A finding stands at its declaration in the interface, and may be about other files too. */
type Located = Finding & { readonly others?: readonly string[] };

export interface Unverified {
  readonly report: Omit<Report, 'findings'> & { readonly findings: readonly Located[] };
  readonly warnings: readonly string[];
}

type Saved = Omit<Unverified['report'], keyof ReturnType<typeof placesOf>> & Pick<Unverified, 'warnings'>;

/** Reading more than this back saves little, and writing it takes much memory. */
const MOST_FINDINGS = 50_000;

export function unverifiedOf(analysis: Analysis): Unverified {
  const { program } = analysis.model;
  const report = reportOn(analysis, analysis.plan);
  const findings = report.findings.map((finding): Located => {
    const files = new Set(finding.nodes.map((node) => program.fileOf(node)?.path ?? finding.file));
    files.delete(finding.file);
    return files.size > 0 ? { ...finding, others: [...files] } : finding;
  });
  return { report: { ...report, findings }, warnings: analysis.warnings };
}

export class SavedReport {
  readonly #key: string;

  /** Make it before the analysis starts. `variant` is whatever else that depends on. */
  constructor(
    private readonly file: string,
    private readonly workspace: Workspace,
    baseline: readonly BaselineEntry[],
    contextFolder: string,
    variant: unknown,
  ) {
    const trees = builtStanzas(workspace).flatMap(({ objects }) =>
      typedTreesIn(path.join(contextFolder, objects)),
    );
    const held = [...madeByLateRules(workspace.folders, contextFolder)];
    this.#key = digest(
      ...[ownVersion(), fingerprint(workspace, baseline), installedStamp(workspace), stampOfAll(trees)],
      JSON.stringify([variant, held, workspace.warnings, workspace.home, process.env.PATH]),
    );
  }

  read(): Unverified | undefined {
    const saved = recall<Saved>(this.file, this.#key);
    const { root } = this.workspace;
    return saved && { report: { ...saved, ...placesOf(root, new Sources(root)) }, warnings: saved.warnings };
  }

  write({ model }: Analysis, { report, warnings }: Unverified): void {
    // A build can end that without changing a typed tree.
    const isStale = model.program.files.some(({ origin }) => origin?.stale);
    if (isStale || report.findings.length > MOST_FINDINGS) return;
    remember(this.file, this.#key, { ...report, warnings } satisfies Saved);
  }
}
