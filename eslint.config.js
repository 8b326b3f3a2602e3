import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of lib/ are the stages of the pipeline. Each may import only the entries of those before it. */
const stages = [
  ...['source', 'dune', 'facts', 'ocaml', 'cmt', 'extract', 'summaries', 'program', 'resolve', 'graph'],
  ...['evaluate', 'solve', 'libraries', 'findings', 'codemod', 'wiring', 'verify', 'report', 'pipeline'],
];

/** Restricts the imports of some files. `lib` is a pattern for their way to lib/. */
function importing(files, lib, earlier, ...others) {
  const entries = earlier.map((stage) => `${stage}/index\\.ts$`).join('|') || '$';
  const restrictions = [
    {
      regex: `^${lib}(?!${entries})(${stages.join('|')})/`,
      message: 'Import only the index.ts of an earlier folder. docs/architecture.md has their order.',
    },
    { regex: '^(\\.\\./)+bin/', message: 'Nothing imports a command.' },
    ...others,
  ];
  const dynamic = restrictions.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`,
    message,
  }));
  return {
    files: [files],
    rules: {
      'no-restricted-imports': ['error', { patterns: restrictions }],
      'no-restricted-syntax': ['error', ...dynamic],
    },
  };
}

const keepRules = {
  regex: '^\\./rules/(?!index\\.ts$)',
  message: 'Keep rules are known only by their list.',
};

export default typescript.config(
  { ignores: ['dist', 'release'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['bin/**/*.ts', 'lib/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  importing('lib/*.ts', '\\./', []),
  stages.map((stage, i) => importing(`lib/${stage}/**`, '(\\.\\./)+(lib/)?', stages.slice(0, i), keepRules)),
  importing('bin/**', '(\\.\\./)+lib/', stages),
);
