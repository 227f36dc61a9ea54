// Tells a file's format by its first bytes, and which options apply to it.
import { conflict } from '../core/options.js';
import { isMat4 } from './formats/mat4.js';
import { NPY_MAGIC } from './formats/npy.js';
import { READ_OPTIONS, type Detected, type Reading } from './options.js';

const ascii = (text: string): number[] => [...new TextEncoder().encode(text)];

const OLD_OFFICE_MAGIC = [0xd0, 0xcf, 0x11, 0xe0];
const GZIP_MAGIC = [0x1f, 0x8b];
const HDF5_MAGIC = [0x89, ...ascii('HDF\r\n')];
const ZIP_MAGIC = [...ascii('PK'), 3, 4];

/** Text that is none of the others may yet be SCENRED2's, or no table at all. */
export function formatOf(
  bytes: Uint8Array,
): 'xls' | 'gzip' | 'zip' | 'npy' | 'netcdf3' | 'netcdf4' | 'mat' | 'mat4' | 'parquet' | 'json' | 'csv' {
  const startsWith = (start: number[]): boolean => start.every((byte, index) => bytes[index] === byte);
  if (startsWith(OLD_OFFICE_MAGIC)) return 'xls';
  if (startsWith(GZIP_MAGIC)) return 'gzip';
  if (startsWith(ZIP_MAGIC)) return 'zip';
  if (startsWith(NPY_MAGIC)) return 'npy';
  if (startsWith(ascii('CDF')) && [1, 2, 5].includes(bytes[3])) return 'netcdf3';
  if (startsWith(HDF5_MAGIC)) return 'netcdf4';
  // A table could start with the same word, but has no mark of the byte order at the end of its first 128 bytes.
  if (startsWith(ascii('MATLAB ')) && ['IM', 'MI'].includes(String.fromCharCode(...bytes.subarray(126, 128)))) {
    return 'mat';
  }
  if (isMat4(bytes)) return 'mat4';
  // A table could start with these letters too, but would go on with a printable character.
  if (startsWith(ascii('PAR1')) && !(bytes[4] > 31)) return 'parquet';
  return looksLikeJson(new TextDecoder().decode(bytes.subarray(0, 4096))) ? 'json' : 'csv';
}

export function looksLikeJson(start: string): boolean {
  return /^(\{\s*["}]|\[\s*[-\d[\]{nN"])/.test(start.trimStart());
}

/** The options that a format of tables has no use for. The other formats take only the general ones, and a few useful ones. */
const USELESS: Partial<Record<Detected['format'], string[]>> = {
  csv: ['sheet'],
  xlsx: ['delimiter'],
  parquet: ['sheet', 'delimiter'],
};

const USEFUL: Partial<Record<Detected['format'], string[]>> = {
  npz: ['sheet'],
  mat: ['sheet'],
  netcdf: ['sheet', 'period', 'stride', 'columns'],
};

/** Notes the format, and refuses options that it would silently pass over. */
export function asFormat<Own extends Reading>(format: Detected['format'], reading: Own): Own {
  reading.detected.format = format;
  const general = ['files', 'step', 'by', 'groupBy', 'missing', 'missingValues', 'encoding', ...(USEFUL[format] ?? [])];
  if (reading.options.layout === 'points') general.push('layout');
  const useless = READ_OPTIONS.find(
    (name) => reading.options[name] !== undefined && (USELESS[format]?.includes(name) ?? !general.includes(name)),
  );
  if (useless) throw conflict(`\`${useless}\` does not apply to this input, which is ${format}.`);
  return reading;
}
