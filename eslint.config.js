import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const noPipeline = { group: ['**/pipeline/**'], message: 'Imports point one way: pipeline → src.' };
const noFiles = { group: ['node:fs', 'node:fs/*'], message: 'Within src, only formats/ touches files.' };

export default defineConfig(
  { ignores: ['dist', 'reports', '**/*.generated.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.as.ts'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.ts', 'pipeline/**/*.ts'],
    ignores: ['**/*.as.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['src/**'], rules: { 'no-restricted-imports': ['error', { patterns: [noPipeline, noFiles] }] } },
  { files: ['src/formats/**'], rules: { 'no-restricted-imports': ['error', { patterns: [noPipeline] }] } },
  { files: ['test/browser/**'], languageOptions: { globals: globals.browser } },
);
