/** Prints rows as a Markdown table, the first as its heading. */
export function printTable([head, ...rows]) {
  console.log(
    `${[head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')}\n`,
  );
}

/** Makes the benchmark fail, after it has printed everything, unless a figure lies within its limits. */
export function check(what, value, least, most) {
  if (value >= least && value <= most) return;
  console.error(`FAILED ${what}: ${Number(value.toPrecision(3))} is not within ${least} to ${most}.`);
  process.exitCode = 1;
}
