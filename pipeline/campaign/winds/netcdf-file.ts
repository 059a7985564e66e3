import { ByteSource } from '../../../src/formats/byte-source.js';
import type { Cells, Layout } from './formats/format.js';
import { netcdfTable, type NetcdfTable } from './formats/netcdf.js';
import type { EachRow } from './text-rows.js';

const HEAD_ROWS = 3;

export function isNetcdf(head: Buffer): boolean {
  return /^(4344460[125]|89484446)/.test(head.toString('hex', 0, 4));
}

/** A log may be hundreds of daily files, so each is open only while it is read. */
async function withTable<T>(path: string, use: (table: NetcdfTable) => T): Promise<T> {
  const source = new ByteSource(path);
  try {
    if (source.peek(0, 3).toString() === 'CDF') {
      const { classicFile } = await import('../../../src/formats/netcdf/classic.js');
      return use(netcdfTable(classicFile(source)));
    }
    const { openHdf5 } = await import('../../../src/formats/hdf5/file.js');
    const file = await openHdf5(source, false);
    try {
      return use(netcdfTable(file));
    } finally {
      file.close();
    }
  } finally {
    source.close();
  }
}

export function openNetcdf(
  path: string,
): Promise<{ format: string; layout: Layout; head: Cells[]; eachRow: EachRow }> {
  const eachRow: EachRow = (visit, wanted) =>
    withTable(path, (table) => {
      for (let row = 1; row <= table.rows; row++)
        if (wanted?.(row) ?? true) visit(table.cellsAt(row - 1), row);
    });
  return withTable(path, (table) => ({
    format: 'NetCDF',
    layout: table.layout,
    head: Array.from({ length: Math.min(HEAD_ROWS, table.rows) }, (_, row) => table.cellsAt(row)),
    eachRow,
  }));
}
