import { MAX_OTHER_MB, scan, type Part } from './workbook-parts.js';

// The strings and styles that a workbook's cells refer to by number.

/** What a cell's style shows of a count of days: its date, only its time of day, or all of it as hours. */
export type TimeStyle = 'date' | 'clock' | 'elapsed';

/** The numbers of the built-in formats. */
const BUILT_IN: [TimeStyle, RegExp][] = [
  ['elapsed', /^46$/],
  ['clock', /^(1[89]|2[01]|3[2-5]|4[57])$/],
  ['date', /^(1[4-7]|2[27-9]|3[016]|5[0-8])$/],
];

function styleOf(formatCode: string): TimeStyle | undefined {
  if (/\[(h+|m+|s+)\]/i.test(formatCode)) return 'elapsed';
  // Quoted text, escaped letters and colours in brackets are not codes for a date.
  const code = formatCode.replace(/"[^"]*"|[\\_*].|\[[^\]]*\]/g, '');
  if (!/^[^0#?]*[dmyh]/i.test(code)) return undefined;
  return /[dy]/i.test(code) || !/[hs]/i.test(code) ? 'date' : 'clock';
}

/** Gathers the text of <t> and <v>, but not that of a guide to pronunciation, <rPh>. */
export function textGatherer(add: (text: string, element: string) => void): {
  open(name: string): void;
  text(text: string): void;
  close(name: string): void;
} {
  let [element, inGuide] = ['', false];
  const mark = (name: string, inside: boolean): void => {
    if (name === 't' || name === 'v') element = inside ? name : '';
    else if (name === 'rPh') inGuide = inside;
  };
  return {
    open: (name) => mark(name, true),
    close: (name) => mark(name, false),
    text: (text) => (element && !inGuide ? add(text, element) : undefined),
  };
}

export async function readStrings(part: Part | undefined): Promise<string[]> {
  const strings: string[] = [];
  const gatherer = textGatherer((text) => (strings[strings.length - 1] += text));
  await scan(part, MAX_OTHER_MB, {
    ...gatherer,
    open: (name) => (name === 'si' ? strings.push('') : gatherer.open(name)),
  });
  return strings;
}

export async function readTimeStyles(part: Part | undefined): Promise<(TimeStyle | undefined)[]> {
  const codes = new Map<string, string>();
  const styles: (TimeStyle | undefined)[] = [];
  let inCellStyles = false;
  await scan(part, MAX_OTHER_MB, {
    open(name, attributes, decode) {
      const { numFmtId = '0', formatCode = '' } = attributes();
      if (name === 'numFmt' && !codes.has(numFmtId)) codes.set(numFmtId, decode(formatCode));
      if (name === 'xf' && inCellStyles) {
        const code = codes.get(numFmtId);
        styles.push(code === undefined ? BUILT_IN.find(([, ids]) => ids.test(numFmtId))?.[0] : styleOf(code));
      }
      inCellStyles ||= name === 'cellXfs';
    },
    close: (name) => (inCellStyles &&= name !== 'cellXfs'),
  });
  return styles;
}
