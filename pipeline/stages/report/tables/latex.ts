import { FORMAT_VERSION } from '../../../version.js';
import { CONSTANT_UNITS, type ConstantTable } from './constant-table.js';

// prettier-ignore
const SPECIALS: Record<string, string> = {
  '\\': '\\textbackslash{}', '~': '\\textasciitilde{}', '^': '\\textasciicircum{}', '<': '\\textless{}',
  '>': '\\textgreater{}', '|': '\\textbar{}', '"': "''", '∞': '$\\infty$', '–': '--', '−': '$-$', '[': '{[}', ']': '{]}',
};

function escape(text: string): string {
  const escaped = text
    .replace(/\p{Cc}/gu, ' ')
    .replace(/[\\~^<>|"∞–−[\]&%$#_{}]/g, (char) => SPECIALS[char] ?? `\\${char}`);
  return escaped.replace(/(^| )-(?=[\d$])/g, '$1$$-$${}');
}

function symbol(name: string): string {
  if (name.includes(' − ')) return name.split(' − ').map(symbol).join(' $-$ ');
  return name.replace(
    /^(\w)_?([\dn])?(?= |$)/,
    (_, letter: string, index?: string) => `$${letter}${index ? `_${index}` : ''}$`,
  );
}

/** A table that needs no package. */
export function latexTable({ head, rows, footnotes }: ConstantTable, simulated: boolean): string {
  const line = (cells: readonly string[]): string => `    ${cells.join(' & ')} \\\\`;
  const caption = `Constants of the quadratic clutter model${simulated ? ', from simulated data' : ''}, beside those of Curtis, Zrni\\'c and Yu (2009).`;
  return [
    `% clutterfit-constants, format version ${FORMAT_VERSION}`,
    '\\begin{table}',
    '  \\centering\\footnotesize\\setlength{\\tabcolsep}{3pt}',
    `  \\caption{${caption} ${escape(CONSTANT_UNITS)}}`,
    '  \\begin{tabular}{llrlrll}',
    '    \\hline',
    line(head.map(escape)),
    '    \\hline',
    ...rows.map(([name, ...rest]) => line([symbol(name), ...rest.map(escape)])),
    '    \\hline',
    '  \\end{tabular}',
    `  \\par\\smallskip ${footnotes.map(escape).join(' ')}`,
    '\\end{table}',
    '',
  ].join('\n');
}
