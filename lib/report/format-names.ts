/** Apart from `formats.ts`, so that reading the command line loads no format. */
export const formatNames = ['text', 'sexp', 'json', 'sarif', 'github', 'html'] as const;

export type FormatName = (typeof formatNames)[number];
