import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Folders are the stages of the pipeline, and each may import only from those before it. */
const stages = ['source', 'dune', 'cmt', 'facts', 'graph', 'codemod', 'verify', 'report', 'pipeline'];

export default typescript.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['bin/**/*.ts', 'lib/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  stages
    .slice(0, -1)
    .map((stage, i) => ({
      files: [`lib/${stage}/**`],
      rules: {
        'no-restricted-imports': ['error', { patterns: stages.slice(i + 1).map((later) => `../${later}/*`) }],
      },
    })),
);
