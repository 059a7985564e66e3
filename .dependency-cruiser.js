// The import rules that `npm run lint` checks. Imports of types count too.
export default {
  forbidden: [
    { name: 'circle-of-files', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'circle-of-folders',
      comment: 'No folder imports one that imports it.',
      severity: 'error',
      scope: 'folder',
      from: { path: '^(src|pipeline)/[^/]+$' },
      to: { path: '^(src|pipeline)/[^/]+$', circular: true },
    },
  ],
  options: {
    includeOnly: '^(src|pipeline)/',
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
