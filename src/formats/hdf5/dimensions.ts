import type { Dataset } from 'h5wasm/node';

// What an HDF5 dataset says of its axes.

/** Writers that use neither labels nor scales list the axes' names in one of these attributes. */
const NAME_LISTS = ['_ARRAY_DIMENSIONS', 'dimensions', 'dims', 'axes'];

const leafOf = (path = ''): string => path.slice(path.lastIndexOf('/') + 1);

function textsOf(value: unknown): string[] {
  const values: unknown[] = [value].flat();
  return values.every((each) => typeof each === 'string') ? values : [];
}

function scaleOf(dataset: Dataset, axis: number): string | undefined {
  return 'DIMENSION_LIST' in dataset.attrs ? dataset.get_attached_scales(axis)[0] : undefined;
}

/** An axis is named by its label, by the dataset that is attached as its scale, as in NetCDF-4, or by an attribute. */
export function dimensionsOf(dataset: Dataset, rank: number): string[] {
  const { attrs } = dataset;
  if (attrs.CLASS?.json_value === 'DIMENSION_SCALE' && rank === 1) return [leafOf(dataset.path)];
  const labels = 'DIMENSION_LABELS' in attrs ? dataset.get_dimension_labels() : [];
  const listed = NAME_LISTS.map((name) => textsOf(attrs[name]?.json_value).join().match(/\w+/g)).find(
    (names) => names?.length === rank,
  );
  return Array.from(
    { length: rank },
    (_, axis) => labels[axis] || leafOf(scaleOf(dataset, axis)) || (listed?.[axis] ?? ''),
  );
}

/** The values of an axis's scale, if they are text. */
export function textAlong(dataset: Dataset, axis: number): string[] {
  const path = scaleOf(dataset, axis);
  const scale = path ? dataset.parent.get(path) : undefined;
  return scale && 'json_value' in scale ? textsOf(scale.json_value) : [];
}
