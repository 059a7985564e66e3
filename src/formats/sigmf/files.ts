import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { InputError, messageOf, UsageError } from '../../errors.js';
import { list } from '../../text.js';
import { textOf, type ByteSource } from '../byte-source.js';
import { checkCount, LIMITS } from '../limits.js';
import type { ReadContext } from '../recording.js';

const index = z.number().int().nonnegative();
const size = z.number().positive();
const shared = {
  'radar:prf': size.optional(),
  'clutterfit:azimuth_deg': z.number().optional(),
  'clutterfit:elevation_deg': z.number().optional(),
};

const Meta = z.object({
  global: z.object({
    'core:datatype': z.string(),
    'core:sample_rate': size.optional(),
    'core:num_channels': index.min(1).max(1024).default(1),
    'core:offset': index.default(0),
    'core:dataset': z
      .string()
      .regex(/^[^/\\\0]+$/, 'must be a file name with no folder')
      .optional(),
    'core:trailing_bytes': index.default(0),
    'core:metadata_only': z.literal(false, 'there are no samples').optional(),
    'core:extensions': z.array(z.object({ name: z.string(), optional: z.boolean().optional() })).default([]),
    'clutterfit:samples_per_pulse': index.min(1).optional(),
    'clutterfit:first_gate_m': z.number().default(0),
    ...shared,
  }),
  captures: z
    .array(
      z.object({
        'core:sample_start': index,
        'core:frequency': z.number().optional(),
        'core:datetime': z.string().optional().catch(undefined),
        'core:global_index': index.optional(),
        'core:header_bytes': index.default(0),
        ...shared,
      }),
    )
    .default([]),
  annotations: z.array(z.object({ 'radar:prf': size.optional() })).default([]),
});

export type Meta = z.infer<typeof Meta>;

/** Some bytes of a file. */
export interface Part {
  source: ByteSource;
  offset: number;
  /** As stated, which in a cut archive is more than there is. */
  bytes: number;
}

function parseMeta({ source, offset, bytes }: Part): Meta {
  const text = new TextDecoder().decode(
    source.read(offset, checkCount('bytes of metadata', bytes, LIMITS.headerBytes)),
  );
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new InputError(`Its SigMF metadata is not JSON (${messageOf(error)}). Copy it again.`);
  }
  const { data, error } = Meta.safeParse(json);
  if (error)
    throw new InputError(
      `Its SigMF metadata is wrong at ${error.issues[0].path.join('.') || 'the top'}: ${error.issues[0].message}. Correct it.`,
    );
  const unknown = data.global['core:extensions'].find(
    ({ name, optional }) => optional === false && !['radar', 'clutterfit'].includes(name),
  );
  if (unknown)
    throw new InputError(
      `It needs the SigMF extension "${unknown.name}", which is not known. Mark it optional if the samples are plain.`,
    );
  return data;
}

const TAR_BLOCK = 512;

/** A tar archive's members by name, without reading them. */
function tarMembers(source: ByteSource): Map<string, Part> {
  const members = new Map<string, Part>();
  let extended = '';
  for (let offset = TAR_BLOCK; offset <= source.size;) {
    const header = source.read(offset - TAR_BLOCK, TAR_BLOCK);
    // Sizes of 8 GB and more are in base 256, or in an extended header.
    const plain =
      header[124] & 0x80 ? Number(header.readBigUInt64BE(128)) : parseInt(textOf(header, 124, 12), 8);
    const bytes = Number(/ size=(\d+)\n/.exec(extended)?.[1] ?? plain);
    if (!Number.isSafeInteger(bytes) || bytes < 0) break;
    const kind = textOf(header, 156, 1);
    if (kind === '0' || kind === '')
      members.set(/ path=(.*)\n/.exec(extended)?.[1] ?? textOf(header, 0, 100), { source, offset, bytes });
    const text = kind === 'x' || kind === 'L' ? source.peek(offset, Math.min(bytes, 65536)).toString() : '';
    extended = kind === 'L' ? ` path=${text.split('\0')[0]}\n` : text;
    offset += TAR_BLOCK * (Math.ceil(bytes / TAR_BLOCK) + 1);
  }
  return members;
}

function fromArchive(source: ByteSource, wanted: string | undefined): { meta: Meta; data: Part } {
  const members = tarMembers(source);
  const stems = [...members.keys()]
    .filter((name) => /(^|\/)(?!\._)[^/]*\.sigmf-meta$/.test(name))
    .map((name) => name.slice(0, -'.sigmf-meta'.length));
  if (!stems.length)
    throw new InputError(
      'It is a tar archive with no .sigmf-meta file. Unpack it and list the recordings inside.',
    );
  const chosen = stems.filter((stem) => !wanted || stem === wanted || stem.endsWith(`/${wanted}`));
  if (chosen.length !== 1)
    throw new UsageError(`Choose one of its recordings with --variable: ${list(stems)}.`);
  const [meta, data] = ['meta', 'data'].map((kind) => members.get(`${chosen[0]}.sigmf-${kind}`));
  if (!meta || !data) throw new InputError(`It lacks ${chosen[0]}.sigmf-data. Copy it again.`);
  return { meta: parseMeta(meta), data };
}

/** The metadata and the samples, from an archive or from either file of a pair. */
export async function sigmfFiles(
  source: ByteSource,
  context: ReadContext,
): Promise<{ meta: Meta; data: Part; isArchive?: boolean }> {
  const whole = (file: ByteSource): Part => ({ source: file, offset: 0, bytes: file.size });
  const beside = async (path: string): Promise<Part> => {
    const found = ['', '.gz', '.bz2'].map((ending) => path + ending).find(existsSync);
    if (!found) throw new InputError(`Its other half, ${path}, is missing. Put it beside this file.`);
    return whole(await context.companion(found));
  };
  const [, stem, half] = /^(.*?)(?:\.sigmf-(meta|data)|\.\w+)?(?:\.gz|\.bz2)?$/s.exec(context.path) ?? [];
  const isArchive = half !== 'data' && source.peek(257, 5).toString('latin1') === 'ustar';
  if (isArchive) return { ...fromArchive(source, context.options.variable), isArchive };
  if (half === 'data') return { meta: parseMeta(await beside(`${stem}.sigmf-meta`)), data: whole(source) };
  const meta = parseMeta(whole(source));
  const dataset = meta.global['core:dataset'];
  return { meta, data: await beside(dataset ? join(dirname(context.path), dataset) : `${stem}.sigmf-data`) };
}
