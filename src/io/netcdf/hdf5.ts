// NetCDF 4, which is HDF5 with a dimension scale for each dimension.
import { Dataset, File, ready } from 'h5wasm';
import type { Variable } from './variable.js';

/** HDF5's classes of types. */
const INTEGER = 0;
const FLOAT = 1;
const STRING = 3;
/** A dimension without coordinates is stored as an empty dataset, whose scale has a name that starts so. */
const ONLY_A_DIMENSION = 'This is a netCDF dimension but not a netCDF variable';

function listIn(value: unknown): ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value) ? (value as unknown[]) : [value];
}

function variableOf(dataset: Dataset): Variable[] {
  const { shape, type, size, signed, vlen } = dataset.metadata;
  const scale = dataset.get_scale_name();
  if (!shape || ![INTEGER, FLOAT, STRING].includes(type) || scale?.startsWith(ONLY_A_DIMENSION)) return [];
  const name = dataset.path.slice(1);
  const dimensions = shape.map((_, axis) =>
    scale !== null && axis === 0 ? name : (dataset.get_attached_scales(axis)[0]?.slice(1) ?? `${name} axis ${axis}`),
  );
  const areCharacters = type === STRING && !vlen && size === 1 && shape.length > 1;
  const integer = signed ? 'i' : 'u';
  const read = (): Float64Array | string[] => {
    const values = listIn(dataset.value);
    if (type !== STRING) return Float64Array.from(values, Number);
    const texts = Array.from(values, String);
    const length = areCharacters ? shape[shape.length - 1] : 1;
    return Array.from({ length: texts.length / length }, (_, at) =>
      texts.slice(at * length, (at + 1) * length).join(''),
    );
  };
  const variable: Variable = {
    name,
    dimensions: areCharacters ? dimensions.slice(0, -1) : dimensions,
    shape: areCharacters ? shape.slice(0, -1) : shape,
    type: type === STRING ? 'text' : `${type === FLOAT ? 'f' : integer}${size}`,
    attribute(wanted) {
      const value = dataset.attrs[wanted]?.value ?? undefined;
      if (value === undefined) return undefined;
      const items = Array.from(listIn(value));
      return typeof items[0] === 'string' ? items.join(' ') : items.map(Number);
    },
    read,
  };
  return [variable];
}

/** The variables can be read only while `use` runs. */
export async function withHdf5Variables<Result>(
  bytes: Uint8Array,
  use: (variables: Variable[]) => Result,
): Promise<Result> {
  const library = await ready;
  const path = '/fantree-input.nc';
  // Otherwise the library prints a fault, and goes on with whatever its memory holds.
  library.activate_throwing_error_handler();
  library.FS.writeFile(path, bytes);
  let file: File | undefined;
  try {
    file = new File(path, 'r');
    const entries = file.paths().map((own) => file!.get(own));
    return use(entries.flatMap((entry) => (entry instanceof Dataset ? variableOf(entry) : [])));
  } finally {
    library.deactivate_throwing_error_handler();
    file?.close();
    library.FS.unlink(path);
  }
}
