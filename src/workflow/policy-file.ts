// A policy in a file, with what it needs to be run: the nodes of its model, or the files of its problem.
import { show } from '../core/errors.js';
import { isAverse } from '../core/risk-option.js';
import type { ScenarioLattice, ScenarioTree } from '../core/types.js';
import { jsonPieces } from '../io/formats/json.js';
import { invalidFile } from '../io/options.js';
import { JsonFile } from '../msp/json-file.js';
import { readMsp } from '../msp/read.js';
import type { MspFiles, MspProblem } from '../msp/types.js';
import type { Policy } from '../program/policy/types.js';
import type { Routing } from '../routing/recorded.js';
import { parseSmps, type SmpsOptions } from '../smps/read.js';
import type { SmpsFiles, SmpsProblem } from '../smps/types.js';
import { withScenarios } from './scenarios.js';

/** Raise it when a file's meaning changes, and keep reading the older ones. */
const FORMAT_VERSION = 2;
/** Version 2 adds `risk`, which a reader of version 1 would overlook. A policy without it stays open to those readers. */
const VERSION_WITHOUT_RISK = 1;
export const POLICY_FORMAT = 'fantree-policy';

/** The bytes of a file, one character for each. */
type Contents<Role extends string> = Record<Role, string>;

/** A model is code, which the file does not hold. */
export type PolicySource =
  | { kind: 'model'; lattice?: ScenarioLattice; tree?: ScenarioTree; routing?: Routing }
  | { kind: 'smps'; files: Contents<keyof SmpsFiles>; sampling: SmpsOptions }
  | { kind: 'msp'; files: Contents<keyof MspFiles> };

const BYTES_AT_ONCE = 2 ** 13;

export function contentsOf<Role extends string>(files: Record<Role, { content: Uint8Array }>): Contents<Role> {
  const textOf = (bytes: Uint8Array): string =>
    Array.from({ length: Math.ceil(bytes.length / BYTES_AT_ONCE) }, (_, piece) =>
      String.fromCharCode(...bytes.subarray(piece * BYTES_AT_ONCE, (piece + 1) * BYTES_AT_ONCE)),
    ).join('');
  return Object.fromEntries(
    Object.entries<{ content: Uint8Array }>(files).map(([role, { content }]) => [role, textOf(content)]),
  ) as Contents<Role>;
}

function bytesOf<Role extends string>(files: Contents<Role>): Record<Role, Uint8Array> {
  const entries = Object.entries<string>(files).map(([role, text]) => [
    role,
    Uint8Array.from(text, (character) => character.charCodeAt(0)),
  ]);
  return Object.fromEntries(entries);
}

export function* policyPieces({ cuts, ...policy }: Policy, source: PolicySource): Generator<string> {
  const version = isAverse(policy.risk) ? FORMAT_VERSION : VERSION_WITHOUT_RISK;
  const head = [...jsonPieces({ format: POLICY_FORMAT, version, ...policy, distribution: undefined, source })];
  yield* head.slice(0, -1);
  yield ',"cuts":[';
  for (const [index, own] of cuts.entries()) yield `${index > 0 ? ',' : ''}\n${JSON.stringify(own)}`;
  yield ']}\n';
}

export function readPolicyFile(name: string, content: Uint8Array): { policy: Policy; source: PolicySource } {
  const file = new JsonFile(name, content);
  const { format, version, source, ...policy } = file.root;
  if (format !== POLICY_FORMAT) throw invalidFile(`${name} is no policy. fantree solve writes one with \`output\`.`);
  if (version !== FORMAT_VERSION && version !== VERSION_WITHOUT_RISK) {
    throw invalidFile(
      `${name} has format version ${show(version)}, and this release reads versions up to ${FORMAT_VERSION}. A later one needs a newer fantree.`,
    );
  }
  const { kind, files } = file.object(source, 'source');
  if (file.oneOf(kind, ['model', 'smps', 'msp'], 'source.kind') !== 'model') file.object(files, 'source.files');
  return { policy: policy as unknown as Policy, source: source as PolicySource };
}

/** The problem that a policy from files was trained for. */
export function problemOfSource(source: Exclude<PolicySource, { kind: 'model' }>): SmpsProblem | MspProblem {
  if (source.kind === 'msp') return readMsp(bytesOf(source.files));
  return forPolicy(parseSmps(bytesOf(source.files)), source.sampling);
}

/** Independent blocks are not listed. */
export function forPolicy(
  original: SmpsProblem,
  options: SmpsOptions,
  onStep: (sentence: string) => void = () => undefined,
): SmpsProblem {
  return options.samples === undefined ? original : withScenarios(original, options, false, onStep);
}
