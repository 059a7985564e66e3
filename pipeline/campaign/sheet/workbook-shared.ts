import { MAX_OTHER_MB, scan, type Part } from './workbook-parts.js';

// The strings and styles that a workbook's cells refer to by number.

/** The numbers of the built-in formats that are dates or times. */
const DATE_FORMATS = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

/** Gathers the text of <t> and <v>, but not that of a guide to pronunciation, <rPh>. */
export function textGatherer(add: (text: string) => void): {
  open(name: string): void;
  text(text: string): void;
  close(name: string): void;
} {
  let [inText, inGuide] = [false, false];
  const mark = (name: string, inside: boolean): void => {
    if (name === 't' || name === 'v') inText = inside;
    else if (name === 'rPh') inGuide = inside;
  };
  return {
    open: (name) => mark(name, true),
    close: (name) => mark(name, false),
    text: (text) => (inText && !inGuide ? add(text) : undefined),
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

export async function readDateStyles(part: Part | undefined): Promise<boolean[]> {
  const codes = new Map<string | undefined, string>();
  const styles: boolean[] = [];
  let inCellStyles = false;
  await scan(part, MAX_OTHER_MB, {
    open(name, attributes, decode) {
      const { numFmtId = '0', formatCode = '' } = attributes();
      // Quoted text, escaped letters and colours in brackets are not codes for a date.
      if (name === 'numFmt' && !codes.has(numFmtId))
        codes.set(numFmtId, decode(formatCode).replace(/"[^"]*"|[\\_*].|\[[^\]]*\]/g, ''));
      if (name === 'xf' && inCellStyles)
        styles.push(
          codes.has(numFmtId)
            ? /^[^0#?]*[dmyh]/i.test(codes.get(numFmtId) ?? '')
            : DATE_FORMATS.test(numFmtId),
        );
      inCellStyles ||= name === 'cellXfs';
    },
    close: (name) => (inCellStyles &&= name !== 'cellXfs'),
  });
  return styles;
}
